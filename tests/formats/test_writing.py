"""No way of naming a target, and no signal, loses a file or leaves one behind."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import nec_text

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats.io import signals

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses /proc")
writers = pytest.mark.parametrize("write", [necpol.convert, necpol.export])


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.out").write_bytes(nec_text.report())
    yield
    assert Path("a.out").read_bytes() == nec_text.report()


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


SIGNALLED = """
import os, signal
import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats.nec import convert

for name in "SIGHUP", "SIGTERM", "SIGALRM":
    number = getattr(signal, name)
    signal.signal(number, signal.SIG_DFL)
    convert.circular = lambda *_: signal.raise_signal(number)
    for call in necpol.convert, lambda a, b: main(["convert", a, "-o", b]):
        if not os.fork():
            call("a.out", "b.out")
            os._exit(0)
        print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


def test_signal_ends_a_script_or_the_command_and_leaves_no_file():
    here = os.environ | {"PYTHONPATH": str(Path(necpol.__file__).parents[1])}
    statuses = subprocess.check_output(
        [sys.executable, "-c", SIGNALLED], env=here
    ).split()
    assert list(map(int, statuses)) == [-1, 129, -15, 143, -14, 142]
    assert list(Path().iterdir()) == [Path("a.out")]


@pytest.mark.parametrize("handler", [signal.SIG_IGN, signal.SIG_DFL, print])
def test_programs_own_signal_handling_is_kept(handler):
    before = signal.signal(signal.SIGHUP, handler)
    try:
        with signals.before_ending(print):
            is_taken = signal.getsignal(signal.SIGHUP) is not handler
        assert is_taken == (handler is signal.SIG_DFL)
        assert signal.getsignal(signal.SIGHUP) is handler
    finally:
        signal.signal(signal.SIGHUP, before)
