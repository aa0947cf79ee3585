"""No text of a map or a 3-D view overlaps other text or leaves the figure."""

from functools import partial

import matplotlib.pyplot as plt
import pytest
from support import fields
from support.checks import assert_text_is_clear

import mpl_necpol as necpol

VIEWS = {
    "sky": ("necpol-sky", partial(necpol.plot_sky, ellipses=True)),
    "3d": ("3d", necpol.plot_3d),
    **{
        name: (axes, partial(necpol.plot_map, projection=name, levels=[-10, -3]))
        for name, axes in [
            ("rectangular", "rectilinear"),
            ("mollweide", "mollweide"),
            ("uv", "rectilinear"),
        ]
    },
}
each_view = pytest.mark.parametrize("name", VIEWS)


@pytest.fixture
def style(request):
    with plt.style.context(request.param):
        yield


def draw(name, ax=None):
    return VIEWS[name][1](fields.helix(), basis="right", normalize=True, ax=ax)


@each_view
@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"], indirect=True)
def test_text_is_clear(name, style):
    assert_text_is_clear(draw(name).figure)


@each_view
def test_text_is_clear_on_the_only_axes_of_a_plain_figure(name):
    assert_text_is_clear(draw(name, plt.subplot(projection=VIEWS[name][0])).figure)


@each_view
@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"], indirect=True)
def test_text_is_clear_in_a_constrained_grid(name, style):
    figure = plt.figure(figsize=(9, 7), layout="constrained")
    for ax in figure.subplots(2, 2, subplot_kw={"projection": VIEWS[name][0]}).flat:
        draw(name, ax)
    assert_text_is_clear(figure)


def test_names_of_arrows_part_where_the_arrows_meet():
    ax = draw("3d")
    for view in [(0, -45), (25, -90), (90, -90), (0, 0)]:
        ax.view_init(*view)
        assert_text_is_clear(ax.figure)
