"""Arrays of patterns, against closed forms, nec2c and a real element's manifest."""

import json
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from numpy.testing import assert_allclose
from support import fields
from support.checks import labels, one_warning
from support.decks import tables
from support.outside import missing, shared

import mpl_necpol as necpol
from mpl_necpol import SelectionError, combine

# A wavelength of 1 m.
HERTZ = 299_792_458
DIPOLE = fields.pattern(fields.z_dipole, frequency=HERTZ, name="dipole")
PAIR = [[0, 0, 0], [0.25, 0, 0]]
ELEMENTS = ("formats-ports", "files", "element")


def dipole_deck(x=0, volts=1, metres=0, wire="0 -.05 {x} 0 .05"):
    return (
        f"CE\nGW 1 5 {x} {wire.format(x=x)} .0005\nGE 0\nEX 0 1 3 0 {volts} 0\n"
        f"FR 0 1 0 0 299.8 0\nRP 0 37 73 1000 0 0 5 5 {metres}\nEN\n"
    )


def test_quadrature_pair_is_a_cardioid_that_fires_towards_the_lagging_element():
    array = combine(DIPOLE, [1, -1j], positions=PAIR)
    assert (array.peak().theta, array.peak().phi) == (90, 0)
    assert array.at(90, 180).gain() < -100
    # In quadrature the mutual resistance adds nothing, so the directivity is 2 × 1.5.
    assert array.gain_type == "directivity"
    assert array.peak().gain() == pytest.approx(10 * np.log10(3), abs=0.005)
    cut = array.cut(theta=90)
    factor = np.cos(np.pi / 4 * (np.cos(np.radians(cut.angle)) - 1)) ** 2
    assert_allclose(10 ** (cut.gain() / 10), 3 * factor, atol=0.004)


def test_crossed_dipoles_with_y_lagging_are_right_handed_upwards():
    parts = [fields.pattern(fields.from_vector(axis)) for axis in np.eye(3)[:2]]
    array = combine(parts, [1, -1j])
    assert (array.at(0, 0).handedness(), array.at(180, 0).handedness()) == (1, -1)
    assert array.at(0, 0).gain("right") == pytest.approx(1.761, abs=0.005)


@pytest.mark.parametrize("index", [0, 1])
def test_real_element_at_its_64_positions(index):
    folder = shared(*ELEMENTS, "patch-array")
    entries = json.loads(shared("formats-ports", "manifest.json").read_text())
    (entry,) = (one for one in entries if one["path"].endswith("exportelement.txt"))
    right = entry["array"]["element_25_at_all_64_positions"][index]
    array = combine(
        necpol.read(folder / "exportelement_25.ffd", power=1),
        positions=np.loadtxt(
            folder / "exportelement.txt", skiprows=1, usecols=(2, 3, 4)
        ),
        steer=[None, (30, 90)][index],
        embedded=True,
    )
    peak = array.peak()
    assert (array.gain_type, peak.theta) == ("realized", right["theta"])
    assert right["phi"] in (None, peak.phi)
    assert peak.gain() == pytest.approx(right["peak_dbi"], abs=2e-4)
    with pytest.raises(SelectionError, match="no impedance"):
        necpol.plot_sweep(array, quantity="swr")


@pytest.mark.parametrize(
    ("weights", "peak_dbi", "theta"),
    [([1, 1, -1, 1], 7.7048, 0), ([0.5, -1j, 1, 0.5j], 6.5947, 25)],
)
def test_real_row_of_four_embedded_cuts(weights, peak_dbi, theta):
    def element(number):
        level, phase = (
            np.loadtxt(
                shared(*ELEMENTS, "row-of-four", f"rE_Plot_{kind}_{number}.csv"),
                delimiter=",",
                skiprows=1,
            )
            for kind in ("mag", "phase")
        )
        field = 10 ** (level / 20) * np.exp(1j * phase) * (2 * np.pi / 376.73) ** 0.5
        keywords = {"frequency": HERTZ, "gain_type": "realized"}
        return necpol.Pattern(level[:, 0], 0, field[:, 3], field[:, 1], **keywords)

    positions = [[index / 2, 0, 0] for index in range(4)]
    parts = map(element, (1, 2, 3, 4))
    peak = combine(parts, weights, positions=positions, embedded=True).peak()
    assert (peak.gain(), peak.theta) == pytest.approx((peak_dbi, theta), abs=2e-4)


@pytest.mark.parametrize("other", [{"volts": 70}, {"metres": 1000.3}])
def test_drive_and_range_of_one_element_change_nothing(other):
    (first,), (plain,) = tables(dipole_deck()), tables(dipole_deck(0.25))
    (changed,) = tables(dipole_deck(0.25, **other))
    assert not np.allclose(changed.e_theta, plain.e_theta)
    right = combine([first, plain], [1, -1j])
    assert right.at(90, 180).gain() < -50
    for parts, weights in ([first, changed], [1, -1j]), ([changed, first], [-1j, 1]):
        assert_allclose(combine(parts, weights).e_theta, right.e_theta, atol=5e-4)
    moved = combine(first, [1, -1j], positions=PAIR)
    assert_allclose(moved.e_theta, right.e_theta, atol=5e-4)


def test_unit_of_the_fields_and_scale_of_the_weights_change_nothing():
    gain = DIPOLE.as_directivity()
    millivolts = gain.replace(e_theta=1e3 * gain.e_theta, total_db=gain.total_db)
    found = combine([gain, millivolts], [1e-200, -1e-200j], positions=PAIR)
    right = combine(DIPOLE, [1, -1j], positions=PAIR)
    assert_allclose(found.e_theta, right.e_theta, atol=1e-9)


def test_level_that_was_changed_by_direction_counts():
    tapered = DIPOLE.replace(total_db=DIPOLE.total_db - DIPOLE.theta / 10)
    gain = combine(tapered).at([60, 120], 0).gain()
    assert gain[0] - gain[1] == pytest.approx(6)


def test_range_of_every_real_report_is_the_one_in_its_fields():
    checked = 0
    for path in sorted(shared("nec", "files").glob("*/*")):
        for table in necpol.read(path) if b"EXP(-JKR)" in path.read_bytes() else []:
            volts, ohms = (
                np.array(table.metadata[k]) for k in ("voltage", "impedance")
            )
            watts = np.sum(abs(volts) ** 2 / ohms).real / 2
            peak = table.peak()
            size = np.hypot(abs(peak.e_theta), abs(peak.e_phi)) / abs(
                table._range_factor
            )
            gain = 10 * np.log10(2 * np.pi * size**2 / 376.73 / watts)
            assert gain == pytest.approx(peak.gain(), abs=0.01), path
            checked += table._range_factor != 1
    assert checked >= 10


def test_range_of_a_table_without_rows_is_not_the_next_ones():
    deck = dipole_deck().replace("RP", "RP 0 2 2 1002 0 0 5 5 77.7\nRP")
    assert_allclose(
        combine(tables(deck)).e_theta, combine(tables(dipole_deck())).e_theta
    )


def test_range_in_pynec_changes_nothing():
    try:
        from PyNEC import nec_context
    except ImportError:
        missing("needs PyNEC")

    def element(metres):
        context = nec_context()
        context.get_geometry().wire(1, 11, 0, 0, -0.48, 0, 0, 0.48, 0.002, 1, 1)
        context.geometry_complete(0)
        context.ex_card(0, 1, 6, 0, 1, 0, 0, 0, 0, 0)
        context.fr_card(0, 1, 145, 0)
        context.rp_card(0, 37, 73, 1, 0, 0, 0, 0, 0, 5, 5, metres, 0)
        return combine(necpol.from_pynec(context))

    assert_allclose(element(1000).e_theta, element(0).e_theta, atol=1e-6)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.tuples(*[st.integers(1, 4)] * 3), st.booleans())
def test_any_layout_is_the_sum_of_its_moved_elements(seed, counts, is_scattered):
    random = np.random.default_rng(seed)
    positions = np.indices(counts).reshape(3, -1).T * [0.3, 0.4, 0.2]
    positions += is_scattered * random.uniform(-0.1, 0.1, positions.shape)
    positions = np.r_[positions, positions[:1]]
    weights = random.normal(size=(len(positions), 2)) @ [1, 1j]
    element = fields.pattern(fields.lopsided, frequency=HERTZ, gain_type="realized")
    array = combine(element, weights, positions=positions, embedded=True)
    parts = np.array([element.moved(*place).e_phi for place in positions])
    assert_allclose(array.e_phi, weights @ parts / np.linalg.norm(weights), atol=1e-8)


def test_steering_points_the_beam():
    element = fields.pattern(fields.huygens, frequency=HERTZ, name="patch")
    square = np.indices((6, 6, 1)).reshape(3, -1).T / 2
    array = combine(element, positions=square, steer=(25, 120))
    assert (array.peak().theta, array.peak().phi) == (25, 120)
    ax = necpol.plot([element.as_directivity(), array], phi=120)
    assert labels(ax.lines)[1].endswith("array of 36, steered to θ=25°, φ=120°")


def test_sequential_rotation_of_linear_elements_is_circular_on_the_axis():
    element = fields.pattern(fields.huygens, phi=range(0, 361, 5), frequency=HERTZ)
    parts = [element, *(element.rotated(z=turn) for turn in (90, 180, 270))]
    array = combine(parts, [1, -1j, -1, 1j], name="Four")
    assert array.at(0, 0).axial_ratio() == pytest.approx(0, abs=1e-9)
    assert (array.at(0, 0).handedness(), array.name) == (1, "Four")
    assert_allclose(pickle.loads(pickle.dumps(array)).e_phi, array.e_phi)


def test_same_directions_in_another_spelling_need_no_interpolation():
    usual, signed = (
        fields.pattern(fields.lopsided, *fields.SPELLINGS[name])
        for name in ("usual", "signed")
    )
    assert_allclose(combine([usual, signed]).e_theta, combine(usual).e_theta, atol=1e-9)


def test_other_grid_is_interpolated_only_on_request():
    fine = fields.pattern(fields.lopsided)
    coarse = fields.pattern(fields.x_dipole, range(0, 181, 10), range(0, 360, 10))
    for parts in ([fine, coarse], [coarse, fine]):
        with pytest.raises(SelectionError, match=r"different grids.*interpolate=True"):
            combine(parts)
    right = combine([fine, fields.pattern(fields.x_dipole)])
    assert_allclose(
        combine([fine, coarse], interpolate=True).e_phi, right.e_phi, 0, 1e-3
    )


def test_cut_stays_relative_and_a_sky_becomes_directivity():
    cut, sky = fields.sample("turnstile-over-ground")
    row = [[0, 0, 0], [1, 0, 0]]
    array = combine(cut, positions=row)
    assert (array.gain_type, array.over_ground) == ("relative", True)
    assert array.at(0, 0).gain() == pytest.approx(cut.at(0, 0).gain() + 3.01, abs=0.01)
    array = combine(sky, positions=row)
    assert array.peak().gain() == pytest.approx(array.directivity())
    with one_warning("over ground, which rises"):
        combine(sky, positions=[[0, 0, 0], [0, 0, 1], [0, 0, 2]])


def test_table_that_is_too_coarse_for_the_beam_is_warned_of_with_a_step_that_does():
    line = np.outer(range(40), [0, 0, 0.5])
    with one_warning(r"steps of 5°.*under 1\.4°, with resampled"):
        combine(DIPOLE, positions=line)
    fine = DIPOLE.resampled(np.linspace(0, 180, 131), range(0, 360, 30))
    isotropic = fine.replace(e_theta=1, total_db=0)
    # A half wave apart, isotropic elements have a directivity of their number.
    assert combine(isotropic, positions=line).peak().gain() == pytest.approx(
        16.02, 1e-3
    )


def test_few_planes_need_fine_steps_only_along_them():
    cuts = fields.pattern(fields.huygens, range(-180, 181), [0, 90], frequency=HERTZ)
    array = combine(cuts, positions=np.outer(range(16), [0.5, 0, 0]))
    assert array.cut(phi=0).metrics().beamwidth == pytest.approx(6.35, abs=0.1)


def test_relative_beside_absolute_levels_is_warned_of():
    with one_warning("may not compare"):
        combine([DIPOLE, DIPOLE.as_directivity()])


@pytest.mark.parametrize("is_scattered", [False, True])
def test_memory_does_not_grow_with_the_elements(is_scattered):
    positions = np.indices((64, 64, 1)).reshape(3, -1).T / 20
    positions += is_scattered * np.random.default_rng(0).uniform(0, 0.01, (4096, 3))
    tracemalloc.start()
    combine(DIPOLE, positions=positions)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6 < 16 * len(positions) * len(DIPOLE.theta)


NO_PHASE = DIPOLE.replace(e_theta=None, e_phi=None, name="gains.csv")


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (([DIPOLE, NO_PHASE],), {}, "gains.csv holds gains without phases"),
        (([DIPOLE, DIPOLE.replace(frequency=3e8)],), {}, "frequencies.*at 300 MHz"),
        (([DIPOLE, DIPOLE.replace(frequency=None)],), {}, "no stated frequency"),
        (([DIPOLE, DIPOLE.replace(over_ground=True)],), {}, "not over one ground"),
        (([DIPOLE] * 2, [1, 1, 1]), {}, "2 patterns and 3 weights"),
        ((DIPOLE, [1]), {"positions": PAIR}, "1 weights and 2 positions"),
        ((DIPOLE, [0, 0]), {}, "all zero"),
        ((DIPOLE, [1, np.nan]), {}, "weights are.*not NaN"),
        ((DIPOLE, ["1", "2"]), {}, "weights are"),
        ((DIPOLE, [1, -1]), {}, "cancel in every direction"),
        ((DIPOLE,), {"positions": [[0, 0], [1, 0]]}, r"not of shape \(2, 2\)"),
        ((DIPOLE,), {"positions": [[0, 0, 1j]]}, "positions are"),
        ((DIPOLE, [1, 1]), {"steer": (0, 0)}, "needs the elements' positions"),
        ((DIPOLE,), {"positions": PAIR, "steer": 30}, r"steer is \(theta, phi\)"),
        ((DIPOLE.replace(frequency=None),), {"positions": PAIR}, "no frequency"),
        ((DIPOLE,), {"embedded": True}, "needs realized gain.*relative levels"),
        (([],), {}, "empty"),
    ],
)
def test_refusal_names_its_cause(arguments, keywords, cause):
    with pytest.raises(necpol.NecPolError, match=cause):
        combine(*arguments, **keywords)


def test_phase_that_interpolation_lost_is_refused():
    far = fields.helix().moved(x=20).resampled([12, 13], [1, 2])
    with pytest.raises(SelectionError, match="phase turns too fast"):
        combine(far)


def test_file_in_the_place_of_a_pattern_is_refused():
    with pytest.raises(TypeError, match=r"not a str.*read\(path\)\[0\]"):
        combine("helix.out")


def test_two_arrays_of_one_element_are_two_sources_and_say_what_they_are():
    arrays = [combine(DIPOLE, weights, positions=PAIR) for weights in ([1, 1], [1, 1j])]
    assert len(necpol.plot(arrays, theta=90).lines) == len(necpol.tabulate(arrays)) == 2
    texts = (text.get_text() for text in necpol.datasheet(arrays[1]).findobj(Text))
    assert "Source: dipole, array of 2." in " ".join(texts)
