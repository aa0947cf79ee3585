"""Samples around a circle: their gaps, their runs and their highest point."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Indices

_Kind = TypeVar("_Kind", bound=np.generic)

_GAP_FACTOR = 1.5
_EQUAL_DB = 1e-6


def _rolled(values: NDArray[_Kind], shift: int) -> NDArray[_Kind]:
    """Do what `np.roll` does, but faster: a sweep calls it by the thousand."""
    return np.concatenate((values[-shift:], values[:-shift]))


def wrap(degrees: Floats, low: float) -> Floats:
    """Return the angles in ``[low, low + 360)``."""
    return (degrees - low) % 360 + low


def distinct(angle: Floats) -> slice:
    """Return the part of ascending angles that holds no direction twice."""
    return slice(1 if angle[-1] - angle[0] >= 360 else 0, None)


def is_gap(step: Floats, before: Floats, after: Floats) -> Flags:
    """Return which steps are too long, beside their neighbours, to be drawn across."""
    return step > _GAP_FACTOR * np.maximum(before, after) + 1e-9


def gaps_after(angle: Floats) -> Flags:
    """Return whether a gap follows each distinct angle; the last step is the seam."""
    step = _rolled(angle, -1) - angle
    step[-1] += 360
    gaps = is_gap(step, _rolled(step, 1), _rolled(step, -1)) | (step > 180)
    gaps[-1] |= step[-1] >= 180
    return gaps


def joins(angle: Floats, member: Flags) -> Flags:
    """Return whether each member is joined to a next sample that is one too."""
    return member & _rolled(member, -1) & ~gaps_after(angle)


def runs(angle: Floats, member: Flags) -> list[Indices]:
    """Return the unbroken runs of members, across the seam too."""
    joined = joins(angle, member)
    if joined.all():
        return [np.arange(len(angle))]
    order = _rolled(np.arange(len(angle)), -1 - int(np.flatnonzero(~joined)[-1]))
    order = order[member[order]]
    return np.split(order, np.flatnonzero(~joined[order]) + 1)[:-1]


def at_top(level: Floats) -> Flags:
    """Return which samples equal the highest one. NaN is no sample."""
    return level >= np.fmax.reduce(level) - _EQUAL_DB  # type: ignore[no-any-return]


def top(angle: Floats, tied: Flags) -> int:
    """Return the middle of a run of tied samples, at the least angle not negative."""
    candidates = np.flatnonzero(tied)
    if (tied & _rolled(tied, 1)).any() and not joins(angle, tied).all():
        middles = [
            run[[(len(run) - 1) // 2, len(run) // 2]] for run in runs(angle, tied)
        ]
        candidates = np.concatenate(middles)
    return int(min(candidates, key=lambda i: (angle[i] < 0, abs(angle[i]))))


def outline(angle: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return ascending points of a line: closed at the seam, with NaN in each gap."""
    part = distinct(angle)
    gaps = gaps_after(angle[part])
    if part.start:
        gaps = _rolled(gaps, 1)
    else:
        if not gaps[-1]:
            angle, values = np.r_[angle, angle[0] + 360], np.r_[values, values[0]]
        gaps = gaps[:-1]
    return with_breaks(angle, values, gaps)


def with_breaks(
    places: Floats, values: NDArray[_Kind], broken: Flags, blank: float = np.nan
) -> tuple[Floats, NDArray[_Kind]]:
    """Return the points, with a blank one in the middle of each broken step."""
    after = np.flatnonzero(broken) + 1
    middles = (places[after - 1] + places[after]) / 2
    return np.insert(places, after, middles), np.insert(values, after, blank)
