"""Whether a table is a few cuts, a grid, or scattered."""

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle
from ..geometry.directions import SAME_DEG, Directions, apart, grid_lines
from .curves import Curves, find_curves
from .lattice import PADDING, Axis, Lattice
from .scatter import Scatter

_MOST_NODES_PER_ROW = 8


def arrange(directions: Directions) -> Curves | Lattice | Scatter:
    """Return the layout that suits a table."""
    curves = find_curves(directions)
    if curves is not None and not curves.is_strip():
        return curves
    return _lattice(directions) or curves or Scatter(directions)


def _lattice(directions: Directions) -> Lattice | None:
    off_pole = np.flatnonzero(~directions.on_pole)[::-1]  # so the first row stays
    theta, down = grid_lines(directions.theta)
    phi, across = grid_lines(directions.phi[off_pole])
    if not 0 < len(theta) * len(phi) <= _MOST_NODES_PER_ROW * len(down):
        return None
    # The last row and column stay empty, for an index of −1 to find.
    rows = np.full((len(theta) + 1, len(phi) + 1), -1)
    rows[down[off_pole], across] = off_pole
    if not _is_filled(rows[:-1, :-1][theta % 180 != 0] >= 0):
        return None
    for line in np.flatnonzero(theta % 180 == 0):
        given = np.flatnonzero(down == line)
        rows[line] = np.r_[np.full(len(phi), given[0]), -1]
        for half in (180, 0):
            rows[line, _line_at(phi, directions.phi[given] + half)] = given
        rows[line, -1] = -1

    meridian, beyond = _over_the_poles(theta)
    around = Axis.around(phi)
    opposite = np.r_[_line_at(phi, phi + 180), -1][around.line]
    rows = rows[
        meridian.line[:, None], np.where(beyond[:, None], opposite, around.line)
    ]
    off = apart(directions.phi[rows], around.angle % 360)
    borrowed = directions.on_pole[rows] & (np.minimum(off, 180 - off) > SAME_DEG)
    return Lattice(meridian, around, rows, borrowed)


def _line_at(lines: Floats, angles: Floats) -> Indices:
    found = np.searchsorted(lines, (angles + SAME_DEG) % 360) - 1
    return np.where(apart(lines[found], angles % 360) <= SAME_DEG, found, -1)


def _is_filled(given: Flags) -> bool:
    """Return whether the nodes that lack a row form a few holes, and no pattern."""
    edges = np.diff(given, axis=0).sum() + np.diff(given, axis=1).sum()
    return bool(edges <= given.sum() / 4)


def _over_the_poles(theta: Floats) -> tuple[Axis, Flags]:
    """Return θ continued past both poles, and which of its lines lie past one."""
    inner = np.flatnonzero(theta % 180 != 0)
    north, south = inner[:PADDING][::-1], inner[::-1][:PADDING]
    angle = np.r_[-theta[north], theta, 360 - theta[south]]
    step = np.diff(angle)
    beside = np.pad(step, 1)
    gaps = circle.is_gap(step, beside[:-2], beside[2:])
    axis = Axis.broken(angle, np.r_[north, np.arange(len(theta)), south], gaps)
    return axis, (axis.angle < 0) | (axis.angle > 180)
