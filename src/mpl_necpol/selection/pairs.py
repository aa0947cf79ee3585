"""The two tables that a comparison means."""

from typing import Any

import numpy as np

from ..errors import SelectionError, held_warnings, warn
from ..model import frequency as frequencies
from ..model.cutting import is_word
from ..model.farfield import ArrayField, level
from ..model.frames.resampling import field_like
from ..model.geometry.directions import fold
from ..model.geometry.paths import Path
from .changing import changed
from .choices import Choice, choose, in_memory
from .keywords import Normalize, Selection
from .sources import as_list


def select_pair(a: Any, b: Any, selection: Selection) -> list[Choice]:
    """Return one choice from each source, at a frequency that both have if any."""
    request = selection.request
    if any(is_word(angle, "each") for angle in selection.where):
        raise SelectionError(
            "two patterns are compared along one cut, so not at 'each'; give 'peak' or "
            "an angle, or overlay them with plot"
        )
    sides = [as_list(in_memory(source, request)) for source in (a, b)]
    stated = [{table.frequency for table in side} - {None} for side in sides]
    chosen: list[Choice] = []
    for side, own, other in zip(sides, stated, stated[::-1], strict=True):
        # A keyword that only one of them needs is not held against the other.
        keywords: dict[str, Any] = {
            "frequency": None
            if len(own) <= 1 < len(other) or (other and not own)
            else request.frequency,
            "table": request.table if len(side) > 1 else None,
            "case": request.case if len({table.case for table in side}) > 1 else None,
        }
        if keywords["frequency"] is None and keywords["table"] is None:
            shared = [
                table
                for table in side
                if any(frequencies.is_near(hertz, table.frequency) for hertz in other)
            ]
            if chosen and any(
                frequencies.is_near(t.frequency, chosen[0].frequency) for t in shared
            ):
                keywords["frequency"] = chosen[0].frequency
            side = shared or side
        first, *more = choose(side, request._replace(**keywords), bool)
        if more:
            raise SelectionError(
                f"one table is compared with one, and {first.name} gives "
                f"{len(more) + 1}; choose one frequency and case"
            )
        chosen.append(first)
    return changed(chosen, selection.changes)


def warn_of_levels(a: Choice, b: Choice, normalize: Normalize) -> None:
    """Warn if two choices are on scales whose difference means little."""
    kinds = [one.tables[0].gain_type for one in (a, b)]
    if kinds.count("relative") == 1 and not is_word(normalize, "each"):
        warn(
            f"{(a, b)[kinds.index('relative')].name} holds relative levels, so the "
            "difference has an arbitrary offset; normalize='each' compares the shapes"
        )


def facing(b: Choice, like: ArrayField, path: Path | None) -> ArrayField:
    """Return b's table that reaches most of another's directions; then the finest."""

    def rank(table: ArrayField) -> tuple[int, int]:
        directions = fold(*np.broadcast_arrays(table.theta, table.phi))
        own = path.rows(directions)[0] if path else directions.theta
        return int(np.sum(~np.isnan(level(field_like(table, like))))), len(own)

    with held_warnings():
        return max(b.tables, key=rank) if b.tables[1:] else b.tables[0]
