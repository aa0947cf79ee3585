"""Where the rings go on each scale, and what their labels say."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ...core import fitting
from ...core.typesetting import number
from ..disc import geometry

# Room that a label needs in a steep row. The outermost hangs inside its ring.
_STACKED_EMS, _OUTER_STACKED_EMS = 1.35, 1.65
_LEAST_RADIUS_FOR_UNIT_EMS = 5.5
_LEAST_GAP = 0.09
_MOST_STEPS = 5


class RingLocator(Locator):
    """Round levels, as many as have room for their labels."""

    axis: Any

    def __call__(self) -> Any:
        ax = self.axis.axes
        floor, top = self.axis.get_view_interval()
        if floor == top:
            return []
        gap, outer_gap = self._label_room(floor, top)
        if ax._radial.scale == "db" or top < floor:
            return _even_rings(min(floor, top), max(floor, top), outer_gap)
        return _uneven_rings(ax._radial, floor, top, gap, outer_gap)

    def _label_room(self, floor: float, top: float) -> tuple[float, float]:
        """Return the least gap between rings, and under the outer one, in radii."""
        ax = self.axis.axes
        radius = max(geometry.radius_in_ems(self.axis), 1)
        full = geometry.is_full(ax)
        if full and not ax._ring_labels_pinned:
            return _STACKED_EMS / radius, _OUTER_STACKED_EMS / radius

        font = self.axis.get_major_ticks(1)[0].label1.get_fontproperties()
        plain, outer = (
            fitting.width(text, font) / font.get_size_in_points()
            for text in (number(round(floor)), f"{round(top, 1):+g} dBic")
        )
        angle = np.radians(ax.get_rlabel_position()) if full else min(ax.get_xlim())
        direction = float(geometry.on_page(ax, angle))
        across, up = abs(math.cos(direction)), abs(math.sin(direction))
        stacked = _OUTER_STACKED_EMS if full else _STACKED_EMS
        # Only under a level edge is the outermost label centred on its ring.
        reach = outer / 2 if not full and up < 0.3 else outer
        return (
            1 / radius / max(across / (plain + 0.3), up / _STACKED_EMS),
            1 / radius / max(across / (reach + plain / 2 + 0.2), up / stacked),
        )


def _even_rings(floor: float, top: float, gap: float) -> Any:
    steps = int(np.clip(1 / gap, 1, _MOST_STEPS))
    locator = MaxNLocator(steps, steps=[1, 2, 5, 10], min_n_ticks=1)
    step = np.diff(locator.tick_values(0, top - floor))[0]
    # Counting down from a round outer ring keeps the rings evenly spaced to the frame.
    is_round = math.isclose(math.remainder(top, min(step, 5)), 0, abs_tol=1e-9)
    first = top if is_round else math.floor(top / step) * step
    rings = np.arange(first, floor + 1e-6 * step, -step)[::-1]
    return np.round(rings, 9) + 0.0


def _uneven_rings(
    radial: Any, floor: float, top: float, gap: float, outer_gap: float
) -> Any:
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
            clear = 0.6 * least <= radius <= 1 - outer_gap
            if fits and clear and level > floor:
                rings[level + 0.0] = radius
    return np.array(sorted(rings))


class RingFormatter(Formatter):
    """Levels in dB. The outermost carries the unit, where it has room."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        floor, top = self.axis.get_view_interval()
        level = round(x, 1 if x == top and top - floor > 10 else 6)
        # Without its sign, a level would take a line that passes for a minus.
        return number(level, "+g" if level > 0 > floor else "g")

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        labels = [self(value) for value in values]
        low, high = sorted(self.axis.get_view_interval())
        shown = [
            index for index, value in enumerate(values) if low <= value <= high + 1e-9
        ]
        is_small = geometry.radius_in_ems(self.axis) < _LEAST_RADIUS_FOR_UNIT_EMS
        if shown and not (is_small and geometry.is_full(self.axis.axes)):
            labels[max(shown, key=values.__getitem__)] += (
                f" {self.axis.axes._scene.unit()}"
            )
        return labels
