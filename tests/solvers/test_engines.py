"""Other engines, by a stand-in that asks for file names, and a solver's failures."""

import shutil
import sys

import numpy as np
import pytest
from support.checks import one_warning
from support.decks import deck_text, solved, stand_in
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.solvers.decks import read_deck, translate

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="runs shell scripts")

DIPOLE = deck_text("dipole.plain")


def cards(text, engine, **keywords):
    given = translate(read_deck(text), engine=engine, **keywords)
    return given.text.decode().splitlines()


@pytest.mark.parametrize("engine", ["nec2", "nec4", "nec5"])
def test_engine_is_given_its_file_names_on_standard_input(engine, tmp_path):
    third = 'read third || exit 9; test -z "$third"' if engine == "nec5" else ":"
    # Fortran's status says nothing.
    body = (
        f'test $# = 0 || exit 9; read a; read b; {third}; nec2c -i "$a" -o "$b"; exit 1'
    )
    dialect = "nec5" if engine == "nec5" else None
    solver = stand_in(tmp_path, body)
    run = necpol.solve(DIPOLE, solver=solver, engine=engine, dialect=dialect)
    assert np.array_equal(run.impedance, necpol.load(solved(DIPOLE)).impedance)


def test_4nec2_deck_fits_fortrans_columns_and_keeps_its_result(tmp_path):
    text = DIPOLE.replace(
        "0 -5.13 0 0 5.13 0", "-1/3 -36/7 -1/7e5 -2/3 36/7 -1/9"
    ).replace("EX 0", "EX 6")
    text = f"CM {'é' * 99}\n{text}"
    assert max(len(line.encode()) for line in cards(text, "nec2")) <= 80
    own, other = (
        necpol.solve(text, solver=solver, engine=engine).impedance
        for solver, engine in ((nec2c(), "nec2c"), (stand_in(tmp_path), "nec2"))
    )
    assert other == pytest.approx(own, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "card"),
    [
        ("buried", "GW 2 10 0 0 -0.05 10 0 -0.05 0.001"),
        ("gc-nec4", "GC 2 0 0 0.001 0.001 0.01 0.04"),
        ("gh-nec4", "GH 1 96 6 1.38 0.16 0.16 0.001 0.001 0"),
        ("gm-range", "GM 2 1 0 0 0 0 0 2 1 1 1 21"),
        ("gd-nec4", "GD 1 0 0 0 81 5 50 0"),
        ("gd-nec4", "RP 0 91 1 1000 0 0 1 0"),
        ("gs-nec4-ft", "GS 1 0 0"),
        ("ge-two-fields", "GE 0 -1"),
        ("ex6", "EX 6 1 11 0 1 0"),
    ],
)
def test_nec4_gets_its_own_cards_as_they_are(name, card):
    assert card in cards(deck_text(name), "nec4", dialect="nec4")


def test_nec4_gets_the_cards_that_only_it_has():
    wire = "CW 1 9 -5 0 9 5 0 9 0.001 2 5 1"
    controls = ["GN 3 0 0 0 13 0.005 0 0 NOFILE", "IS 0 1 1 9 3 0 0.002", "JN 0", "VC"]
    text = "\n".join(["CE", wire, "GE", *controls, "EX 0 1 5 0 1", "FR 0 1 0 0 14\n"])
    assert {wire, *controls} < set(cards(text, "nec4"))


def test_nec4_gets_nec2s_cliff_and_helix_in_its_own_form():
    assert set(cards(deck_text("gd-nec4.plain"), "nec4")[2:]) == set(
        cards(deck_text("gd-nec4"), "nec4")[2:]
    )
    mininec = cards(deck_text("gd-sphere"), "nec4", sphere=5)
    assert {"GD 2 0 0 0 13 0.005 0 0", "RP 0 19 73 1000 0 0 5 5"} < set(mininec)
    helix = cards(deck_text("gh-nec4.plain"), "nec4")
    assert sum(line.startswith("GW 1 1 ") for line in helix) == 96
    run, twin = (
        necpol.load(solved(one)) for one in ("\n".join(helix), "gh-nec4.plain")
    )
    assert run.impedance == pytest.approx(twin.impedance, rel=1e-4)


def test_nec5_gets_its_own_deck_and_no_other():
    text = deck_text("ex4-nec5").replace(
        "EX", "GD 0 0 0 0 13 .005 1 0\nLD 4 1 -1 0 9\nEX"
    )
    own = {"GD 0 0 0 0 13 0.005 1 0", "LD 4 1 -1 0 9", "EX 4 1 11 0 1.414214 0"}
    assert {*own, "RP 0 19 73 1000 0 0 5 5"} < set(cards(text, "nec5", sphere=5))
    with pytest.raises(necpol.SolverError, match=r"line 5.*4nec2.*engine='nec2c'"):
        cards(deck_text("arith"), "nec5")
    with one_warning("end of its segment.*dialect='nec5'"):
        assert "EX 0 1 11 0 1 0" in cards(DIPOLE, "nec5")
    with pytest.raises(necpol.SolverError, match="engine='nec5'"):
        cards(text, "nec4")


@pytest.mark.parametrize(
    ("body", "engine", "words"),
    [
        (
            'echo "ENTER NAME OF INPUT FILE >"; read a || exit 2',
            "nec2c",
            "ENTER.*engine='nec4'",
        ),
        ('while :; do yes "ENTER NAME"; done', "nec2c", "far more.*engine='nec4'"),
        ("exec nec2c", "nec4", "no report.*engine='nec2c'"),
        ('nec2c "$@"; yes >> "$4"', "nec2c", "far more than the deck asks for"),
        ('nec2c "$@"; truncate -s 20000 "$4"', "nec2c", "report cut off.*disk"),
        ('ulimit -f 20; exec nec2c "$@"', "nec2c", "report cut off.*disk"),
    ],
)
def test_solver_that_fails_gets_its_true_cause(body, engine, words, tmp_path):
    with pytest.raises(necpol.SolverError, match=words) as caught:
        necpol.solve(DIPOLE, solver=stand_in(tmp_path, body), engine=engine)
    assert "Mend the deck" not in str(caught.value)


def test_full_disk_is_called_full(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=0)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    with pytest.raises(necpol.SolverError, match=r"is full.*TMPDIR"):
        necpol.solve(DIPOLE, solver=stand_in(tmp_path, "exit 0"))


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"engine": "nec4"}, "solver="),
        ({"engine": "nec3"}, "no engine 'nec3'; choose from nec2c, nec2, nec4, nec5"),
        ({"dialect": "eznec"}, "no dialect 'eznec'; choose from nec2, 4nec2"),
    ],
)
def test_engine_and_dialect_are_checked(keywords, words):
    with pytest.raises(necpol.NecPolError, match=words):
        necpol.solve(DIPOLE, **keywords)
