"""The scene on ``necpol`` axes."""

import numpy as np

from ....model.arrays import Floats
from ....model.geometry import circle
from ...core import wording
from ...core.curves import Curve
from ...core.line_scene import LineScene


class PolarScene(LineScene):
    """Cuts around a disc."""

    def points(self, curve: Curve) -> tuple[Floats, Floats]:
        degrees, levels = circle.outline(curve.x, curve.values)
        return np.radians(degrees), levels

    def title_parts(self) -> list[str]:
        return [wording.heading(self.curves), *super().title_parts()]
