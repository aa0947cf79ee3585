"""`plot`: a finished polar figure in one line."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...errors import lookup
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
from ..axes import disc_ticks
from ..axes.polar import NecPolAxes
from ..axes.polar_scene import PolarScene
from ..axes.scales import SCALES
from ..core.angles import convention_for
from ..core.curves import along_cuts
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for, heighten
from ..core.metrics import MetricsLike, asked_metrics
from ..core.set_source import Call
from ..core.styles import ramp_for


@documented()
def plot(
    source: Source,
    *,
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
    scale: str = "db",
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
) -> NecPolAxes:
    """Draw polar cuts, with a title and a legend.

    An elevation plane over ground gets a half disc. More than six frequencies or cuts
    get a colour bar in place of the legend.

    Parameters
    ----------
    scale : {"db", "arrl", "voltage", "power"}
        The radial scale. ``"db"`` leaves the scale of `ax` as it is.
    angles : {"theta", "elevation", "phi", "compass"}, optional
        How angles are labelled. By default θ in a plane, and φ in a cone.

    Returns
    -------
    NecPolAxes
    """
    finish, names = Finish.of(locals(), Line2D), asked_metrics(metrics)
    if scale != "linear":
        scale = lookup("radial scale", scale, SCALES)
    call = Call.of(along_cuts, source, Selection.of(locals()))
    angles = convention_for(angles, (curve.trace.path for curve in call.curves))
    # A layout engine doubles the time to save, and a lone disc can fit itself.
    layout = "constrained" if ramp_for(call.curves) else None
    with axes_for(ax, "necpol", figsize, layout) as axes:
        scene = PolarScene.of(axes)
        scene.north.give(north)
        scene.narrow_for(call.among or call.curves)
        lines = scene.draw(call, "", kwargs, angles)
        if scale != "db":
            axes.set_rscale(scale)
        scene.finish(finish)
        if names is not None:
            scene.annotate_each(lines, names)
        if ax is None and figsize is None:
            heighten(axes.figure, scene.footer.notes_height())
            if not disc_ticks.is_full(axes):
                axes._trim_figure()
    return axes  # type: ignore[no-any-return]
