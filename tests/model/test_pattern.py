import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.checks import assert_same_tables

import mpl_necpol as necpol

spelt = pytest.mark.parametrize(
    "angles", fields.SPELLINGS.values(), ids=fields.SPELLINGS
)


@spelt
@pytest.mark.parametrize("phi", [0, 60, 200])
def test_plane_is_the_same_however_the_angles_are_spelt(angles, phi):
    cut = fields.pattern(fields.lopsided, *angles).cut(phi=phi)
    assert_array_equal(cut.angle, np.arange(-180, 181, 5))
    # The closed form, continued to negative θ, is continuous through the pole.
    assert_allclose(
        [cut.field("theta"), cut.field("phi")],
        fields.lopsided(cut.angle, phi),
        atol=1e-12,
    )


@spelt
def test_cone_is_the_same_however_the_angles_are_spelt(angles):
    cut = fields.pattern(fields.lopsided, *angles).cut(theta=40)
    assert_array_equal(cut.angle, np.arange(0, 360, 5))
    assert_allclose(
        [cut.field("theta"), cut.field("phi")],
        fields.lopsided(40, cut.angle),
        atol=1e-12,
    )


@spelt
def test_peak_and_at_name_a_direction_the_usual_way(angles):
    pattern = fields.pattern(fields.beam(40, 240), *angles)
    for point in (pattern.peak(), pattern.at(-40, 60), pattern.at(320, 420)):
        assert (point.theta, point.phi) == (40, 240)
        assert point.field("theta") == pytest.approx(fields.beam(40, 240)(40, 240)[0])


def test_pole_given_once_is_turned_to_the_plane_asked_for():
    theta, phi = np.array([0, 10, 10]), np.array([0, 0, 90])
    pattern = necpol.Pattern(theta, phi, *fields.x_dipole(theta, phi))
    assert_allclose(pattern.cut(phi=90).field("phi"), [-1, -1])
    assert pattern.at(0, 90).field("phi") == pytest.approx(-1)


def test_peak_is_the_middle_of_a_flat_top_and_then_the_positive_twin():
    assert (
        necpol.Pattern([0, 10, 20, 30, 40], 0, total_db=[0, 5, 5, 5, 0]).peak().theta
        == 20
    )
    twin = necpol.Pattern([-20, 0, 20], 0, total_db=[5, 0, 5]).peak()
    assert (twin.theta, twin.phi) == (20, 0)


def test_default_cut_is_phi_0_unless_that_misses_the_peak():
    assert fields.helix().cut().phi == 0
    assert fields.pattern(fields.beam(40, 60)).cut().phi == 60
    assert fields.pattern(fields.beam(40, 60)).cut(theta="peak").theta == 40
    assert fields.pattern(fields.z_dipole, 90).cut().kind == "cone"


def test_half_that_the_table_lacks_stays_empty():
    assert fields.pattern(fields.lopsided, phi=[0, 90]).cut(phi=0).angle.min() == 0


def test_missing_cut_or_direction_names_the_nearest():
    with pytest.raises(necpol.SelectionError, match="φ = 0° and 15°"):
        fields.helix().cut(phi=7)
    with pytest.raises(necpol.SelectionError, match="θ = 10°, φ = 15°"):
        fields.helix().at(11, 14)


def test_gain_below_the_horizon_is_nan_over_ground():
    cut = fields.sample("turnstile-over-ground")[0].cut()
    assert_array_equal(np.isnan(cut.gain()), np.abs(cut.angle) > 90)


def test_pattern_is_frozen_also_after_pickling():
    copy = pickle.loads(pickle.dumps(fields.helix()))
    assert_same_tables([copy], [fields.helix()])
    for pattern in (copy, fields.helix()):
        with pytest.raises(AttributeError):
            pattern.frequency = 1
        with pytest.raises(ValueError, match="read-only"):
            pattern.e_theta[0] = 0
    assert "\n" not in repr(copy)


def test_pattern_does_not_share_the_callers_arrays():
    theta = np.array([0.0, 10.0])
    pattern = necpol.Pattern(theta, 0, total_db=[1, 2])
    theta[0] = 99
    assert pattern.theta[0] == 0


@pytest.mark.parametrize(
    ("arguments", "keywords", "advice"),
    [
        (([0, 1], [0, 1, 2], np.ones((2, 3)), np.ones((2, 3))), {}, "np.meshgrid"),
        ((0, 0, 1), {}, "both e_theta and e_phi"),
        ((0, 0), {}, "needs e_theta"),
        ((np.nan, 0, 1, 1), {}, "NaN"),
        ((0, 0, 1, 1), {"frequency": -1}, "positive"),
        ((0, 0, 1, 1), {"gain_type": "dBi"}, "realized"),
        (([], [], [], []), {}, "at least one"),
    ],
)
def test_constructor_refuses_with_advice(arguments, keywords, advice):
    with pytest.raises(necpol.NecPolError, match=advice):
        necpol.Pattern(*arguments, **keywords)
