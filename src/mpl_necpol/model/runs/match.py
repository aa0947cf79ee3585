"""How well an impedance matches its line."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError
from ..arrays import Complexes, Floats
from ..bands import Band, bands_within
from ..cutting import is_word
from ..validation import is_number

Z0 = float | str


class _Usual(int):
    """The 50 Ω of a call that names none."""


USUAL_Z0: Any = _Usual(50)


def is_given(z0: Z0) -> bool:
    """Return whether a call has named its `z0`, even as 50."""
    return not isinstance(z0, _Usual)


def checked_z0(z0: Any) -> float:
    """Return a line's impedance, or raise."""
    if not (is_number(z0) and z0 > 0):
        raise SelectionError(f"z0 must be a number of ohms above 0, not {z0!r}")
    return z0


def check_z0(z0: Z0) -> None:
    """Refuse a `z0` that is neither ohms nor ``"file"``, before any file is read."""
    if not is_word(z0, "file"):
        checked_z0(z0)


def reflection(impedance: ArrayLike, z0: ArrayLike) -> Complexes:
    """Return Γ on a line of `z0` ohms."""
    ohms = np.asarray(impedance, complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (ohms - z0) / (ohms + z0)  # type: ignore[no-any-return, operator, unused-ignore]


def reflected(impedance: ArrayLike, z0: ArrayLike) -> Floats:
    """Return |Γ|, which is exactly 1 for a reactance."""
    ohms = np.asarray(impedance, complex)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.abs(ohms - z0) / np.abs(ohms + z0)  # type: ignore[no-any-return, operator, unused-ignore]


def swr_of(impedance: ArrayLike, z0: ArrayLike) -> Floats:
    """Return the standing-wave ratio on a line of `z0` ohms."""
    size = reflected(impedance, z0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size >= 1, np.inf, (1 + size) / (1 - size))


def matched_bands(
    hertz: Floats, ohms: Complexes, z0: Complexes, limit: float
) -> list[Band]:
    """Return the spans in which one port's SWR stays within a limit."""
    if not (is_number(limit) and limit >= 1):
        raise SelectionError(f"an SWR limit is a number of 1 or more, not {limit!r}")
    with np.errstate(invalid="ignore"):
        ratio = ohms / z0

    def crossing(inside: int, outside: int) -> float:
        # Z is nearly straight between two samples, where the SWR is far from it.
        step, within, beyond = ratio[outside] - ratio[inside], 0.0, 1.0
        for _ in range(50):
            part = (within + beyond) / 2
            is_within = swr_of(ratio[inside] + part * step, 1) <= limit
            within, beyond = (part, beyond) if is_within else (within, part)
        return within

    return bands_within(hertz, swr_of(ohms, z0) <= limit, np.isfinite(ohms), crossing)
