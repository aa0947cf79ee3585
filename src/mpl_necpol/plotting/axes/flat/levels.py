"""The numbers on contour lines."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.contour import ContourSet
from matplotlib.patheffects import withStroke

from ....model.arrays import Complexes, Floats
from ...core.typesetting import number, typeset

_MOST_A_LEVEL = 3
_MOST_PLACES = 300
_OF_TICKS = 0.85
_ROOM_EMS = 0.25
# A number that a level has already is repeated only this far off, on a long line.
_REPEAT_EMS = 10


def inks(mesh: Any, levels: Floats) -> list[str]:
    """Return for each level the colour that shows best on the map's colour there."""
    greys = mesh.to_rgba(levels)[:, :3] @ (0.3, 0.59, 0.11)
    return ["black" if grey > 0.5 else "white" for grey in greys]


class LevelLabels(Artist):
    """Puts numbers where they touch no other text or edge, anew at each draw.

    Matplotlib's own are placed once, for the size that the axes has before a layout.
    """

    zorder = 2.9

    def __init__(self, contours: ContourSet, mesh: Any) -> None:
        super().__init__()
        self._contours, ax = contours, mesh.axes
        self.set_in_layout(False)
        self._texts: list[list[Any]] = []
        levels = np.asarray(contours.levels)
        for level, ink in zip(levels, inks(mesh, levels), strict=True):
            # The map's own colour breaks the line under the number.
            halo = withStroke(linewidth=3, foreground=to_rgb(mesh.to_rgba(level)))
            look: dict[str, Any] = {
                "color": ink,
                "path_effects": [halo],
            }
            look |= {"ha": "center", "va": "center", "transform": ax.transAxes}
            look |= {"in_layout": False, "visible": False}
            name = typeset(number(level))
            self._texts.append(
                [ax.text(0, 0, name, **look) for _ in range(_MOST_A_LEVEL)]
            )

    def remove(self) -> None:
        for text in (text for texts in self._texts for text in texts if text.axes):
            text.remove()
        super().remove()

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        is_shown = self._contours.axes and self._contours.get_visible()
        lines = [self._pixels(path) for path in self._contours.get_paths() if is_shown]
        inside = [one for one in ax.get_xticklabels() if ax.name != "rectilinear"]
        taken = [one.get_window_extent(renderer).frozen() for one in inside]
        size = _OF_TICKS * ax.xaxis.get_major_ticks(1)[0].label1.get_fontsize()
        for index, texts in enumerate(self._texts):
            for text in texts:
                text.set(visible=False, size=size)
            if index < len(lines) and len(lines[index]):
                others = np.concatenate([[], *lines[:index], *lines[index + 1 :]])
                self._place(texts, lines[index], others, taken, renderer)

    def _pixels(self, path: Any) -> Complexes:
        """Return places along a level's lines."""
        points = path.vertices[:: len(path.vertices) // _MOST_PLACES + 1]
        x, y = self._contours.get_transform().transform(points).T
        return x + 1j * y  # type: ignore[no-any-return]

    def _place(
        self,
        texts: list[Any],
        line: Complexes,
        others: Any,
        taken: list[Any],
        renderer: Any,
    ) -> None:
        ax: Any = self.axes
        em = renderer.points_to_pixels(texts[0].get_fontsize())
        texts[0].set_visible(True)
        width, height = texts[0].get_window_extent(renderer).size / 2 + _ROOM_EMS * em
        texts[0].set_visible(False)

        def distances(points: Complexes) -> Floats:
            """Return how far each place is from each point, in half labels."""
            apart = line[:, None] - points
            return np.maximum(np.abs(apart.real) / width, np.abs(apart.imag) / height)  # type: ignore[no-any-return]

        # Best clear of other levels, hiding little of its own, and near the middle.
        merit = distances(others).min(axis=1, initial=2.5)
        merit -= 2 * (distances(line) < 1).mean(axis=1)
        merit -= (
            0.3 * np.abs(line - complex(*ax.bbox.p0 + ax.bbox.size / 2)) / ax.bbox.width
        )
        corners = line[:, None] + [
            complex(x, y) for x in (-width, width) for y in (-height, height)
        ]
        free = ax.patch.contains_points(
            np.c_[corners.real.ravel(), corners.imag.ravel()], 0
        )
        free = free.reshape(-1, 4).all(axis=1)
        for text in texts:
            for box in taken:
                x, y = np.abs(
                    [line.real, line.imag] - box.get_points().mean(axis=0)[:, None]
                )
                free &= (x > width + box.width / 2) | (y > height + box.height / 2)
            if not free.any():
                return
            place = line[np.argmax(np.where(free, merit, -np.inf))]
            position = ax.transAxes.inverted().transform((place.real, place.imag))
            text.set(position=tuple(position), visible=True)
            taken.append(text.get_window_extent(renderer).frozen())
            free &= (np.abs(line - place) > _REPEAT_EMS * em) & (merit > 1)
