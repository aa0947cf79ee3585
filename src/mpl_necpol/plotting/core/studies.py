"""The numbers behind each line of a study: a quantity against a parameter."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import SelectionError, lookup, no_such, warn
from ...model.frequency import middle, requested
from ...model.runs.run import RunCollection, run_name
from ...model.sweep import common_value
from ...selection.cuts import Trace
from ...selection.keywords import Selection
from ...selection.runs import read_all_cases
from ...selection.sweeps import EACH_PEAK
from ...selection.tables import asked_cases, common_frequencies, warn_of_middle
from .curves import Curve, normalized
from .quantities import OF_RUN, SWEPT
from .sweeps import swept


class _Sample(NamedTuple):
    """One frequency of one design's curve."""

    x: float
    value: float
    curve: Curve
    frequency: float | None


def with_all_cases(selection: Selection) -> Selection:
    """Return a selection that takes every case, unless it names some."""
    is_open = selection.request.case is None
    return selection.changed({"case": "all"}) if is_open else selection


def settled(
    source: Any, selection: Selection, quantities: Sequence[str]
) -> tuple[list[RunCollection], Selection]:
    """Return the sources of a study, read, and a selection with its frequency."""
    selection = with_all_cases(selection)
    request, sources = (
        selection.request,
        list(read_all_cases(source, selection.request)),
    )
    if request.frequency is not None or request.table is not None:
        return sources, selection
    names = {lookup("quantity", name, SWEPT) for name in quantities}
    bands = [
        (
            run_name(run),
            run.frequency.tolist()
            if names <= OF_RUN.keys()
            else [table.frequency for table in run.patterns],
        )
        for cases in sources
        for run in cases.runs
        if run.case in asked_cases(cases.runs, request)
    ]
    if not (shared := common_frequencies(bands, request)):
        return sources, selection
    warn_of_middle(sources[0].runs[0].name or "the study", shared)
    return sources, selection.changed({"frequency": middle(shared)})


def against_parameter(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each combination of all else that differs."""
    source, selection = settled(source, selection, [selection.shown.quantity])
    name, curves = str(selection.shown.x), swept(source, selection)
    _check_parameter(name, [curve.trace for curve in curves])
    warn_of_units(curve.trace for curve in curves)
    lines = _lines(curves, name, requested(selection.request.frequency))
    # The halves of a pair must share one trace.
    traces = {
        key: _joined(samples, name, key[0]) for (key, _), samples in lines.items()
    }
    found = []
    for (key, _), samples in lines.items():
        samples.sort(key=lambda sample: sample.x)
        x, values = np.array([sample[:2] for sample in samples]).T
        unit, first = getattr(samples[0].x, "unit", ""), samples[0].curve
        found.append(
            replace(
                first,
                trace=traces[key],
                x=x,
                values=values,
                parameter=name,
                x_unit=unit,
            )
        )
    return normalized(found, selection.shown)


def warn_of_units(traces: Iterable[Trace]) -> None:
    """Warn of a parameter that two sources state in different units."""
    units: dict[str, set[str]] = {}
    for name, value in (pair for trace in traces for pair in trace.parameters):
        units.setdefault(name, set()).add(getattr(value, "unit", ""))
    for name, own in units.items():
        if len(stated := sorted(own - {""})) > 1:
            warn(
                f"the sources give {name} in {' and '.join(stated)}, and its numbers "
                "are taken as they are; put them in one unit, with replace(parameters=)"
            )


def _check_parameter(name: str, traces: list[Trace]) -> None:
    known = dict.fromkeys(key for trace in traces for key, _ in trace.parameters)
    if known and name not in known:
        raise no_such("x", name, ["frequency", *known])
    for trace in traces:
        if name not in dict(trace.parameters):
            raise SelectionError(
                f"{trace.name or 'a source'} has no parameter {name!r}; give it in "
                f"solve(parameters=), or with replace(parameters={{{name!r}: ...}})"
            )


def _lines(
    curves: list[Curve], name: str, asked: list[float] | None
) -> dict[Any, list[_Sample]]:
    """Return the samples of each line, under its key and its component.

    What comes again at one value, such as a second direction or case, is another line.
    """
    designs = {(c.trace.name, dict(c.trace.parameters)[name]) for c in curves}
    sizes = Counter(source for source, _ in designs)
    lines: dict[Any, list[_Sample]] = {}
    repeats: Counter[object] = Counter()
    for curve in curves:
        trace, others = curve.trace, dict(curve.trace.parameters)
        x = others.pop(name)
        # Files of one design each make one study, as those of one frequency do a sweep.
        study = trace.name if sizes[trace.name] > 1 else None
        for hertz, value in zip(curve.x.tolist(), curve.values.tolist(), strict=True):
            own = None if np.isnan(hertz) else hertz
            wanted = min(asked, key=lambda one: abs(one - hertz)) if asked else own
            key = wanted, frozenset(others.items()), study, trace.steps, trace.gain_type
            repeats[place := (key, curve.component, x)] += 1
            line = lines.setdefault(((*key, repeats[place]), curve.component), [])
            line.append(_Sample(x, value, curve, own))
    return lines


def _joined(samples: list[_Sample], name: str, wanted: float | None) -> Trace:
    """Return what the designs along a line have in common."""
    traces = [sample.curve.trace for sample in samples]
    place = common_value(traces, "place", "Each design's cut")
    return replace(
        traces[0],
        data=None,
        origins=tuple(dict.fromkeys(one for trace in traces for one in trace.origins)),
        name=common_value(traces, "name", None),
        case=common_value(traces, "case", None),
        frequency=common_value(samples, "frequency", wanted),
        wanted=wanted,
        place=place.replace(EACH_PEAK, "Each peak"),
        parameters=tuple(pair for pair in traces[0].parameters if pair[0] != name),
        owner=None,
        is_dbic=all(trace.is_dbic for trace in traces),
    )
