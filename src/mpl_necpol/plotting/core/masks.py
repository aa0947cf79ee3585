"""A mask's limits and margin, beside the lines that are held to it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D

from ...model.answers import masks
from ...model.arrays import Floats
from ...model.geometry import circle
from .curves import Curve
from .styles import tint
from .text import number, typeset

if TYPE_CHECKING:
    from .lines import LineScene

# A straight side is an arc on a disc, and a function may bend anywhere.
_SAMPLES_A_SIDE = 200
_BESIDE_DEG = 1e-4


def limits_along(curve: Curve) -> tuple[Floats, Floats, Floats]:
    """Return ascending angles within a curve, and its mask's two limits at them."""
    assert curve.mask
    corners = masks.corners(curve.mask)
    sides = np.linspace(corners[:-1], corners[1:], _SAMPLES_A_SIDE).ravel()
    angle = np.r_[sides, corners - _BESIDE_DEG, corners + _BESIDE_DEG]
    first, last = curve.x[[0, -1]]
    if not curve.band and not circle.gaps_after(curve.x[circle.distinct(curve.x)])[-1]:
        last = first + 360
    angle = np.unique(np.r_[circle.wrap(angle, first), first, last])
    angle = angle[angle <= last]
    return angle, *masks.limits(curve.mask, angle)


class MaskMarks:
    """What one mask adds to a `LineScene`, for as long as a line is held to it."""

    def __init__(self, scene: "LineScene") -> None:
        self._scene = scene
        self._limits: list[Line2D] = []
        self._worst = Line2D([], [], linestyle="none", zorder=2.7)

    def remove(self) -> None:
        for line in (*self._limits, self._worst):
            if line.axes:
                line.remove()

    def update(self, lines: Sequence[Line2D], curves: Sequence[Curve]) -> None:
        scene = self._scene
        angle, *limits = limits_along(curves[0])
        named = zip(("Lower limit", "Upper limit"), limits, strict=True)
        present = [(name, limit) for name, limit in named if not np.isnan(limit).all()]
        for index, (name, levels) in enumerate(present):
            points = scene.to_axes_xy(curves[0], angle, levels)
            if index == len(self._limits):
                colour = tint(mpl.rcParams["text.color"], 0.55, scene.ax)
                line = Line2D(*points, color=colour, label=name)
                line.set(linewidth=1.4 * line.get_linewidth(), zorder=1.95)
                line.set_linestyle("-" if name == "Lower limit" else "-.")
                self._limits.append(scene.ax.add_line(line))
            self._limits[index].set_data(*points)

        margins = [curve.margin for curve in curves if curve.margin]
        index = int(np.argmin([margin.db for margin in margins]))
        curve, margin = curves[index], margins[index]
        row = int(np.argmin(np.abs(curve.x - margin.angle)))
        least, most = (edge[row] for edge in curve.extremes)
        lower, upper = masks.limits(curve.mask, margin.angle)  # type: ignore[arg-type]
        level = most if np.isnan(lower) or upper - most < least - lower else least
        path = curve.trace.path
        assert path
        if scene.ax.name != "necpol":
            low, high = sorted(scene.ax.get_ylim())
            level = np.clip(level, low, high)
        where = number(scene.angle_shown(path, margin.angle))
        text = f"{'Passes' if margin.passed else 'Fails'}: margin "
        text += f"{number(margin.db, '+.2f')} dB at {where}°"
        whose = f" ({lines[index].get_label()})" * (len(scene.curves) > 1)
        self._worst.set_data(scene.positions(path, np.array([margin.angle])), [level])
        # In grey, only the shape tells a pass from a failure.
        marker, colour = ("D", "#1b7837") if margin.passed else ("X", "#d62728")
        size = mpl.rcParams["lines.markersize"] * (1 if margin.passed else 1.3) + 1
        self._worst.set(label=typeset(text) + whose, color=colour)
        self._worst.set(marker=marker, markersize=size)
        if not self._worst.axes:
            scene.ax.add_artist(self._worst)
