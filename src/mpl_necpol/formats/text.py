"""A stream as chunks of whole lines, whatever ends them."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from ..errors import warn
from .limits import LONGEST_LINE, line_too_long

# Small enough to stay in the processor's cache, large enough to keep numpy busy.
CHUNK_BYTES = 1 << 19
LINE_END = re.compile(rb"\r{0,2}\n|\r")


class Chunks:
    """Yields ``(data, end)``: ``data[:end]`` is whole lines, or the file's last bytes.

    The consumer keeps `line` at the number of the first line that it has not seen.
    """

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.line = 1

    def __iter__(self) -> Iterator[tuple[bytes, int]]:
        rest = b""
        while more := self._stream.read(CHUNK_BYTES):
            data = rest + more
            if len(data) > LONGEST_LINE and not any(
                0 <= data.find(ending) <= LONGEST_LINE for ending in (b"\n", b"\r")
            ):
                raise line_too_long(self.line)
            # A final CR may be the first half of a CRLF.
            end = data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1
            rest = data[end:]
            if end:
                yield data, end
        if rest:
            end = rest.rfind(b"\r") + 1
            yield from ((part, len(part)) for part in (rest[:end], rest[end:]) if part)


def count_lines(text: bytes) -> int:
    """Return how many lines end in `text`. Beside LFs, a lone CR ends none."""
    return text.count(b"\n") or text.count(b"\r")


def line_start(data: bytes, position: int) -> int:
    """Return where the line that holds a position begins."""
    after_lf = data.rfind(b"\n", 0, position) + 1
    return data.rfind(b"\r", after_lf, position) + 1 or after_lf


def decoded(text: bytes) -> str:
    """Return free text, which is UTF-8 if it can be and else Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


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
        f"{name} is cut off at line {line}, inside a table: only the whole rows before "
        "that were read. Run the solver or copy the file again"
    )
