"""What GRASP's cuts and grids share: their components, and their level."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import NoPatternError, warn
from ...model.arrays import Complexes, Floats
from ...model.farfield import build
from ...model.pattern import Pattern
from ...model.polarization import vectors
from ...model.sampling.weights import least_average
from ..io.rows import complex_pair

THETA_PHI, _CIRCULAR, _LUDWIG3, POWER = 1, 2, 3, 9
# No antenna averages over 1. Twice that leaves room for coarse steps.
_MOST_AVERAGE = 2
_NO_PHASE = "GRASP's ICOMP 9 holds no phase; export ICOMP 1, 2 or 3"
_OUR_TEXT = re.compile(r"field data in cuts, as (gain|directivity|realized) in dbi")


def check_components(basis: float, count: float, what: str) -> None:
    """Refuse an ICOMP and NCOMP that give no far field."""
    if count == 3:
        raise NoPatternError(
            "this GRASP file holds a near field (NCOMP 3), which is no pattern; "
            f"compute far-field {what}"
        )
    if basis not in (THETA_PHI, _CIRCULAR, _LUDWIG3, POWER):
        raise NoPatternError(
            f"GRASP's ICOMP {basis:g} does not give Eθ and Eφ, and is not supported; "
            "export theta_phi, circular or linear components (ICOMP 1, 2 or 3)"
        )


def spherical(block: Floats, basis: float, phi: Floats) -> vectors.Pair:
    """Return Eθ and Eφ from the rows of any ICOMP."""
    first, second = complex_pair(block, 0)
    if basis == POWER:
        first, second = _circular_from_ratio(first.real, second)
    if basis in (_CIRCULAR, POWER):
        first, second = vectors.from_circular(left=second, right=first)
    if basis != THETA_PHI:
        first, second = vectors.from_ludwig3(first, second, phi)
    return first, second


def _circular_from_ratio(magnitude: Floats, root: Complexes) -> vectors.Pair:
    """Return right and left from √(right/left). The phase that they share is lost."""
    angle, turn = np.arctan(np.abs(root).clip(max=1e100) ** 2), np.angle(root)
    right, left = np.sin(angle) * np.exp(1j * turn), np.cos(angle) / np.exp(1j * turn)
    return magnitude * right, magnitude * left


def make_pattern(
    *columns: Any, has_phase: bool, comment: str, **labels: Any
) -> Pattern:
    """Return the pattern of θ, φ, Eθ and Eφ, under a file's free text."""
    table = Pattern(
        *columns,
        gain_type=_stated_type(comment.lower()),
        metadata={"comment": comment} if comment else None,
        **labels,
    )
    return table if has_phase else build(Pattern, table, _phase_lost=_NO_PHASE)


def _stated_type(comment: str) -> str:
    """Return the kind of dBi, which only the free text may say."""
    if ours := _OUR_TEXT.match(comment):
        return ours[1]  # whatever words the name after it has
    if comment.startswith("cst ") and " results" in comment:
        return "directivity"  # CST scales to the radiated power
    if "realized" in comment or "realised" in comment:
        return "realized"
    return "directivity" if "directivity" in comment else "gain"


def with_gain_type(
    tables: list[Pattern], gain_type: str | None, name: str
) -> Iterator[Pattern]:
    """Yield the tables as `gain_type`, or as relative if they cannot be in dBi."""
    if gain_type is None and (excess := max(map(_excess, tables), default=0)):
        gain_type = "relative"
        warn(
            f"{name} averages at least {10 * np.log10(excess):.1f} dB over the "
            "sphere, which no gain can, so its levels are taken as relative. If they "
            "are in dBi, say so with the reader option gain_type='gain'"
        )
    for table in tables:
        yield build(Pattern, table, gain_type=gain_type or table.gain_type)


def _excess(table: Pattern) -> float:
    """Return the least average of a table whose level is too high for dBi, else 0."""
    average = least_average(table.theta, table.phi, table.gain())
    return average if average > _MOST_AVERAGE else 0
