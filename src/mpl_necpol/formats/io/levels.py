"""From a file's levels to dBi, and whether they can be what the file calls them."""

import math
from typing import Any

import numpy as np

from ...errors import NecPolError, no_such
from ...model.arrays import Complexes, Floats
from ...model.validation import GAIN_TYPES, is_number

_FREE_SPACE_OHMS = 376.730313
# Rounding to four digits, or to 0.01 dB, stays well inside this.
_SAME_DB = 0.2
_STRONG_DB = 30


def volts_to_dbi(watts: Any) -> float:
    """Return what turns 20 log of a peak r·E in volts into dBi, at some power."""
    if not (is_number(watts) and watts > 0):
        raise NecPolError(f"power must be a positive number of watts, not {watts!r}")
    return 10 * (math.log10(2 * math.pi / _FREE_SPACE_OHMS) - math.log10(watts))


def check_gain_type(option: str | None) -> None:
    """Refuse a value that the reader option ``gain_type`` does not take."""
    if option is not None and option not in GAIN_TYPES:
        raise no_such("gain_type", option, GAIN_TYPES)


def field_of(level_db: Floats, phase_deg: Floats) -> Complexes:
    """Return the complex amplitude of a level and its phase."""
    amplitude = 10 ** (level_db.clip(max=3e3) / 20)
    return np.asarray(amplitude * np.exp(1j * np.radians(phase_deg)))


def agree(first_db: Floats, second_db: Floats) -> bool:
    """Return whether two columns are one level, nulls apart."""
    stronger = np.maximum(first_db, second_db)
    rows = stronger > stronger.max() - _STRONG_DB
    return bool(np.isclose(first_db[rows], second_db[rows], 0, _SAME_DB).all())
