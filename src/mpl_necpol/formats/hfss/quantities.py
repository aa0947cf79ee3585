"""From an HFSS report's traces to levels in dB and complex fields."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import ParseError
from ...model.arrays import Complexes, Floats, Indices
from ...model.polarization import vectors
from ...model.polarization.vectors import power_sum
from ...model.validation import GAIN_TYPES
from ..io.conventions import complex_field, resolve_axes
from ..io.traces import MergedTable
from .headings import (
    DEGREES_OR_RADIANS,
    FIELD,
    LOGARITHMS,
    PHASES,
    RADIANS,
    RATIO,
    Heading,
    Quantity,
)

_VOLTS = {"": 1, "v": 1, "kv": 1e3, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6, "nv": 1e-9}
_VOLTS |= {"pv": 1e-12, "fv": 1e-15}
# A few empty cells are gaps; many mean that some planes were exported without phase.
_MOST_EMPTY_SHARE = 0.2
# Sets of components whose powers add up to the total.
_BASES = (("theta", "phi"), ("co", "cross"), ("x", "y", "z"), ("left", "right"))


class Slot(NamedTuple):
    """A `part` (db, phase, re or im) of a component. One `scale` makes one pattern."""

    scale: str
    component: str
    part: str


def phases_are_radians(columns: Sequence[tuple[Heading, Quantity, Floats]]) -> bool:
    """Return whether the phases that say degrees, but have no unit, are radians."""
    for heading, quantity, values in columns:
        if quantity.function in DEGREES_OR_RADIANS and not heading.unit:
            values = values[np.isfinite(values)]
            if quantity.function == "cang_deg" and len(values) > 1:
                # Unwrapped, they start within half a turn, and go on in smaller steps.
                values = np.array([values[0], np.quantile(abs(np.diff(values)), 0.9)])
            if (np.abs(values) > 3.1416).any():
                return False
    return True


def convert_units(
    heading: Heading, quantity: Quantity, values: Floats, lines: Indices, radians: bool
) -> tuple[Slot, Floats]:
    """Return a trace's slot, and its values in dB, degrees or volts."""
    kind, component, function = quantity
    unit = (heading.unit or "").lower()

    def refuse(wrong: ArrayLike, cause: str) -> None:
        if np.any(wrong):
            raise ParseError(
                f"the column {heading.text[:120]!r} {cause}. Mend the file, export it "
                f"again, or use the reader option ignore={[heading.text]!r}",
                int(lines[np.argmax(wrong)]),
            )

    in_db = function in LOGARITHMS or (not function and unit.startswith("db"))
    if kind == RATIO:
        db = values if in_db else vectors.decibels(np.abs(values))
        return Slot(kind, component, "db"), np.abs(db)
    refuse(np.isposinf(values) if in_db else np.isinf(values), "is infinite here")
    if function in PHASES:
        refuse(unit not in ("", "deg", "rad"), "is in an unknown unit")
        by_name = function in RADIANS or (radians and function in DEGREES_OR_RADIANS)
        in_radians = unit == "rad" if unit else by_name
        degrees = np.degrees(values) if in_radians else values
        return Slot(kind, component, "phase"), degrees

    units = ("", "db", "dbi", "dbv") if in_db else _VOLTS if kind == FIELD else ("",)
    refuse(unit not in units, "is in an unknown unit")
    if function in ("re", "im"):
        return Slot(kind, component, function), values * _VOLTS[unit]
    scale, per_decade = kind, 20 if kind == FIELD else 10
    if "normalize" in function:
        # Each trace has its own peak, so components cannot be put together.
        scale = f"normalized {kind} {component}"
    if in_db:
        values = values * (per_decade / (LOGARITHMS.get(function) or per_decade))
        if not function and unit == "db":
            scale = f"relative {kind}"
    elif not function and kind != FIELD and heading.unit is None and (values < 0).any():
        scale = f"relative {kind}"  # someone's own table, in dB under HFSS's name
    else:
        refuse(values < 0, "is a magnitude, but is negative here")
        values = per_decade * np.log10(values * _VOLTS[unit])
    return Slot(scale, component, "db"), values


def pattern_arguments(
    table: MergedTable,
    name: str,
    axes: str | None,
    to_dbi: float | None,
    *,
    keep_gaps: bool,
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yield each scale that has a level, its gain type, and `Pattern`'s arrays.

    A gain has no phase, so it takes its polarization from r·E where that is there too.
    `to_dbi`, if known, turns r·E in dB into realized gain. `keep_gaps` keeps the
    rows without a level.
    """
    levels: dict[str, dict[str, Floats]] = {slot.scale: {} for slot in table.slots}
    phases = {}
    for (scale, component, part), values in table.slots.items():
        if part == "db":
            levels[scale][component] = values
        elif part == "phase":
            phases[component] = values
        elif part == "re" and (scale, component, "im") in table.slots:
            field = values + 1j * table.slots[scale, component, "im"]
            levels[scale][component] = vectors.decibels(np.abs(field))
            phases[component] = np.angle(field, deg=True)

    field_is_used = has_level = False
    ratio = levels.pop(RATIO, {}).get("total")
    for scale in sorted(levels, key=lambda scale: scale == FIELD):
        components = levels[scale]
        total = _total(components)
        gains = {
            k: v for k, v in components.items() if k not in ("total", "x", "y", "z")
        }
        if (total is None and not gains) or (scale == FIELD and field_is_used):
            continue
        rows = ~np.isnan([*components.values()]).all(axis=0) | keep_gaps
        if not rows.any():
            continue
        theta, phi = table.theta[rows], table.phi[rows]
        kind = scale if scale in GAIN_TYPES else "relative"
        if scale == FIELD and to_dbi is not None:
            kind, total = "realized", None if total is None else total + to_dbi
            gains = {key: gain + to_dbi for key, gain in gains.items()}
        arguments: dict[str, Any] = {
            "gains": {key: gain[rows] for key, gain in gains.items()}
        }
        for magnitudes in () if total is None else (components, levels.get(FIELD, {})):
            parts = {
                key: complex_field(magnitudes[key][rows], phases[key][rows])
                for key in magnitudes.keys() & phases.keys()
            }
            if pair := _fields(parts, theta, phi, name, axes):
                arguments = {"e_theta": pair[0], "e_phi": pair[1]}
                field_is_used = True
                break
        total_db = None if total is None else total[rows]
        arguments |= {"theta": theta, "phi": phi, "total_db": total_db}
        arguments["axial_ratio_db"] = None if ratio is None else ratio[rows]
        has_level = True
        yield scale, kind, arguments
    if ratio is not None and not has_level:
        angles = {"theta": table.theta, "phi": table.phi}
        yield RATIO, "relative", angles | {"axial_ratio_db": ratio}


def _total(levels: dict[str, Floats]) -> Floats | None:
    """Return the total in dB: as given, or else summed from a basis."""
    total = levels.get("total")
    for names in _BASES:
        if levels.keys() >= set(names):
            summed = power_sum(*(levels[name] for name in names))
            total = (
                summed if total is None else np.where(np.isnan(total), summed, total)
            )
    return total


def _fields(
    parts: dict[str, Complexes], theta: Floats, phi: Floats, name: str, axes: str | None
) -> vectors.Pair | None:
    """Return Eθ and Eφ, if some components give them in all but a few directions."""
    complete = {
        key
        for key, field in parts.items()
        if np.isnan(field).mean() < _MOST_EMPTY_SHARE
    }
    names = next((names for names in _BASES if complete >= set(names)), None)
    if names is None:
        return None
    pair = parts[names[0]], parts[names[1]]
    if "left" in names:
        pair = vectors.from_circular(*pair)
        if resolve_axes(name, (theta, phi, *pair), ("axes", axes)) == "spherical":
            return pair
    if "theta" not in names:
        pair = vectors.from_ludwig3(*pair, phi)
    if "z" in names:
        return vectors.rotate(pair[0], -parts["z"], np.radians(theta))[0], pair[1]
    return pair
