import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.decks import deck_text, solved, tables

import mpl_necpol as necpol

GAUSS = np.degrees(np.arccos(np.polynomial.legendre.leggauss(60)[0]))


def grid(theta, phi):
    return [angles.ravel() for angles in np.meshgrid(theta, phi)]


def rings(theta, count):
    """Return directions with `count(θ)` equal steps round each ring."""
    pairs = [(t, p) for t in theta for p in np.linspace(0, 360, count(t), False)]
    return np.transpose(pairs)


LAYOUTS = {
    **{name: grid(*angles) for name, angles in fields.SPELLINGS.items()},
    "360-repeated": grid(np.r_[0:181:2], np.r_[0:361:5]),
    "twice": grid(np.r_[-180:181:3], np.r_[0:361:5]),
    "half-offset": grid(np.r_[1:180:2], np.r_[2.5:360:5]),
    "uneven": grid(np.r_[0:30:1, 30:120:3, 120:181:5], np.r_[0:90:2, 90:360:10]),
    "gauss": grid(GAUSS, np.r_[-180:180:6]),
    "equal-area": grid(np.degrees(np.arccos(np.linspace(1, -1, 201))), np.r_[0:360:9]),
    "poles-once": rings(np.r_[0:181:3], lambda t: 72 if t % 180 else 1),
    "thinned": rings(np.r_[0:181:3], lambda t: 1 + int(119 * np.sin(np.radians(t)))),
}
layouts = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)


def dipole(theta, phi, vector=(0, 0, 1), **keywords):
    """Return a lossless short dipole, or several."""
    current = np.sqrt(1.5) * np.divide(vector, np.linalg.norm(vector))
    field = fields.from_vector(current)(theta, phi)
    return necpol.Pattern(theta, phi, *field, **{"gain_type": "gain"} | keywords)


def sphere(**keywords):
    return dipole(*LAYOUTS["usual"], **keywords)


def monopole(theta, phi):
    return necpol.Pattern(
        theta,
        phi,
        np.sqrt(3) * np.sin(np.radians(theta)),
        0,
        gain_type="gain",
        over_ground=True,
    )


@layouts
@pytest.mark.parametrize("vector", [(0, 0, 1), (1, 0, 0), (1, 1, 0)])
def test_short_dipole_has_its_closed_forms_however_it_is_spelt(layout, vector):
    pattern = dipole(*layout, vector)
    assert pattern.solid_angles().sum() == pytest.approx(4 * np.pi, rel=1e-12)
    assert pattern.average_gain() == pytest.approx(1, abs=0.002)
    assert pattern.directivity() == pytest.approx(1.761, abs=0.01)


@layouts
def test_dipole_is_above_isotropic_on_its_known_share(layout):
    assert dipole(*layout, (1, 2, 3)).coverage(0) == pytest.approx(0.5774, abs=0.006)


@layouts
@pytest.mark.parametrize("within", [30, 31.7])
def test_cosine_squared_beam_has_its_share_in_a_cone(layout, within):
    theta, phi = layout
    beam = necpol.Pattern(theta, phi, np.maximum(np.cos(np.radians(theta)), 0), 0)
    expected = 1 - np.cos(np.radians(within)) ** 3
    assert beam.beam_efficiency(within) == pytest.approx(expected, abs=0.002)


def test_rows_that_repeat_a_direction_share_its_cell():
    pattern = dipole(*grid(np.r_[0:181:5], np.r_[0:361:5]))
    weight = pattern.solid_angles()[pattern.theta == 60]
    cell = np.radians(5) * (np.cos(np.radians(57.5)) - np.cos(np.radians(62.5)))
    assert_allclose(weight, np.r_[0.5, np.ones(71), 0.5] * cell)


def test_sector_has_the_solid_angle_between_its_edges():
    sector = dipole(*grid(np.r_[0:61:5], np.r_[-45:46:5]))
    assert sector.solid_angles().sum() == pytest.approx(np.pi / 2 * 0.5)


@pytest.mark.parametrize(
    "theta",
    [np.r_[0:91:2], np.r_[0:181:2], np.r_[-90:91:2], np.r_[1:90:2], np.r_[0:181:4]],
    ids=["sky", "sphere", "signed", "half-offset", "no-horizon"],
)
def test_monopole_over_perfect_ground_loses_nothing(theta):
    pattern = monopole(*grid(theta, np.r_[0:360:10]))
    weight = pattern.solid_angles()
    assert weight.sum() == pytest.approx(2 * np.pi)
    assert not weight[pattern.theta > 90].any()
    assert pattern.average_gain() == pytest.approx(1, abs=0.002)
    assert pattern.directivity() == pytest.approx(4.771, abs=0.01)
    assert pattern.coverage(-np.inf) == pattern.coverage(-np.inf, within=120) == 1
    assert pattern.coverage(0) == pytest.approx(np.sqrt(2 / 3), abs=0.015)


@pytest.mark.parametrize("deck", ["cubesat", "flag", "gnss", "yagi-15m"])
def test_average_gain_is_the_solvers_times_its_share_of_the_sphere(deck):
    text = solved(deck).read_text()
    printed, pis = re.search(r"POWER GAIN: +(\S+).*\(\+(\S+)\)\*PI", text).groups()
    expected = float(printed) * float(pis) / 4
    assert tables(deck)[0].average_gain() == pytest.approx(expected, rel=0.002)


def test_flag_has_its_receiving_directivity_factor():
    assert tables("flag")[0].directivity() == pytest.approx(7.77, abs=0.01)


def test_cubesat_coverage_counts_solid_angle_and_not_rows():
    assert tables("cubesat")[0].coverage(0, "right") == pytest.approx(0.131, abs=5e-4)


def test_component_is_measured_against_the_total_power():
    turnstile = sphere(vector=(1, -1j, 0))
    assert turnstile.directivity("right") == pytest.approx(1.761, abs=0.005)
    assert turnstile.directivity("phi") == pytest.approx(1.761 - 3.010, abs=0.005)
    assert turnstile.beam_efficiency(90, "right") == pytest.approx(7 / 16, abs=0.001)
    assert turnstile.beam_efficiency(180) == pytest.approx(1)
    along_y = sphere(vector=(0, 1, 0))
    assert along_y.beam_efficiency(20, "co", copol_angle=90) == pytest.approx(
        along_y.beam_efficiency(20), rel=0.001
    )


def test_pole_given_once_stands_for_every_phi():
    once = dipole(*LAYOUTS["poles-once"], (1, 0, 0))
    assert once.beam_efficiency(1, "theta") == pytest.approx(
        once.beam_efficiency(1) / 2
    )


def test_coverage_and_percentile_are_inverses():
    pattern = dipole(*grid(np.r_[0:180.1:0.25], np.r_[0:360:30]))
    q = np.array([10, 50, 80])
    gain = pattern.percentile(q)
    assert_allclose(10 ** (gain / 10), 1.5 * (1 - (1 - q / 100) ** 2), rtol=0.01)
    assert_allclose(pattern.coverage(gain), 1 - q / 100, atol=0.004)
    assert pattern.percentile(0) == -np.inf
    assert pattern.percentile(100) == pattern.peak().gain()
    assert pattern.coverage(2) == 0
    assert type(pattern.coverage(0)) is type(pattern.percentile(5)) is float


def test_coverage_of_a_cone_needs_only_the_cone():
    cap = dipole(*grid(np.r_[0:70.1:0.25], np.r_[0:360:30]))
    assert cap.coverage(0, within=60) == pytest.approx(2 / 3**0.5 - 1, abs=0.004)
    with pytest.raises(necpol.SelectionError, match="within 80° of"):
        cap.coverage(0, within=80)


@pytest.mark.parametrize("offset", [-4000, 19.5])
def test_as_directivity_puts_relative_levels_in_dbi(offset):
    true = sphere(vector=(1, -0.5j, 0))
    gains = {hand: true.gain(hand) + offset for hand in ("left", "right")}
    relative = necpol.Pattern(true.theta, true.phi, gains=gains)
    scaled = relative.as_directivity()
    assert (relative.gain_type, scaled.gain_type) == ("relative", "directivity")
    assert_allclose(scaled.gain("right"), true.gain("right"), atol=0.005)
    assert scaled.peak().gain() == pytest.approx(relative.directivity())
    assert scaled.as_directivity() is scaled


def test_cut_that_is_directivity_already_stays():
    cut = dipole(np.r_[0:181:5], 0, gain_type="directivity")
    assert cut.as_directivity() is cut


NEC = {"engine": "nec2c"}


def without(drop):
    theta, phi = LAYOUTS["usual"]
    keep = ~drop(theta, phi)
    return dipole(theta[keep], phi[keep], name="a.out", metadata=NEC)


def scattered():
    random = np.random.default_rng(1)
    theta = np.degrees(np.arccos(random.uniform(-1, 1, 2000)))
    return dipole(theta, random.uniform(0, 360, 2000))


def one_blank():
    return sphere().replace(total_db=np.where(np.arange(37 * 72) == 50, np.nan, 0))


CARD = ".*'RP 0 37 73 1000 0 0 5 5'"
PARTS = {
    "between θ = 90° and 180°.*over_ground=True": without(lambda t, p: t > 90),
    "between θ = 165° and 180°" + CARD: without(lambda t, p: t > 165),
    "between θ = 0° and 5°" + CARD: without(lambda t, p: t < 5),
    "between θ = 55° and 85°" + CARD: without(lambda t, p: abs(t - 70) < 15),
    "round in φ at θ = 5°" + CARD: without(lambda t, p: p > 180),
    "round in φ at θ = 40°" + CARD: without(lambda t, p: (t == 40) & (p == 100)),
    "a.out is only one cut" + CARD: without(lambda t, p: p % 180 > 0),
    "only one cut": without(lambda t, p: t != 90),
    "planes φ = 0°, 90°" + CARD: without(lambda t, p: p % 90 > 0),
    "round in φ": without(lambda t, p: ~np.isin(p % 180, [0, 45, 90])),
    "no value at θ = 65°, φ = 5°": one_blank(),
    "scattered.*resampled": scattered(),
    "between θ = 80° and 90°.*RP 0 46 181": monopole(
        *grid(np.r_[0:81:2], np.r_[0:360:5])
    ).replace(metadata=NEC),
    "only one cut.*sphere. Solve or measure those directions$": dipole(
        *grid([90], np.r_[0:360:5])
    ),
}


@pytest.mark.parametrize("message", PARTS)
@pytest.mark.parametrize(
    "call",
    [
        lambda p: p.average_gain(),
        lambda p: p.directivity(),
        lambda p: p.as_directivity(),
        lambda p: p.beam_efficiency(10),
        lambda p: p.coverage(0),
        lambda p: p.percentile(50),
    ],
)
def test_part_of_a_sphere_is_refused_with_the_way_out(message, call):
    with pytest.raises(necpol.SelectionError, match=message):
        call(PARTS[message])


def test_card_in_the_message_gives_the_answer():
    def with_card(card):
        return tables(re.sub("RP .*", card, deck_text("flag")))[0]

    with pytest.raises(necpol.SelectionError) as refusal:
        with_card("RP 0 19 1 1000 0 0 5 0").directivity()
    card = re.search("'(RP .*)'", str(refusal.value))[1]
    assert with_card(card).directivity() == pytest.approx(7.77, abs=0.03)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sphere(gain_type="relative").average_gain(), "relative levels"),
        (lambda: sphere(gain_type="relative").coverage(0), "as_directivity"),
        (lambda: sphere(gain_type="relative").percentile(5), "as_directivity"),
        (lambda: sphere(gain_type="directivity").average_gain(), "ask the solver"),
        (lambda: sphere().replace(total_db=-np.inf).directivity(), "no field"),
        (lambda: sphere().coverage(np.nan), "above must"),
        (lambda: sphere().coverage("right"), "above must"),
        (lambda: sphere().percentile(101), "0 to 100"),
        (lambda: sphere().beam_efficiency(0), "within must"),
        (lambda: sphere().coverage(0, within=200), "within must"),
        (lambda: sphere().directivity("circular"), "only one component"),
        (
            lambda: necpol.Pattern(*LAYOUTS["usual"], gains={"co": 0}).directivity(
                "co"
            ),
            "both polarizations",
        ),
    ],
)
def test_what_has_no_answer_is_refused(call, message):
    with pytest.raises(necpol.SelectionError, match=message):
        call()


def test_beam_narrower_than_the_grid_is_warned_of():
    theta, phi = LAYOUTS["usual"]
    pencil = necpol.Pattern(theta, phi, total_db=-3 * theta**2.0)
    with pytest.warns(necpol.NecPolWarning, match="too coarse"):
        pencil.directivity()


@pytest.mark.parametrize(
    ("boresight", "roll", "error"),
    [("+x", 0, 0.002), ("-z", 0, 0.002), ("+y", 45, 0.002), ((70, 20), 10, 0.01)],
)
def test_ground_stays_out_of_the_integrals_after_a_turn(boresight, roll, error):
    sky = monopole(*grid(np.r_[0:91:5], np.r_[0:360:5]))
    turned = sky.aligned(boresight, roll=roll)
    assert turned.solid_angles().sum() == pytest.approx(2 * np.pi)
    assert turned.average_gain() == pytest.approx(1, abs=error)
    assert turned.coverage(-np.inf) == 1
    assert turned.as_directivity().peak().gain() == pytest.approx(4.771, abs=0.04)


def test_aligned_flag_keeps_its_receiving_directivity_factor():
    assert tables("flag")[0].aligned("+x").directivity() == pytest.approx(
        7.77, abs=0.02
    )
