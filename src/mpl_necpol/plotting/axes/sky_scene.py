"""The scene on ``necpol-sky`` axes."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection, QuadMesh

from ...errors import SelectionError, lookup
from ...model.arrays import Floats
from ...model.sampling.grid import Grid, as_grid
from ...selection.cuts import select_grid
from ...selection.keywords import MAP_KEYWORDS, Selection
from ...selection.sources import take_source
from ..core import maps
from ..core.curves import Curve
from ..core.finish import check_keywords
from ..core.maps import MapCurve, MapScene, over_grid
from . import ellipses, meshes
from .disc import RULER_EMS, DiscFooter
from .sky import ELLIPSE_KEYWORDS, SkyAxes

HEMISPHERES = {"upper": (0.0, 90.0), "lower": (90.0, 180.0)}
# A table that reaches further keeps the horizon in view.
_WIDEST_ZOOM_DEG = 60


class SkyScene(MapScene):
    """Colours, contours and ellipses over one hemisphere."""

    ax: SkyAxes
    side_ems, footer_type = RULER_EMS, DiscFooter
    hemisphere: str | None = None
    angles = "phi"
    # The convention that the axes has been turned for, and where its north is.
    _turned_for: tuple[str, str] | None = None
    # How far the tables reach from the pole.
    _reach_deg = 0.0
    # Of the latest ellipses.
    hands: Collection[int] = ()

    def title_start(self, curves: Sequence[Curve]) -> list[str]:
        return [f"{self.side(None).capitalize()} hemisphere"]

    def side(self, hemisphere: str | None) -> str:
        """Return the hemisphere that a call means. One axes shows only one."""
        name = lookup(
            "hemisphere", hemisphere or self.hemisphere or "upper", HEMISPHERES
        )
        if self.hemisphere not in (None, name):
            raise SelectionError(
                f"this axes shows the {self.hemisphere} hemisphere; draw the {name} "
                "one on another"
            )
        return name

    def use_angles(self, name: str) -> None:
        """Take a convention, and turn the axes if that or its north is new."""
        self.angles = name
        self.follow_north(self.curves, name)
        wanted = (name, self.north.axis) if name == "compass" else None
        if wanted != self._turned_for:
            self._turned_for = wanted
            self.ax._orient(name, self.north.axis)

    def add(self, artist: Any, curve: Curve) -> None:
        super().add(artist, curve)
        self.use_angles(self.angles)

    def _show(self, side: str, grid: Grid) -> None:
        """Take a side, and zoom to the widest table unless the user has set limits."""
        self.hemisphere = side
        self._reach_deg = max(self._reach_deg, ellipses.from_pole(grid.theta).max())
        reach = max(scene._reach_deg for scene in self.sharing("y"))
        self.limits("y").update(0, reach if reach <= _WIDEST_ZOOM_DEG else 90)

    def draw(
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
            return getattr(Axes, method)(self.ax, *args, **kwargs)
        if len(args) > (method != "pcolormesh"):
            raise TypeError("give the arguments that follow a source by keyword")
        if method == "pcolormesh":
            check_keywords(kwargs, MAP_KEYWORDS, QuadMesh)
        kwargs |= dict(zip(["levels"], args, strict=False))
        maps.check_level_count(kwargs.get("levels"))
        side = self.side(hemisphere)
        curve = over_grid(source, selection, *HEMISPHERES[side])
        if method == "pcolormesh":
            return self.add_mesh(curve, side, kwargs)
        contours = self._contours(curve, method, kwargs)
        self._show(side, curve.data)
        return contours

    def add_mesh(self, curve: MapCurve, side: str, kwargs: dict[str, Any]) -> QuadMesh:
        # As vectors, a fine grid makes a file that is large and slow to open.
        own: dict[str, Any] = {
            "shading": "flat",
            "rasterized": True,
            "in_layout": False,
        }
        mesh = Axes.pcolormesh(
            self.ax,
            *_on_disc(meshes.cells(curve.data, maps.colourable(curve))),
            **(own | maps.colouring(curve, kwargs)),
        )
        self._show(side, curve.data)
        self.add(mesh, curve)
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
        contours = getattr(Axes, method)(self.ax, phi, radius, values, **kwargs)
        self.add(contours, curve)
        return contours

    def ellipses_of(
        self,
        source: Any,
        hemisphere: str | None,
        spacing: float,
        kwargs: dict[str, Any],
    ) -> PolyCollection:
        """Do the work of `SkyAxes.ellipses`."""
        side = self.side(hemisphere)
        given = {k: kwargs.pop(k) for k in ELLIPSE_KEYWORDS if k in kwargs}
        chosen = select_grid(source, Selection.of(given))
        return self.add_ellipses(
            as_grid(chosen.data, *HEMISPHERES[side]), side, spacing, kwargs
        )

    def add_ellipses(
        self, grid: Grid, side: str, spacing: float | None, kwargs: dict[str, Any]
    ) -> PolyCollection:
        if spacing is not None and not 0 < spacing <= 90:
            raise SelectionError(f"spacing is 0 to 90 degrees, not {spacing!r}")
        grid.tilt()  # data without phases is refused before the axes changes
        self._show(side, grid)
        edge = min(self.ax.get_rmax(), 90)
        if spacing is None or edge < min(2 * spacing, 90):
            spacing = edge / 6
        collection, self.hands = ellipses.collection(grid, spacing, edge, **kwargs)
        self.ax.add_collection(collection, autolim=False)
        recoloured = any("color" in name or name in ("fc", "ec") for name in kwargs)
        if self.has_legend and self.ax.get_legend() is None and not recoloured:
            self.ax.legend(**ellipses.key(self.hands))
        return collection


def _on_disc(mesh: meshes.Mesh) -> tuple[Floats, Floats, Floats]:
    return np.radians(mesh.phi), ellipses.from_pole(mesh.theta), mesh.values
