"""A NEC report, split into runs of pattern rows and the text between them."""

import functools
import re
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from ..io.text import LINE_END, Chunks, count_lines, line_start
from .rows import ROW, Layout, layout_for, split_rows


def whole_line(pattern: bytes) -> re.Pattern[bytes]:
    """Compile a pattern for a line, in which a blank stands for any blanks."""
    spaced = pattern.replace(b" ", rb"[ \t]*")
    return re.compile(rb"[ \t]*+" + spaced + rb"[ \t]*(?![^\r\n])")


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
_BEGINS_LIKE_ROW = rb"(?!1[ \t]*[\r\n])[ \t]*+[-+]?[\d.]"
# A line's end that no row follows. To search for one byte is five times faster than to
# match the lines, so an LF and a lone CR each have their own.
_LAST_ENDS = (
    re.compile(rb"\n(?!%s)" % _BEGINS_LIKE_ROW),
    re.compile(rb"\r(?!\r?\n|%s)" % _BEGINS_LIKE_ROW),
)
_ROW_START = re.compile(_BEGINS_LIKE_ROW)
_PART_OF_ROW = re.compile(
    rb"[ \t]*(?:[-.\d][-+.,\dEe \t]*(?:[LR][A-Z]*+[-+.,\dEe \t]*)?)?"
)
# Matching the whole line is several times faster than searching for its end.
_FIRST_ROW = re.compile(rb"%s[^\r\n]*+(%s)" % (_BEGINS_LIKE_ROW, LINE_END.pattern))
_FIRST_LOOK_ROWS = 128
_LONGEST_COMMENTS = 1 << 16


class Words(dict[bytes, bool]):
    """Whether a text may hold each word that is looked up. A word has no digits."""

    def __init__(self, letters: bytes) -> None:
        self._letters = letters

    def __missing__(self, word: bytes) -> bool:
        return self.setdefault(word, word in self._letters)


# A sweep's passages differ only in their numbers, so one search serves them all.
_words_in = functools.lru_cache(maxsize=1)(Words)


class Passage(NamedTuple):
    """Text that is not rows. It may end with a table's header, or in half a row."""

    data: bytes
    line: int
    has: Words
    opens_table: bool = False
    cut_off: bool = False


class Block(NamedTuple):
    """Lines that begin like rows. With a `layout`, they all have its width.

    `data` may lie in the reading buffer, and last only until the next piece is taken.
    """

    data: bytes | memoryview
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
            passage = _new_passage(data[start : header.end()], line, opens_table=True)
            if not _is_comment(passage, data, header.end(), end):
                return passage
        ending = LINE_END.search(data, position, end)
        position = ending.end() if ending else end
    return _new_passage(data[start:end], line)


def _new_passage(
    data: bytearray, line: int, opens_table: bool = False, cut_off: bool = False
) -> Passage:
    text = bytes(data)
    words = _words_in(text.translate(None, b" 0123456789+-."))
    return Passage(text, line, words, opens_table, cut_off)


def _is_comment(passage: Passage, data: bytearray, position: int, end: int) -> bool:
    """Return whether a position lies between a run's opening and its structure."""
    if not (passage.has[b"COMMENTS"] or passage.has[b"ELECTROMAGNETICS"]):
        return False  # nearly every table leaves here
    before = passage.data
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
    if data[end - 1] not in b"\r\n":
        last = data[start:end]
        if _PART_OF_ROW.fullmatch(last) and not ROW.fullmatch(last):
            return _new_passage(last, line, cut_off=True)
        return Block(bytes(last), line, 1, None) if _ROW_START.match(last) else None

    if not (first := _FIRST_ROW.match(data, start, end)):
        return None
    layout = layout_for(first.start(1) - start, first[1])
    if layout and (count := _count_fixed(data, start, end, layout)):
        stop = start + count * layout.width
        return Block(memoryview(data)[start:stop], line, count, layout)
    # The file's own kind comes first, so that neither search runs far past the table.
    for last_end in _LAST_ENDS[:: -1 if first[1] == b"\r" else 1]:
        if found := last_end.search(data, start, end):
            end = found.end()
    loose = bytes(data[start:end])
    # Here a lone CR ends a row beside LFs too, since it does for the parser.
    rows = len(split_rows(loose)) if b"\r" in loose else count_lines(loose)
    return Block(loose, line, rows, None)


def _count_fixed(data: bytearray, start: int, end: int, layout: Layout) -> int:
    """Return how many lines have their first point and their end where a row has."""
    width, last_byte = layout.width, layout.ending[-1:]
    for stop in (min(end, start + _FIRST_LOOK_ROWS * width), end):
        count = _repeats(data[start + width - 1 : stop : width], last_byte)
        points = data[start + layout.first_point : start + count * width : width]
        if (count := _repeats(points, b".")) < _FIRST_LOOK_ROWS:
            break
    return count


def _repeats(column: bytearray, byte: bytes) -> int:
    """Return how often a byte is repeated at the start. To compare is the fast way."""
    if column == byte * len(column):
        return len(column)
    return len(column) - len(column.lstrip(byte))
