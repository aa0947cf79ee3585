"""Refusals and warnings for a table that could be read in two ways.

`check_headings` runs before the rows are parsed, and `check_values` after. Each
message names the option that settles the matter, with blanks for what we don't know.
"""

import re
from collections.abc import Callable, Iterator

import numpy as np

from ...errors import ParseError, warn
from ...model.arrays import Floats
from ...model.polarization import vectors
from ..io.conventions import (
    FULL_TURN_RAD,
    are_round_as_radians,
    blank,
    must_be_decibels,
)
from . import levels, sweeps, words
from .columns import LINEAR_ADVICE, MOST_BLANKS, NAME, Plan, list_headings
from .headings import ANGLES, LABELS, LOSS, NAMED, VALUES, Column, has_angle_and_level
from .layout import TextChunk, is_number
from .unknown import ON_ITS_SIDE, unknown_columns_error

ColumnValues = Callable[[Column], Floats]  # all of a column's numbers

# Under this heading, HFSS writes radians.
_HFSS_PHASE = re.compile(r"c?ang_deg\(\w+\)\w* ?\[\]")
_LIKE_AN_ANGLE = re.compile(
    r"theta|phi|azim|elev|angle|winkel|\b(?:az|el|roll|pan|cut|plane)\b"
)
_GAIN_OR_LOSS = blank("gain (dB)", "attenuation (dB)")
_ALIKE_DB = 1


def check_headings(plan: Plan, body: Iterator[TextChunk]) -> None:
    """Refuse headings that are unknown or ambiguous, and warn of a vague level."""
    if not (has_angle_and_level(plan.columns) or sweeps.is_one_direction(plan)):
        if not any(map(is_number, plan.layout.headings)):  # as a matrix's are
            sweeps.refuse_other_sweeps(plan)
        raise unknown_columns_error(plan, body)
    for column in plan.with_role(*ANGLES, *VALUES):
        _check_heading(plan, column)
    _check_matrix_steps(plan)
    _check_cuts_side_by_side(plan)
    _check_angles(plan)
    _check_duplicates(plan)
    for column in plan.with_role("level"):
        is_vague = column.unit == "db" and not words.LEVELS.intersection(column.words)
        is_vague &= not (column.is_plane or column.component or column.rank == LOSS)
        if is_vague and column.unknown_words and not column.is_overridden:
            warn(
                f"{plan.file}: {column.display_name} is taken as a level, highest in "
                f"the beam. Use {plan.advice({column.position: _GAIN_OR_LOSS})}"
            )


def _check_heading(plan: Plan, column: Column) -> None:
    """Refuse a heading that is ambiguous, has an odd unit, or fixes a swept angle."""
    if column.ambiguity and column.role != "phase":
        raise plan.error(
            f"{column.display_name} {column.ambiguity}. To give it a heading such as "
            "'gain' or 'RHCP (dBic) phi=90 2.4 GHz'",
            {column.position: NAME},
        )
    is_angle = column.role in ANGLES or (column.role == "phase" and column.component)
    if is_angle and column.unit and not column.has_known_unit:
        cause = f"{column.display_name} is in neither deg nor rad. To say which"
        raise plan.error(cause, {column.position: _in_deg_or_rad(column)})
    for angle in plan.with_role("theta", "elevation", "phi"):
        if ("phi" if angle.role == "phi" else "theta") in dict(column.stated):
            raise plan.error(
                f"{column.display_name} fixes the angle that {angle.display_name} "
                "holds. To rename that one, such as to 'angle' for that along the cut",
                {angle.position: NAME},
            )


def _gain_or_loss(level: Column) -> str:
    return "attenuation" if level.rank == LOSS else "gain"


def _in_deg_or_rad(column: Column) -> str:
    return f"{column.component} {column.role} ({blank('deg', 'rad')})".strip()


def _check_matrix_steps(plan: Plan) -> None:
    """Refuse a matrix in which a column of numbers has lost its angle."""
    if any(is_number(level.heading) for level in plan.with_role("level")):
        if not plan.layout.numbers_in(0):
            raise ParseError(ON_ITS_SIDE, plan.layout.line)
        for column in plan.with_role(""):
            if plan.layout.numbers_in(column.position):
                cause = f"{column.display_name} of the matrix has no number at its top"
                raise ParseError(
                    f"{cause}; fill that in, or delete it", plan.layout.line
                )


def _check_cuts_side_by_side(plan: Plan) -> None:
    """Refuse two angles that each have levels of their own: they are no direction."""
    angles, values = plan.with_role(*ANGLES), plan.with_role("level", "re")
    if plan.is_export or len(angles) != 2 or len(values) < 2:
        return
    numbers = [plan.layout.numbers_in(angle.position) for angle in angles]
    if angles[0].heading == angles[1].heading != "" and numbers[0] == numbers[1]:
        return
    is_grid = any(2 * len(set(one)) <= len(one) for one in numbers)
    edge = angles[1 if values[0].position > angles[0].position else 0]
    first = [column for column in values if column.position < edge.position]
    # No track has even steps in both angles, and planes are called as waves are.
    is_even = all(len(set(np.diff(one))) == 1 for one in numbers)
    if is_even and len(first) != 1 and _may_be_planes(plan):
        own = "phi" if angles[0].role == "phi" else "theta"
        first = [column for column in values if column.component == own]
    second = [column for column in values if column not in first]

    def only(own: list[Column], others: list[Column]) -> str:
        is_plane = len(own) == 1 and own[0].component in ("theta", "phi")
        skipped = dict.fromkeys(column.position for column in others)
        total = {own[0].position: _gain_or_loss(own[0])}
        return plan.advice(skipped | total if is_plane else skipped)

    if first and second and not (is_grid or angles[1].is_overridden):
        raise ParseError(
            f"{list_headings([c.heading for c in angles])} are the angles of two cuts, "
            f"side by side. For one, use {only(first, [angles[1], *second])}. For the "
            f"other, use {only(second, [angles[0], *first])}",
            plan.layout.line,
        )


def _check_angles(plan: Plan) -> None:
    """Refuse an angle that may be a phase, and an unknown column that may be one."""
    angles = plan.with_role(*ANGLES)
    possible = [
        c
        for c in plan.with_role("")
        if c.unit in words.ANGLE_UNITS or _LIKE_AN_ANGLE.search(" ".join(c.words))
        if any(plan.layout.numbers_in(c.position))
    ]
    before = {level.position + 1: level for level in plan.with_role("level")}
    for column in plan.with_role("angle"):
        earlier = {c.position: NAME for c in possible if c.position < column.position}
        is_doubtful = earlier or column.heading != angles[0].heading
        if is_doubtful and column.position in before and not column.is_overridden:
            phase = f"{before[column.position].component} phase".strip()
            raise plan.error(
                f"{column.display_name} may be a direction, or the phase of the level "
                "before it. To say which",
                earlier | {column.position: blank(phase, "theta", "phi")},
            )
    for column in possible if len(angles) == 1 else ():
        raise plan.error(
            f"{column.display_name} may be an angle of the direction. To name it, or "
            "skip it with None",
            {column.position: blank("theta", "phi", "elevation", "polarization")},
        )


def _check_duplicates(plan: Plan) -> None:
    """Refuse two columns that claim to hold the same thing."""
    groups: dict[object, list[Column]] = {}
    for column in plan.parsed(*ANGLES, *VALUES, *LABELS, "frequency"):
        if column.role != "case":
            groups.setdefault(column.slot, []).append(column)
    for rivals in groups.values():
        # An angle may come again before each level; its values are compared later.
        is_again = rivals[0].role in ANGLES and len({c.heading for c in rivals}) == 1
        if len(rivals) > 1 and not (is_again and rivals[0].heading):
            names = list_headings([c.heading or c.display_name for c in rivals])
            what = f"{rivals[0].component} {rivals[0].role}".strip() + ". To name them"
            if rivals[0].is_total:
                what = (
                    "total gain. Choose one with the reader option gain_column="
                    "'<heading>'. To name them, as in 'gain phi=90', 'gain 2.4 GHz' or "
                    "'gain case=2'"
                )
            raise plan.error(
                f"the columns {names} could each be the {what}, or skip one with None",
                {column.position: NAME for column in rivals[:MOST_BLANKS]},
            )


def check_values(plan: Plan, values: ColumnValues, has_warned: bool) -> Plan:
    """Check what only the columns' numbers show; return the amended plan."""
    plan = _without_empty_tables(plan, values)
    _check_radians(plan, values)
    _warn_of_two_planes(plan, values)
    _check_linear_levels(plan, values, has_warned)
    changed = _radian_phases(plan, values) | _negative_losses(plan, values)
    return plan.with_changed(changed | _ratios_in_db(plan, values))


def _without_empty_tables(plan: Plan, values: ColumnValues) -> Plan:
    """Return the plan less the planes or frequencies whose columns are wholly empty."""
    columns = [] if plan.is_export else plan.with_role("level", "re", "axial_ratio")
    filled = {c.stated for c in columns if not np.isnan(values(c)).all()}
    if empty := [column for column in columns if column.stated not in filled]:
        cause = f"{empty[0].display_name} is empty; fill it in, or export it again"
        if not filled:
            raise ParseError(cause, plan.layout.line)
        warn(f"{plan.file}: {cause}. It is passed over")
    return plan.without(empty)


def _may_be_planes(plan: Plan) -> bool:
    """Return whether the levels are only called "horizontal" and "vertical"."""
    columns = plan.parsed(*VALUES)
    named = {word for c in columns for word in (*c.words, *dict(c.stated))}
    return (
        {(c.role, c.component, c.is_overridden) for c in columns}
        == {("level", "phi", False), ("level", "theta", False)}
    ) and not named & {*words.POLARIZATION, *words.ANGLES, "polarized", "etheta", "eth"}


def _warn_of_two_planes(plan: Plan, values: ColumnValues) -> None:
    """Warn of a "horizontal" and a "vertical" that peak alike, as two planes do."""
    angles, columns = plan.with_role(*ANGLES), plan.with_role("level")
    if len({angle.heading for angle in angles}) != 1 or not _may_be_planes(plan):
        return
    pair = [column for column in columns if column.stated == columns[0].stated]
    parts = (levels.convert_units(plan, column, values(column)) for column in pair)
    db = [vectors.decibels(one) if part == "mag" else one for part, one in parts]
    if len(pair) == 2 and (np.min(db, 0) > np.nanmax(db) - _ALIKE_DB).any():
        names = {column: _gain_or_loss(column) for column in columns}
        waves = {c.position: f"{c.component} {name}" for c, name in names.items()}
        planes = {
            c.position: f"{name} phi={90 * (c.component == 'theta')}"
            for c, name in names.items()
        }
        planes |= {angle.position: "theta" for angle in angles}
        warn(
            f"{plan.file}: {list_headings([c.heading for c in pair])} peak alike, and "
            "are added up as two polarizations. If they are two planes, use "
            f"{plan.advice(planes)}. To confirm the sum, use {plan.advice(waves)}"
        )


def _check_radians(plan: Plan, values: ColumnValues) -> None:
    """Refuse angles without a unit that seem to be radians."""
    unitless = {c: values(c) for c in plan.with_role(*ANGLES) if not c.unit}
    if not unitless or max(np.abs(a).max() for a in unitless.values()) > FULL_TURN_RAD:
        return
    title_says_so = "radian" in plan.layout.title_text
    if title_says_so or any(map(are_round_as_radians, unitless.values())):
        raise ParseError(
            f"{next(iter(unitless)).display_name} has no unit, and looks like radians. "
            f"Say it with the reader option angle_unit={blank('rad', 'deg')!r}",
            plan.layout.line,
        )


def _check_linear_levels(plan: Plan, values: ColumnValues, has_warned: bool) -> None:
    """Warn of levels without a unit that may be linear; refuse those that look it."""
    unitless = [c for c in plan.with_role("level") if not c.scale and c.rank != LOSS]
    found = np.concatenate([[], *map(values, unitless)])
    found = found[~np.isnan(found)]
    if len(found) < 3 or found.min() < 0 or not found.max():
        return
    cause = f"{unitless[0].display_name} has no unit and is never negative"
    if found.max() <= 1 and len(found) > 10:
        raise ParseError(
            f"{cause} or over 1, so it looks linear. {LINEAR_ADVICE}", plan.layout.line
        )
    is_gain = any(words.GAINS.keys() & set(c.words) for c in unitless)
    is_like_dbi = is_gain and found.max() > 1 and found.min() >= found.max() / 10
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
        f"{unitless[0].display_name} has no unit, and stays within 2π. To give one",
        {column.position: _in_deg_or_rad(column) for column in unitless},
    )


def _ratios_in_db(plan: Plan, values: ColumnValues) -> dict[Column, Column]:
    """Return the axial ratios without a unit as dB if their numbers show that."""
    unitless = [column for column in plan.with_role("axial_ratio") if not column.scale]
    shown = {c: c._replace(scale="db") for c in unitless if must_be_decibels(values(c))}
    is_alone = not plan.with_role("level", "re")
    for column in unitless:
        if column not in shown and (column.is_overridden or is_alone):
            name = {column.position: f"axial ratio ({blank('dB', 'linear')})"}
            raise plan.error(f"{column.display_name} has no unit. To give one", name)
    return {column: column._replace(role="other") for column in unitless} | shown


def _negative_losses(plan: Plan, values: ColumnValues) -> dict[Column, Column]:
    """Return the attenuations that are negative, reranked as levels."""
    negative = {}
    for column in plan.with_role("level"):
        is_loss = column.rank == LOSS and not column.is_overridden
        if is_loss and (values(column) < 0).any() and not (values(column) > 0).any():
            negative[column] = column._replace(rank=NAMED)
    if negative:
        option = plan.advice({column.position: _GAIN_OR_LOSS for column in negative})
        warn(
            f"{plan.file}: {next(iter(negative)).display_name} is negative, so it is "
            f"taken as a level and not as a loss. Use {option}"
        )
    return negative
