"""The figures of merit of a cut."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats, Indices
from .geometry import circle
from .geometry.directions import NEAR_DEG
from .geometry.paths import Path
from .polarization import vectors

BEAM_EDGE_DB = 3.0
CIRCULAR_DB = 3.0
_TWIN_DB = 0.1
# Gains are printed to 0.01 dB, which leaves steps on a slope that are no lobes.
_RIPPLE_DB = 0.05


@dataclass(frozen=True)
class Metrics:
    """The figures of one component along a cut; None where the cut defines none.

    Attributes
    ----------
    peak, peak_angle : float or None
        The largest sample in dB, and its angle in degrees.
    beamwidth : float or None
        Degrees between the −3 dB points around the peak.
    front_to_back : float or None
        The peak minus the total gain 180° away, in dB. In a plane over ground, the
        back is at the same elevation behind.
    sidelobe_level : float or None
        The highest other lobe relative to the peak, in dB.
    axial_ratio : float or None
        At the peak, in dB.
    axial_ratio_beamwidth : float or None
        Degrees over which the axial ratio is at most 3 dB, around its best value in
        the main beam.
    xpd : float or None
        The component minus its partner at the peak, in dB.
    """

    peak: float | None = None
    peak_angle: float | None = None
    beamwidth: float | None = None
    front_to_back: float | None = None
    sidelobe_level: float | None = None
    axial_ratio: float | None = None
    axial_ratio_beamwidth: float | None = None
    xpd: float | None = None


class Measurement(NamedTuple):
    """The metrics, with the angles at which they were found."""

    metrics: Metrics
    beam_edges: tuple[float, float] | None = None
    back_angle: float | None = None
    sidelobe_angle: float | None = None


def measure(
    path: Path,
    angle: Floats,
    gain: Floats,
    *,
    over_ground: bool = False,
    total: Floats | None = None,
    partner: Floats | None = None,
    axial_ratio: Floats | None = None,
) -> Measurement:
    """Return the metrics of a gain at ascending angles. All values are in dB."""
    part = circle.distinct(angle)
    total, partner, axial_ratio = (
        np.where(np.isnan(gain), np.nan, np.nan if values is None else values)[part]
        for values in (total, partner, axial_ratio)
    )
    angle, gain = angle[part], gain[part]
    if not np.isfinite(gain).any():
        return Measurement(Metrics())

    top = circle.top(angle, circle.at_top(gain))
    peak, peak_angle = float(gain[top]), float(angle[top])
    in_beam = gain >= peak - BEAM_EDGE_DB
    beam = _run_around(angle, in_beam, top)
    edges = _edges(angle, gain, beam, peak - BEAM_EDGE_DB)

    back_angle = path.back(peak_angle, over_ground)
    back = np.nan if np.isnan(back_angle) else _value_at(angle, total, back_angle)
    sidelobe = _highest_sidelobe(angle, gain, in_beam, peak)
    metrics = Metrics(
        peak=peak,
        peak_angle=peak_angle,
        beamwidth=None if edges is None else edges[1] - edges[0],
        front_to_back=_defined(peak - back),
        sidelobe_level=None if sidelobe is None else float(gain[sidelobe]) - peak,
        axial_ratio=_defined(axial_ratio[top]),
        axial_ratio_beamwidth=_circular_width(angle, axial_ratio, beam),
        xpd=_defined(peak - partner[top]),
    )
    sidelobe_angle = None if sidelobe is None else float(angle[sidelobe])
    return Measurement(metrics, edges, back_angle, sidelobe_angle)


def crossing(inside_db: float, outside_db: float, limit_db: float) -> float:
    """Return how far from one sample to the next, 0 to 1, a level falls to a limit."""
    if outside_db == -np.inf:
        # A null has no dB value to aim at, but its amplitude is simply zero.
        return float(1 - 10 ** ((limit_db - inside_db) / 20))
    return float((inside_db - limit_db) / (inside_db - outside_db))


def _defined(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _run_around(angle: Floats, member: Flags, index: int) -> Indices:
    return next(run for run in circle.runs(angle, member) if index in run)


def _edges(
    angle: Floats, level: Floats, run: Indices, limit: float
) -> tuple[float, float] | None:
    """Return the angles at which `level` falls to `limit` on each side of a run."""
    first, last = run[0], run[-1]
    before, after = first - 1, (last + 1) % len(angle)
    joined = circle.joins(angle, ~np.isnan(level))
    if len(run) == len(angle) or not (joined[before] and joined[last]):
        return None

    def reach(inside: int, outside: int, step: float) -> float:
        return step % 360 * crossing(level[inside], level[outside], limit)

    low = angle[first] - reach(first, before, angle[first] - angle[before])
    high = angle[first] + (angle[last] - angle[first]) % 360
    return float(low), float(high + reach(last, after, angle[after] - angle[last]))


def _value_at(angle: Floats, level: Floats, wanted: float) -> float:
    """Return the level at an angle, from its sample or two joined ones; else NaN."""
    offset = circle.wrap(angle - wanted, -180)
    nearest = int(np.argmin(np.abs(offset)))
    if abs(offset[nearest]) <= NEAR_DEG:
        return float(level[nearest])
    before = nearest if offset[nearest] < 0 else nearest - 1
    if circle.gaps_after(angle)[before]:
        return np.nan
    pair = [before, (before + 1) % len(angle)]
    amplitude = np.interp(0, offset[pair], 10 ** (level[pair] / 20))
    return float(vectors.decibels(np.asarray(amplitude)))


def _highest_sidelobe(
    angle: Floats, gain: Floats, in_beam: Flags, peak: float
) -> int | None:
    """Return the top of the highest lobe outside the main beam and its twins."""
    outside = ~np.isnan(gain)
    for run in circle.runs(angle, in_beam):
        outside[run] = gain[run].max() < peak - _TWIN_DB
    joined = circle.joins(angle, ~np.isnan(gain))
    is_top = np.zeros(len(angle), bool)
    for run in circle.runs(angle, outside):
        # A lobe must rise from a dip on each side where a main beam lies. On a side
        # where the data ends, what is seen of it counts.
        level = np.maximum(gain[run], peak - 1000)
        dip_before = np.minimum.accumulate(level) if joined[run[0] - 1] else -np.inf
        dip_after = (
            np.minimum.accumulate(level[::-1])[::-1] if joined[run[-1]] else -np.inf
        )
        is_top[run] = level > np.maximum(dip_before, dip_after) + _RIPPLE_DB
    is_top &= np.isfinite(gain)
    if not is_top.any():
        return None
    return circle.top(angle, circle.at_top(np.where(is_top, gain, np.nan)))


def _circular_width(angle: Floats, axial_ratio: Floats, beam: Indices) -> float | None:
    circular = axial_ratio <= CIRCULAR_DB
    if not circular[beam].any():
        return None
    if circle.joins(angle, circular).all():
        return 360.0
    best = int(beam[np.nanargmin(axial_ratio[beam])])
    run = _run_around(angle, circular, best)
    edges = _edges(angle, -axial_ratio, run, -CIRCULAR_DB)
    return None if edges is None else edges[1] - edges[0]
