"""A table's directions: rid of a positioner's jitter, and counted where they repeat."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.arrays import Floats, Indices

# Readings of one position follow each other this closely, and spread no wider.
_LINK_DEG = 0.11
_SPREAD_DEG = 0.5
_NOISE_DEG = 1e-6


def codes(*keys: Any) -> Indices:
    """Return a number for each row, which rows share if all their keys are equal."""
    code = np.zeros(len(keys[0]), int)
    for key in keys:
        if (key != key[0]).any():
            distinct, inverse = np.unique(key, return_inverse=True)
            code = code * len(distinct) + inverse
            if code.max() > len(code):
                code = np.unique(code, return_inverse=True)[1]
    return code


def groups(code: Indices) -> Sequence[Indices | slice]:
    """Return the rows of each code, in the order in which the codes first appear."""
    if (code == code[0]).all():
        return [slice(None)]
    order = np.argsort(code, kind="stable")
    found = np.split(order, np.flatnonzero(np.diff(code[order])) + 1)
    return sorted(found, key=lambda rows: rows[0])


def occurrences(code: Indices) -> tuple[Indices, Indices]:
    """Return how often each row's code came before, and where it came first."""
    order = np.argsort(code, kind="stable")
    places = np.arange(len(code))
    starts = np.maximum.accumulate(places * (np.diff(code[order], prepend=-1) != 0))
    count, first = np.empty_like(order), np.empty_like(order)
    count[order], first[order] = places - starts, order[starts]
    return count, first


def once_round(angles: Floats) -> Floats:
    """Return angles that are equal where a table goes round more than once."""
    return angles if np.ptp(angles) <= 361 else np.round(angles % 360, 6)


def steadied(theta: Floats, phi: Floats, series: Indices) -> tuple[Floats, Floats]:
    """Return the angles that were meant; `series` tells rows of one direction apart."""
    theta, phi = _without_noise(theta), _without_noise(phi)
    distinct = np.unique(theta), np.unique(phi)
    if all((np.diff(one) > _LINK_DEG).all() for one in distinct):
        return theta, phi
    # A whole grid is as it was meant, however fine.
    size = len(distinct[0]) * len(distinct[1]) * len(np.unique(series))
    is_whole = size <= len(np.unique(codes(theta, phi, series)))
    if is_whole and not _is_swept_again(*distinct):
        return theta, phi
    return _snapped(theta, phi, series), _snapped(phi, theta, series)


def _is_swept_again(theta: Floats, phi: Floats) -> bool:
    """Return whether distinct angles are one cut, with many readings close together."""
    fixed, swept = sorted((theta, phi), key=len)
    positions = 1 + int(np.count_nonzero(np.diff(swept) > _LINK_DEG))
    return len(fixed) == 1 and positions > 3 and len(swept) > 1.25 * positions


def _without_noise(angles: Floats) -> Floats:
    rounded = np.round(angles, 3) + 0.0
    return rounded if np.abs(rounded - angles).max() < _NOISE_DEG else angles


def _snapped(angles: Floats, other: Floats, series: Indices) -> Floats:
    distinct, inverse = np.unique(angles, return_inverse=True)
    is_start = np.diff(distinct, prepend=-np.inf) > _LINK_DEG
    low, high = distinct[is_start], distinct[np.roll(is_start, -1)]
    spread = (high - low).max()
    if not 0 < spread <= _SPREAD_DEG or (low[1:] - high[:-1] < 3 * spread).any():
        return angles
    cluster = (np.cumsum(is_start) - 1)[inverse]

    # Where it is this angle that moves from row to row, its fine steps are samples.
    order = np.argsort(series, kind="stable")
    moves = np.abs(np.diff(angles[order])) > np.abs(np.diff(other[order]))
    steps = np.count_nonzero(moves & (np.diff(cluster[order]) == 0))
    if 2 * steps >= len(distinct) - len(low):
        return angles

    middle = meant = (low + high) / 2
    for step in (0.01, 0.1, 0.25, 0.5, 1):
        round_angle = np.round(np.rint(middle / step) * step, 2) + 0.0
        meant = np.where(np.abs(round_angle - middle) <= spread, round_angle, meant)
    return meant[cluster]  # type: ignore[no-any-return]
