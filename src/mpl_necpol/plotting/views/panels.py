"""`plot_panels`: a grid of one of the other views."""

import inspect
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.collections import QuadMesh
from matplotlib.lines import Line2D

from ...errors import SelectionError, each_warning_once, lookup
from ...model.cutting import is_word
from ...selection.keywords import Request, Selection, Where, documented
from ...selection.sources import Source, in_memory
from ...selection.tables import shared_frequencies
from ..axes import ellipses, grid
from ..axes.cartesian import RectangularScene
from ..axes.flat import PROJECTIONS, FlatScene
from ..axes.polar_scene import PolarScene, wedge_for
from ..axes.sky_scene import SkyScene
from ..core import labels, maps
from ..core.curves import Curve, along_cuts
from ..core.facets import FACETS, Facets, with_names, with_values
from ..core.finish import Finish, Inches, Title, check_keywords
from ..core.layout import AxesArray, heighten, new_figure, wrapped_ylabel
from ..core.quantities import is_normalized
from ..core.scene import Scene
from ..core.set_source import Call
from ..core.studies import with_all_cases
from ..core.text import typeset
from .cartesian import plot_cartesian
from .map import plot_map
from .polar import plot
from .sky import plot_sky

# The share of a row's height along which its label may run.
_LABEL_SHARE = 0.7


class _View(NamedTuple):
    draw: Callable[..., Any]
    scene: type[Scene]
    artist: type[Artist]
    projection: str
    # A panel's height over its width.
    aspect: float
    layout: str = "constrained"

    @property
    def is_map(self) -> bool:
        return self.artist is QuadMesh


PANEL_VIEWS = {
    "polar": _View(plot, PolarScene, Line2D, "necpol", 1),
    "cartesian": _View(plot_cartesian, RectangularScene, Line2D, "rectilinear", 0.7),
    "sky": _View(plot_sky, SkyScene, QuadMesh, "necpol-sky", 0.95),
    "map": _View(plot_map, FlatScene, QuadMesh, "rectilinear", 0.6),
}


@documented()
def plot_panels(
    source: Source,
    *,
    row: str | None = None,
    col: str | None = None,
    view: str = "polar",
    letters: bool = True,
    title: Title = None,
    legend: bool = True,
    figsize: Inches = None,
    **keywords: Any,
) -> AxesArray:
    """Draw a grid of panels with one range, one 0 dB, and one legend or colour bar.

    Each panel is headed with what tells it from the others, and the figure's title says
    what all share. Each file is read once. The limit is 100 panels.

    Parameters
    ----------
    row, col : str, optional
        What varies: ``"source"``, ``"frequency"``, ``"phi"``, ``"theta"``,
        ``"elevation"``, ``"case"``, ``"basis"`` or a parameter. The keyword of that
        name lists the values; by default the frequencies that all the sources have,
        and every case or value. One basis gives a panel to each of its components.
    view : {"polar", "cartesian", "sky", "map"}
        `plot`, `plot_cartesian`, `plot_sky` or `plot_map`.
    letters : bool, default: True
        Whether the headings begin with (a), (b) and so on.
    title : str or False, optional
        Text in the place of the figure's automatic title, or none.
    legend : bool, default: True
        False for none. Rows or columns of different bases get one each.
    figsize : (float, float), optional
        Inches. By default the style's width or, for over two columns, more.
    **keywords
        Those of the view. Any other list is overlaid in each panel.
        ``normalize="each"`` is for each source and frequency.

    Returns
    -------
    numpy.ndarray of matplotlib.axes.Axes
        With rows and columns, however few.
    """
    kind = PANEL_VIEWS[lookup("view", view, PANEL_VIEWS)]
    finish = Finish(title, legend, figsize).checked()
    parameters = {n: keywords.pop(n, None) for n in (row, col) if n and n not in FACETS}
    own = inspect.signature(kind.draw).parameters.keys() - {"ax", "kwargs"}
    ours = own | inspect.signature(plot_panels).parameters.keys() - {"keywords"}
    check_keywords(keywords.keys() - own, ours, kind.artist)
    _check_facets(row, col, own, keywords)

    with each_warning_once():  # or each panel would warn of what holds for all
        source, selection = _selected(source, {row, col}, keywords)
        make = maps.over_tables if kind.is_map else along_cuts
        call = Call.of(make, source, selection)
        curves, are_named = with_names(call.curves, keywords.get("label"))
        if are_named:
            del keywords["label"]
        for name, values in parameters.items():
            curves = with_values(curves, name, values)
        facets = Facets(curves, row, col, call.selection)
        kind, has_side = _fitted(kind, curves, keywords), kind.is_map or row == "basis"
        inches = figsize or grid.default_size(facets.shape, kind.aspect, has_side)
        with new_figure(inches, kind.layout) as figure:
            axes, scenes = _add_panels(figure, kind, facets, letters, has_side)
            if kind.is_map:
                _draw_maps(kind, scenes, facets, keywords)
            else:
                _draw_lines(kind, scenes, facets, call, are_named, keywords)
            _add_texts(axes, scenes, facets, finish)
            _add_bars(axes, scenes, facets, finish)
            if legend and keywords.get("ellipses"):
                hands = set().union(*(scene.hands for scene in scenes))
                grid.add_legend(figure, **ellipses.key(hands))
            elif legend:
                grid.add_legends(facets.by_basis(scenes), are_rows=row == "basis")
            for scene in scenes:
                scene.panel.curves, scene.has_legend = scene.curves, bool(legend)
            if figsize is None:
                heighten(
                    figure, len(axes) * max(s.footer.notes_height() for s in scenes)
                )
    return axes


def _check_facets(row: Any, col: Any, own: set[str], keywords: dict[str, Any]) -> None:
    if row is not None and row == col:
        raise SelectionError(f"row and col are both {row!r}; leave one out")
    for facet in {row, col} & set(Where._fields):
        if facet not in own:
            raise SelectionError(f"a map has every {facet}; vary something else")
        if keywords.get(facet) is None:
            raise SelectionError(f"list the panels' angles, as in {facet}=[0, 90]")


def _selected(
    source: Any, facets: set[str | None], keywords: dict[str, Any]
) -> tuple[Any, Selection]:
    """Return the source and the selection, with the values that facets default to."""
    selection = Selection.of(keywords | {"each_frequency": True})
    request = selection.request
    if "case" in facets or facets - {None, *FACETS}:
        selection = with_all_cases(selection)
    is_open = request.frequency is None or is_word(request.frequency, "all")
    if "frequency" in facets and is_open:
        source = in_memory(source, request)
        if not (shared := shared_frequencies(source, request)):
            raise SelectionError("no source states a frequency; vary something else")
        selection = selection.changed({"frequency": shared})
    return source, selection


def _fitted(kind: _View, curves: list[Curve], keywords: dict[str, Any]) -> _View:
    """Return a view with the axes and the shape that a call gives it."""
    if kind.scene is FlatScene:
        name = keywords.get("projection", "rectangular")
        name = lookup("projection", name, PROJECTIONS)
        if name == "uv":  # of which a plain constrained layout cuts labels off
            return kind._replace(aspect=1, layout="compressed")
        return kind._replace(projection=PROJECTIONS[name].axes_name)
    if kind.scene is PolarScene and wedge_for(curves) == (-90, 90):
        return kind._replace(aspect=0.55)
    return kind


def _add_panels(
    figure: Any, kind: _View, facets: Facets, has_letters: bool, has_side: bool
) -> tuple[AxesArray, list[Any]]:
    """Return the headed axes of a new grid, and their scenes."""
    axes = figure.subplots(
        *facets.shape,
        sharex=kind.projection == "rectilinear",
        sharey=kind.projection != "mollweide",  # which has no limits to share
        squeeze=False,
        subplot_kw={"projection": kind.projection},
    )
    if kind.scene in (PolarScene, SkyScene):
        grid.make_room(axes)
    parts = list(map(facets.heading, facets.panels))
    panels, scenes = grid.headed_panels(axes, parts, has_letters, has_side), []
    for ax, panel in zip(axes.flat, panels, strict=True):
        if kind.scene is FlatScene:
            is_round = ax.name == "mollweide"
            PROJECTIONS["mollweide" if is_round else "rectangular"].style_new_axes(ax)
        elif kind.scene is RectangularScene:
            ax.grid(True)
        scenes.append(scene := kind.scene.of(ax))
        scene.panel, scene.has_bar = panel, False
    return axes, scenes


def _draw_lines(
    kind: _View,
    scenes: list[Any],
    facets: Facets,
    call: Call,
    are_named: bool,
    keywords: dict[str, Any],
) -> None:
    names = facets.line_labels(are_named)
    groups = zip(facets.by_basis(scenes), facets.by_basis(facets.panels), strict=True)
    for own_scenes, panels in groups:
        grid.share_cycle([scene.ax for scene in own_scenes], panels, names)
    for scene, panel in zip(scenes, facets.panels, strict=True):
        own = [names[curve] for curve in panel]
        part = call._replace(curves=panel, among=facets.curves)
        kind.draw(part, ax=scene.ax, **{"label": own if all(own) else None} | keywords)


def _draw_maps(
    kind: _View, scenes: list[Any], facets: Facets, keywords: dict[str, Any]
) -> None:
    applied = (*Request._fields, "boresight", "as_type")
    keywords = {key: value for key, value in keywords.items() if key not in applied}
    keywords = maps.colouring(maps.joined(facets.curves), keywords)
    normalize = keywords.get("normalize", False)
    for scene, (curve, *others) in zip(scenes, facets.panels, strict=True):
        if others:
            raise SelectionError(
                f"a map shows one table and component, and this panel has "
                f"{len(others) + 1}; give row or col what else is a list"
            )
        own: dict[str, Any] = {"basis": curve.component}
        if is_normalized(normalize) and not is_word(normalize, "dbd"):
            own["normalize"] = curve.offset_db
        kind.draw(curve.data, ax=scene.ax, **keywords | own)


def _zero(facets: Facets, finish: Finish) -> str:
    """Return what 0 dB stands for, if the automatic title would have said so."""
    return "" if finish.title in (None, True) else labels.shared_zero(facets.curves)


def _scale_label(facets: Facets, finish: Finish) -> str:
    return typeset(labels.scale_label(facets.curves, _zero(facets, finish)))


def _add_texts(axes: Any, scenes: list[Any], facets: Facets, finish: Finish) -> None:
    """Say once what the panels share: in the title, and in the outer labels."""
    first, figure = scenes[0], axes[0, 0].figure
    if finish.title in (None, True):
        parts = [*first.title_start(facets.curves), *facets.shared()]
        grid.add_title(figure, parts, [scene.panel for scene in scenes])
    elif finish.title:
        figure.suptitle(finish.title)
    if isinstance(first, PolarScene) and (zero := _zero(facets, finish)):
        scenes[-axes.shape[1]].updated_note(None, [[zero]])
    if isinstance(first, RectangularScene):
        lines = list(map(str.split, _scale_label(facets, finish).split("\n")))
        for ax in axes[:, 0]:
            ax.set_ylabel(wrapped_ylabel(ax, lines, _LABEL_SHARE))
    if first.ax.name == "rectilinear":
        for ax in axes.flat:
            ax.label_outer()


def _add_bars(axes: Any, scenes: list[Any], facets: Facets, finish: Finish) -> None:
    """Add one colour bar or, where colours mean different things, one to each panel."""
    first, bars = scenes[0], [scene.bar() for scene in scenes]
    if not all(bars) or len({bar.mappable.get_clim() for bar in bars}) > 1:
        for scene in itertools.compress(scenes, bars):
            scene.has_bar = True
            scene.refresh()
    elif isinstance(first, maps.MapScene):
        shown = maps.joined([curve for scene in scenes for curve in scene.curves])
        bar = first.bar_of(bars[0].mappable, shown)
        grid.add_bar(axes, bar._replace(label=_scale_label(facets, finish)))
    else:
        grid.add_bar(axes, bars[0])
