"""Where a cut runs: along an elevation plane, or round a cone."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np

from ..arrays import Floats, Indices
from .directions import Directions, fold


@dataclass(frozen=True)
class Plane:
    """The half planes at φ and φ + 180°, along which θ is signed."""

    fixed: float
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
        return f"φ = {self.fixed:g}°"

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
