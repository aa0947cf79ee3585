"""`read`: a file to its patterns, through whichever reader claims it."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from ...errors import NecPolError, NoPatternError
from ...model import frequency as frequencies
from ...model.farfield import build
from ...model.frequency import FrequencyLike
from ...model.pattern import Pattern
from ...model.provenance import Provenance
from ...model.runs.assembling import patterns_of, runs_from_patterns, tables_by_case
from ...model.runs.run import Run, RunCollection, changed, run_name
from .discovery import (
    Format,
    find_reader,
    is_built_in,
    is_claimed,
    is_for_third_party,
    naming_reader,
    reading_function,
)
from .opening import File, Opened, name_of, open_source
from .workbooks import is_workbook, open_sheet

_Kind = TypeVar("_Kind")
Wanted = Callable[[float | None], bool]
_NO_ROWS = "it has no far-field rows; ask the solver for some"


class _Reading(NamedTuple):
    """An open file, with the name, reader and options by which it is read."""

    opened: Opened
    format: str
    reader: Any
    options: Mapping[str, Any]

    def call(self, function: str, wanted: Wanted) -> Any:
        """Call one of the reader's functions with the options, which it must have."""
        names = keywords(own := getattr(self.reader, function))
        is_table = self.format == "hfss-csv" and "columns" in self.options
        check_options(
            f"the {self.format} reader",
            self.options,
            [name for name in names if name != "wanted"],
            ". To name the columns yourself, add format='csv'" * is_table,
        )
        more = {"wanted": wanted} if "wanted" in names else {}
        return own(self.opened.stream, **self.options, **more)


@contextmanager
def _reading(
    source: File, format: Format, options: Mapping[str, Any]
) -> Iterator[_Reading]:
    with _saying_where_options_go(), open_source(source) as opened:
        if is_workbook(opened.head) and not is_for_third_party(opened, format):
            sheet = (options := dict(options)).pop("sheet", None)
            opened = open_sheet(opened, sheet, is_claimed)
        name, reader = find_reader(opened, format)
        with naming_reader(opened, name, reader):
            yield _Reading(opened, name, reader, options)


@contextmanager
def _saying_where_options_go() -> Iterator[None]:
    try:
        yield
    except NecPolError as error:
        if "reader option" in str(error):
            error.add_note(
                "read takes a reader option as a keyword. Other functions take "
                "reader_options=dict(<the option>)."
            )
        raise


def read(
    source: File | Run,
    *,
    format: Format = None,
    frequency: FrequencyLike = None,
    **options: Any,
) -> list[Pattern]:
    """Return every far-field table of a file, in file order.

    Parameters
    ----------
    source : path, file, DataFrame or Run
        A path (``~`` works) or an open file, text or binary. Format, gzip and UTF-16
        are told from the content. A DataFrame or an ``.xlsx`` workbook is read as its
        CSV would be, and a run gives its patterns.
    format : str, module or object, optional
        One of `available_formats`, or a reader itself, to pass over recognition.
    frequency : float, str or list, optional
        A number in Hz, text such as ``"435 MHz"``, a list of those, or ``"all"``. Each
        takes the file's nearest within 5e-5 of itself. Other tables are skipped.
    **options
        The reader's own options and, for a workbook, ``sheet``: a name or an index.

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
        with _reading(source, format, options) as reading:
            patterns = _tables(reading, wanted)
            if not patterns and (asked is None or not present):
                raise NoPatternError(_NO_ROWS)
        patterns = stamped(patterns, name, reading.reader)
    if asked is None:
        return patterns
    chosen = {frequencies.nearest(goal, present, name) for goal in asked}
    if patterns := [table for table in patterns if table.frequency in chosen]:
        return patterns
    raise NoPatternError(f"{name}: it has no rows at that frequency; choose another")


def read_whole(
    source: File, format: Format, options: Mapping[str, Any]
) -> RunCollection:
    """Return every case of a file, with whatever it holds beside its patterns."""
    with _reading(source, format, options) as reading:
        name, reader = reading.opened.name, reading.reader
        if hasattr(reader, "read_runs"):
            return collected(_runs(reading, lambda hertz: True), name, reader)
        if tables := _tables(reading, lambda hertz: True):
            return runs_from_patterns(stamped(tables, name, reader))
        raise NoPatternError(_NO_ROWS)


def _tables(reading: _Reading, wanted: Wanted) -> list[Pattern]:
    if reading_function(reading.reader) == "read":
        tables = reading.call("read", wanted)
    elif not (tables := _in_file_order(runs := _runs(reading, wanted))):
        raise NoPatternError(str(runs[0]._patterns))
    return [t for t in _checked(tables, reading, Pattern) if wanted(t.frequency)]


def _runs(reading: _Reading, wanted: Wanted) -> list[Run]:
    """Return a file's runs, each with a case of its own."""
    found = reading.call("read_runs", wanted)
    if not (runs := list(_checked(found, reading, Run))):
        raise NoPatternError(_NO_ROWS)
    if len({run.case for run in runs}) < len(runs):
        return [changed(run, case=case).replace() for case, run in enumerate(runs)]
    return sorted(runs, key=lambda run: run.case)


def _in_file_order(runs: list[Run]) -> list[Pattern]:
    tables = (table for run in runs for table in run.patterns)
    return sorted(tables, key=lambda table: table._line)


def collected(runs: list[Run], name: str, reader: Any) -> RunCollection:
    """Return the runs of one reading as one source, named after their file."""
    tables = stamped(_in_file_order(runs), name, reader)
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


def stamped(tables: list[Pattern], name: str, reader: Any) -> list[Pattern]:
    """Return the tables of one reading, with their file's name and format's traits."""
    reading, path = os.urandom(8), os.path.realpath(name)
    traits: dict[str, Any] = {"name": name}
    if getattr(reader, "from_solver", False) is True:
        traits["_noise_free"] = True
    if getattr(reader, "holds_bearings", False) is True:
        traits["_north"] = "+x"
    counts: dict[object, int] = {}
    # A third party may keep its tables, and so they are copied.
    own = tables if is_built_in(reader) else [build(Pattern, t) for t in tables]
    for table in own:
        slot = counts.get(key := (table.case, table.frequency), 0)
        counts[key] = slot + 1
        vars(table).update(traits, _provenance=Provenance(reading, path, slot))
    return own


def survey(
    source: File, format: Format, options: Mapping[str, Any]
) -> list[tuple[float | None, int]]:
    """Return each table's frequency and case, unparsed; none if the reader can't.

    `wanted` is told no case, so a reader that has cases lists them with a `survey`.
    """
    present: list[tuple[float | None, int]] = []

    def note(hertz: float | None) -> bool:
        present.append((hertz, 0))
        return False

    with _reading(source, format, options) as reading:
        if hasattr(reading.reader, "survey") and not options:
            return list(reading.reader.survey(reading.opened.stream))
        read = getattr(reading.reader, "read", None)
        if read and "wanted" in keywords(read):
            tables = list(_checked(reading.call("read", note), reading, Pattern))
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


def results_of(found: Any) -> Iterable[Any]:
    """Return what a reader gave, which may be one result by itself, or None."""
    return [found] if isinstance(found, Pattern | Run) else found or ()


def _checked(found: Any, reading: _Reading, kind: type[_Kind]) -> Iterator[_Kind]:
    for one in results_of(found):
        if not isinstance(one, kind):
            raise TypeError(
                f"the {reading.format} reader gave a {type(one).__name__}, not a "
                f"{kind.__name__}; report this to its author"
            )
        yield one
