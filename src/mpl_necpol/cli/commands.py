"""What each command does with its arguments."""

import itertools
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from inspect import signature
from pathlib import Path
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, FigureManagerBase
from matplotlib.figure import Figure

from .. import (
    Margin,
    NecPolError,
    convert,
    export,
    info,
    plot_panels,
    sample,
    tabulate,
    view,
)
from ..formats.io.discovery import find_writer
from ..formats.io.opening import File, base_name, is_path, name_of
from ..formats.io.progress import tracked
from ..formats.io.writing import check_target, replacing
from ..model.runs.run import RunCollection
from ..plotting.core.quantities import OF_RUN
from ..plotting.core.scene import Scene
from ..plotting.views.panels import PANEL_VIEWS
from ..selection.keywords import Request
from ..selection.runs import read_all_cases
from ..solvers.decks import read_deck
from .advice import in_flags
from .arguments import VIEWS, flag, keywords
from .decks import (
    announced,
    is_to_solve,
    parameter_sets,
    require_one_value,
    solved,
    solvings,
)
from .masks import read_mask
from .output import (
    Row,
    describe_error,
    one_line,
    print_csv,
    print_error,
    print_json,
    print_output,
    print_tables,
)

_DEMO_INCHES = (7.2, 7.6)
_MASK_FAILS = 3


def run(args: Namespace) -> int:
    """Run the command that `args` names, and return its exit status."""
    commands = {
        "plot": _plot,
        "demo": _demo,
        "view": _view,
        "info": _info,
        "table": _table,
        "convert": _convert,
        "export": _export,
    }
    return commands[args.command](args)


def _target(name: str) -> File:
    if name == "-" and (sys.stdout is None or sys.stdout.closed):
        raise NecPolError("standard output is closed; name a file to write")
    return sys.stdout.buffer if name == "-" else name


def _convert(args: Namespace) -> int:
    convert(args.file, _target(args.output), **keywords(args))
    return 0


def _export(args: Namespace) -> int:
    target = _target(args.output)
    check_target(target, [args.file])  # before a long solve
    require_one_value(args)
    # A writer that takes the run, as Touchstone's does, can do without a pattern.
    writer = find_writer(vars(args).get("to"))[1]
    (source,) = solved(args.file, args, "run" not in signature(writer.write).parameters)
    export(source, target, **keywords(args))
    return 0


def _info(args: Namespace) -> int:
    """Print what the files hold. A bad one is reported, and makes the status 1."""
    failed: list[File] = []

    def rows_of_each_file() -> Generator[list[Row], None, None]:
        with tracked("files", len(args.files), "file") as advance:
            for file in args.files:
                try:
                    listings = [
                        info(source, all_cases=not args.json, **keywords(args))
                        for source in solved(file, args, needs_pattern=False)
                    ]
                except Exception as error:
                    name, message = name_of(file), in_flags(describe_error(error), args)
                    print_error(message if name in message else f"{name}: {message}")
                    failed.append(file)
                else:
                    yield from listings
                advance(1)

    with closing(rows_of_each_file()) as listings:
        (print_json if args.json else print_tables)(listings)
    return 1 if failed else 0


def _table(args: Namespace) -> int:
    each_file = (solved(file, args, _needs_pattern(args)) for file in args.files)
    print_csv(tabulate(list(itertools.chain(*each_file)), **keywords(args)))
    return 0


def _needs_pattern(args: Namespace) -> bool:
    if args.command == "table" or args.view == "sweep":
        asked = vars(args).get("quantity", ["gain"])
        return any(name.lower() not in OF_RUN for name in asked)
    return bool(args.view != "wires")


def _labelled_sources(args: Namespace) -> list[Any]:
    """Return the sources of each file, under its label if labels are given."""
    files, labels, options = args.files, args.label, keywords(args)
    each_file = (solved(file, args, _needs_pattern(args)) for file in files)
    if not labels:
        return list(itertools.chain(*each_file))
    if len(labels) == 1 < len(files):
        labels = [label.strip() for label in labels[0].split(",")]
    if len(set(labels) - {""}) != len(files) or len(labels) != len(files):
        raise NecPolError(
            f"--label must give {len(files)} different names, one for each file"
        )
    request = Request(None, None, options.get("format"), options.get("reader_options"))
    return [
        _renamed(cases, label)
        for sources, label in zip(each_file, labels, strict=True)
        for cases in read_all_cases(sources, request)
    ]


def _renamed(cases: RunCollection, name: str) -> RunCollection:
    runs = tuple(run.replace(name=name) for run in cases.runs)
    return RunCollection(runs, [table.replace(name=name) for table in cases.patterns])


def _plot(args: Namespace) -> int:
    """Draw the files in the view asked for, and return the exit status."""
    function, options = VIEWS[args.view], keywords(args)
    grid = {
        key: options.pop(key) for key in ("row", "col", "letters") if key in options
    }
    if grid and args.view not in PANEL_VIEWS:
        raise NecPolError(
            f"{flag(next(iter(grid)))} does not apply to --view {args.view}; leave it "
            f"out, or use --view {' or '.join(PANEL_VIEWS)}"
        )
    for name in options.keys() - signature(function).parameters:
        fitting = [key for key in VIEWS if name in signature(VIEWS[key]).parameters]
        raise NecPolError(
            f"{flag(name)} does not apply to --view {args.view}; leave it out, or use "
            f"--view {' or '.join(fitting)}"
        )

    if "mask" in options:
        options["mask"] = read_mask(options["mask"])
    if isinstance(options.get("quantity"), list) and args.view != "sweep":
        raise NecPolError("only --view sweep takes several quantities; give one")
    is_pair = args.view == "difference"
    if is_pair and len(args.files) * len(parameter_sets(args)) != 2:
        raise NecPolError("--view difference takes two files, and draws first − second")
    margins: list[Margin] = []

    def draw() -> Figure:
        sources = _labelled_sources(args)
        if args.view == "datasheet":
            return cast(Figure, function(sources, **options))
        if grid.keys() - {"letters"}:
            axes = np.ravel(plot_panels(sources, view=args.view, **grid, **options))
        else:
            axes = np.ravel(function(*(sources if is_pair else [sources]), **options))
        for ax in axes if "mask" in options else ():
            margins.extend(c.margin for c in Scene.of(ax).curves if c.margin)
        return cast(Figure, axes[0].figure)

    stem = Path(base_name(name_of(args.files[0]))).stem or "necpol"
    inputs = [*args.files, args.mask] if "mask" in args else args.files
    _save_or_show(draw, args, inputs, stem)
    worst = min(margins, key=lambda margin: margin.db, default=None)
    if worst and not worst.passed:
        print_error(f"the mask fails by {-worst.db:.2f} dB at {worst.angle:g}°")
        return _MASK_FAILS
    return 0


def _demo(args: Namespace) -> int:
    """Draw the paper's four figures."""
    inputs = [sample("spiral-mode1"), sample("spiral-mode2")]
    _save_or_show(_papers_figures, args, inputs, "necpol-demo")
    return 0


def _papers_figures() -> Figure:
    axes = plot_panels(
        [sample("spiral-mode1"), sample("spiral-mode2")],
        row="source",
        col="basis",
        basis=["linear", "circular"],
        phi=0,
        label=["Mode 1", "Mode 2"],
        title="Eight-arm spiral, after Knorr and Neta's figures 1 to 4",
        figsize=_DEMO_INCHES,
    )
    figure: Figure = axes[0, 0].figure
    figure.supxlabel(
        "Computed with nec2c, not NEC-4. The spiral illustrates the paper's antenna; "
        "it is not its model.",
        fontsize="small",
    )
    return figure


def _save_or_show(
    draw: Callable[[], Figure], args: Namespace, inputs: Sequence[File], stem: str
) -> None:
    """Draw a figure into the output, or a window, or else a file named after `stem`."""
    target, style = args.output, _style(args.style) if args.style else None
    if target is not None:
        _picture_format(target)
        check_target(target, [*inputs, *_style_files(style)])
        if "matplotlib.pyplot" not in sys.modules:
            mpl.use("agg")  # spares the start of a window system
    import matplotlib.pyplot as plt

    with ExitStack() as stack:
        if style:
            stack.enter_context(plt.style.context(style))
        figure = draw()
        stack.callback(plt.close, figure)
        if target is None and _has_window(figure):
            plt.show()
            return
        name = target or _unused_name(stem)
        with replacing(name) as file:
            figure.savefig(file, format=_picture_format(name), dpi=args.dpi)
    if target is None and sys.stdout is not None:
        print_output(f"There is no display, so the picture is in {one_line(name)}")


def _style(name: str) -> str:
    """Return matplotlib's name for a --style, which must be one that it can load."""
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


def _style_files(style: str | None) -> Iterator[File]:
    """Yield the matplotlibrc, and each file that matplotlib may read for a style."""
    yield mpl.matplotlib_fname()
    if style:
        yield style
        for folder in (mpl.get_configdir(), mpl.get_data_path()):
            yield Path(folder, "stylelib", f"{style}.mplstyle")
        # A dotted name is a package's style. Loading it has imported the package.
        package, _, name = style.rpartition(".")
        for folder in getattr(sys.modules.get(package), "__path__", ()):
            yield Path(folder, f"{name}.mplstyle")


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
    return next(name for name in names if not os.path.lexists(name))


def _view(args: Namespace) -> int:
    """Show a file until its window is closed, and return the exit status."""
    import matplotlib.pyplot as plt

    # Asked first, so that nobody waits for a solver in vain.
    if not _can_open_windows():
        raise NecPolError(
            "view needs a window, and there is no display, or no toolkit such as Tk or "
            "Qt; 'necpol plot FILE -o picture.png' needs neither"
        )
    require_one_value(args)
    source, options = args.file, keywords(args)
    if not is_path(source):  # which can be read only once
        (source,) = solved(source, args, needs_pattern=True)
    elif is_to_solve(source, args):
        (how,) = solvings(deck := read_deck(source), args, needs_pattern=True)
        options |= announced(deck, how)._asdict()
    viewer = view(source, watch=args.watch, **options)
    try:
        plt.show()
    finally:
        plt.close(viewer.figure)
    return 0


def _can_open_windows() -> bool:
    import matplotlib.pyplot as plt

    try:
        figure = plt.figure()
    except ImportError:  # a backend that was named, and cannot run
        return False
    has_window = _has_window(figure)
    plt.close(figure)
    return has_window


def _has_window(figure: Figure) -> bool:
    return type(figure.canvas.manager) is not FigureManagerBase
