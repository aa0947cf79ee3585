"""Where each kind of flat map puts a direction, and how it names its axes."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.patheffects import withStroke
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from ....model.arrays import Floats
from ....model.farfield import level
from ....model.geometry import circle
from ....model.metrics.lobes import BEAM_EDGE_DB
from ....model.sampling.grid import Grid
from ....selection.tables import peak_db
from ...core.typesetting import number, typeset
from ..ticks import DegreeLocator, length_in_ems, set_default_locator

Places = tuple[Floats, Floats]

_TITLE_LIFT_POINTS = 2.5


class Rectangular:
    """φ across and θ down, in degrees."""

    axes_name = "rectilinear"
    last_theta = 180
    labels = "φ (°)", "θ (°)"

    def start(self, grid: Grid) -> float:
        """Return the φ at the left edge: one that splits neither table nor beam."""
        phi, gaps = grid.phi[0], grid.phi_gaps()
        if gaps.any():
            after = (np.argmax(circle.steps_after(phi) * gaps) + 1) % len(phi)
            return float(phi[after] - 360 * (after > 0 and phi[after] >= 180))
        gain = level(grid)
        beam = phi[(gain >= peak_db(gain) - BEAM_EDGE_DB).any(axis=0)]
        return -180 if circle.straddles_seam(beam, -180) else 0

    def place(self, theta: Floats, phi: Floats) -> Places:
        """Return the axes' x and y."""
        x, y = np.broadcast_arrays(phi, theta)
        return x, y

    def style_new_axes(self, ax: Any) -> None:
        """Set what on the user's own axes is the user's to choose."""
        # The highest number rises into the row of a title that is wider than a map.
        ax.set_title("", pad=mpl.rcParams["axes.titlepad"] + _TITLE_LIFT_POINTS)

    def dress(self, ax: Any) -> None:
        """Set the ticks and the aspect."""
        for axis in (ax.xaxis, ax.yaxis):
            set_default_locator(axis, DegreeLocator())

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        """Return the limits for data between two corners."""
        return {"x": (low[0], high[0]), "y": (high[1], low[1])}


class DirectionCosines(Rectangular):
    """The forward hemisphere, as it is seen from far along +z."""

    last_theta = 90
    labels = "u = sin θ cos φ", "v = sin θ sin φ"

    def place(self, theta: Floats, phi: Floats) -> Places:
        out, around = np.sin(np.radians(theta)), np.radians(phi)
        return out * np.cos(around), out * np.sin(around)

    def dress(self, ax: Any) -> None:
        ax.set_aspect("equal")
        for axis in (ax.xaxis, ax.yaxis):
            set_default_locator(axis, _CosineLocator())

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        # The corners of the cells may just miss the ends of the horizon.
        low, high = np.where(low < -0.995, -1, low), np.where(high > 0.995, 1, high)
        return {"x": (low[0], high[0]), "y": (low[1], high[1])}


class Mollweide(Rectangular):
    """The whole sphere with true areas: +z at the top, and +x in the middle."""

    axes_name = "mollweide"
    labels = "φ", "θ"

    def start(self, grid: Grid) -> float:
        return -180

    def place(self, theta: Floats, phi: Floats) -> Places:
        return super().place(np.radians(90 - theta), np.radians(phi))

    def style_new_axes(self, ax: Any) -> None:
        super().style_new_axes(ax)
        ax.grid(True, color="white", alpha=0.35, linewidth=0.5)

    def dress(self, ax: Any) -> None:
        for axis, end, ems, stock in ((ax.xaxis, 180, 5, 30), (ax.yaxis, 90, 2.2, 15)):
            # Geographic axes set their own ticks, so only others are the user's.
            ticks = np.degrees(axis.get_majorticklocs()).round(6)
            if np.array_equal(ticks, np.arange(stock - end, end, stock)):
                axis.set_major_locator(_Graticule(end, ems))
        for axis, names in ((ax.xaxis, _Degrees(0, 1)), (ax.yaxis, _Degrees(90, -1))):
            if isinstance(axis.get_major_formatter(), ax.ThetaFormatter):
                axis.set_major_formatter(names)
        # The numbers of φ stand on the map, which may have any colour there.
        ax.tick_params("x", labelcolor="black")
        for tick in ax.xaxis.get_major_ticks():
            tick.label1.set_path_effects(
                [withStroke(linewidth=1.5, foreground="white")]
            )

    def limits(self, low: Floats, high: Floats) -> dict[str, tuple[float, float]]:
        return {}


PROJECTIONS = {
    "rectangular": Rectangular(),
    "mollweide": Mollweide(),
    "uv": DirectionCosines(),
}


class _CosineLocator(Locator):
    """Round numbers, the same on both axes, with room for the long ones of a zoom."""

    axis: Any

    def __call__(self) -> Any:
        count = int(np.clip(length_in_ems(self.axis) / 4, 2, 8))
        locator = MaxNLocator(count, steps=[1, 2, 5, 10], min_n_ticks=1)
        return locator.tick_values(*self.axis.get_view_interval())


class _Graticule(Locator):
    """Round angles short of ±`end`, in radians, whose numbers are `ems` apart."""

    axis: Any

    def __init__(self, end: int, ems: float) -> None:
        self._end, self._ems = end, ems

    def __call__(self) -> Any:
        least = 2 * self._end * self._ems / max(length_in_ems(self.axis), 1)
        step = next((one for one in (30, 45, 60) if one >= least), 90)
        half = np.arange(step, self._end, step)
        return np.radians(np.r_[-half[::-1], 0, half])


class _Degrees(Formatter):
    def __init__(self, origin: float, sense: int) -> None:
        self._origin, self._sense = origin, sense

    def __call__(self, x: float, pos: int | None = None) -> str:
        return typeset(
            f"{number(round(self._origin + self._sense * np.degrees(x), 6))}°"
        )
