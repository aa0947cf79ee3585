"""Which of the cuts that some tables hold are the principal ones."""

from typing import Any

import numpy as np

from ...errors import SelectionError, held_warnings
from ...model import cutting
from ...model.cut import Cut
from ...model.farfield import called, level
from ...model.geometry import circle
from ...model.geometry.directions import fold
from ...model.geometry.paths import Cone, Path, Plane
from ...model.pattern import Pattern
from ...model.point import Point
from ...selection.tables import Choice, Origin, fullest_cut, peak_db, why_not_a_curve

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
