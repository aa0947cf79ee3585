"""Which column is what: from the headings and the options."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import NecPolError, ParseError, no_such, warn
from ...model.frequency import HERTZ
from . import words
from .headings import (
    ANGLES,
    LOSS,
    NAMED,
    READING,
    VALUES,
    Column,
    component_of,
    meaning,
)
from .layout import Layout, spelt_out

Names = Mapping[int, str | None]  # our heading for a position; None to skip it
EXAMPLES = "'theta', 'phi (rad)', 'elevation', 'gain (dBi)' or 'RHCP (dB) phi=90'"
_MOST_LISTED = 6

Given = Sequence[str | None] | Mapping[str, str | None] | None

_XNEC2C = "mhz phi theta gain_total gain_horiz gain_vert gain_rhcp gain_lhcp"


class Plan(NamedTuple):
    """A table's columns, and the headings that the options gave them."""

    layout: Layout
    names: Names
    columns: list[Column]
    file: str

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def is_aside(self, level: Column) -> bool:
        """Return whether a level seems to be the equipment's, and not the pattern."""
        if level.position in self.names or not level.unknown_words:
            return False
        values = self.layout.numbers_in(level.position)
        is_constant = len(values) > 2 and len(set(values)) == 1
        return is_constant or bool(words.REFERENCES.intersection(level.words))

    @property
    def is_export(self) -> bool:
        """Whether we wrote it, so that its tables are to be taken as they are."""
        return len(self.having("table", "gain_type", "over_ground")) == 3

    def parsed(self, *roles: str) -> list[Column]:
        """Return the columns of some roles, less the phases that belong to no field."""
        return [c for c in self.having(*roles) if c.role != "phase" or self._uses(c)]

    def _uses(self, phase: Column) -> bool:
        if self.is_export:  # its components' phases only repeat the fields
            return phase.words[0] == "e"
        return bool(phase.component or self.having("polarization"))

    def option(self, changes: Names) -> str:
        return columns_option(self.layout, {**self.names, **changes})

    def refusal(
        self, cause: str, changes: Names, line: int | None = None
    ) -> ParseError:
        """Return an error that ends with the `columns` which would read the table."""
        return ParseError(
            f"{cause}, use {self.option(changes)}", line or self.layout.line
        )


def plan_of(
    layout: Layout,
    file: str,
    given: Given,
    gain_column: str | None,
    ignore: Collection[str],
) -> Plan:
    """Return the columns to read."""
    names = _given(layout, given)
    names |= {_position(layout, "ignore", heading): None for heading in ignore}
    found = Plan(layout, names, _meanings(layout, names), file)
    if gain_column is not None:
        found = _with_total(found, _position(layout, "gain_column", gain_column))
    return _best_levels(found)


def _position(layout: Layout, option: str, heading: object) -> int:
    spellings = [simple(one) for one in layout.headings]
    if simple(heading) not in spellings:
        present = listed(layout.headings) or "none: give columns as a list"
        message = f"{option} names no column: {heading!r} is not among {present}"
        raise ParseError(message, layout.line)
    return spellings.index(simple(heading))


def _given(layout: Layout, given: Given) -> dict[int, str | None]:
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
        return {_position(layout, "columns", key): name for key, name in given.items()}
    positions = layout.filled_positions()
    if len(names) == len(layout.headings):
        return dict(enumerate(names))
    if len(names) != len(positions):
        raise ParseError(
            f"columns lists {len(names)}, but the table has {len(positions)}; give "
            "each a name, or None to skip it",
            layout.line,
        )
    return dict(zip(positions, names, strict=True))


def _meanings(layout: Layout, names: Names) -> list[Column]:
    own = _spelt_out(layout)
    texts = spelt_out([names.get(i, one) or "" for i, one in enumerate(own)])
    columns = []
    for position, heading in enumerate(layout.headings):
        if (name := names.get(position, heading)) is None:
            continue
        column = meaning(texts[position])
        if name != heading:
            column = _renamed(texts[position], meaning(own[position]), layout.line)
        columns.append(column._replace(heading=heading, position=position))
    return columns


def _spelt_out(layout: Layout) -> list[str]:
    """Return the headings, with what only the whole table shows of each."""
    own = layout.headings
    if " ".join(own).lower().startswith(_XNEC2C):
        own = [f"{one} (dBi)" if one.lower().startswith("gain") else one for one in own]
    if re.search(r"(?i)[(\[]h[)\]]", " ".join(own)):  # then (V) is not volts
        own = [re.sub(r"(?i)[(\[]v[)\]]", " vertical ", one) for one in own]
    if layout.has_decimal_comma:
        return own
    return [words.without_thousands(one) for one in own]


def _renamed(name: str, old: Column, line: int) -> Column:
    """Return our heading's meaning, with any unit or plane that only the file gives."""
    new = meaning(name)
    is_odd = new.unit and new.role in (*ANGLES, "level") and not new.has_known_unit
    if not new.role or is_odd or (new.role == "level" and new.unknown_words):
        raise ParseError(
            f"columns gives {name!r}, which is no heading that the reader knows; use "
            f"one such as {EXAMPLES}, or None to skip a column",
            line,
        )
    if not new.unit and new._replace(unit=old.unit).has_known_unit:
        new = meaning(f"{name} ({old.unit})")
        if old.gain_type != "relative" and new.gain_type in ("relative", "gain"):
            new = new._replace(gain_type=old.gain_type)
    elif not new.unit and new.role == old.role == "level":
        new = new._replace(scale=old.scale, gain_type=old.gain_type)
    if new.role in VALUES:
        stated = dict(old.stated) | dict(new.stated)
        new = new._replace(stated=tuple(sorted(stated.items())))
    return new._replace(rank=NAMED) if new.rank == READING else new


def _with_total(found: Plan, position: int) -> Plan:
    heading = found.layout.headings[position]
    own = next((one for one in found.columns if one.position == position), None)
    if own is None or own.role != "level":
        own = _renamed("gain", meaning(heading), found.layout.line)
    total = own._replace(
        component="",
        rank=NAMED if own.rank == READING else own.rank,
        doubt="",
        heading=heading,
        position=position,
    )
    kept = [
        one
        for one in found.columns
        if not one.is_total and (one.position != position or one.role == "level")
    ]
    names = {position: heading, **found.names}
    return found._replace(names=names, columns=[*kept, total])


def _best_levels(found: Plan) -> Plan:
    """Return the plan less the levels that only accompany the pattern."""
    levels = found.having("level")
    rest = [one for one in found.columns if one.role != "level"]
    planes = [one for one in levels if {"e", "h"}.intersection(one.words)]
    planes = [one for one in planes if one.position not in found.names]
    if sorted(one.component for one in planes) == ["", "phi"]:
        # Beside E, H is a plane and no polarization.
        return found._replace(columns=rest + [c._replace(component="") for c in planes])
    if any("y" in one.words for one in levels):  # beside Y, X is an axis and not cross
        levels = [c._replace(component="") if "x" in c.words else c for c in levels]
        found = found._replace(columns=rest + levels)
    ranks = [one.rank for one in levels if not found.is_aside(one)]
    ranks += [NAMED for one in found.having("re") if one.component]
    best = min(ranks, default=LOSS)
    kept = {one for one in levels if one.rank <= best or one.position in found.names}
    if all(c.gain_type == "relative" and c.position not in found.names for c in kept):
        kept |= {one for one in levels if one.gain_type != "relative"}
    # A magnitude belongs to its phase, whatever else there is.
    phased = {(c.component, c.stated) for c in found.having("phase") if c.component}
    kept |= {one for one in levels if (one.component, one.stated) in phased}
    # What the options name takes the place of what only its heading does.
    named = {one.slot for one in kept if one.position in found.names}
    kept = {c for c in kept if c.position in found.names or c.slot not in named}
    return found._replace(
        columns=[one for one in found.columns if one.role != "level" or one in kept]
    )


_KIND = re.compile(
    r"\b(azimuth|elevation|phi|horizontal(?= plane| cut))(?:al)?"
    r"[ -](?:pattern|plot|cut|sweep|scan|plane)\b(?![\s=:]*[-+]?\d)"
    r"|\bvs\.? (azimuth|elevation|phi)\b"
)


def with_kind_of_angle(plan: Plan) -> Plan:
    """Return the plan with a lone angle as the azimuth, if some words say so."""
    angles = plan.having("angle")
    if len(angles) != 1 or plan.having("phi") or angles[0].position in plan.names:
        return plan
    text = words.plain("\n".join(plan.layout.titles))
    kinds = {"".join(found) for found in _KIND.findall(text)}
    for column in plan.having("level"):
        kinds |= {"azimuth", "elevation"}.intersection(column.words)
        kinds |= {"horizontal"}.intersection(column.words if column.is_plane else ())
    if not kinds and "turntable" in angles[0].words:
        kinds = {"azimuth"}
    is_plane = "phi" in plan.layout.stated(plan.layout.titles) or any(
        "phi" in dict(one.stated) for one in plan.columns
    )
    if "elevation" in kinds:
        option = plan.option({angles[0].position: "elevation"})
        cause = (
            f"{angles[0].display_name} may count from the zenith or from the horizon"
        )
        if len(kinds) > 1 or re.search(r"azimuth(?: angle)?\s*[=:]", text):
            raise plan.refusal(
                f"{cause}. For the horizon", {angles[0].position: "elevation"}
            )
        warn(
            f"{plan.file}: {cause}, and is taken as θ. For the horizon, use {option}; "
            "to confirm θ, name it 'theta'"
        )
    elif kinds and not is_plane:
        azimuth = angles[0]._replace(role="phi")
        return plan._replace(
            columns=[azimuth if c in angles else c for c in plan.columns]
        )
    return plan


def option_text(name: str, value: Any) -> str:
    """Return a reader option in both of its forms."""
    text = f"{name}={value if isinstance(value, str) else repr(value)}"
    # Double quotes suit every shell, unless one would expand what is inside.
    is_plain = not re.search(r'["$`\\!]', text) and " " in text
    quoted = f'"{text}"' if is_plain else shlex.quote(text)
    return f"the reader option {name}={value!r} (in a shell: --reader-options {quoted})"


LINEAR_ADVICE = (
    f"For a ratio of powers, such as a gain, use {option_text('level', 'power')}; "
    "for a field or a voltage, level='field'; for dB, level='db'"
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


def _choice(name: str, given: object, choices: tuple[str, ...]) -> str:
    if given is not None and str(given).lower() not in map(str.lower, choices):
        raise no_such(name, given, choices)
    return "" if given is None else str(given).lower()


def frequency_option(given: str | None) -> str:
    """Return the option `frequency_unit` as a key of `HERTZ`, or nothing."""
    return _choice("frequency_unit", given, ("Hz", "kHz", "MHz", "GHz", "THz"))


def no_frequency_unit(what: str, line: int) -> ParseError:
    """Return the error for a frequency that is a bare number."""
    return ParseError(
        f"{what} names no unit of frequency; give it (Hz, kHz, MHz or GHz), as in "
        + option_text("frequency_unit", "MHz"),
        line,
    )


def with_options(
    plan: Plan, level: str | None, angle_unit: str | None, hertz: str
) -> Plan:
    """Return the plan with the units that the headings leave to options and titles."""
    scale = _choice("level", level, _SCALES)
    angle = _choice("angle_unit", angle_unit, ("deg", "rad"))
    titles = words.plain("\n".join(plan.layout.titles))
    _check_agreement(plan, "level", scale, {c: c.scale for c in plan.having("level")})
    angles = {
        c: c.unit and ("rad" if c.unit in words.RADIANS else "deg")
        for c in plan.having(*ANGLES)
    }
    _check_agreement(plan, "angle_unit", angle, angles)
    said = set(_TITLE_SAYS_DB.findall(titles))

    def settled(column: Column) -> Column:
        if column.role == "frequency" and column.unit not in HERTZ:
            if not hertz:
                raise no_frequency_unit(column.display_name, plan.layout.line)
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
        if len(said) == 1 and not words.RELATIVE.intersection(column.words):
            return column._replace(unit=min(said), scale="db", gain_type="gain")
        return column

    return plan._replace(columns=[settled(column) for column in plan.columns])


def _check_agreement(plan: Plan, name: str, given: str, own: dict[Column, str]) -> None:
    """Refuse an option that every heading contradicts, rather than drop either."""
    if given and own and all(one and one != given for one in own.values()):
        unit = {"db": "dB", "power": "mW", "field": "V/m"}.get(given, given)
        names = {
            one.position: as_level(one, unit)
            if name == "level"
            else f"{one.role} ({unit})"
            for one in own
        }
        raise plan.refusal(
            f"{name}={given!r} contradicts the unit of {next(iter(own)).display_name}. "
            "Leave the option out; or, if the heading is wrong",
            names,
        )


def listed(headings: Sequence[str]) -> str:
    """Return the first of some headings, for a message."""
    shown = [repr(one[:60]) for one in headings if one]
    return ", ".join(shown[:_MOST_LISTED] + ["…"] * (len(shown) > _MOST_LISTED))


def columns_option(layout: Layout, names: Names) -> str:
    """Return the `columns` option that gives some positions those headings."""
    headings = layout.headings
    spellings = [simple(heading) for heading in headings]
    if layout.head and all(spellings.count(spellings[i]) == 1 for i in names):
        return option_text("columns", {headings[i]: names[i] for i in sorted(names)})
    by_position = [names.get(i, headings[i] or None) for i in layout.filled_positions()]
    return option_text("columns", by_position)


def simple(heading: object) -> str:
    """Return a heading as an option may spell it."""
    return " ".join(str(heading).lower().split())


def as_level(column: Column, unit: str = "") -> str:
    """Return a heading of ours for a level, with what is known of it."""
    unit = unit or (column.unit if column.unit in words.SCALES else "")
    name = "attenuation" if column.rank == LOSS else "gain"
    if column.component not in ("", "total"):
        name = f"{column.component} {name}"
    return f"{name} ({unit})".replace("db", "dB") if unit else name


def as_planes(columns: Sequence[Column]) -> dict[int, str]:
    """Return our headings for an E plane and an H plane, if there is one of each."""
    planes = [[one for one in columns if letter in one.words] for letter in "eh"]
    if [len(found) for found in planes] != [1, 1] or planes[0] == planes[1]:
        return {}
    return {
        one.position: f"{as_level(one._replace(component=''))} phi={phi}"
        for (one,), phi in zip(planes, (0, 90), strict=True)
    }


def other_angle(columns: Sequence[Column]) -> str:
    """Return the angle that is lacking, beside a table's only one."""
    return "theta" if any(column.role == "phi" for column in columns) else "phi"


def as_label(column: Column, cells: Iterable[str]) -> str:
    """Return our heading for an unknown column that tells repeated directions apart."""
    if all(map(component_of, cells)):
        return "polarization"
    if column.unit in HERTZ or re.search("fr[eé][qc]", column.heading.lower()):
        return "frequency"
    return "case"
