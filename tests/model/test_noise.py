"""Metrics of data with noise, holes, uneven steps or too few samples."""

import pickle

import numpy as np
import pytest
from support import fields
from support.decks import solved, tables
from support.outside import DATA, shared

import mpl_necpol as necpol

SEEDS = range(12)
STEPS = [0.25, 1, 2, 5]


def circle(step):
    return np.arange(-180.0, 180, step)


def metrics(angle, levels):
    return necpol.Pattern(angle, 0, total_db=levels).cut().metrics()


def table(name):
    return necpol.read(DATA / "measured" / f"{name}.csv")[0].cut()


def plain_beam(angle, floor=-33):
    """Return a beam 70° wide, without a lobe."""
    return np.maximum(-12 * (angle / 70) ** 2, floor)


def helix(angle):
    """Return the helix sample's right hand at any angles, by its Fourier series."""
    cut = fields.helix().cut(phi=0)
    terms = np.fft.fft((cut.e_theta + 1j * cut.e_phi)[:-1]) / 72 / np.sqrt(2)
    turns = np.outer(np.radians(angle + 180), np.fft.fftfreq(72, 1 / 72))
    return 20 * np.log10(abs(np.exp(1j * turns) @ terms))


def noisy(levels, rms_db, seed):
    return levels + np.random.default_rng(seed).normal(0, rms_db, len(levels))


def with_floor(field, floor_db, seed):
    real, imag = np.random.default_rng(seed).normal(size=(2, len(field)))
    return field + 10 ** (floor_db / 20) * (real + 1j * imag) / np.sqrt(2)


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("rms_db", [0.05, 0.2])
def test_noisy_helix_keeps_its_sidelobe_and_width(step, rms_db):
    angle = circle(step)
    clean = helix(angle)
    for seed in SEEDS:
        levels = noisy(clean, rms_db, seed)
        found = metrics(angle, levels)
        assert found.sidelobe_level == pytest.approx(-12.3, abs=1)
        assert found.beamwidth == pytest.approx(42.9, abs=3)
        assert (found.peak, found.peak_angle) == (levels.max(), angle[levels.argmax()])


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("rms_db", [0.05, 0.2, 0.5])
def test_noise_makes_no_lobe_and_does_not_lift_the_front(step, rms_db):
    angle = circle(step)
    for seed in SEEDS:
        found = metrics(angle, noisy(plain_beam(angle), rms_db, seed))
        assert found.sidelobe_level is None
        assert found.beamwidth == pytest.approx(70, abs=16 * rms_db)
        assert found.front_to_back == pytest.approx(33, abs=2 * rms_db)


@pytest.mark.parametrize("step", STEPS)
def test_noise_floor_is_no_lobe_and_hides_none_above_it(step):
    angle = circle(step)
    for seed in SEEDS:
        plain, lobed = (
            metrics(angle, 20 * np.log10(abs(with_floor(10 ** (db / 20), -45, seed))))
            for db in (plain_beam(angle, -300), helix(angle) - 11)
        )
        assert plain.sidelobe_level is None
        assert lobed.sidelobe_level == pytest.approx(-12.3, abs=1)


@pytest.mark.parametrize("step", [*STEPS, 10])
def test_noisy_twin_is_no_sidelobe_but_a_weaker_beam_is(step):
    angle = circle(step) + 0.1
    dipole = 20 * np.log10(abs(np.sin(np.radians(angle))))
    for seed in SEEDS:
        assert metrics(angle, noisy(dipole, 0.2, seed)).sidelobe_level is None
        weaker = metrics(angle, noisy(dipole - 2 * (angle < 0), 0.2, seed))
        assert weaker.sidelobe_level == pytest.approx(-2, abs=0.6)


@pytest.mark.parametrize("step", STEPS)
def test_noisy_crossed_dipoles_are_circular_over_89_9_degrees(step):
    angle = circle(step)
    e_theta, e_phi = fields.crossed_dipoles(angle, 0)
    for seed in SEEDS:
        parts = with_floor(e_theta, -35, seed), with_floor(e_phi, -35, seed + 100)
        found = necpol.Pattern(angle, 0, *parts).cut().metrics("right")
        assert found.axial_ratio_beamwidth == pytest.approx(89.9, abs=5)


def test_noise_holes_and_uneven_steps_together_on_half_a_circle():
    for seed in SEEDS:
        angle = np.cumsum(np.random.default_rng(seed).uniform(0.4, 1.6, 200)) - 100
        levels = noisy(helix(angle), 0.2, seed)
        levels[[30, 95, 140]] = np.nan
        found = metrics(angle, levels)
        assert found.sidelobe_level == pytest.approx(-12.3, abs=1)
        assert found.beamwidth == pytest.approx(42.9, abs=3)


@pytest.mark.parametrize("step", [0.25, 1, 5])
def test_shallow_lobe_in_clean_data_is_a_lobe(step):
    angle = circle(step)
    bump = 0.15 * np.exp(-(((angle - 140) / 10) ** 2))
    found = metrics(angle, np.round(plain_beam(angle, -20) + bump, 2))
    assert found.sidelobe_level == pytest.approx(-19.85)


@pytest.mark.parametrize("name", ["one-empty-cell", "uneven-steps"])
def test_table_has_a_beam_of_70_degrees_and_no_lobe(name):
    found = table(name).metrics()
    assert found.beamwidth == pytest.approx(70, abs=0.1)
    assert found.sidelobe_level is None


def test_empty_cell_anywhere_makes_no_lobe_and_costs_only_an_edge_beside_it():
    angle = circle(2)
    for empty in angle:
        found = metrics(angle, np.where(angle == empty, np.nan, plain_beam(angle)))
        assert found.sidelobe_level is None
        width = None if abs(empty) in (34, 36) else pytest.approx(70, abs=0.2)
        assert found.beamwidth == width


@pytest.mark.parametrize("start", range(-170, 150, 20))
def test_missing_sector_is_no_edge_of_a_lobe(start):
    angle = circle(2)
    angle = angle[(angle < start) | (angle > start + 30)]
    assert metrics(angle, plain_beam(angle, -300)).sidelobe_level is None


@pytest.mark.parametrize("angle", [np.r_[0:121], np.r_[-100:121]])
def test_lobe_that_rises_to_the_end_of_the_data_counts(angle):
    levels = np.maximum(plain_beam(angle), (angle - 120) / 2 - 28)
    assert metrics(angle, levels).sidelobe_level == -28


def test_beam_between_samples_has_no_width():
    path = shared("formats", "files", "grasp_cut", "reflector-conical-thetaphi.cut")
    assert necpol.read(path)[0].cut().metrics("co").beamwidth is None


@pytest.mark.parametrize(("step", "width"), [(10, 70), (30, 70), (60, None)])
def test_coarse_table_has_a_width_while_it_resolves_the_beam(step, width):
    found = metrics(circle(step), plain_beam(circle(step))).beamwidth
    assert found == (width and pytest.approx(width, abs=4))


def test_rounding_dust_is_no_figure():
    angle = circle(5)
    dust = noisy(np.full(len(angle), -300.0), 5, 0)
    gains = {"co": np.where(abs(angle) < 90, plain_beam(angle), dust), "cross": dust}
    cut = necpol.Pattern(angle, 0, gains=gains).cut()
    co = cut.metrics("co")
    assert (co.xpd, co.front_to_back, co.front_to_rear) == (np.inf,) * 3
    assert co.sidelobe_level is None
    gains["co"] = plain_beam(angle)
    cross = necpol.Pattern(angle, 0, gains=gains).cut().metrics("cross")
    assert (cross.peak, cross.xpd) == (dust.max(), -np.inf)
    assert (cross.beamwidth, cross.sidelobe_level, cross.front_to_back) == (None,) * 3


def test_slope_in_steps_of_0_015_degrees_has_no_lobe():
    assert tables("steps-of-0.015-degrees")[0].cut().metrics().sidelobe_level is None


def rippled():
    """Return a Yagi whose pattern a distant mast ripples, and NEC's front-to-back."""
    (yagi,) = tables("rippled-yagi")
    front = yagi.total_db.argmax()
    return yagi, yagi.total_db[front] - yagi.total_db[(front + 36) % 72]


DERIVED = {
    "itself": lambda yagi: yagi,
    "loaded": lambda yagi: necpol.load(solved("rippled-yagi")).patterns[0],
    "turned": lambda yagi: yagi.rotated(z=30).rotated(z=-30).moved(x=1),
    "resampled": lambda yagi: yagi.resampled(like=yagi),
    "realized": lambda yagi: yagi.as_realized(),
    "renamed": lambda yagi: yagi.replace(name="Yagi", metadata={}),
    "lossy": lambda yagi: yagi.replace(total_db=yagi.total_db - 0.4),
    "pickled": lambda yagi: pickle.loads(pickle.dumps(yagi)),
}


@pytest.mark.parametrize("derive", DERIVED.values(), ids=DERIVED)
def test_solvers_ripple_is_not_noise(derive):
    yagi, printed = rippled()
    found = derive(yagi).cut().metrics()
    assert printed == pytest.approx(13.87)
    assert (found.front_to_back, found.noise) == (pytest.approx(printed), 0)


def test_ripple_in_another_solvers_format_is_not_noise(tmp_path):
    yagi, printed = rippled()
    necpol.export(yagi, tmp_path / "yagi.cut", to="grasp")
    found = necpol.read(tmp_path / "yagi.cut")[0].cut().metrics()
    assert (found.front_to_back, found.noise) == (pytest.approx(printed), 0)


def test_ripple_in_xnec2cs_table_is_not_noise(tmp_path):
    yagi, printed = rippled()
    gains = [
        yagi.gain(name).clip(-999)
        for name in ("total", "phi", "theta", "right", "left")
    ]
    np.savetxt(
        tmp_path / "yagi.csv",
        np.c_[0 * yagi.phi + 299.8, yagi.phi, yagi.theta, np.transpose(gains)],
        "%.2f",
        ",",
        header="mhz,phi,theta,gain_total,gain_horiz,gain_vert,gain_rhcp,gain_lhcp",
        comments="",
    )
    found = necpol.read(tmp_path / "yagi.csv")[0].cut().metrics()
    assert (found.front_to_back, found.noise) == (pytest.approx(printed), 0)


def test_nec_pattern_from_an_older_pickle_has_no_noise():
    yagi, printed = rippled()
    older = object.__new__(necpol.Pattern)
    older.__setstate__({k: v for k, v in vars(yagi).items() if k != "_noise_free"})
    assert older.cut().metrics().front_to_back == pytest.approx(printed)


def test_other_data_says_what_noise_it_assumed_and_can_do_without():
    yagi, printed = rippled()
    cut = necpol.Pattern(yagi.theta, yagi.phi, total_db=yagi.total_db).cut()
    assert cut.metrics().noise > 0
    assert cut.metrics(noise=0).front_to_back == pytest.approx(printed)
    assert cut.metrics(noise=0).noise == 0


@pytest.mark.parametrize("rms_db", [0, 0.05, 0.2, 0.5])
def test_estimated_noise_is_the_noise_that_was_added(rms_db):
    angle = circle(1)
    found = metrics(angle, noisy(helix(angle), rms_db, 0))
    assert found.noise == pytest.approx(rms_db, rel=0.25)


def test_noise_added_to_a_solvers_levels_is_noise():
    exact = fields.helix()
    rough = [exact.replace(total_db=noisy(exact.total_db, 0.3, seed)) for seed in SEEDS]
    found = [table.cut(phi=0).metrics().noise for table in rough]
    assert np.median(found) == pytest.approx(0.3, rel=0.25)


def test_stated_noise_applies_where_none_can_be_estimated():
    angle = circle(15)
    cut = necpol.Pattern(angle, 0, total_db=noisy(plain_beam(angle), 0.3, 1)).cut()
    assert cut.metrics().sidelobe_level is not None
    found = cut.metrics(noise=0.3)
    assert (found.sidelobe_level, found.noise) == (None, 0.3)


@pytest.mark.parametrize("angle", [[0.0], [0.0, 10], [0.0, 90, 180, 270]])
def test_stated_noise_copes_with_a_few_samples_and_no_total(angle):
    cut = necpol.Pattern(angle, 0, gains={"co": plain_beam(np.array(angle))}).cut(phi=0)
    assert cut.metrics("co", noise=1).peak == 0


@pytest.mark.parametrize("noise", [-0.1, np.nan, np.inf, 50, "0", True, [0]])
def test_noise_must_be_a_few_decibels(noise):
    with pytest.raises(necpol.SelectionError, match="noise must be an rms"):
        fields.helix().cut().metrics(noise=noise)
