"""A level along a cut, and the places where it crosses a limit."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle
from ..geometry.directions import NEAR_DEG
from ..polarization import vectors

# A hole of up to two samples is too small to hide a feature that the rest resolve.
_HOLE_STEPS = 3.1
_HOLE_DEG = 90
# Nor does a gap split a beam, if it is at most this share of it and this wide.
_HOLE_SHARE, SMALL_DEG = 0.25, 20


class Track(NamedTuple):
    """The angles that have a value, and what follows each on the way round."""

    angle: Floats
    step: Floats
    # No gap and no empty cell follows, so a value may be interpolated.
    joined: Flags
    # At most a small hole follows, which ends no beam.
    linked: Flags

    @classmethod
    def of(cls, angle: Floats, known: Flags) -> "Track":
        joined = circle.joins(angle, known)[known]
        step = circle.steps_after(angle[known])
        linked = joined.copy()
        for hole in np.flatnonzero(~joined & (step < _HOLE_DEG)):
            beside = step.take([hole - 1, hole + 1], mode="wrap").min()
            linked[hole] = step[hole] <= _HOLE_STEPS * beside
        return cls(angle[known], step, joined, linked)

    def runs(self, member: Flags) -> list[Indices]:
        """Return the runs of members, through gaps that are small beside them."""
        extent = self.step[member & self.joined].sum()
        small = self.step <= min(_HOLE_SHARE * extent, SMALL_DEG)
        return circle.linked_runs(member, self.linked | small)

    def edges(
        self, level: Floats, run: Indices, limit: float
    ) -> tuple[float, float] | None:
        """Return the angles at which `level` falls to `limit` on each side of a run."""
        angle, step = self.angle, self.step
        first, last = run[0], run[-1]
        before, after = first - 1, (last + 1) % len(angle)
        measured = self.joined[before] and self.joined[last]
        if not (measured and level[before] < limit and level[after] < limit):
            return None
        low = angle[first] - step[before] * crossing(level[first], level[before], limit)
        high = angle[first] + (angle[last] - angle[first]) % 360
        high += step[last] * crossing(level[last], level[after], limit)
        return float(low), float(high)

    def value_at(self, level: Floats, wanted: float) -> float:
        """Return the level at an angle, from its sample or two joined; else NaN."""
        offset = circle.wrap(self.angle - wanted, -180)
        nearest = int(np.argmin(np.abs(offset)))
        if abs(offset[nearest]) <= NEAR_DEG:
            return float(level[nearest])
        before = nearest if offset[nearest] < 0 else nearest - 1
        if not self.joined[before]:
            return np.nan
        pair = [before, (before + 1) % len(level)]
        amplitude = np.interp(0, offset[pair], 10 ** (level[pair] / 20))
        return float(vectors.decibels(np.asarray(amplitude)))


def crossing(inside_db: float, outside_db: float, limit_db: float) -> float:
    """Return how far from one sample to the next, 0 to 1, a level falls to a limit."""
    if outside_db == -np.inf:
        # A null has no dB value to aim at, but its amplitude is simply zero.
        return float(1 - 10 ** ((limit_db - inside_db) / 20))
    return float((inside_db - limit_db) / (inside_db - outside_db))
