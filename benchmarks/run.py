"""Print the speed and memory ratios: ``python benchmarks/run.py [SECTION ...]``.

It needs Linux, nec2c and the ``benchmarks`` extra. The two sides of each ratio run in
turn, the best time of each counts, and both are checked to have done the same work.
"""

import argparse
import compileall
import io
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial
from operator import methodcaller
from pathlib import Path
from unittest import mock

import inputs
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import rivals
from timing import added_memory, grown, in_turn, show

import mpl_necpol as necpol
from mpl_necpol.formats.io.opening import open_source
from mpl_necpol.solvers.decks import read_deck, translate

SPHERE_ROWS = 181 * 361
_ON_AXES = """
import matplotlib.pyplot as plt
import mpl_necpol
ax = plt.subplot(projection="necpol")
ax.plot({path!r}, basis="circular", phi=0, frequency="1296 MHz")
ax.legend()
ax.set_title("Gain (dBic), φ = 0°, 1296 MHz")
"""
_ONE_LINE = """
import mpl_necpol
ax = mpl_necpol.plot({path!r}, basis="circular", phi=0, frequency="1296 MHz")
"""
# The kernel's own high-water mark: getrusage would count the parent's memory too.
_SAVE_AND_REPORT = """
ax.figure.savefig({picture!r})
assert [len(line.get_xdata()) for line in ax.lines] == [361, 361]
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
"""


def rows_read(path, **options):
    return sum(len(table.e_theta) for table in necpol.read(path, **options))


def rows_loaded(path):
    run = necpol.load(path)
    assert run.currents.shape == (len(run.frequency), len(run.segments))
    return sum(len(table.e_theta) for table in run.patterns)


def compare(work, ours, theirs, rows, faster=False, repeats=15):
    times, found = in_turn(ours, theirs, repeats=repeats)
    assert found == rows, f"{work}: expected {rows} rows, found {found}"
    show(work, *times, faster)


def reading(folder):
    sphere, sweep = (
        inputs.solved(folder, f"helix-{name}") for name in ("sphere", "sweep")
    )
    many = inputs.many_frequencies(folder, 2000)
    read_sphere, read_sweep = partial(rows_read, sphere), partial(rows_read, sweep)
    same, tenfold = [SPHERE_ROWS] * 2, [10 * SPHERE_ROWS, SPHERE_ROWS]

    rival = partial(rivals.plot_antenna_rows, sphere)
    compare("Read the sphere / plot-antenna", read_sphere, rival, same, True)
    rival = partial(rivals.loadtxt_rows, inputs.rows_alone(sphere))
    compare("Read the sphere / np.loadtxt", read_sphere, rival, same, True)
    loose = partial(rows_read, inputs.collapsed(sphere))
    compare("Read it with its blanks collapsed / np.loadtxt", loose, rival, same)
    necpol.export(sphere, export := folder / "sphere.csv")
    rival = partial(rivals.loadtxt_export, export)
    compare("Read it as our CSV / np.loadtxt", partial(rows_read, export), rival, same)
    compare(
        "Load ten spheres / read them",
        partial(rows_loaded, sweep),
        read_sweep,
        tenfold[:1] * 2,
    )
    compare("Read ten spheres / one", read_sweep, read_sphere, tenfold)
    one = partial(rows_read, sweep, frequency="1296 MHz")
    compare("Read one frequency / all ten", one, read_sweep, tenfold[::-1])
    rival = partial(rivals.loadtxt_rows, inputs.rows_alone(many))
    ours = partial(rows_read, many)
    compare("Read 2,000 × 73 rows / np.loadtxt", ours, rival, [146_000] * 2)
    for name, work in (
        ("sweep", lambda: len(necpol.sweep(many).frequency)),
        ("info", lambda: len(necpol.info(many))),
        ("tabulate the gain", lambda: len(necpol.tabulate(many, "gain"))),
        ("tabulate the SWR", lambda: len(necpol.tabulate(many, "swr"))),
        ("tabulate both", lambda: len(necpol.tabulate(many, ["gain", "swr"]))),
    ):
        compare(f"{name} of them / read", work, ours, [2000, 146_000], repeats=7)


def answers(folder):
    sphere = inputs.solved(folder, "helix-sphere")
    (usual,), (large,) = map(necpol.read, (sphere, inputs.sphere(folder, 0.3125)))
    turn = methodcaller("rotated", x=20, y=30, z=40)
    times, found = in_turn(
        partial(turn, usual), partial(rivals.six_splines, usual), repeats=5
    )
    assert len(found[0].theta) >= 181 * 360
    assert found[1] == SPHERE_ROWS
    show("rotated / six map_coordinates", *times)
    times, found = in_turn(usual.directivity, partial(rows_read, sphere))
    assert abs(found[0] - usual.peak().gain()) < 1
    assert found[1] == SPHERE_ROWS
    show("directivity / read", *times)
    for name, work in {
        "rotated": turn,
        "resampled": lambda table: table.resampled(like=table),
        "compare": lambda table: necpol.compare(table, table),
        "directivity": methodcaller("directivity"),
        "coverage": methodcaller("coverage", 0),
        "envelope": methodcaller("envelope"),
        "phase_center": methodcaller("phase_center", "right", within=25),
    }.items():
        grown(name, partial(work, large), partial(work, usual))
    # NEC rounds the finer angles, so only that table would need interpolating.
    even = usual.resampled(np.linspace(0, 180, 577), np.linspace(0, 360, 1153))
    write = partial(necpol.export, target=folder / "ours.ffd", to="hfss")
    grown("export to hfss", partial(write, even), partial(write, usual))


def arrays(folder):
    (element,) = necpol.read(inputs.solved(folder, "helix-sphere"))
    lattice = (
        np.indices((32, 32, 1)).reshape(3, -1).T * 299_792_458 / 2 / element.frequency
    )
    jitter = np.random.default_rng(0).uniform(-0.01, 0.01, lattice.shape)
    for name, places in (("32 × 32", lattice), ("1,024 scattered", lattice + jitter)):
        ours = partial(necpol.combine, element, positions=places)
        rival = partial(rivals.array_factor, element, places)
        times, (array, factor) = in_turn(ours, rival, repeats=2)
        right = np.abs(factor) * 10 ** (element.gain() / 20)
        found = 10 ** (array.gain() / 20)
        np.testing.assert_allclose(found / found.max(), right / right.max(), atol=2e-3)
        show(f"combine {name} / array_factor_vectorized", *times, faster=True)
        sizes = (f"{added_memory(side) / 1e6:,.0f} MB" for side in (ours, rival))
        print(f"{'  memory added':<58}{' and '.join(sizes)}")

    deck, volts = inputs.DECKS / "spiral-mode1.nec", 1j ** (-np.arange(8) / 2)
    (folder / "spiral.nec").write_text(deck.read_text())
    command = ["nec2c", "-i", "spiral.nec", "-o", "spiral.out"]
    times, found = in_turn(
        partial(necpol.Multiport.solve(deck).drive, volts),
        partial(subprocess.run, command, cwd=folder, check=True),
        partial(necpol.Multiport.solve, deck),
        repeats=3,
    )
    direct = necpol.load(folder / "spiral.out")
    np.testing.assert_allclose(found[0].impedance, direct.impedance, rtol=2e-3)
    show("drive the spiral / nec2c", times[0], times[1])
    show("Multiport.solve of its 8 ports / nec2c", times[2], times[1])

    theta, phi = np.linspace(1.3, 85, 600), np.linspace(10.2, 190, 600)
    for between, angles in ((True, (theta, phi)), (False, np.round([theta, phi]))):
        times, (many, one) = in_turn(
            partial(element.at, *angles, interpolate=between),
            partial(element.at, angles[0][0], angles[1][0], interpolate=between),
        )
        assert abs(many.gain()[0] - one.gain()) < 0.01
        show(f"at, 600 directions / one, interpolate={between}", *times)


def frames(folder):
    cuts = [table.cut(phi=0) for table in necpol.read(necpol.sample("helix"))]
    (ours,) = plt.figure().add_subplot(projection="necpol").plot(cuts[0])
    (stock,) = plt.figure().add_subplot(projection="polar").plot(*ours.get_data())
    tables, levels = necpol.read(necpol.sample("helix")), [cut.gain() for cut in cuts]

    def played(line, change, values):
        for value in values:
            change(value)
            line.figure.canvas.draw()
        return list(line.get_ydata())

    times, found = in_turn(
        partial(played, ours, ours.set_source, tables),
        partial(played, stock, stock.set_ydata, levels),
    )
    assert found[0] == found[1]
    show("Five frames, set_source / set_ydata on stock axes", *times)
    plt.close("all")


def converting(folder):
    sphere = inputs.solved(folder, "helix-sphere")
    ours, theirs = folder / "ours.out", folder / "theirs.out"

    def fresh(convert, target):
        # Replacing a file makes some file systems write the new one out at once.
        target.unlink(missing_ok=True)
        convert(sphere, target)

    times, _ = in_turn(
        partial(fresh, necpol.convert, ours),
        partial(fresh, rivals.convert_in_a_loop, theirs),
    )
    sizes = [
        np.loadtxt(inputs.rows_alone(one), usecols=(8, 10)) for one in (ours, theirs)
    ]
    assert len(sizes[0]) == SPHERE_ROWS
    np.testing.assert_allclose(*sizes, rtol=1.1e-4)
    show("Convert the sphere / a Python loop", *times, faster=True)


def process(folder):
    path = str(inputs.solved(folder, "helix-sweep"))
    ending = _SAVE_AND_REPORT.format(picture=str(folder / "cut.png"))

    def run(script):
        command = [sys.executable, "-c", script.format(path=path) + ending]
        environment = os.environ | {"MPLBACKEND": "agg"}
        return int(subprocess.check_output(command, env=environment)) / 1024

    # pip compiles what it installs, but not an editable project.
    compileall.compile_dir(Path(necpol.__file__).parent, quiet=1)
    scripts = (rivals.STOCK_SCRIPT, _ON_AXES, _ONE_LINE)
    times, memory = in_turn(*(partial(run, script) for script in scripts))
    for index, name in ((1, "ax.plot"), (2, "necpol.plot")):
        show(f"One cut of ten spheres to PNG, {name} / stock", times[index], times[0])
        print(f"{'  more memory':<58}{memory[index] - memory[0]:6.1f} MiB")


def translating(folder):
    plain, symbolic = (
        inputs.wire_grid(is_symbolic=False),
        inputs.wire_grid(is_symbolic=True),
    )
    (folder / "grid.nec").write_text(plain)
    command = ["nec2c", "-i", "grid.nec", "-o", "grid.out"]
    times, found = in_turn(
        *(
            lambda text=text: translate(read_deck(text)).text
            for text in (plain, symbolic)
        ),
        partial(subprocess.run, command, cwd=folder, check=True),
        repeats=5,
    )
    assert found[0] == found[1]
    assert plain.count("\n") == 1000
    assert len(necpol.load(folder / "grid.out").segments) == found[0].count(b"GW")
    show("Translate 1,000 plain cards / nec2c", times[0], times[2])
    show("Translate 1,000 cards of expressions / nec2c", times[1], times[2])


def formats(folder):
    (pattern,) = necpol.read(inputs.solved(folder, "helix-sphere"))
    usual, large = (inputs.other_formats(folder, pattern, copies) for copies in (1, 10))
    for name, (whole, alone) in usual.items():
        ours = partial(rows_read, whole)
        rival = partial(lambda path: len(np.loadtxt(path)), alone)
        compare(f"Read {name} / np.loadtxt", ours, rival, [SPHERE_ROWS] * 2, repeats=5)
        tenfold = partial(rows_read, large[name][0])
        rows = [10 * SPHERE_ROWS, SPHERE_ROWS]
        compare("  ten times the rows", tenfold, ours, rows, repeats=4)


def _saved(view, source, **options):
    figure = view(source, **options).figure
    figure.savefig(picture := io.BytesIO(), format="png")
    plt.close(figure)
    return picture.tell()


def views(folder):
    usual = necpol.read(inputs.solved(folder, "helix-sphere"))
    large = necpol.read(inputs.sphere(folder, 0.3125))
    stock = partial(_saved, lambda _: plt.subplot(projection="polar"), None)
    for name in ("", "_cartesian", "_sky", "_map", "_3d", "_coverage"):
        view = getattr(necpol, f"plot{name}")
        times, sizes = in_turn(partial(_saved, view, usual), stock, repeats=7)
        assert min(sizes) > 10_000
        show(f"{view.__name__} to PNG / empty polar axes", *times)
        grown(
            "  ten times the rows", *(partial(_saved, view, s) for s in (large, usual))
        )
    (middling,) = necpol.read(inputs.sphere(folder, 0.45))
    megabytes = added_memory(partial(_saved, necpol.plot_3d, middling)) / 1e6
    print(f"{f'plot_3d of {len(middling.theta):,} rows adds':<58}{megabytes:6.0f} MB")


def panels(folder):
    sources = [necpol.sample("helix"), inputs.chamber(folder)]
    keywords = {"row": "phi", "col": "frequency", "phi": [0, 90], "basis": "circular"}
    keywords |= {"label": ["Simulated", "Measured"], "frequency_tolerance": 0.01}

    def grid(source):
        return necpol.plot_panels(source, **keywords)[0, 0]

    with mock.patch(
        "mpl_necpol.formats.io.reading.open_source", wraps=open_source
    ) as opening:
        drawn = grid(sources).figure
    print(f"{'plot_panels, 2 × 3, of two files: readings':<58}{opening.call_count:6}")
    sides = partial(_saved, grid, sources), partial(_saved, rivals.stock_grid, drawn)
    times, sizes = in_turn(*sides, repeats=7)
    assert min(sizes) > 100_000
    show("  files to PNG / its lines on stock polar axes", *times)
    plt.close(drawn)


def growth(folder):
    usual, large = (inputs.many_frequencies(folder, count) for count in (2000, 20_000))
    sphere, sweep = (
        inputs.solved(folder, f"helix-{name}") for name in ("sphere", "sweep")
    )
    for name, work, files in (
        ("read", rows_read, (large, usual)),
        ("load", necpol.load, (sweep, sphere)),
        ("info", necpol.info, (large, usual)),
        ("plot_sweep", partial(_saved, necpol.plot_sweep), (large, usual)),
        (
            "convert",
            partial(necpol.convert, target=folder / "ours.out"),
            (sweep, sphere),
        ),
        ("export", partial(necpol.export, target=folder / "ours.csv"), (sweep, sphere)),
    ):
        grown(f"{name}: ten times the size", *(partial(work, file) for file in files))


SECTIONS = {
    one.__name__: one
    for one in (
        reading,
        converting,
        process,
        translating,
        formats,
        views,
        panels,
        frames,
        answers,
        arrays,
        growth,
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--keep", type=Path, help="a folder that keeps the inputs")
    given = parser.parse_args()
    matplotlib.use("agg")
    print(
        f"Python {platform.python_version()}, numpy {np.__version__}, "
        f"matplotlib {matplotlib.__version__}, {os.cpu_count()} cores"
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        for name in given.sections or SECTIONS:
            SECTIONS[name](folder)


if __name__ == "__main__":
    main()
