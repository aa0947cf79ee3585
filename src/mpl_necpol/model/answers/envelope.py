"""The least, mean and greatest gain round each ring."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..farfield import ArrayField, below_horizon
from ..polarization.components import Component
from ..polarization.vectors import power
from ..sampling.weights import (
    cells_of,
    missing_directions,
    warn_if_coarse,
    with_whole_poles,
)


@dataclass(frozen=True, eq=False)
class Envelope:
    """One component over all φ, at each θ of a table; from `Pattern.envelope`.

    Attributes
    ----------
    theta : numpy.ndarray
        Ascending degrees, in 0…180.
    min, mean, max : numpy.ndarray
        dB. The mean is of power. NaN under the ground, and where a φ is missing.
    """

    theta: Floats
    min: Floats
    mean: Floats
    max: Floats

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.setflags(write=False)


def envelope(
    table: ArrayField, component: Component, wanted: str = "an envelope"
) -> Envelope:
    """Return the envelope. `wanted` is what a message calls it."""
    instead = "take each plane by itself, with cut(phi=…)"
    table = with_whole_poles(table, component)
    cells = cells_of(table, wanted, instead)
    rows = ~below_horizon(table)
    ring, gain = cells.ring[rows], table.gain(component)[rows]
    count, share = len(cells.theta), cells.share[rows]

    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    with np.errstate(invalid="ignore", divide="ignore"):
        np.minimum.at(least, ring, gain)
        np.maximum.at(most, ring, gain)
        top = np.where(np.isfinite(most), most, 0)
        total = np.bincount(ring, share, count)
        mean = np.bincount(ring, share * power(gain - top[ring]), count) / total
        mean = np.clip(top + 10 * np.log10(mean), least, most)
    whole = cells.closed & (total > 0) & ~np.isnan(mean)
    if not whole[cells.theta % 180 > 0].any():
        raise missing_directions(
            table, "has no θ with a value at every φ", wanted, instead
        )
    warn_if_coarse(table, cells, wanted, within=None)
    levels = (np.where(whole, values, np.nan) for values in (least, mean, most))
    return Envelope(cells.theta, *levels)
