"""Options that the parser refuses, and the mask's file."""

import pytest

import mpl_necpol as necpol
from mpl_necpol.cli import main

SPIRAL = str(necpol.sample("spiral-mode1"))


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_wrong_usage_is_one_line(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["convert", SPIRAL])
    assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize(
    "option",
    [
        "--dpi=1",
        "--dpi=-5",
        "--dpi=1e6",
        "--dpi=nan",
        "--normalize=nan",
        "--normalize=1e300",
        "--copol-angle=nan",
    ],
)
def test_absurd_number_is_refused_by_its_option(option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["plot", SPIRAL, option, "-o", "a.png"])
    (line,) = capsys.readouterr().err.splitlines()
    assert option.partition("=")[0] in line


def test_least_dpi_can_be_drawn():
    options = ["--dpi", "10", "--style", "ieee", "--metrics"]
    assert main(["plot", SPIRAL, *options, "-o", "a.png"]) == 0


@pytest.mark.parametrize(
    ("table", "status"),
    [
        ("angle,lower,upper\n0,5,\n20,3,\n", 0),
        ("0,5,\n20,3,\n", 0),
        ("Upper (dB);Angle [deg]\r\n8,5;0\r\n8,5;20\r\n", 3),
        ("GPS mask\n\nangle,lower,upper,Notes\n0,5,,zenith\n20,3\n", 0),
        (",Theta (deg),Upper limit (dBic)\n0,0,8.5\n1,20,8.5\n", 3),
        ("No,angle,upper\n1,0,8.5\n2,20,8.5", 3),
        ("angle,,upper\n0,99,8.5\n20,99,8.5\n", 3),
        ("angle,,upper\n0,,8.5\n20,,8.5\n", 3),
        ("angle upper\n0 8.5\n20 8.5\n", 3),
        ("0;;8,5\n20;;8,5\n", 3),
        ("Angle (deg);Min (dBi);Max (dBi);Weight\n0;5;8,5;1\n20;3;8,5;9\n", 3),
        ("angle,lower,upper\n0,5,inf\n20,3,inf\n30,-inf,9\n", 0),
        ("angle,lower,uper\n0,5,6\n20,3,6\n", 1),
        ("angle,lower,lower\n0,5,5\n20,3,3\n", 1),
        ("angle,lower\n0,5\n20,x\n", 1),
        ("angle (rad),lower\n0,5\n0.3,5\n", 1),
        ("0,5\n20,3\n", 1),
    ],
)
def test_mask_sets_the_status_and_the_picture_is_written_either_way(
    table, status, tmp_path, capsys
):
    (tmp_path / "mask.csv").write_text(table)
    assert main(["plot", SPIRAL, "--mask", "mask.csv", "-o", "a.png"]) == status
    assert (tmp_path / "a.png").exists() == (status != 1)
    said = {0: "", 1: "mask.csv, line", 3: "fails by 0.42 dB at 0°"}[status]
    assert said in capsys.readouterr().err
