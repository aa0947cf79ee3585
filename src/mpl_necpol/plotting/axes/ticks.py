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


class _Angles(Formatter):
    """The elevation or the bearing that a place along the axis stands for."""

    def __init__(self, convention: str) -> None:
        self.convention = convention

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(round(named_angle(self.convention, x), 6))


def named_angle(convention: str | None, x: float) -> float:
    """Return what a convention calls a place along a straight axis."""
    if convention == "elevation":
        return abs((x - 90) % 360 - 180) - 90
    return x + 360 if convention == "compass" and x < 0 else x


def name_angles(axis: Axis, convention: str) -> None:
    """Label an axis as a convention does, unless the user has formatted it."""
    is_own = convention in ("elevation", "compass")
    if axis.isDefault_majfmt and (
        is_own or isinstance(axis.get_major_formatter(), _Angles)
    ):
        axis.set_major_formatter(_Angles(convention) if is_own else ScalarFormatter())
        axis.isDefault_majfmt = True
