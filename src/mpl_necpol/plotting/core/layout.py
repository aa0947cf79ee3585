"""An axes in its figure: a new one, where it stands, and the text below it.

Nothing here moves an axes. Making room is the job of matplotlib's layout engines.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from ..compat import plain_set
from .table import TextTable
from .text import text_width, wrap

# numpy's types cannot name the class of an array's objects.
AxesArray = NDArray[Any]

_GAP_POINTS = 3
_LEGEND_BELOW: dict[str, Any] = {"frameon": False, "borderaxespad": 0}


@contextmanager
def axes_for(
    ax: Any,
    projection: str,
    figsize: tuple[float, float] | None = None,
    layout: str | None = "constrained",
    grid: bool = False,
) -> Iterator[Any]:
    """Yield the axes given, or one in a new figure that an error closes again.

    Only new axes get a `grid`: on others, one that is off may be the user's choice.
    """
    if ax is not None:
        if (name := getattr(ax, "name", type(ax).__name__)) != projection:
            raise TypeError(
                f"ax is a {name!r} axes, and this view needs one made with "
                f"projection={projection!r}"
            )
        yield ax
        return

    with new_figure(figsize, layout) as figure:
        ax = figure.add_subplot(projection=projection)
        if grid:
            ax.grid(True)
        yield ax


@contextmanager
def new_figure(
    figsize: tuple[float, float] | None, layout: str | None
) -> Iterator[Any]:
    """Yield a figure of pyplot's, which an error closes again."""
    import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

    figure = plt.figure(figsize=figsize, layout=layout)
    try:
        yield figure
    except BaseException:
        plt.close(figure)
        raise


def to_points(ax: Axes, pixels: float) -> float:
    """Return a length on an axes' figure in points."""
    return float(pixels * 72 / ax.figure.dpi)


def figure_width(figure: Any) -> float:
    """Return how many points wide text may be that is centred on a figure."""
    return float(72 * figure.get_figwidth() - 2 * mpl.rcParams["font.size"])


def heighten(figure: Any, points: float) -> None:
    """Make a new figure higher, for text that would take the room of its axes."""
    figure.set_figheight(figure.get_figheight() + points / 72)


def position_in_pixels(ax: Axes) -> Bbox:
    """Return where an axes has been put, before any aspect shrinks it."""
    return ax.get_position(original=True).transformed(ax.figure.transSubfigure)


def twins(ax: Axes) -> list[Axes]:
    """Return an axes and those laid over it by `twinx` or `twiny`, the host first."""
    groups = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    sharing = {other for group in groups for other in group.get_siblings(ax)}
    if len(sharing) == 1 or ax not in ax.figure.axes:
        return [ax]
    bounds = position_in_pixels(ax).bounds
    return [
        other
        for other in ax.figure.axes
        if other in sharing and np.allclose(position_in_pixels(other).bounds, bounds)
    ]


def cell_size(ax: Axes) -> tuple[float, float]:
    """Return about how wide and high an axes is with all its text, in points."""
    size = np.multiply(ax.figure.bbox.size, 72 / ax.figure.dpi)
    spec = ax.get_subplotspec()
    if spec is None and len(ax.figure.axes) > 1:
        size = size * ax.get_position(original=True).size
    while spec is not None:
        grid = spec.get_gridspec()
        spans = (
            (np.array(grid.get_width_ratios()), spec.colspan),
            (np.array(grid.get_height_ratios()), spec.rowspan),
        )
        size = size * [ratios[span].sum() / ratios.sum() for ratios, span in spans]
        top = spec.get_topmost_subplotspec()
        spec = None if top is spec else top
    return float(size[0]), float(size[1])


def wrapped_ylabel(ax: Axes, lines: Iterable[list[str]], share: float) -> str:
    """Return a y label from lines of words, broken to fit a share of the axes' cell."""
    font, points = ax.yaxis.label.get_fontproperties(), share * cell_size(ax)[1]
    return "\n".join(wrap(words, " ", font, points) for words in lines)


def has_layout_engine(ax: Axes) -> bool:
    """Return whether matplotlib will make room for text around an axes."""
    engine = ax.figure.get_layout_engine()
    is_in_grid = ax.get_subplotspec() is not None and ax.get_axes_locator() is None
    return is_in_grid and isinstance(
        engine, ConstrainedLayoutEngine | TightLayoutEngine
    )


class Footer:
    """Stacks the legend and notes below an axes.

    Where nothing would make room there, they could fall off the page. So then the
    legend is matplotlib's own, and the notes stand inside the axes, at its bottom.
    """

    def __init__(self, ax: Axes) -> None:
        self.ax, self.is_below = ax, self.has_room_below(ax)
        self._notes: list[TextTable] = []

    def has_room_below(self, ax: Axes) -> bool:
        return has_layout_engine(ax)

    def add_legend(self, points: float, *args: Any, **kwargs: Any) -> Legend:
        """Add a legend as matplotlib does; by default below, `points` wide at most."""
        is_placed = kwargs.get("loc") is not None or "bbox_to_anchor" in kwargs
        if is_placed or mpl.rcParams["legend.loc"] != "best" or not self.is_below:
            return Axes.legend(self.ax, *args, **kwargs)
        border = {} if kwargs.get("frameon") else {"borderpad": 0.15}
        kwargs = _LEGEND_BELOW | border | kwargs | {"loc": "upper center"}
        legend: Any = Axes.legend(self.ax, *args, **kwargs)
        has_columns = bool({"ncol", "ncols"} & kwargs.keys())
        if not has_columns and (columns := legend_columns(legend, points)) > 1:
            # A legend lays out its columns only when it is made.
            legend = Axes.legend(self.ax, *args, ncols=columns, **kwargs)
        legend.__class__, legend.footer = _LegendBelow, self
        return legend  # type: ignore[no-any-return]

    def add_note(self) -> TextTable:
        """Add an empty table under the legend and the earlier ones."""
        note = TextTable(
            self._place, None if self.is_below else self.ax.get_facecolor()
        )
        self._notes = [*self._present_notes(), note]
        self.ax.add_artist(note)
        return note

    def _present_notes(self) -> list[TextTable]:
        return [note for note in self._notes if note.axes]

    def notes_height(self) -> float:
        """Return the points that the notes take."""
        return sum(note.height() + _GAP_POINTS for note in self._present_notes())

    def artists(self) -> list[Artist]:
        """Return what is stacked, from the top down."""
        legend = self.ax.get_legend()
        legends = [legend] if isinstance(legend, _LegendBelow) else []
        return [a for a in (*legends, *self._present_notes()) if a.get_visible()]

    def height(
        self, renderer: RendererBase | None, above: Artist | None = None
    ) -> float:
        """Return the pixels that the stack takes, or its part above one artist."""
        pixels = 0.0
        for artist in self.artists():
            if artist is above:
                break
            if isinstance(artist, TextTable):
                pixels += artist.height() * self.ax.figure.dpi / 72 + self._gap()
            else:
                pixels += artist.get_window_extent(renderer).height + self._gap()
        return pixels

    def anchor(self) -> Bbox:
        """Return a box of the axes' size, from whose top the legend hangs."""
        return self.ax.bbox.translated(0, self.top() - self._gap() - self.ax.bbox.y1)

    def _place(self, note: TextTable) -> tuple[float, float]:
        """Return the middle of a note's top edge, in pixels."""
        box, above = self.ax.bbox, self.height(None, note)
        top = self.top() - self._gap() if self.is_below else box.y0 + self.height(None)
        return (box.x0 + box.x1) / 2, top - above

    def top(self) -> float:
        """Return the height in pixels at which the x axis's numbers and label end."""
        ax = self.ax
        if not (ax.axison and ax.xaxis.get_visible()):
            return float(ax.bbox.y0)
        return float(min(ax.bbox.y0, ax.xaxis.label.get_window_extent().y0))

    def _gap(self) -> float:
        return _GAP_POINTS * self.ax.figure.dpi / 72


class _LegendBelow(Legend):
    """A legend at the top of a `Footer`. Placed by the user, it is an ordinary one."""

    footer: Footer

    set = plain_set

    def get_bbox_to_anchor(self) -> Bbox:
        return self.footer.anchor()

    def set_bbox_to_anchor(self, *args: Any, **kwargs: Any) -> None:
        self._release().set_bbox_to_anchor(*args, **kwargs)

    def set_loc(self, loc: Any = None) -> None:
        self._release().set_loc(loc)

    def _release(self) -> Legend:
        self.__class__ = Legend  # type: ignore[assignment]
        return self


def legend_columns(legend: Legend, points: float) -> int:
    """Return the most columns in which a legend fits a width."""
    em, labels = legend.prop.get_size_in_points(), legend.get_texts()
    widths = (text_width(text.get_text(), text.get_fontproperties()) for text in labels)
    entry = max(widths, default=0) + (legend.handlelength + legend.handletextpad) * em
    spare = points - entry - 2 * legend.borderpad * em
    most = max(1, 1 + int(spare // (entry + legend.columnspacing * em)))
    rows = -(-len(labels) // most)
    # Entries fill columns first, so an even count of rows keeps pairs together.
    if rows > 1 and len(labels) % 2 == 0:
        rows += rows % 2
    return max(1, -(-len(labels) // max(rows, 1)))
