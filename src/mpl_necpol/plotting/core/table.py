"""Aligned columns of text, in the footer of an axes."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from ..compat import plain_set
from .text import text_width, typeset

_ROW_EMS, _GAP_EMS, _BLOCK_GAP_EMS = 1.25, 0.7, 0.3
# From a row's top to its baseline.
_BASELINE_EMS = 0.97

Rows = Sequence[Sequence[str]]


class TextTable(Text):
    """Rows under a heading, whose first column names them.

    To fit a width, columns go on in a block below, or the names get lines of their own.
    `place` gives the middle of its top edge, in pixels. As a text, it holds the rows as
    lines, and its font and colour are the cells'.
    """

    def __init__(
        self, place: Callable[["TextTable"], tuple[float, float]], ground: Any = None
    ) -> None:
        super().__init__(fontsize=mpl.rcParams["legend.fontsize"], zorder=5)
        self._place, self._to_page = place, Affine2D()
        self._ground = ground
        self._parts: list[Artist] = []
        self.rows: Rows = []
        self._most_points = 0.0
        # In points, and what that and the parts were made for.
        self._points, self._made_for = (0.0, 0.0), object()
        self.set_clip_on(False)

    set = plain_set

    def set_rows(self, rows: Rows, points: float) -> None:
        """Show a heading and some rows, in as few blocks as fit a width."""
        self.rows, self._most_points = rows, points
        self.set_text("\n".join("  ".join(row).strip() for row in rows))

    def height(self) -> float:
        """Return its height in points."""
        self._arrange()
        return self._points[1]

    def _arrange(self) -> None:
        font = self.get_fontproperties()
        wanted = self.rows, hash(font), repr(self.get_color())
        if wanted == self._made_for:
            return
        self._made_for, rows, em = wanted, self.rows, font.get_size_in_points()
        blocks, widths = self._blocks()
        width, top = widths.sum() - _GAP_EMS * em, 0.0
        rights = np.cumsum(widths) - _GAP_EMS * em - width / 2
        self._parts = []
        for block in blocks:
            for index, row in enumerate(rows):
                self._add_cell(row[0], -width / 2, top - _BASELINE_EMS * em, "left")
                top -= _ROW_EMS * em * bool(row[0] and not widths[0])
                y = top - _BASELINE_EMS * em
                for column, x in zip(block, rights[1:], strict=False):
                    self._add_cell(row[column], x, y, "right")
                top -= _ROW_EMS * em
                if not index and len(rows) > 1:
                    rule = Line2D(
                        [-width / 2, width / 2], [top, top], ls="-", marker=""
                    )
                    rule.set(color=self.get_color(), linewidth=em / 20)
                    self._parts.append(rule)
            top -= _BLOCK_GAP_EMS * em
        self._points = width, -top - _BLOCK_GAP_EMS * em
        if self._ground is not None:
            box = Rectangle((-width / 2, 0), width, -self._points[1], linewidth=0)
            box.set(facecolor=self._ground, alpha=0.8)
            self._parts.insert(0, box)
        for part in self._parts:
            part.set(figure=self.figure, transform=self._to_page)

    def _blocks(self) -> tuple[list[range], Any]:
        """Return each block's columns, and the widths of the columns that all share.

        That of the names is 0 if they stand over their rows.
        """
        font = self.get_fontproperties()
        gap = _GAP_EMS * font.get_size_in_points()
        names, *own = (
            max(text_width(cell, font) + gap if cell else 0 for cell in column)
            for column in zip(*self.rows, strict=True)
        )
        if not own:
            return [range(0)], np.array([names])
        ways = []
        for each, first in itertools.product(range(len(own), 0, -1), (names, 0)):
            padded = np.pad(own, (0, -len(own) % each)).reshape(-1, each)
            widths = np.r_[first, padded.max(axis=0)]
            excess = max(widths.sum() - gap - self._most_points, 0)
            lines = len(padded) * (
                len(self.rows) + (first < names) * len(self.rows[1:])
            )
            ways.append(((excess, lines, each), widths))
        (*_, each), widths = min(ways, key=lambda way: way[0])
        columns = range(1, len(own) + 1)
        return [columns[at : at + each] for at in range(0, len(own), each)], widths

    def _add_cell(self, words: str, x: float, y: float, side: str) -> None:
        if words:
            look: Any = {"font": self.get_fontproperties(), "color": self.get_color()}
            self._parts.append(Text(x, y, typeset(words), ha=side, **look))

    def get_window_extent(self, renderer: Any = None, dpi: Any = None) -> Bbox:
        self._arrange()
        figure: Any = self.figure
        self._to_page.clear().scale(figure.dpi / 72).translate(*self._place(self))
        width, height = self._points
        return Bbox([(-width / 2, -height), (width / 2, 0)]).transformed(self._to_page)

    def draw(self, renderer: RendererBase) -> None:
        if self.get_visible():
            self.get_window_extent(renderer)
            for part in self._parts:
                part.draw(renderer)
        self.stale = False
