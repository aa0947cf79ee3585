"""Tables that run along the frequency, and so hold one direction and no pattern."""

import re

import numpy as np

from ...errors import ParseError
from ...model.frequency import HERTZ
from ..io.conventions import one_direction
from . import words
from .columns import Plan, list_headings
from .headings import ANGLES, Column
from .layout import Layout
from .words import Conditions

_AGAINST_FREQUENCY = re.compile(r"\b(?:vs\.?|versus|against) fr[eé]q")
_OF_PORTS = {
    "SWR": r"swr",
    "efficiency": r"effici|wirkungsgrad",
    "return loss": r"return.?loss|\brl\b",
    "S11": r"(?<![a-z])s(?:_?(\d),?\1|\((\w+),\s*\2\))|reflect|gamma",
    "impedance": r"imped|resist|react|\bohm|ω|\bz(?:in|\d*)\b",
}


def might_be_frequencies(layout: Layout, values: list[float]) -> bool:
    """Return whether a title says so, or rising numbers span what no cut would."""
    if _AGAINST_FREQUENCY.search(layout.title_text):
        return True
    steps = np.diff(values)
    if not len(steps) or (steps <= 0).any() or values[0] <= 0:
        return False
    middle = (values[0] + values[-1]) / 2
    is_from_0 = values[0] <= 1.5 * steps.max() and values[-1] >= 90
    is_about_an_axis = any(abs(middle - axis) <= steps.max() for axis in (90, 180, 270))
    return not (is_from_0 or is_about_an_axis)


def _frequency_column(plan: Plan) -> Column | None:
    """Return the column that is, or may be, a frequency that changes with each row."""
    for column in plan.with_role("frequency", ""):
        values = plan.layout.numbers_in(column.position)
        is_named = (
            column.role
            or column.unit in HERTZ
            or re.search("fr[eé][qc]", column.heading.lower())
        )
        if is_named and 2 * len(set(values)) > len(values):
            return column
    for column in plan.columns[:1] if not plan.with_role(*ANGLES, "frequency") else []:
        values = plan.layout.numbers_in(column.position)
        if not column.role and might_be_frequencies(plan.layout, values):
            return column
    return None


def without_false_angle(plan: Plan) -> Plan:
    """Return the plan less a bare "Angle" that is new at each frequency: a phase."""
    angles = plan.with_role(*ANGLES)
    if len(angles) != 1 or angles[0].role != "angle" or angles[0].is_overridden:
        return plan
    is_swept = len(plan.layout.sample) > 2 and _frequency_column(plan)
    return plan.without(angles) if is_swept else plan


def is_one_direction(plan: Plan) -> bool:
    """Return whether a table is a gain or an axial ratio against frequency alone."""

    def is_of_far_field(column: Column) -> bool:
        return bool(
            column.component
            or column.is_overridden
            or column.unit in words.ABSOLUTE_UNITS
            or words.GAINS.keys() & set(column.words)
            or {"theta", "phi"} & dict(column.stated).keys()
        )

    values = plan.with_role("level", "re", "axial_ratio")
    if plan.with_role(*ANGLES) or not plan.with_role("frequency") or not values:
        return False
    is_swept = _frequency_column(plan) or not plan.with_role("")
    return bool(is_swept) and all(map(is_of_far_field, values))


def direction_of(plan: Plan, given: Conditions) -> Conditions:
    """Return the angles of the columns that state none: as given, titled or assumed."""
    known = plan.layout.conditions_in(plan.layout.titles) | given
    for column in plan.with_role("level", "re", "axial_ratio"):
        own = known | dict(column.stated)
        if not {"theta", "phi"} <= own.keys():
            one_direction(plan.file, own.get("theta"), own.get("phi"))
            return given if "theta" in known else given | {"theta": 0.0}
    return given


def refuse_other_sweeps(plan: Plan) -> None:
    """Refuse any other table against frequency, lest that be taken for an angle."""
    if not (frequency := _frequency_column(plan)):
        return
    others = [h for i, h in enumerate(plan.layout.headings) if i != frequency.position]
    text = " ".join(others).lower() if any(others) else plan.layout.title_text
    way_out = (
        "For S11 and SWR, save the sweep as Touchstone (.s1p). Otherwise make a Run of "
        "its numbers, as in Run(hertz, impedance=...) or Run(hertz, efficiency=...)"
    )
    if found := [name for name, mark in _OF_PORTS.items() if re.search(mark, text)]:
        raise ParseError(
            f"this is a table of {' and '.join(found)} against frequency, which is not "
            f"read. {way_out}",
            plan.layout.line,
        )
    cause = f"{frequency.display_name} may be a frequency, or else an angle"
    if frequency.role:
        cause = f"none of {list_headings(others)} is known as a gain or an axial ratio"
        cause = f"this table runs along the frequency, and {cause}"
    raise ParseError(
        f"{cause}. To name each column, as in 'frequency (<unit>)', 'phi' or 'gain "
        f"(dBi)', use the reader option columns. {way_out}",
        plan.layout.line,
    )
