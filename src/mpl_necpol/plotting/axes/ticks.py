"""Degrees along a straight axis."""

from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, MaxNLocator, ScalarFormatter

from ..core.layout import to_points
from ..core.text import number

_STEPS_DEG = (10, 15, 30, 45, 90)
_ZOOMED_IN_DEG = 45
_NUMBER_EMS = 3.2


def length_in_ems(axis: Axis) -> float:
    """Return a straight axis's length, in sizes of its tick labels."""
    box, size = axis.axes.bbox, axis.get_major_ticks(1)[0].label1.get_fontsize()
    pixels = box.width if axis is axis.axes.xaxis else box.height
    return to_points(axis.axes, pixels) / float(size)


def set_default_locator(axis: Axis, locator: Locator) -> None:
    """Set a linear axis's ticks, unless the user has. They stay a default."""
    if axis.isDefault_majloc and axis.get_scale() == "linear":
        axis.set_major_locator(locator)
        axis.isDefault_majloc = True


class DegreeLocator(Locator):
    """Steps that divide a turn, however few have room; or, zoomed in, decimal ones."""

    axis: Any

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        if high - low <= _ZOOMED_IN_DEG:
            locator = MaxNLocator("auto", steps=[1, 2, 5, 10])
            locator.set_axis(self.axis)
            return locator()
        least = (high - low) * _NUMBER_EMS / max(length_in_ems(self.axis), 1)
        step = next((size for size in _STEPS_DEG if size >= least), 180)
        return step * np.arange(low // step, high // step + 1)


def folded(degrees: float) -> float:
    """Return the elevation that an angle counted on past the zenith stands for."""
    return abs((degrees - 90) % 360 - 180) - 90


class _Elevations(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(round(folded(x), 6))


def name_elevations(axis: Axis, are_shown: bool) -> None:
    """Label an axis with true elevations, or stop; unless the user has formatted it."""
    was_shown = isinstance(axis.get_major_formatter(), _Elevations)
    if axis.isDefault_majfmt and was_shown != are_shown:
        axis.set_major_formatter(_Elevations() if are_shown else ScalarFormatter())
        axis.isDefault_majfmt = True
