"""A table's rows as whole numbers, and the values that those stand for.

Both row parsers give these numbers, so their results are equal to the last bit.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Complexes, Floats

Columns = NDArray[np.int32]

# The first five are in hundredths. A magnitude is its mantissa times 10**exponent.
COUNT, HUNDREDTHS = 9, slice(5)
THETA, PHI, TOTAL = 0, 1, 2
PHASES, MANTISSAS, EXPONENTS = slice(3, 5), slice(5, 7), slice(7, 9)

# NEC prints -999.99 for no field; it is not a gain.
NO_FIELD = -99999
LEAST_EXPONENT, GREATEST_EXPONENT = -340, 290

_POWERS = np.array([float(f"1e{power}") for power in range(LEAST_EXPONENT, 309)])
# Looking a phasor up is several times faster than a sine and a cosine.
_QUARTER = np.exp(1j * np.radians(np.arange(9000) / 100))
_PHASORS = np.concatenate([_QUARTER * turn for turn in (1, 1j, -1, -1j)])


class Values(NamedTuple):
    """Degrees, dB and complex fields."""

    theta: Floats
    phi: Floats
    total_db: Floats
    e_theta: Complexes
    e_phi: Complexes

    def part(self, rows: slice) -> "Values":
        """Return a view of some rows."""
        return Values._make([one[rows] for one in self])


def power_of_ten(exponents: NDArray[np.integer[Any]]) -> Floats:
    """Return 10 to the power of whole numbers, each as `float` would parse it."""
    return _POWERS.take(exponents - LEAST_EXPONENT)


def decode(parts: Sequence[Columns]) -> Values:
    """Return the values of several runs of rows, joined."""
    count = sum(part.shape[1] for part in parts)
    reals, fields = np.empty((3, count)), np.empty((2, count), complex)
    start = 0
    for part in parts:
        rows = slice(start, start := start + part.shape[1])
        np.divide(part[: TOTAL + 1], 100, out=reals[:, rows])
        reals[TOTAL, rows][part[TOTAL] == NO_FIELD] = -np.inf
        magnitudes = power_of_ten(part[EXPONENTS])
        magnitudes *= part[MANTISSAS]
        for field, phase, size in zip(fields, part[PHASES], magnitudes, strict=True):
            _PHASORS.take(phase, mode="wrap", out=field[rows])
            field[rows] *= size
    return Values(reals[THETA], reals[PHI], reals[TOTAL], fields[0], fields[1])
