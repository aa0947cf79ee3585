"""The numbers behind each line of a sweep."""

from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model.cut import measured
from ...model.cutting import is_word
from ...model.polarization.components import TOTAL, Component
from ...selection.cuts import leading
from ...selection.keywords import Selection
from ...selection.sweeps import select_cut_sweeps, select_sweeps
from .curves import Curve, curve_of, normalized, shown_parts
from .quantities import OF_CUT, QUANTITIES, heading_along


def against_frequency(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each sweep and component that a call means."""
    quantity, components = shown_parts(selection.shown, QUANTITIES)
    is_take_off = any(
        is_word(selection.where.elevation, one) for one in ("peak", "each")
    )
    if quantity == "peak_angle" and is_take_off:
        curves = [
            Curve(
                t,
                quantity,
                part,
                t.data.frequency / 1e6,
                90 - t.data.theta,
                "Peak elevation",
            )
            for part in components
            for t in select_sweeps(source, selection, part)
        ]
    elif quantity in OF_CUT:
        curves = _of_cuts(source, selection, quantity, components)
    else:
        curves = [
            curve_of(trace, quantity, component, trace.data.frequency / 1e6)
            for trace in select_sweeps(source, selection, leading(components))
            for component in components
        ]
    return normalized(curves, selection.shown)


def _of_cuts(
    source: Any, selection: Selection, metric: str, components: list[Component]
) -> list[Curve]:
    if metric == "xpd" and TOTAL in components:
        raise SelectionError(
            "the total has no partner, so no xpd; choose a component, such as "
            "basis='right' or basis='co'"
        )
    curves = []
    for trace, path, cuts in select_cut_sweeps(source, selection, leading(components)):
        megahertz = np.array([cut.frequency for cut in cuts]) / 1e6
        for component in components:
            found = [getattr(measured(cut, component).metrics, metric) for cut in cuts]
            values, heading = np.array(found, float), heading_along(metric, path)
            curves.append(Curve(trace, metric, component, megahertz, values, heading))
    if all(np.isnan(curve.values).all() for curve in curves):
        trace = curves[0].trace
        raise SelectionError(
            f"{trace.name or 'the pattern'} defines no {metric} at {trace.place}, at "
            "any frequency; choose another cut, or compute a finer one that goes all "
            "the way round"
        )
    return curves
