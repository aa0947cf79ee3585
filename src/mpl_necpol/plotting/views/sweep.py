"""`plot_sweep`: a quantity or a metric against frequency, or a parameter."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol, overload

from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from ...errors import SelectionError, each_warning_once
from ...formats.io.discovery import Format
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...model.runs.match import USUAL_Z0, Z0
from ...model.sweep import Sweep
from ...selection.keywords import (
    AngleLike,
    BoresightLike,
    CaseLike,
    Normalize,
    Options,
    Selection,
    TableLike,
    documented,
)
from ...selection.runs import read_once
from ...selection.sources import Source, as_list
from ..axes.cartesian import RectangularScene
from ..axes.stack import stack_for
from ..core.curves import Curve
from ..core.finish import Finish, Inches, Title
from ..core.layout import AxesArray, axes_for
from ..core.set_source import Call
from ..core.studies import against_parameter, settled
from ..core.sweeps import against_frequency, for_each

_MOST_MARKED_SAMPLES = 25


class _Names(Protocol):
    """Several names. This leaves out `str`, whose ``in`` takes only text."""

    def __contains__(self, value: object, /) -> bool: ...
    def __iter__(self) -> Iterator[str]: ...


@overload
def plot_sweep(
    source: Source | Sweep,
    *,
    quantity: str = "gain",
    basis: BasisLike = "total",
    theta: AngleLike = None,
    phi: AngleLike = None,
    elevation: AngleLike = None,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: Z0 = USUAL_Z0,
    port: int | Sequence[int] = 0,
    x: str = "frequency",
    x_unit: str = "MHz",
    limit: float | bool | None = None,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes: ...


@overload
def plot_sweep(
    source: Source | Sweep, *, quantity: _Names, **kwargs: Any
) -> AxesArray: ...


@documented()
def plot_sweep(
    source: Source | Sweep,
    *,
    quantity: str | Iterable[str] = "gain",
    basis: BasisLike = "total",
    theta: AngleLike = None,
    phi: AngleLike = None,
    elevation: AngleLike = None,
    frequency: FrequencyLike = None,
    frequency_tolerance: float | None = None,
    table: TableLike = None,
    case: CaseLike = None,
    boresight: BoresightLike = None,
    interpolate: bool = False,
    as_type: str | None = None,
    z0: Z0 = USUAL_Z0,
    port: int | Sequence[int] = 0,
    x: str = "frequency",
    x_unit: str = "MHz",
    limit: float | bool | None = None,
    normalize: Normalize = False,
    range_db: float | None = None,
    copol_angle: float = 0,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Axes | Sequence[Axes] | AxesArray | None = None,
    **kwargs: Any,
) -> Any:
    """Draw a quantity in one direction, or a metric of one cut, against frequency.

    Each band within 3 dB of axial ratio, an SWR of 2 or an S11 of −10 dB is shaded, but
    for those of the other hand than `basis`. An arrow marks an edge that is only the
    end of the sweep.

    Parameters
    ----------
    source : path, file, Pattern, Run, Sweep or list of those
        A list is overlaid, but files of one frequency each make one sweep.
    quantity : str or list of str, default: "gain"
        ``"gain"``, ``"axial_ratio"``, ``"phase"`` or ``"tilt"``; a field of `Metrics`,
        such as ``"front_to_back"``; ``"directivity"`` or ``"average_gain"``;
        ``"efficiency"``; ``"s11"``, ``"swr"``, ``"return_loss"`` or ``"impedance"``. A
        list gives stacked panels.
    z0 : float or "file", default: 50
        The feed line's impedance, as in `Run.s11`.
    port : int or list of int, default: 0
        Which of a run's ports, for the last four.
    x : str, default: "frequency"
        Or a parameter. That takes all the cases at one frequency, and gives a line for
        each combination of the other parameters.
    limit : float or False, optional
        The bands' limit, for one quantity; or False for no band.
    x_unit : {"MHz", "kHz", "GHz"}
        The unit of the axis, and of the lines' x.
    theta, phi, elevation : float or list, optional
        The direction, as in `sweep`. By default each frequency's own peak: that of the
        component if there is only one, else of the total. For a metric, one of them
        names the cut, as in `plot`; but ``"peak_angle"`` with ``elevation="peak"`` is
        each frequency's take-off angle.
    frequency, table : optional
        Lists that narrow the sweep. Against a parameter, the frequency is by default
        the middle one that all the sources have, with a warning.

    Returns
    -------
    matplotlib.axes.Axes
        For a list of quantities, an array of them.
    """
    finish, selection = Finish.of(locals(), Line2D), Selection.of(locals())
    names = as_list(quantity)
    if not isinstance(x, str):
        raise SelectionError(f"x is 'frequency' or a parameter's name, not {x!r}")
    if isinstance(quantity, str):
        call = Call.of(_curves, source, selection)
        with axes_for(ax, "rectilinear", figsize, grid=True) as axes:
            _draw(scene := RectangularScene.of(axes), call, kwargs)
            scene.finish(finish)
        return axes
    if not names:
        raise SelectionError("the list of quantities is empty; give at least one")
    calls = _panel_calls(source, selection, names)
    with stack_for(ax, [1] * len(names), finish) as (axes, scenes):
        for scene, call in zip(scenes, calls, strict=True):
            _draw(scene, call, kwargs)
    return axes


def _curves(source: Any, selection: Selection) -> list[Curve]:
    make = against_frequency if selection.is_against_frequency else against_parameter
    return make(source, selection)


def _panel_calls(source: Any, selection: Selection, names: list[str]) -> list[Call]:
    """Return a call for each quantity, from one reading, and with each warning once."""
    with each_warning_once():
        source = read_once(source, selection.request)
        if not selection.is_against_frequency:
            source, selection = settled(source, selection, names)
        return [Call.of(_curves, source, own) for own in for_each(selection, names)]


def _draw(scene: RectangularScene, call: Call, kwargs: dict[str, Any]) -> None:
    kwargs = normalize_kwargs(kwargs, Line2D)
    if max(len(curve.values) for curve in call.curves) <= _MOST_MARKED_SAMPLES:
        kwargs = {"marker": "o", "markersize": 3} | kwargs
    scene.draw(call, "", kwargs)
