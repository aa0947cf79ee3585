"""Scales, limits, angles and the rest of what polar axes do."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.patches import Rectangle
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import colour_at, drawn_texts, metric_rows, on_disc, pixels, saved

import mpl_necpol as necpol

SPIRAL = necpol.sample("spiral-mode1")
every_scale = pytest.mark.parametrize("scale", ["db", "arrl", "voltage", "power"])


def circle(level):
    return necpol.Pattern(90, np.arange(0, 360, 5), total_db=level)


def texts(labels):
    return [label.get_text() for label in labels]


@pytest.mark.parametrize(
    ("scale", "down", "radius"),
    [("arrl", 2, 0.89), ("arrl", 20, 0.312), ("voltage", 20, 0.1), ("power", 3, 0.501)],
)
def test_scale_has_its_radius_also_when_set_after_a_draw(scale, down, radius, ax):
    (line,) = ax.plot(circle(8.3))
    ax.figure.canvas.draw()
    ax.set_rscale(scale)
    assert (ax.get_rmax(), ax.get_rscale(), line.get_ydata()[0]) == (8.3, scale, 8.3)
    assert abs(on_disc(ax, 0, 8.3 - down)) == pytest.approx(radius, abs=5e-4)


@every_scale
def test_drawn_line_follows_later_limits_and_scales(scale):
    def figure(draws_between):
        ax = plt.figure().add_subplot(projection="necpol")
        ax.plot(SPIRAL, basis="circular")
        for change in (lambda: ax.set_rscale(scale), lambda: ax.set_rmin(-12)):
            if draws_between:
                ax.figure.canvas.draw()
            change()
        return pixels(ax.figure)

    assert_array_equal(figure(True), figure(False))


@every_scale
def test_cursor_reads_degrees_and_db(scale, ax):
    ax.plot(SPIRAL, basis="right")
    ax.set_rscale(scale)
    ax.figure.canvas.draw()
    pixel = ax.transData.transform((np.radians(-40), -3.25))
    assert (
        ax.format_coord(*ax.transData.inverted().transform(pixel))
        == "θ = −40.0°, −3.25 dBic"
    )


def test_other_scale_names_go_to_matplotlib(ax):
    ax.plot([0, 1, 2], [1, 10, 100])
    ax.set_rscale("log")
    ax.set_rlim(1, 100)
    assert abs(on_disc(ax, 0, 10)) == pytest.approx(0.5)
    ax.set_rscale("db")
    assert abs(on_disc(ax, 0, 10)) == pytest.approx(9 / 99)


def test_outer_ring_is_the_peak_rounded_up(ax):
    ax.plot(circle(0))
    assert ax.get_ylim() == (-40, 0)
    ax.plot(circle(10.1))
    assert ax.get_ylim() == (-25, 15)
    assert texts(ax.get_yticklabels()) == ["−25", "−20", "−10", "0", "+10", "+15 dB"]


def test_arrl_rings_under_a_normalized_peak_are_the_familiar_ones():
    ax = necpol.plot(SPIRAL, scale="arrl", normalize=True)
    assert {0, -3, -6, -10, -20} <= set(ax.get_yticks())


@every_scale
@pytest.mark.parametrize("first", [True, False])
def test_one_limit_survives_plotting_while_the_other_follows(scale, first):
    low, high = plt.figure().subplots(
        2, subplot_kw={"projection": "necpol", "rscale": scale}
    )
    for ax in () if first else (low, high):
        ax.plot(circle(0))
    low.set_rlim(-30)
    high.set_rlim(top=10)
    for ax in (low, high):
        ax.plot(circle(20))
    assert (low.get_ylim(), high.get_rmax()) == ((-30, 20), 10)
    low.autoscale()
    assert low.get_rmin() != -30


def test_keywords_of_the_constructor_last():
    ax = plt.subplot(projection="necpol", rlim=(-20, 0), title="A", theta_direction=1)
    ax.plot(SPIRAL)
    assert (ax.get_ylim(), ax.get_title(), ax.get_theta_direction()) == (
        (-20, 0),
        "A",
        1,
    )


def test_clear_restores_the_defaults(ax):
    necpol.plot(SPIRAL, basis="linear", scale="arrl", metrics=True, ax=ax).set_rlim(-5)
    ax.clear()
    fresh = plt.figure().add_subplot(projection="necpol")
    assert_array_equal(pixels(ax.figure), pixels(fresh.figure))


@pytest.mark.parametrize("late", [False, True])
def test_shared_axes_have_one_scale_and_one_range(late):
    first = plt.subplot(121, projection="necpol", rscale="voltage")
    first.plot(circle(0))
    second = plt.subplot(122, projection="necpol", sharey=None if late else first)
    if late:
        second.sharey(first)
    second.plot(circle(20))
    assert [abs(on_disc(ax, 0, 0)) for ax in (first, second)] == pytest.approx(
        [0.1, 0.1]
    )


@every_scale
def test_rgrids_puts_rings_at_negative_levels(scale, ax):
    ax.set_rscale(scale)
    ax.plot(SPIRAL, normalize=True)
    ax.set_rgrids([-30, -20, -10])
    ax.plot(SPIRAL, normalize=True)
    assert_array_equal(ax.get_yticks(), [-30, -20, -10])
    assert texts(ax.get_yticklabels()) == ["−30", "−20", "−10 dB"]
    assert ax.get_rmax() == 0


def test_rgrids_takes_labels_for_a_ring_at_the_floor(ax):
    ax.plot(SPIRAL)
    ax.set_rgrids([-30, -20, -10], ["a", "b", "c"], angle=100)
    ax.figure.canvas.draw()
    assert (texts(ax.get_yticklabels()), ax.get_rlabel_position()) == (
        ["a", "b", "c"],
        100,
    )


@every_scale
def test_signed_thetagrids_keep_the_full_disc(scale):
    ax = necpol.plot(SPIRAL, scale=scale)
    before = pixels(ax.figure)
    ax.set_thetagrids(range(-150, 181, 30))
    assert ax.get_thetamax() - ax.get_thetamin() == pytest.approx(360)
    assert np.abs(pixels(ax.figure).astype(int) - before).mean() < 0.05


def test_angle_labels_follow_their_ticks_into_a_later_wedge(ax):
    ax.plot(SPIRAL)
    ax.set_thetagrids([-45, 0, 45], ["west", "up", "east"])
    ax.set_thetalim(thetamin=-60, thetamax=60)
    boxes = {text.get_text(): box.x0 for text, box in drawn_texts(ax.figure).items()}
    assert boxes["west"] < boxes["up"] < boxes["east"]


@every_scale
@pytest.mark.parametrize("cut", [{"phi": 0}, {"theta": 90}])
def test_wedge_shows_an_unbroken_lobe_across_zero(scale, cut, ax):
    ax.plot(fields.pattern(lambda theta, phi: (theta * 0 + 1, 0)), "r", lw=4, **cut)
    ax.set(rscale=scale, rmax=2)
    ax.set_thetalim(thetamin=-60, thetamax=60)
    for degrees in (-55, -2.5, 0, 2.5, 55):
        assert colour_at(ax, np.radians(degrees), 0) == (255, 0, 0)
    assert colour_at(ax, np.radians(70), 0) == (255, 255, 255)


@every_scale
def test_patches_and_fills_reach_the_centre(scale, ax):
    ax.set(rscale=scale, rlim=(-20, 0))
    ax.grid(False)
    ax.set_yticks([])
    ax.bar(0, 60, width=1, bottom=-60, color="r")
    ax.add_patch(Rectangle((2, -500), 1, 500, color="b"))
    ax.fill_between(np.linspace(4, 5), -200, 0, color="k")
    near = {"db": -19, "arrl": -19, "voltage": -19, "power": -12}[scale]
    found = [colour_at(ax, angle, near) for angle in (0, 2.5, 4.5, 3.5)]
    assert found == [(255, 0, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)]


@pytest.mark.parametrize(
    ("angles", "cut", "top", "right"),
    [
        ("theta", {"phi": 0}, "0°", "90°"),
        ("elevation", {"phi": 0}, "90°", "0°"),
        ("phi", {"theta": 40}, "90°", "0°"),
        ("compass", {"theta": 40}, "0°", "90°"),
    ],
)
def test_angle_convention_names_top_and_right_and_leaves_the_data(
    angles, cut, top, right, ax
):
    (line,) = ax.plot(fields.pattern(fields.beam(40, 90)), **cut)
    data = line.get_xydata().copy()
    ax.set_angles(angles)
    ax.figure.canvas.draw()
    names = ax.get_xticklabels()
    assert max(names, key=lambda text: text.get_window_extent().y0).get_text() == top
    assert max(names, key=lambda text: text.get_window_extent().x0).get_text() == right
    assert_array_equal(line.get_xydata(), data)


def test_compass_has_plus_y_at_the_top():
    ax = necpol.plot(fields.pattern(fields.beam(40, 90)), theta=40, angles="compass")
    assert on_disc(ax, 90, ax.get_rmax()) == pytest.approx(1j)
    assert ax.format_coord(np.radians(60), 0).startswith("Bearing = 30.0°")


def test_half_disc_over_ground_uses_the_width_and_keeps_title_and_tick_size():
    ax = necpol.plot(necpol.sample("turnstile-over-ground"))
    ax.tick_params(labelsize=7)
    shown = drawn_texts(ax.figure)
    saved(ax.figure, "png")
    left, right = ax.transData.transform([(-np.pi / 2, 5), (np.pi / 2, 5)])[:, 0]
    assert right - left > 0.85 * ax.figure.bbox.width
    assert ax.title in shown
    assert {text.get_fontsize() for text in shown if text is not ax.title} == {7}


@pytest.mark.parametrize(
    "calls",
    [
        [("thetalim", {"thetamin": 300, "thetamax": 60})],
        [("thetamin", {"thetamin": 300}), ("thetamax", {"thetamax": 60})],
        [("thetamax", {"thetamax": 60}), ("thetamin", {"thetamin": 300})],
    ],
)
def test_wedge_from_300_to_60_degrees_passes_zero(calls, ax):
    ax.plot(circle(-10), "r", lw=4)
    ax.set_rlim(-40, 0)
    for name, keywords in calls:
        getattr(ax, f"set_{name}")(**keywords)
    assert (ax.get_thetamin(), ax.get_thetamax()) == pytest.approx((-60, 60))
    for degrees in (305, 0, 55):
        assert colour_at(ax, np.radians(degrees), -10) == (255, 0, 0)


def test_wedge_can_be_moved_on_by_one_edge_at_a_time(ax):
    ax.set_thetalim(thetamin=-60, thetamax=60)
    ax.set_thetamin(100)
    ax.set_thetamax(200)
    assert (ax.get_thetamin(), ax.get_thetamax()) == pytest.approx((100, 200))


def test_signed_thetagrids_round_a_cone_are_labelled_as_given(ax):
    ax.plot(circle(0))
    ax.set_thetagrids([-150, -30, 0, 90])
    assert texts(ax.get_xticklabels()) == ["−150°", "−30°", "0°", "90°"]
    ax.set_angles("compass")
    assert texts(ax.get_xticklabels()) == ["240°", "120°", "90°", "0°"]


def test_right_drag_zooms_the_range_in_db(ax):
    ax.plot(circle(0))
    ax.figure.canvas.draw()
    start, end = ax.transData.transform([(0, -30), (0, -20)])
    ax.start_pan(*start, 3)
    ax.drag_pan(3, None, *end)
    assert_allclose(ax.get_ylim(), (-20, 0))


def test_metrics_are_marked_where_they_were_found(ax):
    cut = fields.helix().cut(phi=0)
    (line,) = ax.plot(cut, basis="right", normalize=True)
    metrics = ax.annotate_metrics(line)
    assert metrics == cut.metrics("right")
    marks = {mark.get_marker(): mark.get_xydata() for mark in ax.lines[1:]}
    assert_allclose(marks["o"], [(0, 0)])
    assert_allclose(marks["s"], [(np.pi, -15.7)], atol=0.05)
    assert marks["^"][0, 1] == pytest.approx(metrics.sidelobe_level)
    assert np.degrees(np.ptp(marks["None"][:, 0])) == pytest.approx(metrics.beamwidth)
    row = metric_rows(ax)[""]
    assert (row["● Peak"], row["At"]) == ("11.0 dBic", "0°")


@pytest.mark.parametrize("basis", ["right", "total"])
def test_front_to_back_is_against_the_total_gain_behind(basis):
    ax = necpol.plot(fields.helix(), basis=basis, metrics=True)
    assert metric_rows(ax)[""]["■ F/B"] == "15.7 dB"


def test_metrics_of_plain_data(ax):
    radians = np.radians(np.arange(0.5, 360))
    (line,) = ax.plot(radians, 20 * np.log10(np.abs(np.sin(radians))))
    assert ax.annotate_metrics(line).beamwidth == pytest.approx(90, abs=0.2)


@pytest.mark.parametrize("projection", ["necpol", "necpol-sky"])
@pytest.mark.parametrize(
    ("limits", "expected", "cursor"),
    [
        ((-180, 180), range(-180, 180, 30), "−30.0°"),
        ((-60, 60), range(-60, 61, 15), "−30.0°"),
        ((300, 60), [300, 315, 330, 345, 0, 15, 30, 45, 60], "330.0°"),
        ((0, 360), range(0, 360, 30), "330.0°"),
    ],
)
def test_phi_is_labelled_as_its_limits_were_given(limits, expected, cursor, projection):
    ax = plt.subplot(projection=projection)
    if projection == "necpol":
        ax.plot(circle(0))
    ax.set_thetalim(*np.radians(limits))
    ax.figure.canvas.draw()
    names = [f"{degrees}°".replace("-", "−") for degrees in expected]
    assert texts(ax.get_xticklabels()) == names
    assert f"φ = {cursor}" in ax.format_coord(np.radians(330), 0)
