"""Fitting text into the width that an axes has."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.text import Text
from matplotlib.textpath import TextToPath

from .typesetting import typeset

_MEASURE = TextToPath()
# Hinting makes text on a screen a little wider than its outlines.
_SLACK = 1.04
_SAVED_BY_ENGINE = "_necpol_saved_by_engine"


class Margins(NamedTuple):
    """Points around an axes."""

    left: float
    bottom: float
    right: float
    top: float


def to_points(ax: Any, pixels: float) -> float:
    """Return a length in points."""
    return float(pixels * 72 / ax.figure.dpi)


def tick_pad(tick: Any) -> float:
    """Return the points between an axis and a tick's label."""
    return float(tick.get_pad() + tick.get_tick_padding())


def under_axis(axis: Any) -> float:
    """Return about how many points an x axis's numbers and label take."""
    tick = axis.get_major_ticks(1)[0]
    numbers = tick.label1.get_fontsize() * tick.label1.get_visible()
    label = axis.label.get_fontsize() * len(axis.label.get_text().splitlines())
    return float(tick_pad(tick) + axis.labelpad + 1.1 * (numbers + label))


def is_laid_out(ax: Any) -> bool:
    """Return whether a layout engine makes room for what lies around an axes."""
    engine, is_saving = ax.figure.get_layout_engine(), ax.figure.canvas.is_saving()
    # One that does nothing is left by `tight_layout`. But it also stands in for a true
    # one in the last draw of `savefig`, which must keep the layout of the draw before.
    if isinstance(engine, PlaceHolderLayoutEngine):
        is_working = is_saving and getattr(ax, _SAVED_BY_ENGINE, False)
    else:
        is_working = engine is not None
        setattr(ax, _SAVED_BY_ENGINE, is_working and is_saving)
    return bool(is_working and ax.get_subplotspec() is not None)


def width(text: str, font: FontProperties) -> float:
    """Return about how wide some text is, in points."""
    return _width(text, font.copy())  # the font may change, and a key must not


@lru_cache(1024)
def _width(text: str, font: FontProperties) -> float:
    lines = text.replace(r"\$", "$").split("\n")
    measure = _MEASURE.get_text_width_height_descent
    return _SLACK * max(measure(line, font, ismath=False)[0] for line in lines)


def share(ax: Any) -> tuple[float, float]:
    """Return about how wide and high an axes is with all its text, in points."""
    size, spec = ax.figure.bbox.size * 72 / ax.figure.dpi, ax.get_subplotspec()
    if spec is None and len(ax.figure.axes) > 1:
        size = size * ax.get_position(original=True).size
    while spec is not None:
        grid = spec.get_gridspec()
        spans = (
            (grid.get_width_ratios(), spec.colspan),
            (grid.get_height_ratios(), spec.rowspan),
        )
        size = size * [
            sum(ratios[k] for k in span) / sum(ratios) for ratios, span in spans
        ]
        top = spec.get_topmost_subplotspec()
        spec = None if top is spec else top
    return float(size[0]), float(size[1])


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


def legend_width(legend: Any) -> float:
    """Return how many points wide a legend is in one column."""
    ems = legend.handlelength + legend.handletextpad + 2 * legend.borderpad
    labels = legend.get_texts()
    widths = (width(one.get_text(), one.get_fontproperties()) for one in labels)
    return float(max(widths, default=0) + ems * legend.prop.get_size_in_points())


def legend_columns(legend: Any, points: float) -> int:
    """Return the most columns in which a legend fits a width."""
    em, labels, first = (
        legend.prop.get_size_in_points(),
        legend.get_texts(),
        legend_width(legend),
    )
    further = first + (legend.columnspacing - 2 * legend.borderpad) * em
    most = max(1, 1 + int((points - first) // further))
    rows = -(-len(labels) // most)
    # Entries fill columns first, so an even count of rows keeps pairs together.
    if rows > 1 and len(labels) % 2 == 0:
        rows += rows % 2
    return max(1, -(-len(labels) // max(rows, 1)))
