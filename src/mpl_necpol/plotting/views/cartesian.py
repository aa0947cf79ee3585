"""`plot_cartesian`: a cut against degrees."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...model.arrays import Floats
from ...model.cut import path_of
from ...model.frequency import FrequencyLike
from ...model.geometry import circle
from ...model.polarization.components import BasisLike
from ...selection.cuts import AngleLike
from ...selection.sources import Request, Source, TableLike
from ..axes import rectangular
from ..core import finishing, wording
from ..core.angles import CONVENTIONS, convention_for
from ..core.curves import Curve, along_cuts
from ..core.lines import curves_on
from ..core.quantities import Normalize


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
    reader_options: Mapping[str, Any] | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw cuts against degrees, on ordinary axes.

    Parameters
    ----------
    source : path, file, Pattern, Cut or list of those
        A list is overlaid.
    quantity : {"gain", "axial_ratio", "phase", "tilt"}
        Phase needs a `basis` other than the total.
    basis, phi, theta, frequency, table, normalize, copol_angle
        As in `plot`.
    angles : {"theta", "elevation", "phi", "compass"}, optional
        By default θ in a plane, and φ in a cone. Elevation is 90° − θ, so it passes 90°
        behind the zenith.
    format, reader_options : optional
        Passed to `read`.
    ax : matplotlib.axes.Axes, optional
        By default, those of a new figure.
    **kwargs
        Properties of the lines.

    Returns
    -------
    matplotlib.axes.Axes
    """
    request = Request(frequency, table, format, reader_options)
    curves = along_cuts(
        source, request, phi, theta, basis, copol_angle, normalize, quantity
    )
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
