"""`plot_cartesian`: a cut against degrees."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...model.arrays import Floats
from ...model.cut import path_of
from ...model.frequency import FrequencyLike
from ...model.geometry import circle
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
from ..axes import rectangular
from ..core import finishing, wording
from ..core.angles import CONVENTIONS, convention_for
from ..core.curves import Curve, along_cuts
from ..core.lines import curves_on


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
    with finishing.axes_for(ax, "rectilinear") as axes:
        rectangular.draw(axes, curves, lambda curve: _points(curve, name), kwargs)
        rectangular.set_value_limits(axes, curves[0].quantity)
        axes.set_xmargin(0)
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", steps=[1, 1.5, 3, 4.5, 6, 9, 10])
        )
        shown = curves_on(axes)
        xlabel = f"{CONVENTIONS[name].name} (°)"
        finishing.finish_rectangle(
            axes, wording.in_common(shown), xlabel, wording.heading(shown)
        )
    return axes  # type: ignore[no-any-return]


def _points(curve: Curve, convention: str) -> tuple[Floats, Floats]:
    degrees = CONVENTIONS[convention].on_axis(curve.data.angle)
    order = np.argsort(degrees, kind="stable")
    return circle.outline(degrees[order], curve.values[order])
