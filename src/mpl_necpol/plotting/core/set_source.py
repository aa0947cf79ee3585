"""The curves of one call, and making one anew for `PatternLine.set_source`."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...errors import SelectionError
from ...model.cutting import is_word
from ...selection.keywords import DEFAULTS, Selection, Where, displaced_by
from ...selection.runs import read_once
from ...selection.sources import as_list
from .curves import Curve

# A function of a source and a selection. None for a curve of two sources.
Maker = Any


class Recipe(NamedTuple):
    """How to make one line's curve again."""

    make: Maker
    source: Any
    selection: Selection
    # What the call left open or gave several of, as this line has it.
    own: dict[str, Any]


class Call(NamedTuple):
    """The curves of one call, and how they were made."""

    make: Maker
    selection: Selection
    curves: list[Curve]
    # For one panel of a grid, the curves of all.
    among: Sequence[Curve] = ()

    @classmethod
    def of(cls, make: Maker, source: Any, selection: Selection) -> "Call":
        if isinstance(source, Call):  # a grid makes all at once, for their 0 dB
            return source
        # An iterator would be empty when a line is made again.
        lists = {
            k: list(v) for k, v in selection.keywords.items() if isinstance(v, Iterator)
        }
        selection = selection.changed(lists)
        return cls(make, selection, make(source, selection))

    def recipes(self) -> list[Recipe]:
        return _recipes(*self)


def _recipes(
    make: Maker,
    selection: Selection,
    curves: Sequence[Curve],
    among: Sequence[Curve] = (),
) -> list[Recipe]:
    """Return the recipe of each curve of one call."""
    given = selection.keywords
    is_overlay = len({curve.trace for curve in among or curves}) > 1

    def recipe(curve: Curve) -> Recipe:
        trace = curve.trace
        own = {"frequency": trace.frequency, "table": trace.table, "case": trace.case}
        own = {k: v for k, v in own.items() if v is not None and _is_open(given[k])}
        fixed = dict.fromkeys(own)
        if not any(given[key] is not None for key in trace.angles):
            own |= trace.angles
        elif is_overlay:
            fixed |= {
                k: v for k, v in trace.angles.items() if not is_word(given[k], "each")
            }
        if is_overlay and given["normalize"] is True:
            fixed["normalize"] = curve.offset_db
        if is_overlay and given["boresight"] is not None:
            fixed["boresight"] = trace.origins[0].boresight
        sources = [origin.source for origin in trace.origins]
        return Recipe(make, sources, selection.changed(fixed), own)

    return list(map(recipe, curves))


def _is_open(given: Any) -> bool:
    return given is None or is_word(given, "all") or len(as_list(given)) > 1


def remake_curve(
    recipe: Recipe, old: Curve, source: Any, changes: dict[str, Any]
) -> tuple[Curve, Recipe]:
    """Return a line's curve, and its recipe, after some changes."""
    if unknown := changes.keys() - DEFAULTS:
        raise TypeError(
            f"set_source has no keyword {min(unknown)!r}; it has {', '.join(DEFAULTS)}"
        )
    displaced = displaced_by(changes, is_cut=bool(old.trace.path) or old.data is None)
    selection = recipe.selection.changed(dict.fromkeys(displaced) | changes)
    own = {k: v for k, v in recipe.own.items() if k not in (*displaced, *changes)}
    tables = read_once(recipe.source if source is None else source, selection.request)
    # Another source need not have the old one's frequency, case or only cut.
    angles = {key: value for key, value in own.items() if key in Where._fields}
    *attempts, last = [own] if source is None else [own, angles, {}]
    for kept in (*attempts, last):
        try:
            curves = recipe.make(tables, selection.changed(kept))
            break
        except SelectionError:
            if kept is last:
                raise
    new = _recipes(recipe.make, selection, curves)
    # A whole pair is made again, so that each half keeps its distance from the peak.
    found = [
        (curve, made._replace(source=tables))
        for curve, made in zip(curves, new, strict=True)
        if "basis" in changes or curve.component.name == old.component.name
    ] or list(zip(curves, new, strict=True))
    if len(found) > 1:
        raise SelectionError(
            f"a line shows one curve, and this selects {len(found)}; name one "
            "component, cut and frequency"
        )
    return found[0]
