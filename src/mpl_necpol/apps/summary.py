"""`info`: what a file holds, as rows of a table."""

from typing import Any

import numpy as np

from ..errors import SelectionError
from ..model.cutting import highest, only_path
from ..model.farfield import level
from ..model.geometry.directions import fold
from ..model.pattern import Pattern
from ..selection.choices import tables_of
from ..selection.keywords import (
    Options,
    Request,
)
from ..selection.sources import Source, gather

_HANDS = {1: "right", -1: "left", 0: "linear"}


def info(
    source: Source,
    *,
    format: str | None = None,
    reader_options: Options = None,
) -> list[dict[str, Any]]:
    """Return one flat dict for each table, ready for `pandas.DataFrame`.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        Files are read one at a time, and none is kept.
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
        The metadata follows; of several values, such as the impedances of several
        sources, the later ones are ``impedance_2``, ``impedance_3`` and so on.
    """
    request = Request(format=format, reader_options=reader_options)
    return [
        _summary(index, table)
        for item in gather(source, pool_unnamed=True)
        for index, table in enumerate(tables_of(item, request))
    ]


def _summary(index: int, table: Pattern) -> dict[str, Any]:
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
    for key, value in table.metadata.items():
        values = value if isinstance(value, tuple | list) else [value]
        for number, one in enumerate(values, 1):
            row.setdefault(key if number == 1 else f"{key}_{number}", one)
    return row


def _at_peak(table: Pattern) -> dict[str, Any]:
    keys = ("peak_db", "peak_theta_deg", "peak_phi_deg", "hand", "axial_ratio_db")
    found: dict[str, Any] = dict.fromkeys(keys)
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
