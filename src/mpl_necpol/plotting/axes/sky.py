"""The ``necpol-sky`` projection."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from matplotlib.collections import PolyCollection, QuadMesh
from matplotlib.contour import QuadContourSet
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ...errors import lookup
from ...selection.keywords import MAP_KEYWORDS, TABLE_KEYWORDS, documented
from ..compat import estimate_angle_labels, keep_ring_at_floor
from ..core.angles import CONVENTIONS
from ..core.text import number, typeset
from . import disc_ticks
from .disc import DiscAxes

if TYPE_CHECKING:
    from ...selection.sources import Source
    from .sky_scene import SkyScene

ELLIPSE_KEYWORDS = (*TABLE_KEYWORDS, "boresight", "as_type", "z0")


class _ThetaLocator(Locator):
    """The pole, round angles from it, and the frame."""

    axis: Any

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        steps = 3 if disc_ticks.radius_in_ems(self.axis) > 4.5 else 2
        rings = MaxNLocator(steps, steps=[1, 1.5, 3, 4.5, 10]).tick_values(low, high)
        last = high - (rings[1] - rings[0]) / 2
        return [*(ring for ring in rings if low <= ring <= last), high]


class _ThetaFormatter(Formatter):
    """θ or the elevation. The outermost says which."""

    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{number(round(self.axis.axes._ring_at(x)[1], 6))}°"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        ax = self.axis.axes
        if ax._labels.is_repeated():
            return [""] * len(values)
        name = "Elev. " if ax.get_angles() == "compass" else typeset("θ = ")
        return [name * bool(x == max(values)) + self(x) for x in values]


class SkyAxes(DiscAxes):
    """A hemisphere as a disc: ``projection="necpol-sky"``.

    The pole is at the centre, and φ = 0 to the right, anticlockwise. Plain data has x
    in radians of φ, and y in degrees from the pole, whatever `set_angles` says.
    """

    name = "necpol-sky"

    @property
    def _scene(self) -> "SkyScene":
        from .sky_scene import SkyScene

        return SkyScene.of(self)

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        estimate_angle_labels(self)
        self._scene.limits("y").update(0, 90)
        self.yaxis.set_major_locator(_ThetaLocator())
        keep_ring_at_floor(self.yaxis)
        self.yaxis.set_major_formatter(_ThetaFormatter())

    def set_angles(self, convention: str, north: str | None = None) -> None:
        """Set how angles are labelled, and what is at the top. The data stays.

        Parameters
        ----------
        convention : {"phi", "compass"}
            φ from +x at the right, with rings of θ; or the bearing from north at the
            top, with rings of elevation.
        north : {"+y", "+x"}, optional
            By default +x if the first source is in a format that holds bearings, and
            else +y.
        """
        name = lookup("angle convention of a sky", convention, ("phi", "compass"))
        self._scene.north.give(north)
        self._scene.use_angles(name)

    def get_angles(self) -> str:
        """Return the name of the angle convention."""
        return self._scene.angles

    def _orient(self, name: str, north: str) -> None:
        self.set_theta_offset(math.pi / 2 if (name, north) == ("compass", "+x") else 0)
        self.xaxis.set_major_formatter(disc_ticks.AngleFormatter(name))

    def _ring_at(self, from_pole: float) -> tuple[str, float]:
        """Return what the rings measure, and its value so far from the pole."""
        theta = 180 - from_pole if self._scene.hemisphere == "lower" else from_pole
        is_compass = self.get_angles() == "compass"
        return ("Elevation", 90 - theta) if is_compass else ("θ", theta)

    def format_coord(self, theta: float, r: float) -> str:
        """Return what the cursor reads: θ and φ, or the elevation and the bearing."""
        name, (ring, degrees) = self.get_angles(), self._ring_at(r)
        around = number(self._degrees_shown(name, theta, 1), ".1f")
        return (
            f"{ring} = {number(degrees, '.1f')}°, {CONVENTIONS[name].name} = {around}°"
        )

    @documented(*MAP_KEYWORDS)
    def pcolormesh(
        self, *args: Any, hemisphere: str | None = None, **kwargs: Any
    ) -> QuadMesh:
        """Colour a cell around each direction of a source: ``pcolormesh(source, ...)``.

        Parameters
        ----------
        *args
            One source that holds a grid. Anything else goes to matplotlib.
        hemisphere : {"upper", "lower"}, optional
            By default the one that the axes shows already, or else the upper.
        basis : str, default: "total"
            One component.
        **kwargs
            As in matplotlib, such as ``cmap``, ``vmin`` and ``vmax``.

        Returns
        -------
        matplotlib.collections.QuadMesh
        """
        return self._scene.draw("pcolormesh", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*MAP_KEYWORDS)
    def contour(
        self, *args: Any, hemisphere: str | None = None, **kwargs: Any
    ) -> QuadContourSet:
        """Draw contour lines of a source. The arguments are those of `pcolormesh`."""
        return self._scene.draw("contour", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*MAP_KEYWORDS)
    def contourf(
        self, *args: Any, hemisphere: str | None = None, **kwargs: Any
    ) -> QuadContourSet:
        """Draw filled contours of a source. The arguments are those of `pcolormesh`."""
        return self._scene.draw("contourf", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*ELLIPSE_KEYWORDS)
    def ellipses(
        self,
        source: "Source",
        *,
        spacing: float = 15,
        hemisphere: str | None = None,
        **kwargs: Any,
    ) -> PolyCollection:
        """Draw polarization ellipses: right-hand white, left-hand black.

        Each stands on one of the source's own directions, and all are equally long. If
        the axes has no legend, it gets one as their key.

        Parameters
        ----------
        source : path, file or Pattern
            It must hold a grid with phases.
        spacing : float, default: 15
            About how far apart they are, in degrees. On a disc that is zoomed too far
            for that, a sixth of its radius.
        hemisphere
            As in `pcolormesh`.
        **kwargs
            Properties of the collection.

        Returns
        -------
        matplotlib.collections.PolyCollection
        """
        return self._scene.ellipses_of(source, hemisphere, spacing, kwargs)
