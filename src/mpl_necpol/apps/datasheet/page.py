"""The paper: a heading, rows of panels, and notes at the foot."""

from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure, SubFigure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from ...plotting.core.text import WrappedText, literal, typeset

# A row of the table: a name, and its value as text.
Fact = tuple[str, str]

SIZES = {"a4": (210 / 25.4, 297 / 25.4), "letter": (8.5, 11.0)}

_FONT_SIZE = 8
_STYLE: dict[Any, Any] = {
    "font.size": _FONT_SIZE,
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.2,
    "axes.labelsize": _FONT_SIZE,
    "xtick.labelsize": _FONT_SIZE,
    "ytick.labelsize": _FONT_SIZE,
    "legend.fontsize": _FONT_SIZE,
    "legend.loc": "best",
}
# In inches.
_MARGIN, _GAP, _TABLE_ROW = 0.6, 0.1, 0.185
# The rows of a table that its heading and margins take.
_HEADING_ROWS = 2
# How much a page with few rows may stretch them.
_MAX_STRETCH = 1.25
_LINE_SPACING = 1.3
_MAX_TITLE_LENGTH = 200
_PRINT_DPI = 200
# Under 72, since small type on a screen comes out wider than it measures.
_WRAP_POINTS_AN_INCH = 69


class Page(Figure):
    """A figure that keeps its small type, and is saved as finely as a printer needs."""

    def draw(self, renderer: RendererBase) -> None:
        """Draw the page. Some ticks and labels are made only now."""
        with mpl.rc_context(_STYLE):
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        """Save the page as any figure, but by default at 200 dpi."""
        # Even in a PDF, the 3-D surface is an image.
        if kwargs.get("dpi") is None and mpl.rcParams["savefig.dpi"] == "figure":
            kwargs["dpi"] = _PRINT_DPI
        super().savefig(*args, **kwargs)

    def _repr_mimebundle_(self, **kwargs: object) -> None:
        """Leave pyplot as IPython shows the page, or the cell's end shows it again."""
        import matplotlib.pyplot as plt

        if "inline" in mpl.get_backend():
            plt.close(self)


class Panel(NamedTuple):
    """A heading, and what draws under it, given a subfigure."""

    heading: str
    draw: Callable[[SubFigure], object]


class Row(NamedTuple):
    """Panels side by side, and the inches of height that they would like."""

    height: float
    panels: list[Panel]


def draw(
    inches: tuple[float, float],
    title: str,
    comment: str,
    rows: list[Row],
    notes: list[str],
) -> Figure:
    """Return the page. It is pyplot's, and is closed again after an error."""
    import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

    # Not in the rc_context, which would undo the settings of a backend that starts now.
    figure = plt.figure(figsize=inches, FigureClass=Page)
    try:
        with mpl.rc_context(_STYLE):
            bottom, top = _add_header_and_footer(figure, title, comment, notes)
            _add_panels(figure, bottom, top, rows)
    except BaseException:
        plt.close(figure)
        raise
    return figure


def _add_header_and_footer(
    figure: Figure, title: str, comment: str, notes: list[str]
) -> tuple[float, float]:
    """Write the head and the foot, and return the inches between which panels go."""
    width, height = figure.get_size_inches()

    def write(words: str, y: float, va: str, **style: Any) -> float:
        if not words.strip():
            return 0
        text = figure.text(_MARGIN / width, y / height, "", va=va)
        text.set(linespacing=_LINE_SPACING, **style)
        parts = [literal(word) for word in words.split()]
        WrappedText(text, " ").update(
            parts, _WRAP_POINTS_AN_INCH * (width - 2 * _MARGIN)
        )
        lines = text.get_text().count("\n") + 1
        return lines * _LINE_SPACING * float(text.get_fontsize()) / 72

    def rule(y: float, thickness: float) -> None:
        x = _MARGIN / width
        figure.add_artist(_rule([x, 1 - x], y / height, thickness))

    if len(title) > _MAX_TITLE_LENGTH:
        title = title[:_MAX_TITLE_LENGTH] + "…"
    top = height - _MARGIN
    top -= write(title, top, "top", fontsize=2.2 * _FONT_SIZE, fontweight="bold")
    top -= write(comment, top - 0.02, "top", fontsize=_FONT_SIZE + 1, alpha=0.75)
    rule(top - _GAP / 2, 1.2)
    bottom = _MARGIN - _GAP
    bottom += write(
        " ".join(notes), bottom, "bottom", fontsize=_FONT_SIZE - 1, alpha=0.75
    )
    rule(bottom + _GAP / 2, 0.5)
    return bottom + _GAP, top - 1.5 * _GAP


def _rule(x: list[float], y: float, thickness: float, **style: Any) -> Line2D:
    style |= {"color": mpl.rcParams["text.color"], "linestyle": "-", "marker": ""}
    return Line2D(x, [y, y], linewidth=thickness, **style)


def _add_panels(figure: Figure, bottom: float, top: float, rows: list[Row]) -> None:
    width, height = figure.get_size_inches()
    heights = [row.height for row in rows]
    tall = min(top - bottom, _MAX_STRETCH * sum(heights))
    left = (_MARGIN - _GAP / 2) / width
    engine = ConstrainedLayoutEngine(
        rect=(left, (top - tall) / height, 1 - 2 * left, tall / height),
        w_pad=_GAP / 2,
        h_pad=_GAP / 2,
        wspace=0,
        hspace=0,
    )
    figure.set_layout_engine(engine)
    # Any row of one, two or three panels divides six columns.
    grid = figure.add_gridspec(
        len(rows), 6, height_ratios=heights, hspace=0.05, wspace=0.1
    )
    for index, row in enumerate(rows):
        span = 6 // len(row.panels)
        for column, panel in enumerate(row.panels):
            cell = grid[index, column * span : (column + 1) * span]
            panel.draw(subfigure := figure.add_subfigure(cell, facecolor="none"))
            for ax in subfigure.axes:
                ax.set_title("")
            indent = _GAP / 2 / (width - 2 * _MARGIN) * len(row.panels)
            heading = subfigure.suptitle(typeset(panel.heading), x=indent, ha="left")
            heading.set(fontsize=_FONT_SIZE + 1.5, fontweight="bold")


def legend_above(ax: Axes) -> None:
    """Move a legend beside the panel's heading, where it takes no height."""
    legend = ax.legend(loc="lower right", ncols=3, frameon=False, borderaxespad=0)
    legend.set(bbox_to_anchor=(1, 1), in_layout=False)


def table_height(facts: list[Fact]) -> float:
    """Return the inches that a table would like."""
    return _TABLE_ROW * (len(facts) + _HEADING_ROWS)


def draw_table(facts: list[Fact], height: float, subfigure: SubFigure) -> None:
    """Write names at the left and values at the right, between thin rules."""
    ax = subfigure.add_subplot(label="figures")
    ax.set_axis_off()
    ax.set(xlim=(0, 1), ylim=(height / _TABLE_ROW - _HEADING_ROWS, 0), navigate=False)
    for row, (name, value) in enumerate(facts):
        style: dict[str, Any] = {"va": "center_baseline", "in_layout": False}
        ax.text(0, row + 0.5, typeset(name), **style)
        ax.text(1, row + 0.5, typeset(value), ha="right", fontweight="bold", **style)
    for row in range(len(facts) + 1):
        ax.add_artist(
            _rule([0, 1], row, 0.5, alpha=0.25, clip_on=False, in_layout=False)
        )
