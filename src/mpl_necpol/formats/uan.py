"""The reader and writer of Remcom's user-defined antennas (.uan)."""

import re
from collections.abc import Iterator, Sequence
from typing import IO, BinaryIO

import numpy as np

from ..errors import (
    CutOffWarning,
    NecPolError,
    NoPatternError,
    SelectionError,
    no_such,
    warn,
)
from ..model.arrays import Floats
from ..model.farfield import display_name
from ..model.frequency import as_text
from ..model.pattern import Pattern
from ..model.polarization import vectors
from ..model.polarization.vectors import power_sum
from .io import export_grid
from .io.conventions import check_choice, complex_field, from_radians
from .io.rows import Lines, as_numbers
from .io.text import check_directions, decoded

from_solver = True

extensions = (".uan",)

_FORMAT = "a Remcom .uan file"
_BEGIN = re.compile(rb"(?im)(?:^|\r)[ \t]*begin_<parameters>")
_REMARK = re.compile(rb"(?://|(?<!\S)[#!%;]).*")
_RANGES = [
    f"{axis}_{end}" for axis in ("phi", "theta") for end in ("min", "max", "inc")
]
_NUMBERS = (*_RANGES, "maximum_gain", "frequencyhz")
# The values that are read. The first is the default.
_WORDS = {
    "pattern": ("gain", "directivity"),
    "magnitude": ("db", "linear"),
    "phase": ("degrees", "radians"),
    "direction": ("degrees", "radians"),
    "polarization": ("theta_phi",),
}
_DB_PER_DECADE = {"power": 10, "field": 20}
_SAME_DB = 0.1
_FLOOR_DB = -300
# One reader takes these by their position, so the frequency comes after them.
_HEADER = """\
begin_<parameters>
format free
phi_min 0
phi_max 360
phi_inc {phi:.12g}
theta_min 0
theta_max 180
theta_inc {theta:.12g}
complex
mag_phase
pattern gain
magnitude dB
maximum_gain 0
phase degrees
direction degrees
polarization theta_phi
{frequency}end_<parameters>
"""


def can_read(name: str, head: bytes) -> bool:
    """Return whether the file opens a list of parameters."""
    return bool(_BEGIN.search(head[:4096]))


def read(
    stream: BinaryIO, *, level: str | None = None, add_maximum_gain: bool | None = None
) -> Iterator[Pattern]:
    """Yield the file's one pattern.

    Parameters
    ----------
    stream : binary file
    level : {"power", "field"}, optional
        What the rows hold, where the header says ``magnitude linear``.
    add_maximum_gain : bool, optional
        Whether the rows are relative to the header's ``maximum_gain``. By default they
        are not, with a warning unless it is 0 or their own peak.
    """
    check_choice("level", level, _DB_PER_DECADE)
    if add_maximum_gain not in (None, True, False):
        raise no_such("add_maximum_gain", add_maximum_gain, ["True", "False"])
    lines = Lines(stream)
    words, numbers = _header(lines)
    count = _count(lines, numbers)
    has_phases = "mag_phase" in words or len(lines.peek().split()) != 4
    rows = lines.block(6 if has_phases else 4, None, has_angles=True).T
    if not rows.size:
        return
    if count not in (None, rows.shape[1]) and not lines.cut_off:
        warn(
            CutOffWarning(
                f"{lines.name} has {rows.shape[1]} rows, but its header's ranges make "
                f"{count}, so it may be cut off or edited. Export or copy the file "
                "again"
            )
        )
    angles = rows[:2]
    if words["direction"] == "radians":
        angles = from_radians(angles)
    levels = (
        rows[2:4] if words["magnitude"] == "db" else _in_db(rows[2:4], level, lines)
    )
    levels = levels + _offset(levels, numbers, add_maximum_gain, lines.name)
    phases = np.degrees(rows[4:]) if words["phase"] == "radians" else rows[4:]
    yield Pattern(
        *angles,
        *(complex_field(levels, phases) if has_phases else ()),
        gains=None if has_phases else {"theta": levels[0], "phi": levels[1]},
        frequency=numbers.get("frequencyhz") or None,
        gain_type=words["pattern"],
    )


def _header(lines: Lines) -> tuple[dict[str, str], dict[str, float]]:
    words = {key: values[0] for key, values in _WORDS.items()}
    numbers = {}
    while not _BEGIN.match(line := lines.next()):
        if not line or as_numbers(line):
            raise lines.expected("begin_<parameters>", line)
    while (line := _next_keyword(lines)).lower() != b"end_<parameters>":
        if not re.fullmatch(rb"[A-Za-z]\w*(?:\s.*)?", line):
            raise lines.expected("a keyword or end_<parameters>", line)
        key, _, value = " ".join(decoded(line).lower().split()).partition(" ")
        if key in _NUMBERS:
            if len(found := as_numbers(value.encode()) or []) != 1:
                raise lines.expected(f"{key} and a number", line)
            numbers[key] = found[0]
        elif key.startswith("real_") or value not in _WORDS.get(key, [value]):
            raise NoPatternError(
                f"{f'{key} {value}'.strip()[:60]!r} is not supported; export the gain "
                "as magnitude and phase, with polarization theta_phi"
            )
        elif key in _WORDS or key == "mag_phase":
            words[key] = value
    while _REMARK.match(lines.peek()):  # such as the columns' headings
        lines.next()
    return words, numbers


def _next_keyword(lines: Lines) -> bytes:
    """Return the next line that is more than a remark, without any."""
    while _REMARK.match(line := lines.next()):
        pass
    return _REMARK.sub(b"", line).rstrip()


def _count(lines: Lines, numbers: dict[str, float]) -> int | None:
    """Return how many rows the header's ranges make, if it has them."""
    if not numbers.keys() >= set(_RANGES):
        return None
    count = 1
    for low, high, step in np.reshape(
        [numbers[key] for key in _RANGES], (2, 3)
    ).tolist():
        steps = abs((high - low) / step) if step else 0
        count *= int(min(steps, 1e9) + 1.1)  # a rounded step falls a little short
    check_directions(count, lines.number)
    return count


def _in_db(magnitudes: Floats, level: str | None, lines: Lines) -> Floats:
    if level is None:
        raise NecPolError(
            "'magnitude linear' may be a power or a field. Give the reader option "
            "level='power' if dB are 10 log of it, or the reader option level='field' "
            "if they are 20 log; or export the file in dB"
        )
    if (magnitudes < 0).any():
        raise lines.error("a linear magnitude cannot be negative")
    return vectors.decibels(magnitudes) * (_DB_PER_DECADE[level] / 20)


def _offset(
    levels: Floats, numbers: dict[str, float], add: bool | None, name: str
) -> float:
    stated = numbers.get("maximum_gain", 0)
    peaks = np.array([levels.max(), power_sum(*levels).max()])
    if add is None and stated and np.abs(peaks - stated).min() > _SAME_DB:
        warn(
            f"{name} states maximum_gain {stated:g}, but its rows peak at "
            f"{peaks[1]:.2f} dB; they are taken as written. Give the reader option "
            "add_maximum_gain=True if they are relative to it, or the reader option "
            "add_maximum_gain=False if they are dBi"
        )
    return stated if add else 0


def write(
    stream: IO[bytes], patterns: Sequence[Pattern], *, step: float | None = None
) -> None:
    """Write one frequency's whole sphere, as the gain and phase of Eθ and Eφ.

    Parameters
    ----------
    stream : binary file
    patterns : list of Pattern
    step : float, optional
        Degrees in θ and φ. By default, the source's own.
    """
    table, *others = export_grid.one_per_frequency(patterns, _FORMAT)
    hertz = table.frequency
    if others and hertz:
        raise SelectionError(
            f"{_FORMAT} holds one frequency, but {display_name(table)} has "
            f"{1 + len(others)}; choose one, as with frequency='{as_text(hertz)}'"
        )
    ((theta, phi, fields),) = export_grid.on_even_grid([table], _FORMAT, step)
    frequency = f"frequencyHz {hertz:.15g}\n" if hertz else ""
    stream.write(
        _HEADER.format(theta=theta[1], phi=phi[1], frequency=frequency).encode()
    )
    fields = fields.reshape(-1, 2) + 0.0
    levels = vectors.decibels(np.abs(fields)).clip(min=_FLOOR_DB)
    angles = np.repeat(theta, len(phi)), np.tile(phi, len(theta))
    rows = np.column_stack([*angles, levels, np.angle(fields, deg=True)])
    export_grid.write_rows(stream, "%.10g %.10g %.6f %.6f %.5f %.5f\n", rows)
