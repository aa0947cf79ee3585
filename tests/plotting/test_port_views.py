"""Sweeps of SWR, return loss and impedance."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import assert_text_is_clear, labels, legend_texts, one_warning
from support.decks import solved

import mpl_necpol as necpol

HELIX = necpol.sample("helix")


def test_swr_of_a_run_without_a_pattern_has_its_band():
    ax = necpol.plot_sweep(solved("impedance-only"), quantity="swr")
    x, y = ax.lines[0].get_data()
    assert_allclose(
        [x[[0, 3, 7]], y[[0, 3, 7]]],
        [[14, 14.15, 14.35], [1.958, 1.859, 2.231]],
        atol=1e-3,
    )
    low, high = (
        ax.patches[0].get_extents().transformed(ax.transData.inverted()).intervalx
    )
    assert (low, np.interp(high, x, y)) == pytest.approx((14, 2), abs=0.01)
    assert legend_texts(ax)[0].startswith("Within 2:1: <14 to 14.2")
    assert (ax.get_ylabel(), ax.get_ylim()[0]) == ("SWR", 1)
    assert "50 Ω" in ax.get_title()


@pytest.mark.parametrize("source", [HELIX, fields.sample("helix")])
def test_impedance_is_r_and_x_and_gives_the_return_loss(source):
    r, x = necpol.plot_sweep(source, quantity="impedance").lines
    assert (labels([r, x]), r.axes.get_ylabel()) == (["R", "X"], "Impedance (Ω)")
    assert (r.get_ydata()[2], x.get_ydata()[2]) == pytest.approx(
        (190.93, 19.03), abs=0.01
    )
    ohms = r.get_ydata() + 1j * x.get_ydata()
    (line,) = necpol.plot_sweep(source, quantity="return_loss", z0=75).lines
    line.set_source(z0=140)
    assert_allclose(line.get_ydata(), -20 * np.log10(abs((ohms - 140) / (ohms + 140))))
    assert "140 Ω" in line.axes.get_title()


def test_ports_are_named_and_checked():
    source = solved("crossed-yagi-along-x")
    lines = necpol.plot_sweep(source, quantity="return_loss", port=[0, 1]).lines
    assert labels(lines) == ["port 0, 50 Ω line", "port 1, 50 Ω line"]
    assert_allclose(lines[1].get_ydata(), necpol.load(source).return_loss()[:, 1])
    with pytest.raises(necpol.SelectionError, match="ports 0 to 1"):
        necpol.plot_sweep(source, quantity="swr", port=2)


def test_panels_read_a_stream_once_and_share_a_title_and_an_axis():
    stream = io.BytesIO(HELIX.read_bytes())
    axes = necpol.plot_sweep(
        stream, quantity=["gain", "front_to_back", "swr"], normalize=True
    )
    assert [bool(ax.get_title()) for ax in axes] == [True, False, False]
    assert [ax.get_xlabel() for ax in axes] == ["", "", "Frequency (MHz)"]
    assert axes[0].get_shared_x_axes().joined(axes[0], axes[2])
    assert "φ = 0°" in axes[1].get_ylabel()
    assert axes[0].lines[0].get_ydata().max() == 0
    assert_text_is_clear(axes[0].figure)


def test_panels_warn_of_cases_once():
    with one_warning("case="):
        necpol.plot_sweep(solved("two-antennas"), quantity=["gain", "swr"])


def test_source_without_ports_says_so():
    with pytest.raises(necpol.SelectionError, match="no impedance"):
        necpol.plot_sweep(fields.band(3), quantity="swr")
