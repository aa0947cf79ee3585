"""`plot_difference`: one cut of two sources, and what lies between them."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.keywords import (
    BoresightLike,
    Normalize,
    Options,
    Selection,
)
from ...selection.parameters import documented
from ...selection.sources import Source
from ..axes.panels import panels_for
from ..core.angles import convention_for
from ..core.difference_curves import between
from ..core.redrawing import Call


@documented()
def plot_difference(
    a: Source,
    b: Source,
    *,
    basis: BasisLike = "total",
    within_db: float = 20,
    phi: float | str | None = None,
    theta: float | str | None = None,
    elevation: float | str | None = None,
    frequency: FrequencyLike = None,
    table: int | None = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    angles: str | None = None,
    format: str | None = None,
    reader_options: Options = None,
    ax: Sequence[Axes] | None = None,
    **kwargs: Any,
) -> Any:
    """Draw one cut of two sources, and a − b beneath it with its rms.

    Parameters
    ----------
    a, b : path, file, Pattern, Cut or list of those
        As in `compare`: the cut is a's, and b is interpolated.
    within_db : float, default: 20
        Where a is further under its peak, the difference is shaded and not counted.
    phi, theta, elevation : float or "peak", optional
        The cut. By default, `Pattern.cut`'s choice for a.
    angles : str, optional
        As in `plot_cartesian`.
    ax : pair of matplotlib.axes.Axes, optional
        By default, those of a new figure.

    Returns
    -------
    numpy.ndarray of matplotlib.axes.Axes
        The upper and the lower.
    """
    selection = Selection.of(locals())
    both, differences = between(a, b, selection, within_db)
    angles = convention_for(angles, [both[0].trace.path])
    with panels_for(ax, (2, 1)) as (axes, (upper, lower)):
        lines = upper.draw(Call(None, selection, both), "", kwargs, angles)
        lower.follow(upper)
        for curve, line in zip(differences, lines, strict=False):
            style = {"color": line.get_color(), "linestyle": line.get_linestyle()}
            lower.draw(Call(None, selection, [curve]), "", style)
    return axes
