import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import labels, legend_texts

import mpl_necpol as necpol

HELIX = fields.sample("helix")


def test_axial_ratio_has_a_guide_and_limits_that_a_linear_direction_leaves_alone():
    ax = necpol.plot_cartesian(
        fields.pattern(fields.crossed_dipoles), quantity="axial_ratio", basis="circular"
    )
    line, guide = ax.lines
    theta, ratio = line.get_data()
    finite = np.abs(theta) != 90
    assert_allclose(
        ratio[finite],
        -20 * np.log10(np.abs(np.cos(np.radians(theta[finite])))),
        atol=1e-9,
    )
    assert (list(guide.get_ydata()), ax.get_ylim()) == ([3, 3], (0, 20))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("θ (°)", "Axial ratio (dB)")


def test_null_keeps_its_value_and_runs_off_the_bottom():
    ax = necpol.plot_cartesian(
        necpol.Pattern([0, 10, 20], 0, total_db=[3, -np.inf, -999])
    )
    (line,) = ax.lines
    assert (line.get_ydata()[1], ax.get_ylim()) == (-np.inf, (-35, 5))
    assert -np.inf < line.get_transform().transform(line.get_xydata())[1, 1] < 0


@pytest.mark.parametrize(
    ("angles", "cut", "peak"),
    [
        ("theta", {"phi": 60}, 40),
        ("elevation", {"phi": 60}, 50),
        ("phi", {"theta": 40}, 60),
        ("compass", {"theta": 40}, 30),
    ],
)
def test_beam_is_at_its_angle_in_each_convention(angles, cut, peak):
    x, y = (
        necpol.plot_cartesian(fields.pattern(fields.beam()), angles=angles, **cut)
        .lines[0]
        .get_data()
    )
    assert x[np.argmax(y)] == peak
    assert (np.diff(x) > 0).all()


@pytest.mark.parametrize(("quantity", "period"), [("phase", 360), ("tilt", 180)])
def test_no_stroke_crosses_a_wrap(quantity, period):
    ax = necpol.plot_cartesian(
        fields.pattern(fields.huygens if period == 180 else fields.crossed_dipoles),
        quantity=quantity,
        basis="right",
        theta=20,
    )
    values = ax.lines[0].get_ydata()
    assert np.isnan(values).any()
    assert np.nanmax(np.abs(np.diff(values))) == pytest.approx(5)


def test_phase_of_the_total_asks_for_a_component():
    with pytest.raises(necpol.SelectionError, match="choose a component"):
        necpol.plot_cartesian(fields.helix(), quantity="phase")


def test_second_call_widens_our_limits_but_not_the_users():
    ax = plt.subplot()
    for level, top in ((1, 5), (12, 15)):
        necpol.plot_cartesian(necpol.Pattern([0, 5], 0, total_db=level), ax=ax)
        assert ax.get_ylim()[1] == top
    ax.set_ylim(-1, 1)
    necpol.plot_cartesian(necpol.Pattern([0, 5], 0, total_db=30), ax=ax)
    assert ax.get_ylim() == (-1, 1)


def test_sweep_draws_the_peaks_against_megahertz():
    for source in (HELIX, necpol.sweep(HELIX)):
        ax = necpol.plot_sweep(source)
        assert_allclose(
            ax.lines[0].get_data(),
            [range(1196, 1400, 50), [10.19, 10.59, 11.03, 11.43, 11.8]],
        )
        assert "peak" in ax.get_title()


def test_sweep_names_its_direction():
    ax = necpol.plot_sweep(HELIX, theta=30, phi=90, basis="circular")
    assert "θ = 30°, φ = 90°" in ax.get_title()
    assert_allclose(
        ax.lines[1].get_ydata(), [table.at(30, 90).gain("right") for table in HELIX]
    )
    assert (
        labels(necpol.plot_sweep(HELIX, theta=[0, 30], phi=0).lines)[1]
        == "θ = 30°, φ = 0°"
    )


def test_sweep_of_a_metric_measures_one_cut_at_each_frequency():
    ax = necpol.plot_sweep(HELIX, quantity="front_to_back", basis="right", phi=0)
    assert ax.lines[0].get_ydata()[2] == pytest.approx(15.7, abs=0.05)
    assert ax.get_ylabel() == "RHCP front-to-back (dB)"
    assert "φ = 0°" in ax.get_title()


def test_two_thousand_single_directions_get_their_band_shaded():
    megahertz = np.arange(1, 2001)
    ratios = 10 ** (-np.abs(megahertz - 1000) / 100 / 20)
    tables = [
        necpol.Pattern(0, 0, 1, -1j * r, frequency=f * 1e6)
        for f, r in zip(megahertz, ratios, strict=True)
    ]
    ax = necpol.plot_sweep(tables, quantity="axial_ratio")
    assert_array_equal(ax.lines[0].get_xdata(), megahertz)
    (band,) = ax.patches
    edges = band.get_extents().transformed(ax.transData.inverted()).intervalx
    assert_allclose(edges, (700, 1300))
    assert legend_texts(ax) == ["Within 3 dB: 700–1300 MHz"]


def test_files_of_one_frequency_each_make_one_sweep():
    files = [
        necpol.Pattern(0, 0, total_db=n, frequency=n * 1e6, name=f"{n}.out")
        for n in (3, 1, 2)
    ]
    (line,) = necpol.plot_sweep(files).lines
    assert_array_equal(line.get_data(), [[1, 2, 3], [1, 2, 3]])


def test_unknown_quantity_lists_the_metrics_too():
    with pytest.raises(necpol.SelectionError, match=r"axial_ratio.*beamwidth"):
        necpol.plot_sweep(HELIX, quantity="loudness")
