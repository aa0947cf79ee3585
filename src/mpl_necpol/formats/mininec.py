"""The reader of the reports of MININEC and pymininec."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np

from ..errors import NoPatternError, ParseError
from ..model.arrays import Floats
from ..model.frequency import in_hertz
from ..model.pattern import Pattern
from .io.conventions import volts_to_dbi
from .io.rows import Lines, has_heading, parse_row
from .io.text import check_directions, normalized, warn_cut_off

from_solver = True

_BANNER = re.compile(
    r"(?i)[\s*]*(?:MINI-?NEC|MINI-NUMERICAL ELECTROMAGNETICS CODE)\W*$"
)
_REPORT = re.compile(rb"(?i)NO\. OF WIRES|ENVIRONMENT \(|PATTERN DATA")
_STATED = re.compile(
    r"(FREQUENCY|ENVIRONMENT|RADIAL DISTANCE|POWER LEVEL|(?:ZENITH|AZIMUTH) ANGLE)"
    r" ?(?:\(.*\)|: ?INITIAL.*NUMBER)? ?[:=] ?(.*?)(?: METERS| WATTS)?$"
)
_HEADING = re.compile(r"ZENITH AZIMUTH (.*)")
# What makes a case, and the lines that end each part's echo.
_SETUP = re.compile(r"ENVIRONMENT|(?:NO\.|NUMBER) OF (?:WIRE|GEO|SOURCE|EXCIT|LOAD)")
_AFTER_SETUP = re.compile(r"\*|FREQUENCY|ZENITH|.*\(Y/N\)")
_COLUMNS = {"VERTICAL": "theta", "HORIZONTAL": "phi", "TOTAL": "total"}
_FIELDS = ["E(THETA)", "E(PHI)"]
_NO_FIELD_DB = -999


@dataclass
class _Conditions:
    """What the report has said so far."""

    stated: dict[str, float] = field(default_factory=dict)
    setup: dict[str, int] = field(default_factory=dict)
    part: str | None = None

    def note(self, lines: Lines, text: str) -> None:
        if found := _SETUP.match(text):
            self.part = found[0]
            self.setup[self.part] = 0
        elif _AFTER_SETUP.match(text):
            self.part = None
        if self.part:
            self.setup[self.part] = hash((self.setup[self.part], text))
        if found := _STATED.match(text[:200]):
            # Of a range of angles, only the last number is needed: their count.
            last = found[2].rpartition(",")[2] if "ANGLE" in found[1] else found[2]
            value = parse_row(last, 1) or []
            if len(value) != 1 or (value[0] < 0 and found[1] != "ENVIRONMENT"):
                raise lines.expected(f"a number for {found[1]}", text.encode())
            self.stated[found[1]] = value[0]


def can_read(name: str, head: bytes) -> bool:
    """Return whether a report opens with MININEC's banner."""
    return has_heading(head, _BANNER) and bool(_REPORT.search(head))


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield each far-field table, in dBi. Those in V/m have phases."""
    lines, conditions = Lines(stream), _Conditions()
    stated = conditions.stated
    cases: dict[object, int] = {}
    expects_table = False
    while line := lines.next():
        text = " ".join(normalized(line).upper().split())
        conditions.note(lines, text)
        if heading := _HEADING.match(text):
            expects_table = False
            if not (columns := _columns(lines, heading[1].split(), stated)):
                continue
            yield Pattern(
                **columns,
                frequency=in_hertz(stated.get("FREQUENCY", 0), "mhz") or None,
                gain_type="gain",
                # Version 1 numbers the ground 2, and later ones -1.
                over_ground=stated.get("ENVIRONMENT", 1) != 1,
                case=cases.setdefault(frozenset(conditions.setup.items()), len(cases)),
            )
        elif expects_table and parse_row(text, 1):
            raise lines.expected("the heading 'ZENITH AZIMUTH ...' above", line)
        expects_table = expects_table or "PATTERN DATA" in text
    if expects_table:
        warn_cut_off(lines.name, lines.number)
    if not cases:
        raise NoPatternError("it has no far-field rows; compute a pattern in MININEC")


def _columns(
    lines: Lines, names: list[str], stated: dict[str, float]
) -> dict[str, Any] | None:
    """Return a pattern's arrays, from the table under the heading taken last."""
    has_fields = names == _FIELDS
    if not has_fields and sorted(names) not in (
        sorted(_COLUMNS),
        ["HORIZONTAL", "VERTICAL"],
    ):
        raise lines.expected("VERTICAL and HORIZONTAL", " ".join(names).encode())
    heading = lines.number
    # These hold for one table only.
    count = stated.pop("ZENITH ANGLE", 0) * stated.pop("AZIMUTH ANGLE", 0)
    metres, watts = stated.pop("RADIAL DISTANCE", 0), stated.pop("POWER LEVEL", 0)
    rows = _rows(lines, 6 if has_fields else 2 + len(names), int(min(count, 1e18)))
    if not len(rows):
        return None
    theta, phi, *values = rows.T
    if not has_fields:
        gains = {
            _COLUMNS[name]: np.where(level <= _NO_FIELD_DB, -np.inf, level)
            for name, level in zip(names, values, strict=True)
        }
        total = gains.pop("total", None)
        return {"theta": theta, "phi": phi, "total_db": total, "gains": gains}
    if not watts:
        raise ParseError(
            "fields in V/m need a POWER LEVEL above them. Mend the "
            "file, or compute the pattern in dBi",
            heading,
        )
    # At a distance of 0, MININEC prints r·E.
    scale = (metres or 1) * math.pow(10, volts_to_dbi(watts) / 20)
    e_theta, e_phi = (
        size * np.exp(1j * np.radians(phase))
        for size, phase in (values[:2], values[2:])
    )
    with np.errstate(divide="ignore"):
        total = 20 * np.log10(scale * np.hypot(values[0], values[2]))
    return {
        "theta": theta,
        "phi": phi,
        "e_theta": e_theta,
        "e_phi": e_phi,
        "total_db": total,
    }


def _rows(lines: Lines, width: int, count: int) -> Floats:
    """Return a table's rows, which must be `count` if that is known."""
    check_directions(count, lines.number)
    if lines.peek().upper().startswith(b"ANGLE"):
        lines.next()
    rows: list[list[float]] = []
    while line := lines.peek():
        # BASIC puts % before a number that is too wide for its field.
        plain = line.replace(b"%", b" ")
        row = parse_row(plain, 1)
        if row is None and not re.match(rb"\s*[-+.\d]", plain):
            break
        is_cut = lines.ends_inside(plain, width)
        lines.next()
        if is_cut and (len(row or ()) < width or len(rows) + 1 < count):
            warn_cut_off(lines.name, lines.number)
            return np.array(rows)
        if row is None or len(row) != width:
            raise lines.expected(f"a row of {width} numbers", line)
        rows.append(row)
        check_directions(len(rows), lines.number)
    if len(rows) < count and not line:
        warn_cut_off(lines.name, lines.number)
    elif count and len(rows) != count:
        raise lines.error(
            f"the table ends after {len(rows)} rows, but has {count} angles"
        )
    return np.array(rows)
