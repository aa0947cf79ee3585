"""The command cleans up when it is told to end."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from support.decks import deck_text

import mpl_necpol as necpol
from mpl_necpol.cli import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SPIRAL = str(necpol.sample("spiral-mode1"))
STATUSES = [("INT", 130), ("TERM", 143), ("HUP", 129)]


@pytest.fixture(autouse=True)
def _usual_handlers(tmp_path, monkeypatch):
    """Start as a shell's foreground job does, whatever pytest has inherited."""
    monkeypatch.chdir(tmp_path)
    usual = {
        signal.SIGINT: signal.default_int_handler,
        signal.SIGTERM: signal.SIG_DFL,
        signal.SIGHUP: signal.SIG_DFL,
    }
    before = {number: signal.signal(number, usual[number]) for number in usual}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def plot_while(action, monkeypatch):
    """Return the status of a plot that calls `action` with its picture half written."""

    def savefig(figure, file, **keywords):
        file.write(b"new")
        action()

    monkeypatch.setattr(Figure, "savefig", savefig)
    try:
        return main(["plot", SPIRAL, "-o", "a.png"])
    except SystemExit as ended:
        return ended.code


@pytest.mark.parametrize(("name", "status"), STATUSES)
def test_signal_leaves_the_old_picture_and_no_other_file(name, status, monkeypatch):
    Path("a.png").write_text("old")
    number = getattr(signal, f"SIG{name}")
    before = signal.getsignal(number)
    assert plot_while(lambda: signal.raise_signal(number), monkeypatch) == status
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
    assert signal.getsignal(number) is before


def test_second_signal_does_not_stop_the_cleaning(monkeypatch):
    cleaned = []

    def hang_up_twice():
        try:
            signal.raise_signal(signal.SIGHUP)
        finally:
            signal.raise_signal(signal.SIGHUP)
            cleaned.append(True)

    assert plot_while(hang_up_twice, monkeypatch) == 129
    assert cleaned


def test_hangup_stays_ignored_under_nohup(monkeypatch):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    assert plot_while(lambda: signal.raise_signal(signal.SIGHUP), monkeypatch) == 0
    assert Path("a.png").read_text() == "new"
    assert signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_command_runs_in_a_thread_where_no_handler_can_be_set():
    with ThreadPoolExecutor() as pool:
        assert pool.submit(main, ["info", SPIRAL]).result() == 0


@pytest.mark.parametrize(("name", "status"), STATUSES)
def test_signal_stops_the_solver_and_removes_its_folder(name, status, file_of):
    script = f"echo $$ > ../../pid; sleep 0.2; kill -{name} $PPID; exec sleep 60"
    file_of(f"#!/bin/sh\n{script}\n", "nec2c").chmod(0o755)
    deck = file_of(deck_text("level-dipole"), "a.nec")
    (scratch := deck.with_name("scratch")).mkdir()
    path = f"{deck.parent}{os.pathsep}{os.environ['PATH']}"
    ended = subprocess.run(
        [sys.executable, "-m", "mpl_necpol", "info", deck],
        env=os.environ | {"TMPDIR": str(scratch), "PATH": path},
        capture_output=True,
    )
    assert ended.returncode == status
    assert b"Traceback" not in ended.stderr
    assert not list(scratch.iterdir())
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)
