"""The far field in one direction."""

import operator
from typing import Any

import numpy as np

from .farfield import AnyField, FarField, build, map_values, select_rows
from .geometry.directions import fold


class Point(FarField[float, complex, int]):
    """One direction of a `Pattern`, from `Pattern.at` or `Pattern.peak`.

    Its methods return scalars.

    Attributes
    ----------
    theta : float
        Degrees from +z, in 0…180.
    phi : float
        Degrees from +x towards +y, in 0…360.
    frequency : float or None
        Hz.
    """

    theta: float
    phi: float
    frequency: float | None

    def _result(self, values: Any) -> Any:
        return np.asarray(values).item()

    def __repr__(self) -> str:
        unit = (
            "dB" if self.gain_type == "relative" else "dBic" if self._is_dbic else "dBi"
        )
        gains = [f"{name} {self.gain(name):.2f} {unit}" for name in self.gains]
        if self.total_db is not None:
            gains = [f"{self.gain():.2f} {unit}"]
        shown = ", ".join(gains or [f"axial ratio {self.axial_ratio():.2f} dB"])
        return f"<Point θ={self.theta:g}°, φ={self.phi:g}°: {shown}>"


def point_at(field: AnyField, row: int, theta: float, phi: float) -> Point:
    """Return a row as the direction (θ, φ), which must be one of its names."""
    folded = fold(theta, phi)
    theta, phi = float(folded.theta), float(folded.phi)
    if field.theta[row] == theta and field.phi[row] == phi:  # by far the faster way
        values = map_values(operator.itemgetter(row), field)
        return build(Point, field, theta=theta, phi=phi, **values)
    return select_rows(Point, field, row, theta, phi)
