"""The cuts or grids that a call means, and the two that a comparison means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..errors import SelectionError, held_warnings, warn
from ..model import cutting
from ..model import frequency as frequencies
from ..model.arrays import Floats
from ..model.cut import Cut, path_of
from ..model.cutting import NEARLY_PEAK_DB, CutKeyword, is_word
from ..model.farfield import ArrayField, display_name, level, provenance
from ..model.frames.resampling import field_like
from ..model.geometry.circle import between_planes
from ..model.geometry.directions import NEAR_DEG, Cone, EveryPlane, Path, Plane, fold
from ..model.pattern import Pattern
from ..model.polarization.components import TOTAL, Component
from ..model.provenance import ParameterValues, shared_parameters
from ..model.sweep import common_value
from .keywords import Normalize, Selection, Where
from .sources import as_list, in_memory
from .tables import (
    Choice,
    Origin,
    at_shared_frequency,
    choose,
    first_warning_only,
    from_each,
    fullest_cut,
    largest_grid,
    peak_db,
    why_not_a_curve,
)
from .transforms import transformed, warn_of_frame


@dataclass(frozen=True, eq=False)
class Trace:
    """What does not hold for all of `data` is None. A sweep of cuts has no `data`."""

    data: Any
    origins: tuple[Origin, ...]
    name: str | None
    steps: tuple[str, ...] = ()
    case: int | None = None
    table: int | None = None
    frequency: float | None = None
    gain_type: str = "relative"
    path: Path | None = None
    place: str = ""
    # The keywords that name this cut, direction or port alone.
    angles: dict[str, Any] = field(default_factory=dict)
    parameters: ParameterValues = ()
    # The frequency that was asked for, for which its own stands.
    wanted: float | None = None
    # What the traces of one source share, where that is not their origins.
    owner: object = None
    # Whether its file heads its gains dBic, though it lacks one hand or both.
    is_dbic: bool = False
    # The number of its case, which `case` has only where a label needs it.
    own_case: int | None = 0

    @property
    def source(self) -> object:
        """What is equal for all the traces that one source gives to a call."""
        return self.owner or self.origins


def make_trace(
    data: Any,
    choices: Sequence[Choice],
    path: Path | None = None,
    place: str = "",
    on: Iterable[Path | None] = (),
) -> Trace:
    """Return the trace of a cut along `path`, a sweep at `place`, or else a grid.

    `on` has the paths that a sweep was asked to keep to.
    """
    tables = [choice.tables[0] for choice in choices]
    return Trace(
        data,
        tuple(dict.fromkeys(choice.origin for choice in choices)),
        common_value(tables, "name", None),
        common_value(list(map(provenance, tables)), "steps", ()),
        common_value(choices, "case", None),
        common_value(choices, "table", None),
        None if data is None or place else choices[0].frequency,
        data.gain_type if data else common_value(tables, "gain_type", "relative"),
        path,
        path.label if path else place,
        dict(map(_keyword, filter(None, (path, *on)))),
        shared_parameters(tables),
        common_value(choices, "wanted", None),
        is_dbic=common_value(tables, "_is_dbic", False),
        own_case=common_value(tables, "case", None),
    )


def _keyword(path: Path) -> tuple[str, Any]:
    if isinstance(path, EveryPlane):
        return "phi", "all"
    if isinstance(path, Cone) and path.as_elevation:
        return "elevation", 90 - path.fixed
    return path.keyword, path.fixed


def peak_component(components: Sequence[Component]) -> Component:
    """Return the component whose peak is meant: the total, if several are drawn."""
    return components[0] if len(components) == 1 else TOTAL


def select_cuts(
    source: Any, selection: Selection, components: Sequence[Component]
) -> list[Trace]:
    """Return the cuts to overlay."""

    def cuts(chosen: list[Choice]) -> list[Trace]:
        return cuts_of(
            transformed(chosen, selection.changes), selection.where, components
        )

    def needs(chosen: list[Choice]) -> object:
        return [trace.data.gain(part) for trace in cuts(chosen) for part in components]

    return cuts(choose(source, selection.request, needs))


def cuts_of(
    chosen: list[Choice], where: Where, components: Sequence[Component]
) -> list[Trace]:
    """Return the cuts of tables that are chosen already."""
    for choice in chosen:
        if (given := choice.cut_or_sweep) and not isinstance(given, Cut):
            raise SelectionError(
                f"a {type(given).__name__} has no cut; give the file or the "
                "Pattern that it came from"
            )
    settled = resolve_paths(chosen, where, peak_component(components))
    traces = [
        _trace(choice, path)
        for choice, paths in zip(chosen, settled, strict=True)
        for path in _own_paths(choice.cut_or_sweep, paths, where)
    ]
    warn_of_frame(chosen, components)
    return traces


def _own_paths(cut: Cut | None, paths: list[Path], where: Where) -> list[Path]:
    """Return the paths or, if a cut was given, its own in the words of any keyword."""
    if cut is None:
        return paths
    own = path_of(cut)
    if not cutting.cut_keyword(where.phi, where.theta, where.elevation):
        return [own]
    for path in paths:
        if type(path) is type(own) and abs(path.fixed - own.fixed) <= NEAR_DEG:
            return [path]
    raise SelectionError(
        f"the Cut of {display_name(cut)} lies at {own.label}; leave out phi and theta, "
        "or give its Pattern"
    )


def _trace(choice: Choice, path: Path) -> Trace:
    if isinstance(path, EveryPlane):
        return make_trace(largest_grid(choice), [choice], path)
    cut = choice.cut_or_sweep or fullest_cut(choice, path)
    if reason := why_not_a_curve(cut):
        raise SelectionError(
            f"{choice.name} has only {reason} at {path.label}, which makes no curve; "
            "plot_sweep draws a direction against frequency, and info lists the "
            "file's cuts"
        )
    return make_trace(cut, [choice], path)


def select_grids(
    source: Any, selection: Selection, components: Sequence[Component] = ()
) -> list[Trace]:
    """Return the largest grid of each source and frequency that a call means."""
    chosen = choose(source, selection.request, lambda found: largest_grid(found[0]))
    chosen = [choice._replace(tables=[largest_grid(choice)]) for choice in chosen]
    warn_of_frame(chosen := transformed(chosen, selection.changes), components)
    return [make_trace(choice.tables[0], [choice]) for choice in chosen]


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


_MOST_LOST_DB = 1
_SAME_PLANE_DEG = 10


def with_principal_planes(chosen: Sequence[Choice], where: Where) -> Where:
    """Return the cuts with planes for "E" and "H", from the first source that tells."""

    def plane(letter: str) -> Plane:
        firsts: dict[Origin, Choice] = {}
        for choice in chosen:
            firsts.setdefault(choice.origin, choice)
        reasons, found = [], []
        for choice in firsts.values():
            try:
                if choice.cut_or_sweep:
                    raise SelectionError(f"{choice.name} is cut already")
                found.append(cutting.principal_plane(choice.tables, letter))
            except SelectionError as reason:
                reasons.append(str(reason))
        if found:
            apart = (between_planes(own.fixed, found[0].fixed) for own in found)
            # It keeps its name only if that is true of every source that can tell.
            return found[0] if max(apart) <= _SAME_PLANE_DEG else Plane(found[0].fixed)
        raise SelectionError(
            f"there is no {letter.upper()}-plane, since {', and '.join(reasons[:3])}. "
            "Or give the plane in degrees, as phi=0"
        )

    if not any(map(cutting.is_principal, angles := as_list(where.phi))):
        return where
    with first_warning_only():
        planes: Any = [plane(a) if cutting.is_principal(a) else a for a in angles]
    return where._replace(phi=planes)


def resolve_paths(
    chosen: list[Choice], where: Where, component: Component
) -> list[list[Path]]:
    """Return the paths of each choice. A peak is that of `component`."""
    where = with_principal_planes(chosen, where)
    if not (asked := cutting.cut_keyword(where.phi, where.theta, where.elevation)):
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
        found = [asked.worded(_peak(choice, asked, component)) for choice in leaders]
        by_name = {c.name: path for c, path in zip(leaders, found, strict=True)}
        for name, path in by_name.items():
            cutting.warn_near_pole(name, path)
        _warn_of_loss(chosen[len(leaders) :], found[0], asked.keyword, component)
        return found * (len(chosen) // len(leaders))

    return list(map(list, zip(*map(paths, angles), strict=True)))


def _gain(field: ArrayField, component: Component) -> Floats:
    return level(field) if component == TOTAL else field.gain(component)


def _default(chosen: list[Choice]) -> Path:
    tables = []
    for choice in chosen:
        if choice.cut_or_sweep:
            return path_of(choice.cut_or_sweep)
        for table in choice.tables:
            if not fold(table.theta, table.phi).is_single():
                return cutting.default_path(table)
            tables.append(table)
    return cutting.default_path(max(tables, key=lambda table: len(table.theta)))


def _peak(choice: Choice, asked: CutKeyword, component: Component) -> Path:
    """Return the path through the highest peak along which some table has a curve."""
    if cut := choice.cut_or_sweep:
        table = Pattern(cut.theta, cut.phi, total_db=_gain(cut, component))
        if isinstance(path_of(cut), asked.kind):
            return path_of(cut)
        return cutting.peak_path(table, asked.kind, level(table))

    gains = from_each(choice.tables, lambda table: (table, _gain(table, component)))
    best, *others = sorted(gains, key=lambda pair: -peak_db(pair[1]))
    first = cutting.peak_path(best[0], asked.kind, best[1])
    for table, gain in (best, *(pair for pair in others if peak_db(pair[1]) > -np.inf)):
        path = cutting.peak_path(table, asked.kind, gain)
        cuts = from_each(choice.tables, partial(cutting.cut_along, path=path))
        if not all(map(why_not_a_curve, cuts)):
            if (lost := peak_db(best[1]) - peak_db(gain)) > NEARLY_PEAK_DB:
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
                max(peak_db(_gain(part, component)) for part in fields)
                for fields in (choice.tables, cuts)
            )
        except SelectionError:
            return 0  # to draw it will raise
        return best - drawn if best > drawn else 0

    worst = max(
        (choice for choice in others if not choice.cut_or_sweep), key=loss, default=None
    )
    if worst and (lost := loss(worst)) > _MOST_LOST_DB:
        warn(
            f"the cut at {path.label} was chosen for the first curve, and passes "
            f"{lost:.1f} dB under the peak of {worst.name}; {keyword}='each' draws "
            "every one through its own peak"
        )


def select_pair(a: Any, b: Any, selection: Selection) -> list[Choice]:
    """Return one choice from each source, at a frequency that both have if any."""
    request = selection.request
    if any(is_word(angle, "each") for angle in selection.where):
        raise SelectionError(
            "two patterns are compared along one cut, so not at 'each'; give 'peak' or "
            "an angle, or overlay them with plot"
        )
    sides = [as_list(in_memory(source, request)) for source in (a, b)]
    if request.tolerance is not None and request.frequency is request.table is None:
        request = at_shared_frequency(sides, request)
    stated = [{table.frequency for table in side} - {None} for side in sides]
    chosen: list[Choice] = []
    for side, own, other in zip(sides, stated, stated[::-1], strict=True):
        # A keyword that only one of them needs is not held against the other.
        keywords: dict[str, Any] = {
            "frequency": None
            if len(own) <= 1 < len(other) or (other and not own)
            else request.frequency,
            "table": request.table if len(side) > 1 else None,
            "case": request.case if len({table.case for table in side}) > 1 else None,
        }
        if keywords["frequency"] is None and keywords["table"] is None:
            shared = [
                table
                for table in side
                if any(frequencies.is_near(hertz, table.frequency) for hertz in other)
            ]
            if chosen and any(
                frequencies.is_near(t.frequency, chosen[0].frequency) for t in shared
            ):
                keywords["frequency"] = chosen[0].frequency
            side = shared or side
        first, *more = choose(side, request._replace(**keywords), bool)
        if more:
            raise SelectionError(
                f"one table is compared with one, and {first.name} gives "
                f"{len(more) + 1}; choose one frequency and case"
            )
        chosen.append(first)
    return transformed(chosen, selection.changes)


def warn_of_levels(a: Choice, b: Choice, normalize: Normalize) -> None:
    """Warn if two choices are on scales whose difference means little."""
    kinds = [choice.tables[0].gain_type for choice in (a, b)]
    if kinds.count("relative") == 1 and not is_word(normalize, "each"):
        warn(
            f"{(a, b)[kinds.index('relative')].name} holds relative levels, so the "
            "difference has an arbitrary offset; normalize='each' compares the shapes"
        )


def best_overlap(b: Choice, like: ArrayField, path: Path | None) -> ArrayField:
    """Return b's table that reaches most of another's directions; then the finest."""

    def rank(table: ArrayField) -> tuple[int, int]:
        directions = fold(*np.broadcast_arrays(table.theta, table.phi))
        own = path.rows(directions)[0] if path else directions.theta
        return int(np.sum(~np.isnan(level(field_like(table, like))))), len(own)

    with held_warnings():
        return max(b.tables, key=rank) if b.tables[1:] else b.tables[0]
