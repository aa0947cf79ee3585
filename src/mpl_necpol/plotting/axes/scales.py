"""From dB to radius: the radial scales, and the rings on each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator
from matplotlib.transforms import Transform

from ..compat import FAR_DB, unwrapped
from ..core.text import number, text_width
from . import disc_ticks
from .disc_ticks import STACKED_EMS

Room = Callable[[float, float], float]

# The k in radius = 10^(dB/k). On the ARRL scale each 2 dB takes the radius to 0.89.
SCALES = {"db": None, "arrl": -2 / math.log10(0.89), "voltage": 20.0, "power": 10.0}
_LEAST_RADIUS_FOR_UNIT_EMS = 5
_LEAST_GAP = 0.09
_MOST_STEPS = 5


@dataclass
class Radial:
    """The scale, and what the user has fixed of the limits. Sharing axes share one."""

    scale: str = "db"
    floor: float | None = None
    top: float | None = None
    ticks: tuple[float, ...] = ()

    def fraction(self, level: Any, floor: float, top: float) -> Any:
        """Return the radius of levels above the floor, with the outer ring at 1."""
        if (k := SCALES[self.scale]) is None or top < floor:
            return (level - floor) / (top - floor)
        return 10 ** np.minimum((level - top) / k, 3)


class LevelTransform(Transform):
    """Moves each level to where linear polar axes draw it at the scale's radius.

    The limits stay where they are, so matplotlib's frame, patch and ticks need not know
    of the scale. What is under the floor goes to the centre, and NaN stays a gap.
    """

    input_dims = output_dims = 2
    is_separable = has_inverse = True
    # It follows the limits unseen, so it must pass on every invalidation.
    pass_through = True

    def __init__(self, axes: Any, inverse: bool = False) -> None:
        super().__init__()
        self._axes, self._inverse = axes, inverse

    def inverted(self) -> "LevelTransform":
        return LevelTransform(self._axes, not self._inverse)

    def transform_non_affine(self, values: Any) -> Any:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        points = np.array(values, float)
        level = points[..., 1]
        radial: Radial = self._axes._radial
        floor, top = self._axes.viewLim.intervaly
        if not self._inverse:
            origin = self._axes.get_rorigin()
            low, high = (
                (-FAR_DB, origin) if top < floor else (origin, abs(top) + FAR_DB)
            )
            np.minimum(np.maximum(level, low, out=level), high, out=level)

        if (k := SCALES[radial.scale]) is not None and floor < top:
            above = level > floor
            if self._inverse:
                fraction = (level[above] - floor) / (top - floor)
                level[above] = np.maximum(top + k * np.log10(fraction), floor)
            else:
                fraction = radial.fraction(level[above], floor, top)
                level[above] = floor + (top - floor) * fraction
        return points


class RingLocator(Locator):
    """Round levels, as many as have room for their labels."""

    axis: Any

    def __call__(self) -> Any:
        ax = self.axis.axes
        floor, top = self.axis.get_view_interval()
        if floor == top:
            return []
        (low, high), room = sorted((floor, top)), _room(self.axis, max(floor, top))
        if _is_even(self.axis):
            return _even_rings(low, high, room)
        # Both ends of a ring can take its label there.
        has_two_rows = disc_ticks.is_level_half(ax)
        return _uneven_rings(ax._radial, floor, top, room, 1 + has_two_rows)


def _is_even(axis: Any) -> bool:
    floor, top = axis.get_view_interval()
    return bool(axis.axes._radial.scale == "db" or top < floor)


def _room(axis: Any, highest: float) -> Room:
    """Return the gap that keeps two rings' labels apart, in radii.

    That is for their usual place, so the rings stay when the user moves the labels.
    The label at `highest` has the unit.
    """
    ax, radius = axis.axes, max(disc_ticks.radius_in_ems(axis), 1)
    floor, top = axis.get_view_interval()
    if disc_ticks.is_full(ax):
        # A ruler's first label stands over its tick, and its last can hang under it.
        ends = {floor, top} if _is_even(axis) else set()
        return lambda *pair: (STACKED_EMS - len(ends & {*pair}) / 2.2) / radius
    font = disc_ticks.first_tick(axis).label1.get_fontproperties()
    direction = disc_ticks.on_page(ax, min(ax.get_xlim()))
    across, up = abs(math.cos(direction)), abs(math.sin(direction))

    def ems(level: float) -> float:
        unit = f" {ax._scene.unit()}" if level == highest else ""
        text = _name(level, floor, top) + unit
        return float(text_width(text, font) / font.get_size_in_points())

    def room(inner: float, outer: float) -> float:
        wide = (ems(inner) + ems(outer)) / 2
        if up > 0.2:  # beside a slanting edge
            wide = max(ems(inner), ems(outer))
        return 1 / radius / max(across / (wide + 0.3), up / STACKED_EMS)

    return room


def _even_rings(floor: float, top: float, room: Room) -> Any:
    """Return the multiples of a round step, so that 0 dB is one, and the two ends."""
    inner = round(floor) + 1
    steps = int(np.clip(1 / room(inner, inner), 1, _MOST_STEPS))
    locator = MaxNLocator(steps, steps=[1, 2, 5, 10], min_n_ticks=1)
    step = np.diff(locator.tick_values(0, top - floor))[0]
    counts = np.arange(math.floor(floor / step + 1e-6) + 1, top / step - 1e-6)
    return np.r_[floor, np.round(counts * step, 9), top] + 0.0


def _with_room(axis: Any, levels: Sequence[float]) -> list[float]:
    """Return the levels that are named: 0 dB first, then the ends, then the rest."""
    (floor, top), named = axis.get_view_interval(), list[float]()
    room_under = cache(partial(_room, axis))
    # Where it has no room in the row, the rim's label goes to a half disc's other end.
    apart = [top] * (top in levels and disc_ticks.is_level_half(axis.axes))
    others = (at for at in levels if at not in apart)
    for level in sorted(others, key=lambda at: (at != 0, at != top, at != floor)):
        room = room_under(max([level, *named, *apart]))
        gaps = (abs((level - at) / (top - floor)) - room(level, at) for at in named)
        is_clear = not apart or level != floor or room(floor, top) <= 1
        if is_clear and min(gaps, default=0) >= -1e-9:
            named.append(level)
    return named + apart


def _uneven_rings(
    radial: Any,
    floor: float,
    top: float,
    room: Room,
    rows: int,
) -> Any:
    """Return the outer ring and round levels, the roundest first while they fit."""

    def multiples(step: float) -> Any:
        return np.arange(math.floor(top / step), max(floor, top - 45) / step, -1) * step

    # Under a normalized peak, half and a quarter of the power are the familiar rings.
    familiar = [-10.0, -3.0, -6.0] if abs(top) < 1e-9 else []
    rings = {top: 1.0}
    for levels, least in (
        (familiar, _LEAST_GAP),
        (multiples(10), _LEAST_GAP),
        ([] if familiar else multiples(5), _LEAST_GAP),
        ([] if familiar else multiples(2), 0.15),
        ([-1.0] if familiar else multiples(1), 0.15),
    ):
        for level in levels:
            radius = radial.fraction(level, floor, top)
            gaps = {other: abs(radius - at) for other, at in rings.items()}
            if level <= floor or min(*gaps.values(), radius / 0.6) < least:
                continue
            needs = {other: room(*sorted((level, other))) for other in rings}
            spread = rows if levels is familiar else 1
            if all(gaps[other] * spread >= needs[other] for other in rings):
                rings[level + 0.0] = radius
    return np.array(sorted(rings))


def _name(level: float, floor: float, top: float) -> str:
    level = round(level, 1 if level in (floor, top) and top - floor > 10 else 6)
    # Without its sign, a level would take a line that passes for a minus.
    return number(level, "+g" if level > 0 > floor else "g")


class RingFormatter(Formatter):
    """Levels in dB. The outermost carries the unit, where it has room."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        return _name(x, *self.axis.get_view_interval())

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        axis, ax = self.axis, self.axis.axes
        low, high = sorted(axis.get_view_interval())
        named = [at for at in values if low <= at <= high + 1e-9]
        if ax._labels.is_repeated():
            named = []
        elif _is_even(axis) and _has_own_rings(axis):
            named = _with_room(axis, named)
        is_small = disc_ticks.radius_in_ems(axis) < _LEAST_RADIUS_FOR_UNIT_EMS
        is_said = is_small and disc_ticks.is_full(ax) and ax._scene.has_own_title
        unit = "" if is_said else f" {ax._scene.unit()}"
        return [
            self(at) + unit * bool(at == max(named)) if at in named else ""
            for at in values
        ]


def _has_own_rings(axis: Any) -> bool:
    return isinstance(unwrapped(axis.get_major_locator()), RingLocator)
