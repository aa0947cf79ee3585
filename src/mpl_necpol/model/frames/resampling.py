"""A direction, a cut or a grid between a table's samples, and the steps for it."""

from typing import Any

import numpy as np

from ...errors import SelectionError
from ..arrays import Floats
from ..cut import Cut
from ..farfield import (
    AnyField,
    ArrayField,
    FarField,
    Kind,
    build,
    derived,
    has_value,
    take_rows,
)
from ..geometry.directions import (
    Directions,
    Path,
    Plane,
    distinct_angles,
    fold,
    towards,
    unit_vectors,
)
from ..point import Point
from ..validation import check_size
from .interpolation import Interpolator, interpolated
from .lattice import Axis, Lattice
from .scatter import Scatter

# Each divides 90°, so that the principal planes and the equator are on the grid.
_ROUND_STEPS = np.r_[15, 10, 3, np.outer(10.0 ** -np.arange(5), [5, 2, 1]).ravel()]
# A grid that is fine in θ alone becomes fine in both angles, but not without bound.
_MAX_GROWTH = 8
_ALWAYS_ALLOWED_ROWS = 300_000


def point_between(source: Interpolator, asked: Directions) -> Point:
    """Return one direction; NaN if the table doesn't reach it."""
    theta, phi = float(asked.theta), float(asked.phi)
    row = take_rows(source.at(np.array([theta]), np.array([phi])), 0)
    return build(Point, row, theta=theta, phi=phi)


def cut_between(source: Interpolator, path: Path) -> Cut:
    """Return a cut as far as the table reaches; all NaN if it reaches none of it."""
    angle = angles_along(source, path)
    samples = source.at(*np.broadcast_arrays(*path.direction(angle)))
    if len(kept := np.flatnonzero(has_value(samples))):
        # Across an area NaN marks a gap. Other cuts are met only at points.
        if not source.sampling.cuts:
            kept = np.arange(kept[0], kept[-1] + 1)
        samples, angle = take_rows(samples, kept), angle[kept]
    theta, phi = path.direction(angle)
    return build(Cut, samples, theta=theta, phi=phi, kind=path.kind, angle=angle)


def field_like(table: AnyField, like: AnyField) -> ArrayField:
    """Return a table's field in the directions of a pattern or a cut, in its order."""
    return interpolated(table, *_directions_of(like))


def resampled(pattern: Kind, theta: Any, phi: Any, like: Any) -> Kind:
    """Return a pattern on a grid, or on the rows of another."""
    if (theta is None) != (phi is None) or (like is None) == (theta is None):
        raise SelectionError("give both theta and phi, for a grid; or like= alone")
    if like is None:
        rows = grid_rows(_angles("theta", theta), _angles("phi", phi))
    elif isinstance(like, FarField):
        rows = _directions_of(like)
    else:
        raise SelectionError(
            f"like must be one Pattern or Cut, not a {type(like).__name__}; read gives "
            "a list of patterns, so choose one"
        )
    return derived(build(type(pattern), interpolated(pattern, *rows)), "resampled")


def grid_rows(theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """Return each row's θ and φ. As in NEC, θ runs fastest."""
    check_size(len(theta) * len(phi))
    return np.tile(theta, len(phi)), np.repeat(phi, len(theta))


def _directions_of(field: AnyField) -> tuple[Floats, Floats]:
    theta, phi = np.broadcast_arrays(field.theta, field.phi)
    check_size(theta.size)
    return theta.astype(float).ravel(), phi.astype(float).ravel()


def _angles(name: str, given: Any) -> Floats:
    if isinstance(given, range):  # which is small until it is an array
        check_size(len(given))
    try:
        angles = np.array(given, dtype=float, ndmin=1)
        if angles.ndim == 1 and len(angles) and np.isfinite(angles).all():
            return angles
    except (TypeError, ValueError):
        pass
    raise SelectionError(
        f"{name} must be a 1-D array of finite degrees, with each of the grid's angles "
        "once; for other directions, give a pattern that has them as like="
    )


def _round_step(step: float) -> float:
    """Return a step that divides 90°, and is about as fine as the one given."""
    count = round(90 / step)
    if count and abs(90 / count - step) < 1e-6:
        return 90 / count
    if 0.1 < step < 1:  # the next round step could mean six times the rows
        return 5 / round(5 / step)
    return float(_ROUND_STEPS[1.1 * step >= _ROUND_STEPS].max(initial=_ROUND_STEPS[-1]))


def _multiples(step: float, low: float, high: float) -> Floats:
    """Return the multiples of a step that just enclose a range."""
    first, last = np.floor(low / step + 1e-6), np.ceil(high / step - 1e-6)
    check_size(last - first)
    return np.round(np.arange(first, last + 1) * step, 9) + 0.0


def _usual_step(axis: Axis) -> float:
    """Return the step of an axis; if it is uneven, that of its finer part."""
    steps = np.diff(axis.angle)[(axis.line[:-1] >= 0) & (axis.line[1:] >= 0)]
    return float(np.quantile(steps, 0.25, method="lower")) if len(steps) else 90.0


def _spacing(source: Interpolator) -> float:
    """Return the distance on the sphere that the samples resolve, in degrees."""
    if isinstance(source.layout, Scatter):
        return min(source.layout.spacing, 90)
    assert isinstance(source.layout, Lattice)
    widest = np.sin(np.radians(source.directions.theta)).max()
    along = _usual_step(source.layout.theta)
    # Rings round a pole are small, but have no more detail than θ shows.
    around = _usual_step(source.layout.phi) * widest
    return float(min(along, around) if widest > 0.99 else along)


def angles_along(source: Interpolator, path: Path) -> Floats:
    """Return where to sample a cut: at the table's own θ or φ, if it has a set."""
    theta, phi, _ = source.directions
    if isinstance(source.layout, Scatter):
        step = _round_step(_spacing(source))
        theta = _multiples(step, theta.min(), theta.max())
        if not isinstance(path, Plane):
            ring = max(np.sin(np.radians(path.fixed)), step / 15)
            phi = _multiples(_round_step(step / ring), 0, 360)[:-1]
    elif not source.directions.on_pole.all():
        phi = phi[~source.directions.on_pole]
    angles = np.r_[-theta, theta] if isinstance(path, Plane) else phi
    return distinct_angles(angles) + 0.0


def covering_grid(
    source: Interpolator, matrix: Floats, up: Floats | None
) -> tuple[Floats, Floats, bool]:
    """Return the θ and φ of a grid round a turned table, and whether it is coarser.

    If the turn tilts the zenith to `up`, the grid also holds the table's mirror image
    under the ground, so that a whole sky makes a whole sphere.
    """
    ends = unit_vectors(np.array([0.0, 180.0]), 0.0)
    if up is not None:
        ends -= 2 * np.outer(np.minimum(ends @ up, 0), up)
    poles = np.array([0, 180])[source.layout.covers(towards(ends @ matrix))]
    upright = up is None and np.abs(matrix[2, :2]).max() < 1e-9
    # A grid that holds both poles is the whole sphere, wherever the rows go.
    seen = source.directions
    if upright or len(poles) < 2:
        turned = unit_vectors(seen.theta, seen.phi) @ matrix.T
        if up is not None:
            turned = np.r_[turned, turned - 2 * np.outer(turned @ up, up)]
        seen = towards(turned)
    if upright and isinstance(source.layout, Lattice):
        # The turn keeps the z axis, so the table's own lines still suit.
        lines = source.layout.theta
        theta = lines.angle[(lines.line >= 0) & (np.abs(lines.angle - 90) <= 90)]
        if matrix[2, 2] < 0:
            theta = fold(180 - theta[::-1], 0.0).theta
        step = _round_step(_usual_step(source.layout.phi))
        return theta, _phi_range(seen, step, 0, False), False
    finest = step = _round_step(_spacing(source))
    most = max(_MAX_GROWTH * len(source.directions.theta), _ALWAYS_ALLOWED_ROWS)
    while True:
        # An edge may bulge between its samples. What stays empty is trimmed later.
        ends = np.r_[seen.theta.min() - step, seen.theta.max() + step, poles]
        theta = _multiples(step, max(ends.min(), 0), min(ends.max(), 180))
        widest = max(np.sin(np.radians(theta)).max(), step / 15)
        phi = _phi_range(seen, _round_step(step / widest), 1, len(poles) > 0)
        if len(theta) * len(phi) <= most:
            return theta, phi, step > finest
        step = float(_ROUND_STEPS[step * 1.01 < _ROUND_STEPS].min())


def _phi_range(seen: Directions, step: float, margin: int, whole: bool) -> Floats:
    """Return the φ that enclose some directions, leaving out their widest gap."""
    phi = np.zeros(1) if whole else np.unique(seen.phi[~seen.on_pole])
    gaps = np.diff(phi, append=phi[0] + 360)
    widest = int(np.argmax(gaps))
    if whole or gaps[widest] <= (2 + 2 * margin) * step:
        return _multiples(step, 0, 360)[:-1]
    low = phi[widest] + gaps[widest] - 360
    low += 360 * (low < -180)
    return _multiples(
        step, low - margin * step, low + 360 - gaps[widest] + margin * step
    )
