"""The figure that a one-line function makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def axes_for(
    ax: Any, projection: str, layout: str | None = "constrained", grid: bool = False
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

    import matplotlib.pyplot as plt  # picks a backend, so only when a figure is due

    figure = plt.figure(layout=layout)
    try:
        ax = figure.add_subplot(projection=projection)
        if grid:
            ax.grid(True)
        yield ax
    except BaseException:
        plt.close(figure)
        raise
