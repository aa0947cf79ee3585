"""The numbers behind each line of a sweep."""

from dataclasses import replace
from operator import methodcaller
from typing import Any

import numpy as np

from ...errors import SelectionError, held_warnings, warn
from ...model.cut import measure_cut
from ...model.cutting import is_word
from ...model.pattern import Pattern
from ...model.polarization.components import TOTAL, Component
from ...selection.cuts import make_trace, peak_component
from ...selection.keywords import Selection
from ...selection.runs import read_once
from ...selection.sweeps import Series, select_cut_sweeps, select_series, select_sweeps
from ...selection.tables import Choice, best_of, first_warning_only
from .curves import Curve, curve_of, normalized, shown_parts
from .port_curves import at_ports
from .quantities import OF_CUT, OF_PORT, OF_TABLE, SWEPT, heading_along, lookup
from .redrawing import Call


def against_frequency(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each sweep and component that a call means."""
    quantity, components = shown_parts(selection.shown, SWEPT)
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
            for t in select_sweeps(source, selection, [part])
        ]
    elif quantity in OF_CUT:
        curves = _of_cuts(source, selection, quantity, components)
    elif quantity in OF_PORT:
        curves = at_ports(source, selection, quantity)
    elif quantity in OF_TABLE:
        curves = _of_tables(source, selection, quantity, components)
    else:
        curves = [
            curve_of(trace, quantity, component, trace.data.frequency / 1e6)
            for trace in select_sweeps(source, selection, components)
            for component in components
        ]
    if quantity == "axial_ratio":
        curves = [replace(c, good_band=c.data.axial_ratio_band()) for c in curves]
    return normalized(curves, selection.shown)


def panel_calls(source: Any, selection: Selection, names: list[str]) -> list[Call]:
    """Return a call for each quantity, from one reading, and with each warning once."""
    source, calls = read_once(source, selection.request), []
    with held_warnings() as doubts:
        for name in names:
            keywords: dict[str, Any] = {"quantity": lookup("quantity", name, SWEPT)}
            if not SWEPT[keywords["quantity"]].is_level:
                keywords |= {"normalize": False, "range_db": None}
            where = selection.where
            # Where a direction is given, a metric is that of the plane through it.
            if keywords["quantity"] in OF_CUT and where.phi is not None:
                keywords |= {"theta": None, "elevation": None}
            calls.append(
                Call.of(against_frequency, source, selection.changed(keywords))
            )
    for doubt in dict.fromkeys(doubts):
        warn(doubt)
    return calls


def _of_cuts(
    source: Any, selection: Selection, metric: str, components: list[Component]
) -> list[Curve]:
    if metric == "xpd" and TOTAL in components:
        raise SelectionError(
            "the total has no partner, so no xpd; choose a component, such as "
            "basis='right' or basis='co'"
        )
    curves = []
    for trace, path, cuts in select_cut_sweeps(
        source, selection, peak_component(components)
    ):
        megahertz = np.array([cut.frequency for cut in cuts]) / 1e6
        for component in components:
            found = [
                getattr(measure_cut(cut, component).metrics, metric) for cut in cuts
            ]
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


def _of_tables(
    source: Any, selection: Selection, quantity: str, components: list[Component]
) -> list[Curve]:
    def curves(steps: Series) -> list[Curve]:
        trace = make_trace(None, steps)
        megahertz = np.array([step.frequency for step in steps]) / 1e6
        found = []
        for component in components:
            has_component = OF_TABLE[quantity].has_component
            take = methodcaller(quantity, *[component] * has_component)
            with first_warning_only():
                values = [best_of(_largest_first(s), take, lambda _: 0) for s in steps]
            unit = "dBic" if component.basis == "circular" else ""
            found.append(
                Curve(
                    trace, quantity, component, megahertz, np.array(values), unit=unit
                )
            )
        return found

    return [
        one
        for steps in select_series(source, selection, curves)
        for one in curves(steps)
    ]


def _largest_first(step: Choice) -> list[Pattern]:
    return sorted(step.tables, key=lambda table: -len(table.theta))
