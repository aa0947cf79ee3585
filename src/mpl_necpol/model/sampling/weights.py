"""The solid angle that each row stands for, and the directions that a table lacks.

Rows lie on rings of one θ, each with its own φ. A cell runs halfway to its neighbours,
and stops at its own sample beside a gap.
"""

from typing import NamedTuple

import numpy as np

from ...errors import SelectionError, warn
from ..arrays import Flags, Floats, Indices
from ..farfield import (
    AnyField,
    ArrayField,
    below_horizon,
    display_name,
    is_buried,
    is_from_nec,
    select_rows,
)
from ..geometry import circle
from ..geometry.directions import SAME_DEG, fold
from ..polarization.components import Component
from ..validation import is_number
from .classify import Sampling, classify, phi_gaps, reaches, theta_gaps

# A grid with longer steps gives rough figures. In any other table they are gaps.
COARSE_STEP_DEG = 45 + SAME_DEG
# A bound may span two planes, though they are no sphere.
_WIDEST_BOUND_DEG = 90.01
_MIN_POLE_ROWS = 4


class Cells(NamedTuple):
    """A table's rings, in ascending θ, and its rows on them. Angles are in degrees."""

    theta: Floats
    # The θ at which each ring's cells start and stop.
    start: Floats
    stop: Floats
    # Whether each ring goes all the way round.
    closed: Flags
    # Whether it does so only in coarse steps.
    coarse: Flags
    # The table's distinct φ.
    phi: Floats
    # For each row: its ring, its place in `phi`, and its share of the ring's 360°.
    ring: Indices
    column: Indices
    share: Floats
    # Cuts have cells along them, but make no sphere or sky.
    are_cuts: bool

    def solid_angles(self, within: float = 180) -> Floats:
        """Return each row's steradians inside a cone about +z."""
        start, stop = np.radians(np.minimum([self.start, self.stop], within))
        # This is 2π (cos start − cos stop), which would lose its digits at a pole.
        band = 4 * np.pi * np.sin((stop + start) / 2) * np.sin((stop - start) / 2)
        return band[self.ring] * self.share  # type: ignore[no-any-return]


def _cells(table: ArrayField, sampling: Sampling) -> Cells | None:
    """Return the cells, or None for a cut, a few planes or scattered directions."""
    theta, ring = sampling.theta, sampling.ring
    phi, column = sampling.phi, sampling.column
    places, place, repeats = np.unique(
        ring * len(phi) + column, return_inverse=True, return_counts=True
    )
    # Rings that each have their own φ are scattered on a map, but still have cells.
    if len(theta) < 2 or not (sampling.is_dense or len(theta) ** 2 <= 4 * len(places)):
        return None

    is_grid = sampling.kind == "grid"
    starts = np.searchsorted(places, np.arange(1, len(theta)) * len(phi))
    rings = np.split(phi[places % len(phi)], starts)
    shares, closed, coarse = _ring_shares(theta, rings, is_grid)
    if not any(
        share.any() for share, at in zip(shares, theta, strict=True) if at % 180
    ):
        return None
    share = (np.concatenate(shares) / repeats)[place]
    share *= _above_ground(table)
    start, stop = _edges(theta, 90 if table.over_ground else 180, is_grid)
    return Cells(
        theta,
        start,
        stop,
        closed,
        coarse,
        phi,
        ring,
        column,
        share,
        bool(sampling.cuts),
    )


def _above_ground(table: ArrayField) -> Floats:
    """Return how much of each row's cell counts."""
    buried = below_horizon(table)
    if table.over_ground or not buried.any():
        return np.where(buried, 0.0, 1.0)
    # After a turn, the horizon halves the cells of the rows that lie on it. Those are
    # the ones whose opposite direction isn't buried either.
    opposite = is_buried(table, table.theta + 180, table.phi)
    return np.where(buried, 0.0, np.where(opposite, 1.0, 0.5))


def _ring_shares(
    theta: Floats, rings: list[Floats], is_grid: bool
) -> tuple[list[Floats], Flags, Flags]:
    """Return each ring's shares, whether it is closed, and whether it is coarse."""
    on_pole = theta % 180 == 0
    most = max((len(rings[index]) for index in np.flatnonzero(~on_pole)), default=0)
    shares, (closed, coarse) = [], np.zeros((2, len(theta)), bool)
    known: dict[tuple[bytes, float], tuple[Floats, bool, bool]] = {}
    for index, phi in enumerate(rings):
        # A scanner may thin out its small rings, whose steps are short on the sphere.
        scale = np.sin(np.radians(theta[index])) if len(phi) < most else 1.0
        if (key := (phi.tobytes(), scale)) not in known:
            step, gaps = circle.steps_after(phi), phi_gaps(phi)
            wide = step * scale > COARSE_STEP_DEG
            if not is_grid or len(phi) < most:
                gaps |= wide
            step[gaps] = 0
            known[key] = (
                (step + np.roll(step, 1)) / 720,
                not gaps.any(),
                bool(wide.any()),
            )
        share, closed[index], coarse[index] = known[key]
        shares.append(share)
    # A pole is one direction, whose cap goes as far round as the ring beside it.
    for pole, beside in ((0, 1), (-1, -2)):
        if on_pole[pole]:
            own = shares[pole] if closed[pole] else np.ones(len(rings[pole]))
            shares[pole] = own / own.sum() * shares[beside].sum()
    return shares, closed | on_pole, coarse & closed & ~on_pole


def _edges(theta: Floats, end: float, is_grid: bool) -> tuple[Floats, Floats]:
    """Return where each ring's cells start and stop, between +z and θ = `end`."""
    step, gaps = np.diff(theta), theta_gaps(theta)
    if not is_grid:
        gaps |= step > COARSE_STEP_DEG
    middle = theta[:-1] + step / 2
    start = np.r_[theta[0], np.where(gaps, theta[1:], middle)]
    stop = np.r_[np.where(gaps, theta[:-1], middle), theta[-1]]

    if reaches(theta, gaps, 0):
        start[0] = 0
    last = int(np.searchsorted(theta, end, side="right")) - 1
    goes_on = 0 < last < len(gaps) and not gaps[last - 1 : last + 1].any()
    if goes_on or reaches(theta[: last + 1], gaps[:last], end):
        stop[last] = end
    return np.minimum(start, end), np.minimum(stop, end)


class MissingDirections(SelectionError):
    """The table lacks some of the directions that an answer needs."""


class WeightedRows(NamedTuple):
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


def cells_of(
    table: ArrayField, wanted: str, instead: str = "", within: float = 180
) -> Cells:
    """Return a table's cells. The other arguments are for the message."""
    sampling = classify(table.theta, table.phi)
    if (cells := _cells(table, sampling)) is not None:
        return cells
    if sampling.kind == "scattered":
        raise MissingDirections(
            f"{display_name(table)} has scattered directions, and {wanted} needs a "
            "grid; put it on one with resampled(theta, phi)"
        )
    planes, cuts = sampling.planes(), len(sampling.cuts)
    if cuts == 1 or len(sampling.theta) == 1 or len(planes) < 2:
        lack = "is only one cut"
    elif len(planes) > cuts > 0:
        lack = f"is only {cuts} cuts"
    else:
        lack = f"has only the planes φ = {_listed(planes.round(3))}, over 45° apart"
    raise missing_directions(table, lack, wanted, instead, within)


def warn_if_coarse(
    table: ArrayField, cells: Cells, wanted: str, within: float | None = 180
) -> None:
    """Warn of coarse steps in a cone about +z or, with no cone, round any ring."""
    if within is None:
        is_coarse = cells.coarse.any()
    else:
        used = cells.theta < min(within, 90 if table.over_ground else 180)
        tall = np.diff(cells.theta, append=0) > COARSE_STEP_DEG
        is_coarse = (cells.coarse & (cells.start < within) | tall & used).any()
    if is_coarse:
        warn(
            f"{display_name(table)} has steps of over 45°, so {wanted} is rough; solve "
            "or measure it in finer steps"
        )


def with_whole_poles(table: ArrayField, component: Component) -> ArrayField:
    """Return a table in which a pole has every φ, if the component depends on that."""
    if not component.turns_at_pole or table.e_theta is None:
        return table
    directions = fold(table.theta, table.phi)
    around = np.unique(directions.phi[~directions.on_pole])
    parts = [(np.arange(len(table.theta)), table.theta, table.phi)]
    for pole in (0.0, 180.0):
        own = np.flatnonzero(directions.theta == pole)
        if 0 < len(np.unique(directions.phi[own])) < _MIN_POLE_ROWS:
            parts.append(tuple(np.broadcast_arrays(own[0], pole, around)))  # type: ignore[arg-type, unused-ignore]
    rows, theta, phi = map(np.concatenate, zip(*parts, strict=True))
    return select_rows(type(table), table, rows, theta, phi)


def weighted_rows(
    table: ArrayField, cells: Cells, gain: Floats, wanted: str, within: float = 180
) -> WeightedRows:
    """Return the rows inside a cone about +z, which the table must fill."""
    if lack := _first_missing(
        table, cells, min(within, 90 if table.over_ground else 180)
    ):
        raise missing_directions(table, lack, wanted, within=within)
    weight = cells.solid_angles(within)
    rows = weight > 0
    if not rows.any():
        raise SelectionError(
            f"all of {display_name(table)} within {within:g}° of +z is under the "
            "ground; choose a wider cone, or align it with its beam"
        )
    if len(blank := np.flatnonzero(rows & np.isnan(gain))):
        where = f"θ = {table.theta[blank[0]]:g}°, φ = {table.phi[blank[0]]:g}°"
        more = f" and in {len(blank) - 1} more rows" * (len(blank) > 1)
        raise missing_directions(
            table, f"has no value at {where}{more}", wanted, within=within
        )
    return WeightedRows(rows, gain[rows], weight[rows])


def _first_missing(table: ArrayField, cells: Cells, end: float) -> str | None:
    """Return the first thing that the table lacks from +z to θ = `end`, in words."""
    low, high = np.r_[0, cells.stop], np.r_[cells.start, end]
    if len(bands := np.flatnonzero(np.minimum(high, end) - low > SAME_DEG)):
        return f"has nothing between θ = {low[bands[0]]:g}° and {high[bands[0]]:g}°"
    if len(rings := np.flatnonzero(~cells.closed & (cells.start < end))):
        return f"does not go all the way round in φ at θ = {cells.theta[rings[0]]:g}°"
    return "is only a few cuts" if cells.are_cuts and end >= 90 else None


def missing_directions(
    table: ArrayField, lack: str, wanted: str, instead: str = "", within: float = 180
) -> MissingDirections:
    """Return the error for absent directions, with the way to get them."""
    theta = np.unique(fold(table.theta, table.phi).theta)
    usual = np.median(np.diff(theta)) if len(theta) > 1 else 5
    step = 5 if usual >= 5 else 2 if usual >= 2 else 1
    grounded = table.over_ground or below_horizon(table).any()
    region = "the whole sky" if grounded else "the whole sphere"
    if within < (90 if table.over_ground else 180):
        region = f"every direction within {within:g}° of +z"
    if not (grounded or instead) and theta[-1] == 90 and theta[0] == 0:
        instead = "if it stands on an infinite ground, use replace(over_ground=True)"
    return MissingDirections(
        f"{display_name(table)} {lack}, and {wanted} needs {region}. "
        + way_to_fill(table, step)
        + f"; or, {instead}" * bool(instead)
    )


def way_to_fill(table: AnyField, step: int = 5) -> str:
    """Return the advice that follows a sentence on the directions that are needed."""
    if not is_from_nec(table):
        return "Solve or measure those directions"
    grounded = table.over_ground or below_horizon(table).any()
    counts = f"{(90 if grounded else 180) // step + 1} {360 // step + 1}"
    return (
        f"In NEC, the card 'RP 0 {counts} 1000 0 0 {step} {step}' gives that, and for "
        f"a deck so does solve(deck, sphere={step})"
    )


def _listed(angles: Floats) -> str:
    return ", ".join(
        [f"{angle:g}°" for angle in angles[:5]] + ["…"] * (len(angles) > 5)
    )


def least_average(theta: Floats, phi: Floats, level_db: Floats) -> float:
    """Return the least average over the sphere, as a ratio, that the rows allow.

    Each cell counts with its weakest corner, and what the rows leave out with nothing,
    so a narrow or coarsely sampled beam is never overrated.
    """
    sampling = Sampling(fold(theta.round(3), phi.round(3)))
    if not (sampling.is_dense or sampling.is_filled):
        return 0.0
    power = np.zeros((len(sampling.theta), len(sampling.phi)))
    power[sampling.ring, sampling.column] = 10 ** (level_db.clip(max=1e3) / 10)
    edges = np.minimum(power[:-1], power[1:])
    cells = np.minimum(edges, np.roll(edges, -1, axis=1))
    widths = circle.steps_after(sampling.phi)
    widths[widths > _WIDEST_BOUND_DEG] = 0
    return float(-np.diff(np.cos(np.radians(sampling.theta))) @ cells @ widths / 720)
