import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import fields

import mpl_necpol as necpol

PAIRS = [
    ("theta", "phi"),
    ("left", "right"),
    ("co", "cross"),
    ("plus45", "minus45"),
    ("major", "minor"),
]
amplitudes = st.complex_numbers(min_magnitude=1e-3, max_magnitude=1e3)


def power(field, component, **keywords):
    return 10 ** (field.gain(component, **keywords) / 10)


def test_crossed_dipoles_give_the_closed_form_in_each_hand():
    pattern = fields.pattern(fields.crossed_dipoles)
    cosine = np.cos(np.radians(pattern.theta))
    assert_allclose(power(pattern, "right"), (1 + cosine) ** 2 / 2, atol=1e-12)
    assert_allclose(power(pattern, "left"), (1 - cosine) ** 2 / 2, atol=1e-12)


def test_crossed_dipoles_have_axial_ratio_of_minus_20_log_cosine():
    cut = fields.pattern(fields.crossed_dipoles, np.arange(0, 90, 5), 0).cut()
    expected = -20 * np.log10(np.cos(np.radians(cut.angle)))
    assert_allclose(cut.axial_ratio(), expected, atol=1e-9)


def test_hand_is_right_above_crossed_dipoles_linear_beside_and_left_below():
    pattern = fields.pattern(fields.crossed_dipoles)
    assert [pattern.at(theta, 30).handedness() for theta in (10, 90, 170)] == [1, 0, -1]
    assert pattern.at(90, 30).axial_ratio() == np.inf


def test_huygens_source_has_no_ludwig3_cross_polar_part():
    pattern = fields.pattern(fields.huygens)
    assert power(pattern, "cross").max() < 1e-25
    assert power(pattern, "co", copol_angle=90).max() < 1e-25


def test_slant_follows_the_sum_of_the_fields():
    point = necpol.Pattern(90, 0, 1, 1).at(90, 0)
    assert point.field("plus45") == pytest.approx(2**0.5)
    assert point.gain("minus45") == -np.inf
    assert point.tilt() == pytest.approx(45)


@given(amplitudes, amplitudes, st.floats(0, 360), st.floats(-180, 180))
def test_each_pair_adds_up_to_the_total(e_theta, e_phi, phi, copol_angle):
    pattern = necpol.Pattern(50, phi, e_theta, e_phi, total_db=7)
    for pair in PAIRS:
        total = sum(power(pattern, name, copol_angle=copol_angle) for name in pair)
        assert_allclose(total, 10**0.7)


@given(amplitudes, amplitudes)
def test_ellipse_axes_are_the_extremes_of_the_field_in_time(e_theta, e_phi):
    turning = np.exp(1j * np.linspace(0, np.pi, 20_001))
    length = np.hypot((e_theta * turning).real, (e_phi * turning).real)
    point = necpol.Pattern(50, 0, e_theta, e_phi).at(50, 0)
    axes = [abs(point.field(name)) for name in ("major", "minor")]
    assert_allclose(axes, [length.max(), length.min()], atol=2e-4 * length.max())


def test_spiral_mode_1_has_its_whole_gain_in_the_right_hand():
    axis = fields.sample("spiral-mode1")[0].at(0, 0)
    gains = [axis.gain(name) for name in ("right", "theta", "phi")]
    assert gains == pytest.approx([8.92, 5.91, 5.91], abs=0.005)


def test_spiral_mode_2_has_a_null_between_two_lobes():
    cut = fields.sample("spiral-mode2")[0].cut()
    gain = dict(zip(cut.angle, cut.gain("right"), strict=True))
    assert gain[0] < -60
    assert [gain[-39], gain[39], max(gain.values())] == pytest.approx(
        [3.97] * 3, abs=0.006
    )


@pytest.mark.parametrize(
    ("alias", "name"),
    [("RHCP", "right"), ("lhc", "left"), ("Vertical", "theta"), ("horizontal", "phi")],
)
def test_other_names_mean_the_same_component(alias, name):
    assert_allclose(fields.helix().gain(alias), fields.helix().gain(name))


def test_unknown_component_lists_the_choices():
    with pytest.raises(
        necpol.SelectionError, match=r"'round'.*circular \(left, right\)"
    ):
        fields.helix().gain("round")


def test_no_field_is_minus_infinity_in_every_component():
    point = necpol.Pattern(0, 0, 0, 0).at(0, 0)
    assert {point.gain(name) for pair in PAIRS for name in pair} == {-np.inf}
    assert point.handedness() == 0


def test_gains_without_phase_give_their_total_and_say_what_they_lack():
    pattern = necpol.Pattern([0, 10], 0, gains={"RHCP": [0, 0], "LHCP": [0, -20]})
    assert_allclose(pattern.gain(), [3.0103, 0.0432], atol=1e-4)
    assert_allclose(pattern.axial_ratio(), [np.inf, 20 * np.log10(1.1 / 0.9)])
    with pytest.raises(necpol.SelectionError, match=r"without phases.*right, left"):
        pattern.gain("theta")
