"""Where the angle ticks go, and what they say."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator, Formatter, Locator

from ...core.typesetting import number
from . import geometry

_STEPS_DEG = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 45, 90)
_MOST_STEPS = {True: 12, False: 8}
_LEAST_ARC_EMS = 2.9


class SpokeLocator(Locator):
    """Round angles, as many as have room for their labels."""

    axis: Any

    def __call__(self) -> Any:
        low, high = sorted(np.degrees(self.axis.get_view_interval()))
        full = geometry.is_full(self.axis.axes)
        radius = max(geometry.radius_in_ems(self.axis), 1)
        least = max(
            (high - low) / _MOST_STEPS[full], np.degrees(_LEAST_ARC_EMS / radius)
        )
        step = next((step for step in _STEPS_DEG if step >= least - 1e-9), 90)
        last = high / step + (-1e-9 if full else 1e-9)
        return np.radians(np.arange(np.ceil(low / step - 1e-9), last) * step)


class TurningLocator(FixedLocator):
    """The user's angles, each turned into the view, which so need not be widened."""

    axis: Any
    locs: Any

    def __call__(self) -> Any:
        low, high = sorted(self.axis.get_view_interval())
        angles = np.asarray(self.locs, float)
        turned = (angles - low + 1e-12) % (2 * np.pi) + low - 1e-12
        return np.where((angles >= low) & (angles <= high + 1e-12), angles, turned)


class AngleFormatter(Formatter):
    """Degrees in a convention. A direction that is ticked twice is named once."""

    axis: Any

    def __init__(self, convention: str) -> None:
        self.convention = convention

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{number(self.axis.axes._degrees_shown(self.convention, x))}°"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        places = list(np.round(np.degrees(values), 6) % 360)
        names, locator = map(self, values), self.axis and self.axis.get_major_locator()
        if isinstance(locator, TurningLocator) and self.convention == "phi":
            given = np.round(np.degrees(locator.locs), 6)
            if len(given) == len(values) and (given < 0).any():
                names = map("{}°".format, map(number, given))
        return [
            name if places.index(place) == index else ""
            for index, (name, place) in enumerate(zip(names, places, strict=True))
        ]
