"""A report's tables of segments and of currents.

In the place of what it cannot give, a function returns the reason and the way out.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...model.arrays import Complexes, Flags, Floats
from ...model.frequency import SPEED_OF_LIGHT
from ...model.runs.run import Wires
from ..io.text import count_lines, decoded
from .regex import regex
from .rows import split_rows, to_floats

UNKNOWN = complex(np.nan, np.nan)
# The rest of a header's last line, and the rows under it.
_LINES = rb"[^\r\n]*[\r\n]+((?:[ \t]*\d[^\r\n]*(?:\r{0,2}\n|\r))*)"
_CURRENTS = regex(rb"\(A(?:MPS|mps)\)[ \t]*-[^\r\n]*\s+N[Oo]" + _LINES)
_SEGMENTS = regex(rb"ALPHA[ \t]+BETA" + _LINES)
# In Fortran a wide number touches the one before it, and a wider one is asterisks. So a
# segment's row is parted by its decimals, and a current's is read from both ends.
_SEGMENT = regex(rb"[ \t,]*(-?\d*\.\d{4,5}|\*{10})" * 7 + rb".*?(\d*)[ \t,]*$")
_CURRENT = regex(
    rb"(?m)^[ \t]*(\d{1,5}?)(?:\d{5})?[ \t,*][-+.,*\dE \t]*?%s[ \t,]*-?\d*\.\d+[ \t,]*$"
    % (rb"[ \t,]*(-?\d?\.\d+(?:E[-+]\d{2,3}|[-+]\d{3}))" * 3)
)
_SEGMENT_COUNT = regex(rb"(?:SEGMENTS\s+USED|wire\s+elements)\s*[=:]\s*(\d+)")
_PATCH_COUNT = regex(rb"(?:PATCHES\s+USED|patch\s+elements)\s*[=:]\s*(\d+)")
_COMMANDS = regex(rb"(?s)Model\s+definition\s+commands:(.*?)[\r\n]\s*GE\b")
_COMMAND = regex(rb"[\r\n][ \t]*([A-Za-z]{2})[ \t]([^\r\n]*)")
# Fortran drops the blank before a minus.
_TOUCHING = regex(rb"(?<=\d)(?=-)|,")
DAMAGED = "its table of {} is damaged; mend it, or run the solver again"
# 4nec2 gives its helper wires the tags above this. Others only put them far off.
_HELPER_TAGS = 9900
_FAR_WAVELENGTHS, _FAR_EXTENTS = 10, 5
# In wavelengths: too short to resonate.
_SHORT = 0.25


class _Segments(NamedTuple):
    ends: Floats
    lengths: Floats
    radii: Floats
    tags: Floats


def _read_numbers(rows: bytes, width: int) -> Floats | None:
    """Return rows of numbers, if they all have that many."""
    try:
        table = np.loadtxt(split_rows(rows), comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape[1] == width else None


def current_rows(text: bytes) -> list[bytes]:
    """Return the rows of each table of currents in the text of one solution."""
    return list(filter(None, _CURRENTS.findall(text)))


def read_currents(tables: list[bytes], count: int) -> Complexes | str:
    """Return (tables, count) amperes, matched to the segments by their numbers."""
    amperes = np.full((len(tables), count), UNKNOWN)
    if not any(tables):
        return amperes
    # All at once, since a call into numpy costs more than a small table does.
    counts = list(map(count_lines, tables))
    if (rows := _read_numbers(text := b"".join(tables), 10)) is not None:
        rows = rows[:, [0, 6, 7]]
    else:
        found = _CURRENT.findall(b"\n".join(split_rows(text)))
        rows = np.array([to_floats(row[:3]) for row in found])
    if len(rows) == sum(counts):
        index = np.repeat(np.arange(len(tables)), counts)
        numbers = rows[:, 0]
        are_known = numbers.min() >= 1 and numbers.max() <= count
        if are_known and (np.diff(index * count + numbers) > 0).all():
            amperes[index, numbers.astype(np.intp) - 1] = rows[:, 1] + 1j * rows[:, 2]
            return amperes
    return DAMAGED.format("currents")


def segment_count(text: bytes) -> int | None:
    """Return how many segments the text of a structure says that it has."""
    return int(found[1]) if (found := _SEGMENT_COUNT.search(text)) else None


def read_wires(text: bytes, joined: Collection[int], band: list[float]) -> Wires | str:
    """Return the segments in the text of one structure.

    Lines and networks end on those numbered in `joined`; `band` is in Hz.
    """
    patches = int(found[1]) if (found := _PATCH_COUNT.search(text)) else 0
    if table := _SEGMENTS.search(text):
        made = _wires_from_table(table[1])
    elif commands := _COMMANDS.search(text):
        made = _wires_from_cards(_COMMAND.findall(commands[1]))
    elif patches:
        return "it has only surface patches, which are left out"
    else:
        return (
            "it prints no table of segments. Use the solver's whole output, and "
            "leave out any GP card"
        )
    if isinstance(made, str):
        return made
    if segment_count(text) not in (None, len(made.ends)):
        return DAMAGED.format("segments")
    helpers = _find_helpers(made, joined, band)
    if np.isnan(made.ends[~helpers]).any():
        return "their coordinates overflow its columns. Solve the deck with nec2c"
    return Wires(made.ends, made.radii, patches, helpers)


def _wires_from_table(text: bytes) -> _Segments | str:
    rows = []
    for number, line in enumerate(filter(None, text.splitlines()), 1):
        if not (row := _SEGMENT.match(line.lstrip().removeprefix(b"%d" % number))):
            return DAMAGED.format("segments")
        rows.append([float(n) if n.strip(b"*") else np.nan for n in row.groups()])
    if not len(table := np.array(rows)):
        return DAMAGED.format("segments")
    lengths, (radii, tags) = table[:, 3], table[:, 6:].T.copy()
    up, around = np.radians(table[:, 4:6].T)
    along = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
    centre, half = table[:, :3], np.transpose(along) * lengths[:, None] / 2
    return _Segments(np.stack([centre - half, centre + half], 1), lengths, radii, tags)


def _wires_from_cards(cards: list[tuple[bytes, bytes]]) -> _Segments | str:
    if others := {decoded(name.upper()) for name, _ in cards} - {"GW"}:
        return (
            "NEC-5 prints no table of segments, and its GW cards are not the whole "
            f"structure: there is also {', '.join(sorted(others))}. Write every wire "
            "as a GW card, in metres and in its final place"
        )
    rows = _TOUCHING.sub(b" ", b"\n".join(row for _, row in cards))
    table = _read_numbers(rows, 9) if cards else None
    if table is None or not 0 < table[:, 1].min() <= table[:, 1].sum() < 1e7:
        return DAMAGED.format("GW cards")
    counts = table[:, 1].astype(int)
    nodes = map(np.linspace, table[:, 2:5], table[:, 5:8], counts + 1)
    ends = np.concatenate([np.stack([wire[:-1], wire[1:]], 1) for wire in nodes])
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    return _Segments(ends, lengths, *table[:, [8, 0]].T.repeat(counts, axis=1))


def _find_helpers(made: _Segments, joined: Collection[int], band: list[float]) -> Flags:
    """Return which segments are of short, remote wires that end a line or a network."""
    # What overflows its column is a large number.
    ends, lengths, _, tags = (np.nan_to_num(part, nan=1e9) for part in made)
    if not (ports := [number - 1 for number in joined if 0 < number <= len(ends)]):
        return np.zeros(len(ends), bool)
    gaps = np.abs(ends[1:, 0] - ends[:-1, 1]).max(axis=1)
    # Printing moves an end by 0.1 mm.
    is_new = (np.diff(tags) != 0) | (gaps > lengths[1:] + 1e-3)
    wire = np.r_[0, np.cumsum(is_new)]
    is_short = np.bincount(wire, lengths)[wire] < _SHORT * SPEED_OF_LIGHT / min(band)
    suspect = np.isin(wire, wire[ports]) & is_short
    centres = ends.mean(axis=1)
    if suspect.all():  # a small antenna is itself a short wire on a network
        suspect = wire != wire[np.abs(centres).max(axis=1).argmin()]
    low, high = ends[~suspect].min(axis=(0, 1)), ends[~suspect].max(axis=(0, 1))
    distance = np.linalg.norm(centres - centres.clip(low, high), axis=1)
    least = max(
        _FAR_WAVELENGTHS * SPEED_OF_LIGHT / max(band),
        _FAR_EXTENTS * math.dist(low, high),
    )
    helpers: Flags = suspect & ((tags > _HELPER_TAGS) | (distance > least))
    return helpers
