"""Touchstone files: real ones against their manifest, and the ways people save them."""

import gzip
import io
import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.checks import one_warning
from support.outside import DATA, entries, shared

import mpl_necpol as necpol
from mpl_necpol import ParseError, SelectionError
from mpl_necpol.formats import touchstone
from mpl_necpol.testing import check_reader

# Γ = 0.2, 0.5j and −0.6 on 50 Ω.
ROWS = "100.5 0.2 0.0\n101.5 0.0 0.5\n102.5 -0.6 0.0\n"
PLAIN = "# MHz S RI R 50\n" + ROWS
OHMS = [75, 30 + 40j, 12.5]


@pytest.fixture
def load(tmp_path):
    def load(text, name="a.s1p"):
        (path := tmp_path / name).write_bytes(
            text if isinstance(text, bytes) else text.encode()
        )
        return necpol.load(path)

    return load


def real(name):
    return shared("formats-ports", "files", "touchstone", name)


@pytest.mark.parametrize(
    "entry", entries("formats-ports", lambda entry: entry["kind"] == "touchstone")
)
def test_real_file_gives_its_deepest_s11_at_its_own_reference(entry):
    path = shared("formats-ports", "files", entry["path"])
    if "begin-end" in path.name:
        with pytest.raises(ParseError, match=r"line 1: .*not legal Touchstone.*BEGIN"):
            necpol.load(path)
        return
    run = necpol.load(path)
    assert run.impedance.shape == (entry["points"], entry["ports"])
    assert_allclose(run.frequency[[0, -1]], [entry["first_hz"], entry["last_hz"]])
    assert run.reference[0, 0] == pytest.approx(entry["z0"], abs=1e-4)
    db = -run.return_loss("file")
    assert db[:, 0].min() == pytest.approx(entry["min_db"], abs=1e-4)
    assert run.frequency[db[:, 0].argmin()] == pytest.approx(entry["min_hz"])
    if "s22_min_db" in entry:
        assert db[:, 1].min() == pytest.approx(entry["s22_min_db"], abs=1e-4)
    assert len(necpol.info(path, z0="file")) == entry["points"]


SPELLINGS = {
    "plain": PLAIN,
    "lower case, indented": "  # mhz s ri r 50\n" + ROWS.replace("10", "\t10"),
    "options in another order": "#RI R 50.0 MHz\n" + ROWS,
    "decimal commas": "# MHz S RI R 50,0\n" + ROWS.replace(".", ","),
    "comments": "! 23 °C\n" + PLAIN.replace("\n", " ! a, b # c\n\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "CRLF and the end of DOS": PLAIN.replace("\n", "\r\n") + "\x1a",
    "no last line end": PLAIN.strip(),
    "Latin-1": ("! 23 °C\n" + PLAIN).encode("latin-1"),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16": PLAIN.encode("utf-16"),
    "gzip": gzip.compress(PLAIN.encode()),
    "defaults": "#\n.1005 .2 0\n.1015 .5 90\n.1025 .6 180\n",
    "dB": "# kHz S DB R 50\n100500 -13.9794 0\n"
    "101500 -6.0206 90\n102500 -4.436975 180\n",
    "Z over R": "# MHz Z RI R 50\n100.5 1.5 0\n101.5 .6 .8\n102.5 .25 0\n",
    "segments that share an end": PLAIN.replace("102.5", "101.5 0.0 0.51\n102.5"),
    "version 2": "[Version] 2.0\n# MHz S RI R 1\n[Number of Ports] 1\n[Reference] 50\n"
    f"[Number of Frequencies] 3\n[Network Data]\n{ROWS}[End]\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_gives_the_same_impedances(spelling, load):
    run = load(SPELLINGS[spelling], "A.S1P")
    assert run.frequency.tolist() == [100.5e6, 101.5e6, 102.5e6]
    assert_allclose(run.impedance[:, 0], OHMS, rtol=1e-5)
    assert_allclose(run.s11()[:, 0], [0.2, 0.5j, -0.6], atol=1e-5)


@pytest.mark.parametrize("name", ["a.txt", "a.s2p", "a"])
def test_rows_and_not_the_suffix_tell_the_ports(name, load):
    assert_allclose(load(PLAIN, name).impedance[:, 0], OHMS)
    assert_allclose(necpol.load(io.StringIO(PLAIN)).impedance[:, 0], OHMS)


def test_our_own_file_loads_and_the_reader_keeps_the_contract(tmp_path):
    run = necpol.load(DATA / "dipole.s1p")
    assert run.s11()[1, 0] == pytest.approx(0.1995473925 + 0.06880588967j)
    check_reader(touchstone, DATA / "dipole.s1p")
    helix = necpol.load(necpol.sample("helix"))
    necpol.export(helix, tmp_path / "a.s1p", to="touchstone", z0=140)
    assert_allclose(necpol.load(tmp_path / "a.s1p").impedance, helix.impedance)
    necpol.export(tmp_path / "a.s1p", tmp_path / "b.s1p", to="touchstone", z0="file")
    assert "R 140\n" in (tmp_path / "b.s1p").read_text()
    with one_warning("gets CSV"):
        necpol.export(helix, tmp_path / "c.s1p")
    assert len(necpol.read(tmp_path / "c.s1p")) == 5


def test_other_reference_is_warned_of_until_z0_is_given(load):
    run = load(PLAIN.replace("R 50", "R 75"))
    for call in (run.s11, run.swr, run.swr_bands, lambda: necpol.info(run)):
        with one_warning("referred to 75 Ω.*z0='file'.*z0=50"):
            call()
    assert_allclose(run.swr("file")[:, 0], [1.5, 3, 4])
    assert run.swr(50)[0, 0] == pytest.approx(2.25)
    with pytest.raises(SelectionError, match=r"no reference.*z0 in ohms"):
        necpol.load(necpol.sample("helix")).swr("file")


def test_reference_that_changes_with_frequency_is_not_one_number(tmp_path):
    path = real("hfss-aperture-not-renormalized.s1p")
    with one_warning(r"referred to 272\.8 to 376\.4 Ω"):
        necpol.load(path).swr()
    with pytest.raises(SelectionError, match="changes with frequency"):
        necpol.export(path, tmp_path / "a.s1p", to="touchstone", z0="file")


def test_reflection_of_1_or_more_is_kept_and_has_no_swr(load):
    run = load("# MHz S RI R 50\n1 1.02 0.1\n2 1 0\n3 0 0\n")
    assert_allclose(run.s11()[:, 0], [1.02 + 0.1j, 1, 0])
    assert run.swr()[0, 0] == np.inf
    assert run.swr()[1, 0] > 1e12
    assert run.impedance[0, 0].real < 0


def test_port_that_was_not_measured_has_no_impedance(load):
    run = necpol.load(real("anritsu-dipole-unmeasured-zeros.s2p"))
    assert np.isnan(run.impedance[:, 1]).all()
    run = load("# Hz S RI R 50\n1 .2 0 .1 0 0 0 0 0\n2 .2 0 .1 0 0 0 0 0\n", "a.s2p")
    assert np.isnan(run.impedance).tolist() == [[False, True]] * 2


@pytest.mark.parametrize("lost", [2, 4, 5, 7, 11])
def test_file_that_is_cut_off_keeps_its_whole_rows(lost, load):
    with one_warning("cut off at line 5"):
        run = load((PLAIN + "103.5 0.1 0.4\n")[:-lost])
    assert_allclose(run.impedance[:, 0], OHMS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        ("# MHz S RI R 50\n", "no rows"),
        (ROWS, "no option line"),
        (PLAIN.replace("0.0 0.5", "0.5"), "line 2: 5 numbers"),
        (PLAIN.replace("-0.6 0.0", "-0.6\n103 0 0"), "line 4: this frequency has 2"),
        (PLAIN.replace("0.5\n", "nan\n"), "line 3: this is not legal"),
        (PLAIN + ROWS, "line 5: the frequency falls"),
        ("#48066\n" + PLAIN, "line 1: this is not legal"),
        (PLAIN.replace("MHz", "MHz GHz"), "line 1: this is not legal"),
        (PLAIN.replace("R 50", "R 0"), "make no impedance"),
        (PLAIN.replace(" S ", " Y "), "Y parameters are not read"),
        (SPELLINGS["version 2"].replace("cies] 3", "cies] 4"), "3 frequencies.* is 4"),
        (SPELLINGS["version 2"].replace("Ports] 1", "Ports] 3"), "cannot read it"),
    ],
)
def test_damaged_file_is_refused(text, cause, load):
    with pytest.raises(ParseError, match=f"a.s1p.*{cause}"):
        load(text)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


@pytest.mark.parametrize("protocol", [0, 4])
def test_pickle_is_never_unpickled(protocol, load, tmp_path):
    with pytest.raises(ParseError, match="not legal Touchstone"):
        load(pickle.dumps(Trap(tmp_path / "sprung"), protocol))
    assert not (tmp_path / "sprung").exists()


def test_it_has_no_pattern_and_says_what_draws_it():
    for view in (necpol.read, necpol.plot, necpol.plot_sweep):
        with pytest.raises(
            necpol.NoPatternError, match=r"dipole.s1p: .*quantity='s11'"
        ):
            view(DATA / "dipole.s1p")


def test_without_scikit_rf_the_error_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "skrf.io.touchstone", None)
    with pytest.raises(necpol.NecPolError, match="pip install scikit-rf"):
        necpol.load(DATA / "dipole.s1p")


def test_frequency_with_two_values_is_warned_of(load):
    with one_warning("a frequency twice"):
        run = load(PLAIN.replace("102.5", "101.5 0.9 0\n102.5"))
    assert_allclose(run.impedance[:, 0], OHMS)


def test_direct_current_is_drawn(load):
    ax = necpol.plot_sweep(load("# MHz S RI R 50\n0 .1 0\n"), quantity="s11")
    assert_allclose(ax.lines[0].get_xydata(), [[0, -20]])
