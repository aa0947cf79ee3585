"""`read`: a file to its patterns, through whichever reader claims it."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from ...errors import NoPatternError
from ...model import frequency as frequencies
from ...model.farfield import build
from ...model.frequency import FrequencyLike
from ...model.pattern import Pattern
from ...model.provenance import Provenance
from ...model.runs.assembling import patterns_of, runs_from_patterns, tables_by_case
from ...model.runs.run import Run, RunCollection, changed, run_name
from .discovery import find_reader, reading_function
from .opening import File, Opened, name_of, open_source

_Kind = TypeVar("_Kind")
Wanted = Callable[[float | None], bool]
# Solvers write these, so their ripple is never taken for a measurement's noise.
_SOLVERS_FORMATS = {
    *("nec", "eznec", "mininec", "mmana", "feko", "grasp", "grasp-grd"),
    *("cst-ffs", "cst-txt", "cst-1d", "hfss", "hfss-csv", "uan"),
}
_FORMATS_OF_BEARINGS = {"msi", "radio-mobile", "splat", "voacap"}
_NO_ROWS = "it has no far-field rows; ask the solver for some"


def read(
    source: File | Run,
    *,
    format: str | None = None,
    frequency: FrequencyLike = None,
    **options: Any,
) -> list[Pattern]:
    """Return every far-field table of a file, in file order.

    Parameters
    ----------
    source : path, file, DataFrame or Run
        A path (``~`` works) or an open file, text or binary. Format, gzip and UTF-16
        are told from the content. A DataFrame is read as its CSV would be, and a run
        gives its patterns.
    format : str, optional
        One of `available_formats`, to pass over recognition.
    frequency : float, str or list, optional
        A number in Hz, text such as ``"435 MHz"``, a list of those, or ``"all"``. Each
        takes the file's nearest within 5e-5 of itself. Other tables are skipped.
    **options
        The reader's own options.

    Returns
    -------
    list of Pattern

    Raises
    ------
    UnknownFormatError
        If no reader claims the file.
    ParseError
        If it is damaged or past a limit.
    NoPatternError
        If it has no far-field rows.
    SelectionError
        If it lacks a frequency asked for.
    """
    asked = frequencies.requested(frequency)
    present: list[float | None] = []

    def wanted(hertz: float | None) -> bool:
        present.append(hertz)
        return asked is None or any(frequencies.is_near(goal, hertz) for goal in asked)

    if isinstance(source, Run):
        check_options("a Run", [*options, *["format"] * bool(format)], ())
        name = run_name(source)
        patterns = [table for table in patterns_of(source) if wanted(table.frequency)]
    else:
        name = name_of(source)
        with open_source(source) as opened:
            format, reader = find_reader(opened, format)
            patterns = _tables(opened, format, reader, options, wanted)
            if not patterns and (asked is None or not present):
                raise NoPatternError(_NO_ROWS)
        patterns = stamped(patterns, name, format, in_place=_is_built_in(reader))
    if asked is None:
        return patterns
    chosen = {frequencies.nearest(goal, present, name) for goal in asked}
    if patterns := [table for table in patterns if table.frequency in chosen]:
        return patterns
    raise NoPatternError(f"{name}: it has no rows at that frequency; choose another")


def read_whole(
    source: File, format: str | None, options: Mapping[str, Any]
) -> RunCollection:
    """Return every case of a file, with whatever it holds beside its patterns."""
    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        in_place = _is_built_in(reader)
        if hasattr(reader, "read_runs"):
            runs = _runs(opened, format, reader, options, lambda hertz: True)
            return collected(runs, opened.name, format, in_place)
        if tables := _tables(opened, format, reader, options, lambda hertz: True):
            return runs_from_patterns(stamped(tables, opened.name, format, in_place))
        raise NoPatternError(_NO_ROWS)


def _tables(
    opened: Opened, format: str, reader: Any, options: Mapping[str, Any], wanted: Wanted
) -> list[Pattern]:
    if reading_function(reader) == "read":
        tables = reader.read(
            opened.stream, **_options(format, reader.read, options, wanted)
        )
    else:
        runs = _runs(opened, format, reader, options, wanted)
        if not (tables := _in_file_order(runs)):
            raise NoPatternError(str(runs[0]._patterns))
    return [t for t in tables if wanted(_checked(t, format, Pattern).frequency)]


def _runs(
    opened: Opened, format: str, reader: Any, options: Mapping[str, Any], wanted: Wanted
) -> list[Run]:
    """Return a file's runs, each with a case of its own."""
    given = _options(format, reader.read_runs, options, wanted)
    found = reader.read_runs(opened.stream, **given)
    if not (runs := [_checked(run, format, Run) for run in found]):
        raise NoPatternError(_NO_ROWS)
    if len({run.case for run in runs}) < len(runs):
        return [changed(run, case=case).replace() for case, run in enumerate(runs)]
    return sorted(runs, key=lambda run: run.case)


def _in_file_order(runs: list[Run]) -> list[Pattern]:
    tables = (table for run in runs for table in run.patterns)
    return sorted(tables, key=lambda table: table._line)


def collected(
    runs: list[Run], name: str, format: str, in_place: bool = True
) -> RunCollection:
    """Return the runs of one reading as one source, named after their file."""
    tables = stamped(_in_file_order(runs), name, format, in_place)
    by_case = tables_by_case(tables)
    named = (
        changed(
            run,
            name=name,
            _path=None,
            _patterns=tuple(by_case.get(run.case, ())) or run._patterns,
        )
        for run in runs
    )
    return RunCollection(tuple(named), tables)


def stamped(
    tables: list[Pattern], name: str, format: str, in_place: bool = False
) -> list[Pattern]:
    """Return the tables of one reading, named after their file.

    `in_place` spares the copies, for tables that nobody else holds.
    """
    reading, path = os.urandom(8), os.path.realpath(name)
    counts: dict[object, int] = {}
    own = tables if in_place else [build(Pattern, table) for table in tables]
    for table in own:
        slot = counts.get(key := (table.case, table.frequency), 0)
        counts[key] = slot + 1
        vars(table).update(name=name, _provenance=Provenance(reading, path, slot))
        if format in _SOLVERS_FORMATS:
            vars(table)["_noise_free"] = True
        elif format in _FORMATS_OF_BEARINGS:
            vars(table)["_north"] = "+x"
    return own


def _is_built_in(reader: Any) -> bool:
    return str(getattr(reader, "__name__", "")).startswith("mpl_necpol.")


def survey(
    source: File, format: str | None, options: Mapping[str, Any]
) -> list[tuple[float | None, int]]:
    """Return each table's frequency and case, unparsed; none if the reader can't.

    `wanted` is told no case, so a reader that has cases lists them with a `survey`.
    """
    present: list[tuple[float | None, int]] = []

    def note(hertz: float | None) -> bool:
        present.append((hertz, 0))
        return False

    with open_source(source) as opened:
        format, reader = find_reader(opened, format)
        if reading_function(reader) != "read":
            return present
        options = _options(format, reader.read, options, note)
        if _is_built_in(reader) and hasattr(reader, "survey"):
            return list(reader.survey(opened.stream))
        if "wanted" in options:
            tables = [
                _checked(t, format, Pattern)
                for t in reader.read(opened.stream, **options)
            ]
            present += [(table.frequency, table.case) for table in tables]
    return present


@functools.lru_cache(maxsize=32)
def keywords(function: Callable[..., Any]) -> tuple[str, ...]:
    """Return the names of the options that a plugin's `read` or `write` has."""
    _, *parameters = inspect.signature(function).parameters.values()
    variable = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return tuple(option.name for option in parameters if option.kind not in variable)


def check_options(
    plugin: str, given: Iterable[str], known: Sequence[str], advice: str = ""
) -> None:
    """Refuse an option that a reader or writer does not have."""
    for name in given:
        if name not in known:
            listed = ", ".join(known) or "none"
            raise TypeError(f"{plugin} has no option {name!r}; it has {listed}{advice}")


def _options(
    format: str, function: Any, given: Mapping[str, Any], wanted: Wanted
) -> dict[str, Any]:
    names = keywords(function)
    own = [name for name in names if name != "wanted"]
    is_table = format == "hfss-csv" and "columns" in given
    advice = ". To name the columns yourself, add format='csv'" if is_table else ""
    check_options(f"the {format} reader", given, own, advice)
    return {**given, "wanted": wanted} if "wanted" in names else dict(given)


def _checked(found: object, format: str, kind: type[_Kind]) -> _Kind:
    if not isinstance(found, kind):
        raise TypeError(
            f"the {format} reader gave a {type(found).__name__}, not a "
            f"{kind.__name__}; report this to its author"
        )
    return found
