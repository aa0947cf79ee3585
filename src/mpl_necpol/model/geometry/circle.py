"""Samples around a circle: their gaps, their runs and their highest point."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Indices

_Kind = TypeVar("_Kind", bound=np.generic)

_GAP_FACTOR = 1.5
_UNEVEN_FACTOR = 2
_LONE_FACTOR = 8
# Even angles drawn at random leave no step this many times an ordinary one.
_RANDOM_FACTOR = 12
# NEC prints angles to 0.01°, so that equal steps can differ by as much.
_PRINTED_DEG = 0.01
_EQUAL_DB = 1e-6


def _rolled(values: NDArray[_Kind], shift: int) -> NDArray[_Kind]:
    """Do what `np.roll` does, but faster: a sweep calls it by the thousand."""
    return np.concatenate((values[-shift:], values[:-shift]))


def wrap(degrees: Floats, low: float) -> Floats:
    """Return the angles in ``[low, low + 360)``."""
    return (degrees - low) % 360 + low


def between_planes(first: Any, second: float) -> Any:
    """Return the degrees between planes through the axis, from 0 to 90."""
    return np.abs((first - second + 90) % 180 - 90)


def straddles_seam(angle: Floats, other_seam: float) -> bool:
    """Return whether the seam would cut a beam, where one half a turn on would not.

    The beam is given by its angles down to half power; its skirts are as wide again.
    """
    if not len(angle) or (width := np.ptp(moved := wrap(angle, other_seam))) >= 180:
        return False
    to_seam = np.abs(moved - other_seam - 180).min()
    to_other = min(moved.min() - other_seam, other_seam + 360 - moved.max())
    return bool(np.ptp(angle) > 180 or to_seam < min(width, to_other))


def distinct(angle: Floats) -> slice:
    """Return the part of ascending angles that holds no direction twice."""
    return slice(1 if angle[-1] - angle[0] >= 360 else 0, None)


def is_gap(step: Floats, before: Floats, after: Floats) -> Flags:
    """Return which of a row of steps are too long to be drawn across.

    Such a step stands out from the steps `before` and `after` it and, where the
    sampling is uneven throughout, from the other long steps too.
    """
    beside = np.maximum(before, after)
    gaps: Flags = step > np.maximum(_GAP_FACTOR * beside, beside + _PRINTED_DEG) + 1e-9
    # A lone sample has a gap on each side, and each would excuse the other.
    lone = np.minimum(step, after) > _LONE_FACTOR * np.maximum(
        np.maximum(before, _rolled(after, -1)), _PRINTED_DEG
    )
    gaps |= lone | _rolled(lone, 1)
    if gaps.any() and _is_uneven(step, beside):
        gaps &= step > _longest_usual(step)
        for index in np.flatnonzero(gaps):
            # One part of a cut may be coarser than the rest.
            nearby = np.sort(np.roll(step, 6 - index)[:13])
            gaps[index] = step[index] > _UNEVEN_FACTOR * nearby[-3]
    return gaps


def _is_uneven(step: Floats, beside: Floats) -> bool:
    """Return whether steps vary as a habit, and not for a few missing rows."""
    if len(step) < 8:
        return False
    longer = np.count_nonzero((step > 1.1 * beside) & (step < 2.5 * beside))
    changes = np.count_nonzero(np.abs(np.diff(step)) > 0.1 * step[1:])
    return bool(longer >= max(5, len(step) / 25) or changes > 0.6 * len(step))


def _longest_usual(step: Floats) -> float:
    """Return the longest step before the lengths, in order, take a leap."""
    lengths = np.sort(step)[2 * len(step) // 3 - 1 :]
    leaps = lengths[1:] > _UNEVEN_FACTOR * lengths[:-1] + 1e-9
    longest = lengths[np.argmax(np.append(leaps, True))]
    return float(min(longest, _RANDOM_FACTOR * lengths[0]))


def steps_after(angle: Floats) -> Floats:
    """Return the degrees from each distinct angle to the next, round the seam too."""
    step = _rolled(angle, -1) - angle
    step[-1] += 360
    return step


def gaps_after(angle: Floats) -> Flags:
    """Return whether a gap follows each distinct angle; the last step is the seam."""
    step = steps_after(angle)
    gaps = step > 180
    gaps[-1] |= step[-1] >= 180
    if step.max() > _GAP_FACTOR * step.min():
        gaps |= is_gap(step, _rolled(step, 1), _rolled(step, -1))
    return gaps


def joins(angle: Floats, member: Flags) -> Flags:
    """Return whether each member is joined to a next sample that is one too."""
    return member & _rolled(member, -1) & ~gaps_after(angle)


def _runs(angle: Floats, member: Flags) -> list[Indices]:
    """Return the unbroken runs of members, across the seam too."""
    return linked_runs(member, ~gaps_after(angle))


def linked_runs(member: Flags, linked: Flags) -> list[Indices]:
    """Return the runs of members, given which samples are linked to the next."""
    joined = member & _rolled(member, -1) & linked
    if joined.all():
        return [np.arange(len(member))]
    order = _rolled(np.arange(len(member)), -1 - int(np.flatnonzero(~joined)[-1]))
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
            run[[(len(run) - 1) // 2, len(run) // 2]] for run in _runs(angle, tied)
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
