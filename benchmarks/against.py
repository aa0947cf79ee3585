"""Time this version against another: ``against.py PYTHON [WORD ...]``.

PYTHON is the interpreter of an environment that holds the other version, with the same
numpy and matplotlib. The two run each path in turn, and the best time of each counts.
Words keep only the paths whose names hold one.
"""

import argparse
import compileall
import io
import os
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path

import inputs
import matplotlib.pyplot as plt
from timing import show

import mpl_necpol as necpol

_REPEATS = 9
_IMPORT = """
import time, matplotlib.pyplot
start = time.perf_counter()
import mpl_necpol
print(time.perf_counter() - start)
"""
_ONE_CUT = """
import mpl_necpol
ax = mpl_necpol.plot({!r}, basis="circular", phi=0, frequency="1296 MHz")
ax.figure.savefig({!r})
"""


class Seconds(float):
    """A time that a path has taken of itself."""


def python(script):
    return subprocess.check_output([sys.executable, "-c", script])


def saved(view, *sources, **keywords):
    view(*(source() for source in sources), **keywords)
    plt.savefig(io.BytesIO(), format="png")
    plt.close("all")


def grid(projection, view, table, **keywords):
    _, axes = plt.subplots(2, 2, subplot_kw={"projection": projection}, **keywords)
    for ax in axes.flat:
        view(table, basis="circular", ax=ax)


def paths(folder):
    """Return the work to time, by name. What it is given is made only once."""
    sphere, sweep = (inputs.solved(folder, f"helix-{n}") for n in ("sphere", "sweep"))
    many, target = inputs.many_frequencies(folder, 2000), folder / str(os.getpid())
    table = cache(lambda: necpol.read(sphere)[0])
    helix = cache(lambda: necpol.read(necpol.sample("helix")))
    run = cache(lambda: necpol.load(necpol.sample("helix")))
    loose = cache(partial(inputs.collapsed, sphere))
    others = cache(lambda: inputs.other_formats(folder, table(), 1))
    line = cache(lambda: necpol.plot(helix()[0]).lines[0])

    def read_as(name):
        return necpol.read(others()[name][0])

    def frames():
        for pattern in helix():
            line().set_source(pattern)
            line().figure.canvas.draw()

    @cache
    def exported():
        necpol.export(table(), path := f"{target}-read.csv")
        return path

    work = {
        "import": lambda: Seconds(python(_IMPORT)),
        "one cut to PNG, whole process": partial(
            python, _ONE_CUT.format(str(sweep), f"{target}.png")
        ),
        "read the sphere": partial(necpol.read, sphere),
        "read it with its blanks collapsed": lambda: necpol.read(loose()),
        "read the sweep": partial(necpol.read, sweep),
        "read one frequency": partial(necpol.read, sweep, frequency="1296 MHz"),
        "read the tables": partial(necpol.read, many),
        "read a gzipped sample": partial(necpol.read, necpol.sample("helix")),
        "load the sweep": lambda: necpol.load(sweep),
        "sweep of the tables": partial(necpol.sweep, many),
        "info of the tables": partial(necpol.info, many),
        "convert": partial(necpol.convert, sphere, f"{target}.out"),
        "export": lambda: necpol.export(table(), f"{target}.csv"),
        "read that CSV": lambda: necpol.read(exported()),
        "export to hfss": lambda: necpol.export(table(), f"{target}.ffd", to="hfss"),
        "rotated": lambda: table().rotated(x=20, y=30, z=40),
        "resampled": lambda: table().resampled(like=table()),
        "compare": lambda: necpol.compare(table(), table()),
        "directivity": lambda: table().directivity(),
        "coverage": lambda: table().coverage(0),
        "envelope": lambda: table().envelope(),
        "phase_center": lambda: table().phase_center("right", within=25),
        "metrics": lambda: table().cut(phi=0).metrics(),
        "five frames": frames,
    }
    for name in ("feko", "cst-ffs", "cst-txt", "hfss", "grasp", "csv"):
        work[f"read {name}"] = partial(read_as, name)
    for name in ("", "_cartesian", "_sky", "_map", "_3d", "_coverage"):
        view = getattr(necpol, f"plot{name}", None)  # an old version may lack it
        work[f"plot{name}"] = partial(saved, view, table)
    pair, discs = {"basis": "circular"}, partial(grid, "necpol", necpol.plot)
    return work | {
        "plot, a pair with metrics": partial(
            saved, necpol.plot, table, metrics=True, **pair
        ),
        "plot_cartesian, a pair": partial(saved, necpol.plot_cartesian, table, **pair),
        "plot_map with contours": lambda: saved(necpol.plot_map, table, levels=5),
        "plot_sweep": partial(saved, necpol.plot_sweep, helix),
        "plot_difference": lambda: saved(necpol.plot_difference, table, table),
        "plot_wires": lambda: saved(necpol.plot_wires, run, frequency="1296 MHz"),
        "2 × 2 discs": partial(saved, discs, table),
        "2 × 2 discs, constrained": partial(saved, discs, table, layout="constrained"),
        "datasheet": lambda: saved(necpol.datasheet, run, frequency="1296 MHz"),
    }


def serve(folder):
    """Print the seconds of each path that is named on standard input."""
    # pip compiles what it installs, but not an editable project.
    compileall.compile_dir(Path(necpol.__file__).parent, quiet=1)
    work = paths(folder)
    for name in sys.stdin:
        start = time.perf_counter()
        result = work[name.strip()]()
        seconds = time.perf_counter() - start
        print(result if isinstance(result, Seconds) else seconds, flush=True)
        del result


def ask(worker, name):
    print(name, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("words", nargs="*")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the inputs")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.serve:
        serve(given.keep)
        return
    os.environ["MPLBACKEND"] = "agg"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        names = [n for n in paths(folder) if any(w in n for w in given.words or [""])]
        serving = [__file__, "-", "--serve", "--keep", folder]
        with (
            subprocess.Popen([sys.executable, *serving], **pipes) as ours,
            subprocess.Popen([given.python, *serving], **pipes) as theirs,
        ):
            for name in names:
                times = [(ask(ours, name), ask(theirs, name)) for _ in range(_REPEATS)]
                show(name, *map(min, zip(*times, strict=True)))


if __name__ == "__main__":
    main()
