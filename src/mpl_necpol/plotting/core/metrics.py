"""The metrics of some lines: the marks on each, and one table for all."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.lines import Line2D

from ...errors import lookup
from ...model.cut import measure_cut
from ...model.geometry.directions import Cone, Path, Plane, fold
from ...model.metrics import Measurement, Metrics, measure
from ...model.metrics.lobes import BEAM_EDGE_DB, DYNAMIC_RANGE_DB
from .curves import Curve
from .quantities import heading_along, level_name
from .text import number, subscripted

if TYPE_CHECKING:
    from .lines import LineScene

MetricsLike = bool | str | Iterable[str]

_FIELDS = [field.name for field in fields(Metrics)]
_USUAL = (
    *("peak", "peak_angle", "beamwidth", "front_to_back", "sidelobe_level"),
    *("axial_ratio", "axial_ratio_beamwidth", "xpd"),
)
# A heading begins with the sign that marks its place on the line.
_HEADINGS = {
    "peak": "● Peak",
    "peak_angle": "At",
    "beamwidth": "··· HPBW",
    "front_to_back": "■ F/B",
    "sidelobe_level": "▲ SLL",
    "axial_ratio": "AR",
    "axial_ratio_beamwidth": "AR width",
    "axial_ratio_edges": "AR edges",
    "noise": "Noise",
}


def asked_metrics(metrics: MetricsLike) -> tuple[str, ...] | None:
    """Return the fields that ``metrics`` lists: () for the usual, None for none."""
    if isinstance(metrics, str):
        metrics = [metrics]
    if not isinstance(metrics, Iterable):
        return () if metrics else None
    return tuple(lookup("metric", name, _FIELDS) for name in metrics) or None


class Annotation:
    """One line's marks and cells, in a `LineScene`."""

    def __init__(
        self, scene: "LineScene", line: Line2D, names: tuple[str, ...]
    ) -> None:
        self._scene, self.line, self.names = scene, line, names
        self._marks: list[Line2D] = []
        self.metrics = Metrics()
        self.path: Path = Plane(0)
        self._peak_text = ""

    def remove(self) -> None:
        while self._marks:
            if (mark := self._marks.pop()).axes:
                mark.remove()

    def update(self, curve: Curve | None) -> None:
        """Measure the curve or, with none, whatever the line holds."""
        scene = self._scene
        if curve and curve.trace.path:
            path, found = curve.trace.path, measure_cut(curve.data, curve.component)
            offset = curve.offset_db
            # A normalized figure has lost the gain, so the table gives it back.
            _, unit = level_name(curve.trace.gain_type, curve.is_circular, False)
            unit, shift = (curve.unit, offset) if curve.unit == "dBd" else (unit, 0.0)
        else:
            path, degrees, levels = scene.samples(self.line)
            known = np.isfinite(degrees)
            directions = np.broadcast_arrays(*path.direction(degrees[known]))
            rows, angle = path.rows(fold(*directions))
            levels = levels[known][rows]
            found = measure(path, angle, levels, total=levels)
            offset, shift, unit = 0.0, 0.0, scene.unit()

        self.remove()
        self.metrics, self.path, self._peak_text = found.metrics, path, "no field"
        if (peak := found.metrics.peak) is not None:
            self._mark(found, peak - offset)
            self._peak_text = f"{number(peak - shift, '.1f')} {unit}"

    def cell(self, name: str) -> str:
        """Return one of its metrics as the table shows it."""
        if name == "peak":
            return self._peak_text
        if (value := getattr(self.metrics, name)) is None:
            return "–"
        if name == "peak_angle":
            is_raised = isinstance(self.path, Cone) and self.path.as_elevation
            angle = number(self._scene.angle_shown(self.path, value))
            return f"{angle}°" + f", {self.path.label}" * is_raised
        if name == "axial_ratio_edges":
            shown = (self._scene.angle_shown(self.path, edge) for edge in value)
            return " to ".join(f"{number(round(angle))}°" for angle in shown)
        if name == "axial_ratio_beamwidth" and self._is_off_the_peak():
            return f"{number(value, '.1f')}° ({self.cell('axial_ratio_edges')})"
        if np.isinf(value):
            beyond = (
                f"> {DYNAMIC_RANGE_DB:g}" if value > 0 else f"< −{DYNAMIC_RANGE_DB:g}"
            )
            return "linear" if name == "axial_ratio" else f"{beyond} dB"
        return number(value, ".1f") + ("°" if "beamwidth" in name else " dB")

    def _is_off_the_peak(self) -> bool:
        """Return whether the circular span leaves out the peak, as few expect."""
        low, high = self.metrics.axial_ratio_edges or (0, 360)
        return ((self.metrics.peak_angle or 0) - low) % 360 > high - low

    def _mark(self, found: Measurement, peak: float) -> None:
        line, scene, metrics = self.line, self._scene, found.metrics
        names = self.names or _USUAL

        def add(x: Any, levels: Any, **style: Any) -> None:
            mark = Line2D(x, levels, color=line.get_color(), **style)
            mark.set(label="_metrics", zorder=line.get_zorder() + 0.55, in_layout=False)
            scene.ax.add_artist(mark)  # unlike add_line, this leaves the limits alone
            self._marks.append(mark)

        def point(degrees: Any, level: float, marker: str, **style: Any) -> None:
            size = 2 + 2 * line.get_linewidth()
            x = scene.positions(self.path, np.array([degrees]))
            add(x, [level], marker=marker, linestyle="none", markersize=size, **style)

        if "peak" in names or "peak_angle" in names:
            # The peak may lie on the frame, which would cut its mark in half.
            point(metrics.peak_angle, peak, "o", clip_on=False)
        if found.beam_edges and "beamwidth" in names:
            edges = scene.beam_outline(self.path, found.beam_edges, peak - BEAM_EDGE_DB)
            add(*edges, linestyle=":", linewidth=line.get_linewidth() * 0.7)
        if metrics.front_to_back is not None and "front_to_back" in names:
            back = peak - metrics.front_to_back
            point(found.back_angle, back, "s", clip_on=abs(metrics.front_to_back) > 1)
        if metrics.sidelobe_level is not None and "sidelobe_level" in names:
            point(found.sidelobe_angle, peak + metrics.sidelobe_level, "^")


def table_rows(annotations: Sequence[Annotation], are_named: bool) -> list[list[str]]:
    """Return a heading, and a row for each line."""

    def is_telling(name: str) -> bool:
        values = [getattr(one.metrics, name) for one in annotations]
        # A linear antenna's cross-polar field in a plane of symmetry is only rounding.
        blank = (None, np.inf) if name == "xpd" else (None,)
        return name == "peak" or any(value not in blank for value in values)

    usual = list(filter(is_telling, _USUAL))
    names = list(dict.fromkeys(n for one in annotations for n in one.names or usual))
    paths = [one.path for one in annotations]
    path = next((path for path in paths if isinstance(path, Plane)), paths[0])
    # Around a cone, a width in φ is not the beam's.
    known = _HEADINGS | (
        {} if isinstance(path, Plane) else {"beamwidth": "··· Azimuth width"}
    )
    headings = [known.get(name) or heading_along(name, path) for name in names]
    if "peak_angle" in names and "peak" not in names:
        headings[names.index("peak_angle")] = "● Peak at"
    labels = (str(one.line.get_label()) for one in annotations)
    return [["", *headings]] + [
        [
            subscripted(label) * (are_named and not label.startswith("_")),
            *map(one.cell, names),
        ]
        for one, label in zip(annotations, labels, strict=True)
    ]
