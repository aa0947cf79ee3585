"""The spans of frequency in which a figure stays within a limit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .arrays import Flags, Floats, Indices
from .polarization.components import Component


@dataclass(frozen=True)
class Band:
    """A span of frequencies, from `Sweep.axial_ratio_bands` or `Run.swr_bands`.

    Attributes
    ----------
    low, high : float
        Its edges in Hz, interpolated between the samples.
    open_low, open_high : bool
        Whether the samples end at that edge, so that the band may go on.
    hand : int or None
        +1 for right and −1 for left; None where that is unknown.
    """

    low: float
    high: float
    open_low: bool = False
    open_high: bool = False
    hand: int | None = None


def bands_within(
    hertz: Floats,
    within: Flags,
    known: Flags,
    crossing: Callable[[int, int], float],
    hands: Indices | None = None,
) -> list[Band]:
    """Return each run of frequencies that are `within` a limit, and of one hand.

    `crossing` says how far from a sample inside to one outside, 0 to 1, the limit lies.
    """

    def edge(inside: int, outside: int) -> tuple[float, bool]:
        if not (0 <= outside < len(hertz) and known[outside]):
            return float(hertz[inside]), True
        step = hertz[outside] - hertz[inside]
        return float(hertz[inside] + step * crossing(inside, outside)), False

    hands = np.zeros(len(hertz), int) if hands is None else hands
    kinds = np.where(within, hands + 2, 0)
    changes = np.flatnonzero(np.diff(kinds, prepend=0, append=0))
    found = []
    for first, stop in pairwise(changes.tolist()):
        if within[first]:
            low, open_low = edge(first, first - 1)
            high, open_high = edge(stop - 1, stop)
            found.append(
                Band(low, high, open_low, open_high, int(hands[first]) or None)
            )
    return found


def of_hand(bands: Iterable[Band], *components: Component) -> list[Band]:
    """Return the bands, but for the other hand's if the components are one hand."""
    first, *others = components
    return [band for band in bands if others or band.hand != -first.sense]


def widest(bands: Iterable[Band]) -> Band | None:
    """Return the widest band, if there is any."""
    return max(bands, key=lambda band: band.high - band.low, default=None)


def widest_edges(bands: Iterable[Band]) -> tuple[float, float] | None:
    """Return the edges of the widest band, if there is any."""
    return (band.low, band.high) if (band := widest(bands)) else None
