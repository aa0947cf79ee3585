"""FEKO, GRASP, CST and HFSS."""

import importlib_metadata
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.outside import entries, has_rows, shared

import mpl_necpol as necpol
from mpl_necpol.formats.io.opening import HEAD_BYTES
from mpl_necpol.testing import check_reader

READERS = {
    point.name: point.load()
    for point in importlib_metadata.entry_points(group="mpl_necpol.readers")
    if point.module.startswith("mpl_necpol.")
}
NAMES = {
    "feko_ffe": "feko",
    "grasp_cut": "grasp",
    "cst_ffs": "cst-ffs",
    "cst_txt": "cst-txt",
    "hfss_ffd": "hfss",
}
readable = pytest.mark.parametrize(
    "entry",
    entries(
        "formats",
        lambda entry: (
            entry["format"] in NAMES and has_rows(entry) and "near" not in entry["path"]
        ),
    ),
)


def real(name):
    return shared("formats", "files", name)


def claimed_by(path):
    head = path.read_bytes()[:HEAD_BYTES]
    return [name for name, reader in READERS.items() if reader.can_read("x.dat", head)]


@readable
def test_file_named_x_dat_matches_the_manifest(entry, file_of):
    tables = necpol.read(file_of(real(entry["path"]).read_bytes(), "x.dat"))
    for table, facts in zip(tables, entry["tables"], strict=True):
        assert len(table.theta) == facts["rows"]
        megahertz = facts["frequency_mhz"]
        assert table.frequency == (megahertz and pytest.approx(megahertz * 1e6))
        peak = table.at(facts["peak_theta"], facts["peak_phi"])
        assert peak.gain() == pytest.approx(table.peak().gain(), abs=1e-3)
        if facts["peak_total_db"] is not None:
            assert peak.gain() == pytest.approx(facts["peak_total_db"], abs=2e-3)
        for name in ("right", "theta"):
            share = 10 ** ((peak.gain(name) - peak.gain()) / 10)
            assert share == pytest.approx(facts[f"peak_{name}_share"], abs=1e-3)


@readable
def test_only_its_own_reader_claims_a_file_and_keeps_the_contract(entry):
    path = real(entry["path"])
    assert claimed_by(path) == [NAMES[entry["format"]]]
    check_reader(READERS[NAMES[entry["format"]]], path)


@pytest.mark.parametrize("entry", entries("nec"))
def test_no_other_reader_claims_a_nec_file(entry):
    assert claimed_by(shared("nec", "files", entry["path"])) == ["nec"]


@pytest.mark.parametrize(
    "entry", entries("formats", lambda one: one["same_field_group"])
)
def test_one_field_in_several_bases_agrees(entry):
    this = necpol.read(real(entry["path"]))[0]
    group = entries(
        "formats", lambda one: one["same_field_group"] == entry["same_field_group"]
    )
    that = necpol.read(real(group[0].values[0]["path"]))[0]
    strong = np.flatnonzero(that.gain() > that.peak().gain() - 25)
    for row in strong[:: len(strong) // 60 + 1]:
        points = [table.at(that.theta[row], that.phi[row]) for table in (this, that)]
        for name in ("right", "theta", "plus45"):
            shares = [
                10 ** ((point.gain(name) - point.gain()) / 10) for point in points
            ]
            assert shares[0] == pytest.approx(shares[1], abs=3e-3)


@pytest.mark.parametrize(
    ("name", "gain_type", "unit"),
    [
        ("cst_ffs/waveguide-six-frequencies.ffs", "gain", "(dBi)"),
        ("cst_txt/waveguide-thetaphi-efield.txt", "relative", "(dB)"),
        ("cst_txt/waveguide-ludwig3-dbi.txt", "directivity", "(dBi)"),
        ("hfss_ffd/dipole-one-frequency.ffd", "relative", "(dB)"),
    ],
)
def test_gain_type_and_unit_are_honest(name, gain_type, unit):
    table = necpol.read(real(name))[0]
    assert table.gain_type == gain_type
    assert unit in necpol.plot(table).get_title()


def test_near_field_grasp_file_is_called_that():
    with pytest.raises(necpol.NoPatternError, match="near"):
        necpol.read(real("grasp_cut/reflector-near-field-ncomp3.cut"))


THETA = np.array([0.0, 30, 60, 90])
E_THETA, E_PHI = fields.lopsided(THETA, 0)
PARTS = [E_THETA.real, E_THETA.imag, E_PHI.real, E_PHI.imag]


def printed(*columns):
    rows = np.column_stack(np.broadcast_arrays(*columns))
    return "".join(" ".join(f"{value:.6E}" for value in row) + "\n" for row in rows)


OWN = {
    "feko": "##File Type: Far field\n#Frequency: 1E9\n#No. of Theta Samples: 4\n"
    '#No. of Phi Samples: 1\n#Result Type: Gain\n#"Theta" "Phi" "Re(Etheta)" '
    '"Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Theta)" "Gain(Phi)" "Gain(Total)"\n'
    + printed(THETA, 0, *PARTS, 0, 0, 3),
    "grasp": "A cut\n0 30 4 0 1 1 2\n" + printed(*PARTS),
    "cst-ffs": "// CST Farfield Source File\n3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n"
    "0.4\n0.5\n1\n1e9\n1 4\n" + printed(0, THETA, *PARTS),
    "cst-txt": "Theta [deg.] Phi [deg.] Abs(E)[V/m] Abs(Theta)[V/m] Phase(Theta)[deg.] "
    "Abs(Phi)[V/m] Phase(Phi)[deg.] Ax.Ratio[ ]\n-----\n"
    + printed(
        THETA,
        0,
        1,
        *(f(e) for e in (E_THETA, E_PHI) for f in (abs, lambda e: np.angle(e, True))),
        1,
    ),
    "hfss": "0 90 4\n0 0 1\nFrequencies 1\nFrequency 1e9\n" + printed(*PARTS),
}
own = pytest.mark.parametrize("format", OWN)


@own
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_closed_form_is_read_back(format, ending, file_of):
    (table,) = necpol.read(file_of(OWN[format].replace("\n", ending)))
    assert_allclose(
        [table.theta, table.e_theta, table.e_phi], [THETA, E_THETA, E_PHI], atol=1e-5
    )


def test_ffs_gain_is_from_the_accepted_power(file_of):
    (table,) = necpol.read(file_of(OWN["cst-ffs"]))
    intensity = (1 + 0.45) / (2 * 376.73)
    assert table.gain()[0] == pytest.approx(
        10 * np.log10(4 * np.pi * intensity / 0.5), abs=1e-4
    )


@own
def test_damaged_row_names_its_line(format, file_of):
    lines = OWN[format].splitlines()
    lines[-2] = lines[-2].replace("E", "x", 1)
    with pytest.raises(necpol.ParseError, match=f"line {len(lines) - 1}:"):
        necpol.read(file_of("\n".join(lines) + "\n"))


@own
@pytest.mark.parametrize("lost", [2, 5, 20])
def test_cut_inside_the_last_row_keeps_the_others(format, lost, file_of):
    with pytest.warns(necpol.NecPolWarning, match="cut off"):
        (table,) = necpol.read(file_of(OWN[format][:-lost]))
    assert_allclose(table.e_phi, E_PHI[:3], atol=1e-5)


@pytest.mark.parametrize(
    ("format", "old", "new"),
    [
        ("feko", "Samples: 4", "Samples: 1000000000000000000"),
        ("grasp", "30 4 0", "30 1000000000000000000 0"),
        ("cst-ffs", "\n1 4\n", "\n1000000000 1000000000\n"),
        ("hfss", "90 4\n0 0 1", "90 1000000\n0 0 1000000"),
    ],
)
def test_absurd_count_is_refused_by_the_limit(format, old, new, file_of):
    with pytest.raises(necpol.ParseError, match="20 million"):
        necpol.read(file_of(OWN[format].replace(old, new)))


@pytest.mark.parametrize(
    ("format", "old", "new", "name"),
    [
        ("feko", "Type: Gain", "Type: RCS", "RCS"),
        *(("grasp", "0 1 1 2", f"0 {n} 1 2", f"ICOMP {n}") for n in range(4, 9)),
        ("cst-txt", "Theta [deg.] Phi [deg.]", "Elev. [deg.] Azim. [deg.]", "Ludwig-2"),
    ],
)
def test_unsupported_variant_is_refused_by_name(format, old, new, name, file_of):
    with pytest.raises(necpol.NecPolError, match=name):
        necpol.read(file_of(OWN[format].replace(old, new)))


def test_other_format_is_not_converted(file_of, tmp_path):
    with pytest.raises(necpol.NecPolError, match="hfss file; export"):
        necpol.convert(file_of(OWN["hfss"]), tmp_path / "new.out")
