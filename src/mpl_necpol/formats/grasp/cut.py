"""The reader of TICRA GRASP spherical cuts (.cut)."""

import itertools
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ...errors import NoPatternError
from ...model.arrays import Complexes, Floats
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ..io.limits import check_directions
from ..io.numbers import Lines, as_numbers, complex_pair
from ..io.text import decoded

_THETA_PHI, _CIRCULAR, _LUDWIG3 = 1, 2, 3
_POLAR, _CONICAL = 1, 2


class _Cut(NamedTuple):
    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes


def can_read(name: str, head: bytes) -> bool:
    """Return whether a line of text is followed by a cut's header and a row."""
    lines = [line for line in head[:4096].splitlines() if line.strip()]
    return any(
        _is_header(header) and len(row.split()) in (4, 6)
        for header, row in itertools.pairwise(lines[:3])
    )


def read(stream: BinaryIO) -> Iterator[Pattern]:
    """Yield one pattern for each set of cuts. The file names no frequency."""
    lines = Lines(stream)
    cuts: dict[tuple[float, float], _Cut] = {}
    comment, rows = "", 0
    while text := lines.next():
        # The free text may be blank, and may itself look like a header.
        blank = _is_header(text) and not _is_header(lines.peek())
        header = text if blank else lines.next()
        if not _is_header(header):
            what = "a cut's header (V_INI V_INC V_NUM C ICOMP ICUT NCOMP)"
            raise lines.expected(what, header)
        values = [float(word) for word in header.split()]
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
        len(words) == 7
        and as_numbers(line) is not None
        and all(words[index].lstrip(b"-").isdigit() for index in (2, 4, 5, 6))
    )


def _read_cut(lines: Lines, header: list[float]) -> _Cut:
    start, step, count, constant, basis, kind, components = header
    if components == 3:
        raise NoPatternError(
            "this GRASP file holds a near field (NCOMP 3); compute far-field cuts"
        )
    if basis not in (_THETA_PHI, _CIRCULAR, _LUDWIG3):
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

    if basis == _CIRCULAR:
        first, second = vectors.from_circular(left=second, right=first)
    if basis != _THETA_PHI or (kind == _CONICAL and _is_unturned(block, constant)):
        first, second = vectors.from_ludwig3(first, second, phi)
    return _Cut(theta, phi, first, second)


def _is_unturned(block: Floats, theta: float) -> bool:
    """Return whether a cone at θ = 0 repeats φ = 0, which makes it Ludwig-3."""
    if theta != 0 or len(block) < 2:
        return False
    return bool(np.abs(block - block[0]).max() <= 1e-4 * np.abs(block).max())


def _joined(cuts: dict[tuple[float, float], _Cut], comment: str) -> Iterator[Pattern]:
    if any(len(cut.theta) for cut in cuts.values()):
        # The field is scaled to dBi, but only the free text may say of which kind.
        stated = comment.lower()
        kinds = (kind for kind in ("realized", "directivity") if kind in stated)
        yield Pattern(
            *map(np.concatenate, zip(*cuts.values(), strict=True)),
            gain_type=next(kinds, "gain"),
            metadata={"comment": comment} if comment else None,
        )
