"""Fitting text into the width that an axes has."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.text import Text
from matplotlib.textpath import TextToPath

from .typesetting import typeset

_MEASURE = TextToPath()
# Hinting makes text on a screen a little wider than its outlines.
_SLACK = 1.04


def to_points(ax: Any, pixels: float) -> float:
    """Return a length in points."""
    return float(pixels * 72 / ax.figure.dpi)


def tick_pad(tick: Any) -> float:
    """Return the points between an axis and a tick's label."""
    return float(tick.get_pad() + tick.get_tick_padding())


def is_laid_out(ax: Any) -> bool:
    """Return whether a layout engine makes room for what lies around an axes."""
    engine = ax.figure.get_layout_engine()
    # After `tight_layout`, an engine that does nothing is left in its place.
    is_working = engine is not None and not isinstance(engine, PlaceHolderLayoutEngine)
    return is_working and ax.get_subplotspec() is not None


def width(text: str, font: FontProperties) -> float:
    """Return about how wide some text is, in points."""
    lines = text.replace(r"\$", "$").split("\n")
    measure = _MEASURE.get_text_width_height_descent
    return _SLACK * max(measure(line, font, ismath=False)[0] for line in lines)


def room(ax: Any, taken_ems: float = 0) -> float:
    """Return how wide text that is centred on an axes may be, in points.

    `taken_ems` is what axis labels or a colour bar will take of the axes' cell.
    """
    figure_width = to_points(ax, ax.figure.bbox.width)
    if not is_laid_out(ax):
        place = ax.get_position(original=True)
        if len(ax.figure.axes) > 1:
            return float(place.width * figure_width)
        middle = (place.x0 + place.x1) / 2
        return float(1.9 * min(middle, 1 - middle) * figure_width)
    share, spec = 1.0, ax.get_subplotspec()
    while spec is not None:
        grid = spec.get_gridspec()
        ratios = grid.get_width_ratios()
        share *= sum(ratios[column] for column in spec.colspan) / sum(ratios)
        top = spec.get_topmost_subplotspec()
        spec = None if top is spec else top
    return float(share * figure_width - (2 + taken_ems) * mpl.rcParams["font.size"])


class Wrapped:
    """A text made of parts, which can be broken into lines again for another width."""

    def __init__(self, text: Text, parts: Sequence[str], separator: str) -> None:
        self.text, self.parts, self._separator = text, parts, separator
        self._shown = ""

    @property
    def is_untouched(self) -> bool:
        """Whether the user has left the text as it was made."""
        return self.text.get_text() == self._shown

    def fit(self, points: float) -> None:
        if self.is_untouched:
            font = self.text.get_fontproperties()
            self._shown = typeset(_packed(self.parts, self._separator, font, points))
            self.text.set_text(self._shown)


def _packed(
    parts: Sequence[str], separator: str, font: FontProperties, points: float
) -> str:
    """Return the parts joined, on as few lines as fit a width."""
    lines: list[str] = []
    for part in parts:
        if lines and width(longer := lines[-1] + separator + part, font) <= points:
            lines[-1] = longer
        else:
            lines += _broken(part, font, points)
    return "\n".join(lines)


def _broken(text: str, font: FontProperties, points: float) -> list[str]:
    """Return one part as lines that fit, split at blanks where it has some."""
    if len(text) < 12 or (wide := width(text, font)) <= points:
        return [text]
    if mpl.rcParams["text.usetex"] and "\\" in text:
        return [text]  # a break could fall inside a command
    end = max(10, int(len(text) * points / wide) - 1)
    end = text.rfind(" ", end // 2, end + 1) + 1 or end
    end -= text[end - 1] == "\\"  # an escaped dollar stays whole
    return (
        [text[:end].rstrip(), *_broken(text[end:], font, points)]
        if text[end:]
        else [text]
    )


def legend_columns(labels: Sequence[str], points: float, size: Any = None) -> int:
    """Return the most columns in which a legend fits a width."""
    rc = mpl.rcParams
    font = FontProperties(size=size or rc["legend.fontsize"])
    em = font.get_size_in_points()
    handle = (rc["legend.handlelength"] + rc["legend.handletextpad"]) * em
    widest = max((width(label, font) for label in labels), default=0)
    between = rc["legend.columnspacing"] * em
    inside = points - 2 * rc["legend.borderpad"] * em
    most = max(1, int((inside + between) // (widest + handle + between)))
    rows = -(-len(labels) // most)
    # Entries fill columns first, so an even count of rows keeps pairs together.
    if rows > 1 and len(labels) % 2 == 0:
        rows += rows % 2
    return max(1, -(-len(labels) // max(rows, 1)))
