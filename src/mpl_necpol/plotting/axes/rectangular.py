"""What the Cartesian and the sweep view share: lines and limits on ordinary axes."""

from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.transforms import Transform

from ...model.arrays import Floats
from ...model.geometry.circle import with_breaks
from ...model.metrics import CIRCULAR_DB
from ..core import quantities
from ..core.curves import Curve
from ..core.lines import curves_on, draw_lines
from ..core.quantities import FAR_DB, QUANTITIES

_GUIDE = "_3 dB guide"


class _Finite(Transform):
    """Lets a line run off the axes towards an infinite value, and not just end."""

    input_dims = output_dims = 2
    is_separable = True

    def transform_non_affine(self, values: Any) -> Any:
        return np.nan_to_num(values, nan=np.nan, posinf=FAR_DB, neginf=-FAR_DB)


def draw(
    ax: Axes,
    curves: Sequence[Curve],
    points: Callable[[Curve], tuple[Floats, Floats]],
    kwargs: dict[str, Any],
) -> list[Line2D]:
    """Draw the curves of one quantity, with no stroke across its wrap."""
    quantity = curves[0].quantity
    period = QUANTITIES[quantity].period

    def unwrapped(curve: Curve) -> tuple[Floats, Floats]:
        x, y = points(curve)
        if period is None:
            return x, y
        return with_breaks(x, y, np.abs(np.diff(y)) > period / 2)

    lines = draw_lines(ax, curves, unwrapped, "", kwargs)
    for line in lines:
        if np.isinf(line.get_ydata()).any() and "transform" not in kwargs:
            line.set_transform(_Finite() + ax.transData)
    if period:
        ax.yaxis.set_major_locator(MultipleLocator(period / 4))
    elif isinstance(ax.yaxis.get_major_locator(), MaxNLocator):
        ax.locator_params(axis="y", steps=[1, 2, 5, 10])
    if quantity == "axial_ratio" and all(one.get_label() != _GUIDE for one in ax.lines):
        colour = mpl.rcParams["axes.edgecolor"]
        ax.axhline(CIRCULAR_DB, color=colour, ls=":", lw=0.8, label=_GUIDE, zorder=1.9)
    return lines


def set_value_limits(ax: Axes, quantity: str) -> None:
    """Set a range that no null blows up, unless the user has set one."""
    if ax.get_autoscaley_on() or ax.get_ylim() == getattr(ax, "_necpol_ylim", None):
        values = [curve.values for curve in curves_on(ax) if curve.quantity == quantity]
        low, high = quantities.limits(quantity, values)
        if (
            quantity == "gain"
            and high - max(quantities.finite(values), default=low) < 0.5
        ):
            high += (high - low) / 40  # or the frame would hide the peak
        setattr(ax, "_necpol_ylim", ax.set_ylim(low, high))  # noqa: B010
