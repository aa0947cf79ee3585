"""Telling a measurement's noise from its pattern, and averaging it away."""

import functools
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle

# The noise is what a polynomial through this many neighbours can't follow.
_STENCIL = 9
_MIN_RESIDUALS = 12
# Less than this is rounding; more is lobes that the samples don't resolve.
_MIN_DB, _MAX_DB = 0.015, 0.9
_DB_PER_NEPER = 20 / np.log(10)
# In coarser steps than these, any pattern looks like noise.
_COARSEST_DEG = 12
# Shares of the variance; chance seldom takes true noise under them.
_WHITE, _QUIET = 0.3, 0.015
_KNEES = np.r_[0, 10 ** (np.arange(-70, 21, 5) / 20)]
# A wider fit may differ from the last by this many times the variance of chance.
_MAX_CHANGE = 6
_HALF_WIDTHS = (2, 3, 5, 8, 12, 18, 27, 40, 60, 90, 135)


class Noise(NamedTuple):
    """The rms noise on a field: a share of it, and a floor added to it."""

    share: float
    floor: float

    def on(self, field: Floats) -> Floats:
        return np.hypot(self.share * field, self.floor)


class Estimate(NamedTuple):
    """A level without its noise, in dB."""

    level: Floats
    # The standard error of `level`.
    error: Floats
    # The samples as fields, in which 1 stands for `unit_db`, and their noise.
    field: Floats
    unit_db: float
    noise: Noise

    def noise_db(self, level_db: float) -> float:
        """Return the rms noise on a level, in dB."""
        floor = self.noise.floor * 10 ** ((self.unit_db - level_db) / 20)
        return float(_DB_PER_NEPER * np.hypot(self.noise.share, floor))


def denoised(
    angle: Floats, level: Floats, linked: Flags, noise_db: float | None = None
) -> Estimate | None:
    """Return the level under the noise, or None if it shows none.

    `linked` says which samples are neighbours of the next. The noise is estimated,
    unless `noise_db` states its rms.
    """
    known = np.isfinite(level)
    if noise_db == 0 or not known.any():
        return None
    if noise_db is None and _is_clearly_smooth(angle[known], level[known]):
        return None
    peak = level[known].max()
    field = 10 ** (np.fmax(level - peak, -300) / 20)
    closed = bool(known.all() and linked.all())
    runs = circle.linked_runs(known, linked)
    stated = Noise(max(noise_db, 1e-9) / _DB_PER_NEPER, 0) if noise_db else None
    if not (noise := stated or _estimate_noise(angle, field, runs, closed)):
        return None

    found = np.array([field, 0 * field])
    for run in runs:
        pad = len(run) // 2 if closed else 0
        rows = np.r_[run[len(run) - pad :], run, run[:pad]]
        places = np.unwrap(angle[rows], period=360)
        fitted = _fit(places, field[rows], noise)
        found[:, run] = fitted[:, pad : pad + len(run)]
    # A parabola can dip under zero in a null.
    smooth = np.where(found[0] > 0, found[0], field)
    in_db = np.where(known, peak + 20 * np.log10(smooth), level)
    return Estimate(in_db, _DB_PER_NEPER * found[1] / smooth, field, peak, noise)


def _is_clearly_smooth(angle: Floats, level: Floats) -> bool:
    """Return whether there is no noise to look for, which is quick to tell."""
    if len(level) < _MIN_RESIDUALS + _STENCIL:
        return True
    rough = np.abs(np.diff(level, 8))[np.diff(level)[3:-4] != 0]
    # The median eighth difference of noise is 76 times its rms.
    if np.count_nonzero(rough < 50 * _MIN_DB) >= len(rough) / 2:
        return True
    step = np.median(np.diff(angle))
    if step < _COARSEST_DEG / 2:
        # A quick form of the test in `_noise`; of noise, the eighth is 13.6 fourths.
        fourth = np.diff(10 ** ((level - level.max()) / 10), 4)
        fading = np.abs(np.diff(fourth, 4)) < 4 * np.abs(fourth[2:-2])
        return bool(np.count_nonzero(fading) > 0.6 * len(fading))
    # A coarse cut looks rough anyway, but noise would have spoilt its symmetry.
    shapes = np.round(level[1:-1] + 1j * (level[:-2] + level[2:]), 2)
    return bool(step > _COARSEST_DEG or len(np.unique(shapes)) < 0.65 * len(shapes))


def _estimate_noise(
    angle: Floats, field: Floats, runs: list[Indices], closed: bool
) -> Noise | None:
    """Return the noise that explains how far samples stray from their neighbours."""
    if closed:
        runs = [np.r_[runs[0], runs[0][: _STENCIL - 1]]]
    stencil = np.arange(_STENCIL)
    rows = np.concatenate(
        [run[np.arange(len(run) - _STENCIL + 1)[:, None] + stencil] for run in runs]
    )
    # A floor at which the levels were clipped says nothing of the noise.
    rows = rows[np.count_nonzero(np.diff(field[rows]), axis=1) > _STENCIL // 2]
    if len(rows) < _MIN_RESIDUALS:
        return None
    places, power = (angle[rows] - angle[rows[:, :1]]) % 360, field[rows] ** 2
    residuals = _Residuals.of(places, power)
    # A floor under a beam of few samples can't be told from lobes as narrow.
    knee = residuals.knee() if np.count_nonzero(field > 0.5**0.5) >= 5 else 0.0
    squares = residuals.squares(knee)
    variance = _variance(squares)
    noise = Noise(variance**0.5, variance**0.5 * knee)

    weak = np.quantile(field[rows[:, _STENCIL // 2]], 0.2)
    worst_db = _DB_PER_NEPER * noise.on(weak) / weak
    if worst_db < _MIN_DB or _DB_PER_NEPER * noise.share > _MAX_DB:
        return None
    # Noise is as large for a short polynomial as for a long one; a pattern fades.
    shorter = _Residuals.of(places[:, 2:-2], power[:, 2:-2])
    if variance < _WHITE * _variance(shorter.squares(knee)):
        return None
    # Noise is everywhere, so a quiet stretch shows that the rest is pattern.
    stretches = np.convolve(squares, np.ones(10) / 10, "valid")
    return noise if np.quantile(stretches, 0.05) > _QUIET * variance else None


class _Residuals(NamedTuple):
    """What a polynomial misses in each row of samples, as a squared share of field."""

    # Power is smooth through a null, and dB down a steep slope.
    in_power: Floats
    in_db: Floats
    # What a floor of 1 would add to `in_power`.
    per_floor: Floats

    @classmethod
    def of(cls, places: Floats, power: Floats) -> "_Residuals":
        # Divided differences, which cancel a polynomial on uneven steps too.
        apart = places[:, :, None] - places[:, None, :] + np.eye(places.shape[1])
        weights = 1 / apart.prod(axis=2)
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        terms = weights * power
        size = (terms**2).sum(axis=1)
        return cls(
            terms.sum(axis=1) ** 2 / (4 * size),
            (weights * np.log(power)).sum(axis=1) ** 2 / 4,
            (weights * terms).sum(axis=1) / size,
        )

    def knee(self) -> float:
        """Return the likeliest field at which floor and share are equal; 0 if none."""
        shapes = 1 + _KNEES[:, None] ** 2 * self.per_floor
        scale = np.median(self.in_power / shapes, axis=1, keepdims=True) / 0.455
        variance = (scale + 1e-30) * shapes
        # −2 log likelihood, with tails long enough to forgive a kink.
        misfit = np.log(variance) + 6 * np.log1p(self.in_power / variance / 5)
        return float(_KNEES[np.argmin(misfit.sum(axis=1) + 8 * (_KNEES > 0))])

    def squares(self, knee: float) -> Floats:
        """Return the residuals on one scale, which is that of the noise's share."""
        if knee:
            return self.in_power / (1 + knee**2 * self.per_floor)
        return min(self.in_power, self.in_db, key=_variance)


def _variance(squares: Floats) -> float:
    """Return the mean of squared noise, leaving out what kinks and nulls add."""
    # Of normal noise, the median is 0.455 of it, and the mean up to 7.5 times it 0.94.
    variance = np.median(squares) / 0.455
    for _ in range(3):
        variance = squares[squares <= 7.5 * variance].mean() / 0.94
    return max(float(variance), 1e-30)


@functools.cache
def _parabola(half: int) -> Floats:
    """Return the weights that give the middle of a parabola fitted to samples."""
    return np.asarray(np.linalg.pinv(np.vander(np.arange(-half, half + 1.0), 3))[-1])


def _fit(places: Floats, field: Floats, noise: Noise) -> Floats:
    """Return the smoothed field, and its standard error.

    Each sample takes the widest parabola that agrees with the narrower ones.
    """
    count = len(field)
    nearby = np.convolve(np.pad(field, 1, "edge"), np.ones(3) / 3, "valid")
    sigma = noise.on(nearby)
    smooth, error = field.copy(), sigma.copy()
    growing = np.ones(count, bool)
    last, last_spread, passed_last = field, sigma, growing.copy()
    for half in (half for half in _HALF_WIDTHS if 2 * half < count):
        weights, inner = _parabola(half), slice(half, count - half)
        # Averaging the angles alike keeps uneven samples on the curve.
        at = np.maximum.accumulate(np.convolve(places, weights, "valid"))
        fit = np.interp(places[inner], at, np.convolve(field, weights, "valid"))
        spread = np.sqrt(np.convolve(sigma**2, weights**2, "valid"))
        same = slice((len(last) - len(fit)) // 2, (len(last) + len(fit)) // 2)
        chance = np.maximum(last_spread[same] ** 2 - spread**2, 0.2 * spread**2)
        # Judged over the whole window, or each spike of noise would protect itself.
        change = np.pad((fit - last[same]) ** 2 / chance, half, "edge")
        change = np.convolve(change, np.ones(len(weights)) / len(weights), "valid")
        # One near miss may be chance.
        passed = change < _MAX_CHANGE
        growing[inner] &= passed | (passed_last[same] & (change < 3 * _MAX_CHANGE))
        taken = growing[inner] & passed
        smooth[inner][taken], error[inner][taken] = fit[taken], spread[taken]
        last, last_spread, passed_last = fit, spread, passed
    return np.array([smooth, error])
