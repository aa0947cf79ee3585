"""MSI Planet antenna files (.msi, .pln): a horizontal and a vertical cut."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from ..errors import ParseError, no_such, warn
from ..model.arrays import Floats
from ..model.frequency import in_hertz
from ..model.pattern import Pattern
from ..model.polarization.components import ComponentLike
from .io.conventions import bearing_to_phi, check_choice
from .io.export_cuts import FLOOR_DB, Antenna
from .io.opening import extension
from .io.rows import NUMBER, Lines, number, parse_row, read_rows
from .io.text import check_directions, first_lines, normalized

holds_bearings = True

extensions = (".msi", ".pln")

_CUT = re.compile(r"(HORIZONTAL|VERTICAL)(?: ?(\d{1,18}))?", re.I)
_KEY = re.compile(r"([A-Z_]*)[ :=,]*(.*)", re.I)
_UNIT = re.compile(r"[(\[]?(DB[DI]?|[KMG]?HZ)[)\]]?", re.I)
_DBI = {"dbd": 2.15, "dbi": 0.0}
# The θ of a vertical angle of 0, and the way that it grows.
_VERTICAL = {"horizon": (90, 1), "zenith": (0, 1), "nadir": (180, -1)}
# Vendors' cuts pass their stated gain by less than this.
_OVERSHOOT_DB = 1


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file announces both cuts, or one and a gain."""
    lines = [line.upper() for line in first_lines(head, 10_000)]
    lines = [_tidy(line) for line in lines if "AL" in line or "GAIN" in line]
    cuts = {found[1]: found[2] for found in map(_CUT.fullmatch, lines) if found}
    if not (cuts and (any(cuts.values()) or extension(name) in (".msi", ".pln"))):
        return False
    has_gain = any(re.match(r"GAIN\W+(?:DB[DI]\W+)?\d", line) for line in lines)
    return has_gain or len(cuts) == 2


def read(
    stream: BinaryIO,
    *,
    clockwise: bool = True,
    gain_unit: str = "dBd",
    vertical_from: str | None = None,
) -> Iterator[Pattern]:
    """Yield each cut. They stay apart, as vendors' cuts disagree where they cross.

    Parameters
    ----------
    stream : binary file
    clockwise : bool, default: True
        Whether horizontal angles run clockwise, seen from above.
    gain_unit : {"dBd", "dBi"}
        The unit of a GAIN that states none.
    vertical_from : {"horizon", "zenith", "nadir"}, optional
        Where vertical angles start. By default on the horizon, growing downwards.
    """
    if str(gain_unit).lower() not in _DBI:
        raise no_such("gain_unit", gain_unit, ("dBd", "dBi"))
    check_choice("vertical_from", vertical_from, _VERTICAL)
    start, sense = _VERTICAL[vertical_from or "horizon"]
    lines = Lines(stream)
    gain, hertz, metadata = None, None, dict[str, Any]()
    cases: Counter[tuple[str, float | None]] = Counter()
    lines.peek()
    first = lines.number + 1
    while line := lines.next():
        text = _tidy(normalized(line))
        key, value = _KEY.findall(text)[0]
        if cut := _CUT.fullmatch(text):
            angle, loss = _cut(lines, cut[2])
            if not len(angle):
                continue
            kind = cut[1].lower()
            is_level = kind == "horizontal"
            if not (is_level or vertical_from):
                _warn_if_from_axis(lines.name, angle, loss)
            yield Pattern(
                90 if is_level else start + sense * angle,
                bearing_to_phi(angle, clockwise) if is_level else 0,
                total_db=(gain or 0) - loss,
                frequency=hertz,
                gain_type="relative" if gain is None else "gain",
                metadata=metadata | {"principal_cut": kind},
                case=cases[kind, hertz],
            )
            cases[kind, hertz] += 1
        elif key.upper() == "GAIN":
            gain = _gain(lines, value, gain_unit.lower())
        elif key.upper() == "FREQUENCY":
            hertz = _frequency(lines.name, value)
        elif lines.number > first and parse_row(text, 2):  # a name may be numbers
            raise lines.expected("HORIZONTAL or VERTICAL above these numbers", line)
        elif key and value and len(metadata) < 100:
            metadata[key.lower()] = value


def write(
    stream: BinaryIO,
    patterns: Sequence[Pattern],
    *,
    component: ComponentLike = "total",
    elevation: float | str | None = None,
    clockwise: bool = True,
    gain: float | None = None,
    mhz: float | None = None,
    name: str | None = None,
) -> None:
    """Write both cuts in whole degrees, as attenuations from the antenna's peak.

    Programs add the two, so on the horizon a tilt's loss would count twice. As in
    vendors' files, the horizontal cut is the cone through a tilted beam.
    """
    antenna, angle = Antenna(patterns, component), np.arange(360.0)
    offset, megahertz = antenna.to_dbi(gain), antenna.megahertz(mhz)
    cuts = antenna.two_cuts(
        bearing_to_phi(angle, clockwise), 90 + angle, elevation, follows_tilt=True
    )
    peak = max(antenna.peak_db, np.max(cuts))
    lines = [
        f"NAME {antenna.title(name)}",
        f"FREQUENCY {megahertz:.10g}",
        f"GAIN {peak + offset:.2f} dBi",
    ]
    for heading, cut in zip(("HORIZONTAL", "VERTICAL"), cuts, strict=True):
        losses = np.minimum(peak - cut, -FLOOR_DB)
        lines += [f"{heading} 360", *(f"{at} {x:.2f}" for at, x in enumerate(losses))]
    stream.write("".join(f"{line}\n" for line in lines).encode())


def _tidy(line: str) -> str:
    """Return a line with single blanks, and without what a spreadsheet adds."""
    return " ".join(re.sub(r'[";]|(?<!\d),|,(?!\d)', " ", line).split())


def _quantity(text: str) -> tuple[float | None, str]:
    """Return a header's one number, if it has just that, and its unit."""
    unit = _UNIT.search(text)
    figure = _UNIT.sub("", text, 1).strip(" :=")
    # A comma before three digits may part thousands.
    is_clear = re.fullmatch(rf"(?![1-9]\d{{0,2}},\d{{3}}$){NUMBER}", figure[:40])
    return number(figure[:40]) if is_clear else None, unit[1].lower() if unit else ""


def _gain(lines: Lines, text: str, usual: str) -> float:
    value, unit = _quantity(text)
    if value is None or "hz" in unit:
        raise lines.expected("a gain such as '15.2 dBi'", f"GAIN {text}".encode())
    return value + _DBI.get(unit, _DBI[usual])


def _frequency(name: str, text: str) -> float | None:
    value, unit = _quantity(text)
    if value is not None and value >= 0 and "db" not in unit:
        return in_hertz(value, unit or "mhz") or None
    if text:
        warn(
            f"{name} gives {text[:40]!r} as its frequency, which is left out. To keep "
            "it, write one number in MHz there"
        )
    return None


def _cut(lines: Lines, stated: str | None) -> tuple[Floats, Floats]:
    """Return the angles and attenuations under the heading taken last."""
    heading = lines.number
    check_directions(int(stated or 0), heading)
    angle, loss = read_rows(lines, 2, "an angle and an attenuation").T
    count = int(stated or len(angle))
    closes = len(angle) == count + 1 and count and abs(angle[-1] - angle[0]) == 360
    if len(angle) != count and not closes:
        raise ParseError(
            f"this cut announces {count} rows, but has {len(angle)} before line "
            f"{lines.number + 1}. Mend the file, or copy it again",
            heading,
        )
    if loss.min(initial=0) < -_OVERSHOOT_DB:
        are_levels = loss.max() <= 0
        taken = "levels below the gain" if are_levels else "levels above the gain"
        warn(
            f"{lines.name} has negative attenuations in the cut at line {heading}; "
            f"they are taken as {taken}. Write them as positive dB below the peak"
        )
        return angle, -loss if are_levels else loss
    return angle, loss


def _warn_if_from_axis(name: str, angle: Floats, loss: Floats) -> None:
    front, down, back, up = np.interp([0, 90, 180, 270], angle, loss, period=360)
    if min(front, back) > 20 + max(down, up):
        warn(
            f"{name} has nulls on the horizon and lobes straight up and down, so its "
            "vertical angles may count from the antenna's axis. They are read from the "
            "horizon. Give the reader option vertical_from='zenith' if 0° is straight "
            "up, the reader option vertical_from='nadir' if it is straight down, or "
            "the reader option vertical_from='horizon' if it is level"
        )
