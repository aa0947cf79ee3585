"""Choosing a source's case and frequency, and then among the tables that they have."""

import operator
import pathlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..errors import NecPolWarning, SelectionError, held_warnings, warn
from ..formats.io.opening import is_path, name_of
from ..formats.io.reading import survey
from ..model import cutting
from ..model import frequency as frequencies
from ..model.cut import Cut, path_of
from ..model.cutting import is_word
from ..model.farfield import AnyField, FarField, below_horizon, display_name, level
from ..model.frequency import middle
from ..model.geometry import circle
from ..model.geometry.directions import NEAR_DEG, EveryPlane, Path, fold
from ..model.pattern import Pattern
from ..model.runs.run import Run
from ..model.sampling.classify import only_path
from ..model.sampling.weights import way_to_fill
from .keywords import Request
from .sources import as_list, gather_patterns, in_memory, load_tables

# From this size on, it pays to list a file's frequencies first and parse only one.
_SURVEY_BYTES = 1 << 23
# Two tables of one run agree to their printed digits.
SAME_DB = 0.02

_Item = TypeVar("_Item")


@dataclass(eq=False)
class Origin:
    """One gathered source of one call, in a form that can be chosen from again."""

    source: Any
    boresight: Any = None  # as the call settled it


class Choice(NamedTuple):
    """One case's tables at one frequency, or one table that is chosen by itself."""

    origin: Origin
    tables: list[Pattern]
    # The indices are None where there is no other to tell this one from.
    table: int | None = None
    case: int | None = None
    interpolate: bool = False
    # The frequency that was asked for, for which its own stands.
    wanted: float | None = None

    @property
    def name(self) -> str:
        return self.tables[0].name or "the pattern"

    @property
    def frequency(self) -> float | None:
        return self.tables[0].frequency

    @property
    def cut_or_sweep(self) -> Any:
        """The cut or the sweep that was given in the place of a table, if any."""
        return None if isinstance(self.tables[0], Pattern) else self.tables[0]


# Raises SelectionError if the choices lack the requested data. A false result means
# that they serve only if no other case does.
Check = Callable[[list[Choice]], object]
_Narrow = Callable[[list[Choice]], list[Choice]]


def choose(source: Any, request: Request, needs: Check) -> list[Choice]:
    """Return what to draw of each source: by default, its middle frequency."""
    is_named = request.frequency is not None or request.table is not None
    chosen: list[Choice] = []
    if request.tolerance is not None and not is_named:
        source = in_memory(source, request)
        request = at_shared_frequency(source, request)
        is_named = request.frequency is not None
    for item in gather_patterns(source, pool_unnamed=is_named):
        if isinstance(item, FarField):
            chosen += _at_frequencies([Choice(Origin(item), [item])], request)  # type: ignore[list-item]
        elif not is_named and len(known := _surveyed(item, request)) > 1:
            chosen += by_case(item, request._replace(frequency=middle(known)), needs)[0]
            warn_of_middle(chosen[-1].name, known)
        else:
            for case in by_case(
                item, request, needs, list if is_named else _only_middle
            ):
                chosen += case
    return chosen


def by_case(
    item: Any, request: Request, needs: Check, narrow: _Narrow = list
) -> list[list[Choice]]:
    """Return the choices of each case that a call means, in one gathered source."""
    tables = load_tables(item, request)
    origin = Origin(item if is_path(item) else tables)
    if request.table is not None:
        return [_at_frequencies(_by_index(origin, tables, request), request)]
    cases = _cases(origin, tables)

    def pick(case: int) -> list[Choice]:
        return narrow(_at_frequencies(cases[case], request))

    if request.case is not None or len(cases) == 1:
        return list(map(pick, asked_cases(tables, request)))
    return [first_case(tables, pick, needs)]


def tables_of(item: Any, request: Request) -> list[Pattern]:
    """Return the tables of one gathered source that a request names, in their order."""
    tables = load_tables(item, request)
    cases = asked_cases(tables, request)
    if request.table is None:
        found = [
            Choice(Origin(item), [table]) for table in tables if table.case in cases
        ]
    else:
        found = _by_index(Origin(item), tables, request)
    chosen = {id(choice.tables[0]) for choice in _at_frequencies(found, request)}
    return [table for table in tables if id(table) in chosen]


def _cases(origin: Origin, tables: list[Pattern]) -> dict[int, list[Choice]]:
    """Return each case's frequencies, ascending, and then its tables without one."""
    are_several = any(table.case for table in tables)
    loose = Counter(table.case for table in tables if table.frequency is None)
    found: dict[tuple[int, bool, float], Choice] = {}
    for index, table in enumerate(tables):
        # One antenna's two cuts are one choice, as they are with a frequency.
        is_part = "principal_cut" in table.metadata
        place = -1 if is_part else index
        key = table.case, table.frequency is None, table.frequency or place
        is_alone = len(tables) == 1 or (are_several and loose[table.case] == 1)
        number = None if table.frequency or is_alone or is_part else index
        empty = Choice(origin, [], number, table.case if are_several else None)
        found.setdefault(key, empty).tables.append(table)
    cases: dict[int, list[Choice]] = {}
    for key in sorted(found):
        cases.setdefault(key[0], []).append(found[key])
    return cases


def asked_cases(parts: Sequence[Pattern | Run], request: Request) -> list[int]:
    """Return the cases that a request names among a source's tables or runs, or all."""
    present = sorted({part.case for part in parts})
    if request.case is None or is_word(request.case, "all"):
        return present
    return _indices_among("case", request.case, present, parts[0].name)


def _by_index(origin: Origin, tables: list[Pattern], request: Request) -> list[Choice]:
    name, cases = tables[0].name, asked_cases(tables, request)
    indices = _indices_among("table", request.table, range(len(tables)), name)
    for index in indices:
        if tables[index].case not in cases:
            raise SelectionError(
                f"table {index} of {name or 'the pattern'} is in case "
                f"{tables[index].case}; tables count through the whole file, so leave "
                "out case"
            )
    return [Choice(origin, [tables[index]], index) for index in indices]


def _indices_among(
    kind: str, given: Any, present: Sequence[int], name: str | None
) -> list[int]:
    found = []
    for asked in as_list(given):
        try:
            index = operator.index(asked)
            found.append(present[index if index < 0 else present.index(index)])
        except (IndexError, TypeError, ValueError):
            first, last = present[0], present[-1]
            has = (
                f"{kind}s {first} to {last}" if last > first else f"only {kind} {last}"
            )
            raise SelectionError(
                f"{name or 'the pattern'} has no {kind} {asked!r}; it has {has}"
            ) from None
    if not found:
        raise SelectionError(f"the list of {kind}s is empty; give at least one")
    return found


def _at_frequencies(found: list[Choice], request: Request) -> list[Choice]:
    if (asked := frequencies.requested(request.frequency)) is None:
        return found
    name = found[0].name + f" (case {found[0].case})" * (found[0].case is not None)
    present = [choice.frequency for choice in found]
    wanted: dict[float, float] = {}
    for hertz in asked:
        wanted.setdefault(request.nearest(hertz, present, name), hertz)
    return [
        choice._replace(wanted=hertz)
        for own, hertz in wanted.items()
        for choice in found
        if choice.frequency == own
    ]


def shared_frequencies(sources: list[Any], request: Request) -> list[float]:
    """Return the first source's frequencies that all have, of sources in memory.

    One that states no frequency has no say.
    """
    tables = map(as_list, sources)
    named = [(display_name(own[0]), [t.frequency for t in own]) for own in tables]
    return common_frequencies(named, request)


def common_frequencies(
    sources: Sequence[tuple[str, Sequence[float | None]]], request: Request
) -> list[float]:
    """Return the same, from each source's name and frequencies."""
    bands = {
        index: np.unique(band)
        for index, (_, own) in enumerate(sources)
        if (band := [hertz for hertz in own if hertz])
    }
    if not bands:
        return []

    def furthest(hertz: float) -> tuple[float, int]:
        """Return, of each source's nearest frequency, the furthest and its source."""
        nearest = (band[np.abs(band - hertz).argmin()] for band in bands.values())
        return max(
            zip(nearest, bands, strict=True), key=lambda pair: abs(pair[0] - hertz)
        )

    first = min(bands)
    others = {hertz: furthest(hertz) for hertz in bands[first].tolist()}
    near = [
        h
        for h, (own, _) in others.items()
        if frequencies.is_near(h, own, request.tolerance)
    ]
    if not near:
        hertz = min(others, key=lambda hertz: abs(others[hertz][0] / hertz - 1))
        own, index = others[hertz]
        raise SelectionError(
            f"the sources have no frequency in common; the nearest are "
            f"{frequencies.as_text(hertz)} of {sources[first][0]} and "
            f"{frequencies.as_text(own)} of {sources[index][0]}. "
            f"{frequencies.tolerance_for(hertz, own)} takes them for one"
        )
    # Where several of a fine sweep are near one table, only the nearest stands for it.
    best: dict[float, float] = {}
    for hertz in sorted(near, key=lambda hertz: abs(others[hertz][0] - hertz)):
        best.setdefault(others[hertz][0], hertz)
    return sorted(best.values())


def at_shared_frequency(sources: list[Any], request: Request) -> Request:
    """Return a request for the middle one of the frequencies that all sources have."""
    if not (shared := shared_frequencies(sources, request)):
        return request
    warn_of_middle(display_name(as_list(sources)[0]), shared)
    return request._replace(frequency=middle(shared))


def first_case(
    parts: Sequence[Pattern | Run],
    pick: Callable[[int], _Item],
    needs: Callable[[_Item], object],
) -> _Item:
    """Pick from the first case that contains the requested data, with one warning.

    `parts` are a source's tables or runs, and `needs` works as a `Check` does.
    """
    cases = asked_cases(parts, Request())
    good: list[tuple[int, _Item, list[NecPolWarning]]] = []
    fallbacks, misses = good.copy(), []
    for case in cases:
        try:
            with held_warnings() as warnings:
                found = pick(case)
            with held_warnings():
                (good if needs(found) else fallbacks).append((case, found, warnings))
        except SelectionError as miss:
            misses.append(miss)
        if len(good) > 1:
            break
    if not (fitting := good or fallbacks):
        raise misses[0]
    case, found, warnings = fitting[0]
    messages = list(map(str, warnings))
    if len(fitting) > 1:
        messages.insert(
            0,
            f"{parts[0].name or 'the pattern'} holds {len(cases)} cases (antennas, "
            f"grounds, loads or excitations); taking case {case}. Choose with case=, "
            "as info lists them",
        )
    if messages:
        warn(". ".join(messages))
    return found


def _surveyed(item: Any, request: Request) -> list[float]:
    """Return the frequencies of a large file, if they alone tell its tables apart."""
    path = pathlib.Path(name_of(item)) if is_path(item) else None
    is_large = path and path.is_file() and path.stat().st_size >= _SURVEY_BYTES
    if request.case is not None or not is_large:
        return []
    present = survey(item, request.format, request.reader_options or {})
    known = {hertz for hertz, case in present if hertz and not case}
    return sorted(known) if all(h and not case for h, case in present) else []


def _only_middle(found: list[Choice]) -> list[Choice]:
    known = [choice.frequency for choice in found if choice.frequency]
    warn_of_middle(middle(found).name, known, [c.table for c in found[len(known) :]])
    return [middle(found)]


def warn_of_middle(
    name: str,
    known: Sequence[float],
    tables: Sequence[int | None] = (),
    can_overlay: bool = True,
) -> None:
    """Warn if there are several frequencies, or tables without one, to choose from."""
    options = [*map(frequencies.as_text, known), *(f"table {i}" for i in tables)]
    if len(options) < 2:
        return
    present = [frequencies.listed(known)] if known else []
    if tables:
        listed = ", ".join(map(str, tables[:12])) + ", ..." * (len(tables) > 12)
        present.append(f"tables {listed} without a frequency")
    warn(
        f"{name}: drawing {middle(options)}, the middle one of "
        f"{' and '.join(present)}. Choose with {'table' if tables else 'frequency'}="
        + ", which a view of lines also takes as 'all'"
        * (can_overlay and not tables)
    )


@contextmanager
def first_warning_only() -> Iterator[None]:
    """Let only the first of a block's warnings through: a sweep's are all alike."""
    with held_warnings() as warnings:
        yield
    if warnings:
        warn(warnings[0])


def peak_db(gain: Any) -> float:
    """Return the highest of some gains in dB, ignoring NaN; -inf if there is none."""
    return float(np.fmax.reduce(np.ravel(gain), initial=-np.inf))


def why_not_a_curve(cut: Cut) -> str:
    """Return the few directions of a cut that makes no curve, in words, or else ""."""
    first, *others = cut.angle[circle.distinct(cut.angle)]
    if len(others) != 1:
        return "" if others else "one direction"
    # This is all that a plane has of a cone, or a cone of a plane.
    opposite = path_of(cut).back(first, over_ground=True)
    return "two opposite directions" if abs(others[0] - opposite) <= NEAR_DEG else ""


def from_each(tables: list[Pattern], take: Callable[[Pattern], _Item]) -> list[_Item]:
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


def fullest_cut(choice: Choice, path: Path) -> Cut:
    """Return the cut from the table with most samples on it. Tables are not merged."""
    if isinstance(path, EveryPlane):
        raise SelectionError("phi='all' makes an envelope, and one cut is needed here")
    take = partial(cutting.cut_along, path=path, interpolate=choice.interpolate)
    if choice.interpolate:
        return best_of(choice.tables, take, _sample_count)
    cuts = from_each(choice.tables, take)
    most = max(map(_sample_count, cuts))
    best, *rivals = (cut for cut in cuts if _sample_count(cut) == most)
    # MININEC prints one cut twice, and only the second has the fields.
    if best.e_theta is None and all(_are_same_cut(best, rival) for rival in rivals):
        return next((cut for cut in rivals if cut.e_theta is not None), best)
    if any(not _are_same_cut(best, rival) for rival in rivals):
        warn(
            f"{choice.name} has {len(rivals) + 1} equally full tables with different "
            f"values at {path.label}; drawing the first. Choose with table="
        )
    return best


def best_of(
    tables: list[Pattern],
    take: Callable[[Pattern], _Item],
    rank: Callable[[_Item], Any],
) -> _Item:
    """Return the best part that any table gives, with the warnings of that one."""

    def tried(table: Pattern) -> tuple[_Item, list[NecPolWarning]]:
        with held_warnings() as warnings:
            return take(table), warnings

    part, warnings = max(from_each(tables, tried), key=lambda pair: rank(pair[0]))
    for warning in warnings:
        warn(warning)
    return part


def _sample_count(field: AnyField) -> int:
    return int(np.count_nonzero(~below_horizon(field)))


def _are_same_cut(first: Cut, second: Cut) -> bool:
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
    tolerance = peak_db(these) * (10 ** (SAME_DB / 20) - 1)
    return np.allclose(these, those, rtol=0, atol=tolerance, equal_nan=True)


def largest_grid(choice: Choice) -> Pattern:
    """Return the largest table that is more than a cut."""
    tables = [] if choice.cut_or_sweep else choice.tables
    paths = [only_path(t.phi, fold(t.theta, t.phi)) for t in tables]
    grids = [table for table, path in zip(tables, paths, strict=True) if not path]
    if not grids:
        # A file may print one cut twice, as MININEC does.
        count = len(set(paths)) or 1
        cuts = {1: "a single cut", 2: "two cuts"}.get(count, f"{count} cuts")
        raise SelectionError(
            f"{choice.name} holds {cuts}, and this view needs a grid in θ and φ. "
            + (way_to_fill(tables[0]) if tables else "Give a Pattern that has one")
        )
    return max(grids, key=_sample_count)
