"""The antenna files of SPLAT! and Signal-Server: azimuth (.az) and elevation (.el)."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ..errors import CutOffWarning, ParseError, SelectionError, warn
from ..model.arrays import Floats
from ..model.cutting import NEARLY_PEAK_DB
from ..model.pattern import Pattern
from ..model.polarization.components import ComponentLike
from .io.conventions import bearing_to_phi, check_switch
from .io.export_cuts import FLOOR_DB, Antenna
from .io.opening import extension
from .io.rows import Lines, parse_row, read_rows
from .io.text import first_lines, normalized

holds_bearings = True

extensions = suffixes = (".az", ".el")

_ROW = "an angle and a field ratio"
_FIRST_LINE = {".az": "the rotation alone", ".el": "the tilt and its bearing"}
_LOST_DB = 0.5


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
    angle, ratio = read_rows(lines, 2, _ROW, comment=";").T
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
        phi = bearing_to_phi(angle + turn[0])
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
        bearing_to_phi(np.array(bearing if tilt else 0.0)),
        total_db=level,
        metadata={"tilt": tilt, "tilt_bearing": bearing},
    )


def write(
    stream: BinaryIO,
    patterns: Sequence[Pattern],
    *,
    suffix: str = ".az",
    component: ComponentLike = "total",
    elevation: float | str | None = None,
    vertical: bool = True,
) -> None:
    """Write one of the two files. SPLAT! multiplies them, so each peaks at 1."""
    check_switch("vertical", vertical)
    antenna, bearing = Antenna(patterns, component), np.arange(361.0)
    first, angle, level = (
        "0",
        bearing,
        antenna.horizontal_cut(bearing_to_phi(bearing), elevation)[1],
    )
    if suffix == ".el":
        is_ahead = level[0] >= level.max() - NEARLY_PEAK_DB
        phi = 0 if is_ahead else bearing_to_phi(bearing)[np.argmax(level)]
        first, angle = "0 0", np.arange(-100, 901) / 10
        level = _elevation_cut(antenna, 90 + angle, phi) if vertical else 0 * angle
    ratio = 10 ** (np.maximum(level - level.max(), FLOOR_DB) / 20)
    rows = (f"{at:g} {field:.7f}\n" for at, field in zip(angle, ratio, strict=True))
    stream.write(f"{first}\n{''.join(rows)}".encode())


def _elevation_cut(antenna: Antenna, theta: Floats, phi: float) -> Floats:
    """Return the vertical cut through the beam or, failing that, the front."""
    if (level := antenna.gains(theta, phi)) is None and (
        level := antenna.gains(theta, 0)
    ) is None:
        raise antenna.missing_error(
            "a vertical cut from 10° above the horizon to the nadir",
            "; the writer option vertical=False makes every elevation alike",
        )
    lost = antenna.peak_db - level.max()
    if antenna.peak.theta < theta[0] and lost > _LOST_DB:
        beam = (
            f"{antenna.name} peaks {90 - antenna.peak.theta:g}° above the horizon, and "
            "SPLAT! holds nothing above 10°"
        )
        if lost > -FLOOR_DB:
            raise SelectionError(f"{beam}, where it has no field; turn it with rotated")
        warn(
            f"{beam}. A ratio of 1 stands for {lost:.1f} dB below the peak: lower the "
            "ERP by that, or turn the beam to the horizon with rotated"
        )
    return level


def _numbers(line: str) -> list[float]:
    return parse_row(line.partition(";")[0], 1) or []


def _warn_if_short(name: str, angle: Floats, end: float) -> None:
    """Warn of rows that stop early: nothing else shows that the file was cut off."""
    step = float(np.diff(np.sort(angle)).max(initial=0))
    start = angle.min() if end == 360 else 0
    if float(angle.max()) + step < start + end - 1e-6:
        warn(
            CutOffWarning(
                f"{name} stops at {angle.max():g}°, and SPLAT! takes no field from "
                f"there to {end:g}°. If it is cut off, copy it again"
            )
        )
