"""What is doubtful about a table's headings, and the option that would settle it."""

import re

from ...errors import ParseError, warn
from . import advice, words
from .cells import called, is_number
from .columns import Plan
from .guess import not_understood
from .headings import ANGLES, LABELS, LOSS, VALUES, Column

_LIKE_AN_ANGLE = re.compile(
    r"theta|phi|azim|elev|angle|winkel|\b(?:az|el|roll|pan|cut|plane)\b"
)


def check(plan: Plan) -> None:
    """Refuse a table that could be read in two ways."""
    if not (plan.having(*ANGLES) and plan.having("level", "re")):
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
            option = plan.option({column.position: advice.as_level(column)})
            warn(
                f"{plan.file}: {called(column)} is taken as a level, highest in the "
                f"beam. To confirm that, use {option}; name a loss 'attenuation'"
            )


def _check_heading(plan: Plan, column: Column) -> None:
    if column.doubt and column.role != "phase":
        raise plan.refusal(
            f"{called(column)} {column.doubt}. Give it a heading such as "
            "'RHCP (dBic) phi=90 2.4 GHz'; to take it as a plain level",
            {column.position: advice.as_level(column)},
        )
    is_angle = column.role in ANGLES or (column.role == "phase" and column.component)
    if is_angle and column.unit and not column.has_known_unit:
        raise plan.refusal(
            f"{called(column)} is in neither deg nor rad. If it holds degrees",
            {column.position: f"{column.component} {column.role} (deg)".strip()},
        )
    for angle in plan.having("theta", "elevation", "phi"):
        if ("phi" if angle.role == "phi" else "theta") in dict(column.stated):
            raise plan.refusal(
                f"{called(column)} fixes the angle that {called(angle)} holds. If that "
                "one is the angle along the cut",
                {angle.position: "angle"},
            )


def _check_steps(plan: Plan) -> None:
    """Refuse a matrix in which a column of numbers has lost its angle."""
    if any(is_number(one.heading) for one in plan.having("level")):
        for column in plan.having(""):
            if advice.numbers_in(plan.layout, column.position):
                raise ParseError(
                    f"{called(column)} of the matrix has no number at its top; fill "
                    "that in, or delete the column",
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
            f"{called(column)} may be a direction, or the phase of the level before "
            "it. For the phase",
            changes,
        )
    for column in _like_angles(plan) if len(angles) == 1 else ():
        raise plan.refusal(
            f"{called(column)} may be an angle of the direction. Name it, or skip it "
            "with None. If this guess is right",
            {column.position: advice.other_angle(angles)},
        )


def _like_angles(plan: Plan) -> list[Column]:
    units = (*words.DEGREES, *words.RADIANS)
    return [
        column
        for column in plan.having("")
        if column.unit in units or _LIKE_AN_ANGLE.search(" ".join(column.words))
        if any(advice.numbers_in(plan.layout, column.position))
    ]


def _check_each_once(plan: Plan) -> None:
    groups: dict[object, list[Column]] = {}
    for column in plan.having(*ANGLES, *VALUES, *LABELS, "frequency"):
        if column.role != "case" and (column.role != "phase" or plan.uses(column)):
            groups.setdefault(column.slot, []).append(column)
    for same in groups.values():
        # An angle may come again before each level; its values are compared later.
        is_again = same[0].role in ANGLES and len({c.heading for c in same}) == 1
        if len(same) > 1 and not (is_again and same[0].heading):
            cause, changes = _choice(plan, same)
            names = [one.heading or f"column {one.position + 1}" for one in same]
            raise plan.refusal(
                f"the columns {advice.listed(names)} could each be the {cause}", changes
            )


def _choice(plan: Plan, same: list[Column]) -> tuple[str, advice.Names]:
    """Return what some columns all claim to be, and the likeliest way to part them."""
    first, *others = sorted(
        same,
        key=lambda c: (plan.is_aside(c), c.gain_type == "relative", c.role == "angle"),
    )
    if first.is_total and len(same) == 2 and (planes := advice.as_planes(same)):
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
    return f"{what}. To read only {called(first)}", skipped
