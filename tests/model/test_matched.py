import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import fields

import mpl_necpol as necpol
from mpl_necpol import Polarization

amplitudes = st.complex_numbers(min_magnitude=1e-3, max_magnitude=1e3)
WAVE = fields.pattern(fields.lopsided, np.r_[10:180:20], np.r_[0:360:40])
HANDS = necpol.Pattern(
    WAVE.theta, WAVE.phi, gains={hand: WAVE.gain(hand) for hand in ("left", "right")}
)


@given(amplitudes, amplitudes)
def test_waves_own_ellipse_gives_the_total(e_theta, e_phi):
    wave = necpol.Pattern(30, 40, e_theta, e_phi).at(30, 40)
    own = Polarization(wave.axial_ratio(), wave.handedness(), wave.tilt())
    assert wave.gain(own) == pytest.approx(wave.gain(), abs=1e-6)
    assert wave.gain(own.partner) < wave.gain() - 79


@pytest.mark.parametrize(
    ("matched", "name"),
    [
        (Polarization(0), "right"),
        (Polarization(0, "LHCP", 30), "left"),
        (Polarization(np.inf), "theta"),
        (Polarization(np.inf, tilt=-90), "phi"),
        (Polarization(np.inf, "left", 135), "minus45"),
        (Polarization(np.inf, tilt="best"), "major"),
        (Polarization(np.inf, tilt="worst"), "minor"),
    ],
)
def test_named_components_are_special_cases_even_without_phase(matched, name):
    bare = necpol.Pattern(WAVE.theta, WAVE.phi, gains={name: WAVE.gain(name)})
    for pattern in (WAVE, bare):
        assert_allclose(pattern.gain(matched), WAVE.gain(name))


@pytest.mark.parametrize("ratio", [0, 3, 12, np.inf])
@pytest.mark.parametrize("hand", ["right", "left"])
def test_worst_and_best_match_a_search_over_tilt(ratio, hand):
    gains = [WAVE.gain(Polarization(ratio, hand, t)) for t in np.r_[-90:90:0.25]]
    for tilt, pick in (("worst", np.min), ("best", np.max)):
        found = WAVE.gain(Polarization(ratio, hand, tilt))
        assert_allclose(HANDS.gain(Polarization(ratio, hand, tilt)), found)
        # A search in steps can't reach the bottom of a null.
        clear = found > WAVE.gain() - 17
        assert_allclose(found[clear], pick(gains, axis=0)[clear], atol=0.005)


@pytest.mark.parametrize("tilt", [0, -33.3, 90, "worst", "best"])
def test_partner_has_the_rest_of_the_power(tilt):
    one = Polarization(3, "left", tilt)
    powers = [10 ** (WAVE.gain(part) / 10) for part in (one, one.partner, "total")]
    assert_allclose(powers[0] + powers[1], powers[2])
    assert one.partner.partner == one


def test_it_is_a_value_with_a_name_and_a_label():
    one = Polarization(1.5, "left", -30)
    copy = pickle.loads(pickle.dumps(one))
    assert {one, copy, Polarization(1.5, -1, 150)} == {one}
    assert repr(copy) == "Polarization(axial_ratio=1.5, hand='left', tilt=-30.0)"
    assert copy.name == "matched_left_1p5db_tilt_minus30"
    assert copy.label == "LHCP (AR 1.5 dB, tilt −30°)"
    assert Polarization(3).name == "matched_right_3db_tilt_0"
    with pytest.raises(AttributeError):
        one.tilt = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Polarization(-1), "number of dB"),
        (lambda: Polarization(np.nan), "number of dB"),
        (lambda: Polarization("right"), "number of dB"),
        (lambda: Polarization(3, "up"), "no hand 'up'"),
        (lambda: Polarization(3, 0), "no hand 0"),
        (lambda: Polarization(3, tilt="mean"), "'worst' or 'best'"),
        (lambda: Polarization(3, tilt=np.nan), "'worst' or 'best'"),
        (lambda: WAVE.field(Polarization(3, tilt="worst")), "no field or phase"),
        (lambda: HANDS.gain(Polarization(3)), "needs phases"),
        (lambda: WAVE.gain([Polarization(3), "left"]), r"choose Polarization\("),
    ],
)
def test_what_makes_no_sense_is_refused(call, message):
    with pytest.raises(necpol.SelectionError, match=message):
        call()


@pytest.mark.parametrize("tilt", [20, "worst"])
def test_every_view_and_figure_takes_it(tilt, tmp_path):
    one, helix = Polarization(3, tilt=tilt), fields.helix()
    cut = helix.cut(phi=0)
    for view in (necpol.plot, necpol.plot_cartesian):
        line = view(helix, phi=0, basis=[one, "total"]).lines[0]
        assert one.label in line.get_label()
        assert np.nanmax(line.get_ydata()) == pytest.approx(cut.gain(one).max())
    for view in (necpol.plot_sky, necpol.plot_3d):
        view(helix, basis=one)
    necpol.plot_sweep(fields.sample("helix"), basis=one)

    metrics = cut.metrics(one)
    peak = helix.at(metrics.peak_angle, 0)
    assert metrics.xpd == pytest.approx(peak.gain(one) - peak.gain(one.partner))
    swept = necpol.sweep(fields.sample("helix"), theta=0, phi=0)
    assert swept.gain(one)[2] == pytest.approx(helix.at(0, 0).gain(one))

    necpol.export(helix, path := tmp_path / "a.csv", basis=one)
    written = np.genfromtxt(path, delimiter=",", names=True)
    assert_allclose(written[f"{one.name}_db"], helix.gain(one))
    assert_allclose(necpol.read(path)[0].gain(one), helix.gain(one))
