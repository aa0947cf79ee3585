"""What a datasheet is about: its case, frequency, boresight, cuts and basis."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...errors import SelectionError, held_warnings
from ...model import cutting
from ...model import frequency as frequencies
from ...model.arrays import Complexes, Floats
from ...model.cut import Cut, measure_cut
from ...model.farfield import (
    FarField,
    build,
    display_name,
    has_gain,
    level,
    provenance,
    zenith,
)
from ...model.frames.turning import resolve_boresight
from ...model.frequency import middle
from ...model.geometry import circle
from ...model.geometry.directions import Cone, Path, Plane, fold
from ...model.metrics import Metrics
from ...model.pattern import Pattern
from ...model.point import Point
from ...model.polarization.components import (
    BASIS_OF,
    TOTAL,
    BasisLike,
    Component,
    resolve,
)
from ...model.runs.assembling import without_helpers, without_idle_ports
from ...model.runs.match import Z0, reflected
from ...model.runs.run import Run, has_part, one_z0, run_name
from ...model.sampling.classify import only_path
from ...plotting.core import labels
from ...selection.keywords import BoresightLike, Request
from ...selection.runs import read_all_cases, select_runs
from ...selection.sources import Source, as_list
from ...selection.tables import (
    Choice,
    Origin,
    by_case,
    from_each,
    fullest_cut,
    peak_db,
    tables_of,
    why_not_a_curve,
)

_HORIZONTAL_AXES = {"+x": (90, 0), "-x": (90, 180), "+y": (90, 90), "-y": (90, 270)}
_AXES = _HORIZONTAL_AXES | {"-z": (180, 0), "+z": (0, 0)}
# So far under the peak, an axis is still the beam's, and the opposite one no longer.
_ON_AXIS_DB, _MAIN_BEAM_DB = 1, 3
# With fewer, a path only crosses the file's own cuts.
_MIN_SAMPLES = 10
_MAX_CUTS = 3
# What stays further under the strongest curve would hardly show beside it.
HIDDEN_DB = 35
_PRINCIPAL_PLANES: list[Path] = [Plane(0.0), Plane(90.0)]
# A component stands for the antenna if it has all but so much of the peak.
_DOMINANT_DB = 1
# Up to this axial ratio, a wave is called circular.
CIRCULAR_DB = 6
# So near an axis, a field counts as along it.
ALONG_DEG = 5
# Under this, an antenna has no front worth the name.
MIN_FRONT_TO_BACK_DB = 1
_COMMENT_LENGTH = 220
_Item = TypeVar("_Item")


@dataclass
class Subject:
    """A run, and its tables at the frequency of the page."""

    run: Run
    frequency: float | None
    tables: list[Pattern]
    z0: float
    notes: list[str] = field(default_factory=list)

    @property
    def segments(self) -> Floats | None:
        """The segments, if there are any."""
        has_wires = has_part(self.run, "wires") and len(self.run.radii)
        return self.run.segments if has_wires else None

    @property
    def largest_table(self) -> Pattern:
        return max(self.tables, key=lambda table: len(table.theta))

    def note(self, text: str) -> None:
        """Say something at the foot of the page, once."""
        if text not in self.notes:
            self.notes.append(text)

    def at_frequency(self, part: str) -> Complexes | None:
        """Return the impedances or currents of the page, or None if none is printed."""
        if not has_part(self.run, part) or self.frequency is None:
            return None
        row = getattr(self.run, part)[list(self.run.frequency).index(self.frequency)]
        return None if np.isnan(row).all() else row

    def headings(self, title: str | bool | None) -> tuple[str, str]:
        """Return the page's title, and what the file says of itself."""
        if title is None or title is True:
            title = labels.short_name(self.run) or "Antenna"
        stated = self.tables[0].metadata.get("comment", "") if self.tables else ""
        lines = (line.strip() for line in str(stated).splitlines())
        comment = " · ".join(line for line in lines if line and line != title)
        comment = comment.replace(". · ", ". ")
        comment = textwrap.shorten(comment, _COMMENT_LENGTH, placeholder=" …")
        return "" if title is False else str(title), comment


def find_subject(source: Source, request: Request, z0: Z0) -> Subject:
    """Read a source once, and return what a request means of it."""
    given = [_as_source(item) for item in as_list(source)]
    is_array = hasattr(source, "shape")  # which may be refused, with advice of its own
    sources = list(read_all_cases(source if is_array else given, request))
    has_patterns = any(cases.patterns for cases in sources)

    def needs(run: Run) -> None:
        if has_patterns and not run.patterns and request.case is None:
            raise SelectionError(f"{run_name(run)} has no pattern")

    tables = [table for cases in sources for table in cases.patterns]
    case = request.case
    if request.table is not None and tables:
        named = tables_of(tables, request)
        case = _single(named).case
    run = _single(select_runs(sources, Request(case=case), needs))
    if (
        len(sources) > 1
        and not has_part(run, "wires")
        and has_part(sources[0].runs[0], "wires")
    ):
        raise SelectionError(
            "a datasheet is of one antenna, and these files' wires differ; give one"
        )
    run = without_idle_ports(without_helpers(run))
    ohms = one_z0(run, z0, 0) if run.feeds and has_part(run, "impedance") else np.nan
    subject = Subject(run, None, [], ohms)
    engine = run.patterns[0].metadata.get("engine") if run.patterns else None
    origin = [labels.short_name(run), *labels.parameters(run)]
    origin += provenance(run.patterns[0]).steps if run.patterns else ()
    origin += [f"case {run.case}"] * (len(sources[0].runs) > 1)
    origin += [f"computed by {engine}"] * isinstance(engine, str)
    origin += ["over ground"] * run.over_ground
    if any(origin):
        subject.note(f"Source: {', '.join(filter(None, origin))}.")
    if request.table is not None and tables:
        subject.frequency, subject.tables = named[0].frequency, named
        subject.note(f"The patterns and figures are of table {request.table}.")
    else:
        _choose_frequency(subject, request, tables)
    if not subject.tables:
        subject.note("It has no pattern" + " there" * bool(run.patterns) + ".")
    return subject


def _as_source(item: Any) -> Any:
    """Return a `Cut` as a `Pattern`, and any other source as it is."""
    if isinstance(item, Cut):
        theta, phi = map(np.array, np.broadcast_arrays(item.theta, item.phi))
        return build(Pattern, item, theta=theta, phi=phi)
    if isinstance(item, FarField) and not isinstance(item, Pattern):
        raise SelectionError(
            f"a {type(item).__name__} makes no datasheet; give the file or the "
            "Patterns that it came from"
        )
    return item


def _single(found: Sequence[_Item]) -> _Item:
    if len(found) > 1:
        raise SelectionError(
            "a datasheet is of one antenna at one frequency; give one source, case "
            "and frequency or table, and make a page for each"
        )
    return found[0]


def _choose_frequency(
    subject: Subject, request: Request, all_tables: list[Pattern]
) -> None:
    """Settle the frequency or, where none is stated, the table."""
    run = subject.run
    row_counts: dict[float, int] = {}
    for table in run.patterns:
        if hertz := table.frequency:
            row_counts[hertz] = max(len(table.theta), row_counts.get(hertz, 0))
    band, best = run.frequency.tolist(), None
    if request.frequency is not None:
        asked = _single(frequencies.requested(request.frequency) or band or [0])
        subject.frequency = request.nearest(asked, band, run_name(run))
    elif band:
        # A sweep may have its whole sphere at the design frequency alone.
        half = max(row_counts.values(), default=0) / 2
        fullest = sorted(hertz for hertz, count in row_counts.items() if count > half)
        best = _best_match(subject, fullest or band)
        subject.frequency = best or middle(fullest or band)
    subject.tables = [
        table for table in run.patterns if table.frequency == subject.frequency
    ]
    if subject.frequency and len(band) > 1:
        subject.note(
            f"It has {len(band)} frequencies; pictures and figures are at "
            f"{frequencies.as_text(subject.frequency)}"
            + (f", the best match to {subject.z0:g} Ω." if best else ".")
        )
    elif not subject.frequency and subject.tables:
        (choices,) = by_case(subject.tables, Request(), bool)
        subject.tables = middle(choices).tables
    if not subject.frequency and (count := len(run.patterns)) > len(subject.tables):
        subject.note(
            f"The file has {count} tables and states no frequency; this is the middle "
            f"one, table {all_tables.index(subject.tables[0])}."
        )


def _best_match(subject: Subject, band: list[float]) -> float | None:
    """Return the frequency at which the worst feed reflects least, if that is known."""
    run = subject.run
    if len(band) < 2 or not (has_part(run, "impedance") and run.impedance.size):
        return None
    rows = np.isin(run.frequency, band) & ~np.isnan(run.impedance).any(axis=1)
    worst = reflected(run.impedance[rows], subject.z0).max(axis=1)
    return float(run.frequency[rows][worst.argmin()]) if len(set(worst)) > 1 else None


class PrincipalCut(NamedTuple):
    """A cut on the page, with the figures of the dominant component."""

    name: str
    path: Path
    data: Cut
    metrics: Metrics


@dataclass
class Beam:
    """A pattern as the page shows it."""

    # In the file's frame. `aim` is the boresight or, where there is none, the peak.
    peak: Point
    aim: Point
    own_tables: list[Pattern]
    # The rest is in the frame of the cuts. `front` is `aim` there.
    front: Point
    tables: list[Pattern]
    components: list[Component]  # the dominant one first
    cuts: list[PrincipalCut]

    @property
    def dominant(self) -> Component:
        return self.components[0]

    @property
    def has_peak(self) -> bool:
        """Whether there is more than one direction."""
        folded = (fold(table.theta, table.phi) for table in self.tables)
        return not all(directions.is_single() for directions in folded)

    @property
    def has_front(self) -> bool:
        """Whether there is a boresight, or less gain at the opposite azimuth."""
        if self.aim is not self.peak or not self.peak.theta % 180:
            return True
        behind = _point_at(self.own_tables, self.peak.theta, self.peak.phi + 180)
        return not (behind and level(self.peak) - level(behind) < MIN_FRONT_TO_BACK_DB)

    @property
    def spans(self) -> tuple[bool, bool]:
        """Whether the tables in the main beam show its θ, and its φ."""
        least = level(self.peak) - _MAIN_BEAM_DB
        folded = [
            fold(table.theta, table.phi)
            for table in self.own_tables
            if peak_db(level(table)) >= least
        ]
        planes = np.concatenate(
            [phi[theta % 180 != 0] % 180 for theta, phi, _ in folded]
        )
        return (
            any(len(np.unique(theta)) > _MAX_CUTS for theta, _, _ in folded),
            len(np.unique(planes.round(2))) > 1,
        )

    @property
    def cuts_in_beam(self) -> list[PrincipalCut]:
        """The cuts that pass through the main beam; others say nothing of it."""
        least = level(self.peak) - _MAIN_BEAM_DB
        return [cut for cut in self.cuts if peak_db(level(cut.data)) >= least]

    @property
    def aim_text(self) -> str:
        """Where `aim` is, as the end of a figure's name."""
        if not self.has_peak:
            return "there"
        if self.aim is not self.peak:
            return "on boresight"
        return "at the peak" if self.spans[0] else "there"


def find_beam(subject: Subject, basis: BasisLike | None, boresight: Any) -> Beam | None:
    """Return the beam of the page's tables, or None if there are none."""
    if not (own := subject.tables):
        return None
    if not has_gain(own[0]):
        own[0].gain()  # which says that it has only an axial ratio
    table, peak = _find_peak(own)
    if boresight is not None:
        boresight = resolve_boresight(boresight, table)
    else:
        boresight = _beam_axis(own, peak)
    tables, aim, centre = own, None, peak
    if peak.over_ground and boresight in _HORIZONTAL_AXES:
        # Along the ground there is no field, so the axis gives only the azimuth.
        cut = _cut_along(own, plane := Plane(_HORIZONTAL_AXES[boresight][1]))
        ahead = np.where(cut.angle >= 0, np.fmax(level(cut), -np.inf), -np.inf)
        centre = _point_at(own, cut.angle[ahead.argmax()], plane.fixed) or peak
        subject.note(f"The cuts pass through the highest gain at {plane.label}.")
        boresight = None
    if boresight is not None:
        aim = _point_at(own, *_AXES.get(boresight, boresight))
        subject.note(_frame_note(boresight))
    if is_turned := boresight not in (None, "+z"):
        tables = from_each(own, lambda table: table.aligned(boresight))
        paths = _planes_about_boresight(tables, boresight)
    else:
        paths = _paths_through_peak(tables, centre, is_axial=boresight is not None)
    paths = _paths_with_field(tables, paths)
    front = _point_at(tables, 0, 0)
    # A boresight that the user has named may lie in a null.
    if not (aim and front and level(aim) >= level(peak) - _MAIN_BEAM_DB):
        aim, front = peak, _find_peak(tables)[1] if is_turned else peak
    components = _choose_components(front, basis, boresight is not None)
    cuts = [
        PrincipalCut(
            _cut_name(path, paths, boresight, components[0]),
            path,
            cut := _cut_along(tables, path),
            measure_cut(cut, components[0]).metrics,
        )
        for path in paths
    ]
    return Beam(peak, aim, own, front, tables, components, cuts)


def _find_peak(tables: list[Pattern]) -> tuple[Pattern, Point]:
    table = max(tables, key=lambda table: (peak_db(level(table)), len(table.theta)))
    return table, cutting.peak_point(table, level(table))


def _point_at(tables: list[Pattern], theta: float, phi: float) -> Point | None:
    try:
        return from_each(tables, lambda table: table.at(theta, phi))[0]
    except SelectionError:
        return None


def _beam_axis(tables: list[Pattern], peak: Point) -> str | None:
    """Return the axis along which a beam fires. Over ground, only +z will do."""

    def loss(theta: float, phi: float) -> float:
        there = _point_at(tables, theta, phi)
        return np.nan if there is None else float(level(peak) - level(there))

    if loss(0, 0) <= _ON_AXIS_DB:
        return "+z"
    for name, (theta, phi) in _AXES.items():
        planes: list[Path] = [Plane(phi), Cone(90) if theta == 90 else Plane(90)]
        if (
            zenith(peak) is None
            and loss(theta, phi) <= _ON_AXIS_DB
            and not loss(180 - theta, phi + 180) < _MAIN_BEAM_DB
            and _drawable_paths(tables, planes) == planes
        ):
            return name
    return None


def _cut_name(
    path: Path, paths: list[Path], boresight: BoresightLike, dominant: Component
) -> str:
    if boresight in _HORIZONTAL_AXES:
        return "Horizontal plane" if path.fixed else "Vertical plane"
    if len({type(other) for other in paths}) > 1:
        kind = "Elevation" if isinstance(path, Plane) else "Azimuth"
        return f"{kind} at {path.label}"
    from_field = (path.fixed - dominant.copol_angle) % 180
    if isinstance(path, Plane) and dominant.name == "co" and from_field in (0, 90):
        return f"{'H' if from_field else 'E'}-plane at {path.label}"
    return f"{path.kind.capitalize()} {path.label}"


def _frame_note(boresight: Any) -> str:
    where = boresight
    if not isinstance(boresight, str):
        where = "θ = {:g}°, φ = {:g}°".format(*boresight)
    note = f"The boresight is {where}".replace("-", "−")
    if boresight != "+z":
        note += "; angles in the cuts count from it"
    if boresight in _HORIZONTAL_AXES:
        note += ", downwards and anticlockwise from above"
    return f"{note}."


def _cut_along(tables: list[Pattern], path: Path) -> Cut:
    """Return the cut that a view would draw."""
    return fullest_cut(Choice(Origin(tables), tables), path)


def _drawable_paths(
    tables: list[Pattern], paths: Iterable[Path], min_samples: int = _MIN_SAMPLES
) -> list[Path]:
    """Return the paths along which the tables have a curve of so many samples."""

    def samples(path: Path) -> int:
        try:
            with held_warnings():
                cut = _cut_along(tables, path)
        except SelectionError:
            return 0
        if why_not_a_curve(cut) or (isinstance(path, Cone) and path.fixed % 180 == 0):
            return 0
        return int(np.count_nonzero(~np.isnan(level(cut)[circle.distinct(cut.angle)])))

    return [path for path in paths if samples(path) >= min_samples]


def _paths_with_field(tables: list[Pattern], paths: list[Path]) -> list[Path]:
    """Return the paths but for those whose panel would be empty."""
    tops = [peak_db(level(_cut_along(tables, path))) for path in paths]
    floor = peak_db(tops) - HIDDEN_DB
    return [path for path, top in zip(paths, tops, strict=True) if top > floor]


def _planes_about_boresight(
    tables: list[Pattern], boresight: BoresightLike
) -> list[Path]:
    """Return the two planes of tables that have been aligned."""
    found = _drawable_paths(tables, _PRINCIPAL_PLANES)
    found = found or _drawable_paths(tables, _PRINCIPAL_PLANES, min_samples=3)
    if not found:
        raise SelectionError(
            f"{display_name(tables[0])} has neither principal plane about the "
            f"boresight {boresight!r}; leave that out, and its own cuts are drawn"
        )
    return found


def _paths_through_peak(
    tables: list[Pattern], peak: Point, is_axial: bool
) -> list[Path]:
    """Return planes about z, or elevation and azimuth, or else what the file has."""
    folded = [fold(table.theta, table.phi) for table in tables]

    def all_if_few(kind: type[Path]) -> list[Path]:
        angles = np.unique(np.concatenate(list(map(kind.present, folded))))
        paths = [kind(float(angle)) for angle in angles if angle < 180]
        return _drawable_paths(tables, paths) if len(paths) <= _MAX_CUTS + 1 else []

    planes = all_if_few(Plane)
    if is_axial:
        found = planes or _drawable_paths(tables, _PRINCIPAL_PLANES)
    else:
        # Round an omnidirectional antenna, mere rounding would pick the plane.
        least = level(peak) - cutting.NEARLY_PEAK_DB
        is_ahead = any(
            (level(table)[(at.phi == 0) & (at.theta == peak.theta)] >= least).any()
            for table, at in zip(tables, folded, strict=True)
        )
        plane = Plane(0.0 if is_ahead else peak.phi)
        found = _drawable_paths(tables, [plane, Cone(peak.theta)])
        if len(found) == 1 and len(planes) > 1:
            found = planes
    if len(found) < 2:  # a table that is one cut was meant to be seen
        own = dict.fromkeys(map(only_path, (table.phi for table in tables), folded))
        others = [path for path in own if path and path not in found]
        found += _drawable_paths(tables, others)[:1]
    found = found or all_if_few(Cone)
    found = found or _drawable_paths(tables, map(cutting.default_path, tables), 2)[:1]
    return [
        Cone(path.fixed, peak.over_ground) if isinstance(path, Cone) else path
        for path in found[:_MAX_CUTS]
    ]


def _choose_components(
    front: Point, basis: BasisLike | None, is_axial: bool
) -> list[Component]:
    """Return the components to draw, with the strongest at `front` first.

    Co and cross are only chosen for a beam along z, and co follows its field.
    """
    copol_angle = _copol_angle(front) if is_axial else 0

    def ordered(given: BasisLike) -> list[Component]:
        found = resolve(given, copol_angle) if given else []
        return sorted(found, key=lambda component: -peak_db(front.gain(component)))

    if basis is not None:
        return ordered(as_list(basis) or [basis])
    if front.e_theta is not None:
        pairs = [["circular"], ["ludwig3" if is_axial else "linear"], ["slant"]]
    else:
        kinds = dict.fromkeys(BASIS_OF[name] for name in front.gains)
        pairs = [[n for n in front.gains if BASIS_OF[n] == kind] for kind in kinds]
    for found in map(ordered, pairs):
        if front.gain(found[0]) >= level(front) - _DOMINANT_DB:
            return found
    return [TOTAL] * (front.total_db is not None) + ordered(pairs[0] if pairs else [])


def _copol_angle(peak: Point) -> float:
    """Return the direction of the field, in degrees from x; a round one if near."""
    if peak.e_theta is None or not peak.axial_ratio() > CIRCULAR_DB:
        return 0
    angle = peak.tilt() + peak.phi
    nearest = 45 * round(angle / 45)
    is_near = abs(angle - nearest) <= ALONG_DEG
    return float((nearest if is_near else round(angle)) % 180)
