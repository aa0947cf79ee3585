"""Scattered directions with the triangles between them, for a map."""

import numpy as np

from ..errors import SelectionError
from .arrays import Floats, Indices
from .farfield import ArrayField, build, called, respelt
from .frames.mesh import Mesh
from .geometry.directions import fold, unit_vectors
from .grid import only_cuts
from .pattern import Pattern

# Triangles that are mostly this much longer than wide join cuts, not neighbours.
_SLIVER = 6


class Patches(ArrayField):
    """Distinct directions. Each of the `triangles` is three, and spans no gap."""

    theta: Floats
    phi: Floats
    triangles: Indices


def as_patches(pattern: Pattern) -> Patches:
    """Return the forward half of a table."""
    theta, phi, _ = fold(pattern.theta, pattern.phi)
    points = unit_vectors(theta, phi)
    rows = np.unique(points.round(9) + 0.0, axis=0, return_index=True)[1]
    rows = rows[theta[rows] <= 90]
    mesh = Mesh(points[rows])
    if (mesh.first < 0).all():
        raise SelectionError(
            f"{called(pattern)} has too few directions with θ up to 90° for a u-v map; "
            "choose another boresight, or plot a cut"
        )
    triangles = mesh.triangles[mesh.usable]
    corners = points[rows][triangles]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1)
    if np.median(sides.max(axis=1) / sides.min(axis=1)) > _SLIVER:
        raise only_cuts(pattern, "a few cuts")
    samples = respelt(pattern, rows, theta[rows], phi[rows])
    return build(Patches, pattern, **samples, triangles=triangles)
