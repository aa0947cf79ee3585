"""A NEC report, split into runs of pattern rows and the text between them."""

import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from ..io.text import LINE_END, Chunks, count_lines, line_start
from .rows import ROW, Layout, layout_for


def whole_line(pattern: bytes) -> re.Pattern[bytes]:
    """Compile a pattern for a line, in which a blank stands for any blanks."""
    spaced = pattern.replace(b" ", rb"[ \t]*")
    return re.compile(rb"[ \t]*" + spaced + rb"[ \t]*(?![^\r\n])")


def section_title(words: bytes) -> bytes:
    """Return the pattern for some words between dashes."""
    return rb"-[-\x20\t]*" + words + rb"[-\x20\t]*-"


BANNER = whole_line(
    rb"(?:[*|] )?NUMERICAL ELECTROMAGNETICS CODE(?: \(([^)\r\n]*)\))?(?: [*|])?"
)
COMMENTS = whole_line(section_title(b"COMMENTS"))
STRUCTURE = whole_line(section_title(b"STRUCTURE SPECIFICATION"))

# The last of a table's three header lines. The title is no guide: nec2++ may omit it.
UNITS_LINE = re.compile(
    rb"[ \t]*DEGREES[ \t]+DEGREES(?:[ \t]+DB){3}[ \t]+RATIO[^\r\n]*(?:\r{0,2}\n|\r|\Z)"
)
# A lone 1 is Fortran's page feed, at the start of a run that was joined on.
_BEGINS_LIKE_ROW = rb"(?!1[ \t]*[\r\n])[ \t]*[-+]?[\d.]"
_LOOSE_ROWS = re.compile(rb"(?:%s[^\r\n]*(?:\r{0,2}\n|\r))+" % _BEGINS_LIKE_ROW)
_ROW_START = re.compile(_BEGINS_LIKE_ROW)
_PART_OF_ROW = re.compile(
    rb"[ \t]*(?:[-.\d][-+.,\dEe \t]*(?:[LR][A-Z]*+[-+.,\dEe \t]*)?)?"
)
_FIRST_LOOK_ROWS = 128
_LONGEST_COMMENTS = 1 << 16


class Passage(NamedTuple):
    """Text that is not rows. It may end with a table's header, or in half a row."""

    data: bytes
    line: int
    opens_table: bool = False
    cut_off: bool = False


class Block(NamedTuple):
    """Lines that begin like rows. With a `layout`, they all have its width.

    `data` lies in the reading buffer, so it lasts only until the next piece is taken.
    """

    data: memoryview
    line: int
    rows: int
    layout: Layout | None


def last_line(
    text: bytes, word: bytes, pattern: re.Pattern[bytes], start: int = 0
) -> re.Match[bytes] | None:
    """Return the match of the last line that holds `word` and fits `pattern`."""
    # Not through `_lines_with`: this runs five times a table, and a generator is slow.
    position = len(text)
    while (position := text.rfind(word, start, position)) >= 0:
        if found := pattern.match(text, position := line_start(text, position)):
            return found
    return None


def scan(stream: BinaryIO) -> Iterator[Passage | Block]:
    """Yield pieces that add up to the file, byte for byte. No number is parsed."""
    chunks = Chunks(stream)
    in_table = False
    for data, end in chunks:
        start = 0
        while start < end:
            piece = _rows(data, start, end, chunks.line) if in_table else None
            if piece is None:
                piece = _passage(data, start, end, chunks.line)
            yield piece
            start += len(piece.data)
            if isinstance(piece, Block):
                chunks.line += piece.rows
            else:
                chunks.line += count_lines(piece.data)
                in_table = piece.opens_table


def _passage(data: bytearray, start: int, end: int, line: int) -> Passage:
    position = start
    while (position := data.find(b"RATIO", position, end)) >= 0:
        if data[position - 1] not in b" \t":
            position += 1  # as in INTEGRATION, which every frequency prints
            continue
        if header := UNITS_LINE.match(data, line_start(data, position), end):
            text = bytes(data[start : header.end()])
            if not _is_comment(text, data, header.end(), end):
                return Passage(text, line, opens_table=True)
        ending = LINE_END.search(data, position, end)
        position = ending.end() if ending else end
    return Passage(bytes(data[start:end]), line)


def _is_comment(before: bytes, data: bytearray, position: int, end: int) -> bool:
    """Return whether a position lies between a run's opening and its structure."""
    if before.rfind(b"COMMENTS") < 0 and before.rfind(b"ELECTROMAGNETICS") < 0:
        return False  # nearly every table leaves here
    structure = last_line(before, b"SPECIFICATION", STRUCTURE)
    if not _opening(before[structure.end() :] if structure else before):
        return False
    # An excerpt may have kept its banner, and lost all else up to its first table.
    after = bytes(data[position : min(end, position + _LONGEST_COMMENTS)])
    while structure := last_line(after, b"SPECIFICATION", STRUCTURE):
        if not _opening(after := after[: structure.start()]):
            return True
    return False


def _opening(text: bytes) -> re.Match[bytes] | None:
    return last_line(text, b"COMMENTS", COMMENTS) or last_line(
        text, b"ELECTROMAGNETICS", BANNER
    )


def _rows(data: bytearray, start: int, end: int, line: int) -> Block | Passage | None:
    """Return the rows at `start`, or None if the table ends there."""
    view = memoryview(data)
    if data[end - 1] not in b"\r\n":
        last = bytes(data[start:end])
        if _PART_OF_ROW.fullmatch(last) and not ROW.fullmatch(last):
            return Passage(last, line, cut_off=True)
        return Block(view[start:end], line, 1, None) if _ROW_START.match(last) else None

    if not _ROW_START.match(data, start, end):
        return None
    ending = LINE_END.search(data, start, end)
    layout = ending and layout_for(ending.start() - start, bytes(ending[0]))
    if layout and (count := _count_fixed(data, start, end, layout)):
        return Block(view[start : start + count * layout.width], line, count, layout)
    loose = _LOOSE_ROWS.match(data, start, end)
    if loose is None:
        return None
    return Block(view[start : loose.end()], line, count_lines(loose[0]), None)


def _count_fixed(data: bytearray, start: int, end: int, layout: Layout) -> int:
    """Return how many lines have their first point and their end where a row has."""
    width, last_byte = layout.width, layout.ending[-1:]
    for stop in (min(end, start + _FIRST_LOOK_ROWS * width), end):
        endings = data[start + width - 1 : stop : width]
        points = data[start + layout.first_point : stop : width]
        count = min(_leading(endings, last_byte), _leading(points, b"."))
        if count < _FIRST_LOOK_ROWS:
            break
    return count


def _leading(column: bytearray, byte: bytes) -> int:
    """Return how often a byte is repeated at the start. To compare is the fast way."""
    if column == byte * len(column):
        return len(column)
    return len(column) - len(column.lstrip(byte))
