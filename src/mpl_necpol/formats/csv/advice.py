"""The options that would read a table, as Python and the command line spell them."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...model.frequency import HERTZ
from . import words
from .cells import is_missing, is_number, number
from .headings import LOSS, Column, component_of
from .layout import Layout

Names = Mapping[int, str | None]  # our heading for a position; None to skip it


EXAMPLES = "'theta', 'phi (rad)', 'elevation', 'gain (dBi)' or 'RHCP (dB) phi=90'"
_MOST_LISTED = 6


def listed(headings: Sequence[str]) -> str:
    """Return the first of some headings, for a message."""
    shown = [repr(one[:60]) for one in headings if one]
    return ", ".join(shown[:_MOST_LISTED] + ["…"] * (len(shown) > _MOST_LISTED))


def option(name: str, value: Any) -> str:
    """Return a reader option in both of its forms."""
    text = f"{name}={value if isinstance(value, str) else repr(value)}"
    # Double quotes suit every shell, unless one would expand what is inside.
    is_plain = not re.search(r'["$`\\!]', text) and " " in text
    quoted = f'"{text}"' if is_plain else shlex.quote(text)
    return f"the reader option {name}={value!r} (in a shell: --reader-options {quoted})"


def columns_option(layout: Layout, names: Names) -> str:
    """Return the `columns` option that gives some positions those headings."""
    headings = layout.headings
    spellings = [simple(heading) for heading in headings]
    if layout.head and all(spellings.count(spellings[i]) == 1 for i in names):
        return option("columns", {headings[i]: names[i] for i in sorted(names)})
    by_position = [names.get(i, headings[i] or None) for i in filled(layout)]
    return option("columns", by_position)


def simple(heading: object) -> str:
    """Return a heading as an option may spell it."""
    return " ".join(str(heading).lower().split())


def cells_in(layout: Layout, position: int) -> list[str]:
    """Return the first cells of a column, but for the empty ones."""
    cells = (row[position].strip() for row in layout.sample if position < len(row))
    return [cell for cell in cells if not is_missing(cell)]


def filled(layout: Layout) -> list[int]:
    """Return the positions of the columns, less those of doubled separators."""
    return [i for i, one in enumerate(layout.headings) if one or cells_in(layout, i)]


def numbers_in(layout: Layout, position: int) -> list[float]:
    """Return the first numbers of a column; none if it is mostly text."""
    cells = cells_in(layout, position)
    values = [number(cell) for cell in cells if is_number(cell)]
    return values if 2 * len(values) > len(cells) else []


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
