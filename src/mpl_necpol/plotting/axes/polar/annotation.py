"""Marking a line's metrics on the disc, and putting them into words."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from ....model.cut import measured
from ....model.geometry.directions import fold
from ....model.metrics import BEAM_EDGE_DB, Measurement, Metrics, measure
from ...core.angles import CONVENTIONS
from ...core.quantities import FAR_DB, level_name
from ...core.scene import entry_of
from ...core.wording import number
from ..disc.spokes import degrees_shown

# Each note starts with the sign that marks its place.
_NOTES = {
    "beamwidth": "Beamwidth {}°",
    "front_to_back": "■ Front-to-back {} dB",
    "sidelobe_level": "▲ Sidelobe {} dB",
    "axial_ratio": "Axial ratio {} dB",
    "axial_ratio_beamwidth": "Axial-ratio beamwidth {}°",
    "xpd": "XPD {} dB",
}


def annotate(ax: Any, line: Line2D) -> tuple[Metrics, list[str]]:
    """Mark a line's metrics, and return them with the notes that explain the marks."""
    offset, peak_shift = 0.0, 0.0
    if record := entry_of(line):
        curve = record.curve
        found = measured(curve.data, curve.component)
        offset = curve.offset_db
        # A normalized figure has lost the gain, so the note gives it back.
        _, unit = level_name(curve.data.gain_type, curve.component, False)
        if curve.unit == "dBd":
            unit, peak_shift = curve.unit, offset
    else:
        found, unit = _measure_plain(ax, line), ax._unit()

    metrics = found.metrics
    if metrics.peak is None or metrics.peak_angle is None:
        return metrics, ["No field in this cut"]
    _mark(ax, line, found, metrics.peak - offset)

    angle = degrees_shown(ax.get_angles(), np.radians(metrics.peak_angle))
    notes = [
        f"● Peak {number(metrics.peak - peak_shift, '.1f')} {unit} at {number(angle)}°"
    ]
    label = str(line.get_label())
    if not label.startswith("_") and (len(ax._scene.curves) > 1 or not record):
        notes.insert(0, f"{label}:")
    for name, template in _NOTES.items():
        if (value := getattr(metrics, name)) is None:
            continue
        if name == "axial_ratio" and np.isinf(value):
            notes.append("Linear")
        else:
            notes.append(template.format(number(value, ".1f").replace("inf", "∞")))
    return metrics, notes


def _measure_plain(ax: Any, line: Line2D) -> Measurement:
    radians, levels = np.asarray(line.get_xydata()).T
    known = np.isfinite(radians)
    degrees, levels = np.degrees(radians[known]), levels[known]
    path = CONVENTIONS[ax.get_angles()].kind(90)
    rows, angle = path.rows(fold(*np.broadcast_arrays(*path.direction(degrees))))
    return measure(path, angle, levels[rows], total=levels[rows])


def _mark(ax: Any, line: Line2D, found: Measurement, peak: float) -> None:
    def add(degrees: Any, levels: Any, **style: Any) -> None:
        mark = Line2D(np.radians(degrees), levels, color=line.get_color(), **style)
        mark.set(label="_metrics", zorder=line.get_zorder() + 0.55, in_layout=False)
        ax.add_artist(mark)  # unlike add_line, this leaves the limits alone

    metrics = found.metrics
    size = 2 + 2 * line.get_linewidth()
    point = {"linestyle": "none", "markersize": size}
    # The peak may lie on the frame, which would cut its mark in half.
    add([metrics.peak_angle], [peak], marker="o", clip_on=False, **point)
    if found.beam_edges:
        low, high = found.beam_edges
        edge = peak - BEAM_EDGE_DB
        width = line.get_linewidth() * 0.7
        add([low, low, high], [edge, -FAR_DB, edge], linestyle=":", linewidth=width)
    if metrics.front_to_back is not None:
        add([found.back_angle], [peak - metrics.front_to_back], marker="s", **point)
    if metrics.sidelobe_level is not None:
        add(
            [found.sidelobe_angle], [peak + metrics.sidelobe_level], marker="^", **point
        )
