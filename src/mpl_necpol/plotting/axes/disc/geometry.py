"""Measures of a disc or a wedge, as it is on the page."""

from typing import Any

import numpy as np
from matplotlib.transforms import Bbox

from ...core.layout import to_points

# Stock angle labels are centred this much beyond their pad. Ours are aligned instead.
STOCK_EXTRA_PAD = 7


def is_full(ax: Any) -> bool:
    """Return whether the axes shows a whole turn."""
    low, high = ax.get_xlim()
    return bool(abs(high - low) >= 2 * np.pi - 1e-12)


def is_level_half(ax: Any) -> bool:
    """Return whether the axes shows half a turn, on a level edge."""
    low, high = ax.get_xlim()
    is_half = abs(abs(high - low) - np.pi) < 1e-9
    return bool(is_half and abs(np.sin(on_page(ax, low))) < 1e-9)


def on_page(ax: Any, radians: Any) -> Any:
    """Return data angles as the page has them: anticlockwise from the right."""
    return np.asarray(radians) * ax.get_theta_direction() + ax.get_theta_offset()


def centre_and_radius(ax: Any) -> tuple[Any, float]:
    """Return the disc's centre and radius, in pixels."""
    centre, edge = (ax.transWedge + ax.transAxes).transform([(0.5, 0.5), (1, 1)])
    return centre, float(min(edge - centre))


def first_tick(axis: Any) -> Any:
    """Return the tick whose style the others have."""
    return axis.get_major_ticks(1)[0]


def radius_in_ems(axis: Any) -> float:
    """Return the disc's radius, in sizes of an axis's tick labels."""
    size = first_tick(axis).label1.get_fontsize()
    return float(to_points(axis.axes, centre_and_radius(axis.axes)[1]) / size)


def wedge_box(ax: Any) -> Bbox:
    """Return the part of the unit square that the visible wedge of its disc needs."""
    low, high = sorted(on_page(ax, ax.get_xlim()))
    if is_full(ax) or low == high:
        return Bbox.unit()
    quarters = np.arange(np.ceil(low / (np.pi / 2)), high / (np.pi / 2)) * np.pi / 2
    points = np.r_[0, np.exp(1j * np.r_[low, high, quarters])] / 2 + (0.5 + 0.5j)
    x, y = points.real, points.imag
    return Bbox.from_extents(x.min(), y.min(), x.max(), y.max())
