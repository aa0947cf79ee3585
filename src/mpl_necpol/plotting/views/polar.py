"""`plot`: a finished polar figure in one line."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...model.cut import path_of
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.cuts import strength
from ...selection.keywords import (
    AngleLike,
    Normalize,
    Options,
    Request,
    Selection,
    Shown,
    TableLike,
    Where,
)
from ...selection.parameters import documented
from ...selection.sources import Source
from ..axes.disc import geometry
from ..axes.polar.axes import NecPolAxes
from ..axes.polar.radial_axes import check_scale
from ..core.angles import convention_for
from ..core.curves import along_cuts
from ..core.figures import axes_for
from ..core.lines import has_many_frequencies


@documented()
def plot(
    source: Source,
    *,
    basis: BasisLike = "total",
    phi: AngleLike = None,
    theta: AngleLike = None,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    normalize: Normalize = False,
    copol_angle: float = 0,
    scale: str = "db",
    angles: str | None = None,
    metrics: bool = False,
    format: str | None = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> NecPolAxes:
    """Draw polar cuts, with a title and a legend.

    An elevation plane over ground gets a half disc. More than six frequencies get a
    colour bar in place of the legend.

    Parameters
    ----------
    scale : {"db", "arrl", "voltage", "power"}
        The radial scale. ``"db"`` leaves the scale of `ax` as it is.
    angles : {"theta", "elevation", "phi", "compass"}, optional
        How angles are labelled. By default θ in a plane, and φ in a cone.
    metrics : bool, default: False
        Whether to mark and list the metrics of the strongest line.

    Returns
    -------
    matplotlib.axes.Axes
    """
    check_scale(scale)
    selection = Selection(
        Request(frequency, table, format, reader_options),
        Shown(basis, copol_angle, normalize),
        Where(phi, theta),
    )
    curves = along_cuts(source, selection)
    convention = convention_for(angles, (path_of(curve.data) for curve in curves))
    is_half = all(one.data.over_ground and one.data.kind == "plane" for one in curves)
    # A layout engine doubles the time to save, and a lone disc can fit itself.
    layout = "constrained" if is_half or has_many_frequencies(curves) else None
    with axes_for(ax, "necpol", layout) as axes:
        axes._stays_inside = True
        is_new = not axes.has_data() and geometry.is_full(axes)
        lines = axes._plot_curves(curves, "", kwargs)
        if scale != "db":
            axes.set_rscale(scale)
        if angles is not None:
            axes.set_angles(convention)
        if is_new and is_half:
            axes.set_thetalim(-np.pi / 2, np.pi / 2)

        axes._scene.finish()
        if metrics:
            axes.annotate_metrics(max(lines, key=lambda one: strength(one.get_ydata())))
        if ax is None and not geometry.is_full(axes):
            _trim_height(axes)
    return axes  # type: ignore[no-any-return]


def _trim_height(ax: Any) -> None:
    """Take from a figure the height that its half disc leaves empty."""
    figure = ax.figure
    figure.get_layout_engine().execute(figure)
    spare = ax.get_position(original=True).height - ax.get_position().height
    inches = (
        spare * figure.get_figheight() - sum(ax._scene.footer.heights.values()) / 72
    )
    figure.set_figheight(figure.get_figheight() - max(inches, 0))
