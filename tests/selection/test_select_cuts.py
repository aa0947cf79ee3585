"""``"peak"``, ``"each"`` and ``elevation=``."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import labels, metric_rows, one_warning
from support.decks import solved, tables

import mpl_necpol as necpol


@pytest.fixture
def yagis():
    return [tables(f"yagi-{height}m") for height in (10, 15, 21)]


def peaks(ax):
    return [np.nanmax(line.get_ydata()) for line in ax.lines]


@pytest.mark.parametrize("keyword", ["theta", "elevation"])
def test_shared_cut_that_wrongs_an_antenna_names_each(keyword, yagis):
    with one_warning(f"11.5 dB under the peak of .*yagi-21m.*{keyword}='each'"):
        necpol.plot(yagis, **{keyword: "peak"})
    ax = necpol.plot(yagis, **{keyword: "each"})
    assert peaks(ax) == [yagi[0].peak().gain() for yagi in yagis]
    assert peaks(ax)[2] == 13.20
    place = "θ = 71°" if keyword == "theta" else "elevation 19°"
    assert labels(ax.lines)[1] == f"{place}, yagi-15m.out"


def test_shared_cut_that_costs_nothing_is_silent(yagis):
    assert len(necpol.plot(yagis, phi="peak").lines) == 3


def test_sweeps_of_a_metric_share_a_cut_likewise(yagis):
    with one_warning("'each'"):
        necpol.plot_sweep(yagis, quantity="peak", theta="peak")
    assert peaks(necpol.plot_sweep(yagis, quantity="peak", theta="each"))[2] == 13.20


def test_peak_is_that_of_the_only_component_drawn():
    ax = necpol.plot(solved("cubesat"), basis="right", theta="peak")
    assert "θ = 14°" in ax.get_title()
    assert peaks(ax) == pytest.approx([2.16], abs=0.01)
    pair = necpol.plot(solved("cubesat"), basis="circular", theta="peak")
    assert "θ = 100°" in pair.get_title()


@pytest.mark.parametrize("basis", ["total", "major"])
def test_level_dipole_gets_its_figure_of_eight(basis):
    ax = necpol.plot(solved("level-dipole"), theta="peak", basis=basis)
    assert "θ = 90°" in ax.get_title()
    assert ax.lines[0].get_ydata().min() < -40
    assert tables("level-dipole")[0].cut(theta="peak").theta == 90


@pytest.mark.parametrize("towards", [0, 10, 175])
def test_cone_through_a_peak_near_a_pole_is_warned_of(towards):
    beam = fields.pattern(fields.beam(towards, 0))
    for cut in (necpol.plot, necpol.Pattern.cut):
        with one_warning("phi='peak'"):
            cut(beam, theta="peak")
    necpol.plot(beam, theta=towards)


def test_elevation_names_a_cone_in_its_own_words():
    (yagi,) = tables("yagi-15m")
    ax = necpol.plot(yagi, elevation="peak", metrics=True)
    assert "elevation 19°" in ax.get_title()
    assert metric_rows(ax)[""]["At"] == "0°, elevation 19°"
    assert_array_equal(ax.lines[0].get_ydata()[:-1], yagi.cut(theta=71).gain())
    assert yagi.cut(elevation=19).theta == 71
    assert necpol.sweep(yagi, elevation=30, phi=0).theta == [60]
    assert "elevation 30°, φ = 0°" in necpol.plot_sweep(yagi, elevation=30).get_title()


def test_peak_angle_with_elevation_is_the_take_off_angle():
    (yagi,) = tables("yagi-15m")
    ax = necpol.plot_sweep(yagi, quantity="peak_angle", elevation="peak")
    assert (peaks(ax), ax.get_ylabel()) == ([19], "Peak elevation (°)")
    assert "elevation 19°" in ax.get_title()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [({"elevation": 5, "theta": 5}, "not both"), ({"elevation": 100}, "90")],
)
@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_sweep])
def test_impossible_elevation_is_refused(view, keywords, cause):
    with pytest.raises(necpol.SelectionError, match=cause):
        view(fields.helix(), **keywords)


def test_width_round_a_cone_is_not_called_a_beamwidth():
    keywords = {"source": solved("helix-tilted"), "basis": "right", "theta": "peak"}
    row = metric_rows(necpol.plot(metrics=True, **keywords))[""]
    assert row["··· Azimuth width"] == "65.8°"
    assert "··· HPBW" not in row
    ax = necpol.plot_sweep(quantity="beamwidth", **keywords)
    assert ax.get_ylabel() == "RHCP azimuth width (°)"


def test_each_source_is_normalized_by_itself():
    sources = [fields.helix(), fields.sample("spiral-mode2")]
    plain, each = (
        np.reshape(
            peaks(necpol.plot(sources, basis="circular", phi=0, normalize=n)), (2, 2)
        )
        for n in (False, "each")
    )
    assert_allclose(each, plain - plain.max(axis=1, keepdims=True))
