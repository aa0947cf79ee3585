"""From cells of text to numbers, with one decimal mark in a file."""

from collections.abc import Sequence

import numpy as np

from ...errors import ParseError
from ...model.arrays import Floats
from .columns import Column

_MISSING = ("", "na", "n/a", "#n/a", "nan", "-", "--")
_TIDY = str.maketrans({"−": "-", ",": ".", "°": None, "\xa0": None, "_": "?"})


class Numbers:
    """Parses columns, and refuses a file in which a comma could mean two things."""

    def __init__(self) -> None:
        self._first_with: dict[str, tuple[int, str]] = {}

    def parse(
        self, cells: Sequence[str], lines: Sequence[int], column: Column
    ) -> Floats:
        """Return a column's numbers, with NaN for an empty cell."""
        joined = "".join(cells)
        for mark in ".,":
            if mark in joined and mark not in self._first_with:
                found = (
                    (line, cell)
                    for line, cell in zip(lines, cells, strict=True)
                    if mark in cell
                )
                self._first_with[mark] = next(found)
        if len(self._first_with) > 1:
            (line, cell), (other_line, other) = sorted(self._first_with.values())[::-1]
            also = f" and {other.strip()!r} in line {other_line}" * (other != cell)
            raise ParseError(
                f"points and commas are mixed, in {cell.strip()!r}{also}; save the "
                "table with one decimal mark and no thousands separator",
                line,
            )
        if not joined:
            return np.full(len(cells), np.nan)
        if "_" not in joined:
            try:
                return np.array(cells, dtype=float)
            except ValueError:
                pass
        pairs = zip(cells, lines, strict=True)
        return np.array([_number(cell, line, column) for cell, line in pairs])


def _number(cell: str, line: int, column: Column) -> float:
    text = cell.strip().lower()
    if text in _MISSING:
        return np.nan
    if column.unit:
        text = text.removesuffix(column.unit)
    try:
        return float(text.translate(_TIDY))
    except ValueError:
        raise bad_cell(cell, line, column, "a number") from None


def bad_cell(cell: str, line: int, column: Column, expected: str) -> ParseError:
    """Return the error for a cell that is not what its column holds."""
    return ParseError(
        f"{cell.strip()[:60]!r} in the column {column.heading!r} is not {expected}; "
        "mend or delete the row",
        line,
    )
