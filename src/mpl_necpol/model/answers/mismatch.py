"""Realized gain: what is left after the ports have reflected their share."""

import math

import numpy as np

from ...errors import SelectionError
from ..arrays import Complexes
from ..farfield import AnyField, Kind, called
from ..validation import is_number
from .integrals import require_dbi, shifted

AS_REALIZED = "as realized gain"
USUAL_Z0 = 50


def as_realized(table: Kind, z0: float) -> Kind:
    """Return the table, scaled from the accepted power to the incident power."""
    if not (is_number(z0) and z0 > 0):
        raise SelectionError(f"z0 must be a positive number of ohms, not {z0!r}")
    if table.gain_type == "realized":
        return table
    require_dbi(table, "realized gain", "otherwise read a file that holds gain")
    ratio = _accepted_share(table, z0)
    if table.gain_type == "directivity":
        ratio *= _efficiency(table)
    # Two line impedances in one figure are two curves.
    step = AS_REALIZED if z0 == USUAL_Z0 else f"{AS_REALIZED} on {z0:g} Ω"
    return shifted(table, 10 * math.log10(ratio), step, gain_type="realized")


def _accepted_share(table: AnyField, z0: float) -> float:
    impedance, voltage = _by_port(table, "impedance"), _by_port(table, "voltage")
    if not len(impedance):
        raise SelectionError(
            f"{called(table)} states no port impedance, which realized gain needs; "
            "give it in ohms, as in replace(metadata={'impedance': 73 + 42j})"
        )
    if len(impedance) == 1:
        voltage = np.ones(1, complex)
    elif len(voltage) != len(impedance):
        raise SelectionError(
            f"{called(table)} has {len(impedance)} ports, so realized gain needs the "
            "voltage at each; give them in metadata['voltage'], beside the impedances"
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        current = voltage / impedance
        accepted = np.sum((voltage * current.conj()).real) / 2
    if not 0 < accepted < math.inf:
        raise SelectionError(
            f"{called(table)} accepts no power at its ports, so it has no realized "
            "gain; an input resistance that isn't positive is a fault of the model"
        )
    return float(accepted / np.sum(np.abs(voltage + z0 * current) ** 2 / (8 * z0)))


def _by_port(table: AnyField, key: str) -> Complexes:
    try:
        return np.array(table.metadata.get(key, ()), complex).ravel()
    except (TypeError, ValueError):
        raise SelectionError(
            f"the {key} of {called(table)} must be a complex number for each port, "
            f"not {table.metadata[key]!r}"
        ) from None


def _efficiency(table: AnyField) -> float:
    efficiency = table.metadata.get("efficiency")
    if is_number(efficiency) and efficiency > 0:
        return float(efficiency)
    raise SelectionError(
        f"{called(table)} holds directivity, and states no efficiency above 0 that "
        "would make it gain; start from gain, or give the ratio in "
        "metadata['efficiency']"
    )
