"""The power that a pattern radiates, and the figures that follow from it."""

from typing import Any

import numpy as np

from ...errors import SelectionError, warn
from ..arrays import Floats
from ..farfield import ArrayField, Kind, called, derived, provenance
from ..polarization.components import TOTAL, Component
from .cells import Cells
from .sampling import (
    MissingDirections,
    checked_cone,
    laid_out,
    sampled,
    with_whole_poles,
)

AS_DIRECTIVITY = "as directivity"
# With more of the power on one line of the grid, the beam is about one step wide.
_MOST_ON_A_LINE = 2 / 3
_PER_DB = np.log(10) / 10


def solid_angles(table: ArrayField) -> Floats:
    """Return each row's steradians."""
    return laid_out(table, "a solid angle").solid_angles()


def average_gain(table: ArrayField) -> float:
    """Return the mean gain over the sphere, as a ratio."""
    require_dbi(table, "the average gain", "directivity() needs no absolute level")
    if table.gain_type == "directivity":
        raise SelectionError(
            f"{called(table)} holds directivity, which leaves out the losses that the "
            "average gain shows; ask the solver for gain (in NEC, 1000 as the RP "
            "card's fourth number)"
        )
    cells = laid_out(table, "the average gain")
    return float(10 ** (_radiated_db(table, cells, "the average gain") / 10))


def directivity(table: ArrayField, component: Component) -> float:
    """Return a component's peak over the mean of the total, in dBi."""
    table = with_whole_poles(table, component)
    mean = _radiated_db(table, laid_out(table, "directivity"), "directivity")
    return float(np.fmax.reduce(table.gain(component))) - mean


def as_directivity(table: Kind) -> Kind:
    """Return the table, scaled so that its total averages 1."""
    if provenance(table).steps[-1:] == (AS_DIRECTIVITY,):
        return table
    try:
        mean = _radiated_db(table, laid_out(table, "directivity"), "directivity")
    except MissingDirections:
        if table.gain_type == "directivity":
            return table
        raise
    # The efficiency is what leads back to gain, so it takes in all that is scaled out.
    metadata = dict(table.metadata)
    if table.gain_type == "gain":
        metadata["efficiency"] = 10 ** (mean / 10)
    elif table.gain_type == "realized":
        metadata.pop("efficiency", None)
    elif table.gain_type == "directivity" and "efficiency" in metadata:
        metadata["efficiency"] *= 10 ** (mean / 10)
    return shifted(
        table, -mean, AS_DIRECTIVITY, gain_type="directivity", metadata=metadata
    )


def beam_efficiency(table: ArrayField, within: float, component: Component) -> float:
    """Return a component's power in a cone about +z, over all the power."""
    within, wanted = checked_cone(within), "beam efficiency"
    table = with_whole_poles(table, component)
    cells = laid_out(table, wanted)
    mean = _radiated_db(table, cells, wanted)
    beam = sampled(table, cells, table.gain(component), wanted, within)
    return float(np.sum(beam.weight * power(beam.gain - mean)) / (4 * np.pi))


def power(level_db: Floats) -> Floats:
    """Return levels as ratios of power."""
    return np.exp(level_db * _PER_DB)  # type: ignore[no-any-return]


def shifted(table: Kind, db: float, step: str, /, **attributes: Any) -> Kind:
    """Return a table with every gain raised. The fields keep the file's own unit."""
    return derived(
        table,
        step,
        total_db=None if table.total_db is None else table.total_db + db,
        gains={name: gain + db for name, gain in table.gains.items()},
        **attributes,
    )


def require_dbi(table: ArrayField, wanted: str, instead: str) -> None:
    """Raise if a table's levels are only relative."""
    if table.gain_type == "relative":
        raise SelectionError(
            f"{called(table)} holds relative levels, and {wanted} needs dBi. If they "
            f"are gains in dBi, say so with replace(gain_type='gain'); {instead}"
        )


def _radiated_db(table: ArrayField, cells: Cells, wanted: str) -> float:
    """Return the mean of the total's power over 4π, in dB."""
    if table.total_db is None:
        raise SelectionError(
            f"{called(table)} has only {', '.join(table.gains)}, and {wanted} needs "
            "the power in both polarizations. If the rest is negligible, say so with "
            f"replace(total_db=pattern.gain({next(iter(table.gains))!r}))"
        )
    rows, gain, weight = sampled(table, cells, table.gain(TOTAL), wanted)
    if (peak := gain.max()) == -np.inf:
        raise SelectionError(
            f"{called(table)} has no field in any direction, so {wanted} is undefined; "
            "check the model's source and its input resistance"
        )
    parts = weight * power(gain - peak)
    total = parts.sum()
    on_a_line = max(
        np.bincount(line[rows], parts).max() for line in (cells.ring, cells.column)
    )
    if on_a_line > _MOST_ON_A_LINE * total:
        warn(
            f"{called(table)} has {on_a_line / total:.0%} of its power at one θ or one "
            f"φ, so its grid is too coarse for its beam and {wanted} is rough; solve "
            "or measure it in finer steps"
        )
    return float(peak + 10 * np.log10(total / (4 * np.pi)))
