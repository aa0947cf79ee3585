"""What the one-line functions put around the artists: figure, title and keys."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from . import fitting
from .lines import recorded

# What these take of the width, with their numbers and label.
COLORBAR_EMS, _Y_AXIS_EMS = 7, 5
_OWN_TITLE = "_necpol_title"


@contextmanager
def axes_for(
    ax: Axes | None, projection: str, layout: str | None = "constrained"
) -> Iterator[Any]:
    """Yield the axes given, or one in a new figure that an error closes again."""
    if ax is not None:
        if (name := getattr(ax, "name", type(ax).__name__)) != projection:
            raise TypeError(
                f"ax is a {name!r} axes, and this view needs one made with "
                f"projection={projection!r}"
            )
        yield ax
        return

    import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

    figure = plt.figure(layout=layout)
    try:
        yield figure.add_subplot(projection=projection)
    except BaseException:
        plt.close(figure)
        raise


def own_title(ax: Axes) -> fitting.Wrapped | None:
    """Return the title, if it is the one that `add_title` set."""
    title: fitting.Wrapped | None = getattr(ax, _OWN_TITLE, None)
    return title if title and title.is_untouched and ax.get_title() else None


def add_title(ax: Axes, parts: Sequence[str], taken_ems: float = 0) -> None:
    """Set the title, unless the user has."""
    if not ax.get_title() or own_title(ax):
        # LaTeX would refuse θ and φ, and read a file's name as commands.
        title = fitting.Wrapped(ax.set_title("", usetex=False), parts, ", ")
        title.fit(room(ax, taken_ems))
        setattr(ax, _OWN_TITLE, title)


def add_colorbar(ax: Any, mappable: Any, label: str, **kwargs: Any) -> Any:
    """Add a colour bar beside an axes."""
    bar = ax.figure.colorbar(mappable, ax=ax, **({"shrink": 0.8} | kwargs))
    bar.set_label(label, usetex=False)
    return bar


def _frequency_scales(ax: Axes) -> list[Any]:
    return list(dict.fromkeys(r.colours for r in recorded(ax).values() if r.colours))


def add_frequency_bar(ax: Axes) -> None:
    """Add a colour bar, if lines are coloured by frequency."""
    for colours in _frequency_scales(ax):
        if colours.colorbar is None:
            bar = add_colorbar(ax, colours, "Frequency (MHz)")
            bar.formatter.set_useOffset(False)


def room(ax: Axes, taken_ems: float = 0) -> float:
    """Return how many points wide text may be that is centred on an axes."""
    mappables = (*_frequency_scales(ax), *ax.collections)
    bars = sum(one.colorbar is not None for one in mappables)
    return fitting.room(ax, taken_ems + COLORBAR_EMS * bars)


def legend_entries(ax: Axes) -> dict[str, Any]:
    """Return the keywords of a legend, or none where the title says it all."""
    records = recorded(ax)
    lines = [line for line in ax.lines if line in records or _is_named(line)]
    handles: list[Artist] = []
    labels: list[str] = []
    for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
        record = records.get(handle)
        if record and record.colours and isinstance(handle, Line2D):
            if not record.variant or record.variant in labels:
                continue
            key = Line2D([], [])
            key.update_from(handle)
            key.set_color(mpl.rcParams["text.color"])
            handle, label = key, record.variant
        elif record and label == record.automatic_label and lines == [handle]:
            continue
        handles.append(handle)
        labels.append(label)
    return {"handles": handles, "labels": labels} if handles else {}


def _is_named(line: Line2D) -> bool:
    return not str(line.get_label()).startswith("_")


def beneath(labels: Sequence[str], points: float, size: Any = None) -> dict[str, Any]:
    """Return the keywords of a legend under an axes, but for its transform."""
    return {
        "loc": "upper center",
        "bbox_to_anchor": (0, -1, 1, 1),
        "ncols": fitting.legend_columns(labels, points, size),
        "frameon": False,
        "borderaxespad": 0,
    }


def add_legend(ax: Any, **kwargs: Any) -> None:
    """Add a legend, if there is anything to tell apart."""
    if entries := legend_entries(ax):
        for text in ax.legend(**entries, **kwargs).get_texts():
            text.set_usetex(False)


def finish_rectangle(ax: Axes, title: Sequence[str], xlabel: str, ylabel: str) -> None:
    """Label ordinary axes, with the legend beneath where the layout makes room."""
    ax.set_xlabel(xlabel, usetex=False)
    ax.set_ylabel(ylabel, usetex=False)
    ax.grid(True)
    add_frequency_bar(ax)
    add_title(ax, title, _Y_AXIS_EMS)
    if not fitting.is_laid_out(ax):
        add_legend(ax)
        return
    tick = ax.xaxis.get_major_ticks(1)[0]
    sizes = (tick.label1.get_fontsize(), ax.xaxis.label.get_fontsize())
    drop = fitting.tick_pad(tick) + ax.xaxis.labelpad
    drop += 1.25 * sum(map(float, sizes))
    lowered = offset_copy(ax.transAxes, ax.figure, y=-drop, units="points")  # type: ignore[arg-type]
    labels = legend_entries(ax).get("labels", [])
    add_legend(ax, bbox_transform=lowered, **beneath(labels, room(ax, _Y_AXIS_EMS)))
