"""Where the rings go on each scale, and what their labels say."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.projections.polar import RadialLocator
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ..disc import geometry
from ..wording import number

# Room that a label needs from the next, in a steep row and in a level one.
_EMS_STACKED, _EMS_SIDE_BY_SIDE = 1.45, 2.9
# The outermost label carries the unit, and on a disc hangs inside its ring.
_OUTERMOST_FACTOR = 1.35
_LEAST_GAP = 0.09
_MOST_STEPS = 5


class EveryRing(RadialLocator):
    """Keeps a ring at the floor, which the stock wrapper drops from the user's list."""

    def __call__(self) -> Any:
        return self.base()  # type: ignore[attr-defined, unused-ignore]


class RingLocator(Locator):
    """Round levels, as many as have room for their labels."""

    axis: Any

    def __call__(self) -> Any:
        ax = self.axis.axes
        floor, top = self.axis.get_view_interval()
        if floor == top:
            return []
        gap = self._label_ems() / max(geometry.radius_in_ems(self.axis), 1)
        if ax._radial.scale == "db" or top < floor:
            return _even_rings(*sorted((floor, top)), gap * _OUTERMOST_FACTOR)
        return _uneven_rings(ax._radial, floor, top, gap)

    def _label_ems(self) -> float:
        ax = self.axis.axes
        full = geometry.is_full(ax)
        if full and not ax._ring_labels_pinned:
            return _EMS_STACKED
        angle = np.radians(ax.get_rlabel_position()) if full else min(ax.get_xlim())
        direction = float(geometry.on_page(ax, angle))
        across, up = abs(math.cos(direction)), abs(math.sin(direction))
        return 1 / max(across / _EMS_SIDE_BY_SIDE, up / _EMS_STACKED)


def _even_rings(floor: float, top: float, gap: float) -> Any:
    steps = int(np.clip(1 / gap, 1, _MOST_STEPS))
    locator = MaxNLocator(steps, steps=[1, 2, 5, 10], min_n_ticks=1)
    step = np.diff(locator.tick_values(0, top - floor))[0]
    # Counting down from a round outer ring keeps the rings evenly spaced to the frame.
    is_round = math.isclose(math.remainder(top, min(step, 5)), 0, abs_tol=1e-9)
    first = top if is_round else math.floor(top / step) * step
    rings = np.arange(first, floor + 1e-6 * step, -step)[::-1]
    return np.round(rings, 9) + 0.0


def _uneven_rings(radial: Any, floor: float, top: float, gap: float) -> Any:
    """Return the outer ring and round levels, the roundest first while they fit."""

    def multiples(step: float) -> Any:
        return np.arange(math.floor(top / step), max(floor, top - 60) / step, -1) * step

    least = max(gap, _LEAST_GAP)
    # Under a normalized peak, half and a quarter of the power are the familiar rings.
    second = [-3.0, -6.0] if abs(top) < 1e-9 else multiples(5)
    rings = {top: 1.0}
    for levels, room in (
        (multiples(10), least),
        (second, least),
        (multiples(2), max(least, 0.15)),
        (multiples(1), max(least, 0.15)),
    ):
        for level in levels:
            radius = radial.fraction(level, floor, top)
            fits = all(abs(radius - other) >= room for other in rings.values())
            clear = 0.6 * least <= radius <= 1 - gap * _OUTERMOST_FACTOR
            if fits and clear and level > floor:
                rings[level + 0.0] = radius
    return np.array(sorted(rings))


class RingFormatter(Formatter):
    """Levels in dB. The outermost carries the unit."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        floor, top = self.axis.get_view_interval()
        return number(round(x, 1 if x == top and top - floor > 10 else 6))

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        labels = [self(value) for value in values]
        low, high = sorted(self.axis.get_view_interval())
        shown = [
            index for index, value in enumerate(values) if low <= value <= high + 1e-9
        ]
        if shown:
            labels[max(shown, key=values.__getitem__)] += f" {self.axis.axes._unit()}"
        return labels
