"""A cut, sweep or grid, with all that a label may say of where it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..model.farfield import AnyField
from ..model.geometry.paths import Path
from ..model.sweep import shared
from .sources import Choice


@dataclass(frozen=True, eq=False)
class Trace:
    """What does not hold for all of `data` is None. A sweep of cuts has no `data`."""

    data: Any
    origin: int
    table: int | None
    name: str | None
    frequency: float | None
    gain_type: str
    path: Path | None
    place: str


def traced(
    data: Any, choices: Sequence[Choice], path: Path | None = None, place: str = ""
) -> Trace:
    """Return the trace of what was taken from one choice, or from each of several."""
    first, *others = choices
    tables: list[AnyField] = [one.tables[0] for one in choices]
    return Trace(
        data,
        first.origin,
        None if others else first.table,
        shared(tables, "name", None),
        None if place else tables[0].frequency,
        data.gain_type if data else shared(tables, "gain_type", "relative"),
        path,
        place or (path.label if path else ""),
    )
