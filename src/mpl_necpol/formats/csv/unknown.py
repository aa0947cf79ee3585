"""The error for a table without a known angle or level: its evidence, and no guess."""

import itertools
from collections.abc import Iterator

from ...errors import ParseError
from ..io.conventions import blank
from ..io.text import quoted
from . import layout
from .columns import EXAMPLES, MOST_BLANKS, NAME, Plan, list_headings
from .headings import ANGLES, Column, cartesian_fields
from .layout import TextChunk, is_number, to_number

ON_ITS_SIDE = (
    "its headings are among its rows: it lies on its side, or a line above only "
    "numbers the columns. Transpose it, or delete those numbers"
)
_MOST_ROWS = 100_000


def unknown_columns_error(plan: Plan, body: Iterator[TextChunk]) -> ParseError:
    """Return the error, with each unknown column's range and a blank for its name."""
    found = plan.layout
    if cartesian_fields(found.headings):
        cause = "its fields are along x, y and z, which are not read; export Eθ and Eφ"
        return ParseError(cause, found.line)
    steps = [heading for heading in found.headings[1:] if heading]
    is_matrix = len(steps) > 1 and all(map(is_number, steps))
    names = found.sample[0][: None if is_matrix else 1]
    if any(map(layout.NAMES_AXIS.search, names)):
        return ParseError(ON_ITS_SIDE, found.rows_start + 1)
    if is_matrix:
        return plan.error(
            "this is a matrix, but its corner does not say what runs down and across, "
            "as 'theta/phi' or 'phi/frequency (MHz)' would. To say that",
            {0: blank("down/across")},
        )
    unknown = [c for c in plan.with_role("", "other") if found.cells_in(c.position)]
    unknown, has_header = unknown or plan.columns, bool(found.header_lines)
    width, above = len(found.filled_positions()), "".join(found.titles[-1:])
    cause = f"the table has no header over its {width} columns"
    if has_header:
        lacks = ["an angle"] * (not plan.with_role(*ANGLES))
        lacks += ["a level"] * (not plan.with_role("level", "re", "axial_ratio"))
        cause = (
            f"none of {list_headings(found.headings)} is known as {' or '.join(lacks)}"
        )
        unknown = unknown[:MOST_BLANKS]
    elif has_header := len(above.split()) > width:
        cause = f"the line above, {quoted(above.encode())}, does not part into {width} "
        cause += "headings: quote any that hold blanks"
    cause += f"{_ranges(plan, unknown[:MOST_BLANKS], body)}."
    if not has_header and width > 3 and all(map(is_number, found.sample[0][:3])):
        delimiter = None if found.separator == layout.BLANKS else found.separator
        file = "<the sheet as CSV>" if plan.file.endswith(".xlsx") else plan.file
        cause += (
            " If it is a matrix, write 'theta/phi' or the like in its corner or, if it "
            "has no angles, read it in Python: level = np.loadtxt("
            f"{file!r}, delimiter={delimiter!r}, skiprows={found.rows_start}); "
            "Pattern(*np.meshgrid(<theta of each row>, <phi of each column>, "
            "indexing='ij'), total_db=level)."
        )
    return plan.error(
        f"{cause} Another program's own format needs a reader for it. To name the "
        f"columns, as in {EXAMPLES}, or None to skip one",
        {column.position: NAME for column in unknown},
    )


def _ranges(plan: Plan, columns: list[Column], body: Iterator[TextChunk]) -> str:
    """Return how many values each of some columns has, and between which."""
    lines = (line for chunk in body for line in chunk.text.split("\n"))
    cells: dict[Column, set[str]] = {column: set() for column in columns}
    for line in itertools.islice(lines, _MOST_ROWS):
        row = layout.split_cells(line, plan.layout.separator)
        for column, seen in cells.items():
            seen.update(row[column.position : column.position + 1])
    text = ""
    for column, seen in cells.items():
        name = column.display_name.removeprefix("the column ")
        if not plan.layout.numbers_in(column.position):
            text += f"; {name} has {list_headings(sorted(map(str.strip, seen)))}"
        elif found := {to_number(cell) for cell in seen if is_number(cell)}:
            text += (
                f"; {name} has {len(found)} values, {min(found):g} to {max(found):g}"
            )
    return text + f" in {_MOST_ROWS:,} rows" * (next(lines, None) is not None)
