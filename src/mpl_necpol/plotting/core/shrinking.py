"""Smaller type for an axes that its text would crowd out."""

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

_SMALLEST_POINTS = 5


def _scaled(points: float, factor: float) -> float:
    return max(points * factor, min(points, _SMALLEST_POINTS))


class Shrinker:
    """Scales an axes' type together, but for sizes that the user has chosen."""

    def __init__(self) -> None:
        self.factor = 1.0
        # Each text's size before it was first scaled.
        self._sizes: dict[Text, float] = {}

    def scale(self, texts: Sequence[Text], axes: Sequence[Any], factor: float) -> None:
        """Scale some texts, and the numbers and labels along the sides of some axes."""
        if factor == self.factor == 1:
            return
        known, self._sizes = self._sizes, {}
        sides = [axis for ax in axes for axis in (ax.xaxis, ax.yaxis)]
        for text in (*texts, *(axis.label for axis in sides)):
            size = float(text.get_fontsize())
            own = self._sizes[text] = known.get(text, size)
            if size in (own, _scaled(own, self.factor)) and size != _scaled(
                own, factor
            ):
                text.set_fontsize(_scaled(own, factor))
        styles = mpl.rcParams["xtick.labelsize"], mpl.rcParams["ytick.labelsize"]
        for axis, style in zip(sides, itertools.cycle(styles)):
            own = FontProperties(size=style).get_size_in_points()
            size = axis.get_major_ticks(1)[0].label1.get_fontsize()
            if size in (own, _scaled(own, self.factor)) and size != _scaled(
                own, factor
            ):
                axis.set_tick_params(labelsize=_scaled(own, factor))
        self.factor = factor
