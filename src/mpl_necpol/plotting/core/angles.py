"""The conventions in which a cut's angles can be shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ...errors import SelectionError
from ...model.geometry.paths import Cone, Path, Plane
from .quantities import lookup


def _signed(degrees: Any) -> Any:
    """Return angles in (−180, 180]."""
    return 180 - (180 - degrees) % 360


@dataclass(frozen=True)
class Convention:
    """How a cut's own angle is named, around a disc and along a straight axis."""

    name: str
    kind: type[Path]
    on_disc: Callable[[Any], Any]
    on_axis: Callable[[Any], Any]


CONVENTIONS = {
    "theta": Convention("θ", Plane, _signed, lambda theta: theta),
    # A straight axis cannot name two places alike, so it counts on past the zenith.
    "elevation": Convention(
        "Elevation", Plane, lambda t: 90 - abs(_signed(t)), lambda theta: 90 - theta
    ),
    "phi": Convention("φ", Cone, lambda phi: phi % 360, lambda phi: phi),
    "compass": Convention(
        "Bearing", Cone, lambda phi: (90 - phi) % 360, lambda phi: (90 - phi) % 360
    ),
}


def convention_for(angles: str | None, paths: Iterable[Path]) -> str:
    """Return the convention asked for, if it is true of such cuts, or the usual."""
    kinds = [type(path) for path in paths]
    if angles is None:
        return kinds[0].along
    name = lookup("angle convention", angles, CONVENTIONS)
    if name not in (Plane.along, Cone.along) and CONVENTIONS[name].kind not in kinds:
        fits, other, argument = (
            ("an elevation plane", "compass", "phi")
            if name == "elevation"
            else ("a cone", "elevation", "theta")
        )
        raise SelectionError(
            f"angles={name!r} fits {fits}, and this cut is not one; choose such a cut "
            f"with {argument}=, or use angles={other!r}"
        )
    return name
