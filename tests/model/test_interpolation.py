"""Values between the samples, against closed forms and nec2c's own finer runs."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields
from support.frames import (
    assert_gains,
    assert_phases,
    helix,
    on_rows,
    without_phase,
    yagi,
)
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.model import cutting
from mpl_necpol.model.frames.comparison import compared
from mpl_necpol.model.geometry.directions import Plane
from mpl_necpol.model.polarization.components import TOTAL, Component

RANDOM = np.random.default_rng(1)
ANYWHERE = on_rows(
    fields.lopsided,
    np.r_[0, 180, 0.3, 179.1, RANDOM.uniform(-180, 180, 300)],
    np.r_[33, 77, 359.9, 0.1, RANDOM.uniform(-360, 360, 300)],
)
SPHERES = fields.SPELLINGS | {
    "from-180": (np.arange(0, 181, 5), np.arange(-180, 181, 5)),
    "no-poles": (np.arange(2.5, 180, 5), np.arange(0, 360, 5)),
    "odd-count": (np.arange(0, 181, 4), np.arange(0, 360, 8)),
    "uneven": (
        np.r_[0:20:1, 20:60:4, 60:181:8],
        np.r_[0:90:3, 90:180:6, 180:360:10],
    ),
}


def assert_same_field(found, truth, where=slice(None), atol=3e-4):
    for name in ("theta", "phi"):
        assert_allclose(found.field(name)[where], truth.field(name)[where], atol=atol)


@pytest.mark.parametrize("angles", SPHERES.values(), ids=SPHERES)
def test_sphere_is_interpolated_however_it_is_spelt(angles):
    found = fields.pattern(fields.lopsided, *angles).resampled(like=ANYWHERE)
    assert_array_equal([found.theta, found.phi], [ANYWHERE.theta, ANYWHERE.phi])
    assert_same_field(found, ANYWHERE)


def test_helix_from_5_degrees_is_within_a_twentieth_of_a_decibel():
    truth = helix(3, 8)
    found = helix().resampled(like=truth)
    assert_gains(found, truth, 0.05)
    assert_phases(found, truth, 0.2)
    assert_gains(without_phase(helix()).resampled(like=truth), truth, 0.05)


def test_yagi_over_ground_is_within_a_tenth_of_a_decibel():
    truth = yagi(1, 8)
    assert_gains(yagi().resampled(like=truth), truth, 0.1)


@pytest.mark.parametrize("move", [(2.313, 0, 0), (0, 0, 2.313), (1.3, -1.3, 1.3)])
def test_helix_ten_wavelengths_from_the_origin_keeps_its_gains(move):
    truth, found = helix(3, 8), helix(move=move).resampled(like=helix(3, 8))
    assert_gains(found, truth, 0.1)
    strong = truth.gain() > truth.gain().max() - 3
    assert_array_equal(found.handedness()[strong], 1)
    assert_allclose(found.axial_ratio()[strong], truth.axial_ratio()[strong], atol=0.02)


def test_phase_that_cannot_be_had_is_refused_and_the_advice_works():
    far = helix(move=(2.313, 0, 0))
    lost = far.resampled(like=helix(3, 8))
    for table in (lost, lost.cut(phi=0), lost.moved(z=1), lost.replace(name="a")):
        with pytest.raises(necpol.SelectionError, match=r"phase turns.*moved\(\)"):
            table.field("right")
    assert_phases(far.moved(x=-2.313).resampled(like=lost), helix(3, 8), 1)
    assert_array_equal(far.resampled(like=far).field("right"), far.field("right"))


def test_phase_survives_a_few_wavelengths_from_the_origin():
    truth = helix(3, 8).moved(0.6, 0, 0.3)
    assert_phases(helix().moved(0.6, 0, 0.3).resampled(like=truth), truth, 0.2)


@pytest.mark.parametrize("step", [15, 20, 30, 45])
def test_coarse_table_is_warned_of_but_not_at_its_own_samples(step):
    coarse = helix().resampled(np.arange(0, 181, step), np.arange(0, 360, step))
    for table in (coarse, without_phase(coarse)):
        with pytest.warns(necpol.NecPolWarning, match="too coarse") as caught:
            table.resampled(like=ANYWHERE)
        assert len(caught) == 1
        table.resampled(like=coarse)


def test_smooth_pattern_needs_few_samples():
    dipole = fields.pattern(fields.x_dipole, np.r_[0:181:30], np.r_[0:360:30])
    truth = fields.pattern(fields.x_dipole)
    assert_gains(dipole.resampled(like=truth), truth, 0.3)


def test_at_and_cut_interpolate_only_on_request():
    pattern = fields.pattern(fields.lopsided)
    point = pattern.at(-41, 62.5, interpolate=True)
    assert (point.theta, point.phi) == (41, 242.5)
    assert point.field("phi") == pytest.approx(fields.lopsided(41, 242.5)[1], abs=1e-5)
    plane = pattern.cut(phi=7, interpolate=True)
    assert_array_equal(plane.angle, np.arange(-180, 181, 5))
    assert_allclose(plane.field("theta"), fields.lopsided(plane.angle, 7)[0], atol=1e-5)
    cone = pattern.cut(elevation=12, interpolate=True)
    assert (cone.theta, len(cone.angle)) == (78, 72)
    assert_allclose(cone.field("theta"), fields.lopsided(78, cone.angle)[0], atol=1e-5)
    for ask in (lambda: pattern.at(41, 62), lambda: pattern.cut(phi=7)):
        with pytest.raises(necpol.SelectionError, match="interpolate=True"):
            ask()


def test_error_does_not_advise_interpolating_where_that_gives_nothing():
    sector = fields.pattern(fields.lopsided, np.r_[0:61:5], np.r_[0:41:5])
    planes = fields.pattern(fields.lopsided, phi=[0, 90, 180, 270])
    ground = fields.pattern(fields.lopsided, over_ground=True)
    for ask in (
        lambda: sector.at(70, 20),
        lambda: sector.cut(phi=100),
        lambda: planes.cut(phi=45),
        lambda: planes.cut(theta=42),
        lambda: ground.at(101, 0),
        lambda: cutting.cut_along(sector, Plane(100), interpolate=True),
        lambda: cutting.point_towards(sector, 70, 20, interpolate=True),
    ):
        with pytest.raises(necpol.SelectionError) as caught:
            ask()
        assert "interpolate=True" not in str(caught.value)
    assert np.isnan(sector.at(70, 20, interpolate=True).gain())
    assert np.isnan(sector.cut(theta=100, interpolate=True).gain()).all()
    assert np.isnan(planes.at(40, 45, interpolate=True).gain())


def test_half_plane_that_the_table_lacks_is_filled_in():
    pattern = fields.pattern(fields.lopsided, *SPHERES["odd-count"])
    assert pattern.cut(phi=0).angle.min() == 0
    assert pattern.cut(phi=0, interpolate=True).angle.min() == -180


def test_nothing_is_invented_beyond_a_sector_across_a_gap_or_in_a_hole():
    theta, phi = np.r_[20:61:5, 100:141:5], np.r_[-40:41:5]
    sector = fields.pattern(fields.lopsided, theta, phi)
    hole = (sector.theta == 40) & (sector.phi == 0)
    sector = sector.replace(total_db=np.where(hole, np.nan, sector.total_db))
    truth = fields.pattern(fields.lopsided, np.r_[0:181:2], np.r_[-180:180:2])
    found = sector.resampled(like=truth)
    inside = (np.abs(truth.phi) <= 40) & (np.abs(np.abs(truth.theta - 80) - 40) <= 20)
    inside &= (np.abs(truth.theta - 40) >= 5) | (np.abs(truth.phi) >= 5)
    assert_array_equal(~np.isnan(found.gain()), inside)
    assert_same_field(found, truth, inside)


def test_rows_under_the_ground_neither_leak_nor_come_back():
    whole = fields.pattern(fields.lopsided, over_ground=True)
    whole = whole.replace(e_theta=np.where(whole.theta > 90, 99, whole.e_theta))
    found = whole.resampled(like=ANYWHERE)
    sky = np.abs(ANYWHERE.theta) <= 90
    assert_array_equal(np.isnan(found.total_db), ~sky)
    assert_same_field(found, ANYWHERE, sky)


@pytest.mark.parametrize(
    ("given", "between", "beside"),
    [
        ((np.r_[-180:181:5], 30), (np.r_[-179:180:7], 30), (41, 31)),
        ((70, np.r_[0:360:5]), (70, np.r_[-179:180:7]), (71, 31)),
        ((np.r_[-40:41:5], 30), (np.r_[-39:40:7], 30), (41, 30)),
        ((0, np.r_[0:360:5]), (0, np.r_[1:360:7]), (1, 31)),
    ],
)
def test_lone_cut_is_interpolated_along_itself_only(given, between, beside):
    cut = fields.pattern(fields.lopsided, *given)
    truth = fields.pattern(fields.lopsided, *between)
    assert_same_field(cut.resampled(*between), truth)
    assert np.isnan(cut.at(*beside, interpolate=True).gain())


def test_grid_in_u_and_v_is_interpolated_inside_its_edge():
    u, v = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-0.8, 0.8, 33)] * 2))
    u, v = u[np.hypot(u, v) < 0.81], v[np.hypot(u, v) < 0.81]
    angles = np.degrees([np.arcsin(np.hypot(u, v)), np.arctan2(v, u)])
    beam = fields.beam(10, 60)
    table = on_rows(beam, *angles)
    truth = fields.pattern(beam, np.r_[0:49:3], np.r_[0:360:20])
    assert_gains(table.resampled(like=truth), truth, 0.02)
    assert np.isnan(table.resampled([56, 120, 180], [0, 45]).gain()).all()
    cut = table.cut(phi=45.5, interpolate=True)
    assert cut.angle[0] <= -50
    assert_allclose(cut.field("theta"), beam(cut.angle, 45.5)[0], atol=1e-3)


def test_scattered_sphere_is_covered_except_where_it_has_a_gap():
    index = np.arange(1500)
    theta, phi = np.degrees(np.arccos(1 - (index + 0.5) / 750)), 137.508 * index
    found = on_rows(fields.lopsided, theta, phi).resampled(like=ANYWHERE)
    assert_same_field(found, ANYWHERE, atol=1e-3)
    kept = np.abs(theta - 90) > 20
    belted = on_rows(fields.lopsided, theta[kept], phi[kept])
    assert np.isnan(belted.resampled([75, 90], np.r_[0:360:10]).gain()).all()


SKY = np.arange(0.5, 90, 2), np.arange(0, 360, 5)
TRACKS = DATA / "tables" / "noisy-tracks.csv"


def uneven(layout):
    """Return the θ and φ of samples that lie close together in one direction only."""
    if layout == "tracks":
        (tracks,) = necpol.read(TRACKS)
        return tracks.theta, tracks.phi
    if layout == "spiral":
        return np.linspace(0, 90, 2500), np.linspace(0, 12 * 360, 2500)
    u, v = np.mgrid[-16:17, -16:17] / 16
    u, v = u[np.hypot(u, v) <= 1], v[np.hypot(u, v) <= 1]
    return np.degrees([np.arcsin(np.hypot(u, v)), np.arctan2(v, u)])


def worst_db(found, true_db):
    assert np.isfinite(found.gain()).mean() > 0.7
    return np.nanmax(np.abs(found.gain() - true_db))


def test_noisy_tracks_get_no_false_nulls():
    with pytest.warns(necpol.NecPolWarning, match="too noisy"):
        found = necpol.read(TRACKS)[0].resampled(np.r_[0:91], np.r_[0:360:2])
    # The samples themselves are up to 1.7 dB off.
    assert worst_db(found, -60 + (90 - found.theta) / 4) < 2.2


@pytest.mark.parametrize("layout", ["tracks", "spiral", "u-v"])
@pytest.mark.parametrize("has_phase", [False, True])
def test_noise_is_not_magnified_between_uneven_samples(layout, has_phase):
    field, (theta, phi) = fields.crossed_dipoles, uneven(layout)
    db, radians = np.random.default_rng(0).uniform(-1, 1, (2, len(theta)))
    noise = 10 ** (db / 20) * np.exp(0.1j * radians)
    table = necpol.Pattern(theta, phi, *(noise * one for one in field(theta, phi)))
    with pytest.warns(necpol.NecPolWarning, match="too noisy"):
        found = (table if has_phase else without_phase(table)).resampled(*SKY)
    assert worst_db(found, on_rows(field, found.theta, found.phi).gain()) < 2


@pytest.mark.parametrize(("layout", "db"), [("spiral", 0.05), ("u-v", 0.02)])
def test_smooth_field_keeps_its_spline_between_uneven_samples(layout, db):
    beam = fields.beam(10, 60)
    truth = fields.pattern(beam, np.r_[1:80:3], SKY[1])
    found = on_rows(beam, *uneven(layout)).resampled(like=truth)
    assert_gains(found, truth, db, ["total"])


def test_gain_on_theta_is_not_borrowed_from_another_plane_at_the_pole():
    whole = without_phase(fields.pattern(fields.x_dipole))
    assert whole.at(2, 62, interpolate=True).gain("theta") == pytest.approx(
        20 * np.log10(abs(fields.x_dipole(2, 62)[0])), abs=0.01
    )
    once = (whole.theta > 0) | (whole.phi == 0)
    gains = {"theta": whole.gain("theta")[once]}
    table = necpol.Pattern(whole.theta[once], whole.phi[once], gains=gains)
    assert np.isnan(table.at(2, 62, interpolate=True).gain("theta"))


def test_steep_beam_without_phase_gets_no_false_nulls():
    theta = np.arange(-60, 61.0, 2)
    table = necpol.Pattern(theta, 0, total_db=np.maximum(-12 * (theta / 8) ** 2, -60))
    assert table.resampled(theta[1:] - 1, 0).gain().min() > -75


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (([0],), {}, "both theta and phi"),
        (([0], [0]), {"like": ANYWHERE}, "like= alone"),
        ((np.zeros((2, 2)), [0]), {}, "1-D"),
        (([0], [np.nan]), {}, "finite"),
        ((), {"like": [ANYWHERE]}, "choose one"),
    ],
)
def test_resampled_refuses_with_the_cause(arguments, keywords, cause):
    with pytest.raises(necpol.SelectionError, match=cause):
        ANYWHERE.resampled(*arguments, **keywords)


def test_comparison_is_signed_and_leaves_out_the_nulls():
    b = fields.pattern(fields.z_dipole)
    theta = np.array([1, 32, 62, 91, 122])
    true = 20 * np.log10(np.sin(np.radians(theta)))
    a = necpol.Pattern(-theta, 13, total_db=true + np.array([9, 1, -3, 1, -1]))
    found = compared(a, b, TOTAL, 20)
    assert (found.theta, found.phi) == (62, 193)
    assert_allclose([found.mean, found.rms, found.worst], [-0.5, 3**0.5, -3], atol=1e-4)
    assert compared(a, b, TOTAL, 40).worst == pytest.approx(9, abs=1e-3)
    assert compared(a.cut(), b.cut(phi=13, interpolate=True), TOTAL).rms == (
        pytest.approx(3**0.5, abs=1e-3)
    )


def test_comparison_refuses_with_the_cause():
    upper = fields.pattern(fields.beam(0, 0), np.r_[0:101:5])
    lower = fields.pattern(fields.z_dipole, np.r_[90:181:5])
    apart = fields.pattern(fields.z_dipole, np.r_[120:181:5])
    for arguments, cause in [
        ((upper, apart, TOTAL), "no direction in common: .*0…100°.*120…180°"),
        ((upper, lower, TOTAL), "raise within_db"),
        ((upper, upper, TOTAL, -1), "0 or more"),
        ((lower, lower, Component("phi")), "no phi field"),
    ]:
        with pytest.raises(necpol.SelectionError, match=cause):
            compared(*arguments)


def test_field_that_ends_at_an_infinite_ground_plane_does_not_ring():
    def monopole(theta, phi):
        return np.array(fields.z_dipole(theta, phi)) * (np.abs(theta) <= 90)

    truth = on_rows(monopole, ANYWHERE.theta, ANYWHERE.phi)
    assert_same_field(fields.pattern(monopole).resampled(like=truth), truth)


def test_shaky_grid_that_is_finer_one_way_is_as_good_as_a_steady_one():
    grid = fields.pattern(fields.lopsided, phi=np.r_[0:360:15])
    shake = np.random.default_rng(2).uniform(-0.02, 0.02, (2, len(grid.theta)))
    table = on_rows(fields.lopsided, grid.theta + shake[0], grid.phi + shake[1])
    assert_same_field(table.resampled(like=ANYWHERE), ANYWHERE, atol=5e-3)


def test_steps_that_are_uneven_throughout_are_no_gaps():
    theta, phi = np.cumsum([0, *[2, 3, 7] * 15]), np.cumsum([2, 8] * 36)
    found = fields.pattern(fields.lopsided, theta, phi).resampled(like=ANYWHERE)
    assert_same_field(found, ANYWHERE)


def test_few_planes_far_apart_are_warned_of_or_not_bridged():
    cones = fields.pattern(fields.beam(60, 0), [10, 50, 90, 130])
    with pytest.warns(necpol.NecPolWarning, match="too coarse"):
        cones.cut(theta=70, interpolate=True)
    planes = fields.pattern(fields.lopsided, np.r_[-90:91:5], [0, 10, 45, 90])
    assert np.isnan(planes.at(40, 135, interpolate=True).gain())


def test_lobes_over_ground_that_the_steps_miss_are_warned_of():
    coarse = yagi().resampled(np.r_[0:91:18], np.r_[0:360:5])
    with pytest.warns(necpol.NecPolWarning, match="too coarse"):
        coarse.cut(elevation=9, interpolate=True)
    # Between its planes it is fine enough.
    assert_gains(
        coarse.cut(phi=8, interpolate=True),
        yagi(18, 8).cut(phi=8, interpolate=True),
        0.05,
    )


def fine_sector():
    """Return a sphere whose φ is in steps of 0.001° over one degree, else of 5°."""
    return fields.pattern(fields.huygens, np.r_[0:181], np.r_[0:1:0.001, 1:360:5])


HUGE = {
    "grid": lambda: fields.helix().resampled(np.r_[0:180:0.01], np.r_[0:360:0.01]),
    "range": lambda: fields.helix().resampled(range(10**11), [0]),
    "turn": lambda: fine_sector().rotated(z=10),
}


@pytest.mark.parametrize("make", HUGE.values(), ids=HUGE)
def test_huge_table_is_refused_before_it_is_allocated(make):
    tracemalloc.start()
    try:
        with pytest.raises(necpol.SelectionError, match="limit of 20 million"):
            make()
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
