"""`solve`: from a deck to its run, with nothing left behind."""

import io
import os
import signal
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path

import numpy as np
import pytest
from support.decks import DECKS, deck_text, solved, stand_in
from support.outside import nec2c, shared

import mpl_necpol as necpol
from mpl_necpol.solvers.decks import is_deck

DIPOLE = """CM 1/2 wave
CE
GW 1 9 0 0 1 0 0 2 0.001
GE 0
EX 0 1 5 0 1 0
FR 0 3 0 0 140 2
"""
CUT = "RP 0 19 1 1000 0 0 10 0\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, which every test must leave empty."""
    (folder := tmp_path / ("long" * 30)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []


def solve(deck, **keywords):
    return necpol.solve(deck, solver=nec2c(), **keywords)


def is_running(number):
    for _ in range(200):
        try:
            if ") Z " in Path(f"/proc/{number}/stat").read_text():
                return False
        except (FileNotFoundError, ProcessLookupError):
            return False
        time.sleep(0.01)
    return True


def test_deck_gives_what_its_output_does():
    deck = DECKS / "impedance-only.nec"
    run, loaded = solve(deck), necpol.load(solved("impedance-only"))
    assert run.name == str(deck)
    assert run.swr()[[0, 3, 7], 0] == pytest.approx([1.958, 1.859, 2.231], abs=5e-4)
    assert np.array_equal(run.currents, loaded.currents)


@pytest.mark.parametrize(
    "deck",
    [
        DIPOLE,
        DIPOLE + "NE 0 1 1 1 1 1 1\nEN\nXQ\n",
        DIPOLE.lower().replace("\n", "\r\n") + "' a remark\r\n\x1a",
        f"CM {'long ' * 40}\n{DIPOLE}EN",
        "\n" + textwrap.indent(DIPOLE, "    "),
        io.BytesIO(DIPOLE.encode("utf-16")),
    ],
    ids=["bare", "near field", "dos", "long comment", "indented", "utf-16"],
)
def test_deck_that_would_solve_nothing_is_solved(deck):
    run = solve(deck)
    assert (run.impedance.shape, run.patterns) == ((3, 1), [])


@pytest.mark.parametrize(
    "cards", ["", "XQ\n", f"XQ\n{CUT}PT -1\n{CUT}", "NE 0 1 1 1 1\n"]
)
def test_sphere_is_one_table_at_every_frequency(cards):
    tables = solve(DIPOLE + cards, sphere=10).patterns
    assert [table.frequency for table in tables] == [140e6, 142e6, 144e6]
    assert {len(table.theta) for table in tables} == {19 * 37}
    assert tables[0].peak().gain() == pytest.approx(2.15, abs=0.05)


def test_sphere_follows_each_ground_and_structure():
    deck = f"{DIPOLE}GN 1\nXQ\nGN -1\nFR 0 1 0 0 150\n{CUT}NX\n{DIPOLE}"
    with pytest.warns(necpol.NecPolWarning, match="case="):
        sky = solve(deck, sphere=30)
    assert [(t.theta.max(), t.over_ground) for t in sky.patterns] == [(90, True)] * 3
    free = solve(deck, sphere=30, case=1)
    assert [table.theta.max() for table in free.patterns] == [180] * 4


def test_sphere_keeps_a_cliff():
    deck = f"{DIPOLE}GN 0 0 0 0 13 .005 80 4 1 10\nRP 2 10 1 1000 0 0 10 0\n"
    own, whole = (solve(deck, sphere=step).patterns[0] for step in (None, 10))
    assert np.array_equal(own.total_db, whole.total_db[:10])


@pytest.mark.parametrize("step", [0, -5, 7, 0.01, True, "5", np.nan, 1e-320])
def test_absurd_sphere_is_refused(step):
    with pytest.raises(necpol.NecPolError, match="sphere"):
        necpol.solve(DIPOLE, sphere=step)


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ("XQ\nFR 0 1 0 0 7\n", "has no effect"),
        (" GN 1\n", "line 7.*begins with a blank"),
    ],
)
def test_card_that_the_solver_passes_over_is_warned_of(cards, words):
    with pytest.warns(necpol.NecPolWarning, match=words):
        solve(DIPOLE + cards)


@pytest.mark.parametrize("name", ["-o x.nec", "a b;$(touch c)'.nec", "é" * 100])
def test_name_is_only_a_name_and_cards_write_nothing_beside_it(
    name, tmp_path, monkeypatch
):
    (folder := tmp_path / "decks").mkdir()
    monkeypatch.chdir(folder)
    Path(name).write_text(deck := f"{DIPOLE}PL 3 1 0 0\n{CUT}EN\n")
    run = solve(name)
    assert {table.name for table in run.patterns} == {name}
    monkeypatch.chdir(tmp_path)
    with pytest.raises(necpol.NecPolError, match="the source itself"):
        necpol.export(run, folder / name)
    assert [(p.name, p.read_text()) for p in folder.iterdir()] == [(name, deck)]


def test_two_solves_of_a_changed_deck_are_two_sources():
    runs = [solve(DIPOLE.replace("0 0 2 ", f"0 0 {top} ") + CUT) for top in (2, 2.2)]
    assert runs[0].name == "1∕2 wave"
    for source in (runs, [run.patterns for run in runs]):
        first, second = necpol.plot(source, frequency="140 MHz").lines
        assert first.get_label() != second.get_label()


def test_solvers_complaint_is_quoted():
    deck = DIPOLE.replace("GE 0", "GX 1 100\nGE 0")
    with pytest.raises(necpol.SolverError, match="LIES IN PLANE OF SYMMETRY"):
        solve(deck)


def test_deck_without_a_source_is_refused():
    with pytest.raises(necpol.SolverError, match=r"has a source \(EX\)"):
        solve(DIPOLE.replace("EX 0 1 5 0 1 0\n", "") + CUT)


def test_missing_solver_says_how_to_install_it():
    with pytest.raises(necpol.SolverError, match="apt install nec2c"):
        necpol.solve(DIPOLE, solver="no-such-solver")


def test_output_is_no_deck_and_a_deck_is_never_solved_by_read():
    with pytest.raises(necpol.UnknownFormatError, match="use load"):
        necpol.solve(necpol.sample("helix"))
    with pytest.raises(necpol.UnknownFormatError, match="solve"):
        necpol.read(DECKS / "flag.nec")


def test_deck_is_recognised_without_using_up_a_stream():
    reading, writing = os.pipe()
    os.write(writing, content := deck_text("flag").encode())
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        for stream in (pipe, io.BytesIO(content)):
            assert is_deck(stream)
            assert stream.read() == content
    assert all(map(is_deck, DECKS.iterdir()))
    assert not any(map(is_deck, [necpol.sample("helix"), "absent.nec", DECKS]))


def test_output_that_echoes_its_cards_is_no_deck():
    assert not is_deck(shared("nec", "files", "nec5/vertical-perfect-ground.out"))


linux = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


@linux
def test_solver_that_says_nothing_is_an_error(tmp_path, monkeypatch):
    monkeypatch.chdir(stand_in(tmp_path, "exit 0").parent)
    with pytest.raises(necpol.SolverError, match="status 0 and no report"):
        necpol.solve(DIPOLE, solver="./solver")


@linux
def test_timeout_stops_the_solver_and_what_it_started(tmp_path):
    solver = stand_in(tmp_path, f"sleep 60 & echo $! > '{tmp_path}/pid'; wait")
    with pytest.raises(necpol.SolverError, match=r"in 0\.5 s.*timeout="):
        necpol.solve(DIPOLE, solver=solver, timeout=0.5)
    assert not is_running(int((tmp_path / "pid").read_text()))


@linux
def test_ctrl_c_leaves_no_solver_running(tmp_path, scratch):
    body = f"echo $$ > '{tmp_path}/pid'; sleep 0.2; kill -INT $PPID; exec sleep 60"
    code = (
        "import signal, sys, mpl_necpol\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "mpl_necpol.solve(sys.argv[1], solver=sys.argv[2])"
    )
    ended = subprocess.run(
        [sys.executable, "-c", code, DIPOLE, stand_in(tmp_path, body)],
        env=os.environ | {"TMPDIR": str(scratch)},
        capture_output=True,
        check=False,
    )
    assert ended.returncode == -signal.SIGINT
    assert not is_running(int((tmp_path / "pid").read_text()))


@linux
@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, MemoryError])
def test_any_exception_stops_the_solver_and_what_it_started(
    error, tmp_path, monkeypatch
):
    pid, wait = tmp_path / "pid", subprocess.Popen.wait

    def interrupted(process, timeout=None):
        monkeypatch.setattr(subprocess.Popen, "wait", wait)
        while not (pid.exists() and pid.read_text()):
            time.sleep(0.01)
        raise error

    solver = stand_in(tmp_path, f"sleep 60 & echo $! > '{pid}'; wait")
    monkeypatch.setattr(subprocess.Popen, "wait", interrupted)
    with pytest.raises(error):
        necpol.solve(DIPOLE, solver=solver)
    assert not is_running(int(pid.read_text()))
