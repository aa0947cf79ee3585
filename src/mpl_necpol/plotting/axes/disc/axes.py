"""Polar axes whose ticks can be set freely, and whose labels stay legible."""

import inspect
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FixedFormatter

from . import geometry, labels, spokes
from .layout import FittedAxes

_OF_CONSTRUCTOR = {
    "rect",
    *inspect.signature(Axes.__init__).parameters,
    *inspect.signature(PolarAxes.__init__).parameters,
} - {"rlabel_position", "yscale"}
# Above lines and the frame, under text and legends.
_RING_LABELS_ZORDER = 2.6


class DiscAxes(FittedAxes):
    """What the ``necpol`` and ``necpol-sky`` projections share."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._rings = labels.Rings()
        # PolarAxes ends by clearing itself, which would wipe these.
        later = {k: kwargs.pop(k) for k in list(kwargs) if k not in _OF_CONSTRUCTOR}
        super().__init__(*args, **kwargs)
        self.set(**later)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        self._ring_labels_pinned = False
        for edge in ("start", "end"):
            # Snapped each by itself, a half disc's two edges could miss each other.
            self.spines[edge].set_snap(False)
        self.yaxis.set_zorder(_RING_LABELS_ZORDER)
        self.xaxis.set_tick_params(
            pad=mpl.rcParams["xtick.major.pad"] - geometry.STOCK_EXTRA_PAD
        )
        if self.xaxis.isDefault_majloc:
            self.xaxis.set_major_locator(spokes.SpokeLocator())
            self.xaxis.set_major_formatter(spokes.AngleFormatter("phi"))

    def _arrange(self, renderer: Any) -> None:
        super()._arrange(renderer)
        labels.align_angle_labels(self)
        labels.style_ring_labels(self)

    def _paint(self, renderer: Any) -> None:
        if geometry.is_full(self) and not self._ring_labels_pinned:
            super().set_rlabel_position(labels.clearest_direction(self))
            labels.style_ring_labels(self)
        rings = []
        if self.axison and self.yaxis.get_visible():
            self.yaxis.get_ticklabels()  # moves each ring to its level
            ticks = (*self.yaxis.get_major_ticks(), *self.yaxis.get_minor_ticks())
            rings = [tick.gridline for tick in ticks if tick.gridline.get_visible()]
        self._rings.set_zorder(self.xaxis.get_zorder())
        self._rings.lines = rings
        try:
            super()._paint(renderer)
        finally:
            self._rings.lines = []
            for ring in rings:
                ring.set_visible(True)
            self.stale = False

    def get_children(self) -> list[Any]:
        """Return the artists that the axes holds."""
        return [*super().get_children(), self._rings]

    def set_rlabel_position(self, value: float) -> None:
        """Put the ring labels at an angle in degrees, and not where they hide least."""
        super().set_rlabel_position(value)
        self._ring_labels_pinned = True

    def set_rgrids(
        self,
        radii: Any,
        labels: Any = None,
        angle: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> Any:
        """Set the rings, as on polar axes."""
        pinned = self._ring_labels_pinned or angle is not None
        result = super().set_rgrids(radii, labels, angle, *args, **kwargs)
        self._ring_labels_pinned = pinned
        return result

    def set_xticks(
        self, ticks: Any, labels: Any = None, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the angle ticks, in radians. Any turn will do, and the view stays."""
        locator = spokes.TurningLocator(np.asarray(ticks, float))  # type: ignore[arg-type, unused-ignore]
        if minor:
            self.xaxis.set_minor_locator(locator)
        else:
            self.xaxis.set_major_locator(locator)
        if labels is not None:
            self.set_xticklabels(labels, minor=minor, **kwargs)
        elif kwargs:
            raise ValueError(f"{', '.join(kwargs)} can be given only with labels")
        self.stale = True
        return self.xaxis.get_minor_ticks() if minor else self.xaxis.get_major_ticks()

    def set_xticklabels(
        self, labels: Any, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the angle labels."""
        labels = list(labels)
        texts = super().set_xticklabels(labels, minor=minor, **kwargs)
        # The stock formatter finds a label by its angle, which may have been turned.
        names = [one.get_text() if hasattr(one, "get_text") else one for one in labels]
        formatter = FixedFormatter(names)
        formatter.set_axis(self.xaxis)
        (self.xaxis.minor if minor else self.xaxis.major).formatter = formatter
        return texts
