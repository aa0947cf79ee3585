"""The reader of EZNEC's far-field tables (FF Tab), and of those that imitate them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ..errors import warn
from ..model.frequency import in_hertz
from ..model.pattern import Pattern
from .io.conventions import complex_field, warn_if_ragged
from .io.rows import NUMBER, Section, has_heading, number, sections
from .io.text import check_directions, stream_name

from_solver = True

_HEADING = re.compile(r'(?i)[ \t"]*(?:Deg|Bear\w*)\b.*\b(?:dB|Fld)\b')
# Any one of the banner, a slice's title and the usual columns.
_SIGN = re.compile(
    r"(?i)\W*(?:FAR FIELD PATTERN DATA|(?:Azimuth|Elevation) Pattern\W+\w+ angle ?="
    r"|Deg\W+V dB\W+H dB\W+Tot dB)"
)
_SLICE = re.compile(
    r"(azimuth|elevation) pattern[\s,;]+(?!\1)(?:azimuth|elevation) angle ?= ?"
    rf"({NUMBER}) ?deg",
    re.I,
)
_FREQUENCY = re.compile(rf"frequency ?= ?({NUMBER}) ?([kmg]?hz)", re.I)
_REFERENCE = re.compile(rf"reference ?= ?({NUMBER}) ?dbi", re.I)
_LEVELS = {
    "v db": "theta",
    "h db": "phi",
    "tot db": "total",
    "rh db": "right",
    "lh db": "left",
    "maj db": "major",
    "min db": "minor",
}
_PHASES = ("v pha", "h pha")
# EZNEC prints -99.99 dB for no field.
_NO_FIELD_DB = -99.99

_Columns = dict[str, Any]


def can_read(name: str, head: bytes) -> bool:
    """Return whether one of the first lines is EZNEC's."""
    return has_heading(head, _SIGN)


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield one pattern, in dBi, for the slices under each stated frequency."""
    name = stream_name(stream)
    slices: dict[tuple[str, float], _Columns] = {}
    hertz, reference, rows = None, 0.0, 0
    cases: Counter[float | None] = Counter()

    def finished() -> Iterator[Pattern]:
        if slices:
            yield _joined(name, list(slices.values()), hertz, cases[hertz])
            cases[hertz] += 1
            slices.clear()

    for section in sections(stream, _HEADING):
        key = _slice(section)
        frequency = _stated(section, "frequency", _FREQUENCY)
        if frequency or key in slices:
            yield from finished()
            rows = 0
        if frequency:
            hertz = in_hertz(number(frequency[1]), frequency[2].lower())
        if found := _stated(section, "reference", _REFERENCE):
            before, reference = reference, number(found[1])
            if reference not in (0, before):
                warn(
                    f"{name} has a reference level of {reference:g} dBi, which is "
                    "added to its levels; to be sure, set it to 0 and save them again"
                )
        slices[key] = columns = _columns(section, key, reference)
        if columns.keys() != next(iter(slices.values())).keys():
            raise section.error("the slices differ in their columns; save them again")
        check_directions(rows := rows + len(section.rows), section.line)
    yield from finished()


def _stated(section: Section, key: str, form: re.Pattern[str]) -> re.Match[str] | None:
    for line in reversed(section.text):
        if re.match(rf'"?{key}\s*[=:]', line, re.I):
            if found := form.search(" ".join(line.split())):
                return found
            raise section.error(f"cannot read {line[:60]!r} above. Mend the file")
    return None


def _slice(section: Section) -> tuple[str, float]:
    """Return which angle a slice sweeps, and the other angle."""
    title = " ".join(section.text[-1].split()) if section.text else ""
    found = _SLICE.search(title)
    if not found or "bear" in (title + section.heading).lower():
        raise section.error(
            "expected a title such as 'Azimuth Pattern  Elevation angle = 10 deg.' "
            f"above, and angles from +x, but found {title[:70]!r}. Save the table "
            "again without compass bearings, or name its columns with format='csv'"
        )
    return found[1].lower(), number(found[2])


def _columns(section: Section, key: tuple[str, float], reference: float) -> _Columns:
    words = re.findall(r"\w+", section.heading.lower())[1:]
    names = [" ".join(words[at : at + 2]) for at in range(0, len(words), 2)]
    if unknown := [key for key in names if key not in _LEVELS and " pha" not in key]:
        raise section.error(
            f"the column {unknown[0][:40]!r} is not supported; save the table in dB, "
            "with vertical and horizontal polarization"
        )
    section.check_width(1 + len(names))
    swept, *values = section.rows.T
    fixed = np.full(len(swept), key[1])
    azimuth, elevation = (swept, fixed) if key[0] == "azimuth" else (fixed, swept)
    columns = {"θ": 90 - elevation, "φ": azimuth}
    for name, column in zip(names, values, strict=True):
        if name in _LEVELS:
            is_null = column <= _NO_FIELD_DB
            columns[_LEVELS[name]] = np.where(is_null, -np.inf, column + reference)
        elif name in _PHASES:
            columns[name] = column
    return columns


def _joined(
    name: str, slices: list[_Columns], hertz: float | None, case: int
) -> Pattern:
    gains = {key: np.concatenate([cut[key] for cut in slices]) for key in slices[0]}
    theta, phi = gains.pop("θ"), gains.pop("φ")
    warn_if_ragged(name, theta, phi)
    phases = [gains.pop(key) for key in _PHASES if key in gains]
    levels: dict[str, Any] = {"total_db": gains.pop("total", None), "gains": gains}
    if len(phases) == 2 and gains.keys() == {"theta", "phi"}:
        levels["e_theta"] = complex_field(gains.pop("theta"), phases[0])
        levels["e_phi"] = complex_field(gains.pop("phi"), phases[1])
    return Pattern(theta, phi, **levels, frequency=hertz, gain_type="gain", case=case)
