"""A component over the part of the sphere that an answer needs, or why it can't be."""

from typing import NamedTuple

import numpy as np

from ...errors import SelectionError
from ..arrays import Flags, Floats
from ..farfield import ArrayField, below_horizon, build, called, respelt
from ..geometry.directions import SAME_DEG, fold
from ..polarization.components import Component
from ..validation import is_number
from .cells import Cells, cells_of

_LEAST_POLE_ROWS = 4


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
