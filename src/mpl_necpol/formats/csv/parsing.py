"""Rows of text to one array for each column in use."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import ParseError
from ...model.validation import GAIN_TYPES
from ..io.text import quoted
from . import advice, layout
from .cells import Numbers, bad_cell, may_be_thousands
from .columns import Plan
from .headings import ANGLES, LABELS, VALUES, Column

# Arrays by column position, and the rows' line numbers.
Batch = dict[int, Any]
LINE = -1

_WORDS: dict[str, dict[str, Any]] = {
    "gain_type": {name: name for name in GAIN_TYPES},
    "over_ground": {"false": 0, "0": 0, "no": 0, "true": 1, "1": 1, "yes": 1},
}
_LONGEST_LABEL = 64
_SHORT_LABEL = 16
_FIRST_ROWS = 20
PLAIN_ROW = re.compile(r"\s*+[-+]?\.?\d[-+.,;|\deE\s]*+")


class Parser:
    """Parses rows: with numpy where all is regular, else cell by cell."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._separator = plan.layout.separator
        used = plan.having(*ANGLES, *VALUES, *LABELS, "frequency")
        used = [one for one in used if one.role != "phase" or plan.uses(one)]
        # A comma in the other columns shows what one in these means.
        self.columns = sorted(used, key=may_be_thousands)
        self.width = 1 + max(advice.filled(plan.layout) + [c.position for c in used])
        if plan.layout.head:  # a cell beyond the headings may be half of a number
            named = [i for i, one in enumerate(plan.layout.headings) if one]
            self.width = 1 + max(named + [c.position for c in used])
        self._numbers = Numbers(self._separator)
        self.last_cells: list[str] = []
        self.labels: dict[int, dict[str, int]] = {
            c.position: {} for c in plan.having(*LABELS)
        }

    def cells(self, line: str) -> list[str]:
        return layout.cells_of(line, self._separator)

    def no_row(self, line: str, number: int) -> ParseError:
        return ParseError(
            f"expected a row of {self.width} cells, but found "
            f"{quoted(line.encode())}; mend or delete the line",
            number,
        )

    def parsed(self, lines: list[str], numbers: list[int]) -> Batch:
        """Return some rows' arrays, or raise the error of the first bad one."""
        batch = self.quickly("\n".join(lines), lines, np.array(numbers))
        return batch or self._by_cell(lines, numbers)

    def quickly(self, text: str, lines: list[str], numbers: Any) -> Batch | None:
        """Return the rows as numpy parses them, or None if anything is unusual."""
        separator, originals = self._separator, lines
        if not (self._numbers.marks or self.last_cells):
            first = [
                i
                for i, line in enumerate(lines[:_FIRST_ROWS])
                if PLAIN_ROW.fullmatch(line)
            ]
            if first:
                self._by_cell(
                    [lines[i] for i in first], [int(numbers[i]) for i in first]
                )
        marks = {mark for mark in ".," if mark != separator and mark in text}
        if len(marks | self._numbers.marks) > 1 or not lines[0].strip():
            return None
        if "," in marks:
            if not self._numbers.comma_is_decimal or self.labels:
                return None
            text = text.replace(",", ".")
            lines = text.split("\n")
        width = len(self.cells(lines[0]))
        if width < self.width:
            return None
        columns = self.columns
        if self._plan.is_export:  # where it has fields, its gains only repeat them
            columns = [c for c in columns if c.scale != "db" or c.component == "total"]
        table = self._loaded(lines, columns, width)
        if table is None and separator != layout.BLANKS:
            columns = self.columns
            table = self._loaded(_with_nan(text, separator), columns, width, b"n")
        if table is None or len(table) != len(lines):
            return None
        batch = {LINE: numbers}
        for column in columns:
            values = np.ascontiguousarray(table[f"f{column.position}"])
            values = self._codes(column, values) if column.role in LABELS else values
            if values is None or _faults(column, values)[0].any():
                return None
            batch[column.position] = values
        self._note_last([self.cells(line) for line in originals[-_FIRST_ROWS:]])
        return batch

    def _loaded(
        self, lines: list[str], columns: list[Column], width: int, empty: bytes = b""
    ) -> Any:
        kinds = {
            c.position: f"S{_SHORT_LABEL}" if c.role in LABELS else "f8"
            for c in columns
        }
        try:
            table = np.loadtxt(
                lines,
                np.dtype([(f"f{i}", kinds.get(i, "S1")) for i in range(width)]),
                comments=None,
                delimiter=None if self._separator == layout.BLANKS else self._separator,
                quotechar='"',
                ndmin=1,
            )
        except ValueError:
            return None
        beyond = (table[f"f{i}"] != empty for i in range(self.width, width))
        return None if any(one.any() for one in beyond) else table

    def _codes(self, column: Column, cells: Any) -> Any:
        """Return a number for each label; None if one is unknown or was cut short."""
        starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
        distinct, inverse = np.unique(cells[starts], return_inverse=True)
        labels = [one.decode("latin-1") for one in distinct]
        if any(len(one) == _SHORT_LABEL or one == "nan" for one in labels):
            return None
        codes = np.array([self._code(column, one) for one in labels])
        return np.repeat(codes[inverse], np.diff(np.r_[starts, len(cells)]))

    def _code(self, column: Column, cell: str) -> int:
        label, known = cell.strip()[:_LONGEST_LABEL], self.labels[column.position]
        if column.role in _WORDS:
            if label.lower() not in _WORDS[column.role]:
                return -1
            label = str(_WORDS[column.role][label.lower()])
        return known.setdefault(label, len(known))

    def _note_last(self, rows: Sequence[Sequence[str]]) -> None:
        last = [
            row[self.width - 1] for row in rows[-_FIRST_ROWS:] if len(row) >= self.width
        ]
        self.last_cells = last

    def _by_cell(self, lines: list[str], numbers: list[int]) -> Batch:
        rows = [self.cells(line) for line in lines]
        for cells, line, number in zip(rows, lines, numbers, strict=True):
            if len(cells) < self.width or any(map(str.strip, cells[self.width :])):
                raise self.no_row(line, number)
        self._note_last(rows)
        batch = {LINE: np.array(numbers)}
        for column in self.columns:
            cells = [row[column.position] for row in rows]
            if column.role in LABELS:
                values: Any = np.array([self._code(column, cell) for cell in cells])
            else:
                values = self._numbers.parse(cells, numbers, column)
            bad, expected = _faults(column, values)
            if bad.any():
                first = int(bad.argmax())
                raise bad_cell(cells[first], numbers[first], column, expected)
            batch[column.position] = values
        return batch


def _with_nan(text: str, separator: str) -> list[str]:
    """Return the lines with "nan" in each empty cell but a first one."""
    twice, filled = 2 * separator, f"{separator}nan{separator}"
    text = (text + "\n").replace(twice, filled).replace(twice, filled)
    return text.replace(f"{separator}\n", f"{separator}nan\n").split("\n")[:-1]


def _faults(column: Column, values: Any) -> tuple[Any, str]:
    """Return which values a column cannot hold, and what it holds."""
    if column.role in LABELS:
        return values < 0, " or ".join(_WORDS.get(column.role, ()))
    if column.role in ANGLES:
        return ~(np.abs(values) < 1e9), "an angle"
    if column.role == "frequency":
        return (values <= 0) | (values > 1e18), "a frequency"
    if column.role != "level":
        return np.abs(values) > 1e150, "a finite number"
    if column.scale in ("power", "field"):
        return (values < 0) | (values > 1e150), "a magnitude (if it is in dB, say so)"
    return values > 3000, "a level in dB (if it is linear, say so)"
