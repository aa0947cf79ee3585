"""From cells of text to numbers, with one decimal mark in a file."""

import re
from collections.abc import Sequence

import numpy as np

from ...errors import ParseError
from ...model.arrays import Floats
from .headings import Column

# With a spreadsheet's errors, in any language: #NUM!, #DIV/0!, #ZAHL!, #NV, Err:502.
_MISSING = re.compile(
    r"|n/?a|nan|--?|#n/?[avd]|#[¡¿]?[^\W\d]+(?:/0)?[!?]|err:\d+", re.I
)
_NUMBER = re.compile(r"[-+−]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][-+]?\d{1,3})?°?")
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")
_TIDY = str.maketrans({"−": "-", ",": ".", "°": None, "\xa0": None, "_": "?"})


def is_missing(cell: str) -> bool:
    """Return whether a cell stands for no value."""
    return bool(_MISSING.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with either decimal mark."""
    return bool(_NUMBER.fullmatch(cell.strip()))


def number(cell: str) -> float:
    """Return the number in a cell."""
    return float(cell.translate(_TIDY))


class Numbers:
    """Parses columns, and refuses a file in which a comma could mean two things."""

    def __init__(self, separator: str) -> None:
        self._first_with: dict[str, tuple[int, str]] = {}
        self.comma_is_decimal = separator == ";"

    @property
    def marks(self) -> set[str]:
        """The decimal marks seen so far."""
        return set(self._first_with)

    def parse(
        self, cells: Sequence[str], lines: Sequence[int], column: Column
    ) -> Floats:
        """Return a column's numbers, with NaN for an empty cell."""
        joined = "".join(cells)
        if "," in joined:
            self._check_commas(cells, lines, column)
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
        if "_" not in joined:
            try:
                return np.array(cells, dtype=float)
            except ValueError:
                pass
        pairs = zip(cells, lines, strict=True)
        return np.array([_number(cell, line, column) for cell, line in pairs])

    def _check_commas(
        self, cells: Sequence[str], lines: Sequence[int], column: Column
    ) -> None:
        """Refuse 2,400 where it can be thousands, and no other cell shows it is not."""
        if self.comma_is_decimal:
            return
        rows = [row for row, cell in enumerate(cells) if "," in cell]
        if may_be_thousands(column) and all(
            _THOUSANDS.fullmatch(cells[i]) for i in rows
        ):
            raise ParseError(
                f"the comma of {cells[rows[0]].strip()!r} in {called(column)} may mark "
                "decimals or thousands; save the table with a decimal point and no "
                "thousands separator",
                lines[rows[0]],
            )
        self.comma_is_decimal = True


def may_be_thousands(column: Column) -> bool:
    """Return whether a column's numbers can be as large as that."""
    if column.role == "frequency":
        return column.unit != "ghz"
    return column.scale in ("power", "field") and column.role != "phase"


def _number(cell: str, line: int, column: Column) -> float:
    if is_missing(cell):
        return np.nan
    try:
        return number(cell.strip().lower().removesuffix(column.unit))
    except ValueError:
        raise bad_cell(cell, line, column, "a number") from None


def bad_cell(cell: str, line: int, column: Column, expected: str) -> ParseError:
    """Return the error for a cell that is not what its column holds."""
    return ParseError(
        f"{cell.strip()[:60]!r} in {called(column)} is not {expected}; "
        "mend or delete the row",
        line,
    )


def called(column: Column) -> str:
    """Return what a message calls a column."""
    if not column.heading:
        return f"column {column.position + 1}"
    return f"the column {column.heading[:80]!r}"
