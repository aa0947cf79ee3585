"""The ``necpol-sky`` projection."""

from typing import TYPE_CHECKING, Any

from matplotlib.collections import PolyCollection, QuadMesh
from matplotlib.contour import QuadContourSet
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ...selection.keywords import MAP_KEYWORDS, TABLE_KEYWORDS, documented
from ..compat import estimate_angle_labels
from ..core.text import number
from . import disc_ticks
from .disc import DiscAxes

if TYPE_CHECKING:
    from ...selection.sources import Source
    from .sky_scene import SkyScene

ELLIPSE_KEYWORDS = (*TABLE_KEYWORDS, "boresight", "as_type", "z0")


class _ThetaLocator(Locator):
    """Round angles inside the frame, where their labels hide little of the map."""

    axis: Any

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        steps = 3 if disc_ticks.radius_in_ems(self.axis) > 4.5 else 2
        rings = MaxNLocator(steps, steps=[1, 1.5, 3, 4.5, 10]).tick_values(low, high)
        return [ring for ring in rings if low < ring < high]


class _ThetaFormatter(Formatter):
    axis: Any

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{self.axis.axes._theta_at(x):g}°"


class SkyAxes(DiscAxes):
    """A hemisphere as a disc: ``projection="necpol-sky"``.

    The pole is at the centre, and φ = 0 to the right, anticlockwise. Plain data has x
    in radians of φ, and y in degrees from the pole. Rings are labelled with θ.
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
        self.yaxis.set_major_formatter(_ThetaFormatter())

    def _theta_at(self, from_pole: float) -> float:
        return 180 - from_pole if self._scene.hemisphere == "lower" else from_pole

    def format_coord(self, theta: float, r: float) -> str:
        """Return what the cursor reads: θ and φ."""
        phi = number(self._degrees_shown("phi", theta, 1), ".1f")
        return f"θ = {self._theta_at(r):.1f}°, φ = {phi}°"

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
