"""What a datasheet is about: its case, frequency, boresight, cuts and basis."""

import textwrap
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...errors import SelectionError, held_warnings
from ...model import cutting
from ...model import frequency as frequencies
from ...model.arrays import Floats
from ...model.cut import Cut, measured
from ...model.farfield import FarField, build, called, if_known, level, zenith
from ...model.frames.rotations import settled_boresight
from ...model.geometry import circle
from ...model.geometry.directions import fold, tangents
from ...model.geometry.paths import Cone, Path, Plane
from ...model.metrics import Metrics
from ...model.pattern import Pattern
from ...model.point import Point
from ...model.polarization.components import BASIS_OF, TOTAL, Component, resolve
from ...model.runs.run import Run, has
from ...model.runs.run import called as run_name
from ...plotting.core import structures
from ...selection.keywords import Request
from ...selection.runs import read_all_cases, select_runs
from ...selection.sources import as_list
from ...selection.tables import (
    Choice,
    Origin,
    by_case,
    from_each,
    fullest_cut,
    middle,
    peak_db,
    tables_of,
    why_not_a_curve,
)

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
            raise SelectionError(f"{run_name(run)} has no pattern")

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
        subject.frequency = frequencies.nearest(asked, band, run_name(run))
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


_LEVEL_AXES = {"+x": (90, 0), "-x": (90, 180), "+y": (90, 90), "-y": (90, 270)}
_AXES = _LEVEL_AXES | {"-z": (180, 0), "+z": (0, 0)}
# So far under the peak, an axis is still the beam's, and the opposite one no longer.
_ON_AXIS_DB, _ONE_WAY_DB = 1, 3


class Principal(NamedTuple):
    """A cut on the page, with the figures of the leading component."""

    name: str
    path: Path
    cut: Cut
    metrics: Metrics


@dataclass
class Beam:
    """A pattern as the page shows it."""

    # In the file's frame. `aim` is the boresight or, where there is none, the peak.
    peak: Point
    aim: Point
    # The rest is in the frame of the cuts. `front` is `aim` there.
    front: Point
    tables: list[Pattern]
    components: list[Component]  # the leading one first
    cuts: list[Principal]

    @property
    def lead(self) -> Component:
        return self.components[0]

    @property
    def has_peak(self) -> bool:
        """Whether there is more than one direction."""
        return not all(fold(one.theta, one.phi).is_single() for one in self.tables)

    @property
    def in_beam(self) -> list[Principal]:
        """The cuts that pass through the main beam; others say nothing of it."""
        least = level(self.peak) - _ONE_WAY_DB
        return [one for one in self.cuts if peak_db(level(one.cut)) >= least]

    @property
    def aimed(self) -> str:
        """Where `aim` is, as the end of a figure's name."""
        if not self.has_peak:
            return "there"
        return "at the peak" if self.aim is self.peak else "on boresight"


def find_beam(subject: Subject, basis: Any, boresight: Any) -> Beam | None:
    """Return the beam of the page's tables, or None if there are none."""
    if not (own := subject.tables):
        return None
    table, peak = _peak(own)
    if boresight is not None:
        boresight = settled_boresight(boresight, table)
    else:
        boresight = _axis(own, peak)
    tables, aim, centre = own, None, peak
    if peak.over_ground and boresight in _LEVEL_AXES:
        # Along the ground there is no field, so the axis gives only the azimuth.
        cut = cut_along(own, plane := Plane(_LEVEL_AXES[boresight][1]))
        ahead = np.where(cut.angle >= 0, np.fmax(level(cut), -np.inf), -np.inf)
        centre = _towards(own, cut.angle[ahead.argmax()], plane.fixed) or peak
        subject.note(f"The cuts pass through the highest gain at {plane.label}.")
        boresight = None
    if boresight is not None:
        aim = _towards(own, *_AXES.get(boresight, boresight))
        subject.note(_frame_note(boresight))
    if is_turned := boresight not in (None, "+z"):
        tables = from_each(own, lambda one: one.aligned(boresight))
        paths = about(tables, boresight)
    else:
        paths = through(tables, centre, is_axial=boresight is not None)
    paths = with_field(tables, paths)
    front = _towards(tables, 0, 0)
    # A boresight that the user has named may lie in a null.
    if not (aim and front and level(aim) >= level(peak) - _ONE_WAY_DB):
        aim, front = peak, _peak(tables)[1] if is_turned else peak
    components = components_for(front, basis, boresight is not None)
    cuts = [
        Principal(
            _name(path, paths, boresight, components[0]),
            path,
            cut := cut_along(tables, path),
            measured(cut, components[0]).metrics,
        )
        for path in paths
    ]
    return Beam(peak, aim, front, tables, components, cuts)


def _peak(tables: list[Pattern]) -> tuple[Pattern, Point]:
    table = max(tables, key=lambda one: (peak_db(level(one)), len(one.theta)))
    return table, cutting.highest(table, level(table))


def _towards(tables: list[Pattern], theta: float, phi: float) -> Point | None:
    try:
        return from_each(tables, lambda table: table.at(theta, phi))[0]
    except SelectionError:
        return None


def _axis(tables: list[Pattern], peak: Point) -> str | None:
    """Return the axis along which a beam fires. Over ground, only +z will do."""

    def loss(theta: float, phi: float) -> float:
        there = _towards(tables, theta, phi)
        return np.nan if there is None else float(level(peak) - level(there))

    if loss(0, 0) <= _ON_AXIS_DB:
        return "+z"
    for name, (theta, phi) in _AXES.items():
        planes: list[Path] = [Plane(phi), Cone(90) if theta == 90 else Plane(90)]
        if (
            zenith(peak) is None
            and loss(theta, phi) <= _ON_AXIS_DB
            and not loss(180 - theta, phi + 180) < _ONE_WAY_DB
            and full(tables, planes) == planes
        ):
            return name
    return None


def _name(path: Path, paths: list[Path], boresight: Any, lead: Component) -> str:
    if boresight in _LEVEL_AXES:
        return "Horizontal plane" if path.fixed else "Vertical plane"
    if len({type(one) for one in paths}) > 1:
        kind = "Elevation" if isinstance(path, Plane) else "Azimuth"
        return f"{kind} at {path.label}"
    from_field = (path.fixed - lead.copol_angle) % 180
    if isinstance(path, Plane) and lead.name == "co" and from_field in (0, 90):
        return f"{'H' if from_field else 'E'}-plane at {path.label}"
    return f"{path.kind.capitalize()} {path.label}"


def _frame_note(boresight: Any) -> str:
    where = boresight
    if not isinstance(boresight, str):
        where = "θ = {:g}°, φ = {:g}°".format(*boresight)
    note = f"The boresight is {where}".replace("-", "−")
    if boresight != "+z":
        note += "; angles in the cuts count from it"
    if boresight in _LEVEL_AXES:
        note += ", downwards and anticlockwise from above"
    return f"{note}."


# With fewer, a path only crosses the file's own cuts.
_FEWEST_SAMPLES = 10
_MOST_CUTS = 3
# What stays further under the strongest curve would hardly show beside it.
HIDDEN_DB = 35
_SQUARE: list[Path] = [Plane(0.0), Plane(90.0)]


def cut_along(tables: list[Pattern], path: Path) -> Cut:
    """Return the cut that a view would draw."""
    return fullest_cut(Choice(Origin(tables), tables), path)


def full(
    tables: list[Pattern], paths: Any, fewest: int = _FEWEST_SAMPLES
) -> list[Path]:
    """Return the paths along which the tables have a curve of so many samples."""

    def samples(path: Path) -> int:
        try:
            with held_warnings():
                cut = cut_along(tables, path)
        except SelectionError:
            return 0
        if why_not_a_curve(cut) or (isinstance(path, Cone) and path.fixed % 180 == 0):
            return 0
        return int(np.count_nonzero(~np.isnan(level(cut)[circle.distinct(cut.angle)])))

    return [path for path in paths if samples(path) >= fewest]


def with_field(tables: list[Pattern], paths: list[Path]) -> list[Path]:
    """Return the paths but for those whose panel would be empty."""
    tops = [peak_db(level(cut_along(tables, path))) for path in paths]
    floor = peak_db(tops) - HIDDEN_DB
    return [path for path, top in zip(paths, tops, strict=True) if top > floor]


def about(tables: list[Pattern], boresight: Any) -> list[Path]:
    """Return the two planes of tables that have been aligned."""
    if not (found := full(tables, _SQUARE) or full(tables, _SQUARE, 3)):
        raise SelectionError(
            f"{called(tables[0])} has neither principal plane about the boresight "
            f"{boresight!r}; leave that out, and its own cuts are drawn"
        )
    return found


def through(tables: list[Pattern], peak: Point, is_axial: bool) -> list[Path]:
    """Return planes about z, or elevation and azimuth, or else what the file has."""
    each = [fold(table.theta, table.phi) for table in tables]

    def if_few(kind: type[Path]) -> list[Path]:
        angles = np.unique(np.concatenate([kind.present(one) for one in each]))
        paths = [kind(float(angle)) for angle in angles if angle < 180]
        return full(tables, paths) if len(paths) <= _MOST_CUTS + 1 else []

    planes = if_few(Plane)
    if is_axial:
        found = planes or full(tables, _SQUARE)
    else:
        # Round an omnidirectional antenna, mere rounding would pick the plane.
        least = level(peak) - cutting.NEARLY_PEAK_DB
        is_ahead = any(
            (level(table)[(one.phi == 0) & (one.theta == peak.theta)] >= least).any()
            for table, one in zip(tables, each, strict=True)
        )
        found = full(tables, [Plane(0.0 if is_ahead else peak.phi), Cone(peak.theta)])
        if len(found) == 1 and len(planes) > 1:
            found = planes
    if len(found) < 2:  # a table that is one cut was meant to be seen
        own = dict.fromkeys(map(cutting.only_path, tables, each))
        found += full(tables, [path for path in own if path and path not in found])[:1]
    found = found or if_few(Cone)
    found = found or full(tables, map(cutting.default_path, tables), 2)[:1]
    return [
        Cone(path.fixed, peak.over_ground) if isinstance(path, Cone) else path
        for path in found[:_MOST_CUTS]
    ]


# A component stands for the antenna if it has all but so much of the peak.
_LEADING_DB = 1
# Axial ratios in dB: circular up to the first, and linear from the second.
_CIRCULAR_DB, _LINEAR_DB = 6, 20
_ALONG_DEG = 5


def components_for(front: Point, basis: Any, is_axial: bool) -> list[Component]:
    """Return the components to draw, with the strongest at `front` first.

    Co and cross are only chosen for a beam along z, and co follows its field.
    """
    copol_angle = _copol_angle(front) if is_axial else 0

    def ordered(given: Any) -> list[Component]:
        found = resolve(given, copol_angle) if given else []
        return sorted(found, key=lambda one: -peak_db(front.gain(one)))

    if basis is not None:
        return ordered(as_list(basis) or [basis])
    if front.e_theta is not None:
        pairs = [["circular"], ["ludwig3" if is_axial else "linear"], ["slant"]]
    else:
        kinds = dict.fromkeys(BASIS_OF[name] for name in front.gains)
        pairs = [[n for n in front.gains if BASIS_OF[n] == kind] for kind in kinds]
    for found in map(ordered, pairs):
        if front.gain(found[0]) >= level(front) - _LEADING_DB:
            return found
    return [TOTAL] * (front.total_db is not None) + ordered(pairs[0] if pairs else [])


def _copol_angle(peak: Point) -> float:
    """Return the direction of the field, in degrees from x; a round one if near."""
    if peak.e_theta is None or not peak.axial_ratio() > _CIRCULAR_DB:
        return 0
    angle = peak.tilt() + peak.phi
    nearest = 45 * round(angle / 45)
    return float(
        (nearest if abs(angle - nearest) <= _ALONG_DEG else round(angle)) % 180
    )


def in_words(peak: Point) -> str | None:
    """Return the polarization in one direction, if the data tells it."""
    ratio: Any = if_known(peak.axial_ratio)  # type: ignore[arg-type]
    try:
        if ratio is None or np.isnan(ratio):
            return None
        if ratio < _LINEAR_DB:
            hand = "Right" if peak.handedness() > 0 else "Left"
            return (
                f"{hand}-hand {'circular' if ratio <= _CIRCULAR_DB else 'elliptical'}"
            )
        tilt = np.radians(peak.tilt())
    except SelectionError:
        return "Linear" if ratio >= _LINEAR_DB else None
    down, around = tangents(peak.theta, peak.phi)
    field = np.abs(np.cos(tilt) * down + np.sin(tilt) * around)
    near = np.radians(_ALONG_DEG)
    if peak.over_ground and peak.theta > _ALONG_DEG:
        ways = {"vertical": np.cos(tilt), "horizontal": np.sin(tilt)}
    else:
        ways = {f"along {name}": part for name, part in zip("xyz", field, strict=True)}
    found = [way for way, part in ways.items() if abs(part) >= np.cos(near)]
    return ", ".join(["Linear", *found])
