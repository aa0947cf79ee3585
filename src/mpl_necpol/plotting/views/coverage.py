"""`plot_coverage`: the share of the sky with at least each gain."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...formats.io.discovery import Format
from ...model.answers.integrals import distribution
from ...model.farfield import zenith
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.cuts import select_grids
from ...selection.keywords import (
    BoresightLike,
    CaseLike,
    Options,
    Selection,
    TableLike,
    documented,
)
from ...selection.sources import Source
from ..axes.cartesian import RectangularScene
from ..core import quantities
from ..core.curves import Curve, check_hands, checked_range, shown_parts
from ..core.finish import Finish, Inches, Title
from ..core.layout import axes_for
from ..core.set_source import Call


@documented()
def plot_coverage(
    source: Source,
    *,
    within: float | None = None,
    basis: BasisLike = "total",
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    as_type: str | None = None,
    z0: float = 50,
    range_db: float | None = None,
    copol_angle: float = 0,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw `Pattern.coverage`, in percent, against gain.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        A list is overlaid.
    within : float, optional
        Degrees from +z, or from `boresight`. By default the sphere, or over ground the
        sky.

    Returns
    -------
    matplotlib.axes.Axes
    """
    finish = Finish.of(locals(), Line2D)
    selection = Selection.of(locals() | {"quantity": "coverage"})
    call = Call.of(partial(_coverages, within=within), source, selection)
    with axes_for(ax, "rectilinear", figsize, grid=True) as axes:
        scene = RectangularScene.of(axes)
        # Between two gains, the share is that of the higher.
        scene.draw(call, "", {"drawstyle": "steps-pre"} | kwargs)
        scene.finish(finish)
    return axes  # type: ignore[no-any-return]


def _coverages(source: Any, selection: Selection, within: float | None) -> list[Curve]:
    _, components = shown_parts(selection.shown, quantities.QUANTITIES)
    span, curves = checked_range(selection.shown.range_db), []
    for trace in select_grids(source, selection, components):
        region = "Whole sphere" if zenith(trace.data) is None else "Above the ground"
        trace = replace(trace, place=region if within is None else f"θ ≤ {within:g}°")
        for component in components:
            gain, share = distribution(trace.data, component, within)
            # A null has no place on the axis. Past the peak, the line drops to nothing.
            known = np.isfinite(gain)
            x, y = np.r_[gain[known], gain[-1]], 100 * np.r_[share[known], 0]
            curves.append(
                Curve(
                    trace, "coverage", component, x, y, "Coverage", "%", range_db=span
                )
            )
    check_hands(curves)
    return curves
