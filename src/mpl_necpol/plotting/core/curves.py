"""The numbers behind each line or map."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import SelectionError, lookup, warn
from ...model.answers import integrals, margins
from ...model.answers.envelope import envelope, ratio_envelope
from ...model.answers.margins import Margin
from ...model.answers.masks import Mask
from ...model.answers.nulls import in_null
from ...model.arrays import Flags, Floats
from ...model.bands import Band
from ...model.cutting import is_word
from ...model.farfield import display_name
from ...model.frequency import HERTZ
from ...model.geometry.directions import EveryPlane
from ...model.polarization.components import Component
from ...model.validation import is_number
from ...selection.cuts import Trace, select_cuts
from ...selection.keywords import Normalize, Selection, Shown
from ...selection.tables import peak_db
from . import quantities
from .quantities import OF_FIELD, QUANTITIES, RANGE_DB, Quantity

_LOWEST_DBI = -10
_SEEN_DB, _DEEPEST_DB = 10, 100


@dataclass(frozen=True, eq=False)
class Curve:
    """One quantity of one component, along a cut or a sweep or over a grid."""

    trace: Trace
    quantity: str
    component: Component
    # Degrees along the trace's path or, with none, the frequency. Empty for a grid.
    x: Floats
    values: Floats
    heading: str = ""
    unit: str = ""
    offset_db: float = 0.0
    range_db: float | None = None
    # For an envelope, its least and its greatest, before any offset.
    band: tuple[Floats, Floats] | None = None
    mask: Mask | None = None
    margin: Margin | None = None
    # For a sweep: a limit in the place of the usual one, or False for none; the bands
    # within that; and whether they need their hands named.
    limit: float | None = None
    good_bands: Sequence[Band] = ()
    has_both_hands: bool = False
    # Where only some samples count: which, and what its label should say of them.
    counted: Flags | None = None
    remark: str = ""
    # For a sweep, the unit of x, and the parameter that x is if it is no frequency.
    x_unit: str = "Hz"
    parameter: str = ""

    @property
    def data(self) -> Any:
        return self.trace.data

    @property
    def traits(self) -> Quantity:
        return QUANTITIES[self.quantity]

    @property
    def guide(self) -> float | None:
        """The limit that is drawn as a line."""
        if self.limit is None:
            return self.traits.guide
        return None if self.limit is False else self.limit

    @property
    def is_circular(self) -> bool:
        """Whether its gain is of a circular polarization."""
        return self.component.basis == "circular" or self.trace.is_dbic

    @property
    def extremes(self) -> tuple[Floats, Floats]:
        """Its least and its greatest at each x, as drawn."""
        if self.band is None:
            return self.values, self.values
        return self.band[0] - self.offset_db, self.band[1] - self.offset_db


def curve_of(trace: Trace, quantity: str, component: Component, x: Floats) -> Curve:
    """Return a quantity of the field at each of a trace's samples."""
    values = OF_FIELD[quantity].values(trace.data, component)
    if quantity == "axial_ratio" and trace.path:
        values = np.where(in_null(trace.data), np.nan, values)
    return Curve(trace, quantity, component, x, values)


def shown_parts(shown: Shown, among: dict[str, Any]) -> tuple[str, list[Component]]:
    """Return the name of a call's quantity, and the components in which it differs."""
    name = lookup("quantity", shown.quantity, among)
    return name, QUANTITIES[name].components(shown.basis, shown.copol_angle)


def normalized(curves: Sequence[Curve], shown: Shown) -> list[Curve]:
    """Return the curves of one call as they are drawn, with their units."""
    name, traits, normalize = curves[0].quantity, curves[0].traits, shown.normalize
    check_hands(curves)
    if span := checked_range(shown.range_db):
        if not traits.is_level:
            raise SelectionError(
                f"range_db is a range of gain; for {name}, leave it out"
            )
        curves = [replace(curve, range_db=span) for curve in curves]
    if not traits.is_level:
        if quantities.is_normalized(normalize):
            raise SelectionError(f"only gain is normalized, not {name}; leave it out")
        heading, unit = traits.heading, traits.unit
        return [
            replace(curve, heading=curve.heading or heading, unit=curve.unit or unit)
            for curve in curves
        ]

    def group_key(curve: Curve) -> object:
        trace = curve.trace
        own = trace.origins, trace.case, shown.each_frequency and trace.frequency
        return is_word(normalize, "each") and own

    relative = [c.trace for c in curves if c.trace.gain_type == "relative"]
    if (
        isinstance(normalize, bool | np.bool_)
        and normalize
        and 0 < len(relative) < len(curves)
    ):
        warn(
            f"{relative[0].name or 'a pattern'} holds relative levels and another "
            "source dBi, so one 0 dB for both means nothing; normalize='each' gives "
            "each its own"
        )

    levels: dict[object, list[Floats]] = {}
    for curve in curves:
        levels.setdefault(group_key(curve), []).append(curve.extremes[1])
    offsets = {
        key: quantities.offset_db(normalize, group) for key, group in levels.items()
    }
    return [shifted(curve, normalize, offsets[group_key(curve)]) for curve in curves]


def check_hands(curves: Sequence[Curve]) -> None:
    """Refuse to draw one gain in dBic as both hands, which would look linear."""
    hands = {curve.component.name for curve in curves} >= {"left", "right"}
    for curve in (curve for curve in curves if hands and curve.trace.is_dbic):
        raise SelectionError(
            f"{curve.trace.name or 'the pattern'} has one gain in dBic, and doesn't "
            "say of which hand; choose that, with basis='right' or basis='left'"
        )


def in_frequency_unit(curve: Curve, unit: str) -> Curve:
    """Return a sweep with its x in another unit."""
    if unit == curve.x_unit or curve.parameter:
        return curve
    hertz = np.round(curve.x * HERTZ[curve.x_unit.lower()], 3)
    return replace(curve, x=hertz / HERTZ[unit.lower()], x_unit=unit)


def shifted(curve: Curve, normalize: Normalize, offset_db: float) -> Curve:
    """Return a level with its 0 dB at `offset_db`, and the name that then fits."""
    gain_type = curve.trace.gain_type
    heading, unit = quantities.level_name(gain_type, curve.is_circular, normalize)
    return replace(
        curve,
        values=curve.values + curve.offset_db - offset_db,
        heading=heading if curve.quantity == "gain" else f"Peak {heading.lower()}",
        unit=unit,
        offset_db=offset_db,
    )


def along_cuts(source: Any, selection: Selection) -> list[Curve]:
    """Return a curve for each cut and component that a call means."""
    quantity, components = shown_parts(selection.shown, OF_FIELD)
    curves = [
        _envelope(trace, quantity, component)
        if isinstance(trace.path, EveryPlane)
        else curve_of(trace, quantity, component, trace.data.angle)
        for trace in select_cuts(source, selection, components)
        for component in components
    ]
    mask, curves = selection.shown.mask, normalized(curves, selection.shown)
    return curves if mask is None else [_masked(curve, mask) for curve in curves]


def _envelope(trace: Trace, quantity: str, component: Component) -> Curve:
    if quantity not in ("gain", "axial_ratio"):
        raise SelectionError(
            f"phi='all' takes gain or axial ratio; for {quantity}, list planes"
        )
    is_gain = quantity == "gain"
    rings = envelope(trace.data, component) if is_gain else ratio_envelope(trace.data)
    band = rings.min, rings.max
    return Curve(trace, quantity, component, rings.theta, rings.mean, band=band)


def _masked(curve: Curve, mask: Mask) -> Curve:
    if not curve.traits.takes_mask:
        raise SelectionError(
            f"a mask is in dB, and {curve.quantity} is not; leave it out"
        )
    if curve.quantity == "axial_ratio":
        margin = curve.data.margin(mask, quantity="axial_ratio")
    elif curve.band:
        table = integrals.offset_gains(curve.data, -curve.offset_db, "normalized")
        margin = margins.margin_of_pattern(table, mask, curve.component)
    else:
        margin = margins.margin_of_levels(
            mask, curve.x, curve.values, name=display_name(curve.data)
        )
    return replace(curve, mask=mask, margin=margin)


def checked_range(given: Any) -> float | None:
    """Return ``range_db`` as a number."""
    if given is not None and not (is_number(given) and given > 0):
        raise SelectionError(f"range_db must be a positive number, not {given!r}")
    return None if given is None else float(given)


def asked_range(curves: Sequence[Curve]) -> float | None:
    """Return the latest ``range_db`` that was given for any of the curves."""
    return next((curve.range_db for curve in reversed(curves) if curve.range_db), None)


def top_over(peak: float, curves: Sequence[Curve]) -> float:
    """Return a round level over a peak, near enough for ``range_db`` to reach that."""
    half = (asked_range(curves) or RANGE_DB) / 2
    decade = 10.0 ** np.floor(np.log10(half))
    step = max(decade * size for size in (1, 2, 5) if decade * size <= half)
    return quantities.rounded_up(peak, step)


def floor_under(top: float, curves: Sequence[Curve]) -> float:
    """Return the lowest level to show of some gains, given the highest."""
    if span := asked_range(curves):
        return top - span
    # A reflector's far lobes lie more than the usual range under its peak.
    absolute = (curve for curve in curves if curve.trace.gain_type != "relative")
    depths = (quantities.rounded_up(top + c.offset_db - _LOWEST_DBI) for c in absolute)
    # Of two antennas that lie further apart, the weaker must still be seen.
    peaks: dict[object, float] = {}
    for curve in curves:
        levels = curve.x if curve.traits.is_against_gain else curve.values
        source = curve.trace.name or curve.trace.origins, curve.trace.case
        peaks[source] = max(peaks.get(source, -np.inf), peak_db(levels))
    weakest = min(
        (peak for peak in peaks.values() if peak > top - _DEEPEST_DB), default=top
    )
    return top - max(
        (RANGE_DB, quantities.rounded_up(top - weakest + _SEEN_DB), *depths)
    )


def shared_unit(curves: Iterable[Curve]) -> str:
    """Return the one unit that is true of all the curves."""
    units = {curve.unit for curve in curves}
    if len(units) == 1:
        return units.pop()
    return "dBi" if units == {"dBi", "dBic"} else "dB"
