"""A 3-D surface that is both colour-mapped and lit."""

from typing import Any

from mpl_toolkits.mplot3d.art3d import Poly3DCollection


class LitFaces(Poly3DCollection):  # type: ignore[misc]
    """Faces whose mapped colours are dimmed by `light`, one factor for each.

    Matplotlib shades only fixed colours, which a colour bar could not follow.
    """

    light: Any = None

    def to_rgba(self, x: Any, *args: Any, **kwargs: Any) -> Any:
        colours = super().to_rgba(x, *args, **kwargs)
        if self.light is not None and x is self.get_array():
            colours[:, :3] *= self.light[:, None]
        return colours
