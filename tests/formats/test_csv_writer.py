"""Our own CSV: its columns, and that it reads back."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import assert_same_tables
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.formats import csv as csv_reader
from mpl_necpol.testing import check_reader


def test_export_has_the_designs_columns(tmp_path):
    necpol.export(fields.sample("spiral-mode1"), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert " ".join(rows[0]) == (
        "table frequency_hz gain_type over_ground theta_deg phi_deg total_db "
        "e_theta_mag e_theta_phase_deg e_phi_mag e_phi_phase_deg "
        "left_db right_db axial_ratio_db"
    )
    assert len(rows) == 361 + 2701
    assert float(rows[180]["right_db"]) == pytest.approx(8.92, abs=1e-3)


@pytest.mark.parametrize("name", ["helix", "spiral-mode2", "turnstile-over-ground"])
@pytest.mark.parametrize("target", ["a.csv", "a.csv.gz"])
def test_export_reads_back_as_the_same_tables(name, target, tmp_path):
    necpol.export(necpol.sample(name), tmp_path / target)
    tables = necpol.read(tmp_path / target)
    assert len(tables) == len(fields.sample(name))
    for this, that in zip(tables, fields.sample(name), strict=True):
        assert (this.frequency, this.over_ground) == (that.frequency, that.over_ground)
        assert_allclose([this.gain(), this.e_phi], [that.gain(), that.e_phi], rtol=1e-9)


def test_gains_without_phase_or_frequency_survive_an_export(tmp_path):
    pattern = necpol.Pattern([0, 5], 0, gains={"co": [0, -1], "cross": [-np.inf, -30]})
    necpol.export([pattern, fields.helix()], tmp_path / "a.csv")
    back, _ = necpol.read(tmp_path / "a.csv")
    assert_same_tables([back], [pattern], rtol=1e-9)
    assert_allclose(back.gain("cross"), [-np.inf, -30])
    check_reader(csv_reader, tmp_path / "a.csv")


def test_export_adds_a_phase_for_each_component_that_has_one(tmp_path):
    wave = necpol.Pattern([0, 10], 0, [1, 1j], [-0.5j, 0.5])
    necpol.export(wave, tmp_path / "a.csv")
    necpol.export(wave, tmp_path / "b.csv", phases=True)
    plain, phased = ((tmp_path / n).read_text().split() for n in ("a.csv", "b.csv"))
    added = [",left_phase_deg,right_phase_deg", ",0,0", ",90,90"]
    assert phased == [old + new for old, new in zip(plain, added, strict=True)]

    necpol.export(necpol.Pattern(0, 0, gains={"co": 1}), tmp_path / "c", phases=True)
    assert (tmp_path / "c").read_text().split()[0].endswith("axial_ratio_db")


@pytest.mark.parametrize(
    ("name", "options", "e_phi"),
    [
        ("export-phases.csv", {"phases": True}, [[-0.5j, 0.5]]),
        ("export-cases.csv", {}, [[-0.5j, 0.5], [0.5j, -0.5]]),
    ],
)
def test_kept_export_still_opens_and_is_written_alike(name, options, e_phi, tmp_path):
    kept = DATA / name
    tables = necpol.read(kept)
    assert [table.case for table in tables] == list(range(len(e_phi)))
    assert_allclose([table.e_phi for table in tables], e_phi, atol=1e-12)
    necpol.export(kept, tmp_path / name, **options)
    assert (tmp_path / name).read_text().split()[0] == kept.read_text().split()[0]


@pytest.mark.parametrize("basis", ["linear", "ludwig3", "slant", "ellipse"])
def test_export_with_phases_reads_back_in_any_basis(basis, tmp_path):
    necpol.export(fields.helix(), tmp_path / "a.csv", basis=basis, phases=True)
    (table,) = necpol.read(tmp_path / "a.csv")
    assert_allclose(table.e_phi, fields.helix().e_phi, rtol=1e-9)


@pytest.mark.parametrize(("tilt", "phases"), [(0, 1), ("worst", 0)])
def test_exports_matched_columns_are_passed_over(tilt, phases, tmp_path):
    basis = necpol.Polarization(3, tilt=tilt)
    necpol.export(fields.helix(), tmp_path / "a.csv", basis=basis, phases=True)
    header = (tmp_path / "a.csv").read_text().split()[0]
    assert header.count("matched_") == 1 + phases
    assert_same_tables(necpol.read(tmp_path / "a.csv"), [fields.helix()], rtol=1e-9)
