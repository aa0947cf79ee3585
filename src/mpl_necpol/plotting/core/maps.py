"""The numbers behind a map or a surface, their colours, and their scene."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...errors import SelectionError, warn
from ...model.arrays import Floats
from ...model.farfield import ArrayField
from ...model.pattern import Pattern
from ...model.polarization.components import resolve_one
from ...model.sampling.grid import Grid, as_grid
from ...selection.cuts import select_grid, select_grids
from ...selection.keywords import Selection
from . import labels, quantities
from .curves import Curve, curve_of, floor_under, normalized, shown_parts
from .quantities import OF_FIELD
from .scene import AutoProperties, Bar, Entry, Scene, set_entry

# Far past any range, yet near enough for a contour to pass between two samples.
_BEYOND_DB = 100
MOST_LEVELS = 500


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
    curves = [curve_of(trace, quantity, component, np.empty(0)) for trace in traces]
    part, whole = normalized(curves, selection.shown)
    return MapCurve(**vars(part), limits=_limits(whole))


def over_tables(source: Any, selection: Selection) -> list[Curve]:
    """Return each whole table and component that a call means, with their 0 dB."""
    quantity, components = shown_parts(selection.shown, OF_FIELD)
    curves = [
        curve_of(trace, quantity, component, np.empty(0))
        for trace in select_grids(source, selection, components)
        for component in components
    ]
    return normalized(curves, selection.shown)


def joined(curves: Sequence[Curve]) -> MapCurve:
    """Return the values of several maps as one, with a range that suits them all."""
    values = np.concatenate([curve.values.ravel() for curve in curves])
    whole = replace(MapCurve(**vars(curves[0])), values=values)
    return replace(whole, limits=_limits(whole))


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


def colouring(curve: MapCurve, given: dict[str, Any]) -> dict[str, Any]:
    """Return the user's keywords, with a map and a range where they name none."""
    return within(curve.traits.cmap, *curve.limits, given)


def within(cmap: str, low: float, high: float, given: dict[str, Any]) -> dict[str, Any]:
    """Return the user's keywords, completed by this map and range."""
    own: dict[str, Any] = {"cmap": cmap}
    if given.get("norm") is None:
        if given.get("vmax") is not None:
            low = min(low, given["vmax"] - (high - low))
        if given.get("vmin") is not None and given["vmin"] >= high:
            high = given["vmin"] + (high - low)
        own |= {"vmin": low, "vmax": high}
    return given | {key: value for key, value in own.items() if given.get(key) is None}


def colourable(curve: MapCurve) -> Floats:
    """Return the values with infinities made finite, or they would be left blank."""
    if curve.traits.period:
        return curve.values
    finite = quantities.finite([curve.values])
    low, high = curve.limits
    low, high = (
        finite.min(initial=low - _BEYOND_DB),
        finite.max(initial=high + _BEYOND_DB),
    )
    return np.clip(curve.values, low, high)


def check_level_count(levels: Any) -> None:
    """Refuse more contour levels than can be drawn, as a count or as a list."""
    count = levels if isinstance(levels, Integral) else np.size(levels)
    if int(count) > MOST_LEVELS:
        raise SelectionError(
            f"levels asks for {count:,} contours, and the limit is {MOST_LEVELS:,}; "
            "give fewer, or leave it out for continuous colours"
        )


def round_levels(curve: MapCurve, count: int, low: float, high: float) -> Floats:
    """Return about so many round values that span a range."""
    steps = [1, 1.5, 3, 4.5, 10] if curve.traits.period else [1, 2, 5, 10]
    return np.asarray(MaxNLocator(count, steps=steps).tick_values(low, high))


def overflow(values: Floats, low: float, high: float) -> str:
    """Return which ends of a range some values pass, as `extend` names them."""
    under, over = bool((values < low - 1e-9).any()), bool((values > high + 1e-9).any())
    return ("neither", "min", "max", "both")[under + 2 * over]


class MapScene(Scene):
    """Meshes, contours or surfaces. The topmost filled one has the colour bar."""

    def add(self, artist: Any, curve: Curve) -> None:
        """Note what a new artist shows. A filled one replaces what it hides."""
        if _is_filled(artist) and artist.get_alpha() in (None, 1):
            for old, entry in self.entries.items():
                if (
                    _is_filled(old)
                    and _covers(curve, entry.curve)
                    and old.zorder <= artist.zorder
                ):
                    old.remove()
                    entry.drop_companions()
        set_entry(artist, Entry(curve, AutoProperties(artist)))
        filled = {mesh: e.curve for mesh, e in self.entries.items() if _is_filled(mesh)}
        scales = {(labels.heading([c]), mesh.get_clim()) for mesh, c in filled.items()}
        if artist in filled and len(scales) > 1:
            warn(
                "an earlier map shows beside this one, in colours that mean something "
                "else; give both one quantity, vmin and vmax, or clear the axes first"
            )
        self.refresh()

    def _top(self) -> Any:
        return next(filter(_is_filled, reversed(self.entries)), None)

    def title_parts(self) -> list[str]:
        entries = self.entries
        maps = [entry.curve for artist, entry in entries.items() if _is_filled(artist)]
        parts = labels.in_common(maps or self.curves)
        for artist, entry in entries.items():
            own = [labels.heading([entry.curve]), *labels.in_common([entry.curve])]
            said = [*parts, labels.heading(maps)]
            if own := [part for part in own if part not in said]:
                parts.append("contours: " * (not _is_filled(artist)) + ", ".join(own))
        return parts

    def bar(self) -> Bar | None:
        top = self._top()
        return None if top is None else self.bar_of(top, self.entries[top].curve)

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        options: dict[str, Any] = {}
        if not hasattr(artist, "extend"):
            options["extend"] = overflow(curve.values, *artist.get_clim())
        if period := curve.traits.period:
            options["ticks"] = [period * quarter / 4 for quarter in range(-4, 5)]
        return Bar(artist, labels.scale_label([curve], self.lost_zero()), options)


def _is_filled(artist: Any) -> bool:
    return bool(getattr(artist, "filled", True))


def _covers(new: Curve, old: Curve) -> bool:
    """Return whether a map leaves nothing of another to be seen."""
    over, under = new.data, old.data
    if np.array_equal(over.theta, under.theta) and np.array_equal(over.phi, under.phi):
        return not (np.isnan(new.values) & ~np.isnan(old.values)).any()
    if not isinstance(over, Grid):
        return False
    is_whole = not (over.phi_gaps().any() or np.isnan(new.values).all(axis=1).any())
    reaches = (
        over.theta.min() <= under.theta.min() and over.theta.max() >= under.theta.max()
    )
    return bool(is_whole and reaches)
