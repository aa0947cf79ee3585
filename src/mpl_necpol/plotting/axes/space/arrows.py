"""x, y and z as three named arrows."""

from collections.abc import Sequence
from typing import Any, Protocol

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import IdentityTransform

from ....model.arrays import Complexes, Flags, Floats
from .camera import Camera, pairs

_HEAD_EMS, _CLEAR_EMS, _LABEL_EMS = 0.65, 2.0, 0.7
# In the bodies' size. An arrow that is seen nearly end on would never get clear.
_LONGEST = 2.2
_STEPS = 150


class Body(Protocol):
    """What stands in a frame."""

    points: Floats

    def hides(self, points: Floats, to_eye: Floats) -> Flags:
        """Return which points cannot be seen for it."""


class Arrows(Artist):
    """x, y and z from the first point, each long enough to end clear of the bodies.

    They are faint where a body hides them. Their names are the axes' own labels.
    """

    # Over any number of collections, which 3-D axes put in an order of their own.
    zorder = 100

    def __init__(
        self, ax: Any, bodies: Sequence[Body], points: Floats, size: float
    ) -> None:
        super().__init__()
        self._bodies, self._points, self._size = bodies, points, size
        self._names = [ax.xaxis.label, ax.yaxis.label, ax.zaxis.label]
        self._labels = []
        for name, letter in zip(self._names, "xyz", strict=True):
            name.set_text(name.get_text() or letter)
            label = ax.text2D(0, 0, name.get_text(), transform=IdentityTransform())
            label.set(ha="center", va="center", zorder=self.zorder + 1, in_layout=False)
            label.set(color=name.get_color(), fontproperties=name.get_fontproperties())
            self._labels.append(label)
        self._colour = mpl.rcParams["axes.edgecolor"]
        self._width = 1.2 * mpl.rcParams["axes.linewidth"]
        self.set_in_layout(False)

    def remove(self) -> None:
        for label in self._labels:
            if label.axes:
                label.remove()
        super().remove()

    def draw(self, renderer: Any) -> None:
        if not self.get_visible():
            return
        camera, taken = Camera(self.axes), list[complex]()
        places = camera.on_page(self._points)
        for way, name, label in zip(np.eye(3), self._names, self._labels, strict=True):
            em = renderer.points_to_pixels(label.get_fontsize())
            ends = self._points[0] + np.outer([0, _LONGEST * self._size], way)
            shaft = _shaft(camera, ends, places, em)
            hidden = [body.hides(shaft, camera.bearings[2]) for body in self._bodies]
            line = camera.on_page(shaft)
            # The name of an arrow that is seen end on goes to the lower left.
            along = em * np.exp(1j * np.angle(line[-1] - line[0] - 1e-3 * (1 + 1j)))
            self._paint(renderer, line, np.any(hidden, axis=0), _HEAD_EMS * along)
            place = line[-1] + _LABEL_EMS * along
            while any(abs(place - other) < 1.6 * em for other in taken):
                place += 0.3j * along
            taken.append(place)
            label.set_text(name.get_text())
            label.set_position((place.real, place.imag))

    def _paint(
        self, renderer: Any, line: Complexes, hidden: Any, head: complex
    ) -> None:
        look: dict[str, Any] = {"color": self._colour, "linewidth": self._width}
        look |= {"marker": "", "solid_capstyle": "butt", "snap": False}
        shaft = np.abs(line - line[-1]) > abs(head) / 2
        for part, alpha, dashes in ((hidden, 0.3, "--"), (~hidden, 1, "-")):
            x, y = pairs(np.where(part & shaft, line, np.nan)).T
            Line2D(x, y, ls=dashes, alpha=alpha, **look).draw(renderer)
        corners = line[-1] - head * np.array([0, 1 + 0.33j, 1 - 0.33j])
        Polygon(pairs(corners), facecolor=self._colour, linewidth=0).draw(renderer)


def _shaft(camera: Camera, ends: Floats, places: Complexes, em: float) -> Floats:
    """Return points from one end until clear of the places, or at the axes' edge."""
    points = np.linspace(ends[0], ends[1], _STEPS)
    line = camera.on_page(points)
    beside = (places - line[0]) * np.exp(-1j * np.angle(line[-1] - line[0]))
    outline = beside.real[np.abs(beside.imag) < _LABEL_EMS * em].max(initial=0)
    low, high = camera.ax.bbox.padded(-1.6 * _LABEL_EMS * em).get_points()
    inside = ((pairs(line) >= low) & (pairs(line) <= high)).all(axis=1)
    wanted = np.abs(line - line[0]) <= outline + _CLEAR_EMS * em
    return points[: np.flatnonzero(inside & wanted).max(initial=0) + 1]
