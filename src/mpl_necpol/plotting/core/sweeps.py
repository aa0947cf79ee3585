"""The numbers behind each line of a sweep."""

from dataclasses import replace
from operator import methodcaller
from typing import Any

import numpy as np

from ...errors import SelectionError, no_such
from ...model.cut import measure_cut
from ...model.cutting import is_word
from ...model.pattern import Pattern
from ...model.polarization.components import TOTAL, Component
from ...model.runs.match import checked_z0
from ...model.runs.run import Run, driven_port
from ...selection.cuts import Trace, make_trace, peak_component
from ...selection.keywords import Selection
from ...selection.runs import select_runs
from ...selection.sources import as_list
from ...selection.sweeps import Series, select_cut_sweeps, select_series, select_sweeps
from ...selection.tables import Choice, Origin, best_of, first_warning_only
from .curves import Curve, curve_of, in_frequency_unit, normalized, shown_parts
from .quantities import OF_CUT, OF_PORT, OF_TABLE, SWEPT, heading_along


def against_frequency(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each sweep and component that a call means."""
    quantity, components = shown_parts(selection.shown, SWEPT)
    is_take_off = any(
        is_word(selection.where.elevation, word) for word in ("peak", "each")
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
    units = {unit.lower(): unit for unit in ("kHz", "MHz", "GHz")}
    if (unit := units.get(str(selection.shown.x_unit).lower())) is None:
        raise no_such("x_unit", selection.shown.x_unit, units.values())
    return normalized([in_frequency_unit(c, unit) for c in curves], selection.shown)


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
        curve
        for steps in select_series(source, selection, curves)
        for curve in curves(steps)
    ]


def _largest_first(step: Choice) -> list[Pattern]:
    return sorted(step.tables, key=lambda table: -len(table.theta))


class _Part(Component):
    """R or X, which are labelled and styled as the two halves of a basis are."""

    @property
    def label(self) -> str:
        return self.name

    @property
    def partner(self) -> Component:
        return _Part("X" if self.name == "R" else "R")


def at_ports(source: Any, selection: Selection, quantity: str) -> list[Curve]:
    """Return the curves of each run and port that a call means."""
    ports, z0 = as_list(selection.shown.port), selection.changes.z0

    def curves(run: Run, owner: Run | None = None) -> list[Curve]:
        found, megahertz = [], run.frequency / 1e6
        for port in (driven_port(run, given) for given in ports or [None]):
            words = [f"port {port}"] * (run.impedance.shape[1] > 1)
            if quantity == "impedance":
                ohms = run.impedance[:, port]
                parts = {_Part("R"): ohms.real, _Part("X"): ohms.imag}
            else:
                parts = {TOTAL: getattr(run, quantity)(z0)[:, port]}  # type: ignore[dict-item]
                words.append(f"{checked_z0(z0):g} Ω line")
            band = run.swr_band(z0=z0, port=port) if quantity == "swr" else None
            trace = _trace(run, selection, ", ".join(words), {"port": port})
            trace = replace(trace, owner=owner)
            found += [
                Curve(trace, quantity, part, megahertz, values, good_band=band)
                for part, values in parts.items()
            ]
        return found

    found: list[Curve] = []
    owner = None
    for run in select_runs(source, selection.request, curves):
        is_later_case = owner and run.name == owner.name and run.case > owner.case
        found += curves(run, owner := owner if is_later_case else run)
    return found


def _trace(run: Run, selection: Selection, place: str, own: dict[str, Any]) -> Trace:
    is_one_of_several = run.case or selection.request.case is not None
    case = run.case if is_one_of_several else None
    return Trace(
        None,
        (Origin(run),),
        run.name,
        case=case,
        place=place,
        angles=own,
        parameters=run._parameters,
    )
