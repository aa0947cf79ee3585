"""No text overlaps other text or leaves the figure."""

import io
import pickle
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from support import fields
from support.checks import (
    assert_text_is_clear,
    legend_texts,
    pixels,
    saved,
)

import mpl_necpol as necpol

TURNSTILE = necpol.sample("turnstile-over-ground")


def helix(view=necpol.plot, **keywords):
    return lambda **more: view(fields.helix(), **keywords, **more)


def two_by_two():
    figure = plt.figure(
        figsize=np.multiply(plt.rcParams["figure.figsize"], (1, 1.4)),
        layout="constrained",
    )
    for ax, phi in zip(
        figure.subplots(2, 2, subplot_kw={"projection": "necpol"}).flat,
        (0, 45, 90, 135),
        strict=True,
    ):
        necpol.plot(fields.helix(), basis="circular", phi=phi, ax=ax)
    return ax


def two_by_two_unenlarged():
    axes = plt.figure(layout="constrained").subplots(
        2, 2, subplot_kw={"projection": "necpol"}
    )
    for ax, scale in zip(axes.flat, ("db", "arrl", "voltage", "power"), strict=True):
        necpol.plot(fields.helix(), basis="circular", scale=scale, ax=ax)
    return ax


def wedge():
    ax = necpol.plot(fields.helix(), basis="circular")
    ax.set_thetalim(thetamin=-60, thetamax=60)
    return ax


SCALES = ("db", "arrl", "voltage", "power")
FIGURES = {
    **{scale: helix(basis="circular", scale=scale) for scale in SCALES},
    **{
        f"half-{scale}": lambda scale=scale: necpol.plot(
            TURNSTILE, basis="circular", scale=scale
        )
        for scale in SCALES
    },
    "metrics": helix(basis="circular", metrics=True),
    "metrics-alone": helix(metrics=True),
    "compass": helix(basis="linear", theta=30, angles="compass", normalize=True),
    "half-metrics": lambda: necpol.plot(TURNSTILE, basis="circular", metrics=True),
    "3x2": lambda: necpol.plot(
        fields.sample("helix")[::2], basis="circular", frequency="all"
    ),
    "25": lambda: necpol.plot(fields.band(25), frequency="all"),
    "25x2": lambda: necpol.plot(fields.band(25), basis="circular", frequency="all"),
    "long-name": lambda: necpol.plot(
        fields.pattern(fields.huygens, name="a_long_name_" * 9)
    ),
    "2x2": two_by_two,
    "2x2-small": two_by_two_unenlarged,
    "wedge": wedge,
    "cartesian": helix(necpol.plot_cartesian, basis="circular", phi=[0, 90]),
    "cartesian-phase": helix(
        necpol.plot_cartesian, basis="linear", quantity="phase", theta=30
    ),
    "cartesian-25": lambda: necpol.plot_cartesian(fields.band(25), frequency="all"),
    "sweep": lambda: necpol.plot_sweep(fields.sample("helix"), basis="circular"),
    "sweep-band": lambda: necpol.plot_sweep(
        fields.sample("helix"), quantity="axial_ratio"
    ),
    "sky": helix(necpol.plot_sky, basis="right", ellipses=True),
    "sky-lower": helix(necpol.plot_sky, quantity="tilt", hemisphere="lower"),
    "3d": helix(necpol.plot_3d),
    "3d-ground": lambda: necpol.plot_3d(TURNSTILE, color_by="handedness"),
}


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
@pytest.mark.parametrize("name", FIGURES)
def test_text_is_clear(name, style):
    with plt.style.context(style):
        assert_text_is_clear(FIGURES[name]().figure)


@pytest.mark.parametrize("name", ["db", "arrl", "metrics", "half-db", "3x2", "sky"])
def test_default_fonts_fit_one_column_too(name):
    with plt.rc_context({"figure.figsize": (3.5, 3.5)}):
        assert_text_is_clear(FIGURES[name]().figure)


VIEWS = {
    "polar": helix(basis="circular", scale="arrl", metrics=True),
    "half": partial(necpol.plot, TURNSTILE, scale="arrl", normalize=True, metrics=True),
    "cartesian": helix(necpol.plot_cartesian, basis="circular", metrics=True),
    "sweep": lambda **keywords: necpol.plot_sweep(
        fields.sample("helix"), quantity="axial_ratio_beamwidth", **keywords
    ),
}
both_styles = pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])


def panels(view, shape=(2, 2), layout="none", **keywords):
    kind = {"projection": "necpol"} if view in ("polar", "half") else {}
    figure, axes = plt.subplots(*shape, layout=layout, subplot_kw=kind, **keywords)
    for ax in axes.flat:
        VIEWS[view](ax=ax)
    return figure


@pytest.mark.parametrize("size", [(9, 8), (8.27, 11.69)])
@both_styles
@pytest.mark.parametrize("view", VIEWS)
def test_text_is_clear_in_a_constrained_grid(view, style, size):
    with plt.style.context(style):
        assert_text_is_clear(panels(view, layout="constrained", figsize=size))


@both_styles
@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3)])
@pytest.mark.parametrize("source", [fields.helix(), TURNSTILE], ids=["whole", "half"])
def test_discs_of_a_plain_grid_shrink_alike_within_their_cells(source, shape, style):
    with plt.style.context([style, {"figure.figsize": (6.4, 4.8)}]):
        figure = plt.figure(layout="none")
        figure.subplots(*shape, subplot_kw={"projection": "necpol"})
        for ax in figure.axes:
            necpol.plot(source, basis="circular", ax=ax)
        assert_text_is_clear(figure)
    assert np.ptp([ax.bbox.width for ax in figure.axes]) < 0.5
    for ax in figure.axes:
        cell = ax.get_subplotspec().get_position(figure).padded(1e-9)
        assert cell.count_contains(ax.get_position().corners()) == 4


def twinned(layout="none"):
    host = plt.figure(layout=layout).subplots()
    necpol.plot_sweep(fields.sample("helix"), basis="right", ax=host)
    twin = host.twinx()
    necpol.plot_sweep(fields.sample("helix"), quantity="axial_ratio", ax=twin)
    return host, twin


@both_styles
def test_twins_have_one_title_one_legend_and_one_frame(style):
    with plt.style.context(style):
        host, twin = twinned("constrained")
        assert_text_is_clear(host.figure)
    assert "helix.out" in host.get_title()
    assert (twin.get_title(), twin.get_legend()) == ("", None)
    gain, ratio, band = legend_texts(host)
    assert ("RHCP" in gain, "Axial ratio" in ratio, "3 dB" in band) == (True,) * 3
    assert host.lines[0].get_color() != twin.lines[0].get_color()
    assert host.bbox.bounds == twin.bbox.bounds


def test_title_of_twins_says_only_what_is_true_of_both():
    host = necpol.plot_cartesian(fields.helix(), phi=0)
    twin = necpol.plot_cartesian(fields.helix(), phi=90, metrics=True, ax=host.twinx())
    assert host.get_title() == "1296 MHz, helix.out"
    assert legend_texts(host) == ["φ = 0°", "φ = 90°"]
    assert_text_is_clear(host.figure)
    twin.lines[0].remove()
    assert host.get_title() == "φ = 0°, 1296 MHz, helix.out"
    assert (host.get_legend(), list(host.texts)) == (None, [])


def test_disc_keeps_clear_of_a_suptitle_and_of_other_axes():
    figure = plt.figure(figsize=(8, 4))
    figure.suptitle("Two lines\nof title")
    VIEWS["polar"](ax=figure.add_subplot(121, projection="necpol"))
    other = figure.add_subplot(122, ylabel="Stock", yticks=[0.5])
    assert_text_is_clear(figure)
    assert other.get_position().bounds == other.get_position(original=True).bounds


@pytest.mark.parametrize("view", ["polar", "cartesian"])
def test_plain_figure_takes_tight_layout_a_tight_box_and_pickling(view):
    figure = panels(view, (1, 2), figsize=(8, 4))
    figure.tight_layout()
    before = pixels(figure)
    figure.savefig(io.BytesIO(), bbox_inches="tight")
    np.testing.assert_array_equal(pixels(figure), before)
    assert_text_is_clear(pickle.loads(pickle.dumps(figure)))


@pytest.mark.parametrize("layout", ["none", "constrained"])
@pytest.mark.parametrize("view", ["polar", "cartesian"])
def test_saved_figure_is_laid_out_as_on_the_screen(view, layout):
    figure = panels(view, (2, 1), layout, figsize=(6, 8))
    for _ in range(2):  # an engine takes two draws to settle
        figure.canvas.draw()
    shown = [ax.bbox.bounds for ax in figure.axes]
    saved(figure, "png")
    np.testing.assert_allclose([ax.bbox.bounds for ax in figure.axes], shown, atol=0.5)


def test_title_says_what_is_drawn():
    title = necpol.plot(fields.helix(), basis="right", phi=90).get_title()
    assert title == "RHCP gain (dBic), φ = 90°, 1296 MHz, helix.out"


def test_many_frequencies_get_a_colour_bar_in_the_legends_place():
    ax = FIGURES["25"]()
    _, bar = ax.figure.axes
    assert (ax.get_legend(), bar.get_ylabel()) == (None, "Frequency (MHz)")
    assert bar.get_ylim() == pytest.approx((1000, 1240))
    assert len({line.get_color() for line in ax.lines}) == 25
    assert legend_texts(FIGURES["25x2"]()) == ["LHCP", "RHCP"]


def test_ieee_style_is_one_column_with_truetype_fonts():
    with plt.style.context("mpl_necpol.ieee"):
        ax = FIGURES["metrics"]()
        pdf = saved(ax.figure, "pdf")
    assert (ax.figure.get_figwidth(), ax.title.get_fontsize()) == (3.5, 8)
    assert b"/Type3" not in pdf
    assert b"/FontFile2" in pdf


def test_ieee_lines_differ_in_grey():
    with plt.style.context("mpl_necpol.ieee"):
        lines = FIGURES["3x2"]().lines
    looks = {
        (
            line.get_linestyle(),
            np.dot(to_rgb(line.get_color()), (0.3, 0.59, 0.11)) > 0.5,
        )
        for line in lines
    }
    assert len(looks) == 6
