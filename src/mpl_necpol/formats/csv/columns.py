"""Which column is what: from the headings and the options."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ...errors import NecPolError, ParseError
from . import advice, matrix, statements, words
from .advice import Names
from .headings import ANGLES, LOSS, NAMED, READING, VALUES, Column, meaning
from .layout import Layout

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
        values = advice.numbers_in(self.layout, level.position)
        is_constant = len(values) > 2 and len(set(values)) == 1
        return is_constant or bool(words.REFERENCES.intersection(level.words))

    @property
    def is_export(self) -> bool:
        """Whether we wrote it, so that its tables are to be taken as they are."""
        return len(self.having("table", "gain_type", "over_ground")) == 3

    def uses(self, phase: Column) -> bool:
        """Return whether a phase is one of a field's."""
        if self.is_export:  # its components' phases only repeat the fields
            return phase.words[0] == "e"
        return bool(phase.component or self.having("polarization"))

    def option(self, changes: Names) -> str:
        return advice.columns_option(self.layout, {**self.names, **changes})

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
    spellings = [advice.simple(one) for one in layout.headings]
    if advice.simple(heading) not in spellings:
        present = advice.listed(layout.headings) or "none: give columns as a list"
        message = f"{option} names no column: {heading!r} is not among {present}"
        raise ParseError(message, layout.line)
    return spellings.index(advice.simple(heading))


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
    filled = advice.filled(layout)
    if len(names) == len(layout.headings):
        return dict(enumerate(names))
    if len(names) != len(filled):
        raise ParseError(
            f"columns lists {len(names)}, but the table has {len(filled)}; give each "
            "a name, or None to skip it",
            layout.line,
        )
    return dict(zip(filled, names, strict=True))


def _meanings(layout: Layout, names: Names) -> list[Column]:
    own = _spelt_out(layout)
    texts = matrix.spelt_out([names.get(i, one) or "" for i, one in enumerate(own)])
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
    return [statements.without_thousands(one) for one in own]


def _renamed(name: str, old: Column, line: int) -> Column:
    """Return our heading's meaning, with any unit or plane that only the file gives."""
    new = meaning(name)
    is_odd = new.unit and new.role in (*ANGLES, "level") and not new.has_known_unit
    if not new.role or is_odd or (new.role == "level" and new.unknown_words):
        raise ParseError(
            f"columns gives {name!r}, which is no heading that the reader knows; use "
            f"one such as {advice.EXAMPLES}, or None to skip a column",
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
