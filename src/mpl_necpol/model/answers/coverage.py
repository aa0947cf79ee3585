"""How gain is shared out over solid angle."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...errors import SelectionError
from ..arrays import Floats
from ..farfield import ArrayField
from ..polarization.components import Component
from .integrals import require_dbi
from .sampling import checked_cone, laid_out, sampled, with_whole_poles

# What arithmetic may have taken from a gain, or from a sum of shares.
_ROUNDING = 1e-9


class Distribution(NamedTuple):
    """Distinct ascending gains in dB, and the share of solid angle with at least each.

    The first gain may be ``-inf``; the first share is 1.
    """

    gain: Floats
    share: Floats

    def coverage(self, above: ArrayLike) -> Any:
        """Return the share with at least each gain."""
        levels = _numbers(above, -np.inf, np.inf, "above must be a gain in dB")
        index = np.searchsorted(self.gain, levels - _ROUNDING)
        return _plain(np.r_[self.share, 0.0][index])

    def percentile(self, q: ArrayLike) -> Any:
        """Return the gain that each percentage of the solid angle is below."""
        percent = _numbers(q, 0, 100, "q must be a percentage, from 0 to 100")
        index = np.searchsorted(1 - self.share[1:], percent / 100 - _ROUNDING)
        return _plain(self.gain[np.where(percent == 100, -1, index)])


def distribution(
    table: ArrayField, component: Component, within: float | None = None
) -> Distribution:
    """Return the whole curve, over the sphere, the sky or a cone about +z."""
    cone = 180 if within is None else checked_cone(within)
    require_dbi(table, "coverage", "otherwise as_directivity() puts them in dBi")
    table = with_whole_poles(table, component)
    cells = laid_out(table, "coverage")
    _, gain, weight = sampled(table, cells, table.gain(component), "coverage", cone)
    levels, level = np.unique(gain, return_inverse=True)
    at_least = np.cumsum(np.bincount(level, weight)[::-1])[::-1]
    return Distribution(levels, at_least / at_least[0])


def _numbers(given: Any, low: float, high: float, rule: str) -> Floats:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not np.all((values >= low) & (values <= high)):
        raise SelectionError(f"{rule}, or an array of those; not {given!r}")
    return values.astype(float)


def _plain(values: Any) -> Any:
    return values if np.ndim(values) else float(values)
