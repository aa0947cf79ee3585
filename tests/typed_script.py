"""A user's script. It must pass ``mypy --strict`` with no configuration, and run."""

from collections.abc import Sequence
from typing import Any, assert_type

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from numpy.typing import NDArray

import mpl_necpol as necpol
from mpl_necpol import NecPolAxes, PatternLine, SkyAxes

path, other = necpol.sample("spiral-mode1"), necpol.sample("spiral-mode2")
run = necpol.load(necpol.sample("helix"))

polar: NecPolAxes = necpol.plot(path, phi=0)
polar.set_rscale("arrl")
first = polar.lines[0]
assert isinstance(first, PatternLine)
first.set_source(phi=90)

plt.figure()
ax = plt.subplot(projection="necpol")
assert isinstance(ax, NecPolAxes)
(line,) = ax.plot(path, basis="right", phi=0)
line.set_source(other)
assert_type(ax.annotate_metrics(line), necpol.Metrics)
assert_type(ax.plot([path, other], "--", phi=0), list[PatternLine])
assert_type(ax.plot([0, 1], [-3, -6]), list[Line2D])
assert_type(ax.plot("rad", "dB", data={"rad": [0], "dB": [-3]}), list[Line2D])
assert_type(ax.legend(), Legend)

necpol.plot_sweep(run, quantity="swr").set_title("Match")
top, bottom = necpol.plot_sweep(run, quantity=["gain", "swr"])
top.set_title("Helix")
bottom.set_ylim(1, 5)
assert_type(necpol.plot_sweep(run), Axes)
assert_type(necpol.plot_sweep(run, quantity="swr", z0=75), Axes)


def stack(quantities: Sequence[str]) -> None:
    axes = necpol.plot_sweep(run, quantity=quantities)
    assert_type(axes, NDArray[Any])
    necpol.plot_sweep(run, quantity=quantities, ax=axes, z0=75)


stack(("s11", "swr"))
necpol.plot_3d(path).view_init(20, 30)
necpol.plot_wires(path).set_zlabel("Height")

sky: SkyAxes = necpol.plot_sky(path)
sky.contour(path, levels=[0]).clabel()
assert_type(necpol.plot_map(path), Axes)

panels = necpol.plot_panels([path, other], col="source", phi=0)
panels[0, 0].set_title("Sum")
assert_type(panels, NDArray[Any])
assert_type(necpol.plot_difference(path, other, phi=0), NDArray[Any])
