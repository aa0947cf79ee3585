"""Fitting a map's colour bar, at each draw."""

import math
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox

from . import fitting
from .shrinking import Shrinker

_GAP_EMS, _THICK_EMS, _NUMBER_EMS = 0.8, 0.9, 2.9
# Of the axes' height; and, for the label, of what the axes has with all its text.
_LENGTH, _LONGEST_LABEL = 0.85, 0.65
# The type shrinks in a map that has less width than this, with all its text.
_LEAST_EMS, _LEAST_SCALE = 24, 0.65


class BarLocator:
    """An axes locator that sizes a colour bar's type as its map's, and wraps its label.

    A layout engine makes room for the bar. Without one, matplotlib leaves its numbers a
    fixed share of the width. So then it `follows` the map, which leaves it room.
    """

    def __init__(self, ax: Any, bar: Any, follows: bool) -> None:
        self._ax, self._bar, self.follows = ax, bar, follows
        self._stock, self._shrinker = bar.ax.get_axes_locator(), Shrinker()
        bar.ax.xaxis.set_visible(False)  # it is empty, but slow to measure
        label = bar.ax.yaxis.label
        self._label = fitting.Wrapped(label, [label.get_text()], " ")
        label.set_text("")
        self._label.fit(self._longest())
        self._font, self._em = (
            label.get_fontproperties().copy(),
            _number_size(bar.ax.yaxis),
        )
        # Points that the map's own labels take on this side.
        self.beyond = 0.0
        if follows:
            bar.ax.set_box_aspect(None)

    def get_subplotspec(self) -> Any:
        """Return the bar's place in its grid, for `tight_layout`."""
        return (self._ax if self.follows else self._stock).get_subplotspec()

    def points(self) -> float:
        """Return how wide the bar is with its text, at the most."""
        axis = self._bar.ax.yaxis
        pads = fitting.tick_pad(axis.get_major_ticks(1)[0]) + axis.labelpad
        length = fitting.width(self._label.parts[0], self._font) * self._room()
        lines = math.ceil(length / self._longest()) if self._label.is_untouched else 1
        ems = _GAP_EMS + _THICK_EMS + _NUMBER_EMS + 1.2 * lines
        return float(pads + ems * self._em * self._room())

    def _room(self) -> float:
        """Return the scale of type for which the map's share of the figure has room."""
        width = fitting.share(self._ax)[0]
        return float(np.clip(width / (_LEAST_EMS * self._em), _LEAST_SCALE, 1))

    def _longest(self) -> float:
        return _LONGEST_LABEL * fitting.share(self._ax)[1]

    def __call__(self, bar_axes: Any, renderer: Any) -> Any:
        scale = min(self._room(), _number_size(self._ax.xaxis) / self._em)
        self._shrinker.scale([], [bar_axes], scale)
        self._label.fit(self._longest())
        if not self.follows:
            return self._stock(bar_axes, renderer)
        figure, box = self._ax.figure, self._ax.bbox
        em, beyond = np.array([scale * self._em, self.beyond]) * figure.dpi / 72
        corner = (
            box.x1 + beyond + _GAP_EMS * em,
            box.y0 + box.height * (1 - _LENGTH) / 2,
        )
        place = Bbox.from_bounds(*corner, _THICK_EMS * em, _LENGTH * box.height)
        return place.transformed(figure.transSubfigure.inverted())


def _number_size(axis: Any) -> float:
    return float(axis.get_major_ticks(1)[0].label1.get_fontsize())
