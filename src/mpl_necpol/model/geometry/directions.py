"""Directions, planes and cones, and which rows of a table lie in them."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Indices
from . import circle

# An angle asked for may differ from the file's by NEC's last printed digit.
NEAR_DEG = 0.0101
# Angles of one table that differ by less are one angle, spelt in two ways.
SAME_DEG = 2e-5


def _wrapped(degrees: Floats) -> Floats:
    """Return the angles in [0, 360), rid of the noise that arithmetic leaves."""
    rounded = np.rint((degrees - 360 * np.floor(degrees / 360)) * 1e6) / 1e6
    return np.where(rounded >= 360, 0.0, rounded + 0.0)


def angular_distance(first: Floats, second: Floats | float) -> Floats:
    """Return the distance in degrees, the short way round, between angles in 0…360."""
    difference = np.abs(first - second)
    return np.minimum(difference, 360 - difference)  # type: ignore[no-any-return, unused-ignore]


def distinct_angles(angles: Floats) -> Floats:
    """Return the ascending angles, with those that are one angle given once."""
    values = np.unique(angles)
    return values[np.diff(values, prepend=-np.inf) > SAME_DEG]


def place_among(distinct: Floats, angles: Floats) -> Indices:
    """Return which of the distinct angles each one is."""
    return np.searchsorted(distinct, angles, side="right") - 1


def grid_lines(angles: Floats) -> tuple[Floats, Indices]:
    """Return the distinct angles, and which of them each one is."""
    distinct = distinct_angles(angles)
    return distinct, place_among(distinct, angles)


def _nearest_rows(distance: Floats, among: Flags) -> Flags:
    """Return the nearest of the rows `among`, or none if that is not near."""
    least = distance.min(where=among, initial=np.inf)
    return among & (distance <= min(least + SAME_DEG, NEAR_DEG))


class Directions(NamedTuple):
    """Directions with θ in 0…180 and φ in 0…360.

    `flipped` marks those written past a pole, whose θ̂ and φ̂ are reversed.
    """

    theta: Floats
    phi: Floats
    flipped: Flags

    @property
    def on_pole(self) -> Flags:
        return (self.theta == 0) | (self.theta == 180)  # type: ignore[no-any-return]

    def take(self, rows: Indices | Flags) -> "Directions":
        return Directions(self.theta[rows], self.phi[rows], self.flipped[rows])

    def pole_row(self, theta: float, phi: float) -> int | None:
        """Return the row at a pole whose axes need the least turning, if any."""
        rows = np.flatnonzero(self.theta == theta)
        if not len(rows):
            return None
        return int(rows[np.argmin(angular_distance(self.phi[rows], phi) % 180)])

    def row(self, theta: float, phi: float) -> int | None:
        """Return the first row in a folded direction, if any."""
        if theta in (0, 180):
            return self.pole_row(theta, phi)
        distance = np.maximum(
            np.abs(self.theta - theta), angular_distance(self.phi, phi)
        )
        distance[self.on_pole] = np.abs(self.theta[self.on_pole] - theta)
        row = int(np.argmin(distance))
        return row if distance[row] <= NEAR_DEG else None

    def plane(self, phi: float) -> tuple[Indices, Floats]:
        """Return the rows in a plane, and their ascending signed θ."""
        off_pole = ~self.on_pole
        front = np.flatnonzero(_nearest_rows(angular_distance(self.phi, phi), off_pole))
        back = np.flatnonzero(
            _nearest_rows(angular_distance(self.phi, (phi + 180) % 360), off_pole)
        )
        rows, angles = [front, back], [self.theta[front], -self.theta[back]]
        if len(front) or len(back) or not off_pole.any():
            poles = [0.0]
            poles += [180.0] if len(front) or not len(back) else []
            poles += [-180.0] if len(back) else []
            for angle in poles:
                if (row := self.pole_row(abs(angle), phi)) is not None:
                    rows.append(np.array([row]))
                    angles.append(np.array([angle]))
        return _ascending(np.concatenate(rows), np.concatenate(angles))

    def cone(self, theta: float) -> tuple[Indices, Floats]:
        """Return the rows on a cone, and their ascending φ."""
        everywhere = np.ones(len(self.theta), bool)
        rows = np.flatnonzero(_nearest_rows(np.abs(self.theta - theta), everywhere))
        return _ascending(rows, self.phi[rows])

    def is_cone(self) -> bool:
        return bool(np.ptp(self.theta) <= SAME_DEG)

    def is_plane(self) -> bool:
        phi = self.phi[~self.on_pole]
        if not len(phi):
            return True
        distance = angular_distance(phi, phi[0])
        return bool((np.minimum(distance, 180 - distance) <= NEAR_DEG).all())

    def is_single(self) -> bool:
        """Return whether all the rows look the same way."""
        same_phi = angular_distance(self.phi, self.phi[0]).max() <= SAME_DEG
        return self.is_cone() and bool(same_phi or self.on_pole[0])

    def top(self, tied: Flags) -> int:
        """Return one of the rows that share the highest level: a flat top's middle."""
        rows = np.flatnonzero(tied)
        row = int(rows[np.lexsort((self.phi[rows], self.theta[rows]))[0]])
        if len(rows) == 1:
            return row
        # From the top's edge, centring along θ, φ and θ again reaches its middle.
        last_phi = None
        for along_theta in (True, False, True):
            if along_theta:
                if self.phi[row] == last_phi:
                    break
                rows, angle = self.plane(last_phi := self.phi[row])
            elif self.theta[row] in (0, 180):
                break
            else:
                rows, angle = self.cone(self.theta[row])
            if len(rows) > 1 and tied[rows].any():
                part = circle.distinct(angle)
                row = int(rows[part][circle.top(angle[part], tied[rows][part])])
        return row


def _ascending(rows: Indices, angle: Floats) -> tuple[Indices, Floats]:
    """Sort by angle, and keep the first row of those that share one."""
    order = np.argsort(angle, kind="stable")
    order = order[np.diff(angle[order], prepend=-np.inf) > SAME_DEG]
    return rows[order], angle[order]


def fold(theta: Floats | float, phi: Floats | float) -> Directions:
    """Return the usual spelling of each direction."""
    if isinstance(theta, float) and isinstance(phi, float):
        # A sweep folds thousands of single directions, most of them spelt so already.
        usual = 0 <= theta <= 180 and 0 <= phi < 360
        if usual and (4 * theta).is_integer() and (4 * phi).is_integer():
            return Directions(*np.array([theta, phi]) + 0.0, np.False_)  # type: ignore[call-arg, arg-type, unused-ignore]
    turned = _wrapped(np.asarray(theta))
    flipped = turned > 180
    folded = np.where(flipped, np.rint((360 - turned) * 1e6) / 1e6, turned)
    return Directions(folded, _wrapped(np.asarray(phi + 180.0 * flipped)), flipped)


def unit_vectors(theta: Floats | float, phi: Floats | float) -> Floats:
    """Return r̂, with x, y and z along the last axis."""
    down, around = np.broadcast_arrays(np.radians(theta), np.radians(phi))
    out = np.sin(down)
    return np.stack([out * np.cos(around), out * np.sin(around), np.cos(down)], -1)


def tangents(theta: Floats | float, phi: Floats | float) -> tuple[Floats, Floats]:
    """Return θ̂ and φ̂ for the angles as they are spelt."""
    down, around = np.broadcast_arrays(np.radians(theta), np.radians(phi))
    cos, sin, up = np.cos(around), np.sin(around), np.cos(down)
    return (
        np.stack([up * cos, up * sin, -np.sin(down)], -1),
        np.stack([-sin, cos, np.zeros_like(cos)], -1),
    )


def towards(vectors: Floats) -> Directions:
    """Return the directions of some vectors; on a pole, with φ = 0."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    theta = np.degrees(np.arctan2(np.hypot(x, y), z))
    theta = np.where(theta < SAME_DEG, 0, np.where(theta > 180 - SAME_DEG, 180, theta))
    return fold(theta, np.where(theta % 180 == 0, 0, np.degrees(np.arctan2(y, x))))


@dataclass(frozen=True)
class Plane:
    """The half planes at φ and φ + 180°, along which θ is signed."""

    fixed: float
    # "E" or "H", for a principal plane.
    principal: str = field(default="", compare=False)
    kind: ClassVar[Literal["plane"]] = "plane"
    symbol: ClassVar[str] = "φ"
    # The names of the angle that is fixed, and of the one that runs.
    keyword: ClassVar[str] = "phi"
    along: ClassVar[str] = "theta"

    @classmethod
    def at(cls, degrees: float) -> "Plane":
        return cls(float(fold(0.0, degrees).phi))

    @property
    def label(self) -> str:
        where = f"φ = {self.fixed:g}°"
        return f"{self.principal}-plane ({where})" if self.principal else where

    def direction(self, angle: Any) -> tuple[Any, Any]:
        """Return θ and φ at an angle along it."""
        return angle, self.fixed

    def back(self, angle: float, over_ground: bool) -> float:
        """Return the angle behind one: over ground, at the same elevation."""
        return (-angle or np.nan) if over_ground else angle + 180

    def rows(self, directions: Directions) -> tuple[Indices, Floats]:
        """Return the rows on it, and their ascending angles."""
        return directions.plane(self.fixed)

    @staticmethod
    def present(directions: Directions) -> Floats:
        """Return the fixed angles of all such paths that have rows."""
        phi = directions.phi[~directions.on_pole]
        return np.unique(np.round(np.r_[phi, phi + 180] % 360, 6))


@dataclass(frozen=True)
class Cone:
    """The circle at one θ, along which φ runs."""

    fixed: float
    as_elevation: bool = field(default=False, compare=False)
    kind: ClassVar[Literal["cone"]] = "cone"
    symbol: ClassVar[str] = "θ"
    keyword: ClassVar[str] = "theta"
    along: ClassVar[str] = "phi"

    @classmethod
    def at(cls, degrees: float) -> "Cone":
        return cls(float(fold(degrees, 0.0).theta))

    @property
    def label(self) -> str:
        if self.as_elevation:
            return f"elevation {round(90 - self.fixed, 6):g}°".replace("-", "−")
        return f"θ = {self.fixed:g}°"

    def direction(self, angle: Any) -> tuple[Any, Any]:
        return self.fixed, angle

    def back(self, angle: float, over_ground: bool) -> float:
        return angle + 180

    def rows(self, directions: Directions) -> tuple[Indices, Floats]:
        return directions.cone(self.fixed)

    @staticmethod
    def present(directions: Directions) -> Floats:
        return np.unique(directions.theta)


Path = Plane | Cone


class EveryPlane(Plane):
    """All the planes through the z axis at once, as an envelope against θ has them."""

    @property
    def label(self) -> str:
        return "Mean and range over φ"
