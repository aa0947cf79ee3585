"""A grid of panels: its size, its headings, and the legend and bar that all share."""

import itertools
import string
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties

from ..core import layout, styles
from ..core.curves import Curve
from ..core.scene import Bar, Panel, Scene, entry_of, lettered
from ..core.text import WrappedText, subscripted, wrap

# All in sizes of the type. Three columns of 8 pt fill the 7.16 in of a journal's page.
_COLUMN_EMS = 7.16 * 72 / 3 / 8
# Of a panel's text beside it, and over and under it; and of the title and the legend.
_SIDE_EMS, _ROW_EMS, _FIGURE_EMS = 7, 6, 4.5
# In a narrower column, a disc's labels at the sides would take too much of it.
_NARROW_EMS, _NARROW_SIDE_EMS = 19.5, 1.5
_PAD_EMS = 0.2


def default_size(
    shape: tuple[int, int], aspect: float, has_side: bool
) -> tuple[float, float]:
    """Return inches: the style's width, or more for over two columns.

    `has_side` is whether a colour bar or legends will stand beside the panels.
    """
    (rows, columns), em = shape, mpl.rcParams["font.size"] / 72
    width = mpl.rcParams["figure.figsize"][0]
    width = width if columns <= 2 else max(width, columns * _COLUMN_EMS * em)
    cell = min(width / columns / em, 1.2 * _COLUMN_EMS)
    inside = cell - (_SIDE_EMS if cell >= _NARROW_EMS else _NARROW_SIDE_EMS)
    inside -= has_side * _SIDE_EMS / columns
    return width, (rows * (aspect * inside + _ROW_EMS) + _FIGURE_EMS) * em


def make_room(axes: Any) -> None:
    """Let the discs of narrow columns come close."""
    figure, em = axes.flat[0].figure, mpl.rcParams["font.size"]
    if layout.cell_size(axes.flat[0])[0] < _NARROW_EMS * em:
        pad = _PAD_EMS * em / 72
        figure.get_layout_engine().set(w_pad=pad, h_pad=pad, wspace=0, hspace=0)
        for ax in axes.flat:
            ax._labels.is_narrow = True


def _letters() -> Iterator[str]:
    """Yield "(a)" to "(z)", then "(aa)" and so on."""
    for count in itertools.count(1):
        for word in itertools.product(string.ascii_lowercase, repeat=count):
            yield f"({''.join(word)})"


def headed_panels(
    axes: Any, parts: list[list[str]], has_letters: bool, has_side: bool
) -> list[Panel]:
    """Return panels with headings on as few lines as fit; if possible, equally few."""
    font = FontProperties(size=mpl.rcParams["axes.titlesize"])
    spare = (2 + has_side * _SIDE_EMS / len(axes.T)) * font.get_size()
    points = layout.cell_size(axes[0, 0])[0] - spare
    letters = [text * has_letters for text in itertools.islice(_letters(), len(parts))]
    phrases = list(map(lettered, letters, parts))
    ways = [
        [wrap(own, ", ", font, share * points) for own in phrases]
        for share in (1, 0.9, 0.8)
    ]
    best = min(ways, key=lambda texts: len({text.count("\n") for text in texts}))
    return list(map(Panel, letters, map(subscripted, best)))


def add_title(figure: Any, parts: list[str], panels: Sequence[Panel]) -> None:
    """Give the figure a title, which a panel that changes can keep true."""
    if parts:
        text = figure.suptitle("", fontsize=mpl.rcParams["axes.titlesize"])
        (title := WrappedText(text, ", ")).update(parts, layout.figure_width(figure))
        for panel in panels:
            panel.title, panel.shared = title, parts


def share_cycle(
    axes: Sequence[Axes], panels: Sequence[Sequence[Curve]], names: dict[Curve, str]
) -> None:
    """Order each axes' cycle so that lines of one label look alike in all."""
    cycle = list(mpl.rcParams["axes.prop_cycle"])

    def takers(panel: Sequence[Curve]) -> list[str]:
        # The second of a pair has the first's colour, and moves only a wider cycle on.
        seconds = [b for a, b in itertools.pairwise(panel) if styles.is_pair(a, b)]
        return [names[c] for c in panel if len(cycle[0]) > 1 or c not in seconds]

    turns = list(dict.fromkeys(itertools.chain(*map(takers, panels))))
    for ax, panel in zip(axes, panels, strict=True):
        order = list(map(turns.index, takers(panel)))
        order += range(len(turns), len(turns) + len(cycle))
        looks = [cycle[turn % len(cycle)] for turn in order]
        ax.set_prop_cycle(**{key: [look[key] for look in looks] for key in cycle[0]})


def add_legends(groups: Sequence[Sequence[Scene]], are_rows: bool) -> None:
    """Give the figure a legend or, if they would differ, each row or column one."""
    found = list(map(_common_entries, groups))
    if len({tuple(entries.values()) for entries in found}) == 1:
        if entries := found[0]:
            add_legend(groups[0][0].ax.figure, list(entries), list(entries.values()))
        return
    for (*_, last), entries in zip(groups, found, strict=True):
        keys = list(entries), list(entries.values())
        if entries and (own := last.ax.get_legend()):
            last.ax.add_artist(own)
        if entries and are_rows:
            pad = 3 if hasattr(last.ax, "get_theta_offset") else 0.5
            style: Any = {"frameon": False, "borderaxespad": pad}
            last.legend(*keys, loc="center left", bbox_to_anchor=(1, 0.5), **style)
        elif entries:
            last.legend(*keys)


def add_legend(figure: Any, *args: Any, **kwargs: Any) -> None:
    """Add a legend under all the panels, in as many columns as fit."""
    kwargs |= {"loc": "outside lower center", "frameon": False}
    trial = figure.legend(*args, **kwargs)
    trial.remove()  # a legend lays out its columns only when it is made
    figure.legend(
        *args, ncols=layout.legend_columns(trial, layout.figure_width(figure)), **kwargs
    )


def _common_entries(scenes: Sequence[Scene]) -> dict[Artist, str]:
    """Return one legend for some panels. A mask's margin stays under its own."""
    own = [scene.legend_entries() for scene in scenes]
    common: dict[str, tuple[Artist, str]] = {}
    for scene, entries in zip(scenes, own, strict=True):
        apart = {}
        for handle, text in entries.items():
            if entry_of(handle):
                name = str(handle.get_label())
                # Where it is seen in any panel, it needs no note of why it is not.
                if name not in common or len(text) < len(common[name][1]):
                    common[name] = handle, text
            elif all(text in other.values() for other in own):
                common.setdefault(text, (handle, text))
            else:
                apart[handle] = text
        if apart:
            scene.legend(list(apart), list(apart.values()))
    return dict(common.values())


def add_bar(axes: Any, bar: Bar) -> None:
    """Add one colour bar beside all the panels."""
    options = bar.options | {"shrink": 0.8, "aspect": 20 * np.sqrt(len(axes))}
    axes.flat[0].figure.colorbar(bar.mappable, ax=axes, label=bar.label, **options)
