"""`info`: what a file holds, as rows of a table."""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import SelectionError, held_warnings
from ..formats.io.discovery import Format
from ..model.arrays import Floats, cached_by_content
from ..model.cutting import peak_point
from ..model.farfield import has_gain, level
from ..model.geometry.directions import fold
from ..model.pattern import Pattern
from ..model.point import Point
from ..model.runs.assembling import is_impedance
from ..model.runs.average_gain import average_gain_error
from ..model.runs.match import USUAL_Z0, Z0, check_z0, checked_z0, swr_of
from ..model.runs.run import Run, has_part
from ..model.sampling.classify import shape_of
from ..model.sampling.weights import COARSE_STEP_DEG
from ..model.sweep import Sweep, stack
from ..selection.keywords import Options, Request
from ..selection.runs import read_all_cases
from ..selection.sources import Source

_Row = dict[str, Any]

# At the indices 0, 1 and −1.
_HANDS = np.array(["linear", "right", "left"])
_PEAK_KEYS = ("peak_db", "peak_theta_deg", "peak_phi_deg", "hand", "axial_ratio_db")
_OPTIONAL_KEYS = ("directivity_db", "average_gain_error_db")
_KEYS = (
    *("name", "table", "case", "frequency_hz", "gain_type", "over_ground", "rows"),
    *("shape", "theta_min_deg", "theta_max_deg", "phi_min_deg", "phi_max_deg"),
    *_PEAK_KEYS,
    *_OPTIONAL_KEYS,
)


def info(
    source: Source,
    *,
    z0: Z0 = USUAL_Z0,
    all_cases: bool = False,
    format: Format = None,
    reader_options: Options = None,
) -> list[dict[str, Any]]:
    """Return one flat dict for each table, ready for `pandas.DataFrame`.

    A run without a pattern gives one for each frequency, with ``table`` None.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        Files are read one at a time, and none is kept.
    z0 : float or "file", default: 50
        For the SWR, as in `Run.s11`.
    all_cases : bool, default: False
        Whether to list a case without a pattern even in a file that has patterns.
    format, reader_options : optional
        Passed to `read`.

    Returns
    -------
    list of dict
        With the keys ``name``, ``table``, ``case``, ``frequency_hz``,
        ``gain_type``, ``over_ground``, ``rows``, ``shape`` (grid, plane, cone or
        point), ``theta_min_deg``, ``theta_max_deg``, ``phi_min_deg``,
        ``phi_max_deg``, ``peak_db``, ``peak_theta_deg``, ``peak_phi_deg``, and at the
        peak ``hand`` (right, left or linear) and ``axial_ratio_db``. What the data
        lacks is None. ``directivity_db`` is there if any table covers the sphere, or
        the sky over ground, finely enough for `Pattern.directivity`.
        ``average_gain_error_db`` is there if any fails the average-gain test: it is
        by how much that table's gains are too high. ``peak_unit`` is "dBic" for a table
        whose gain is headed so, and is no total.
        ``swr`` follows where there is an impedance, and then the metadata. Of several
        values, such as the impedances of several sources, the later ones are
        ``impedance_2``, ``impedance_3`` and so on. Last is ``parameter_h`` for a
        parameter h.
    """
    check_z0(z0)
    rows = []
    request = Request(format=format, reader_options=reader_options)
    for cases in read_all_cases(source, request):
        tables = zip(itertools.count(), cases.patterns, _peak_fields(cases.patterns))
        runs = {run.case: run for run in cases.runs}
        rows += [
            _table_row(index, table, at_peak, runs[table.case], z0)
            for index, table, at_peak in tables
        ]
        for run in cases.runs:
            if not cases.patterns or (all_cases and not has_part(run, "patterns")):
                rows += _rows_without_pattern(run, z0)
    for key in _OPTIONAL_KEYS:
        if all(row[key] is None for row in rows):
            for row in rows:
                del row[key]
    return rows


def _rows_without_pattern(run: Run, z0: Z0) -> Iterator[_Row]:
    """Yield a row for each frequency of a case that has no table."""
    ratios = run.swr(z0) if has_part(run, "impedance") else None
    for index, hertz in enumerate(run.frequency.tolist()):
        row = dict.fromkeys(_KEYS) | {
            "name": run.name,
            "case": run.case,
            "frequency_hz": hertz,
            "over_ground": run.over_ground,
            "rows": 0,
        }
        fed = {}
        if ratios is not None:
            fed = {
                "swr": ratios[index].tolist(),
                "impedance": run.impedance[index].tolist(),
            }
        yield _with_metadata(row, fed | _as_columns(run.parameters), z0)


def _table_row(index: int, table: Pattern, at_peak: _Row, run: Run, z0: Z0) -> _Row:
    directivity = reliable_directivity(table)
    error = None if directivity is None else average_gain_error(run, table, directivity)
    row = {
        "name": table.name,
        "table": index,
        "case": table.case,
        "frequency_hz": table.frequency,
        "gain_type": table.gain_type,
        "over_ground": table.over_ground,
        **_angle_fields(table.theta, table.phi),
        **at_peak,
        "directivity_db": directivity,
        "average_gain_error_db": error,
    }
    if table._is_dbic:
        row["peak_unit"] = "dBic"
    return _with_metadata(row, table.metadata | _as_columns(table.parameters), z0)


@cached_by_content
def _angle_fields(theta: Floats, phi: Floats) -> _Row:
    return {
        "rows": len(theta),
        "shape": shape_of(theta, phi),
        "theta_min_deg": float(theta.min()),
        "theta_max_deg": float(theta.max()),
        "phi_min_deg": float(phi.min()),
        "phi_max_deg": float(phi.max()),
    }


def _as_columns(parameters: Mapping[str, float]) -> _Row:
    return {f"parameter_{name}": value for name, value in parameters.items()}


def _with_metadata(row: _Row, metadata: _Row, z0: Z0) -> _Row:
    if "swr" not in metadata and is_impedance(metadata.get("impedance")):
        ratios = swr_of(np.ravel(metadata["impedance"]), checked_z0(z0))
        metadata = {"swr": ratios.tolist()} | metadata
    for key, value in metadata.items():
        values = value if isinstance(value, tuple | list) else [value]
        for number, item in enumerate(values, 1):
            row.setdefault(key if number == 1 else f"{key}_{number}", item)
    return row


def _peak_fields(tables: list[Pattern]) -> Iterator[_Row]:
    """Yield the figures at each table's peak. Peaks of one kind are done together."""

    def kind(peak: Point | None) -> object:
        arrays = (peak.e_theta, peak.total_db, peak.axial_ratio_db) if peak else ()
        return peak and (*(array is None for array in arrays), *peak.gains)

    for _, group in itertools.groupby(map(_peak, tables), kind):
        peaks: list[Any] = list(group)
        columns = _peak_columns(stack(peaks)) if peaks[0] else {}
        for index in range(len(peaks)):
            found = {key: column[index] for key, column in columns.items()}
            yield dict.fromkeys(_PEAK_KEYS) | found


def _peak(table: Pattern) -> Point | None:
    try:
        return peak_point(table, level(table))
    except SelectionError:
        return None


def _peak_columns(peaks: Sweep) -> dict[str, list[Any]]:
    found = {"peak_theta_deg": peaks.theta, "peak_phi_deg": peaks.phi}
    if not has_gain(peaks):
        return {}
    with suppress(SelectionError):
        found["peak_db"] = peaks.gain()
    with suppress(SelectionError):  # the hand needs more of the data
        has_field, none = ~np.isnan(ratio := peaks.axial_ratio()), np.array(None)
        found["axial_ratio_db"] = np.where(has_field, ratio, none)
        found["hand"] = np.where(has_field, _HANDS[peaks.handedness()], none)
    return {key: column.tolist() for key, column in found.items()}


def reliable_directivity(table: Pattern) -> float | None:
    """Return the directivity, unless the table lacks directions or is too coarse."""
    if _has_too_few_cuts(table.theta, table.phi):
        return None
    with suppress(SelectionError), held_warnings() as warnings:
        found = table.directivity()
        return None if warnings else found
    return None


@cached_by_content
def _has_too_few_cuts(theta: Floats, phi: Floats) -> bool:
    """Return whether an integral is out of the question, which is quick to tell."""
    directions = fold(theta, phi)
    around = len(np.unique(directions.phi))
    return directions.is_cone() or around < 360 / COARSE_STEP_DEG
