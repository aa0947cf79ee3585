"""What is doubtful about a table's headings, and the option that would settle it."""

import math
import re
from collections.abc import Callable

import numpy as np

from ...errors import ParseError, warn
from ...model.arrays import Floats
from . import columns, words
from .columns import LINEAR_ADVICE, Plan
from .guess import not_understood
from .headings import ANGLES, LABELS, LOSS, NAMED, VALUES, Column, has_angle_and_level
from .layout import is_number

_LIKE_AN_ANGLE = re.compile(
    r"theta|phi|azim|elev|angle|winkel|\b(?:az|el|roll|pan|cut|plane)\b"
)


def check(plan: Plan) -> None:
    """Refuse a table that could be read in two ways."""
    if not has_angle_and_level(plan.columns):
        raise not_understood(plan)
    for column in plan.having(*ANGLES, *VALUES):
        _check_heading(plan, column)
    _check_steps(plan)
    _check_angles(plan)
    _check_each_once(plan)
    for column in plan.having("level"):
        is_vague = column.unit == "db" and not words.LEVELS.intersection(column.words)
        is_vague &= not (column.is_plane or column.component or column.rank == LOSS)
        if is_vague and column.unknown_words and column.position not in plan.names:
            option = plan.option({column.position: columns.as_level(column)})
            warn(
                f"{plan.file}: {column.display_name} is taken as a level, highest in "
                f"the beam. To confirm that, use {option}; name a loss 'attenuation'"
            )


def _check_heading(plan: Plan, column: Column) -> None:
    if column.doubt and column.role != "phase":
        raise plan.refusal(
            f"{column.display_name} {column.doubt}. Give it a heading such as "
            "'RHCP (dBic) phi=90 2.4 GHz'; to take it as a plain level",
            {column.position: columns.as_level(column)},
        )
    is_angle = column.role in ANGLES or (column.role == "phase" and column.component)
    if is_angle and column.unit and not column.has_known_unit:
        raise plan.refusal(
            f"{column.display_name} is in neither deg nor rad. If it holds degrees",
            {column.position: f"{column.component} {column.role} (deg)".strip()},
        )
    for angle in plan.having("theta", "elevation", "phi"):
        if ("phi" if angle.role == "phi" else "theta") in dict(column.stated):
            raise plan.refusal(
                f"{column.display_name} fixes the angle that {angle.display_name} "
                "holds. If that one is the angle along the cut",
                {angle.position: "angle"},
            )


def _check_steps(plan: Plan) -> None:
    """Refuse a matrix in which a column of numbers has lost its angle."""
    if any(is_number(one.heading) for one in plan.having("level")):
        for column in plan.having(""):
            if plan.layout.numbers_in(column.position):
                raise ParseError(
                    f"{column.display_name} of the matrix has no number at its top; "
                    "fill that in, or delete the column",
                    plan.layout.line,
                )


def _check_angles(plan: Plan) -> None:
    """Refuse an angle that may be a phase, and an unknown column that may be one."""
    angles = plan.having(*ANGLES)
    levels = {one.position + 1: one for one in plan.having("level")}
    for column in plan.having("angle"):
        if column.position not in levels or column.position in plan.names:
            continue
        changes = {
            column.position: f"{levels[column.position].component} phase".strip()
        }
        if column == angles[0]:
            earlier = [c for c in _like_angles(plan) if c.position < column.position]
            if not earlier:
                continue
            changes[earlier[0].position] = "theta"
        raise plan.refusal(
            f"{column.display_name} may be a direction, or the phase of the level "
            "before it. For the phase",
            changes,
        )
    for column in _like_angles(plan) if len(angles) == 1 else ():
        raise plan.refusal(
            f"{column.display_name} may be an angle of the direction. Name it, or skip "
            "it with None. If this guess is right",
            {column.position: columns.other_angle(angles)},
        )


def _like_angles(plan: Plan) -> list[Column]:
    return [
        column
        for column in plan.having("")
        if column.unit in words.ANGLE_UNITS
        or _LIKE_AN_ANGLE.search(" ".join(column.words))
        if any(plan.layout.numbers_in(column.position))
    ]


def _check_each_once(plan: Plan) -> None:
    groups: dict[object, list[Column]] = {}
    for column in plan.parsed(*ANGLES, *VALUES, *LABELS, "frequency"):
        if column.role != "case":
            groups.setdefault(column.slot, []).append(column)
    for same in groups.values():
        # An angle may come again before each level; its values are compared later.
        is_again = same[0].role in ANGLES and len({c.heading for c in same}) == 1
        if len(same) > 1 and not (is_again and same[0].heading):
            cause, changes = _choice(plan, same)
            names = [one.heading or f"column {one.position + 1}" for one in same]
            raise plan.refusal(
                f"the columns {columns.listed(names)} could each be the {cause}",
                changes,
            )


def _choice(plan: Plan, same: list[Column]) -> tuple[str, columns.Names]:
    """Return what some columns all claim to be, and the likeliest way to part them."""
    first, *others = sorted(
        same,
        key=lambda c: (plan.is_aside(c), c.gain_type == "relative", c.role == "angle"),
    )
    if first.is_total and len(same) == 2 and (planes := columns.as_planes(same)):
        return "total gain. Choose one with gain_column; or, if E lies in φ = 0", planes
    if len(same) == 2 and others[0].role == "angle" and not plan.having("phi"):
        return "theta. If the second is phi", {others[0].position: "phi"}
    what = f"{first.component} {first.role}".strip()
    if first.is_total:
        what = (
            "total gain. Choose one with gain_column, or tell them apart as in "
            "'gain phi=90', 'gain 2.4 GHz' or 'gain case=2'"
        )
    skipped = dict.fromkeys(one.position for one in others)
    return f"{what}. To read only {first.display_name}", skipped


Whole = Callable[[Column], Floats]

_FULL_TURN = 2 * math.pi + 0.01
# Under this heading, HFSS writes radians.
_HFSS_PHASE = re.compile(r"c?ang_deg\(\w+\)\w* ?\[\]")


def checked(plan: Plan, values: Whole, has_warned: bool) -> Plan:
    """Return the plan as the numbers bear it out, or refuse it."""
    _check_radians(plan, values)
    _check_levels(plan, values, has_warned)
    changed = _phases(plan, values) | _losses(plan, values)
    return plan._replace(columns=[changed.get(one, one) for one in plan.columns])


def _check_radians(plan: Plan, values: Whole) -> None:
    bare = {one: values(one) for one in plan.having(*ANGLES) if not one.unit}
    if not bare or any(np.abs(one).max() > _FULL_TURN for one in bare.values()):
        return
    is_said = "radian" in " ".join(plan.layout.titles).lower()
    if is_said or any(map(_looks_like_radians, bare.values())):
        raise ParseError(
            f"{next(iter(bare)).display_name} has no unit, and looks like radians. If "
            f"so, use {columns.option_text('angle_unit', 'rad')}; if not, "
            "angle_unit='deg'",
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
    cause = f"{bare[0].display_name} has no unit and is never negative"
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
    phases = plan.parsed("phase")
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
        f"{bare[0].display_name} has no unit, and stays within 2π. Name it with (deg) "
        "or (rad); for radians",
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
            f"{plan.file}: {next(iter(found)).display_name} is negative, so it is "
            f"taken as a level and not as a loss. To confirm that, use {option}"
        )
    return found
