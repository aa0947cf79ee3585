"""A stream as chunks of whole lines, whatever ends them, and the limits on its size.

The limits keep a wrong file from using up the memory.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, BinaryIO

from ...errors import CutOffWarning, ParseError, warn
from ...model.validation import MOST_DIRECTIONS

LONGEST_LINE = 1 << 20
LINE_END = re.compile(rb"\r{0,2}\n|\r")
# Large enough to keep numpy busy; beyond this, the processor's cache loses the gain.
CHUNK_BYTES = 1 << 20
_FIRST_CHUNK_BYTES = 1 << 17


def check_directions(count: int, line: int | None) -> None:
    """Refuse a table that has, or claims, too many rows."""
    if count > MOST_DIRECTIONS:
        raise ParseError(
            f"a table of {count:,} or more directions is past the limit of 20 million "
            "directions in a table; compute it with coarser steps",
            line,
        )


def line_too_long(line: int) -> ParseError:
    """Return the error for a line past the limit."""
    return ParseError(
        "this line is past the limit of 1 MiB in a line; check that the file is a "
        "solver's text output",
        line,
    )


class Chunks:
    """Yields ``(buffer, end)``: ``buffer[:end]`` is whole lines, or the last bytes.

    The buffer is reused, as fresh memory costs more than reading does: copy what must
    outlast a step. The consumer keeps `line` at the first line that it has not seen.
    """

    def __init__(self, stream: BinaryIO) -> None:
        self._stream: Any = stream
        self.line = 1

    def __iter__(self) -> Iterator[tuple[bytearray, int]]:
        buffer, size = bytearray(min(_FIRST_CHUNK_BYTES, CHUNK_BYTES)), 0
        while count := self._stream.readinto(memoryview(buffer)[size:]):
            size += count
            was_full = size == len(buffer)
            # A final CR may be the first half of a CRLF.
            end = (
                buffer.rfind(b"\n", 0, size) + 1 or buffer.rfind(b"\r", 0, size - 1) + 1
            )
            if end:
                yield buffer, end
                size -= end
                buffer[:size] = buffer[end : end + size]
            elif size > LONGEST_LINE + 1:
                raise line_too_long(self.line)
            wanted = CHUNK_BYTES if end else LONGEST_LINE + 2
            if was_full and len(buffer) < wanted:
                rest, buffer = buffer[:size], bytearray(wanted)
                buffer[:size] = rest
        end = buffer.rfind(b"\r", 0, size) + 1
        for part in (buffer[:end], buffer[end:size]):
            if part:
                yield part, len(part)


def count_lines(text: bytes) -> int:
    """Return how many lines end in `text`. Beside LFs, a lone CR ends none."""
    return text.count(b"\n") or text.count(b"\r")


def line_start(data: bytes | bytearray, position: int) -> int:
    """Return where the line that holds a position begins."""
    after_lf = data.rfind(b"\n", 0, position) + 1
    return data.rfind(b"\r", after_lf, position) + 1 or after_lf


def decoded(text: bytes) -> str:
    """Return free text, which is UTF-8 if it can be and else Latin-1.

    Files are not recoded when they are opened: a plugin's format may be binary,
    `convert` keeps every byte, and the first accent may come long after the head.
    """
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def normalized(text: bytes) -> str:
    """Return a heading with plain blanks, brackets and minus signs, for matching."""
    return unicodedata.normalize("NFKC", decoded(text)).replace("−", "-")


def first_lines(head: bytes, count: int) -> list[str]:
    """Return so many of the first lines that are not blank, `normalized`."""
    lines = filter(None, map(bytes.strip, head.splitlines()))
    return [normalized(line) for line in itertools.islice(lines, count)]


def quoted(line: bytes) -> str:
    """Return a line as an error shows it: short, and safe on a terminal."""
    text = " ".join(decoded(line[:1000]).split())
    return repr(text if len(text) <= 110 else text[:107] + "...")


def stream_name(stream: BinaryIO) -> str:
    """Return what a warning calls the file."""
    return str(getattr(stream, "name", "the file"))


def warn_cut_off(name: str, line: int) -> None:
    """Say that a file ends before its table does."""
    warn(
        CutOffWarning(
            f"{name} is cut off at line {line}, inside a table: only the whole rows "
            "before that were read. Run the solver or copy the file again"
        )
    )


def warn_last_number(name: str, number: str) -> None:
    """Say that a file's last number, which is kept, has too few digits."""
    warn(
        CutOffWarning(
            f"{name} may be cut off inside its last number, {number}. Copy it again "
            "or, if that is right, end the line"
        )
    )
