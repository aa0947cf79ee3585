"""The parts of a wave that can be asked for, and the names that they go by."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import SelectionError, no_such
from ..arrays import Complexes, Floats
from .vectors import ROOT_HALF, Pair, rotate, tilt_radians, to_circular


class _Basis(NamedTuple):
    """Two orthogonal components, and how Eθ, Eφ and ψ (radians) give them."""

    labels: dict[str, str]
    split: Callable[[Complexes, Complexes, Floats], Pair]


_BASES = {
    "linear": _Basis({"theta": "Eθ", "phi": "Eφ"}, lambda t, p, psi: (t, p)),
    "circular": _Basis(
        {"left": "LHCP", "right": "RHCP"}, lambda t, p, psi: to_circular(t, p)
    ),
    "ludwig3": _Basis(
        {"co": "Co-polar", "cross": "Cross-polar"}, lambda t, p, psi: rotate(t, p, -psi)
    ),
    "slant": _Basis(
        {"plus45": "Slant +45°", "minus45": "Slant −45°"},
        lambda t, p, psi: ((t + p) * ROOT_HALF, (t - p) * ROOT_HALF),
    ),
    "ellipse": _Basis(
        {"major": "Major axis", "minor": "Minor axis"},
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
BASIS_OF = {name: key for key, basis in _BASES.items() for name in basis.labels}


@dataclass(frozen=True)
class Component:
    """The total, or one half of a basis. `name` is its key in `Pattern.gains`."""

    name: str
    copol_angle: float = 0.0

    @property
    def basis(self) -> str | None:
        return BASIS_OF.get(self.name)

    @property
    def label(self) -> str:
        """Its name as a legend shows it."""
        return _BASES[self.basis].labels[self.name] if self.basis else "Total"

    @property
    def partner(self) -> "Component | None":
        """The other half of its basis."""
        names = _BASES[self.basis].labels if self.basis else ()
        return next((replace(self, name=n) for n in names if n != self.name), None)

    @property
    def sense(self) -> int:
        """+1 for the right hand, −1 for the left, and 0 for any other component."""
        if self.basis != "circular":
            return 0
        return 1 if getattr(self, "hand", self.name) == "right" else -1

    @property
    def turns_at_pole(self) -> bool:
        """Whether its gain at a pole depends on the φ that it is asked for."""
        return self.basis in ("linear", "slant")

    @property
    def has_field(self) -> bool:
        """Whether one complex number stands for it."""
        return self.name != "total"

    @property
    def spelling(self) -> str:
        """How a call asks for it."""
        return repr(self.name)

    def from_gains(self, gain_of: Callable[["Component"], Any]) -> Floats | None:
        """Return its gain from those of other components, if they fix it."""
        return None

    def project(self, samples: Any) -> Complexes:
        """Return its field, from samples with `e_theta`, `e_phi`, `theta` and `phi`."""
        basis = _BASES[BASIS_OF[self.name]]
        psi = np.radians(samples.phi - self.copol_angle)
        pair = basis.split(np.asarray(samples.e_theta), np.asarray(samples.e_phi), psi)
        return pair[list(basis.labels).index(self.name)]


TOTAL = Component("total")
ComponentLike = str | Component
BasisLike = ComponentLike | Iterable[ComponentLike]


def resolve(basis: BasisLike, copol_angle: float = 0) -> list[Component]:
    """Return the components that a basis, a component or a list of either means."""
    several = isinstance(basis, Iterable) and not isinstance(basis, str)
    items: list[Any] = list(basis) if several else []  # type: ignore[arg-type]
    found = (part for item in items or [basis] for part in _named(item, copol_angle))
    return list(dict.fromkeys(found))


def _named(given: object, copol_angle: float) -> list[Component]:
    if isinstance(given, Component):
        return [given]
    name = str(given).strip().lower()
    name = OTHER_NAMES.get(name, name)
    if name != "total" and name not in _BASES and name not in BASIS_OF:
        pairs = (f"{key} ({', '.join(pair.labels)})" for key, pair in _BASES.items())
        raise no_such("basis or component", given, ["total", *pairs])
    return [
        Component(part, copol_angle if BASIS_OF.get(part) == "ludwig3" else 0.0)
        for part in (_BASES[name].labels if name in _BASES else [name])
    ]


def resolve_one(basis: BasisLike, copol_angle: float = 0) -> Component:
    """Return the component that `basis` means, where only one will do."""
    first, *others = found = resolve(basis, copol_angle)
    if others:
        raise SelectionError(
            f"only one component fits here, not {len(found)}; choose "
            + " or ".join(part.spelling for part in found)
        )
    return first
