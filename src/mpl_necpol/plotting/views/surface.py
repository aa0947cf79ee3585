"""`plot_3d`: the gain as a surface."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection
from matplotlib.ticker import FixedFormatter
from mpl_toolkits.mplot3d import Axes3D

from ...errors import lookup
from ...formats.io.discovery import Format
from ...model.arrays import Floats
from ...model.farfield import zenith
from ...model.frames.turning import alignment
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...model.runs.assembling import without_helpers
from ...model.runs.run import Run
from ...model.sampling.grid import Grid
from ...selection.keywords import (
    BoresightLike,
    CaseLike,
    Normalize,
    Options,
    Request,
    Selection,
    TableLike,
    documented,
)
from ...selection.runs import read_once, select_runs
from ...selection.sources import Source
from ..axes.frame3d import frame, look_from_the_front
from ..axes.surface import LitSurface, Shape
from ..axes.wires import Structure, ends_of, within_pattern
from ..core import labels, maps, quantities
from ..core.curves import Curve, floor_under
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for
from ..core.maps import MapScene, over_grid
from ..core.scene import Bar
from .wires import refuse_a_mix

_HANDS = {-1: "Left", 0: "Linear", 1: "Right"}
# The share of the surface that may lie under the colour bar's range.
_UNCOLOURED = 0.01
_LEAST_COLOURED_DB = 3
_ALPHA_AROUND_WIRES = 0.7


class _SurfaceScene(MapScene):
    shows_hands = False

    def title_start(self, curves: Sequence[Curve]) -> list[str]:
        return [labels.heading(curves)] * self.shows_hands

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        _, label, options = super().bar_of(artist, curve)
        if self.shows_hands:
            names = FixedFormatter(list(_HANDS.values()))
            label, options = "Handedness", {"ticks": list(_HANDS), "format": names}
        return Bar(artist, label, options | {"shrink": 0.7})


@documented()
def plot_3d(
    source: Source,
    *,
    basis: BasisLike = "total",
    color_by: str = "gain",
    wires: bool = False,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    as_type: str | None = None,
    z0: float = 50,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes3D:
    """Draw the gain surface, with a title and a colour bar.

    The radius is linear in dB: 1 at the peak, and 0 at `range_db` under it. The colours
    span that range if it is given, and otherwise the levels that can be seen. Over
    ground, the surface stands on a disc. Axes that are given keep their view angle.

    Parameters
    ----------
    source : path, file or Pattern
        It must hold a grid in θ and φ. What the grid lacks stays open.
    basis : str, default: "total"
        One component.
    color_by : {"gain", "handedness"}
        Handedness is the ellipse's minor axis over its major: −1 for left-hand
        circular, 0 for linear, +1 for right-hand circular.
    wires : bool, default: False
        Whether to show a NEC report's wires and feeds inside the surface, which is then
        translucent. They keep their proportions, and their height over a ground.
    **kwargs
        Properties of the surface, such as ``cmap``, ``vmin`` and ``vmax``. ``label``
        names the source in the title.

    Returns
    -------
    mpl_toolkits.mplot3d.Axes3D
    """
    finish = Finish.of(locals(), LitSurface)
    color_by = lookup("color_by", color_by, ("gain", "handedness"))
    selection = Selection.of(locals())
    if wires:
        source = read_once(source, selection.request)
    curve = labels.named(over_grid(source, selection, 0, 180), kwargs)
    antenna = _antenna(source, curve) if wires else None
    known = quantities.finite([curve.values])
    peak = known.max() if len(known) else 0.0
    floor = floor_under(peak, [curve])
    levels = np.maximum(curve.values, floor)
    shows_hands = color_by == "handedness"
    values = _ellipticity(curve.data) if shows_hands else levels
    shape = Shape(curve.data, (levels - floor) / (peak - floor), values)
    if shows_hands:
        kwargs = maps.within("cividis", -1, 1, kwargs)
    else:
        low = floor if range_db else _lowest_seen(shape, floor, peak)
        kwargs = maps.within("viridis", low, peak, kwargs)

    with axes_for(ax, "3d", figsize) as axes:
        if ax is None:
            look_from_the_front(axes)
        refuse_a_mix(axes, _SurfaceScene)
        surface = axes.add_collection(_surface(shape, kwargs), autolim=False)
        scene = _SurfaceScene.of(axes)
        scene.shows_hands = shows_hands
        scene.add(surface, curve)
        bodies = [drawn.shape for drawn in scene.entries]
        if antenna:
            # Only now, so that it has replaced an earlier surface as a solid one does.
            surface.set_alpha(kwargs.get("alpha", _ALPHA_AROUND_WIRES))
            structure = Structure(axes, *antenna, "w", {"color": "k"})
            scene.entries[surface].companions += structure.artists
            bodies.append(structure)
        frame(axes, bodies, zenith(curve.data))
        scene.finish(finish)
    return axes


def _antenna(source: Any, curve: Curve) -> tuple[Floats, Run]:
    """Return the segments of a surface's own case, in its frame, and their run."""
    run = select_runs(source, Request(case=curve.data.case), ends_of)[0]
    run = without_helpers(run)
    ends = within_pattern(ends_of(run), run.over_ground)
    if (boresight := curve.trace.origins[0].boresight) is not None:
        ends = ends @ alignment(boresight, 0, curve.data)[0].T
    return ends, run


def _ellipticity(grid: Grid) -> Floats:
    ratio = np.nan_to_num(10 ** (-grid.axial_ratio() / 20))
    return grid.handedness() * ratio


def _lowest_seen(shape: Shape, floor: float, peak: float) -> float:
    """Return the level that nearly all of the surface is above, for colours to span."""
    levels = shape.values[shape.faces].mean(axis=1)
    order = np.argsort(levels)
    below = np.cumsum(shape.areas()[order])
    if not below.any():
        return floor
    level = levels[order][np.searchsorted(below, _UNCOLOURED * below[-1])]
    return max(floor, float(np.floor(min(level, peak - _LEAST_COLOURED_DB))))


def _surface(shape: Shape, kwargs: dict[str, Any]) -> Any:
    kwargs = normalize_kwargs(kwargs, Collection)
    limits = kwargs.pop("vmin", None), kwargs.pop("vmax", None)
    surface = LitSurface(shape, **({"linewidth": 0} | kwargs))
    surface.set_clim(*limits)
    surface.autoscale_None()
    return surface
