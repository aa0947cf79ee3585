"""The numbers behind each line of a sweep."""

from dataclasses import replace
from operator import methodcaller
from typing import Any

import numpy as np

from ...errors import SelectionError, each_warning_once, lookup, no_such
from ...model.bands import of_hand
from ...model.cut import measure_cut
from ...model.cutting import is_word
from ...model.pattern import Pattern
from ...model.polarization.components import TOTAL, Component, resolve
from ...model.runs.run import Run, constant_z0, driven_port
from ...model.validation import is_number
from ...selection.cuts import Trace, make_trace, peak_component
from ...selection.keywords import Selection
from ...selection.runs import select_runs, warn_of_joined_antennas
from ...selection.sources import as_list
from ...selection.sweeps import Series, select_cut_sweeps, select_series, select_sweeps
from ...selection.tables import Choice, Origin, best_of, first_warning_only
from .curves import Curve, curve_of, in_frequency_unit, normalized, shown_parts
from .quantities import (
    OF_CUT,
    OF_RUN,
    OF_TABLE,
    SWEPT,
    WITH_BANDS,
    heading_along,
)


def against_frequency(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each sweep and component that a call means."""
    units = {unit.lower(): unit for unit in ("kHz", "MHz", "GHz")}
    if (unit := units.get(str(selection.shown.x_unit).lower())) is None:
        raise no_such("x_unit", selection.shown.x_unit, units.values())
    curves = [in_frequency_unit(curve, unit) for curve in swept(source, selection)]
    warn_of_joined_antennas(source)
    return normalized(curves, selection.shown)


def swept(source: Any, selection: Selection) -> list[Curve]:
    """Return the same with x in Hz, and not yet normalized."""
    quantity, components = shown_parts(selection.shown, SWEPT)
    limit = _checked_limit(quantity, selection.shown.limit)
    selection = selection.changed({"limit": limit})
    is_take_off = any(
        is_word(selection.where.elevation, word) for word in ("peak", "each")
    )
    if quantity == "peak_angle" and is_take_off:
        return [
            Curve(
                t, quantity, part, t.data.frequency, 90 - t.data.theta, "Peak elevation"
            )
            for part in components
            for t in select_sweeps(source, selection, [part])
        ]
    if quantity in OF_CUT:
        return _of_cuts(source, selection, quantity, components)
    if quantity in OF_RUN:
        with each_warning_once():
            return _of_runs(source, selection, quantity)
    if quantity in OF_TABLE:
        return _of_tables(source, selection, quantity, components)
    curves = [
        curve_of(trace, quantity, component, trace.data.frequency)
        for trace in select_sweeps(source, selection, components)
        for component in components
    ]
    if quantity == "axial_ratio":
        return [_with_circular_bands(curve, selection) for curve in curves]
    return curves


def for_each(selection: Selection, quantities: list[str]) -> list[Selection]:
    """Return a selection for each quantity, with only the keywords that apply to it."""
    names = [lookup("quantity", name, SWEPT) for name in quantities]
    banded = [name for name in names if name in WITH_BANDS]
    has_limit = is_number(selection.shown.limit)
    if has_limit and len(banded) > 1:
        raise SelectionError(
            f"limit is for one quantity, and {' and '.join(banded)} both have bands; "
            "draw each by itself, into its own ax="
        )
    found = []
    for name in names:
        keywords: dict[str, Any] = {"quantity": name}
        if not SWEPT[name].is_level:
            keywords |= {"normalize": False, "range_db": None}
        if banded and name not in banded:
            keywords["limit"] = None
        # Where a direction is given, a metric is that of the plane through it.
        if name in OF_CUT and selection.where.phi is not None:
            keywords |= {"theta": None, "elevation": None}
        found.append(selection.changed(keywords))
    return found


def _checked_limit(quantity: str, limit: Any) -> Any:
    """Return a number, False for no band, or None for the usual one."""
    if limit is None or isinstance(limit, bool | np.bool_):
        return False if limit is not None and not limit else None
    if quantity not in WITH_BANDS:
        raise SelectionError(
            f"{quantity} has no band, so leave out limit; {', '.join(WITH_BANDS)} do"
        )
    if not is_number(limit):
        raise SelectionError(f"limit is a number, or False for no band; not {limit!r}")
    sign = {"s11": -1, "return_loss": 1}.get(quantity, 0)
    if sign and not sign * limit > 0:
        raise SelectionError(
            f"{quantity} is in {'positive' if sign > 0 else 'negative'} dB, and so is "
            f"its limit, as in limit={sign * (abs(limit) or 10):g}"
        )
    return float(limit)


def _with_circular_bands(curve: Curve, selection: Selection) -> Curve:
    """Return an axial ratio with its bands, but for the other hand's than the basis."""
    curve = replace(curve, limit=selection.shown.limit)
    if curve.guide is None or not selection.is_against_frequency:
        return curve
    bands = curve.data.axial_ratio_bands(curve.guide)
    return replace(
        curve,
        good_bands=of_hand(bands, *resolve(selection.shown.basis)),
        has_both_hands={band.hand for band in bands} >= {1, -1},
    )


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
        hertz = np.array([cut.frequency for cut in cuts], float)
        for component in components:
            found = [
                getattr(measure_cut(cut, component).metrics, metric) for cut in cuts
            ]
            values, heading = np.array(found, float), heading_along(metric, path)
            curves.append(Curve(trace, metric, component, hertz, values, heading))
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
        hertz = np.array([step.frequency for step in steps], float)
        found = []
        for component in components:
            has_component = OF_TABLE[quantity].has_component
            take = methodcaller(quantity, *[component] * has_component)
            with first_warning_only():
                values = [best_of(_largest_first(s), take, lambda _: 0) for s in steps]
            unit = "dBic" if component.basis == "circular" else ""
            found.append(
                Curve(trace, quantity, component, hertz, np.array(values), unit=unit)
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


def _of_runs(source: Any, selection: Selection, quantity: str) -> list[Curve]:
    """Return the curves of each run and port that a call means."""

    def curves(run: Run, owner: Run | None = None) -> list[Curve]:
        trace = _trace(run, selection, owner)
        if quantity == "efficiency":
            heading = "Efficiency" + " without ground loss" * run.over_ground
            percent = 100 * run.efficiency
            return [Curve(trace, quantity, TOTAL, run.frequency, percent, heading)]
        ports = (
            driven_port(run, one) for one in as_list(selection.shown.port) or [None]
        )
        return [
            c for port in ports for c in _at_port(run, port, trace, quantity, selection)
        ]

    found: list[Curve] = []
    owner = None
    for run in select_runs(
        source, selection.request, curves, selection.is_against_frequency
    ):
        is_later_case = owner and run.name == owner.name and run.case > owner.case
        found += curves(run, owner := owner if is_later_case else run)
    return found


def _at_port(
    run: Run, port: int, trace: Trace, quantity: str, selection: Selection
) -> list[Curve]:
    z0, words = selection.changes.z0, [f"port {port}"] * (len(run.feeds) > 1)
    if quantity != "impedance":
        ohms = constant_z0(run, z0, port)
        words.append("the file's reference" if ohms is None else f"{ohms:g} Ω line")
    trace = replace(trace, place=", ".join(words), angles={"port": port})
    if quantity == "impedance":
        parts = {"R": run.impedance.real, "X": run.impedance.imag}
        return [
            Curve(trace, quantity, _Part(name), run.frequency, values[:, port])
            for name, values in parts.items()
        ]
    values = run.swr(z0) if quantity == "swr" else run.return_loss(z0)
    values = 0.0 - values if quantity == "s11" else values
    limit = selection.shown.limit
    curve = Curve(trace, quantity, TOTAL, run.frequency, values[:, port], limit=limit)
    if (swr := curve.guide) is None or not selection.is_against_frequency:
        return [curve]
    if quantity != "swr":
        swr = 1 / np.tanh(abs(swr) * np.log(10) / 40)
    return [replace(curve, good_bands=run.swr_bands(swr, z0=z0, port=port))]


def _trace(run: Run, selection: Selection, owner: Run | None) -> Trace:
    is_named = selection.request.case is not None and selection.is_against_frequency
    return Trace(
        None,
        (Origin(run),),
        run.name,
        case=run.case if run.case or is_named else None,
        parameters=run._parameters,
        owner=owner,
        own_case=run.case,
    )
