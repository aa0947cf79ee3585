"""What counts as a source, which patterns are one source, and reading it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import SelectionError
from ..formats.io.opening import File, is_frame, is_open, is_path
from ..formats.io.reading import read
from ..model.cut import Cut
from ..model.farfield import FarField, provenance
from ..model.pattern import Pattern
from ..model.runs.assembling import patterns_of
from ..model.runs.run import Run, RunCollection
from .keywords import DEFAULTS, Request, Selection

OneSource = File | Pattern | Cut | Run
Source = OneSource | Sequence[OneSource]


class _RunPatterns(list[Pattern]):
    """A run's patterns, which stay a source of their own if they are gathered again."""


def is_source(value: object) -> bool:
    """Return whether a value is a source or a list of them, and not plain data."""
    if isinstance(value, list | tuple):
        return bool(value) and all(map(is_source, value))
    is_ours = isinstance(value, Pattern | Cut | Run | RunCollection)
    return is_ours or is_path(value) or is_open(value)


def as_list(value: Any, unbroken: tuple[type, ...] = ()) -> list[Any]:
    """Return the items of a list or the like, at any depth, or else the one value."""
    single = isinstance(value, (str, bytes, *unbroken)) or is_open(value)
    if single or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return [value]
    return [item for part in value for item in as_list(part, unbroken)]


def gather_patterns(source: Any, pool_unnamed: bool) -> list[Any]:
    """Return the files and cuts, and one list for the patterns of each source.

    Each pattern without a name is a source of its own. With `pool_unnamed`, those of
    different frequencies are one, as a file's would be. Each run is a source.
    """
    return [
        _RunPatterns(patterns_of(item))
        if isinstance(item, Run | RunCollection)
        else item
        for item in group_sources(source, pool_unnamed)
    ]


def group_sources(source: Any, pool_unnamed: bool) -> list[Any]:
    """Return what `gather_patterns` does, but with runs as they are."""
    is_table = hasattr(source, "columns") or isinstance(source, dict)
    is_table &= not is_frame(source)
    items = [] if is_table else as_list(source, (_RunPatterns,))
    if (is_table or hasattr(source, "shape")) and not any(map(is_source, items)):
        raise TypeError(
            f"a {type(source).__name__} is no source; make one from its numbers with "
            "Pattern(theta, phi, total_db=...)"
        )
    if not items:
        raise SelectionError("the list of sources is empty; give at least one")
    found: dict[Any, Any] = {}
    repeats: Counter[object] = Counter()
    designs: dict[object, dict[object, int]] = {}
    for index, item in enumerate(items):
        if not isinstance(item, Pattern):
            found[index] = item
            continue
        reading, _, slot, steps = provenance(item)
        identity: object = (item.name, steps, reading) if item.name else steps
        # Each of a file's cases may have its own parameters, but only one set.
        known = designs.setdefault((identity, item.case), {})
        identity = identity, known.setdefault(item._parameters, len(known))
        # A second table in one place starts a second source.
        place = _place(item) if slot is not None else index
        if not item.name:
            place = (item.case, item.frequency) if pool_unnamed else None
        found.setdefault((identity, repeats[identity, place]), []).append(item)
        repeats[identity, place] += 1
    return _merged(found.values())


def in_memory(source: Any, request: Request) -> list[Any]:
    """Return a source with its files read, for one that will be chosen from often."""
    all_frequencies = request._replace(frequency=None)
    return [
        item
        if isinstance(item, FarField)
        else _RunPatterns(load_tables(item, all_frequencies))
        for item in gather_patterns(source, pool_unnamed=True)
    ]


def load_tables(item: Any, request: Request) -> list[Pattern]:
    """Return a gathered source's tables. A file may skip the other frequencies."""
    if isinstance(item, list):
        return item
    if isinstance(item, FarField):
        raise SelectionError(
            f"a {type(item).__name__} will not do here; give the file or the Patterns "
            "that it came from"
        )
    # A table or a case is counted in the whole file, and a stream is read only once.
    is_whole = (
        request.table is not None or request.case is not None or not is_path(item)
    )
    options = {"format": request.format, **(request.reader_options or {})}
    if not is_whole and request.frequency is not None and not request.tolerance:
        # Of a miss, the caller has better advice to give.
        with suppress(SelectionError):
            return read(item, frequency=request.frequency, **options)
    return read(item, **options)


def _place(table: Pattern) -> object:
    """Return what a table has in common with its copies and its other readings."""
    return table.case, table.frequency, provenance(table).slot


def _merged(items: Iterable[Any]) -> list[Any]:
    """Join the lists of one name and derivation, unless they contradict each other."""
    found: list[Any] = []
    by_identity: dict[object, list[tuple[list[Pattern], dict[object, Pattern]]]] = {}
    for item in items:
        if type(item) is not list or not item[0].name:
            found.append(item)
            continue
        own = {_place(t): t for t in item if provenance(t).slot is not None}
        identity = item[0].name, provenance(item[0]).steps, item[0]._parameters
        groups = by_identity.setdefault(identity, [])
        for tables, places in groups:
            if all(_are_equal(own[key], places[key]) for key in own.keys() & places):
                tables += item
                places |= own
                break
        else:
            groups.append((item, own))
            found.append(item)
    return found


def _are_equal(first: Pattern, second: Pattern) -> bool:
    return first.gain_type == second.gain_type and have_same_rows(first, second)


def have_same_rows(first: Pattern, second: Pattern) -> bool:
    """Return whether two tables hold the same directions and numbers."""

    def arrays(table: Pattern) -> Any:
        found = [table.theta, table.phi, table.e_theta, table.e_phi, table.total_db]
        found += (*table.gains.values(), table.axial_ratio_db)
        return np.array([array for array in found if array is not None])

    # As real numbers, since a complex infinity makes old numpy warn.
    these, those = arrays(first).view(float), arrays(second).view(float)
    # In old numpy, a logarithm's last bit depends on where its array lies in memory.
    return these.shape == those.shape and np.allclose(these, those, 1e-12, 1e-12, True)


def take_source(
    args: tuple[Any, ...], kwargs: dict[str, Any], names: Iterable[str]
) -> tuple[Any, tuple[Any, ...], Selection]:
    """Return a method's source or None, the other `args`, and what `names` select.

    Those names are taken out of `kwargs`.
    """
    given = {name: kwargs.pop(name) for name in names if name in kwargs}
    source, args = _split(args, kwargs.get("data"))
    if source is not None:
        kwargs.pop("data", None)
    for name, value in given.items():
        if source is None and repr(value) != repr(DEFAULTS[name]):
            raise TypeError(
                f"{name}= needs a file, Pattern or Cut as the first argument; "
                "plain arrays are drawn as they are"
            )
    return source, args, Selection.of(given)


def _split(args: tuple[Any, ...], data: Any) -> tuple[Any, tuple[Any, ...]]:
    if not args:
        return None, args
    first, *rest = args
    if isinstance(first, Iterator) and not hasattr(first, "read"):
        first = list(first)  # such as a folder's glob
    if is_source(first):
        only_text = all(isinstance(item, str) for item in as_list(first))
        are_keys = only_text and data is not None
        is_an_x = (
            (only_text or is_frame(first))
            and rest
            and not isinstance(first, str)
            and not isinstance(rest[0], str)
        )
        if not (are_keys or is_an_x):
            return first, tuple(rest)
    return None, (first, *rest)
