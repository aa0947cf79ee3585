"""The legend and the notes that are stacked under an axes."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.legend import Legend
from matplotlib.offsetbox import VPacker
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from .fitting import legend_columns, to_points
from .frame_locator import FrameLocator

_GAP_POINTS = 3


class Footer:
    """Artists that hang from the bottom of an axes, each by a drop of its own."""

    def __init__(self, ax: Any) -> None:
        self._ax = ax
        self.drops: dict[Artist, Affine2D] = {}
        # In points, from the top down, of those that were there at the last `measure`.
        self.heights: dict[Artist, float] = {}
        self._flowing: Legend | None = None

    @property
    def flowing(self) -> Legend | None:
        """The axes' legend, if its columns are ours to choose."""
        return self._flowing if self._flowing is self._ax.get_legend() else None

    def let_flow(self, legend: Legend, points: float) -> None:
        """Choose a legend's columns: now for this width, and later for others."""
        self._flowing = legend
        self.reflow(points)

    @property
    def height(self) -> float:
        return sum(self.heights.values())

    def hook(self) -> tuple[Transform, Affine2D]:
        """Return a transform for a new artist, and its entry for `drops`."""
        drop = Affine2D()
        shift = ScaledTranslation(0, -1 / 72, drop + self._ax.figure.dpi_scale_trans)  # type: ignore[arg-type, unused-ignore]
        return self._ax.transAxes + shift, drop

    def reflow(self, points: float) -> None:
        """Give the legend as many columns as fit a width. It stays the same object."""
        if not (legend := self.flowing) or not legend.get_texts():
            return
        # Its box holds a title and a row of columns, which `set_ncols` leaves as it is.
        row: Any = legend.get_children()[0].get_children()[-1]
        columns, count = row.get_children(), legend_columns(legend, points)
        if count != len(columns):
            items = [item for column in columns for item in column.get_children()]
            style = {"pad": 0, "sep": columns[0].sep, "align": columns[0].align}
            parts = np.array_split(range(len(items)), count)
            columns[:] = [
                VPacker(children=[items[k] for k in part], **style) for part in parts
            ]
            row.set_figure(legend.figure)
            legend.set_ncols(count)

    def measure(self, renderer: Any = None) -> None:
        """Forget what has been removed, and take the height of the rest."""
        present = (self._ax.get_legend(), *self._ax.texts)
        self.drops = {one: self.drops[one] for one in present if one in self.drops}
        self.heights = {
            one: to_points(self._ax, one.get_window_extent(renderer).height)
            + _GAP_POINTS
            for one in self.drops
            if one.get_visible()
        }

    def place(self, points: float) -> None:
        """Stack the artists, from so far under the axes."""
        for artist, height in self.heights.items():
            self.drops[artist].clear().scale(points + _GAP_POINTS)
            points += height

    def hang(self, points: float) -> None:
        """Measure and place, for axes that don't do so at each draw."""
        if not isinstance(self._ax.get_axes_locator(), FrameLocator):
            self.measure()
            self.place(points)
