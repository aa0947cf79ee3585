"""Refusals and warnings for a table that could be read in two ways.

`check_headings` runs before the rows are parsed, and `check_values` after. Each
message names the option that settles the matter.
"""

import re
from collections.abc import Callable

import numpy as np

from ...errors import ParseError, warn
from ...model.arrays import Floats
from ..io.conventions import FULL_TURN_RAD, are_round_as_radians, must_be_decibels
from . import columns, sweeps, words
from .columns import LINEAR_ADVICE, Plan
from .headings import ANGLES, LABELS, LOSS, NAMED, VALUES, Column, has_angle_and_level
from .layout import is_number
from .unknown import unknown_columns_error

ColumnValues = Callable[[Column], Floats]  # all of a column's numbers

# Under this heading, HFSS writes radians.
_HFSS_PHASE = re.compile(r"c?ang_deg\(\w+\)\w* ?\[\]")
_LIKE_AN_ANGLE = re.compile(
    r"theta|phi|azim|elev|angle|winkel|\b(?:az|el|roll|pan|cut|plane)\b"
)


def check_headings(plan: Plan) -> None:
    """Refuse headings that are unknown or ambiguous, and warn of a vague level."""
    if not (has_angle_and_level(plan.columns) or sweeps.is_one_direction(plan)):
        if not any(map(is_number, plan.layout.headings)):  # as a matrix's are
            sweeps.refuse_other_sweeps(plan)
        raise unknown_columns_error(plan)
    for column in plan.with_role(*ANGLES, *VALUES):
        _check_heading(plan, column)
    _check_matrix_steps(plan)
    _check_angles(plan)
    _check_duplicates(plan)
    for column in plan.with_role("level"):
        is_vague = column.unit == "db" and not words.LEVELS.intersection(column.words)
        is_vague &= not (column.is_plane or column.component or column.rank == LOSS)
        if is_vague and column.unknown_words and not column.is_overridden:
            option = plan.advice({column.position: columns.level_heading(column)})
            warn(
                f"{plan.file}: {column.display_name} is taken as a level, highest in "
                f"the beam. To confirm that, use {option}; name a loss 'attenuation'"
            )


def _check_heading(plan: Plan, column: Column) -> None:
    """Refuse a heading that is ambiguous, has an odd unit, or fixes a swept angle."""
    if column.ambiguity and column.role != "phase":
        raise plan.error(
            f"{column.display_name} {column.ambiguity}. Give it a heading such as "
            "'RHCP (dBic) phi=90 2.4 GHz'; to take it as a plain level",
            {column.position: columns.level_heading(column)},
        )
    is_angle = column.role in ANGLES or (column.role == "phase" and column.component)
    if is_angle and column.unit and not column.has_known_unit:
        raise plan.error(
            f"{column.display_name} is in neither deg nor rad. If it holds degrees",
            {column.position: f"{column.component} {column.role} (deg)".strip()},
        )
    for angle in plan.with_role("theta", "elevation", "phi"):
        if ("phi" if angle.role == "phi" else "theta") in dict(column.stated):
            raise plan.error(
                f"{column.display_name} fixes the angle that {angle.display_name} "
                "holds. If that one is the angle along the cut",
                {angle.position: "angle"},
            )


def _check_matrix_steps(plan: Plan) -> None:
    """Refuse a matrix in which a column of numbers has lost its angle."""
    if any(is_number(level.heading) for level in plan.with_role("level")):
        for column in plan.with_role(""):
            if plan.layout.numbers_in(column.position):
                raise ParseError(
                    f"{column.display_name} of the matrix has no number at its top; "
                    "fill that in, or delete the column",
                    plan.layout.line,
                )


def _check_angles(plan: Plan) -> None:
    """Refuse an angle that may be a phase, and an unknown column that may be one."""
    angles = plan.with_role(*ANGLES)
    possible = _possible_angles(plan)
    levels = {level.position + 1: level for level in plan.with_role("level")}
    for column in plan.with_role("angle"):
        if column.position not in levels or column.is_overridden:
            continue
        phase = f"{levels[column.position].component} phase".strip()
        changes = {column.position: phase}
        if column == angles[0]:
            earlier = [c for c in possible if c.position < column.position]
            if not earlier:
                continue
            changes[earlier[0].position] = "theta"
        raise plan.error(
            f"{column.display_name} may be a direction, or the phase of the level "
            "before it. For the phase",
            changes,
        )
    for column in possible if len(angles) == 1 else ():
        raise plan.error(
            f"{column.display_name} may be an angle of the direction. Name it, or skip "
            "it with None. If this guess is right",
            {column.position: columns.missing_angle(angles)},
        )


def _possible_angles(plan: Plan) -> list[Column]:
    """Return the unknown columns of numbers whose headings suggest an angle."""
    return [
        column
        for column in plan.with_role("")
        if column.unit in words.ANGLE_UNITS
        or _LIKE_AN_ANGLE.search(" ".join(column.words))
        if any(plan.layout.numbers_in(column.position))
    ]


def _check_duplicates(plan: Plan) -> None:
    """Refuse two columns that claim to hold the same thing."""
    groups: dict[object, list[Column]] = {}
    for column in plan.parsed(*ANGLES, *VALUES, *LABELS, "frequency"):
        if column.role != "case":
            groups.setdefault(column.slot, []).append(column)
    for rivals in groups.values():
        # An angle may come again before each level; its values are compared later.
        is_repeated_angle = (
            rivals[0].role in ANGLES and len({c.heading for c in rivals}) == 1
        )
        if len(rivals) > 1 and not (is_repeated_angle and rivals[0].heading):
            cause, changes = _duplicate_advice(plan, rivals)
            names = [c.heading or f"column {c.position + 1}" for c in rivals]
            raise plan.error(
                f"the columns {columns.list_headings(names)} could each be the {cause}",
                changes,
            )


def _duplicate_advice(
    plan: Plan, rivals: list[Column]
) -> tuple[str, columns.Overrides]:
    """Return what some columns all claim to be, and the headings to advise."""
    first, *others = sorted(
        rivals,
        key=lambda c: (
            plan.is_equipment(c),
            c.gain_type == "relative",
            c.role == "angle",
        ),
    )
    if (
        first.is_total
        and len(rivals) == 2
        and (planes := columns.plane_headings(rivals))
    ):
        return "total gain. Choose one with gain_column; or, if E lies in φ = 0", planes
    if len(rivals) == 2 and others[0].role == "angle" and not plan.with_role("phi"):
        return "theta. If the second is phi", {others[0].position: "phi"}
    what = f"{first.component} {first.role}".strip()
    if first.is_total:
        what = (
            "total gain. Choose one with gain_column, or tell them apart as in "
            "'gain phi=90', 'gain 2.4 GHz' or 'gain case=2'"
        )
    skipped = dict.fromkeys(column.position for column in others)
    return f"{what}. To read only {first.display_name}", skipped


def check_values(plan: Plan, values: ColumnValues, has_warned: bool) -> Plan:
    """Check the numbers of the columns without a unit; return the amended plan."""
    _check_radians(plan, values)
    _check_linear_levels(plan, values, has_warned)
    changed = _radian_phases(plan, values) | _negative_losses(plan, values)
    changed |= _ratios_in_db(plan, values)
    return plan._replace(columns=[changed.get(c, c) for c in plan.columns])


def _check_radians(plan: Plan, values: ColumnValues) -> None:
    """Refuse angles without a unit that seem to be radians."""
    unitless = {c: values(c) for c in plan.with_role(*ANGLES) if not c.unit}
    if not unitless or max(np.abs(a).max() for a in unitless.values()) > FULL_TURN_RAD:
        return
    title_says_so = "radian" in plan.layout.title_text
    if title_says_so or any(map(are_round_as_radians, unitless.values())):
        raise ParseError(
            f"{next(iter(unitless)).display_name} has no unit, and looks like radians. "
            f"If so, use {columns.option_text('angle_unit', 'rad')}; if not, "
            "angle_unit='deg'",
            plan.layout.line,
        )


def _check_linear_levels(plan: Plan, values: ColumnValues, has_warned: bool) -> None:
    """Warn of levels without a unit that may be linear; refuse those that look it."""
    unitless = [c for c in plan.with_role("level") if not c.scale and c.rank != LOSS]
    levels = np.concatenate([[], *map(values, unitless)])
    levels = levels[~np.isnan(levels)]
    if len(levels) < 3 or levels.min() < 0 or not levels.max():
        return
    cause = f"{unitless[0].display_name} has no unit and is never negative"
    if levels.max() <= 1 and len(levels) > 10:
        raise ParseError(
            f"{cause} or over 1, so it looks linear. {LINEAR_ADVICE}", plan.layout.line
        )
    is_gain = any(words.GAINS.keys() & set(c.words) for c in unitless)
    is_like_dbi = is_gain and levels.max() > 1 and levels.min() >= levels.max() / 10
    if not (is_like_dbi or has_warned):
        warn(f"{plan.file}: {cause}; it is taken as dB. {LINEAR_ADVICE}")


def _radian_phases(plan: Plan, values: ColumnValues) -> dict[Column, Column]:
    """Return the phases that name no unit, in radians if the angles are."""
    phases = plan.parsed("phase")
    unitless = [
        c
        for c in phases
        if not c.unit or (_HFSS_PHASE.match(c.heading) and not c.is_overridden)
    ]
    if not unitless or len(phases) + len(plan.with_role("polarization")) < 2:
        return {}
    largest = max(np.abs(np.nan_to_num(values(c))).max() for c in unitless)
    if largest > FULL_TURN_RAD:
        return {}
    if any(c.unit in words.RADIANS for c in plan.with_role(*ANGLES)):
        return {c: c._replace(unit="rad") for c in unitless}
    are_whole = all((np.nan_to_num(values(c)) % 1 == 0).all() for c in unitless)
    if largest <= 1 or are_whole:
        return {}
    raise plan.error(
        f"{unitless[0].display_name} has no unit, and stays within 2π. Name it with "
        "(deg) or (rad); for radians",
        {c.position: f"{c.component} phase (rad)".strip() for c in unitless},
    )


def _ratios_in_db(plan: Plan, values: ColumnValues) -> dict[Column, Column]:
    """Return the axial ratios without a unit as dB if their numbers show that."""
    unitless = [column for column in plan.with_role("axial_ratio") if not column.scale]
    shown = {c: c._replace(scale="db") for c in unitless if must_be_decibels(values(c))}
    for column in unitless:
        if column not in shown and (
            column.is_overridden or not plan.with_role("level", "re")
        ):
            raise ParseError(
                f"{column.display_name} has no unit. With the reader option columns, "
                "name it 'axial ratio (dB)' or 'axial ratio (linear)'",
                plan.layout.line,
            )
    return {column: column._replace(role="other") for column in unitless} | shown


def _negative_losses(plan: Plan, values: ColumnValues) -> dict[Column, Column]:
    """Return the attenuations that are negative, reranked as levels."""
    negative = {}
    for column in plan.with_role("level"):
        is_loss = column.rank == LOSS and not column.is_overridden
        if is_loss and (values(column) < 0).any() and not (values(column) > 0).any():
            negative[column] = column._replace(rank=NAMED)
    if negative:
        option = plan.advice({column.position: "gain (dB)" for column in negative})
        warn(
            f"{plan.file}: {next(iter(negative)).display_name} is negative, so it is "
            f"taken as a level and not as a loss. To confirm that, use {option}"
        )
    return negative
