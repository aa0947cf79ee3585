"""Any feed from one run, against nec2c's direct run with the same voltages."""

import functools
import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose, assert_array_equal
from support.checks import labels, one_warning
from support.decks import deck_text, solved, stand_in
from support.outside import ROOT, nec2c, shared

import mpl_necpol as necpol
from mpl_necpol import Multiport, SelectionError

pytestmark = pytest.mark.usefixtures("_solver")

ONE, BAND = "FR 0 1 0 0 300 0", "FR 0 3 0 0 290 10"
SPHERE, SKY = "RP 0 19 37 1000 0 0 10 10", "RP 0 10 37 1000 0 0 10 10"
DIPOLES = """GW 1 11 0 0 -.24 0 0 .24 .002
GW 2 11 .2 -.17 -.17 .2 .17 .17 .002
GW 3 11 .1 .3 -.25 .1 .3 .25 .002
GE 0"""
THREE = ["0 1 6", "0 2 6", "0 3 6"]
VOLTS = [1, -0.6j, 0.3 + 0.4j]
# The cards before the sources, the sources' first fields, their values and the request.
MODELS = {
    "dipoles": (f"{DIPOLES}\n{ONE}", THREE, VOLTS, SPHERE),
    "band": (f"{DIPOLES}\nLD 5 0 0 0 1e5\n{BAND}", THREE, VOLTS, SPHERE),
    "line": (f"{DIPOLES}\nTL 1 6 3 6 75 .31\n{BAND}", THREE[:2], VOLTS[:2], SPHERE),
    "line between ports": (
        f"{DIPOLES}\nTL 1 6 2 6 -300 .2\n{ONE}",
        THREE,
        VOLTS,
        SPHERE,
    ),
    "range": (f"{DIPOLES}\n{ONE}", THREE, VOLTS, SPHERE + " 1234.5"),
    "slope": (f"{DIPOLES}\n{ONE}", ["0 1 6", "0 3 6", "5 2 6"], VOLTS, SPHERE),
    "unequal over ground": (
        "GW 1 11 0 -.24 .4 0 .24 .4 .002\nGW 2 5 .3 0 .2 .3 0 .3 .001\n"
        "GA 3 12 .04 0 360 .001\nGM 0 0 0 0 0 -.3 .1 .5 3\nGE 0\n"
        f"GN 2 0 0 0 13 .005\nLD 4 2 3 3 2 100\n{ONE}",
        ["0 1 6", "0 2 3", "0 3 1"],
        [1, 90j, -40],
        SKY,
    ),
    "small and close": (
        f"GW 1 5 0 0 -.01 0 0 .01 1e-4\nGW 2 5 .05 0 -.01 .05 0 .01 1e-4\nGE 0\n{ONE}",
        ["0 1 3", "0 2 3"],
        [1, np.exp(2j)],
        SPHERE,
    ),
    "currents": (f"{DIPOLES}\n{BAND}", ["6 1 6", "6 2 6", "6 3 6"], VOLTS, SPHERE),
    "current and voltage": (
        f"{DIPOLES}\n{ONE}",
        ["6 1 6", "0 2 6"],
        [0.01, 1j],
        SPHERE,
    ),
    "crossed currents": (
        f"GW 1 11 -.24 0 0 .24 0 0 .002\nGW 2 11 0 -.24 .01 0 .24 .01 .002\n"
        f"GE 0\n{ONE}",
        ["6 1 6", "6 2 6"],
        [1, -1j],
        SPHERE,
    ),
}


@pytest.fixture
def _solver():
    nec2c()


def sources(places, values):
    pairs = zip(places, np.array(values, complex), strict=True)
    return "\n".join(f"EX {at} 0 {v.real:.9f} {v.imag:.9f}" for at, v in pairs if v)


def deck(name, values=None, more=""):
    head, places, own, request = MODELS[name]
    feed = sources(places, own if values is None else values)
    return f"CM {name}\nCE\n{head}\n{more}{feed}\n{request}\nEN\n"


def in_turn(name, rows=None, repeat_band=True):
    """Return a deck with a case for each row of values: by default, port by port."""
    head, places, _, request = MODELS[name]
    band = f"{BAND}\n" * (BAND in head and repeat_band)
    rows = np.eye(len(places)) if rows is None else rows
    cases = (f"{sources(places, row)}\n{request}\n" for row in rows)
    return f"CE\n{head}\n{band.join(cases)}EN\n"


@functools.cache
def multiport(name):
    return Multiport.solve(deck(name))


def voltages(run):
    return [table.metadata["voltage"] for table in run.patterns]


def assert_same_gains(ours, direct, offset_db=0):
    assert len(ours.patterns) == len(direct.patterns) > 0
    for mine, right in zip(ours.patterns, direct.patterns, strict=True):
        assert (mine.frequency, mine.over_ground) == (
            right.frequency,
            right.over_ground,
        )
        assert_array_equal([mine.theta, mine.phi], [right.theta, right.phi])
        for name in ("total", "left", "theta"):
            strong = right.gain(name) > np.nanmax(right.gain()) - 25
            found = mine.gain(name)[strong] - offset_db
            assert_allclose(found, right.gain(name)[strong], atol=0.03)


def assert_same_run(ours, direct):
    assert_same_gains(ours, direct)
    assert ours.feeds == direct.feeds
    assert_allclose(ours.impedance, direct.impedance, rtol=0.002)
    count = np.count_nonzero(~direct.helpers)
    right = direct.currents[:, :count]
    assert_allclose(ours.currents[:, :count], right, atol=3e-4 * abs(right).max())
    right = direct.patterns[-1].e_theta
    assert_allclose(ours.patterns[-1].e_theta, right, atol=1e-3 * abs(right).max())


@pytest.mark.parametrize("name", MODELS)
def test_drive_is_the_direct_run(name):
    direct = necpol.solve(deck(name))
    assert_same_run(multiport(name).drive(voltages(direct)), direct)


def test_spirals_two_modes_come_from_one_run():
    spiral = Multiport.solve(ROOT / "examples" / "decks" / "spiral-mode1.nec")
    assert repr(spiral).endswith("spiral-mode1.nec': 1000 MHz, 8 ports>")
    for mode in (1, 2):
        run = spiral.drive(np.exp(-2j * np.pi * mode * np.arange(8) / 8))
        assert_same_run(run, necpol.load(necpol.sample(f"spiral-mode{mode}")))


def test_port_left_at_0_v_is_shorted_and_has_no_impedance():
    direct = necpol.solve(deck("band", [1, 0, 1j]))
    ours = multiport("band").drive([1, np.cos(np.pi / 2), 1j])
    assert_same_gains(ours, direct)
    assert np.isnan(ours.impedance[:, 1]).all()
    assert_allclose(ours.impedance[:, ::2], direct.impedance, rtol=0.002)
    realized = (run.patterns[0].as_realized().peak().gain() for run in (ours, direct))
    assert next(realized) == pytest.approx(next(realized), abs=0.01)


def test_decks_own_voltages_do_not_count_and_a_zero_is_no_slip():
    text = deck("dipoles").replace("EX 0 1 6 0 1.0", "EX 0 1 6 0 0.0")
    assert_array_equal(
        Multiport.solve(text).admittance, multiport("dipoles").admittance
    )


@pytest.mark.parametrize("volts", [VOLTS, [0, 1, 0]])
def test_sources_behind_50_ohms_are_the_deck_with_resistors(volts):
    loads = "".join(f"LD 4 {tag} 6 6 50 0\n" for tag in (1, 2, 3))
    direct = necpol.solve(deck("dipoles", volts, loads))
    ours, on = multiport("dipoles").drive(volts, z0=50), np.flatnonzero(volts)
    assert_allclose(ours.impedance[:, on], direct.impedance - 50, rtol=0.002)
    assert_allclose(ours.currents, direct.currents, atol=2e-6)
    (table,), (right,) = ours.patterns, direct.patterns
    # The wires are lossless, so all that NEC counts as lost is in the resistors.
    assert_same_gains(ours, direct, -10 * np.log10(right.metadata["efficiency"]))
    amperes = direct.currents[0, list(ours.feeds)]
    given = np.vdot(amperes, volts).real / 2
    available = np.sum(np.abs(volts) ** 2) / (8 * 50)
    realized = right.peak().gain() + 10 * np.log10(given / available)
    assert table.as_realized(50).peak().gain() == pytest.approx(realized, abs=0.01)


def test_embedded_patterns_combine_to_the_driven_array():
    array = multiport("dipoles")
    parts = [array.drive(row, z0=50).patterns[0].as_realized() for row in np.eye(3)]
    whole = array.drive(VOLTS, z0=50).patterns[0].as_realized()
    found = necpol.combine(parts, VOLTS, embedded=True)
    assert_allclose(found.gain("left"), whole.gain("left"), atol=1e-6)


def test_s_parameters_give_the_active_reflection_and_the_lost_power():
    array = multiport("dipoles")
    (scattering,) = array.s_parameters(75)
    run = array.drive(VOLTS, z0=75)
    (ohms,) = run.impedance
    assert_allclose(scattering @ VOLTS / VOLTS, (ohms - 75) / (ohms + 75))
    assert_allclose(scattering, scattering.T, atol=0.005)
    one = Multiport.solve(deck("dipoles", [1, 0, 0]))
    (ohms,) = necpol.solve(deck("dipoles", [1, 0, 0])).impedance
    assert_allclose(one.s_parameters()[0, 0], (ohms - 50) / (ohms + 50), rtol=2e-4)


def test_ports_are_in_the_decks_order_though_nec_prints_another():
    head, places, values, request = MODELS["slope"]
    text = f"CE\n{head}\n{sources(places[::-1], values)}\n{request}\nEN\n"
    ours, right = Multiport.solve(text), multiport("slope")
    assert_allclose(ours.admittance, right.admittance[:, ::-1, ::-1], rtol=1e-3)


def test_currents_are_driven_through_the_admittance():
    array, direct = multiport("currents"), necpol.solve(deck("currents"))
    volts = np.linalg.inv(array.admittance) @ VOLTS
    assert_same_run(array.drive(volts), direct)


def test_directive_gain_becomes_gain_and_the_efficiency_goes():
    array = Multiport.solve(deck("band").replace(" 1000 ", " 1011 "))
    ours = array.drive(VOLTS)
    assert_same_gains(ours, necpol.solve(deck("band")))
    assert ours.patterns[0].gain_type == "gain"
    assert not {"efficiency", "average_gain"} & ours.patterns[0].metadata.keys()


def test_keywords_are_those_of_solve(tmp_path):
    text = (
        deck("band").replace("GW 1", "SY h=.24\nGW 1").replace("0 .24 .002", "0 h .002")
    )
    keywords = {"sphere": 30, "parameters": {"h": 0.2}, "engine": "nec2"}
    keywords["solver"] = stand_in(tmp_path)
    ours = Multiport.solve(text, **keywords).drive(VOLTS)
    assert_same_run(ours, necpol.solve(text, **keywords))
    assert ours.parameters == ours.patterns[0].parameters == {"h": 0.2}


@pytest.mark.parametrize(
    "name", ["two-rp-after-sweep", "sweep-then-load", "two-antennas", "gd-sphere"]
)
@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
def test_last_case_of_a_deck_is_that_of_solve(name):
    keywords = {"case": -1, "sphere": None if "-rp-" in name else 30}
    direct = necpol.solve(deck_text(name), **keywords)
    ours = Multiport.solve(deck_text(name), **keywords).drive(voltages(direct)[0])
    assert_same_run(ours, direct)
    assert ours.case == ours.patterns[0].case == direct.case


def test_several_loads_are_warned_of_and_several_feeds_are_not():
    text = deck("dipoles").replace("EN", f"LD 4 1 2 2 9 0\n{SPHERE}\nEN")
    with one_warning("holds 2 cases.*case="):
        Multiport.solve(text)
    ours = Multiport.solve(in_turn("band")).drive(VOLTS)
    assert_same_run(ours, necpol.solve(deck("band")))


def test_deck_without_a_pattern_gives_impedances():
    run = Multiport.solve(deck("band").replace(SPHERE, "XQ")).drive(VOLTS)
    assert_allclose(run.impedance, necpol.solve(deck("band")).impedance, rtol=0.002)
    with pytest.raises(necpol.NoPatternError, match="sphere=5"):
        necpol.plot(run)


def test_plane_wave_is_no_port():
    with pytest.raises(necpol.SolverError, match="feeds no port"):
        Multiport.solve(deck_text("plane-wave"))


@pytest.mark.parametrize(
    "name", ["dipoles", "band", "line", "line between ports", "unequal over ground"]
)
def test_load_takes_one_port_in_each_case(name):
    ours = Multiport.load(solved(in_turn(name))).drive(MODELS[name][2])
    assert_same_run(ours, necpol.solve(deck(name)))


def test_load_takes_any_independent_feeds_at_any_range():
    rows = [[1, 1, 1], [2j, 0, 1], [1, -1, 1j], [0, 5, 0]]
    text = in_turn("range", rows).replace("1234.5\nEN", "77\nEN")
    assert_same_run(
        Multiport.load(solved(text)).drive(VOLTS), necpol.solve(deck("range"))
    )


@pytest.mark.parametrize("keeps_networks", [False, True])
def test_load_takes_current_sources_one_at_a_time(keeps_networks):
    wires = "".join(f"GW {t} 1 -.0005 0 {t} .0005 0 {t} 2e-5\n" for t in (9901, 9902))
    links = [f"NT 990{n} 1 {n} 6 0 0 0 1 0 0\n" for n in (1, 2)]
    cases = [
        f"{''.join(links) if keeps_networks else links[n - 1]}"
        f"EX 0 990{n} 1 0 0 1\n{SPHERE}\n"
        for n in (1, 2)
    ]
    text = f"CE\n{DIPOLES.replace('GE', wires + 'GE')}\n{ONE}\n{''.join(cases)}EN\n"
    ours = Multiport.load(solved(text)).drive(VOLTS[:2])
    direct = necpol.solve(deck("dipoles", [*VOLTS[:2], 0]))
    assert_same_run(ours, direct)


UNDETERMINED = {
    "has one feed": ("dipoles", deck("dipoles")),
    "2 feeds are too few": ("dipoles", in_turn("dipoles", [[1, 1, 0], [0, 1, 1]])),
    "3 feeds are too few or too alike": (
        "dipoles",
        in_turn("dipoles", [VOLTS, [1, 1, 1], np.add(VOLTS, 1) / 3]),
    ),
    "at 290 MHz it has one feed": ("band", in_turn("band", repeat_band=False)),
    "no current at a port": ("slope", in_turn("slope")),
    "gives no current": ("dipoles", in_turn("dipoles").replace(ONE, f"PT -1\n{ONE}")),
    "different RP": ("dipoles", in_turn("dipoles").replace("10 10\nEN", "10 5\nEN")),
}


@pytest.mark.parametrize("cause", UNDETERMINED)
def test_report_that_leaves_the_ports_open_is_refused_with_cards_that_do(cause):
    name, text = UNDETERMINED[cause]
    with pytest.raises(
        SelectionError, match=f"deck.out: .* its 3 ports.*{cause}"
    ) as why:
        Multiport.load(solved(text))
    kept = [
        line for line in text.splitlines() if line[:2] not in ("FR", "EX", "RP", "EN")
    ]
    mended = "\n".join([*kept, *str(why.value).splitlines()[1:], "EN\n"])
    ours = Multiport.load(solved(mended)).drive(VOLTS)
    assert_same_gains(ours, necpol.solve(deck(name)))


def test_report_whose_cases_have_other_loads_is_refused():
    text = in_turn("dipoles").replace("EX 0 2", "LD 4 1 6 6 50 0\nEX 0 2")
    with pytest.raises(SelectionError, match=r"cases 0 and 1 differ.*drive\(z0=50\)"):
        Multiport.load(solved(text))


def test_deck_or_scattering_given_to_load_is_refused():
    with pytest.raises(SelectionError, match=r"no NEC report.*Multiport\.solve"):
        Multiport.load(ROOT / "examples" / "decks" / "helix.nec")
    with pytest.raises(SelectionError, match="prints no source"):
        Multiport.load(solved("plane-wave"))


@pytest.mark.parametrize(
    "path",
    [
        "nec4.2/below-horizon-finite-ground.out",
        "nec5/vertical-perfect-ground.out",
        "nec2d/perfect-ground-range.out",
        "nec2c/nec2pp-comma-separated.out",
    ],
)
def test_other_engines_report_of_one_port_is_driven_to_itself(path):
    direct = necpol.load(path := shared("nec", "files", path))
    ours = Multiport.load(path).drive([3j])
    assert_same_gains(ours, direct)
    assert_allclose(ours.impedance, direct.impedance)


def test_each_drive_is_a_source_of_its_own():
    array = multiport("dipoles")
    runs = [array.drive(VOLTS), array.drive([1, 0, 0])]
    for source in (runs, [run.patterns[0] for run in runs]):
        assert labels(necpol.plot(source, phi=0).lines) == ["version 1", "version 2"]
    named = [array.drive(row, name=f"a/b {n}") for n, row in enumerate(np.eye(3)[:2])]
    assert labels(necpol.plot(named, phi=0).lines) == ["a/b 0", "a/b 1"]


def test_it_is_frozen_and_pickles():
    array = pickle.loads(pickle.dumps(multiport("band")))
    assert array.frequency.tolist() == [290e6, 300e6, 310e6]
    assert array.admittance.shape == (3, 3, 3)
    assert not array.admittance.flags.writeable
    assert not array.frequency.flags.writeable
    with pytest.raises(FrozenInstanceError):
        array.frequency = 1
    assert_same_run(array.drive(VOLTS), multiport("band").drive(VOLTS))


@pytest.mark.parametrize(
    ("volts", "z0", "cause"),
    [
        ([1, 1], 0, r"\(3,\), or \(3, 3\).*not of shape \(2,\)"),
        ([[1, 1, 1]] * 2, 0, r"not of shape \(2, 3\)"),
        ([[1, 1, 1], [1]], 0, "voltages are"),
        ([1, np.inf, 1], 0, "infinity"),
        ([0, 0, 0], 0, "all zero"),
        ([VOLTS, [0, 0, 0], VOLTS], 0, "accepts no power from that feed at 300 MHz"),
        (VOLTS, -50, "z0 must be"),
    ],
)
def test_bad_feed_is_refused(volts, z0, cause):
    with pytest.raises(SelectionError, match=cause):
        multiport("band").drive(volts, z0=z0)


def test_feed_that_all_but_cancels_is_warned_of():
    text = deck("small and close").replace(".05 0", ".004 0")
    with one_warning("five digits"):
        Multiport.solve(text).drive([1, -1])


def test_views_pass_over_an_undriven_port_or_name_it(tmp_path):
    run = multiport("band").drive([0, 1, 1j])
    texts = [text.get_text() for text in necpol.datasheet(run).findobj(Text)]
    assert "nan" not in " ".join(texts).split()
    assert {f"{swr:.2f}" for swr in run.swr()[:, 1]} & set(texts)
    advice = "no impedance at port 0; choose one that has, such as port=1"
    with pytest.raises(SelectionError, match=advice):
        necpol.plot_sweep(run, quantity="swr")
    with pytest.raises(SelectionError, match=advice):
        necpol.export(run, tmp_path / "a.s1p", to="touchstone", port=0)
