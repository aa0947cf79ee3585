"""The ``necpol`` projection."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, overload

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Wedge
from matplotlib.scale import get_scale_names

from ...errors import lookup, no_such, warn
from ...model.geometry.directions import Cone, Plane
from ...selection.keywords import CUT_KEYWORDS, documented
from .. import compat
from ..core.angles import CONVENTIONS, warn_of_convention
from ..core.text import number
from . import disc_ticks
from .disc import DiscAxes
from .disc_ticks import AngleFormatter
from .scales import SCALES, LevelTransform, Radial, RingFormatter, RingLocator

if TYPE_CHECKING:
    from ...model.metrics import Metrics
    from ...selection.sources import OneSource, Source
    from ..core.lines import PatternLine
    from .polar_scene import PolarScene

_RIGHT_BUTTON = 3
_FRAME_ZORDER = 1.9
# A curve with such a share of its points within so many radii would pass for the frame.
_ALONG_FRAME, _NEAR_FRAME, _STAND_OFF_POINTS = 0.4, 0.015, 5
_ORIENTATIONS = {
    Plane: {"theta_offset": np.pi / 2, "theta_direction": -1},
    Cone: {"theta_offset": 0.0, "theta_direction": 1},
}


class NecPolAxes(DiscAxes):
    """Polar axes in dB that draw antenna patterns: ``projection="necpol"``.

    Lines hold x in radians and y in true dB. What is under the floor is drawn at the
    centre. ``set_rlim``, ``set_thetalim``, ``legend`` and the rest work as on polar
    axes.
    """

    name = "necpol"
    _levels: LevelTransform

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._turned_at_creation = _ORIENTATIONS[Plane].keys() & kwargs
        self._turned_by_user: set[str] = set()
        self._radial, self._levels = Radial(), LevelTransform(self)
        # What clips the lines: the disc, and half a line's width around it.
        self._rim = Wedge((0, 0), 1, 0, 360)
        super().__init__(*args, **kwargs)

    @property
    def _scene(self) -> "PolarScene":
        from .polar_scene import PolarScene

        return PolarScene.of(self)

    def clear(self) -> None:
        """Clear the axes. The next cut sets the view again."""
        if len(self._sharing()) == 1:
            self._radial = Radial()
        super().clear()
        # A curve may run along the frame, so that lies beneath it and is paler.
        for spine in self.spines.values():
            spine.set_zorder(_FRAME_ZORDER)
        edge, face = mpl.rcParams["axes.edgecolor"], mpl.rcParams["axes.facecolor"]
        self.spines["polar"].set_edgecolor(
            tuple(to_rgba_array([edge, face]).mean(axis=0))
        )
        self._use_own_rings()
        self.autoscale_view(scalex=False)
        self._turned_by_user = set(self._turned_at_creation)

    @overload  # type: ignore[override, unused-ignore]
    def plot(
        self,
        source: "Source | Iterator[OneSource]",
        fmt: str = ...,
        /,
        *,
        data: None = None,
        **kwargs: Any,
    ) -> list["PatternLine"]: ...

    @overload
    def plot(self, *args: Any, **kwargs: Any) -> list[Line2D]: ...

    @documented(*CUT_KEYWORDS)  # type: ignore[misc]
    def plot(
        self,
        *args: Any,
        scalex: bool = True,
        scaley: bool = True,
        data: Any = None,
        **kwargs: Any,
    ) -> list[Any]:
        """Draw cuts of a source: ``plot(source, [fmt], ...)``.

        Parameters
        ----------
        *args
            A source, and perhaps a format string. A source is a path, an open file, a
            `Pattern`, a `Cut`, or a list of those. Anything else goes to matplotlib,
            so ``plot(radians, db)`` overlays a measurement.
        scalex, scaley, data
            As in matplotlib.

        Returns
        -------
        list of PatternLine
            A pair shares a colour: the stronger solid, the weaker dashed. Plain data
            gives matplotlib's own lines.
        """
        kwargs |= {"scalex": scalex, "scaley": scaley, "data": data}
        return self._scene.plot(args, kwargs)

    @documented(*CUT_KEYWORDS)
    def fill(self, *args: Any, data: Any = None, **kwargs: Any) -> list[Polygon]:
        """Fill cuts of a source from the centre: ``fill(source, [color], ...)``.

        Parameters
        ----------
        *args, data
            As in `plot`.
        **kwargs
            Properties of the polygons.

        Returns
        -------
        list of matplotlib.patches.Polygon
        """
        return self._scene.fill(args, kwargs | {"data": data})

    def annotate_metrics(self, line: Line2D) -> "Metrics":
        """Mark a line's peak, beamwidth, back and highest sidelobe, and tabulate them.

        Parameters
        ----------
        line : matplotlib.lines.Line2D
            One of this axes' lines. One drawn from plain arrays has no axial ratio or
            XPD.

        Returns
        -------
        Metrics
            As `Cut.metrics` gives them, so the peak is not normalized.
        """
        if not any(line is own for own in self.lines):
            raise ValueError(
                "annotate_metrics takes one line of this axes, such as ax.plot(...)[0]"
            )
        return self._scene.annotate(line)

    def set_angles(self, convention: str, north: str | None = None) -> None:
        """Set how angles are labelled and which way they run. The data stays as it is.

        Parameters
        ----------
        convention : {"theta", "elevation", "phi", "compass"}
            For an elevation plane, θ from the zenith or the angle above the horizon.
            For a cone, φ from +x or the bearing, clockwise from north.
        north : {"+y", "+x"}, optional
            By default +x if the first source is in a format that holds bearings, and
            else +y.
        """
        name = lookup("angle convention", convention, CONVENTIONS)
        self._turned_by_user.clear()
        warn_of_convention(name, [curve.trace.path for curve in self._scene.curves])
        self._scene.north.give(north)
        self._scene.follow_north(self._scene.curves, name)
        self._scene.use_angles(name)
        self.xaxis.set_major_formatter(AngleFormatter(name))
        self._scene.refresh()

    def get_angles(self) -> str:
        """Return the name of the angle convention."""
        return self._scene.angles or "phi"

    def _orient(self, name: str) -> None:
        turned = _ORIENTATIONS[CONVENTIONS[name].kind]
        if (name, self._scene.north.axis) == ("compass", "+x"):
            turned = turned | {"theta_offset": np.pi / 2}
        for key, value in turned.items():
            if key not in self._turned_by_user:
                getattr(super(), f"set_{key}")(value)
        if isinstance(formatter := self.xaxis.get_major_formatter(), AngleFormatter):
            formatter.convention = name
        self.stale = True

    def set_theta_offset(self, offset: float) -> None:
        """Set where zero is, in radians. The first cut leaves it there."""
        super().set_theta_offset(offset)
        self._turned_by_user.add("theta_offset")

    def set_theta_direction(self, direction: Any) -> None:
        """Set which way angles run. The first cut leaves it so."""
        super().set_theta_direction(direction)
        self._turned_by_user.add("theta_direction")

    def format_coord(self, theta: float, r: float) -> str:
        """Return what the cursor reads: degrees and dB."""
        name = self.get_angles()
        angle = f"{number(self._degrees_shown(name, theta, 1), '.1f')}°"
        level = f"{number(r, '.2f')} {self._scene.unit()}"
        angle = self.format_xdata(theta) if self.fmt_xdata else angle
        level = self.format_ydata(r) if self.fmt_ydata else level
        return f"{CONVENTIONS[name].name} = {angle}, {level}"

    def _sharing(self) -> list[Any]:
        return list(self.get_shared_y_axes().get_siblings(self))

    def _use_own_rings(self) -> None:
        if self.get_yscale() == "linear" and self.yaxis.isDefault_majloc:
            self.yaxis.set_major_locator(RingLocator())
            compat.keep_ring_at_floor(self.yaxis)
            self.yaxis.set_major_formatter(RingFormatter())

    def add_line(self, line: Line2D) -> Line2D:
        """Add a line, which keeps its whole width where it touches the frame."""
        if line.get_clip_path() is None:
            line.set_clip_path(self._rim)
        return super().add_line(line)

    def _has_curve_along_frame(self) -> bool:
        floor, top = self.get_ylim()
        curves = (
            line.get_ydata(orig=False) for line in self.lines if line.get_visible()
        )
        radii = (
            self._radial.fraction(levels, floor, top)
            for levels in curves
            if np.size(levels) > 8
        )
        return any(
            np.mean(abs(radius - 1) < _NEAR_FRAME) > _ALONG_FRAME for radius in radii
        )

    def _arrange(self, renderer: Any) -> None:
        self._labels.stand_off = _STAND_OFF_POINTS * self._has_curve_along_frame()
        self._levels.invalidate()
        super()._arrange(renderer)
        centre, radius = disc_ticks.centre_and_radius(self)
        widest = max((line.get_linewidth() for line in self.lines), default=0)
        spare = widest / 2 * self.figure.dpi / 72 + 1
        first, last = sorted(np.degrees(disc_ticks.on_page(self, self.get_xlim())))
        self._rim.set_center(centre)
        self._rim.set_radius(radius + spare)
        self._rim.set_theta1(first)
        self._rim.set_theta2(last)

    def sharey(self, other: Any) -> None:
        """Share the radial limits and the scale with another axes."""
        self._radial = Radial()
        super().sharey(other)
        for ax in self._sharing():
            ax._radial = getattr(other, "_radial", self._radial)

    def set_rscale(self, value: Any, **kwargs: Any) -> None:
        """Set how a level becomes a radius. The data stays in dB.

        Parameters
        ----------
        value : {"db", "arrl", "voltage", "power"} or a matplotlib scale
            ``"db"`` is linear in dB. The next three put the outer ring at the peak,
            with a radius of 0.89 for each 2 dB, of the field, or of the power.
        **kwargs
            For a matplotlib scale.
        """
        known = (*SCALES, *get_scale_names())
        if isinstance(value, str) and value.lower() not in known:
            raise no_such("radial scale", value, known)
        own = isinstance(value, str) and value.lower() in SCALES
        if not own and value != "linear" and self._scene.curves:
            warn(
                f"the levels are in dB already, which the {value!r} scale distorts; "
                f"choose from {', '.join(SCALES)}"
            )
        self._radial.scale = value.lower() if own else "db"
        if not own or kwargs or self.get_yscale() != "linear":
            super().set_yscale("linear" if own else value, **kwargs)
        self._use_own_rings()
        self.autoscale_view(scalex=False)
        for ax in self._sharing():
            ax.transScale.invalidate()
            ax.stale = True

    def set_yscale(self, value: Any, **kwargs: Any) -> None:
        """Set the radial scale, as `set_rscale` does."""
        self.set_rscale(value, **kwargs)

    def get_rscale(self) -> str:
        """Return the name of the radial scale."""
        return (
            self._radial.scale if self.get_yscale() == "linear" else self.get_yscale()
        )

    def autoscale_view(
        self, tight: bool | None = None, scalex: bool = True, scaley: bool = True
    ) -> None:
        """Put the outer ring at the peak, where the user has not set it."""
        own = self.get_yscale() == "linear"
        if scalex or not own:
            super().autoscale_view(tight, scalex, scaley and not own)
        if own and scaley and self.get_autoscaley_on():
            super().set_ylim(self._scene.radial_limits(), auto=None)

    def set_autoscaley_on(self, b: bool) -> None:
        """Let both radial limits follow the data, or stop them."""
        if b:
            self._radial.floor = self._radial.top = None
        super().set_autoscaley_on(b)

    def set_ylim(
        self,
        bottom: Any = None,
        top: Any = None,
        *,
        emit: bool = True,
        auto: bool | None = False,
        ymin: float | None = None,
        ymax: float | None = None,
    ) -> tuple[float, float]:
        """Set the floor, the outer ring or both, in dB. A free one follows the data."""
        was_automatic = self.get_autoscaley_on()
        if top is None and np.iterable(bottom):
            bottom, top = bottom
        given = [pair != (None, None) for pair in ((bottom, ymin), (top, ymax))]
        if auto is not False or all(given) or self.get_yscale() != "linear":
            return super().set_ylim(
                bottom, top, emit=emit, auto=auto, ymin=ymin, ymax=ymax
            )
        if not was_automatic or not any(given):
            return super().set_ylim(
                bottom, top, emit=emit, auto=None, ymin=ymin, ymax=ymax
            )

        level = float(next(end for end in (bottom, ymin, top, ymax) if end is not None))
        if not np.isfinite(level):
            raise ValueError("Axis limits cannot be NaN or Inf")
        setattr(self._radial, "floor" if given[0] else "top", level)
        return super().set_ylim(self._scene.radial_limits(), emit=emit, auto=None)

    def set_yticks(
        self, ticks: Any, labels: Any = None, *, minor: bool = False, **kwargs: Any
    ) -> Any:
        """Set the rings, in dB. Limits that the user has not set take them all in."""
        limits = self.get_ylim()
        result = super().set_yticks(ticks, labels, minor=minor, **kwargs)
        if not minor:
            compat.keep_ring_at_floor(self.yaxis)
            self._radial.ticks = tuple(np.ravel(ticks).astype(float))
        super().set_ylim(limits, auto=None)
        self.autoscale_view(scalex=False)
        return result

    def set_rticks(self, *args: Any, **kwargs: Any) -> Any:
        """Set the rings, as `set_yticks` does."""
        return self.set_yticks(*args, **kwargs)

    def start_pan(self, x: float, y: float, button: Any) -> None:
        """Begin a drag."""
        super().start_pan(x, y, button)
        self._drag_start = (self._distance(x, y), *self.get_ylim())

    def drag_pan(self, button: Any, key: Any, x: float, y: float) -> None:
        """Zoom with the right button, or move the ring labels with the left."""
        if button != _RIGHT_BUTTON or self.get_yscale() != "linear":
            super().drag_pan(button, key, x, y)
            return
        # Stock axes multiply the outer ring's value, which means nothing in dB.
        distance, floor, top = self._drag_start
        ratio = float(np.clip(distance / self._distance(x, y), 0.05, 20))
        if (k := SCALES[self._radial.scale]) is None:
            self.set_ylim(top - (top - floor) * ratio, top)
        else:
            self.set_ylim(floor + k * np.log10(ratio), top + k * np.log10(ratio))

    def _distance(self, x: float, y: float) -> float:
        centre, _ = disc_ticks.centre_and_radius(self)
        return max(float(np.hypot(*(centre - (x, y)))), 1)
