"""The sweeps that a call means: one case's frequencies, in a direction or a cut."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..errors import SelectionError, warn
from ..model import cutting
from ..model.cut import Cut
from ..model.farfield import ArrayField, display_name, has_gain, level
from ..model.frequency import as_text, middle
from ..model.geometry import circle
from ..model.geometry.directions import Cone, Path, Plane, fold
from ..model.point import Point
from ..model.polarization.components import TOTAL, Component
from ..model.sweep import Sweep, stack
from .cuts import (
    Trace,
    make_trace,
    peak_component,
    resolve_paths,
    with_principal_planes,
)
from .keywords import Selection, Where
from .sources import as_list, gather_patterns
from .tables import (
    SAME_DB,
    Choice,
    Origin,
    best_of,
    by_case,
    first_warning_only,
    from_each,
    fullest_cut,
    peak_db,
)
from .transforms import transformed, warn_of_frame

EACH_PEAK = "Each frequency's peak"
Series = list[Choice]
_Result = TypeVar("_Result")


def select_series(
    source: Any, selection: Selection, needs: Callable[[Series], object]
) -> list[Series]:
    """Return the steps of each source and case, by ascending frequency.

    Against frequency, sources that have one each, all different, are one series.
    """

    def ordered(steps: Series) -> Series:
        is_alone = len(steps) == 1 and not selection.is_against_frequency
        return steps if is_alone else _with_frequency(steps)

    def is_a_sweep(steps: Series) -> bool:
        needs(transformed(ordered(steps), selection.changes))
        return len(steps) > 1

    found = [
        ordered(steps)
        for item in gather_patterns(source, pool_unnamed=True)
        for steps in by_case(item, selection.request, is_a_sweep)
    ]
    steps = [step for series in found for step in series]
    after = iter(steps := transformed(steps, selection.changes))
    found = [[next(after) for _ in series] for series in found]
    counts = len({s.frequency for s in steps}), len({s.origin for s in steps})
    is_one = selection.is_against_frequency and min(counts) == len(steps)
    return [by_frequency(steps)] if is_one else found


def _with_frequency(steps: Series) -> Series:
    if not (known := [step for step in steps if step.frequency]):
        raise SelectionError(
            f"{steps[0].name} states no frequency, so it makes no sweep; give each of "
            "its tables one with Pattern.replace(frequency=...)"
        )
    if len(known) < len(steps):
        warn(f"{steps[0].name} has tables without a frequency, which are left out")
    return by_frequency(known)


def by_frequency(steps: Series) -> Series:
    """Return steps in the order of their frequencies, which must all differ."""
    seen: dict[float, Choice] = {}
    for step in steps:
        hertz = step.frequency or 0
        if (other := seen.setdefault(hertz, step)) is not step:
            raise SelectionError(
                f"{other.name} and {step.name} both give {as_text(hertz)}; "
                "sweep each by itself"
            )
    return [seen[hertz] for hertz in sorted(seen)]


def _from_common_tables(steps: Series, take: Callable[[Series], _Result]) -> _Result:
    """Take from the tables that all steps share or, failing that, from all."""
    if all(len(step.tables) == 1 for step in steps):
        return take(steps)

    def angles(table: ArrayField) -> int:
        return hash((table.theta.tobytes(), table.phi.tobytes()))

    if common := set.intersection(*(set(map(angles, step.tables)) for step in steps)):
        kept = ([t for t in step.tables if angles(t) in common] for step in steps)
        try:
            return take(
                [s._replace(tables=t) for s, t in zip(steps, kept, strict=True)]
            )
        except SelectionError:
            pass
    return take(steps)


def _warn_if_unlike(steps: Series, fields: list[list[Any]]) -> None:
    """Warn if the samples behind each step's figure are of different kinds."""
    known: dict[bytes, object] = {}

    def extent(field: ArrayField) -> object:
        key = np.asarray(field.theta).tobytes() + np.asarray(field.phi).tobytes()
        if key not in known:
            theta, phi, _ = fold(*np.broadcast_arrays(field.theta, field.phi))
            theta = np.minimum(theta, 90 if field.over_ground else 180)
            phi = np.unique(phi)
            is_round = len(phi) > 2 and not circle.gaps_after(phi).any()
            ends = theta.min(), theta.max(), *(() if is_round else phi[[0, -1]])
            known[key] = tuple(np.round(ends))
        return known[key]

    extents = [set(map(extent, step_fields)) for step_fields in fields]
    for what, kinds in (
        ("cover different angles", extents),
        ("hold different kinds of gain", [{s.tables[0].gain_type} for s in steps]),
    ):
        if odd := [s for s, kind in zip(steps, kinds, strict=True) if kind != kinds[0]]:
            first, other = (as_text(s.frequency or 0) for s in (steps[0], odd[0]))
            warn(
                f"the tables of {odd[0].name} at {other} and of {steps[0].name} at "
                f"{first} {what}, so the sweep may jump there; narrow it with "
                "frequency= or table=, or name a direction that both have"
            )
            return


class SweepDirection(NamedTuple):
    """The cone and the plane of a direction. What is left open, the peak decides."""

    cone: Path | None
    plane: Path | None

    def words(self, sweeps: list[Sweep], as_elevation: bool = False) -> str:
        """Return what is true of the directions of all the sweeps."""
        theta, phi = np.concatenate(
            [(sweep.theta, sweep.phi) for sweep in sweeps], axis=1
        )
        if np.ptp(theta) == 0 and (np.ptp(phi) == 0 or theta[0] % 180 == 0):
            is_own = self.cone and abs(self.cone.fixed - theta[0]) < 0.1
            cone = self.cone if self.cone and is_own else Cone(theta[0], as_elevation)
            return f"{cone.label}, {Plane(phi[0]).label}"
        cone_text = f" at {self.cone.label}" if self.cone else ""
        return EACH_PEAK + (f" in {self.plane.label}" if self.plane else cone_text)


def sweep_directions(where: Where) -> list[SweepDirection]:
    """Return each direction that a sweep's keywords name."""
    cones = cutting.cut_keyword(None, where.theta, where.elevation)
    planes = cutting.CutKeyword("phi", where.phi)

    def direction(down: Any, across: Any) -> SweepDirection:
        cone = cones.path(down) if cones and not _follows_peak(down) else None
        plane = None if _follows_peak(across) else planes.path(across)
        # A θ past the pole lies in the plane's other half.
        if cone and plane and cones and cones.keyword == "theta":
            plane = replace(plane, fixed=float(fold(float(down), plane.fixed).phi))
        return SweepDirection(cone, plane)

    pairs = itertools.product(as_list(cones and cones.given), as_list(where.phi))
    if not (found := [direction(*pair) for pair in pairs]):
        raise SelectionError("the list of angles is empty; give at least one")
    return found


def _follows_peak(angle: Any) -> bool:
    return angle is None or any(
        cutting.is_word(angle, word) for word in ("peak", "each")
    )


def sweep_through(
    steps: Series, direction: SweepDirection, component: Component
) -> Sweep:
    """Return the sweep through one direction, or through each step's peak."""
    path = direction.cone or direction.plane

    def take(steps: Series) -> Sweep:
        searched: list[list[Any]] = []
        if direction.cone and direction.plane:
            points = _points(
                steps, [(direction.cone.fixed, direction.plane.fixed)] * len(steps)
            )
            searched = [[] for _ in steps]
        elif path:
            with first_warning_only():
                searched = [[fullest_cut(step, path)] for step in steps]
            tops = (path.direction(_top(cut, component)) for (cut,) in searched)
            points = _points(steps, list(tops))
        else:
            searched = [step.tables for step in steps]
            points = [_peak(step, component) for step in steps]
        _warn_if_unlike(steps, searched)
        return stack(points)

    return _from_common_tables(steps, take)


def _gain(field: ArrayField, component: Component) -> Any:
    """Return the gain whose peak is meant. Without a total, that is the strongest."""
    if component != TOTAL or field.total_db is not None:
        return field.gain(component)
    if not has_gain(field):
        raise SelectionError(
            f"{display_name(field)} has no gain, and so no peak; name the direction, "
            "with theta= and phi="
        )
    return level(field)


def _peak(step: Choice, component: Component) -> Point:
    table = step.tables[0]
    if len(step.tables) == len(table.theta) == 1:  # whose one cell may be empty
        return cutting.point_towards(table, table.theta[0], table.phi[0])
    if len(step.tables) > 1:
        table = max(step.tables, key=lambda table: peak_db(_gain(table, component)))
    return cutting.peak_point(table, _gain(table, component), component.turns_at_pole)


def _top(cut: Cut, component: Component) -> float:
    part = circle.distinct(cut.angle)
    tied = circle.at_top(np.fmax(_gain(cut, component)[part], -np.inf))
    return float(cut.angle[part][circle.top(cut.angle[part], tied)])


def _points(steps: Series, directions: list[tuple[float, float]]) -> list[Point]:
    is_mixed = not all(step.tables[0].over_ground for step in steps)

    def found(step: Choice, theta: float, phi: float) -> list[Point]:
        take = partial(cutting.point_towards, theta=theta, phi=phi)
        try:
            return from_each(step.tables, take)
        except SelectionError:
            # NEC prints no rows under the ground, where a mixed sweep has no value.
            is_buried = is_mixed and theta > 90 and step.tables[0].over_ground
            if not (step.interpolate or is_buried):
                raise
        return [best_of(step.tables, partial(take, interpolate=True), lambda _: 0)]

    points = []
    with first_warning_only():
        for step, direction in zip(steps, directions, strict=True):
            first, *others = found(step, *direction)
            points.append(first)
            if others and not np.allclose(
                list(map(level, others)), level(first), 0, SAME_DB, True
            ):
                warn(
                    f"{step.name} has several tables at one frequency that differ in "
                    "this direction; taking the first. Choose with table="
                )
    return points


def select_sweeps(
    source: Any, selection: Selection, components: list[Component]
) -> list[Trace]:
    """Return each sweep that a call means."""
    component = peak_component(components)
    items = gather_patterns(source, pool_unnamed=True)
    if items and all(isinstance(item, Sweep) for item in items):
        request, where = selection.request, selection.where
        given = (*where, *request[:2], request.case, *selection.changes[:2])
        if any(value is not None for value in given):
            raise SelectionError(
                "a Sweep's direction and frequencies are fixed; choose them in sweep"
            )
        return [
            make_trace(
                sweep,
                [Choice(Origin(sweep), [sweep])],
                place=SweepDirection(None, None).words([sweep]),
            )
            for sweep in items
        ]

    def needs(steps: Series) -> object:
        where = with_principal_planes([middle(steps)], selection.where)
        return [sweep_through(steps, a, component) for a in sweep_directions(where)]

    series = select_series(items, selection, needs)
    where = with_principal_planes(list(map(middle, series)), selection.where)
    wanted = sweep_directions(where)
    warn_of_frame(list(map(middle, series)), components)
    swept = {
        direction: [sweep_through(s, direction, component) for s in series]
        for direction in wanted
    }
    words = {
        direction: direction.words(found, selection.where.elevation is not None)
        for direction, found in swept.items()
    }
    return [
        make_trace(swept[direction][index], steps, place=words[direction], on=direction)
        for (index, steps), direction in itertools.product(enumerate(series), wanted)
    ]


def select_cut_sweeps(
    source: Any, selection: Selection, component: Component
) -> list[tuple[Trace, Path, list[Cut]]]:
    """Return the same cut at each frequency, for each sweep that a call means."""

    def along(steps: Series, path: Path) -> list[Cut]:
        with first_warning_only():
            cuts = [fullest_cut(step, path) for step in steps]
        _warn_if_unlike(steps, [[cut] for cut in cuts])
        return cuts

    def cuts(series: list[Series]) -> list[tuple[Trace, Path, list[Cut]]]:
        middles = [_from_common_tables(steps, middle) for steps in series]
        warn_of_frame(middles, [component])
        settled = resolve_paths(middles, selection.where, component)
        return [
            (
                make_trace(None, steps, place=path.label, on=[path]),
                path,
                _from_common_tables(steps, partial(along, path=path)),
            )
            for steps, paths in zip(series, settled, strict=True)
            for path in paths
        ]

    return cuts(select_series(source, selection, lambda steps: cuts([steps])))
