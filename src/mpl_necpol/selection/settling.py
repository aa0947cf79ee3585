"""From a cut's keywords to its paths: the default, ``"peak"`` and ``"each"``."""

from functools import partial

import numpy as np

from ..errors import SelectionError, warn
from ..model import cutting
from ..model.arrays import Floats
from ..model.cut import path_of
from ..model.cutting import NEARLY_PEAK_DB, Asked, is_word
from ..model.farfield import ArrayField, level
from ..model.geometry.directions import fold
from ..model.geometry.paths import EveryPlane, Path, Plane
from ..model.pattern import Pattern
from ..model.polarization.components import TOTAL, Component
from .choices import Choice
from .keywords import Where
from .sources import as_list
from .tables import from_each, shortfall, strength

_MOST_LOST_DB = 1


def settle(
    chosen: list[Choice], where: Where, component: Component
) -> list[list[Path]]:
    """Return the paths of each choice. A peak is that of `component`."""
    if not (asked := cutting.asked_cut(where.phi, where.theta, where.elevation)):
        path, first = _default(chosen), chosen[0]
        others = [c for c in chosen if (c.origin, c.case) != (first.origin, first.case)]
        _warn_of_loss(others, path, path.keyword, TOTAL)
        return [[path] for _ in chosen]
    if not (angles := as_list(asked.given)):
        raise SelectionError(f"the list for {asked.keyword} is empty; give an angle")

    def paths(angle: object) -> list[Path]:
        if asked.kind is Plane and is_word(angle, "all"):
            return [EveryPlane(0.0)] * len(chosen)
        if not (is_word(angle, "each") or is_word(angle, "peak")):
            return [asked.path(angle)] * len(chosen)
        leaders = chosen if is_word(angle, "each") else chosen[:1]
        found = [asked.worded(_peak(one, asked, component)) for one in leaders]
        for name, path in {
            c.name: p for c, p in zip(leaders, found, strict=True)
        }.items():
            cutting.warn_near_pole(name, path)
        _warn_of_loss(chosen[len(leaders) :], found[0], asked.keyword, component)
        return found * (len(chosen) // len(leaders))

    return list(map(list, zip(*map(paths, angles), strict=True)))


def _gain(field: ArrayField, component: Component) -> Floats:
    return level(field) if component == TOTAL else field.gain(component)


def _default(chosen: list[Choice]) -> Path:
    tables = []
    for one in chosen:
        if one.ready:
            return path_of(one.ready)
        for table in one.tables:
            if not fold(table.theta, table.phi).is_single():
                return cutting.default_path(table)
            tables.append(table)
    return cutting.default_path(max(tables, key=lambda table: len(table.theta)))


def _peak(choice: Choice, asked: Asked, component: Component) -> Path:
    """Return the path through the highest peak along which some table has a curve."""
    if cut := choice.ready:
        table = Pattern(cut.theta, cut.phi, total_db=_gain(cut, component))
        is_own = isinstance(path_of(cut), asked.kind)
        return (
            path_of(cut)
            if is_own
            else cutting.peak_path(table, asked.kind, level(table))
        )
    gains = from_each(choice.tables, lambda table: (table, _gain(table, component)))
    best, *others = sorted(gains, key=lambda pair: -strength(pair[1]))
    first = cutting.peak_path(best[0], asked.kind, best[1])
    for table, gain in (best, *(one for one in others if strength(one[1]) > -np.inf)):
        path = cutting.peak_path(table, asked.kind, gain)
        cuts = from_each(choice.tables, partial(cutting.cut_along, path=path))
        if not all(map(shortfall, cuts)):
            if (lost := strength(best[1]) - strength(gain)) > NEARLY_PEAK_DB:
                warn(
                    f"{choice.name} has no cut at its peak's {path.keyword}="
                    f"{first.fixed:g}; drawing {path.keyword}={path.fixed:g}, "
                    f"{lost:.1f} dB lower"
                )
            return path
    return first


def _warn_of_loss(
    others: list[Choice], path: Path, keyword: str, component: Component
) -> None:
    """Warn if a cut that was chosen for one source does another wrong."""

    def loss(choice: Choice) -> float:
        try:
            cuts = from_each(choice.tables, partial(cutting.cut_along, path=path))
            best, drawn = (
                max(strength(_gain(one, component)) for one in fields)
                for fields in (choice.tables, cuts)
            )
        except SelectionError:
            return 0  # to draw it will raise
        return best - drawn if best > drawn else 0

    worst = max((one for one in others if not one.ready), key=loss, default=None)
    if worst and (lost := loss(worst)) > _MOST_LOST_DB:
        warn(
            f"the cut at {path.label} was chosen for the first curve, and passes "
            f"{lost:.1f} dB under the peak of {worst.name}; {keyword}='each' draws "
            "every one through its own peak"
        )
