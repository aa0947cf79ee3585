"""The direction and the tables of a sweep."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import one_warning
from support.decks import solved
from support.flat import flat

import mpl_necpol as necpol

HELIX = necpol.sample("helix")


def test_sweep_follows_each_frequencys_peak():
    swept = necpol.sweep(HELIX)
    assert_allclose(swept.gain(), [10.19, 10.59, 11.03, 11.43, 11.80])
    assert_array_equal(swept.frequency, np.arange(1196e6, 1400e6, 50e6))


def test_sweep_in_a_direction_sorts_and_joins_its_sources():
    swept = necpol.sweep([flat(2, 2000), flat(1, 1000, name="b")], theta=30, phi=0)
    assert_array_equal(
        [swept.frequency, swept.gain(), swept.theta], [[1e9, 2e9], [1, 2], [30, 30]]
    )


def test_sweep_with_one_angle_takes_the_peak_along_the_other():
    swept = necpol.sweep(fields.pattern(fields.beam(40, 240), frequency=1e9), phi=60)
    assert (swept.theta[0], swept.phi[0]) == (40, 240)


def test_axial_ratio_band_is_the_widest_and_interpolated():
    swept = necpol.sweep(
        [
            necpol.Pattern(0, 0, 1, -1j * 10 ** (-ratio / 20), frequency=1e6 * index)
            for index, ratio in enumerate([1, 9, 5, 1, 2, 6], 1)
        ]
    )
    assert swept.axial_ratio_band() == pytest.approx((3.5e6, 5.25e6))
    assert swept.axial_ratio_band(0.5) is None


def test_extra_table_at_one_frequency_makes_no_spike():
    ax = necpol.plot_sweep(solved("second-rp-at-last-frequency"))
    gains = ax.lines[0].get_ydata()
    assert (gains[0], gains[-1]) == (10.23, 10.80)
    assert np.abs(np.diff(gains)).max() < 0.15


@pytest.mark.parametrize("quantity", ["gain", "peak"])
def test_sweep_over_unlike_tables_is_warned_of(quantity):
    with one_warning("different angles"):
        necpol.plot_sweep([flat(1, 1), flat(2, 2, (0, 10, 20))], quantity=quantity)
    necpol.plot_sweep([flat(1, 1), flat(2, 2, (0, 20, 40, 60))], quantity=quantity)


def test_sweep_in_one_direction_minds_only_the_kind_of_gain():
    necpol.sweep([flat(1, 1), flat(2, 2, (0, 10, 20))], theta=0, phi=0)
    with one_warning("kinds of gain"):
        necpol.sweep([flat(1, 1), flat(2, 2, gain_type="gain")], theta=0, phi=0)


def test_direction_that_only_the_extra_tables_have_is_found():
    steps = [flat(1, 1), flat(1, 2), flat(5, 1, (10, 20)), flat(6, 2, (10, 15))]
    assert list(necpol.sweep(steps, theta=10, phi=0).gain()) == [5, 6]


@pytest.mark.parametrize("printed", [[120], [0, 30, 60, 90]])
def test_only_the_pattern_over_ground_is_blank_under_it(printed):
    source = [flat(1, 1, [120]), flat(2, 2, printed, over_ground=True)]
    assert_allclose(necpol.sweep(source, theta=120, phi=0).gain(), [1, np.nan])
