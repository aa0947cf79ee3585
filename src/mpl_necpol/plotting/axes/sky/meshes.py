"""A grid as the cells and nodes that matplotlib draws on a disc."""

import numpy as np

from ....model.arrays import Flags, Floats, Indices
from ....model.geometry.circle import with_breaks
from ....model.grid import Grid

# A cell's sides are straight, so a wider one would not look like an arc.
_WIDEST_DEG = 5.0


def from_pole(grid: Grid) -> Floats:
    """Return the degrees from the pole of a hemisphere's grid, for each of its θ."""
    theta = grid.theta[:, 0]
    return 180 - theta if theta[-1] > 90 else theta


def cells(grid: Grid, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the edges in φ (radians) and radius, and each cell's value or NaN.

    A cell reaches halfway to the next sample, but not into a gap or past the data.
    """
    phi, gaps = grid.phi[0], grid.phi_gaps()
    phi_edges, across = _edges(phi, gaps[:-1])
    if not gaps[-1]:
        seam = (phi[0] + 360 - phi[-1]) / 2
        phi_edges[[0, -1]] += (-seam, seam)
    phi_edges, cell = _subdivided(phi_edges)
    radius_edges, down = _edges(from_pole(grid), grid.theta_gaps())
    return np.radians(phi_edges), radius_edges, _blanked(values, down, across[cell])


def nodes(grid: Grid, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Return φ (radians), radius and values: closed at the seam, with NaN in gaps."""
    phi, gaps = grid.phi[0], grid.phi_gaps()
    columns = np.arange(len(phi))
    if not gaps[-1]:
        phi, columns, gaps = np.r_[phi, phi[0] + 360], np.r_[columns, 0], np.r_[gaps, 0]
    phi, across = with_breaks(phi, columns, gaps[:-1], -1)
    radius = from_pole(grid)
    radius, down = with_breaks(radius, np.arange(len(radius)), grid.theta_gaps(), -1)
    return np.radians(phi), radius, _blanked(values, down, across)


def refined(phi: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return nodes with more between them in φ, so that a contour follows the arcs."""
    degrees = np.degrees(phi)
    fine, left = _subdivided(degrees)
    part = (fine[:-1] - degrees[left]) / np.diff(degrees)[left]
    between = values[:, left] + np.where(part, np.diff(values)[:, left] * part, 0)
    return np.radians(fine), np.c_[between, values[:, -1]]


def _edges(centres: Floats, gaps: Flags) -> tuple[Floats, Indices]:
    """Return the edges around samples, and for each cell its sample, or -1."""
    after = np.flatnonzero(gaps) + 1
    edges = np.r_[centres[0], (centres[:-1] + centres[1:]) / 2, centres[-1]]
    edges[after] = centres[after]
    samples = np.insert(np.arange(len(centres)), after, -1)
    return np.insert(edges, after, centres[after - 1]), samples


def _subdivided(edges: Floats) -> tuple[Floats, Indices]:
    """Return edges no further apart than the widest cell, and each part's old cell."""
    counts = np.maximum(np.ceil(np.diff(edges) / _WIDEST_DEG - 1e-6), 1).astype(int)
    positions = np.r_[0, np.cumsum(counts)]
    fine = np.interp(np.arange(positions[-1] + 1), positions, edges)
    return fine, np.repeat(np.arange(len(counts)), counts)


def _blanked(values: Floats, down: Indices, across: Indices) -> Floats:
    # The index -1 finds the padding.
    return np.pad(values, (0, 1), constant_values=np.nan)[np.ix_(down, across)]
