"""A direction, a cut or a grid between a table's samples."""

from typing import Any

import numpy as np

from ...errors import SelectionError
from ..arrays import Floats
from ..cut import Cut
from ..farfield import AnyField, ArrayField, FarField, Kind, build, derived
from ..geometry.directions import Directions
from ..geometry.paths import Path
from ..point import Point
from .curves import Curves
from .interpolation import Interpolator, has_value, picked, samples_at
from .steps import angles_along


def point_between(source: Interpolator, asked: Directions) -> Point:
    """Return one direction; NaN if the table doesn't reach it."""
    theta, phi = float(asked.theta), float(asked.phi)
    samples = picked(source.samples(np.array([theta]), np.array([phi])), 0)
    return build(Point, source.table, **samples | {"theta": theta, "phi": phi})


def cut_between(source: Interpolator, path: Path) -> Cut:
    """Return a cut as far as the table reaches; all NaN if it reaches none of it."""
    angle = angles_along(source, path)
    samples = source.samples(*np.broadcast_arrays(*path.direction(angle)))
    if len(kept := np.flatnonzero(has_value(samples))):
        # Across an area NaN marks a gap. Other cuts are met only at points.
        if not isinstance(source.layout, Curves):
            kept = np.arange(kept[0], kept[-1] + 1)
        samples, angle = picked(samples, kept), angle[kept]
    samples["theta"], samples["phi"] = path.direction(angle)
    return build(Cut, source.table, kind=path.kind, angle=angle, **samples)


def field_like(table: AnyField, like: AnyField) -> ArrayField:
    """Return a table's field in the directions of a pattern or a cut, in its order."""
    return build(FarField, table, **samples_at(table, *_directions_of(like)))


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
    return derived(pattern, "resampled", **samples_at(pattern, *rows))


def grid_rows(theta: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """Return each row's θ and φ. As in NEC, θ runs fastest."""
    return np.tile(theta, len(phi)), np.repeat(phi, len(theta))


def _directions_of(field: AnyField) -> tuple[Floats, Floats]:
    theta, phi = np.broadcast_arrays(field.theta, field.phi)
    return theta.astype(float).ravel(), phi.astype(float).ravel()


def _angles(name: str, given: Any) -> Floats:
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
