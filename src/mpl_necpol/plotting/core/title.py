"""The automatic title, which gives way to the user's."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform

from ..compat import plain_set
from .layout import to_points
from .text import WrappedText, text_width

# Where each title is anchored, as a share of the axes' width and of its own.
_SIDES = {"left": 0.0, "center": 0.5, "right": 1.0}
_LINE_EMS = 1.25


class _Yielding(Text):
    """A title that stands above any other of its axes that it would touch."""

    side: str
    words: WrappedText

    set = plain_set

    def get_transform(self) -> Transform:
        ax: Any = self.axes
        others = {side: ax.get_title(side) for side in _SIDES if side != self.side}
        if not (any(others.values()) and self.words.is_ours):
            return super().get_transform()
        font, width = self.get_fontproperties(), to_points(ax, ax.bbox.width)
        em = font.get_size_in_points()

        def span(side: str, text: str) -> tuple[float, float]:
            left = _SIDES[side] * (width - (own := text_width(text, font)))
            return left - em / 2, left + own + em / 2

        low, high = span(self.side, self.get_text())
        spans = {text: span(side, text) for side, text in others.items() if text}
        touched = [
            text for text, ends in spans.items() if low < ends[1] and ends[0] < high
        ]
        lines = max((text.count("\n") + 1 for text in touched), default=0)
        lift = _LINE_EMS * em * lines * ax.figure.dpi / 72
        return super().get_transform() + Affine2D().translate(0, lift)


def automatic_title(ax: Axes) -> WrappedText | None:
    """Return the axes' title for us to fill, unless the user has set it."""
    side = mpl.rcParams["axes.titlelocation"]
    if ax.get_title(side):
        return None
    text: Any = ax.title if side == "center" else ax.set_title("")
    text.__class__, text.side, text.words = _Yielding, side, WrappedText(text, ", ")
    return text.words  # type: ignore[no-any-return]
