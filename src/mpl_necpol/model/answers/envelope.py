"""The least, mean and greatest gain, or axial ratio, round each ring."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from ..farfield import ArrayField, below_horizon
from ..polarization.components import Component
from ..polarization.vectors import axial_ratio_of, decibels, power, weaker_hand
from ..sampling.weights import (
    cells_of,
    missing_directions,
    warn_if_coarse,
    with_whole_poles,
)
from .nulls import in_null


@dataclass(frozen=True, eq=False)
class Envelope:
    """One component over all φ, at each θ of a table; from `Pattern.envelope`.

    Attributes
    ----------
    theta : numpy.ndarray
        Ascending degrees, in 0…180.
    min, mean, max : numpy.ndarray
        dB. The mean is of power or, for the axial ratio, of the weaker hand's power
        over the stronger's. NaN under the ground, and where a φ is missing.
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
    """Return the envelope of a gain. `wanted` is what a message calls it."""
    table = with_whole_poles(table, component)
    return _round_rings(table, table.gain(component), ~below_horizon(table), wanted)


def ratio_envelope(table: ArrayField, wanted: str = "an envelope") -> Envelope:
    """Return the envelope of the axial ratio, without the nulls."""
    weaker_db = decibels(weaker_hand(table.axial_ratio()))
    rows = ~below_horizon(table) & ~in_null(table)
    theta, *levels = vars(_round_rings(table, weaker_db, rows, wanted)).values()
    return Envelope(theta, *(axial_ratio_of(10 ** (db / 20)) for db in levels))


def null_rings(table: ArrayField) -> Flags:
    """Return which θ of an envelope have nothing but nulls."""
    is_null = np.where(in_null(table), 0.0, 1.0)
    return _round_rings(table, is_null, ~below_horizon(table), "an envelope").max == 0  # type: ignore[no-any-return]


def _round_rings(table: ArrayField, db: Floats, rows: Flags, wanted: str) -> Envelope:
    instead = "take each plane by itself, with cut(phi=…)"
    cells = cells_of(table, wanted, instead)
    ring, gain = cells.ring[rows], db[rows]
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
