"""From lines of text to rows of numbers.

`Lines.block` takes a solver's plain columns in bulk. `read_rows` and `sections` take
rows that may have been typed by hand or saved by a spreadsheet, one at a time.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import ParseError
from ...model.arrays import Complexes, Floats, Indices
from .text import (
    Chunks,
    check_directions,
    decoded,
    first_lines,
    normalized,
    quoted,
    stream_name,
    warn_cut_off,
    warn_last_number,
)

NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_WORD = re.compile(rb"[A-Za-z]{3}")
# A rule of dashes, or a spreadsheet's empty row.
_FILLER = re.compile(rb"[-#=\s,;\"]*")
_MOST_TITLE_LINES = 40
_STARTS_AS_NUMBER = re.compile(r'["\s,;]*[-+]?[.,]?\d')
_EMPTY_ROW = re.compile(rb'[\s,;"]*')
_PART_OF_ROW = re.compile(rb"[-+.,;\dEe\s]*")
_AFTER_POINT = re.compile(r"[.,](\d*)(?:([Ee])[-+]?(\d*))?$")
_PLAIN_ROW = re.compile(r"[-+.\dEe \t]*")
_MOST_ROWS_AT_ONCE = 1 << 14


class Lines:
    """A stream, line by line or block by block.

    Parameters
    ----------
    stream : binary file
    separators : bytes
        Characters that part numbers as blanks do.
    """

    def __init__(self, stream: BinaryIO, separators: bytes = b"") -> None:
        self.name = stream_name(stream)
        self.number = 0  # of the line taken last
        self.cut_off = False
        self._chunks = Chunks(stream)
        self._pending = iter(self._chunks)
        self._blanked = bytes.maketrans(separators, b" " * len(separators))
        self._separators = separators
        self._lines: list[bytes] = []
        self._index = 0
        self._unterminated = False
        self._recent: list[bytes] = []

    def _available(self) -> bool:
        if self._index == len(self._lines):
            self._chunks.line = self.number + 1
            data, end = next(self._pending, (b"", 0))
            if not end:
                return False
            text = bytes(memoryview(data)[:end])
            if self._separators:
                text = text.translate(self._blanked)
            if b"\r" in text:
                text = text.replace(b"\r\r\n", b"\n")
            self._lines, self._index = text.splitlines(), 0
            self._unterminated = data[end - 1] not in b"\r\n"
        return True

    def _take(self, count: int) -> list[bytes]:
        lines = self._lines[self._index : self._index + count]
        self._index += len(lines)
        self.number += len(lines)
        return lines

    def peek(self, comment: bytes | None = None) -> bytes:
        """Return the next line that is not blank or a comment; nothing at the end."""
        while self._available():
            line = self._lines[self._index].strip(b" \t\f\x1a")
            if line and not (comment and line.startswith(comment)):
                return line
            self._take(1)
        return b""

    def next(self, comment: bytes | None = None) -> bytes:
        """Return what `peek` does, and move past it."""
        line = self.peek(comment)
        self._take(bool(line))
        return line

    def numbers(
        self, count: int, what: str, comment: bytes | None = None
    ) -> list[float]:
        """Return the next line, which must be `count` numbers."""
        line = self.next(comment)
        if (values := as_numbers(line)) is None or len(values) != count:
            raise self.expected(what, line)
        return values

    def as_count(self, value: float, what: str) -> int:
        """Return a number from the line taken last as a count of rows, or refuse."""
        if value < 1 or value != int(value):
            raise self.error(f"{what} must be a whole number above 0, not {value:g}")
        check_directions(int(value), self.number)
        return int(value)

    def error(self, cause: str) -> ParseError:
        """Return the error for the line taken last."""
        return ParseError(f"{cause}. Mend the file, or export it again", self.number)

    def expected(self, what: str, line: bytes) -> ParseError:
        """Return the error for a line, taken last, that is not what it should be."""
        found = quoted(line) if line else "the end of the file"
        return self.error(f"expected {what}, but found {found}")

    def skip(self, count: int) -> None:
        """Pass over the rows of an unwanted table, unparsed."""
        check_directions(count, self.number)
        while count and self._available():
            count -= sum(map(bool, map(bytes.strip, self._take(count))))

    def block(self, columns: int, count: int | None, *, has_angles: bool) -> Floats:
        """Return the next `count` rows, or all that are left, as (rows, columns).

        A file that ends too soon gives a warning and the whole rows. But where the
        rows hold no angles, a lost row would shift all that follow, so there only a
        file that ends inside a row is taken as cut off.
        """
        check_directions(count or 0, self.number)
        parts, rows, inside_row = [np.empty((0, columns))], 0, False
        while rows != count and self._available():
            first = self.number + 1
            lines = self._take(_MOST_ROWS_AT_ONCE if count is None else count - rows)
            if self.ends_inside(lines[0], columns):
                inside_row = True
                break
            if any(map(bytes.strip, lines)):
                parts.append(_parse(lines, columns, first))
                rows += len(parts[-1])
                self._recent = lines[-20:]
                check_directions(rows, self.number)
        if inside_row or (count is not None and rows < count):
            if not (inside_row or has_angles):
                raise self.error(
                    f"the file ends after {rows} of a table's {count} rows"
                )
            self.cut_off = True
            warn_cut_off(self.name, self.number)
        return np.concatenate(parts)

    def batches(self) -> Iterator[tuple[int, list[bytes], bool]]:
        """Yield the lines that are left: a first number, lines, and if they end."""
        while self._available():
            first = self.number + 1
            yield first, self._take(_MOST_ROWS_AT_ONCE), not self._unterminated

    def remember(self, row: bytes) -> None:
        """Keep a row, for `ends_inside` to compare the file's last one with."""
        self._recent = [*self._recent[-19:], row]

    def ends_inside(self, last: bytes, columns: int) -> bool:
        """Return whether a line just seen is the file's last, and part of a row."""
        if not (self._unterminated and _PART_OF_ROW.fullmatch(last)):
            return False
        if len(words := last.decode().split()) > columns:
            return False
        if len(words) < columns or as_numbers(last) is None:
            return True
        earlier = [decoded(line.split()[-1]) for line in self._recent if line.strip()]
        return is_shortened(words[-1], earlier)


def decimals(number: str) -> tuple[int, ...]:
    """Return the lengths of a number's decimals, E and exponent, for comparison."""
    found = _AFTER_POINT.search(number.strip())
    return (-1, 0, 0) if found is None else tuple(map(len, found.groups("")))


def is_shortened(last: str, earlier: Sequence[str]) -> bool:
    """Return whether a file's last number lacks digits that those above it all have."""
    shapes = set(map(decimals, earlier))
    return len({form[:2] for form in shapes}) == 1 and decimals(last) < min(shapes)


def as_numbers(line: bytes) -> list[float] | None:
    """Return a line's finite numbers, or None if it holds anything else."""
    try:
        values = [float(word) for word in line.split()]
    except ValueError:
        return None
    return values if b"_" not in line and all(map(math.isfinite, values)) else None


def _parse(lines: list[bytes], columns: int, first_line: int) -> Floats:
    try:
        block = np.loadtxt(lines, comments=None, ndmin=2, encoding="ascii")
        if block.shape[1] == columns and np.isfinite(block).all():
            return block
    except ValueError:
        pass
    rows = []
    for number, line in enumerate(lines, first_line):
        if line.strip(b" \t\f\x1a"):
            if (row := as_numbers(line)) is None or len(row) != columns:
                raise ParseError(
                    f"expected a row of {columns} numbers, but found {quoted(line)}. "
                    "Mend the file, or export it again",
                    number,
                )
            rows.append(row)
    return np.array(rows).reshape(-1, columns)


def parse_row(line: bytes | str, width: int | None = None) -> list[float] | None:
    """Return a line's numbers, however they are parted; None if it holds more.

    A comma is a decimal point if something else parts the numbers, or `width` is 1.
    """
    return as_numbers(_with_blanks(line, width))


def _with_blanks(line: bytes | str, width: int | None) -> bytes:
    """Return a row with blanks between its numbers, and points in them."""
    text = (normalized(line) if isinstance(line, bytes) else line).strip(", \t")
    if _PLAIN_ROW.fullmatch(text):
        return text.encode()
    if '",' in text or ',"' in text:  # a spreadsheet quotes its decimal commas
        cells = [cell.strip('" ') for cell in re.findall(r'"[^"]*"|[^,;"]+', text)]
    elif len(cells := re.findall(r'[^\s;"]+', text)) == 1 and width != 1:
        cells = cells[0].split(",")
    return " ".join(cell.rstrip(",").replace(",", ".") for cell in cells).encode()


def read_rows(lines: Lines, width: int, what: str, comment: str = "") -> Floats:
    """Return the rows up to the next line of text, as (rows, width)."""
    rows = []
    while line := lines.peek(comment.encode() or None):
        text = normalized(line).partition(comment or "\n")[0]
        if not (_STARTS_AS_NUMBER.match(text) or _EMPTY_ROW.fullmatch(line)):
            break
        lines.next()
        plain = _with_blanks(text, width)
        if (row := as_numbers(plain)) == []:
            continue
        if row is None or len(row) != width:
            raise lines.expected(what, line)
        if lines.ends_inside(plain, width):
            warn_last_number(lines.name, f"{row[-1]:g}")
        lines.remember(plain)
        rows.append(row)
        check_directions(len(rows), lines.number)
    return np.array(rows).reshape(-1, width)


class Section(NamedTuple):
    """A table, its heading with the line that it is on, and the text above that."""

    text: list[str]
    heading: str
    line: int
    rows: Floats

    def error(self, message: str) -> ParseError:
        return ParseError(message, self.line)

    def check_width(self, count: int) -> None:
        """Refuse rows that do not have a number for each name in the heading."""
        if self.rows.shape[1] != count:
            raise self.error(
                f"the heading names {count} columns, but the rows have "
                f"{self.rows.shape[1]}. Mend the file, or export it again"
            )


def number(text: str) -> float:
    """Return what `NUMBER` matched."""
    return float(text.replace(",", "."))


def has_heading(head: bytes, heading: re.Pattern[str]) -> bool:
    """Return whether one of a file's first lines is such a heading."""
    return any(map(heading.match, first_lines(head, _MOST_TITLE_LINES)))


def sections(stream: BinaryIO, heading: re.Pattern[str]) -> Iterator[Section]:
    """Yield each table that has rows. No row is passed over as text."""
    lines = Lines(stream)
    text: list[str] = []
    while line := lines.next():
        if heading.match(normalized(line)):
            position = lines.number
            if len(rows := _rows(lines, heading)):
                yield Section(text, normalized(line), position, rows)
            text = []
        elif len(parse_row(line) or ()) > 1:
            raise lines.expected("a heading above these numbers", line)
        elif not _FILLER.fullmatch(line):
            text = [*text[-_MOST_TITLE_LINES:], normalized(line)]


def _is_text(line: bytes) -> bool:
    words = re.split(rb"[\s,;]+", line)
    numbers = sum(as_numbers(word) is not None for word in words if word)
    is_prose = bool(_WORD.search(line)) and 2 * numbers < len(words)
    return is_prose or (line.startswith(b"#") and not _FILLER.fullmatch(line))


def _rows(lines: Lines, heading: re.Pattern[str]) -> Floats:
    rows: list[list[float]] = []
    while line := lines.peek():
        row = as_numbers(plain := _with_blanks(line, None))
        if row is None and (heading.match(normalized(line)) or _is_text(line)):
            break
        is_cut = rows and lines.ends_inside(plain, len(rows[0]))
        if not is_cut and len(line) == 1 and row and rows and len(rows[0]) > 2:
            break  # the count of axes that opens another Satimo export
        lines.next()
        if is_cut:
            warn_cut_off(lines.name, lines.number)
        elif row and len(row) == len(rows[0] if rows else row):
            rows.append(row)
            lines.remember(plain)
            check_directions(len(rows), lines.number)
        elif not _FILLER.fullmatch(line):
            what = f"a row of {len(rows[0])} numbers" if rows else "a row of numbers"
            raise lines.expected(what, line)
    return np.array(rows)


def rank_by_appearance(keys: NDArray[np.number]) -> tuple[Indices, Indices]:
    """Return where each distinct key first appears, and each key's rank among those."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[inverse]


def row_codes(*keys: NDArray[np.number]) -> Indices:
    """Return a number for each row, which rows share if all their keys are equal."""
    code = np.zeros(len(keys[0]), int)
    for key in keys:
        if (key != key[0]).any():
            distinct, inverse = np.unique(key, return_inverse=True)
            code = code * len(distinct) + inverse
            if code.max() > len(code):
                code = np.unique(code, return_inverse=True)[1]
    return code


def groups(keys: NDArray[np.number]) -> Sequence[Indices | slice]:
    """Return the rows of each key, in the order in which the keys first appear."""
    if (keys == keys[0]).all():
        return [slice(None)]
    order = np.argsort(keys, kind="stable")
    found = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
    return sorted(found, key=lambda rows: rows[0])


def complex_pair(block: Floats, first: int) -> tuple[Complexes, Complexes]:
    """Return the two complex numbers in four columns of real and imaginary parts."""
    pair = np.ascontiguousarray(block[:, first : first + 4]).view(complex)
    return pair[:, 0], pair[:, 1]
