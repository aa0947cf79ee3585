"""Whether new curves can share an axis with those shown, and in which unit."""

from collections.abc import Sequence

from ...errors import warn
from ...model.polarization.vectors import DIPOLE_DBI
from . import labels
from .curves import Curve, shifted

_ABSOLUTE_UNITS = ("dBi", "dBic", "dBd")


def in_axes_unit(new: Sequence[Curve], shown: Sequence[Curve]) -> list[Curve]:
    """Return new curves in the unit of those shown, warning if that can't be done."""
    first = shown[0] if shown else None
    curves = [_in_unit_of(first, curve) if first else curve for curve in new]
    for curve in curves:
        if reason := _why_not_comparable(
            first or curves[0], curve, is_later=bool(shown)
        ):
            warn(reason)
            break
    return curves


def _in_unit_of(first: Curve, curve: Curve) -> Curve:
    are_absolute = {first.unit, curve.unit} <= set(_ABSOLUTE_UNITS)
    if not are_absolute or (first.unit == "dBd") == (curve.unit == "dBd"):
        return curve
    return shifted(curve, *(("dBd", DIPOLE_DBI) if first.unit == "dBd" else (False, 0)))


def _x_kind(curve: Curve) -> str:
    if curve.traits.is_against_gain:
        return "gain"
    return "degrees" if curve.trace.path else curve.parameter or "frequency"


def _why_not_comparable(first: Curve, curve: Curve, is_later: bool) -> str | None:
    path, other = first.trace.path, curve.trace.path
    if (kinds := sorted({_x_kind(first), _x_kind(curve)}))[1:]:
        return (
            f"one axis cannot show both {' and '.join(kinds)}; give each view its own"
        )
    if path and other and path.kind != other.kind:
        return (
            f"the {path.kind} at {path.label} and the {other.kind} at {other.label} "
            "count their angles from different directions, so one beam appears at two "
            "places. To overlay both principal planes, name the beam, as in "
            "boresight='+x', phi=[0, 90]"
        )
    clash = f"the axes shows {labels.heading([first])}, and this adds "
    clash += labels.heading([curve])
    are_gains = all(c.traits.is_level or c.traits.unit == "dBi" for c in (first, curve))
    if first.quantity != curve.quantity and not are_gains:
        return f"{clash} on the same scale; give it axes of its own, such as ax.twinx()"
    if is_later and (first.unit in _ABSOLUTE_UNITS) != (curve.unit in _ABSOLUTE_UNITS):
        return (
            f"{clash}, so their heights cannot be compared. Draw both in one call; or, "
            "to compare their shapes, give both normalize=True"
        )
    return None
