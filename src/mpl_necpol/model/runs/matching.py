"""How well an impedance matches its line."""

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError
from ..arrays import Floats


def reflection(impedance: ArrayLike, z0: float) -> Floats:
    """Return |Γ| on a line of `z0` ohms."""
    if not (isinstance(z0, Real) and 0 < z0 < math.inf):
        raise SelectionError(f"z0 must be a number of ohms above 0, not {z0!r}")
    ohms = np.asarray(impedance, complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        size: Floats = np.abs(ohms - z0) / np.abs(ohms + z0)
    return size


def swr(size: Floats) -> Floats:
    """Return the standing-wave ratio of each |Γ|."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size >= 1, np.inf, (1 + size) / (1 - size))


def band(hertz: Floats, size: Floats, limit: float) -> tuple[float, float] | None:
    """Return the widest span in which the SWR of |Γ| stays within a limit."""
    if not (isinstance(limit, Real) and 1 <= limit < math.inf):
        raise SelectionError(f"an SWR limit is a number of 1 or more, not {limit!r}")
    ratio = swr(size)

    def edge(inside: int, outside: int) -> float:
        if not (0 <= outside < len(hertz) and np.isfinite(size[outside])):
            return float(hertz[inside])
        pair = [inside, outside]
        if np.isinf(ratio[outside]):  # no straight line leads there, but one does in Γ
            return float(np.interp((limit - 1) / (limit + 1), size[pair], hertz[pair]))
        return float(np.interp(limit, ratio[pair], hertz[pair]))

    changes = np.flatnonzero(np.diff(ratio <= limit, prepend=False, append=False))
    spans = [(edge(a, a - 1), edge(b - 1, b)) for a, b in changes.reshape(-1, 2)]
    return max(spans, key=lambda span: span[1] - span[0], default=None)
