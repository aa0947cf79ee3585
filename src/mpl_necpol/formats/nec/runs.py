"""From a report to its runs: the patterns, and the segments, sources and currents.

In the place of what it cannot give, a function returns the reason and the way out.
"""

from itertools import compress
from typing import Any, BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes
from ...model.frequency import listed
from ...model.pattern import Pattern
from ...model.runs.assembling import runs_from_patterns, tables_by_case
from ...model.runs.run import Run, Wires
from .history import History, Listing
from .reader import read_patterns, warn_of_power
from .report import NO_RP_CARD, SCATTERING, Report
from .wires import (
    DAMAGED,
    UNKNOWN,
    current_rows,
    read_currents,
    read_wires,
    segment_count,
)

_NO_BUDGET = "it prints no power budget. Use the solver's whole output"


def read_runs(stream: BinaryIO) -> list[Run]:
    """Return every case of a report."""
    return runs_and_listings(stream)[0]


def runs_and_listings(stream: BinaryIO) -> tuple[list[Run], list[Listing]]:
    """Return every case of a report, and what it lists of each solution."""
    history = History(current_rows)
    report = Report(stream, lambda hertz: True, history)
    tables, why_none = [], NO_RP_CARD
    try:
        tables = read_patterns(report)
    except NoPatternError as error:
        if not any(listing.ports or listing.currents for listing in history.listings):
            raise
        why_none = str(error)
        report.warn_if_stopped("frequencies")
    by_case = tables_by_case(tables)
    cases: dict[int, list[Listing]] = {}
    for listing in history.listings:
        cases.setdefault(listing.solution.case, []).append(listing)
    wires = _wires_by_structure(history)
    runs = {}
    for case, listings in cases.items():
        setup = listings[0].solution.setup
        reason = SCATTERING if setup.scatters else why_none
        structure = setup.fixed[0]
        runs[case] = _run(
            report.name,
            listings,
            by_case.pop(case, reason),
            wires[structure],
            segment_count(history.structures[structure]),
        )
    # An excerpt may have tables, and no solution.
    unlisted = runs_from_patterns([table for own in by_case.values() for table in own])
    runs |= {run.case: run for run in unlisted.runs}
    return [runs[case] for case in sorted(runs)], history.listings


def _wires_by_structure(history: History) -> dict[object, Wires | str]:
    listings: dict[object, list[Listing]] = {}
    for listing in history.listings:
        listings.setdefault(listing.solution.setup.fixed[0], []).append(listing)
    return {
        structure: read_wires(
            history.structures[structure],
            {end for listing in own for link in listing.links for end in link.ends},
            [listing.hertz for listing in own],
        )
        for structure, own in listings.items()
    }


def _run(
    name: str,
    listings: list[Listing],
    tables: list[Pattern] | str,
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
    printed = {one.hertz: one.efficiency for one in listings[::-1]}
    efficiency = np.array([printed[hertz] for hertz in band], float)
    found: dict[str, Any] = {
        "patterns": tables,
        "impedance": impedance,
        "segments": wires if isinstance(wires, str) else wires.ends,
        "currents": str(wires) if count is None else _currents(listings, rows, count),
        "efficiency": _NO_BUDGET if np.isnan(efficiency).all() else efficiency,
    }
    if isinstance(wires, Wires):
        found |= {
            "radii": wires.radii,
            "helpers": wires.helpers,
            "patches": wires.patches,
        }
    return Run(
        band,
        case=first.case,
        over_ground=(listings if isinstance(tables, str) else tables)[0].over_ground,
        feeds=[at - 1 if 1 <= at <= (count or 0) else None for at in feeds],
        missing={part: why for part, why in found.items() if isinstance(why, str)},
        **{part: value for part, value in found.items() if not isinstance(value, str)},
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
        return [], DAMAGED.format("input parameters")
    places = fed[0][1].places
    impedance = np.full((len(rows), len(places)), UNKNOWN)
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
    if warns_of_power and (
        band := {hertz for hertz, ports in fed if ports.receive_power}
    ):
        warn_of_power(name, sorted(band))
    return [place[0] for place in places], impedance


def _currents(
    listings: list[Listing], rows: dict[float, int], count: int
) -> Complexes | str:
    if any(len(listing.currents) > 1 for listing in listings):
        return "it has several sets at one frequency; solve one incident wave at a time"
    found = read_currents([b"".join(listing.currents) for listing in listings], count)
    if isinstance(found, str):
        return found
    currents = np.full((len(rows), count), UNKNOWN)
    for listing, amperes in zip(reversed(listings), found[::-1], strict=True):
        np.copyto(currents[rows[listing.hertz]], amperes, where=~np.isnan(amperes))
    return currents
