"""A grid as the cells and nodes that matplotlib draws. Angles are in degrees."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Flags, Floats, Indices
from ...model.geometry.circle import with_breaks
from ...model.sampling.grid import Grid

# A cell's sides are straight, so a wider one would not look like an arc.
_WIDEST_DEG = 5.0


class Mesh(NamedTuple):
    """Values with θ down and φ across: at those angles, or in cells between them."""

    phi: Floats
    theta: Floats
    values: Floats


def cells(grid: Grid, values: Floats, start: float | None = None) -> Mesh:
    """Return a turn of cells from φ = `start`, each with its value or NaN.

    A cell reaches halfway to the next sample, but not into a gap or past the data.
    """
    phi, columns, gaps = _three_turns(grid)
    phi, across = _edges(phi, gaps)
    if start is None:
        start = phi[phi <= grid.phi[0, 0]][-1]
    phi, across = _subdivided(
        np.clip(phi, start, start + 360), np.r_[columns, -1][across]
    )
    theta, down = _subdivided(*_edges(grid.theta[:, 0], grid.theta_gaps()))
    return Mesh(phi, theta, _blanked(values, down, across))


def nodes(grid: Grid, values: Floats, start: float | None = None) -> Mesh:
    """Return a turn of samples from φ = `start` and back to it, with NaN in gaps."""
    phi, across = with_breaks(*_three_turns(grid), -1)
    theta = grid.theta[:, 0]
    theta, down = with_breaks(theta, np.arange(len(theta)), grid.theta_gaps(), -1)
    start = grid.phi[0, 0] if start is None else start
    first, last = np.searchsorted(phi, [start, start + 360])
    part = slice(max(first - 1, 0), last + 1)
    turn = np.unique(np.clip(phi[part], start, start + 360))
    values = between(phi[part], _blanked(values, down, across[part]).T, turn).T
    return Mesh(turn, theta, values)


def for_contours(
    grid: Grid, values: Floats, period: float | None, start: float | None = None
) -> Mesh:
    """Return fine nodes, blank at a wrap, where a contour would cross each level."""
    phi, theta, values = nodes(grid, values, start)
    if period:
        down = np.abs(np.diff(values, axis=0, append=values[-1:])) > period / 2
        across = np.abs(np.diff(values, axis=1, append=values[:, -1:])) > period / 2
        values = np.where(down | across, np.nan, values)
    return refined(Mesh(phi, theta, values))


def refined(mesh: Mesh, widest: float = _WIDEST_DEG) -> Mesh:
    """Return nodes with more between them, so that what joins them follows the arcs."""
    phi, theta = (
        _subdivided(angles, np.arange(len(angles) - 1), widest)[0]
        for angles in mesh[:2]
    )
    values = between(mesh.phi, between(mesh.theta, mesh.values, theta).T, phi).T
    return Mesh(phi, theta, values)


def between(angles: Floats, rows: Floats, wanted: Floats) -> Floats:
    """Return the rows at other angles, on straight lines from each to the next."""
    place = np.interp(wanted, angles, np.arange(len(angles)))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    return rows[before] + (rows[after] - rows[before]) * (place - before)[:, None]  # type: ignore[no-any-return]


def _three_turns(grid: Grid) -> tuple[Floats, Indices, Flags]:
    """Return φ from −360° to 720°, the column at each, and the gaps between them."""
    phi = grid.phi[0]
    columns, gaps = np.tile(np.arange(len(phi)), 3), np.tile(grid.phi_gaps(), 3)
    return np.r_[phi - 360, phi, phi + 360], columns, gaps[:-1]


def _edges(centres: Floats, gaps: Flags) -> tuple[Floats, Indices]:
    """Return the edges around samples, and for each cell its sample, or -1."""
    after = np.flatnonzero(gaps) + 1
    edges = np.r_[centres[0], (centres[:-1] + centres[1:]) / 2, centres[-1]]
    edges[after] = centres[after]
    samples = np.insert(np.arange(len(centres)), after, -1)
    return np.insert(edges, after, centres[after - 1]), samples


def _subdivided(
    edges: Floats, samples: Indices, widest: float = _WIDEST_DEG
) -> tuple[Floats, Indices]:
    """Return edges of cells that are neither too wide nor empty, and their samples."""
    counts = np.ceil(np.diff(edges) / widest - 1e-9).astype(int)
    positions = np.r_[0, np.cumsum(counts)]
    fine = np.interp(np.arange(positions[-1] + 1), positions, edges)
    return fine, np.repeat(samples, counts)


def _blanked(values: Floats, down: Indices, across: Indices) -> Floats:
    # The index -1 finds the padding.
    return np.pad(values, (0, 1), constant_values=np.nan)[np.ix_(down, across)]
