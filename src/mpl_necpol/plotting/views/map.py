"""`plot_map`: the whole sphere, or the u-v plane, laid flat."""

from collections.abc import Iterable
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from ...errors import SelectionError, lookup
from ...formats.io.discovery import Format
from ...model.arrays import Floats
from ...model.farfield import ArrayField
from ...model.frequency import FrequencyLike
from ...model.pattern import Pattern
from ...model.polarization.components import BasisLike
from ...model.sampling.grid import ScatteredError, as_grid, as_patches
from ...selection.keywords import (
    BoresightLike,
    CaseLike,
    Normalize,
    Options,
    Selection,
    TableLike,
    documented,
)
from ...selection.sources import Source
from ..axes.flat import PROJECTIONS, FlatScene
from ..core import labels, maps
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for
from ..core.maps import over_table


@documented()
def plot_map(
    source: Source,
    *,
    projection: str = "rectangular",
    quantity: str = "gain",
    levels: int | Iterable[float] | None = None,
    basis: BasisLike = "total",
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
) -> Axes:
    """Draw one component on a flat map, with a title and a colour bar.

    Parameters
    ----------
    source : path, file or Pattern
        It must hold a grid in θ and φ or, for ``"uv"``, any spread of directions. What
        it lacks stays blank, and a table of only a few cuts is refused.
    projection : {"rectangular", "mollweide", "uv"}
        φ across and θ down, in degrees; the whole sphere with true areas; or the
        forward hemisphere, at u = sin θ cos φ and v = sin θ sin φ. The first and the
        last zoom to the data.
    levels : int or list of float, optional
        The values of labelled contours, in the colour bar's unit; or about how many.
        The limit is 500.
    basis : str, default: "total"
        One component.
    ax : matplotlib.axes.Axes, optional
        Ordinary axes or, for that map, those of ``projection="mollweide"``. By default,
        those of a new figure.
    **kwargs
        Passed to ``pcolormesh``, such as ``cmap``, ``vmin`` and ``vmax``. ``label``
        names the source in the title.

    Returns
    -------
    matplotlib.axes.Axes
    """
    finish = Finish.of(locals(), QuadMesh)
    name = lookup("projection", projection, PROJECTIONS)
    asked = None if levels is None else _checked(levels)
    selection = Selection.of(locals())
    curve = over_table(source, selection, partial(_laid_out, projection=name))
    curve = labels.named(curve, kwargs)
    with axes_for(ax, PROJECTIONS[name].axes_name, figsize) as axes:
        if ax is None:
            PROJECTIONS[name].style_new_axes(axes)
        scene = FlatScene.of(axes)
        scene.project(name)
        mesh = scene.colour(curve, kwargs)
        scene.finish(finish)  # first, as the colour bar leaves less room for labels
        if isinstance(asked, int):
            low, high = mesh.get_clim()
            asked = maps.round_levels(curve, asked + 1, low, high)
            asked = asked[(low < asked) & (asked < high)]
        if asked is not None and len(asked):
            scene.outline(mesh, curve, asked)
    return axes  # type: ignore[no-any-return]


def _checked(levels: Any) -> int | Floats:
    """Return a count, or ascending values."""
    if isinstance(levels, Integral) and int(levels) > 0:
        maps.check_level_count(levels)
        return int(levels)
    try:
        values = np.unique(np.array([*levels], float))
    except (TypeError, ValueError):
        values = np.array([np.nan])
    if isinstance(levels, str) or not np.isfinite(values).all():
        raise SelectionError(
            f"levels is a count, or a list of numbers such as [-3]; not {levels!r}"
        )
    maps.check_level_count(values)
    return values


def _laid_out(table: Pattern, projection: str) -> ArrayField:
    try:
        grid = as_grid(table, 0, PROJECTIONS[projection].last_theta)
        if grid.flaw:
            raise grid.flaw
    except ScatteredError:
        if projection != "uv":
            raise
        return as_patches(table)
    return grid
