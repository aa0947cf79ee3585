import pickle

import numpy as np
import pytest
from support import fields
from support.decks import tables

import mpl_necpol as necpol

FINE = np.arange(-180, 180, 0.25)


def cone(amplitude, degrees=FINE):
    return necpol.Pattern(90, degrees, amplitude, 0).cut()


def line_source(offset_deg):
    radians = np.radians(offset_deg)
    return np.sinc(8 * np.sin(radians)) * (np.cos(radians) > 0)


def test_short_dipole_is_90_degrees_wide_and_its_twin_is_no_sidelobe():
    metrics = fields.pattern(fields.z_dipole, FINE, 0).cut().metrics()
    assert metrics.beamwidth == pytest.approx(90, abs=0.2)
    assert (metrics.peak_angle, metrics.sidelobe_level) == (90, None)
    assert metrics.front_to_back == pytest.approx(0)


def test_half_wave_dipole_is_78_degrees_wide():
    theta = np.radians(FINE + 0.125)
    cut = cone(np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta))
    assert cut.metrics().beamwidth == pytest.approx(78, abs=0.1)


@pytest.mark.parametrize("towards", [90, 0, 1, 180, 359])
@pytest.mark.parametrize("kind", ["cone", "plane"])
def test_line_source_has_its_first_sidelobe_wherever_the_seam_is(towards, kind):
    amplitude = line_source(FINE - towards)
    cut = (
        cone(amplitude)
        if kind == "cone"
        else necpol.Pattern(FINE, 0, amplitude, 0).cut()
    )
    metrics = cut.metrics()
    assert metrics.sidelobe_level == pytest.approx(-13.26, abs=0.02)
    assert metrics.beamwidth == pytest.approx(
        2 * np.degrees(np.arcsin(0.4422 / 8)), abs=0.02
    )
    assert metrics.peak_angle % 360 == towards


@pytest.mark.parametrize("hand", ["right", "left"])
def test_crossed_dipoles_are_circular_over_89_9_degrees(hand):
    metrics = fields.pattern(fields.crossed_dipoles, FINE, 0).cut().metrics(hand)
    assert metrics.axial_ratio_beamwidth == pytest.approx(89.9, abs=0.05)
    assert metrics.axial_ratio == pytest.approx(0, abs=1e-9)


def test_circle_has_no_beamwidth():
    assert cone(np.ones(len(FINE))).metrics().beamwidth is None


def test_beam_cut_off_by_the_edge_has_no_beamwidth_and_no_back():
    degrees = np.arange(-20.0, 91)
    metrics = cone(np.cos(np.radians(degrees)), degrees).metrics()
    assert (metrics.beamwidth, metrics.front_to_back) == (None, None)


def test_front_to_back_counts_the_other_hand_behind():
    metrics = fields.helix().cut(phi=0).metrics("right")
    assert metrics.front_to_back == pytest.approx(15.7, abs=0.05)


def test_back_over_ground_is_at_the_same_elevation():
    theta = np.arange(-90, 91, 30)
    levels = [-9, -7, -9, -9, 0, 5, -9]
    cut = necpol.Pattern(theta, 0, total_db=levels, over_ground=True).cut()
    assert cut.metrics().front_to_back == 12


def test_xpd_is_the_distance_to_the_partner():
    cut = necpol.Pattern([0, 10], 0, gains={"co": [3, 0], "cross": [-22, -5]}).cut()
    assert (cut.metrics("co").xpd, cut.metrics().xpd) == (25, None)


def test_yagi_has_24_3_db_from_front_to_rear_at_its_take_off_angle():
    metrics = tables("yagi-15m")[0].cut(theta=71).metrics()
    assert metrics.front_to_rear == pytest.approx(24.3, abs=0.05)


def test_rear_begins_90_degrees_away():
    metrics = cone(2 + np.cos(np.radians(FINE - 40))).metrics()
    assert metrics.front_to_rear == pytest.approx(20 * np.log10(3 / 2))


def test_rear_over_ground_is_beyond_the_zenith():
    levels = [-9, -7, -4, 2, 0, 5, -9]
    table = necpol.Pattern(np.r_[-90:91:30], 0, total_db=levels, over_ground=True)
    assert table.cut().metrics().front_to_rear == 9


def test_cut_without_a_back_has_no_rear():
    degrees = np.arange(-120.0, 121)
    assert (
        cone(2 + np.cos(np.radians(degrees)), degrees).metrics().front_to_rear is None
    )


def test_metrics_pickled_before_front_to_rear_still_load():
    metrics = pickle.loads(
        b"ccopy_reg\n_reconstructor\n(cmpl_necpol.model.metrics\nMetrics\n"
        b"c__builtin__\nobject\nNtR(dVpeak\nF1.0\nsVxpd\nF20.0\nsb."
    )
    assert metrics == type(metrics)(peak=1, xpd=20)
    assert repr(metrics).count("xpd=20.0, front_to_rear=None, noise=None, ") == 1
