"""A table laid out on its θ and φ, for the views that show a surface."""

import numpy as np

from ..errors import SelectionError
from .arrays import Flags, Floats, Indices
from .farfield import ArrayField, build, called, respelt
from .geometry import circle
from .geometry.directions import SAME_DEG, fold
from .pattern import Pattern

# Scattered directions would need a cell for every pair of rows.
_MOST_CELLS_PER_ROW = 50


class Grid(ArrayField):
    """Samples with θ down and φ across, NaN where the table has none.

    `theta` is a column and `phi` a row. Every φ has its own value at a pole.
    """

    theta: Floats
    phi: Floats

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
    theta = _distinct(directions.theta[inside])
    phi = _distinct(directions.phi[off_pole])
    if len(theta) < 2 or len(phi) < 2:
        reason = "it is over ground" if low >= high else "its angles end before that"
        raise SelectionError(
            f"{called(pattern)} has no grid with θ from {low:g}° on: {reason}; "
            "choose the other hemisphere, or plot a cut"
        )
    if len(theta) * len(phi) > _MOST_CELLS_PER_ROW * max(inside.sum(), 1000):
        raise SelectionError(
            f"{called(pattern)} has scattered directions, not a grid in θ and φ; "
            "resample it on a grid, or plot a cut"
        )

    rows = np.full((len(theta), len(phi)), -1)
    backwards = off_pole[::-1]  # so that the first of a repeated direction stays
    down = _position(theta, directions.theta[backwards])
    rows[down, _position(phi, directions.phi[backwards])] = backwards
    for index in np.flatnonzero(theta % 180 == 0):
        on_pole = np.flatnonzero(directions.theta == theta[index])
        rows[index] = on_pole[0]
        own = on_pole[np.isin(directions.phi[on_pole], phi)]
        rows[index, _position(phi, directions.phi[own])] = own

    samples = respelt(pattern, rows, theta[:, None], phi[None, :])
    arrays = [samples[name] for name in ("e_theta", "e_phi", "total_db")]
    for array in (*arrays, *samples["gains"].values()):
        if array is not None:
            array[rows < 0] = np.nan
    return build(Grid, pattern, **samples)


def _distinct(angles: Floats) -> Floats:
    values = np.unique(angles)
    return values[np.diff(values, prepend=-np.inf) > SAME_DEG]


def _position(values: Floats, angles: Floats) -> Indices:
    return np.searchsorted(values, angles, side="right") - 1
