"""The curves of a solver's plot, put together again into tables."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...errors import ParseError
from ...model.arrays import Floats, Indices
from .rows import rank_by_appearance
from .text import check_directions

# One quantity, exported twice in different ways, differs by its rounding.
_SAME = 1e-3


class Trace(NamedTuple):
    """One curve. Those of one `table` are its planes, or fill its different `slot`s."""

    table: Hashable
    slot: Hashable
    theta: Floats
    phi: Floats
    values: Floats
    lines: Indices


class MergedTable(NamedTuple):
    """A table, whose slots are NaN where no curve gave a value.

    A curve that contradicts an earlier one goes into the next `copy` of its table.
    """

    table: Any
    copy: int
    theta: Floats
    phi: Floats
    slots: dict[Any, Floats]


def merge_traces(traces: Iterable[Trace]) -> Iterator[MergedTable]:
    """Yield the tables, with their directions in the order of first appearance."""
    tables: dict[Hashable, list[Trace]] = {}
    for trace in traces:
        tables.setdefault(trace.table, []).append(trace)
    for table, members in tables.items():
        directions = np.concatenate([trace.theta + 1j * trace.phi for trace in members])
        first, ranks = rank_by_appearance(directions)
        check_directions(len(first), None)
        ends = np.cumsum([len(trace.values) for trace in members])
        copies: list[dict[Hashable, Floats]] = []
        for trace, rows in zip(members, np.split(ranks, ends[:-1]), strict=True):
            _place(trace, rows, copies, len(first))
        theta, phi = directions[first].real, directions[first].imag
        for copy, slots in enumerate(copies):
            yield MergedTable(table, copy, theta, phi, slots)


def _place(
    trace: Trace, rows: Indices, copies: list[dict[Hashable, Floats]], size: int
) -> None:
    def differs(slot: Floats) -> Any:
        same = np.isclose(slot[rows], trace.values, 0, _SAME)
        return ~same & ~np.isnan(slot[rows])

    def has_room(slots: dict[Hashable, Floats]) -> bool:
        return trace.slot not in slots or not differs(slots[trace.slot]).any()

    if (slots := next(filter(has_room, copies), None)) is None:
        copies.append(slots := {})
    slot = slots.setdefault(trace.slot, np.full(size, np.nan))
    slot[rows[::-1]] = trace.values[::-1]
    if (wrong := differs(slot)).any():
        row = np.argmax(wrong)
        raise ParseError(
            f"θ = {trace.theta[row]:g}°, φ = {trace.phi[row]:g}° comes again with "
            "another value, and nothing tells the two apart. Export the frequency and "
            "every swept variable too, or one design at a time",
            int(trace.lines[row]),
        )
