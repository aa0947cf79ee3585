"""A table as colours and contours on a flat map."""

from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke
from matplotlib.tri import Triangulation

from ....errors import SelectionError
from ....model.arrays import Floats
from ....model.sampling.grid import Patches
from ...core import colours
from ...core.curves import Curve
from ...core.map_curves import MapCurve
from ...core.map_scene import MapScene
from ...core.scene import Bar, entry_of
from ...core.typesetting import number, typeset
from .. import meshes
from .projections import PROJECTIONS, Places

_PENCIL_DEG = 20
_LUMA = (0.3, 0.59, 0.11)


class FlatScene(MapScene):
    """Maps in one of the `PROJECTIONS`, zoomed to what they cover."""

    side_ems = 2
    _projection = ""
    # The φ at the left edge, and two corners of all that has been drawn.
    _start: float | None = None
    _extent: Floats = np.empty((0, 2))

    def project(self, name: str) -> None:
        """Take a projection, or refuse one that isn't the axes' own."""
        if self._projection not in ("", name):
            raise SelectionError(
                f"this axes shows the {self._projection} map; draw the {name} one on "
                "another"
            )
        if not self._projection:
            self._projection, ax = name, self.ax
            PROJECTIONS[name].dress(ax)
            across, up = map(typeset, PROJECTIONS[name].labels)
            ax.set(xlabel=ax.get_xlabel() or across, ylabel=ax.get_ylabel() or up)

    def colour(self, curve: MapCurve, kwargs: dict[str, Any]) -> Any:
        """Draw a curve as colours, and return them."""
        # As vectors, a fine grid makes a file that is large and slow to open.
        kwargs = {"rasterized": True, "in_layout": False} | colours.colouring(
            curve, kwargs
        )
        values, ax = colours.colourable(curve), self.ax
        if isinstance(curve.data, Patches):
            triangles = self._triangles(curve.data, values, None)
            mesh = ax.tripcolor(triangles, values, **({"shading": "gouraud"} | kwargs))
            x, y = triangles.x, triangles.y
            shown = np.unique(triangles.get_masked_triangles())
        else:
            if self._start is None:
                self._start = PROJECTIONS[self._projection].start(curve.data)
            cells = meshes.cells(curve.data, values, self._start)
            x, y = self._places(cells)
            mesh = ax.pcolormesh(x, y, cells.values, **({"shading": "flat"} | kwargs))
            known = np.pad(~np.isnan(cells.values), 1)
            shown = known[1:, 1:] | known[1:, :-1] | known[:-1, 1:] | known[:-1, :-1]
        x, y = x[shown], y[shown]
        if self._projection == "uv" and curve.traits.is_level:
            # Around a pencil beam, all the rest is one colour.
            theta = np.broadcast_to(curve.data.theta, curve.values.shape)
            lit = theta[curve.values > mesh.get_clim()[0]].max(initial=0)
            if 0 < lit <= _PENCIL_DEG:
                reach = np.sin(np.radians(1.2 * lit))
                x, y = np.clip(x, -reach, reach), np.clip(y, -reach, reach)
        self._zoom(x, y)
        self.add(mesh, curve)
        return mesh

    def _zoom(self, x: Floats, y: Floats) -> None:
        if len(points := np.r_[self._extent, np.c_[x, y]]):
            self._extent = np.array([points.min(axis=0), points.max(axis=0)])
            for name in "xy":
                corners = np.concatenate([s._extent for s in self.sharing(name)])
                low, high = corners.min(axis=0), corners.max(axis=0)
                if ends := PROJECTIONS[self._projection].limits(low, high).get(name):
                    self.limits(name).update(*ends)

    def outline(self, mesh: Any, curve: MapCurve, levels: Floats) -> None:
        """Add labelled contours to a map."""
        values, ax = colours.colourable(curve), self.ax
        period = curve.traits.period
        fills = mesh.to_rgba(levels)
        # Each level has the ink that shows best on the map's colour there.
        inks = np.where(fills[:, :3] @ _LUMA > 0.5, "black", "white").tolist()
        look = {"levels": levels, "colors": inks}
        look |= {"linewidths": 0.7, "linestyles": "solid"}
        if isinstance(curve.data, Patches):
            triangles = self._triangles(curve.data, values, period)
            contours = ax.tricontour(triangles, np.nan_to_num(values), **look)
        else:
            nodes = meshes.for_contours(curve.data, values, period, self._start)
            # On the page already: old Mollweide axes would join the lines of a level.
            places = np.stack(self._places(nodes), axis=-1)
            if ax.name == "mollweide":
                flat = ax.transProjection.transform(places.reshape(-1, 2))
                places = flat.reshape(places.shape)
                look["transform"] = ax.transAffine + ax.transAxes
            contours = ax.contour(places[..., 0], places[..., 1], nodes.values, **look)
        names = {level: typeset(number(level)) for level in levels}
        fill_of = dict(zip(names.values(), fills, strict=False))
        size = ax.xaxis.get_major_ticks(1)[0].label1.get_fontsize()
        # A gap cut into the line would fit only the size before the figure's layout.
        style = {"inline": False, "fontsize": size, "use_clabeltext": True}
        for text in ax.clabel(contours, fmt=names, **style):
            halo = withStroke(linewidth=3, foreground=fill_of[text.get_text()])
            text.set(path_effects=[halo], in_layout=False)
        entry_of(mesh).companions.append(contours)

    def _places(self, mesh: meshes.Mesh) -> Places:
        return PROJECTIONS[self._projection].place(mesh.theta[:, None], mesh.phi)

    def _triangles(
        self, data: Patches, values: Floats, period: float | None
    ) -> Triangulation:
        """Return the triangles that have values, and don't cross a wrap."""
        spread = np.ptp(values[data.triangles], axis=1)
        usable = spread <= (period / 2 if period else np.inf)
        places = PROJECTIONS[self._projection].place(data.theta, data.phi)
        return Triangulation(*places, data.triangles, ~usable)

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        _, label, options = super().bar_of(artist, curve)
        shrink = {"rectangular": 1.0, "mollweide": 0.55}.get(self._projection, 0.8)
        return Bar(artist, label, options | {"shrink": shrink})
