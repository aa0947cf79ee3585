"""A report's tables of segments and of currents.

In the place of what it cannot give, a function returns the reason and the way out.
"""

import re

import numpy as np

from ...model.arrays import Complexes, Floats
from ...model.runs.run import Wires
from ..io.text import count_lines, decoded
from .rows import BARE_EXPONENT, split_rows

UNKNOWN = complex(np.nan, np.nan)
# The rest of a header's last line, and the rows under it.
_LINES = rb"[^\r\n]*[\r\n]+((?:[ \t]*\d[^\r\n]*(?:\r{0,2}\n|\r))*)"
_CURRENTS = re.compile(rb"\(A(?:MPS|mps)\)[ \t]*-[^\r\n]*\s+N[Oo]" + _LINES)
_SEGMENTS = re.compile(rb"ALPHA[ \t]+BETA" + _LINES)
# By its decimals, since in Fortran a wide number touches the one before it.
_SEGMENT = re.compile(rb"[ \t]*(\d+)" + rb"[ \t,]*(-?\d*\.\d{4,5})" * 7)
_SEGMENT_COUNT = re.compile(rb"(?:SEGMENTS\s+USED|wire\s+elements)\s*[=:]\s*(\d+)")
_PATCH_COUNT = re.compile(rb"(?:PATCHES\s+USED|patch\s+elements)\s*[=:]\s*(\d+)")
_COMMANDS = re.compile(rb"Model\s+definition\s+commands:(.*?)[\r\n]\s*GE\b", re.S)
_COMMAND = re.compile(rb"[\r\n][ \t]*([A-Za-z]{2})[ \t]([^\r\n]*)")
# Fortran drops the blank before a minus.
_TOUCHING = re.compile(rb"(?<=\d)(?=-)")
_BLANKED = bytes.maketrans(b",*", b"  ")
DAMAGED = "its table of {} is damaged; mend it, or run the solver again"


def _read_numbers(rows: bytes, width: int) -> Floats | None:
    """Return rows of numbers, if they all have that many."""
    for is_mended in (False, True):
        if is_mended:
            rows = BARE_EXPONENT.sub(b"E", rows.translate(_BLANKED))
            rows = _TOUCHING.sub(b" ", rows)
        try:
            table = np.loadtxt(split_rows(rows), comments=None, ndmin=2)
        except ValueError:
            continue
        return table if table.shape[1] == width else None
    return None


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
    rows = _read_numbers(b"".join(tables), 10)
    if rows is not None and len(rows) == sum(counts):
        index = np.repeat(np.arange(len(tables)), counts)
        numbers = rows[:, 0]
        are_known = numbers.min() >= 1 and numbers.max() <= count
        if are_known and (np.diff(index * count + numbers) > 0).all():
            amperes[index, numbers.astype(np.intp) - 1] = rows[:, 6] + 1j * rows[:, 7]
            return amperes
    return DAMAGED.format("currents")


def segment_count(text: bytes) -> int | None:
    """Return how many segments the text of a structure says that it has."""
    return int(found[1]) if (found := _SEGMENT_COUNT.search(text)) else None


def read_wires(text: bytes) -> Wires | str:
    """Return the segments in the text of one structure."""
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
    return made._replace(patches=patches)


def _wires_from_table(rows: bytes) -> Wires | str:
    found = [_SEGMENT.match(row) for row in rows.splitlines() if row]
    table = np.array([list(map(float, row.groups())) for row in found if row])
    if not len(table) or table[:, 0].tolist() != list(range(1, len(found) + 1)):
        return DAMAGED.format("segments")
    up, around = np.radians(table[:, 5:7].T)
    along = [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
    centre, half = table[:, 1:4], np.transpose(along) * table[:, 4:5] / 2
    return Wires(np.stack([centre - half, centre + half], axis=1), table[:, 7].copy())


def _wires_from_cards(cards: list[tuple[bytes, bytes]]) -> Wires | str:
    if others := {decoded(name.upper()) for name, _ in cards} - {"GW"}:
        return (
            "NEC-5 prints no table of segments, and its GW cards are not the whole "
            f"structure: there is also {', '.join(sorted(others))}. Write every wire "
            "as a GW card, in metres and in its final place"
        )
    table = _read_numbers(b"\n".join(row for _, row in cards), 9) if cards else None
    if table is None or not 0 < table[:, 1].min() <= table[:, 1].sum() < 1e7:
        return DAMAGED.format("GW cards")
    counts = table[:, 1].astype(int)
    nodes = map(np.linspace, table[:, 2:5], table[:, 5:8], counts + 1)
    ends = [np.stack([wire[:-1], wire[1:]], axis=1) for wire in nodes]
    return Wires(np.concatenate(ends), np.repeat(table[:, 8], counts))
