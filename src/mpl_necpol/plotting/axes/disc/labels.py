"""Placing a disc's tick labels clear of the frame, of each other and of the curves."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.text import Text

from . import geometry

# Degrees on the page, the best first. Steep rows leave the most room between labels.
_ROW_DIRECTIONS = (75, 105, -75, -105, 50, 130, -50, -130)
_MOST_LINES_AVOIDED = 12


def _align(label: Text, direction: float | None) -> None:
    """Put a label on one side of its anchor or, with no direction, centre it."""
    x, y = (0, 0) if direction is None else (np.cos(direction), np.sin(direction))
    label.set_horizontalalignment(
        "left" if x > 0.2 else "right" if x < -0.2 else "center"
    )
    label.set_verticalalignment(
        "bottom" if y > 0.2 else "top" if y < -0.2 else "center"
    )


def align_angle_labels(ax: Any) -> None:
    """Put each angle label wholly outside the frame, whatever its size."""
    angles = np.asarray(ax.xaxis.get_majorticklocs(), float)
    if not geometry.is_full(ax):
        # A label at a wedge's edge leans inwards, away from the ring labels there.
        low, high = sorted(ax.get_xlim())
        lean = np.isclose(angles, low) * 1.0 - np.isclose(angles, high)
        angles = angles + np.radians(15) * lean
    ticks = ax.xaxis.get_major_ticks(len(angles))
    for tick, direction in zip(ticks, geometry.on_page(ax, angles), strict=True):
        _align(tick.label1, direction)


def style_ring_labels(ax: Any) -> None:
    """Centre each label on its ring, on a ground that hides what passes under it."""
    if not geometry.is_full(ax):
        return
    levels = ax.yaxis.get_majorticklocs()
    inwards = geometry.on_page(ax, np.radians(ax.get_rlabel_position())) + np.pi
    colour = ax.get_facecolor()
    if not to_rgba(colour)[3]:
        colour = "none"
    for tick, level in zip(ax.yaxis.get_major_ticks(len(levels)), levels, strict=True):
        # The outermost stays inside the frame, away from the angle labels.
        on_frame = np.isclose(level, ax.get_ylim()[1])
        _align(tick.label1, inwards if on_frame else None)
        if tick.label1.get_bbox_patch() is None:
            tick.label1.set_bbox({"boxstyle": "round,pad=0.05", "linewidth": 0})
        tick.label1.get_bbox_patch().set_facecolor(colour)


def clearest_direction(ax: Any) -> float:
    """Return the data angle, in degrees, at which ring labels hide least."""
    centre, radius = geometry.centre_and_radius(ax)
    em = radius / geometry.radius_in_ems(ax.yaxis)
    levels = np.asarray(ax.yaxis.get_majorticklocs(), float)
    rings = ax.transData.transform(np.c_[np.zeros(len(levels)), levels]) - centre
    radii = np.hypot(*rings.T)
    on_frame = np.isclose(radii, radius)
    reach = np.where(on_frame, 2.3, 1.2) * em
    lines = [line for line in ax.lines if line.get_visible()]
    lines = lines[:: len(lines) // _MOST_LINES_AVOIDED + 1]
    points = np.concatenate([[], *map(_points_along, lines)]) - complex(*centre)

    def cost(degrees: float) -> float:
        way = np.exp(1j * np.radians(degrees))
        inwards = np.sign(way.real) * reach + 0.5j * np.sign(way.imag) * em
        places = radii * way - on_frame * inwards
        apart = points[:, None] - places
        hits = (np.abs(apart.real) < reach) & (np.abs(apart.imag) < 0.7 * em)
        # To hide the main beam is worse than to hide a minor lobe.
        hidden = (hits.any(axis=0) * (0.5 + 3 * (radii / radius) ** 2)).sum()
        if abs(np.sin(np.radians(degrees))) > 0.9:
            return float(hidden)
        # The rings were spaced for a steep row, and a flatter one may not fit.
        steps = np.diff(places)
        crowded = np.abs(steps.imag) < 1.2 * em
        return float(hidden + 0.5 + 100 * crowded.any())

    best = min(_ROW_DIRECTIONS, key=cost)
    offset = np.degrees(ax.get_theta_offset())
    return float((best - offset) * ax.get_theta_direction() % 360)


def _points_along(line: Line2D) -> Any:
    """Return pixels along a line, as complex numbers, with its strokes filled in."""
    x, y = line.get_transform().transform(line.get_xydata()).T
    corners = x + 1j * y
    if len(corners) < 2:
        return corners
    steps = np.linspace(0, 1, max(1, 1000 // len(corners)), endpoint=False)
    return (corners[:-1, None] + np.diff(corners)[:, None] * steps).ravel()


class Rings(Artist):
    """Draws the rings under the curves, while their axis draws its labels on top.

    An axis draws grid lines and labels at one z-order, so it cannot do both.
    """

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line2D] = []
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        for line in self.lines:
            line.draw(renderer)
            line.set_visible(False)
