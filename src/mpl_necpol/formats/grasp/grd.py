"""The reader of TICRA GRASP far-field grids (.grd)."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Floats, Indices
from ...model.frequency import in_hertz
from ...model.geometry.directions import fold, towards
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.conventions import check_gain_type
from ..io.reading import Wanted
from ..io.rows import Lines, as_numbers
from ..io.text import check_directions, decoded
from . import fields

from_solver = True

_START = re.compile(rb"(?m)(?:^|\r)[ \t]*\+{4}.*\s+\d\s+\d+(?:[ \t]+-?\d+){3}\s")
_FREQUENCIES = re.compile(rb"(?i)FREQUENC(?:Y|IES) *\[([kMGT]?Hz)\] *:(.*)")
_FREQUENCY = re.compile(rb"(?i)FREQUENCY *: *(\S+) *([kMGT]?Hz)\W*")
_UV, _ELEVATION_AND_AZIMUTH, _THETA_PHI = 1, 5, 7
# The other grids: whether elevation is over azimuth, and the sign of x.
_GIMBALS = {4: (True, -1), 6: (False, -1), 9: (True, 1), 10: (False, 1)}
_MOST_TEXT_LINES = 40


def can_read(name: str, head: bytes) -> bool:
    """Return whether a line of plus signs is followed by a grid's header."""
    return bool(_START.search(head))


def read(
    stream: BinaryIO, *, gain_type: str | None = None, wanted: Wanted | None = None
) -> Iterator[Pattern]:
    """Yield one pattern for each set. Several beams at one frequency are cases.

    Parameters
    ----------
    stream : binary file
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default gain, or what the free text says; relative if it cannot be a gain.
    """
    check_gain_type(gain_type)
    lines = Lines(stream)
    yield from fields.with_gain_type(
        list(_tables(lines, wanted)), gain_type, lines.name
    )


def _tables(lines: Lines, wanted: Wanted | None) -> Iterator[Pattern]:
    comment, band = _free_text(lines)
    if lines.numbers(1, "KTYPE") != [1]:
        raise lines.error("KTYPE must be 1")
    count, basis, components, grid = lines.numbers(4, "NSET ICOMP NCOMP IGRID")
    fields.check_components(basis, components, "grids")
    if grid not in (_UV, _ELEVATION_AND_AZIMUTH, _THETA_PHI, *_GIMBALS):
        raise NoPatternError(
            f"GRASP's IGRID {grid:g} is no grid of directions; compute a spherical grid"
        )
    if components != 2:
        raise lines.error("NCOMP must be 2")
    sets = range(lines.as_count(count, "NSET"))
    centres = [lines.numbers(2, "a set's centre (IX IY)") for _ in sets]
    if len(band) not in (0, 1, count):
        warn(
            f"{lines.name} lists {len(band)} frequencies for {count:g} sets, so no set "
            "is given one; choose among them with table="
        )
        band = []
    for index, centre in enumerate(centres):
        hertz = band[index % len(band)] if band else None
        x, y, block = _set(lines, centre)
        if not wanted or wanted(hertz):
            if grid == _UV:
                visible = np.hypot(x, y) <= 1 + 1e-9
                x, y, block = x[visible], y[visible], block[visible]
            theta, phi = _directions(x, y, grid)
            if len(block):
                yield fields.make_pattern(
                    theta,
                    phi,
                    *_fields(block, basis, theta, phi),
                    has_phase=basis != fields.POWER,
                    comment=comment,
                    frequency=hertz,
                    case=index if len(band) == 1 else 0,
                )
        if lines.cut_off:
            return
    if extra := lines.next():
        raise lines.expected("the end of the file", extra)


def _free_text(lines: Lines) -> tuple[str, list[float]]:
    """Return the text above the plus signs, and the frequencies that it lists."""
    text: list[str] = []
    band: list[float] = []
    unit = b""
    while not (line := lines.next()).startswith(b"++++"):
        if not line:
            raise lines.expected("a line ++++", line)
        if listing := _FREQUENCIES.fullmatch(line):
            unit, listed = listing.groups()
        elif single := _FREQUENCY.fullmatch(line):
            listed, unit = single.groups()
        elif unit and not line[:1].isalpha():
            listed = line
        else:
            unit = b""
            text = [*text, " ".join(decoded(line).split())][:_MOST_TEXT_LINES]
            continue
        if (numbers := as_numbers(listed)) is None or min(numbers, default=1) <= 0:
            raise lines.expected("frequencies", line)
        band += [in_hertz(number, unit.decode().lower()) for number in numbers]
    return "; ".join(text), band


def _set(lines: Lines, centre: list[float]) -> tuple[Floats, Floats, Floats]:
    """Return each row's X and Y, and the rows."""
    limits = lines.numbers(4, "a grid's limits (XS YS XE YE)")
    *counts, limited = lines.numbers(3, "a grid's size (NX NY KLIMIT)")
    width, height = lines.as_count(counts[0], "NX"), lines.as_count(counts[1], "NY")
    check_directions(width * height, lines.number)
    if limited not in (0, 1):
        raise lines.error("KLIMIT must be 0 or 1")
    if limited:
        places, block = _limited_rows(lines, width, height)
    else:
        block = lines.block(4, width * height, has_angles=False)
        places = np.arange(len(block))

    def along(axis: int, count: int, index: Indices) -> Floats:
        step = (limits[axis + 2] - limits[axis]) / max(count - 1, 1)
        return np.round(limits[axis] + step * (centre[axis] + index), 9) + 0.0

    return along(0, width, places % width), along(1, height, places // width), block


def _limited_rows(lines: Lines, width: int, height: int) -> tuple[Indices, Floats]:
    """Return the places and values of a grid whose rows each say where they start."""
    places, blocks = [], []
    for row in range(height):
        first, count = lines.numbers(2, "a row's first point and count (IS IN)")
        if (
            first % 1
            or count % 1
            or (count and not 1 <= first < first + count <= width + 1)
        ):
            raise lines.error(f"IS and IN must lie within the row's {width} points")
        blocks.append(lines.block(4, int(count), has_angles=False))
        places.append(
            row * width + int(first if count else 1) - 1 + np.arange(len(blocks[-1]))
        )
        if lines.cut_off:
            break
    return np.concatenate(places), np.concatenate(blocks)


def _directions(x: Floats, y: Floats, grid: float) -> tuple[Floats, Floats]:
    if grid == _THETA_PHI:
        return y, x
    if grid == _ELEVATION_AND_AZIMUTH:
        return np.hypot(x, y), np.degrees(np.arctan2(y, 0.0 - x))
    if grid == _UV:
        point = x, y, np.sqrt((1 - x**2 - y**2).clip(min=0))
    else:
        is_over, sign = _GIMBALS[int(grid)]
        azimuth, elevation = np.radians(x), np.radians(y)
        point = (
            sign * np.sin(azimuth) * (np.cos(elevation) if is_over else 1),
            np.sin(elevation) * (1 if is_over else np.cos(azimuth)),
            np.cos(azimuth) * np.cos(elevation),
        )
    return towards(np.stack(point, -1))[:2]


def _fields(block: Floats, basis: float, theta: Floats, phi: Floats) -> vectors.Pair:
    e_theta, e_phi = fields.spherical(block, basis, phi)
    if basis == fields.THETA_PHI:
        # Unlike in a cut, a row past the pole is on the axes of its true direction.
        sign = np.where(fold(theta, phi).flipped, -1, 1)
        e_theta, e_phi = sign * e_theta, sign * e_phi
        # On the pole, some files repeat the values of φ = 0 at other φ.
        pole = theta == 0
        for row in np.flatnonzero(pole & (phi % 360 == 0))[:1]:
            pair = vectors.from_ludwig3(e_theta[row], e_phi[row], phi[pole])
            e_theta[pole], e_phi[pole] = pair
    return e_theta, e_phi
