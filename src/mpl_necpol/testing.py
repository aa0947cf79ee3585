"""Checks of the reader and writer protocols, for a plugin's own tests."""

import io
import os
import pickle
import random
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from .apps.export import writer_arguments
from .errors import NecPolError, NecPolWarning, warn
from .formats import nec
from .formats.io.discovery import reading_function
from .formats.io.opening import HEAD_BYTES, base_name, open_source, stream_of
from .formats.io.plausibility import doubts
from .formats.io.reading import keywords, results_of
from .model.pattern import Pattern
from .model.polarization.components import ComponentLike
from .model.runs.run import Run
from .samples import sample
from .selection.keywords import Request
from .selection.sources import Source, have_same_rows

__all__ = ["check_reader", "check_writer"]

_FOREIGN = {
    "an empty file": b"",
    "random bytes": random.Random(0).randbytes(4096),
    "a picture": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
    "plain prose": b"Dear colleague,\nthe mast is up, and the rotator turns again.\n",
}
_DAMAGED_COPIES = 8
_TOLERANCE_DB = 0.05

_Expected = tuple[float, float, ComponentLike, float]


class _Sink(io.RawIOBase):
    """Takes bytes, and cannot be sought."""

    def __init__(self) -> None:
        self.data = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.data += memoryview(data)
        return memoryview(data).nbytes


def check_reader(
    reader: Any,
    path: str | os.PathLike[str],
    *,
    expect: Iterable[_Expected] = (),
    **options: Any,
) -> None:
    """Raise `AssertionError` where a reader breaks the contract.

    The reader must claim the file and no foreign one; read it, the same way twice, from
    a stream that cannot seek and that it leaves open; give `Pattern` or `Run` objects
    that pickle; keep every table that ``wanted`` accepts; and raise nothing but
    `NecPolError` on copies that are cut short or damaged.

    It also warns of a table of several directions that is implausible: with angles that
    look like radians, a frequency under 1 kHz, no finite level, over 100 dBi, or a
    field that flips at the pole; and of a reader that would take NEC's files too.

    Parameters
    ----------
    reader : object or module
        It has ``can_read``, and ``read`` or ``read_runs`` or both.
    path : path
        A good file in the reader's format.
    expect : list of (theta, phi, component, dB), optional
        Gains that the first table must hold within 0.05 dB, such as
        ``[(0, 0, "right", 8.9)]``. Take them from the program that wrote the file.
    **options
        The reader's own options, if the file needs some.
    """
    reading = reading_function(reader)
    for function in ("can_read", reading):
        _require(callable(getattr(reader, function, None)), f"it has no {function}()")
    with open_source(path) as opened:
        name, data = base_name(opened.name), opened.stream.read()
    _check_claims(reader, name, data[:HEAD_BYTES])

    expected, doubted = list(expect), list[str]()
    for function in dict.fromkeys([reading, *{"read_runs"}.intersection(dir(reader))]):
        tables = _check_reading(
            getattr(reader, function), function, name, data, options
        )
        doubted += [doubt for table in tables for doubt in doubts(table)]
        _check_gains(tables, expected, doubted)
        if function == reading and hasattr(reader, "survey") and not options:
            _check_survey(reader.survey, data, tables)
    for doubt in dict.fromkeys(doubted):
        warn(f"the reader gives an implausible table of {name}: {doubt}")


def _check_gains(
    tables: list[Pattern], expected: list[_Expected], hints: list[str]
) -> None:
    _require(bool(tables) or not expected, "there is no table to hold what is expected")
    for theta, phi, component, db in expected:
        try:
            gain = float(tables[0].at(theta, phi).gain(component))
            holds = gain == db or abs(gain - db) <= _TOLERANCE_DB + 1e-9
            found = f"it is {gain:.2f}"
        except NecPolError as error:
            holds, found = False, str(error).partition(". Pass")[0]
        fault = f"{component} at θ = {theta:g}°, φ = {phi:g}° is to be {db:g} dB, but "
        _require(holds, ". Also, ".join([fault + found, *dict.fromkeys(hints)]))


def _check_survey(survey: Any, data: bytes, tables: list[Pattern]) -> None:
    listed = _must_not_raise("survey", lambda: list(survey(stream_of(iter([data])))))
    _require(
        set(map(tuple, listed)) == {(table.frequency, table.case) for table in tables},
        "survey must list the frequency, in Hz or None, and the case of each table",
    )


def _check_reading(
    function: Any, title: str, name: str, data: bytes, options: dict[str, Any]
) -> list[Pattern]:
    kind = Pattern if title == "read" else Run

    def results(content: bytes, **more: Any) -> list[Any]:
        stream = stream_of(iter([content]))
        found = list(results_of(function(stream, **options, **more)))
        _require(not stream.closed, f"{title} closed the stream, which is the caller's")
        for one in found:
            wrong = f"{title} gave a {type(one).__name__}, not a {kind.__name__}"
            _require(isinstance(one, kind), wrong)
        return found

    def read(content: bytes, **more: Any) -> list[Any]:
        found = results(content, **more)
        return found if kind is Pattern else [t for run in found for t in run.patterns]

    found = _must_not_raise(
        f"{title}, on {name} as a stream that cannot seek,", results, data
    )
    _require(bool(found), f"{title} found no table in {name}")
    _must_not_raise("pickling the patterns and their metadata", pickle.dumps, found)
    tables = found if kind is Pattern else [t for run in found for t in run.patterns]
    again = _must_not_raise("a second read", read, data)
    _require(_are_same(tables, again), "a second read gave other tables")
    if "wanted" in keywords(function):
        _check_wanted(tables, lambda wanted: read(data, wanted=wanted))
    _check_damage(read, data)
    return list(tables)


def check_writer(writer: Any, source: Source | None = None, **options: Any) -> None:
    """Raise `AssertionError` where a writer breaks the contract.

    The writer must write bytes, the same twice, to a stream that cannot seek and that
    it leaves open; keep a name with line breaks on one line; and raise nothing but
    `NecPolError` on data that lacks phases, a frequency or most directions.

    Parameters
    ----------
    writer : object or module
        It has ``write``.
    source : path, file, Pattern, Run or list of those, optional
        What the format can hold. By default, one beam over the whole sphere.
    **options
        The writer's own options, if it needs some.
    """
    _require(callable(getattr(writer, "write", None)), "it has no write()")
    for listing in ("extensions", "suffixes"):
        found = getattr(writer, listing, ())
        _require(
            isinstance(found, tuple | list)
            and all(
                str(suffix)[:1] == "." and suffix == suffix.lower() for suffix in found
            ),
            f"{listing} must be a tuple such as ('.cut',), in lower case",
        )
    patterns, files = writer_arguments(
        writer, _beam() if source is None else source, Request()
    )
    for supplied in files:
        _check_file(writer, patterns, options | supplied)


def _beam() -> Pattern:
    theta, phi = (axis.ravel() for axis in np.mgrid[0:181:5, 0:361:5])
    forward = np.sin(np.radians(theta)) * np.cos(np.radians(phi - 30))
    field = np.sin(np.radians(theta)) * (1 + forward / 2) / np.sqrt(0.88)
    return Pattern(
        theta,
        phi,
        e_theta=field,
        e_phi=0.5j * field,
        frequency=14e6,
        name="beam",
        total_db=20 * np.log10(np.maximum(np.sqrt(1.25) * field, 1e-9)),
        gain_type="gain",
    )


def _check_file(writer: Any, patterns: list[Pattern], options: dict[str, Any]) -> None:
    def write(tables: list[Pattern], **more: Any) -> bytes:
        sink = _Sink()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NecPolWarning)
            writer.write(sink, list(tables), **options | more)
        _require(not sink.closed, "write closed the stream, which is the caller's")
        return bytes(sink.data)

    def named(name: str) -> bytes:
        more = {"run": options["run"].replace(name=name)} if "run" in options else {}
        return write([table.replace(name=name) for table in patterns], **more)

    def survive(table: Pattern) -> None:
        with suppress(NecPolError):
            write([table])

    data = _must_not_raise(
        "write, to a binary stream that cannot seek,", write, patterns
    )
    _require(bool(data), "write wrote nothing")
    again = _must_not_raise("a second write", write, patterns)
    _require(data == again, "a second write gave other bytes")
    broken = _must_not_raise(
        "write, of a name with line breaks,", named, "é\r\nSTRAY\n1"
    )
    _require(
        not any(line.startswith(b"STRAY") for line in broken.splitlines()),
        "a line break in a name starts a new line in the file",
    )
    beam = _beam()
    poor = {
        "without phases": beam.replace(e_theta=None, e_phi=None),
        "without a frequency or a name": beam.replace(frequency=None, name=None),
        "of relative levels": beam.replace(gain_type="relative"),
        "over ground": beam.replace(over_ground=True),
        "of one cut": Pattern([0, 45, 90], 0, total_db=[0, np.nan, -np.inf]),
    }
    for what, table in poor.items():
        _must_not_raise(
            f"write, on data {what} (raise SelectionError),", survive, table
        )


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(f"the plugin breaks the contract: {fault}")


def _must_not_raise(what: str, function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except AssertionError:
        raise
    except Exception as error:
        raise AssertionError(
            f"the plugin breaks the contract: {what} raised {error!r:.400}"
        ) from error


def _check_claims(reader: Any, name: str, head: bytes) -> None:
    def claims(what: str, name: str, head: bytes) -> bool:
        return bool(
            _must_not_raise(f"can_read, on {what},", reader.can_read, name, head)
        )

    _require(claims(name, name, head), f"can_read does not claim {name}")
    claims("a stream without a name", "", head)
    for what, content in _FOREIGN.items():
        claims(f"{what} named {name}", name, content)
        for other in ("", "other.unknown"):
            _require(not claims(what, other, content), f"can_read claims {what}")
    with open_source(sample("helix")) as report:
        if not nec.can_read(name, head) and claims("NEC", "helix.out", report.head):
            warn("can_read claims NEC's helix.out too, which would then not open")


def _are_same(these: list[Pattern], those: list[Pattern]) -> bool:
    return len(these) == len(those) and all(
        isinstance(that, Pattern)
        and this.frequency == that.frequency
        and have_same_rows(this, that)
        for this, that in zip(these, those, strict=True)
    )


def _check_wanted(tables: list[Pattern], read: Callable[[Any], list[Pattern]]) -> None:
    frequencies = list(dict.fromkeys(table.frequency for table in tables))
    for chosen in (frequencies, frequencies[:1], frequencies[-1:]):
        kept = _must_not_raise("read with wanted", read, chosen.__contains__)
        these, those = (
            [t for t in ts if t.frequency in chosen] for ts in (tables, kept)
        )
        _require(
            _are_same(these, those),
            "read lost or changed a table that wanted accepts; ask it in Hz, or None",
        )


def _check_damage(read: Callable[[bytes], Any], data: bytes) -> None:
    def survive(content: bytes) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NecPolWarning)
            try:
                read(content)
            except NecPolError:
                return

    for part in range(1, _DAMAGED_COPIES + 1):
        at = len(data) * part // (_DAMAGED_COPIES + 1)
        advice = "(raise ParseError for a bad file)"
        _must_not_raise(
            f"read, on a copy cut at byte {at} {advice},", survive, data[:at]
        )
        damaged = data[:at] + b"?x?" + data[at + 3 :]
        _must_not_raise(
            f"read, on a copy damaged at byte {at} {advice},", survive, damaged
        )
