"""What each command does with its arguments."""

import inspect
import itertools
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, FigureManagerBase
from matplotlib.figure import Figure

from .. import Margin, NecPolError, convert, export, info, plot, sample, view
from ..formats.io.opening import base_name, name_of
from ..formats.io.progress import tracked
from ..formats.io.writing import check_target, replacing
from ..model.provenance import Words
from ..model.runs.run import Whole
from ..plotting.core.scene import existing_scene
from ..selection.keywords import Request
from ..selection.runs import read_all_cases
from ..solvers.decks import is_deck
from ..solvers.running import solve_whole
from .arguments import VIEWS, flag, keywords
from .masks import read_mask
from .output import _as_text, _strict, complain, described, one_line, say


def run(given: Namespace) -> int:
    if given.command == "info":
        return list_files(
            given.files, given.json, keywords(given), partial(solved, given=given)
        )
    if given.command == "plot":
        return draw_files(given)
    if given.command == "view":
        return view_file(given)
    if given.command == "demo":
        draw_demo(given)
    elif given.command == "convert":
        convert(given.file, given.output, **keywords(given))
    else:
        check_target(given.output, [given.file])  # before a long solve
        export(solved(given.file, given), given.output, **keywords(given))
    return 0


def list_files(
    files: Sequence[Any],
    as_json: bool,
    options: dict[str, Any],
    as_source: Callable[[Any], Any] = lambda file: file,
) -> int:
    """Print what the files hold. A bad one is reported, and makes the status 1."""
    status, listed = 0, 0
    # The array's last line waits until it is known whether a comma follows.
    waiting = "["
    with tracked("files", len(files), "file") as advance:
        for file in files:
            try:
                rows = info(as_source(file), all_cases=not as_json, **options)
            except Exception as error:
                name, message = name_of(file), described(error)
                complain(message if name in message else f"{name}: {message}")
                status = 1
            else:
                if as_json:
                    lines = [json.dumps(_strict(row), allow_nan=False) for row in rows]
                    say(
                        "".join(
                            [
                                waiting + "," * bool(listed),
                                *(f"\n{line}," for line in lines[:-1]),
                            ]
                        )
                    )
                    waiting = lines[-1]
                else:
                    say("\n" * bool(listed) + _as_text(rows))
                listed += 1
            advance(1)
    if as_json:
        say(waiting + "\n]")
    return status


def solved(file: Any, given: Namespace) -> Any:
    """Return a file as it is or, for a NEC deck, all that the solver makes of it."""
    if "format" not in given and is_deck(file):
        complain(f"solving {name_of(file)} with nec2c", "note")
        return solve_whole(file, sphere=given.sphere)
    if given.sphere is not None and not any(map(is_deck, vars(given).get("files", []))):
        raise NecPolError(
            f"--sphere is for a NEC deck, and {name_of(file)} is none; leave it out"
        )
    return file


def sources_of(given: Namespace) -> list[Any]:
    """Return one source for each file, under its label if labels are given."""
    files, labels, options = given.files, given.label, keywords(given)
    if not labels:
        return [solved(file, given) for file in files]
    if len(labels) == 1 < len(files):
        labels = [label.strip() for label in labels[0].split(",")]
    if len(set(labels) - {""}) != len(files) or len(labels) != len(files):
        raise NecPolError(
            f"--label must give {len(files)} different names, one for each file"
        )
    request = Request(None, None, options.get("format"), options.get("reader_options"))
    return list(
        map(
            _renamed,
            read_all_cases([solved(file, given) for file in files], request),
            labels,
        )
    )


def _renamed(whole: Whole, name: str) -> Whole:
    runs = tuple(replace(run, name=Words(name)) for run in whole.runs)
    return Whole(runs, [table.replace(name=name) for table in whole.patterns])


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
