"""From dB to radius: the radial scales, their limits, and the floor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.transforms import Transform

from ...core.curves import Curve, asked_range, floor_under
from ...core.quantities import FAR_DB, rounded_up

# The k in radius = 10^(dB/k). On the ARRL scale each 2 dB takes the radius to 0.89.
SCALES = {"db": None, "arrl": -2 / math.log10(0.89), "voltage": 20.0, "power": 10.0}
# Those scales need no floor, so theirs is too low to be seen.
_DEEP_RANGE_DB = 100


@dataclass
class Radial:
    """The scale, and what the user has fixed of the limits. Sharing axes share one."""

    scale: str = "db"
    floor: float | None = None
    top: float | None = None
    ticks: tuple[float, ...] = ()

    def limits(self, peak: float, curves: Sequence[Curve]) -> tuple[float, float]:
        """Return the floor and the outer ring for a peak, which may be -inf."""
        is_db = self.scale == "db"
        floor, top = self.floor, self.top
        if top is None:
            top = peak if math.isfinite(peak) else 0.0
            top = max((rounded_up(top) if is_db else top, *self.ticks))
            if floor is not None and top <= floor:
                top = rounded_up(floor + 1)
        if floor is None:
            has_floor = is_db or asked_range(curves)
            floor = floor_under(top, curves) if has_floor else top - _DEEP_RANGE_DB
            floor = min((floor, *self.ticks))
        return floor, top

    def fraction(self, level: Any, floor: float, top: float) -> Any:
        """Return the radius of levels above the floor, with the outer ring at 1."""
        if (k := SCALES[self.scale]) is None or top < floor:
            return (level - floor) / (top - floor)
        return 10 ** np.minimum((level - top) / k, 3)


class LevelTransform(Transform):
    """Moves each level to where linear polar axes draw it at the scale's radius.

    The limits stay where they are, so matplotlib's frame, patch and ticks need not know
    of the scale. What is under the floor goes to the centre, and NaN stays a gap.
    """

    input_dims = output_dims = 2
    is_separable = has_inverse = True
    # It follows the limits unseen, so it must pass on every invalidation.
    pass_through = True

    def __init__(self, axes: Any, inverse: bool = False) -> None:
        super().__init__()
        self._axes, self._inverse = axes, inverse

    def inverted(self) -> "LevelTransform":
        return LevelTransform(self._axes, not self._inverse)

    def transform_non_affine(self, values: Any) -> Any:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        points = np.array(values, float)
        level = points[..., 1]
        radial: Radial = self._axes._radial
        floor, top = self._axes.viewLim.intervaly
        if not self._inverse:
            origin = self._axes.get_rorigin()
            low, high = (
                (-FAR_DB, origin) if top < floor else (origin, abs(top) + FAR_DB)
            )
            np.minimum(np.maximum(level, low, out=level), high, out=level)

        if (k := SCALES[radial.scale]) is not None and floor < top:
            above = level > floor
            if self._inverse:
                fraction = (level[above] - floor) / (top - floor)
                level[above] = np.maximum(top + k * np.log10(fraction), floor)
            else:
                fraction = radial.fraction(level[above], floor, top)
                level[above] = floor + (top - floor) * fraction
        return points
