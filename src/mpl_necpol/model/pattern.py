"""One table of one file."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import SelectionError, no_such
from .arrays import Complexes, Floats, Indices
from .cut import Cut, CutKind
from .farfield import ArrayField, build, called, level, respelt
from .frequency import as_text
from .geometry.directions import NEAR_DEG, Directions, apart, fold
from .point import Point, point_at
from .polarization.components import ComponentLike, resolve_one
from .validation import GAIN_TYPES, checked_frequency, checked_samples

NEARLY_PEAK_DB = 0.1


class Pattern(ArrayField):
    """One far-field table: frozen, picklable, with read-only 1-D arrays.

    Rows and angles stay as they were given, and need not form a grid. The arguments
    are scalars and arrays of one shape; each is also an attribute.

    Parameters
    ----------
    theta, phi : array-like
        Degrees from +z, and from +x towards +y. Any range will do.
    e_theta, e_phi : array-like of complex, optional
        The far field, in any unit, with time as exp(+jωt).
    total_db : array-like, optional
        The total gain. By default 10 log(\\|Eθ\\|² + \\|Eφ\\|²), or the sum of a whole
        pair in `gains`.
    gains : dict, optional
        For data without phase, dB by component, such as ``{"co": …, "cross": …}``.
    frequency : float, optional
        Hz.
    gain_type : {"relative", "gain", "directivity", "realized"}
        What the level is. All but ``"relative"`` are in dBi.
    over_ground : bool, default: False
        Whether directions below the horizon have no gain.
    name : str, optional
        Where it came from. Patterns that share a name are plotted as one file is.
    metadata : dict, optional
        Whatever else the file says.
    """

    theta: Floats
    phi: Floats
    e_theta: Complexes | None
    e_phi: Complexes | None
    total_db: Floats | None
    frequency: float | None

    def __init__(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        e_theta: ArrayLike | None = None,
        e_phi: ArrayLike | None = None,
        *,
        total_db: ArrayLike | None = None,
        gains: Mapping[str, ArrayLike] | None = None,
        frequency: float | None = None,
        gain_type: str = "relative",
        over_ground: bool = False,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
    ) -> None:
        if gain_type not in GAIN_TYPES:
            raise no_such("gain_type", gain_type, GAIN_TYPES)
        self.__setstate__(
            checked_samples(theta, phi, e_theta, e_phi, total_db, gains)
            | {
                "frequency": checked_frequency(frequency),
                "gain_type": gain_type,
                "over_ground": bool(over_ground),
                "name": None if name is None else str(name),
                "metadata": dict(metadata or {}),
            }
        )

    def at(self, theta: float, phi: float) -> Point:
        """Return one direction, however the table spells it.

        Parameters
        ----------
        theta, phi : float
            Degrees.

        Returns
        -------
        Point

        Raises
        ------
        SelectionError
            If the table lacks it. Nothing is interpolated.
        """
        asked = fold(_degrees("theta", theta), _degrees("phi", phi))
        directions = fold(self.theta, self.phi)
        row = directions.row(float(asked.theta), float(asked.phi))
        if row is None:
            raise SelectionError(
                f"{called(self)} has no direction θ = {theta:g}°, φ = {phi:g}°; "
                f"the nearest: {_nearest_directions(directions, asked)}"
            )
        own_phi = asked.phi if directions.on_pole[row] else directions.phi[row]
        return point_at(self, row, directions.theta[row], float(own_phi))

    def peak(
        self, component: ComponentLike = "total", *, copol_angle: float = 0
    ) -> Point:
        """Return the direction of a component's highest gain.

        Among equal samples the middle of a flat top wins, then the smallest angles.

        Parameters
        ----------
        component : str, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        Point
        """
        component = resolve_one(component, copol_angle)
        return highest(self, self.gain(component), component.turns_at_pole)

    def cut(
        self, *, phi: float | str | None = None, theta: float | str | None = None
    ) -> Cut:
        """Return an elevation plane or a cone.

        With no argument: the table's only cut or, for a grid, the plane φ = 0 if that
        comes within 0.1 dB of the peak, else the plane through the peak.

        Parameters
        ----------
        phi : float or "peak", optional
            The plane that holds this φ and φ + 180°.
        theta : float or "peak", optional
            The cone at this θ.

        Returns
        -------
        Cut

        Raises
        ------
        SelectionError
            If the table lacks it. Nothing is interpolated.
        """
        if phi is not None and theta is not None:
            raise SelectionError(
                "give phi for an elevation plane or theta for a cone, not both"
            )
        directions = fold(self.theta, self.phi)
        if theta is not None:
            return self._cone(directions, self._angle("theta", theta))
        if phi is not None:
            return self._plane(directions, self._angle("phi", phi))
        if kind := only_cut(self, directions):
            if kind == "cone":
                return self._cone(directions, directions.theta[0])
            written = self.phi[~directions.on_pole | directions.on_pole.all()]
            return self._plane(directions, fold(0.0, written).phi.min())
        gain = level(self)
        in_zero = gain[directions.plane(0)[0]]
        if (in_zero >= np.fmax.reduce(gain) - NEARLY_PEAK_DB - 1e-9).any():
            return self._plane(directions, 0)
        peak = highest(self, gain)
        off_pole = directions.phi[~directions.on_pole]
        return self._plane(directions, peak.phi if peak.theta % 180 else off_pole.min())

    def _angle(self, name: str, given: float | str) -> float:
        if is_peak(given):
            return float(getattr(highest(self, level(self)), name))
        return _degrees(name, given)

    def _plane(self, directions: Directions, phi: float) -> Cut:
        phi = float(fold(0.0, phi).phi)
        rows, angle = directions.plane(phi)
        if not len(rows):
            present = directions.phi[~directions.on_pole]
            present = np.unique(np.round(np.r_[present, present + 180] % 360, 6))
            raise self._no_cut(directions, "plane", phi, present)
        return self._cut("plane", rows, angle, theta=angle, phi=phi)

    def _cone(self, directions: Directions, theta: float) -> Cut:
        theta = float(fold(theta, 0.0).theta)
        rows, angle = directions.cone(theta)
        if not len(rows):
            raise self._no_cut(directions, "cone", theta, np.unique(directions.theta))
        theta = float(directions.theta[rows[0]])
        return self._cut("cone", rows, angle, theta=theta, phi=angle)

    def _cut(self, kind: CutKind, rows: Indices, angle: Floats, **angles: Any) -> Cut:
        return build(Cut, self, kind=kind, angle=angle, **respelt(self, rows, **angles))

    def _no_cut(
        self, directions: Directions, kind: CutKind, asked: float, present: Floats
    ) -> SelectionError:
        symbol = "φ" if kind == "plane" else "θ"
        message = f"{called(self)} has no {kind} {symbol} = {asked:g}°; "
        if only_cut(self, directions) not in (None, kind):
            cut = self.cut()
            other = f"theta={cut.theta:g}" if kind == "plane" else f"phi={cut.phi:g}"
            return SelectionError(message + f"its only cut is {other}")
        nearest = np.sort(present[np.argsort(apart(present, asked), kind="stable")[:2]])
        listed = " and ".join(f"{angle:g}°" for angle in nearest)
        return SelectionError(message + f"the nearest: {symbol} = {listed}")

    def __repr__(self) -> str:
        parts = [
            f"{len(self.theta)} rows",
            f"θ {self.theta.min():g}…{self.theta.max():g}°",
            f"φ {self.phi.min():g}…{self.phi.max():g}°",
            *([as_text(self.frequency)] if self.frequency else []),
            self.gain_type + (" over ground" if self.over_ground else ""),
        ]
        name = f" {self.name!r}" if self.name else ""
        return f"<Pattern{name}: {', '.join(parts)}>"


def is_peak(angle: object) -> bool:
    """Return whether an angle argument asks for the peak."""
    return isinstance(angle, str) and angle.strip().lower() == "peak"


def only_cut(pattern: Pattern, directions: Directions) -> CutKind | None:
    """Return the kind of cut that holds the whole table, or None for a grid."""
    if directions.is_cone() and np.ptp(pattern.phi) > NEAR_DEG:
        return "cone"
    return "plane" if directions.is_plane() else None


def highest(pattern: Pattern, gain: Floats, turns_at_pole: bool = False) -> Point:
    """Return the direction in which `gain` is highest."""
    if np.isnan(gain).all():
        raise SelectionError(
            f"{called(pattern)} has no peak: all its rows are below the horizon or "
            "without a value. Over ground, θ must be within 90° of the zenith"
        )
    directions = fold(pattern.theta, pattern.phi)
    row = directions.top(gain)
    theta, phi = directions.theta[row], directions.phi[row]
    if theta in (0, 180) and not turns_at_pole and pattern.e_theta is not None:
        # A pole's rows differ only by rounding, which should not pick the plane.
        phi = directions.phi[directions.theta == theta].min()
    return point_at(pattern, row, theta, phi)


def _degrees(name: str, given: Any) -> float:
    try:
        if math.isfinite(degrees := float(given)):
            return degrees
    except (TypeError, ValueError):
        pass
    raise SelectionError(
        f"{name} must be a number of degrees or, for a cut, 'peak'; not {given!r}"
    )


def _nearest_directions(directions: Directions, asked: Directions) -> str:
    theta, to_theta = np.radians(directions.theta), np.radians(asked.theta)
    across = np.cos(np.radians(directions.phi - asked.phi))
    cosine = np.cos(theta) * np.cos(to_theta)
    cosine += np.sin(theta) * np.sin(to_theta) * across
    rows = np.argsort(-cosine, kind="stable")[:3]
    names = (f"θ = {directions.theta[i]:g}°, φ = {directions.phi[i]:g}°" for i in rows)
    return "; ".join(dict.fromkeys(names))
