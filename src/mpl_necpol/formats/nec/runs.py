"""From a report to its runs: the patterns, and what is printed around them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress
from typing import BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes
from ...model.frequency import listed
from ...model.pattern import Pattern
from ...model.runs.assembling import of_patterns
from ...model.runs.run import Run, Whole, Wires
from . import causes, listings
from .cards import Card
from .cases import History, Solution
from .reader import patterns_in, warn_of_power
from .report import Report


@dataclass(slots=True)
class _Printed:
    """What a report says of one solution."""

    solution: Solution
    hertz: float
    sources: bytes
    currents: list[bytes]


class _Recorder(History):
    """A history that also keeps each solution's tables, and each structure."""

    def __init__(self) -> None:
        self.printed: list[_Printed] = []
        self.structures: dict[object, bytes] = {}
        super().__init__(keeps_text=True)

    @property
    def ends_in_a_sweep(self) -> bool:
        """Whether the text has stopped between the frequencies of an FR card."""
        return bool(self._steps and 0 < self._steps_taken < self._steps.numbers[1])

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
            found = listings.source_rows(text), listings.current_rows(text)
            self.printed.append(_Printed(solution, solution.frequency, *found))
        return solution


def load(stream: BinaryIO, stamp: Callable[[list[Pattern]], object]) -> Whole:
    """Return every case of a report. `stamp` names the patterns after their file."""
    recorder = _Recorder()
    report = Report(stream, lambda hertz: True, recorder)
    tables, why_none = [], causes.NO_RP_CARD
    try:
        stamp(tables := patterns_in(report))
    except NoPatternError as error:
        if not any(one.sources or one.currents for one in recorder.printed):
            raise
        why_none = str(error)
        if report.solver_error:
            warn(
                f"{report.name} may lack frequencies: the solver stopped with "
                f"{report.solver_error}. Mend the deck, and run it again"
            )
    if recorder.ends_in_a_sweep and not (report.solver_error or report.cut_off_at):
        warn(
            f"{report.name} is cut off before the last frequency of its FR card. Run "
            "the solver or copy the file again"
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
    band = sorted({one.hertz for one in printed})
    rows = {hertz: row for row, hertz in enumerate(band)}
    # Where there are tables, reading those has warned already.
    feeds, impedance = _impedance(name, printed, rows, isinstance(tables, str))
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
        _currents=str(wires) if count is None else _currents(printed, rows, count),
    )


def _impedance(
    name: str, printed: list[_Printed], rows: dict[float, int], warns_of_power: bool
) -> tuple[list[float], Complexes | str]:
    """Return the number of each port's segment, and the impedances."""
    if not (fed := [one for one in printed if one.sources]):
        scatters = printed[0].solution.setup.scatters
        cause = "a plane wave lights it" if scatters else "it prints none"
        return [], f"{cause}. Feed it with a voltage source (EX 0), and solve it again"
    if isinstance(found := listings.ports([one.sources for one in fed]), str):
        return [], found
    places = found[0].places
    impedance = np.full((len(rows), len(places)), listings.UNKNOWN)
    taking_power = set()
    # Backwards, so that the first solution at a frequency is the one that stays.
    for one, ports in zip(reversed(fed), reversed(found), strict=True):
        if ports.places == places:
            impedance[rows[one.hertz]] = ports.impedance
        elif sorted(ports.places) == sorted(places):  # the EX cards in another order
            order = map(ports.places.index, places)
            impedance[rows[one.hertz]] = [ports.impedance[index] for index in order]
        if sum(ports.watts) < 0:
            taking_power.add(one.hertz)
    if lacking := list(compress(rows, np.isnan(impedance).any(axis=1))):
        warn(
            f"{name} gives no impedance at {listed(lacking)}. Check that the solver "
            "finished, and that no wires overlap"
        )
    if taking_power and warns_of_power:
        warn_of_power(name, sorted(taking_power))
    return [place[0] for place in places], impedance


def _currents(
    printed: list[_Printed], rows: dict[float, int], count: int
) -> Complexes | str:
    if any(len(one.currents) > 1 for one in printed):
        return "it has several sets at one frequency; solve one incident wave at a time"
    found = listings.currents([b"".join(one.currents) for one in printed], count)
    if isinstance(found, str):
        return found
    currents = np.full((len(rows), count), listings.UNKNOWN)
    for one, amperes in zip(reversed(printed), found[::-1], strict=True):
        np.copyto(currents[rows[one.hertz]], amperes, where=~np.isnan(amperes))
    return currents
