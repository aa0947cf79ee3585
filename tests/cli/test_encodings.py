"""The command's output on a stream that is not UTF-8, such as a pipe on Windows."""

import io
import json
import os
import shutil
import subprocess
import sys

import pytest

import mpl_necpol as necpol
from mpl_necpol.cli import main

NAME = "θ-ж.out"


@pytest.fixture(params=["ascii", "cp437", "cp1252"])
def run(request, tmp_path, monkeypatch):
    """Return a function that gives a command's status, output and errors, as bytes."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(necpol.sample("spiral-mode1"), NAME)

    def run(command):
        out, err = (io.TextIOWrapper(io.BytesIO(), request.param) for _ in range(2))
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", out)
            patch.setattr(sys, "stderr", err)
            with pytest.raises(SystemExit) as ended:
                sys.exit(main(command.split()))
        return ended.value.code, out.detach().getvalue(), err.detach().getvalue()

    return run


def test_help_in_a_windows_pipe():
    text = subprocess.check_output(
        [sys.executable, "-m", "mpl_necpol", "--help"],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert b"for Etheta and Ephi." in b" ".join(text.split())


@pytest.mark.parametrize(
    "command", ["", "plot", "view", "info", "convert", "export", "demo"]
)
def test_help_is_printed(command, run):
    status, out, err = run(f"{command} --help")
    assert (status, err) == (0, b"")
    assert out.startswith(b"usage: necpol")


def test_listing_is_legible_and_aligned(run):
    status, out, _ = run(f"info {NAME}")
    name, *_, headings, row, _ = out.splitlines()
    assert (status, name) == (0, rb"theta-\u0436.out, nec2c")
    assert b"theta/" in headings
    assert b"?" not in out
    assert len(headings) == len(row)


def test_messages_keep_their_signs(run):
    assert b"first - second" in run(f"plot {NAME} --view difference")[2]
    status, _, err = run(f"plot {NAME} --dpi θ")
    assert status == 2
    assert b"'theta' is not a finite number" in err
    status, out, _ = run(f"plot {NAME}")
    assert status == 0
    assert out.rstrip().endswith(b".png")


def test_data_stays_exact(run, tmp_path):
    assert json.loads(run(f"info --json {NAME}")[1])[0]["name"] == NAME
    necpol.export(NAME, "a.csv")
    assert run(f"export {NAME} -o -")[1] == (tmp_path / "a.csv").read_bytes()
