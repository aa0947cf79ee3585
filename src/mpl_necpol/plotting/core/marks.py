"""What is marked on a line: its metrics, and a mask's limits and margin."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
import numpy as np
from matplotlib.lines import Line2D

from ...model.answers import masks
from ...model.arrays import Floats
from ...model.cut import measure_cut
from ...model.geometry import circle
from ...model.geometry.directions import Cone, Path, fold
from ...model.metrics import Measurement, Metrics, measure
from ...model.metrics.lobes import BEAM_EDGE_DB
from .curves import Curve
from .quantities import heading_along, level_name
from .text import WrappedText, number, typeset

if TYPE_CHECKING:
    from .lines import LineScene

# A straight side is an arc on a disc, and a function may bend anywhere.
_SAMPLES_A_SIDE = 200
_BESIDE_DEG = 1e-4


class Annotation:
    """One line's marks and note, in a `LineScene`."""

    def __init__(self, scene: "LineScene", line: Line2D) -> None:
        self._scene, self._line = scene, line
        self._marks: list[Line2D] = []
        self._note: WrappedText | None = None
        self.metrics = Metrics()

    def remove(self) -> None:
        self._remove_marks()
        if self._note and self._note.text.axes:
            self._note.text.remove()

    def _remove_marks(self) -> None:
        while self._marks:
            if (mark := self._marks.pop()).axes:
                mark.remove()

    def update(self, curve: Curve | None, is_named: bool) -> None:
        """Measure the curve or, with none, whatever the line holds."""
        scene = self._scene
        if curve and curve.trace.path:
            path, found = curve.trace.path, measure_cut(curve.data, curve.component)
            offset = curve.offset_db
            # A normalized figure has lost the gain, so the note gives it back.
            _, unit = level_name(curve.trace.gain_type, curve.component, False)
            unit, shift = (curve.unit, offset) if curve.unit == "dBd" else (unit, 0.0)
        else:
            path, degrees, levels = scene.samples(self._line)
            known = np.isfinite(degrees)
            directions = np.broadcast_arrays(*path.direction(degrees[known]))
            rows, angle = path.rows(fold(*directions))
            levels = levels[known][rows]
            found = measure(path, angle, levels, total=levels)
            offset, shift, unit = 0.0, 0.0, scene.unit()

        self._remove_marks()
        self.metrics = metrics = found.metrics
        parts = [f"{self._line.get_label()}:"] * is_named
        if metrics.peak is None or metrics.peak_angle is None:
            parts.append("No field in this cut")
        else:
            self._mark(path, found, metrics.peak - offset)
            where = f"{number(scene.angle_shown(path, metrics.peak_angle))}°"
            if isinstance(path, Cone) and path.as_elevation:
                where += f", {path.label}"
            parts.append(
                f"● Peak {number(metrics.peak - shift, '.1f')} {unit} at {where}"
            )
            is_total = not curve or curve.component.name == "total"
            parts += _figures(metrics, path, is_total)
        self._note = self._note or scene.add_note()
        self._note.update(parts, scene.text_width())

    def _mark(self, path: Path, found: Measurement, peak: float) -> None:
        line, scene, metrics = self._line, self._scene, found.metrics

        def add(x: Any, levels: Any, **style: Any) -> None:
            mark = Line2D(x, levels, color=line.get_color(), **style)
            mark.set(label="_metrics", zorder=line.get_zorder() + 0.55, in_layout=False)
            scene.ax.add_artist(mark)  # unlike add_line, this leaves the limits alone
            self._marks.append(mark)

        def point(degrees: Any, level: float, marker: str, **style: Any) -> None:
            size = 2 + 2 * line.get_linewidth()
            x = scene.positions(path, np.array([degrees]))
            add(x, [level], marker=marker, linestyle="none", markersize=size, **style)

        # The peak may lie on the frame, which would cut its mark in half.
        point(metrics.peak_angle, peak, "o", clip_on=False)
        if found.beam_edges:
            outline = scene.beam_outline(path, found.beam_edges, peak - BEAM_EDGE_DB)
            add(*outline, linestyle=":", linewidth=line.get_linewidth() * 0.7)
        if metrics.front_to_back is not None:
            back = peak - metrics.front_to_back
            point(found.back_angle, back, "s", clip_on=abs(metrics.front_to_back) > 1)
        if metrics.sidelobe_level is not None:
            point(found.sidelobe_angle, peak + metrics.sidelobe_level, "^")


def _figures(metrics: Metrics, path: Path, is_total: bool) -> list[str]:
    # Each has the sign that marks its place. Behind, that is the total gain,
    # which may lie off a component's curve.
    templates = {
        "beamwidth": heading_along("beamwidth", path) + " {}°",
        "front_to_back": "■ Front-to-back {} dB"
        if is_total
        else "Front-to-back {} dB (■ total gain)",
        "sidelobe_level": "▲ Sidelobe {} dB",
        "axial_ratio": "Linear"
        if metrics.axial_ratio == np.inf
        else "Axial ratio {} dB",
        "axial_ratio_beamwidth": heading_along("axial_ratio_beamwidth", path) + " {}°",
        "xpd": "XPD {} dB",
    }
    return [
        template.format(number(value, ".1f"))
        for name, template in templates.items()
        if (value := getattr(metrics, name)) is not None
    ]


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
        self._worst = Line2D([], [], linestyle="none", marker="X", zorder=2.7)
        self._worst.set(markersize=1.3 * mpl.rcParams["lines.markersize"] + 1)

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
                line = Line2D(*points, color=mpl.rcParams["text.color"], label=name)
                line.set(linewidth=1.4 * line.get_linewidth(), alpha=0.55, zorder=1.95)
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
        self._worst.set(
            label=typeset(text) + whose, color="#1b7837" if margin.passed else "#d62728"
        )
        if not self._worst.axes:
            scene.ax.add_artist(self._worst)
