"""The reader of TICRA GRASP spherical cuts (.cut)."""

import itertools
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ...errors import ParseError
from ...model.arrays import Complexes, Floats
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.conventions import check_gain_type
from ..io.opening import extension
from ..io.rows import Lines, as_numbers
from ..io.text import check_directions, decoded
from . import fields

POLAR, CONICAL = 1, 2
# The numbers in a header and in a row.
_WIDTHS = ((7, 4), (7, 6), (6, 4), (5, 4))
_MOST_TEXT_LINES = 40
_SHORT_HEADER = (
    "this GRASP cut's header has five numbers, not seven, so it does not say both what "
    "the rows hold and which angle varies. In each header, replace the fifth with "
    "'<ICOMP> <ICUT> 2'. ICOMP is 1 for Eθ and Eφ, 2 for right and left, or 3 for co "
    "and cross; ICUT is 1 if θ varies, or 2 if φ does"
)


class _Cut(NamedTuple):
    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes
    has_phase: bool


def can_read(name: str, head: bytes) -> bool:
    """Return whether a line of text is followed by a cut's header and a row."""
    lines = [line for line in head[:4096].splitlines() if line.strip()]
    above = _MOST_TEXT_LINES if extension(name) == ".cut" else 1
    return any(
        (_is_header(header) or _is_short_header(header))
        and (len(header.split()), len(row.split())) in _WIDTHS
        for header, row in itertools.pairwise(lines[: above + 2])
    )


def read(stream: BinaryIO, *, gain_type: str | None = None) -> Iterator[Pattern]:
    """Yield one pattern for each set of cuts. The file names no frequency.

    Parameters
    ----------
    stream : binary file
    gain_type : {"gain", "directivity", "realized", "relative"}, optional
        By default gain, or what the free text says; relative if it cannot be a gain.
    """
    check_gain_type(gain_type)
    lines = Lines(stream)
    yield from fields.with_gain_type(list(_tables(lines)), gain_type, lines.name)


def _tables(lines: Lines) -> Iterator[Pattern]:
    cuts: dict[tuple[float, float], _Cut] = {}
    comment, rows = "", 0
    while lines.peek():
        # Between cuts, a second line of text could be a row that its header left out.
        text, header = _text_and_header(lines, 1 if cuts else _MOST_TEXT_LINES)
        # Some writers leave out NCOMP.
        values = [*map(float, header.split()), 2][:7]
        # A cut that comes again begins the next frequency.
        if (key := (values[5], values[3])) in cuts:
            yield from _joined(cuts, comment)
            cuts, rows = {}, 0
        if not cuts:
            comment = text
        cuts[key] = _read_cut(lines, values)
        rows += len(cuts[key].theta)
        check_directions(rows, lines.number)
    yield from _joined(cuts, comment)


def _text_and_header(lines: Lines, most: int) -> tuple[str, bytes]:
    """Return up to `most` lines of free text, the nearest first, and a cut's header."""
    text: list[str] = []
    line = lines.next()
    # The free text may be blank, and may itself look like a header.
    while len(text) < most and (
        _is_header(below := lines.peek())
        or not (_is_header(line) or len(as_numbers(below) or []) == 4)
    ):
        text.insert(0, " ".join(decoded(line).split()))
        line = lines.next()
    if _is_short_header(line):
        raise ParseError(_SHORT_HEADER, lines.number)
    if not _is_header(line):
        what = "a cut's header (V_INI V_INC V_NUM C ICOMP ICUT NCOMP)"
        raise lines.expected(what, line)
    return "; ".join(text), line


def _is_short_header(line: bytes) -> bool:
    return len(line.split()) == 5 and _is_header(line + b" 1")


def _is_header(line: bytes) -> bool:
    words = line.split()
    return (
        (len(words) == 7 or (len(words) == 6 and words[5] in (b"1", b"2")))
        and as_numbers(line) is not None
        and all(word.lstrip(b"-").isdigit() for word in (words[2], *words[4:]))
    )


def _read_cut(lines: Lines, header: list[float]) -> _Cut:
    start, step, count, constant, basis, kind, components = header
    fields.check_components(basis, components, "cuts")
    if kind not in (POLAR, CONICAL) or components != 2:
        raise lines.error("ICUT must be 1 or 2, and NCOMP 2")
    block = lines.block(4, lines.as_count(count, "V_NUM"), has_angles=False)
    varying = np.round(start + step * np.arange(len(block)), 9).astype(float) + 0.0
    fixed = np.full(len(block), constant)
    theta, phi = (varying, fixed) if kind == POLAR else (fixed, varying)

    pair = fields.spherical(block, basis, phi)
    if (
        basis == fields.THETA_PHI
        and kind == CONICAL
        and _is_ludwig3_pole(block, constant)
    ):
        pair = vectors.from_ludwig3(*pair, phi)
    return _Cut(theta, phi, *pair, basis != fields.POWER)


def _is_ludwig3_pole(block: Floats, theta: float) -> bool:
    """Return whether a cone at θ = 0 repeats φ = 0, which makes it Ludwig-3."""
    if theta != 0 or len(block) < 2:
        return False
    return bool(np.abs(block - block[0]).max() <= 1e-4 * np.abs(block).max())


def _joined(cuts: dict[tuple[float, float], _Cut], comment: str) -> Iterator[Pattern]:
    if any(len(cut.theta) for cut in cuts.values()):
        *columns, have_phase = zip(*cuts.values(), strict=True)
        yield fields.make_pattern(
            *map(np.concatenate, columns), has_phase=all(have_phase), comment=comment
        )
