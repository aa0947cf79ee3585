"""Pictures. Each kind has its numbers tested elsewhere too."""

import io

import matplotlib.pyplot as plt
import pytest
from support import fields, nec_text
from support.marks import bare, ieee, with_text

import mpl_necpol as necpol
from mpl_necpol.cli import commands

TURNSTILE = necpol.sample("turnstile-over-ground")


def disc():
    return plt.figure(figsize=(3, 3)).add_axes(
        (0.03, 0.03, 0.94, 0.94), projection="necpol"
    )


def cut(source, **keywords):
    ax = disc()
    ax.plot(source, **keywords)
    return ax


@bare
@pytest.mark.parametrize("basis", ["linear", "circular"])
@pytest.mark.parametrize("mode", [1, 2])
def test_paper(mode, basis):
    return cut(necpol.sample(f"spiral-mode{mode}"), basis=basis).figure


@bare
@pytest.mark.parametrize(
    "basis", ["total", "linear", "circular", "ludwig3", "slant", "ellipse"]
)
def test_basis(basis):
    return cut(fields.pattern(fields.lopsided), basis=basis, phi=30).figure


@bare
def test_cone():
    return cut(fields.helix(), basis="circular", theta=60).figure


@bare
def test_nec4_layout():
    rows = nec_text.rows(fields.crossed_dipoles, range(0, 181, 3), (0, 180))
    return cut(io.BytesIO(nec_text.report(rows)), basis="circular").figure


@bare
@pytest.mark.parametrize("scale", ["arrl", "voltage", "power"])
def test_scale(scale):
    ax = cut(fields.helix(), basis="circular", normalize=True)
    ax.set_rscale(scale)
    return ax.figure


@bare
@pytest.mark.parametrize("limit", [60, 90])
def test_wedge(limit):
    ax = cut(TURNSTILE, basis="circular")
    ax.fill(TURNSTILE, basis="left", alpha=0.3)
    ax.set_thetalim(thetamin=-limit, thetamax=limit)
    return ax.figure


@with_text
@pytest.mark.mpl_image_compare
def test_whole_demo():
    return commands._papers_figures()


@with_text
@pytest.mark.mpl_image_compare
def test_whole_default():
    return necpol.plot(fields.helix(), basis="circular").figure


WHOLE = {
    "metrics": lambda: necpol.plot(fields.helix(), basis="circular", metrics=True),
    "half": lambda: necpol.plot(TURNSTILE, basis="circular", angles="elevation"),
    "compass": lambda: necpol.plot(
        fields.pattern(fields.beam()), theta=40, angles="compass", scale="arrl"
    ),
    "three": lambda: necpol.plot(
        fields.sample("helix")[::2], basis="circular", frequency="all"
    ),
    "many": lambda: necpol.plot(fields.band(25), basis="right", frequency="all"),
    "cartesian": lambda: necpol.plot_cartesian(fields.helix(), basis="circular"),
    "ratio": lambda: necpol.plot_cartesian(
        fields.pattern(fields.crossed_dipoles), quantity="axial_ratio"
    ),
    "sweep": lambda: necpol.plot_sweep(
        fields.sample("helix"), quantity="axial_ratio", theta=25, phi=0
    ),
}


@with_text
@ieee
@pytest.mark.parametrize("name", WHOLE)
def test_whole_ieee(name):
    return WHOLE[name]().figure
