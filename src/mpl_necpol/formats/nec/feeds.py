"""The sources that a report lists."""

import re
from dataclasses import dataclass

from .rows import to_floats

# A row of sources: a tag, a segment, NEC-5's end of it, then volts, amperes, ohms, mhos
# and watts. A star marks EX 5, and in Fortran a minus may touch the number before it.
_GAP = rb"[ \t,*]*+"
_REAL = rb"[-+]?+(?>\d?+\.\d++[Ee]?+[-+]\d{2,3}+|(?i:nan|inf[a-z]*))(?!\.)"
_KEPT, _SKIPPED = _GAP + b"(%s)" % _REAL, _GAP + _REAL
_SOURCE = rb"\d++%s(\d++)(?:%s(\d++))??(?![\d.])%s%s" % (
    (_GAP, _GAP, (_KEPT * 2 + _SKIPPED * 2) * 2 + _KEPT, _GAP)
)
# The end of a line, and the whole row after it. A damaged one has no groups.
_NEXT_SOURCE = re.compile(
    rb"[^\r\n]*+[\r\n]{1,3}+[ \t]*+(?:%s|\d[^\r\n]*+)(?=[\r\n])" % _SOURCE
)


@dataclass(slots=True)
class Ports:
    """A report's input parameters: the sources of one solution."""

    # Each segment's number and, in NEC-5, which of its ends.
    places: list[tuple[int, int]]
    voltage: list[complex]
    impedance: list[complex]
    # In all. One element of an array may take power, but no true antenna does.
    watts: float = 0
    is_damaged: bool = False


def read_ports(text: bytes) -> Ports | None:
    """Return the last sources that a text lists, if it lists any."""
    if (position := text.rfind(b"(WATTS)")) < 0:
        return None
    # A network's ports are listed under the same header, before the sources.
    title = text.rfind(b"ANTENNA", 0, position)
    if text.rfind(b"CONNECTION", title + 1, position) >= 0:
        return None
    ports = Ports([], [], [])
    while row := _NEXT_SOURCE.match(text, position):
        segment, end, *numbers = row.groups()
        if segment is None:
            return Ports([], [], [], is_damaged=True)
        real, imaginary, resistance, reactance, watts = to_floats(numbers)
        ports.places.append((int(segment), int(end or 0)))
        ports.voltage.append(complex(real, imaginary))
        ports.impedance.append(complex(resistance, reactance))
        ports.watts += watts
        position = row.end()
    return ports if ports.places else None
