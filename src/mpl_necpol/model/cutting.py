"""Finding a direction, a peak or a cut among a table's rows."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import SelectionError, warn
from .arrays import Flags, Floats, Indices, cached_by_content
from .cut import Cut
from .farfield import (
    ArrayField,
    FarField,
    Kind,
    build,
    derived,
    display_name,
    is_buried,
    level,
    select_rows,
)
from .frames.interpolation import Interpolator, interpolated
from .frames.resampling import angles_along, cut_between, point_between
from .geometry import circle
from .geometry.circle import between_planes
from .geometry.directions import Cone, Directions, Path, Plane, angular_distance, fold
from .point import Point, point_at
from .sampling.classify import only_path
from .validation import check_size, to_float

NEARLY_PEAK_DB = 0.1
# Gains that differ by their last printed digit are tied.
_TIED_DB = 0.0101
_NEAR_POLE_DEG = 10
_NEARLY_WHOLE = 0.75
# From this axial ratio on, a wave counts as linear.
LINEAR_DB = 20
_MAIN_BEAM_DB, _NULL_DB, _IN_PLANE_DEG = 3, 40, 2.5
_NAME_THE_BEAM = "; name its beam, as in boresight='peak' or boresight='+x'"


def is_word(given: object, word: str) -> bool:
    """Return whether an argument is a word such as ``"peak"``, in any letter case."""
    return isinstance(given, str) and given.strip().lower() == word


def degrees(name: str, given: Any) -> float:
    """Return an angle argument as a number."""
    if (angle := to_float(given)) is not None:
        return angle
    raise SelectionError(
        f"{name} must be a number of degrees or, for a cut, 'peak'; not {given!r}"
    )


class CutKeyword(NamedTuple):
    """A cut's keyword, and what was given for it."""

    keyword: str
    given: Any

    @property
    def kind(self) -> type[Path]:
        return Plane if self.keyword == Plane.keyword else Cone

    def path(self, angle: Any) -> Path:
        """Return the path at an angle that counts as the keyword does."""
        if isinstance(angle, Plane):  # a principal one, which is settled already
            return angle
        angle = degrees(self.keyword, angle)
        if self.keyword != "elevation":
            return self.kind.at(angle)
        if abs(angle) > 90:
            raise SelectionError(f"elevation is −90° to 90°, not {angle:g}°")
        return self.worded(Cone.at(90 - angle))

    def worded(self, path: Path) -> Path:
        """Return a path, labelled in the keyword's terms."""
        return Cone(path.fixed, True) if self.keyword == "elevation" else path


def cut_keyword(phi: Any, theta: Any, elevation: Any) -> CutKeyword | None:
    """Return the one keyword that names a cut, if any does."""
    keywords = {"phi": phi, "theta": theta, "elevation": elevation}
    given = [CutKeyword(*item) for item in keywords.items() if item[1] is not None]
    if len(given) > 1:
        raise SelectionError(
            f"give {given[0].keyword} or {given[1].keyword}, not both: phi names an "
            "elevation plane, and theta or elevation a cone"
        )
    return given[0] if given else None


def point_towards(
    table: ArrayField,
    theta: float,
    phi: float,
    interpolate: bool = False,
    *,
    nan_outside: bool = False,
) -> Point:
    """Return one direction, however the table spells it.

    One that interpolation can't reach raises, so that another table can be tried,
    unless it is under the ground or `nan_outside` is set.
    """
    asked = fold(degrees("theta", theta), degrees("phi", phi))
    directions = fold(table.theta, table.phi)
    row = directions.row(float(asked.theta), float(asked.phi))
    if row is None:
        there = fold(np.ravel(asked.theta), np.ravel(asked.phi))
        buried = is_buried(table, there.theta, there.phi)[0]
        source = Interpolator(table)
        reached = not buried and source.layout.covers(there)[0]
        if interpolate and (reached or buried or nan_outside):
            point = point_between(source, asked)
            source.warn_if_coarse()
            return point
        raise SelectionError(
            f"{display_name(table)} has no direction θ = {theta:g}°, φ = {phi:g}°; "
            f"the nearest: {_nearest_directions(directions, asked)}"
            + _advice(interpolate, reached)
        )
    own_phi = asked.phi if directions.on_pole[row] else directions.phi[row]
    return point_at(table, row, directions.theta[row], float(own_phi))


def rows_towards(table: Kind, theta: Any, phi: Any, interpolate: bool) -> Kind:
    """Return a table in many directions, in their order and with their angles."""
    theta, phi = _checked_directions(theta, phi)
    if interpolate:
        found = interpolated(table, theta, phi)
    else:
        rows = own_rows(table, theta, phi)
        if rows[first := rows.argmin()] < 0:
            point_towards(table, theta[first], phi[first])  # which says why not
        found = select_rows(FarField, table, rows, theta, phi)
    step = f"at {len(theta)} direction" + "s" * (len(theta) > 1)
    return derived(build(type(table), found), step)


def own_rows(table: ArrayField, theta: Floats, phi: Floats) -> Indices:
    """Return a table's row in each direction; −1 from the first that it lacks."""
    present, asked = fold(table.theta, table.phi), fold(theta, phi)
    # Complex numbers sort by their real part first, and then by the imaginary one.
    keys, wanted = (one.phi + 1j * one.theta for one in (present, asked))
    order = np.argsort(keys, kind="stable")
    rows: Indices = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    # Poles and rounded angles take a search each.
    for index in np.flatnonzero(keys[rows] != wanted):
        if (row := present.row(asked.theta[index], asked.phi[index])) is None:
            rows[index:] = -1
            break
        rows[index] = row
    return rows


def _checked_directions(theta: Any, phi: Any) -> tuple[Floats, Floats]:
    try:
        angles = np.broadcast_arrays(np.asarray(theta, float), np.asarray(phi, float))
    except (TypeError, ValueError):
        raise SelectionError(
            "theta and phi must be degrees, with one of each for every direction; for "
            "a grid, use resampled(theta, phi)"
        ) from None
    check_size(angles[0].size)
    if not (angles[0].size and np.isfinite(angles).all()):
        raise SelectionError(
            "theta and phi must be finite, and give at least one direction; leave out "
            "any NaN"
        )
    return angles[0].flatten(), angles[1].flatten()


def _advice(interpolate: bool, reached: bool) -> str:
    if reached:
        return ". Pass interpolate=True for the values between the samples"
    return ". Nothing is extrapolated beyond the samples" * bool(interpolate)


def _nearest_directions(directions: Directions, asked: Directions) -> str:
    theta, to_theta = np.radians(directions.theta), np.radians(asked.theta)
    across = np.cos(np.radians(directions.phi - asked.phi))
    cosine = np.cos(theta) * np.cos(to_theta)
    cosine += np.sin(theta) * np.sin(to_theta) * across
    rows = np.argsort(-cosine, kind="stable")[:3]
    names = (f"θ = {directions.theta[i]:g}°, φ = {directions.phi[i]:g}°" for i in rows)
    return "; ".join(dict.fromkeys(names))


def peak_point(table: ArrayField, gain: Floats, turns_at_pole: bool = False) -> Point:
    """Return the direction in which `gain` is highest."""
    if np.isnan(gain).all():
        raise SelectionError(
            f"{display_name(table)} has no peak: all its rows are below the horizon or "
            "without a value. Over ground, θ must be within 90° of the zenith"
        )
    row, theta, phi, least_phi = _top(table.theta, table.phi, circle.at_top(gain))
    if theta in (0, 180) and not turns_at_pole and table.e_theta is not None:
        # A pole's rows differ only by rounding, which should not pick the plane.
        phi = least_phi
    return point_at(table, row, theta, phi)


@cached_by_content
def _top(theta: Floats, phi: Floats, tied: Flags) -> tuple[int, float, float, float]:
    """Return the row of a peak, its direction, and the least φ at its θ."""
    theta, phi, _ = directions = fold(theta, phi)
    row = directions.top(tied)
    return row, theta[row], phi[row], phi[theta == theta[row]].min()


def peak_path(table: ArrayField, kind: type[Path], gain: Floats) -> Path:
    """Return the plane or the cone in which `gain` is highest."""
    peak = peak_point(table, gain)
    if kind is Plane:
        return Plane(peak.phi)
    # A level dipole peaks all the way round, and its cone at the pole shows nothing.
    tied = fold(table.theta, table.phi).theta[gain >= np.nanmax(gain) - _TIED_DB]
    if (tied % 180 == 0).any():
        return Cone(float(min(np.unique(tied), key=lambda theta: abs(theta - 90))))
    return Cone(peak.theta)


def is_principal(given: object) -> bool:
    """Return whether an angle argument names the E- or the H-plane."""
    return is_word(given, "e") or is_word(given, "h")


def principal_plane(tables: Sequence[ArrayField], letter: str) -> Plane:
    """Return the E- or H-plane of one antenna's tables, or say why it has none."""
    name, letter = display_name(tables[0]), letter.strip().upper()
    peak = max(np.fmax.reduce(level(table)) for table in tables)
    on_axis = [
        point_towards(table, 0, 0)
        for table in tables
        if table.e_theta is not None and (fold(table.theta, table.phi).theta == 0).any()
    ]
    if all(table.e_theta is None for table in tables):
        raise SelectionError(f"{name} has no phases, which would show its field's way")
    if not (on_axis and (lost := peak - level(on_axis[0])) < _NULL_DB):
        raise SelectionError(f"{name} has no field along +z{_NAME_THE_BEAM}")
    if not (ratio := on_axis[0].axial_ratio()) >= LINEAR_DB:
        raise SelectionError(
            f"{name} is not linearly polarized: its axial ratio on the boresight is "
            f"{ratio:.1f} dB, under {LINEAR_DB}"
        )
    if lost > _MAIN_BEAM_DB:
        warn(
            f"{name} is {lost:.1f} dB under its peak along +z, about which the E- and "
            f"H-plane are taken{_NAME_THE_BEAM}"
        )
    angle = (on_axis[0].tilt() + on_axis[0].phi + 90 * (letter == "H")) % 180
    present = np.concatenate([Plane.present(fold(t.theta, t.phi)) for t in tables])
    # A measured field is never exactly in one of the table's planes.
    apart = between_planes(present, angle)
    if len(present) and apart.min() <= _IN_PLANE_DEG:
        angle = present[apart.argmin()]
    return Plane(round(float(angle), 2) % 180, letter)


def warn_near_pole(name: str, path: Path) -> None:
    """Warn if the cone through a peak is too small to show a pattern."""
    if isinstance(path, Cone) and min(path.fixed, 180 - path.fixed) <= _NEAR_POLE_DEG:
        warn(
            f"{name} peaks at {path.label}, so near the z axis that a cone there shows "
            "little of its pattern; in its place, phi='peak' gives the beam's plane"
        )


def default_path(table: ArrayField) -> Path:
    """Return the only cut or, for a grid, φ = 0 unless that misses the peak."""
    directions = fold(table.theta, table.phi)
    if only := only_path(table.phi, directions):
        return only
    gain = level(table)
    in_zero = gain[directions.plane(0)[0]]
    if (in_zero >= np.fmax.reduce(gain) - NEARLY_PEAK_DB - 1e-9).any():
        return Plane(0.0)
    peak = peak_point(table, gain)
    off_pole = directions.phi[~directions.on_pole]
    return Plane(peak.phi if peak.theta % 180 else float(off_pole.min()))


def cut_along(
    table: ArrayField,
    path: Path,
    interpolate: bool = False,
    *,
    nan_outside: bool = False,
) -> Cut:
    """Return the rows that lie on a path or, if they are not the whole cut, a spline.

    A path that interpolation can't reach raises, so that another table can be tried,
    unless `nan_outside` is set.
    """
    directions = fold(table.theta, table.phi)
    rows, angle = path.rows(directions)
    if interpolate or not len(rows):
        source = Interpolator(table)
        reach = _interpolated_count(source, path)
        # A table may hold half a plane, or meet a cut at a few scattered rows.
        lacking = len(rows) < _NEARLY_WHOLE * reach or (nan_outside and not len(rows))
        if interpolate and lacking:
            cut = cut_between(source, path)
            source.warn_if_coarse()
            return cut
        if not len(rows):
            # Other cuts cross a path at a few points, which make no curve.
            helps = reach > 0 and not source.sampling.cuts
            message = _no_cut_message(table, directions, path)
            raise SelectionError(message + _advice(interpolate, helps))
    if isinstance(path, Cone):
        path = Cone(float(directions.theta[rows[0]]))
    return select_rows(
        Cut, table, rows, *path.direction(angle), kind=path.kind, angle=angle
    )


def _interpolated_count(source: Interpolator, path: Path) -> int:
    """Return how many samples an interpolated cut would have, other than poles."""
    there = fold(*np.broadcast_arrays(*path.direction(angles_along(source, path))))
    buried = is_buried(source.table, there.theta, there.phi)
    in_every_plane = there.on_pole & isinstance(path, Plane)
    return int(np.sum(source.layout.covers(there) & ~buried & ~in_every_plane))


def _no_cut_message(table: ArrayField, directions: Directions, path: Path) -> str:
    message = f"{display_name(table)} has no {path.kind} {path.label}; "
    if (only := only_path(table.phi, directions)) and only.kind != path.kind:
        return f"{message}its only cut is {only.keyword}={only.fixed:g}"
    present = path.present(directions)
    nearest = present[
        np.argsort(angular_distance(present, path.fixed), kind="stable")[:2]
    ]
    listed = " and ".join(f"{angle:g}°" for angle in np.sort(nearest))
    return f"{message}the nearest: {path.symbol} = {listed}"
