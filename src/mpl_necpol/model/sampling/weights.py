"""The solid angle that each row stands for, and the directions that a table lacks.

Rows lie on rings of one θ, each with its own φ. A cell runs halfway to its neighbours,
and stops at its own sample beside a gap.
"""

from typing import NamedTuple

import numpy as np

from ...errors import SelectionError
from ..arrays import Flags, Floats, Indices
from ..farfield import ArrayField, below_horizon, build, called, respelt
from ..geometry import circle
from ..geometry.directions import SAME_DEG, fold, grid_lines
from ..polarization.components import Component
from ..validation import is_number

# A longer step says nothing of what lies between: two planes are not a sphere.
WIDEST_STEP_DEG = 45 + SAME_DEG
# Steps may grow towards a pole, as Gauss's do; one that doubles skips a ring.
_END_FACTOR = 1.75

_LEAST_POLE_ROWS = 4


class Cells(NamedTuple):
    """A table's rings, in ascending θ, and its rows on them. Angles are in degrees."""

    theta: Floats
    # The θ at which each ring's cells start and stop.
    start: Floats
    stop: Floats
    # Whether each ring goes all the way round.
    closed: Flags
    # The table's distinct φ.
    phi: Floats
    # For each row: its ring, its place in `phi`, and its share of the ring's 360°.
    ring: Indices
    column: Indices
    share: Floats

    def solid_angles(self, within: float = 180) -> Floats:
        """Return each row's steradians inside a cone about +z."""
        start, stop = np.radians(np.minimum([self.start, self.stop], within))
        # This is 2π (cos start − cos stop), which would lose its digits at a pole.
        band = 4 * np.pi * np.sin((stop + start) / 2) * np.sin((stop - start) / 2)
        return band[self.ring] * self.share  # type: ignore[no-any-return]


def cells_of(table: ArrayField) -> Cells | None:
    """Return the cells, or None for a cut, a few planes or scattered directions."""
    directions = fold(table.theta, table.phi)
    theta, ring = grid_lines(directions.theta)
    phi, column = grid_lines(directions.phi)
    places, place, repeats = np.unique(
        ring * len(phi) + column, return_inverse=True, return_counts=True
    )
    on_grid = len(theta) * len(phi) <= 4 * len(places)
    if len(theta) < 2 or not (on_grid or len(theta) ** 2 <= 4 * len(places)):
        return None

    rings = np.split(
        phi[places % len(phi)], np.flatnonzero(np.diff(places // len(phi))) + 1
    )
    shares, closed = _round_rings(theta, rings)
    if not any(
        share.any() for share, at in zip(shares, theta, strict=True) if at % 180
    ):
        return None
    share = (np.concatenate(shares) / repeats)[place]
    share *= _above_ground(table)
    start, stop = _edges(theta, 90 if table.over_ground else 180)
    return Cells(theta, start, stop, closed, phi, ring, column, share)


def _above_ground(table: ArrayField) -> Floats:
    """Return how much of each row's cell counts."""
    buried = below_horizon(table)
    if table.over_ground or not buried.any():
        return np.where(buried, 0.0, 1.0)
    # After a turn, the horizon halves the cells of the rows that lie on it. Those are
    # the ones whose opposite direction isn't buried either.
    opposite = build(type(table), table, theta=table.theta + 180)
    return np.where(buried, 0.0, np.where(below_horizon(opposite), 1.0, 0.5))


def _round_rings(theta: Floats, rings: list[Floats]) -> tuple[list[Floats], Flags]:
    """Return each ring's shares, and whether it is closed."""
    on_pole = theta % 180 == 0
    most = max((len(rings[index]) for index in np.flatnonzero(~on_pole)), default=0)
    shares, closed = [], np.zeros(len(theta), bool)
    known: dict[tuple[bytes, float], tuple[Floats, bool]] = {}
    for index, phi in enumerate(rings):
        # A scanner may thin out its small rings, whose steps are short on the sphere.
        scale = np.sin(np.radians(theta[index])) if len(phi) < most else 1.0
        if (key := (phi.tobytes(), scale)) not in known:
            step = np.diff(phi, append=phi[0] + 360)
            gaps = circle.gaps_after(phi) | (step * scale > WIDEST_STEP_DEG)
            step[gaps] = 0
            known[key] = (step + np.roll(step, 1)) / 720, not gaps.any()
        share, closed[index] = known[key]
        shares.append(share)
    # A pole is one direction, whose cap goes as far round as the ring beside it.
    for pole, beside in ((0, 1), (-1, -2)):
        if on_pole[pole]:
            own = shares[pole] if closed[pole] else np.ones(len(rings[pole]))
            shares[pole] = own / own.sum() * shares[beside].sum()
    return shares, closed | on_pole


def _edges(theta: Floats, end: float) -> tuple[Floats, Floats]:
    """Return where each ring's cells start and stop, between +z and θ = `end`."""
    step = np.diff(theta)
    joined = step <= WIDEST_STEP_DEG
    if len(step) > 1:
        padded = np.r_[_END_FACTOR * step[1], step, _END_FACTOR * step[-2]]
        joined &= ~circle.is_gap(step, padded[:-2], padded[2:])
    middle = theta[:-1] + step / 2
    start = np.r_[theta[0], np.where(joined, middle, theta[1:])]
    stop = np.r_[np.where(joined, middle, theta[:-1]), theta[-1]]

    # A half-offset grid has no ring at a pole or on the horizon. The step to its
    # mirror image beyond is then like the others.
    if joined[0] and 2 * theta[0] < _END_FACTOR * step[0]:
        start[0] = 0
    last = int(np.searchsorted(theta, end, side="right")) - 1
    if last > 0 and joined[last - 1]:
        mirrored = 2 * (end - theta[last])
        goes_on = last < len(joined) and joined[last]
        if goes_on or mirrored < _END_FACTOR * step[last - 1]:
            stop[last] = end
    return np.minimum(start, end), np.minimum(stop, end)


class MissingDirections(SelectionError):
    """The table lacks some of the directions that an answer needs."""


class Sampled(NamedTuple):
    """The rows that count, with their gains in dB and their steradians."""

    rows: Flags
    gain: Floats
    weight: Floats


def checked_cone(within: object) -> float:
    """Return the half-angle of a cone about +z, in degrees."""
    if is_number(within) and 0 < within <= 180:
        return float(within)
    raise SelectionError(
        f"within must be degrees from +z, above 0 and up to 180; not {within!r}"
    )


def laid_out(table: ArrayField, wanted: str, instead: str = "") -> Cells:
    """Return a table's cells. `wanted` and `instead` are for the message."""
    if (cells := cells_of(table)) is not None:
        return cells
    directions = fold(table.theta, table.phi)
    planes = np.unique(np.round(directions.phi[~directions.on_pole] % 180, 3))
    if directions.is_cone() or directions.is_plane():
        lack = "is only one cut"
    elif len(planes) ** 2 < len(table.theta) or len(planes) < 4:
        lack = f"has only the planes φ = {_listed(planes)}, over 45° apart"
    else:
        raise MissingDirections(
            f"{called(table)} has scattered directions, and {wanted} needs a grid; "
            "put it on one with resampled(theta, phi)"
        )
    raise missing(table, lack, wanted, instead)


def with_whole_poles(table: ArrayField, component: Component) -> ArrayField:
    """Return a table in which a pole has every φ, if the component depends on that."""
    if not component.turns_at_pole or table.e_theta is None:
        return table
    directions = fold(table.theta, table.phi)
    around = np.unique(directions.phi[~directions.on_pole])
    parts = [(np.arange(len(table.theta)), table.theta, table.phi)]
    for pole in (0.0, 180.0):
        own = np.flatnonzero(directions.theta == pole)
        if 0 < len(np.unique(directions.phi[own])) < _LEAST_POLE_ROWS:
            parts.append(tuple(np.broadcast_arrays(own[0], pole, around)))  # type: ignore[arg-type, unused-ignore]
    rows, theta, phi = map(np.concatenate, zip(*parts, strict=True))
    return build(type(table), table, **respelt(table, rows, theta, phi))


def sampled(
    table: ArrayField, cells: Cells, gain: Floats, wanted: str, within: float = 180
) -> Sampled:
    """Return the rows inside a cone about +z, which the table must fill."""
    if lack := _absent(table, cells, min(within, 90 if table.over_ground else 180)):
        raise missing(table, lack, wanted, within=within)
    weight = cells.solid_angles(within)
    rows = weight > 0
    if not rows.any():
        raise SelectionError(
            f"all of {called(table)} within {within:g}° of +z is under the ground; "
            "choose a wider cone, or align it with its beam"
        )
    if len(blank := np.flatnonzero(rows & np.isnan(gain))):
        where = f"θ = {table.theta[blank[0]]:g}°, φ = {table.phi[blank[0]]:g}°"
        more = f" and in {len(blank) - 1} more rows" * (len(blank) > 1)
        raise missing(table, f"has no value at {where}{more}", wanted, within=within)
    return Sampled(rows, gain[rows], weight[rows])


def _absent(table: ArrayField, cells: Cells, end: float) -> str | None:
    """Return the first thing that the table lacks from +z to θ = `end`, in words."""
    low, high = np.r_[0, cells.stop], np.r_[cells.start, end]
    if len(bands := np.flatnonzero(np.minimum(high, end) - low > SAME_DEG)):
        return f"has nothing between θ = {low[bands[0]]:g}° and {high[bands[0]]:g}°"
    if len(rings := np.flatnonzero(~cells.closed & (cells.start < end))):
        return f"does not go all the way round in φ at θ = {cells.theta[rings[0]]:g}°"
    return None


def missing(
    table: ArrayField, lack: str, wanted: str, instead: str = "", within: float = 180
) -> MissingDirections:
    """Return the error for absent directions, with the card that would give them."""
    theta = np.unique(fold(table.theta, table.phi).theta)
    usual = np.median(np.diff(theta)) if len(theta) > 1 else 5
    step = 5 if usual >= 5 else 2 if usual >= 2 else 1
    grounded = table.over_ground or below_horizon(table).any()
    region = "the whole sky" if grounded else "the whole sphere"
    if within < (90 if table.over_ground else 180):
        region = f"every direction within {within:g}° of +z"
    card = f"RP 0 {(90 if grounded else 180) // step + 1} {360 // step + 1} 1000 0 0"
    if not (grounded or instead) and theta[-1] == 90 and theta[0] == 0:
        instead = "if it stands on an infinite ground, use replace(over_ground=True)"
    return MissingDirections(
        f"{called(table)} {lack}, and {wanted} needs {region}. In NEC, the card "
        f"'{card} {step} {step}' gives that" + f"; or, {instead}" * bool(instead)
    )


def _listed(angles: Floats) -> str:
    return ", ".join(
        [f"{angle:g}°" for angle in angles[:5]] + ["…"] * (len(angles) > 5)
    )
