"""Triangles between scattered directions, which say where there is data."""

import numpy as np

from ..arrays import Flags, Floats, Indices

# A triangle this much longer than its neighbours spans a gap.
_GAP_FACTOR = 3
_ADJACENT = 6
_MOST_STEPS = 500
_ON_EDGE = 1e-8


class Mesh:
    """The Delaunay triangles of distinct unit vectors: the faces of their hull."""

    def __init__(self, points: Floats) -> None:
        from scipy.spatial import ConvexHull, KDTree, QhullError

        self.tree = KDTree(points)
        self.first = np.full(len(points), -1)
        try:
            hull = ConvexHull(points)
        except QhullError:
            return  # They lie on one circle, and enclose nothing.
        self.triangles: Indices = hull.simplices
        corners = points[self.triangles]
        # Opposite each corner, the normal of that edge's great circle, inwards.
        edges = np.cross(np.roll(corners, 1, axis=1), np.roll(corners, 2, axis=1))
        edges /= np.linalg.norm(edges, axis=-1, keepdims=True) + 1e-300
        self.edges = edges * np.sign(np.sum(edges * corners, axis=-1, keepdims=True))
        # Where the directions fill half the sphere or less, a lid closes the hull.
        real = hull.equations[:, 3] < -1e-6
        self.beyond = np.where(real[hull.neighbors], hull.neighbors, -1)
        self.first[self.triangles[real]] = np.flatnonzero(real)[:, None]
        self.usable = real & ~self._spans_gap(corners)
        self.adjacent = self._adjacent(self.triangles[self.usable])

    def corners(self, targets: Floats) -> Indices:
        """Return the triangle around each target; −1 outside the data and in gaps.

        Each is found by walking towards it from its nearest point.
        """
        corners = np.full((len(targets), 3), -1)
        walking, at = np.arange(len(targets)), self.first[self.tree.query(targets)[1]]
        for _ in range(_MOST_STEPS):
            walking, at = walking[at >= 0], at[at >= 0]
            if not len(at):
                break
            inside = np.einsum("mki,mi->mk", self.edges[at], targets[walking])
            arrived = inside.min(axis=1) >= -_ON_EDGE
            found = arrived & self.usable[at]
            corners[walking[found]] = self.triangles[at[found]]
            at = np.where(arrived, -1, self.beyond[at, inside.argmin(axis=1)])
        return corners

    def _adjacent(self, triangles: Indices) -> Indices:
        """Return a few of the points that edges join to each; itself, to fill up."""
        count = len(self.first)
        ends = triangles[:, [0, 0, 1, 1, 2, 2]], triangles[:, [1, 2, 0, 2, 0, 1]]
        start, end = np.divmod(
            np.unique(ends[0].astype(np.int64) * count + ends[1]), count
        )
        rank = np.arange(len(start)) - np.searchsorted(start, start)
        adjacent = np.repeat(np.arange(count)[:, None], _ADJACENT, axis=1)
        adjacent[start, rank % _ADJACENT] = end
        return adjacent

    def _spans_gap(self, corners: Floats) -> Flags:
        sides = corners - np.roll(corners, 1, axis=1)
        longest = np.linalg.norm(sides, axis=-1).max(axis=1)
        least = np.full(len(self.first), np.inf)
        np.minimum.at(least, self.triangles, longest[:, None])
        usual = np.maximum(np.median(least[self.triangles], axis=1), np.median(longest))
        return longest > _GAP_FACTOR * usual  # type: ignore[no-any-return]
