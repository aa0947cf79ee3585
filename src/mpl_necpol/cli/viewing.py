"""``necpol view``: the viewer in a window."""

from argparse import Namespace

from matplotlib.backend_bases import FigureManagerBase

from .. import NecPolError, view
from ..formats.io.opening import name_of
from ..solvers.decks import is_deck
from .arguments import keywords
from .terminal import complain


def view_file(given: Namespace) -> int:
    """Show a file until its window is closed, and return the exit status."""
    import matplotlib.pyplot as plt

    # Asked first, so that nobody waits for a solver in vain.
    if not _has_windows():
        raise NecPolError(
            "view needs a window, and there is no display, or no toolkit such as Tk or "
            "Qt; 'necpol plot FILE -o picture.png' needs neither"
        )
    if "format" not in given and is_deck(given.file):
        complain(f"solving {name_of(given.file)} with nec2c", "note")
    viewer = view(given.file, watch=given.watch, sphere=given.sphere, **keywords(given))
    try:
        plt.show()
    finally:
        plt.close(viewer.figure)
    return 0


def _has_windows() -> bool:
    import matplotlib.pyplot as plt

    try:
        figure = plt.figure()
    except ImportError:  # a backend that was named, and cannot run
        return False
    manager = figure.canvas.manager
    plt.close(figure)
    return type(manager) is not FigureManagerBase
