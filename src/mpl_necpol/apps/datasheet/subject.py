"""Which antenna a datasheet is about, and at which frequency."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import SelectionError
from ...model import frequency as frequencies
from ...model.arrays import Floats
from ...model.cut import Cut
from ...model.farfield import FarField, build
from ...model.pattern import Pattern
from ...model.runs.run import Run, called, has
from ...plotting.core import structures
from ...selection.keywords import Request
from ...selection.runs import read_all_cases, select_runs
from ...selection.sources import as_list
from ...selection.tables import by_case, middle, tables_of

_LONGEST_COMMENT = 220


@dataclass
class Subject:
    """A run, and its tables at the frequency of the page."""

    run: Run
    frequency: float | None
    tables: list[Pattern]
    z0: float
    notes: list[str] = field(default_factory=list)

    @property
    def ends(self) -> Floats | None:
        """The segments, if there are any."""
        has_wires = has(self.run, "wires") and len(self.run.radii)
        return self.run.segments if has_wires else None

    def note(self, text: str) -> None:
        """Say something at the foot of the page, once."""
        if text not in self.notes:
            self.notes.append(text)

    def at_frequency(self, part: str) -> Any:
        """Return the impedances or currents of the page, or None if none is printed."""
        if not has(self.run, part) or self.frequency is None:
            return None
        row = getattr(self.run, part)[list(self.run.frequency).index(self.frequency)]
        return None if np.isnan(row).all() else row

    def headings(self, title: str | None) -> tuple[str, str]:
        """Return the page's title, and what the file says of itself."""
        title = structures.short_name(self.run) or "Antenna" if title is None else title
        said = self.tables[0].metadata.get("comment", "") if self.tables else ""
        lines = (line.strip() for line in str(said).splitlines())
        comment = " · ".join(line for line in lines if line and line != title)
        comment = comment.replace(". · ", ". ")
        return str(title), textwrap.shorten(comment, _LONGEST_COMMENT, placeholder=" …")


def find_subject(source: Any, request: Request, z0: float) -> Subject:
    """Read a source once, and return what a request means of it."""
    given = [_as_pattern(one) for one in as_list(source)]
    is_frame = hasattr(source, "shape")  # which is refused with advice of its own
    read = list(read_all_cases(source if is_frame else given, request))
    has_patterns = any(whole.patterns for whole in read)

    def needs(run: Run) -> None:
        if has_patterns and not run.patterns and request.case is None:
            raise SelectionError(f"{called(run)} has no pattern")

    tables = [table for whole in read for table in whole.patterns]
    case = request.case
    if request.table is not None and tables:
        named = tables_of(tables, request)
        case = _only(named).case
    run = _only(select_runs(read, Request(case=case), needs))
    if len(read) > 1 and not has(run, "wires") and has(read[0].runs[0], "wires"):
        raise SelectionError(
            "a datasheet is of one antenna, and these files' wires differ; give one"
        )
    subject = Subject(run, None, [], z0)
    engine = run.patterns[0].metadata.get("engine") if run.patterns else None
    origin = [structures.short_name(run)]
    origin += [f"case {run.case}"] * (len(read[0].runs) > 1)
    origin += [f"computed by {engine}"] * isinstance(engine, str)
    origin += ["over ground"] * run.over_ground
    if any(origin):
        subject.note(f"Source: {', '.join(filter(None, origin))}.")
    if request.table is not None and tables:
        subject.frequency, subject.tables = named[0].frequency, named
        subject.notes.append(f"The patterns and figures are of table {request.table}.")
    else:
        _choose(subject, request, tables)
    if not subject.tables:
        subject.note("It has no pattern" + " there" * bool(run.patterns) + ".")
    return subject


def _as_pattern(item: Any) -> Any:
    if not isinstance(item, Cut):
        if isinstance(item, FarField) and not isinstance(item, Pattern):
            raise SelectionError(
                f"a {type(item).__name__} makes no datasheet; give the file or the "
                "Patterns that it came from"
            )
        return item
    theta, phi = map(np.array, np.broadcast_arrays(item.theta, item.phi))
    return build(Pattern, item, theta=theta, phi=phi)


def _only(found: list[Any]) -> Any:
    if len(found) > 1:
        raise SelectionError(
            "a datasheet is of one antenna at one frequency; give one source, case "
            "and frequency or table, and make a page for each"
        )
    return found[0]


def _choose(subject: Subject, request: Request, every: list[Pattern]) -> None:
    """Settle the frequency or, where none is stated, the table."""
    run = subject.run
    rows: dict[float, int] = {}
    for table in run.patterns:
        if table.frequency:
            rows[table.frequency] = max(len(table.theta), rows.get(table.frequency, 0))
    band = run.frequency.tolist()
    if request.frequency is not None:
        asked = _only(frequencies.requested(request.frequency) or band or [0])
        subject.frequency = frequencies.nearest(asked, band, called(run))
    elif band:
        # A sweep may have its whole sphere at the design frequency alone.
        fullest = sorted(h for h in rows if 2 * rows[h] > max(rows.values())) or band
        subject.frequency = middle(fullest)
    subject.tables = [t for t in run.patterns if t.frequency == subject.frequency]
    if subject.frequency and len(band) > 1:
        subject.notes.append(
            f"It has {len(band)} frequencies; pictures and figures are at "
            f"{frequencies.as_text(subject.frequency)}."
        )
    elif not subject.frequency and subject.tables:
        (choices,) = by_case(subject.tables, Request(), bool)
        subject.tables = middle(choices).tables
    if not subject.frequency and (count := len(run.patterns)) > len(subject.tables):
        subject.notes.append(
            f"The file has {count} tables and states no frequency; this is the middle "
            f"one, table {every.index(subject.tables[0])}."
        )
