"""`plot_sky`: a finished sky map in one line."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator

from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.cuts import select_grid
from ...selection.sources import Request, Source, TableLike
from ..axes.sky.axes import HEMISPHERES, SPACING_DEG, SkyAxes
from ..core import colours, finishing, wording
from ..core.curves import over_grid
from ..core.quantities import QUANTITIES, Normalize, lookup


def plot_sky(
    source: Source,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    hemisphere: str = "upper",
    ellipses: bool = False,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    normalize: Normalize = False,
    copol_angle: float = 0,
    format: str | None = None,
    reader_options: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> SkyAxes:
    """Draw one component over a hemisphere, with a title and a colour bar.

    Parameters
    ----------
    source : path, file or Pattern
        It must hold a grid in θ and φ. What the grid lacks stays blank.
    quantity : {"gain", "axial_ratio", "phase", "tilt"}
        What the colours show.
    basis : str, default: "total"
        One component.
    hemisphere : {"upper", "lower"}
        Both have φ = 0 to the right and run anticlockwise, as seen from +z.
    ellipses : bool, default: False
        Whether to add polarization ellipses, with a key.
    frequency, table, normalize, copol_angle
        As in `plot`.
    format, reader_options : optional
        Passed to `read`.
    ax : matplotlib.axes.Axes, optional
        Axes with ``projection="necpol-sky"``. By default, those of a new figure.
    **kwargs
        Passed to ``pcolormesh``, such as ``cmap``, ``vmin`` and ``vmax``.

    Returns
    -------
    matplotlib.axes.Axes
    """
    side = lookup("hemisphere", hemisphere, HEMISPHERES)
    chosen = select_grid(source, Request(frequency, table, format, reader_options))
    curve = over_grid(
        chosen, HEMISPHERES[side], basis, copol_angle, normalize, quantity
    )
    with finishing.axes_for(ax, "necpol-sky") as axes:
        mesh = axes._mesh(curve, axes._side(side), kwargs)
        period = QUANTITIES[curve.quantity].period
        finishing.add_colorbar(
            axes,
            mesh,
            wording.heading([curve]),
            extend=colours.overflow(curve.values, *mesh.get_clim()),
            ticks=MultipleLocator(period / 4) if period else None,
        )
        if ellipses:
            axes._ellipses(curve.data, side, SPACING_DEG, {})
        title = [f"{side.capitalize()} hemisphere", *wording.in_common([curve])]
        finishing.add_title(axes, title)
    return axes  # type: ignore[no-any-return]
