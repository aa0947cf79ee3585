"""No way of naming a target, and no exception, loses a file or leaves one behind."""

import os
import signal
import sys
from pathlib import Path

import pytest
from support import nec_text
from support.decks import DECKS
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats.nec import convert
from mpl_necpol.solvers.running import Solving, solve_in_steps

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses /proc"),
    pytest.mark.usefixtures("untouched_report"),
]
writers = pytest.mark.parametrize("write", [necpol.convert, necpol.export])


@pytest.mark.parametrize("command", ["convert", "export", "plot"])
@pytest.mark.parametrize("way", ["nodir/../a.png", "a.out/../a.png"])
def test_source_behind_a_missing_folder_is_refused(command, way, capsys):
    Path("a.png").symlink_to("a.out")
    assert main([command, "a.out", "-o", way]) == 1
    assert "source itself" in capsys.readouterr().err


@writers
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
def test_open_descriptor_is_added_to(write, mode, folder):
    write("a.out", "alone")
    with Path("log").open(mode, buffering=0) as log:
        log.write(b"before\n")
        write("a.out", f"{folder}/{log.fileno()}")
        log.write(b"after\n")
    assert Path("log").read_bytes() == b"before\n%safter\n" % Path("alone").read_bytes()


def test_picture_is_added_to_a_descriptor_behind_a_link():
    with Path("log").open("ab", buffering=0) as log:
        log.write(b"before")
        Path("b.png").symlink_to(f"/dev/fd/{log.fileno()}")
        assert main(["plot", "a.out", "-o", "b.png"]) == 0
    assert Path("log").read_bytes().startswith(b"before\x89PNG")


@writers
def test_descriptor_that_is_the_source_or_closed_is_refused(write):
    with Path("a.out").open("ab") as file:
        target = f"/dev/fd/{file.fileno()}"
        with pytest.raises(necpol.NecPolError, match="source itself"):
            write("a.out", target)
    with pytest.raises(necpol.NecPolError, match="closed"):
        write("a.out", target)


@pytest.mark.parametrize("command", ["convert", "export"])
@pytest.mark.parametrize("target", ["-", "/dev/stdout"])
def test_standard_output_gets_the_file(command, target, capfdbinary):
    main([command, "a.out", "-o", "alone"])
    os.write(1, b"before\n")
    assert main([command, "a.out", "-o", target]) == 0
    assert capfdbinary.readouterr().out == b"before\n" + Path("alone").read_bytes()


def test_standard_output_gets_nothing_from_a_failure(capfd):
    Path("cut.out").write_bytes(nec_text.report()[:-70])
    assert main(["convert", "cut.out", "-o", "-"]) == 1
    assert capfd.readouterr().out == ""


def test_standard_output_is_never_the_source(monkeypatch, capsys):
    with Path("a.out").open("a") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", file)
        assert main(["export", "a.out", "-o", "-"]) == 1
    assert "source itself" in capsys.readouterr().err


@pytest.mark.parametrize("ending", [KeyboardInterrupt, SystemExit, MemoryError])
def test_any_exception_leaves_the_old_target_and_no_other_file(ending, monkeypatch):
    def interrupt(*_):
        raise ending

    Path("b.out").write_text("old")
    monkeypatch.setattr(convert, "circular", interrupt)
    with pytest.raises(ending):
        necpol.convert("a.out", "b.out")
    assert sorted(map(str, Path().iterdir())) == ["a.out", "b.out"]
    assert Path("b.out").read_text() == "old"


def test_library_installs_no_signal_handler(monkeypatch):
    nec2c()
    installed = []
    monkeypatch.setattr(signal, "signal", lambda *given: installed.append(given))
    necpol.convert("a.out", "b.out")
    necpol.export("a.out", "b.csv")
    run = necpol.solve(DECKS / "flag.nec", sphere=10)
    necpol.export(run, "b.az", to="splat", elevation=30, vertical=False)
    list(solve_in_steps(DECKS / "flag.nec", Solving()))
    assert installed == []
    assert len(list(Path().iterdir())) == 5
