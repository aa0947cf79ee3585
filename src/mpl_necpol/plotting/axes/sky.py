"""The ``necpol-sky`` projection."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection, QuadMesh
from matplotlib.contour import QuadContourSet
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ...errors import SelectionError
from ...model.arrays import Floats
from ...model.sampling.grid import Grid, as_grid
from ...selection.cuts import select_grid
from ...selection.keywords import MAP_KEYWORDS, TABLE_KEYWORDS, Selection, documented
from ...selection.sources import Source, take_source
from ..compat import estimate_angle_labels
from ..core import maps
from ..core.maps import MapCurve, MapScene, over_grid
from ..core.quantities import lookup
from ..core.text import number
from . import disc_ticks, ellipses, meshes
from .disc import DiscAxes, DiscScene

HEMISPHERES = {"upper": (0.0, 90.0), "lower": (90.0, 180.0)}
# A table that reaches further keeps the horizon in view.
_WIDEST_ZOOM_DEG = 60
_ELLIPSE_KEYWORDS = (*TABLE_KEYWORDS, "boresight", "as_type", "z0")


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


class _SkyScene(DiscScene, MapScene):
    def title_parts(self) -> list[str]:
        side = self.ax._side(None).capitalize()
        return [f"{side} hemisphere", *super().title_parts()]


class SkyAxes(DiscAxes):
    """A hemisphere as a disc: ``projection="necpol-sky"``.

    The pole is at the centre, and φ = 0 to the right, anticlockwise. Plain data has x
    in radians of φ, and y in degrees from the pole. Rings are labelled with θ.
    """

    name = "necpol-sky"
    _scene_type = _SkyScene

    def clear(self) -> None:
        """Clear the axes."""
        super().clear()
        estimate_angle_labels(self)
        self._hemisphere: str | None = None
        self._scene.limits("y").update(0, 90)
        # How far the tables reach from the pole.
        self._reach_deg = 0.0
        self.yaxis.set_major_locator(_ThetaLocator())
        self.yaxis.set_major_formatter(_ThetaFormatter())

    def _theta_at(self, from_pole: float) -> float:
        return 180 - from_pole if self._hemisphere == "lower" else from_pole

    def format_coord(self, theta: float, r: float) -> str:
        """Return what the cursor reads: θ and φ."""
        phi = number(self._degrees_shown("phi", theta, 1), ".1f")
        return f"θ = {self._theta_at(r):.1f}°, φ = {phi}°"

    def _side(self, hemisphere: str | None) -> str:
        """Return the hemisphere that a call means. One axes shows only one."""
        name = lookup(
            "hemisphere", hemisphere or self._hemisphere or "upper", HEMISPHERES
        )
        if self._hemisphere not in (None, name):
            raise SelectionError(
                f"this axes shows the {self._hemisphere} hemisphere; draw the {name} "
                "one on another"
            )
        return name

    def _show(self, side: str, grid: Grid) -> None:
        """Take a side, and zoom to the widest table unless the user has set limits."""
        self._hemisphere = side
        self._reach_deg = max(self._reach_deg, ellipses.from_pole(grid.theta).max())
        is_narrow = self._reach_deg <= _WIDEST_ZOOM_DEG
        self._scene.limits("y").update(0, self._reach_deg if is_narrow else 90)

    def _map(
        self,
        method: str,
        args: tuple[Any, ...],
        hemisphere: Any,
        kwargs: dict[str, Any],
    ) -> Any:
        """Run a map method with its arguments: on a source, or else as matplotlib's."""
        source, args, selection = take_source(args, kwargs, MAP_KEYWORDS)
        if source is None:
            if hemisphere is not None:
                raise TypeError("hemisphere= needs a file or Pattern as first argument")
            return getattr(super(), method)(*args, **kwargs)
        if len(args) > (method != "pcolormesh"):
            raise TypeError("give the arguments that follow a source by keyword")
        kwargs |= dict(zip(["levels"], args, strict=False))
        maps.check_level_count(kwargs.get("levels"))
        side = self._side(hemisphere)
        curve = over_grid(source, selection, *HEMISPHERES[side])
        if method == "pcolormesh":
            return self._mesh(curve, side, kwargs)
        contours = self._contours(curve, method, kwargs)
        self._show(side, curve.data)
        return contours

    def _mesh(self, curve: MapCurve, side: str, kwargs: dict[str, Any]) -> QuadMesh:
        # As vectors, a fine grid makes a file that is large and slow to open.
        own: dict[str, Any] = {
            "shading": "flat",
            "rasterized": True,
            "in_layout": False,
        }
        mesh = super().pcolormesh(
            *_on_disc(meshes.cells(curve.data, maps.colourable(curve))),
            **(own | maps.colouring(curve, kwargs)),
        )
        self._show(side, curve.data)
        self._scene.add(mesh, curve)
        return mesh

    def _contours(self, curve: MapCurve, method: str, given: dict[str, Any]) -> Any:
        period = curve.traits.period
        phi, radius, values = _on_disc(
            meshes.for_contours(curve.data, maps.colourable(curve), period)
        )

        kwargs = maps.colouring(curve, given)
        if "colors" in given and "cmap" not in given:
            del kwargs["cmap"]
        levels = given.get("levels")
        if "locator" not in given and "vmin" in kwargs and not np.iterable(levels):
            limits = kwargs["vmin"], kwargs["vmax"]
            kwargs["levels"] = maps.round_levels(curve, levels or 8, *limits)
            if method == "contourf":
                ends = maps.overflow(values, *kwargs["levels"][[0, -1]])
                kwargs.setdefault("extend", ends)
        elif np.iterable(levels):
            # As in matplotlib, the colours then span the user's levels.
            kwargs = {k: v for k, v in kwargs.items() if k in given or k == "cmap"}
        contours = getattr(super(), method)(phi, radius, values, **kwargs)
        self._scene.add(contours, curve)
        return contours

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
        return self._map("pcolormesh", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*MAP_KEYWORDS)
    def contour(
        self, *args: Any, hemisphere: str | None = None, **kwargs: Any
    ) -> QuadContourSet:
        """Draw contour lines of a source. The arguments are those of `pcolormesh`."""
        return self._map("contour", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*MAP_KEYWORDS)
    def contourf(
        self, *args: Any, hemisphere: str | None = None, **kwargs: Any
    ) -> QuadContourSet:
        """Draw filled contours of a source. The arguments are those of `pcolormesh`."""
        return self._map("contourf", args, hemisphere, kwargs)  # type: ignore[no-any-return]

    @documented(*_ELLIPSE_KEYWORDS)
    def ellipses(
        self,
        source: Source,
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
        side = self._side(hemisphere)
        given = {k: kwargs.pop(k) for k in _ELLIPSE_KEYWORDS if k in kwargs}
        chosen = select_grid(source, Selection.of(given))
        return self._ellipses(
            as_grid(chosen.data, *HEMISPHERES[side]), side, spacing, kwargs
        )

    def _ellipses(
        self, grid: Grid, side: str, spacing: float | None, kwargs: dict[str, Any]
    ) -> PolyCollection:
        if spacing is not None and not 0 < spacing <= 90:
            raise SelectionError(f"spacing is 0 to 90 degrees, not {spacing!r}")
        grid.tilt()  # data without phases is refused before the axes changes
        self._show(side, grid)
        edge = min(self.get_rmax(), 90)
        if spacing is None or edge < min(2 * spacing, 90):
            spacing = edge / 6
        collection, hands = ellipses.collection(grid, spacing, edge, **kwargs)
        self.add_collection(collection, autolim=False)
        recoloured = any("color" in name or name in ("fc", "ec") for name in kwargs)
        if self.get_legend() is None and not recoloured:
            self.legend(**ellipses.key(hands))
        return collection


def _on_disc(mesh: meshes.Mesh) -> tuple[Floats, Floats, Floats]:
    return np.radians(mesh.phi), ellipses.from_pole(mesh.theta), mesh.values
