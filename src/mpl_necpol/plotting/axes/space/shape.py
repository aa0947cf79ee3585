"""The shape of a pattern: a radius in each direction, as faces in space."""

import numpy as np

from ....model.arrays import Flags, Floats, Indices
from ....model.geometry.directions import towards, unit_vectors
from ....model.sampling.grid import Grid
from .. import meshes
from ..meshes import Mesh

_STEP_DEG = 3.0
# Of the peak's radius: about two pixels.
_TOLERANCE = 0.008
_MOST_LINES = 300
_RAY_STEPS = 60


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
                Mesh(phi[across], theta[down], one[np.ix_(down, across)]),
                1.4 * _STEP_DEG,
            )
            for phi, theta, one in (mesh, meshes.nodes(grid, values))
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
