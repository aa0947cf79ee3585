"""The reader and writer of Ansys HFSS far-field files (.ffd)."""

from collections.abc import Iterator, Sequence
from typing import IO, BinaryIO

import numpy as np

from ...model.arrays import Floats, Indices
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io import export_grid
from ..io.conventions import volts_to_dbi
from ..io.reading import Wanted
from ..io.rows import Lines, as_numbers, complex_pair
from ..io.text import check_directions

extensions = (".ffd",)

_FORMAT = "an HFSS .ffd file"
_SEPARATORS = b",;"


def can_read(name: str, head: bytes) -> bool:
    """Return whether two ranges of angles are followed by frequencies or by a row."""
    text = head[:4096].replace(b",", b" ").replace(b";", b" ")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) < 3:
        return False
    ranges = [as_numbers(line) or [] for line in lines[:2]]
    return all(len(limits) == 3 and limits[2].is_integer() for limits in ranges) and (
        _is_keyword(lines[2]) or len(lines[2].split()) == 4
    )


def read(
    stream: BinaryIO, *, power: float | None = None, wanted: Wanted | None = None
) -> Iterator[Pattern]:
    """Yield one pattern for each frequency. No power is stored, so levels are relative.

    Parameters
    ----------
    stream : binary file
    power : float, optional
        The incident power in watts, which turns r·E into realized gain.
    """
    to_dbi = 0.0 if power is None else volts_to_dbi(power)
    lines = Lines(stream, _SEPARATORS)
    theta_range, phi_range = (_read_range(lines, name) for name in "θφ")
    rows = theta_range[2] * phi_range[2]
    check_directions(rows, lines.number)

    has_frequencies = _is_keyword(lines.peek())
    count = (
        lines.as_count(_keyword_value(lines, "Frequencies"), "their number")
        if has_frequencies
        else 1
    )
    for _ in range(count):
        frequency = _keyword_value(lines, "Frequency") if has_frequencies else None
        if wanted and not wanted(frequency):
            lines.skip(rows)
        elif len(block := lines.block(4, rows, has_angles=False)):
            # φ varies fastest.
            down, across = np.divmod(np.arange(len(block)), phi_range[2])
            fields = complex_pair(block, 0)
            yield Pattern(
                _angles(theta_range, down),
                _angles(phi_range, across),
                *fields,
                total_db=vectors.decibels(vectors.magnitude(*fields)) + to_dbi,
                frequency=frequency,
                gain_type="relative" if power is None else "realized",
            )
        if lines.cut_off:
            return
    if extra := lines.next():
        raise lines.expected("the end of the file", extra)


def _is_keyword(line: bytes) -> bool:
    return line[:4].lower() == b"freq"


def _read_range(lines: Lines, name: str) -> tuple[float, float, int]:
    """Return the start, stop and count of an angle, from the next line."""
    start, stop, count = lines.numbers(3, f"the start, stop and count of {name}")
    return start, stop, lines.as_count(count, f"the count of {name}")


def _angles(limits: tuple[float, float, int], index: Indices) -> Floats:
    """Return the angles at some indices of a range, in degrees."""
    start, stop, count = limits
    step = (stop - start) / max(count - 1, 1)
    return np.asarray(np.round(start + step * index, 9), float)


def _keyword_value(lines: Lines, keyword: str) -> float:
    """Return the number after a keyword, from the next line."""
    line = lines.next()
    words = line.split()
    if _is_keyword(line) and len(words) == 2 and (values := as_numbers(words[1])):
        return values[0]
    raise lines.expected(f"'{keyword}' and a number", line)


def write(
    stream: IO[bytes], patterns: Sequence[Pattern], *, step: float | None = None
) -> None:
    """Write the whole sphere at each frequency, as peak r·E in volts for 1 W.

    Parameters
    ----------
    stream : binary file
    patterns : list of Pattern
    step : float, optional
        Degrees in θ and φ. By default, the source's own.
    """
    tables = export_grid.one_per_frequency(patterns, _FORMAT)
    grids = export_grid.on_even_grid(tables, _FORMAT, step)
    volts = 10 ** (-volts_to_dbi(1) / 20)
    stream.write(f"0 180 {len(grids[0].theta)}\n0 360 {len(grids[0].phi)}\n".encode())
    if tables[0].frequency is not None:
        stream.write(f"Frequencies {len(tables)}\n".encode())
    for table, grid in zip(tables, grids, strict=True):
        if table.frequency is not None:
            stream.write(f"Frequency {table.frequency:.15g}\n".encode())
        export_grid.write_fields(stream, volts * grid.fields)
