"""Which column is what, and in which unit: from the headings, titles and options.

The result is a `Plan`. It also spells the options that an error advises.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ...errors import NecPolError, ParseError, warn
from ...model.frequency import HERTZ
from ..io.conventions import blank, option_value
from . import words
from .headings import (
    ANGLES,
    LOSS,
    NAMED,
    READING,
    VALUES,
    Column,
    cartesian_fields,
    component_of,
    parse_heading,
)
from .layout import Layout, expand_matrix_header, is_number

ColumnsOption = Sequence[str | None] | Mapping[str, str | None] | None
Overrides = Mapping[int, str | None]  # our heading for a position; None to skip it
EXAMPLES = "'theta', 'phi (rad)', 'elevation', 'gain (dBi)' or 'RHCP (dB) phi=90'"
NAME = blank("name")
MOST_BLANKS = 8
_MOST_LISTED = 6
_XNEC2C = "mhz phi theta gain_total gain_horiz gain_vert gain_rhcp gain_lhcp"
_TITLE_NAMES_ANGLE = re.compile(
    r"\b(azimuth|elevation|phi|vertical|horizontal(?= plane| cut))(?:al)?"
    r"[ -](?:pattern|plot|cut|sweep|scan|plane)\b(?![\s=:]*[-+]?\d)"
    r"|\bvs\.? (azimuth|elevation|phi)\b"
)
_SCALES = ("db", "power", "field")
_TITLE_SAYS_LINEAR = re.compile(
    r"(?:unit|scale|format|value|level|gain|magnitude|amplitude)s?\W{1,9}"
    r"(?:(?:are|is|in) ){0,2}lin(?:ear)?\b(?!\W*pol)"
    r"|\blin(?:ear)? ?(?:scale|unit|gain|mag|amp|power|value)|\bnot (?:in )?db"
)
_TITLE_SAYS_DB = re.compile(
    r"(?:\bunits?\W+|\bin |reference = 0(?:\.0*)? )(dbic?|dbd)\b"
)
LINEAR_ADVICE = (
    "A gain's ratio is of power, and a voltage's of field; say what it holds with the "
    f"reader option level={blank('power', 'field', 'db')!r}"
)


class Plan(NamedTuple):
    """The columns to read. `overrides` are the headings that options put in place."""

    layout: Layout
    overrides: Overrides
    columns: list[Column]
    file: str

    def with_role(self, *roles: str) -> list[Column]:
        """Return the columns that have any of some roles."""
        return [column for column in self.columns if column.role in roles]

    def without(self, dropped: Collection[Column]) -> "Plan":
        return self._replace(columns=[c for c in self.columns if c not in dropped])

    def with_changed(self, changed: Mapping[Column, Column]) -> "Plan":
        return self._replace(columns=[changed.get(c, c) for c in self.columns])

    def is_equipment(self, level: Column) -> bool:
        """Return whether a level seems to be the equipment's, and not the pattern."""
        if level.is_overridden or not level.unknown_words:
            return False
        values = self.layout.numbers_in(level.position)
        is_constant = len(values) > 2 and len(set(values)) == 1
        return is_constant or bool(words.REFERENCES.intersection(level.words))

    @property
    def is_export(self) -> bool:
        """Whether `export` wrote the file, whose tables are then taken as they are."""
        return len(self.with_role("table", "gain_type", "over_ground")) == 3

    def parsed(self, *roles: str) -> list[Column]:
        """Return the columns of some roles, less the phases that belong to no field."""
        return [c for c in self.with_role(*roles) if c.role != "phase" or self._uses(c)]

    def _uses(self, phase: Column) -> bool:
        if self.is_export:  # its components' phases only repeat the fields
            return phase.words[0] == "e"
        return bool(phase.component or self.with_role("polarization"))

    def advice(self, changes: Overrides) -> str:
        """Return the `columns` option that keeps the overrides, and adds `changes`."""
        names, headings = {**self.overrides, **changes}, self.layout.headings
        spellings = [_comparable(heading) for heading in headings]
        is_unique = all(spellings.count(spellings[i]) == 1 for i in names)
        if self.layout.header_lines and is_unique:
            shown = {headings[i]: names[i] for i in sorted(names)}
            return f"the reader option columns={shown!r}"
        positions = self.layout.filled_positions()
        by_position = [names.get(i, headings[i] or None) for i in positions]
        if by_position.count(NAME) > MOST_BLANKS:
            return f"the reader option columns=[{NAME!r}, <and so on>]"
        return f"the reader option columns={by_position!r}"

    def error(
        self, cause: str, changes: Overrides, line: int | None = None
    ) -> ParseError:
        """Return an error that ends with a `columns` option."""
        return ParseError(
            f"{cause}, use {self.advice(changes)}", line or self.layout.line
        )


def make_plan(
    layout: Layout,
    file: str,
    given: ColumnsOption,
    gain_column: str | None,
    ignore: Collection[str],
) -> Plan:
    """Return the plan that the headings and the reader's options give."""
    names = _overrides_by_position(layout, given)
    names |= {_find_column(layout, "ignore", heading): None for heading in ignore}
    plan = Plan(layout, names, _parse_headings(layout, names), file)
    if gain_column is not None:
        plan = _with_gain_column(plan, _find_column(layout, "gain_column", gain_column))
    return _without_stray_ratios(_without_lesser_levels(plan))


def _find_column(layout: Layout, option: str, heading: object) -> int:
    """Return the position of the column that an option names by its heading."""
    spellings = [_comparable(text) for text in layout.headings]
    if _comparable(heading) not in spellings:
        present = list_headings(layout.headings) or "its headings, as it has none"
        message = f"{option} names no column: {heading!r} is not among {present}"
        raise ParseError(message, layout.line)
    return spellings.index(_comparable(heading))


def _overrides_by_position(
    layout: Layout, given: ColumnsOption
) -> dict[int, str | None]:
    """Return the option `columns` as headings by position."""
    if given is None:
        return {}
    names = list(given.values()) if isinstance(given, Mapping) else given
    if not isinstance(names, list | tuple) or not all(
        name is None or isinstance(name, str) for name in names
    ):
        raise NecPolError(
            "columns must be a list such as ['phi', 'theta', None, 'gain'], or a dict "
            f"such as {{'Winkel': 'theta'}}; not {given!r}"
        )
    if isinstance(given, Mapping):
        return {
            _find_column(layout, "columns", key): name for key, name in given.items()
        }
    if len(names) == len(layout.headings):
        return dict(enumerate(names))
    if len(names) != len(positions := layout.filled_positions()):
        raise ParseError(
            f"columns lists {len(names)}, but the table has {len(positions)}; give "
            "each a name, or None to skip it",
            layout.line,
        )
    return dict(zip(positions, names, strict=True))


def _parse_headings(layout: Layout, names: Overrides) -> list[Column]:
    """Return a `Column` for each position that is not skipped."""
    headings = _completed_headings(layout)
    texts = [names.get(i, text) or "" for i, text in enumerate(headings)]
    columns, unread = [], cartesian_fields(layout.headings).difference(names)
    for i, text in enumerate(expand_matrix_header(texts)):
        heading = layout.headings[i]
        if (name := names.get(i, heading)) is None or i in unread:
            continue
        column = parse_heading(text)
        if i in names and not column.role and component_of(name):  # a bare V or H
            name = text = f"{name} level"
        if name != heading:
            column = _override(text, parse_heading(headings[i]), layout.line)
        column = column._replace(heading=heading, position=i, is_overridden=i in names)
        columns.append(column)
    return columns


def is_xnec2c(layout: Layout) -> bool:
    """Return whether a table has the headings of xnec2c's export."""
    return " ".join(layout.headings).lower().startswith(_XNEC2C)


def _completed_headings(layout: Layout) -> list[str]:
    """Return the headings, completed by what only the whole header shows."""
    headings = layout.headings
    if is_xnec2c(layout):
        headings = [
            f"{text} (dBi)" if text.lower().startswith("gain") else text
            for text in headings
        ]
    if re.search(r"(?i)[(\[]h[)\]]", " ".join(headings)):  # then (V) is not volts
        headings = [re.sub(r"(?i)[(\[]v[)\]]", " vertical ", text) for text in headings]
    has_comma = layout.has_decimal_comma
    return [words.without_thousands(text, has_comma) for text in headings]


def _override(name: str, old: Column, line: int) -> Column:
    """Return the column that an option names, with any unit or plane of the file's."""
    new = parse_heading(name)
    is_odd = new.unit and new.role in (*ANGLES, "level") and not new.has_known_unit
    if (
        not new.role
        or is_odd
        or "<" in name
        or (new.role == "level" and new.unknown_words)
    ):
        raise ParseError(
            f"columns gives {name!r}, which is no heading that the reader knows; use "
            f"one such as {EXAMPLES}, or None to skip a column",
            line,
        )
    if not new.unit and new._replace(unit=old.unit).has_known_unit:
        new = parse_heading(f"{name} ({old.unit})")
        if old.gain_type != "relative" and new.gain_type in ("relative", "gain"):
            new = new._replace(gain_type=old.gain_type)
    elif not new.unit and new.role == old.role == "level":
        new = new._replace(scale=old.scale, gain_type=old.gain_type)
    if new.role in VALUES:
        stated = dict(old.stated) | dict(new.stated)
        new = new._replace(stated=tuple(sorted(stated.items())))
    return new._replace(rank=NAMED) if new.rank == READING else new


def _with_gain_column(plan: Plan, position: int) -> Plan:
    """Return the plan with the column at `position` as the only total gain."""
    heading = plan.layout.headings[position]
    chosen = next((c for c in plan.with_role("level") if c.position == position), None)
    chosen = chosen or _override("gain", parse_heading(heading), plan.layout.line)
    total = chosen._replace(
        component="",
        rank=NAMED if chosen.rank == READING else chosen.rank,
        ambiguity="",
        heading=heading,
        position=position,
        is_overridden=True,
    )
    kept = [c for c in plan.columns if not c.is_total and c.position != position]
    names = {position: heading, **plan.overrides}
    return plan._replace(overrides=names, columns=[*kept, total])


def _without_lesser_levels(plan: Plan) -> Plan:
    """Return the plan less the levels that only accompany the pattern."""
    levels = plan.with_role("level")
    rest = [c for c in plan.columns if c.role != "level"]
    planes = [c for c in levels if {"e", "h"}.intersection(c.words)]
    planes = [c for c in planes if not c.is_overridden]
    if sorted(c.component for c in planes) == ["", "phi"]:
        # Beside E, H is a plane and no polarization.
        return plan._replace(columns=rest + [c._replace(component="") for c in planes])
    if any("y" in c.words for c in levels):  # beside Y, X is an axis and not cross
        levels = [c._replace(component="") if "x" in c.words else c for c in levels]
        plan = plan._replace(columns=rest + levels)
    ranks = [c.rank for c in levels if not plan.is_equipment(c)]
    ranks += [NAMED for c in plan.with_role("re") if c.component]
    best = min(ranks, default=LOSS)
    kept = {c for c in levels if c.rank <= best or c.is_overridden}
    if all(c.gain_type == "relative" and not c.is_overridden for c in kept):
        kept |= {c for c in levels if c.gain_type != "relative"}
    # A magnitude belongs to its phase, whatever else there is.
    phased = {(c.component, c.stated) for c in plan.with_role("phase") if c.component}
    kept |= {c for c in levels if (c.component, c.stated) in phased}
    # What the options name takes the place of what only its heading does.
    named = {c.slot for c in kept if c.is_overridden}
    kept = {c for c in kept if c.is_overridden or c.slot not in named}
    return plan.without(set(levels) - kept)


def _without_stray_ratios(plan: Plan) -> Plan:
    """Return the plan less the axial ratios that cannot be put beside its levels."""
    stated = {column.stated for column in plan.with_role("level", "re")}
    ratios = plan.with_role("axial_ratio")

    def is_stray(column: Column) -> bool:
        cells = plan.layout.cells_in(column.position)
        return (
            column.stated not in stated
            or sum(other.slot == column.slot for other in ratios) > 1
            or not all(is_number(cell) or cell.lower() == "inf" for cell in cells)
        )

    return plan.without(
        [c for c in ratios if stated and not c.is_overridden and is_stray(c)]
    )


def resolve_lone_angle(plan: Plan) -> Plan:
    """Return the plan with a lone "Angle" as φ, if a title or a level says so."""
    angles = plan.with_role("angle")
    if len(angles) != 1 or plan.with_role("phi") or angles[0].is_overridden:
        return plan
    text = plan.layout.title_text
    kinds = {"".join(groups) for groups in _TITLE_NAMES_ANGLE.findall(text)}
    for column in plan.with_role("level"):
        kinds |= {"azimuth", "elevation"}.intersection(column.words)
        kinds |= {"horizontal"}.intersection(column.words if column.is_plane else ())
    if not kinds and "turntable" in angles[0].words:
        kinds = {"azimuth"}
    is_plane = "phi" in plan.layout.conditions_in(plan.layout.titles) or any(
        "phi" in dict(column.stated) for column in plan.columns
    )
    if kinds & {"elevation", "vertical"}:
        changes = {angles[0].position: blank("theta", "elevation")}
        cause = (
            f"{angles[0].display_name} may count from the zenith or from the horizon"
        )
        if kinds - {"elevation", "vertical"} or re.search(
            r"azimuth(?: angle)?\s*[=:]", text
        ):
            raise plan.error(f"{cause}. To say which", changes)
        warn(f"{plan.file}: {cause}, and is taken as θ. Use {plan.advice(changes)}")
    elif kinds and not is_plane:
        return plan.with_changed({angles[0]: angles[0]._replace(role="phi")})
    return plan


def resolve_units(
    plan: Plan, level: str | None, angle_unit: str | None, hertz: str
) -> Plan:
    """Return the plan with the units that the headings leave to options and titles."""
    scale = option_value("level", level, _SCALES)
    angle = option_value("angle_unit", angle_unit, ("deg", "rad"))
    titles = plan.layout.title_text
    scales = {column: column.scale for column in plan.with_role("level")}
    _check_agreement(plan, "level", scale, scales)
    angles = {
        c: c.unit and ("rad" if c.unit in words.RADIANS else "deg")
        for c in plan.with_role(*ANGLES)
    }
    _check_agreement(plan, "angle_unit", angle, angles)
    title_units = set(_TITLE_SAYS_DB.findall(titles))

    def with_unit(column: Column) -> Column:
        if column.role == "frequency" and column.unit not in HERTZ:
            return column._replace(unit=hertz)
        if column.role in ANGLES and not column.unit:
            return column._replace(unit=angle)
        if column.role != "level" or column.scale:
            return column
        if scale or column.is_field:
            return column._replace(scale=scale or "field")
        if column.unit or _TITLE_SAYS_LINEAR.search(titles):
            raise ParseError(
                f"{column.display_name} seems not to be in dB. {LINEAR_ADVICE}",
                plan.layout.line,
            )
        if len(title_units) == 1 and not words.RELATIVE.intersection(column.words):
            return column._replace(unit=min(title_units), scale="db", gain_type="gain")
        return column

    return plan._replace(columns=[with_unit(column) for column in plan.columns])


def _check_agreement(
    plan: Plan, option: str, given: str, units: dict[Column, str]
) -> None:
    """Refuse an option that every heading contradicts, rather than drop either."""
    if given and units and all(unit and unit != given for unit in units.values()):
        raise plan.error(
            f"{given!r}, as {option}, contradicts {next(iter(units)).display_name}. "
            "Leave the option out; or, if the heading is wrong",
            {column.position: blank("name (unit)") for column in units},
        )


def list_headings(headings: Sequence[str]) -> str:
    """Return the first of some headings, for a message."""
    shown = [repr(heading[:60]) for heading in headings if heading]
    return ", ".join(shown[:_MOST_LISTED] + ["…"] * (len(shown) > _MOST_LISTED))


def _comparable(heading: object) -> str:
    """Return a heading without its letter case and spacing, for comparison."""
    return " ".join(str(heading).lower().split())
