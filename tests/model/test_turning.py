"""Turning, aligning and moving, against closed forms and nec2c's GM card."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation
from support import fields
from support.decks import tables
from support.frames import (
    assert_gains,
    assert_phases,
    helix,
    on_rows,
    without_phase,
    yagi,
)

import mpl_necpol as necpol
from mpl_necpol.model.farfield import below_horizon, provenance, zenith
from mpl_necpol.model.frames.turning import resolve_boresight

CURRENTS = np.array([1, 0.3 - 0.6j, 0.5 + 0.4j])
DIPOLES = fields.pattern(fields.from_vector(CURRENTS), frequency=1e9)
seeded = pytest.mark.parametrize("seed", range(6))


def random_turns(seed):
    return Rotation.from_quat(np.random.default_rng(seed).normal(size=(2, 4)))


def assert_is_dipoles(pattern, currents, where=slice(None)):
    found = np.array([pattern.field("theta"), pattern.field("phi")])
    truth = np.array(fields.from_vector(currents)(pattern.theta, pattern.phi))
    assert_allclose(found[:, where], truth[:, where], atol=2e-4)


def test_turned_and_moved_helix_is_what_the_gm_card_gives():
    truth = helix(turn=(20, 50, -70), move=(0.3, -0.2, 0.25))
    turned = helix().rotated(x=20, y=50, z=-70)
    assert len(turned.theta) == 37 * 72
    found = turned.moved(0.3, -0.2, 0.25).resampled(like=truth)
    assert_gains(found, truth, 0.05)
    assert_phases(found, truth, 1)


def test_tilted_helix_aligned_is_the_upright_one():
    found = helix(turn=(0, 63, 27)).aligned((63, 27))
    assert_gains(found.resampled(like=helix()), helix(), 0.05)


def test_helix_far_from_the_origin_turns_too():
    found = helix(move=(2.313, 0, 0)).rotated(x=20, y=50, z=-70)
    truth = helix(turn=(20, 50, -70), move=(0.3, -0.2, 0.25))
    assert_gains(found.resampled(like=truth), truth, 0.1)


@seeded
def test_turn_carries_the_currents_along(seed):
    turn = random_turns(seed)[0]
    for spelling in (turn, turn.as_matrix(), turn.as_matrix().tolist()):
        assert_is_dipoles(DIPOLES.rotated(spelling), turn.as_matrix() @ CURRENTS)


@seeded
def test_turn_and_its_inverse_give_the_pattern_back(seed):
    turn, pattern = random_turns(seed)[0], fields.helix()
    back = pattern.rotated(turn).rotated(turn.inv()).resampled(like=pattern)
    assert_gains(back, pattern, 0.1)
    assert_phases(back, pattern, 1)


@seeded
def test_two_turns_equal_their_product(seed):
    turns, pattern = random_turns(seed), fields.helix()
    once = pattern.rotated(turns[1] * turns[0])
    twice = pattern.rotated(turns[0]).rotated(turns[1])
    assert_gains(twice, once, 0.1)
    assert_phases(twice, once, 1)


@seeded
def test_turn_keeps_the_hand_and_the_axial_ratio(seed):
    turn, pattern = random_turns(seed)[0], fields.helix()
    x, y, z = turn.apply(fields.unit_vector(pattern.theta, pattern.phi)).T
    angles = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)])
    found = pattern.rotated(turn).resampled(like=necpol.Pattern(*angles, total_db=0))
    clear = (pattern.gain() > pattern.gain().max() - 15) & (pattern.axial_ratio() < 10)
    assert_array_equal(found.handedness()[clear], pattern.handedness()[clear])
    assert_allclose(found.axial_ratio()[clear], pattern.axial_ratio()[clear], atol=0.1)


@pytest.mark.parametrize(
    ("boresight", "roll", "x", "y"),
    [
        ("+x", 0, (0, 0, -1), (0, 1, 0)),
        ("-X", 0, (0, 0, -1), (0, -1, 0)),
        ("y", 0, (0, 0, -1), (-1, 0, 0)),
        ("−y", 0, (0, 0, -1), (1, 0, 0)),
        ("+z", 0, (1, 0, 0), (0, 1, 0)),
        ("-z", 0, (-1, 0, 0), (0, 1, 0)),
        ((180, 70), 0, (-1, 0, 0), (0, 1, 0)),
        ((-90, 180), 0, (0, 0, -1), (0, 1, 0)),
        ("+x", 90, (0, 1, 0), (0, 0, 1)),
        ((30, 90), 0, (1, 0, 0), (0, 0.75**0.5, -0.5)),
        ((60, 90), 0, (0, 0.5, -(0.75**0.5)), (-1, 0, 0)),
    ],
)
def test_aligned_frame_has_the_promised_axes(boresight, roll, x, y):
    frame = np.array([x, y, np.cross(x, y)])
    assert_is_dipoles(DIPOLES.aligned(boresight, roll=roll), frame @ CURRENTS)


def test_peak_is_settled_and_its_step_is_the_same_for_every_table():
    table, other = (fields.pattern(fields.beam(theta, 60)) for theta in (40, 70))
    assert resolve_boresight("peak", table) == (40, 60)
    table, other = table.aligned("peak"), other.aligned("peak")
    assert table.peak().theta == other.peak().theta == 0
    assert (
        provenance(table).steps == provenance(other).steps == ("aligned to its peak",)
    )


def test_steps_say_what_was_done():
    done = DIPOLES.rotated(y=-90).aligned("+x").moved(z=0.3).resampled([0], [0])
    steps = ("rotated y=−90°", "aligned to +x", "moved z=0.3 m", "resampled")
    assert provenance(done).steps == steps


def test_crossed_yagi_has_both_planes_about_its_boom():
    aligned = tables("crossed-yagi-along-x")[4].aligned("+x")
    for phi in (0, 90):
        metrics = aligned.cut(phi=phi).metrics("right")
        assert metrics.peak_angle == 0
        assert metrics.beamwidth == pytest.approx(49.5, abs=0.1)


@pytest.mark.parametrize("together", [False, True])
def test_two_principal_cuts_are_turned_from_their_own_samples(together):
    rows = [
        (np.r_[-180:181:2], np.zeros(181)),
        (np.full(121, 90), np.r_[0:361:3]),
    ]
    rows = [np.concatenate(rows, axis=1)] if together else rows
    turned = [on_rows(fields.lopsided, *angles).aligned("+x") for angles in rows]
    assert sum(len(table.theta) for table in turned) == 302
    for table, phi, step in ((turned[0], 0, 2), (turned[-1], 90, 3)):
        cut = table.cut(phi=phi)
        assert_array_equal(cut.angle, np.arange(-180, 181, step))
        assert_is_dipoles(cut, CURRENTS[::-1] * [-1, 1, 1])


@seeded
def test_cut_at_a_slant_stays_a_cut(seed):
    turn = random_turns(seed)[0]
    turned = fields.pattern(fields.lopsided, 70).rotated(turn)
    between = fields.pattern(fields.lopsided, 70, np.r_[1:360:7]).rotated(turn)
    assert_is_dipoles(turned.resampled(like=between), turn.as_matrix() @ CURRENTS)
    assert_array_equal(turned.rotated(turn.inv()).cut(theta=70).angle.size, 72)


@pytest.mark.parametrize("angles", [{"y": 90}, {"x": 2}, {"z": 7}, {"x": 180}])
def test_narrow_beam_stays_fine_and_small(angles):
    def beam(theta, phi):
        return np.exp(-((theta / 1.5) ** 2)) * np.array(fields.huygens(theta, phi))

    source = fields.pattern(beam, np.linspace(-5, 5, 101), np.r_[0:180:15])
    turn = Rotation.from_euler(*angles, *angles.values(), degrees=True)
    turned = source.rotated(**angles)
    assert len(turned.theta) < 60_000
    cosine = fields.unit_vector(turned.theta, turned.phi) @ turn.apply([0, 0, 1])
    off = np.degrees(np.arccos(cosine.clip(-1, 1)))
    assert_array_equal(np.isnan(turned.gain()), off > 5.0101)
    truth = np.exp(-((off / 1.5) ** 2)) * (1 + cosine)
    assert_allclose(10 ** (turned.gain()[off < 5] / 20), truth[off < 5], atol=1e-3)
    back = turned.rotated(turn.inv()).resampled(np.r_[0:4.5:0.5], np.r_[0:360:30])
    assert not np.isnan(back.gain()).any()


@seeded
def test_turned_sector_covers_the_sector_and_no_more(seed):
    turn = random_turns(seed)[0]
    turned = fields.pattern(fields.lopsided, np.r_[40:101:2], np.r_[-50:51:2]).rotated(
        turn
    )

    def inside(pattern):
        x, y, z = turn.inv().apply(fields.unit_vector(pattern.theta, pattern.phi)).T
        theta, phi = np.degrees([np.arccos(z), np.arctan2(y, x)])
        return (np.abs(theta - 70) < 30.0101) & (np.abs(phi) < 50.0101)

    assert_array_equal(~np.isnan(turned.gain()), inside(turned))
    assert_is_dipoles(turned, turn.as_matrix() @ CURRENTS, inside(turned))
    step = np.diff(np.unique(turned.phi)).min()
    sphere = fields.pattern(fields.lopsided, np.r_[2:180:2], np.r_[0:360:step])
    assert inside(sphere).sum() == inside(turned)[turned.theta % 180 != 0].sum()


def test_ground_is_carried_along_and_fills_the_sphere():
    aligned = yagi().aligned("+x")
    assert not aligned.over_ground
    assert len(aligned.theta) == 91 * 180
    for table in (
        aligned,
        aligned.cut(phi=0),
        aligned.replace(name="a"),
        pickle.loads(pickle.dumps(aligned)),
    ):
        assert_allclose(zenith(table), [-1, 0, 0], atol=1e-12)
        under = fields.unit_vector(table.theta, table.phi)[:, 0] > 1e-9
        assert_array_equal(below_horizon(table), under)
        assert_array_equal(np.isnan(table.gain()), under)
    assert zenith(aligned.replace(over_ground=False)) is None
    back = aligned.aligned("-x", roll=180)
    assert back.over_ground
    assert back.theta.max() == 90
    assert_gains(back.resampled(like=yagi()), yagi(), 0.1)


@pytest.mark.parametrize("boresight", [(75, 10), (20, 200), "-z"])
def test_sky_is_whole_after_any_alignment(boresight):
    aligned = fields.sample("turnstile-over-ground")[1].aligned(boresight)
    assert (aligned.theta.min(), aligned.theta.max()) == (0, 180)
    assert len(aligned.theta) == 37 * len(np.unique(aligned.phi))
    assert np.ptp(aligned.phi) >= 350
    assert_array_equal(np.isnan(aligned.total_db), below_horizon(aligned))


def test_only_tilting_or_raising_a_ground_warns():
    ground = fields.sample("turnstile-over-ground")[1]
    assert ground.rotated(z=33).over_ground
    assert ground.moved(1, 2).over_ground
    for change in (lambda: ground.rotated(y=10), lambda: ground.moved(z=1)):
        with pytest.warns(necpol.NecPolWarning, match="solve the .*antenna again"):
            change()


def test_gains_without_phase_keep_what_does_not_depend_on_the_axes():
    turned = without_phase(helix()).rotated(x=20, y=50, z=-70)
    truth = helix(turn=(20, 50, -70), move=(0.3, -0.2, 0.25))
    assert_gains(turned.resampled(like=truth), truth, 0.1, ["total", "left", "right"])
    for name in ("theta", "co"):
        with pytest.raises(necpol.SelectionError, match="depend on the axes"):
            turned.gain(name)
    spun = without_phase(DIPOLES).rotated(z=33)
    assert_gains(spun, DIPOLES.rotated(z=33), 0.02, ["theta"])


def test_lone_gain_on_an_axis_cannot_be_turned_and_the_advice_works():
    pattern = necpol.Pattern(90, [0, 10, 20], gains={"theta": [3, 2, 1]})
    with pytest.raises(necpol.SelectionError, match=r"replace\(gains=None"):
        pattern.aligned("+x")
    pattern = pattern.replace(gains=None, total_db=pattern.gain("theta"))
    assert pattern.aligned("+x").at(10, 90).gain() == 2


def test_move_towards_a_direction_advances_its_phase():
    moved = DIPOLES.moved(z=0.299792458 / 4)
    assert moved.at(0, 0).field("theta") == pytest.approx(1j)
    assert_array_equal(moved.gain(), DIPOLES.gain())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: p.rotated(np.diag([1, 1, -1])), "reflection"),
        (lambda p: p.rotated(2 * np.eye(3)), "no rotation.*unit length"),
        (lambda p: p.rotated(90), r"rotated\(y=90\)"),
        (lambda p: p.rotated(random_turns(0)), "one scipy Rotation"),
        (lambda p: p.rotated(np.eye(3), x=1), "not both"),
        (lambda p: p.rotated(x=np.nan), "x must be a finite"),
        (lambda p: p.aligned("up"), "no boresight 'up'.*'peak'"),
        (lambda p: p.aligned((1, 0, 0)), "no boresight"),
        (lambda p: p.aligned(None), "no boresight"),
        (lambda p: p.aligned("+x", roll="a"), "roll must"),
        (lambda p: p.moved(z=np.inf), "metres"),
        (lambda p: p.replace(frequency=None).moved(z=1), "no frequency"),
    ],
)
def test_bad_argument_is_refused_with_the_cause(change, cause):
    with pytest.raises(necpol.NecPolError, match=cause):
        change(DIPOLES)


def test_directions_along_a_track_are_turned_as_they_are():
    track = on_rows(fields.lopsided, 33 + 0.02 * np.sin(np.r_[:72]), np.r_[0:360:5])
    aligned = track.aligned("+x")
    assert len(aligned.theta) == 72
    assert_is_dipoles(aligned, CURRENTS[::-1] * [-1, 1, 1])


def test_beam_too_fine_for_a_whole_sphere_is_warned_of_and_the_advice_works():
    theta, phi = np.r_[0:2:0.05, 2:10:0.5, 10:181:2], np.r_[0:360:15]
    down, around = np.meshgrid(theta, phi)
    dish = necpol.Pattern(down, around, total_db=np.maximum(-100 * down**2, -60))
    with pytest.warns(necpol.NecPolWarning, match="too fine.*resampled"):
        dish.rotated(y=90)
    beam = dish.resampled(theta[:40], phi).rotated(y=90)
    assert beam.at(90, 0.2).gain() == pytest.approx(-4, abs=0.01)


def test_turned_grid_is_about_as_fine_as_a_source_with_rounded_angles():
    theta = np.round(np.arange(0, 10.1, 0.3125), 2)
    turned = fields.pattern(fields.huygens, theta).rotated(x=30)
    assert np.diff(np.unique(turned.theta)) == pytest.approx(0.3125)
