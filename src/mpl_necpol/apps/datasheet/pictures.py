"""The panels of a datasheet that are at one frequency. A public view draws each."""

from dataclasses import replace
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.rcsetup import cycler

from ...model.farfield import level
from ...model.geometry.directions import fold
from ...model.geometry.paths import Cone, Plane
from ...model.polarization.components import TOTAL, Component
from ...model.runs.assembling import narrowed
from ...plotting.axes.space.frame import look_from_the_front
from ...plotting.core.lines import DASHES
from ...plotting.core.scene import existing_scene
from ...plotting.core.typesetting import typeset
from ...plotting.views.cartesian import plot_cartesian
from ...plotting.views.polar import plot
from ...plotting.views.sky import plot_sky
from ...plotting.views.surface import plot_3d
from ...plotting.views.wires import plot_wires
from ...selection.tables import peak_db
from .beam import Beam, Principal
from .page import Panel, key_above
from .paths import HIDDEN_DB
from .subject import Subject

# A grid with fewer lines of θ or φ makes no picture.
_FEWEST_LINES = 4, 12
_NARROW_DEG, _WIDEST_DEG = 45, 150
# How many beamwidths on each side of the peak are shown.
_BEAMS = {"gain": 2, "axial_ratio": 1}


def _space(place: Any) -> Any:
    look_from_the_front(ax := place.add_subplot(projection="3d"))
    return ax


def solid(subject: Subject, beam: Beam) -> Panel | None:
    """Return the panel of a grid: a surface or, close about the axis, a map."""
    table = max(subject.tables, key=lambda one: len(one.theta))
    theta, phi, _ = fold(table.theta, table.phi)
    lines = np.array([len(np.unique(theta)), len(np.unique(phi))])
    if (lines < _FEWEST_LINES).any() or len(theta) < lines.prod() / 3:
        return None
    basis = TOTAL if table.total_db is not None else Component(_strongest(table))
    has_wires = subject.ends is not None

    def sky(place: Any) -> None:
        plot_sky(table, basis=basis, ax=place.add_subplot(projection="necpol-sky"))

    def surface(place: Any) -> None:
        run = replace(subject.run, _patterns=(table,))
        plot_3d(run, basis=basis, wires=has_wires, ax=_space(place))

    if theta.max() < _NARROW_DEG:
        return Panel("About the axis", sky)
    if np.ptp(theta) < _NARROW_DEG:
        return None
    return Panel("Pattern and wires" if has_wires else "Pattern", surface)


def _strongest(table: Any) -> str:
    return str(max(table.gains, key=lambda name: peak_db(table.gain(name))))


def wires(subject: Subject) -> Panel | None:
    """Return the panel of the wires, if there are any."""

    def draw(place: Any) -> None:
        plot_wires(narrowed(subject.run, [subject.frequency]), ax=_space(place))

    has_currents = subject.at_frequency("currents") is not None
    heading = "Wires and currents" if has_currents else "Wires"
    return None if subject.ends is None else Panel(heading, draw)


def is_half(one: Principal) -> bool:
    """Return whether a cut stands on the ground."""
    return one.cut.over_ground and isinstance(one.path, Plane)


def _selecting(cuts: list[Principal]) -> dict[str, Any]:
    """Return a view's keywords for some cuts of one kind."""
    path, angles = cuts[0].path, [one.path.fixed for one in cuts]
    if isinstance(path, Cone) and path.as_elevation:
        return {"elevation": [90 - angle for angle in angles]}
    return {path.keyword: angles, "angles": "elevation" if is_half(cuts[0]) else None}


def visible(beam: Beam, one: Principal) -> list[Component]:
    """Return the components that rise into a cut's view."""
    floor, others = peak_db(level(one.cut)) - HIDDEN_DB, beam.components[1:]
    return [beam.lead, *(c for c in others if peak_db(one.cut.gain(c)) > floor)]


def disc(beam: Beam, one: Principal) -> Panel:
    """Return a cut on polar axes. All of a page have the same rings."""

    def draw(place: Any) -> None:
        ax = place.add_subplot(projection="necpol")
        plot(beam.tables, basis=visible(beam, one), ax=ax, **_selecting([one]))
        if not ax.get_legend() and beam.lead != TOTAL:
            ax.legend()
        # Not by sharey, which across subfigures redraws the page at each change.
        discs = [other for other in place.figure.axes if other.name == "necpol"]
        highest = max((other.get_ylim() for other in discs), key=lambda ends: ends[1])
        for other in discs:
            if other.get_ylim() != highest:
                other.set_ylim(highest)

    return Panel(one.name, draw)


def graph(beam: Beam, one: Principal) -> Panel:
    """Return a cut against degrees."""

    def draw(place: Any) -> None:
        ax, basis = place.add_subplot(), visible(beam, one)
        plot_cartesian(beam.tables, basis=basis, ax=ax, **_selecting([one]))
        if len(beam.components) > 1:
            is_wide = place.bbox.width > 0.9 * place.figure.bbox.width
            key_above(ax) if is_wide else existing_scene(ax).legend()

    return Panel(one.name, draw)


def _alike(beam: Beam) -> list[Principal]:
    """Return the cuts that can share an axis with the first."""
    return [one for one in beam.cuts if one.path.kind == beam.cuts[0].path.kind]


def overlay(beam: Beam, quantity: str) -> Panel:
    """Return the cuts of one kind together, close up to any beam."""
    cuts, limits = _alike(beam), window(beam, quantity)

    def draw(place: Any) -> None:
        ax, cycle = place.add_subplot(), mpl.rcParams["axes.prop_cycle"]
        if "linestyle" not in cycle.keys:  # or in grey they would be alike
            count = min(len(cycle), len(DASHES))
            ax.set_prop_cycle(cycle[:count] + cycler(linestyle=DASHES[:count]))
        where = _selecting(cuts)
        plot_cartesian(beam.tables, quantity=quantity, basis=beam.lead, ax=ax, **where)
        if len(cuts) > 1 and cuts[0].path.label not in cuts[0].name:
            scene = existing_scene(ax)
            scene.legend(list(scene.entries), [typeset(one.name) for one in cuts])
        if limits:
            low, high = ax.get_xlim()
            ax.set_xlim(max(low, limits[0]), min(high, limits[1]))

    heading = "Main beam" if limits else "Against angle"
    if quantity != "gain":
        heading = "Axial ratio" + " in the main beam" * bool(limits)
    return Panel(heading + f", {cuts[0].path.label}" * (len(cuts) == 1), draw)


def window(beam: Beam, quantity: str) -> tuple[float, float] | None:
    """Return the degrees of x around the main beam, if planes show one."""
    first, widths = beam.cuts[0], [c.metrics.beamwidth or np.inf for c in _alike(beam)]
    middle, reach = first.metrics.peak_angle or 0, _BEAMS[quantity] * max(widths)
    is_in_beam = isinstance(first.path, Plane) and any(c is first for c in beam.in_beam)
    if not is_in_beam or abs(middle) + reach >= _WIDEST_DEG:
        return None
    middle = 90 - middle if is_half(first) else middle
    return middle - reach, middle + reach
