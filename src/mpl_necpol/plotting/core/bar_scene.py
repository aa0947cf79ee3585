"""A scene that stands beside its colour bar."""

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.transforms import Bbox

from . import placing
from .bar_locator import BarLocator
from .fitting import Margins
from .frame_locator import FrameLocator
from .scene import Scene, gives_way, in_charge


class BarScene(Scene):
    """Fits its axes and their bar into one cell, where no layout engine does."""

    def finish(self) -> None:
        if self.ax.name in ("3d", "mollweide") and self.ax.get_axes_locator() is None:
            self.ax.set_axes_locator(FrameLocator(self.ax, in_charge))
        super().finish()

    def refresh(self) -> None:
        super().refresh()
        if self._bar and not isinstance(self._bar_locator(), BarLocator):
            _, bar, (cell, _, anchor) = self._bar
            if follows := cell is not None and self.gives_way():
                self.ax.set_subplotspec(cell)
                self.ax.set_anchor(anchor)
            bar.ax.set_axes_locator(BarLocator(self.ax, bar, follows))

    def _bar_locator(self) -> Any:
        bar = self._bar and self._bar[1]
        return bar.ax.get_axes_locator() if bar else None

    def fit_in_cell(
        self, reach: Callable[[Any], Margins], renderer: Any, peers: Sequence[Any] = ()
    ) -> Bbox:
        ax, locator = self.ax, self._bar_locator()
        if not (isinstance(locator, BarLocator) and locator.follows):
            return super().fit_in_cell(reach, renderer, peers)
        x0, y0, x1, y1 = placing.cell(ax, gives_way, renderer).extents
        cell = Bbox([(x0, y0), (x1 - locator.points() * ax.figure.dpi / 72, y1)])
        margins, is_centred = self.lettering.fit_in_cell(
            cell, lambda: reach(ax), renderer
        )
        locator.beyond = margins.right
        place = placing.inside(ax, cell, margins, is_centred)
        return place.transformed(ax.figure.transSubfigure.inverted())
