"""The axial ratio without its nulls, where it is only that of the rounding."""

import numpy as np

from ...errors import lookup
from ..arrays import Flags, Floats
from ..farfield import ArrayField, Kind, below_horizon, build, if_known, level
from ..polarization.components import Component

_NULL_DB = 60
# A wider span without a field is no null, but a part that the data lacks.
_WIDEST_DEG = 20
# Finite, so that a line to it has values.
_LINEAR_DB = 1e6


def is_axial_ratio(quantity: str) -> bool:
    """Return whether a ``quantity`` is the axial ratio, and not the gain."""
    return lookup("quantity", quantity, ("gain", "axial_ratio")) != "gain"


def in_null(field: ArrayField) -> Flags:
    """Return which samples are 60 dB or more under the strongest."""
    gain = level(field)
    return gain <= np.fmax.reduce(gain) - _NULL_DB  # type: ignore[no-any-return]


def across_nulls(angle: Floats, ratio: Floats, is_null: Flags) -> Floats:
    """Return axial ratios that go straight across narrow nulls; NaN in wide ones."""
    if is_null.all() or not is_null.any():
        return np.where(is_null, np.nan, ratio)
    kept = angle[~is_null]
    turns = np.r_[kept[-1] - 360, kept, kept[0] + 360]
    after = np.searchsorted(turns, angle).clip(1, len(turns) - 1)
    is_narrow = turns[after] - turns[after - 1] <= _WIDEST_DEG
    line = np.interp(angle, kept, np.minimum(ratio[~is_null], _LINEAR_DB), period=360)
    return np.where(is_null, np.where(is_narrow, line, np.nan), ratio)


def for_hand(field: Kind, component: Component) -> Kind:
    """Return a field whose axial ratio is infinite where it has the other hand."""
    if not (hand := component.sense) or (hands := if_known(field.handedness)) is None:
        return field
    ratio = np.where(hands == -hand, np.inf, field.axial_ratio())
    return build(type(field), field, axial_ratio_db=ratio)


def ratio_along(cut: ArrayField, angle: Floats) -> Floats:
    """Return a cut's axial ratio, as its widths and margins take it."""
    ratio = np.where(below_horizon(cut), np.nan, cut.axial_ratio())
    return across_nulls(angle, ratio, in_null(cut))
