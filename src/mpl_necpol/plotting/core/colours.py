"""The colour map and range for each quantity on a map."""

from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...errors import SelectionError
from ...model.arrays import Floats
from . import quantities
from .map_curves import MapCurve

# Far past any range, yet near enough for a contour to pass between two samples.
_BEYOND_DB = 100
MOST_LEVELS = 500


def colouring(curve: MapCurve, given: dict[str, Any]) -> dict[str, Any]:
    """Return the user's keywords, with a map and a range where they name none."""
    return within(curve.traits.cmap, *curve.limits, given)


def within(cmap: str, low: float, high: float, given: dict[str, Any]) -> dict[str, Any]:
    """Return the user's keywords, completed by this map and range."""
    own: dict[str, Any] = {"cmap": cmap}
    if given.get("norm") is None:
        if given.get("vmax") is not None:
            low = min(low, given["vmax"] - (high - low))
        if given.get("vmin") is not None and given["vmin"] >= high:
            high = given["vmin"] + (high - low)
        own |= {"vmin": low, "vmax": high}
    return given | {key: value for key, value in own.items() if given.get(key) is None}


def colourable(curve: MapCurve) -> Floats:
    """Return the values with infinities made finite, or they would be left blank."""
    if curve.traits.period:
        return curve.values
    finite = quantities.finite([curve.values])
    low, high = curve.limits
    low, high = (
        finite.min(initial=low - _BEYOND_DB),
        finite.max(initial=high + _BEYOND_DB),
    )
    return np.clip(curve.values, low, high)


def check_level_count(levels: Any) -> None:
    """Refuse more contour levels than can be drawn, as a count or as a list."""
    count = levels if isinstance(levels, Integral) else np.size(levels)
    if int(count) > MOST_LEVELS:
        raise SelectionError(
            f"levels asks for {count:,} contours, and the limit is {MOST_LEVELS:,}; "
            "give fewer, or leave it out for continuous colours"
        )


def round_levels(curve: MapCurve, count: int, low: float, high: float) -> Floats:
    """Return about so many round values that span a range."""
    steps = [1, 1.5, 3, 4.5, 10] if curve.traits.period else [1, 2, 5, 10]
    return np.asarray(MaxNLocator(count, steps=steps).tick_values(low, high))


def overflow(values: Floats, low: float, high: float) -> str:
    """Return which ends of a range some values pass, as `extend` names them."""
    under, over = bool((values < low - 1e-9).any()), bool((values > high + 1e-9).any())
    return ("neither", "min", "max", "both")[under + 2 * over]
