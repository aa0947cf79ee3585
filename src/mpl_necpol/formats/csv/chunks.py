"""A table's text, a chunk at a time."""

from collections import deque
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ..io.limits import check_directions
from ..io.text import Chunks, decoded
from .columns import Plan
from .headings import KEYS

# Text of longer rows would take more memory than their numbers do.
_LONGEST_ROW_KEPT = 48
_IN_NUMBERS = b"0123456789+-.,;:|eE \t\n"


class Text(NamedTuple):
    """Some lines, the number of the first, and whether the last has its end."""

    text: str
    first: int
    terminated: bool


def texts(stream: BinaryIO) -> Iterator[Text]:
    """Yield a stream's lines, a chunk at a time."""
    chunks = Chunks(stream)
    for data, end in chunks:
        chunk = bytes(memoryview(data)[:end])
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            chunk = chunk.replace(b"\r", b"\n")
        yield Text(decoded(chunk.removesuffix(b"\n")), chunks.line, chunk[-1:] == b"\n")
        chunks.line += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == 10))


def counted_first(plan: Plan, parts: Iterator[Text]) -> Iterator[Text]:
    """Yield the same text; but refuse too many rows before any is parsed, if it can.

    It can while the lines are plainly rows, and of one table.
    """
    keys = [column.position for column in plan.having(*KEYS)]
    shared = plan.layout.sample[0][: max(keys, default=-1) + 1]
    start = "".join(cell + plan.layout.separator for cell in shared).encode()
    ahead: deque[Text] = deque()
    rows = size = 0
    for part in parts:
        ahead.append(part)
        data = part.text.encode()
        if data.translate(None, _IN_NUMBERS):
            break
        codes = np.frombuffer(data, np.uint8)
        ends_in_digit = (codes[1:] == ord("\n")) & (codes[:-1] - ord("0") < 10)
        count = data.count(b"\n" + start) if keys else np.count_nonzero(ends_in_digit)
        rows, size = rows + int(count), size + len(data)
        check_directions(rows, part.first + data.count(b"\n"))
        if size > _LONGEST_ROW_KEPT * rows:
            break
    while ahead:
        yield ahead.popleft()
    yield from parts
