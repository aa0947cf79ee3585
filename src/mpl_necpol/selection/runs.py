"""Which runs a call means, in any source."""

from collections.abc import Callable, Iterator
from typing import Any

from ..errors import SelectionError, held_warnings, warn
from ..formats.io.reading import read_whole
from ..model import frequency as frequencies
from ..model.farfield import FarField
from ..model.runs.assembling import (
    at_frequencies,
    concatenate_runs,
    patterns_of,
    runs_from_patterns,
)
from ..model.runs.run import Run, RunCollection, has_part, run_name
from .keywords import Request
from .sources import as_list, group_sources
from .tables import asked_cases, first_case, tables_of

# Raises SelectionError if a run lacks the requested data.
RunCheck = Callable[[Run], object]


def read_once(source: Any, request: Request) -> list[Any]:
    """Return a source with its files read whole, for one that several views share."""
    return [
        item if isinstance(item, list | FarField | Run) else _collection(item, request)
        for item in group_sources(source, pool_unnamed=True)
    ]


def read_all_cases(source: Any, request: Request) -> Iterator[RunCollection]:
    """Yield every case of each source, reading one file at a time."""
    for item in group_sources(source, pool_unnamed=True):
        yield _collection(item, request)


def _collection(item: Any, request: Request) -> RunCollection:
    if isinstance(item, RunCollection):
        return item
    if isinstance(item, Run):
        return RunCollection((item,), item.patterns)
    if isinstance(item, list | FarField):
        return runs_from_patterns(tables_of(item, Request()))
    return read_whole(item, request.format, request.reader_options or {})


def select_runs(
    source: Any, request: Request, needs: RunCheck, join: bool = True
) -> list[Run]:
    """Return the run of each source and case, at the frequencies asked for.

    With `join`, sources that have one frequency each, all different, are one run.
    """
    found = [
        _chosen_runs(collection, request, needs)
        for collection in read_all_cases(source, request)
    ]
    runs = [run for cases in found for run in cases]
    band = [hertz for run in runs for hertz in run.frequency]
    if (
        join
        and len(found) == len(runs) == len(set(band)) > 1
        and all(len(run.frequency) == 1 for run in runs)
    ):
        sweep = concatenate_runs(runs)
        try:
            with held_warnings():
                needs(sweep)
        except SelectionError:
            return runs
        return [sweep]
    return runs


def warn_of_joined_antennas(source: Any) -> None:
    """Warn if runs of one frequency each, which make one sweep, have other wires."""
    items = as_list(source)
    runs = [item.runs[0] if isinstance(item, RunCollection) else item for item in items]
    if not all(isinstance(run, Run) and len(run.frequency) == 1 for run in runs):
        return
    try:
        with held_warnings():  # of patches
            wires = {(run.segments.round(3) + 0).tobytes() for run in runs}
    except SelectionError:
        return
    if len(wires) > 1 and len({run.frequency[0] for run in runs}) == len(runs):
        warn(
            f"the runs of {run_name(runs[0])} are joined into one sweep, but their "
            "wires differ, so it is no one antenna's. To sweep one, give its FR card a "
            "count and a step"
        )


def _chosen_runs(
    collection: RunCollection, request: Request, needs: RunCheck
) -> list[Run]:
    cases = {run.case: run for run in collection.runs}

    def checked(run: Run) -> Run:
        if (asked := frequencies.requested(request.frequency)) is not None:
            run = at_frequencies(
                run, {_nearest(hertz, run, request) for hertz in asked}
            )
        with held_warnings():
            needs(run)
        return run

    if request.table is not None:
        bands: dict[int, set[float | None]] = {}
        for table in tables_of(patterns_of(collection), request):
            bands.setdefault(table.case, set()).add(table.frequency)
        request = request._replace(frequency=None)
        return [
            checked(at_frequencies(cases[case], band)) for case, band in bands.items()
        ]
    if request.case is not None:
        return [checked(cases[case]) for case in asked_cases(collection.runs, request)]
    return [
        first_case(collection.runs, lambda case: checked(cases[case]), lambda _: True)
    ]


def _nearest(hertz: float, run: Run, request: Request) -> float:
    try:
        return request.nearest(hertz, run.frequency.tolist(), run_name(run))
    except SelectionError as miss:
        text = str(miss).replace("has no pattern at", "was not solved at")
        raise SelectionError(
            text if has_part(run, "impedance") else str(miss)
        ) from None


def select_run(source: Any, request: Request) -> Run:
    """Return the one run that `load` or `solve` means."""
    first, *others = read_all_cases(source, request)
    runs = _chosen_runs(first, request, lambda run: None)
    if others or len(runs) > 1:
        raise SelectionError(
            "a Run is one case of one file; take each by itself. The views overlay "
            "a list of them"
        )
    return runs[0]
