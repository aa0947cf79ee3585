"""The cuts, or the grid, that a call means."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..errors import SelectionError, warn
from ..model import cutting
from ..model.cut import Cut, path_of
from ..model.farfield import AnyField, below_horizon, called, level
from ..model.geometry import circle
from ..model.geometry.directions import NEAR_DEG, fold
from ..model.geometry.paths import Path
from ..model.pattern import Pattern
from .keywords import Request, Selection, Where
from .sources import Choice, as_choice, as_list, choose
from .traces import Trace, traced

Part = TypeVar("Part")

# Two tables of one run agree to their printed digits.
SAME_DB = 0.02


def select_cuts(source: Any, selection: Selection) -> list[Trace]:
    """Return the cuts to overlay, which all lie in the same planes or cones."""
    chosen = choose(source, selection.request)
    wanted = settle(chosen, selection.where)
    traces = []
    for index, one in enumerate(chosen):
        if isinstance(one, Cut):
            if cutting.asked_cut(*selection.where, None):
                _check_is_wanted(one, wanted)
            traces.append(traced(one, [as_choice(-1 - index, one)], path_of(one)))
        else:
            traces += [
                traced(cut, [one], path_of(cut))
                for cut in map(partial(fullest, one), wanted)
            ]
    for trace in traces:
        if shortfall := _shortfall(trace.data):
            raise SelectionError(
                f"{called(trace.data)} has only {shortfall} at "
                f"{path_of(trace.data).label}, which makes no curve; plot_sweep draws "
                "a direction against frequency, and info lists the file's cuts"
            )
    return traces


def _shortfall(cut: Cut) -> str:
    """Return what a cut has in place of a curve, if it is no curve."""
    first, *others = cut.angle[circle.distinct(cut.angle)]
    if len(others) != 1:
        return "" if others else "one direction"
    # This is all that a plane has of a cone, or a cone of a plane.
    opposite = path_of(cut).back(first, over_ground=True)
    return "two opposite directions" if abs(others[0] - opposite) <= NEAR_DEG else ""


def settle(chosen: list[Choice | Cut], where: Where) -> list[Path]:
    """Return the path of each cut, settling the default and "peak"."""
    if not (named := cutting.asked_cut(*where, None)):
        return [_default_path(chosen)]
    kind, angles = named.kind, as_list(named.given)
    if not angles:
        raise SelectionError(f"the list for {kind.keyword} is empty; give an angle")
    return [
        _peak(chosen[0], kind) if cutting.is_word(one, "peak") else named.path(one)
        for one in angles
    ]


def _default_path(chosen: list[Choice | Cut]) -> Path:
    tables = []
    for one in chosen:
        if isinstance(one, Cut):
            return path_of(one)
        for table in one.tables:
            if not fold(table.theta, table.phi).is_single():
                return cutting.default_path(table)
            tables.append(table)
    return cutting.default_path(max(tables, key=lambda table: len(table.theta)))


def _peak(choice: Choice | Cut, kind: type[Path]) -> Path:
    """Return the path through the highest peak along which some table has a curve."""
    if isinstance(choice, Cut):
        table = Pattern(choice.theta, choice.phi, total_db=level(choice))
        return cutting.peak_path(table, kind, level(table))
    best, *others = sorted(choice.tables, key=lambda table: -strength(level(table)))
    first = cutting.peak_path(best, kind, level(best))
    for table in (best, *(one for one in others if strength(level(one)) > -np.inf)):
        path = cutting.peak_path(table, kind, level(table))
        cuts = from_each(choice.tables, partial(cutting.cut_along, path=path))
        if not all(map(_shortfall, cuts)):
            lost = strength(level(best)) - strength(level(table))
            if lost > cutting.NEARLY_PEAK_DB:
                warn(
                    f"{choice.name} has no cut at its peak's {kind.keyword}="
                    f"{first.fixed:g}; drawing {kind.keyword}={path.fixed:g}, "
                    f"{lost:.1f} dB lower"
                )
            return path
    return first


def strength(gain: Any) -> float:
    """Return the highest of some gains, by which tables are ranked."""
    return float(np.fmax.reduce(np.ravel(gain), initial=-np.inf))


def _check_is_wanted(cut: Cut, wanted: list[Path]) -> None:
    own = path_of(cut)
    if any(p.kind == own.kind and abs(p.fixed - own.fixed) <= NEAR_DEG for p in wanted):
        return
    raise SelectionError(
        f"the Cut of {called(cut)} lies at {own.label}; leave out phi and theta, or "
        "give its Pattern"
    )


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
    cuts = from_each(choice.tables, lambda table: cutting.cut_along(table, path))
    most = max(map(_samples, cuts))
    best, *rivals = (cut for cut in cuts if _samples(cut) == most)
    if any(not _is_same(best, rival) for rival in rivals):
        warn(
            f"{choice.name} has {len(rivals) + 1} equally full tables with different "
            f"values at {path.label}; drawing the first. Choose with table="
        )
    return best


def _samples(field: AnyField) -> int:
    return int(np.count_nonzero(~below_horizon(field)))


def _is_same(first: Cut, second: Cut) -> bool:
    def gains(cut: Cut) -> Any:
        names = cut.gains if cut.e_theta is None else ("theta", "phi", "left", "right")
        return np.array([level(cut), *map(cut.gain, names)])[:, ~below_horizon(cut)]

    angles = [cut.angle[~below_horizon(cut)] for cut in (first, second)]
    if first.gains.keys() != second.gains.keys() or not np.allclose(
        angles[0], angles[1]
    ):
        return False
    these, those = gains(first), gains(second)
    if these.shape != those.shape:
        return False
    # Amplitudes are compared, because print noise is many dB in a deep null.
    these, those = 10 ** (these / 20), 10 ** (those / 20)
    tolerance = strength(these) * (10 ** (SAME_DB / 20) - 1)
    return np.allclose(these, those, rtol=0, atol=tolerance, equal_nan=True)


def select_grid(source: Any, request: Request) -> Trace:
    """Return the largest grid of the one source and frequency that a call means."""
    choice, *others = choose(source, request)
    if others:
        raise SelectionError(
            f"a map shows one table, and this is {len(others) + 1}; choose one source "
            "and one frequency or table, and give each other its own axes"
        )
    tables = [] if isinstance(choice, Cut) else choice.tables
    grids = [
        one
        for one in tables
        if cutting.only_path(one, fold(one.theta, one.phi)) is None
    ]
    if isinstance(choice, Cut) or not grids:
        first = choice if isinstance(choice, Cut) else tables[0]
        card = (
            "RP 0 19 73 1000 0 0 5 5"
            if first.over_ground
            else "RP 0 37 73 1000 0 0 5 5"
        )
        raise SelectionError(
            f"{called(first)} holds a single cut, and this view needs a grid in θ and "
            f"φ. In NEC, the card '{card}' gives one"
        )
    return traced(max(grids, key=_samples), [choice])
