"""What the command prints: errors, warnings, progress and listings."""

import io
import json
import os
import subprocess
import sys

import pytest
from support import fields, nec_text

import mpl_necpol as necpol
from mpl_necpol.cli import main

HELIX = str(necpol.sample("helix"))
SPIRAL = str(necpol.sample("spiral-mode1"))


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["plot", "absent.out"], "absent.out: No such file"),
        (["plot", SPIRAL, "--basis", "round"], "circular"),
        (["plot", SPIRAL, "-o", "a.doc"], ".pdf"),
        (["plot", SPIRAL, "-o", "absent/a.png"], "absent/a.png: No such"),
        (["plot", SPIRAL, "--ellipses"], "--view sky"),
        (["plot", SPIRAL, "--style", "nature"], "ieee"),
        (["convert", SPIRAL, "-o", SPIRAL], "source itself"),
        (["export", SPIRAL, "-o", "a.csv", "--reader-options", "a=1"], "no option 'a'"),
    ],
)
def test_error_is_one_line_and_leaves_no_file(arguments, advice, capsys, tmp_path):
    assert main(arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert advice in line
    assert not list(tmp_path.iterdir())


def test_info_lists_peak_hand_and_impedance(capsys):
    assert main(["info", HELIX]) == 0
    line = capsys.readouterr().out.splitlines()[5]
    assert all(part in line for part in ("1296", "11.03 dBi", "right", "190.93+19.03j"))


def test_info_keeps_a_gain_in_dbic(file_of, capsys):
    path = file_of(b"Theta,Gain (dBic)\n0,6\n30,4\n", "table.csv")
    assert main(["info", str(path)]) == 0
    assert "6.00 dBic" in capsys.readouterr().out


def test_info_json_is_strict_and_a_bad_file_does_not_stop_it(file_of, capsys):
    dipole = str(file_of(nec_text.report(nec_text.rows(fields.z_dipole))))
    assert main(["info", "--json", "absent.out", dipole, HELIX, dipole]) == 1
    output = capsys.readouterr()
    rows = json.loads(output.out, parse_constant=pytest.fail)
    assert (len(rows), rows[0]["hand"], rows[0]["axial_ratio_db"]) == (
        7,
        "linear",
        None,
    )
    assert rows[0]["impedance"] == {"real": 80, "imag": -40}
    assert "absent.out" in output.err


def test_comment_cannot_steer_the_terminal(file_of, capsys):
    main(["info", str(file_of(nec_text.report(comment="\x1b[2J {x}")))])
    assert "?[2J {x}" in capsys.readouterr().out


@pytest.mark.parametrize("is_terminal", [True, False])
def test_many_files_show_a_bar_only_on_a_terminal(is_terminal, file_of, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    assert main(["info", *[str(file_of(nec_text.report()))] * 200]) == 0
    assert ("/200" in screen.getvalue()) == is_terminal


def test_module_runs_on_standard_input_and_warns_in_one_line(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "mpl_necpol", "plot", "-", "-o", "a.png"],
        input=necpol.sample("helix").read_bytes(),
        capture_output=True,
        env=os.environ | {"PYTHONWARNINGS": "ignore::DeprecationWarning"},
        check=True,
    )
    (line,) = done.stderr.decode().splitlines()
    assert line.startswith("necpol: warning:")
    assert (tmp_path / "a.png").exists()


@pytest.mark.parametrize(
    ("stream", "arguments", "status", "message"),
    [
        ("stdin", ["info", "-"], 2, "standard input, which is closed"),
        ("stdout", ["info", SPIRAL], 1, "standard output is closed"),
        ("stdout", ["export", SPIRAL, "-o", "-"], 1, "standard output is closed"),
        ("stdout", ["export", SPIRAL, "-o", "a.csv"], 0, ""),
        ("stderr", ["info", "absent.out"], 1, ""),
    ],
)
def test_closed_stream(stream, arguments, status, message, capsys, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, stream, None)
        with pytest.raises(SystemExit, match=f"^{status}$"):
            sys.exit(main(arguments))
    output = capsys.readouterr()
    assert (output.out, len(output.err.splitlines())) == ("", bool(message))
    assert message in output.err
