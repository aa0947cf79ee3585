"""`plot_difference`: one cut of two sources, and what lies between them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...errors import SelectionError
from ...formats.io.discovery import Format
from ...model.answers.integrals import offset_gains
from ...model.cut import Cut
from ...model.frames.comparison import compared
from ...model.frames.resampling import field_like
from ...model.frequency import FrequencyLike
from ...model.polarization.components import BasisLike
from ...selection.cuts import (
    best_overlap,
    cuts_of,
    select_pair,
    warn_of_levels,
    with_principal_planes,
)
from ...selection.keywords import (
    BoresightLike,
    Normalize,
    Options,
    Selection,
    Where,
    documented,
)
from ...selection.sources import Source
from ...selection.tables import first_warning_only, peak_db
from ..axes.stack import stack_for
from ..core.angles import convention_for
from ..core.curves import Curve, curve_of, normalized, shown_parts
from ..core.finish import Finish, Inches, Title
from ..core.layout import AxesArray
from ..core.quantities import OF_FIELD
from ..core.set_source import Call
from ..core.text import number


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
    frequency_tolerance: float | None = None,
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
    north: str | None = None,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    format: Format = None,
    reader_options: Options = None,
    ax: Sequence[Axes] | AxesArray | None = None,
    **kwargs: Any,
) -> AxesArray:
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
    finish, selection = Finish.of(locals(), Line2D), Selection.of(locals())
    both, differences = between(a, b, selection, within_db)
    angles = convention_for(angles, [both[0].trace.path])
    with stack_for(ax, (2, 1), finish) as (axes, (upper, lower)):
        upper.north.give(north)
        lines = upper.draw(Call(None, selection, both), "", kwargs, angles)
        lower.follow(upper)
        for curve, line in zip(differences, lines, strict=False):
            style = {"color": line.get_color(), "linestyle": line.get_linestyle()}
            lower.draw(Call(None, selection, [curve]), "", style)
    return axes


def between(
    a: Any, b: Any, selection: Selection, within_db: float
) -> tuple[list[Curve], list[Curve]]:
    """Return the curves of a and then of b, and each component's difference."""
    _, components = shown_parts(selection.shown, OF_FIELD)
    first, second = select_pair(a, b, selection)
    warn_of_levels(first, second, selection.shown.normalize)
    own, *others = cuts_of(
        [first], with_principal_planes([first, second], selection.where), components
    )
    if others or not isinstance(own.data, Cut):
        raise SelectionError("one cut is compared at a time; give one angle")
    with first_warning_only():
        table = best_overlap(second, own.data, own.path)
        for part in components:  # first, as its errors say most
            compared(own.data, table, part, within_db)
        second = second._replace(tables=[table], interpolate=True)  # type: ignore[list-item]
        (other,) = cuts_of([second], Where(**own.angles), components)
        traces = own, replace(other, place=own.place)
        both = normalized(
            [
                curve_of(t, "gain", part, t.data.angle)
                for t in traces
                for part in components
            ],
            selection.shown,
        )
        table = offset_gains(
            table, both[0].offset_db - both[-1].offset_db, "normalized"
        )
        seen = field_like(table, own.data)
        trace = replace(own, name=None, steps=(), case=None, table=None, frequency=None)
        differences = []
        for part in components:
            gain = own.data.gain(part)
            with np.errstate(invalid="ignore"):
                values = gain - seen.gain(part)
            found = compared(own.data, table, part, within_db)
            rms, mean = (number(db, ".2f") for db in (found.rms, found.mean))
            differences.append(
                Curve(
                    trace,
                    "difference",
                    part,
                    own.data.angle,
                    values,
                    "Difference",
                    "dB",
                    counted=gain >= peak_db(gain) - within_db,
                    remark=f"rms {rms} dB, mean {mean} dB (top {within_db:g} dB)",
                )
            )
    return both, differences
