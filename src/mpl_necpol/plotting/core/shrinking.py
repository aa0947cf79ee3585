"""Smaller type for an axes that its text would crowd out."""

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

_SMALLEST_POINTS = 5


class Shrinker:
    """Scales an axes' type together. A size that isn't the style's is the user's."""

    def __init__(self) -> None:
        self.factor = 1.0
        rc = mpl.rcParams
        styles = {
            "title": rc["axes.titlesize"],
            "footer": rc["legend.fontsize"],
            "label": rc["axes.labelsize"],
            "x": rc["xtick.labelsize"],
            "y": rc["ytick.labelsize"],
        }
        self._points = {
            kind: FontProperties(size=size).get_size_in_points()
            for kind, size in styles.items()
        }

    def scale(
        self, texts: Iterable[tuple[Text, str]], axes: Sequence[Any], factor: float
    ) -> None:
        """Scale texts, each with its kind, and the labels along some axes' sides."""
        if factor == self.factor == 1:
            return
        sides = [(getattr(ax, f"{kind}axis"), kind) for ax in axes for kind in "xy"]
        for text, kind in (*texts, *((axis.label, "label") for axis, _ in sides)):
            if size := self._new_size(text, kind, factor):
                text.set_fontsize(size)
        for axis, kind in sides:
            if size := self._new_size(axis.get_major_ticks(1)[0].label1, kind, factor):
                axis.set_tick_params(labelsize=size)
        self.factor = factor

    def _new_size(self, text: Text, kind: str, factor: float) -> float | None:
        own, size = self._points[kind], text.get_fontsize()
        old, new = (
            max(own * one, min(own, _SMALLEST_POINTS)) for one in (self.factor, factor)
        )
        return new if size in (own, old) and size != new else None
