"""By how much levels clear a mask."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import SelectionError, held_warnings, warn
from ..arrays import Flags, Floats
from ..farfield import ArrayField, display_name
from ..geometry import circle
from ..geometry.directions import NEAR_DEG
from ..polarization.components import Component
from .envelope import Envelope, envelope, null_rings, ratio_envelope
from .masks import Mask, applies, corners, limits, spans
from .nulls import across_nulls

# A level that is on its limit passes, whatever arithmetic has done to its last bits.
_DIGITS = 9
_EVERY_PHI = "a margin over every φ"


@dataclass(frozen=True)
class Margin:
    """The closest that a pattern comes to failing a `Mask`.

    Attributes
    ----------
    db : float
        The least distance to a limit; negative where it fails.
    angle : float
        Where that is, in degrees: the cut's angle, or θ for a whole pattern.
    passed : bool
        Whether `db` is 0 or more.
    """

    db: float
    angle: float
    passed: bool


def margin_of_pattern(table: ArrayField, mask: Mask, component: Component) -> Margin:
    """Return the margin against θ, in every plane through the z axis."""
    rings = envelope(table, component, _EVERY_PHI)
    return _margin_of_rings(table, mask, rings, np.zeros(len(rings.theta), bool))


def ratio_margin_of_pattern(table: ArrayField, mask: Mask) -> Margin:
    """Return the same for the axial ratio."""
    rings = ratio_envelope(table, _EVERY_PHI)
    with held_warnings():  # which the envelope has given
        is_null = null_rings(table)
    return _margin_of_rings(table, mask, rings, is_null)


def _margin_of_rings(
    table: ArrayField, mask: Mask, rings: Envelope, is_null: Flags
) -> Margin:
    back = np.flatnonzero(rings.theta > 0)[::-1]
    angle, rows = (
        np.r_[-rings.theta[back], rings.theta],
        np.r_[back, : len(rings.theta)],
    )
    least, most = (
        across_nulls(angle, level[rows], is_null[rows])
        for level in (rings.min, rings.max)
    )
    found = margin_of_levels(mask, angle, least, most, name=display_name(table))
    return replace(found, angle=abs(found.angle))


def margin_of_levels(
    mask: Mask,
    angle: Floats,
    level: Floats,
    highest: Floats | None = None,
    *,
    name: str = "the curve",
) -> Margin:
    """Return the margin of levels in dB, or of a band from `level` up to `highest`."""
    if not isinstance(mask, Mask):
        raise TypeError(f"a margin needs a Mask, not {mask!r}")
    order = np.argsort(angle, kind="stable")
    order = order[circle.distinct(angle[order])]
    angle, level = angle[order], level[order]
    highest = level if highest is None else highest[order]
    _check_covered(mask, angle, level, name)

    clearance = _clearance(mask, angle, level, highest)
    worst = float(np.fmin.reduce(clearance))
    where = min(angle[clearance == worst], key=lambda at: (at < 0, abs(at)))
    if worst >= 0:
        _warn_of_corners(mask, angle, level, highest, name)
    return Margin(worst, float(where), worst >= 0)


def _clearance(mask: Mask, angle: Floats, least: Floats, most: Floats) -> Floats:
    lower, upper = limits(mask, angle)
    clearance: Floats = np.fmin(least - lower, upper - most)
    return clearance.round(_DIGITS) + 0.0


def _check_covered(mask: Mask, angle: Floats, level: Floats, name: str) -> None:
    """Raise unless samples that are joined run along the whole of the mask."""
    known = ~np.isnan(level)
    marks = np.unique(np.r_[circle.wrap(corners(mask), angle[0]), angle])
    probes = np.r_[marks, (marks + np.r_[marks[1:], angle[0] + 360]) / 2]
    before = np.searchsorted(angle, probes, side="right") - 1
    after = (before + 1) % len(angle)
    covered = circle.joins(angle, known)[before]
    for side in (before, after):
        apart = np.abs(circle.wrap(probes - angle[side], -180))
        covered |= known[side] & (apart <= NEAR_DEG)
    bare = np.r_[probes[~covered], angle[~known]]
    if len(bare := circle.wrap(bare[applies(mask, bare)], -180)):
        raise _not_covered(mask, angle[known], bare, name)

    for low, high in spans(mask):
        for start in (low, -high) if mask.symmetric else (low,):
            inside = circle.wrap(angle - start, -NEAR_DEG) <= high - low + NEAR_DEG
            if not applies(mask, angle[inside]).any():
                raise SelectionError(
                    f"{name} has no sample from {start:g}° to {start + high - low:g}°, "
                    "where the mask applies; use finer steps, or resampled()"
                )


def _not_covered(mask: Mask, known: Floats, bare: Floats, name: str) -> SelectionError:
    own = Mask(mask.angle, lower=mask.lower, upper=mask.upper, symmetric=False)
    unmirrored = bare[applies(own, bare)]
    advice = (
        "shorten the mask, or solve or measure those angles too"
        if len(unmirrored)
        else "in Python, symmetric=False leaves out a mask's negative angles"
    )
    example = max(unmirrored if len(unmirrored) else bare, key=abs)
    has = f"values from {known[0]:g}° to {known[-1]:g}°, but " if len(known) else ""
    return SelectionError(
        f"{name} doesn't cover the mask: it has {has}none at {example:g}°; {advice}"
    )


def _warn_of_corners(
    mask: Mask, angle: Floats, least: Floats, most: Floats, name: str
) -> None:
    """Warn if the samples pass, but the line that joins them would not."""
    places = corners(mask)
    with np.errstate(invalid="ignore"):
        between = (np.interp(places, angle, db, period=360) for db in (least, most))
        failing = places[_clearance(mask, places, *between) < 0]
    nearest = [np.abs(circle.wrap(angle - at, -180)).min() for at in failing]
    if len(failing := failing[np.array(nearest) > NEAR_DEG]):
        warn(
            f"{name} passes at every sample, but the line between two of them crosses "
            f"the mask's corner at {failing[-1]:g}°; to be sure, use steps that "
            "include that angle, or resampled()"
        )
