"""Run with pytest, after ``pip install`` of this folder."""

import json
import os
from pathlib import Path

import h5py
import necpol_openems
import numpy as np
import pytest

import mpl_necpol as necpol
from mpl_necpol.testing import check_reader

REAL = Path(__file__).resolve().parents[3] / "shared" / "formats-professional"


@pytest.fixture
def turnstile(tmp_path):
    """Crossed short dipoles, right-hand towards +z, as seen from 2 m."""
    theta, phi = np.radians(np.arange(0, 181, 10)), np.radians(np.arange(0, 360, 30))
    down, around = np.meshgrid(theta, phi)
    e_phi = -1e-12j * np.exp(-1j * around)
    fields = {"E_theta": 1j * e_phi * np.cos(down), "E_phi": e_phi}
    watts = 2**2 * 1e-24 * (16 * np.pi / 3) / (2 * 376.73)
    with h5py.File(path := tmp_path / "nf2ff.h5", "w") as file:
        for name, values in {"theta": theta, "phi": phi, "r": [2]}.items():
            file[f"Mesh/{name}"] = np.float32(values)
        far = file.create_group("nf2ff")
        far.attrs.update(Frequency=np.float32([1e9, 2.45e9]), Prad=[watts, 4 * watts])
        for name, field in fields.items():
            for index in range(2):
                far[f"{name}/FD/f{index}_real"] = (index + 1) * field.real
                far[f"{name}/FD/f{index}_imag"] = (index + 1) * field.imag
    return path


def test_reader_keeps_the_contract(turnstile):
    check_reader(necpol_openems, turnstile)
    assert "openems" in necpol.available_formats()


def test_each_frequency_has_its_directivity_and_hand(turnstile):
    tables = necpol.read(turnstile)
    assert [table.frequency for table in tables] == [1e9, 2.45e9]
    for table in tables:
        assert table.at(0, 0).gain("right") == pytest.approx(1.761, abs=1e-3)
        assert table.at(180, 0).gain("left") == pytest.approx(1.761, abs=1e-3)


@pytest.mark.skipif(
    not (REAL.exists() or os.environ.get("NECPOL_NO_SKIPS")),
    reason="needs the real file",
)
def test_real_file_gives_its_manifest():
    manifest = json.loads((REAL / "manifest.json").read_text())
    (entry,) = [entry for entry in manifest if entry["format"] == "openems_h5"]
    path, (facts,) = REAL / "files" / entry["path"], entry["tables"]
    check_reader(necpol_openems, path)
    (table,) = necpol.read(path)
    assert table.frequency == facts["frequency_hz"]
    assert table.peak().gain() == pytest.approx(facts["dmax_attribute_db"], abs=1e-3)
    for spot in facts["spots"]:
        point = table.at(spot["theta"], spot["phi"])
        assert point.gain() == pytest.approx(spot["total_db"], abs=1e-3)
        phase = np.angle(point.field("theta"), deg=True)
        assert phase == pytest.approx(spot["e_theta"]["phase_deg"], abs=0.01)
