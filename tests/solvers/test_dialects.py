"""Each dialect's cards, against nec2c's own run of a twin in plain NEC-2."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.checks import one_warning
from support.decks import DECKS, deck_text, solved
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.errors import held_warnings
from mpl_necpol.solvers.decks import read_deck
from mpl_necpol.solvers.decks.dialects import Target
from mpl_necpol.solvers.decks.geometry import Geometry
from mpl_necpol.solvers.decks.parsing import parse

WIRE = "GW 1 21 0 -5.13 10 0 5.13 10 .001"
FEED, BAND, SKY = "EX 0 1 11 0 1", "FR 0 1 0 0 14.2", "RP 0 10 5 1000 0 0 10 90"


def deck(*controls, wires=WIRE, end="GE 0"):
    return "\n".join(["CE", wires, end, *controls, "EN\n"])


def solve(text, **keywords):
    return necpol.solve(text, solver=nec2c(), **keywords)


def assert_same(run, twin, case=None, rtol=2e-4):
    twin = necpol.load(solved(twin), case=case)
    assert run.frequency.tolist() == twin.frequency.tolist()
    assert_allclose(run.impedance, twin.impedance, rtol=rtol)
    assert_allclose(run.segments[~run.helpers], twin.segments, atol=2e-4)
    for own, other in zip(run.patterns, twin.patterns, strict=True):
        strong = other.total_db > other.total_db.max() - 30
        assert_allclose(own.total_db[strong], other.total_db[strong], atol=0.011)


LIKE_THE_DIPOLE = "arith comment-band no-ce percent z0-card ex6 ge-two-fields"
WITH_A_TWIN = (
    "comment-digits line-trailing-comment gs-range gm-range gd-nec4 unit-ft unit-pf "
    "ld6 gh-nec4"
)
PLAIN = (
    "cubesat flag gnss helix-tilted level-dipole yagi-15m gn3.plain gd-nec4.plain "
    "impedance-only steps-of-5-khz crossed-yagi-along-x"
)


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        *((name, "dipole") for name in LIKE_THE_DIPOLE.split()),
        *((name, name) for name in WITH_A_TWIN.split()),
        ("gs-ft", "unit-ft"),
        ("gs-nec4-ft", "unit-ft"),
    ],
)
def test_deck_gives_what_its_plain_twin_does(name, twin):
    assert_same(solve(DECKS / f"{name}.nec"), f"{twin}.plain", rtol=1e-3)


@pytest.mark.parametrize("name", PLAIN.split())
def test_plain_deck_gives_exactly_what_nec2c_makes_of_it(name):
    run, own = solve(deck_text(name)), necpol.load(solved(name))
    assert np.array_equal(run.impedance, own.impedance)
    assert np.array_equal(run.currents, own.currents, equal_nan=True)
    for table, other in zip(run.patterns, own.patterns, strict=True):
        assert np.array_equal(table.total_db, other.total_db)
        assert table.metadata == other.metadata


@pytest.mark.parametrize(
    "cards",
    [
        "GW 2 5 1 1 1 2 3 4 0\nGC 0 0 1.5 .001 .004",
        "GA 2 7 1.5 10 200 .002\nGM 0 0 10 20 30 1 2 3 2",
        "GH 2 20 .3 1 .2 .3 .1 0 .001\nGH 3 20 .3 -1 .5 0 .5 0 .001",
        "GW 2 2 1 1 1 2 3 4 .001\nGM 10 2 15 25 35 1 2 3 2\nGS 0 0 .7",
        "GW 0 2 1 1 1 2 3 4 .001\nGM 0 0 0 0 0 9 9 0\nGX 5 111",
        "GW 2 2 1 1 1 2 3 4 .001\nGM 0 0 0 0 0 9 0 0\nGR 7 5",
    ],
)
def test_segments_are_where_nec2c_puts_them(cards):
    text = deck(FEED, BAND, "XQ", wires=f"{WIRE}\n{cards}")
    (structure,) = parse(read_deck(text)).structures
    rows = Geometry(structure.geometry, Target(None, "nec2c")).segments.rows
    run = necpol.load(solved(text))
    assert_allclose(rows[:, :6].reshape(-1, 2, 3), run.segments, atol=2e-4)
    assert_allclose(rows[:, 6], run.radii, atol=6e-5)
    printed = re.findall(
        r"(?m)^ +\d+(?: +-?\d+\.\d{4}){7}.* (\d+)$", solved(text).read_text()
    )
    assert rows[:, 7].tolist() == list(map(float, printed))


def test_nec4_helix_starts_on_x_and_turns_as_its_sign_says():
    text = deck_text("gh-nec4")
    for sign, hand in (("", 1), ("-", -1)):
        run = solve(text.replace("96 6", f"96 {sign}6"))
        assert_allclose(run.segments[0, 0], [0.16, 0, 0], atol=2e-4)
        assert run.patterns[0].at(0, 0).handedness() == hand


@pytest.mark.parametrize("fields", ["1.001", "1 1 1 0", "0 1 0 21"])
def test_range_of_a_move_in_each_spelling(fields):
    assert_same(
        solve(deck_text("gm-range").replace("1 1 1 21", fields)), "gm-range.plain"
    )


def test_dialect_nec2_reads_a_range_as_nec2c_does():
    assert_same(solve(deck_text("gs-range"), dialect="nec2"), "gs-range")
    with one_warning("surplus field, number 10"):
        assert_same(solve(deck_text("gm-range"), dialect="nec2"), "gm-range")


def test_current_sources_drive_their_currents():
    wires = f"{WIRE}\nGW 9901 21 5 -5.13 10 5 5.13 10 .001\nGS 0 0 .98"
    run = solve(deck("EX 6 1 11 0 2", "EX 6 9901 50% 0 0 -1", BAND, wires=wires))
    assert run.feeds == (10, 31)
    assert_allclose(run.currents[0, list(run.feeds)], [2, -1j], atol=1e-4)
    volts = run.impedance[0] * [2, -1j]
    tags = zip((1, 9901), volts, strict=True)
    sources = [f"EX 0 {tag} 11 0 {v.real} {v.imag}" for tag, v in tags]
    assert_same(run, deck(*sources, BAND, "XQ", wires=wires))


def test_each_case_has_only_its_own_current_sources():
    stages = ["EX 6 1 11 0 1", "TL 1 11 1 5 300 2", "EX 0 1 11 0 1", "EX 6 1 5 0 1"]
    text = deck(BAND, *(f"{card}\nXQ" for card in stages))
    twin = text.replace("EX 6", "EX 0")
    for case, same in enumerate([0, 1, 1, 2]):
        assert_same(solve(text, case=case), twin, same, rtol=1e-3)


def test_trap_takes_its_own_frequency_and_a_q_of_100():
    henries = 3e-6 * 1.0001
    plain = f"LD 1 1 4 4 {100 * 2 * math.pi * 21e6 * henries} {henries} 2e-11"
    run = solve(deck("LD 6 1 4 4 0 3uH 20pF 21", FEED, BAND))
    assert_same(run, deck(plain, FEED, BAND, "XQ"))


def test_insulation_follows_each_wires_own_radius():
    def load(tag, radius):
        henries = 2e-7 * (4.5 * 0.003 / radius) ** (1 / 12) * (1 - 1 / 4.5)
        return f"LD 2 {tag} 0 0 0 {henries * math.log(0.003 / radius)}"

    wires = f"{WIRE}\nGW 2 9 2 -5 10 2 5 10 .002\nGM 1 1 0 0 0 2 0 0 2\nGS 0 0 .5"
    twin = deck(
        load(1, 0.0005), load(2, 0.001), load(3, 0.001), FEED, BAND, "XQ", wires=wires
    )
    assert_same(solve(deck("LD 7 0 0 0 4.5 3mm", FEED, BAND, wires=wires)), twin)
    # Insulation makes a wire electrically longer.
    assert solve(deck_text("ld7")).impedance[0, 0].imag > 30
    with one_warning("stays bare"):
        run = solve(deck("LD 7 0 0 0 4.5 1mm", FEED, BAND))
    assert_same(run, deck(FEED, BAND, "XQ"))


@pytest.mark.parametrize(("percent", "index"), [(0, 0), (10, 2), (50, 10), (100, 20)])
def test_percentage_is_a_place_along_the_wire(percent, index):
    assert solve(deck(f"EX 0 1 {percent}% 0 1", BAND)).feeds == (index,)


def test_mininec_ground_in_each_spelling():
    plain = deck_text("gn3.plain")
    text = plain.replace("GN 1\nGD 0", "GN 3").replace("RP 3", "RP 0")
    with one_warning("MININEC ground; say dialect='4nec2'"):
        assert_same(solve(text), plain)
    assert_same(solve(text, dialect="4nec2", sphere=5), plain)
    assert_same(solve(text.replace("CE\n", "CE\nSY a=1\n")), plain)
    assert_same(sky := solve(deck_text("gd-sphere"), sphere=5), plain)
    assert sky.patterns[0].peak().gain() == pytest.approx(-0.05, abs=0.005)
    assert solve(deck_text("gd-sphere")).impedance == sky.impedance


@pytest.mark.parametrize(
    ("comment", "file", "dialect"),
    [("", "", "nec4"), ("", "0 0 NOFILE", None), ("CM in NEC-4.2 format.\n", "", None)],
)
def test_nec4s_third_ground_is_sommerfelds(comment, file, dialect):
    text = comment + deck(f"GN 3 0 0 0 13 .005 {file}", FEED, BAND, SKY)
    assert_same(
        solve(text, dialect=dialect), deck("GN 2 0 0 0 13 .005", FEED, BAND, SKY)
    )


def test_cards_after_the_last_request_are_moved_up():
    run = solve(deck_text("ground-after-rp"))
    assert (run.frequency.tolist(), run.over_ground) == ([14.2e6], True)
    late = deck(FEED, BAND, SKY, "LD 4 1 11 11 30", "NE 0 1 1 1 1 1 1", "Z0 50")
    assert_same(solve(late), deck(FEED, BAND, "LD 4 1 11 11 30", SKY))
    with one_warning("has no effect"):
        assert not solve(deck(FEED, BAND, SKY, "GN 1"), dialect="nec2").over_ground


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("loads-apart", "'LD 4 1 11 11 30 0' is dropped"),
        ("sources-apart", "'EX 0 1 11 0 1 0' is dropped"),
        ("two-rp-after-sweep", "line 8.*only the last frequency"),
        ("sweep-then-load", "line 9.*only the last frequency"),
        ("directive-over-ground", "touches a real ground"),
    ],
)
def test_necs_own_result_comes_with_a_warning(name, words):
    with one_warning(words):
        run = solve(deck_text(name), case=0)
    assert_same(run, name, case=0)


def test_sphere_gives_each_case_every_frequency():
    first, second = (
        solve(deck_text("sweep-then-load"), sphere=30, case=n) for n in (0, 1)
    )
    assert len(second.patterns) == 3
    assert_allclose(second.impedance - first.impedance, 30, atol=0.01)


def test_sky_has_its_horizon_in_any_steps():
    (table,) = solve(deck_text("sky-in-4-degrees"), sphere=4).patterns
    assert {*range(0, 90, 4), 90} <= set(table.theta)


def test_long_card_and_second_structure_are_whole():
    assert set(solve(deck_text("card-of-133-characters")).radii) == {0.0025}
    with one_warning("no FR card"):
        second = solve(deck_text("nx-without-comment"), case=1, timeout=20)
    assert np.ptp(second.segments) == pytest.approx(0.48, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (deck(FEED, "FR 0 1 0 0 14,2"), "comma between digits"),
        (deck(FEED, "FR 0 1 0 0 14.2 0 3"), "surplus field, number 7"),
        (deck(FEED, BAND, "LD 5 0 0 0 1e7 200"), "permeability"),
        (deck(FEED, BAND, "LD 4 1 30 30 50"), "loads nothing"),
        (deck(FEED, "EX 0 1 5 0 0 0", BAND), "which NEC takes for 1"),
        (deck(FEED, BAND, "GN 1", "GD 0 0 0 0 13 .005 9", SKY), "leaves out"),
        (deck(FEED, BAND, "GN 1", wires="GW 1 21 0 0 0 0 0 5 .001"), "not joined"),
        (deck(FEED, BAND, wires="GW 1 21 0 0 0 0 0 5 .001", end="GE 1"), "no GN card"),
    ],
    ids=lambda text: text[-16:],
)
def test_card_that_may_not_do_what_was_meant_is_remarked(text, words):
    with one_warning(rf"line \d+: .*{words}"):
        solve(text)


NEAR_MISS = (
    "GW 1 1 0 0 -9 0 0 .001 .001\nGW 2 1 0 0 0 .1 0 0 .001\nGW 3 1 0 0 0 0 .1 0 .001"
)
NEAR_GROUND = "GW 1 21 0 0 .005 0 0 9 .001\nGW 2 1 0 0 .005 0 9 1 .001"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (deck_text("buried"), "line 3.*buried.*engine='nec4'"),
        (deck_text("gc-nec4"), "line 4.*NEC-4's.*engine='nec4'"),
        (deck_text("ex4-nec5"), "line 5.*NEC-5's.*engine='nec5'"),
        (deck_text("fixed-cols"), "line 6.*frequency of 0.*fixed columns"),
        (deck(FEED, "FR 0 2 0 0 144,5 1"), "line 5.*surplus"),
        (deck(FEED, BAND, "ZZ 1"), "line 6.*no NEC card"),
        (deck(FEED, BAND, "WG"), "line 6.*Green's function"),
        (deck("EX 0 7 1 0 1", BAND), "line 4.*tag 7"),
        (deck("EX 0 1 0 0 1", BAND), "line 4.*segments 1 to 21"),
        (deck(FEED, BAND, "TL 0 1 0 22 50"), "line 6.*segments 1 to 21"),
        (deck(FEED, BAND, "LD 8 1 1 1 5"), "line 6.*no known type"),
        (deck(FEED, BAND, "GN 2"), "line 6.*permittivity"),
        (deck(FEED, BAND, "GN 1", "RP 3 9 9"), "line 7.*no GD"),
        (deck(FEED, BAND, "RP 0 9 9 999"), "line 6.*XNDA"),
        (deck(FEED, BAND, "RP 0 99999 99999"), "line 6.*limit of 20,000,000"),
        (deck(FEED, "FR 0 9999999 0 0 1 1e-6"), "line 5.*limit of 20,000,000"),
        (deck(FEED, BAND, "NE 0 999 999 999"), "line 6.*limit of 20,000,000"),
        (deck("EX 1 9999 9999", BAND), "limit of 20,000,000"),
        (deck(FEED, "FR 0 9 0 0 14 -2"), "line 5.*-2 MHz"),
        (deck(FEED, "FR 0 1 0 0 14.2e6"), "line 2.*wavelengths long"),
        (deck(FEED, BAND, end=""), "line 2.*GE"),
        (deck(FEED, BAND, end=f"GE\n{WIRE}"), "line 3.*more follows"),
        (deck(FEED, BAND, end="SP\nGE"), "line 3.*without area"),
        (deck(FEED, BAND, end="SM 1 1 0 0 0 1\nSC 0 0 2\nGE"), "line 3.*without area"),
        (deck("EX 1", BAND, wires="GW 1 0"), "line 3.*without segments"),
        (deck(FEED, BAND, end="GS 0 0 0\nGE"), "line 3.*no factor"),
        (deck(FEED, BAND, end="GR 0 999999999\nGE"), "line 3.*limit of 50,000"),
        (deck(FEED, BAND, end="GM 0 999999 0 0 0 1\nGE"), "line 3.*limit of 50,000"),
        (deck(FEED, BAND, end="GX 0 111\n" * 9 + "GE"), "line 6.*limit of 50,000"),
        (deck(FEED, BAND, end="SM 999 999\nSC\nGE"), "line 3.*limit of 50,000"),
        (
            deck(FEED, BAND, wires=WIRE.replace("21", "1e6")),
            "line 2.*1,000,000 segments",
        ),
        (deck(FEED, BAND, wires=f"{WIRE}\n" * 200_001), "limit of 200,000 lines"),
        (deck(FEED, BAND, wires="GW 1 21 0 0 1 0 0 1 .001"), "line 2.*without length"),
        (deck(FEED, BAND, wires="GW 1 21 0 0 0 0 0 1e-9 .001"), "without length"),
        (deck(FEED, BAND, wires=WIRE[:-4]), "line 2.*without a radius"),
        (deck(FEED, BAND, wires="GH 1 21 1 0 1 1 2 2 .001"), "line 2.*flat spiral"),
        (deck(FEED, BAND, wires=NEAR_MISS), "line 2.*line 3 almost meet"),
        (deck(FEED, BAND, wires=NEAR_GROUND, end="GE 1"), "line 2.*almost meet"),
    ],
    ids=lambda text: text[-16:],
)
def test_deck_is_refused_by_its_line_before_any_solver(text, words):
    with pytest.raises(necpol.SolverError, match=words), held_warnings():
        necpol.solve(text, solver="no-such-solver")


def test_deck_without_a_pattern_is_told_of_sphere():
    with pytest.raises(necpol.NoPatternError, match="sphere=5"):
        necpol.plot(solve(deck_text("no-rp")))


@pytest.mark.parametrize("card", ["EX 0 1 5 10 1", "PT 3 0 7"])
def test_printouts_that_crash_nec2c_are_left_out(card):
    assert np.isfinite(solve(deck(FEED, card, BAND)).impedance).all()
