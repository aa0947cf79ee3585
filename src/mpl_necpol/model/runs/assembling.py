"""Runs made of patterns, and of other runs."""

from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import NoPatternError
from ..answers.integrals import AS_DIRECTIVITY
from ..farfield import provenance
from ..pattern import Pattern
from ..provenance import shared_parameters
from ..validation import is_number
from .run import BY_FREQUENCY, Run, RunCollection, Wires, changed, has_part, run_name

_OF_A_REPORT = ("impedance", "segments", "currents", "efficiency")
_ONLY_PATTERNS = (
    "it holds far-field patterns alone. Only a whole NEC report has more, or a "
    "Touchstone file: leave this source out, or give such a file or its Run"
)


def tables_by_case(tables: Iterable[Pattern]) -> dict[int, list[Pattern]]:
    """Return each case's tables, in their order."""
    cases: dict[int, list[Pattern]] = {}
    for table in tables:
        cases.setdefault(table.case, []).append(table)
    return cases


def runs_from_patterns(tables: Sequence[Pattern]) -> RunCollection:
    """Return one source's patterns as runs, with any impedances in their metadata."""
    cases = tables_by_case(tables)
    return RunCollection(
        tuple(_of_case(cases[case]) for case in sorted(cases)), list(tables)
    )


def _of_case(tables: list[Pattern]) -> Run:
    band = sorted({table.frequency for table in tables if table.frequency})
    stated = {
        table.frequency: np.ravel(table.metadata["impedance"])
        for table in reversed(tables)
        if table.frequency and is_impedance(table.metadata.get("impedance"))
    }
    ports = max(map(len, stated.values()), default=0)
    impedance = np.full((len(band), ports), complex(np.nan, np.nan))
    for row, hertz in zip(impedance, band, strict=True):
        if len(ohms := stated.get(hertz, ())) == ports:
            row[:] = ohms
    # A change to directivity puts other losses into the efficiency.
    printed = {
        table.frequency: table.metadata["efficiency"]
        for table in reversed(tables)
        if is_number(table.metadata.get("efficiency"))
        and AS_DIRECTIVITY not in provenance(table).steps
    }
    run = Run(
        band,
        impedance=impedance if ports else None,
        efficiency=[printed.get(hertz, np.nan) for hertz in band] if printed else None,
        over_ground=tables[0].over_ground,
        case=tables[0].case,
        missing=dict.fromkeys(_OF_A_REPORT, _ONLY_PATTERNS),
    )
    values = shared_parameters(tables)
    return changed(
        run, name=tables[0].name, _patterns=tuple(tables), _parameters=values
    )


def is_impedance(value: Any) -> bool:
    """Return whether a piece of metadata, which may be anything, is some numbers."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    values = value if isinstance(value, tuple | list) else [value]
    return all(isinstance(item, int | float | complex | np.number) for item in values)


def patterns_of(source: Run | RunCollection) -> list[Pattern]:
    """Return the patterns, or say why there are none."""
    if tables := source.patterns:
        return list(tables)
    run = source if isinstance(source, Run) else source.runs[0]
    raise NoPatternError(f"{run_name(run)}: {run._patterns}")


def at_frequencies(run: Run, band: Collection[float | None]) -> Run:
    """Return a run at some of its frequencies."""
    rows = np.array([hertz in band for hertz in run.frequency], bool)

    def part(values: Any) -> Any:
        return values if isinstance(values, str) else values[rows]

    tables = tuple(table for table in run.patterns if table.frequency in band)
    elsewhere = "it has no pattern at that frequency; choose another"
    return changed(
        run,
        frequency=run.frequency[rows],
        _patterns=tables or (elsewhere if run.patterns else run._patterns),
        **{name: part(getattr(run, name)) for name in BY_FREQUENCY},
    )


def without_helpers(run: Run) -> Run:
    """Return a run with the antenna's segments alone, for pictures and sizes."""
    if isinstance(wires := run._wires, str) or (kept := ~run.helpers).all():
        return run
    index, currents = np.cumsum(kept) - 1, run._currents
    return changed(
        run,
        feeds=tuple(
            int(index[at]) if at is not None and kept[at] else None for at in run.feeds
        ),
        _wires=Wires(wires.ends[kept], wires.radii[kept], wires.patches),
        _currents=currents if isinstance(currents, str) else currents[:, kept],
    )


def without_idle_ports(run: Run) -> Run:
    """Return a run with only those ports that have an impedance, if any has."""
    if isinstance(ohms := run._impedance, str) or np.isnan(ohms).all():
        return run
    kept: Any = ~np.isnan(ohms).all(axis=0)
    lines = run._reference
    return changed(
        run,
        feeds=tuple(compress(run.feeds, kept)),
        _impedance=ohms[:, kept],
        _reference=lines if isinstance(lines, str) else lines[:, kept],
    )


def concatenate_runs(runs: Sequence[Run]) -> Run:
    """Return runs of one frequency each as one sweep, with what they have in common."""
    first, *_, last = runs = sorted(runs, key=lambda run: run.frequency[0])
    unlike = "its files differ in that; take each by itself"

    def stacked(parts: list[Any]) -> Any:
        reasons = [part for part in parts if isinstance(part, str)]
        if reasons or len({part.shape for part in parts}) > 1:
            return [*reasons, unlike][0]
        return np.concatenate(parts)

    # A helper wire's length may follow the frequency.
    shapes = [without_helpers(run)._wires[0] for run in runs]
    is_one_structure = all(has_part(run, "wires") for run in runs) and all(
        np.array_equal(shape, shapes[0]) for shape in shapes
    )
    wires = first._wires if is_one_structure or not has_part(first, "wires") else unlike
    rows = {
        name: stacked([getattr(run, name) for run in runs]) for name in BY_FREQUENCY
    }
    is_one_name = first.name == last.name or not (first.name and last.name)
    return changed(
        first,
        name=first.name
        if is_one_name
        else f"{first.name} … {Path(last.name or '').name}",
        frequency=np.concatenate([run.frequency for run in runs]),
        _patterns=tuple(t for run in runs for t in run.patterns) or first._patterns,
        _wires=wires,
        _parameters=shared_parameters(runs),
        **rows | ({"_currents": wires} if isinstance(wires, str) else {}),
    )
