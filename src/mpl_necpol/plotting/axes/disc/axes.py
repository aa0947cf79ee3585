"""Polar axes whose ticks can be set freely, and whose labels stay legible."""

import inspect
import math
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FixedFormatter

from ...core.angles import CONVENTIONS
from . import geometry, spokes
from .layout import FittedAxes

_OF_CONSTRUCTOR = {
    "rect",
    *inspect.signature(Axes.__init__).parameters,
    *inspect.signature(PolarAxes.__init__).parameters,
} - {"rlabel_position", "yscale"}


class DiscAxes(FittedAxes):
    """What the ``necpol`` and ``necpol-sky`` projections share."""

    # Whether the user has set the angles shown, and from a negative one.
    _thetalim_is_users = _starts_below_zero = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        # PolarAxes ends by clearing itself, which would wipe these.
        later = {k: kwargs.pop(k) for k in list(kwargs) if k not in _OF_CONSTRUCTOR}
        super().__init__(*args, **kwargs)
        self.set(**later)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        self._thetalim_is_users = self._starts_below_zero = False
        for edge in ("start", "end"):
            # Snapped each by itself, a half disc's two edges could miss each other.
            self.spines[edge].set_snap(False)
        self.xaxis.set_tick_params(
            pad=mpl.rcParams["xtick.major.pad"] - geometry.STOCK_EXTRA_PAD
        )
        if self.xaxis.isDefault_majloc:
            self.xaxis.set_major_locator(spokes.SpokeLocator())
            self.xaxis.set_major_formatter(spokes.AngleFormatter("phi"))

    def set_rlabel_position(self, value: float) -> None:
        """Put the ring labels on their rings, at an angle in degrees.

        On a wedge, an angle that it doesn't hold means the nearer edge.
        """
        super().set_rlabel_position(value)
        self._labels.is_pinned = self.stale = True

    def set_rmin(self, rmin: float) -> None:
        """Set the radial limit at the centre."""
        self.set_ylim(bottom=rmin)

    def set_rmax(self, rmax: float) -> None:
        """Set the radial limit at the outer ring."""
        self.set_ylim(top=rmax)

    def set_xlim(self, *args: Any, **kwargs: Any) -> tuple[float, float]:
        """Set the angles shown, in radians. No later call changes them."""
        limits = super().set_xlim(*args, **kwargs)
        if kwargs.get("auto", False) is False:
            self._thetalim_is_users, self._starts_below_zero = True, limits[0] < 0
        return limits

    def _degrees_shown(self, name: str, radians: float, decimals: int = 6) -> float:
        """Return a data angle as a convention names it; φ as the user's limits do."""
        degrees = CONVENTIONS[name].on_disc(round(math.degrees(radians), decimals))
        sharing = self.get_shared_x_axes().get_siblings(self)
        if name == "phi" and any(
            getattr(ax, "_starts_below_zero", 0) for ax in sharing
        ):
            start = round(self.get_thetamin(), 6)
            degrees = (degrees - start) % 360 + start
        return float(round(degrees, decimals))

    def _set_automatic_thetalim(self, first: float, last: float) -> None:
        if not any(
            getattr(ax, "_thetalim_is_users", False)
            for ax in self.get_shared_x_axes().get_siblings(self)
        ):
            super().set_xlim(first, last)

    def set_thetalim(self, *args: Any, **kwargs: Any) -> Any:
        """Set the angles shown, as on polar axes. From 300° to 60° passes zero."""
        super().set_thetalim(*args, **kwargs)
        self._pass_zero()
        return self.get_thetamin(), self.get_thetamax()

    def set_thetamin(self, thetamin: float) -> None:
        """Set the first angle shown, in degrees."""
        super().set_thetamin(thetamin)
        self._starts_below_zero = thetamin < 0
        self._pass_zero()

    def set_thetamax(self, thetamax: float) -> None:
        """Set the last angle shown, in degrees."""
        super().set_thetamax(thetamax)
        self._pass_zero()

    def _pass_zero(self) -> None:
        """Let a wedge run upwards from its first angle, by no more than a turn."""
        self._thetalim_is_users = True
        first, last = self.viewLim.intervalx
        if last < first:
            super().set_xlim(last - ((last - first) % math.tau or math.tau), last)
        elif last - first > math.tau + 1e-9 and first < 0 and last != math.tau:
            super().set_xlim(first + math.tau, last)  # an earlier call turned it back

    def set_rgrids(
        self,
        radii: Any,
        labels: Any = None,
        angle: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> Any:
        """Set the rings, as on polar axes."""
        pinned = self._labels.is_pinned or angle is not None
        result = super().set_rgrids(radii, labels, angle, *args, **kwargs)
        self._labels.is_pinned = pinned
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
