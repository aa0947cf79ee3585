"""Pictures of the sky, the maps and the 3-D view. Their numbers are tested too."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import fields
from support.marks import bare, ieee, with_text

import mpl_necpol as necpol

TURNSTILE = necpol.sample("turnstile-over-ground")


@bare
def test_sky_contours():
    ax = plt.figure(figsize=(3, 3)).add_axes(
        (0.03, 0.03, 0.94, 0.94), projection="necpol-sky"
    )
    ax.contourf(fields.pattern(fields.beam()), levels=range(-40, 1, 10))
    ax.contour(fields.pattern(fields.beam()), levels=[-3], colors="k")
    return ax.figure


def dish():
    """Return an oval beam of 40 dBi with its sidelobes, out to 7°."""
    theta, phi = np.meshgrid(np.linspace(0, 7, 71), range(0, 360, 3))
    u, v, _ = np.moveaxis(fields.unit_vector(theta, phi), -1, 0)
    gain = 40 + 20 * np.log10(np.abs(np.sinc(30 * u) * np.sinc(20 * v)))
    return necpol.Pattern(theta, phi, total_db=gain, gain_type="gain", frequency=12e9)


WHOLE = {
    "sky": lambda: necpol.plot_sky(
        fields.pattern(fields.lopsided), basis="right", ellipses=True
    ),
    "phase": lambda: necpol.plot_sky(
        fields.sample("spiral-mode2"), basis="right", quantity="phase"
    ),
    "zoomed": lambda: necpol.plot_sky(dish()),
    "rectangular": lambda: necpol.plot_map(
        fields.pattern(fields.beam(70, 0)), levels=[-3, -10, -20]
    ),
    "mollweide": lambda: necpol.plot_map(
        fields.helix(), projection="mollweide", basis="right", levels=[0, 8]
    ),
    "uv": lambda: necpol.plot_map(
        dish(), projection="uv", normalize=True, levels=[-3, -20]
    ),
    "surface": lambda: necpol.plot_3d(TURNSTILE),
    "hands": lambda: necpol.plot_3d(
        fields.sample("spiral-mode2"), color_by="handedness"
    ),
}


@with_text
@ieee
@pytest.mark.parametrize("name", WHOLE)
def test_whole_ieee(name):
    return WHOLE[name]().figure
