"""The reader of TICRA GRASP spherical cuts (.cut)."""

import itertools
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes, Floats
from ...model.farfield import build
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.levels import check_gain_type, least_average
from ..io.limits import check_directions
from ..io.numbers import Lines, as_numbers, complex_pair
from ..io.text import decoded

_THETA_PHI, _CIRCULAR, _LUDWIG3, _POWER = 1, 2, 3, 9
_POLAR, _CONICAL = 1, 2
# The numbers in a header and in a row.
_WIDTHS = ((7, 4), (7, 6), (6, 4))
# No antenna averages over 1. Twice that leaves room for coarse steps.
_MOST_AVERAGE = 2
_NO_PHASE = "GRASP's ICOMP 9 holds no phase; export ICOMP 1, 2 or 3"


class _Cut(NamedTuple):
    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes
    has_phase: bool


def can_read(name: str, head: bytes) -> bool:
    """Return whether a line of text is followed by a cut's header and a row."""
    lines = [line for line in head[:4096].splitlines() if line.strip()]
    return any(
        _is_header(header) and (len(header.split()), len(row.split())) in _WIDTHS
        for header, row in itertools.pairwise(lines[:3])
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
    tables = list(_tables(lines))
    if gain_type is None and (excess := max(map(_excess, tables), default=0)):
        gain_type = "relative"
        warn(
            f"{lines.name} averages at least {10 * np.log10(excess):.1f} dB over the "
            "sphere, which no gain can, so its levels are taken as relative. If they "
            "are in dBi, say so with the reader option gain_type='gain'"
        )
    for table in tables:
        yield build(Pattern, table, gain_type=gain_type or table.gain_type)


def _excess(table: Pattern) -> float:
    """Return the least average of a table whose level is too high for dBi, else 0."""
    average = least_average(table.theta, table.phi, table.gain())
    return average if average > _MOST_AVERAGE else 0


def _tables(lines: Lines) -> Iterator[Pattern]:
    cuts: dict[tuple[float, float], _Cut] = {}
    comment, rows = "", 0
    while text := lines.next():
        # The free text may be blank, and may itself look like a header.
        blank = _is_header(text) and not _is_header(lines.peek())
        header = text if blank else lines.next()
        if not _is_header(header):
            what = "a cut's header (V_INI V_INC V_NUM C ICOMP ICUT NCOMP)"
            raise lines.expected(what, header)
        # Some writers leave out NCOMP.
        values = [*map(float, header.split()), 2][:7]
        # A cut that comes again begins the next frequency.
        if (key := (values[5], values[3])) in cuts:
            yield from _joined(cuts, comment)
            cuts, rows = {}, 0
        if not cuts:
            comment = "" if blank else " ".join(decoded(text).split())
        cuts[key] = _read_cut(lines, values)
        rows += len(cuts[key].theta)
        check_directions(rows, lines.number)
    yield from _joined(cuts, comment)


def _is_header(line: bytes) -> bool:
    words = line.split()
    return (
        (len(words) == 7 or (len(words) == 6 and words[5] in (b"1", b"2")))
        and as_numbers(line) is not None
        and all(word.lstrip(b"-").isdigit() for word in (words[2], *words[4:]))
    )


def _read_cut(lines: Lines, header: list[float]) -> _Cut:
    start, step, count, constant, basis, kind, components = header
    if components == 3:
        raise NoPatternError(
            "this GRASP file holds a near field (NCOMP 3); compute far-field cuts"
        )
    if basis not in (_THETA_PHI, _CIRCULAR, _LUDWIG3, _POWER):
        raise NoPatternError(
            f"GRASP's ICOMP {basis:g} does not give Eθ and Eφ, and is not supported; "
            "export theta_phi, circular or linear components (ICOMP 1, 2 or 3)"
        )
    if kind not in (_POLAR, _CONICAL) or components != 2:
        raise lines.error("ICUT must be 1 or 2, and NCOMP 2")
    block = lines.block(4, lines.whole(count, "V_NUM"), has_angles=False)
    first, second = complex_pair(block, 0)
    varying = np.round(start + step * np.arange(len(block)), 9).astype(float) + 0.0
    fixed = np.full(len(block), constant)
    theta, phi = (varying, fixed) if kind == _POLAR else (fixed, varying)

    if basis == _POWER:
        first, second = _hands(first.real, second)
    if basis in (_CIRCULAR, _POWER):
        first, second = vectors.from_circular(left=second, right=first)
    if basis != _THETA_PHI or (kind == _CONICAL and _is_unturned(block, constant)):
        first, second = vectors.from_ludwig3(first, second, phi)
    return _Cut(theta, phi, first, second, basis != _POWER)


def _hands(magnitude: Floats, root: Complexes) -> vectors.Pair:
    """Return right and left from √(right/left). The phase that they share is lost."""
    angle, turn = np.arctan(np.abs(root).clip(max=1e100) ** 2), np.angle(root)
    right, left = np.sin(angle) * np.exp(1j * turn), np.cos(angle) / np.exp(1j * turn)
    return magnitude * right, magnitude * left


def _is_unturned(block: Floats, theta: float) -> bool:
    """Return whether a cone at θ = 0 repeats φ = 0, which makes it Ludwig-3."""
    if theta != 0 or len(block) < 2:
        return False
    return bool(np.abs(block - block[0]).max() <= 1e-4 * np.abs(block).max())


def _joined(cuts: dict[tuple[float, float], _Cut], comment: str) -> Iterator[Pattern]:
    if any(len(cut.theta) for cut in cuts.values()):
        *columns, have_phase = zip(*cuts.values(), strict=True)
        table = Pattern(
            *map(np.concatenate, columns),
            gain_type=_stated_type(comment.lower()),
            metadata={"comment": comment} if comment else None,
        )
        yield table if all(have_phase) else build(Pattern, table, _phase_lost=_NO_PHASE)


def _stated_type(comment: str) -> str:
    """Return the kind of dBi, which only the free text may say."""
    if comment.startswith("cst ") and " results" in comment:
        return "directivity"  # CST scales to the radiated power
    if "realized" in comment or "realised" in comment:
        return "realized"
    return "directivity" if "directivity" in comment else "gain"
