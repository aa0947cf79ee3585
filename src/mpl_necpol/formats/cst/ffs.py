"""The reader of CST far-field source files (.ffs)."""

import math
import re
from collections.abc import Iterator
from typing import BinaryIO

from ...errors import NoPatternError
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.numbers import Lines, complex_pair
from ..io.reading import Wanted
from ..io.text import quoted

_TITLE = re.compile(rb"\s*//\s*CST\s+Farfield\s+Source\s+File", re.I)
_COMMENT = b"//"
_FREE_SPACE_OHMS = 376.730313


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has CST's first line."""
    return _TITLE.match(head) is not None


def read(stream: BinaryIO, *, wanted: Wanted | None = None) -> Iterator[Pattern]:
    """Yield one pattern for each frequency, as gain from the accepted power."""
    lines = Lines(stream)

    def numbers(count: int, what: str) -> list[float]:
        return lines.numbers(count, what, _COMMENT)

    if (version := numbers(1, "the version")[0]) != 3:
        raise NoPatternError(
            f"version {version:g} of CST's .ffs is not supported; export version 3.0"
        )
    if (kind := lines.next(_COMMENT)).lower() != b"farfield":
        raise NoPatternError(
            f"CST's data type {quoted(kind)} is not supported; export 'Farfield'"
        )
    count = lines.whole(numbers(1, "the number of frequencies")[0], "that number")
    frame = {key: tuple(numbers(3, key)) for key in ("position", "z_axis", "x_axis")}
    groups = [
        [numbers(1, "a power or a frequency")[0] for _ in range(4)]
        for _ in range(count)
    ]

    for _, accepted_watts, _, frequency in groups:
        sizes = numbers(2, "the numbers of φ and θ samples")
        rows = math.prod(lines.whole(size, "a number of samples") for size in sizes)
        lines.peek(_COMMENT)
        if wanted and not wanted(frequency):
            lines.skip(rows)
        elif len(block := lines.block(6, rows, has_angles=True)):
            fields = complex_pair(block, 2)
            total_db = vectors.decibels(vectors.magnitude(*fields))
            # CST writes -1 for a power that it doesn't know.
            if known := accepted_watts > 0:
                total_db += 10 * math.log10(2 * math.pi / _FREE_SPACE_OHMS)
                total_db -= 10 * math.log10(accepted_watts)
            yield Pattern(
                block[:, 1],
                block[:, 0],
                *fields,
                total_db=total_db,
                frequency=frequency,
                gain_type="gain" if known else "relative",
                metadata=frame,
            )
        if lines.cut_off:
            return
    if extra := lines.next(_COMMENT):
        raise lines.expected("the end of the file", extra)
