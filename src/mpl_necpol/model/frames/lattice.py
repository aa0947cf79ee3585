"""Splines over a grid in θ and φ, which may have holes and gaps, or along a few cuts.

Each unbroken run of a row or column gets a spline of its own, whose slopes make a
bicubic patch of each cell. So no value reaches across a hole.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle
from ..geometry.directions import NEAR_DEG, SAME_DEG, Directions, angular_distance
from ..sampling.classify import Curve, Sampling, phi_gaps, reaches, theta_gaps

# Enough samples to judge a table by, however large it is.
_MAX_STENCILS = 3000
# A spline forgets its end within this many samples.
_PADDING = 6
# Work in pieces stays in the cache, and wakes no threads in LAPACK.
_CHUNK = 4096
_MAX_LINES = 64
# By how many neighbours on each side predict a sample.
_SHARE_OF_MISS = {1: 1 / 20, 2: 1 / 30}
_HARDER_AT_AN_END = 5


class Stencils(NamedTuple):
    """Rows, each with the neighbours and weights that predict it.

    Interpolating is easier than predicting a sample that was left out: it errs by
    about `share` of that miss.
    """

    centres: Indices
    neighbours: Indices
    weights: Floats
    share: Floats | float

    def misses(self, own: Floats, around: Floats) -> Floats:
        """Return the likely error near each centre, given its values and theirs."""
        miss = np.einsum("mk,mkc->mc", self.weights, around) - own
        return self.share * np.linalg.norm(miss, axis=-1)  # type: ignore[no-any-return]


def subsample(places: Indices) -> Indices:
    """Return a fair and repeatable choice of places, if they are many."""
    if len(places) <= _MAX_STENCILS:
        return places
    return np.random.default_rng(0).choice(places, _MAX_STENCILS, replace=False)


class Axis(NamedTuple):
    """Ascending angles, and which of the table's lines each is: −1 in a gap."""

    angle: Floats
    line: Indices

    @classmethod
    def broken(cls, angle: Floats, line: Indices, gaps: Flags) -> "Axis":
        angle, line = circle.with_breaks(angle, line, gaps, -1)
        return cls(np.r_[-1e4, angle, 1e4], np.r_[-1, line, -1])

    @classmethod
    def around(cls, phi: Floats) -> "Axis":
        """Return distinct angles in 0…360, continued across the seam."""
        more = min(_PADDING, len(phi))
        turns, line = np.divmod(np.arange(-more, len(phi) + more), len(phi))
        return cls.broken(phi[line] + 360 * turns, line, phi_gaps(phi)[line[:-1]])

    @classmethod
    def over_poles(cls, theta: Floats) -> "Axis":
        """Return distinct angles in 0…180, continued past both poles."""
        inner = np.flatnonzero(theta % 180 != 0)
        north, south = inner[:_PADDING][::-1], inner[::-1][:_PADDING]
        angle = np.r_[-theta[north], theta, 360 - theta[south]]
        line = np.r_[north, np.arange(len(theta)), south]
        # The step that ends at each line; the first and the last cross a pole.
        gaps = theta_gaps(theta)
        gaps = np.r_[not reaches(theta, gaps, 0), gaps, not reaches(theta, gaps, 180)]
        step = np.maximum(line[:-1], line[1:])
        crosses = np.diff(line) == 0
        step[crosses & (angle[:-1] > 0)] += 1
        return cls.broken(angle, line, gaps[step])

    def locate(self, asked: Floats) -> tuple[Indices, Floats, Floats]:
        """Return each angle's step, how far along that it lies, and the step's size."""
        step = np.searchsorted(self.angle, asked, side="right") - 1
        size = np.diff(self.angle)[step]
        past = asked - self.angle[step]
        at_edge = (self.line[:-1] < 0) | (self.line[1:] < 0)
        near = np.where(at_edge, NEAR_DEG, SAME_DEG)[step]
        part = np.where(past <= near, 0, np.where(size - past <= near, 1, past / size))
        return step, part, size


class Lattice(NamedTuple):
    """The table's row at each θ (down) and φ (across), or −1.

    `Curves` and `Scatter` have the same four methods. Values have a line for each row
    of the table, NaN if that is empty.
    """

    theta: Axis
    phi: Axis
    rows: Indices
    # The nodes on a pole whose row was given for another φ.
    borrowed: Flags | bool = False

    @classmethod
    def of_grid(cls, sampling: Sampling) -> "Lattice":
        directions, (theta, phi, rows) = sampling.directions, sampling.nodes()
        # The last row and column stay empty, for an index of −1 to find.
        rows = np.pad(rows, (0, 1), constant_values=-1)
        for line in np.flatnonzero(theta % 180 == 0):
            given = np.flatnonzero(sampling.ring == line)
            rows[line] = given[0]
            for half in (180, 0):
                rows[line, _line_at(phi, directions.phi[given] + half)] = given
            rows[line, -1] = -1

        meridian, around = Axis.over_poles(theta), Axis.around(phi)
        beyond = (meridian.angle < 0) | (meridian.angle > 180)
        opposite = np.r_[_line_at(phi, phi + 180), -1][around.line]
        columns = np.where(beyond[:, None], opposite, around.line)
        rows = rows[meridian.line[:, None], columns]
        off = angular_distance(directions.phi[rows], around.angle % 360)
        borrowed = directions.on_pole[rows] & (np.minimum(off, 180 - off) > SAME_DEG)
        return cls(meridian, around, rows, borrowed)

    @classmethod
    def of_curve(cls, curve: Curve) -> "Lattice":
        down = Axis.broken(np.array([curve.theta]), np.array([0]), np.zeros(0, bool))
        around = Axis.around(curve.phi)
        given = (down.line[:, None] >= 0) & (around.line >= 0)
        return cls(down, around, np.where(given, curve.rows[around.line], -1))

    def own_rows(self, asked: Directions) -> Indices:
        """Return the row in each direction, or −1."""
        down, part_down, _ = self.theta.locate(asked.theta)
        across, part_across, _ = self.phi.locate(asked.phi)
        rows = self.rows[down + (part_down == 1), across + (part_across == 1)]
        return np.where((part_down % 1 == 0) & (part_across % 1 == 0), rows, -1)

    def covers(self, asked: Directions) -> Flags:
        """Return which directions lie among the rows, empty or not."""
        nothing = np.zeros((*self.rows.shape, 4, 1))
        found = self._patches(nothing, self.rows >= 0, asked.theta, asked.phi)
        return ~np.isnan(found[:, 0])

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
        """Return the values in each direction; NaN where the rows don't reach."""
        known = (self.rows >= 0) & ~np.isnan(np.einsum("mc->m", values))[self.rows]
        if turns_at_pole:
            known &= ~np.asarray(self.borrowed)
        # By θ and φ: the value, and its slopes along θ, along φ and along both.
        nodes = np.zeros((*known.shape, 4, values.shape[1]))
        np.copyto(nodes[:, :, 0], values.take(self.rows, 0), where=known[..., None])
        _fill_slopes(self.theta.angle, known, nodes[:, :, :1], nodes[:, :, 1:2])
        sideways = nodes.swapaxes(0, 1)
        _fill_slopes(self.phi.angle, known.T, sideways[:, :, :2], sideways[:, :, 2:])

        result = np.empty((len(asked.theta), values.shape[1]))
        for start in range(0, len(result), _CHUNK):
            part = slice(start, start + _CHUNK)
            result[part] = self._patches(
                nodes, known, asked.theta[part], asked.phi[part]
            )
        # A pole is one direction, even where its φ lies outside a sector.
        for pole in () if turns_at_pole else (0, 180):
            given = self.rows[(self.theta.angle == pole)[:, None] & known]
            if len(given):
                missed = (asked.theta == pole) & np.isnan(result[:, 0])
                result[missed] = values[given[0]]
        return result

    def _patches(
        self, nodes: Floats, known: Flags, theta: Floats, phi: Floats
    ) -> Floats:
        nodes = nodes.reshape(known.size, 4, -1)
        result = np.zeros((len(theta), 1, nodes.shape[-1]))
        columns = _hermite(*self.phi.locate(phi))
        for down, by_theta in _hermite(*self.theta.locate(theta)):
            for across, by_phi in columns:
                corner = down * known.shape[1] + across
                weights = by_phi[:, [0, 0, 1, 1]] * by_theta[:, [0, 1, 0, 1]]
                result += weights[:, None] @ nodes.take(corner, axis=0)
                result[(weights[:, 0] != 0) & ~known.take(corner)] = np.nan
        return result[:, 0]

    def stencils(
        self, known: Flags, strong: Flags, asked: Directions
    ) -> list[Stencils]:
        """Return the tests, at strong rows, of interpolating to those directions."""
        found = []
        for axis, rows, angles, span in (
            (self.theta, self.rows, asked.theta, 180),
            (self.phi, self.rows.T, asked.phi, 360),
        ):
            step, part, _ = axis.locate(angles)
            joined = (axis.line[step] >= 0) & (axis.line[step + 1] >= 0)
            if (joined & (part % 1 != 0)).any():
                found.append(_stencils(axis.angle, rows, known, strong, span))
        return found


class Curves:
    """The layout of some circles, each interpolated along itself."""

    def __init__(self, curves: list[Curve]) -> None:
        self._parts = [(curve, Lattice.of_curve(curve)) for curve in curves]

    def own_rows(self, asked: Directions) -> Indices:
        found = [line.own_rows(curve.in_frame(asked)) for curve, line in self._parts]
        return np.max(found, axis=0)  # type: ignore[no-any-return]

    def covers(self, asked: Directions) -> Flags:
        found = [line.covers(curve.in_frame(asked)) for curve, line in self._parts]
        return np.any(found, axis=0)  # type: ignore[no-any-return]

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
        result = np.full((len(asked.theta), values.shape[1]), np.nan)
        for curve, line in self._parts:
            along = line.interpolate(values, curve.in_frame(asked))
            result = np.where(np.isnan(result), along, result)
        return result

    def stencils(
        self, known: Flags, strong: Flags, asked: Directions
    ) -> list[Stencils]:
        found = []
        for curve, line in self._parts:
            local = curve.in_frame(asked)
            on_curve = local.take(np.abs(local.theta - curve.theta) <= NEAR_DEG)
            found += line.stencils(known, strong, on_curve)
        return found


def _line_at(lines: Floats, angles: Floats) -> Indices:
    found = np.searchsorted(lines, (angles + SAME_DEG) % 360) - 1
    return np.where(angular_distance(lines[found], angles % 360) <= SAME_DEG, found, -1)


def _hermite(step: Indices, t: Floats, size: Floats) -> list[tuple[Indices, Floats]]:
    """Return both ends of each step, with the weights of their values and slopes."""
    rest = 1 - t
    return [
        (step, np.stack([rest**2 * (1 + 2 * t), rest**2 * t * size], -1)),
        (step + 1, np.stack([t**2 * (1 + 2 * rest), -(t**2) * rest * size], -1)),
    ]


def _fill_slopes(angle: Floats, known: Flags, values: Floats, slopes: Floats) -> None:
    """Write the slopes along the first axis, solving alike runs together."""
    from scipy.interpolate import make_interp_spline

    lines, edges = np.nonzero(np.diff(known.T, axis=1))
    runs: dict[tuple[int, int], list[int]] = {}
    for line, start, stop in zip(lines[::2], edges[::2], edges[1::2], strict=True):
        runs.setdefault((start + 1, stop + 1), []).append(line)
    for (start, stop), alike in runs.items():
        if (count := stop - start) > 1:
            run, steps = angle[start:stop], np.diff(angle[start:stop])
            # A higher degree is truer on even steps, and wilder on others.
            even = count > 2 * _PADDING and steps.max() < 1.5 * steps.min()
            degree = 5 if even else min(3, count - 1)
            for some in np.array_split(alike, 1 + len(alike) // _MAX_LINES):
                part = slice(start, stop), some
                spline = make_interp_spline(
                    run, values[part], degree, check_finite=False
                )
                slopes[part] = spline(run, 1)


def _stencils(
    angle: Floats,
    rows: Indices,
    known: Flags,
    strong: Flags,
    span: float,
    reach: int = 2,
) -> Stencils:
    """Return polynomials through the neighbours on each side, along the first axis."""
    present, loud = (rows >= 0) & known[rows], strong[rows]
    count = max(len(rows) - 2 * reach, 0)
    whole = np.all([present[start:][:count] for start in range(2 * reach + 1)], axis=0)
    if reach > 1 and not whole.any():
        return _stencils(angle, rows, known, strong, span, reach - 1)
    wanted = np.any([loud[reach + shift :][:count] for shift in (-1, 0, 1)], axis=0)
    place, line = np.divmod(subsample(np.flatnonzero(whole & wanted)), rows.shape[1])
    place += reach
    around = place[:, None] + np.r_[-reach:0, 1 : reach + 1]
    offsets = angle[around] - angle[place, None]
    spans = offsets[:, None, :] - offsets[:, :, None]
    itself = np.eye(2 * reach, dtype=bool)
    weights = np.where(itself, 1, offsets[:, None, :] / (spans + itself)).prod(axis=-1)
    # A run's last step has neighbours on one side only, as at the horizon.
    before, after = (
        np.pad(present, ((1, 1), (0, 0)))[place + 1 + side, line]
        for side in (-reach - 1, reach + 1)
    )
    at_end = ~(before & after) & (angle[place] >= 0) & (angle[place] <= span)
    share = _SHARE_OF_MISS[reach] * np.where(at_end & (reach > 1), _HARDER_AT_AN_END, 1)
    return Stencils(rows[place, line], rows[around, line[:, None]], weights, share)
