"""The table of a datasheet: each figure's name, and its value as text."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import held_warnings
from ...model import frequency as frequencies
from ...model.cutting import NEARLY_PEAK_DB
from ...model.farfield import if_known
from ...model.geometry.paths import Cone, Plane
from ...model.polarization.components import TOTAL
from ...model.runs import matching
from ...plotting.core import structures
from ...plotting.core.quantities import level_name
from ...plotting.core.typesetting import number
from ...selection.tables import peak_db
from .choose import HIDDEN_DB, Beam, Principal, Subject, in_words
from .page import Fact
from .panels import LEAST_FRONT_DB, direction, swept, visible

# A ratio past this says more about rounding than about an antenna.
MOST_DB = 60
_SAME_DB = 0.05


def facts_of(subject: Subject, beam: Beam | None) -> list[Fact]:
    """Return the figures that the data defines."""
    found: list[Fact] = []
    if subject.frequency:
        found.append(("Frequency", frequencies.as_text(subject.frequency)))
    if beam:
        found += _of_beam(subject, beam)
        found += _of_cuts(subject, beam) if beam.in_beam else []
        if any(visible(beam, one) != beam.components for one in beam.cuts):
            subject.note(f"A cut omits what stays {HIDDEN_DB} dB under its peak.")
        found += _axial_ratio_band(subject, beam)
    found += _at_port(subject)
    if (ends := subject.ends) is not None:
        found.append(("Size (x × y × z)", structures.size(ends)))
        if subject.run.over_ground:
            found.append(("Height over ground", structures.height(ends)))
        if patches := structures.patches(subject.run):
            subject.notes.append(f"Size and wires leave out {patches} surface patches.")
    return found


def _ratio(db: float) -> str:
    return f"over {MOST_DB} dB" if db > MOST_DB else f"{number(db, '.1f')} dB"


def _of_beam(subject: Subject, beam: Beam) -> Iterator[Fact]:
    peak, lead = beam.peak, beam.lead
    heading, unit = level_name(peak.gain_type, TOTAL, False)
    if peak.total_db is not None:
        name = f"Peak {heading.lower()}" if beam.has_peak else heading
        yield name, f"{number(peak.gain(), '.2f')} {unit}"
    if not beam.has_peak:
        yield "Direction", direction(peak)
    elif peak.over_ground:
        yield "Take-off angle", f"{number(round(90 - peak.theta, 2))}°"
        if peak.theta:
            yield "Azimuth of the peak", Plane(round(peak.phi, 2)).label
    else:
        yield "Direction of the peak", direction(peak)
    gain = beam.front.gain(lead)
    is_news = peak.total_db is None or abs(peak.gain() - gain) >= _SAME_DB
    if is_news or lead.basis == "circular":
        name = heading if lead == TOTAL else f"{lead.label} {heading.lower()}"
        unit = level_name(peak.gain_type, lead, False)[1]
        yield f"{name} {beam.aimed}", f"{number(gain, '.2f')} {unit}"
    if peak.gain_type != "directivity":
        largest = max(subject.tables, key=lambda one: len(one.theta))
        with held_warnings() as doubts:
            directivity: Any = if_known(largest.directivity)  # type: ignore[arg-type]
        if directivity is not None and not doubts:
            yield "Directivity", f"{number(directivity, '.2f')} dBi"
    if words := in_words(beam.aim):
        yield "Polarization", words
        if not words.startswith("Linear"):
            yield f"Axial ratio {beam.aimed}", _ratio(beam.aim.axial_ratio())
    if lead.partner and lead.partner in beam.components:
        xpd = gain - beam.front.gain(lead.partner)
        if not np.isnan(xpd):
            yield f"XPD {beam.aimed}", _ratio(xpd)


def _short(one: Principal) -> str:
    """Return a cut's name, as the end of a figure's."""
    name = one.name.partition(" at ")[0]
    return name if name[1] == "-" else name[0].lower() + name[1:]


def _of_cuts(subject: Subject, beam: Beam) -> Iterator[Fact]:
    lead, cuts = beam.lead, beam.in_beam
    for one in cuts:
        if (width := one.metrics.beamwidth) is not None:
            digits = ".1f" if width >= 10 else "#.3g"
            # Round a cone, degrees of φ are more than the beam is wide.
            is_true = isinstance(one.path, Plane) or one.path.fixed == 90
            name = f"Beamwidth, {_short(one)}"
            name = name if is_true else f"Azimuth width at {one.path.label}"
            yield name, f"{number(width, digits)}°"
            whose = f" ({lead.label})" * (lead != TOTAL)
            subject.note(f"Widths are between the −3 dB points{whose}.")
    peaks = np.array([peak_db(one.cut.gain(lead)) for one in cuts])
    main = cuts[np.argmax(peaks >= peaks.max() - NEARLY_PEAK_DB)]
    if (ratio := main.metrics.front_to_back or 0) >= LEAST_FRONT_DB:
        others = {round(one.metrics.front_to_back or ratio, 1) for one in cuts}
        yield "Front-to-back" + f", {_short(main)}" * (len(others) > 1), _ratio(ratio)
    lobes = [one.metrics.sidelobe_level for one in cuts]
    lobe = max((one for one in lobes if one is not None), default=0)
    if lobe < -LEAST_FRONT_DB:  # the other half of a figure of eight is no sidelobe
        yield "Highest sidelobe in the cuts", f"{number(lobe, '.1f')} dB"
    if lead.name == "co" and lead.partner and lead.partner in beam.components:
        cross = max(peak_db(one.cut.gain(lead.partner)) for one in cuts) - peaks.max()
        if cross > -MOST_DB:
            yield "Highest cross-polar in the cuts", f"{number(cross, '.1f')} dB"
    if len(beam.cuts) == 1:
        angle = main.cut.angle[~np.isnan(main.cut.gain(lead))]
        first, last = (number(round(one, 2)) for one in angle[[0, -1]])
        symbol = Cone.symbol if isinstance(main.path, Plane) else Plane.symbol
        yield "Samples", f"{len(angle)}, {symbol} = {first}° to {last}°"


def _band(edges: tuple[float, float] | None, swept: Any) -> str:
    """Return a band, with a sign at each edge that is only the sweep's own."""
    if edges is None:
        return "nowhere in the sweep"
    low, high = edges
    digits = max(4, int(np.log10(high / max(high - low, 1e-6 * high))) + 3)
    unit = frequencies.as_text(high).split()[1]
    first, last = (
        f"{float(f'{edge / frequencies.HERTZ[unit.lower()]:.{digits}g}'):.12g}"
        + "*" * (edge in (swept[0], swept[-1]))
        for edge in edges
    )
    return f"{first} to {last} {unit}"


def _noted(subject: Subject, band: str) -> str:
    if band[0].isdigit():
        subject.note("The sweeps shade the bands of the table.")
    if "*" in band:
        subject.note("*The sweep ends there; the band may go on.")
    return band


def _axial_ratio_band(subject: Subject, beam: Beam) -> Iterator[Fact]:
    along = swept(subject, beam) if beam.lead.basis == "circular" else None
    if along and if_known(along.axial_ratio) is not None:
        band = _band(along.axial_ratio_band(), along.frequency)
        yield "Axial ratio ≤ 3 dB", _noted(subject, band)


def _at_port(subject: Subject) -> Iterator[Fact]:
    run, z0 = subject.run, subject.z0
    if (impedances := subject.at_frequency("impedance")) is not None:
        ohms, ports = impedances[0], len(impedances)
        if ports > 1:
            subject.notes.append(
                f"Impedance and SWR are those of the first of {ports} feeds, with all "
                "of them driven."
            )
        digits = ".1f" if abs(ohms.real) >= 10 else "#.3g"
        reactance = f"{'−' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f}"
        yield "Impedance", f"{number(ohms.real, digits)} {reactance} Ω"
        swr = float(matching.swr(matching.reflection(ohms, z0)))
        yield f"SWR on {z0:g} Ω", number(swr, ".2f" if swr < 100 else ".0f")
        if len(solved := run.frequency[~np.isnan(run.impedance[:, 0])]) > 1:
            ratios = run.swr(z0)[:, 0]
            if not subject.tables and np.isfinite(least := np.nanmin(ratios)):
                at = frequencies.as_text(run.frequency[np.nanargmin(ratios)])
                yield "Lowest SWR", f"{least:.2f} at {at}"
            yield "SWR ≤ 2", _noted(subject, _band(run.swr_band(z0=z0), solved))
    stated = subject.tables[0].metadata.get("efficiency") if subject.tables else None
    if isinstance(stated, float) and 0 < stated < 0.9995:
        name = "Efficiency" + ", without ground loss" * run.over_ground
        yield name, f"{100 * stated:.3g} %"
