"""From the text of an HFSS report to its headings and one array of numbers."""

import csv
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...errors import NoPatternError, ParseError
from ...model.arrays import Floats, Indices
from ..io.limits import check_directions
from ..io.numbers import Lines, is_shortened
from ..io.text import normalized, quoted, warn_cut_off
from .headings import is_header

MOST_TITLE_LINES = 30
_BLANK_PARTED = re.compile(r'"[^"]*"|\S+(?: (?:\[[^\[\]]*\]|-(?= )|[\w$]+=\S+))*')
# Export Fields puts two numbers into one cell.
_PAIRED = re.compile(r"(\w+) ?\((?:(mag) ang|re\w* im\w*)\w*\)", re.I)
_NO_NUMBER = re.compile(r"(?:[-+]?(?:nan(?:\(\w+\))?|1\.#(?:ind|qnan)0*))?", re.I)


class Header(NamedTuple):
    """A heading for each number in a row, and what parts the cells."""

    headings: list[str]
    separator: str | None
    line: int
    paired: Collection[int]

    @property
    def variation(self) -> list[int]:
        """Where Export Fields has its text of variables; nowhere in other reports."""
        names = enumerate(self.headings)
        return [position for position, name in names if name.lower() == "variation"]


class Cells(NamedTuple):
    """The numbers, NaN where a cell is empty. A Variation is an index into `texts`."""

    values: Floats
    lines: Indices
    texts: list[str]


def read_header(lines: Lines) -> Header:
    """Return the line of headings, past any title."""
    for _ in range(MOST_TITLE_LINES):
        if is_header(text := normalized(lines.next()).lstrip("# ")):
            bare = re.sub(r'"[^"]*"|\'[^\']*\'', "", text)
            separator = next((one for one in "\t;," if one in bare), None)
            if len(cells := _split(text, separator, lines.number)) > 1:
                break
    else:
        raise ParseError(
            "no line has HFSS's headings, such as 'Theta [deg],dB(GainTotal) []'; "
            "read another table with format='csv'"
        )
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    angle = "ang_rad" if "(rad)" in text.lower() else "ang_deg"
    headings: list[str] = []
    paired = []
    for position, cell in enumerate(cells):
        if found := _PAIRED.fullmatch(cell):
            parts = ("mag", angle) if found[2] else ("re", "im")
            headings += [f"{part}({found[1]})" for part in parts]
            paired.append(position)
        else:
            headings.append(cell)
    return Header(headings, separator, lines.number, paired)


def _split(text: str, separator: str | None, line: int) -> list[str]:
    if separator is None:
        return [cell.strip('"') for cell in _BLANK_PARTED.findall(text)]
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise ParseError(f"{error}. Mend the file, or export it again", line) from None
    return [cell.strip() for cell in cells]


def read_cells(
    lines: Lines, header: Header, used: Collection[int], remarks: Collection[int]
) -> Cells:
    """Return the cells at the positions `used`. Only `remarks` may hold text."""
    parser = _Parser(header, used, remarks)
    blocks, numbers, count = [], [], 0
    for first, batch, is_ended in lines.batches():
        if not is_ended and parser.is_cut(batch[0], first):
            warn_cut_off(lines.name, first)
            break
        block, positions = parser.parse(batch, first)
        blocks.append(block)
        numbers.append(positions)
        check_directions(count := count + len(block), lines.number)
    if not count:
        raise NoPatternError("the report has headings but no rows; export it again")
    return Cells(np.concatenate(blocks), np.concatenate(numbers), list(parser.texts))


class _Parser:
    def __init__(
        self, header: Header, used: Collection[int], remarks: Collection[int]
    ) -> None:
        self._header, self._used, self._remarks = header, used, remarks
        self._variation = header.variation
        self._width = len(header.headings)
        self._marks: set[str] = set()
        self._recent: list[bytes] = []
        self.texts: dict[str, int] = {}

    def parse(self, batch: list[bytes], first: int) -> tuple[Floats, Indices]:
        """Return some lines' rows, and the line of each."""
        self._recent = batch[-20:]
        if not self._variation and batch[0].strip():
            try:
                block = np.loadtxt(
                    batch,
                    delimiter=self._header.separator,
                    comments=None,
                    ndmin=2,
                    encoding="latin-1",
                )
                if block.shape == (len(batch), self._width):
                    return block, first + np.arange(len(batch))
            except ValueError:
                pass
        rows = dict(self._rows(batch, first))
        block = np.array(list(rows.values()), float).reshape(-1, self._width)
        return block, np.array(list(rows), int)

    def is_cut(self, last: bytes, line: int) -> bool:
        """Return whether the file's last line, which has no end, is part of a row."""
        if not any(cells := self._cells(last, line)):
            return False
        if len(cells) != self._width:
            return len(cells) < self._width
        rows = (self._cells(one, line) for one in self._recent)
        earlier = [row[-1] for row in rows if len(row) == self._width]
        shortest = min(map(len, earlier), default=0)
        # HFSS drops trailing zeros, so one digit fewer is no sign.
        is_short = shortest > 5 and len(cells[-1]) < shortest - 2
        return is_short or is_shortened(cells[-1], earlier)

    def _cells(self, line: bytes, number: int) -> list[str]:
        cells = _split(normalized(line).strip("\x1a"), self._header.separator, number)
        if self._header.separator:
            for position in sorted(self._header.paired, reverse=True):
                if position < len(cells):
                    cells[position : position + 1] = cells[position].split() or ["", ""]
        while len(cells) > self._width and not cells[-1]:
            cells.pop()
        return cells

    def _rows(
        self, batch: list[bytes], first: int
    ) -> Iterator[tuple[int, list[float]]]:
        for number, line in enumerate(batch, first):
            if not any(cells := self._cells(line, number)):
                continue
            if len(cells) != self._width:
                raise ParseError(
                    f"expected a row of {self._width} values, but found "
                    f"{quoted(line)}. Mend the file, or export it again",
                    number,
                )
            row = [np.nan] * self._width
            for position in self._used:
                row[position] = self._number(cells[position], position, number)
            for position in self._variation:
                row[position] = self.texts.setdefault(cells[position], len(self.texts))
            yield number, row

    def _number(self, cell: str, position: int, line: int) -> float:
        if position in self._remarks and cell[:1].isalpha():
            return np.nan
        self._marks.update(mark for mark in ".," if mark in cell)
        # Among commas or points, a comma may as well part thousands.
        is_decimal = self._header.separator != "," and len(self._marks) < 2
        text = cell.replace("1.#INF", "inf")
        try:
            if "_" not in text and (is_decimal or "," not in self._marks):
                return float(text.replace(",", "."))
        except ValueError:
            if _NO_NUMBER.fullmatch(text):
                return np.nan
        heading = self._header.headings[position]
        raise ParseError(
            f"{cell[:40]!r} under {heading[:80]!r} is not a number like the others. "
            "Mend the file, or export it again",
            line,
        )
