"""Whether the numbers suit the dB and degrees that a bare heading is taken to mean."""

import math
import re
from collections.abc import Callable

import numpy as np

from ...errors import ParseError, warn
from ...model.arrays import Floats
from . import advice, words
from .cells import called
from .columns import Plan
from .headings import ANGLES, LOSS, NAMED, Column
from .units import LINEAR_ADVICE

Whole = Callable[[Column], Floats]

_FULL_TURN = 2 * math.pi + 0.01
# Under this heading, HFSS writes radians.
_HFSS_PHASE = re.compile(r"c?ang_deg\(\w+\)\w* ?\[\]")


def checked(plan: Plan, values: Whole, has_warned: bool) -> Plan:
    """Return the plan as the numbers bear it out, or refuse it."""
    _check_angles(plan, values)
    _check_levels(plan, values, has_warned)
    changed = _phases(plan, values) | _losses(plan, values)
    return plan._replace(columns=[changed.get(one, one) for one in plan.columns])


def _check_angles(plan: Plan, values: Whole) -> None:
    bare = {one: values(one) for one in plan.having(*ANGLES) if not one.unit}
    if not bare or any(np.abs(one).max() > _FULL_TURN for one in bare.values()):
        return
    is_said = "radian" in " ".join(plan.layout.titles).lower()
    if is_said or any(map(_looks_like_radians, bare.values())):
        raise ParseError(
            f"{called(next(iter(bare)))} has no unit, and looks like radians. If so, "
            f"use {advice.option('angle_unit', 'rad')}; if not, angle_unit='deg'",
            plan.layout.line,
        )


def _looks_like_radians(angles: Floats) -> bool:
    distinct = np.unique(np.abs(angles))
    if len(np.unique(angles)) < 3:
        return False
    quarters = np.array([distinct[-1], 2 * distinct[-1] - distinct[-2]]) / (math.pi / 2)
    ends_on_axis = (np.abs(quarters - np.rint(quarters)) < 0.003) & (quarters > 0.5)
    degrees = np.degrees(distinct)
    are_whole = np.abs(degrees - np.rint(degrees)).max() < 0.03 and degrees[-1] > 1
    # Steps of 0.1° may come near by chance, but few people take such steps in radians.
    are_round = np.allclose(distinct, np.round(distinct, 1), rtol=0, atol=1e-9)
    return bool((ends_on_axis.any() or are_whole) and not are_round)


def _check_levels(plan: Plan, values: Whole, has_warned: bool) -> None:
    bare = [one for one in plan.having("level") if not one.scale and one.rank != LOSS]
    levels = np.concatenate([[], *map(values, bare)])
    levels = levels[~np.isnan(levels)]
    if len(levels) < 3 or levels.min() < 0 or not levels.max():
        return
    cause = f"{called(bare[0])} has no unit and is never negative"
    if levels.max() <= 1 and len(levels) > 10:
        raise ParseError(
            f"{cause} or over 1, so it looks linear. {LINEAR_ADVICE}", plan.layout.line
        )
    is_gain = any(words.GAINS.keys() & set(one.words) for one in bare)
    is_like_dbi = is_gain and levels.max() > 1 and levels.min() >= levels.max() / 10
    if not (is_like_dbi or has_warned):
        warn(f"{plan.file}: {cause}; it is taken as dB. {LINEAR_ADVICE}")


def _phases(plan: Plan, values: Whole) -> dict[Column, Column]:
    """Return the phases that name no unit, in radians if the angles are."""
    phases = [one for one in plan.having("phase") if plan.uses(one)]
    bare = [
        one
        for one in phases
        if not one.unit
        or (_HFSS_PHASE.match(one.heading) and one.position not in plan.names)
    ]
    if not bare or len(phases) + len(plan.having("polarization")) < 2:
        return {}
    largest = max(np.abs(np.nan_to_num(values(one))).max() for one in bare)
    if largest > _FULL_TURN:
        return {}
    if any(one.unit in words.RADIANS for one in plan.having(*ANGLES)):
        return {one: one._replace(unit="rad") for one in bare}
    are_whole = all((np.nan_to_num(values(one)) % 1 == 0).all() for one in bare)
    if largest <= 1 or are_whole:
        return {}
    raise plan.refusal(
        f"{called(bare[0])} has no unit, and stays within 2π. Name it with (deg) or "
        "(rad); for radians",
        {one.position: f"{one.component} phase (rad)".strip() for one in bare},
    )


def _losses(plan: Plan, values: Whole) -> dict[Column, Column]:
    """Return the losses that are negative, as the levels that they are."""
    found = {}
    for column in plan.having("level"):
        is_loss = column.rank == LOSS and column.position not in plan.names
        if is_loss and (values(column) < 0).any() and not (values(column) > 0).any():
            found[column] = column._replace(rank=NAMED)
    if found:
        option = plan.option({one.position: "gain (dB)" for one in found})
        warn(
            f"{plan.file}: {called(next(iter(found)))} is negative, so it is taken as "
            f"a level and not as a loss. To confirm that, use {option}"
        )
    return found
