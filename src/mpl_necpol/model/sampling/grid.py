"""A table laid out as a surface: on a grid in θ and φ, or on triangles."""

import numpy as np

from ...errors import SelectionError
from ..arrays import Flags, Floats, Indices
from ..farfield import ArrayField, blank_rows, display_name, select_rows
from ..frames.scatter import Mesh
from ..geometry.directions import (
    fold,
    place_among,
    unit_vectors,
)
from ..pattern import Pattern
from ..validation import MOST_DIRECTIONS
from .classify import Sampling, classify, phi_gaps, theta_gaps

# Scattered directions would need a cell for every pair of rows.
_MAX_CELLS_PER_ROW = 50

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
    _theta_gaps: Flags

    def theta_gaps(self) -> Flags:
        """Return whether each step from one θ to the next is a gap."""
        return self._theta_gaps

    def phi_gaps(self) -> Flags:
        """Return whether a gap follows each φ; the last step is the seam."""
        return phi_gaps(self.phi[0])


def as_grid(pattern: Pattern, low: float = 0, high: float = 180) -> Grid:
    """Return the part of a table with θ from `low` to `high`."""
    if pattern.over_ground:
        high = min(high, 90)
    sampling = classify(pattern.theta, pattern.phi)
    directions, flaw = sampling.directions, _flaw(pattern, sampling)
    count = len(pattern.theta)
    most_nodes = min(_MAX_CELLS_PER_ROW * max(count, 1000), MOST_DIRECTIONS)
    if flaw and sampling.nodes_per_row * count > most_nodes:
        raise flaw
    theta, phi, rows = sampling.nodes(low, high)
    if len(theta) < 2 or len(phi) < 2:
        reason = "it is over ground" if low >= high else "its angles end before that"
        raise SelectionError(
            f"{display_name(pattern)} has no grid with θ from {low:g}° on: {reason}; "
            "choose the other hemisphere or another boresight, or plot a cut"
        )
    for index in np.flatnonzero(theta % 180 == 0):
        on_pole = np.flatnonzero(directions.theta == theta[index])
        rows[index] = on_pole[0]
        own = on_pole[np.isin(directions.phi[on_pole], phi)]
        rows[index, place_among(phi, directions.phi[own])] = own

    gaps = theta_gaps(sampling.theta)[place_among(sampling.theta, theta[:-1])]
    grid = select_rows(
        Grid, pattern, rows, theta[:, None], phi[None, :], flaw=flaw, _theta_gaps=gaps
    )
    return blank_rows(grid, rows < 0)


def _few_cuts_error(pattern: Pattern, cuts: str) -> SelectionError:
    """Return the error for a table that is too few cuts to show a whole."""
    return SelectionError(
        f"{display_name(pattern)} holds only {cuts}, and says nothing of what lies "
        "between them; draw them with plot or plot_cartesian, or compute a grid in θ "
        "and φ"
    )


def _flaw(pattern: Pattern, sampling: Sampling) -> SelectionError | None:
    """Return why a picture of the table as a grid would mislead, if it would."""
    theta, planes = sampling.theta, len(sampling.planes())
    if sampling.kind == "scattered":
        return ScatteredError(
            f"{display_name(pattern)} has scattered directions, not a grid in θ and φ; "
            "put it on one with resampled(theta, phi), or draw it with "
            "plot_map(projection='uv')"
        )
    if not (count := len(sampling.cuts)):
        return None
    if 1 < planes <= count:
        return _few_cuts_error(pattern, f"{planes} planes")
    if 1 < len(theta) <= count:
        return _few_cuts_error(pattern, f"{len(theta)} cones")
    return _few_cuts_error(pattern, f"{count} cuts" if count > 1 else "a few cuts")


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
            f"{display_name(pattern)} has too few directions with θ up to 90° for a "
            "u-v map; choose another boresight, or plot a cut"
        )
    triangles = mesh.triangles[mesh.usable]
    corners = points[rows][triangles]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1)
    if np.median(sides.max(axis=1) / sides.min(axis=1)) > _SLIVER:
        raise _few_cuts_error(pattern, "a few cuts")
    return select_rows(
        Patches, pattern, rows, theta[rows], phi[rows], triangles=triangles
    )
