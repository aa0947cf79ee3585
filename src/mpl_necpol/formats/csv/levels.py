"""From a table's levels and phases to a pattern's fields or gains."""

import re
from typing import Any

import numpy as np

from ...errors import warn
from ...model.arrays import Complexes, Floats
from ...model.farfield import build, if_known
from ...model.pattern import Pattern
from ...model.polarization import vectors
from . import words
from .columns import Plan
from .headings import LOSS, Column

# By component and part: "db", "mag" (a field's), "re", "im" or "phase" (radians).
# The "ellipse" has an "axial_ratio", in dB.
Values = dict[tuple[str, str], Floats]

_PAIRS = (("theta", "phi"), ("left", "right"), ("co", "cross"))
_HANDS = {"right": r"\brhcp?\b|right.?hand", "left": r"\blhcp?\b|left.?hand"}
_SAME_SCALE_DB = 1
_CLEARLY_DB = 3


def convert_units(plan: Plan, column: Column, numbers: Floats) -> tuple[str, Floats]:
    """Return which part of a component a column is, and its numbers in that unit."""
    if column.role == "phase":
        return "phase", numbers if column.unit in words.RADIANS else np.radians(numbers)
    if column.role == "axial_ratio":
        # A sign, or the minor axis over the major, may stand for the hand.
        db = vectors.decibels(np.abs(numbers)) if column.scale == "field" else numbers
        return column.role, np.abs(db)
    if column.scale in ("power", "field") and column.unit in words.SCALES:
        # A relative level keeps its unit, unless it must be added to another.
        others = plan.with_role("level", "re", "im")
        units = {other.unit for other in others if other.scale == column.scale}
        if len(units) > 1 or "rE" in column.heading:
            numbers = numbers * words.PREFIXES.get(column.unit[0], 1)
    if column.role != "level":
        return column.role, numbers
    if column.scale == "field" and column.rank != LOSS:
        return "mag", numbers
    if column.scale in ("power", "field"):
        numbers = vectors.decibels(numbers) / (2 if column.scale == "power" else 1)
    if column.rank == LOSS:
        numbers = np.where(np.isneginf(numbers), np.nan, 0.0 - numbers)
    return "db", numbers + vectors.DIPOLE_DBI * (column.unit == "dbd")


def _field(values: Values, name: str) -> Complexes | None:
    """Return a component's complex field, or None if the table has no phase for it."""
    if (name, "re") in values and (name, "im") in values:
        return values[name, "re"] + 1j * values[name, "im"]
    if (name, "phase") not in values:
        return None
    if (name, "mag") in values:
        magnitude = values[name, "mag"]
    elif (name, "db") in values:
        magnitude = 10 ** (values[name, "db"] / 20)
    else:
        return None
    # A null's phase may be left empty.
    phase = np.where(magnitude == 0, 0.0, values[name, "phase"])
    return np.asarray(magnitude * np.exp(1j * phase))


def _gains(values: Values) -> dict[str, Floats]:
    """Return the levels in dB; fields count only where nothing is written in dB."""
    if gains := {name: level for (name, part), level in values.items() if part == "db"}:
        return gains
    for name, part in values:
        if part == "mag":
            gains[name] = vectors.decibels(values[name, part])
        elif part == "re" and (name, "im") in values:
            field = values[name, "re"] + 1j * values[name, "im"]
            gains.setdefault(name, vectors.decibels(np.abs(field)))
    return gains


def on_one_scale(values: Values) -> Values:
    """Return the values that can be put together, less the empty ones.

    Linear fields have a scale of their own, unless a total ties them to the dB.
    """
    values = {key: array for key, array in values.items() if not np.isnan(array).all()}
    linear = {key: array for key, array in values.items() if key[1] != "db"}
    if ("total", "db") in values or len(linear) == len(values):
        return values
    if not any(all(_field(linear, n) is not None for n in pair) for pair in _PAIRS):
        return values
    for pair in _PAIRS:
        if all((name, "db") in values for name in pair):
            power = sum(10 ** (values[name, "db"] / 10) for name in pair)
            return values | {("total", "db"): vectors.decibels(np.sqrt(power))}
    return linear


def pattern_arguments(plan: Plan, values: Values, phi: Floats) -> dict[str, Any]:
    """Return `Pattern`'s arguments for the fields or gains that a table has."""
    for pair in _PAIRS:
        first, second = (_field(values, name) for name in pair)
        if first is None or second is None:
            continue
        if pair[0] == "left":
            first, second = vectors.from_circular(first, second)
        elif pair[0] == "co":
            first, second = vectors.from_ludwig3(first, second, phi)
        may_differ = pair[0] != "left" and not plan.is_export
        if may_differ and _hands_differ(values, first, second):
            warn(
                f"{plan.file}: its phases give the other hand than its left and right "
                "gains do, so only the gains are read. Skip one or the other with the "
                "reader option ignore=['<heading>']"
            )
            break
        parts = {key: part for key, part in values.items() if key[0] == "total"}
        total = _gains(parts).get("total")
        if total is None and plan.is_export and any(c.is_total for c in plan.columns):
            total = np.full(len(phi), np.nan)  # all of it is below the horizon
        return {"e_theta": first, "e_phi": second, "total_db": total}
    gains, ratio = _gains(values), values.get(("ellipse", "axial_ratio"))
    if ratio is None:
        gains = gains or {"total": np.full(len(phi), np.nan)}
    elif plan.is_export and _follows_from(gains, ratio):
        ratio = None
    total = gains.pop("total", None)
    return {"total_db": total, "gains": gains, "axial_ratio_db": ratio}


def _follows_from(gains: dict[str, Floats], ratio: Floats) -> bool:
    """Return whether an axial ratio is only what some gains give."""
    derived = if_known(Pattern(0, 0, gains=gains).axial_ratio) if gains else None
    return derived is not None and np.allclose(derived, ratio, 0, 1e-3, equal_nan=True)


def in_dbic(
    plan: Plan, pattern: Pattern, columns: dict[tuple[str, str], Column]
) -> Pattern:
    """Return a pattern that knows if it is headed dBic, and of a hand in its title."""
    units = {column.unit for (_, part), column in columns.items() if part == "db"}
    has_hands = pattern.e_theta is not None or {"left", "right"} <= pattern.gains.keys()
    if units != {"dbic"} or has_hands or pattern.gain_type == "relative":
        return pattern
    gains, titles = pattern.gains, plan.layout.title_text
    named = [hand for hand, mark in _HANDS.items() if re.search(mark, titles)]
    if len(named) == 1 and not gains:
        gains = {named[0]: pattern.total_db}
    return build(Pattern, pattern, gains=gains, _is_dbic=True)


def _hands_differ(values: Values, e_theta: Complexes, e_phi: Complexes) -> bool:
    """Return whether the fields' hand at the peak contradicts the circular gains."""
    if not {("left", "db"), ("right", "db")} <= values.keys():
        return False
    left, right = values["left", "db"], values["right", "db"]
    row = np.nan_to_num(np.fmax(left, right), nan=-np.inf).argmax()
    own = vectors.decibels(np.abs(vectors.to_circular(e_theta[row], e_phi[row])))
    return bool(
        (right[row] > left[row] + _CLEARLY_DB and own[0] > own[1])
        or (left[row] > right[row] + _CLEARLY_DB and own[1] > own[0])
    )


def gain_type(
    plan: Plan, values: Values, columns: dict[tuple[str, str], Column]
) -> str:
    """Return the levels' gain type, or refuse columns that are on different scales."""
    levels = {key: columns[key] for key in values if key in columns and key[1] == "db"}
    absolute = [key for key, column in levels.items() if column.gain_type != "relative"]
    if not absolute:
        return "relative"
    if len(levels) == 1:
        return levels[absolute[0]].gain_type

    def peak(keys: list[tuple[str, str]]) -> float:
        keys = [("total", "db")] if ("total", "db") in keys else keys
        power = np.nansum([10 ** (values[key] / 10) for key in keys], axis=0).max()
        return float(10 * np.log10(max(power, 1e-300)))

    # Beside a gain in dBi, plain dB may be the same scale or normalized to the peak.
    first = levels[min(absolute, key=lambda key: key[0] != "total")]
    plain = [
        key for key, column in levels.items() if column.unit and key not in absolute
    ]
    if plain and abs(peak(absolute) - peak(plain)) > _SAME_SCALE_DB:
        raise plan.error(
            f"{first.display_name} is absolute, and {levels[plain[0]].display_name} "
            "does not match it. If they share a scale, use the reader option "
            "gain_type='gain'. If not",
            {levels[key].position: None for key in plain},
        )
    highest = max(peak([key]) for key in absolute)
    if ("total", "db") in absolute and highest > peak(absolute) + _CLEARLY_DB:
        raise plan.error(
            f"{first.display_name} is less than one of its parts, so it is not their "
            "total. To add up the parts",
            {first.position: None},
        )
    return first.gain_type
