"""No command's output replaces a file that the command reads."""

import shutil
from pathlib import Path

import matplotlib as mpl
import pytest
from support.decks import deck_text
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import commands, main


@pytest.fixture(autouse=True)
def _inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(necpol.sample("spiral-mode1"), "a.out")
    Path("a.nec").write_text(deck_text("level-dipole"))
    Path("m.csv").write_text("angle,lower\n0,5\n20,3\n")
    Path("my_styles").mkdir()
    Path("stylelib").mkdir()
    for name in ("my", "my_styles/thin", "stylelib/grayscale"):
        Path(f"{name}.mplstyle").write_text("lines.linewidth: 0.5\n")
    Path("matplotlibrc").write_text("lines.linewidth: 0.5\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(mpl, "get_configdir", lambda: str(tmp_path))
    monkeypatch.setattr(commands, "sample", lambda name: Path("a.out"))


def assert_refused(command, read, capsys):
    before = Path(read).read_bytes()
    assert main(command.split()) == 1
    assert "is never overwritten" in capsys.readouterr().err
    assert Path(read).read_bytes() == before


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize(
    ("command", "read"),
    [
        ("plot a.out --mask m.csv", "m.csv"),
        ("plot a.out --style my.mplstyle", "my.mplstyle"),
        ("plot a.out --style my_styles.thin", "my_styles/thin.mplstyle"),
        ("plot a.out --style grayscale", "stylelib/grayscale.mplstyle"),
        ("plot a.out", "matplotlibrc"),
        ("plot a.out --label A", "a.out"),
        ("plot a.out a.nec", "a.nec"),
        ("demo --style my.mplstyle", "my.mplstyle"),
        ("demo", "a.out"),
        ("export a.nec", "a.nec"),
        ("export a.out", "a.out"),
        ("convert a.out", "a.out"),
    ],
)
def test_link_to_an_input_is_refused(command, read, link, capsys):
    link(Path("link.png"), read)
    assert_refused(f"{command} -o link.png", read, capsys)


@pytest.mark.parametrize("spelling", ["./m.png", "stylelib/../m.png", "~/m.png"])
def test_other_spelling_of_the_mask_is_refused(spelling, capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("m.csv").rename("m.png")
    assert_refused(f"plot a.out --mask {spelling} -o m.png", "m.png", capsys)
    assert_refused(f"plot a.out --mask m.png -o {spelling}", "m.png", capsys)


def test_second_file_of_a_pair_is_not_the_deck(capsys):
    nec2c()
    Path("pair.el").symlink_to("a.nec")
    assert_refused("export a.nec --sphere 10 --to splat -o pair.az", "a.nec", capsys)
