"""The conventions in which a cut's angles can be shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ...errors import SelectionError, lookup, warn
from ...model.geometry.directions import Cone, Path, Plane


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


def convention_for(angles: str | None, paths: Iterable[Path | None]) -> str | None:
    """Return the name of the convention asked for, if it is true of such cuts."""
    if angles is None:
        return None
    name = lookup("angle convention", angles, CONVENTIONS)
    if reason := _why_not_comparable(name, paths):
        raise SelectionError(reason)
    return name


def warn_of_convention(name: str, paths: Iterable[Path | None]) -> None:
    """Warn if the axes' convention would give these cuts false angles."""
    if reason := _why_not_comparable(name, paths):
        warn(reason)


def _why_not_comparable(name: str, paths: Iterable[Path | None]) -> str | None:
    kinds = {Plane if isinstance(path, Plane) else Cone for path in paths}
    if (
        name in (Plane.along, Cone.along)
        or not kinds
        or CONVENTIONS[name].kind in kinds
    ):
        return None
    fits, other, argument = (
        ("an elevation plane", "compass", "phi")
        if name == "elevation"
        else ("a cone", "elevation", "theta")
    )
    return (
        f"angles={name!r} fits {fits}, and this cut is not one; choose such a cut "
        f"with {argument}=, or use angles={other!r}"
    )
