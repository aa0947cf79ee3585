"""VOACAP's type 13 antennas: total gain over the sky, in steps of 1°."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from ..errors import NecPolError, ParseError, warn
from ..model.arrays import Floats
from ..model.farfield import display_name, is_from_nec
from ..model.frequency import in_hertz
from ..model.pattern import Pattern
from ..model.polarization.components import ComponentLike
from ..model.validation import is_number
from .io.conventions import bearing_to_phi, check_switch
from .io.export_cuts import Antenna
from .io.opening import extension
from .io.rows import NUMBER, Lines, number, parse_row
from .io.text import first_lines, normalized, warn_cut_off

holds_bearings = True

extensions = (".13", ".t13", ".n13")

_LABELLED_TYPE = re.compile(r'"?\d+\W+(?:\[ *2\]|2\] *Antenna Type|Antenna Type)', re.I)
_BARE_TYPE = re.compile(r"13(?:\s+[^\d\s[].*)?$")
_PARAMETER = re.compile(rf'"?({NUMBER})\.?(?![\w.])')
_MOST_HEADER_LINES = 20
_BEARINGS, _ELEVATIONS = 360, 91
_NO_FIELD_DB = -99.99
# Max Gain has fewer decimals than the table, or was found on a finer grid.
_SAME_DB = 0.1
_BEAM_DB = 3
# NEC prints the efficiency to 0.01 %, so under this its rounding passes 0.2 dB.
_LEAST_PRINTED = 0.001


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines gives an antenna type."""
    lines = first_lines(head, _MOST_HEADER_LINES)[2:]
    if extension(name) in (".13", ".t13", ".n13") and any(
        map(_BARE_TYPE.match, lines[:2])
    ):
        return True
    return any(_LABELLED_TYPE.match(line) and "type" in line.lower() for line in lines)


def read(
    stream: BinaryIO, *, clockwise: bool = True, add_max_gain: bool | None = None
) -> Iterator[Pattern]:
    """Yield the table, in dBi over ground.

    Parameters
    ----------
    stream : binary file
    clockwise : bool, default: True
        Whether azimuths run clockwise, seen from above.
    add_max_gain : bool, optional
        Whether the header's Max Gain is added to the table, as VOACAP does and
        ITURHFProp doesn't. By default it is, unless it repeats the table's peak.
    """
    lines = Lines(stream)
    title, stated, loss_db, hertz = _header(lines)
    table = _table(lines)
    if add_max_gain is None:
        add_max_gain = _is_offset(lines.name, stated, table.max())
    check_switch("add_max_gain", add_max_gain)
    bearing, elevation = np.indices(table.shape, float)
    yield Pattern(
        90 - elevation,
        bearing_to_phi(bearing, clockwise),
        total_db=np.where(table > _NO_FIELD_DB, table + stated * add_max_gain, -np.inf),
        frequency=hertz,
        gain_type="gain",
        over_ground=True,
        metadata={"comment": title, "max_gain": stated}
        # Most files have 0 dB, whatever their antenna.
        | ({"efficiency": 10 ** (-loss_db / 10)} if loss_db > 0 else {}),
    )


def write(
    stream: BinaryIO,
    patterns: Sequence[Pattern],
    *,
    component: ComponentLike = "total",
    gain: float | None = None,
    mhz: float | None = None,
    name: str | None = None,
    efficiency: float | None = None,
) -> None:
    """Write the sky in dBi. Max Gain is 0, so it is right whether added or not."""
    antenna = Antenna(patterns, component)
    offset, megahertz = antenna.to_dbi(gain), antenna.megahertz(mhz)
    efficiency_db = _efficiency_db(patterns[0], efficiency)
    bearing, elevation = np.indices((_BEARINGS, _ELEVATIONS), float).reshape(2, -1)
    if (level := antenna.gains(90 - elevation, bearing_to_phi(bearing))) is None:
        raise antenna.missing_error("the whole sky, from the zenith to the horizon")
    if (lost := antenna.peak_db - level.max()) > _BEAM_DB:
        warn(
            f"{antenna.name} peaks below the horizon, {lost:.1f} dB above the sky that "
            "is written. If that is not meant, turn it with rotated"
        )
    lines = [
        antenna.title(name),
        " 4     4 parameters",
        "  0.00  [ 1] Max Gain dBi..:",
        "  13    [ 2] Antenna Type..: 360 x 91 gain values follow",
        f"{efficiency_db:5.1f}   [ 3] Efficiency (for IONCAP)",
        f"{megahertz:6.3f}  [ 4] Frequency",
    ]
    table = np.clip(level + offset, -99.999, 99.999).reshape(_BEARINGS, _ELEVATIONS)
    for azimuth, block in enumerate(table.tolist()):
        for start in range(0, _ELEVATIONS, 10):
            fields = "".join(f"{db:7.3f}" for db in block[start : start + 10])
            lines.append(f"{'' if start else azimuth:>5}    {fields}")
    stream.write("".join(f"{line}\r\n" for line in lines).encode())


def _efficiency_db(table: Pattern, given: float | None) -> float:
    """Return what VOACAP adds to received noise: the loss that the gains hold."""
    if given is not None and not (is_number(given) and 0 < given <= 1):
        raise NecPolError(
            f"efficiency must be a ratio above 0 and up to 1, such as 0.5 for 50 % or "
            f"−3 dB; not {given!r}"
        )
    ratio: Any = given
    # Directivity holds no loss, and to take one from the noise alone would flatter it.
    if given is None and table.gain_type in ("gain", "realized"):
        ratio = table.metadata.get("efficiency")
    if not is_number(ratio):
        return 0.0
    db = round(10 * math.log10(min(ratio, 1)), 1) + 0.0 if ratio > 0 else 0.0
    if given is None and ratio < _LEAST_PRINTED and (ratio <= 0 or is_from_nec(table)):
        warn(
            f"{display_name(table)} states an efficiency of {ratio:.2%}, which has too "
            f"few digits for VOACAP's noise; {db:g} dB is written. Give it with the "
            "writer option efficiency=<ratio>, which in free space is its "
            "average_gain()"
        )
    return db


def _header(lines: Lines) -> tuple[str, float, float, float | None]:
    """Return the title, which may be blank, Max Gain, the loss in dB and the hertz."""

    def value(line: str, what: str) -> float:
        if not (found := _PARAMETER.match(line[:40])):
            raise lines.expected(what, line.encode())
        return number(found[1])

    above = [normalized(lines.next()) for _ in range(3)]
    while not (_LABELLED_TYPE.match(above[-1]) or _BARE_TYPE.match(above[-1])):
        above.append(normalized(lines.next()))
        if len(above) > _MOST_HEADER_LINES:
            raise ParseError("its header gives no antenna type. Mend the file")
    *title, count, gain, kind = above
    if (found := value(kind, "the antenna type")) != 13:
        raise ParseError(
            f"this VOACAP antenna is of type {found:g}, and only type 13 is read. "
            "Export the antenna as type 13, or use the solver's own output",
            lines.number,
        )
    if not 2 <= (more := value(count, "the number of parameters")) <= 20:
        raise lines.expected("4 parameters in the header", count.encode())
    stated = value(gain, "Max Gain above the type")
    rest = [normalized(lines.next()) for _ in range(int(more) - 2)]
    megahertz = value(rest[1], "the frequency in MHz") if len(rest) > 1 else 0
    efficiency = _PARAMETER.match(rest[0][:40]) if rest else None
    loss_db = -number(efficiency[1]) if efficiency else 0
    return " ".join(title), stated, loss_db, in_hertz(max(megahertz, 0), "mhz") or None


def _table(lines: Lines) -> Floats:
    """Return the gains by bearing and elevation."""
    blocks: list[list[float]] = []
    block: list[float] = []
    while line := lines.next():
        # The fields are seven wide, so only a minus sign can touch the one before.
        row = parse_row(re.sub(r"(?<![Ee])-", " -", normalized(line)), 1)
        if row is None and lines.peek():
            raise lines.expected("a row of gains", line)
        if row is None or (len(row) == 1 and lines.ends_inside(line, 1)):
            break
        # One more block may close the circle.
        if row and not block and (row[0] != len(blocks) or row[0] > _BEARINGS):
            is_whole = len(blocks) >= _BEARINGS
            what = "the end" if is_whole else f"the gains at azimuth {len(blocks)}"
            raise lines.expected(what, line)
        if len(block := block + row) > 1 + _ELEVATIONS:
            raise lines.error(f"azimuth {len(blocks)} does not have 91 gains")
        if len(block) == 1 + _ELEVATIONS:
            blocks.append(block[1:])
            block = []
            lines.remember(line)
    if not blocks:
        raise lines.error("the file ends before the 91 gains of its first azimuth")
    if len(blocks) < _BEARINGS:
        warn_cut_off(lines.name, lines.number)
    return np.array(blocks)


def _is_offset(name: str, stated: float, peak: float) -> bool:
    if abs(stated - peak) <= _SAME_DB and abs(peak) > _SAME_DB:
        return False
    if stated and abs(peak) > _SAME_DB:
        warn(
            f"{name} has a Max Gain of {stated:g} dBi and a table that peaks at "
            f"{peak:g}. They are added, as VOACAP does; ITURHFProp takes the table "
            "alone. Give the reader option add_max_gain=True to add them, or the "
            "reader option add_max_gain=False if the table is in dBi"
        )
    return True
