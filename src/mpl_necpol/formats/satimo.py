"""The reader of the text exports of MVG's (Satimo's) chambers."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ..errors import NoPatternError, warn
from ..model.arrays import Floats
from ..model.frequency import in_hertz
from ..model.pattern import Pattern
from .io.conventions import (
    axes_at_pole,
    check_choice,
    from_radians,
    look_like_radians,
    warn_if_ragged,
)
from .io.rows import NUMBER, Section, groups, has_heading, number, sections
from .io.text import stream_name

_HEADING = re.compile(
    r'(?i)[ "]*(?:Frequency|Phi|Theta|Azimuth|Elevation)"? *[\t,;].{0,200}'
    r"(?:E\((?:Phi|Theta)\) ?\. Real part|(?:Gain |E Total ?)\. dB)"
)
_FREQUENCY = re.compile(rf"frequency ?= ?({NUMBER}) ?\(?([kmg]?hz)", re.I)
_FIELDS = [
    f"e({e}).{part}part" for e in ("theta", "phi") for part in ("real", "imaginary")
]
_TOTALS = {"gain.db": "gain", "directivity.db": "directivity", "etotal.db": "relative"}
_AXES = ("as-written", "phi-clockwise", "e-phi-negated", "exchanged")
_LOWEST_HERTZ = 1e6


def can_read(name: str, head: bytes) -> bool:
    """Return whether a line names the chamber's columns."""
    return has_heading(head, _HEADING)


def read(stream: BinaryIO, *, axes: str | None = None) -> Iterator[Pattern]:
    """Yield one pattern for each frequency.

    Parameters
    ----------
    stream : binary file
    axes : {"as-written", "phi-clockwise", "e-phi-negated", "exchanged"}, optional
        How the chamber's φ, Eθ and Eφ differ from ours. By default they are taken as
        written, with a warning unless the rows at θ = 0 bear that out.
    """
    check_choice("axes", axes, _AXES)
    name = stream_name(stream)
    cases: Counter[float | None] = Counter()
    for section in sections(stream, _HEADING):
        for hertz, columns in _tables(section, name):
            pattern = _pattern(columns, axes, frequency=hertz, case=cases[hertz])
            cases[hertz] += 1
            if axes is None and not _is_right_handed(pattern):
                axes = "as-written"
                warn(
                    f"{name} does not show that its axes are right-handed, so left and "
                    "right may be swapped; the total is safe. Check with an antenna of "
                    "known hand, and give the reader option axes='<as-written, "
                    "phi-clockwise, e-phi-negated or exchanged>'"
                )
            yield pattern


def _is_right_handed(table: Pattern) -> bool:
    if table.e_theta is None or table.e_phi is None:
        return True
    fields = table.e_theta, table.e_phi
    return axes_at_pole(table.theta, table.phi, *fields) == "spherical"


def _tables(section: Section, name: str) -> Iterator[tuple[Any, dict[str, Floats]]]:
    """Yield each frequency with its columns, and with angles in degrees."""
    cells = re.split(r"[\t,;]", re.sub(r'[ "]', "", section.heading.lower()))
    names = [cell for cell in cells if cell]
    has_level = set(names) >= set(_FIELDS) or set(names) & _TOTALS.keys()
    if not (has_level and {"theta", "phi"} <= set(names)):
        raise NoPatternError(
            "this layout of a Satimo export is not supported; export one row for each "
            "Phi and Theta, with the gain in dB, or the real and imaginary parts of "
            "E(Phi) and E(Theta)"
        )
    section.check_width(len(names))
    columns = dict(zip(names, section.rows.T, strict=True))
    if len(columns) < len(names):
        raise section.error("a heading comes twice; export one measurement at a time")
    if look_like_radians(columns["theta"], columns["phi"]):
        columns |= {key: from_radians(columns[key]) for key in ("theta", "phi")}
    warn_if_ragged(name, columns["theta"], columns["phi"])

    if (hertz := columns.get("frequency")) is None:
        yield _stated_frequency(section), columns
    elif hertz.min() < _LOWEST_HERTZ:
        raise section.error("the frequencies are not in Hz; export them so")
    else:
        for rows in groups(hertz):
            yield hertz[rows][0], {key: column[rows] for key, column in columns.items()}


def _stated_frequency(section: Section) -> float | None:
    for line in reversed(section.text):
        if found := _FREQUENCY.search(line):
            return in_hertz(number(found[1]), found[2].lower())
        if re.match(r'"?frequency ?=', line, re.I):
            raise section.error(
                f"expected 'Frequency=2600(MHz)' above, not {line[:60]!r}"
            )
    return None


def _pattern(columns: dict[str, Floats], axes: str | None, **labels: Any) -> Pattern:
    theta, phi = columns["theta"], columns["phi"]
    fields = []
    if columns.keys() >= set(_FIELDS):
        # Up to and with θ = 0, the fields are on the axes of the folded direction.
        sign = np.where((theta <= 0) & (theta.min() < 0), -1, 1)
        parts = [sign * columns[key] for key in _FIELDS]
        fields = [parts[0] + 1j * parts[1], parts[2] + 1j * parts[3]]
        if axes == "e-phi-negated":
            fields[1] = -fields[1]
        elif axes == "exchanged":
            fields.reverse()
    total = next((key for key in _TOTALS if key in columns), "")
    return Pattern(
        theta,
        0.0 - phi if axes == "phi-clockwise" else phi,
        *fields,
        total_db=columns.get(total),
        gain_type=_TOTALS.get(total, "relative"),
        **labels,
    )
