"""`plot_sky`: a finished sky map in one line."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from ...errors import lookup
from ...formats.io.discovery import Format
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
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
from ..axes.sky import SkyAxes
from ..axes.sky_scene import HEMISPHERES, SkyScene
from ..core import labels
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for
from ..core.maps import over_grid


@documented()
def plot_sky(
    source: Source,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    hemisphere: str = "upper",
    ellipses: bool = False,
    angles: str | None = None,
    north: str | None = None,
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
) -> SkyAxes:
    """Draw one component over a hemisphere, with a title and a colour bar.

    The colour range and `normalize` follow the whole table, so that its two hemispheres
    can be compared. A table that ends within 60° of the pole fills the disc.

    Parameters
    ----------
    source : path, file or Pattern
        It must hold a grid in θ and φ. What the grid lacks stays blank.
    basis : str, default: "total"
        One component.
    hemisphere : {"upper", "lower"}
        Both are as seen from +z.
    angles : {"phi", "compass"}, optional
        φ anticlockwise from the right, with rings of θ; or bearings clockwise from
        north at the top, with rings of elevation. By default that of `ax`, or else φ.
    ellipses : bool, default: False
        Whether to add polarization ellipses, with a key.
    **kwargs
        Passed to ``pcolormesh``, such as ``cmap``, ``vmin`` and ``vmax``. ``label``
        names the source in the title.

    Returns
    -------
    SkyAxes
    """
    finish = Finish.of(locals(), QuadMesh)
    side = lookup("hemisphere", hemisphere, HEMISPHERES)
    curve = over_grid(source, Selection.of(locals()), *HEMISPHERES[side])
    curve = labels.named(curve, kwargs)
    with axes_for(ax, "necpol-sky", figsize) as axes:
        scene = SkyScene.of(axes)
        axes.set_angles(angles or axes.get_angles(), north)
        mesh = scene.add_mesh(curve, scene.side(side), kwargs)
        scene.finish(finish)
        if ellipses:
            shapes = scene.add_ellipses(curve.data, side, None, {})
            scene.entries[mesh].companions += filter(None, [shapes, axes.get_legend()])
    return axes  # type: ignore[no-any-return]
