"""The numbers behind a sky map, a flat map or a surface."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import warn
from ...model.farfield import ArrayField
from ...model.pattern import Pattern
from ...model.polarization.components import resolve_one
from ...model.sampling.grid import Grid, as_grid
from ...selection.cuts import select_grid
from ...selection.keywords import Selection
from . import quantities
from .curves import Curve, curve_of, floor_under, normalized, shown_parts
from .quantities import OF_FIELD


@dataclass(frozen=True, eq=False)
class MapCurve(Curve):
    """A curve over a part of a table, with the range for colours that suits it all."""

    limits: tuple[float, float] = (0, 1)


def over_table(
    source: Any, selection: Selection, lay_out: Callable[[Pattern], ArrayField]
) -> MapCurve:
    """Return one component of the part of a table that `lay_out` gives.

    Its 0 dB and its limits are the whole table's, or a back would look like a front.
    """
    quantity, components = shown_parts(selection.shown, OF_FIELD)
    component = resolve_one(components)
    table = select_grid(source, selection, components)
    traces = replace(table, data=lay_out(table.data)), table
    curves = [curve_of(one, quantity, component, np.empty(0)) for one in traces]
    part, whole = normalized(curves, selection.shown)
    return MapCurve(**vars(part), limits=_limits(whole))


def over_grid(source: Any, selection: Selection, low: float, high: float) -> MapCurve:
    """Return it with θ from `low` to `high` down and φ across, warning of any flaw."""

    def lay_out(table: Pattern) -> Grid:
        grid = as_grid(table, low, high)
        if grid.flaw:
            warn(f"this picture may mislead: {grid.flaw}")
        return grid

    return over_table(source, selection, lay_out)


def _limits(curve: Curve) -> tuple[float, float]:
    low, top = (curve.traits.limits or quantities.level_limits)([curve.values])
    if not curve.traits.is_level or not len(known := quantities.finite([curve.values])):
        return low, top
    if curve.range_db:  # from the peak itself, or a narrow range could miss the beam
        return floor_under(known.max(), [curve]), known.max()
    lowest = -quantities.rounded_up(-known.min())
    return min(low, max(floor_under(top, [curve]), lowest)), top
