"""The figures of merit of a cut."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..geometry import circle
from ..geometry.directions import NEAR_DEG, Path, Plane
from ..polarization.vectors import axial_ratio_of, decibels, weaker_hand
from .lobes import DYNAMIC_RANGE_DB, Beam, Track
from .noise import Estimate, denoised

CIRCULAR_DB = 3.0


@dataclass(frozen=True)
class Metrics:
    """The figures of one component along a cut; None where the cut defines none.

    Attributes
    ----------
    peak, peak_angle : float or None
        The largest sample in dB, and its angle in degrees.
    beamwidth : float or None
        Degrees between the −3 dB points around the peak; None if the samples are too
        far apart to resolve the beam.
    front_to_back : float or None
        The peak minus the total gain 180° away, in dB. In a plane over ground, the
        back is at the same elevation behind.
    sidelobe_level : float or None
        The highest other lobe relative to the peak, in dB.
    axial_ratio : float or None
        At the peak, in dB.
    axial_ratio_beamwidth : float or None
        Degrees over which the axial ratio is at most 3 dB, around its best value in
        the main beam. Samples 60 dB under the cut's peak are skipped.
    axial_ratio_edges : (float, float) or None
        The two angles of that width; None if it goes all the way round.
    xpd : float or None
        The component minus its partner at the peak, in dB.
    front_to_rear : float or None
        The peak minus the highest total gain in the rear half, in dB: 90° or more
        away or, in a plane over ground, beyond the zenith.
    noise : float or None
        The rms noise that was assumed at the peak, in dB; 0 if none was.

    Notes
    -----
    A ratio past 100 dB is ``inf``. Where a cut is noisy, the widths, the sidelobe level
    and the ratios of front to back and rear are those of the curve under the noise.
    """

    peak: float | None = None
    peak_angle: float | None = None
    beamwidth: float | None = None
    front_to_back: float | None = None
    sidelobe_level: float | None = None
    axial_ratio: float | None = None
    axial_ratio_beamwidth: float | None = None
    xpd: float | None = None
    front_to_rear: float | None = None
    # Older pickles lack these.
    noise: float | None = field(default=None, compare=False)
    axial_ratio_edges: tuple[float, float] | None = field(default=None, compare=False)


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
    noise_db: float | None = None,
) -> Measurement:
    """Return the metrics of a gain at ascending angles. All values are in dB.

    The noise is estimated, unless `noise_db` states its rms.
    """
    part = circle.distinct(angle)
    known = ~np.isnan(gain[part])
    if not np.isfinite(gain[part]).any():
        return Measurement(Metrics(noise=0.0))
    top = circle.top(angle[part], circle.at_top(gain[part]))
    top = int(np.count_nonzero(known[:top]))
    track = Track.of(angle[part], known)
    gain, total, partner, axial_ratio = (
        np.full(len(track.angle), np.nan) if values is None else values[part][known]
        for values in (gain, total, partner, axial_ratio)
    )
    at_peak = Metrics(
        peak=float(gain[top]),
        peak_angle=float(track.angle[top]),
        axial_ratio=None if np.isnan(axial_ratio[top]) else float(axial_ratio[top]),
        xpd=_ratio(gain[top] - partner[top]),
        noise=0.0,
    )
    if gain[top] < np.fmax.reduce(total) - DYNAMIC_RANGE_DB:
        return Measurement(at_peak)

    beam = Beam.around(track, gain, top, noise_db)
    edges, lobe = beam.edges(), beam.highest_sidelobe()
    back_angle = path.back(float(track.angle[beam.top]), over_ground)
    back, rear = _behind(
        beam, total, back_angle, over_ground and isinstance(path, Plane), noise_db
    )
    smooth_ratio = None if noise_db == 0 else _denoised_axial_ratio(beam, axial_ratio)
    if beam.noisy:
        noise_db = noise_db or beam.noisy.noise_db(beam.peak)
    else:
        # The weaker hand's noise, as a share of the stronger hand.
        noise_db = smooth_ratio.noise_db(0) if smooth_ratio else 0
    circular_width, circular_edges = _circular_span(beam, axial_ratio, smooth_ratio)
    metrics = replace(
        at_peak,
        beamwidth=_width(edges),
        front_to_back=_ratio(beam.peak - back),
        front_to_rear=_ratio(beam.peak - rear),
        sidelobe_level=None if lobe is None else float(beam.level[lobe]) - beam.peak,
        axial_ratio_beamwidth=circular_width,
        axial_ratio_edges=circular_edges,
        noise=float(noise_db),
    )
    lobe_angle = None if lobe is None else float(track.angle[lobe])
    return Measurement(metrics, edges, back_angle, lobe_angle)


def _ratio(db: float) -> float | None:
    if np.isnan(db):
        return None
    return float(db * np.inf if abs(db) > DYNAMIC_RANGE_DB else db)


def _width(edges: tuple[float, float] | None) -> float | None:
    return None if edges is None else edges[1] - edges[0]


def _behind(
    beam: Beam,
    total: Floats,
    back_angle: float,
    past_zenith: bool,
    noise_db: float | None,
) -> tuple[float, float]:
    """Return the total gain at the back, and its highest in the rear half; or NaN."""
    track = beam.track
    if np.isnan(back_angle):
        return np.nan, np.nan
    if beam.noisy and (smooth := denoised(track.angle, total, track.linked, noise_db)):
        total = smooth.level
    if past_zenith:
        rear = track.angle * back_angle > 0
    else:
        rear = np.abs(circle.wrap(track.angle - back_angle, -180)) <= 90 + NEAR_DEG
    back = track.value_at(total, back_angle)
    return back, back if np.isnan(back) else np.fmax.reduce(total[rear], initial=back)


def _denoised_axial_ratio(beam: Beam, axial_ratio: Floats) -> Estimate | None:
    """Return the weaker hand over the stronger, in dB, if there is noise on it."""
    if not (axial_ratio[beam.run] <= CIRCULAR_DB).any():
        return None
    # An error of phase roughens the axial ratio, and may leave the gain smooth.
    rises = np.diff(np.fmin(axial_ratio[beam.run], DYNAMIC_RANGE_DB)) > 0
    if not beam.noisy and np.count_nonzero(np.diff(rises)) <= 3 + len(rises) / 8:
        return None
    # That quotient is a field, on which noise is as on any other.
    weaker = decibels(weaker_hand(axial_ratio))
    return denoised(beam.track.angle, weaker, beam.track.linked)


def _circular_span(
    beam: Beam, axial_ratio: Floats, smooth: Estimate | None
) -> tuple[float | None, tuple[float, float] | None]:
    """Return the width of the circular part of a beam, and its edges."""
    track = beam.track
    if smooth:
        axial_ratio = axial_ratio_of(10 ** (np.minimum(smooth.level, 0) / 20))
    circular = axial_ratio <= CIRCULAR_DB
    if not circular[beam.run].any():
        return None, None
    if circular.all() and track.linked.all():
        return 360.0, None
    best = beam.run[np.nanargmin(axial_ratio[beam.run])]
    run = next(run for run in track.runs(circular) if best in run)
    if (edges := track.edges(-axial_ratio, run, -CIRCULAR_DB)) and edges[1] > 360:
        edges = edges[0] - 360, edges[1] - 360
    return _width(edges), edges
