"""``necpol plot`` and ``necpol demo``: a figure into a file or a window."""

import inspect
import itertools
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, FigureManagerBase
from matplotlib.figure import Figure

from .. import Margin, NecPolError, plot, sample
from ..formats.io.opening import base_name, name_of
from ..formats.io.writing import check_target, replacing
from ..plotting.core.scene import existing_scene
from .arguments import VIEWS, flag, keywords
from .masks import read_mask
from .sources import sources_of
from .terminal import complain, one_line, say

_DEMO_INCHES = (7.2, 7.6)
_MASK_FAILS = 3


def draw_files(given: Namespace) -> int:
    """Draw the files in the view asked for, and return the exit status."""
    view, options = VIEWS[given.view], keywords(given)
    for name in options.keys() - inspect.signature(view).parameters:
        fitting = [
            k for k, v in VIEWS.items() if name in inspect.signature(v).parameters
        ]
        raise NecPolError(
            f"{flag(name)} does not apply to --view {given.view}; leave it out, or use "
            f"--view {' or '.join(fitting)}"
        )

    if "mask" in options:
        options["mask"] = read_mask(options["mask"])
    if isinstance(options.get("quantity"), list) and given.view != "sweep":
        raise NecPolError("only --view sweep takes several quantities; give one")
    is_pair = given.view == "difference"
    if is_pair and len(given.files) != 2:
        raise NecPolError("--view difference takes two files, and draws first − second")
    margins: list[Margin] = []

    def draw() -> Any:
        sources = sources_of(given)
        if given.view == "datasheet":
            return view(sources, title=given.title, **options)
        ax = np.ravel(view(*(sources if is_pair else [sources]), **options))[0]
        if given.title is not None:
            ax.set_title(given.title)
        if "mask" in options:
            margins.extend(curve.margin for curve in existing_scene(ax).curves)
        return ax.figure

    stem = Path(base_name(name_of(given.files[0]))).stem or "necpol"
    _deliver(draw, given, given.files, stem)
    worst = min(margins, key=lambda margin: margin.db, default=None)
    if worst and not worst.passed:
        complain(f"the mask fails by {-worst.db:.2f} dB at {worst.angle:g}°")
        return _MASK_FAILS
    return 0


def draw_demo(given: Namespace) -> None:
    """Draw the paper's four figures."""
    _deliver(_papers_figures, given, [], "necpol-demo")


def _papers_figures() -> Figure:
    import matplotlib.pyplot as plt

    figure = plt.figure(figsize=_DEMO_INCHES, layout="constrained")
    figure.suptitle("Eight-arm spiral, after Knorr and Neta's figures 1 to 4")
    figure.supxlabel(
        "Computed with nec2c, not NEC-4. The spiral illustrates the paper's antenna; "
        "it is not its model.",
        fontsize="small",
    )
    panels = itertools.product((1, 2), ("linear", "circular"))
    for number, (mode, basis) in enumerate(panels, 1):
        ax = figure.add_subplot(2, 2, number, projection="necpol")
        ax.set_title(f"{number}. Mode {mode}, {basis}")
        ax.set_ylim(-30, 10)
        plot(sample(f"spiral-mode{mode}"), basis=basis, phi=0, ax=ax)
    return figure


def _deliver(
    draw: Callable[[], Figure], given: Namespace, sources: Sequence[Any], stem: str
) -> None:
    target = given.output
    if target is not None:
        _picture_format(target)
        check_target(target, sources)
        if "matplotlib.pyplot" not in sys.modules:
            mpl.use("agg")  # spares the start of a window system
    import matplotlib.pyplot as plt

    with ExitStack() as stack:
        if given.style:
            stack.enter_context(plt.style.context(_style(given.style)))
        figure = draw()
        stack.callback(plt.close, figure)
        if target is None and type(figure.canvas.manager) is not FigureManagerBase:
            plt.show()
            return
        name = target or _unused_name(stem)
        with replacing(name) as file:
            figure.savefig(file, format=_picture_format(name), dpi=given.dpi)
    if target is None and sys.stdout is not None:
        say(f"There is no display, so the picture is in {one_line(name)}")


def _style(name: str) -> Any:
    import matplotlib.style

    if name.lower() == "ieee":
        return "mpl_necpol.ieee"
    try:
        with matplotlib.style.context(name):
            return name
    except (OSError, ValueError, ImportError):
        raise NecPolError(
            f"there is no style {name!r}; use ieee, a style file, or one of "
            "matplotlib's, such as grayscale"
        ) from None


def _picture_format(target: str) -> str:
    known = FigureCanvasBase.get_supported_filetypes()
    if (extension := Path(target).suffix[1:].lower()) not in known:
        raise NecPolError(
            f"{target} names no picture format; end it in one of .{', .'.join(known)}"
        )
    return extension


def _unused_name(stem: str) -> str:
    """Return a name in the current folder. The user did not ask to overwrite a file."""
    names = (f"{stem}-{n}.png" if n > 1 else f"{stem}.png" for n in itertools.count(1))
    return next(name for name in names if not Path(name).exists())
