"""Polarization bases and the ellipse. Time goes as exp(+jωt); hands are IEEE's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ...errors import SelectionError, no_such
from ..arrays import Complexes, Floats

Pair = tuple[Complexes, Complexes]
BasisLike = str | Iterable[str]

ROOT_HALF = 0.5**0.5
DIPOLE_DBI = 2.15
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


def stokes(e_theta: Complexes, e_phi: Complexes) -> tuple[Floats, Floats, Floats]:
    """Return the Stokes parameters S1, S2, S3 of the unit field; NaN for no field."""
    length = magnitude(e_theta, e_phi)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        first, second = e_theta / length, e_phi / length
        product = 2 * first * np.conj(second)
        return np.abs(first) ** 2 - np.abs(second) ** 2, product.real, product.imag


def tilt_radians(e_theta: Complexes, e_phi: Complexes) -> Floats:
    """Return the major axis's angle from θ̂ towards φ̂; NaN for no field."""
    s1, s2, _ = stokes(e_theta, e_phi)
    return np.arctan2(s2, s1) / 2


def ellipticity(left: Floats, right: Floats) -> Floats:
    """Return minor/major from the circular amplitudes, negative for the left hand."""
    with np.errstate(invalid="ignore"):
        ratio = (right - left) / (right + left)
    return np.where(np.abs(ratio) < LINEAR_RATIO, 0.0, ratio)


@dataclass(frozen=True)
class Basis:
    """Two orthogonal components, and how Eθ, Eφ and ψ (radians) give them."""

    components: tuple[str, str]
    labels: tuple[str, str]
    split: Callable[[Complexes, Complexes, Floats], Pair]
    # At a pole, whether a component's gain depends on the φ it is asked for.
    turns_at_pole: bool = False


BASES = {
    "linear": Basis(
        ("theta", "phi"), ("Eθ", "Eφ"), lambda t, p, psi: (t, p), turns_at_pole=True
    ),
    "circular": Basis(
        ("left", "right"), ("LHCP", "RHCP"), lambda t, p, psi: to_circular(t, p)
    ),
    "ludwig3": Basis(
        ("co", "cross"),
        ("Co-polar", "Cross-polar"),
        lambda t, p, psi: rotate(t, p, -psi),
    ),
    "slant": Basis(
        ("plus45", "minus45"),
        ("Slant +45°", "Slant −45°"),
        lambda t, p, psi: ((t + p) * ROOT_HALF, (t - p) * ROOT_HALF),
        turns_at_pole=True,
    ),
    "ellipse": Basis(
        ("major", "minor"),
        ("Major axis", "Minor axis"),
        lambda t, p, psi: rotate(t, p, np.nan_to_num(tilt_radians(t, p))),
    ),
}
OTHER_NAMES = {
    "vertical": "theta",
    "horizontal": "phi",
    "lhcp": "left",
    "lhc": "left",
    "rhcp": "right",
    "rhc": "right",
}
BASIS_OF = {name: basis for basis in BASES.values() for name in basis.components}


def components(basis: BasisLike) -> list[str]:
    """Return the components that a basis, a component or a list of either means."""
    several = isinstance(basis, Iterable) and not isinstance(basis, str)
    items: list[object] = list(basis) if several else []
    found: list[str] = []
    for given in items or [basis]:
        name = str(given).strip().lower()
        name = OTHER_NAMES.get(name, name)
        if name in BASES:
            found += BASES[name].components
        elif name == "total" or name in BASIS_OF:
            found.append(name)
        else:
            pairs = (f"{k} ({', '.join(b.components)})" for k, b in BASES.items())
            raise no_such("basis or component", given, ["total", *pairs])
    return list(dict.fromkeys(found))


def one_component(basis: BasisLike) -> str:
    """Return the component that `basis` means, where only one will do."""
    found = components(basis)
    if len(found) > 1:
        raise SelectionError(
            f"{basis!r} is {len(found)} components, and only one fits here; "
            f"choose {' or '.join(map(repr, found))}"
        )
    return found[0]


def partner(component: str) -> str | None:
    """Return the other component of the same basis; None for the total."""
    if component == "total":
        return None
    first, second = BASIS_OF[component].components
    return second if component == first else first


def label(component: str) -> str:
    """Return a component's name as a legend shows it."""
    if component == "total":
        return "Total"
    basis = BASIS_OF[component]
    return basis.labels[basis.components.index(component)]


def turns_at_pole(component: str) -> bool:
    """Return whether the component's gain at a pole depends on φ."""
    return component != "total" and BASIS_OF[component].turns_at_pole
