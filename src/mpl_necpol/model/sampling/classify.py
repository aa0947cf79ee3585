"""Whether a table is cuts, a grid or scattered, and which of its steps are gaps.

Maps, integrals, interpolation and the writers all ask here, so that they agree: a
table covers the sphere if it is a grid with no gap.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices, cached_by_content
from ..geometry import circle
from ..geometry.directions import (
    NEAR_DEG,
    SAME_DEG,
    Cone,
    Directions,
    Path,
    Plane,
    angular_distance,
    fold,
    grid_lines,
    tangents,
    towards,
    unit_vectors,
)

# Four planes or four cones make a grid, however coarse.
_MAX_CUTS = 3
# So do fewer that lie this close, as a strip; or cones this close, from a pole to the
# horizon.
_STRIP_DEG, _SKY_DEG = 30, 45
# The cones of a smaller cap may be this many times as far apart as their samples.
_CAP_FACTOR = 5
# A grid has at most so many nodes for each row: more, if its holes are a few blocks.
_MAX_NODES_PER_ROW, _MAX_NODES_IN_BLOCKS = 4, 8
_MIN_ON_A_SLANT = 6
# Between a few planes, one wide step is a gap however uneven the others are.
_WIDE_DEG = 60
# Steps may grow towards a pole, as Gauss's do; one that doubles skips a ring.
_END_FACTOR = 1.75


class Nodes(NamedTuple):
    """Ascending θ and φ, and the first row at each pair; −1 if none, or on a pole."""

    theta: Floats
    phi: Floats
    rows: Indices


class Curve(NamedTuple):
    """A circle, as a cone in a frame of its own. The frame's rows are its axes."""

    frame: Floats | None
    theta: float
    phi: Floats
    rows: Indices

    def in_frame(self, asked: Directions) -> Directions:
        """Return directions in its frame."""
        if self.frame is None:
            return asked
        return towards(unit_vectors(asked.theta, asked.phi) @ self.frame.T)


class Sampling:
    """How a table's rows lie on the sphere, in any spelling and order."""

    def __init__(self, directions: Directions) -> None:
        self.directions = directions
        # The distinct angles, and which of them each row has.
        self.theta, self.ring = grid_lines(directions.theta)
        self.phi, self.column = grid_lines(directions.phi)
        # A pole is one direction, whose φ make no line of a grid.
        self._off_pole = np.flatnonzero(~directions.on_pole)
        self._used = np.zeros(len(self.phi), bool)
        self._used[self.column[self._off_pole]] = True
        nodes = np.count_nonzero(self.theta % 180) * np.count_nonzero(self._used)
        self.nodes_per_row = nodes / max(len(self._off_pole), 1)

    @property
    def kind(self) -> Literal["cuts", "grid", "scattered"]:
        if self.cuts:
            return "cuts"
        return "grid" if self.is_dense or self.is_filled else "scattered"

    @cached_property
    def cuts(self) -> list[Curve]:
        """The circles that hold all the rows; none, if the table fills an area."""
        if self.is_filled and not self._has_few_distant_lines():
            return []
        return _find_curves(self.directions)

    @property
    def is_dense(self) -> bool:
        """Whether a fair share of the nodes of its θ and φ have a row."""
        return bool(self.nodes_per_row <= _MAX_NODES_PER_ROW)

    @cached_property
    def is_filled(self) -> bool:
        """Whether the nodes that lack a row form a few holes, and no pattern."""
        if self.nodes_per_row > _MAX_NODES_IN_BLOCKS:
            return False
        given = np.zeros((len(self.theta), len(self.phi)), bool)
        given.ravel()[self.ring * len(self.phi) + self.column] = True
        given = given[self.theta % 180 != 0][:, self._used]
        edges = sum(np.count_nonzero(np.diff(given, axis=axis)) for axis in (0, 1))
        return bool(edges <= np.count_nonzero(given) / 4)

    def nodes(self, low: float = 0, high: float = 180) -> Nodes:
        """Return the grid from θ = `low` to `high`, with the φ that it has there."""
        inside = (self.theta >= low) & (self.theta <= high)
        # Backwards, so that the first row of a repeated direction stays.
        given = self._off_pole[inside[self.ring[self._off_pole]]][::-1]
        used = np.bincount(self.column[given], minlength=len(self.phi)) > 0
        rows = np.full((np.count_nonzero(inside), np.count_nonzero(used)), -1)
        down, across = np.cumsum(inside) - 1, np.cumsum(used) - 1
        rows[down[self.ring[given]], across[self.column[given]]] = given
        return Nodes(self.theta[inside], self.phi[used], rows)

    def planes(self) -> Floats:
        """Return the ascending φ, in 0…180, of the planes that hold its rows."""
        phi = np.sort(self.phi[self._used] % 180)
        return phi[np.diff(phi, prepend=phi[-1:] - 180) > NEAR_DEG]  # type: ignore[no-any-return, unused-ignore]

    def _has_few_distant_lines(self) -> bool:
        """Return whether its planes or its cones are too few to make a grid."""
        theta, planes = self.theta, self.planes()
        if len(theta) < 2 or len(planes) < 2:
            return True
        if len(planes) <= _MAX_CUTS:
            limit = max(_STRIP_DEG, 2 * np.median(circle.steps_after(theta)))
            if np.diff(planes, append=planes[0] + 180).min() > limit + NEAR_DEG:
                return True
        if len(theta) > _MAX_CUTS:
            return False
        step = np.median(circle.steps_after(self.phi))
        if (theta % 180 != 0).all():
            limit = max(_STRIP_DEG, 2 * step)
        elif np.ptp(theta) >= 90:
            limit = max(_SKY_DEG, 2 * step)
        else:
            limit = _CAP_FACTOR * step * np.sin(np.radians(np.ptp(theta)))
        return bool(np.diff(theta).min() > limit + NEAR_DEG)


@cached_by_content
def classify(theta: Floats, phi: Floats) -> Sampling:
    """Return how the rows of a table lie, given their angles."""
    return Sampling(fold(theta, phi))


def only_path(phi: Floats, directions: Directions) -> Path | None:
    """Return the one plane or cone that holds all the rows, whose φ is `phi`."""
    if directions.is_cone() and np.ptp(phi) > NEAR_DEG:
        return Cone(float(directions.theta[0]))
    if not directions.is_plane():
        return None
    written = phi[~directions.on_pole | directions.on_pole.all()]
    return Plane(float(fold(0.0, written).phi.min()))


def shape_of(theta: Floats, phi: Floats) -> str:
    """Return "point", "plane" or "cone"; or "grid" for directions that are more."""
    if (directions := fold(theta, phi)).is_single():
        return "point"
    return path.kind if (path := only_path(phi, directions)) else "grid"


def theta_gaps(theta: Floats) -> Flags:
    """Return whether each step between a table's distinct θ is a gap."""
    step = np.diff(theta)
    if len(step) < 2:
        return np.zeros(len(step), bool)
    # Steps that grow towards an end may go on growing.
    growth = step[[1, -2]] / step[[2, -3]] if len(step) > 2 else 1
    before, after = step[[1, -2]] * np.maximum(growth, _END_FACTOR)
    padded = np.r_[before, step, after]
    return circle.is_gap(step, padded[:-2], padded[2:])


def phi_gaps(phi: Floats) -> Flags:
    """Return whether a gap follows each distinct φ; the last step is the seam."""
    gaps, step = circle.gaps_after(phi), circle.steps_after(phi)
    if step.max() > _WIDE_DEG:
        gaps |= step > max(_WIDE_DEG, 1.5 * np.median(step))
    return gaps


def reaches(theta: Floats, gaps: Flags, end: float) -> bool:
    """Return whether rings that stop short of θ = `end` still stand for it.

    A half-offset grid has no ring at a pole or on the horizon. The step to its mirror
    image beyond is then like the others.
    """
    side = -1 if end else 0
    if len(theta) < 2 or gaps[side]:
        return False
    return bool(2 * abs(end - theta[side]) < _END_FACTOR * np.diff(theta)[side])


def _find_curves(directions: Directions) -> list[Curve]:
    """Return the few planes, cones or turned cuts that hold all the rows, if any do."""
    left = np.arange(len(directions.theta))
    curves: list[Curve] = []
    while len(left) and len(curves) < _MAX_CUTS:
        # A sample is enough to find the fullest circle, or to see that there is none.
        some = directions.take(np.random.default_rng(0).permutation(left)[:150])
        held = [
            (_is_on_circle(*found, some).sum(), found)
            for found in _candidate_circles(some)
        ]
        count, (axis, theta) = max(held, key=lambda pair: pair[0])
        if count < len(some.theta) / 2 / _MAX_CUTS:
            return []
        curves.append(_curve(axis, theta, directions))
        left = left[~_is_on_circle(axis, theta, directions.take(left))]
    return [] if len(left) else curves


def _candidate_circles(some: Directions) -> Iterator[tuple[Floats, float]]:
    """Yield the axes and half angles of likely circles, upright ones first."""
    off_pole = some.phi[~some.on_pole]
    cone = np.array([0.0, 0.0, 1.0]), _most_common(some.theta)
    if some.is_cone():
        yield cone
        return
    yield tangents(0.0, _most_common(off_pole % 180) if len(off_pole) else 0.0)[1], 90.0
    if some.is_plane():
        return
    yield cone
    points = np.unique(unit_vectors(some.theta, some.phi).round(12), axis=0)
    if len(points) < _MIN_ON_A_SLANT:
        return
    a, b, c = points[np.random.default_rng(0).integers(len(points), size=(3, 100))]
    normals = np.cross(b - a, c - a)
    sizes = np.linalg.norm(normals, axis=1)
    axes, a = normals[sizes > 0] / sizes[sizes > 0, None], a[sizes > 0]
    heights = np.sum(axes * a, axis=1)
    counts = (np.abs(points @ axes.T - heights) < np.radians(SAME_DEG)).sum(axis=0)
    if counts.max(initial=0) >= _MIN_ON_A_SLANT:
        best = np.argmax(counts)
        # Upright circles were tried above, by their exact angles.
        is_plane = max(abs(axes[best, 2]), abs(heights[best])) < 1e-7
        if not is_plane and abs(axes[best, 2]) < 1 - 1e-12:
            yield axes[best], float(np.degrees(np.arccos(heights[best].clip(-1, 1))))


def _most_common(angles: Floats) -> float:
    values, counts = np.unique(angles.round(6), return_counts=True)
    return float(values[np.argmax(counts)])


def _is_on_circle(axis: Floats, theta: float, directions: Directions) -> Flags:
    if axis[2] == 1:
        return np.abs(directions.theta - theta) <= SAME_DEG
    if axis[2] == 0 and theta == 90:
        turn = angular_distance(directions.phi, _plane_phi(axis))
        return (np.minimum(turn, 180 - turn) <= NEAR_DEG) | directions.on_pole  # type: ignore[no-any-return, unused-ignore]
    height = unit_vectors(directions.theta, directions.phi) @ axis
    return np.abs(height - np.cos(np.radians(theta))) < np.radians(10 * SAME_DEG)  # type: ignore[no-any-return]


def _plane_phi(normal: Floats) -> float:
    return float((towards(normal).phi - 90) % 360)


def _curve(axis: Floats, theta: float, directions: Directions) -> Curve:
    if axis[2] == 1:
        rows, phi = directions.cone(theta)
        return Curve(None, theta, phi, rows)
    frame = np.array([*tangents(*towards(axis)[:2]), axis])
    if axis[2] == 0 and theta == 90:
        # This takes, at a pole, the row that was given for this plane.
        rows = directions.plane(_plane_phi(axis))[0]
    else:
        rows = np.flatnonzero(_is_on_circle(axis, theta, directions))
    on_it = unit_vectors(directions.theta[rows], directions.phi[rows])
    phi = towards(on_it @ frame.T).phi
    order = np.argsort(phi, kind="stable")
    order = order[np.diff(phi[order], prepend=phi[order[-1]] - 360) > SAME_DEG]
    return Curve(frame, theta, phi[order], rows[order])
