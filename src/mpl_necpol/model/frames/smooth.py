"""The smooth quantities that stand for a far field while it is interpolated.

Decibels, phases, Eθ and Eφ all jump: at nulls, at ±180° and at the poles. The
Cartesian field does not, but its phase may turn faster than a table samples it. Its
coherency matrix ignores that phase, at the price of twice the detail.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Complexes, Floats, Indices
from ..polarization.vectors import Pair
from .layout import Stencils

# Errors are judged down to 20 dB below the peak, whose power is 1.
WEAKEST = 0.01
_DB_PER_PART = 10 / np.log(10)
_UPPER = np.triu_indices(3, 1)


def as_real(field: Complexes) -> Floats:
    """Return complex vectors as real ones of twice the length."""
    return np.ascontiguousarray(field).view(float)


def shifted(field: Complexes, points: Floats, slope: Floats) -> Complexes:
    """Return the field times exp(+j r̂·slope), as if the antenna had moved."""
    if not slope.any():
        return field
    return field * np.exp(1j * np.einsum("...i,i", points, slope))[..., None]  # type: ignore[no-any-return]


def on_axes(field: Complexes, axes: tuple[Floats, Floats]) -> Pair:
    """Return Eθ and Eφ."""
    first, second = (np.einsum("mi,mi->m", field, axis) for axis in axes)
    return first, second


def coherency(field: Complexes) -> Floats:
    """Return the nine real numbers of E Eᴴ, as a vector with the matrix's norm."""
    mixed = 2**0.5 * field[..., _UPPER[0]] * field[..., _UPPER[1]].conj()
    return np.concatenate([np.abs(field) ** 2, mixed.real, mixed.imag], axis=-1)


def from_coherency(values: Floats, axes: tuple[Floats, Floats]) -> tuple[Floats, Pair]:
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


def without_false_nulls(power: Floats, amplitude: Floats) -> Floats:
    """Return a spline of power, held up where it rings below one of amplitude."""
    return np.maximum(power, amplitude**2 / 4)


def phase_slope(field: Complexes, points: Floats, tests: list[Stencils]) -> Floats:
    """Return the k·d whose exp(+jk r̂·d) best explains the phase between neighbours."""
    here = np.concatenate([one.centres for one in tests])
    there = np.concatenate([one.neighbours[:, 1] for one in tests])
    products = np.sum(field[there] * field[here].conj(), axis=1)
    steps, weights = points[there] - points[here], np.abs(products) ** 0.5
    slope = np.zeros(3)
    # Steps that wrap past ±180° mislead the first fit, and fewer do each time.
    for _ in range(4):
        rest = np.angle(products * np.exp(-1j * (steps @ slope)))
        slope += np.linalg.lstsq(steps * weights[:, None], rest * weights, 1e-3)[0]
    return slope


def likely_error_db(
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
        level = np.maximum(level, WEAKEST)
        part = 2 * miss / level**0.5 if is_field else miss / level
        worst = max(worst, float(part.max(initial=0)))
    return float(_DB_PER_PART * np.log1p(worst))
