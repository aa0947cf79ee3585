"""The scene on ``necpol`` axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from ...model.arrays import Floats
from ...model.geometry.directions import Path, Plane
from ..core import labels
from ..core.angles import CONVENTIONS
from ..core.curves import Curve, shared_unit
from ..core.lines import LineScene
from ..core.quantities import FAR_DB
from ..core.scene import existing_scene
from .disc import DiscScene


def is_half(curves: Sequence[Curve]) -> bool:
    """Return whether the upper half of a disc holds all the curves."""
    return all(c.data.over_ground and isinstance(c.trace.path, Plane) for c in curves)


def curves_beside(ax: Any) -> list[Curve]:
    """Return the curves of all the axes that share an axes' rings."""
    scenes = map(existing_scene, ax.get_shared_y_axes().get_siblings(ax))
    return [curve for scene in scenes if scene for curve in scene.curves]


class PolarScene(DiscScene, LineScene):
    """Cuts around a disc."""

    _is_halved = False

    def traced(self, curve: Curve, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if curve.band:  # an envelope is the same on both sides
            rest = slice(int(x[0] == 0), None)
            x, y = np.r_[-x[::-1], x[rest]], np.r_[y[::-1], y[rest]]
        return np.radians(x), y

    def draw(self, *args: Any, **kwargs: Any) -> list[Line2D]:
        lines = super().draw(*args, **kwargs)
        self.ax.autoscale_view(scalex=False)  # the floor depends on the curves
        return lines

    def positions(self, path: Path, degrees: Floats) -> Floats:
        return np.radians(degrees)

    def samples(self, line: Line2D) -> tuple[Path, Floats, Floats]:
        radians, levels = np.asarray(line.get_xydata()).T
        return CONVENTIONS[self.ax.get_angles()].kind(90), np.degrees(radians), levels

    def angle_shown(self, path: Path, degrees: float) -> float:
        return float(self.ax._degrees_shown(self.ax.get_angles(), np.radians(degrees)))

    def beam_outline(self, path: Path, edges: tuple[float, float], level: float) -> Any:
        return np.radians([edges[0], *edges]), [level, -FAR_DB, level]

    def unit(self) -> str:
        return shared_unit(curves_beside(self.ax))

    def use_angles(self, name: str) -> None:
        super().use_angles(name)
        self.ax._orient(name)

    def halve_for(self, curves: Sequence[Curve]) -> None:
        """Show the upper half of an empty disc alone, if that holds these curves."""
        if is_half(curves) and not self.ax.has_data():
            self.ax._set_automatic_thetalim(-np.pi / 2, np.pi / 2)
            self._is_halved = True

    def refresh(self) -> None:
        if self._is_halved and not is_half(self.curves):
            self.ax._set_automatic_thetalim(0, 2 * np.pi)
            self._is_halved = False
        super().refresh()

    def title_parts(self) -> list[str]:
        return [labels.heading(self.curves), *super().title_parts()]
