"""Which of the tables at one frequency supplies a cut or a grid."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..errors import SelectionError, held_warnings, warn
from ..model import cutting
from ..model.cut import Cut, path_of
from ..model.farfield import AnyField, below_horizon, level
from ..model.geometry import circle
from ..model.geometry.directions import NEAR_DEG, fold
from ..model.geometry.paths import EveryPlane, Path
from ..model.pattern import Pattern
from .choices import Choice

Part = TypeVar("Part")

# Two tables of one run agree to their printed digits.
SAME_DB = 0.02


def strength(gain: Any) -> float:
    """Return the highest of some gains, by which tables are ranked."""
    return float(np.fmax.reduce(np.ravel(gain), initial=-np.inf))


def shortfall(cut: Cut) -> str:
    """Return what a cut has in place of a curve, if it is no curve."""
    first, *others = cut.angle[circle.distinct(cut.angle)]
    if len(others) != 1:
        return "" if others else "one direction"
    # This is all that a plane has of a cone, or a cone of a plane.
    opposite = path_of(cut).back(first, over_ground=True)
    return "two opposite directions" if abs(others[0] - opposite) <= NEAR_DEG else ""


def from_each(tables: list[Pattern], take: Callable[[Pattern], Part]) -> list[Part]:
    """Return a part from each table that has it, or raise the largest table's miss."""
    parts, misses = [], {}
    for table in tables:
        try:
            parts.append(take(table))
        except SelectionError as miss:
            misses[len(table.theta)] = miss
    if not parts:
        raise misses[max(misses)]
    return parts


def fullest(choice: Choice, path: Path) -> Cut:
    """Return the cut from the table with most samples on it. Tables are not merged."""
    if isinstance(path, EveryPlane):
        raise SelectionError("phi='all' makes an envelope, and one cut is needed here")
    take = partial(cutting.cut_along, path=path, interpolate=choice.interpolate)
    if choice.interpolate:
        return best_of(choice.tables, take, _samples)
    cuts = from_each(choice.tables, take)
    most = max(map(_samples, cuts))
    best, *rivals = (cut for cut in cuts if _samples(cut) == most)
    # MININEC prints one cut twice, and only the second has the fields.
    if best.e_theta is None and all(_is_same(best, rival) for rival in rivals):
        return next((cut for cut in rivals if cut.e_theta is not None), best)
    if any(not _is_same(best, rival) for rival in rivals):
        warn(
            f"{choice.name} has {len(rivals) + 1} equally full tables with different "
            f"values at {path.label}; drawing the first. Choose with table="
        )
    return best


def best_of(
    tables: list[Pattern], take: Callable[[Pattern], Part], rank: Callable[[Part], Any]
) -> Part:
    """Return the best part that any table gives, with the warnings of that one."""

    def tried(table: Pattern) -> tuple[Part, list[str]]:
        with held_warnings() as doubts:
            return take(table), doubts

    part, doubts = max(from_each(tables, tried), key=lambda one: rank(one[0]))
    for doubt in doubts:
        warn(doubt)
    return part


def _samples(field: AnyField) -> int:
    return int(np.count_nonzero(~below_horizon(field)))


def _is_same(first: Cut, second: Cut) -> bool:
    def names(cut: Cut) -> set[str]:
        return (
            {*cut.gains} if cut.e_theta is None else {"theta", "phi", "left", "right"}
        )

    def gains(cut: Cut) -> Any:
        return np.array([level(cut), *map(cut.gain, shared)])[:, ~below_horizon(cut)]

    shared = sorted(names(first) & names(second))
    angles = [cut.angle[~below_horizon(cut)] for cut in (first, second)]
    if not np.allclose(angles[0], angles[1]):
        return False
    these, those = gains(first), gains(second)
    # Amplitudes are compared, because print noise is many dB in a deep null.
    these, those = 10 ** (these / 20), 10 ** (those / 20)
    tolerance = strength(these) * (10 ** (SAME_DB / 20) - 1)
    return np.allclose(these, those, rtol=0, atol=tolerance, equal_nan=True)


def largest_grid(choice: Choice) -> Pattern:
    """Return the largest table that is more than a cut."""
    tables = [] if choice.ready else choice.tables
    grids = [t for t in tables if not cutting.only_path(t, fold(t.theta, t.phi))]
    if not grids:
        rows = 19 if choice.tables[0].over_ground else 37
        raise SelectionError(
            f"{choice.name} holds a single cut, and this view needs a grid in θ and φ. "
            f"In NEC, the card 'RP 0 {rows} 73 1000 0 0 5 5' gives one"
        )
    return max(grids, key=_samples)
