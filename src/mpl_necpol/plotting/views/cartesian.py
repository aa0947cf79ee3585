"""`plot_cartesian`: a cut against degrees."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...errors import SelectionError
from ...formats.io.discovery import Format
from ...model.answers.masks import Mask
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.keywords import (
    AngleLike,
    BoresightLike,
    CaseLike,
    Normalize,
    Options,
    Selection,
    TableLike,
    documented,
)
from ...selection.sources import Source
from ..axes.cartesian import RectangularScene
from ..core.angles import convention_for
from ..core.curves import along_cuts
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for, heighten
from ..core.metrics import MetricsLike, asked_metrics
from ..core.set_source import Call


@documented()
def plot_cartesian(
    source: Source,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    phi: AngleLike = None,
    theta: AngleLike = None,
    elevation: AngleLike = None,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    angles: str | None = None,
    north: str | None = None,
    mask: Mask | None = None,
    metrics: MetricsLike = False,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw cuts against degrees, on ordinary axes.

    Parameters
    ----------
    angles : {"theta", "elevation", "phi", "compass"}, optional
        By default that of `ax`, or else θ in a plane and φ in a cone. For elevation, x
        is 90° − θ, so it passes 90 behind the zenith, where the labels fall again.

    Returns
    -------
    matplotlib.axes.Axes
    """
    finish, names = Finish.of(locals(), Line2D), asked_metrics(metrics)
    call = Call.of(along_cuts, source, Selection.of(locals()))
    angles = convention_for(angles, (curve.trace.path for curve in call.curves))
    if names is not None and not call.curves[0].traits.is_level:
        raise SelectionError(
            "metrics are marked on a gain; leave out quantity or metrics"
        )
    with axes_for(ax, "rectilinear", figsize, grid=True) as axes:
        scene = RectangularScene.of(axes)
        scene.north.give(north)
        lines = scene.draw(call, "", kwargs, angles)
        scene.finish(finish)
        if names is not None:
            scene.annotate_each(lines, names)
        if ax is None and figsize is None:
            heighten(axes.figure, scene.footer.notes_height())
    return axes  # type: ignore[no-any-return]
