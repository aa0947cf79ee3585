"""How 3-D axes see their data."""

from typing import Any

import numpy as np

from ....model.arrays import Complexes, Floats


class Camera:
    """An axes' present view.

    `bearings` are unit vectors: to the right, up, and from the origin to the eye.
    """

    def __init__(self, ax: Any) -> None:
        self.ax, self._matrix = ax, ax.get_proj()
        steps = _through(self._matrix, np.zeros(3)) + np.diag([1e-6, 1e-6, -1e-6])
        ways = _through(np.linalg.inv(self._matrix), steps)
        self.bearings: Floats = ways / np.linalg.norm(ways, axis=1, keepdims=True)

    def depths(self, points: Floats) -> Floats:
        """Return numbers that grow with the distance from the eye."""
        return _through(self._matrix, points)[:, 2]

    def in_axes(self, points: Floats) -> Floats:
        """Return axes coordinates."""
        return self.ax.transLimits.transform(_through(self._matrix, points)[:, :2])  # type: ignore[no-any-return]

    def on_page(self, points: Floats) -> Complexes:
        """Return pixels, as complex numbers."""
        x, y = self.ax.transAxes.transform(self.in_axes(points)).T
        return x + 1j * y  # type: ignore[no-any-return]


def pairs(places: Complexes) -> Floats:
    """Return complex places as matplotlib takes them."""
    return np.stack([places.real, places.imag], axis=-1)


def _through(matrix: Floats, points: Floats) -> Floats:
    moved = np.einsum("...j,ij", points, matrix[:, :3]) + matrix[:, 3]
    return moved[..., :3] / moved[..., 3:]  # type: ignore[no-any-return]
