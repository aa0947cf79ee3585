"""The checks on what `Run` is given, and the form in which it keeps that."""

import cmath
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...errors import NecPolError, no_such
from ..arrays import Floats
from ..farfield import build, provenance
from ..frequency import as_text
from ..pattern import Pattern
from ..provenance import ParameterValues
from ..validation import has_shape

PARTS = ("patterns", "impedance", "segments", "currents", "efficiency", "reference")
_OF_A_FEED = ("voltage", "current")
_OF_A_REPORT = "only a whole NEC report has that"
_USUAL_REASONS = {
    "patterns": "it has no pattern. plot_sweep draws what it has, by its quantity=",
    "impedance": "only a NEC report or a Touchstone file has that",
    "reference": "only a Touchstone file states one. Give z0 in ohms",
}


def reasons_for(given: Mapping[str, str] | None) -> dict[str, str]:
    """Return why each part would be missing."""
    for part in given or ():
        if part not in PARTS:
            raise no_such("part", part, PARTS)
    return dict.fromkeys(PARTS, _OF_A_REPORT) | _USUAL_REASONS | dict(given or {})


def checked_part(
    name: str, given: Any, kind: type, shape: tuple[int | None, ...], rule: str
) -> Any:
    """Return a copy of an array of some shape, where None is any length."""
    try:
        values: Any = np.asarray(given).astype(kind, casting="same_kind")
    except (TypeError, ValueError):
        raise NecPolError(f"{name} must be {kind.__name__} numbers") from None
    if not has_shape(values, shape):
        raise NecPolError(f"{name} must have {rule}, not the shape {values.shape}")
    return values


def checked_band(given: Any) -> Floats:
    """Return distinct frequencies in Hz, in the order given."""
    band: Floats = checked_part("frequency", np.ravel(given), float, (None,), "")
    if not (np.isfinite(band) & (band >= 0)).all():
        raise NecPolError("frequency must be finite numbers of Hz, and none negative")
    values, counts = np.unique(band, return_counts=True)
    if (counts > 1).any():
        raise NecPolError(
            f"frequency has {as_text(values[counts.argmax()])} twice; give each once, "
            "and make a Run for each case"
        )
    return band


def checked_feeds(given: Any, ports: int | None, segments: int | None) -> Any:
    """Return each port's segment, or None for it."""
    feeds = (None,) * (ports or 0) if given is None else tuple(given)
    known = range(2**62 if segments is None else segments)
    if ports not in (None, len(feeds)) or not all(
        at is None or (isinstance(at, int | np.integer) and int(at) in known)
        for at in feeds
    ):
        raise NecPolError(
            "feeds must give each port of impedance the index of a segment, or None; "
            f"not {feeds!r}"
        )
    return tuple(None if at is None else int(at) for at in feeds)


def checked_patterns(given: Iterable[Pattern], band: Floats) -> list[Pattern]:
    """Return patterns whose frequencies, if they state any, are all in a band."""
    tables: list[Any] = [given] if isinstance(given, Pattern) else list(given)
    known = {None, *band.tolist()}
    for table in tables:
        if not isinstance(table, Pattern):
            raise TypeError(f"patterns must be Patterns, not {type(table).__name__}")
        if table.frequency not in known:
            raise NecPolError(
                f"a pattern is at {as_text(table.frequency or 0)}, which frequency "
                "lacks; list every frequency there, in Hz"
            )
    return tables


def with_impedances(tables: list[Pattern], band: Floats, ohms: Any) -> list[Pattern]:
    """Return patterns whose metadata has their run's impedances, for realized gain."""
    rows = dict(zip(band.tolist(), ohms.tolist(), strict=True))

    def fed(table: Pattern) -> Pattern:
        row, own = rows.get(table.frequency, [np.nan]), table.metadata.get("impedance")
        if not cmath.isfinite(sum(row)) or (
            type(own) is tuple and set(own) == set(row)
        ):
            return table
        kept = {k: v for k, v in table.metadata.items() if k not in _OF_A_FEED}
        return build(Pattern, table, metadata=kept | {"impedance": tuple(row)})

    return list(map(fed, tables))


def with_labels(
    tables: Iterable[Pattern], name: str | None, case: int, values: ParameterValues
) -> tuple[Pattern, ...]:
    """Return a run's patterns with its case and parameters, and any name."""
    reading = os.urandom(8)

    def labelled(table: Pattern) -> Pattern:
        own = {"name": name or table.name, "case": case, "_parameters": values}
        if all(getattr(table, key) == value for key, value in own.items()):
            return table
        origin = provenance(table)._replace(reading=reading)
        return build(Pattern, table, **own, _provenance=origin)

    return tuple(map(labelled, tables))
