"""Which panels a datasheet has, row by row. A public view draws each."""

import textwrap
from functools import partial
from itertools import islice
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import SubFigure
from matplotlib.rcsetup import cycler

from ...errors import NecPolError, held_warnings
from ...model.farfield import if_known, level
from ...model.frequency import unit_for
from ...model.geometry.directions import Cone, Plane, fold
from ...model.point import Point
from ...model.polarization.components import TOTAL, Component
from ...model.runs.assembling import at_frequencies
from ...model.runs.run import changed
from ...model.sweep import Sweep
from ...plotting.axes.frame3d import look_from_the_front
from ...plotting.core.scene import Scene
from ...plotting.core.styles import DASHES
from ...plotting.core.sweeps import against_frequency
from ...plotting.core.text import typeset
from ...plotting.views.cartesian import plot_cartesian
from ...plotting.views.polar import plot
from ...plotting.views.sky import plot_sky
from ...plotting.views.surface import plot_3d
from ...plotting.views.sweep import plot_sweep
from ...plotting.views.wires import plot_wires
from ...selection.keywords import Selection
from ...selection.tables import peak_db
from ..analysis import sweep
from . import page
from .choose import HIDDEN_DB, MIN_FRONT_TO_BACK_DB, Beam, PrincipalCut, Subject
from .page import Fact, Panel, Row, legend_above

_Keywords = dict[str, Any]

# The heights that rows would like, in inches.
_SQUARE, _LARGE, _HALF_DISC, _WIDE, _STACK = 3.0, 5.5, 2.4, 2.0, 2.9
_MAX_ROWS = 4
# In a narrower span or beam, a disc would show a sliver.
_DISC_SPAN_DEG, _DISC_BEAM_DEG = 120, 8
# A smaller one would hide behind the frame.
_MIN_AXIAL_RATIO_DB = 0.2
# A grid with fewer lines of θ or φ makes no picture.
_MIN_GRID_LINES = 4, 12
_NARROW_DEG, _WIDEST_DEG = 45, 150
# How many beamwidths on each side of the peak are shown.
_BEAMWIDTHS_SHOWN = {"gain": 2, "axial_ratio": 1}
_MAX_STACKED = 2
# What fits along a low panel.
_LABEL_LETTERS = 14


def page_rows(subject: Subject, beam: Beam | None, facts: list[Fact]) -> list[Row]:
    """Return the rows of one of two pages, without the panels that the file lacks.

    With a sphere                   With cuts alone
    3-D pattern  | key figures      wires        | key figures
    the cuts                        the cuts
    wires        | axial ratio      main beam    | axial ratio

    The main beam takes the place of missing wires. Sweeps replace the last row.
    """
    sphere = _sphere_panel(subject, beam) if beam else None
    wires, sweeps = _wires_panel(subject), _sweep_panels(subject, beam)
    if not (beam and beam.cuts):
        if not sweeps:
            return _top_row(None, facts) + _row(_LARGE, sphere or wires)
        rows = [Row(_STACK + 1, [panel]) for panel in sweeps]
        return _top_row(sphere or wires, facts) + rows

    is_polar = _suits_polar(beam)
    draw_cut = _polar_panel if is_polar else _cartesian_panel
    cuts = [draw_cut(beam, cut) for cut in beam.cuts]
    main_beam, ratio = _main_beam_panel(beam), _axial_ratio_panel(beam)
    if is_polar and len(cuts) == 1 and main_beam and (sphere or wires):
        cuts, main_beam = [*cuts, main_beam], None  # a lone disc leaves room for it

    picture = sphere or wires or main_beam
    if sphere:
        details = wires or main_beam, ratio or (wires and main_beam)
    else:
        details = wires and main_beam, ratio
    top, bottom = _top_row(picture, facts), _row(_STACK, *(sweeps or details))

    if not is_polar and len(top + bottom) + len(cuts) <= _MAX_ROWS:
        return top + [Row(_WIDE, [panel]) for panel in cuts] + bottom
    height = _SQUARE
    if all(map(_is_over_ground, beam.cuts)):
        height = _HALF_DISC if len(beam.cuts) > 1 else _SQUARE
    elif len(cuts) == 1 and not bottom:
        height = _LARGE
    return [*top, Row(height, cuts), *bottom]


def _row(height: float, *panels: Panel | None) -> list[Row]:
    """Return a row of the panels that exist, or no row."""
    present = [panel for panel in panels if panel]
    return [Row(height, present)] if present else []


def _top_row(picture: Panel | None, facts: list[Fact]) -> list[Row]:
    height = max(page.table_height(facts), _SQUARE if picture else 0)
    table = Panel("Key figures", partial(page.draw_table, facts, height))
    return _row(height, picture, table)


def _suits_polar(beam: Beam) -> bool:
    """Return whether all the cuts, and the beam in one, are wide enough for a disc."""
    cuts = [cut for cut in beam.cuts if not cut.data.over_ground]
    spans = (np.ptp(cut.data.angle[~np.isnan(level(cut.data))]) for cut in cuts)
    widest = max((cut.metrics.beamwidth or 360 for cut in cuts), default=360)
    return widest >= _DISC_BEAM_DEG and all(span >= _DISC_SPAN_DEG for span in spans)


def _main_beam_panel(beam: Beam) -> Panel | None:
    """Return the gain against degrees, unless that would only repeat a cut."""
    if len(_overlaid_cuts(beam)) > 1:
        return _overlay_panel(beam, "gain")
    if len(beam.cuts) == 1 and _suits_polar(beam):
        return _cartesian_panel(beam, beam.cuts[0])
    return _overlay_panel(beam, "gain") if _beam_limits(beam, "gain") else None


def _axial_ratio_panel(beam: Beam) -> Panel | None:
    """Return a circular beam's axial ratio against degrees, if it would be seen."""
    cut = _overlaid_cuts(beam)[0].data
    ratio = if_known(cut.axial_ratio) if beam.dominant.basis == "circular" else None
    in_beam = level(cut) > level(beam.peak) - 10
    if ratio is None or not (ratio[in_beam] > _MIN_AXIAL_RATIO_DB).any():
        return None
    return _overlay_panel(beam, "axial_ratio")


def _add_3d_axes(subfigure: SubFigure) -> Any:
    look_from_the_front(ax := subfigure.add_subplot(projection="3d"))
    return ax


def _sphere_panel(subject: Subject, beam: Beam) -> Panel | None:
    """Return the panel of a grid: a surface or, close about the axis, a map."""
    table = subject.largest_table
    theta, phi, _ = fold(table.theta, table.phi)
    lines = np.array([len(np.unique(theta)), len(np.unique(phi))])
    if (lines < _MIN_GRID_LINES).any() or len(theta) < lines.prod() / 3:
        return None
    basis = TOTAL
    if table.total_db is None:
        basis = Component(max(table.gains, key=lambda name: peak_db(table.gain(name))))
    has_wires = subject.segments is not None

    def sky(subfigure: SubFigure) -> None:
        plot_sky(table, basis=basis, ax=subfigure.add_subplot(projection="necpol-sky"))

    def surface(subfigure: SubFigure) -> None:
        run = changed(subject.run, _patterns=(table,))
        plot_3d(run, basis=basis, wires=has_wires, ax=_add_3d_axes(subfigure))

    if theta.max() < _NARROW_DEG:
        return Panel("About the axis", sky)
    if np.ptp(theta) < _NARROW_DEG:
        return None
    return Panel("Pattern and wires" if has_wires else "Pattern", surface)


def _wires_panel(subject: Subject) -> Panel | None:
    """Return the panel of the wires, if there are any."""

    def draw(subfigure: SubFigure) -> None:
        run = at_frequencies(subject.run, [subject.frequency])
        plot_wires(run, ax=_add_3d_axes(subfigure))

    has_currents = subject.at_frequency("currents") is not None
    heading = "Wires and currents" if has_currents else "Wires"
    return None if subject.segments is None else Panel(heading, draw)


def _is_over_ground(cut: PrincipalCut) -> bool:
    """Return whether a cut stands on the ground."""
    return cut.data.over_ground and isinstance(cut.path, Plane)


def _cut_keywords(cuts: list[PrincipalCut]) -> _Keywords:
    """Return a view's keywords for some cuts of one kind."""
    path, angles = cuts[0].path, [cut.path.fixed for cut in cuts]
    if isinstance(path, Cone) and path.as_elevation:
        return {"elevation": [90 - angle for angle in angles]}
    convention = "elevation" if _is_over_ground(cuts[0]) else None
    return {path.keyword: angles, "angles": convention}


def visible_components(beam: Beam, cut: PrincipalCut) -> list[Component]:
    """Return the components that rise into a cut's view."""
    floor = peak_db(level(cut.data)) - HIDDEN_DB
    others = (c for c in beam.components[1:] if peak_db(cut.data.gain(c)) > floor)
    return [beam.dominant, *others]


def _polar_panel(beam: Beam, cut: PrincipalCut) -> Panel:
    """Return a cut on polar axes. All of a page have the same rings."""

    def draw(subfigure: SubFigure) -> None:
        ax = subfigure.add_subplot(projection="necpol")
        basis = visible_components(beam, cut)
        plot(beam.tables, basis=basis, ax=ax, **_cut_keywords([cut]))
        if not ax.get_legend() and beam.dominant != TOTAL:
            ax.legend()
        # Not by sharey, which across subfigures redraws the page at each change.
        discs = [other for other in subfigure.figure.axes if other.name == "necpol"]
        highest = max(discs, key=lambda other: other.get_ylim()[1]).get_ylim()
        for other in discs:
            if other.get_ylim() != highest:
                other.set_ylim(highest)

    return Panel(cut.name, draw)


def _cartesian_panel(beam: Beam, cut: PrincipalCut) -> Panel:
    """Return a cut against degrees."""

    def draw(subfigure: SubFigure) -> None:
        ax, basis = subfigure.add_subplot(), visible_components(beam, cut)
        plot_cartesian(beam.tables, basis=basis, ax=ax, **_cut_keywords([cut]))
        ax.grid(True)
        if len(beam.components) > 1:
            is_wide = subfigure.bbox.width > 0.9 * subfigure.figure.bbox.width
            legend_above(ax) if is_wide else Scene.of(ax).legend()

    return Panel(cut.name, draw)


def _overlaid_cuts(beam: Beam) -> list[PrincipalCut]:
    """Return the cuts that can share an axis: the planes or, with none, the cones."""
    return [cut for cut in beam.cuts if isinstance(cut.path, Plane)] or beam.cuts


def _overlay_panel(beam: Beam, quantity: str) -> Panel:
    """Return the cuts of one kind together, close up to any beam."""
    cuts, limits = _overlaid_cuts(beam), _beam_limits(beam, quantity)

    def draw(subfigure: SubFigure) -> None:
        ax, cycle = subfigure.add_subplot(), mpl.rcParams["axes.prop_cycle"]
        if "linestyle" not in cycle.keys:  # or in grey they would be alike
            count = min(len(cycle), len(DASHES))
            ax.set_prop_cycle(cycle[:count] + cycler(linestyle=DASHES[:count]))
        basis, where = beam.dominant, _cut_keywords(cuts)
        plot_cartesian(beam.tables, quantity=quantity, basis=basis, ax=ax, **where)
        ax.grid(True)
        if len(cuts) > 1 and cuts[0].path.label not in cuts[0].name:
            scene = Scene.of(ax)
            scene.legend(list(scene.entries), [typeset(cut.name) for cut in cuts])
        if limits:
            low, high = ax.get_xlim()
            ax.set_xlim(max(low, limits[0]), min(high, limits[1]))

    heading = "Main beam" if limits else "Against angle"
    if quantity != "gain":
        heading = "Axial ratio" + " in the main beam" * bool(limits)
    return Panel(heading + f", {cuts[0].path.label}" * (len(cuts) == 1), draw)


def _beam_limits(beam: Beam, quantity: str) -> tuple[float, float] | None:
    """Return the degrees of x around the main beam, if planes show one."""
    first, *_ = cuts = _overlaid_cuts(beam)
    width = max(cut.metrics.beamwidth or np.inf for cut in cuts)
    middle, reach = first.metrics.peak_angle or 0, _BEAMWIDTHS_SHOWN[quantity] * width
    is_in_beam = any(cut is first for cut in beam.cuts_in_beam)
    if not (is_in_beam and isinstance(first.path, Plane)):
        return None
    if abs(middle) + reach >= _WIDEST_DEG:
        return None
    middle = 90 - middle if _is_over_ground(first) else middle
    return middle - reach, middle + reach


def direction_text(point: Point) -> str:
    """Return a direction in words; over ground, by its elevation."""
    cone = Cone(round(point.theta, 2), point.over_ground).label
    return cone + f", {Plane(round(point.phi, 2)).label}" * bool(point.theta % 180)


def sweep_at_aim(subject: Subject, beam: Beam) -> Sweep | None:
    """Return the sweep towards the page's aim, if several frequencies have that."""
    try:
        with held_warnings():
            found = sweep(subject.run, theta=beam.aim.theta, phi=beam.aim.phi)
    except NecPolError:
        return None
    return found if len(found.frequency) > 1 else None


def _sweep_panels(subject: Subject, beam: Beam | None) -> list[Panel]:
    """Return a stack about the pattern and one about the feed, as far as they exist."""
    if len(subject.run.frequency) < 2:
        return []
    wanted = dict([_pattern_sweeps(subject, beam)] if beam else [])
    wanted["Sweep at the feed"] = [
        {"quantity": name, "z0": subject.z0} for name in ("impedance", "swr")
    ]
    panels = []
    for heading, candidates in wanted.items():
        present = filter(partial(_has_sweep, subject), candidates)
        if stack := list(islice(present, _MAX_STACKED)):
            panels.append(Panel(heading, partial(_draw_sweeps, subject, stack)))
        subject.notes += [
            f"The swept {keywords['quantity'].replace('_', '-')} is that of each "
            f"frequency's own peak in the plane {Plane(keywords['phi']).label}."
            for keywords in stack
            if keywords["quantity"] in ("front_to_back", "beamwidth")
        ]
    return panels


def _pattern_sweeps(subject: Subject, beam: Beam) -> tuple[str, list[_Keywords]]:
    """Return a heading, and `plot_sweep`'s keywords for each panel, the best first."""
    aim, is_circular = beam.aim, beam.dominant.basis == "circular"
    # Sweeps are in the file's frame, where turned cuts' linear components differ.
    is_kept = is_circular or beam.tables is subject.tables or aim.total_db is None
    basis = beam.dominant if is_kept else TOTAL
    heading, where = "Sweep at each frequency's peak", {}
    if sweep_at_aim(subject, beam):
        heading = f"Sweep at {direction_text(aim)}"
        where = {"theta": aim.theta, "phi": aim.phi}
    found = [{"quantity": "gain", "basis": basis, **where}]
    found += [{"quantity": "axial_ratio", "basis": basis, **where}] * is_circular
    own = [cut.path for cut in beam.cuts if beam.tables is subject.tables]
    phi = own[0].fixed if own and isinstance(own[0], Plane) else aim.phi
    for metric in ["front_to_back"] * beam.has_front + ["beamwidth"]:
        found.append({"quantity": metric, "basis": basis, "phi": phi})
    return heading, found


def _has_sweep(subject: Subject, keywords: _Keywords) -> bool:
    try:
        with held_warnings():
            curves = against_frequency(subject.run, Selection.of(keywords))
    except NecPolError:
        return False
    values = curves[0].values[np.isfinite(curves[0].values)]
    is_ratio = keywords["quantity"] == "front_to_back"
    return len(values) > 1 and not (is_ratio and values.max() < MIN_FRONT_TO_BACK_DB)


def _draw_sweeps(
    subject: Subject, stack: list[_Keywords], subfigure: SubFigure
) -> None:
    axes = subfigure.subplots(len(stack), sharex=True, squeeze=False)[:, 0]
    band = subject.run.frequency.max()
    for ax, keywords in zip(axes, stack, strict=True):
        plot_sweep(subject.run, ax=ax, x_unit=unit_for(max(band, 1e6)), **keywords)
        ax.grid(True)
        reference = typeset(f"on {subject.z0:g} Ω")
        label = ax.get_ylabel().replace("SWR", f"SWR\n{reference}")
        name, _, unit = label.rpartition(" (")
        lines = textwrap.wrap(name, _LABEL_LETTERS, break_on_hyphens=False)
        ax.set_ylabel("\n".join([*lines, f"({unit}"]) if name else label)
        ax.locator_params(axis="x", nbins=5)  # their labels are long
        if ax is not axes[-1]:
            ax.set_xlabel("")
        if keywords["quantity"] == "impedance":
            legend_above(ax)
        elif ax.get_legend():  # the table has the band's edges
            ax.get_legend().remove()
    subfigure.align_ylabels(axes)
