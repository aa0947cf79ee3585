"""From a report to its runs: the patterns, and what is printed around them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes
from ...model.frequency import listed
from ...model.pattern import Pattern
from ...model.runs.assembling import of_patterns
from ...model.runs.run import Run, Whole, Wires
from . import causes, listings
from .cards import Card, Setup
from .cases import History, Solution
from .listings import Currents, Ports
from .reader import patterns_in, warn_of_power
from .report import Report

_UNKNOWN = complex(np.nan, np.nan)


@dataclass(slots=True)
class _Printed:
    """What a report says of one solution."""

    solution: Solution
    ports: Ports | str | None
    currents: Currents | str | None


class _Recorder(History):
    """A history that also reads each solution's tables, and keeps each structure."""

    def __init__(self) -> None:
        self.printed: list[_Printed] = []
        self.structures: dict[object, bytes] = {}
        super().__init__(keeps_text=True)

    def _begin_run(self) -> None:
        super()._begin_run()
        self._geometry: list[bytes] = []

    def _take_geometry(self, text: bytes) -> None:
        super()._take_geometry(text)
        self._geometry.append(text)

    def _list(self) -> Solution:
        solution = super()._list()
        if (structure := solution.setup.fixed[0]) not in self.structures:
            self.structures[structure] = b"".join(self._geometry)
        text = b"".join(self._since_sign)
        self._since_sign.clear()
        if solution.frequency:
            found = listings.ports(text), listings.currents(text)
            self.printed.append(_Printed(solution, *found))
        return solution


def load(stream: BinaryIO, stamp: Callable[[list[Pattern]], object]) -> Whole:
    """Return every case of a report. `stamp` names the patterns after their file."""
    recorder = _Recorder()
    report = Report(stream, lambda hertz: True, recorder)
    tables, why_none = [], causes.NO_RP_CARD
    try:
        stamp(tables := patterns_in(report))
    except NoPatternError as error:
        if not any(one.ports or one.currents for one in recorder.printed):
            raise
        why_none = str(error)
        if report.solver_error:
            warn(
                f"{report.name} may lack frequencies: the solver stopped with "
                f"{report.solver_error}. Mend the deck, and run it again"
            )
    runs = {run.case: run for run in of_patterns(tables).runs}
    cases: dict[int, list[_Printed]] = {}
    for one in recorder.printed:
        cases.setdefault(one.solution.case, []).append(one)
    wires = {key: listings.wires(text) for key, text in recorder.structures.items()}
    for case, printed in cases.items():
        setup = printed[0].solution.setup
        reason = causes.SCATTERING if setup.scatters else why_none
        structure = setup.fixed[0]
        runs[case] = _run(
            report.name,
            printed,
            runs[case]._patterns if case in runs else reason,
            wires[structure],
            listings.segment_count(recorder.structures[structure]),
        )
    return Whole(tuple(runs[case] for case in sorted(runs)), tables)


def _run(
    name: str,
    printed: list[_Printed],
    tables: tuple[Pattern, ...] | str,
    wires: Wires | str,
    count: int | None,
) -> Run:
    first = printed[0].solution
    band = sorted({one.solution.frequency or 0.0 for one in printed})
    rows = {hertz: row for row, hertz in enumerate(band)}
    # Backwards, so that the first solution at a frequency is the one that stays.
    placed = [(rows[one.solution.frequency or 0], one) for one in reversed(printed)]
    feeds, impedance = _impedance(placed, len(band), first.setup)
    if not isinstance(impedance, str):
        if lacking := [
            band[i] for i in np.flatnonzero(np.isnan(impedance).any(axis=1))
        ]:
            warn(
                f"{name} gives no impedance at {listed(lacking)}. Check that the "
                "solver finished, and that no wires overlap"
            )
        if isinstance(tables, str) and (faulty := sorted(set(_taking_power(printed)))):
            warn_of_power(name, faulty)
    if count is None and isinstance(wires, Wires):
        count = len(wires.ends)
    return Run(
        name=name,
        case=first.case,
        frequency=np.array(band),
        over_ground=(
            any(isinstance(one, Card) and one.name == "GN" for one in first.setup.fixed)
            if isinstance(tables, str)
            else tables[0].over_ground
        ),
        feeds=tuple(int(at) - 1 if 1 <= at <= (count or 0) else None for at in feeds),
        _patterns=tables,
        _impedance=impedance,
        _wires=wires,
        _currents=str(wires) if count is None else _currents(placed, len(band), count),
    )


def _taking_power(printed: list[_Printed]) -> Iterator[float]:
    for one in printed:
        if isinstance(one.ports, Ports) and one.ports.watts < 0:
            yield one.solution.frequency or 0


def _impedance(
    placed: list[tuple[int, _Printed]], rows: int, setup: Setup
) -> tuple[list[float], Complexes | str]:
    """Return the number of each port's segment, and the impedances."""
    found = [(row, one.ports) for row, one in placed if isinstance(one.ports, Ports)]
    if reasons := [one.ports for _, one in placed if isinstance(one.ports, str)]:
        return [], reasons[0]
    if not found:
        cause = "a plane wave lights it" if setup.scatters else "it prints none"
        return [], f"{cause}. Feed it with a voltage source (EX 0), and solve it again"
    places = found[-1][1].places
    impedance = np.full((rows, len(places)), _UNKNOWN)
    for row, ports in found:
        if ports.places == places:
            impedance[row] = ports.impedance
        elif sorted(ports.places) == sorted(places):  # the EX cards in another order
            impedance[row] = ports.impedance[list(map(ports.places.index, places))]
    return [place[0] for place in places], impedance


def _currents(
    placed: list[tuple[int, _Printed]], rows: int, count: int
) -> Complexes | str:
    currents = np.full((rows, count), _UNKNOWN)
    for row, one in placed:
        if isinstance(one.currents, str):
            return one.currents
        if one.currents:
            if one.currents.numbers[-1] > count:
                return (
                    "it lists more of them than it has segments; run the solver again"
                )
            currents[row, one.currents.numbers - 1] = one.currents.amperes
    return currents
