"""Degrees along a straight axis."""

from typing import Any

from matplotlib.ticker import Formatter, Locator, MaxNLocator, ScalarFormatter

from ..core.typesetting import number

_LEAST_SPAN_FOR_FIFTEENS = 45


class DegreeLocator(Locator):
    """Parts of a right angle or, zoomed in, decimal steps."""

    axis: Any

    def __call__(self) -> Any:
        low, high = self.axis.get_view_interval()
        is_wide = abs(high - low) > _LEAST_SPAN_FOR_FIFTEENS
        steps = [1, 1.5, 3, 4.5, 6, 9, 10] if is_wide else [1, 2, 5, 10]
        locator = MaxNLocator("auto", steps=steps)
        locator.set_axis(self.axis)
        return locator()


def folded(degrees: float) -> float:
    """Return the elevation that an angle counted on past the zenith stands for."""
    return abs((degrees - 90) % 360 - 180) - 90


class _Elevations(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(round(folded(x), 6))


def name_elevations(axis: Any, are_shown: bool) -> None:
    """Label an axis with true elevations, or stop; unless the user has formatted it."""
    if type(axis.get_major_formatter()) is (
        ScalarFormatter if are_shown else _Elevations
    ):
        axis.set_major_formatter(_Elevations() if are_shown else ScalarFormatter())
