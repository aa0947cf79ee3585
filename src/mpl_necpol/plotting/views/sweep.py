"""`plot_sweep`: a quantity or a metric against frequency."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...model.sweep import Sweep
from ...selection.keywords import (
    AngleLike,
    CaseLike,
    Normalize,
    Options,
    Request,
    Selection,
    Shown,
    TableLike,
    Where,
)
from ...selection.parameters import documented
from ...selection.sources import Source
from ..axes.rectangular import RectangularScene
from ..core.figures import axes_for
from ..core.redrawing import Call
from ..core.sweep_curves import against_frequency

_MOST_MARKED_SAMPLES = 25


@documented()
def plot_sweep(
    source: Source | Sweep,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    theta: AngleLike = None,
    phi: AngleLike = None,
    elevation: AngleLike = None,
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
    """Draw a quantity in one direction, or a metric of one cut, against MHz.

    For axial ratio, the widest band within 3 dB is shaded.

    Parameters
    ----------
    source : path, file, Pattern, Sweep or list of those
        A list is overlaid, but files of one frequency each make one sweep.
    quantity : str, default: "gain"
        ``"gain"``, ``"axial_ratio"``, ``"phase"``, ``"tilt"``, or a field of
        `Cut.metrics`, such as ``"front_to_back"``.
    theta, phi, elevation : float or list, optional
        The direction, as in `sweep`. By default each frequency's own peak: that of the
        component if there is only one, else of the total. For a metric, one of them
        names the cut, as in `plot`; but ``"peak_angle"`` with ``elevation="peak"`` is
        each frequency's take-off angle.
    frequency, table : optional
        Lists that narrow the sweep.

    Returns
    -------
    matplotlib.axes.Axes
    """
    selection = Selection(
        Request(frequency, table, format, reader_options, case),
        Shown(basis, copol_angle, normalize, range_db, quantity),
        Where(phi, theta, elevation),
    )
    call = Call.of(against_frequency, source, selection)
    kwargs = normalize_kwargs(kwargs, Line2D)
    if max(len(curve.values) for curve in call.curves) <= _MOST_MARKED_SAMPLES:
        kwargs = {"marker": "o", "markersize": 3} | kwargs
    with axes_for(ax, "rectilinear") as axes:
        scene = RectangularScene.of(axes)
        scene.draw(call, "", kwargs)
        if not scene.angles:
            axes.ticklabel_format(axis="x", useOffset=False, style="plain")
            axes.locator_params(axis="x", nbins="auto", steps=[1, 2, 5, 10])
        scene.finish()
    return axes  # type: ignore[no-any-return]
