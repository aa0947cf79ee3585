"""A field's two parts and its ellipse. Time goes as exp(+jωt); hands are IEEE's."""

import functools

import numpy as np

from ..arrays import Complexes, Floats

Pair = tuple[Complexes, Complexes]

ROOT_HALF = 0.5**0.5
DIPOLE_DBI = 2.15
_PER_DB = float(np.log(10) / 10)
# A thinner ellipse cannot be told from a line when phases are printed to 0.01°.
LINEAR_RATIO = 1e-4


def rotate(first: Complexes, second: Complexes, radians: Floats | float) -> Pair:
    """Return a field's components on axes turned from `first` towards `second`."""
    cos, sin = np.cos(radians), np.sin(radians)
    return first * cos + second * sin, second * cos - first * sin


def to_circular(e_theta: Complexes, e_phi: Complexes) -> Pair:
    """Return the left- and right-hand fields."""
    turned = 1j * e_phi
    return (e_theta - turned) * ROOT_HALF, (e_theta + turned) * ROOT_HALF


def from_circular(left: Complexes, right: Complexes) -> Pair:
    """Return Eθ and Eφ."""
    return (right + left) * ROOT_HALF, (right - left) * (-1j * ROOT_HALF)


def from_ludwig3(along_x: Complexes, along_y: Complexes, phi_deg: Floats) -> Pair:
    """Return Eθ and Eφ."""
    return rotate(along_x, along_y, np.radians(phi_deg))


def magnitude(first: Complexes, second: Complexes) -> Floats:
    """Return the length of the field vector, without overflow in the squares."""
    return np.hypot(np.abs(first), np.abs(second))


def decibels(amplitude: Floats) -> Floats:
    """Return 20 log of an amplitude; -inf for zero."""
    with np.errstate(divide="ignore"):
        return 20 * np.log10(amplitude)


def power(level_db: Floats) -> Floats:
    """Return levels in dB as ratios of power."""
    return np.exp(level_db * _PER_DB)  # type: ignore[no-any-return, unused-ignore]


def power_sum(*levels_db: Floats) -> Floats:
    """Return the sum of some powers, all in dB."""
    with np.errstate(invalid="ignore"):
        logarithms = (level * _PER_DB for level in levels_db)
        return np.asarray(functools.reduce(np.logaddexp, logarithms) / _PER_DB)


def weaker_hand(axial_ratio_db: Floats) -> Floats:
    """Return the weaker hand's field over the stronger's: 0 to 1, and smooth."""
    return np.tanh(axial_ratio_db * (_PER_DB / 4))


def axial_ratio_of(weaker: Floats) -> Floats:
    """Return the axial ratio in dB, from what `weaker_hand` gives."""
    with np.errstate(divide="ignore"):
        return np.arctanh(np.clip(weaker, 0, 1)) / (_PER_DB / 4)  # type: ignore[no-any-return, unused-ignore]


def tilt_radians(e_theta: Complexes, e_phi: Complexes) -> Floats:
    """Return the major axis's angle from θ̂ towards φ̂; NaN for no field."""
    length = magnitude(e_theta, e_phi)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        first, second = e_theta / length, e_phi / length
        # Stokes's parameters of the unit field.
        s1 = np.abs(first) ** 2 - np.abs(second) ** 2
        s2 = (2 * first * np.conj(second)).real
    return np.arctan2(s2, s1) / 2  # type: ignore[no-any-return, unused-ignore]


def ellipticity(left: Floats, right: Floats) -> Floats:
    """Return minor/major from the circular amplitudes, negative for the left hand."""
    with np.errstate(invalid="ignore"):
        ratio = (right - left) / (right + left)
    return np.where(np.abs(ratio) < LINEAR_RATIO, 0.0, ratio)
