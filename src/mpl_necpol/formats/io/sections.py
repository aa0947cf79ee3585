"""Reports in which free text and a heading stand above each table of numbers."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ...errors import ParseError
from ...model.arrays import Floats
from .limits import check_directions
from .numbers import Lines, as_numbers
from .text import first_lines, normalized, warn_cut_off

NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_WORD = re.compile(rb"[A-Za-z]{3}")
# A rule of dashes, or a spreadsheet's empty row.
_FILLER = re.compile(rb"[-#=\s,;\"]*")
_MOST_TITLE_LINES = 40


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
        elif len(as_numbers(_plain(line)) or ()) > 1:
            raise lines.expected("a heading above these numbers", line)
        elif not _FILLER.fullmatch(line):
            text = [*text[-_MOST_TITLE_LINES:], normalized(line)]


def _plain(line: bytes) -> bytes:
    """Return a row parted by blanks. Beside another separator, a comma is a point."""
    if not line.isascii():
        line = normalized(line).encode()
    line = line.replace(b'"', b"").replace(b";", b" ").strip(b", \t")
    is_parted = len(line.split()) > 1
    return line.replace(b",", b"." if is_parted else b" ")


def _is_text(line: bytes) -> bool:
    words = re.split(rb"[\s,;]+", line)
    numbers = sum(as_numbers(word) is not None for word in words if word)
    is_prose = bool(_WORD.search(line)) and 2 * numbers < len(words)
    return is_prose or (line.startswith(b"#") and not _FILLER.fullmatch(line))


def _rows(lines: Lines, heading: re.Pattern[str]) -> Floats:
    rows: list[list[float]] = []
    while line := lines.peek():
        row = as_numbers(plain := _plain(line))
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
