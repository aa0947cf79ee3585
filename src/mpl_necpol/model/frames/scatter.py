"""Directions that form no grid in θ and φ, such as those of a grid in u and v.

Values come from a spline through the nearest samples, which is far truer than a patch
on each triangle. But where samples lie unevenly, as along tracks, it magnifies their
noise; there it gives way to the triangle, unless its curve stands out from that noise.
"""

from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry.directions import SAME_DEG, Directions, tangents, towards, unit_vectors
from .lattice import Stencils, subsample

_NEAREST = 18
_CROWDED = 0.02
_SHARE_OF_MISS = 1 / 2
_POWERS = np.array([(i, n - i) for n in range(4) for i in range(n + 1)])
# Samples may repeat or lie in line. These give way there, the higher powers first.
_SLACK = 1e-5
_POWER_SLACK = np.array([1e-14, 1e-11, 1e-7, 1e-5])[_POWERS.sum(axis=1)]
_CHUNK = 2000

# A spline's curve is believed where it is this many times the noise that it adds.
_CLEAR_OF_NOISE = 5
# Noise under this share of a value does less harm than a flat triangle would.
_HARMLESS = 0.02
# A spline that magnifies noise's power by more is reaching far from its samples, and
# errs by more than they show of each other.
_FAR_REACH = 20

# A triangle this much longer than its neighbours spans a gap.
_GAP_FACTOR = 3
_ADJACENT = 6
_MAX_STEPS = 500
_ON_EDGE = 1e-8


class Scatter:
    """The layout of any directions."""

    def __init__(self, directions: Directions) -> None:
        from scipy.spatial import KDTree

        points = unit_vectors(directions.theta, directions.phi)
        self.all_rows = KDTree(points)
        distinct = np.unique(points.round(9) + 0.0, axis=0, return_index=True)[1]
        tree = KDTree(points[distinct])
        reach = tree.query(tree.data, [min(4, len(distinct))])[0]
        # The usual distance between neighbours, in degrees.
        self.spacing = float(np.degrees(np.median(reach)))
        # Samples that all but coincide, as round a pole, would crowd out the others.
        pairs = tree.query_pairs(_CROWDED * np.median(reach), output_type="ndarray")
        self.rows = np.delete(distinct, pairs[:, 1])
        self.points = points[self.rows]
        self.on_pole = directions.on_pole[self.rows]

    def own_rows(self, asked: Directions) -> Indices:
        targets, near = unit_vectors(asked.theta, asked.phi), np.radians(SAME_DEG)
        distance, rows = self.all_rows.query(targets, distance_upper_bound=near)
        return np.where(distance <= near, rows, -1)

    def covers(self, asked: Directions) -> Flags:
        return self._mesh.corners(unit_vectors(asked.theta, asked.phi))[:, 0] >= 0

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
        from scipy.spatial import KDTree

        values = values[self.rows]
        known = ~np.isnan(values).any(axis=1) & ~(self.on_pole & turns_at_pole)
        targets = unit_vectors(asked.theta, asked.phi)
        corners = self._mesh.corners(targets)
        inside = np.flatnonzero(np.r_[known, False][corners].all(axis=1))
        result = np.full((len(targets), values.shape[1]), np.nan)
        usable = np.flatnonzero(known)
        tree = KDTree(self.points[usable])
        noise = np.full(len(values), np.nan)

        def noise_power(rows: Indices) -> Floats:
            if len(new := np.unique(rows[np.isnan(noise[rows])])):
                count = min(_NEAREST + 1, len(usable))
                around = usable[tree.query(self.points[new], count)[1][:, 1:]]
                noise[new] = self._noise_power(values, new, around)
            return noise[rows].mean(axis=1)  # type: ignore[no-any-return]

        for start in range(0, len(inside), _CHUNK):
            part = inside[start : start + _CHUNK]
            nearest = usable[tree.query(targets[part], min(_NEAREST, len(usable)))[1]]
            # Where samples crowd along lines, the nearest show only two of the lines.
            beside = self._mesh.adjacent[corners[part]].reshape(len(part), -1)
            used = np.c_[nearest, np.where(known[beside], beside, nearest[:, :1])]
            weights = _weights(targets[part], self.points[used])
            result[part] = np.einsum("mk,mkc->mc", weights, values[used])

            excess = _noise_gain(weights, used) - 1
            loud = excess > 0
            part, used, excess = part[loud], used[loud], excess[loud]
            shares = _shares(targets[part], self.points[corners[part]])
            result[part] = _held_back(
                result[part],
                np.einsum("mk,mkc->mc", shares, values[corners[part]]),
                excess * (1 + excess / _FAR_REACH) * noise_power(used),
            )
        return result

    def _noise_power(self, values: Floats, rows: Indices, around: Indices) -> Floats:
        """Return the noise that shows when rows are predicted from those around."""
        weights = _weights(self.points[rows], self.points[around])
        miss = np.einsum("mk,mkc->mc", weights, values[around]) - values[rows]
        return np.sum(miss**2, axis=1) / (1 + _noise_gain(weights, around))  # type: ignore[no-any-return]

    def stencils(
        self, known: Flags, strong: Flags, asked: Directions
    ) -> list[Stencils]:
        from scipy.spatial import KDTree

        rows, points = self.rows[known[self.rows]], self.points[known[self.rows]]
        if len(rows) < 4:
            return []
        centres = subsample(np.flatnonzero(strong[rows]))
        count = min(_NEAREST + 1, len(rows))
        around = KDTree(points).query(points[centres], count)[1][:, 1:]
        weights = _weights(points[centres], points[around])
        # At an edge the prediction is an extrapolation, which proves nothing.
        inner = np.abs(weights).sum(axis=1)
        inner = inner <= 1.5 * np.median(inner) if len(inner) else inner > 0
        found = rows[centres][inner], rows[around][inner], weights[inner]
        return [Stencils(*found, _SHARE_OF_MISS)]

    @cached_property
    def _mesh(self) -> "Mesh":
        return Mesh(self.points)


def _noise_gain(weights: Floats, rows: Indices) -> Floats:
    """Return the power of a weighted sum of unit noise, whose rows may repeat."""
    is_same = rows[:, :, None] == rows[:, None, :]
    return np.einsum("mj,mjk,mk->m", weights, is_same, weights)  # type: ignore[no-any-return]


def _held_back(spline: Floats, flat: Floats, noise_power: Floats) -> Floats:
    """Return a spline, drawn to the flat values as far as its noise could explain."""
    harm = np.maximum(noise_power - _HARMLESS**2 * np.sum(flat**2, axis=1), 0)
    doubt, curve = _CLEAR_OF_NOISE**2 * harm, spline - flat
    share = doubt / np.maximum(np.sum(curve**2, axis=1), doubt + 1e-300)
    return spline - share[:, None] * curve  # type: ignore[no-any-return]


def _shares(targets: Floats, corners: Floats) -> Floats:
    """Return each target's weights, in a flat patch on its triangle."""
    opposite = np.cross(np.roll(corners, 1, axis=1), np.roll(corners, 2, axis=1))
    areas = np.einsum("mki,mi->mk", opposite, targets)
    return areas / areas.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]


def _weights(targets: Floats, neighbours: Floats) -> Floats:
    """Return each target's weights, in a polyharmonic spline with a cubic trend."""
    axes = np.stack(tangents(*towards(targets)[:2]), axis=-1)
    flat = neighbours @ axes / (1 + 1e-9 + neighbours @ targets[:, :, None])
    places = flat[..., 0] + 1j * flat[..., 1]
    places /= np.abs(places).max(axis=1, keepdims=True)
    count = places.shape[1]
    trend = np.stack([places.real**i * places.imag**j for i, j in _POWERS], axis=-1)

    slack = np.diag(np.r_[np.full(count, _SLACK), -_POWER_SLACK])
    system = np.tile(slack, (len(places), 1, 1))
    apart = np.abs(places[:, :, None] - places[:, None, :])
    system[:, :count, :count] += apart * apart * apart
    system[:, :count, count:] = trend
    system[:, count:, :count] = trend.swapaxes(1, 2)
    wanted = np.zeros(system.shape[:2])
    wanted[:, :count], wanted[:, count] = np.abs(places) ** 3, 1
    return np.linalg.solve(system, wanted[..., None])[:, :count, 0]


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
        for _ in range(_MAX_STEPS):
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
