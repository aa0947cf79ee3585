"""Tables that share their angles share the work, but never each other's answers."""

import numpy as np
import pytest
from support.decks import solved

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.model import arrays


def sphere(step=5, last=180):
    return [angles.ravel() for angles in np.mgrid[0 : last + 1 : step, 0:360:step]]


def test_each_table_keeps_its_own_flat_top_pole_and_tie():
    theta = np.arange(-180, 180, 10.0)
    tops = [[20, 30, 40], [30, 40, 50], [0], [-60, 60], [-60], [20, 30, 40], [-180]]
    tables = [
        necpol.Pattern(theta, phi, total_db=np.isin(theta, top) * 1.0, frequency=hertz)
        for phi in (0, 90)
        for hertz, top in enumerate(tops, 1000 + phi)
    ]
    swept, rows = necpol.sweep(tables[:7]), necpol.info(tables)
    expected = [30, 40, 0, 60, 60, 30, 180]
    assert swept.theta.tolist() == expected
    assert [row["peak_theta_deg"] for row in rows] == expected * 2
    assert [row["peak_phi_deg"] for row in rows[3:6]] == [0, 180, 0]
    assert [row["peak_phi_deg"] for row in rows[10:13]] == [90, 270, 90]


def test_remembering_changes_no_result(monkeypatch):
    random, (theta, phi) = np.random.default_rng(0), sphere(45)
    tables = [
        necpol.Pattern(
            theta,
            phi,
            *random.normal(size=(2, len(theta))) * [[1], [1j]],
            total_db=random.random(len(theta)) > random.random(),
            frequency=1e6 * index,
            name="a",
        )
        for index in range(1, 60)
    ]
    rows = necpol.info(tables)
    monkeypatch.setattr(arrays, "_MAX_ROWS", 0)
    for table, row in zip(tables, rows, strict=True):
        peak = table.peak()
        assert (row["peak_theta_deg"], row["peak_phi_deg"]) == (peak.theta, peak.phi)
        assert row["axial_ratio_db"] == pytest.approx(peak.axial_ratio())
        assert row["hand"] == {1: "right", -1: "left"}[peak.handedness()]


def test_tables_of_different_kinds_keep_what_each_has():
    kinds = [
        {"e_theta": 1, "e_phi": -1j, "total_db": 3},
        {"e_theta": 0, "e_phi": 0, "total_db": -np.inf},
        {"total_db": 4},
        {"total_db": np.nan},
        {"gains": {"right": 5}},
        {"e_theta": 1, "e_phi": 0, "total_db": 6},
    ]
    rows = necpol.info(
        [
            necpol.Pattern(9, 0, **k, frequency=f, name="a")
            for f, k in enumerate(kinds, 1)
        ]
    )
    keys = ("peak_theta_deg", "peak_db", "hand", "axial_ratio_db")
    assert [tuple(map(row.get, keys)) for row in rows] == [
        (9, 3, "right", 0),
        (9, -np.inf, None, None),
        (9, 4, None, None),
        (None, None, None, None),
        (9, None, None, None),
        (9, 6, "linear", np.inf),
    ]


def test_info_has_the_directivity_only_where_it_can_be_trusted():
    def of(theta, phi, power=1, **more):
        field = np.sin(np.radians(theta)) ** power
        table = necpol.Pattern(theta, phi, field, 0 * field, **more)
        whole = necpol.Pattern(*sphere(30), total_db=0)
        return necpol.info([table, whole])[0]["directivity_db"]

    assert of(*sphere()) == pytest.approx(1.761, abs=0.004)
    assert of(*sphere(last=90), over_ground=True) == pytest.approx(4.771, abs=0.004)
    assert of(*sphere(last=90)) is None
    assert of(*sphere(45)) == pytest.approx(1.761, abs=0.2)
    assert of(np.arange(0, 181, 5), 0) is None
    assert of(*sphere(30), power=40) is None


def test_listing_has_the_column_only_where_a_table_has_a_directivity(capsys):
    assert main(["info", str(solved("flag"))]) == 0
    *_, headings, row = capsys.readouterr().out.splitlines()
    assert headings.split()[-3] == "D/dBi"
    assert row.split()[-3] == "7.77"
    assert main(["info", str(solved("two-antennas"))]) == 0
    assert "D/dBi" not in capsys.readouterr().out
