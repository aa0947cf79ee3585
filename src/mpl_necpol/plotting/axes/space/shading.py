"""A 3-D surface that is colour-mapped, lit and smooth."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.transforms import IdentityTransform
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ....model.arrays import Complexes, Floats
from .camera import Camera, pairs
from .shape import Shape

# From the upper left of the eye, wherever that is: rightwards, upwards and nearer.
_LIGHT = np.array([-0.36, 0.48, 0.8])
# How much of its colour a place keeps when the light only grazes it.
_DARKEST = 0.62


class LitSurface(Poly3DCollection):  # type: ignore[misc]
    """A shape whose array has a value for each node, with colours blended between them.

    Matplotlib shades only fixed colours, which a colour bar could not follow, and gives
    each face just one. Only with edges is it left to draw the faces.
    """

    def __init__(self, shape: Shape, **kwargs: Any) -> None:
        self.shape = shape
        # Smoothed edges would let the far side show through. Vectors are slow.
        own = {"antialiased": False, "rasterized": True, "in_layout": False}
        super().__init__(shape.points[shape.faces], **(own | kwargs))
        self.set_array(shape.values)

    def to_rgba(self, x: Any, *args: Any, **kwargs: Any) -> Any:
        if x is not self.get_array():
            return super().to_rgba(x, *args, **kwargs)
        corners = self._lit(super().to_rgba(x, *args, **kwargs))[self.shape.faces]
        return corners.mean(axis=1)

    def _lit(self, colours: Floats) -> Floats:
        if self.axes is not None:
            facing = np.abs(self.shape.normals @ (_LIGHT @ Camera(self.axes).bearings))
            colours[:, :3] *= np.minimum(_DARKEST + (1 - _DARKEST) * facing, 1)[:, None]
        return colours

    def _is_smooth(self) -> bool:
        return self.get_array() is not None and not np.any(self.get_linewidth())

    def do_3d_projection(self) -> Any:
        if not self._is_smooth():
            return super().do_3d_projection()
        return Camera(self.axes).depths(self.shape.points).min(initial=np.inf)

    def get_facecolor(self) -> Any:
        if not self._is_smooth():
            return super().get_facecolor()
        return self.to_rgba(self.get_array(), self.get_alpha())

    @allow_rasterization  # type: ignore[untyped-decorator, unused-ignore]
    def draw(self, renderer: Any) -> None:
        alpha = 1 if self.get_alpha() is None else self.get_alpha()
        if not self._is_smooth():
            super().draw(renderer)
        elif alpha < 1 and hasattr(renderer, "start_filter"):
            # Blended triangles overlap a little, which would show if each were faint.
            renderer.start_filter()
            self._blend(renderer, 1)
            renderer.stop_filter(lambda image, _: (image * [1, 1, 1, alpha], 0, 0))
        else:
            self._blend(renderer, alpha)
        self.stale = False

    def _blend(self, renderer: Any, alpha: float) -> None:
        if not (self.get_visible() and len(self.shape.faces)):
            return
        camera, points = Camera(self.axes), self.shape.points
        places = camera.on_page(points)
        triangles = self._back_to_front(places, camera.depths(points))
        colours = self._lit(super().to_rgba(self.get_array())) * [1, 1, 1, alpha]
        context = renderer.new_gc()
        if self.get_clip_on():
            context.set_clip_rectangle(self.axes.bbox)
        renderer.draw_gouraud_triangles(
            context,
            pairs(places).take(triangles, axis=0),
            colours.take(triangles, axis=0),
            IdentityTransform(),
        )
        context.restore()

    def _back_to_front(self, places: Complexes, depths: Floats) -> Any:
        """Return the triangles that may be seen, in the order to paint them."""
        faces = self.shape.faces
        triangles = np.r_[faces[:, :3], faces[:, [0, 2, 3]]]
        first, second, third = places[triangles.T]
        area = ((second - first).conj() * (third - first)).imag
        depth = depths[triangles.T].sum(axis=0)
        if self.shape.is_closed:  # the side that is further off on the whole is hidden
            shown = np.flatnonzero(area * np.sign((area * depth).sum()) < 0)
        else:
            shown = np.flatnonzero(area)
        return triangles[shown[np.argsort(-depth[shown])]]
