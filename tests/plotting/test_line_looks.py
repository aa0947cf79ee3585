"""Dashes, colours and ranges that follow the data."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from support import fields
from support.decks import tables

import mpl_necpol as necpol

HELIX = fields.helix()
MIRRORED = HELIX.replace(e_phi=-HELIX.e_phi, name="left.out")
both_views = pytest.mark.parametrize("view", [necpol.plot, necpol.plot_cartesian])


def dashes(ax):
    return [line.get_linestyle() for line in ax.lines]


@both_views
@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
def test_wanted_hand_is_solid(view, style):
    with plt.style.context(style):
        assert dashes(view(HELIX, basis="circular")) == ["--", "-"]
        assert dashes(view(MIRRORED, basis="circular")) == ["-", "--"]


def test_component_keeps_its_style_throughout_an_axes(ax):
    ax.plot(HELIX, basis="left", phi=90)
    ax.plot(HELIX, basis="circular")
    ax.plot(MIRRORED, basis="circular")
    assert dashes(ax) == ["--", "--", "-", "--", "-"]


def test_stronger_is_solid_among_many_frequencies():
    ax = necpol.plot(fields.band(8), basis="circular", frequency="all")
    assert dashes(ax) == ["--", "-"] * 8


@both_views
def test_normalized_plot_says_what_zero_is(view):
    ax = view(HELIX, basis=["total", "circular"], normalize=True)
    assert "0 dB = 11.0 dBi" in ax.get_title()
    assert ax.lines[0].get_label() == "Total"


@both_views
def test_many_cuts_get_a_colour_bar(view):
    ax = view(fields.pattern(fields.lopsided), phi=range(0, 180, 5))
    _, bar = ax.figure.axes
    assert (ax.get_legend(), bar.get_ylabel(), bar.get_ylim()) == (
        None,
        "φ (°)",
        (0, 175),
    )
    assert len({line.get_color() for line in ax.lines}) == 36


@both_views
@pytest.mark.parametrize(
    ("peak", "keywords", "limits"),
    [
        (42, {}, (-10, 45)),
        (42, {"normalize": 40}, (-50, 5)),
        (-32, {}, (-70, -30)),
        (42, {"range_db": 20}, (25, 45)),
    ],
)
def test_range_follows_the_data(view, peak, keywords, limits):
    table = necpol.Pattern([0, 1, 2], 0, total_db=[peak, -200, -90], gain_type="gain")
    assert view(table, **keywords).get_ylim() == limits


@pytest.mark.parametrize(
    "keywords", [{"range_db": 0}, {"range_db": 9, "quantity": "tilt"}]
)
def test_senseless_range_is_refused(keywords):
    with pytest.raises(necpol.SelectionError, match="range_db"):
        necpol.plot_cartesian(HELIX, **keywords)


def test_beam_along_x_is_not_split_by_the_edges():
    ax = necpol.plot_cartesian(tables("yagi-15m"), elevation=19, metrics=True)
    x, y = ax.lines[0].get_data()
    assert (ax.get_xlim(), x[y.argmax()]) == ((-180, 180), 0)
    assert np.ptp(x[y > y.max() - 3]) < 70
    assert np.ptp(ax.lines[2].get_xdata()) < 70


def test_zoomed_ticks_are_decimal():
    ax = necpol.plot_cartesian(HELIX)
    assert 90 in ax.get_xticks()
    ax.set_xlim(-2, 2)
    assert set(np.diff(ax.get_xticks())) == {0.5}


@both_views
def test_weaker_of_two_antennas_stays_in_view(view):
    ax = view([tables("yagi-10m"), tables("flag")], phi=0)
    assert ax.get_ylim()[0] <= np.nanmax(ax.lines[1].get_ydata()) - 10
