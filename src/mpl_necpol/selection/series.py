"""The steps of a sweep: one case's frequencies, like with like."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..errors import SelectionError, warn
from ..model.farfield import ArrayField
from ..model.frequency import as_text
from ..model.geometry import circle
from ..model.geometry.directions import fold
from .changing import changed
from .choices import Choice, by_case
from .keywords import Selection
from .sources import gather

Series = list[Choice]
_Taken = TypeVar("_Taken")


def select_series(
    source: Any, selection: Selection, needs: Callable[[Series], object]
) -> list[Series]:
    """Return the steps of each source and case, by ascending frequency.

    Sources that have one frequency each, all different, are one series.
    """

    def is_a_sweep(steps: Series) -> bool:
        needs(changed(_with_frequency(steps), selection.changes))
        return len(steps) > 1

    found = [
        _with_frequency(steps)
        for item in gather(source, pool_unnamed=True)
        for steps in by_case(item, selection.request, is_a_sweep)
    ]
    steps = [step for series in found for step in series]
    after = iter(steps := changed(steps, selection.changes))
    found = [[next(after) for _ in series] for series in found]
    counts = len({s.frequency for s in steps}), len({s.origin for s in steps})
    return [ascending(steps)] if min(counts) == len(steps) else found


def _with_frequency(steps: Series) -> Series:
    if not (known := [step for step in steps if step.frequency]):
        raise SelectionError(
            f"{steps[0].name} states no frequency, so it makes no sweep; give each of "
            "its tables one with Pattern.replace(frequency=...)"
        )
    if len(known) < len(steps):
        warn(f"{steps[0].name} has tables without a frequency, which are left out")
    return ascending(known)


def ascending(steps: Series) -> Series:
    """Return steps in the order of their frequencies, which must all differ."""
    by_frequency: dict[float, Choice] = {}
    for step in steps:
        hertz = step.frequency or 0
        if (other := by_frequency.setdefault(hertz, step)) is not step:
            raise SelectionError(
                f"{other.name} and {step.name} both give {as_text(hertz)}; "
                "sweep each by itself"
            )
    return [by_frequency[hertz] for hertz in sorted(by_frequency)]


def like_with_like(steps: Series, take: Callable[[Series], _Taken]) -> _Taken:
    """Take from the tables that all steps share or, failing that, from all."""
    if all(len(step.tables) == 1 for step in steps):
        return take(steps)

    def angles(table: ArrayField) -> int:
        return hash((table.theta.tobytes(), table.phi.tobytes()))

    if common := set.intersection(*(set(map(angles, step.tables)) for step in steps)):
        kept = ([t for t in step.tables if angles(t) in common] for step in steps)
        try:
            return take(
                [s._replace(tables=t) for s, t in zip(steps, kept, strict=True)]
            )
        except SelectionError:
            pass
    return take(steps)


def warn_if_unlike(steps: Series, fields: list[list[Any]]) -> None:
    """Warn if the samples behind each step's figure are of different kinds."""
    known: dict[bytes, object] = {}

    def extent(field: ArrayField) -> object:
        key = np.asarray(field.theta).tobytes() + np.asarray(field.phi).tobytes()
        if key not in known:
            theta, phi, _ = fold(*np.broadcast_arrays(field.theta, field.phi))
            theta, phi = (
                np.minimum(theta, 90 if field.over_ground else 180),
                np.unique(phi),
            )
            is_round = len(phi) > 2 and not circle.gaps_after(phi).any()
            ends = theta.min(), theta.max(), *(() if is_round else phi[[0, -1]])
            known[key] = tuple(np.round(ends))
        return known[key]

    for what, kinds in (
        ("cover different angles", [set(map(extent, one)) for one in fields]),
        ("hold different kinds of gain", [{s.tables[0].gain_type} for s in steps]),
    ):
        if odd := [s for s, kind in zip(steps, kinds, strict=True) if kind != kinds[0]]:
            first, other = (as_text(s.frequency or 0) for s in (steps[0], odd[0]))
            warn(
                f"the tables of {odd[0].name} at {other} and of {steps[0].name} at "
                f"{first} {what}, so the sweep may jump there; narrow it with "
                "frequency= or table=, or name a direction that both have"
            )
            return
