"""The reader of CST far-field source files (.ffs)."""

import math
import re
from collections.abc import Iterator
from typing import BinaryIO

from ...errors import NoPatternError, SelectionError
from ...model.farfield import build
from ...model.pattern import Pattern
from ..io.conventions import check_switch, volts_to_dbi, warn_if_turned
from ..io.reading import Wanted
from ..io.rows import Lines, complex_pair
from ..io.text import quoted

from_solver = True

_TITLE = re.compile(rb"\s*//\s*CST\s+Farfield\s+Source\s+File", re.I)
_START = re.compile(rb"\d\.\d+ (?:farfield|multipoles?)", re.I)
_COMMENT = b"//"
_USUAL_AXES = {"z_axis": (0, 0, 1), "x_axis": (1, 0, 0)}


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file has CST's first line, or its version and data type."""
    lines = (line.strip() for line in head[:4096].splitlines())
    items = [line for line in lines if line and not line.startswith(_COMMENT)]
    return bool(_TITLE.match(head) or _START.fullmatch(b" ".join(items[:2])))


def read(
    stream: BinaryIO, *, realized: bool = False, wanted: Wanted | None = None
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency, in dBi by the powers that are stated.

    Parameters
    ----------
    stream : binary file
    realized : bool, default: False
        Whether to count the stimulated power, and not the accepted one.
    """
    check_switch("realized", realized)
    lines = Lines(stream)

    def numbers(count: int, what: str) -> list[float]:
        return lines.numbers(count, what, _COMMENT)

    if (version := numbers(1, "the version")[0]) not in (2.1, 3):
        raise NoPatternError(
            f"version {version:g} of CST's .ffs is not supported; export version 3.0"
        )
    if (kind := lines.next(_COMMENT)).lower() != b"farfield":
        raise NoPatternError(
            f"CST's data type {quoted(kind)} is not supported; export 'Farfield'"
        )
    count = 1
    if version == 3:
        count = lines.as_count(
            numbers(1, "the number of frequencies")[0], "that number"
        )
    frame = {key: tuple(numbers(3, key)) for key in ("position", "z_axis", "x_axis")}
    groups = [
        [numbers(1, "a power or a frequency")[0] for _ in range(4)]
        for _ in range(count)
    ]

    warn_if_turned(lines.name, frame, _USUAL_AXES)

    for *watts, frequency in groups:
        sizes = numbers(2, "the numbers of φ and θ samples")
        rows = math.prod(lines.as_count(size, "a number of samples") for size in sizes)
        lines.peek(_COMMENT)
        if wanted and not wanted(frequency):
            lines.skip(rows)
        elif len(block := lines.block(6, rows, has_angles=True)):
            fields = complex_pair(block, 2)
            table = Pattern(
                block[:, 1], block[:, 0], *fields, frequency=frequency, metadata=frame
            )
            if realized and not watts[2] > 0:
                raise SelectionError(
                    "it states no stimulated power; leave out the option realized"
                )
            yield _in_dbi(table, [0, 0, watts[2]] if realized else watts)
        if lines.cut_off:
            return
    if extra := lines.next(_COMMENT):
        raise lines.expected("the end of the file", extra)


def _in_dbi(table: Pattern, watts: list[float]) -> Pattern:
    """Return a table of volts as the best kind of gain that the powers allow."""
    radiated, accepted, stimulated = watts
    # CST writes -1, and its converters 0, for a power that is not known.
    powers = {"gain": accepted, "directivity": radiated, "realized": stimulated}
    for gain_type, power in powers.items():
        if power > 0:
            total_db = table.gain() + volts_to_dbi(power)
            return build(Pattern, table, total_db=total_db, gain_type=gain_type)
    try:
        total_db = table.as_directivity().gain()
    except SelectionError:
        return table  # not a whole sphere
    return build(Pattern, table, total_db=total_db, gain_type="directivity")
