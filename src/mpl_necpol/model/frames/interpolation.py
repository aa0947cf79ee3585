"""A table's values in any directions.

Decibels, phases, Eθ and Eφ all jump: at nulls, at ±180° and at the poles. The
Cartesian field does not, but its phase may turn faster than a table samples it. Its
coherency matrix ignores that phase, at the price of twice the detail. Whichever of
the two predicts the samples better is interpolated.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import warn
from ..arrays import Complexes, Flags, Floats, Indices
from ..farfield import (
    AnyField,
    ArrayField,
    FarField,
    below_horizon,
    build,
    display_name,
    has_phase,
    is_buried,
    level,
    map_values,
    select_rows,
)
from ..geometry.directions import Directions, fold, tangents, unit_vectors
from ..polarization import vectors
from ..polarization.components import Component
from ..polarization.vectors import Pair
from ..sampling.classify import Sampling
from .lattice import Curves, Lattice, Stencils
from .scatter import Scatter

# The estimate saturates as a table gets coarser; past this, the truth is about 1 dB.
COARSE_DB = 0.27
# The phase is given up only for gains that are clearly better without it.
_FINE_DB = 0.04
PRINTED_DB = 0.01
# A phase slope that gains less is fitted to noise, and is wild between tracks.
_CLEARLY_BETTER = 0.8
# So far below the peak, a level stands for no field at all.
_NO_FIELD_DB = 150

# Errors are judged down to 20 dB below the peak, whose power is 1.
_MIN_POWER = 0.01
_DB_PER_PART = 10 / np.log(10)
_UPPER = np.triu_indices(3, 1)


class Interpolator:
    """A table's own rows where it has them, splines between, and NaN elsewhere."""

    def __init__(self, table: AnyField) -> None:
        theta, phi = np.broadcast_arrays(table.theta, table.phi)
        self.table = build(FarField, table, theta=theta, phi=phi)
        self.directions = fold(theta, phi)
        self.sampling = Sampling(self.directions)
        self.layout = _layout(self.sampling)
        # About how far the gains that it has given may be out.
        self.error_db = 0.0

    def at(self, theta: Floats, phi: Floats) -> ArrayField:
        """Return the table in some directions, on the axes of those angles."""
        table, asked = self.table, fold(theta, phi)
        rows, buried = self.layout.own_rows(asked), is_buried(table, theta, phi)
        if len(empty := np.flatnonzero(self._no_field & ~self.directions.on_pole)):
            behind = (rows < 0) & (asked.theta > 90) & self.layout.covers(asked)
            rows[behind] = empty[0]
        own = np.flatnonzero((rows >= 0) & ~buried)
        between = np.flatnonzero((rows < 0) & ~buried)
        parts = [select_rows(FarField, table, rows[own], theta[own], phi[own])]
        if len(between) and table.e_theta is None:
            parts.append(self._gains(asked.take(between)))
        elif len(between):
            axes = tangents(theta[between], phi[between])
            parts.append(self._fields(asked.take(between), axes))

        def merged(*arrays: Floats | Complexes) -> Floats | Complexes:
            values = np.full(len(theta), np.nan, np.result_type(*arrays))
            for places, array in zip((own, between), arrays, strict=False):
                values[places] = array
            return values

        values = map_values(merged, *parts)
        return build(FarField, parts[-1], theta=theta, phi=phi, **values)

    def warn_if_coarse(self) -> None:
        """Warn if the samples that it has given cannot be trusted."""
        if self.error_db > COARSE_DB:
            warn(
                f"{display_name(self.table)} is too coarse, or too noisy, to "
                "interpolate: its samples do not predict their neighbours, so gains "
                "between them may be out by a decibel or far more. Solve or measure it "
                "in finer steps"
            )

    def _gains(self, asked: Directions) -> ArrayField:
        def gain(name: str, given: Floats, strongest: float) -> Floats:
            power, peak = self._power(given)
            values = np.c_[power, power**0.5]
            found = self.layout.interpolate(
                values, asked, Component(name).turns_at_pole
            )
            if not np.isnan(found).all():
                # A weak component counts only where it nears the strongest one.
                weighed = power * 10 ** ((peak - strongest) / 10)
                tests = self._tests(weighed, asked)
                error = _likely_error_db(weighed[:, None].__getitem__, weighed, tests)
                self.error_db = max(self.error_db, error)
            return peak + vectors.decibels(_without_false_nulls(*found.T)) / 2

        given = dict(self.table.gains)
        if self.table.total_db is not None:
            given["total"] = self.table.total_db
        strongest = max((self._power(db)[1] for db in given.values()), default=0)
        gains = {name: gain(name, db, strongest) for name, db in given.items()}
        total_db = gains.pop("total", None)
        if (ratio := self.table.axial_ratio_db) is not None:
            weaker_db = gain("total", vectors.decibels(vectors.weaker_hand(ratio)), 0)
            ratio = vectors.axial_ratio_of(10 ** (weaker_db / 20))
        return build(
            FarField, self.table, total_db=total_db, gains=gains, axial_ratio_db=ratio
        )

    def _fields(self, asked: Directions, axes: tuple[Floats, Floats]) -> ArrayField:
        field, peak, unit = self._vectors
        power = np.einsum("mc,mc->m", _as_real(field), _as_real(field))
        slope, error = self._method(field, power, asked)
        if slope is None:
            values = np.c_[_coherency(field), power**0.5]
            found = self.layout.interpolate(values, asked)
            total, pair = _from_coherency(found, axes)
            size = _without_false_nulls(total, found[:, -1]) ** 0.5
            e_theta, e_phi = size * pair[0], size * pair[1]
        else:
            values = _as_real(_phase_shifted(field, self._points, -slope))
            found = self.layout.interpolate(values, asked)
            vector = _phase_shifted(
                found.view(complex), unit_vectors(*asked[:2]), slope
            )
            e_theta, e_phi = _on_axes(vector, axes)
        if reached := not np.isnan(found).all():
            self.error_db = max(self.error_db, error)
        return build(
            FarField,
            self.table,
            e_theta=unit * e_theta,
            e_phi=unit * e_phi,
            total_db=peak + vectors.decibels(vectors.magnitude(e_theta, e_phi)),
            _phase_lost=self.table._phase_lost or (reached and slope is None),
        )

    def _method(
        self, field: Complexes, power: Floats, asked: Directions
    ) -> tuple[Floats | None, float]:
        """Return the phase slope to take out, or None to go without; and the error."""
        tests = self._tests(power, asked)

        def of_field(slope: Floats) -> tuple[Floats, float]:
            def values(rows: Indices) -> Floats:
                points = self._points[rows]
                return _as_real(_phase_shifted(field[rows], points, -slope))

            return slope, _likely_error_db(values, power, tests, is_field=True)

        slope, error = np.zeros(3), np.inf
        if has_phase(self.table):
            slope, error = of_field(slope)
            if error > PRINTED_DB:
                centred = of_field(_phase_slope(field, self._points, tests))
                if centred[1] < _CLEARLY_BETTER * error:
                    slope, error = centred
        if error > _FINE_DB:
            without = _likely_error_db(
                lambda rows: _coherency(field[rows]), power, tests
            )
            if without < error / 2:
                return None, without
        return slope, error

    def _tests(self, power: Floats, asked: Directions) -> list[Stencils]:
        return self.layout.stencils(~np.isnan(power), power >= _MIN_POWER, asked)

    def _power(self, gain: Floats) -> tuple[Floats, float]:
        """Return a gain as a share of its peak, and that peak in dB."""
        gain = np.where(below_horizon(self.table) | self._no_field, np.nan, gain)
        peak = float(np.fmax.reduce(gain, initial=-1000))
        return 10 ** ((gain - peak) / 10), peak

    @cached_property
    def _no_field(self) -> Flags:
        """The rows behind an infinite ground plane, at whose edge splines ring."""
        behind, gain = self.directions.theta > 90, level(self.table)
        faint = gain < np.fmax.reduce(gain) - _NO_FIELD_DB
        return behind & faint[behind].all()  # type: ignore[no-any-return, unused-ignore]

    @cached_property
    def _points(self) -> Floats:
        return unit_vectors(self.table.theta, self.table.phi)

    @cached_property
    def _vectors(self) -> tuple[Complexes, float, float]:
        """The Cartesian field, 1 at the peak; and the peak's gain and true field."""
        table = self.table
        power, peak = self._power(table.total_db)
        length = vectors.magnitude(table.e_theta, table.e_phi)
        scale = power**0.5 / np.where(length == 0, 1, length)
        usable = scale[(scale > 0) & (length > 0)]
        down, around = tangents(table.theta, table.phi)
        field = (scale * table.e_theta)[:, None] * down
        field += (scale * table.e_phi)[:, None] * around
        return field, peak, 1 / float(np.median(usable)) if len(usable) else 1.0


def _layout(sampling: Sampling) -> Curves | Lattice | Scatter:
    if sampling.cuts:
        return Curves(sampling.cuts)
    # Splines along a grid's lines would break at each of many holes.
    return (
        Lattice.of_grid(sampling)
        if sampling.is_filled
        else Scatter(sampling.directions)
    )


def interpolated(table: AnyField, theta: Floats, phi: Floats) -> ArrayField:
    """Return a table in some directions, warning if its values there are unsure."""
    source = Interpolator(table)
    result = source.at(theta, phi)
    source.warn_if_coarse()
    return result


def _as_real(field: Complexes) -> Floats:
    """Return complex vectors as real ones of twice the length."""
    return np.ascontiguousarray(field).view(float)


def _phase_shifted(field: Complexes, points: Floats, slope: Floats) -> Complexes:
    """Return the field times exp(+j r̂·slope), as if the antenna had moved."""
    if not slope.any():
        return field
    return field * np.exp(1j * np.einsum("...i,i", points, slope))[..., None]  # type: ignore[no-any-return]


def _on_axes(field: Complexes, axes: tuple[Floats, Floats]) -> Pair:
    """Return Eθ and Eφ."""
    first, second = (np.einsum("mi,mi->m", field, axis) for axis in axes)
    return first, second


def _coherency(field: Complexes) -> Floats:
    """Return the nine real numbers of E Eᴴ, as a vector with the matrix's norm."""
    mixed = 2**0.5 * field[..., _UPPER[0]] * field[..., _UPPER[1]].conj()
    return np.concatenate([np.abs(field) ** 2, mixed.real, mixed.imag], axis=-1)


def _from_coherency(values: Floats, axes: tuple[Floats, Floats]) -> tuple[Floats, Pair]:
    """Return the power, and the unit Eθ and Eφ, of which the stronger is real."""
    mixed = (values[:, 3:6] + 1j * values[:, 6:9]) / 2**0.5

    def element(left: Floats, right: Floats) -> Any:
        above = left[:, _UPPER[0]] * right[:, _UPPER[1]] * mixed
        below = left[:, _UPPER[1]] * right[:, _UPPER[0]] * mixed.conj()
        return (left * right * values[:, :3] + above + below).sum(axis=1)

    first, second = (element(axis, axis).real for axis in axes)
    product = element(*axes)
    angle = np.arctan2(2 * np.abs(product), first - second) / 2
    lead = np.exp(1j * np.angle(product))
    pair = np.cos(angle) * lead, np.sin(angle) + 0j
    common = np.where(first >= second, lead.conj(), 1)
    return first + second, (pair[0] * common, pair[1] * common)


def _without_false_nulls(power: Floats, amplitude: Floats) -> Floats:
    """Return a spline of power, held up where it rings below one of amplitude."""
    return np.maximum(power, amplitude**2 / 4)


def _phase_slope(field: Complexes, points: Floats, tests: list[Stencils]) -> Floats:
    """Return the k·d whose exp(+jk r̂·d) best explains the phase between neighbours."""
    here = np.concatenate([test.centres for test in tests])
    there = np.concatenate([test.neighbours[:, 1] for test in tests])
    products = np.sum(field[there] * field[here].conj(), axis=1)
    steps, weights = points[there] - points[here], np.abs(products) ** 0.5
    slope = np.zeros(3)
    # Steps that wrap past ±180° mislead the first fit, and fewer do each time.
    for _ in range(4):
        rest = np.angle(products * np.exp(-1j * (steps @ slope)))
        slope += np.linalg.lstsq(steps * weights[:, None], rest * weights, 1e-3)[0]
    return slope


def _likely_error_db(
    values: Callable[[Indices], Floats],
    power: Floats,
    tests: list[Stencils],
    is_field: bool = False,
) -> float:
    """Return about how far interpolated gains are out, at worst."""
    worst = 0.0
    for test in tests:
        miss = test.misses(values(test.centres), values(test.neighbours))
        # Between the samples even a null has some of its neighbours' power.
        level = np.maximum(
            power[test.centres], power[test.neighbours].mean(axis=1) / 15
        )
        level = np.maximum(level, _MIN_POWER)
        part = 2 * miss / level**0.5 if is_field else miss / level
        worst = max(worst, float(part.max(initial=0)))
    return float(_DB_PER_PART * np.log1p(worst))
