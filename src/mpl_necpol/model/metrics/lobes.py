"""A level along a cut: its crossings, its main beam and its sidelobes."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle
from ..geometry.directions import NEAR_DEG
from ..polarization import vectors
from .noise import Estimate, Noise, denoised

# A hole of up to two samples is too small to hide a feature that the rest resolve.
_HOLE_STEPS = 3.1
_HOLE_DEG = 90
# Nor does a gap split a beam, if it is at most this share of it and this wide.
_HOLE_SHARE, SMALL_DEG = 0.25, 20

BEAM_EDGE_DB = 3.0
# Further down than this, a level is what rounding left of no field at all.
DYNAMIC_RANGE_DB = 100.0
_TWIN_DB = 0.1
# Gains are printed to 0.01 dB, which leaves steps on a slope that are no lobes.
_RIPPLE_DB = 0.05
# A beam narrower than this many steps comes out a fifth or more too narrow.
_MIN_STEPS = 1.4
_WIDTHS = (1, 2, 3, 5, 9, 17, 33, 65, 129)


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


class Beam(NamedTuple):
    """The main beam: of the samples themselves, or of what is under their noise."""

    track: Track
    level: Floats
    noisy: Estimate | None
    top: int
    run: Indices
    # Every run within 3 dB of the top, this one too.
    runs: list[Indices]

    @classmethod
    def around(
        cls, track: Track, gain: Floats, top: int, noise_db: float | None
    ) -> "Beam":
        """Return the beam that holds the largest sample."""
        smooth = denoised(track.angle, gain, track.linked, noise_db)
        level = smooth.level if smooth else gain
        if smooth:
            top, level = _fitted_peak(track, smooth, top)
        runs = track.runs(level >= level[top] - BEAM_EDGE_DB)
        run = next(run for run in runs if top in run)
        return cls(track, level, smooth, top, run, runs)

    @property
    def peak(self) -> float:
        return float(self.level[self.top])

    def edges(self) -> tuple[float, float] | None:
        """Return the −3 dB points, if both are measured and the beam is resolved."""
        edges = self.track.edges(self.level, self.run, self.peak - BEAM_EDGE_DB)
        step = (self.track.step[self.run[0] - 1] + self.track.step[self.run[-1]]) / 2
        if edges and len(self.run) < 3 and edges[1] - edges[0] < _MIN_STEPS * step:
            return None
        return edges

    def highest_sidelobe(self) -> int | None:
        """Return the top of the highest lobe outside this beam and its twins."""
        level = self.level
        error = self.noisy.error if self.noisy else np.zeros(len(level))
        outside = np.ones(len(level), bool)
        twin = self.peak - _TWIN_DB - 2.5 * error[self.top]
        for run in self.runs:
            highest = run[np.argmax(level[run])]
            outside[run] = level[highest] + 2.5 * error[highest] < twin

        is_top = np.zeros(len(level), bool)
        # A gap is no edge of a lobe, so each run goes all the way from beam to beam.
        for run in circle.linked_runs(outside, np.ones(len(level), bool)):
            ends = _Ends.of(self.track, run)
            if self.noisy:
                field, noise = self.noisy.field[run], self.noisy.noise
                is_top[run] = _noisy_tops(field, noise, ends, len(self.run))
            else:
                before, after = ends.dips(level[run], level[run])
                is_top[run] = level[run] > np.maximum(before, after) + _RIPPLE_DB
        is_top &= level > self.peak - DYNAMIC_RANGE_DB
        if not is_top.any():
            return None
        tied = circle.at_top(np.where(is_top, level, np.nan))
        return circle.top(self.track.angle, tied)


class _Ends(NamedTuple):
    """Where the data ends between two beams, so that what is seen of a lobe counts.

    An end is a gap that is wider than all that lies between it and the beam, or the
    seam of a partial cut, seen from the side on which the beam is nearer.
    """

    # The samples from `first` on have an end before them; those up to `last`, after.
    first: int
    last: int

    @classmethod
    def of(cls, track: Track, run: Indices) -> "_Ends":
        """Return the ends in a run that goes from one beam to the next."""
        rows = np.append(run[0] - 1, run) % len(track.step)
        step = track.step[rows]
        first, last = len(step), 0
        for gap in np.flatnonzero(~track.linked[rows]):
            before, after = step[:gap].sum(), step[gap + 1 :].sum()
            seam = rows[gap] == len(track.step) - 1 and step[gap] > SMALL_DEG
            if step[gap] + seam * before > after:
                first = min(first, int(gap))
            if step[gap] + seam * after > before:
                last = int(gap)
        return cls(first, last)

    def dips(self, ending: Floats, starting: Floats) -> tuple[Floats, Floats]:
        """Return the least of `ending` up to each sample, and of `starting` from it."""
        before = np.minimum.accumulate(ending)
        after = np.minimum.accumulate(starting[::-1])[::-1]
        before[self.first :] = after[: self.last] = -np.inf
        return before, after


def _noisy_tops(field: Floats, noise: Noise, ends: _Ends, in_beam: int) -> Flags:
    """Return where an average is surely above one before it and one after it.

    Averages of many widths are tried, so a lobe may be sharp, or shallow and broad.
    """
    count = len(field)
    ending, starting = np.full((2, count), np.inf)
    ordered, sums = np.sort(field), np.r_[0, np.cumsum(field)]
    floors = {}
    for width in (width for width in _WIDTHS if width <= count):
        mean = (sums[width:] - sums[:-width]) / width
        sigma = noise.on(mean)
        # The more samples are near a level, the more chances there are of a fluke;
        # and what is far narrower than the beam is more likely one than a lobe.
        low, high = np.searchsorted(ordered, [mean - 3 * sigma, mean + 3 * sigma])
        chances = np.log(
            np.maximum((high - low) / np.sqrt(width), max(in_beam / width / 2, 2))
        )
        errors = np.minimum(1.3 * chances - 0.5, 1.9 * np.sqrt(chances))
        margin = errors * sigma / np.sqrt(width)
        floors[width] = mean - margin
        ending[width - 1 :] = np.minimum(ending[width - 1 :], mean + margin)
        starting[: len(mean)] = np.minimum(starting[: len(mean)], mean + margin)
    before, after = ends.dips(ending, starting)
    is_top = np.zeros(count, bool)
    for width, floor in floors.items():
        dip = np.maximum(before[: len(floor)], after[width - 1 :])
        is_top[width // 2 :][: len(floor)] |= floor > dip
    return is_top


def _fitted_peak(track: Track, noisy: Estimate, top: int) -> tuple[int, Floats]:
    """Return the top of a noisy beam, and the level with a parabola laid over it."""
    level = noisy.level.copy()
    for _ in range(2):
        near = level >= level[top] - BEAM_EDGE_DB / 2
        run = next(run for run in track.runs(near) if top in run)
        top = int(run[np.argmax(level[run])])
    if 5 <= len(run) < len(level):
        offset, field = (track.angle[run] - track.angle[run[0]]) % 360, noisy.field[run]
        fit = np.polyval(np.polyfit(offset, field, 2), offset)
        # A flat or a double top is no parabola.
        smooth = 10 ** ((level[run] - noisy.unit_db) / 20)
        if np.mean(((fit - smooth) / noisy.noise.on(fit)) ** 2) < 0.1 + 8 / len(run):
            level[run] = noisy.unit_db + 20 * np.log10(fit)
            top = int(run[np.argmax(fit)])
    return top, level
