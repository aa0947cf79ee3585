"""`sweep`: the far field against frequency."""

from ..errors import SelectionError
from ..model.frequency import FrequencyLike
from ..model.polarization.components import ComponentLike, resolve_one
from ..model.sweep import Sweep
from ..selection.keywords import (
    BoresightLike,
    Changes,
    Options,
    Request,
    Selection,
    TableLike,
    Where,
)
from ..selection.parameters import documented
from ..selection.sources import Source
from ..selection.sweeps import (
    by_frequency,
    select_series,
    sweep_directions,
    sweep_through,
)


@documented()
def sweep(
    source: Source,
    *,
    theta: float | None = None,
    phi: float | None = None,
    elevation: float | None = None,
    component: ComponentLike = "total",
    copol_angle: float = 0,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    case: int | None = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: float = 50,
    format: str | None = None,
    reader_options: Options = None,
) -> Sweep:
    """Return the far field in one direction at each frequency.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        Several files, such as one for each frequency, make one sweep.
    theta, phi, elevation : float, optional
        The direction in degrees, with elevation in the place of θ. With none, each
        frequency's own peak is taken; with one, the peak on that cone or in that plane.
    component : str, default: "total"
        Whose peak is meant.
    frequency, table : optional
        Lists that narrow the sweep. By default it has every frequency.

    Returns
    -------
    Sweep
    """
    whose = resolve_one(component, copol_angle)
    direction, *more = sweep_directions(Where(phi, theta, elevation))
    request = Request(frequency, table, format, reader_options, case)
    selection = Selection(request, changes=Changes(boresight, as_type, z0, interpolate))
    found = select_series(
        source, selection, lambda one: sweep_through(one, direction, whose)
    )
    if more or len({series[0].origin for series in found}) < len(found):
        raise SelectionError(
            "a Sweep has one direction and one case; plot_sweep overlays several"
        )
    steps = by_frequency([step for series in found for step in series])
    return sweep_through(steps, direction, whose)
