"""Figures of power: directivity, efficiency, coverage and realized gain."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError, warn
from ..arrays import Complexes, Floats
from ..farfield import (
    AnyField,
    ArrayField,
    Kind,
    derived,
    display_name,
    is_from_nec,
    provenance,
)
from ..polarization.components import TOTAL, Component
from ..polarization.vectors import power
from ..sampling.weights import (
    Cells,
    MissingDirections,
    cells_of,
    checked_cone,
    warn_if_coarse,
    weighted_rows,
    with_whole_poles,
)
from ..validation import is_number

AS_DIRECTIVITY = "as directivity"
# With more of the power on one line of the grid, the beam is about one step wide.
_MAX_ON_A_LINE = 2 / 3

# What arithmetic may have taken from a gain, or from a sum of shares.
_ROUNDING = 1e-9

AS_REALIZED = "as realized gain"
_USUAL_Z0 = 50


def solid_angles(table: ArrayField) -> Floats:
    """Return each row's steradians."""
    return cells_of(table, "a solid angle").solid_angles()


def average_gain(table: ArrayField) -> float:
    """Return the mean gain over the sphere, as a ratio."""
    _require_dbi(table, "the average gain", "directivity() needs no absolute level")
    if table.gain_type == "directivity":
        raise SelectionError(
            f"{display_name(table)} holds directivity, which leaves out the losses "
            "that the average gain shows; ask the solver for gain"
            + " (in NEC, 1000 as the RP card's fourth number)"
            * is_from_nec(table)
        )
    cells = cells_of(table, "the average gain")
    return float(10 ** (_radiated_db(table, cells, "the average gain") / 10))


def directivity(table: ArrayField, component: Component) -> float:
    """Return a component's peak over the mean of the total, in dBi."""
    table = with_whole_poles(table, component)
    mean = _radiated_db(table, cells_of(table, "directivity"), "directivity")
    return float(np.fmax.reduce(table.gain(component))) - mean


def as_directivity(table: Kind) -> Kind:
    """Return the table, scaled so that its total averages 1."""
    if provenance(table).steps[-1:] == (AS_DIRECTIVITY,):
        return table
    try:
        mean = _radiated_db(table, cells_of(table, "directivity"), "directivity")
    except MissingDirections:
        if table.gain_type != "directivity":
            raise
        if table._has_ground_loss:
            warn(
                f"{display_name(table)} holds NEC's directive gain, which keeps the "
                "ground's loss and so is less than the directivity. For that, solve it "
                "for the whole sky"
            )
        return table
    # The efficiency is what leads back to gain, so it takes in all that is scaled out.
    metadata = dict(table.metadata)
    if table.gain_type == "gain":
        metadata["efficiency"] = 10 ** (mean / 10)
    elif table.gain_type == "realized":
        metadata.pop("efficiency", None)
    elif table.gain_type == "directivity" and "efficiency" in metadata:
        metadata["efficiency"] *= 10 ** (mean / 10)
    return offset_gains(
        table,
        -mean,
        AS_DIRECTIVITY,
        gain_type="directivity",
        metadata=metadata,
        _has_ground_loss=False,
    )


def beam_efficiency(table: ArrayField, within: float, component: Component) -> float:
    """Return a component's power in a cone about +z, over all the power."""
    within, wanted = checked_cone(within), "beam efficiency"
    table = with_whole_poles(table, component)
    cells = cells_of(table, wanted)
    mean = _radiated_db(table, cells, wanted)
    beam = weighted_rows(table, cells, table.gain(component), wanted, within)
    return float(np.sum(beam.weight * power(beam.gain - mean)) / (4 * np.pi))


def offset_gains(table: Kind, db: float, step: str, /, **attributes: Any) -> Kind:
    """Return a table with every gain raised. The fields keep the file's own unit."""
    return derived(
        table,
        step,
        total_db=None if table.total_db is None else table.total_db + db,
        gains={name: gain + db for name, gain in table.gains.items()},
        **attributes,
    )


def _require_dbi(table: ArrayField, wanted: str, instead: str) -> None:
    """Raise if a table's levels are only relative."""
    if table.gain_type == "relative":
        raise SelectionError(
            f"{display_name(table)} holds relative levels, and {wanted} needs dBi. If "
            f"they are gains in dBi, say so with replace(gain_type='gain'); {instead}"
        )


def _radiated_db(table: ArrayField, cells: Cells, wanted: str) -> float:
    """Return the mean of the total's power over 4π, in dB."""
    if table.total_db is None and table.gains:
        raise SelectionError(
            f"{display_name(table)} has only {', '.join(table.gains)}, and {wanted} "
            "needs the power in both polarizations. If the rest is negligible, say so "
            f"with replace(total_db=pattern.gain({next(iter(table.gains))!r}))"
        )
    rows, gain, weight = weighted_rows(table, cells, table.gain(TOTAL), wanted)
    if (peak := gain.max()) == -np.inf:
        raise SelectionError(
            f"{display_name(table)} has no field in any direction, so {wanted} is "
            "undefined; check the model's source and its input resistance"
        )
    parts = weight * power(gain - peak)
    total = parts.sum()
    on_a_line = max(
        np.bincount(line[rows], parts).max() for line in (cells.ring, cells.column)
    )
    if on_a_line > _MAX_ON_A_LINE * total:
        warn(
            f"{display_name(table)} has {on_a_line / total:.0%} of its power at one θ "
            f"or one φ, so its grid is too coarse for its beam and {wanted} is rough; "
            "solve or measure it in finer steps"
        )
    else:
        warn_if_coarse(table, cells, wanted)
    return float(peak + 10 * np.log10(total / (4 * np.pi)))


class Distribution(NamedTuple):
    """Distinct ascending gains in dB, and the share of solid angle with at least each.

    The first gain may be ``-inf``; the first share is 1.
    """

    gain: Floats
    share: Floats

    def coverage(self, above: ArrayLike) -> Any:
        """Return the share with at least each gain."""
        levels = _checked_numbers(above, -np.inf, np.inf, "above must be a gain in dB")
        index = np.searchsorted(self.gain, levels - _ROUNDING)
        return _scalar_if_0d(np.r_[self.share, 0.0][index])

    def percentile(self, q: ArrayLike) -> Any:
        """Return the gain that each percentage of the solid angle is below."""
        percent = _checked_numbers(q, 0, 100, "q must be a percentage, from 0 to 100")
        index = np.searchsorted(1 - self.share[1:], percent / 100 - _ROUNDING)
        return _scalar_if_0d(self.gain[np.where(percent == 100, -1, index)])


def distribution(
    table: ArrayField, component: Component, within: float | None = None
) -> Distribution:
    """Return the whole curve, over the sphere, the sky or a cone about +z."""
    cone = 180 if within is None else checked_cone(within)
    _require_dbi(table, "coverage", "otherwise as_directivity() puts them in dBi")
    table = with_whole_poles(table, component)
    cells = cells_of(table, "coverage", within=cone)
    _, gain, weight = weighted_rows(
        table, cells, table.gain(component), "coverage", cone
    )
    warn_if_coarse(table, cells, "coverage", cone)
    levels, level = np.unique(gain, return_inverse=True)
    at_least = np.cumsum(np.bincount(level, weight)[::-1])[::-1]
    return Distribution(levels, at_least / at_least[0])


def _checked_numbers(given: Any, low: float, high: float, rule: str) -> Floats:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not np.all((values >= low) & (values <= high)):
        raise SelectionError(f"{rule}, or an array of those; not {given!r}")
    return values.astype(float)


def _scalar_if_0d(values: Any) -> Any:
    return values if np.ndim(values) else float(values)


def as_realized(table: Kind, z0: float) -> Kind:
    """Return the table, scaled from the accepted power to the incident power."""
    if not (is_number(z0) and z0 > 0):
        raise SelectionError(f"z0 must be a positive number of ohms, not {z0!r}")
    if table.gain_type == "realized":
        return table
    _require_dbi(table, "realized gain", "otherwise read a file that holds gain")
    ratio = _accepted_share(table, z0)
    if table.gain_type == "directivity":
        ratio *= _efficiency(table)
    # Two line impedances in one figure are two curves.
    step = AS_REALIZED if z0 == _USUAL_Z0 else f"{AS_REALIZED} on {z0:g} Ω"
    return offset_gains(table, 10 * math.log10(ratio), step, gain_type="realized")


def _accepted_share(table: AnyField, z0: float) -> float:
    impedance, voltage = _by_port(table, "impedance"), _by_port(table, "voltage")
    if not len(impedance):
        raise SelectionError(
            f"{display_name(table)} states no port impedance, which realized gain "
            "needs; "
            "give it in ohms, as in replace(metadata={'impedance': 73 + 42j})"
        )
    if len(impedance) == 1:
        voltage = np.ones(1, complex)
    elif len(voltage) != len(impedance):
        raise SelectionError(
            f"{display_name(table)} has {len(impedance)} ports, so realized gain needs "
            "the voltage at each; give them in metadata['voltage'], beside the "
            "impedances"
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        current = voltage / impedance
        # An undriven port has no impedance and sends nothing in, but may take power.
        is_idle = np.isnan(impedance)
        if is_idle.any() and len(stated := _by_port(table, "current")) == len(current):
            current = np.where(is_idle, stated, current)
        accepted = np.sum((voltage * current.conj()).real) / 2
    if not 0 < accepted < math.inf:
        raise SelectionError(
            f"{display_name(table)} accepts no power at its ports, so it has no "
            "realized gain; an input resistance that isn't positive is a fault of the "
            "model"
        )
    incident = np.abs(voltage + z0 * current)[~is_idle] ** 2 / (8 * z0)
    return float(accepted / incident.sum())


def _by_port(table: AnyField, key: str) -> Complexes:
    try:
        return np.array(table.metadata.get(key, ()), complex).ravel()
    except (TypeError, ValueError):
        raise SelectionError(
            f"the {key} of {display_name(table)} must be a complex number for each "
            f"port, not {table.metadata[key]!r}"
        ) from None


def _efficiency(table: AnyField) -> float:
    efficiency = table.metadata.get("efficiency")
    if is_number(efficiency) and efficiency > 0:
        return float(efficiency)
    raise SelectionError(
        f"{display_name(table)} holds directivity, and states no efficiency above 0 "
        "that would make it gain; start from gain, or give the ratio in "
        "metadata['efficiency']"
    )
