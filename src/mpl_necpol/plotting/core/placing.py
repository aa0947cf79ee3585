"""The part of a figure that an axes and its text may use, with no layout engine."""

from typing import Any

import numpy as np
from matplotlib.transforms import Bbox

from .fitting import Margins

_EDGE_POINTS = 3
_LEAST_SHARE = 0.1
# How much of an axes a border between equal cells may cut off, which moves it.
_SLACK = 0.35


def place_of(ax: Any) -> Bbox:
    """Return where an axes has been put, in pixels."""
    place: Bbox = ax.get_position(original=True)
    return place.transformed(ax.figure.transSubfigure)


def twins(ax: Any) -> list[Any]:
    """Return an axes and those laid over it by `twinx` or `twiny`, the first first."""
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    sharing = {one for group in groups for one in group.get_siblings(ax)}
    if len(sharing) == 1 or ax not in ax.figure.axes:
        return [ax]
    place = place_of(ax).bounds
    beside = (one for one in ax.figure.axes if one in sharing)
    return [one for one in beside if np.allclose(place_of(one).bounds, place)]


def cell(ax: Any, gives_way: Any, renderer: Any) -> Bbox:
    """Return the pixels up to the figure's edges, its texts and the next axes.

    A gap is shared with a neighbour for which `gives_way` is true, so that the cells
    of a grid are equal. Any other keeps all that it draws on.
    """
    figure, own = ax.figure, place_of(ax).get_points()
    page = figure.bbox.get_points()
    places = {
        one: place_of(one).get_points() for one in figure.axes if one.get_visible()
    }
    corners = np.concatenate([own, *places.values()])
    start, span = corners.min(axis=0), np.ptp(corners, axis=0)
    for one in (*figure.texts, *figure.legends):
        if one.get_visible() and (box := one.get_window_extent(renderer)).width:
            places[one] = box.get_points().copy()
            if one in figure.texts and one.get_position()[0] == 0.5:
                places[one][:, 0] = page[:, 0]  # a suptitle has its row to itself

    ends = page.copy()
    for end, along in np.ndindex(2, 2):
        outwards, across = 2 * end - 1, 1 - along
        gaps = {
            one: gap
            for one, box in places.items()
            if (gap := outwards * (box[1 - end, along] - own[end, along])) > -0.5
            and box[0, across] < own[1, across] - 0.5
            and box[1, across] > own[0, across] + 0.5
        }
        limits = [page[end, along]]
        for one in (one for one in gaps if gaps[one] < min(gaps.values()) + 0.5):
            gap = sorted([own[end, along], places[one][1 - end, along]])
            if one not in figure.axes:
                limits.append(places[one][1 - end, along])
            elif gives_way(one):
                share = (gap[1] - start[along]) / (span[along] + gap[1] - gap[0])
                slack = _SLACK * min(
                    np.ptp(box[:, along]) for box in (own, places[one])
                )
                even = np.interp(share, (0, 1), page[:, along])
                limits.append(np.clip(even, gap[0] - slack, gap[1] + slack))
            elif tight := one.get_tightbbox(renderer):
                limits.append(tight.get_points()[1 - end, along])
        ends[end, along] = max(limits) if end == 0 else min(limits)
    return Bbox(ends).padded(-_EDGE_POINTS * figure.dpi / 72)


def inside(ax: Any, room: Bbox, margins: Margins, is_centred: bool = False) -> Bbox:
    """Return an axes' place, moved and shrunk no more than its margins need."""
    place = place_of(ax)
    before, after = np.reshape(margins, (2, 2)) * ax.figure.dpi / 72
    # A disc in a low cell has width to spare, so it can stand in the very middle.
    if is_centred and ax.get_aspect() != "auto" and room.width > 0.95 * room.height:
        before[0] = after[0] = max(before[0], after[0])
    low, high = room.p0 + before, room.p1 - after
    size = np.clip(high - low, np.multiply(place.size, _LEAST_SHARE), place.size)
    corner = np.minimum(np.maximum(place.p0, low), high - size)
    if is_centred:
        corner[0] = (low[0] + high[0] - size[0]) / 2
    return Bbox([corner, corner + size])
