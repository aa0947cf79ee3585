"""The code in the README, the manual and the gallery runs."""

import gzip
import re
import runpy
import shlex
import sys
import tomllib
from importlib.util import find_spec

import matplotlib.pyplot as plt
import pytest
from support import fields
from support.checks import assert_text_is_clear
from support.decks import deck_text
from support.outside import ROOT, missing, nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import main

READER_PAGE = ROOT / "docs" / "write-a-reader.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8")
    )


@pytest.fixture(autouse=True)
def _beside_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt, "show", lambda: None)
    for name, sample in (("helix.out", "helix"), ("spiral.out", "spiral-mode1")):
        (tmp_path / name).write_bytes(
            gzip.decompress(necpol.sample(sample).read_bytes())
        )
    fields.chamber(tmp_path / "chamber.csv")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page != READER_PAGE],
    ids=lambda page: page.name,
)
def test_python_on_a_page_runs(page):
    namespace = {}
    for code in blocks(page, "python"):
        if ".solve(" in code:
            nec2c()
        if "PyNEC" in code and not find_spec("PyNEC"):
            missing("needs PyNEC")
        exec(code, namespace)
    assert namespace["necpol"] is necpol


@pytest.mark.parametrize("page", ["command-line.md", "viewer.md"])
def test_commands_on_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.setattr("mpl_necpol.cli.commands._can_open_windows", lambda: True)
    (tmp_path / "yagi.nec").write_text(deck_text("level-dipole"))
    (block,) = blocks(ROOT / "docs" / page, "sh")
    if ".nec" in block:
        nec2c()
    lines = block.splitlines()
    assert [main(shlex.split(line)[1:]) for line in lines] == [0] * len(lines)


def test_mask_on_the_page_is_taken(tmp_path):
    (table,) = blocks(ROOT / "docs" / "command-line.md", "text")
    (tmp_path / "mask.csv").write_text(table)
    assert main(["plot", "spiral.out", "--mask", "mask.csv", "-o", "a.png"]) == 0


def test_reader_page_leads_to_a_plot(tmp_path, monkeypatch):
    module, use, writer, writing = blocks(READER_PAGE, "python")
    project = tomllib.loads("".join(blocks(READER_PAGE, "toml")))["project"]
    groups = project["entry-points"].items()
    listing = "".join(f"[{group}]\nxyz = {points['xyz']}\n" for group, points in groups)
    (installed := tmp_path / "necpol_xyz-1.0.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: necpol-xyz\nVersion: 1.0\n")
    (installed / "entry_points.txt").write_text(listing)
    (tmp_path / "necpol_xyz.py").write_text(module + writer)
    (tmp_path / "file.xyz").write_text(blocks(READER_PAGE, "text")[0])
    monkeypatch.syspath_prepend(tmp_path)
    exec(use + writing, namespace := {})
    necpol.export("copy.xyz", "copy.xyz.gz", to="xyz")
    assert necpol.read("copy.xyz.gz")[0].frequency == 435e6
    del sys.modules["necpol_xyz"]
    assert list(namespace["ax"].lines[0].get_ydata()) == [6, 4.5, -2]
    assert (tmp_path / "copy.xyz").read_text() == blocks(READER_PAGE, "text")[0]


@pytest.mark.parametrize(
    "script", sorted((ROOT / "examples").rglob("plot_*.py")), ids=lambda path: path.name
)
def test_gallery_script_draws_a_clear_figure(script):
    if ".solve(" in script.read_text(encoding="utf-8"):
        nec2c()
    runpy.run_path(script)
    assert_text_is_clear(plt.gcf())
