"""From a file's bytes to its layout: the titles, header, separator and first row.

A matrix's header, which gives each column an angle or a frequency, is rewritten as
headings that state it, such as ``Power (dBm) theta=45``.
"""

import csv
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ...errors import NoPatternError, ParseError
from ..io.text import Chunks, decoded
from . import words
from .headings import ANGLES, Column, has_angle_and_level, is_unit, parse_heading

_MOST_TITLE_LINES = 200
NO_ROWS = "the table has a header but no rows; export it again"
_NEEDS = "it needs angles and levels, under a header such as 'Theta, Phi, Gain (dBi)'"
BLANKS = " "
COMMENTS = ("#", "%", "!", "//")
NAMES_AXIS = re.compile(r"(?i)theta|phi|azim|elev|angle|freq|θ|φ")
_MATRIX_AXES = ("theta", "phi", "elevation", "frequency")
_LONGEST_HEADER = 1 << 16
_MOST_PLAIN_TITLES = 3
_SAMPLE_ROWS = 400
_SURE_ROWS = 8
_SEPARATORS = "\t;,|"
# A word, with any unit that follows it: "Gain (dBi)", "Theta [ deg ]".
_WORD_AND_UNIT = re.compile(r'"[^"]*+"|[^\s(\[]++(?:\s*+[(\[][^()\[\]]*+[)\]])*+')
# With a spreadsheet's errors, in any language: #NUM!, #DIV/0!, #ZAHL!, #NV, Err:502.
_MISSING = re.compile(
    r"|n/?a|nan|--?|#n/?[avd]|#[¡¿]?[^\W\d]+(?:/0)?[!?]|err:\d+", re.I
)
_NUMBER = re.compile(r"[-+−]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][-+]?\d{1,3})?°?")
_AS_FLOAT = str.maketrans({"−": "-", ",": ".", "°": None, "\xa0": None, "_": "?"})
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"[^"]*(?:""[^"]*)*$')

IsHeader = Callable[[list[str]], bool]


class TextChunk(NamedTuple):
    """Some lines of text, the number of the first, and whether the last has its end."""

    text: str
    first: int
    terminated: bool


class Layout(NamedTuple):
    """Where a table is among a file's first lines, and how it is written."""

    headings: list[str]  # all empty if there is no header
    separator: str
    line: int  # the header's, or else the first row's
    rows_start: int  # the index of the first row among the lines
    titles: list[str]  # the other lines above the rows
    header_lines: list[str]  # which may come again among the rows
    sample: list[list[str]]  # the cells of the first rows

    @property
    def has_decimal_comma(self) -> bool:
        """Whether the first rows write their decimals with a comma."""
        cells = itertools.chain.from_iterable(self.sample[:20])
        marks = {
            mark for cell in cells if is_number(cell) for mark in ".," if mark in cell
        }
        return marks == {","} or (self.separator == ";" and not marks)

    def conditions_in(self, lines: Iterable[str]) -> words.Conditions:
        """Return the conditions that some lines of text in this table state."""
        return words.title_conditions(lines, self.separator, self.has_decimal_comma)

    @property
    def title_text(self) -> str:
        """All the titles as one `canonical` text."""
        return words.canonical("\n".join(self.titles))

    def cells_in(self, position: int) -> list[str]:
        """Return a column's cells in the sample, but for the empty ones."""
        cells = (row[position].strip() for row in self.sample if position < len(row))
        return [cell for cell in cells if not is_missing(cell)]

    def numbers_in(self, position: int) -> list[float]:
        """Return a column's numbers in the sample; none if it is mostly text."""
        cells = self.cells_in(position)
        values = [to_number(cell) for cell in cells if is_number(cell)]
        return values if 2 * len(values) > len(cells) else []

    def filled_positions(self) -> list[int]:
        """Return the positions of the columns, less those of doubled separators."""
        return [i for i, name in enumerate(self.headings) if name or self.cells_in(i)]


def is_missing(cell: str) -> bool:
    """Return whether a cell stands for no value."""
    return bool(_MISSING.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Return whether a cell is a number, with either decimal mark."""
    return bool(_NUMBER.fullmatch(cell.strip()))


def to_number(cell: str) -> float:
    """Return the number in a cell."""
    return float(cell.translate(_AS_FLOAT))


def split_cells(line: str, separator: str) -> list[str]:
    """Return the cells of one line."""
    if separator == BLANKS:
        return line.replace('"', " ").split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def is_blank_or_comment(line: str) -> bool:
    """Return whether a line is empty, a rule or a comment."""
    text = line.lstrip()
    if text.startswith("#") and (first := re.match(r"(\S+?)[\s,;|]+[-+.\d#]", text)):
        return not is_missing(first[1])  # a spreadsheet's #NUM! is a cell
    return not line.strip(' \t,;|"`-=\x1a') or text.startswith(COMMENTS)


def join_quoted(lines: list[str]) -> list[str]:
    """Return the lines with each quoted cell on one. Empty lines keep their count."""
    odd = [i for i, line in enumerate(lines) if line.count('"') % 2]
    for first, last in itertools.pairwise(odd):
        inside = [*lines[first + 1 : last], lines[last].partition('"')[0]]
        # A ditto mark must not swallow rows.
        shapes = (_row_shape(line) or ("", 0) for line in inside)
        has_rows = any(
            lines[first].count(mark) < n and mark != BLANKS for mark, n in shapes
        )
        if _OPEN_QUOTE.search(lines[first]) and not has_rows:
            whole = " ".join(lines[first : last + 1])
            lines[first : last + 1] = [whole, *[""] * (last - first)]
    return lines


def text_chunks(stream: BinaryIO) -> Iterator[TextChunk]:
    """Yield a stream's lines, a chunk at a time."""
    source = Chunks(stream)
    for buffer, end in source:
        data = bytes(memoryview(buffer)[:end])
        if b"\r" in data:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            data = data.replace(b"\r", b"\n")
        text = decoded(data.removesuffix(b"\n"))
        if '"' in text:
            text = "\n".join(join_quoted(text.split("\n")))
        yield TextChunk(text, source.line, data.endswith(b"\n"))
        source.line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10))


def is_header(names: list[str]) -> bool:
    """Return whether some headings name at least an angle and a level."""
    return has_angle_and_level(map(parse_heading, expand_matrix_header(names)))


def find_table(
    first: TextChunk,
    chunks: Iterator[TextChunk],
    is_known: IsHeader = is_header,
    needs: str = _NEEDS,
) -> tuple[Layout, Iterator[TextChunk]]:
    """Return a file's layout, and its text from the first row on."""
    start = [first, *itertools.islice(chunks, 1)]  # a last line may come by itself
    lines = [line for chunk in start for line in chunk.text.split("\n")]
    if (found := find(lines, is_known)) is None:
        raise ParseError(f"no table of numbers is found; {needs}")
    if not found.sample:
        raise NoPatternError(NO_ROWS)
    body = []
    for chunk in start:
        skipped = max(found.rows_start + 1 - chunk.first, 0)
        if rest := chunk.text.split("\n", skipped)[skipped:]:
            body.append(TextChunk(rest[0], chunk.first + skipped, chunk.terminated))
    return found, itertools.chain(body, chunks)


def find(lines: list[str], is_known: IsHeader = is_header) -> Layout | None:
    """Return the first table under a known header, or else the first of any kind."""
    lines = lines[: _MOST_TITLE_LINES + _SAMPLE_ROWS]
    filled = [i for i, line in enumerate(lines) if not is_blank_or_comment(line)]
    known = _find_by_header(lines, filled, is_known)
    if known and known.sample:
        return known
    return _find_by_numbers(lines, filled) or known


def _make_layout(
    lines: list[str], names: list[str], separator: str, head: list[int], start: int
) -> Layout:
    """Return the layout whose header is the lines `head`, with rows from `start`."""
    rows = (line for line in lines[start:] if not is_blank_or_comment(line))
    sample = [split_cells(line, separator) for line in rows]
    sample = list(filter(_is_row, sample))
    titles = [lines[i] for i in range(start) if i not in head and lines[i].strip()]
    line, header_lines = (head or [start])[0] + 1, [lines[i] for i in head]
    return Layout(names, separator, line, start, titles, header_lines, sample)


def _is_row(cells: list[str]) -> bool:
    return len(cells) > 1 and any(map(_STARTS_AS_NUMBER.match, cells))


def _header_candidates(
    lines: list[str], position: int, below: list[int]
) -> Iterator[tuple[str, list[str], list[int]]]:
    """Yield each way to read a line as a header: separator, headings and its lines."""
    for separator, names in split_header(lines[position]):
        head = [position]
        if below and (joined := _with_unit_row(names, lines[below[0]], separator)):
            names, head = joined, [position, below[0]]
        above = split_cells(lines[position - 1], separator) if position else []
        if joined := _with_upper_header(above, names):
            names, head = joined, [position - 1, *head]
        if len(names) > 1:
            yield separator, names, head


def _find_by_header(
    lines: list[str], filled: list[int], is_known: IsHeader
) -> Layout | None:
    """Return the first table whose header names an angle and a level."""
    without_rows = None
    for position, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if len(line) > _LONGEST_HEADER or _STARTS_AS_NUMBER.match(line):
            continue
        below = [i for i in filled if i > position]
        for separator, names, head in _header_candidates(lines, position, below):
            if not is_known(names):
                continue
            rows = (i for i in below if i not in head)
            start = next(
                (i for i in rows if not _is_condition_line(lines[i], separator)), None
            )
            if start is None:
                empty = _make_layout(lines, names, separator, head, len(lines))
                without_rows = without_rows or empty
            elif _row_fits_header(names, lines[start], separator):
                return _make_layout(lines, names, separator, head, start)
    return without_rows


def _is_condition_line(line: str, separator: str) -> bool:
    """Return whether a line is no row, but states a condition such as "Phi = 90"."""
    is_text = sum(map(is_number, split_cells(line, separator))) < 2
    stated = words.title_conditions([line], separator, False)
    return is_text and bool(stated.keys() - {"mention"})


def _row_fits_header(names: list[str], line: str, separator: str) -> bool:
    """Return whether a line can be the first row under some headings."""
    cells = split_cells(line, separator)
    # Between blanks, only the count shows that the headings were split rightly.
    if not _is_row(cells) or (separator == BLANKS and len(cells) != len(names)):
        return False
    # Among settings, a word of ours may stand above a number by chance.
    roles = [parse_heading(name).role for name in expand_matrix_header(names)]
    angles = [c for c, role in zip(cells, roles, strict=False) if role in ANGLES]
    return "=" not in "".join(cells) or all(map(_STARTS_AS_NUMBER.match, angles))


def _row_shape(line: str) -> tuple[str, int] | None:
    """Return the separator and the count of cells, if a line is a row of numbers."""
    best, shape = 0.0, None
    for separator in (*(mark for mark in _SEPARATORS if mark in line), BLANKS):
        cells = split_cells(line, separator)
        numbers = sum(map(is_number, cells))
        share = numbers / max(sum(not is_missing(cell) for cell in cells), 1)
        if numbers > 1 and share >= 0.5 and share > best:
            best, shape = share, (separator, len(cells))
    return shape


def _find_by_numbers(lines: list[str], filled: list[int]) -> Layout | None:
    """Return the first long run of rows of numbers, with any header above it."""
    shapes = itertools.groupby(filled, lambda i: _row_shape(lines[i][:_LONGEST_HEADER]))
    runs = [(shape, list(rows)) for shape, rows in shapes if shape]
    if not runs:
        return None
    (separator, width), rows = max(runs, key=lambda run: min(len(run[1]), _SURE_ROWS))
    start = rows[0]
    # Rows with gaps may come first.
    for i in reversed([i for i in filled if i < start]):
        cells = split_cells(lines[i], separator)
        if len(cells) != width or not all(is_number(c) or is_missing(c) for c in cells):
            break
        start = i
    first = [cell.strip() for cell in split_cells(lines[start], separator)]
    last = split_cells(lines[rows[-1]], separator)
    if len(rows) > 1 and _is_matrix_header(first, last):
        return _make_layout(lines, first, separator, [start], start + 1)

    above = [i for i in range(start) if lines[i].strip(' \t,;|"-=#')]
    for position in above[-2:]:
        below = [i for i in above if i > position]
        for own_separator, names, head in _header_candidates(lines, position, below):
            if (own_separator, len(names), head[-1]) == (separator, width, above[-1]):
                return _make_layout(lines, names, separator, head, start)
    if len(rows) < 2:
        return None
    return _make_layout(lines, [""] * width, separator, [], start)


def split_header(line: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each separator that a header may have, with the headings that it gives."""
    line = line.lstrip("#%!/")
    for separator in _SEPARATORS:
        if separator in line:
            yield separator, [cell.strip() for cell in split_cells(line, separator)]
    tokens = [word.strip('"') for word in _WORD_AND_UNIT.findall(line)]
    yield BLANKS, tokens
    yield BLANKS, re.split(r"\s{2,}|\t", line.strip())
    yield BLANKS, _join_bare_units(tokens)


def _join_bare_units(tokens: Iterable[str]) -> list[str]:
    names: list[str] = []
    for word in tokens:
        if names and is_unit(word):
            names[-1] += " " + word
        else:
            names.append(word)
    return names


def _with_unit_row(names: list[str], line: str, separator: str) -> list[str] | None:
    """Return the headings joined to the line under them, if that holds their units."""
    units = [cell.strip(" ()[]") for cell in split_cells(line, separator)]
    if len(units) != len(names) or not any(map(is_unit, units)):
        return None
    if any(_STARTS_AS_NUMBER.match(unit) for unit in units):
        return None
    return [
        f"{name} ({unit})" if unit.strip("-") else name
        for name, unit in zip(names, units, strict=True)
    ]


def is_standalone_table(layout: Layout) -> bool:
    """Return whether unknown numbers are a table, and no part of a program's format."""
    titles = [line.split() for line in layout.titles if not is_blank_or_comment(line)]
    if any(len(cells) > 1 and all(map(is_number, cells)) for cells in titles):
        return False
    if sum(map(is_number, layout.headings)) == 1:  # such as HORIZONTAL 360
        return False
    widths = [len(cells) for cells in layout.sample]
    if widths.count(len(layout.headings)) < 0.8 * len(widths):
        return False
    return (
        bool(layout.header_lines)
        or len(titles) <= _MOST_PLAIN_TITLES
        or len(layout.headings) < 4
    )


def _step_as_condition(axis: Column, cell: str) -> str:
    """Return a matrix's step as a condition, such as ``theta=45deg``."""
    return f"{axis.role}={to_number(cell)!r}{axis.unit}"


def _is_matrix_header(cells: list[str], last_row: list[str]) -> bool:
    """Return whether a row is a corner and then steps, above rows of numbers."""
    corner, *steps = cells
    if is_number(corner) or not is_number(last_row[0]):
        return False
    return len(steps) > 1 and all(is_number(step) for step in steps if step)


def expand_matrix_header(names: list[str]) -> list[str]:
    """Return the headings of a matrix whose corner tells its axes; others unchanged."""
    corner, *rest = names
    steps = [step for step in rest if step]
    if not steps or not all(map(is_number, steps)):
        return names
    level = re.search(r"(?i)[(\[]?\bdB\w*[)\]]?", corner)
    sides = re.split(
        r"[\\/](?!\s*(?:deg|rad|°))", corner.replace(level[0] if level else "", "")
    )
    down, across = parse_heading(sides[0]), parse_heading(sides[-1])
    if len(sides) == 1:
        # Only angles start from 0 or below; frequencies would look alike otherwise.
        values = [to_number(step) for step in steps]
        if down.role in ("angle", "frequency") or min(values) > 0 or max(values) > 360:
            return names
        is_azimuth = bool({"az", "azimuth"}.intersection(down.words))
        other = "phi" if down.role != "phi" else "elevation" if is_azimuth else "theta"
        across = down._replace(role=other)
    if len(sides) > 2 or across.role not in _MATRIX_AXES:
        return names
    if down.role not in ANGLES and (
        down.role != "frequency" or across.role == down.role
    ):
        return names
    if "frequency" not in (down.role, across.role):  # one unit may be written for both
        down = down._replace(unit=down.unit or across.unit)
        across = across._replace(unit=across.unit or down.unit)
    name = f"level {level[0]}" if level else "level"
    return [
        f"{down.role} {down.unit}".strip(),
        *(step and f"{name} {_step_as_condition(across, step)}" for step in rest),
    ]


def _with_upper_header(above: list[str], names: list[str]) -> list[str] | None:
    """Return the headings joined to a line above them that tells columns apart."""
    if not 2 < len(above) <= len(names):
        return None
    if not any(roles := [parse_heading(name).role for name in names]):
        return None
    axis, label, labels = None, "", []
    for cell in [*map(str.strip, above), *[""] * (len(names) - len(above))]:
        upper = parse_heading(cell)
        if axis and is_number(cell):
            label = _step_as_condition(axis, cell)
        elif upper.role in _MATRIX_AXES:
            axis, label = upper, ""
        elif upper.stated or (upper.component and not upper.unknown_words):
            label = cell
        elif cell:
            label = ""
        labels.append(label)  # a merged cell is written once, and then empty
    joined = [
        name if role in (*ANGLES, "frequency") else f"{name} {label}".strip()
        for name, role, label in zip(names, roles, labels, strict=True)
    ]
    used = {new.removeprefix(old) for old, new in zip(names, joined, strict=True)}
    is_repeated = len(set(names)) < len(names)
    return joined if is_repeated and len(used - {""}) > 1 else None
