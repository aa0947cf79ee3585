"""The sources and networks that a report lists, and the true feeds behind them.

NEC-2 has no current source. 4nec2 and EZNEC make one from a voltage source on a remote
wire and an NT card, so the printed source is not the antenna's feed.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from .regex import regex
from .rows import to_floats
from .scanner import last_line, section_title, whole_line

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
_NETWORKS = whole_line(section_title(b"NETWORK DATA"))
# Two tags with their segments, six numbers and, for a line, its type. NEC-5 names a
# segment's first end by a minus.
_LINK = regex(
    rb"[\r\n]%s%s[ \t,]*+([A-Z]*+)[ \t,]*+(?=[\r\n])"
    % (rb"[ \t,]*+[\d*]++[ \t,-]++(\d++)" * 2, _KEPT * 6)
)
# A helper wire takes no power to speak of; an element that a network joins does.
_HELPERS_SHARE = 1e-4


@dataclass(slots=True)
class Ports:
    """A report's input parameters: the sources of one solution."""

    # Each segment's number and, in NEC-5, which of its ends.
    places: list[tuple[int, int]]
    voltage: list[complex]
    impedance: list[complex]
    # One element of an array may take power, but no true antenna does.
    watts: list[float]
    is_damaged: bool = False
    # The remote segments that were printed in the place of true feeds.
    helpers: list[int] = field(default_factory=list)

    @property
    def receive_power(self) -> bool:
        return sum(self.watts) < 0


class Link(NamedTuple):
    """A line or a network, by the numbers of the segments that it joins."""

    ends: tuple[int, int]
    # Y12, if it turns a voltage into a current and does nothing else; otherwise 0.
    transfer: complex


def read_links(text: bytes) -> list[Link]:
    """Return the last lines and networks that a text lists."""
    if not (title := last_line(text, b"DATA", _NETWORKS)):
        return []
    links, stop = [], text.find(b"(WATTS)", title.end())
    for row in _LINK.findall(text, title.end(), len(text) if stop < 0 else stop):
        one, two, *numbers, kind = row
        *before, mhos, real, imaginary = to_floats(numbers)
        is_plain = kind or any(before) or real or imaginary
        links.append(Link((int(one), int(two)), 0 if is_plain else mhos * 1j))
    return links


def read_ports(text: bytes, links: list[Link]) -> Ports | None:
    """Return the last sources that a text lists, each at its true feed."""
    if (position := text.rfind(b"(WATTS)")) < 0:
        return None
    # A network's ports are listed under the same header, before the sources.
    title = text.rfind(b"ANTENNA", 0, position)
    if text.rfind(b"CONNECTION", title + 1, position) >= 0:
        return None
    ports = _rows_after(text, position)
    if any(link.transfer for link in links):
        _move_to_feeds(ports, links, read_joints(text[:position]))
    return ports if ports.places or ports.is_damaged else None


def read_joints(text: bytes) -> Ports:
    """Return what the wires take at the ends of the networks, in a solution's text."""
    return _rows_after(text, text.rfind(b"(WATTS)", 0, text.rfind(b"ANTENNA")))


def _rows_after(text: bytes, position: int) -> Ports:
    ports = Ports([], [], [], [])
    while position >= 0 and (row := _NEXT_SOURCE.match(text, position)):
        segment, end, *numbers = row.groups()
        if segment is None:
            return Ports([], [], [], [], is_damaged=True)
        real, imaginary, resistance, reactance, watts = to_floats(numbers)
        ports.places.append((int(segment), int(end or 0)))
        ports.voltage.append(complex(real, imaginary))
        ports.impedance.append(complex(resistance, reactance))
        ports.watts.append(watts)
        position = row.end()
    return ports


def _move_to_feeds(ports: Ports, links: list[Link], joints: Ports) -> None:
    """Put each current source at the other end of its network.

    `joints` is what the wires themselves take at the ends of the networks.
    """
    uses = Counter(end for link in links for end in link.ends)
    across = {
        link.ends[side]: (link.ends[1 - side], link.transfer)
        for link in links
        for side in (0, 1)
        if link.transfer and uses[link.ends[side]] == 1
    }
    own_watts = dict(zip(joints.places, joints.watts, strict=True))
    for port, place in enumerate(ports.places):
        volts, ohms = ports.voltage[port], ports.impedance[port]
        if place[0] not in across or not ohms:
            continue
        if abs(own_watts.get(place, 0)) <= _HELPERS_SHARE * abs(volts * volts / ohms):
            feed, mhos = across[place[0]]
            ports.helpers.append(place[0])
            ports.places[port] = feed, 0
            ports.impedance[port] = 1 / (abs(mhos * mhos) * ohms)
            ports.voltage[port] = ports.impedance[port] * -mhos * volts
