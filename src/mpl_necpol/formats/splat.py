"""The antenna files of SPLAT! and Signal-Server: azimuth (.az) and elevation (.el)."""

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ..errors import ParseError, warn
from ..model.arrays import Floats
from ..model.pattern import Pattern
from .io.bearings import extension, phi_of, row_of, rows_of
from .io.numbers import Lines
from .io.text import first_lines, normalized

_ROW = "an angle and a field ratio"
_FIRST_LINE = {".az": "the rotation alone", ".el": "the tilt and its bearing"}


def can_read(name: str, head: bytes) -> bool:
    """Return whether an .az or .el file starts with short rows of numbers."""
    if extension(name) not in _FIRST_LINE:
        return False
    rows = [_numbers(line) for line in first_lines(head, 50) if line[:1] != ";"]
    return len(rows) > 1 and all(0 < len(row) <= 2 for row in rows[:2])


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield the file's one cut, in relative dB, turned as its first line says."""
    lines = Lines(stream)
    first = lines.next(b";")
    turn = _numbers(normalized(first))
    if (kind := extension(lines.name)) not in _FIRST_LINE:
        kind = ".az" if len(turn) == 1 else ".el"
    if not 0 < len(turn) <= (1 if kind == ".az" else 2):
        raise lines.expected(f"{_FIRST_LINE[kind]}, in degrees", first)
    angle, ratio = rows_of(lines, 2, _ROW, comment=";").T
    if (line := lines.next(b";")) or not len(angle):
        raise lines.expected(_ROW, line)
    if ratio.min() < 0:
        raise ParseError(
            f"it has a level of {ratio.min():g}, but levels must be field ratios from "
            "0 to 1. If they are dB, mend the file with 10 ** (dB / 20)"
        )
    with np.errstate(divide="ignore"):
        level = 20 * np.log10(ratio)
    _warn_if_short(lines.name, angle, 360 if kind == ".az" else 90)
    if kind == ".az":
        phi = phi_of(angle + turn[0])
        yield Pattern(90, phi, total_db=level, metadata={"rotation": turn[0]})
        return
    if np.abs(angle).max() > 90:
        raise ParseError(
            "an elevation file's angles end at 90°, and these go beyond. If they are "
            "bearings, use the extension .az, and the rotation alone as the first line"
        )
    tilt, bearing = (*turn, 0.0)[:2]
    # The whole tilt shows only in the plane that it leans along.
    yield Pattern(
        90 + angle + tilt,
        phi_of(np.array(bearing if tilt else 0.0)),
        total_db=level,
        metadata={"tilt": tilt, "tilt_bearing": bearing},
    )


def _numbers(line: str) -> list[float]:
    return row_of(line.partition(";")[0], 1) or []


def _warn_if_short(name: str, angle: Floats, end: float) -> None:
    """Warn of rows that stop early: nothing else shows that the file was cut off."""
    step = np.diff(np.sort(angle)).max(initial=0)
    start = angle.min() if end == 360 else 0
    if angle.max() + step < start + end - 1e-6:
        warn(
            f"{name} stops at {angle.max():g}°, and SPLAT! takes no field from there "
            f"to {end:g}°. If it is cut off, copy it again"
        )
