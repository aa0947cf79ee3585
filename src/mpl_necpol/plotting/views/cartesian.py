"""`plot_cartesian`: a cut against degrees."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...model.cut import path_of
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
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
from ..axes.rectangular import RectangularScene
from ..core.angles import convention_for
from ..core.curves import along_cuts
from ..core.figures import axes_for


@documented()
def plot_cartesian(
    source: Source,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    phi: AngleLike = None,
    theta: AngleLike = None,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    normalize: Normalize = False,
    copol_angle: float = 0,
    angles: str | None = None,
    format: str | None = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw cuts against degrees, on ordinary axes.

    Parameters
    ----------
    angles : {"theta", "elevation", "phi", "compass"}, optional
        By default θ in a plane, and φ in a cone. Elevation is 90° − θ, so it passes 90°
        behind the zenith.

    Returns
    -------
    matplotlib.axes.Axes
    """
    selection = Selection(
        Request(frequency, table, format, reader_options),
        Shown(basis, copol_angle, normalize, quantity),
        Where(phi, theta),
    )
    curves = along_cuts(source, selection)
    name = convention_for(angles, (path_of(curve.data) for curve in curves))
    with axes_for(ax, "rectilinear") as axes:
        scene = RectangularScene.of(axes)
        scene.angles = name
        scene.draw(curves, "", kwargs)
        scene.set_value_limits(curves[0].quantity)
        axes.set_xmargin(0)
        steps = [1, 1.5, 3, 4.5, 6, 9, 10]
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=steps))
        scene.finish()
    return axes  # type: ignore[no-any-return]
