"""`sweep`, and the sweeps that a plot means."""

from typing import Any

import numpy as np

from ..errors import SelectionError, warn
from ..model.cut import path_of
from ..model.farfield import level
from ..model.frequency import FrequencyLike, as_text
from ..model.geometry import circle
from ..model.pattern import Pattern
from ..model.point import Point
from ..model.polarization.components import Component, ComponentLike, resolve_one
from ..model.sweep import Sweep, stack
from .cuts import SAME_DB, from_each, fullest, settle, strength
from .keywords import (
    Options,
    Request,
    TableLike,
    Where,
)
from .parameters import documented
from .sources import Choice, Source, choices, gather


@documented()
def sweep(
    source: Source,
    *,
    theta: float | None = None,
    phi: float | None = None,
    component: ComponentLike = "total",
    copol_angle: float = 0,
    frequency: FrequencyLike = None,
    table: TableLike = None,
    format: str | None = None,
    reader_options: Options = None,
) -> Sweep:
    """Return the far field in one direction at each frequency.

    Parameters
    ----------
    source : path, file, Pattern or list of those
        Several files, such as one for each frequency, make one sweep.
    theta, phi : float, optional
        The direction in degrees. With neither, each frequency's own peak is taken;
        with one, the peak on that cone or in that plane.
    component : str, default: "total"
        Whose peak is meant.
    frequency, table : optional
        Lists that narrow the sweep. By default it has every frequency.

    Returns
    -------
    Sweep
    """
    request = Request(frequency, table, format, reader_options)
    steps = [step for series in select_series(source, request) for step in series]
    return sweep_through(
        _ascending(steps), theta, phi, resolve_one(component, copol_angle)
    )


def select_series(source: Any, request: Request) -> list[list[Choice]]:
    """Return each source's choices by ascending frequency.

    Sources that have one frequency each, all different, are one series.
    """
    found = []
    for origin, item in enumerate(gather(source, pool_unnamed=True)):
        steps = choices(origin, item, request)
        known = [step for step in steps if step.tables[0].frequency is not None]
        if not known:
            raise SelectionError(
                f"{steps[0].name} states no frequency, so it makes no sweep; build "
                "Patterns with frequency= from its tables"
            )
        if len(known) < len(steps):
            warn(f"{steps[0].name} has tables without a frequency, which are left out")
        found.append(_ascending(known))
    steps = [step for series in found for step in series]
    if len(steps) == len(found) == len({step.tables[0].frequency for step in steps}):
        return [_ascending(steps)]
    return found


def _ascending(steps: list[Choice]) -> list[Choice]:
    by_frequency: dict[float, Choice] = {}
    for step in steps:
        hertz = step.tables[0].frequency or 0
        if (other := by_frequency.setdefault(hertz, step)) is not step:
            raise SelectionError(
                f"{other.name} and {step.name} both give {as_text(hertz)}; "
                "sweep each by itself"
            )
    return [by_frequency[hertz] for hertz in sorted(by_frequency)]


def sweep_through(
    steps: list[Choice], theta: Any, phi: Any, component: Component
) -> Sweep:
    """Return the sweep through one direction, or through each step's peak."""
    doubtful: list[Choice] = []

    def point(step: Choice) -> Point:
        if theta is None and phi is None:
            strongest = max(
                step.tables, key=lambda table: strength(table.gain(component))
            )
            return strongest.peak(component)
        direction = (theta, phi)
        if theta is None or phi is None:
            cut = fullest(step, *settle([step], Where(phi, theta)))
            part = circle.distinct(cut.angle)
            tied = circle.at_top(np.fmax(cut.gain(component)[part], -np.inf))
            top = cut.angle[part][circle.top(cut.angle[part], tied)]
            direction = path_of(cut).direction(top)
        points = from_each(step.tables, lambda table: Pattern.at(table, *direction))
        if len(points) > 1 and not np.allclose(
            [level(one) for one in points], level(points[0]), 0, SAME_DB, True
        ):
            doubtful.append(step)
        return points[0]

    swept = stack([point(step) for step in steps])
    if doubtful:
        warn(
            f"{doubtful[0].name} has several tables at one frequency that differ in "
            "this direction; taking the first. Choose with table="
        )
    return swept
