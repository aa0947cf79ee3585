"""The legend and the notes that are stacked under an axes."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform

from .fitting import to_points

_GAP_POINTS = 3


class Footer:
    """Artists that hang from the bottom of an axes, each by a drop of its own."""

    def __init__(self, ax: Any) -> None:
        self._ax = ax
        self.drops: dict[Artist, Affine2D] = {}
        # In points, from the top down, of those that were there at the last `measure`.
        self.heights: dict[Artist, float] = {}

    def hook(self) -> tuple[Transform, Affine2D]:
        """Return a transform for a new artist, and its entry for `drops`."""
        drop = Affine2D()
        shift = ScaledTranslation(0, -1 / 72, drop + self._ax.figure.dpi_scale_trans)  # type: ignore[arg-type, unused-ignore]
        return self._ax.transAxes + shift, drop

    def measure(self, renderer: Any = None) -> None:
        """Forget what has been removed, and take the height of the rest."""
        present = (self._ax.get_legend(), *self._ax.texts)
        self.drops = {one: self.drops[one] for one in present if one in self.drops}
        self.heights = {
            one: to_points(self._ax, one.get_window_extent(renderer).height)
            + _GAP_POINTS
            for one in self.drops
            if one.get_visible()
        }

    def place(self, points: float) -> None:
        """Stack the artists, from so far under the axes."""
        for artist, height in self.heights.items():
            self.drops[artist].clear().scale(points)
            points += height

    def hang(self, points: float) -> None:
        """Measure and place, for axes that don't do so at each draw."""
        if self._ax.texts:
            self.measure()
        else:  # a lone legend need not be measured, which costs as much as a draw
            self.drops = {
                k: v for k, v in self.drops.items() if k is self._ax.get_legend()
            }
            self.heights = dict.fromkeys(self.drops, 0)
        self.place(points)
