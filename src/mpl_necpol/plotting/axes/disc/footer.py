"""The legend and the notes that are stacked under a disc."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.transforms import Affine2D, Transform

from ...core.fitting import to_points
from . import geometry

_GAP_POINTS = 3


class Footer:
    """Artists that hang from the bottom of an axes, each by a shift of its own."""

    def __init__(self) -> None:
        self._shifts: dict[Artist, Affine2D] = {}
        self._heights: dict[Artist, float] = {}

    def hook(self, ax: Any) -> tuple[Transform, Affine2D]:
        """Return a transform for a new artist, and the shift to `add` it with."""
        shift = Affine2D()
        return ax.transAxes + shift, shift

    def add(self, artist: Artist, shift: Affine2D) -> None:
        self._shifts[artist] = shift

    @property
    def artists(self) -> list[Artist]:
        """Those that were there at the last `measure`, from the top down."""
        return list(self._heights)

    @property
    def height_points(self) -> float:
        return sum(self._heights.values())

    def measure(self, ax: Any, renderer: Any) -> None:
        """Forget what has been removed, and take the height of the rest."""
        present = (ax.get_legend(), *ax.texts)
        self._shifts = {
            one: self._shifts[one] for one in present if one in self._shifts
        }
        self._heights = {
            one: to_points(ax, one.get_window_extent(renderer).height) + _GAP_POINTS
            for one in self._shifts
            if one.get_visible()
        }

    def place(self, ax: Any, renderer: Any) -> None:
        """Stack the artists under the axes and its labels."""
        if not self._heights:
            return
        drop = geometry.label_reach(ax)[1] + _GAP_POINTS
        if ax.get_xlabel() and (box := ax.xaxis.get_tightbbox(renderer)):
            drop = to_points(ax, ax.bbox.y0 - box.y0) + _GAP_POINTS
        for artist, height in self._heights.items():
            self._shifts[artist].clear().translate(0, -drop * ax.figure.dpi / 72)
            drop += height
