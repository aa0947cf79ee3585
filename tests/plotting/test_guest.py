"""The figure is the user's: sizes, places and settings stay as they were given."""

import io
import pickle
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.ticker import FuncFormatter, MaxNLocator
from mpl_toolkits.axes_grid1 import make_axes_locatable
from numpy.testing import assert_array_equal
from support import fields
from support.checks import assert_text_is_clear, drawn_texts, legend_texts, pixels

import mpl_necpol as necpol

HELIX, BAND = fields.helix(), fields.sample("helix")
TURNSTILE = necpol.sample("turnstile-over-ground")


def louder(source, decibels=22):
    if isinstance(source, list):
        return [louder(table, decibels) for table in source]
    return source.replace(total_db=source.gain() + decibels, name="louder.out")


PAIR = {"basis": "circular"}
VIEWS = {
    "polar": ("necpol", partial(necpol.plot, metrics=True, **PAIR), HELIX),
    "cartesian": (None, partial(necpol.plot_cartesian, metrics=True, **PAIR), HELIX),
    "phase": (None, partial(necpol.plot_cartesian, quantity="phase", **PAIR), HELIX),
    "sweep": (None, partial(necpol.plot_sweep, **PAIR), BAND),
    "coverage": (None, partial(necpol.plot_coverage, **PAIR), HELIX),
    "map": (None, partial(necpol.plot_map, levels=[0]), HELIX),
    "uv": (None, partial(necpol.plot_map, projection="uv"), HELIX),
    "mollweide": ("mollweide", partial(necpol.plot_map, projection="mollweide"), HELIX),
    "sky": ("necpol-sky", partial(necpol.plot_sky, ellipses=True), HELIX),
    "3d": ("3d", necpol.plot_3d, HELIX),
}
LINES = ["polar", "cartesian", "phase", "sweep", "coverage"]
ORDINARY = LINES[1:]
every_view = pytest.mark.parametrize("name", VIEWS)
every_layout = pytest.mark.parametrize("layout", ["none", "constrained", "tight"])
before_or_between = pytest.mark.parametrize("calls_before", [0, 1])


def axes_of(name, layout="none", shape=(1, 1), **keywords):
    figure = plt.figure(layout=layout, **keywords)
    kind = {"projection": VIEWS[name][0]}
    return figure.subplots(*shape, subplot_kw=kind, squeeze=False).ravel()


def draw(name, ax=None):
    _, view, source = VIEWS[name]
    return view(source, ax=ax)


def draw_louder(name, ax):
    _, view, source = VIEWS[name]
    return view(louder(source), ax=ax)


def prepared(name, calls_before):
    (ax,) = axes_of(name)
    return draw(name, ax) if calls_before else ax


def sizes(figure):
    return {text.get_fontsize() for text in drawn_texts(figure)}


@pytest.mark.filterwarnings("ignore:constrained_layout not applied")
@every_view
def test_type_stays_8_pt_in_a_journals_small_grid(name):
    with plt.style.context("mpl_necpol.ieee"):
        axes = axes_of(name, None, (2, 2))
        for ax in axes:
            draw(name, ax)
        assert sizes(ax.figure) == {8}


@pytest.mark.filterwarnings("ignore:constrained_layout not applied")
@pytest.mark.parametrize("name", ["polar", "cartesian"])
def test_type_stays_22_pt_with_metrics(name):
    with plt.rc_context({"font.size": 22, "axes.titlesize": 22}):
        assert sizes(draw(name).figure) == {22}


@pytest.mark.parametrize("size", [8, 10])
@before_or_between
@pytest.mark.parametrize("name", ["polar", "cartesian", "sky", "map"])
def test_sizes_that_the_user_sets_hold_in_a_crowded_grid(name, calls_before, size):
    ax, *_ = axes_of(name, shape=(2, 2))
    if calls_before:
        draw(name, ax)
    ax.tick_params(labelsize=size)
    ax.title.set_fontsize(7)
    shown = drawn_texts(draw(name, ax).figure)
    ticks = {*ax.get_xticklabels(), *ax.get_yticklabels()} & shown.keys()
    assert {text.get_fontsize() for text in ticks} == {size}
    assert (ax.title in shown, ax.title.get_fontsize()) == (True, 7)


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_axes_stay_where_they_are_with_no_locator(name):
    axes = axes_of(name, shape=(2, 2), figsize=(4, 3))
    before = [ax.get_position().bounds for ax in axes]
    for ax in axes:
        draw(name, ax)
    ax.figure.canvas.draw()
    assert [ax.get_position().bounds for ax in axes] == before
    assert {ax.get_axes_locator() for ax in axes} == {None}


@pytest.mark.parametrize("name", ["map", "uv", "mollweide", "3d"])
def test_colour_bar_takes_its_room_as_matplotlibs_does(name):
    ours, stock = (axes_of(name)[0] for _ in range(2))
    draw(name, ours).figure.canvas.draw()
    stock.figure.colorbar(plt.cm.ScalarMappable(), ax=stock)
    places = (ax.get_position(original=True).bounds for ax in (ours, stock))
    assert_array_equal(*places)
    assert ours.get_axes_locator() is None


@pytest.mark.parametrize("name", ORDINARY)
def test_only_axes_of_a_plain_figure_has_its_legend_and_notes_on_the_page(name):
    ax = draw(name, plt.subplot())
    assert_text_is_clear(ax.figure)
    assert legend_texts(ax)[:2] == ["RHCP", "LHCP"]


@every_layout
@every_view
def test_all_text_is_in_the_tight_box(name, layout):
    figure = draw(name, *axes_of(name, layout)).figure
    boxes = drawn_texts(figure).values()
    tight = figure.get_tightbbox().transformed(figure.dpi_scale_trans).padded(0.5)
    assert [tight.count_contains(box.corners()) for box in boxes] == [4] * len(boxes)


@pytest.mark.parametrize("layout", ["none", "constrained"])
@pytest.mark.parametrize("is_divided_first", [True, False])
def test_divided_axes_keep_the_legend_off_the_ticks(is_divided_first, layout):
    (ax,) = axes_of("sweep", layout)
    if not is_divided_first:
        draw("sweep", ax)
    make_axes_locatable(ax).append_axes("right", "10%", pad=0.6).set_axis_off()
    draw_louder("sweep", ax)
    ax.figure.canvas.draw()
    ticks = ax.xaxis.get_tightbbox()
    assert not ax.get_legend().get_window_extent().overlaps(ticks)


def test_legend_stays_under_ticks_that_grow_later():
    ax = draw("cartesian")
    ax.tick_params("x", labelsize=16, labelrotation=90)
    ax.set_xlabel("Two\nlines")
    assert_text_is_clear(ax.figure)
    assert ax.get_legend().get_window_extent().y1 < ax.xaxis.get_tightbbox().y0


@pytest.mark.parametrize("name", LINES)
def test_nothing_of_ours_remains_after_clear(name):
    ax, fresh = (axes_of(name, shape=(2, 2))[0] for _ in range(2))
    draw(name, ax).figure.canvas.draw()
    ax.clear()
    assert not [key for key in vars(ax) if "necpol" in key]
    assert ax.get_axes_locator() is None
    for cleared in (ax, fresh):
        cleared.plot([0, 1], [-5, 0], label="plain")
        cleared.legend()
    assert_array_equal(pixels(ax.figure), pixels(fresh.figure))


@before_or_between
@pytest.mark.parametrize("name", LINES)
def test_users_legend_title_and_grid_stay(name, calls_before):
    ax = prepared(name, calls_before)
    legend = ax.legend([plt.Line2D([], [])], ["Mine"], title="Key")
    ax.set_title("My title")
    ax.grid(False)
    draw_louder(name, ax)
    assert (ax.get_legend(), legend_texts(ax)) == (legend, ["Mine"])
    assert ax.get_title() == "My title"
    assert not any(line.get_visible() for line in ax.get_ygridlines())


@pytest.mark.parametrize("name", LINES)
def test_what_the_user_took_away_stays_away(name):
    ax = draw(name)
    ax.get_legend().remove()
    ax.set(title="", xlabel="")
    draw_louder(name, ax)
    assert (ax.get_legend(), ax.get_title(), ax.get_xlabel()) == (None, "", "")


@pytest.mark.parametrize("name", ["polar", "cartesian"])
def test_our_legend_stays_hidden_or_where_the_user_moved_it(name):
    hidden, moved = draw(name), draw(name)
    hidden.get_legend().set_visible(False)
    moved.get_legend().set_loc("upper left")
    for ax in (hidden, moved):
        draw_louder(name, ax).figure.canvas.draw()
    assert not hidden.get_legend().get_visible()
    corner = moved.get_legend().get_window_extent()
    assert (corner.x0, corner.y1) == pytest.approx((moved.bbox.x0, moved.bbox.y1))


@before_or_between
@pytest.mark.parametrize("name", [*LINES, "map", "uv", "mollweide", "sky"])
def test_users_ticks_stay(name, calls_before):
    ax = prepared(name, calls_before)
    ax.set_xticks([0, 1], ["a", "b"])
    ax.yaxis.set_major_locator(locator := MaxNLocator(3, steps=[3, 10]))
    ax.yaxis.set_major_formatter(formatter := FuncFormatter(lambda y, _: "y"))
    locator, ticks = ax.yaxis.get_major_locator(), list(locator.tick_values(0, 9))
    draw_louder(name, ax).figure.canvas.draw()
    assert [text.get_text() for text in ax.get_xticklabels()] == ["a", "b"]
    assert ax.yaxis.get_major_formatter() is formatter
    assert ax.yaxis.get_major_locator() is locator
    assert list(getattr(locator, "base", locator).tick_values(0, 9)) == ticks


@pytest.mark.parametrize("name", ["polar", "cartesian", "sweep"])
def test_limits_follow_the_data_until_they_are_set(name):
    ax = draw(name)
    assert ax.get_ylim()[1] < 20 < 32 < draw_louder(name, ax).get_ylim()[1]


@pytest.mark.parametrize(
    ("name", "axis"),
    [("polar", "y"), ("cartesian", "y"), ("sweep", "y"), ("coverage", "x")],
)
def test_limits_set_to_their_present_values_stay(name, axis):
    ax = draw(name)
    limits = getattr(ax, f"get_{axis}lim")()
    getattr(ax, f"set_{axis}lim")(*limits)
    assert getattr(draw_louder(name, ax), f"get_{axis}lim")() == limits


@pytest.mark.parametrize("is_present_value", [True, False])
@pytest.mark.parametrize("keyword", ["bottom", "ymin", "top", "ymax"])
@pytest.mark.parametrize("name", ["polar", "cartesian", "sweep"])
def test_each_end_stays_by_itself(name, keyword, is_present_value):
    ax, (_, view, source) = draw(name), VIEWS[name]
    end, before = int(keyword in ("top", "ymax")), ax.get_ylim()
    ax.set_ylim(**{keyword: (value := before[end] + (not is_present_value))})
    view(louder(source, -45 if end else 22), ax=ax)
    assert ax.get_ylim()[end] == value
    assert abs(ax.get_ylim()[1 - end] - before[1 - end]) > 10


def test_both_ends_stay_though_one_had_its_present_value():
    ax = draw("cartesian")
    ax.set_ylim(-12, top := ax.get_ylim()[1])
    assert draw_louder("cartesian", ax).get_ylim() == (-12, top)
    ax.autoscale()
    assert draw("cartesian", ax).get_ylim()[1] == 35


def test_limits_stay_when_set_on_a_sharing_axes_or_after_pickling():
    left, right = plt.figure().subplots(1, 2, sharey=True)
    draw("cartesian", left)
    assert draw_louder("cartesian", right).get_ylim()[1] == left.get_ylim()[1] == 35
    ax = pickle.loads(pickle.dumps(draw("cartesian").figure)).axes[0]
    ax.set_ylim(-3, 4)
    assert draw_louder("cartesian", ax).get_ylim() == (-3, 4)
    right.set_ylim(right.get_ylim())
    necpol.plot_cartesian(louder(HELIX, 50), ax=left)
    assert left.get_ylim()[1] == 35


def test_inverted_axis_stays_inverted():
    ax = plt.subplot()
    ax.invert_yaxis()
    assert draw("cartesian", ax).get_ylim() == (15, -25)


def test_zoom_of_a_map_stays_when_set_to_its_present_value():
    narrow = fields.pattern(fields.huygens, range(0, 31, 5))
    sky, flat = necpol.plot_sky(narrow), necpol.plot_map(narrow)
    sky.set_rmax(30)
    flat.set_ylim(flat.get_ylim())
    assert necpol.plot_sky(HELIX, ax=sky).get_ylim() == (0, 30)
    assert necpol.plot_map(HELIX, ax=flat).get_ylim() == (30, 0)


def test_limits_of_a_3d_view_stay():
    ax = draw("3d")
    ax.set(xlim=(-3, 3), zlim=(limits := ax.get_zlim()))
    necpol.plot_3d(HELIX.rotated(y=90), ax=ax)
    assert (ax.get_xlim(), ax.get_zlim()) == ((-3, 3), limits)


def test_angles_set_to_their_present_values_stay(ax):
    ax.set_thetalim(0, 2 * np.pi)
    assert necpol.plot(TURNSTILE, ax=ax).get_xlim() == (0, 2 * np.pi)
    half = necpol.plot(TURNSTILE)
    half.set_thetamin(-90)
    assert necpol.plot(HELIX, ax=half).get_xlim() == (-np.pi / 2, np.pi / 2)


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
@every_view
def test_our_figures_are_saved_whole_in_a_tight_box(name, style):
    with plt.style.context(style):
        figure = draw(name).figure
        pages = []
        for keywords in ({}, {"bbox_inches": "tight"}):
            figure.savefig(file := io.BytesIO(), dpi=100, **keywords)
            file.seek(0)
            pages.append(plt.imread(file)[..., :3] < 1)
    inked = [np.ptp(np.nonzero(page)[:2], axis=1) for page in pages]
    assert np.abs(inked[0] - inked[1]).max() <= 4
