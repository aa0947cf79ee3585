"""How far one pattern is from another."""

from dataclasses import dataclass

import numpy as np

from ...errors import SelectionError, warn
from ..arrays import Floats
from ..farfield import AnyField, display_name
from ..geometry.directions import fold
from ..polarization.components import Component
from ..validation import is_number
from .resampling import field_like


@dataclass(frozen=True)
class Comparison:
    """The difference a − b of two patterns, from `compare`.

    Each of a's rows counts once, if b reaches it and a is strong enough there.

    Attributes
    ----------
    mean, rms : float
        dB. The rms includes the mean.
    worst : float
        The difference of greatest size, with its sign, in dB.
    theta, phi : float
        Where that is, in degrees: 0…180 and 0…360.
    """

    mean: float
    rms: float
    worst: float
    theta: float
    phi: float


def compared(
    a: AnyField, b: AnyField, component: Component, within_db: float = 20
) -> Comparison:
    """Return a − b at a's directions. Each is a pattern or a cut."""
    if not is_number(within_db, allow_inf=True) or within_db < 0:
        raise SelectionError(
            f"within_db is how far below its peak a direction still counts, so 0 or "
            f"more; not {within_db!r}"
        )
    own, other = a.gain(component), field_like(b, a).gain(component)
    common = ~np.isnan(own) & ~np.isnan(other)
    if not common.any():
        raise SelectionError(
            f"{display_name(a)} and {display_name(b)} have no direction in common: the "
            f"first has {_extent(a)}, and the second {_extent(b)}. If their frames "
            "differ, turn one with rotated or aligned"
        )
    if np.nanmax(own) == -np.inf:
        raise SelectionError(
            f"{display_name(a)} has no {component.name} field to compare; choose "
            "another component"
        )
    counted = np.flatnonzero(
        common & (own > -np.inf) & (own >= np.nanmax(own) - within_db)
    )
    if not len(counted):
        raise SelectionError(
            f"{display_name(a)} and {display_name(b)} have no direction in common "
            f"where the first is within {within_db:g} dB of its peak; raise within_db, "
            "or turn one with rotated or aligned"
        )
    difference: Floats = own[counted] - other[counted]
    worst = np.argmax(np.abs(difference))
    theta, phi, _ = fold(*np.broadcast_arrays(a.theta, a.phi))
    if np.isinf(difference[worst]):
        row = counted[worst]
        warn(
            f"{display_name(b)} has no field at θ = {theta[row]:g}°, φ = "
            f"{phi[row]:g}°, where {display_name(a)} is strong, so they differ without "
            "bound. If their frames differ, turn one with rotated or aligned"
        )
    return Comparison(
        mean=float(difference.mean()),
        rms=float(np.sqrt(np.mean(difference**2))),
        worst=float(difference[worst]),
        theta=float(theta[counted[worst]]),
        phi=float(phi[counted[worst]]),
    )


def _extent(field: AnyField) -> str:
    def span(angles: Floats) -> str:
        ends = dict.fromkeys([f"{np.min(angles):g}", f"{np.max(angles):g}"])
        return "…".join(ends) + "°"

    return f"θ = {span(field.theta)} at φ = {span(field.phi)}"
