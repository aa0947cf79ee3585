"""Flat maps: where each projection puts a direction, and their colours and contours."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.patheffects import withStroke
from matplotlib.projections.geo import GeoAxes
from matplotlib.ticker import Formatter, Locator, MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation
from matplotlib.tri import Triangulation

from ...errors import SelectionError
from ...model.arrays import Floats
from ...model.farfield import level
from ...model.geometry import circle
from ...model.metrics.lobes import BEAM_EDGE_DB
from ...model.sampling.grid import Grid, Patches
from ...selection.tables import peak_db
from ..core import maps
from ..core.curves import Curve
from ..core.maps import MapCurve, MapScene
from ..core.scene import Bar
from ..core.text import number, typeset
from . import meshes
from .ticks import DegreeLocator, length_in_ems, set_default_locator

Places = tuple[Floats, Floats]

_TITLE_LIFT_POINTS = 2.5
_PENCIL_DEG = 20
_LUMA = (0.3, 0.59, 0.11)


class Rectangular:
    """φ across and θ down, in degrees."""

    axes_name = "rectilinear"
    last_theta = 180
    labels = "φ (°)", "θ (°)"

    def start(self, grid: Grid) -> float:
        """Return the φ at the left edge: one that splits neither table nor beam."""
        phi, gaps = grid.phi[0], grid.phi_gaps()
        if gaps.any():
            after = (np.argmax(circle.steps_after(phi) * gaps) + 1) % len(phi)
            return float(phi[after] - 360 * (after > 0 and phi[after] >= 180))
        gain = level(grid)
        beam = phi[(gain >= peak_db(gain) - BEAM_EDGE_DB).any(axis=0)]
        return -180 if circle.straddles_seam(beam, -180) else 0

    def place(self, theta: Floats, phi: Floats) -> Places:
        """Return the axes' x and y."""
        x, y = np.broadcast_arrays(phi, theta)
        return x, y

    def style_new_axes(self, ax: Axes) -> None:
        """Set what on the user's own axes is the user's to choose."""
        # The highest number rises into the row of a title that is wider than a map.
        ax.set_title("", pad=mpl.rcParams["axes.titlepad"] + _TITLE_LIFT_POINTS)

    def setup_axes(self, ax: Axes) -> None:
        """Set the ticks and the aspect."""
        for axis in (ax.xaxis, ax.yaxis):
            set_default_locator(axis, DegreeLocator())

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        """Return the limits for data between two corners."""
        return {"x": (low[0], high[0]), "y": (high[1], low[1])}


class DirectionCosines(Rectangular):
    """The forward hemisphere, as it is seen from far along +z."""

    last_theta = 90
    labels = "u = sin θ cos φ", "v = sin θ sin φ"

    def place(self, theta: Floats, phi: Floats) -> Places:
        out, around = np.sin(np.radians(theta)), np.radians(phi)
        return out * np.cos(around), out * np.sin(around)

    def setup_axes(self, ax: Axes) -> None:
        ax.set_aspect("equal")
        for axis in (ax.xaxis, ax.yaxis):
            set_default_locator(axis, _CosineLocator())

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        # The corners of the cells may just miss the ends of the horizon.
        low, high = np.where(low < -0.995, -1, low), np.where(high > 0.995, 1, high)
        return {"x": (low[0], high[0]), "y": (low[1], high[1])}


class Mollweide(Rectangular):
    """The whole sphere with true areas: +z at the top, and +x in the middle."""

    axes_name = "mollweide"
    labels = "φ", "θ"

    def start(self, grid: Grid) -> float:
        return -180

    def place(self, theta: Floats, phi: Floats) -> Places:
        return super().place(np.radians(90 - theta), np.radians(phi))

    def style_new_axes(self, ax: Axes) -> None:
        super().style_new_axes(ax)
        ax.grid(True, color="white", alpha=0.35, linewidth=0.5)

    def setup_axes(self, ax: Axes) -> None:
        for axis, end, ems, stock in ((ax.xaxis, 180, 5, 30), (ax.yaxis, 90, 2.2, 15)):
            # Geographic axes set their own ticks, so only others are the user's.
            ticks = np.degrees(axis.get_majorticklocs()).round(6)
            if np.array_equal(ticks, np.arange(stock - end, end, stock)):
                axis.set_major_locator(_Graticule(end, ems))
        for axis, names in ((ax.xaxis, _Degrees(0, 1)), (ax.yaxis, _Degrees(90, -1))):
            if isinstance(axis.get_major_formatter(), GeoAxes.ThetaFormatter):
                axis.set_major_formatter(names)
        # Each φ is named under the map, in line with its place on the equator.
        across = Affine2D().scale(1 / (2 * np.pi), 1).translate(0.5, 0)
        pad = mpl.rcParams["xtick.major.pad"] / 72
        down = ScaledTranslation(0, -pad, ax.figure.dpi_scale_trans)
        for tick in ax.xaxis.majorTicks:  # later ones copy the first
            tick.label1.set(transform=across + ax.transAxes + down, va="top")
        # Near the poles, the rim leans towards the numbers of θ.
        aside = ScaledTranslation(-1.5 * pad, 0, ax.figure.dpi_scale_trans)
        for tick in ax.yaxis.majorTicks:
            tick.label1.set_transform(ax.get_yaxis_text1_transform(0)[0] + aside)

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        return {}


PROJECTIONS = {
    "rectangular": Rectangular(),
    "mollweide": Mollweide(),
    "uv": DirectionCosines(),
}


class _CosineLocator(Locator):
    """Round numbers, the same on both axes, with room for the long ones of a zoom."""

    axis: Any

    def __call__(self) -> Any:
        count = int(np.clip(length_in_ems(self.axis) / 4, 2, 8))
        locator = MaxNLocator(count, steps=[1, 2, 5, 10], min_n_ticks=1)
        return locator.tick_values(*self.axis.get_view_interval())


class _Graticule(Locator):
    """Round angles short of ±`end`, in radians, whose numbers are `ems` apart."""

    axis: Any

    def __init__(self, end: int, ems: float) -> None:
        self._end, self._ems = end, ems

    def __call__(self) -> Any:
        least = 2 * self._end * self._ems / max(length_in_ems(self.axis), 1)
        step = next((size for size in (30, 45, 60) if size >= least), 90)
        half = np.arange(step, self._end, step)
        return np.radians(np.r_[-half[::-1], 0, half])


class _Degrees(Formatter):
    def __init__(self, origin: float, sense: int) -> None:
        self._origin, self._sense = origin, sense

    def __call__(self, x: float, pos: int | None = None) -> str:
        return typeset(
            f"{number(round(self._origin + self._sense * np.degrees(x), 6))}°"
        )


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
            PROJECTIONS[name].setup_axes(ax)
            across, up = map(typeset, PROJECTIONS[name].labels)
            ax.set(xlabel=ax.get_xlabel() or across, ylabel=ax.get_ylabel() or up)

    def colour(self, curve: MapCurve, kwargs: dict[str, Any]) -> Collection:
        """Draw a curve as colours, and return them."""
        # As vectors, a fine grid makes a file that is large and slow to open.
        kwargs = {"rasterized": True, "in_layout": False} | maps.colouring(
            curve, kwargs
        )
        values, ax = maps.colourable(curve), self.ax
        mesh: Collection
        if isinstance(curve.data, Patches):
            triangles = self._triangles(curve.data, values, None)
            kwargs.setdefault("shading", "gouraud")
            mesh = ax.tripcolor(triangles, values, **kwargs)
            x, y = triangles.x, triangles.y
            shown = np.unique(triangles.get_masked_triangles())
        else:
            starts = [s._start for s in self.sharing("x") if s._start is not None]
            self._start = (
                starts[0] if starts else PROJECTIONS[self._projection].start(curve.data)
            )
            cells = meshes.cells(curve.data, values, self._start)
            x, y = self._places(cells)
            kwargs.setdefault("shading", "flat")
            mesh = ax.pcolormesh(x, y, cells.values, **kwargs)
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

    def outline(self, mesh: Collection, curve: MapCurve, levels: Floats) -> None:
        """Add labelled contours to a map."""
        ax: Any = self.ax  # Mollweide axes have transforms of their own
        values, period = maps.colourable(curve), curve.traits.period
        fills = mesh.to_rgba(levels)
        # Each level has the ink that shows best on the map's colour there.
        colours = np.where(fills[:, :3] @ _LUMA > 0.5, "black", "white").tolist()
        look = {"levels": levels, "colors": colours}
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
        self.entries[mesh].companions.append(contours)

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
