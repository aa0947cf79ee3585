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

PLAIN = """Theta [deg],PHI,Gain (dBi),Freq (GHz)
0,0,8.5,1.5
10,0,7.25,1.5
-10,0,-1.5,1.5
"""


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


HABITS = {
    "plain": PLAIN,
    "semicolons": PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t"),
    "blanks": PLAIN.replace(",", "  "),
    "excel": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "utf16": PLAIN.replace(",", "\t").encode("utf-16"),
    "titles": "Chamber 2, patch antenna\nMeasured 2024-05-01,,,\n\n" + PLAIN,
    "empty-rows": PLAIN.replace("\n", "\n,,,\n\n"),
    "quoted": "\n".join(
        '"' + line.replace(",", '","') + '"' for line in PLAIN.splitlines()
    ),
    "reordered": "\n".join(
        ",".join(line.split(",")[::-1]) for line in PLAIN.lower().splitlines()
    ),
    "units-row": PLAIN.replace(
        PLAIN.split("\n")[0], "Theta,Phi,Gain,Freq\ndeg,deg,dBi,GHz"
    ),
}


@pytest.mark.parametrize("habit", HABITS)
def test_chamber_table_is_read_as_people_save_it(habit, file_of):
    expected = necpol.Pattern(
        [0, 10, -10], 0, total_db=[8.5, 7.25, -1.5], frequency=1.5e9, gain_type="gain"
    )
    assert_same_tables(necpol.read(file_of(HABITS[habit], "x.dat")), [expected])


@pytest.mark.parametrize(
    ("header", "names"),
    [("Co (dB),Cross (dB)", ("co", "cross")), ("RHCP,LHCP", ("right", "left"))],
)
def test_pair_of_component_gains_gives_the_total(header, names, file_of):
    (table,) = necpol.read(file_of(f"Theta,{header}\n0,0,0\n5,-1,-21\n"))
    assert [table.gain(name)[1] for name in names] == [-1, -21]
    assert (table.gain()[0], table.gain_type) == (pytest.approx(3.0103), "relative")


@pytest.mark.parametrize(
    "text",
    [
        "theta,phi,re(Etheta),im(Etheta),re(Ephi),im(Ephi)\n0,0,1,0,0,-1\n",
        "theta,phi,Etheta mag,Etheta phase,Ephi mag,Ephi phase\n0,0,1,0,1,-90\n",
    ],
)
def test_fields_come_in_either_form(text, file_of):
    assert necpol.read(file_of(text))[0].at(0, 0).field("right") == pytest.approx(
        2**0.5
    )


@pytest.mark.parametrize(
    ("heading", "kind", "angles"),
    [
        ("Theta", "plane", [0, 30]),
        ("Azimuth", "cone", [0, 30]),
        ("Elevation", "plane", [60, 90]),
    ],
)
def test_single_angle_column_is_a_cut(heading, kind, angles, file_of):
    cut = necpol.read(file_of(f"{heading},Gain (dB)\n0,1\n30,2\n"))[0].cut()
    assert (cut.kind, list(cut.angle)) == (kind, angles)


def test_dbd_becomes_dbi(file_of):
    assert necpol.read(file_of("Theta,Gain (dBd)\n0,1\n"))[0].gain() == [3.15]


def test_db_beside_dbi_is_absolute_only_where_the_levels_agree(file_of):
    header = "Theta,Gain (dBi),Co (dB),Cross (dB)\n"
    assert necpol.read(file_of(header + "0,8,7.9,-12\n"))[0].gain_type == "gain"
    with pytest.raises(necpol.ParseError, match=r"Co \(dB\).*gain_type="):
        necpol.read(file_of(header + "0,8,0,-20\n"))


@pytest.mark.parametrize(
    ("text", "named", "options", "expected"),
    [
        (
            "Theta,Gain,Freq\n0,1,435\n",
            "'Freq'.*frequency_unit",
            {"frequency_unit": "MHz"},
            (435e6, 1),
        ),
        (
            "Theta,Gain A,Gain B\n0,1,2\n",
            "'Gain B'.*gain_column",
            {"gain_column": "gain b"},
            (None, 2),
        ),
    ],
)
def test_ambiguity_names_the_column_and_the_option(
    text, named, options, expected, file_of
):
    with pytest.raises(necpol.ParseError, match=named):
        necpol.read(file_of(text))
    (table,) = necpol.read(file_of(text), **options)
    assert (table.frequency, table.gain()[0]) == expected


@pytest.mark.parametrize(
    "row",
    [
        "10,0,7.2x,1.5",
        "10,0,7.25",
        "10,0,7,25,1.5",
        ",0,7.25,1.5",
        "10,0,1_0,1.5",
        "10,0,7.25,",
    ],
)
def test_bad_row_names_its_line(row, file_of):
    with pytest.raises(necpol.ParseError, match="line 3"):
        necpol.read(file_of(PLAIN.replace("10,0,7.25,1.5", row)))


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


@pytest.mark.parametrize(
    ("heading", "options", "theta"),
    [("Turntable (deg)", {}, 90), ("Angle", {"theta": 80}, 80)],
)
def test_lone_angle_is_the_azimuth_where_that_is_said(heading, options, theta, file_of):
    path = file_of(f"{heading},V-pol (dBm)\n0,-40\n30,-43\n60,-50\n", "a.csv")
    (table,) = necpol.read(path, **options)
    assert table.at(theta, 30).gain("vertical") == -43
