"""`tabulate`: the numbers of `plot_sweep`, as rows of a table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import SelectionError, each_warning_once
from ..formats.io.discovery import Format
from ..model.frequency import FrequencyLike
from ..model.polarization.components import ComponentLike, resolve_one
from ..model.runs.match import USUAL_Z0, Z0
from ..plotting.core.curves import Curve, normalized
from ..plotting.core.quantities import SWEPT
from ..plotting.core.studies import warn_of_units, with_all_cases
from ..plotting.core.sweeps import for_each, swept
from ..selection.keywords import (
    BoresightLike,
    CaseLike,
    Normalize,
    Options,
    Selection,
    TableLike,
    documented,
)
from ..selection.runs import read_once
from ..selection.sources import Source, as_list

_LEADING = ("name", "case", "frequency_hz")


@documented()
def tabulate(
    source: Source,
    quantity: str | Sequence[str] = "gain",
    *,
    basis: ComponentLike = "total",
    theta: float | str | None = None,
    phi: float | str | None = None,
    elevation: float | str | None = None,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: Z0 = USUAL_Z0,
    port: int = 0,
    normalize: Normalize = False,
    copol_angle: float = 0,
    format: Format = None,
    reader_options: Options = None,
) -> list[dict[str, Any]]:
    """Return the numbers of `plot_sweep`, ready for `pandas.DataFrame`.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        Each file is read once.
    quantity : str or list of str, default: "gain"
        Any of `plot_sweep`'s, in the unit that it draws. The impedance is complex.
    basis : str, default: "total"
        One component.
    theta, phi, elevation : float, optional
        One direction or one cut, as in `plot_sweep`.
    frequency, table, case : optional
        Lists that narrow the rows. By default there are all.
    z0 : float or "file", default: 50
        The feed line's impedance, as in `Run.s11`.
    port : int, default: 0
        Which of a run's ports.

    Returns
    -------
    list of dict
        One for each source, case and frequency, with ``name``, ``case``,
        ``frequency_hz``, the parameters, and each quantity under its name. A quantity
        is NaN at a frequency that lacks it, and so is a parameter that a source lacks.
    """
    selection = with_all_cases(Selection.of(locals() | {"x": None}))
    selections = for_each(selection, as_list(quantity))
    _check_one_line(selection, selections)
    with each_warning_once():
        if len(selections) > 1:
            source = read_once(source, selection.request)
        columns = {own.shown.quantity: _curves(source, own) for own in selections}
    traces = [curve.trace for curves in columns.values() for curve in curves]
    warn_of_units(traces)
    parameters = dict.fromkeys(name for trace in traces for name, _ in trace.parameters)
    for name in parameters.keys() & {*_LEADING, *columns}:
        raise SelectionError(
            f"the parameter {name!r} is named like another column; rename it, with "
            "replace(parameters=...)"
        )
    return list(_rows(columns, dict.fromkeys([*parameters, *columns], np.nan)))


def _check_one_line(selection: Selection, selections: list[Selection]) -> None:
    if not selections:
        raise SelectionError("the list of quantities is empty; give at least one")
    names = {own.shown.quantity for own in selections} - {"impedance"}
    if any(SWEPT[name].has_component for name in names):
        resolve_one(selection.shown.basis)
    for keyword in (*selection.where._fields, "port"):
        if len(as_list(selection.keywords[keyword])) > 1:
            raise SelectionError(
                f"a table is of one {keyword}; tabulate each by itself"
            )


def _curves(source: Any, selection: Selection) -> list[Curve]:
    curves = normalized(swept(source, selection), selection.shown)
    if selection.shown.quantity != "impedance":
        return curves
    pairs = zip(curves[::2], curves[1::2], strict=True)
    return [replace(r, values=r.values + 1j * x.values) for r, x in pairs]  # type: ignore[arg-type, unused-ignore]


def _rows(
    columns: dict[str, list[Curve]], blank: dict[str, float]
) -> Iterator[dict[str, Any]]:
    """Yield the rows of each source and case, by ascending frequency."""
    runs: dict[Any, dict[float | None, dict[str, Any]]] = {}
    for quantity, curves in columns.items():
        repeats: Counter[object] = Counter()
        for curve in curves:
            label = curve.trace.name, curve.trace.own_case, curve.trace.parameters
            repeats[label] += 1
            rows = runs.setdefault((*label, repeats[label]), {})
            band = np.where(np.isnan(curve.x), np.array(None), curve.x).tolist()
            for hertz, value in zip(band, curve.values.tolist(), strict=True):
                rows.setdefault(hertz, {})[quantity] = value
    for (name, case, parameters, _), rows in runs.items():
        own = blank | {key: float(value) for key, value in parameters}
        for hertz in sorted(rows, key=lambda hertz: hertz or 0):
            leading = name and str(name), case, hertz
            yield dict(zip(_LEADING, leading, strict=True)) | own | rows[hertz]
