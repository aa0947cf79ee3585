"""How well an impedance matches its line."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError
from ..arrays import Complexes, Floats
from ..validation import is_number


def reflection(impedance: ArrayLike, z0: float) -> Floats:
    """Return |Γ| on a line of `z0` ohms."""
    if not (is_number(z0) and z0 > 0):
        raise SelectionError(f"z0 must be a number of ohms above 0, not {z0!r}")
    ohms = np.asarray(impedance, complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        size: Floats = np.abs(ohms - z0) / np.abs(ohms + z0)
    return size


def swr(size: Floats) -> Floats:
    """Return the standing-wave ratio of each |Γ|."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size >= 1, np.inf, (1 + size) / (1 - size))


def band(
    hertz: Floats, ohms: Complexes, z0: float, limit: float
) -> tuple[float, float] | None:
    """Return the widest span in which the SWR stays within a limit."""
    if not (is_number(limit) and limit >= 1):
        raise SelectionError(f"an SWR limit is a number of 1 or more, not {limit!r}")
    ratio = swr(reflection(ohms, z0))

    def edge(inside: int, outside: int) -> float:
        if not (0 <= outside < len(hertz) and np.isfinite(ohms[outside])):
            return float(hertz[inside])
        # Z is nearly straight between two samples, where the SWR is far from it.
        step, within, beyond = ohms[outside] - ohms[inside], 0.0, 1.0
        for _ in range(50):
            part = (within + beyond) / 2
            is_within = swr(reflection(ohms[inside] + part * step, z0)) <= limit
            within, beyond = (part, beyond) if is_within else (within, part)
        return float(hertz[inside] + within * (hertz[outside] - hertz[inside]))

    changes = np.flatnonzero(np.diff(ratio <= limit, prepend=False, append=False))
    spans = [(edge(a, a - 1), edge(b - 1, b)) for a, b in changes.reshape(-1, 2)]
    return max(spans, key=lambda span: span[1] - span[0], default=None)
