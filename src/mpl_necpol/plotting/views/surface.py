"""`plot_3d`: the gain as a surface."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LightSource
from matplotlib.colors import Normalize as Norm
from matplotlib.ticker import FixedFormatter

from ...model.arrays import Floats
from ...model.frequency import FrequencyLike
from ...model.grid import Grid
from ...model.polarization.components import BasisLike
from ...selection.keywords import (
    CaseLike,
    Normalize,
    Options,
    Request,
    Selection,
    Shown,
    TableLike,
)
from ...selection.parameters import documented
from ...selection.sources import Source
from ..core import fitting, quantities, wording
from ..core.curves import Curve, over_grid
from ..core.figures import axes_for
from ..core.map_scene import MapScene
from ..core.quantities import RANGE_DB
from ..core.scene import COLORBAR_EMS, Bar

_HANDS = {-1: "Left", 0: "Linear", 1: "Right"}
# How much of its colour a face keeps when it is turned from the light.
_DARKEST = 0.6


class _SurfaceScene(MapScene):
    side_ems = 3
    shows_hands = False

    def title_parts(self) -> list[str]:
        return [wording.heading(self.curves)] * self.shows_hands + super().title_parts()

    def bar_of(self, artist: Any, curve: Curve) -> Bar:
        _, label, options = super().bar_of(artist, curve)
        if self.shows_hands:
            names = FixedFormatter(list(_HANDS.values()))
            label, options = "Handedness", {"ticks": list(_HANDS), "format": names}
        # A layout makes no room for a 3-D axis's label, so the bar stands off.
        room = fitting.room(self.ax, COLORBAR_EMS)
        gap = 3 * self.ax.zaxis.label.get_fontsize() / max(room, 1)
        return Bar(artist, label, options | {"shrink": 0.7, "pad": min(0.3, gap)})


@documented()
def plot_3d(
    source: Source,
    *,
    basis: BasisLike = "total",
    color_by: str = "gain",
    frequency: FrequencyLike = None,
    table: TableLike = None,
    case: CaseLike = None,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    format: str | None = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw the gain surface, with a title and a colour bar.

    The radius is linear in dB: 1 at the peak, and 0 at 40 dB under it. Over ground,
    only the upper half is drawn.

    Parameters
    ----------
    source : path, file or Pattern
        It must hold a grid in θ and φ. What the grid lacks stays open.
    basis : str, default: "total"
        One component.
    color_by : {"gain", "handedness"}
        Handedness is the ellipse's minor axis over its major: −1 for left-hand
        circular, 0 for linear, +1 for right-hand circular.
    **kwargs
        Properties of the surface, such as ``cmap``, ``vmin`` and ``vmax``.

    Returns
    -------
    mpl_toolkits.mplot3d.Axes3D
    """
    color_by = quantities.lookup(
        "color_by", color_by, dict.fromkeys(("gain", "handedness"))
    )
    selection = Selection(
        Request(frequency, table, format, reader_options, case),
        Shown(basis, copol_angle, normalize, range_db),
    )
    curve = over_grid(source, selection, 0, 180)
    known = quantities.finite([curve.values])
    peak = known.max() if len(known) else 0.0
    levels = np.maximum(curve.values, peak - RANGE_DB)
    points = _points(curve.data, 1 + (levels - peak) / RANGE_DB)
    faces = _corners(curve.data, points)
    whole = ~np.isnan(faces).any(axis=(1, 2))

    if color_by == "gain":
        values, own = levels, {"cmap": "viridis", "vmin": peak - RANGE_DB, "vmax": peak}
    else:
        values, own = _ellipticity(curve), {"cmap": "cividis", "vmin": -1, "vmax": 1}
    face_values = _corners(curve.data, values)[whole].mean(axis=1)

    with axes_for(ax, "3d") as axes:
        surface = _surface(faces[whole], face_values, own | kwargs)
        axes.add_collection(surface, autolim=False)
        _frame(axes, points, curve.data.over_ground)
        scene = _SurfaceScene.of(axes)
        scene.shows_hands = color_by == "handedness"
        scene.add(surface, curve)
        scene.finish()
    return axes  # type: ignore[no-any-return]


def _ellipticity(curve: Curve) -> Floats:
    grid: Grid = curve.data
    ratio = np.nan_to_num(10 ** (-grid.axial_ratio() / 20))
    return grid.handedness() * ratio


def _points(grid: Grid, radius: Floats) -> Floats:
    theta, phi = np.radians(grid.theta), np.radians(grid.phi)
    across = radius * np.sin(theta)
    return np.stack(
        [across * np.cos(phi), across * np.sin(phi), radius * np.cos(theta)], -1
    )


def _corners(grid: Grid, values: Floats) -> Floats:
    """Return the values at each face's four corners. No face spans a gap."""
    down, across = np.flatnonzero(~grid.theta_gaps()), np.flatnonzero(~grid.phi_gaps())
    beside = (across + 1) % grid.phi.size
    corners = ((down, across), (down + 1, across), (down + 1, beside), (down, beside))
    stacked = np.stack([values[np.ix_(*corner)] for corner in corners], axis=2)
    return stacked.reshape(-1, *stacked.shape[2:])


def _surface(faces: Floats, values: Floats, kwargs: dict[str, Any]) -> Any:
    from ..axes.shading import LitFaces  # imports mplot3d

    low, high = kwargs.pop("vmin"), kwargs.pop("vmax")
    # Smoothed edges would let the far side show through. Vectors are large and slow.
    own = {
        "norm": Norm(low, high),
        "antialiased": False,
        "linewidth": 0,
        "rasterized": True,
        "in_layout": False,
    }
    surface = LitFaces(faces, **(own | kwargs))
    surface.set_array(values)
    # Unlit, a broad beam or one hand all over would be a flat silhouette.
    normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    facing = (normals * LightSource(90, 45).direction).sum(axis=1)
    surface.light = _DARKEST + (1 - _DARKEST) * (facing + 1) / 2
    return surface


def _frame(ax: Any, points: Floats, over_ground: bool) -> None:
    """Put a cube around the surface, with the sense of each axis marked."""
    points = np.r_[points.reshape(-1, 3), np.zeros((1, 3))]
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    side = max((high - low).max(), 1.0)
    starts = (low + high - side) / 2
    if over_ground:
        starts[2] = 0
    for name, start in zip("xyz", starts, strict=True):
        axis = getattr(ax, f"{name}axis")
        # The radius has no unit to count in, so ticks only say which way is which.
        far, sign = (start + side, "+") if start > -0.7 * side else (start, "−")
        axis.set_ticks(
            [0, 0.8 * far], ["" if over_ground and name == "z" else "0", sign]
        )
        axis.set_tick_params(pad=-2)
        axis.labelpad = -3
        ax.set(**{f"{name}lim": (start, start + side), f"{name}label": name})
        # Until its first draw, old mplot3d leaves these far off, which ruins a layout.
        for tick in axis.get_major_ticks():
            tick.label1.set_position((0, 0))
    ax.set_box_aspect((1, 1, 1))
    ax.view_init(elev=25, azim=-60)
