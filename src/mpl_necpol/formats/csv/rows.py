"""From a table's text to arrays of numbers, a chunk at a time.

`RowReader` tells rows from the comments, titles and headers among them. It hands the
rows to `RowParser`, which uses numpy where they are regular, and else `CellParser`.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import ParseError, warn
from ...model.arrays import Floats, Indices
from ...model.validation import GAIN_TYPES
from ..io.rows import decimals
from ..io.text import check_directions, quoted, warn_cut_off, warn_last_number
from . import layout
from .columns import Plan
from .headings import ANGLES, KEYS, LABELS, VALUES, Column, parse_heading
from .layout import TextChunk, is_missing, is_number
from .words import Conditions

# Arrays by column position, and under LINE the rows' line numbers.
Batch = dict[int, NDArray[Any]]
LINE = -1

# Text of longer rows would take more memory than their numbers do.
_LONGEST_ROW_KEPT = 48
_NUMERIC_BYTES = b"0123456789+-.,;:|eE \t\n"
_LABEL_VALUES: dict[str, dict[str, str]] = {
    "gain_type": {name: name for name in GAIN_TYPES},
    "over_ground": dict.fromkeys(("false", "0", "no"), "0")
    | dict.fromkeys(("true", "1", "yes"), "1"),
}
_LONGEST_LABEL = 64
_SHORT_LABEL = 16
_FIRST_ROWS = 20
_PLAIN_ROW = re.compile(r"\s*+[-+]?\.?\d[-+.,;|\deE\s]*+")
_STARTS_AS_TEXT = re.compile(r"\W*[^\W\d]")
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2},\d{3}\s*")


def check_row_count(plan: Plan, chunks: Iterator[TextChunk]) -> Iterator[TextChunk]:
    """Yield the same chunks, but refuse too many rows before any is parsed.

    The count stops at the first chunk that is not plainly rows of one table.
    """
    keys = [column.position for column in plan.with_role(*KEYS)]
    shared = plan.layout.sample[0][: max(keys, default=-1) + 1]
    start = "".join(cell + plan.layout.separator for cell in shared).encode()
    ahead: deque[TextChunk] = deque()
    rows = size = 0
    for chunk in chunks:
        ahead.append(chunk)
        data = chunk.text.encode()
        if data.translate(None, _NUMERIC_BYTES):
            break
        codes = np.frombuffer(data, np.uint8)
        ends_in_digit = (codes[1:] == ord("\n")) & (codes[:-1] - ord("0") < 10)
        count = data.count(b"\n" + start) if keys else np.count_nonzero(ends_in_digit)
        rows, size = rows + int(count), size + len(data)
        check_directions(rows, chunk.first + data.count(b"\n"))
        if size > _LONGEST_ROW_KEPT * rows:
            break
    while ahead:
        yield ahead.popleft()
    yield from chunks


class RowReader:
    """Tells a table's rows from the text between them."""

    def __init__(self, plan: Plan, fewest_cells: int | None = None) -> None:
        self._plan = plan
        self._layout = plan.layout
        self._separator = plan.layout.separator
        self._angles = [column.position for column in plan.with_role(*ANGLES)]
        self.parser = RowParser(plan, fewest_cells)
        self._conditions = plan.layout.conditions_in(plan.layout.titles)
        self._chunks: list[TextChunk] = []
        self._previous_line = "header"
        self._footer: tuple[str, int] | None = None

    def batches(
        self, chunks: Iterable[TextChunk]
    ) -> Iterator[tuple[Batch, Conditions]]:
        """Yield runs of rows, each with the conditions that the text above states."""
        for chunk in chunks:
            if self._plan.with_role("", "other") and not self._plan.is_export:
                self._chunks.append(chunk)
            lines = chunk.text.split("\n")
            has_comment = any(
                mark[0] in chunk.text and mark in chunk.text for mark in layout.COMMENTS
            )
            numbers = np.arange(chunk.first, chunk.first + len(lines))
            is_plain = chunk.terminated and not (has_comment or self._footer)
            batch = is_plain and self.parser.parse_fast(chunk.text, lines, numbers)
            if batch:
                self._previous_line = lines[-1]
                yield batch, self._conditions
            elif chunk.terminated or not self._is_cut_off(lines[-1], chunk.first):
                yield from self._mixed_batches(lines, chunk.first)
        if self._footer:
            warn(
                f"{self._plan.file}: the text from line {self._footer[1]} on is not "
                "rows, and is passed over; delete it to confirm that"
            )

    def cells_at(self, lines: Iterable[int]) -> dict[int, list[str]]:
        """Return the cells of rows that were read, if some column was unknown."""
        cells: dict[int, list[str]] = {}
        wanted = set(lines)
        for chunk in self._chunks:
            end = chunk.first + chunk.text.count("\n")
            if inside := [line for line in wanted if chunk.first <= line <= end]:
                texts = chunk.text.split("\n")
                cells |= {i: self.parser.cells(texts[i - chunk.first]) for i in inside}
        return cells

    def _mixed_batches(
        self, lines: list[str], first: int
    ) -> Iterator[tuple[Batch, Conditions]]:
        """Yield the runs of rows among some lines, split where a condition changes."""
        rows: list[str] = []
        numbers: list[int] = []
        for number, line in enumerate(lines, first):
            is_plain = self.parser.is_plain(line)
            stated = None if is_plain else self._text_conditions(line, number)
            if stated is None:
                if not self._is_footer(line, number):
                    rows.append(line)
                    numbers.append(number)
            elif stated:
                if rows:
                    yield self.parser.parse(rows, numbers), self._conditions
                rows, numbers, self._conditions = [], [], self._conditions | stated
            self._previous_line = line
        if rows:
            yield self.parser.parse(rows, numbers), self._conditions

    def _is_footer(self, line: str, number: int) -> bool:
        """Return whether a line is part of a summary, set apart under the last row."""
        if not self._footer and self._previous_line.strip(' \t,;|"'):
            return False
        angles = self._angles_in(self.parser.cells(line))
        if _STARTS_AS_TEXT.match(line) and not any(map(is_number, angles)):
            self._footer = self._footer or (line, number)
        elif self._footer:
            raise self.parser.row_error(*self._footer)
        return bool(self._footer)

    def _angles_in(self, cells: list[str]) -> list[str]:
        return [cell for i in self._angles for cell in cells[i : i + 1]]

    def _text_conditions(self, line: str, number: int) -> Conditions | None:
        """Return the conditions in a line of text, if any; None if it is a row."""
        is_comment = layout.is_blank_or_comment(line)
        if is_comment and not re.search(r"\w", line):
            return {}
        cells = [cell.strip() for cell in self.parser.cells(line)]
        used = [c.position for c in self.parser.columns if c.role not in LABELS]
        if len(cells) >= self.parser.width and not any(cells[i] for i in used):
            return self._layout.conditions_in([line])  # a row that was never measured
        is_numeric = sum(map(is_number, cells)) > 1 or (
            bool(cells) and is_number(cells[0]) and "hz" not in line.lower()
        )
        if is_numeric and not is_comment and line not in self._layout.header_lines:
            if any(layout.NAMES_AXIS.search(cell) for cell in self._angles_in(cells)):
                raise _another_table(line, number)
            return None
        for header in self._layout.header_lines:  # as where two files were joined
            if cells == [cell.strip() for cell in self.parser.cells(header)]:
                return {}
        if line in self._layout.titles or line.strip().lower() in ("end", "eof"):
            return self._layout.conditions_in([line])
        if self._repeats_header(line, number):
            return {}
        stated = self._layout.conditions_in([line])
        return stated if is_comment or stated.keys() - {"mention"} else None

    def _repeats_header(self, line: str, number: int) -> bool:
        """Return whether a line means what the header does; refuse any other header."""
        if self._separator == layout.BLANKS and layout.is_blank_or_comment(line):
            return False
        for separator, names in layout.split_header(line):
            is_alike = separator == self._separator and len(names) >= self.parser.width
            if is_alike and layout.is_header(names):
                own = [parse_heading(name) for name in self._layout.headings]
                if [parse_heading(name) for name in names] == own:
                    return True
                raise _another_table(line, number)
        return False

    def _is_cut_off(self, line: str, number: int) -> bool:
        """Return whether a last line, which has no end, is part of a row; and warn."""
        cells, width = self.parser.cells(line), self.parser.fewest_cells
        if not re.match(r"\W{0,2}\d", line) or layout.is_blank_or_comment(line):
            return False
        if len(cells) < width or re.search(r"\d[eE][-+]?$", line):
            warn_cut_off(self._plan.file, number)
            return True
        rows = [*self._layout.sample[:-1], *map(self.parser.cells, self.parser.latest)]
        above = [row[len(cells) - 1] for row in rows if len(row) == len(cells)]
        fewest = min(map(decimals, filter(is_number, above)), default=(-1,))
        has_exponents = "e" in "".join(above).lower()
        is_precise = re.search(r"[.,]\d{6}", cells[-1]) and not has_exponents
        if is_number(cells[-1]) and decimals(cells[-1]) < fewest and not is_precise:
            warn_last_number(self._plan.file, cells[-1].strip())
        return False


def _another_table(line: str, number: int) -> ParseError:
    return ParseError(
        f"another table begins here, under {quoted(line.encode())}; give each table a "
        "file of its own, or a title such as 'Phi = 90' or 'Polarization: H'",
        number,
    )


class RowParser:
    """Parses rows: with numpy where all are regular, else cell by cell."""

    def __init__(self, plan: Plan, fewest_cells: int | None) -> None:
        self._plan = plan
        self._separator = plan.layout.separator
        used = plan.parsed(*ANGLES, *VALUES, *LABELS, "frequency")
        # A comma in the other columns shows what one in these means.
        self.columns = sorted(used, key=_may_be_thousands)
        # A cell beyond the headings may be half of a number.
        if plan.layout.header_lines:
            filled = [i for i, heading in enumerate(plan.layout.headings) if heading]
        else:
            filled = plan.layout.filled_positions()
        self.width = 1 + max(filled + [column.position for column in used])
        # A row may lack its remarks, unless blanks hide which cell is missing.
        last = max(column.position for column in used)
        last = max(
            [last, *(i for i in filled if i > last and plan.layout.numbers_in(i))]
        )
        is_exact = self._separator == layout.BLANKS
        self.fewest_cells = self.width if is_exact else fewest_cells or 1 + last
        self._cell_parser = CellParser(self._separator)
        self.latest: list[str] = []  # some rows, to recognize a last number cut short
        self.labels: dict[int, dict[str, int]] = {
            c.position: {} for c in plan.with_role(*LABELS)
        }

    def cells(self, line: str) -> list[str]:
        return layout.split_cells(line, self._separator)

    def is_plain(self, line: str) -> bool:
        """Return whether a line is numbers alone, with no cut that has ended early."""
        return bool(_PLAIN_ROW.fullmatch(line)) and line[-2:] != 2 * self._separator

    def row_error(self, line: str, number: int) -> ParseError:
        """Return the error for a line with too few or too many cells."""
        if _STARTS_AS_TEXT.match(line) and not any(map(is_number, self.cells(line))):
            return _another_table(line, number)
        cause = f"expected a row of {self.width} cells, empty ones too, but found "
        return ParseError(f"{cause}{quoted(line.encode())}; mend the line", number)

    def parse(self, lines: list[str], numbers: list[int]) -> Batch:
        """Return some rows' arrays, or raise the error of the first bad one."""
        batch = self.parse_fast("\n".join(lines), lines, np.array(numbers))
        return batch or self._parse_by_cell(lines, numbers)

    def parse_fast(self, text: str, lines: list[str], numbers: Indices) -> Batch | None:
        """Return the rows as numpy parses them, or None if anything is unusual."""
        separator, latest = self._separator, lines[-_FIRST_ROWS:]
        if not (self._cell_parser.marks or self.latest):
            top = range(len(lines))[:_FIRST_ROWS]
            if plain := [i for i in top if self.is_plain(lines[i])]:
                self._parse_by_cell([lines[i] for i in plain], numbers[plain].tolist())
        marks = {mark for mark in ".," if mark != separator and mark in text}
        if len(marks | self._cell_parser.marks) > 1 or not lines[0].strip():
            return None
        if "," in marks:
            if not self._cell_parser.comma_is_decimal or self.labels:
                return None
            text = text.replace(",", ".")
            lines = text.split("\n")
        width = len(self.cells(lines[0]))
        if width < self.width:
            return None
        columns = self.columns
        if self._plan.is_export:  # where it has fields, its gains only repeat them
            columns = [c for c in columns if c.scale != "db" or c.component == "total"]
        table = self._loadtxt(lines, columns, width)
        if table is None and separator != layout.BLANKS:
            columns = self.columns
            table = self._loadtxt(_with_nan(text, separator), columns, width, b"n")
        if table is None or len(table) != len(lines):
            return None
        batch = {LINE: numbers}
        for column in columns:
            cells = np.ascontiguousarray(table[f"f{column.position}"])
            is_label = column.role in LABELS
            values = self._label_codes(column, cells) if is_label else cells
            if values is None or _invalid(column, values)[0].any():
                return None
            batch[column.position] = values
        self.latest = latest
        return batch

    def _loadtxt(
        self, lines: list[str], columns: list[Column], width: int, empty: bytes = b""
    ) -> NDArray[np.void] | None:
        """Return the lines as a structured array, or None if numpy refuses them."""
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
        return None if any(is_filled.any() for is_filled in beyond) else table

    def _label_codes(self, column: Column, cells: NDArray[np.bytes_]) -> Indices | None:
        """Return a number for each label; None if one is unknown or was cut short."""
        starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]])
        distinct, inverse = np.unique(cells[starts], return_inverse=True)
        labels = [label.decode("latin-1") for label in distinct]
        if any(len(label) == _SHORT_LABEL or label == "nan" for label in labels):
            return None
        codes = np.array([self._label_code(column, label) for label in labels])
        return np.repeat(codes[inverse], np.diff(np.r_[starts, len(cells)]))

    def _label_code(self, column: Column, cell: str) -> int:
        """Return a label's number, or -1 if its column cannot hold that label."""
        label, known = cell.strip()[:_LONGEST_LABEL], self.labels[column.position]
        if column.role in _LABEL_VALUES:
            if label.lower() not in _LABEL_VALUES[column.role]:
                return -1
            label = _LABEL_VALUES[column.role][label.lower()]
        return known.setdefault(label, len(known))

    def _parse_by_cell(self, lines: list[str], numbers: list[int]) -> Batch:
        """Return the rows parsed a cell at a time, so that an error can name it."""
        rows = [self.cells(line) for line in lines]
        for cells, line, number in zip(rows, lines, numbers, strict=True):
            if len(cells) < self.fewest_cells or "".join(cells[self.width :]).strip():
                raise self.row_error(line, number)
            cells += [""] * (self.width - len(cells))
        self.latest = lines[-_FIRST_ROWS:]
        batch = {LINE: np.array(numbers)}
        for column in self.columns:
            cells = [row[column.position] for row in rows]
            if column.role in LABELS:
                values: Any = np.array([self._label_code(column, c) for c in cells])
            else:
                values = self._cell_parser.parse(cells, numbers, column)
            bad, expected = _invalid(column, values)
            if bad.any():
                first = int(bad.argmax())
                raise _cell_error(cells[first], numbers[first], column, expected)
            batch[column.position] = values
        return batch


def _with_nan(text: str, separator: str) -> list[str]:
    """Return the lines with "nan" in each empty cell but a first one."""
    twice, filled = 2 * separator, f"{separator}nan{separator}"
    text = (text + "\n").replace(twice, filled).replace(twice, filled)
    return text.replace(f"{separator}\n", f"{separator}nan\n").split("\n")[:-1]


def _invalid(column: Column, values: NDArray[Any]) -> tuple[NDArray[np.bool_], str]:
    """Return a mask of the values that a column cannot hold, and what it expects."""
    if column.role in LABELS:
        return values < 0, " or ".join(_LABEL_VALUES.get(column.role, ()))
    if column.role in ANGLES:
        return ~(np.abs(values) < 1e9), "an angle"
    if column.role == "frequency":
        return (values <= 0) | (values > 1e18), "a frequency"
    if column.role == "axial_ratio":  # which is infinite for a linear wave
        return np.zeros(len(values), bool), ""
    if column.role != "level":
        return np.abs(values) > 1e150, "a finite number"
    if column.scale in ("power", "field"):
        return (values < 0) | (values > 1e150), "a magnitude (if it is in dB, say so)"
    return values > 3000, "a level in dB (if it is linear, say so)"


class CellParser:
    """Parses cells, and refuses a file in which a comma could mean two things."""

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
                row = next(i for i, cell in enumerate(cells) if mark in cell)
                self._first_with[mark] = lines[row], cells[row]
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
        return np.array([_cell_number(cell, line, column) for cell, line in pairs])

    def _check_commas(
        self, cells: Sequence[str], lines: Sequence[int], column: Column
    ) -> None:
        """Refuse 2,400 where it can be thousands, and no other cell shows it is not."""
        if self.comma_is_decimal:
            return
        rows = [row for row, cell in enumerate(cells) if "," in cell]
        are_alike = all(_THOUSANDS.fullmatch(cells[i]) for i in rows)
        if are_alike and _may_be_thousands(column):
            raise ParseError(
                f"the comma of {cells[rows[0]].strip()!r} in {column.display_name} may "
                "mark decimals or thousands; save the table with a decimal point and "
                "no thousands separator",
                lines[rows[0]],
            )
        self.comma_is_decimal = True


def _may_be_thousands(column: Column) -> bool:
    """Return whether a column's numbers can reach the thousands."""
    if column.role == "frequency":
        return column.unit != "ghz"
    return column.scale in ("power", "field") and column.role != "phase"


def _cell_number(cell: str, line: int, column: Column) -> float:
    if is_missing(cell):
        return np.nan
    try:
        return layout.to_number(cell.strip().lower().removesuffix(column.unit))
    except ValueError:
        raise _cell_error(cell, line, column, "a number") from None


def _cell_error(cell: str, line: int, column: Column, expected: str) -> ParseError:
    """Return the error for a cell that is not what its column holds."""
    cause = f"{cell.strip()[:60]!r} in {column.display_name} is not {expected}; "
    if column.role in ANGLES and not cell.strip():
        cause = f"{column.display_name} is empty here, and another is not: the columns "
        cause += "differ in length, or cells were merged. Give each level its angle"
        return ParseError(cause, line)
    return ParseError(f"{cause}mend or delete the row", line)
