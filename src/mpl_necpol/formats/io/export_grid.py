"""What the writers of complex fields share: one table a frequency, on an even grid."""

import math
from collections.abc import Sequence
from typing import IO, NamedTuple

import numpy as np

from ...errors import SelectionError, warn
from ...model.arrays import Complexes, Floats
from ...model.farfield import AnyField, below_horizon, display_name, has_phase, zenith
from ...model.frames.interpolation import COARSE_DB, PRINTED_DB, Interpolator
from ...model.frames.resampling import covering_grid
from ...model.frequency import as_text
from ...model.geometry.directions import NEAR_DEG, distinct_angles
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ...model.sampling.classify import classify
from ...model.sampling.weights import way_to_fill
from ...model.validation import MOST_DIRECTIONS, is_number

_ROWS_AT_ONCE = 1 << 13


class Sphere(NamedTuple):
    """Fields whose squares add up to the gain, by θ, φ and component."""

    theta: Floats
    phi: Floats
    fields: Complexes


class PartialError(SelectionError):
    """A table does not fill the grid."""


def one_per_frequency(patterns: Sequence[Pattern], format: str) -> list[Pattern]:
    """Return one case's tables by ascending frequency, each with phases and in dBi."""
    if len(cases := sorted({table.case for table in patterns})) > 1:
        raise SelectionError(
            f"{format} holds one antenna, but {display_name(patterns[0])} has "
            f"{len(cases)} cases; choose one, as with case={cases[0]}"
        )
    bands: dict[float | None, list[Pattern]] = {}
    for table in patterns:
        bands.setdefault(table.frequency, []).append(table)
    if None in bands:
        bands = {None: list(patterns)}
    chosen = [
        _only_grid(bands[key], format) for key in sorted(bands, key=lambda k: k or 0)
    ]
    for table in chosen:
        _require_fields(table, format)
    return chosen


def _only_grid(tables: list[Pattern], format: str) -> Pattern:
    """Return the only table, or the only one of its file that is more than cuts."""
    if len(tables) == 1:
        return tables[0]
    wide = [table for table in tables if not classify(table.theta, table.phi).cuts]
    if len(wide) == 1 and len({table.name for table in tables}) == 1:
        return wide[0]
    hertz = tables[0].frequency
    raise SelectionError(
        f"{format} holds one table for each frequency, but {display_name(tables[0])} "
        f"is one of {len(tables)}{f' at {as_text(hertz)}' if hertz else ''}; give one "
        "source, and choose with table=, as info lists them"
    )


def _require_fields(table: Pattern, format: str) -> None:
    if table.e_theta is None:
        raise SelectionError(
            f"{format} needs phases, but {display_name(table)} holds gains alone; "
            "export it as CSV, or start from the solver's fields"
        )
    if not has_phase(table):
        table.field("theta")  # which says where the phase went
    if table.gain_type == "relative":
        raise SelectionError(
            f"{format} needs dBi, but {display_name(table)} holds relative levels. "
            "Export pattern.as_directivity(); or say what the levels are, with "
            "pattern.replace(gain_type='gain'), or for HFSS's fields with the reader "
            "option power=<watts>"
        )


def gain_scaled_fields(table: AnyField) -> Complexes:
    """Return Eθ and Eφ, side by side, as roots of the gain; 0 under the ground.

    The phase of a range is taken out, as no format that is written has one.
    """
    length = vectors.magnitude(table.e_theta, table.e_phi)
    scale = 10 ** (table.total_db / 20) / np.where(length == 0, 1, length)
    scale = scale * (abs(table._range_factor) / table._range_factor)
    fields = np.stack([scale * table.e_theta, scale * table.e_phi], -1)
    return np.where(below_horizon(table)[..., None], 0, fields)


def on_even_grid(
    tables: Sequence[Pattern], format: str, step: float | None, whole: bool = True
) -> list[Sphere]:
    """Return the tables on even steps from θ = 0, with φ = 0 and 360 both.

    The steps are the tables' own where those are even. Unless the sphere must be
    `whole`, θ ends where the data does.
    """
    if step is not None and not (is_number(step) and 0 < step <= 90):
        raise SelectionError(f"step must be degrees above 0 and up to 90, not {step!r}")
    sources = list(map(Interpolator, tables))
    for table, source in zip(tables, sources, strict=True):
        if source.sampling.cuts:
            raise PartialError(
                f"{format} needs a sphere, but {display_name(table)} holds only cuts. "
                + way_to_fill(table)
            )
    reach = max(float(source.directions.theta.max()) for source in sources)
    if whole or any(zenith(table) is not None for table in tables):
        reach = 180
    steps = (step, step) if step else np.min(list(map(_steps, sources)), axis=0)
    down, across = (
        math.ceil((span - 2 * NEAR_DEG) / size) + 1
        for span, size in zip((reach, 360), steps, strict=True)
    )
    if down * across > MOST_DIRECTIONS:
        raise SelectionError(
            f"steps of {min(steps):g}° would make over 20 million directions; choose "
            "coarser ones with the writer option step=<degrees>"
        )
    theta, phi = np.linspace(0, reach, down), np.linspace(0, 360, across)
    spheres = [_sphere(source, theta, phi, format) for source in sources]
    error_db = max(source.error_db for source in sources)
    # A coarser table has had a stronger warning.
    if step is None and PRINTED_DB < error_db <= COARSE_DB:
        warn(
            f"{display_name(tables[0])} is interpolated to even steps from θ = 0 and "
            f"φ = 0, as {format} needs. Gains within 20 dB of the peak may be out by "
            f"about {error_db:.2f} dB, and weaker ones by far more. Accept that with "
            f"the writer option step={min(theta[1], phi[1]):g}, or keep the samples in "
            "CSV"
        )
    return spheres


def even_step(angles: Floats) -> float | None:
    """Return the step of ascending angles, if they are even to NEC's last digit."""
    even, step = np.linspace(angles[0], angles[-1], len(angles), retstep=True)
    return (
        float(step)
        if len(angles) > 1 and np.abs(even - angles).max() < min(NEAR_DEG, step / 2)
        else None
    )


def _steps(source: Interpolator) -> list[float]:
    """Return a table's steps in θ and φ, or ones about as fine."""
    directions = source.directions
    axes = directions.theta, directions.phi[~directions.on_pole]
    own = [even_step(distinct_angles(axis)) for axis in axes]
    if all(own):
        return [step for step in own if step]
    fine = covering_grid(source, np.eye(3), None)[:2]
    return [
        step or float(min(axis[1] - axis[0], np.median(np.diff(axis))))
        for step, axis in zip(own, fine, strict=True)
    ]


def _sphere(source: Interpolator, theta: Floats, phi: Floats, format: str) -> Sphere:
    rows = np.repeat(theta, len(phi)), np.tile(phi, len(theta))
    table = source.at(*rows)
    fields = gain_scaled_fields(table)
    if len(missing := np.flatnonzero(np.isnan(fields).any(axis=1))):
        first = missing[0]
        raise PartialError(
            f"{format} needs a sphere without gaps, but {display_name(table)} has no "
            f"value at θ = {rows[0][first]:g}°, φ = {rows[1][first]:g}°. "
            + way_to_fill(table)
        )
    if not has_phase(table):
        table.field("theta")  # which says why it cannot be interpolated
    source.warn_if_coarse()
    return Sphere(theta, phi, fields.reshape(len(theta), len(phi), 2))


def write_rows(stream: IO[bytes], row: str, matrix: Floats) -> None:
    """Write each row of a matrix through a %-format."""
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        part = matrix[start : start + _ROWS_AT_ONCE] + 0.0
        stream.write((row * len(part) % tuple(part.ravel().tolist())).encode())


def write_fields(stream: IO[bytes], fields: Complexes) -> None:
    """Write a row for each direction: the real and imaginary parts of both fields."""
    parts = np.ascontiguousarray(fields).view(float).reshape(-1, 4)
    # Fortran cannot take an exponent of three digits.
    write_rows(stream, " % .9E" * 4 + "\n", np.where(np.abs(parts) < 1e-90, 0, parts))
