"""Run with pytest, after ``pip install`` of this folder."""

import json
import os
from pathlib import Path

import necpol_msi
import pytest

import mpl_necpol as necpol
from mpl_necpol.testing import check_reader

REAL = Path(__file__).resolve().parents[3] / "shared" / "formats"
PANEL = """NAME A panel
FREQUENCY 900
GAIN 10
HORIZONTAL 4
0 1
90 0
180 20
270 9
VERTICAL 4
0 1
10 0
180 20
350 9
"""


@pytest.fixture
def panel(tmp_path):
    (path := tmp_path / "panel.msi").write_text(PANEL)
    return path


def test_reader_keeps_the_contract(panel):
    check_reader(necpol_msi, panel)
    assert "msi" in necpol.available_formats()


def test_gain_is_dbd_and_angles_run_clockwise_and_downwards(panel):
    horizontal, vertical = (table.peak() for table in necpol.read(panel))
    assert (horizontal.gain(), horizontal.frequency) == (12.15, 900e6)
    assert (horizontal.phi, vertical.theta) == (270, 100)


@pytest.mark.skipif(
    not (REAL.exists() or os.environ.get("NECPOL_NO_SKIPS")),
    reason="needs the real files",
)
def test_real_files_plot_with_their_peak(tmp_path):
    manifest = json.loads((REAL / "manifest.json").read_text())
    entries = [entry for entry in manifest if entry["format"] == "msi"]
    assert len(entries) == 3
    for entry in entries:
        path, (facts,) = REAL / "files" / entry["path"], entry["tables"]
        check_reader(necpol_msi, path)
        assert sum(len(table.theta) for table in necpol.read(path)) == facts["rows"]
        views = [necpol.plot(path, theta=90), necpol.plot(path, phi=0)]
        peak = max(ax.lines[0].get_ydata().max() for ax in views)
        # The manifest has the stated gain, and one file's attenuation stops at 0.05.
        assert round(facts["peak_total_db"] - peak, 2) in (0, 0.05)
        views[0].figure.savefig(tmp_path / f"{path.stem}.png")
