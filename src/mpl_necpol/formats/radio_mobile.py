"""Radio Mobile's antenna files (.ant): one level a line, and nothing else."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ..errors import ParseError, warn
from ..model.pattern import Pattern
from ..model.polarization.components import ComponentLike
from .io.conventions import bearing_to_phi, check_switch
from .io.export_cuts import FLOOR_DB, Antenna
from .io.opening import extension
from .io.rows import Lines, parse_row, read_rows
from .io.text import first_lines

holds_bearings = True

extensions = (".ant",)

# Version 1 has the horizon alone, and version 2 stops at the nadir or just before.
_COUNTS = (360, 540, 541, 720)
_LEVEL = "one level in dB"
_OVERSHOOT_DB = 1


def can_read(name: str, head: bytes) -> bool:
    """Return whether an .ant file starts with a number on each line."""
    if extension(name) != ".ant":
        return False
    widths = {len(parse_row(line, 1) or ()) for line in first_lines(head, 5)}
    return widths == {1}


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield the horizontal cut, then any vertical one, in dB below the peak."""
    lines = Lines(stream)
    (level,) = read_rows(lines, 1, _LEVEL).T
    if line := lines.next():
        raise lines.expected(_LEVEL, line)
    if len(level) not in _COUNTS:
        raise ParseError(
            f"it has {len(level)} levels, and a Radio Mobile antenna has 720 (or 360, "
            "540 or 541), whose angles follow from their order. Mend the file, or "
            "copy it again"
        )
    if level.max() > _OVERSHOOT_DB:
        warn(
            f"{lines.name} has levels up to {level.max():g} dB, where the format has "
            "none above 0; they are kept. If they are attenuations, negate them"
        )
    yield Pattern(
        90,
        bearing_to_phi(np.arange(360.0)),
        total_db=level[:360],
        metadata={"principal_cut": "horizontal"},
    )
    if len(vertical := level[360:]):
        yield Pattern(
            np.arange(len(vertical)),
            0,
            total_db=vertical,
            metadata={"principal_cut": "vertical"},
        )


def write(
    stream: BinaryIO,
    patterns: Sequence[Pattern],
    *,
    component: ComponentLike = "total",
    elevation: float | str | None = None,
    vertical: bool = True,
) -> None:
    """Write both cuts in dB below the antenna's peak; or the first, as version 1."""
    check_switch("vertical", vertical)
    antenna, angle = Antenna(patterns, component), np.arange(360.0)
    if vertical:
        way_out = "; the writer option vertical=False writes the horizontal cut alone"
        level = np.concatenate(
            antenna.two_cuts(bearing_to_phi(angle), angle, elevation, way_out)
        )
    else:
        level = antenna.horizontal_cut(bearing_to_phi(angle), elevation)[1]
    level = np.maximum(level - max(antenna.peak_db, level.max()), FLOOR_DB)
    # Adding 0 spares the reader a "-0.00".
    stream.write("".join(f"{db:.2f}\r\n" for db in level.round(2) + 0).encode())
