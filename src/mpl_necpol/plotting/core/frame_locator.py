"""Making room for the text around ordinary axes, at each draw."""

from collections.abc import Callable
from typing import Any

from . import fitting, placing


class FrameLocator:
    """An axes locator that lets a scene fit its text. Twins share one."""

    def __init__(self, ax: Any, find_scene: Callable[[Any], Any]) -> None:
        self._ax, self._find_scene = ax, find_scene

    def get_subplotspec(self) -> Any:
        """Return the axes' place in its grid, for `tight_layout`."""
        return self._ax.get_subplotspec()

    def __call__(self, ax: Any, renderer: Any) -> Any:
        if not (scene := self._find_scene(ax)):
            return ax.get_position(original=True)
        others = [twin for twin in placing.twins(ax) if twin is not scene.ax]
        for twin in others:
            if twin.get_axes_locator() is None:
                twin.set_axes_locator(self)
        if (title := scene.lettering.title).is_untouched and others:
            # One that the user has given to a twin stands in the same place.
            title.text.set_visible(not any(twin.get_title() for twin in others))
        if not fitting.is_laid_out(scene.ax):
            return scene.fit_in_cell(lambda one: _reach(one, renderer), renderer)
        scene.lettering.fit_for_engine(scene.room, renderer)
        scene.footer.place(fitting.under_axis(placing.twins(ax)[0].xaxis))
        return ax.get_position(original=True)


def _reach(ax: Any, renderer: Any) -> fitting.Margins:
    """Return how far the axis labels of an axes and its twins reach past its frame."""
    family, sides = placing.twins(ax), placing.place_of(ax).intervalx
    reach = [(0.0, 0.0, 0.0, 0.0)]
    # Panels that are stacked on one x axis must stay flush.
    for one in dict.fromkeys([*family, *ax.get_shared_x_axes().get_siblings(ax)]):
        if not one.axison or (placing.place_of(one).intervalx != sides).any():
            continue
        if one in family:
            one.apply_aspect(one.get_position(original=True))  # the ticks depend on it
        for axis in (one.xaxis, one.yaxis):
            if box := axis.get_tightbbox(renderer, for_layout_only=True):
                left, below = one.bbox.p0 - box.p0
                right, above = box.p1 - one.bbox.p1
                is_own = one in family and axis is one.xaxis
                reach.append((left, below * is_own, right, above * is_own))
    return fitting.Margins(
        *(fitting.to_points(ax, max(side)) for side in zip(*reach, strict=True))
    )
