"""`plot`: a finished polar figure in one line."""

from typing import Any

from matplotlib.axes import Axes

from ...errors import lookup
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
from ..core.layout import axes_for
from ..core.set_source import Call
from ..core.styles import ramp_for, strongest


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
    mask: Mask | None = None,
    metrics: bool = False,
    format: str | None = None,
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
    matplotlib.axes.Axes
    """
    if scale != "linear":
        scale = lookup("radial scale", scale, SCALES)
    selection = Selection.of(locals())
    call = Call.of(along_cuts, source, selection)
    angles = convention_for(angles, (curve.trace.path for curve in call.curves))
    # A layout engine doubles the time to save, and a lone disc can fit itself.
    needs_layout = ramp_for(call.curves)
    with axes_for(ax, "necpol", "constrained" if needs_layout else None) as axes:
        scene = PolarScene.of(axes)
        scene.halve_for(call.curves)
        lines = scene.draw(call, "", kwargs, angles)
        if scale != "db":
            axes.set_rscale(scale)
        scene.finish()
        if metrics:
            scene.annotate(strongest(lines))
        if ax is None and not disc_ticks.is_full(axes):
            axes._trim_figure()
    return axes  # type: ignore[no-any-return]
