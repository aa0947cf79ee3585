"""A table laid out as a surface: on a grid in θ and φ, or on triangles."""

import numpy as np

from ...errors import SelectionError
from ..arrays import Flags, Floats, Indices
from ..farfield import ArrayField, build, called, respelt
from ..frames.curves import find_curves
from ..frames.scatter import Mesh
from ..geometry import circle
from ..geometry.directions import (
    NEAR_DEG,
    Directions,
    distinct_angles,
    fold,
    place_among,
    unit_vectors,
)
from ..pattern import Pattern

# Scattered directions would need a cell for every pair of rows.
_MOST_CELLS_PER_ROW = 50
# A table that leaves more cells empty shows as specks or stripes.
_FULL_CELLS_PER_ROW = 4
_FEW_PLANES, _FEW_CONES = 4, 3
# Planes that lie this close are a strip of a grid.
_STRIP_DEG = 30

# Triangles that are mostly this much longer than wide join cuts, not neighbours.
_SLIVER = 6


class ScatteredError(SelectionError):
    """The directions of a table form no grid in θ and φ."""


class Grid(ArrayField):
    """Samples with θ down and φ across, NaN where the table has none.

    `theta` is a column and `phi` a row. Every φ has its own value at a pole.
    """

    theta: Floats
    phi: Floats
    # Why a picture of the whole would mislead, if it would.
    flaw: SelectionError | None = None

    def theta_gaps(self) -> Flags:
        """Return whether each step from one θ to the next is a gap."""
        step = np.diff(self.theta[:, 0])
        if len(step) < 2:
            return np.zeros(len(step), bool)
        # Steps that grow towards an end may go on growing.
        ends = step[[1, -2]] ** 2 / step[[2, -3]] if len(step) > 2 else step[::-1]
        padded = np.r_[ends[0], step, ends[1]]
        return circle.is_gap(step, padded[:-2], padded[2:])

    def phi_gaps(self) -> Flags:
        """Return whether a gap follows each φ; the last step is the seam."""
        return circle.gaps_after(self.phi[0])


def as_grid(pattern: Pattern, low: float = 0, high: float = 180) -> Grid:
    """Return the part of a table with θ from `low` to `high`."""
    if pattern.over_ground:
        high = min(high, 90)
    directions = fold(pattern.theta, pattern.phi)
    inside = (directions.theta >= low) & (directions.theta <= high)
    off_pole = np.flatnonzero(inside & ~directions.on_pole)
    theta = distinct_angles(directions.theta[inside])
    phi = distinct_angles(directions.phi[off_pole])
    if len(theta) < 2 or len(phi) < 2:
        reason = "it is over ground" if low >= high else "its angles end before that"
        raise SelectionError(
            f"{called(pattern)} has no grid with θ from {low:g}° on: {reason}; "
            "choose the other hemisphere or another boresight, or plot a cut"
        )
    flaw = _few_cuts(pattern, theta, phi)
    cells, count = np.count_nonzero(theta % 180) * len(phi), len(off_pole)
    if cells > _FULL_CELLS_PER_ROW * count:
        flaw = _no_grid(pattern, directions)
        if cells > _MOST_CELLS_PER_ROW * max(count, 1000):
            raise flaw

    rows = np.full((len(theta), len(phi)), -1)
    backwards = off_pole[::-1]  # so that the first of a repeated direction stays
    down = place_among(theta, directions.theta[backwards])
    rows[down, place_among(phi, directions.phi[backwards])] = backwards
    for index in np.flatnonzero(theta % 180 == 0):
        on_pole = np.flatnonzero(directions.theta == theta[index])
        rows[index] = on_pole[0]
        own = on_pole[np.isin(directions.phi[on_pole], phi)]
        rows[index, place_among(phi, directions.phi[own])] = own

    samples = respelt(pattern, rows, theta[:, None], phi[None, :])
    arrays = [samples[name] for name in ("e_theta", "e_phi", "total_db")]
    for array in (*arrays, *samples["gains"].values()):
        if array is not None:
            array[rows < 0] = np.nan
    return build(Grid, pattern, **samples, flaw=flaw)


def only_cuts(pattern: Pattern, cuts: str) -> SelectionError:
    """Return the error for a table that is too few cuts to show a whole."""
    return SelectionError(
        f"{called(pattern)} holds only {cuts}, and says nothing of what lies between "
        "them; draw them with plot or plot_cartesian, or compute a grid in θ and φ"
    )


def _few_cuts(pattern: Pattern, theta: Floats, phi: Floats) -> SelectionError | None:
    """Return an error if the samples lie on a few lines, too far apart to be a grid."""
    down = np.median(np.diff(theta))
    across = np.median(np.sort(circle.steps_after(phi))[:-1])  # but for any gap
    planes = len(distinct_angles(np.round(phi, 4) % 180))
    if planes <= _FEW_PLANES and across > max(_STRIP_DEG, 2 * down) + NEAR_DEG:
        return only_cuts(pattern, f"{planes} planes" if planes > 1 else "a few cuts")
    along = across * np.sin(np.radians(theta)).max()
    if len(theta) <= _FEW_CONES and down > 5 * along + NEAR_DEG:
        return only_cuts(pattern, f"{len(theta)} cones")
    return None


def _no_grid(pattern: Pattern, directions: Directions) -> SelectionError:
    if found := find_curves(directions):
        return only_cuts(pattern, f"{len(found.curves)} cuts")
    return ScatteredError(
        f"{called(pattern)} has scattered directions, not a grid in θ and φ; put it on "
        "one with resampled(theta, phi), or draw it with plot_map(projection='uv')"
    )


class Patches(ArrayField):
    """Distinct directions. Each of the `triangles` is three, and spans no gap."""

    theta: Floats
    phi: Floats
    triangles: Indices


def as_patches(pattern: Pattern) -> Patches:
    """Return the forward half of a table."""
    theta, phi, _ = fold(pattern.theta, pattern.phi)
    points = unit_vectors(theta, phi)
    rows = np.unique(points.round(9) + 0.0, axis=0, return_index=True)[1]
    rows = rows[theta[rows] <= 90]
    mesh = Mesh(points[rows])
    if (mesh.first < 0).all():
        raise SelectionError(
            f"{called(pattern)} has too few directions with θ up to 90° for a u-v map; "
            "choose another boresight, or plot a cut"
        )
    triangles = mesh.triangles[mesh.usable]
    corners = points[rows][triangles]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1)
    if np.median(sides.max(axis=1) / sides.min(axis=1)) > _SLIVER:
        raise only_cuts(pattern, "a few cuts")
    samples = respelt(pattern, rows, theta[rows], phi[rows])
    return build(Patches, pattern, **samples, triangles=triangles)
