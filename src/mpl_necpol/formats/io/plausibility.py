"""Signs that a reader has got a unit or a convention wrong."""

from collections.abc import Iterator

import numpy as np

from ...model.farfield import level
from ...model.pattern import Pattern
from ...model.polarization import vectors
from .conventions import are_round_as_radians, look_like_radians

_LOWEST_HZ = 1e3
_HIGHEST_DBI = 100
# Beyond this angle, a true field may have turned over.
_NEAR_POLE_DEG = 15
# A field weaker than this share of the peak may be a null, where it does flip.
_NULL_SHARE = 0.1
# One stronger than this is in the beam, where its polarization changes slowly.
_BEAM_SHARE = 0.5


def doubts(table: Pattern) -> Iterator[str]:
    """Yield what is implausible in a table of several directions."""
    if len(table.theta) < 2:
        return
    angles = table.theta, table.phi
    # A narrow beam keeps θ small, but not φ too.
    if (
        look_like_radians(*angles) and np.ptp(table.phi) > 0 < np.ptp(table.theta)
    ) or any(look_like_radians(one) and are_round_as_radians(one) for one in angles):
        yield "its angles look like radians; give degrees"
    elif _flips_at_pole(table):
        yield (
            "its field flips at the pole; give Eθ and Eφ on the axes of each row's own "
            "θ and φ, which at a negative θ are opposite to those at (|θ|, φ + 180°)"
        )
    if table.frequency is not None and table.frequency < _LOWEST_HZ:
        yield "its frequency is under 1 kHz; give it in Hz"
    if not np.isfinite(levels := level(table)).any():
        yield "it has no finite level"
    elif table.gain_type != "relative" and np.nanmax(levels) > _HIGHEST_DBI:
        yield "it has over 100 dBi; give gains in dB, or leave gain_type 'relative'"


def _flips_at_pole(table: Pattern) -> bool:
    """Return whether a strong field at θ = 0 differs with φ, or from side to side."""
    if table.e_theta is None or table.e_phi is None:
        return False
    theta = (table.theta + 180) % 360 - 180
    # Along x and y, a true field is smooth there.
    field = np.nan_to_num(
        np.stack(vectors.rotate(table.e_theta, table.e_phi, -np.radians(table.phi)), 1)
    )
    size = vectors.magnitude(*field.T)
    pole = np.flatnonzero((theta == 0) & (size > _NULL_SHARE * size.max()))
    if not len(pole):
        return False
    share = field / size[pole[0]] @ (field[pole[0]] / size[pole[0]]).conj()
    if (share[pole].real < 0.5).any():
        return True
    step = np.abs(theta[theta != 0]).min(initial=180)
    is_near = (np.abs(theta) == step) & (step <= _NEAR_POLE_DEG)
    is_strong = np.minimum(size, size[pole[0]]) > _BEAM_SHARE * size.max()
    if (np.abs(share[is_near & is_strong]) < 0.2).any():  # one sign alone is wrong
        return True
    # Beside a null, the two sides may be opposite, but are not as strong as the pole.
    ring = np.flatnonzero(is_near & (np.abs(np.abs(share) - 1) < 0.4))
    sides = {
        round(table.phi[i] + 180 * (theta[i] < 0), 3) % 360: share[i] for i in ring
    }
    # The product cancels the phase slope of an antenna that is off the origin.
    return any(
        (one * sides.get(round(side + 180, 3), 0)).real < -0.25
        for side, one in sides.items()
    )
