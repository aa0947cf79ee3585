"""The ``necpol`` projection."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from ....model.geometry.directions import Cone, Plane
from ....model.metrics import Metrics
from ....selection.parameters import documented
from ...core.angles import CONVENTIONS, warn_of_convention
from ...core.curves import along_cuts
from ...core.line_scene import checked_label
from ...core.quantities import FAR_DB, lookup
from ...core.redrawing import Call
from ...core.sources import CUT_KEYWORDS, take_source
from ...core.typesetting import number
from ..disc.spokes import AngleFormatter
from .radial_axes import RadialAxes
from .scene import PolarScene

_ORIENTATIONS = {
    Plane: {"theta_offset": np.pi / 2, "theta_direction": -1},
    Cone: {"theta_offset": 0.0, "theta_direction": 1},
}


class NecPolAxes(RadialAxes):
    """Polar axes in dB that draw antenna patterns: ``projection="necpol"``.

    Lines hold x in radians and y in true dB. What is under the floor is drawn at the
    centre. ``set_rlim``, ``set_thetalim``, ``legend`` and the rest work as on polar
    axes.
    """

    name = "necpol"
    _scene_type = PolarScene

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self._turned_at_birth = _ORIENTATIONS[Plane].keys() & kwargs
        self._turned_by_user: set[str] = set()
        super().__init__(*args, **kwargs)

    def clear(self) -> None:
        """Clear the axes. The next cut sets the view again."""
        super().clear()
        self._turned_by_user = set(self._turned_at_birth)

    @documented(*CUT_KEYWORDS)
    def plot(  # type: ignore[override, unused-ignore]
        self,
        *args: Any,
        scalex: bool = True,
        scaley: bool = True,
        data: Any = None,
        **kwargs: Any,
    ) -> list[Line2D]:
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
        list of matplotlib.lines.Line2D
            A pair shares a colour: the stronger solid, the weaker dashed. Each has
            `Line2D.set_source`.
        """
        kwargs |= {"scalex": scalex, "scaley": scaley, "data": data}
        source, args, selection = take_source(args, kwargs, CUT_KEYWORDS)
        if source is None:
            return super().plot(*args, **kwargs)
        fmt, call = _format_string(args), Call.of(along_cuts, source, selection)
        return self._scene.draw(call, fmt, kwargs)  # type: ignore[no-any-return]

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
        kwargs["data"] = data
        source, args, selection = take_source(args, kwargs, CUT_KEYWORDS)
        if source is None:
            return super().fill(*args, **kwargs)
        _format_string(args)
        scene, curves = self._scene, along_cuts(source, selection)
        label = checked_label(curves, kwargs.pop("label", None))
        curves = scene.admit(curves)
        polygons = []
        for curve in curves:
            polygons += super().fill(*_area(*scene.points(curve)), *args, **kwargs)
        scene.enter(polygons, curves, label)
        scene.refresh()
        self.autoscale_view(scalex=False)
        return polygons

    def annotate_metrics(self, line: Line2D) -> Metrics:
        """Mark a line's peak, beamwidth, back and highest sidelobe, and list them.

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
        return self._scene.annotate(line)  # type: ignore[no-any-return]

    def set_angles(self, convention: str) -> None:
        """Set how angles are labelled and which way they run. The data stays as it is.

        Parameters
        ----------
        convention : {"theta", "elevation", "phi", "compass"}
            For an elevation plane, θ from the zenith or the angle above the horizon.
            For a cone, φ from +x or the bearing, clockwise from north at +y.
        """
        name = lookup("angle convention", convention, CONVENTIONS)
        self._turned_by_user.clear()
        warn_of_convention(name, [curve.trace.path for curve in self._scene.curves])
        self._scene.use_angles(name)
        self.xaxis.set_major_formatter(AngleFormatter(name))
        self._scene.refresh()

    def get_angles(self) -> str:
        """Return the name of the angle convention."""
        return self._scene.angles or "phi"

    def _orient(self, name: str) -> None:
        for key, value in _ORIENTATIONS[CONVENTIONS[name].kind].items():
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


def _format_string(args: tuple[Any, ...]) -> str:
    if len(args) > 1 or not all(isinstance(one, str) for one in args):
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
