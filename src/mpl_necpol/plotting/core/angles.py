"""The conventions in which a cut's angles can be shown."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import SelectionError, lookup, warn
from ...model.farfield import AnyField, display_name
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


_COMPASS_FROM_X = Convention(
    "Bearing", Cone, lambda phi: -phi % 360, lambda phi: -phi % 360
)


def convention(name: str, north: str) -> Convention:
    """Return a convention. That of the compass depends on where north is."""
    return _COMPASS_FROM_X if (name, north) == ("compass", "+x") else CONVENTIONS[name]


class North:
    """Where an axes has north: as a call says, or else as its first source has it."""

    def __init__(self) -> None:
        self._given: str | None = None
        self._first = "+y"

    @property
    def axis(self) -> str:
        return self._given or self._first

    def give(self, north: str | None) -> None:
        if north is not None:
            self._given = lookup("north", north, ("+y", "+x"))

    def follow(self, fields: Sequence[AnyField], is_shown: bool) -> None:
        """Take the first field's, and warn if a compass is false for another."""
        self._first = fields[0]._north if fields else self._first
        others = [field for field in fields if field._north != self._first]
        if others and is_shown and not self._given:
            with_bearings = others[0] if self._first == "+y" else fields[0]
            warn(
                f"{display_name(with_bearings)} has north at +x, and another source at "
                f"+y; this compass has it at {self._first}. Choose with north=. To "
                "keep the bearings of both, give north='+y' and the former's "
                "rotated(z=90)"
            )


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
