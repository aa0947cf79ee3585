"""The piece of the sphere that each row stands for.

Rows lie on rings of one θ, each with its own φ. A cell runs halfway to its neighbours,
and stops at its own sample beside a gap.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..farfield import ArrayField, below_horizon, build
from ..geometry import circle
from ..geometry.directions import SAME_DEG, fold, grid_lines

# A longer step says nothing of what lies between: two planes are not a sphere.
WIDEST_STEP_DEG = 45 + SAME_DEG
# Steps may grow towards a pole, as Gauss's do; one that doubles skips a ring.
_END_FACTOR = 1.75


class Cells(NamedTuple):
    """A table's rings, in ascending θ, and its rows on them. Angles are in degrees."""

    theta: Floats
    # The θ at which each ring's cells start and stop.
    start: Floats
    stop: Floats
    # Whether each ring goes all the way round.
    closed: Flags
    # The table's distinct φ.
    phi: Floats
    # For each row: its ring, its place in `phi`, and its share of the ring's 360°.
    ring: Indices
    column: Indices
    share: Floats

    def solid_angles(self, within: float = 180) -> Floats:
        """Return each row's steradians inside a cone about +z."""
        start, stop = np.radians(np.minimum([self.start, self.stop], within))
        # This is 2π (cos start − cos stop), which would lose its digits at a pole.
        band = 4 * np.pi * np.sin((stop + start) / 2) * np.sin((stop - start) / 2)
        return band[self.ring] * self.share  # type: ignore[no-any-return]


def cells_of(table: ArrayField) -> Cells | None:
    """Return the cells, or None for a cut, a few planes or scattered directions."""
    directions = fold(table.theta, table.phi)
    theta, ring = grid_lines(directions.theta)
    phi, column = grid_lines(directions.phi)
    places, place, repeats = np.unique(
        ring * len(phi) + column, return_inverse=True, return_counts=True
    )
    on_grid = len(theta) * len(phi) <= 4 * len(places)
    if len(theta) < 2 or not (on_grid or len(theta) ** 2 <= 4 * len(places)):
        return None

    rings = np.split(
        phi[places % len(phi)], np.flatnonzero(np.diff(places // len(phi))) + 1
    )
    shares, closed = _round_rings(theta, rings)
    if not any(
        share.any() for share, at in zip(shares, theta, strict=True) if at % 180
    ):
        return None
    share = (np.concatenate(shares) / repeats)[place]
    share *= _above_ground(table)
    start, stop = _edges(theta, 90 if table.over_ground else 180)
    return Cells(theta, start, stop, closed, phi, ring, column, share)


def _above_ground(table: ArrayField) -> Floats:
    """Return how much of each row's cell counts."""
    buried = below_horizon(table)
    if table.over_ground or not buried.any():
        return np.where(buried, 0.0, 1.0)
    # After a turn, the horizon halves the cells of the rows that lie on it. Those are
    # the ones whose opposite direction isn't buried either.
    opposite = build(type(table), table, theta=table.theta + 180)
    return np.where(buried, 0.0, np.where(below_horizon(opposite), 1.0, 0.5))


def _round_rings(theta: Floats, rings: list[Floats]) -> tuple[list[Floats], Flags]:
    """Return each ring's shares, and whether it is closed."""
    on_pole = theta % 180 == 0
    most = max((len(rings[index]) for index in np.flatnonzero(~on_pole)), default=0)
    shares, closed = [], np.zeros(len(theta), bool)
    known: dict[tuple[bytes, float], tuple[Floats, bool]] = {}
    for index, phi in enumerate(rings):
        # A scanner may thin out its small rings, whose steps are short on the sphere.
        scale = np.sin(np.radians(theta[index])) if len(phi) < most else 1.0
        if (key := (phi.tobytes(), scale)) not in known:
            step = np.diff(phi, append=phi[0] + 360)
            gaps = circle.gaps_after(phi) | (step * scale > WIDEST_STEP_DEG)
            step[gaps] = 0
            known[key] = (step + np.roll(step, 1)) / 720, not gaps.any()
        share, closed[index] = known[key]
        shares.append(share)
    # A pole is one direction, whose cap goes as far round as the ring beside it.
    for pole, beside in ((0, 1), (-1, -2)):
        if on_pole[pole]:
            own = shares[pole] if closed[pole] else np.ones(len(rings[pole]))
            shares[pole] = own / own.sum() * shares[beside].sum()
    return shares, closed | on_pole


def _edges(theta: Floats, end: float) -> tuple[Floats, Floats]:
    """Return where each ring's cells start and stop, between +z and θ = `end`."""
    step = np.diff(theta)
    joined = step <= WIDEST_STEP_DEG
    if len(step) > 1:
        padded = np.r_[_END_FACTOR * step[1], step, _END_FACTOR * step[-2]]
        joined &= ~circle.is_gap(step, padded[:-2], padded[2:])
    middle = theta[:-1] + step / 2
    start = np.r_[theta[0], np.where(joined, middle, theta[1:])]
    stop = np.r_[np.where(joined, middle, theta[:-1]), theta[-1]]

    # A half-offset grid has no ring at a pole or on the horizon. The step to its
    # mirror image beyond is then like the others.
    if joined[0] and 2 * theta[0] < _END_FACTOR * step[0]:
        start[0] = 0
    last = int(np.searchsorted(theta, end, side="right")) - 1
    if last > 0 and joined[last - 1]:
        mirrored = 2 * (end - theta[last])
        goes_on = last < len(joined) and joined[last]
        if goes_on or mirrored < _END_FACTOR * step[last - 1]:
            stop[last] = end
    return np.minimum(start, end), np.minimum(stop, end)
