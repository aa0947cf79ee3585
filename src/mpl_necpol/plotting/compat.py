"""Every reliance on matplotlib's internals. A test checks each."""

import inspect
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.projections.polar import (
    PolarAxes,
    RadialAxis,
    RadialLocator,
    RadialTick,
    ThetaAxis,
    ThetaTick,
)
from matplotlib.text import Text
from matplotlib.transforms import Bbox, Transform

# Stands for an infinite level where matplotlib needs a number.
FAR_DB = 1e4


def ends_being_set(name: str) -> tuple[bool, bool]:
    """Return which ends a running ``set_xlim`` or its like was given; else both.

    The ``xlim_changed`` callback does not say, and ordinary axes have no other hook.
    """
    frame = inspect.currentframe()
    while frame and frame.f_code.co_name != f"set_{name}lim":
        frame = frame.f_back
    if frame is None:
        return True, True
    first, last = (frame.f_locals.get(key) for key in frame.f_code.co_varnames[1:3])
    low, high = first if np.iterable(first) else (first, last)
    return (
        (low is not None, high is not None)
        if (low, high) != (None, None)
        else (True, True)
    )


# A class that has its own `set` is spared a generated docstring, which is slow to make.
def plain_set(self: Artist, **kwargs: Any) -> Any:
    """Set several properties at once, as on any artist."""
    return Artist.set(self, **kwargs)


# A stock tick aligns its label anew each time that it moves, which is at every draw.
class _AngleTick(ThetaTick):
    set = plain_set

    def update_position(self, loc: float) -> None:
        super().update_position(loc)
        self.axes._labels.place_angle_label(self)  # type: ignore[attr-defined, unused-ignore]


class _RingTick(RadialTick):
    set = plain_set

    def update_position(self, loc: float) -> None:
        super().update_position(loc)
        self.axes._labels.place_ring_label(self)  # type: ignore[attr-defined, unused-ignore]


class _QuickAxis(Axis):
    """Draws its ticks without measuring them for a label that it doesn't have.

    With stock drawing, a frame of an animation takes a quarter longer.
    """

    set = plain_set

    @allow_rasterization  # type: ignore[untyped-decorator, unused-ignore]
    def draw(self, renderer: Any) -> None:
        if self.label.get_text() or self.get_major_formatter().get_offset():
            super().draw(renderer)
        elif self.get_visible():
            renderer.open_group("matplotlib.axis", gid=self.get_gid())
            for tick in self._update_ticks():  # type: ignore[attr-defined]
                tick.draw(renderer)
            renderer.close_group("matplotlib.axis")
            self.stale = False


class _AngleAxis(_QuickAxis, ThetaAxis):
    _tick_class = _AngleTick


class _EstimatedAxis(_AngleAxis):
    """Gives a layout its labels' reach: to measure them is a tenth of a map's time."""

    def get_tightbbox(
        self, renderer: Any = None, *, for_layout_only: bool = False
    ) -> Any:
        ax: Any = self.axes
        is_full = np.ptp(ax.get_xlim()) >= 2 * np.pi - 1e-12
        is_plain = self.get_visible() and is_full and not ax.get_xlabel()
        if not (for_layout_only and is_plain):
            return super().get_tightbbox(renderer, for_layout_only=for_layout_only)
        _, _, side, up = np.multiply(ax._labels.reach(), ax.figure.dpi / 72)
        return Bbox(ax.bbox.get_points() + np.outer([-1, 1], [side, up]))


def estimate_angle_labels(ax: Any) -> None:
    """Let a layout take the reach of an axes' angle labels from their font."""
    ax.xaxis.__class__ = _EstimatedAxis


class _RingAxis(_QuickAxis, RadialAxis):
    _tick_class = _RingTick

    def get_majorticklocs(self) -> Any:
        # Axes that share these each need them to measure it, not the last one made.
        self.get_major_locator().set_axis(self)
        self.get_major_formatter().set_axis(self)
        return super().get_majorticklocs()


class OpenPolarAxes(PolarAxes):
    """Polar axes with the hooks that matplotlib doesn't offer."""

    # What a level passes through on a linear scale, before anything else.
    _levels: Transform | None = None
    # Points between the frame and the titles' own pad.
    _title_lift: float = 0

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._wedge_box = Bbox.unit()
        self._style_title_y = mpl.rcParams["axes.titley"]
        super().__init__(*args, **kwargs)

    set = plain_set

    def _init_axis(self) -> None:
        super()._init_axis()  # type: ignore[misc]
        self.xaxis.__class__, self.yaxis.__class__ = _AngleAxis, _RingAxis

    def _update_title_position(self, renderer: Any) -> None:
        # The stock one measures every tick label for this, a third of a draw's work.
        # The classic style fixes titles at 1, or polar axes' 1.05, where 0° is named.
        heights = {t.get_position()[1] for t in self._titles() if t.get_text()}
        if self._style_title_y == 1 and heights & {1, 1.05}:
            self._autotitlepos = True
        if self._autotitlepos is not False and self.bbox.height:
            lift = self._title_lift * self.figure.dpi / 72 / self.bbox.height
            for title in self._titles():
                title.set_y(1 + lift)

    def _title_overhang(self, renderer: Any) -> float:
        """Return the pixels by which the titles rise over the axes."""
        self._update_title_position(renderer)
        titles = (title for title in self._titles() if title.get_text())
        tops = (title.get_window_extent(renderer).y1 for title in titles)
        return float(max(tops, default=0) - self.bbox.y1)

    def _titles(self) -> tuple[Text, ...]:
        return self.title, self._left_title, self._right_title  # type: ignore[attr-defined, unused-ignore]

    def _update_transScale(self) -> None:
        # Matplotlib calls this whenever a scale changes. Our transform must come first,
        # as the next one turns a null's -inf into NaN. A registered scale would not
        # do: it cannot see the limits, and `sharey=` resets it.
        super()._update_transScale()  # type: ignore[misc]
        if self._levels is not None and self.get_yscale() == "linear":
            self.transScale.set(self._levels)  # type: ignore[attr-defined, unused-ignore]

    @property  # type: ignore[misc, unused-ignore]
    def axesLim(self) -> Bbox:
        """The box around the visible wedge. The stock one is padded to a square."""
        return self._wedge_box

    @axesLim.setter
    def axesLim(self, padded: Bbox) -> None:
        pass

    def _update_frame(self) -> None:
        """Bring the patch and ticks up to date, which only a draw does."""
        self.set_visible(False)
        try:
            PolarAxes.draw(self, RendererBase())
        finally:
            self.set_visible(True)


class _EveryRing(RadialLocator):
    def __call__(self) -> Any:
        return self.base()  # type: ignore[attr-defined, unused-ignore]


def unwrapped(locator: Any) -> Any:
    """Return a locator of rings without the wrapper that polar axes may give it."""
    return locator.base if isinstance(locator, RadialLocator) else locator  # type: ignore[attr-defined, unused-ignore]


def keep_ring_at_floor(axis: Any) -> None:
    """Undo the stock wrapper's dropping of the innermost ring."""
    if base := getattr(axis.get_major_locator(), "base", None):
        axis.set_major_locator(_EveryRing(base))
