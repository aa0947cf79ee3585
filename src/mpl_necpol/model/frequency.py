"""Frequencies as people write them, and matching them to a file's."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from ..errors import SelectionError

_Item = TypeVar("_Item")
FrequencyLike = float | str | Iterable[float | str] | None

SPEED_OF_LIGHT = 299_792_458.0
FREE_SPACE_OHMS = 376.730313
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
# NEC prints five significant digits.
_TOLERANCE = 5e-5
_MAX_LISTED = 12


def in_hertz(number: float, unit: str) -> float:
    """Return the frequency in Hz, without the product's last-digit error."""
    return float(f"{number * HERTZ[unit]:.15g}")


def requested(frequency: FrequencyLike) -> list[float] | None:
    """Return the frequencies asked for, in Hz, or None if any will do."""
    if frequency is None:
        return None
    if isinstance(frequency, str) and frequency.strip().lower() == "all":
        return None
    if isinstance(frequency, Iterable) and getattr(frequency, "ndim", 1) != 0:
        items = [frequency] if isinstance(frequency, str) else list(frequency)
        return [_parse(item) for item in items or [frequency]]
    return [_parse(frequency)]


def _parse(given: object) -> float:
    text = str(given).strip().lower()
    unit = re.search(r"[kmgt]?hz$", text)
    try:
        number = float(text[: unit.start()] if unit else text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise SelectionError(
            f"{given!r} is not a frequency; give a number in Hz, text such as "
            "'435 MHz', a list of those, or 'all'"
        )
    return in_hertz(number, unit[0] if unit else "hz")


def is_near(
    asked: float, present: float | None, tolerance: float | None = None
) -> bool:
    """Return whether a file's frequency can stand for the one asked for."""
    share = max(_TOLERANCE, (tolerance or 0) * (1 + 1e-9))
    return present is not None and abs(present - asked) <= share * asked


def tolerance_for(asked: float, present: float) -> str:
    """Return the keyword, with a round value, that lets one stand for the other."""
    share = abs(present - asked) / asked
    step = 10.0 ** math.floor(math.log10(share))
    return f"frequency_tolerance={math.ceil(share / step - 1e-10) * step:.6g}"


def nearest(
    asked: float,
    present: Iterable[float | None],
    name: str,
    tolerance: float | None = None,
    *,
    has_keyword: bool = False,
) -> float:
    """Return the frequency among `present` that `asked` means.

    `has_keyword` says that the caller takes ``frequency_tolerance``, for the advice.
    """
    known = sorted({hertz for hertz in present if hertz is not None})
    if not known:
        raise SelectionError(
            f"{name} states no frequency, so it has no pattern at {as_text(asked)}; "
            "give each of its tables one with replace(frequency=<Hz>), or draw it "
            "by itself"
        )
    best = min(known, key=lambda hertz: abs(hertz - asked))
    if is_near(asked, best, tolerance):
        return best
    message = f"{name} has no pattern at {as_text(asked)}; it has {listed(known)}"
    if len(known) > _MAX_LISTED:
        message += f", of which the nearest is {as_text(best)}"
    for unit in ("MHz", "GHz"):
        if known[0] / 2 <= asked * HERTZ[unit.lower()] <= known[-1] * 2:
            message += f". A bare number is in Hz: did you mean '{asked:.9g} {unit}'?"
    if has_keyword and 0.5 < best / asked < 2:
        message += f". {tolerance_for(asked, best)} takes {as_text(best)} for it"
    raise SelectionError(message)


def middle(items: Sequence[_Item]) -> _Item:
    """Return the middle item, or the later of two: the default among frequencies."""
    return items[len(items) // 2]


def as_text(hertz: float) -> str:
    """Return a frequency with its unit, such as ``1296 MHz``."""
    unit = unit_for(hertz)
    return f"{hertz / HERTZ[unit.lower()]:.9g} {unit}"


def unit_for(hertz: float) -> str:
    """Return the unit in which people write a frequency."""
    return "GHz" if hertz >= 3e9 else "MHz" if hertz >= 1e5 else "Hz"


def band_as_text(edges: tuple[float, float]) -> tuple[tuple[str, ...], str]:
    """Return the two edges of a band in Hz as numbers, and their unit."""
    unit = unit_for(edges[1])
    return tuple(edges_as_text(*(edge / HERTZ[unit.lower()] for edge in edges))), unit


def listed(frequencies: Sequence[float]) -> str:
    """Return ascending frequencies as text, shortened if they are many."""
    if len(frequencies) <= _MAX_LISTED:
        return ", ".join(map(as_text, frequencies))
    first, second, *_, last = frequencies
    return (
        f"{len(frequencies)} frequencies: "
        f"{as_text(first)}, {as_text(second)}, ... {as_text(last)}"
    )


def edges_as_text(low: float, high: float) -> list[str]:
    """Return a band's edges, in any one unit, with the digits that tell them apart."""
    width = max(high - low, 1e-6 * high)
    digits = max(4, int(np.log10(high / width)) + 3) if width else 4
    return [f"{float(f'{edge:.{digits}g}'):.12g}" for edge in (low, high)]
