"""A pattern as a surface: its faces in space, colour-mapped, lit and smooth."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import RendererBase
from matplotlib.transforms import IdentityTransform
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ...model.arrays import Complexes, Flags, Floats, Indices
from ...model.geometry.directions import towards, unit_vectors
from ...model.sampling.grid import Grid
from . import meshes
from .frame3d import Camera, pairs
from .meshes import Mesh

_STEP_DEG = 3.0
# Of the peak's radius: about two pixels.
_TOLERANCE = 0.008
_MOST_LINES = 300
_RAY_STEPS = 60
# From the upper left of the eye, wherever that is: rightwards, upwards and nearer.
_LIGHT = np.array([-0.36, 0.48, 0.8])
# How much of its colour a place keeps when the light only grazes it.
_DARKEST = 0.62


class Shape:
    """Nodes about 3° apart, and closer wherever the radius needs them.

    `points`, `normals` and `values` have a row for each node, and each of the `faces`
    is the indices of four. No face spans a gap.
    """

    def __init__(self, grid: Grid, radius: Floats, values: Floats) -> None:
        mesh = meshes.nodes(grid, radius)
        down = _needed(mesh.theta, mesh.values)
        across = _needed(mesh.phi, mesh.values.T)
        self._radius, coloured = (
            meshes.refined(
                Mesh(phi[across], theta[down], table[np.ix_(down, across)]),
                1.4 * _STEP_DEG,
            )
            for phi, theta, table in (mesh, meshes.nodes(grid, values))
        )
        phi, theta, radius = self._radius
        outwards = unit_vectors(theta[:, None], phi)
        points = radius[..., None] * outwards
        known = ~np.isnan(radius)
        self.is_closed = bool(known.all() and np.ptp(theta) == 180)
        self.points, self.values = points[known], coloured.values[known]
        self.normals = _normals(points, theta)[known]
        index = np.where(known, np.cumsum(known).reshape(known.shape) - 1, -1)
        faces = np.stack(_corners(index), axis=-1).reshape(-1, 4)
        self.faces: Indices = faces[(faces >= 0).all(axis=1)]

    def areas(self) -> Floats:
        """Return about how much of a picture of the shape each face takes."""
        first, second, third, fourth = self.points[self.faces.T]
        # The walls of a null are large, but are seen edge on.
        return np.abs((np.cross(third - first, fourth - second) * first).sum(axis=1))  # type: ignore[no-any-return]

    def hides(self, points: Floats, to_eye: Floats) -> Flags:
        """Return which points lie within the shape, or behind it."""
        reach = (
            np.linspace(0, 1, _RAY_STEPS)
            * (1 + np.linalg.norm(points, axis=1))[:, None]
        )
        rays = points[:, None] + reach[..., None] * to_eye
        phi, theta, radius = self._radius
        seen = towards(rays)
        down = np.interp(seen.theta, theta, np.arange(len(theta)), -1, -1)
        across = np.interp((seen.phi - phi[0]) % 360, phi - phi[0], np.arange(len(phi)))
        wall = radius[np.rint(down).astype(int), np.rint(across).astype(int)]
        return ((down >= 0) & (np.linalg.norm(rays, axis=-1) < wall)).any(axis=1)  # type: ignore[no-any-return, unused-ignore]


def _needed(angles: Floats, radius: Floats) -> Indices:
    """Return the rows from which straight lines give the rest, and the peak's row."""
    radius = np.nan_to_num(radius, nan=-1)  # so that the edges of a gap stay too
    kept = np.zeros(len(angles), bool)
    step = min(_STEP_DEG, np.ptp(angles) / 30)
    kept[np.unique(np.floor(angles / step + 1e-6), return_index=True)[1]] = True
    kept[[-1, radius.max(axis=1).argmax()]] = True
    while (room := _MOST_LINES - kept.sum()) > 0:
        rest = np.flatnonzero(~kept)
        drawn = meshes.between(angles[kept], radius[kept], angles[rest])
        # The tip of a lobe counts for more than the bottom of a null.
        true = radius[rest]
        miss = (np.abs(drawn - true) * np.maximum(np.abs(true), 0.1)).max(axis=1)
        worst = rest[np.argsort(-miss)[: np.count_nonzero(miss > _TOLERANCE)]]
        if not len(worst):
            break
        one_a_span = np.unique(np.cumsum(kept)[worst], return_index=True)[1]
        kept[worst[np.sort(one_a_span)[:room]]] = True
    return np.flatnonzero(kept)


def _corners(nodes: np.ndarray) -> tuple[np.ndarray, ...]:
    return nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]


def _normals(points: Floats, theta: Floats) -> Floats:
    """Return each node's unit normal: the mean of those of the faces around it."""
    first, second, third, fourth = _corners(points)
    of_faces = np.nan_to_num(np.cross(third - first, fourth - second))
    normals = np.zeros(points.shape)
    for corner in _corners(normals):
        corner += of_faces
    # The two sides of the seam are one place, and so is all of a pole.
    normals[:, 0] = normals[:, -1] = normals[:, 0] + normals[:, -1]
    poles = theta % 180 == 0
    normals[poles] = normals[poles].sum(axis=1, keepdims=True)
    return normals / np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-30)  # type: ignore[no-any-return]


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
    def draw(self, renderer: RendererBase) -> None:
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

    def _blend(self, renderer: RendererBase, alpha: float) -> None:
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
