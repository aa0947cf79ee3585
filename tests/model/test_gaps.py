"""Which steps between samples are gaps: in lines and in grids alike."""

import numpy as np
import pytest
from support.decks import tables
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.model.geometry import circle
from mpl_necpol.model.sampling.grid import as_grid


def gaps(angle):
    """Return the angles after which a gap follows."""
    angle = np.asarray(angle, float)
    return angle[circle.gaps_after(angle)].tolist()


def uneven(seed, step, low=0, high=360):
    steps = np.random.default_rng(seed).uniform(0.4, 1.6, round((high - low) / step))
    return low + (np.cumsum(steps) - steps[0]) * (high - low) / steps.sum()


def test_uneven_table_is_one_line_that_is_open_where_it_ends():
    (table,) = necpol.read(DATA / "measured" / "uneven-steps.csv")
    assert gaps(table.cut().angle) == pytest.approx([167.84])


def test_steps_that_nec_prints_unevenly_are_no_gaps():
    assert gaps(tables("steps-of-0.015-degrees")[0].cut().angle) == [34.5]


@pytest.mark.parametrize(
    ("step", "digits"), [(0.0102, 2), (0.012, 2), (0.125, 1), (1.2, 0), (1.5, 0)]
)
def test_rounded_angles_leave_no_gaps(step, digits):
    angle = np.round(step * np.arange(100), digits)
    assert gaps(angle) == [angle[-1]]


@pytest.mark.parametrize("step", [0.25, 1, 5, 10])
def test_uneven_circle_has_only_the_gap_that_was_cut_into_it(step):
    for seed in range(50):
        angle = uneven(seed, step)
        assert gaps(angle) == []
        before, after = angle[angle < 100], angle[angle > 100 + 6 * step]
        assert gaps(np.r_[before, after]) == [before[-1]]


def test_uneven_cut_may_be_finer_in_the_beam():
    for seed in range(50):
        assert gaps(np.r_[uneven(seed, 0.5, 0, 60), uneven(seed, 5, 60, 360)]) == []


@pytest.mark.parametrize(
    ("angle", "expected"),
    [
        (np.arange(0, 360, 30), []),
        (np.r_[0:30, 30:360:10], []),
        ([0, 1, 2, 5, 10, 20, 45, 90], [90]),
        (np.r_[0:100:5, 105:360:5], [95]),
        (np.r_[0:91:5, 180:271:5], [90, 270]),
        (np.r_[0:341:10], [340]),
        (np.r_[-30:31, 180], [30, 180]),
        (np.add.outer(np.r_[0:360:60], np.r_[0:31:5]).ravel(), [*range(30, 360, 60)]),
    ],
)
def test_missing_rows_and_sectors_are_gaps_but_coarser_steps_are_not(angle, expected):
    assert gaps(angle) == expected


def grid(theta, phi):
    return as_grid(necpol.Pattern(*np.meshgrid(theta, phi), total_db=0))


def test_uneven_grid_has_only_its_missing_band_and_sector():
    for seed in range(20):
        theta, phi = uneven(seed, 3, 0, 180), uneven(seed, 5)
        whole = grid(theta, phi)
        assert not whole.theta_gaps().any()
        assert not whole.phi_gaps().any()
        holed = grid(theta[abs(theta - 60) > 10], phi[abs(phi - 200) > 20])
        assert (holed.theta_gaps().sum(), holed.phi_gaps().sum()) == (1, 1)


@pytest.mark.parametrize(
    ("theta", "count"), [([0, 5, 10, 20, 45, 90], 0), (np.r_[0:91:5, 180], 1)]
)
def test_last_step_of_a_grid_may_grow_as_the_others_do(theta, count):
    assert grid(theta, [0, 90, 180, 270]).theta_gaps().sum() == count
