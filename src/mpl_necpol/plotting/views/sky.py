"""`plot_sky`: a finished sky map in one line."""

from typing import Any

from matplotlib.axes import Axes

from ...errors import lookup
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
    format: str | None = None,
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
        Both have φ = 0 to the right and run anticlockwise, as seen from +z.
    ellipses : bool, default: False
        Whether to add polarization ellipses, with a key.
    **kwargs
        Passed to ``pcolormesh``, such as ``cmap``, ``vmin`` and ``vmax``.

    Returns
    -------
    matplotlib.axes.Axes
    """
    side = lookup("hemisphere", hemisphere, HEMISPHERES)
    selection = Selection.of(locals())
    curve = over_grid(source, selection, *HEMISPHERES[side])
    with axes_for(ax, "necpol-sky") as axes:
        scene = SkyScene.of(axes)
        mesh = scene.add_mesh(curve, scene.side(side), kwargs)
        scene.finish()
        if ellipses:
            shapes = scene.add_ellipses(curve.data, side, None, {})
            scene.entries[mesh].companions += filter(None, [shapes, axes.get_legend()])
    return axes  # type: ignore[no-any-return]
