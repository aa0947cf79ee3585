"""Where an antenna fires, and what a page shows of that."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import SelectionError
from ...model import cutting
from ...model.cut import Cut, measured
from ...model.farfield import level, zenith
from ...model.frames.rotations import settled_boresight
from ...model.geometry.directions import fold
from ...model.geometry.paths import Cone, Path, Plane
from ...model.metrics import Metrics
from ...model.pattern import Pattern
from ...model.point import Point
from ...model.polarization.components import Component
from ...selection.tables import from_each, peak_db
from . import paths as principal
from .polarization import components_for
from .subject import Subject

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
        cut = principal.cut_along(own, plane := Plane(_LEVEL_AXES[boresight][1]))
        ahead = np.where(cut.angle >= 0, np.fmax(level(cut), -np.inf), -np.inf)
        centre = _towards(own, cut.angle[ahead.argmax()], plane.fixed) or peak
        subject.note(f"The cuts pass through the highest gain at {plane.label}.")
        boresight = None
    if boresight is not None:
        aim = _towards(own, *_AXES.get(boresight, boresight))
        subject.note(_frame_note(boresight))
    if is_turned := boresight not in (None, "+z"):
        tables = from_each(own, lambda one: one.aligned(boresight))
        paths = principal.about(tables, boresight)
    else:
        paths = principal.through(tables, centre, is_axial=boresight is not None)
    paths = principal.with_field(tables, paths)
    front = _towards(tables, 0, 0)
    # A boresight that the user has named may lie in a null.
    if not (aim and front and level(aim) >= level(peak) - _ONE_WAY_DB):
        aim, front = peak, _peak(tables)[1] if is_turned else peak
    components = components_for(front, basis, boresight is not None)
    cuts = [
        Principal(
            _name(path, paths, boresight, components[0]),
            path,
            cut := principal.cut_along(tables, path),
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
            and principal.full(tables, planes) == planes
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
