"""The wires, alone and in their pattern. Expected places are those of the decks."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from mpl_toolkits.mplot3d.art3d import Line3DCollection
from support import fields
from support.checks import assert_text_is_clear, legend_texts, one_warning, pixels
from support.decks import deck_text, solved
from support.marks import ieee, with_text

import mpl_necpol as necpol
from mpl_necpol.plotting.axes.frame3d import Camera

HELIX = necpol.sample("helix")
SPHERE = "RP 0 13 25 1000 0 0 15 15"
MONOPOLE = """CM
CE
GW 1 20 0 0 0 0 0 5 .01
GW 2 10 0 0 5 3 0 5 .01
{patch}GE 1
GN 1
{printing}EX 0 1 1 0 1
FR 0 1 0 0 10
XQ
EN
"""


def monopole(printing="", patch=""):
    return solved(MONOPOLE.format(printing=printing, patch=patch))


def wires(ax):
    (found,) = [one for one in ax.collections if isinstance(one, Line3DCollection)]
    return found


def ends(ax):
    return np.array(wires(ax)._segments3d)


def feeds(ax):
    (marks,) = ax.lines
    return np.transpose(marks.get_data_3d())


def has_ground(ax):
    return "ground" in [one.get_label() for one in ax.artists]


def test_wires_and_feed_are_where_the_deck_puts_them():
    ax = necpol.plot_wires(solved("yagi-10m"))
    assert ends(ax).shape == (63, 2, 3)
    assert ends(ax)[0, 0] == pytest.approx([-3, -5.3, 10], abs=5e-4)
    assert ends(ax)[-1, 1] == pytest.approx([3.4, 4.75, 10], abs=5e-4)
    assert feeds(ax) == pytest.approx(np.array([[0, 0, 10]]), abs=5e-4)
    assert ax.get_title() == "6.4 × 10.6 m, height 10 m, 14.175 MHz, yagi-10m.out"
    assert has_ground(ax)


def test_a_metre_is_as_long_along_each_axis():
    ax = necpol.plot_wires(solved("cubesat"))
    ax.figure.canvas.draw()
    steps = np.diff(Camera(ax).on_page(np.r_[np.zeros((1, 3)), np.eye(3)])[[0, 1]])
    _, *others = Camera(ax).on_page(np.eye(3)) - Camera(ax).on_page(np.zeros((1, 3)))
    # A true projection of three equal, square edges has squares that sum to zero.
    edges = np.r_[steps, others]
    assert abs((edges**2).sum()) < 1e-6 * (abs(edges) ** 2).sum()
    assert len(feeds(ax)) == 4
    assert not has_ground(ax)


def test_colour_at_a_one_volt_feed_is_the_admittance():
    ax = necpol.plot_wires(HELIX, frequency="1196 MHz")
    at_feed = np.linalg.norm(ends(ax).mean(axis=1) - feeds(ax), axis=1).argmin()
    amperes = wires(ax).get_array()
    assert amperes[at_feed] == pytest.approx(1 / abs(191.39 + 28.662j), rel=1e-3)
    assert wires(ax).get_clim() == (0, amperes.max())
    bar = wires(ax).colorbar
    assert (bar.ax.get_ylabel(), bar.formatter(0.004)) == ("Current (mA)", "4")


def test_default_frequency_and_case_are_warned_of():
    with one_warning("drawing 1296 MHz, the middle one"):
        assert "1296 MHz" in necpol.plot_wires(HELIX).get_title()
    with one_warning("holds 2 cases"):
        necpol.plot_wires(solved("two-antennas"), frequency=2e8)
    ax = necpol.plot_wires(solved("two-antennas"), frequency=2e8, case=1)
    assert ax.get_title() == "1.2 m, 200 MHz, two-antennas.out, case 1"


def test_currents_that_are_not_printed_are_grey_and_named():
    ax = necpol.plot_wires(monopole("PT 0 1 1 8\n"))
    assert list(np.flatnonzero(~wires(ax).get_array().mask)) == list(range(8))
    assert legend_texts(ax) == ["Feed", "Current not printed"]
    assert "height 0 to 5 m" in ax.get_title()
    ax.figure.canvas.draw()
    assert wires(ax).get_edgecolor()[-1] == pytest.approx([0.7, 0.7, 0.7, 1])

    ax = necpol.plot_wires(monopole("PT -1\n"), cmap="magma", vmax=1)
    assert "no currents printed" in " ".join(ax.get_title().split())
    assert ax.figure.axes == [ax]


def test_patches_are_said_to_be_left_out():
    with one_warning("1 surface patches"):
        ax = necpol.plot_wires(monopole(patch="SP 0 0 2 2 2 0 0 0.1\n"))
    assert "patches left out" in ax.get_title()


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (fields.helix, {}, "has no wires"),
        (lambda: HELIX, {"frequency": "all"}, "one antenna at one frequency"),
        (lambda: [HELIX, HELIX], {"frequency": 1296e6}, "one antenna"),
    ],
)
def test_refusal_leaves_no_figure(source, keywords, message):
    with pytest.raises(necpol.SelectionError, match=message):
        necpol.plot_wires(source(), **keywords)
    assert not plt.get_fignums()


def test_second_call_replaces_the_first_and_keeps_the_view():
    ax = plt.figure(layout="constrained").add_subplot(projection="3d", elev=40)
    necpol.plot_wires(solved("yagi-10m"), ax=ax)
    necpol.plot_wires(solved("cubesat"), ax=ax, vmax=0.01, lw=1)
    assert (len(ax.figure.axes), ax.elev, has_ground(ax)) == (2, 40, False)
    assert wires(ax).get_clim() == (0, 0.01)
    assert "cubesat" in ax.get_title()
    assert_text_is_clear(pickle.loads(pickle.dumps(ax.figure)))


def test_wires_in_metres_are_not_mixed_with_a_pattern():
    ax = necpol.plot_3d(fields.helix())
    with pytest.raises(necpol.SelectionError, match="wires=True"):
        necpol.plot_wires(HELIX, frequency=1296e6, ax=ax)
    ax = necpol.plot_wires(HELIX, frequency=1296e6)
    with pytest.raises(necpol.SelectionError, match="wires=True"):
        necpol.plot_3d(fields.helix(), ax=ax)


def test_name_stays_text(file_of):
    path = file_of(solved(deck_text("level-dipole")).read_bytes(), r"$\a$.out")
    ax = necpol.plot_wires(path)
    assert ax.get_title().endswith(r"\$\a\$.out")
    assert_text_is_clear(ax.figure)


def test_structure_far_from_the_origin_fills_the_view():
    deck = deck_text("level-dipole").replace("GE", "GM 0 0 0 0 0 0 0 100\nGE")
    ax = necpol.plot_wires(solved(deck))
    assert ends(ax)[..., 2] == pytest.approx(100)
    assert "arrows from (0, 0, 100) m" in ax.get_title()
    assert np.ptp(Camera(ax).in_axes(ends(ax).reshape(-1, 3))[:, 0]) > 0.5


def test_wires_in_a_pattern_keep_their_proportions_and_height():
    ax = necpol.plot_3d(solved("yagi-10m"), wires=True)
    (feed,), tip = feeds(ax), ends(ax)[0, 0]
    assert (tip - feed) * 10 / feed[2] == pytest.approx([-3, -5.3, 0], abs=1e-3)
    assert 0.4 < np.linalg.norm(ends(ax), axis=-1).max() < 1
    assert has_ground(ax)
    # Nothing covers them, though they are inside.
    ax = necpol.plot_3d(solved("cubesat"), wires=True)
    image, middles = pixels(ax.figure), Camera(ax).on_page(ends(ax).mean(axis=1))
    shades = image[middles.imag.astype(int), middles.real.astype(int)].max(axis=1)
    assert np.mean(shades < 60) > 0.8


@pytest.mark.parametrize("boresight", ["+x", "peak", (90, 0)])
def test_wires_turn_with_the_boresight(boresight):
    path = solved("crossed-yagi-along-x")
    ax = necpol.plot_3d(path, frequency=435e6, wires=True, boresight=boresight)
    # The boom is now z. The first wire ran along y, and the second up, which is −x.
    steps = np.diff(ends(ax), axis=1)[[0, 11], 0]
    assert steps / np.abs(steps).max() == pytest.approx(
        np.array([[0, 1, 0], [-1, 0, 0]]), abs=1e-3
    )
    assert ends(ax)[-1, 0, 2] == ends(ax)[..., 2].max() > 0


def test_wires_are_those_of_the_patterns_case_from_one_reading():
    deck = deck_text("two-antennas").replace("RP 0 37 1 1000 0 0 5 0", SPHERE)
    path = solved(deck.replace("0 0 -0.6 0 0 0.6", "-0.6 0 0 0.6 0 0"))
    with path.open("rb") as stream, one_warning("holds 2 cases"):
        first = necpol.plot_3d(stream, frequency=2e8, wires=True)
    second = necpol.plot_3d(path, table=5, wires=True)
    assert [np.ptp(ends(ax), axis=(0, 1)).argmax() for ax in (first, second)] == [2, 0]


def test_wires_go_with_their_surface():
    ax = necpol.plot_3d(solved("cubesat"), wires=True)
    necpol.plot_3d(solved("cubesat"), wires=True, basis="right", ax=ax)
    assert (len(ax.collections), len(ax.lines)) == (2, 1)
    necpol.plot_3d(solved("cubesat"), ax=ax)
    assert (len(ax.collections), len(ax.lines)) == (1, 0)
    with pytest.raises(necpol.SelectionError, match="has no wires"):
        necpol.plot_3d(fields.helix(), wires=True)


@with_text
@ieee
def test_whole_wires_in_pattern():
    path = solved("crossed-yagi-along-x")
    return necpol.plot_3d(path, frequency=435e6, wires=True).figure


@with_text
@ieee
def test_whole_wires():
    return necpol.plot_wires(solved("yagi-10m")).figure


def test_text_is_clear_in_a_constrained_grid():
    figure = plt.figure(figsize=(8, 7), layout="constrained")
    for ax in figure.subplots(2, 2, subplot_kw={"projection": "3d"}).flat:
        necpol.plot_wires(solved("flag"), ax=ax)
    assert_text_is_clear(figure)


@pytest.mark.parametrize("deck", ["yagi-10m", "yagi-15m", "yagi-21m"])
def test_yagi_on_a_mast_fills_the_view(deck):
    ax = necpol.plot_wires(solved(deck))
    ax.figure.canvas.draw()
    places = ax.transData.transform(np.concatenate(wires(ax).get_segments()))
    assert np.ptp(places[:, 0]) > 0.75 * ax.bbox.width
    assert "× 0" not in ax.get_title()
