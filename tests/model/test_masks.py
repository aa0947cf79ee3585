import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields

import mpl_necpol as necpol
from mpl_necpol import Margin, Mask
from mpl_necpol.model.answers import margins, masks

NAN = np.nan


def sloped(theta=None, phi=None, **keywords):
    """Return 6 dB less 1 for each 10° of θ, with a ripple of ±1 dB that peaks at +x."""
    theta = np.r_[0:181:5] if theta is None else theta
    theta, phi = np.meshgrid(theta, np.r_[0:360:5] if phi is None else phi)
    level = 6 - theta / 10 + np.cos(np.radians(phi)) * (theta % 180 > 0)
    return necpol.Pattern(theta, phi, total_db=level, **keywords)


@pytest.mark.parametrize("spelling", fields.SPELLINGS.values(), ids=fields.SPELLINGS)
def test_envelope_of_a_level_dipole_has_the_mean_of_power(spelling):
    band = fields.pattern(fields.x_dipole, *spelling).envelope()
    cosine = np.cos(np.radians(band.theta))
    assert_array_equal(band.theta, np.r_[0:181:5])
    assert_allclose(10 ** (band.min / 10), cosine**2, atol=1e-12)
    assert_allclose(10 ** (band.mean / 10), (1 + cosine**2) / 2)
    assert_allclose(band.max, 0, atol=1e-12)


def test_envelope_weighs_uneven_steps():
    phi = np.r_[0:30:1, 30:360:5]
    band = fields.pattern(fields.x_dipole, phi=phi).envelope()
    assert band.mean[band.theta == 90] == pytest.approx(-3.01, abs=0.01)


def test_envelope_turns_a_pole_that_is_given_once():
    whole = fields.pattern(fields.lopsided)
    keep = (whole.theta % 180 > 0) | (whole.phi == 0)
    parts = (whole.theta, whole.phi, whole.e_theta, whole.e_phi)
    once = necpol.Pattern(*(part[keep] for part in parts))
    for level in ("min", "mean", "max"):
        assert_allclose(*(getattr(p.envelope("theta"), level) for p in (once, whole)))


def test_envelope_is_blank_under_the_ground_and_where_a_value_is_missing():
    pattern = sloped(over_ground=True)
    blank = (pattern.theta == 20) & (pattern.phi == 40)
    band = pattern.replace(total_db=np.where(blank, NAN, pattern.total_db)).envelope()
    for level in (band.min, band.mean, band.max):
        assert_array_equal(np.isnan(level), (band.theta == 20) | (band.theta > 90))
        assert not level.flags.writeable


def test_envelope_of_no_field_is_minus_infinity():
    assert (fields.pattern(fields.z_dipole).envelope("phi").mean == -np.inf).all()


@pytest.mark.parametrize("phi", [[0, 180], [0, 90, 180, 270], np.r_[0:181:5]])
def test_some_planes_are_not_every_phi(phi):
    for call in (lambda p: p.envelope(), lambda p: p.margin(Mask([0, 9], lower=0))):
        with pytest.raises(necpol.SelectionError, match=r"Solve or measure.*cut\(phi="):
            call(sloped(phi=phi))


@pytest.mark.parametrize(
    ("mask", "angle", "lower"),
    [
        (
            Mask([0, 60], lower=[2, -4]),
            [0, 30, -30, 330, 60, 61],
            [2, -1, -1, -1, -4, NAN],
        ),
        (Mask([0, 60], lower=1, symmetric=False), [30, -30, 390], [1, NAN, 1]),
        (Mask([-20, 40], lower=[0, 6]), [-10, 10, -30, 350], [1, 3, 5, 1]),
        (Mask([0, 9, 9, 20], lower=[1, 1, 5, 5]), [8.9, 9, 9.1], [1, 5, 5]),
        (Mask([0, 9, 9, 20], lower=[5, 5, 1, 1]), [8.9, 9, 9.1], [5, 5, 1]),
        (Mask([0, 10, 20], lower=[1, 1, NAN]), [5, 10, 11], [1, 1, NAN]),
        (Mask([0, 360], lower=[0, 36]), [0, 10, -10], [36, 1, 35]),
        (Mask([1, 100], lower=lambda a: np.log10(a)), [0, -10, 100], [NAN, 1, 2]),
        (Mask([1, 100], lower=math.log10), [0, -10, 100], [NAN, 1, 2]),
        (Mask([0, 9], lower=lambda a: 1 if a < 5 else 2), [1, 7], [1, 2]),
        (Mask([0, 9], lower=lambda a: 3), [1, 7], [3, 3]),
    ],
)
def test_limits_at_any_angle(mask, angle, lower):
    found = masks.limits(mask, angle)
    assert_allclose(found[0], lower)
    assert np.isnan(found[1]).all()


def test_mask_is_frozen_and_pickles():
    mask = Mask([5, 10, 20, 30], lower=[0, 0, NAN, NAN], upper=[NAN, NAN, 1, 1])
    copy = pickle.loads(pickle.dumps(mask))
    assert masks.spans(copy) == [(5, 10), (20, 30)]
    assert_array_equal(masks.corners(copy), [-30, -20, -10, -5, 5, 10, 20, 30])
    with pytest.raises(AttributeError):
        mask.symmetric = False


@pytest.mark.parametrize(
    ("angle", "keywords", "message"),
    [
        ([0, 60], {}, "lower or an upper"),
        ([0, 60], {"lower": NAN}, "lower or an upper"),
        (60, {"lower": 0}, "two or more"),
        ([0, NAN], {"lower": 0}, "two or more"),
        ([330, 30], {"lower": 0}, "ascend"),
        ([0, 400], {"lower": 0}, "at most 360"),
        ([0, 60], {"lower": [1, 2, 3]}, "each of its 2"),
        ([0, 60], {"lower": "high"}, "must be numbers"),
        ([0, 60], {"lower": np.inf}, "can't be inf"),
        ([0, 60], {"lower": 3, "upper": [5, 1]}, "above its upper one at 60°"),
        ([-5, 60], {"upper": np.log10}, "no level at -5°"),
    ],
)
def test_bad_mask_is_refused(angle, keywords, message):
    with pytest.raises(necpol.NecPolError, match=message):
        Mask(angle, **keywords)


@pytest.mark.parametrize(
    ("where", "mask", "expected"),
    [
        ({"phi": 0}, Mask([0, 60], lower=[2, -3]), Margin(2, -60, True)),
        ({"phi": 0}, Mask([0, 60], lower=0), Margin(-1, -60, False)),
        ({"phi": 0}, Mask([0, 60], lower=0, symmetric=False), Margin(1, 60, True)),
        ({"phi": 0}, Mask([0, 60], lower=-9, upper=6), Margin(-0.5, 5, False)),
        ({"phi": 90}, Mask([0, 180], lower=-12), Margin(0, 180, True)),
        ({"theta": 60}, Mask([-90, 0], lower=0, symmetric=False), Margin(0, 270, True)),
        ({"theta": 60}, Mask([120, 180], upper=-1), Margin(-0.5, 120, False)),
    ],
)
def test_margin_of_a_cut(where, mask, expected):
    assert sloped().cut(**where).margin(mask) == expected


def test_margin_of_a_pattern_is_the_worst_over_phi():
    assert sloped().margin(Mask([0, 60], lower=0)) == Margin(-1, 60, False)
    assert sloped().margin(Mask([90, 180], upper=0)) == Margin(2, 90, True)
    half_offset = sloped(np.r_[2.5:180:5])
    assert half_offset.margin(Mask([0, 180], upper=7)) == Margin(0.25, 2.5, True)


def test_null_fails_a_lower_limit_and_passes_an_upper_one():
    dipole = fields.pattern(fields.z_dipole)
    assert dipole.margin(Mask([0, 90], lower=-99)) == Margin(-np.inf, 0, False)
    assert dipole.margin(Mask([0, 90], upper=0), "phi") == Margin(np.inf, 0, True)


def test_margin_takes_the_points_of_a_drawn_line():
    angle = np.r_[0.0:361:10]
    level = np.where(angle == 340, -7.0, 0.0)
    found = margins.margin_of_levels(Mask([0, 30], lower=-3), angle, level)
    assert found == Margin(-4, 340, False)


@pytest.mark.parametrize(
    ("data", "mask", "message"),
    [
        (sloped(np.r_[0:61:5]), Mask([0, 61], lower=-99), "61°; shorten"),
        (sloped(np.r_[10:61:5]), Mask([0, 60], lower=-99), "doesn't cover"),
        (sloped(np.r_[0:21:5, 50:91:5]), Mask([0, 60], lower=-99), "35°"),
        (sloped(over_ground=True), Mask([0, 100], lower=-99), "100°"),
        (sloped(np.r_[0:61:5]), Mask([100, 120], upper=99), "120°"),
        (sloped(), Mask([11, 14], upper=99), "no sample from 11° to 14°"),
    ],
)
def test_mask_beyond_the_data_never_passes(data, mask, message):
    for table in (data, data.cut(phi=0)):
        with pytest.raises(necpol.SelectionError, match=message):
            table.margin(mask)


def test_half_a_plane_is_told_to_drop_the_mirror_image():
    half = sloped(phi=[0]).cut()
    with pytest.raises(necpol.SelectionError, match="symmetric=False"):
        half.margin(Mask([0, 60], lower=0))
    assert half.margin(Mask([0, 60], lower=0, symmetric=False)).passed


def test_corner_that_fails_between_samples_is_warned_of():
    with pytest.warns(necpol.NecPolWarning, match="corner at 64°"):
        sloped().cut(phi=90).margin(Mask([0, 64], lower=-0.1))
