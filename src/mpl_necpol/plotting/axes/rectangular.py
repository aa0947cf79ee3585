"""What the Cartesian and the sweep view share: lines and limits on ordinary axes."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.transforms import Transform

from ...model.arrays import Floats
from ...model.geometry import circle
from ...model.metrics import CIRCULAR_DB
from ..core import fitting, quantities, wording
from ..core.angles import CONVENTIONS
from ..core.curves import Curve
from ..core.line_scene import LineScene
from ..core.quantities import FAR_DB, QUANTITIES

_GUIDE = "_3 dB guide"


class _Finite(Transform):
    """Lets a line run off the axes towards an infinite value, and not just end."""

    input_dims = output_dims = 2
    is_separable = True

    def transform_non_affine(self, values: Any) -> Any:
        return np.nan_to_num(values, nan=np.nan, posinf=FAR_DB, neginf=-FAR_DB)


class RectangularScene(LineScene):
    """Cuts against degrees, or sweeps against MHz."""

    side_ems = 5

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        x, y = curve.x, curve.values
        if curve.trace.path and self.angles:
            x = CONVENTIONS[self.angles].on_axis(x)
            order = np.argsort(x, kind="stable")
            x, y = circle.outline(x[order], y[order])
        if period := QUANTITIES[curve.quantity].period:
            # No stroke may cross a wrap.
            return circle.with_breaks(x, y, np.abs(np.diff(y)) > period / 2)
        return x, y

    def draw(
        self, curves: Sequence[Curve], fmt: str, kwargs: dict[str, Any]
    ) -> list[Line2D]:
        ax, quantity = self.ax, curves[0].quantity
        lines = super().draw(curves, fmt, kwargs)
        for line in lines:
            if np.isinf(line.get_ydata()).any() and "transform" not in kwargs:
                line.set_transform(_Finite() + ax.transData)
        if period := QUANTITIES[quantity].period:
            ax.yaxis.set_major_locator(MultipleLocator(period / 4))
        elif isinstance(ax.yaxis.get_major_locator(), MaxNLocator):
            ax.locator_params(axis="y", steps=[1, 2, 5, 10])
        if quantity == "axial_ratio" and all(o.get_label() != _GUIDE for o in ax.lines):
            style = {"color": mpl.rcParams["axes.edgecolor"], "ls": ":", "lw": 0.8}
            ax.axhline(CIRCULAR_DB, label=_GUIDE, zorder=1.9, **style)
        return lines

    def set_value_limits(self, quantity: str) -> None:
        """Set a range that no null blows up, unless the user has set one."""
        if self.ax.get_autoscaley_on():
            self.owned.claim("ylim")
        values = [curve.values for curve in self.curves if curve.quantity == quantity]
        low, high = quantities.limits(quantity, values)
        if (
            quantity == "gain"
            and high - max(quantities.finite(values), default=low) < 0.5
        ):
            high += (high - low) / 40  # or the frame would hide the peak
        self.owned.renew("ylim", (low, high))

    def has_room_beneath(self) -> bool:
        return fitting.is_laid_out(self.ax)

    def finish(self) -> None:
        self.owned.claim("xlabel", "ylabel")
        self.ax.grid(True)
        super().finish()

    def refresh(self) -> None:
        super().refresh()
        if curves := self.curves:
            name = self.angles and CONVENTIONS[self.angles].name
            across = f"{name} (°)" if curves[-1].trace.path else "Frequency (MHz)"
            self.owned.renew("xlabel", across, usetex=False)
            self.owned.renew("ylabel", wording.heading(curves), usetex=False)
        axis = self.ax.xaxis
        tick = axis.get_major_ticks(1)[0]
        texts = tick.label1.get_fontsize() + axis.label.get_fontsize()
        self.footer.measure()
        self.footer.place(fitting.tick_pad(tick) + axis.labelpad + 1.25 * texts)
