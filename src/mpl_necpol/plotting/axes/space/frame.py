"""What a 3-D view has in place of a box: three arrows, a ground, and close limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import Polygon

from ....model.arrays import Floats
from ....model.geometry.directions import tangents, towards
from ...core.scene import existing_scene
from .arrows import Arrows, Body
from .camera import Camera, pairs

# x to the left and y to the right, both towards the reader, as textbooks have them.
_VIEW = {"elev": 22, "azim": 52}
# It makes the cube of the limits about as wide as the axes.
_ZOOM = 1.65
# The share of the axes that is left to all but the arrows' names.
_FILLED = 0.92
_GROUND_OF_BODY = 1.12
# The room that each arrow has at the least, and beyond the bodies, in their size.
_LEAST_ARROW, _ARROW_END = 0.28, 0.13


def look_from_the_front(ax: Any) -> None:
    """Give new axes their view, without a perspective that would swell near lobes."""
    ax.view_init(**_VIEW)
    ax.set_proj_type("ortho")


def frame(
    ax: Any, bodies: Sequence[Body], zenith: Floats | None, start: Any = (0, 0, 0)
) -> None:
    """Frame some bodies, in place of any earlier frame. The view angle stays.

    With a `zenith`, a ground passes through the origin. Lengths may be in any unit.
    The arrows leave from `start`.
    """
    for old in [one for one in ax.artists if isinstance(one, Arrows | Ground)]:
        old.remove()
    points = np.concatenate([[start], *(body.points for body in bodies)])
    size = float(np.linalg.norm(points - start, axis=1).max()) or 1.0
    ends = start + np.diag(points.max(axis=0) - start + _ARROW_END * size)
    points = np.r_[points, start + _LEAST_ARROW * size * np.eye(3)]
    ax.set_axis_off()
    ax.add_artist(Arrows(ax, bodies, points, size))
    if zenith is not None:
        points = np.r_[points, ax.add_artist(Ground(zenith, points)).rim]
    _fit(ax, np.r_[points, ends])


def _fit(ax: Any, points: Floats) -> None:
    """Make the points fill the axes in its present view, and stay inside in any."""
    ax.set_box_aspect((1, 1, 1), zoom=_ZOOM)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    half = np.linalg.norm(points - centre, axis=1).max()
    for _ in range(2):  # in perspective, each change alters the rest a little
        _set_cube(ax, centre, half)
        camera = Camera(ax)
        across, seen = camera.bearings[:2], camera.in_axes(points)
        side = half / np.ptp(
            camera.in_axes(centre + np.outer([0, half], across[0]))[:, 0]
        )
        low, high = seen.min(axis=0), seen.max(axis=0)
        centre = centre + side * ((low + high) / 2 - 0.5) @ across
        ball = 2 * np.linalg.norm(points[:-3] - centre, axis=1).max() / side
        half *= max((high - low).max() / _FILLED, ball)
    _set_cube(ax, centre, half)


def _set_cube(ax: Any, centre: Floats, half: float) -> None:
    for name, middle in zip("xyz", centre, strict=True):
        existing_scene(ax).limits(name).update(middle - half, middle + half)


class Ground(Artist):
    """A disc under some points. Its grey suits a light page and a dark one."""

    zorder = 0

    def __init__(self, zenith: Floats, points: Floats) -> None:
        super().__init__()
        level = np.array(tangents(*towards(zenith)[:2]))
        feet = points @ level.T
        centre = (feet.min(axis=0) + feet.max(axis=0)) / 2
        radius = _GROUND_OF_BODY * np.linalg.norm(feet - centre, axis=1).max()
        turn = np.exp(2j * np.pi * np.arange(120) / 120)
        self.rim = (centre + radius * pairs(turn)) @ level
        self.set(in_layout=False, label="ground")

    def draw(self, renderer: Any) -> None:
        if self.get_visible():
            disc = Polygon(pairs(Camera(self.axes).on_page(self.rim)), linewidth=0.6)
            disc.set(facecolor=("0.5", 0.25), edgecolor="0.55", clip_box=self.axes.bbox)  # type: ignore[union-attr]
            disc.draw(renderer)
