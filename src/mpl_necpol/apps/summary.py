"""`info`: what a file holds, as rows of a table."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import SelectionError
from ..model.cutting import highest, only_path
from ..model.farfield import level
from ..model.geometry.directions import fold
from ..model.pattern import Pattern
from ..model.runs import matching
from ..model.runs.assembling import is_impedance
from ..model.runs.run import Run, has
from ..selection.keywords import (
    Options,
    Request,
)
from ..selection.runs import wholes
from ..selection.sources import Source

_HANDS = {1: "right", -1: "left", 0: "linear"}
_PEAK_KEYS = ("peak_db", "peak_theta_deg", "peak_phi_deg", "hand", "axial_ratio_db")
_KEYS = (
    *("name", "table", "case", "frequency_hz", "gain_type", "over_ground", "rows"),
    *("shape", "theta_min_deg", "theta_max_deg", "phi_min_deg", "phi_max_deg"),
    *_PEAK_KEYS,
)


def info(
    source: Source,
    *,
    z0: float = 50,
    all_cases: bool = False,
    format: str | None = None,
    reader_options: Options = None,
) -> list[dict[str, Any]]:
    """Return one flat dict for each table, ready for `pandas.DataFrame`.

    A NEC run without a pattern gives one for each frequency, with ``table`` None.

    Parameters
    ----------
    source : path, file, Pattern, Run or list of those
        Files are read one at a time, and none is kept.
    z0 : float, default: 50
        The line's impedance in ohms, for the SWR.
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
        lacks is None.
        ``swr`` follows where there is an impedance, and then the metadata. Of several
        values, such as the impedances of several sources, the later ones are
        ``impedance_2``, ``impedance_3`` and so on.
    """
    matching.reflection(0, z0)  # a bad one is refused before any file is read
    rows = []
    for whole in wholes(source, Request(format=format, reader_options=reader_options)):
        rows += [_summary(*numbered, z0) for numbered in enumerate(whole.patterns)]
        for run in whole.runs:
            if not whole.patterns or (all_cases and not has(run, "patterns")):
                rows += _solutions(run, z0)
    return rows


def _solutions(run: Run, z0: float) -> Iterator[dict[str, Any]]:
    """Yield a row for each frequency of a case that has no table."""
    for index, hertz in enumerate(run.frequency.tolist()):
        row = dict.fromkeys(_KEYS) | {
            "name": run.name,
            "case": run.case,
            "frequency_hz": hertz,
            "over_ground": run.over_ground,
            "rows": 0,
        }
        fed = {"impedance": run.impedance[index].tolist()} if run.feeds else {}
        yield _with_metadata(row, fed, z0)


def _summary(index: int, table: Pattern, z0: float) -> dict[str, Any]:
    directions = fold(table.theta, table.phi)
    only = only_path(table, directions)
    row = {
        "name": table.name,
        "table": index,
        "case": table.case,
        "frequency_hz": table.frequency,
        "gain_type": table.gain_type,
        "over_ground": table.over_ground,
        "rows": len(table.theta),
        "shape": "point" if directions.is_single() else only.kind if only else "grid",
        "theta_min_deg": float(table.theta.min()),
        "theta_max_deg": float(table.theta.max()),
        "phi_min_deg": float(table.phi.min()),
        "phi_max_deg": float(table.phi.max()),
        **_at_peak(table),
    }
    return _with_metadata(row, table.metadata, z0)


def _with_metadata(
    row: dict[str, Any], metadata: dict[str, Any], z0: float
) -> dict[str, Any]:
    if is_impedance(metadata.get("impedance")):
        ratios = matching.swr(matching.reflection(np.ravel(metadata["impedance"]), z0))
        metadata = {"swr": ratios.tolist()} | metadata
    for key, value in metadata.items():
        values = value if isinstance(value, tuple | list) else [value]
        for number, one in enumerate(values, 1):
            row.setdefault(key if number == 1 else f"{key}_{number}", one)
    return row


def _at_peak(table: Pattern) -> dict[str, Any]:
    found: dict[str, Any] = dict.fromkeys(_PEAK_KEYS)
    try:
        peak = highest(table, level(table))
        found.update(peak_theta_deg=peak.theta, peak_phi_deg=peak.phi)
        found["peak_db"] = peak.gain()
        if not np.isnan(ratio := peak.axial_ratio()):
            found["axial_ratio_db"] = ratio
            found["hand"] = _HANDS[peak.handedness()]
    except SelectionError:
        pass  # each figure needs more of the data than the one before it
    return found
