"""`plot_sweep`: a quantity or a metric against frequency."""

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D

from ...errors import SelectionError
from ...model.cut import path_of
from ...model.cutting import is_word
from ...model.frequency import FrequencyLike
from ...model.metrics import CIRCULAR_DB
from ...model.polarization.components import TOTAL, BasisLike, Component
from ...model.sweep import Sweep
from ...selection.cuts import fullest, settle
from ...selection.keywords import (
    AngleLike,
    Normalize,
    Options,
    Request,
    TableLike,
    Where,
)
from ...selection.parameters import documented
from ...selection.sources import Choice, Source, as_choice, as_list
from ...selection.sweeps import select_series, sweep_through
from ...selection.traces import Trace, traced
from ..axes.rectangular import RectangularScene
from ..core import quantities
from ..core.curves import Curve, curve_of, normalized
from ..core.figures import axes_for
from ..core.quantities import OF_CUT, QUANTITIES

_MOST_MARKED_SAMPLES = 25


@documented()
def plot_sweep(
    source: Source | Sweep,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    theta: AngleLike = None,
    phi: AngleLike = None,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    normalize: Normalize = False,
    copol_angle: float = 0,
    format: str | None = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a quantity in one direction, or a metric of one cut, against MHz.

    For axial ratio, the widest band within 3 dB is shaded.

    Parameters
    ----------
    source : path, file, Pattern, Sweep or list of those
        A list is overlaid, but files of one frequency each make one sweep.
    quantity : str, default: "gain"
        ``"gain"``, ``"axial_ratio"``, ``"phase"``, ``"tilt"``, or a field of
        `Cut.metrics`, such as ``"front_to_back"``.
    theta, phi : float or list, optional
        The direction, as in `sweep`. By default each frequency's own peak: that of the
        component if there is only one, else of the total. For a metric, one of the two
        names the cut.
    frequency, table : optional
        Lists that narrow the sweep.

    Returns
    -------
    matplotlib.axes.Axes
    """
    quantity = quantities.lookup("quantity", quantity, QUANTITIES)
    components = QUANTITIES[quantity].components(basis, copol_angle)
    request = Request(frequency, table, format, reader_options)
    if quantity in OF_CUT:
        series = select_series(source, request)
        curves = _of_cuts(series, theta, phi, quantity, components)
    else:
        strongest = components[0] if len(components) == 1 else TOTAL
        curves = [
            curve_of(trace, quantity, component, trace.data.frequency / 1e6)
            for trace in _sweeps(source, request, theta, phi, strongest)
            for component in components
        ]
    curves = normalized(curves, normalize)

    kwargs = normalize_kwargs(kwargs, Line2D)
    if max(len(curve.values) for curve in curves) <= _MOST_MARKED_SAMPLES:
        kwargs = {"marker": "o", "markersize": 3} | kwargs
    with axes_for(ax, "rectilinear") as axes:
        scene = RectangularScene.of(axes)
        lines = scene.draw(curves, "", kwargs)
        if _needs_limits(curves):
            scene.set_value_limits(quantity)
        if quantity == "axial_ratio":
            for curve, line in zip(curves, lines, strict=True):
                _shade_band(axes, curve.data, line, named=len(lines) == 1)
        axes.ticklabel_format(axis="x", useOffset=False, style="plain")
        axes.locator_params(axis="x", nbins="auto", steps=[1, 2, 5, 10])
        scene.finish()
    return axes  # type: ignore[no-any-return]


def _sweeps(
    source: Any,
    request: Request,
    theta: AngleLike,
    phi: AngleLike,
    component: Component,
) -> list[Trace]:
    """Return each sweep that a call means."""
    items = as_list(source)
    if items and all(isinstance(item, Sweep) for item in items):
        if any(
            one is not None for one in (theta, phi, request.frequency, request.table)
        ):
            raise SelectionError(
                "a Sweep's direction and frequencies are fixed; choose them in sweep"
            )
        return [
            traced(one, [as_choice(index, one)], place=_direction(one, ""))
            for index, one in enumerate(items)
        ]

    directions = list(
        itertools.product(
            *(
                [None if is_word(a, "peak") else a for a in as_list(angles)]
                for angles in (theta, phi)
            )
        )
    )
    if not directions:
        raise SelectionError("the list of angles is empty; give at least one")
    found = []
    for steps in select_series(items, request):
        for one_theta, one_phi in directions:
            swept = sweep_through(steps, one_theta, one_phi, component)
            fixed = "θ" * (one_theta is not None) + "φ" * (one_phi is not None)
            found.append(traced(swept, steps, place=_direction(swept, fixed, one_phi)))
    return found


def _direction(swept: Sweep, fixed: str, phi: Any = None) -> str:
    """Return the direction in words. `fixed` has the angles that the user gave."""
    if np.ptp(swept.theta) == 0 and (
        np.ptp(swept.phi) == 0 or swept.theta[0] % 180 == 0
    ):
        return f"θ = {swept.theta[0]:g}°, φ = {swept.phi[0]:g}°"
    within = {"θ": f" at θ = {swept.theta[0]:g}°", "φ": f" in φ = {float(phi or 0):g}°"}
    return "Each frequency's peak" + within.get(fixed, "")


def _of_cuts(
    series: list[list[Choice]],
    theta: AngleLike,
    phi: AngleLike,
    metric: str,
    components: list[Component],
) -> list[Curve]:
    if metric == "xpd" and TOTAL in components:
        raise SelectionError(
            "the total has no partner, so no xpd; choose a component, such as "
            "basis='right' or basis='co'"
        )
    wanted = settle([series[0][len(series[0]) // 2]], Where(phi, theta))
    curves = []
    for steps, path in itertools.product(series, wanted):
        cuts = [fullest(step, path) for step in steps]
        megahertz = np.array([cut.frequency for cut in cuts]) / 1e6
        trace = traced(None, steps, place=path_of(cuts[0]).label)
        for component in components:
            found = (cut.metrics(component) for cut in cuts)
            values = np.array([getattr(one, metric) for one in found], float)
            curves.append(Curve(trace, metric, component, megahertz, values))
    if all(np.isnan(curve.values).all() for curve in curves):
        raise SelectionError(
            f"{series[0][0].name} defines no {metric} at {curves[0].trace.place}, at "
            "any frequency; choose another cut, or compute one that goes all round"
        )
    return curves


def _needs_limits(curves: list[Curve]) -> bool:
    """Return whether matplotlib's own limits would hide what matters."""
    if curves[0].quantity != "gain":
        return curves[0].quantity not in OF_CUT
    values = quantities.finite([curve.values for curve in curves])
    return not len(values) or bool(np.ptp(values) > 1.5 * quantities.RANGE_DB)


def _shade_band(ax: Axes, swept: Sweep, line: Line2D, named: bool) -> None:
    if band := swept.axial_ratio_band():
        low, high = (hertz / 1e6 for hertz in band)
        digits = max(4, int(np.log10(high / max(high - low, 1e-6 * high))) + 3)
        edges = "–".join(_rounded(edge, digits) for edge in (low, high))
        label = f"Within {CIRCULAR_DB:g} dB: {edges} MHz"
        colour = to_rgba(line.get_color(), 0.15)
        ax.axvspan(low, high, facecolor=colour, lw=0, label=label if named else None)


def _rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):.12g}"
