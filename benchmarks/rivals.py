"""The other side of each comparison."""

import cmath
import math
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from inputs import ROW_BYTES
from phased_array import array_factor_vectorized
from plot_antenna import plot_antenna
from scipy.ndimage import map_coordinates

STOCK_SCRIPT = """
import matplotlib.pyplot as plt
import numpy as np
x = np.radians(np.arange(-180, 181))
ax = plt.subplot(projection="polar")
ax.plot(x, 1 + np.cos(x), label="LHCP")
ax.plot(x, 1 - np.cos(x), "--", label="RHCP")
ax.legend()
ax.set_title("Gain (dBic), φ = 0°, 1296 MHz")
"""


def plot_antenna_rows(path: Path) -> int:
    """Read a file to arrays with plot-antenna; return the count of directions."""
    options = plot_antenna.options_general()
    plot_antenna.options_gain(options)
    options.add_argument("filename")
    arguments = plot_antenna.process_args(options, [str(path)])
    plot = plot_antenna.Gain_Plot.from_file(arguments)
    plot.compute()  # turns its dictionaries into arrays
    return sum(table.gains.size for table in plot.gdata.values())


def loadtxt_rows(path: Path) -> int:
    """Load the angles, gain and field columns of bare NEC rows; return their count."""
    return len(np.loadtxt(path, usecols=(0, 1, 4, 8, 9, 10, 11)))


def loadtxt_export(path: Path) -> int:
    """Load the angles, gain and fields of our CSV; return the count of rows."""
    return len(np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(4, 11)))


def six_splines(pattern) -> int:
    """Interpolate six planes of the sphere's size at as many places; return that."""
    plane = pattern.total_db.reshape(361, 181)
    places = np.indices(plane.shape) * 0.99 + 0.3
    return [map_coordinates(plane, places, order=3) for _ in range(6)][-1].size


def convert_in_a_loop(source: Path, target: Path) -> None:
    """Do what the paper's program does, row by row, in nec2c's columns."""
    with source.open() as lines, target.open("w") as file:
        for line in lines:
            if len(line) == ROW_BYTES + 1 and line[5] == line[15] == ".":
                size1, phase1, size2, phase2 = map(float, line[75:].split())
                e_theta = cmath.rect(size1, math.radians(phase1))
                e_phi = cmath.rect(size2, math.radians(phase2))
                line = line[:75]
                for field in (
                    0.5 * (e_theta - 1j * e_phi),
                    0.5 * (e_theta + 1j * e_phi),
                ):
                    line += (
                        f"{abs(field):12.4E}{math.degrees(cmath.phase(field)):10.2f}"
                    )
                line += "\n"
            file.write(line)


def stock_grid(like):
    """Draw a grid's lines, headings and legend on stock polar axes; return the last."""
    figure = plt.figure(figsize=like.get_size_inches(), layout="constrained")
    axes = figure.subplots(2, 3, sharey=True, subplot_kw={"projection": "polar"})
    for ax, model in zip(axes.flat, like.axes, strict=True):
        for line in model.lines:
            style = {"color": line.get_color(), "linestyle": line.get_linestyle()}
            ax.plot(*line.get_data(), label=line.get_label(), **style)
        ax.set(title=model.get_title(), ylim=model.get_ylim())
    figure.suptitle(like.get_suptitle())
    figure.legend(handles=list(ax.lines), loc="outside lower center", ncols=4)
    return ax


def array_factor(element, positions):
    """Return phased-array-modeling's array factor in a pattern's directions."""
    x, y, z = positions.T
    return array_factor_vectorized(
        *np.radians([element.theta, element.phi]),
        x,
        y,
        np.ones(len(x), complex),
        2 * np.pi * element.frequency / 299_792_458,
        z if z.any() else None,
    )
