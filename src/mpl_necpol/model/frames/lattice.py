"""Splines over a grid in θ and φ, which may be uneven and have holes and gaps.

Each unbroken run of a row or column gets a spline of its own, whose slopes make a
bicubic patch of each cell. So no value reaches across a hole.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry import circle
from ..geometry.directions import NEAR_DEG, SAME_DEG, Directions
from .layout import Stencils, thinned

# A spline forgets its end within this many samples.
PADDING = 6
# Work in pieces stays in the cache, and wakes no threads in LAPACK.
_CHUNK = 4096
_MOST_LINES = 64
# By how many neighbours on each side predict a sample.
_SHARE_OF_MISS = {1: 1 / 20, 2: 1 / 30}
_HARDER_AT_AN_END = 5
# Between a few planes, one wide step is a gap however uneven the others are.
_WIDE_DEG = 60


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
        more = min(PADDING, len(phi))
        turns, line = np.divmod(np.arange(-more, len(phi) + more), len(phi))
        step = circle.steps_after(phi)
        wide = step > max(_WIDE_DEG, 1.5 * np.median(step))
        gaps = (circle.gaps_after(phi) | wide)[line[:-1]]
        return cls.broken(phi[line] + 360 * turns, line, gaps)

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
    """The table's row at each θ (down) and φ (across), or −1."""

    theta: Axis
    phi: Axis
    rows: Indices
    # The nodes on a pole whose row was given for another φ.
    borrowed: Flags | bool = False

    def own_rows(self, asked: Directions) -> Indices:
        down, part_down, _ = self.theta.locate(asked.theta)
        across, part_across, _ = self.phi.locate(asked.phi)
        rows = self.rows[down + (part_down == 1), across + (part_across == 1)]
        return np.where((part_down % 1 == 0) & (part_across % 1 == 0), rows, -1)

    def covers(self, asked: Directions) -> Flags:
        nothing = np.zeros((*self.rows.shape, 4, 1))
        found = self._patches(nothing, self.rows >= 0, asked.theta, asked.phi)
        return ~np.isnan(found[:, 0])

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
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
            even = count > 2 * PADDING and steps.max() < 1.5 * steps.min()
            degree = 5 if even else min(3, count - 1)
            for some in np.array_split(alike, 1 + len(alike) // _MOST_LINES):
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
    place, line = np.divmod(thinned(np.flatnonzero(whole & wanted)), rows.shape[1])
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
