"""The cases, frequencies and cuts that the data has, and the nearest to those asked."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any

import numpy as np

from ...errors import SelectionError, held_warnings
from ...model import cutting
from ...model import frequency as frequencies
from ...model.farfield import below_horizon
from ...model.geometry.directions import fold
from ...model.geometry.paths import Cone, Plane
from ...model.pattern import Pattern
from ...selection.keywords import Changes, Where, displaced_by
from ...selection.sources import gather_patterns
from ...selection.tables import Choice, Origin
from ...selection.transforms import transformed

Keywords = dict[str, Any]


def merged(old: Keywords, changes: Keywords) -> Keywords:
    """Return keywords after some changes. None leaves one open."""
    dropped = displaced_by(key for key, value in changes.items() if value is not None)
    kept = {key: value for key, value in old.items() if key not in dropped}
    return {key: value for key, value in (kept | changes).items() if value is not None}


class Stops:
    """What the sliders can stop at, in the first source."""

    def __init__(self, sources: list[Any]) -> None:
        first = gather_patterns(sources, pool_unnamed=True)[0]
        self._tables: list[Pattern] = first if isinstance(first, list) else []
        self.cases = sorted({table.case for table in self._tables})
        self._cuts = lru_cache(maxsize=64)(_cuts)

    def case_of(self, case: int | None, table: int | None) -> int:
        """Return the case of a trace, which names none where that is plain."""
        if table is not None and self._tables:
            return self._tables[table].case
        return self.cases[0] if case is None and self.cases else case or 0

    def steps(self, case: int) -> list[Keywords]:
        """Return the keywords of a case's frequencies, then of its tables without."""
        own = [(i, one) for i, one in enumerate(self._tables) if one.case == case]
        known = sorted({one.frequency for _, one in own if one.frequency})
        loose = [{"table": index} for index, one in own if not one.frequency]
        return [*({"frequency": hertz, "case": case} for hertz in known), *loose]

    def cuts(self, case: int, step: Keywords, boresight: Any, keyword: str) -> Any:
        """Return the ascending angles that a cut's keyword can take at one step."""
        tables = tuple(
            table
            for index, table in enumerate(self._tables)
            if index == step.get("table")
            or (table.case, table.frequency) == (case, step.get("frequency", 0))
        )
        axis = boresight if np.ndim(boresight) == 0 else tuple(boresight)
        planes, cones = self._cuts(tables, axis)
        return {"phi": planes, "theta": cones, "elevation": 90 - cones[::-1]}[keyword]

    def nearest(self, wanted: Keywords, fixed: Collection[str]) -> Keywords:
        """Return the keywords that come nearest, without changing those `fixed`."""
        if not self._tables:
            return wanted
        found = dict(wanted)

        def bend(key: str, present: Any, period: float = np.inf) -> None:
            if key in fixed or not isinstance(found.get(key), int | float):
                return
            apart = np.abs(np.subtract(present, found[key])) % period
            apart = np.minimum(apart, period - apart)
            found[key] = (
                np.asarray(present)[apart.argmin()].item() if len(apart) else None
            )

        bend("case", self.cases)
        bend("table", range(len(self._tables)))
        step = {k: found.get(k) for k in ("case", "table")}
        if not all(isinstance(one, int | None) for one in step.values()):
            return merged({}, found)
        case = self.case_of(step["case"], None if "table" in fixed else step["table"])
        if len(asked := frequencies.requested(found.get("frequency")) or []) == 1:
            known = [s["frequency"] for s in self.steps(case) if "frequency" in s]
            found["frequency"] = asked[0]
            bend("frequency", known)
        for key in Where._fields:
            present = self.cuts(case, merged({}, found), found.get("boresight"), key)
            bend(key, present, 360)
        return merged({}, found)


def _cuts(tables: tuple[Pattern, ...], boresight: Any) -> tuple[Any, Any]:
    """Return the φ of the planes and the θ of the cones that make curves."""
    found: dict[type, list[float]] = {Plane: [], Cone: []}
    try:
        with held_warnings():
            chosen = [Choice(Origin(None), list(tables))] if tables else []
            chosen = chosen and transformed(chosen, Changes(boresight))
    except SelectionError:
        chosen = []  # to draw it will say why
    for table in (table for choice in chosen for table in choice.tables):
        directions = fold(table.theta, table.phi)
        if directions.is_single():
            continue
        if only := cutting.only_path(table, directions):
            found[type(only)].append(only.fixed)
            continue
        directions = directions.take(~below_horizon(table) & ~directions.on_pole)
        for kind, angles in found.items():
            angles += kind.present(directions).tolist()  # type: ignore[attr-defined]
    return np.unique(found[Plane]), np.unique(found[Cone])
