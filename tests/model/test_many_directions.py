"""`Pattern.at` with arrays."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields

import mpl_necpol as necpol

# Out of order, repeated, past a pole, and on both poles at a φ that no table has.
THETA = np.array([40, 10, 40, -25, 200, 0, 180, 90])
PHI = np.array([355, 20, 355, 30, -10, 33, 77, 720])


@pytest.mark.parametrize("interpolate", [False, True])
@pytest.mark.parametrize("spelling", fields.SPELLINGS)
def test_rows_are_those_asked_for_on_their_own_axes(spelling, interpolate):
    table = fields.pattern(fields.lopsided, *fields.SPELLINGS[spelling], frequency=1e9)
    found = table.at(THETA, PHI, interpolate)
    assert isinstance(found, necpol.Pattern)
    assert_array_equal([found.theta, found.phi], [THETA, PHI])
    assert_allclose([found.e_theta, found.e_phi], fields.lopsided(THETA, PHI), 0, 1e-12)
    assert found.frequency == 1e9


def test_pass_between_the_samples_equals_the_closed_form_and_each_point():
    theta, phi = np.abs(np.linspace(-88, 88, 600)) + 1.3, np.linspace(17, 201, 600)
    table = fields.pattern(fields.lopsided)
    found = table.at(pd.Series(theta), list(phi), interpolate=True)
    assert_allclose([found.e_theta, found.e_phi], fields.lopsided(theta, phi), 0, 1e-4)
    point = table.at(theta[77], phi[77], interpolate=True)
    assert found.gain("right")[77] == pytest.approx(point.gain("right"))


def test_angles_broadcast_and_may_be_rounded():
    table = fields.pattern(fields.lopsided)
    assert_array_equal(table.at([10, 20], 30).phi, [30, 30])
    assert table.at([[10], [20]], [0, 5, 10]).theta.tolist() == [10] * 3 + [20] * 3
    assert table.at([10.005], [29.995]).gain()[0] == table.at(10, 30).gain()
    for scalar in ("10", np.array(10), np.float32(10)):
        assert isinstance(table.at(scalar, 30), necpol.Point)


def test_direction_that_the_table_lacks_is_named():
    with pytest.raises(necpol.SelectionError, match=r"θ = 12°, φ = 7°.*interpolate="):
        fields.helix().at([10, 12, 13], [15, 7, 7])


def test_pass_below_the_horizon_has_no_gain():
    sky = fields.sample("turnstile-over-ground")[1]
    gain = sky.at([33, 91, 120], 12, interpolate=True).gain()
    assert np.isnan(gain).tolist() == [False, True, True]


def test_gains_without_phases_are_taken_too():
    table = necpol.Pattern([0, 10, 20], 0, gains={"right": [3, 2, 1]})
    assert table.at([20, 0], 0).gain("right").tolist() == [1, 3]


@pytest.mark.parametrize(
    ("theta", "phi", "cause"),
    [
        ([1, 2], [1, 2, 3], "one of each"),
        (["north"], 0, "must be degrees"),
        ([], [], "at least one"),
        ([0, np.nan], 0, "finite"),
    ],
)
def test_bad_angles_are_refused(theta, phi, cause):
    with pytest.raises(necpol.SelectionError, match=cause):
        fields.helix().at(theta, phi, interpolate=True)
