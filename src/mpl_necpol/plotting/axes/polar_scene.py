"""The scene on ``necpol`` axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from ...model.arrays import Floats
from ...model.geometry import circle
from ...model.geometry.directions import Path, Plane
from ...selection.keywords import CUT_KEYWORDS
from ...selection.sources import take_source
from ..compat import FAR_DB
from ..core import labels
from ..core.angles import CONVENTIONS
from ..core.curves import (
    Curve,
    along_cuts,
    asked_range,
    floor_under,
    shared_unit,
    top_over,
)
from ..core.finish import check_keywords
from ..core.lines import LineScene, checked_label
from ..core.quantities import rounded_up
from ..core.set_source import Call
from ..core.table import TextTable
from .disc import RULER_EMS, DiscFooter
from .polar import NecPolAxes

# Scales other than dB need no floor, so theirs is too low to be seen.
_DEEP_RANGE_DB = 100
# Data within so few degrees would be a needle in a whole disc, and a wedge is no less.
_NARROW_DEG, _LEAST_WEDGE_DEG = 60, 30


def wedge_for(curves: Sequence[Curve]) -> tuple[float, float] | None:
    """Return the degrees that hold all the curves, if that is a half disc or less."""
    if all(c.data.over_ground and isinstance(c.trace.path, Plane) for c in curves):
        return -90, 90
    # An envelope is drawn on both sides.
    angles = [np.r_[c.x, -c.x] if c.band else c.x for c in curves]
    angle = np.unique(np.concatenate(angles) % 360)
    steps = circle.steps_after(angle)
    if (span := 360 - steps.max()) > _NARROW_DEG:
        return None
    first = angle[(steps.argmax() + 1) % len(angle)]
    first -= 360 * (
        first + span > (180 if isinstance(curves[0].trace.path, Plane) else 360)
    )
    spare = max(_LEAST_WEDGE_DEG - span, 0) / 2
    return 5 * np.floor((first - spare) / 5), 5 * np.ceil((first + span + spare) / 5)


class PolarScene(LineScene):
    """Cuts around a disc."""

    ax: NecPolAxes
    side_ems, footer_type = RULER_EMS, DiscFooter
    # The degrees that we have narrowed the view to.
    _wedge: tuple[float, float] | None = None
    _zero: TextTable | None = None

    def plot(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> list[Line2D]:
        """Do the work of `NecPolAxes.plot`."""
        source, args, selection = take_source(args, kwargs, CUT_KEYWORDS)
        if source is None:
            return Axes.plot(self.ax, *args, **kwargs)
        check_keywords(kwargs, CUT_KEYWORDS, Line2D)
        fmt, call = _format_string(args), Call.of(along_cuts, source, selection)
        return self.draw(call, fmt, kwargs)

    def fill(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> list[Polygon]:
        """Do the work of `NecPolAxes.fill`."""
        source, args, selection = take_source(args, kwargs, CUT_KEYWORDS)
        if source is None:
            return Axes.fill(self.ax, *args, **kwargs)
        _format_string(args)
        check_keywords(kwargs, CUT_KEYWORDS, Polygon)
        curves = along_cuts(source, selection)
        label = checked_label(curves, kwargs.pop("label", None))
        curves = self.convert_units(curves)
        polygons = []
        for curve in curves:
            polygons += Axes.fill(self.ax, *_area(*self.points(curve)), *args, **kwargs)
        self.add_entries(polygons, curves, label)
        self.refresh()
        self.ax.autoscale_view(scalex=False)
        return polygons

    def _curves_sharing_rings(self) -> list[Curve]:
        return [curve for scene in self.sharing("y") for curve in scene.curves]

    def radial_limits(self) -> tuple[float, float]:
        """Return the floor and the outer ring: the user's, or else from the data."""
        radial, curves = self.ax._radial, self._curves_sharing_rings()
        floor, top, is_db = radial.floor, radial.top, radial.scale == "db"
        if top is None:
            filled = (
                a for a in self.ax._sharing() if not a.ignore_existing_data_limits
            )
            peak = max((ax.dataLim.y1 for ax in filled), default=-np.inf)
            top = peak if np.isfinite(peak) else 0.0
            top = max((top_over(top, curves) if is_db else top, *radial.ticks))
            if floor is not None and top <= floor:
                top = rounded_up(floor + 1)
        if floor is None:
            has_floor = is_db or asked_range(curves)
            floor = floor_under(top, curves) if has_floor else top - _DEEP_RANGE_DB
            floor = min((floor, *radial.ticks))
        return floor, top

    def to_axes_xy(self, curve: Curve, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if curve.band:  # an envelope is the same on both sides
            rest = slice(int(x[0] == 0), None)
            x, y = np.r_[-x[::-1], x[rest]], np.r_[y[::-1], y[rest]]
        return np.radians(x), y

    def draw(self, *args: Any, **kwargs: Any) -> list[Line2D]:
        lines = super().draw(*args, **kwargs)
        self.ax.autoscale_view(scalex=False)  # the floor depends on the curves
        return lines

    def positions(self, path: Path, degrees: Floats) -> Floats:
        return np.radians(degrees)

    def samples(self, line: Line2D) -> tuple[Path, Floats, Floats]:
        radians, levels = np.asarray(line.get_xydata()).T
        return CONVENTIONS[self.ax.get_angles()].kind(90), np.degrees(radians), levels

    def angle_shown(self, path: Path, degrees: float) -> float:
        return self.ax._degrees_shown(self.ax.get_angles(), np.radians(degrees))

    def beam_outline(self, path: Path, edges: tuple[float, float], level: float) -> Any:
        return np.radians([edges[0], *edges]), [level, -FAR_DB, level]

    def unit(self) -> str:
        return shared_unit(self._curves_sharing_rings())

    def use_angles(self, name: str) -> None:
        super().use_angles(name)
        self.ax._orient(name)

    def narrow_for(self, curves: Sequence[Curve]) -> None:
        """Show only the part of an empty disc that holds these curves."""
        if not self.ax.has_data() and (wedge := wedge_for(curves)):
            self._show(wedge)

    def _show(self, wedge: tuple[float, float] | None) -> None:
        self._wedge = wedge
        self.ax._set_automatic_thetalim(*np.radians(wedge or (0, 360)))

    def refresh(self) -> None:
        if self._wedge and self.curves:
            wedge = wedge_for(self.curves)
            if not (wedge and self._wedge[0] <= wedge[0] <= wedge[1] <= self._wedge[1]):
                self._show(wedge)
        super().refresh()
        zero = self.lost_zero()
        self._zero = self.updated_note(self._zero, [[zero]] if zero else [])

    def title_start(self, curves: Sequence[Curve]) -> list[str]:
        return [labels.heading(curves)]


def _format_string(args: tuple[Any, ...]) -> str:
    if len(args) > 1 or not all(isinstance(arg, str) for arg in args):
        raise TypeError(
            "only a format string may follow a source; give several sources as a list, "
            "and the rest by keyword"
        )
    return "".join(args)


def _area(radians: Any, levels: Any) -> tuple[Any, Any]:
    """Return the outline, led through the centre wherever the cut has no data."""
    if radians[-1] - radians[0] < 2 * np.pi - 1e-9:
        radians, levels = np.r_[radians, radians[-1]], np.r_[levels, np.nan]
    return radians, np.fmax(levels, -FAR_DB)
