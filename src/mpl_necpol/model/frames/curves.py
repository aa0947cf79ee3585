"""A table that is only a few cuts, which say nothing of what lies between them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry.directions import (
    NEAR_DEG,
    SAME_DEG,
    Directions,
    apart,
    tangents,
    towards,
    unit_vectors,
)
from .lattice import Axis, Lattice
from .layout import Stencils

_MOST_CURVES = 3
_FEWEST_ON_A_SLANT = 6
# Cuts that lie this close are a strip of a grid.
_STRIP_DEG = 30


class Curve(NamedTuple):
    """A circle, as a cone in a frame of its own. The frame's rows are its axes."""

    frame: Floats | None
    theta: float
    phi: Floats
    rows: Indices

    def seen(self, asked: Directions) -> Directions:
        """Return directions in its frame."""
        if self.frame is None:
            return asked
        return towards(unit_vectors(asked.theta, asked.phi) @ self.frame.T)

    def lattice(self) -> Lattice:
        down = Axis.broken(np.array([self.theta]), np.array([0]), np.zeros(0, bool))
        around = Axis.around(self.phi)
        given = (down.line[:, None] >= 0) & (around.line >= 0)
        return Lattice(down, around, np.where(given, self.rows[around.line], -1))


class Curves(NamedTuple):
    """The layout of some circles, each interpolated along itself."""

    curves: list[Curve]

    def own_rows(self, asked: Directions) -> Indices:
        found = [one.lattice().own_rows(one.seen(asked)) for one in self.curves]
        return np.max(found, axis=0)  # type: ignore[no-any-return]

    def covers(self, asked: Directions) -> Flags:
        found = [one.lattice().covers(one.seen(asked)) for one in self.curves]
        return np.any(found, axis=0)  # type: ignore[no-any-return]

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
        result = np.full((len(asked.theta), values.shape[1]), np.nan)
        for one in self.curves:
            along = one.lattice().interpolate(values, one.seen(asked))
            result = np.where(np.isnan(result), along, result)
        return result

    def stencils(
        self, known: Flags, strong: Flags, asked: Directions
    ) -> list[Stencils]:
        found = []
        for one in self.curves:
            seen = one.seen(asked)
            on_it = seen.take(np.abs(seen.theta - one.theta) <= NEAR_DEG)
            found += one.lattice().stencils(known, strong, on_it)
        return found

    def is_strip(self) -> bool:
        """Return whether they lie side by side, about as close as a grid's lines."""
        step = max(
            np.median(np.diff(one.phi, append=one.phi[0] + 360)) for one in self.curves
        )
        if len(self.curves) < 2:
            return False
        if all(one.frame is None for one in self.curves):
            across = np.diff(np.sort([one.theta for one in self.curves]))
        elif all(one.frame is not None and one.frame[2, 2] == 0 for one in self.curves):
            normals = np.array([one.frame[2] for one in self.curves])  # type: ignore[index]
            cosines = np.abs(normals @ normals.T)[np.triu_indices(len(normals), 1)]
            across = np.degrees(np.arccos(np.minimum(cosines, 1)))
        else:
            return False
        return bool(across.min() <= max(_STRIP_DEG, 2 * step) + NEAR_DEG)


def find_curves(directions: Directions) -> Curves | None:
    """Return the few planes, cones or turned cuts that hold all the rows, if any do."""
    left = np.arange(len(directions.theta))
    curves: list[Curve] = []
    while len(left) and len(curves) < _MOST_CURVES:
        # A sample is enough to find the fullest circle, or to see that there is none.
        some = directions.take(np.random.default_rng(0).permutation(left)[:150])
        held = [(_holds(*one, some).sum(), one) for one in _circles(some)]
        count, (axis, theta) = max(held, key=lambda one: one[0])
        if count < len(some.theta) / 2 / _MOST_CURVES:
            return None
        curves.append(_curve(axis, theta, directions))
        left = left[~_holds(axis, theta, directions.take(left))]
    return None if len(left) else Curves(curves)


def _circles(some: Directions) -> Iterator[tuple[Floats, float]]:
    """Yield the axes and half angles of likely circles, upright ones first."""
    off_pole = some.phi[~some.on_pole]
    cone = np.array([0.0, 0.0, 1.0]), _commonest(some.theta)
    if some.is_cone():
        yield cone
        return
    yield tangents(0.0, _commonest(off_pole % 180) if len(off_pole) else 0.0)[1], 90.0
    if some.is_plane():
        return
    yield cone
    points = np.unique(unit_vectors(some.theta, some.phi).round(12), axis=0)
    if len(points) < _FEWEST_ON_A_SLANT:
        return
    a, b, c = points[np.random.default_rng(0).integers(len(points), size=(3, 100))]
    normals = np.cross(b - a, c - a)
    sizes = np.linalg.norm(normals, axis=1)
    axes, a = normals[sizes > 0] / sizes[sizes > 0, None], a[sizes > 0]
    heights = np.sum(axes * a, axis=1)
    counts = (np.abs(points @ axes.T - heights) < np.radians(SAME_DEG)).sum(axis=0)
    if counts.max(initial=0) >= _FEWEST_ON_A_SLANT:
        best = np.argmax(counts)
        # Upright circles were tried above, by their exact angles.
        is_plane = max(abs(axes[best, 2]), abs(heights[best])) < 1e-7
        if not is_plane and abs(axes[best, 2]) < 1 - 1e-12:
            yield axes[best], float(np.degrees(np.arccos(heights[best].clip(-1, 1))))


def _commonest(angles: Floats) -> float:
    values, counts = np.unique(angles.round(6), return_counts=True)
    return float(values[np.argmax(counts)])


def _holds(axis: Floats, theta: float, directions: Directions) -> Flags:
    if axis[2] == 1:
        return np.abs(directions.theta - theta) <= SAME_DEG
    if axis[2] == 0 and theta == 90:
        turn = apart(directions.phi, _plane_phi(axis))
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
        rows = np.flatnonzero(_holds(axis, theta, directions))
    on_it = unit_vectors(directions.theta[rows], directions.phi[rows])
    phi = towards(on_it @ frame.T).phi
    order = np.argsort(phi, kind="stable")
    order = order[np.diff(phi[order], prepend=phi[order[-1]] - 360) > SAME_DEG]
    return Curve(frame, theta, phi[order], rows[order])
