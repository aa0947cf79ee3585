"""An antenna's wires and feeds, as a body in a 3-D frame."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection
from matplotlib.patheffects import Normal, Stroke
from mpl_toolkits.mplot3d import Axes3D

from ...errors import SelectionError
from ...model.arrays import Flags, Floats
from ...model.runs.run import Run, run_name
from .frame3d import Arrows

# Over the arrows, along which many a wire runs, and under their names.
_ZORDER = Arrows.zorder + 0.5
_FEED = {"marker": "o", "linestyle": "none", "color": "#e8000b", "markeredgecolor": "w"}
# How far wires reach into a pattern whose peak is at 1.
_REACH = 0.62


def ends_of(run: Run) -> Floats:
    """Return a run's segments, or say why there are none."""
    if not len(run.radii):
        raise SelectionError(
            f"{run_name(run)} has no wires, and surface patches are not drawn"
        )
    return run.segments


def middle_of(ends: Floats, over_ground: bool) -> Floats:
    """Return the middle of some segments or, over ground, the point beneath it."""
    middle: Floats = (ends.min(axis=(0, 1)) + ends.max(axis=(0, 1))) / 2
    middle[2] *= not over_ground
    return middle


def within_pattern(ends: Floats, over_ground: bool) -> Floats:
    """Return segments moved and scaled into a pattern. A ground stays at z = 0."""
    ends = ends - middle_of(ends, over_ground)
    return _REACH * ends / (np.linalg.norm(ends, axis=-1).max() or 1)


class Structure:
    """Segments as one collection, and a mark on each that is fed.

    `outline` is the colour that sets the wires off from what lies behind them.
    """

    def __init__(
        self, ax: Axes3D, ends: Floats, run: Run, outline: Any, kwargs: dict[str, Any]
    ) -> None:
        from mpl_toolkits.mplot3d.art3d import Line3D, Line3DCollection

        # A crowd of wires needs thinner lines, or it would be a blot.
        em = mpl.rcParams["font.size"]
        width = em * float(np.clip(2.2 / np.sqrt(len(ends)), 0.05, 0.2))
        own: dict[str, Any] = {"linewidth": width, "capstyle": "round"}
        kwargs = own | {"zorder": _ZORDER} | normalize_kwargs(kwargs, LineCollection)
        self.points: Floats = ends.reshape(-1, 3)
        self.wires = Line3DCollection(ends, in_layout=False, **kwargs)
        if "path_effects" not in kwargs:
            wider = 1.5 * np.max(kwargs["linewidth"])
            stroke = Stroke(linewidth=wider, foreground=outline)
            self.wires.set_path_effects([stroke, Normal()])
        # Left to sort them, the axes would put the wires behind their own pattern.
        ax.computed_zorder = False
        ax.add_collection(self.wires, autolim=False)

        fed = ends[[index for index in run.feeds if index is not None]].mean(axis=1)
        size = 0.6 * em
        self.feeds = Line3D(*fed.T, markersize=size, markeredgewidth=size / 8, **_FEED)
        self.feeds.set(label="Feeds" if len(fed) > 1 else "Feed", in_layout=False)
        self.feeds.set(zorder=_ZORDER + 0.1, visible=bool(len(fed)))
        ax.add_artist(self.feeds)

    @property
    def artists(self) -> list[Any]:
        return [self.wires, self.feeds]

    def hides(self, points: Floats, to_eye: Floats) -> Flags:
        """Return which points cannot be seen for it: none."""
        return np.zeros(len(points), bool)
