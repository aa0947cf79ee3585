"""The cuts, or the grid, that a call means."""

from collections.abc import Sequence
from typing import Any

from ..errors import SelectionError
from ..model import cutting
from ..model.cut import Cut, path_of
from ..model.farfield import called
from ..model.geometry.directions import NEAR_DEG
from ..model.geometry.paths import EveryPlane, Path
from ..model.polarization.components import TOTAL, Component
from .changing import changed, warn_of_frame
from .choices import Choice, choose
from .keywords import Selection, Where
from .settling import settle
from .tables import fullest, largest_grid, shortfall
from .traces import Trace, traced


def leading(components: Sequence[Component]) -> Component:
    """Return whose peak is meant: that of the component drawn, if only one is."""
    return components[0] if len(components) == 1 else TOTAL


def select_cuts(
    source: Any, selection: Selection, components: Sequence[Component]
) -> list[Trace]:
    """Return the cuts to overlay."""

    def cuts(chosen: list[Choice]) -> list[Trace]:
        return cuts_of(changed(chosen, selection.changes), selection.where, components)

    def needs(chosen: list[Choice]) -> object:
        return [one.data.gain(part) for one in cuts(chosen) for part in components]

    return cuts(choose(source, selection.request, needs))


def cuts_of(
    chosen: list[Choice], where: Where, components: Sequence[Component]
) -> list[Trace]:
    """Return the cuts of tables that are chosen already."""
    for one in chosen:
        if one.ready and not isinstance(one.ready, Cut):
            raise SelectionError(
                f"a {type(one.ready).__name__} has no cut; give the file or the "
                "Pattern that it came from"
            )
    settled = settle(chosen, where, leading(components))
    traces = [
        _trace(choice, path)
        for choice, paths in zip(chosen, settled, strict=True)
        for path in ([_own_path(choice.ready, paths, where)] if choice.ready else paths)
    ]
    warn_of_frame(chosen, components)
    return traces


def _own_path(cut: Cut, paths: list[Path], where: Where) -> Path:
    """Return the path of a cut that was given, in the words of any keyword for it."""
    own = path_of(cut)
    if not cutting.asked_cut(where.phi, where.theta, where.elevation):
        return own
    for path in paths:
        if type(path) is type(own) and abs(path.fixed - own.fixed) <= NEAR_DEG:
            return path
    raise SelectionError(
        f"the Cut of {called(cut)} lies at {own.label}; leave out phi and theta, or "
        "give its Pattern"
    )


def _trace(choice: Choice, path: Path) -> Trace:
    if isinstance(path, EveryPlane):
        return traced(largest_grid(choice), [choice], path)
    cut = choice.ready or fullest(choice, path)
    if lack := shortfall(cut):
        raise SelectionError(
            f"{choice.name} has only {lack} at {path.label}, which makes no curve; "
            "plot_sweep draws a direction against frequency, and info lists the "
            "file's cuts"
        )
    return traced(cut, [choice], path)


def select_grids(
    source: Any, selection: Selection, components: Sequence[Component] = ()
) -> list[Trace]:
    """Return the largest grid of each source and frequency that a call means."""
    chosen = choose(source, selection.request, lambda found: largest_grid(found[0]))
    chosen = [one._replace(tables=[largest_grid(one)]) for one in chosen]
    warn_of_frame(chosen := changed(chosen, selection.changes), components)
    return [traced(one.tables[0], [one]) for one in chosen]


def select_grid(
    source: Any, selection: Selection, components: Sequence[Component] = ()
) -> Trace:
    """Return the one grid that a call means."""
    trace, *others = select_grids(source, selection, components)
    if others:
        raise SelectionError(
            f"a map shows one table, and this is {len(others) + 1}; choose one source, "
            "case and frequency or table, and give each other its own axes"
        )
    return trace
