"""The table of a datasheet: each figure's name, and its value as text."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model import frequency as frequencies
from ...model.bands import Band, of_hand, widest
from ...model.cutting import LINEAR_DB, NEARLY_PEAK_DB
from ...model.farfield import if_known
from ...model.geometry.directions import Cone, Plane, tangents
from ...model.point import Point
from ...model.polarization.components import TOTAL
from ...model.runs.average_gain import average_gain_error
from ...model.runs.match import swr_of
from ...model.runs.run import has_part
from ...plotting.core import labels
from ...plotting.core.quantities import level_name
from ...plotting.core.text import number
from ...selection.tables import peak_db
from ..info import reliable_directivity
from .choose import (
    ALONG_DEG,
    CIRCULAR_DB,
    HIDDEN_DB,
    MIN_FRONT_TO_BACK_DB,
    Beam,
    PrincipalCut,
    Subject,
)
from .page import Fact
from .panels import (
    direction_text,
    sweep_at_aim,
    visible_components,
)

# A ratio past this says more about rounding than about an antenna.
_MAX_RATIO_DB = 60
_SAME_DB = 0.05
# A wider span between the −3 dB points is no beam: it is all round but for a dip.
_WIDEST_BEAM_DEG = 240


def key_figures(subject: Subject, beam: Beam | None) -> list[Fact]:
    """Return the figures that the data defines."""
    found: list[Fact] = []
    if subject.frequency:
        found.append(("Frequency", frequencies.as_text(subject.frequency)))
    if beam:
        found += _beam_facts(subject, beam)
        found += _cut_facts(subject, beam) if beam.cuts_in_beam else []
        if any(visible_components(beam, cut) != beam.components for cut in beam.cuts):
            subject.note(f"A cut omits what stays {HIDDEN_DB} dB under its peak.")
        found += _axial_ratio_facts(subject, beam)
    found += _feed_facts(subject)
    if (segments := subject.segments) is not None:
        found.append(("Size (x × y × z)", labels.size(segments)))
        if subject.run.over_ground:
            found.append(("Height over ground", labels.height(segments)))
        if patches := labels.patches(subject.run):
            subject.note(f"Size and wires leave out {patches} surface patches.")
    return found


def _ratio_text(db: float) -> str:
    shown = f"over {_MAX_RATIO_DB}" if db > _MAX_RATIO_DB else number(db, ".1f")
    return f"{shown} dB"


def _peak_facts(subject: Subject, beam: Beam) -> Iterator[Fact]:
    """Yield the highest gain and its direction: the peak's, if the data tells."""
    peak, (has_theta, has_phi) = beam.peak, beam.spans
    heading, unit = level_name(peak.gain_type, peak._is_dbic, False)
    azimuth = Plane(round(peak.phi, 2)).label
    if not beam.has_peak:
        name, where = heading, [("Direction", direction_text(peak))]
    elif not has_theta:
        cone = Cone(round(peak.theta, 2), peak.over_ground).label
        name, where = f"Highest {heading.lower()} at {cone}", [("Its azimuth", azimuth)]
        subject.note("The file has no cut in elevation, so the peak may lie elsewhere.")
    else:
        name, where = f"Peak {heading.lower()}", []
        if peak.over_ground:
            where.append(("Take-off angle", f"{number(round(90 - peak.theta, 2))}°"))
            where += [("Azimuth of the peak", azimuth)] * bool(peak.theta and has_phi)
        else:
            where.append(("Direction of the peak", direction_text(peak)))
        if not has_phi:
            subject.note("The peak is that of the file's one plane.")
    if peak.total_db is not None:
        yield name, f"{number(peak.gain(), '.2f')} {unit}"
    yield from where


def _power_facts(subject: Subject) -> Iterator[Fact]:
    """Yield the directivity, and the average-gain test if the model fails it."""
    table = subject.largest_table
    if table.gain_type == "directivity":
        if not table._has_ground_loss:
            return
        subject.note(
            "The levels are NEC's directive gain, which keeps the ground's loss."
        )
    if (directivity := reliable_directivity(table)) is None:
        return
    yield "Directivity", f"{number(directivity, '.2f')} dBi"
    if error := average_gain_error(subject.run, table, directivity):
        yield "Average-gain test", f"fails by {number(error, '+.2f')} dB"
        subject.note(
            "The model fails the average-gain test: its gains are about "
            f"{abs(error):.1f} dB too {'high' if error > 0 else 'low'}, and its "
            "impedance is in doubt. Check the segments at the feed."
        )


def _beam_facts(subject: Subject, beam: Beam) -> Iterator[Fact]:
    peak, dominant = beam.peak, beam.dominant
    heading = level_name(peak.gain_type, False, False)[0]
    yield from _peak_facts(subject, beam)
    gain = beam.front.gain(dominant)
    differs = peak.total_db is None or abs(peak.gain() - gain) >= _SAME_DB
    if differs or dominant.basis == "circular":
        name = heading if dominant == TOTAL else f"{dominant.label} {heading.lower()}"
        unit = level_name(peak.gain_type, dominant.basis == "circular", False)[1]
        yield f"{name} {beam.aim_text}", f"{number(gain, '.2f')} {unit}"
    yield from _power_facts(subject)
    if words := _polarization_text(beam.aim):
        yield "Polarization", words
        if not words.startswith("Linear"):
            yield f"Axial ratio {beam.aim_text}", _ratio_text(beam.aim.axial_ratio())
    if dominant.partner and dominant.partner in beam.components:
        xpd = gain - beam.front.gain(dominant.partner)
        if not np.isnan(xpd):
            yield f"XPD {beam.aim_text}", _ratio_text(xpd)


def _polarization_text(peak: Point) -> str | None:
    """Return the polarization in one direction, if the data tells it."""
    ratio: Any = if_known(peak.axial_ratio)
    try:
        if ratio is None or np.isnan(ratio):
            return None
        if ratio < LINEAR_DB:
            hand = "Right" if peak.handedness() > 0 else "Left"
            shape = "circular" if ratio <= CIRCULAR_DB else "elliptical"
            return f"{hand}-hand {shape}"
        tilt = np.radians(peak.tilt())
    except SelectionError:
        if ratio >= LINEAR_DB:
            return "Linear"
        return "Circular" if ratio <= CIRCULAR_DB else "Elliptical"
    down, around = tangents(peak.theta, peak.phi)
    field = np.abs(np.cos(tilt) * down + np.sin(tilt) * around)
    near = np.radians(ALONG_DEG)
    if peak.over_ground and peak.theta > ALONG_DEG:
        ways = {"vertical": np.cos(tilt), "horizontal": np.sin(tilt)}
    else:
        ways = {f"along {name}": part for name, part in zip("xyz", field, strict=True)}
    found = [way for way, part in ways.items() if abs(part) >= np.cos(near)]
    return ", ".join(["Linear", *found])


def _short_name(cut: PrincipalCut) -> str:
    """Return a cut's name, as the end of a figure's."""
    name = cut.name.partition(" at ")[0]
    return name if name[1] == "-" else name[0].lower() + name[1:]


def _cut_facts(subject: Subject, beam: Beam) -> Iterator[Fact]:
    dominant, cuts = beam.dominant, beam.cuts_in_beam
    for cut in cuts:
        if (width := cut.metrics.beamwidth) is not None and width <= _WIDEST_BEAM_DEG:
            digits = ".1f" if width >= 10 else "#.3g"
            # Round a cone, degrees of φ are more than the beam is wide.
            is_true = isinstance(cut.path, Plane) or cut.path.fixed == 90
            name = f"Beamwidth, {_short_name(cut)}"
            name = name if is_true else f"Azimuth width at {cut.path.label}"
            yield name, f"{number(width, digits)}°"
            whose = f" ({dominant.label})" * (dominant != TOTAL)
            subject.note(f"Widths are between the −3 dB points{whose}.")
    peaks = np.array([peak_db(cut.data.gain(dominant)) for cut in cuts])
    main = cuts[np.argmax(peaks >= peaks.max() - NEARLY_PEAK_DB)]
    ratio = main.metrics.front_to_back or 0
    if ratio >= MIN_FRONT_TO_BACK_DB and beam.has_front:
        others = {round(cut.metrics.front_to_back or ratio, 1) for cut in cuts}
        name = "Front-to-back" + f", {_short_name(main)}" * (len(others) > 1)
        yield name, _ratio_text(ratio)
    lobes = [cut.metrics.sidelobe_level for cut in cuts]
    lobe = max((db for db in lobes if db is not None), default=0)
    # The other half of a figure of eight is no sidelobe.
    if lobe < -MIN_FRONT_TO_BACK_DB:
        yield "Highest sidelobe in the cuts", f"{number(lobe, '.1f')} dB"
    partner = dominant.partner
    if dominant.name == "co" and partner and partner in beam.components:
        cross = max(peak_db(cut.data.gain(partner)) for cut in cuts) - peaks.max()
        if cross > -_MAX_RATIO_DB:
            yield "Highest cross-polar in the cuts", f"{number(cross, '.1f')} dB"
    if len(beam.cuts) == 1:
        angle = main.data.angle[~np.isnan(main.data.gain(dominant))]
        first, last = (number(round(end, 2)) for end in angle[[0, -1]])
        symbol = Cone.symbol if isinstance(main.path, Plane) else Plane.symbol
        yield "Samples", f"{len(angle)}, {symbol} = {first}° to {last}°"


def _band_text(subject: Subject, bands: list[Band]) -> str:
    """Return the widest band, with a star at an edge that is only the sweep's end."""
    if (band := widest(bands)) is None:
        return "nowhere in the sweep"
    (low, high), unit = frequencies.band_as_text((band.low, band.high))
    subject.note("The sweeps shade the bands of the table.")
    if len(bands) > 1:
        subject.note("Of several bands, the table has the widest.")
    if band.open_low or band.open_high:
        subject.note("*The sweep ends there; the band may go on.")
    return f"{low}{'*' * band.open_low} to {high}{'*' * band.open_high} {unit}"


def _axial_ratio_facts(subject: Subject, beam: Beam) -> Iterator[Fact]:
    along = sweep_at_aim(subject, beam) if beam.dominant.basis == "circular" else None
    if along and if_known(along.axial_ratio) is not None:
        bands = of_hand(along.axial_ratio_bands(), beam.dominant)
        yield "Axial ratio ≤ 3 dB", _band_text(subject, bands)


def _feed_facts(subject: Subject) -> Iterator[Fact]:
    run, z0 = subject.run, subject.z0
    if (impedances := subject.at_frequency("impedance")) is not None:
        ohms, ports = impedances[0], len(impedances)
        if ports > 1:
            subject.note(
                f"Impedance and SWR are those of the first of {ports} feeds, with "
                + (
                    "the others ended."
                    if has_part(run, "reference")
                    else "all of them driven."
                )
            )
        digits = ".1f" if abs(ohms.real) >= 10 else "#.3g"
        reactance = f"{'−' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f}"
        yield "Impedance", f"{number(ohms.real, digits)} {reactance} Ω"
        swr = float(swr_of(ohms, z0))
        yield f"SWR on {z0:g} Ω", number(swr, ".2f" if swr < 100 else ".0f")
        if np.count_nonzero(~np.isnan(run.impedance[:, 0])) > 1:
            ratios = run.swr(z0)[:, 0]
            if not subject.tables and np.isfinite(least := np.nanmin(ratios)):
                at = frequencies.as_text(run.frequency[np.nanargmin(ratios)])
                yield "Lowest SWR", f"{least:.2f} at {at}"
            yield "SWR ≤ 2", _band_text(subject, run.swr_bands(z0=z0))
    stated = subject.tables[0].metadata.get("efficiency") if subject.tables else None
    if isinstance(stated, float) and 0 < stated < 0.9995:
        name = "Efficiency" + ", without ground loss" * run.over_ground
        yield name, f"{100 * stated:.3g} %"
