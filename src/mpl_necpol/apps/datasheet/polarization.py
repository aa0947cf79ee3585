"""The basis that suits an antenna, and its polarization in words."""

from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model.farfield import if_known, level
from ...model.geometry.directions import tangents
from ...model.point import Point
from ...model.polarization.components import BASIS_OF, TOTAL, Component, resolve
from ...selection.sources import as_list
from ...selection.tables import peak_db

# A component stands for the antenna if it has all but so much of the peak.
_LEADING_DB = 1
# Axial ratios in dB: circular up to the first, and linear from the second.
_CIRCULAR_DB, _LINEAR_DB = 6, 20
_ALONG_DEG = 5


def components_for(front: Point, basis: Any, is_axial: bool) -> list[Component]:
    """Return the components to draw, with the strongest at `front` first.

    Co and cross are only chosen for a beam along z, and co follows its field.
    """
    copol_angle = _copol_angle(front) if is_axial else 0

    def ordered(given: Any) -> list[Component]:
        found = resolve(given, copol_angle) if given else []
        return sorted(found, key=lambda one: -peak_db(front.gain(one)))

    if basis is not None:
        return ordered(as_list(basis) or [basis])
    if front.e_theta is not None:
        pairs = [["circular"], ["ludwig3" if is_axial else "linear"], ["slant"]]
    else:
        kinds = dict.fromkeys(BASIS_OF[name] for name in front.gains)
        pairs = [[n for n in front.gains if BASIS_OF[n] == kind] for kind in kinds]
    for found in map(ordered, pairs):
        if front.gain(found[0]) >= level(front) - _LEADING_DB:
            return found
    return [TOTAL] * (front.total_db is not None) + ordered(pairs[0] if pairs else [])


def _copol_angle(peak: Point) -> float:
    """Return the direction of the field, in degrees from x; a round one if near."""
    if peak.e_theta is None or not peak.axial_ratio() > _CIRCULAR_DB:
        return 0
    angle = peak.tilt() + peak.phi
    nearest = 45 * round(angle / 45)
    return float(
        (nearest if abs(angle - nearest) <= _ALONG_DEG else round(angle)) % 180
    )


def in_words(peak: Point) -> str | None:
    """Return the polarization in one direction, if the data tells it."""
    ratio: Any = if_known(peak.axial_ratio)  # type: ignore[arg-type]
    try:
        if ratio is None or np.isnan(ratio):
            return None
        if ratio < _LINEAR_DB:
            hand = "Right" if peak.handedness() > 0 else "Left"
            return (
                f"{hand}-hand {'circular' if ratio <= _CIRCULAR_DB else 'elliptical'}"
            )
        tilt = np.radians(peak.tilt())
    except SelectionError:
        return "Linear" if ratio >= _LINEAR_DB else None
    down, around = tangents(peak.theta, peak.phi)
    field = np.abs(np.cos(tilt) * down + np.sin(tilt) * around)
    near = np.radians(_ALONG_DEG)
    if peak.over_ground and peak.theta > _ALONG_DEG:
        ways = {"vertical": np.cos(tilt), "horizontal": np.sin(tilt)}
    else:
        ways = {f"along {name}": part for name, part in zip("xyz", field, strict=True)}
    found = [way for way, part in ways.items() if abs(part) >= np.cos(near)]
    return ", ".join(["Linear", *found])
