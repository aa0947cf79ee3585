"""From a report to its runs: the patterns, and the segments, sources and currents.

In the place of what it cannot give, a function returns the reason and the way out.
"""

import re
from collections.abc import Callable
from itertools import compress
from typing import BinaryIO

import numpy as np

from ...errors import CutOffWarning, NoPatternError, warn
from ...model.arrays import Complexes, Floats
from ...model.frequency import listed
from ...model.pattern import Pattern
from ...model.runs.assembling import runs_from_patterns
from ...model.runs.run import Run, RunCollection, Wires
from ..io.text import count_lines, decoded
from .cases import Card
from .history import History, Listing
from .reader import read_patterns, warn_of_power
from .report import NO_RP_CARD, SCATTERING, Report
from .rows import BARE_EXPONENT, split_rows

_UNKNOWN = complex(np.nan, np.nan)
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
_DAMAGED = "its table of {} is damaged; mend it, or run the solver again"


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


def _current_rows(text: bytes) -> list[bytes]:
    """Return the rows of each table of currents in the text of one solution."""
    return list(filter(None, _CURRENTS.findall(text)))


def _read_currents(tables: list[bytes], count: int) -> Complexes | str:
    """Return (tables, count) amperes, matched to the segments by their numbers."""
    amperes = np.full((len(tables), count), _UNKNOWN)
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
    return _DAMAGED.format("currents")


def _segment_count(text: bytes) -> int | None:
    """Return how many segments the text of a structure says that it has."""
    return int(found[1]) if (found := _SEGMENT_COUNT.search(text)) else None


def _read_wires(text: bytes) -> Wires | str:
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
    if _segment_count(text) not in (None, len(made.ends)):
        return _DAMAGED.format("segments")
    return made._replace(patches=patches)


def _wires_from_table(rows: bytes) -> Wires | str:
    found = [_SEGMENT.match(row) for row in rows.splitlines() if row]
    table = np.array([list(map(float, row.groups())) for row in found if row])
    if not len(table) or table[:, 0].tolist() != list(range(1, len(found) + 1)):
        return _DAMAGED.format("segments")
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
        return _DAMAGED.format("GW cards")
    counts = table[:, 1].astype(int)
    nodes = map(np.linspace, table[:, 2:5], table[:, 5:8], counts + 1)
    ends = [np.stack([wire[:-1], wire[1:]], axis=1) for wire in nodes]
    return Wires(np.concatenate(ends), np.repeat(table[:, 8], counts))


def load(stream: BinaryIO, stamp: Callable[[list[Pattern]], object]) -> RunCollection:
    """Return every case of a report. `stamp` names the patterns after their file."""
    history = History(_current_rows)
    report = Report(stream, lambda hertz: True, history)
    tables, why_none = [], NO_RP_CARD
    try:
        stamp(tables := read_patterns(report))
    except NoPatternError as error:
        if not any(listing.ports or listing.currents for listing in history.listings):
            raise
        why_none = str(error)
        report.warn_if_stopped("frequencies")
    if history.ends_in_a_sweep and not (report.solver_error or report.cut_off_at):
        warn(
            CutOffWarning(
                f"{report.name} is cut off before the last frequency of its FR card. "
                "Run the solver or copy the file again"
            )
        )
    runs = {run.case: run for run in runs_from_patterns(tables).runs}
    cases: dict[int, list[Listing]] = {}
    for listing in history.listings:
        cases.setdefault(listing.solution.case, []).append(listing)
    wires = {key: _read_wires(text) for key, text in history.structures.items()}
    for case, listings in cases.items():
        setup = listings[0].solution.setup
        reason = SCATTERING if setup.scatters else why_none
        structure = setup.fixed[0]
        runs[case] = _run(
            report.name,
            listings,
            runs[case]._patterns if case in runs else reason,
            wires[structure],
            _segment_count(history.structures[structure]),
        )
    return RunCollection(tuple(runs[case] for case in sorted(runs)), tables)


def _run(
    name: str,
    listings: list[Listing],
    tables: tuple[Pattern, ...] | str,
    wires: Wires | str,
    count: int | None,
) -> Run:
    first = listings[0].solution
    band = sorted({listing.hertz for listing in listings})
    rows = {hertz: row for row, hertz in enumerate(band)}
    # Where there are tables, reading those has warned already.
    feeds, impedance = _impedance(name, listings, rows, isinstance(tables, str))
    if count is None and isinstance(wires, Wires):
        count = len(wires.ends)
    return Run(
        name=name,
        case=first.case,
        frequency=np.array(band),
        over_ground=(
            any(
                isinstance(part, Card) and part.name == "GN"
                for part in first.setup.fixed
            )
            if isinstance(tables, str)
            else tables[0].over_ground
        ),
        feeds=tuple(at - 1 if 1 <= at <= (count or 0) else None for at in feeds),
        _patterns=tables,
        _impedance=impedance,
        _wires=wires,
        _currents=str(wires) if count is None else _currents(listings, rows, count),
    )


def _impedance(
    name: str, listings: list[Listing], rows: dict[float, int], warns_of_power: bool
) -> tuple[list[int], Complexes | str]:
    """Return the number of each port's segment, and the impedances."""
    if not (
        fed := [(listing.hertz, listing.ports) for listing in listings if listing.ports]
    ):
        scatters = listings[0].solution.setup.scatters
        cause = "a plane wave lights it" if scatters else "it prints none"
        return [], f"{cause}. Feed it with a voltage source (EX 0), and solve it again"
    if any(ports.is_damaged for _, ports in fed):
        return [], _DAMAGED.format("input parameters")
    places = fed[0][1].places
    impedance = np.full((len(rows), len(places)), _UNKNOWN)
    # Backwards, so that the first solution at a frequency is the one that stays.
    for hertz, ports in reversed(fed):
        if ports.places == places:
            impedance[rows[hertz]] = ports.impedance
        elif sorted(ports.places) == sorted(places):  # the EX cards in another order
            order = map(ports.places.index, places)
            impedance[rows[hertz]] = [ports.impedance[index] for index in order]
    if lacking := list(compress(rows, np.isnan(impedance).any(axis=1))):
        warn(
            f"{name} gives no impedance at {listed(lacking)}. Check that the solver "
            "finished, and that no wires overlap"
        )
    if warns_of_power and (band := {hertz for hertz, ports in fed if ports.watts < 0}):
        warn_of_power(name, sorted(band))
    return [place[0] for place in places], impedance


def _currents(
    listings: list[Listing], rows: dict[float, int], count: int
) -> Complexes | str:
    if any(len(listing.currents) > 1 for listing in listings):
        return "it has several sets at one frequency; solve one incident wave at a time"
    found = _read_currents([b"".join(listing.currents) for listing in listings], count)
    if isinstance(found, str):
        return found
    currents = np.full((len(rows), count), _UNKNOWN)
    for listing, amperes in zip(reversed(listings), found[::-1], strict=True):
        np.copyto(currents[rows[listing.hertz]], amperes, where=~np.isnan(amperes))
    return currents
