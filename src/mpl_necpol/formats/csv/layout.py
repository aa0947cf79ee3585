"""Finding a table's header and separator, and splitting its lines into cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import columns

MOST_TITLE_LINES = 200
_LONGEST_HEADER = 4096
_BLANKS = " "
_COMMENTS = ("#", "%", "!", "//")
# A word, with any unit that follows it: "Gain (dBi)", "Theta [ deg ]".
_WORD_AND_UNIT = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])*')
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")


class Header(NamedTuple):
    """A table's headings, its separator, and the index of its first data line."""

    headings: list[str]
    separator: str
    position: int
    rows_start: int


def cells_of(line: str, separator: str) -> list[str]:
    """Return the cells of one line."""
    if separator == _BLANKS:
        return line.replace('"', " ").split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def is_filler(line: str) -> bool:
    """Return whether a line is empty, a rule or a comment."""
    return not line.strip(' \t,;|"-=\x1a') or line.lstrip().startswith(_COMMENTS)


def find_header(lines: list[str]) -> Header | None:
    """Return the first line that names an angle and a level, with numbers under it."""
    without_rows = None
    for position, line in enumerate(lines[:MOST_TITLE_LINES]):
        if len(line) > _LONGEST_HEADER or _NUMBER.match(line):
            continue
        below = [
            i for i in range(position + 1, len(lines))[:50] if not is_filler(lines[i])
        ]
        for separator, headings in _readings(line):
            rows = below
            if rows and (joined := _with_units(headings, lines[rows[0]], separator)):
                headings, rows = joined, rows[1:]
            if len(headings) < 2 or not columns.is_header(headings):
                continue
            if not rows:
                header = Header(headings, separator, position, len(lines))
                without_rows = without_rows or header
            elif _has_numbers(headings, cells_of(lines[rows[0]], separator), separator):
                return Header(headings, separator, position, rows[0])
    return without_rows


def _readings(line: str) -> Iterator[tuple[str, list[str]]]:
    line = line.lstrip("#%!/")
    for separator in "\t;,|":
        if separator in line:
            yield separator, [cell.strip() for cell in cells_of(line, separator)]
    words = [word.strip('"') for word in _WORD_AND_UNIT.findall(line)]
    yield _BLANKS, words
    yield _BLANKS, re.split(r"\s{2,}|\t", line.strip())
    yield _BLANKS, _joined_with_bare_units(words)


def _joined_with_bare_units(words: Iterable[str]) -> list[str]:
    headings: list[str] = []
    for word in words:
        if headings and columns.is_unit(word):
            headings[-1] += " " + word
        else:
            headings.append(word)
    return headings


def _with_units(headings: list[str], line: str, separator: str) -> list[str] | None:
    """Return the headings joined to the line under them, if that holds their units."""
    units = [cell.strip(" ()[]") for cell in cells_of(line, separator)]
    if len(units) != len(headings) or not any(map(columns.is_unit, units)):
        return None
    if any(_NUMBER.match(unit) for unit in units):
        return None
    return [
        f"{heading} ({unit})" if unit.strip("-") else heading
        for heading, unit in zip(headings, units, strict=True)
    ]


def _has_numbers(headings: list[str], cells: list[str], separator: str) -> bool:
    # Between blanks, only the count shows that the headings were split rightly.
    if len(cells) < 2 or (separator == _BLANKS and len(cells) != len(headings)):
        return False
    return any(map(_NUMBER.match, cells))
