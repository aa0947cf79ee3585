"""What a 3-D view has in place of a box: three arrows, a ground, and close limits."""

from collections.abc import Sequence
from typing import Any, Protocol

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import IdentityTransform
from mpl_toolkits.mplot3d import Axes3D

from ...model.arrays import Complexes, Flags, Floats
from ...model.geometry.directions import tangents, towards
from ..core.scene import Scene

_HEAD_EMS, _CLEAR_EMS, _LABEL_EMS = 0.65, 2.0, 0.7
# In the bodies' size. An arrow that is seen nearly end on would never get clear.
_LONGEST = 2.2
_STEPS = 150
# x to the left and y to the right, both towards the reader, as textbooks have them.
_VIEW = {"elev": 22, "azim": 52}
# It makes the cube of the limits about as wide as the axes.
_ZOOM = 1.65
# The share of the axes that is left to all but the arrows' names.
_FILLED = 0.92
_GROUND_OF_BODY = 1.12
# The room that each arrow has at the least, and beyond the bodies, in their size.
_LEAST_ARROW, _ARROW_END = 0.28, 0.13


class Camera:
    """An axes' present view.

    `bearings` are unit vectors: to the right, up, and from the origin to the eye.
    """

    def __init__(self, ax: Axes3D) -> None:
        self.ax, self._matrix = ax, ax.get_proj()
        steps = _through(self._matrix, np.zeros(3)) + np.diag([1e-6, 1e-6, -1e-6])
        ways = _through(np.linalg.inv(self._matrix), steps)
        self.bearings: Floats = ways / np.linalg.norm(ways, axis=1, keepdims=True)

    def depths(self, points: Floats) -> Floats:
        """Return numbers that grow with the distance from the eye."""
        return _through(self._matrix, points)[:, 2]

    def in_axes(self, points: Floats) -> Floats:
        """Return axes coordinates."""
        return self.ax.transLimits.transform(_through(self._matrix, points)[:, :2])  # type: ignore[no-any-return]

    def on_page(self, points: Floats) -> Complexes:
        """Return pixels, as complex numbers."""
        x, y = self.ax.transAxes.transform(self.in_axes(points)).T
        return x + 1j * y  # type: ignore[no-any-return]


def pairs(places: Complexes) -> Floats:
    """Return complex places as matplotlib takes them."""
    return np.stack([places.real, places.imag], axis=-1)


def _through(matrix: Floats, points: Floats) -> Floats:
    moved = np.einsum("...j,ij", points, matrix[:, :3]) + matrix[:, 3]
    return moved[..., :3] / moved[..., 3:]  # type: ignore[no-any-return]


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
        self, ax: Axes3D, bodies: Sequence[Body], points: Floats, size: float
    ) -> None:
        super().__init__()
        self._bodies, self._points, self._body_size = bodies, points, size
        self._names = [ax.xaxis.label, ax.yaxis.label, ax.zaxis.label]
        self._labels = []
        for name, letter in zip(self._names, "xyz", strict=True):
            name.set_text(name.get_text() or letter)
            label = ax.text2D(0, 0, name.get_text(), transform=IdentityTransform())
            label.set(ha="center", va="center", zorder=self.zorder + 1, in_layout=False)
            label.set(color=name.get_color(), fontproperties=name.get_fontproperties())
            self._labels.append(label)
        self._colour = mpl.rcParams["axes.edgecolor"]
        self._shaft_width = 1.2 * mpl.rcParams["axes.linewidth"]
        self.set_in_layout(False)

    def remove(self) -> None:
        for label in self._labels:
            if label.axes:
                label.remove()
        super().remove()

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        camera, taken = Camera(self.axes), list[complex]()
        places = camera.on_page(self._points)
        for way, name, label in zip(np.eye(3), self._names, self._labels, strict=True):
            em = label.get_fontsize() * label.figure.dpi / 72
            ends = self._points[0] + np.outer([0, _LONGEST * self._body_size], way)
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
        self, renderer: RendererBase, line: Complexes, hidden: Any, head: complex
    ) -> None:
        look: dict[str, Any] = {"color": self._colour, "linewidth": self._shaft_width}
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


def look_from_the_front(ax: Axes3D) -> None:
    """Give new axes their view, without a perspective that would swell near lobes."""
    ax.view_init(**_VIEW)
    ax.set_proj_type("ortho")


def frame(
    ax: Axes3D,
    bodies: Sequence[Body],
    zenith: Floats | None,
    start: Any = (0, 0, 0),
    footing: Floats | None = None,
) -> None:
    """Frame some bodies, in place of any earlier frame. The view angle stays.

    With a `zenith`, a ground passes through the origin, under the points of `footing`
    or else under all. The arrows leave from `start`; if that is off the ground, the
    view leaves the ground out. Lengths may be in any unit.
    """
    for old in [artist for artist in ax.artists if isinstance(artist, Arrows | Ground)]:
        old.remove()
    points = np.concatenate([[start], *(body.points for body in bodies)])
    size = float(np.linalg.norm(points - start, axis=1).max()) or 1.0
    ends = start + np.diag(points.max(axis=0) - start + _ARROW_END * size)
    points = np.r_[points, start + _LEAST_ARROW * size * np.eye(3)]
    ax.set_axis_off()
    ax.add_artist(Arrows(ax, bodies, points, size))
    if zenith is not None:
        ground = ax.add_artist(Ground(zenith, points if footing is None else footing))
        ground.is_far = bool(zenith @ start)
        points = points if ground.is_far else np.r_[points, ground.rim]
    _fit(ax, np.r_[points, ends])


def _fit(ax: Axes3D, points: Floats) -> None:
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


def _set_cube(ax: Axes3D, centre: Floats, half: float) -> None:
    for name, middle in zip("xyz", centre, strict=True):
        Scene.of(ax).limits(name).update(middle - half, middle + half)


class Ground(Artist):
    """A disc under some points. Its grey suits a light page and a dark one."""

    zorder = 0
    # A far one appears only once the view is widened to all of it.
    is_far = False

    def __init__(self, zenith: Floats, points: Floats) -> None:
        super().__init__()
        level = np.array(tangents(*towards(zenith)[:2]))
        feet = points @ level.T
        centre = (feet.min(axis=0) + feet.max(axis=0)) / 2
        radius = _GROUND_OF_BODY * np.linalg.norm(feet - centre, axis=1).max()
        turn = np.exp(2j * np.pi * np.arange(120) / 120)
        self.rim = (centre + radius * pairs(turn)) @ level
        self.set(in_layout=False, label="ground")

    def draw(self, renderer: RendererBase) -> None:
        camera = Camera(self.axes)
        is_whole = (np.abs(camera.in_axes(self.rim) - 0.5) <= 0.5).all()
        if self.get_visible() and (is_whole or not self.is_far):
            disc = Polygon(pairs(camera.on_page(self.rim)), linewidth=0.6)
            disc.set(facecolor=("0.5", 0.25), edgecolor="0.55", clip_box=self.axes.bbox)  # type: ignore[union-attr]
            disc.draw(renderer)
