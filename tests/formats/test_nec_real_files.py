"""The real files of every engine, against their manifest and their own columns."""

import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields, nec_text
from support.checks import (
    assert_same_components,
    assert_same_tables,
    assert_text_is_clear,
)
from support.outside import ROOT, SHARED, entries, has_rows, nec2c, shared

import mpl_necpol as necpol
from mpl_necpol.testing import check_reader

with_rows = pytest.mark.parametrize("entry", entries("nec", has_rows))
script_made = pytest.mark.parametrize(
    "name",
    [
        "nec4.2/directive-gains.out",
        "nec2d/4nec2-ground-plane-cliff.out",
        "nec4.2/two-tables-near-field.out",
        "nec4.2/three-wires-both-senses.out",
        "nec5/eznec-azimuth-both-senses-crlf.OUT",
    ],
)


def path_of(entry):
    return shared("nec", "files", entry["path"])


@with_rows
def test_tables_match_the_manifest(entry):
    tables = necpol.read(path_of(entry))
    expected = [table for table in entry["tables"] if table["rows"]]
    for table, facts in zip(tables, expected, strict=True):
        assert len(table.theta) == facts["rows"]
        # The manifest has the five printed digits; the FR card may add to them.
        assert float(f"{table.frequency / 1e6:.5g}") == facts["frequency_mhz"]
        assert table.over_ground == facts["over_ground"]
        assert max(table.total_db.max(), -999.99) == facts["peak_total_db"]
        assert (table.theta[-1], table.phi[-1]) == tuple(facts["last_row"][:2])


@with_rows
def test_hand_axial_ratio_and_tilt_are_the_solvers_own(entry):
    tables = necpol.read(path_of(entry))
    printed = np.array(nec_text.printed_rows(path_of(entry).read_bytes()))
    ratio, tilt, sense = (
        printed[:, 5].astype(float),
        printed[:, 6].astype(float),
        printed[:, 7],
    )
    hand, axial_ratio, our_tilt = (
        np.concatenate([getattr(table, name)() for table in tables])
        for name in ("handedness", "axial_ratio", "tilt")
    )
    clear = ratio >= 0.001
    assert_array_equal(hand[clear], np.where(sense[clear] == "RIGHT", 1, -1))
    assert_allclose(10 ** (-axial_ratio[clear] / 20), ratio[clear], atol=2.5e-4)
    clear &= ratio < 0.95
    assert_allclose((our_tilt[clear] - tilt[clear] + 90) % 180, 90, atol=0.07)


@pytest.mark.parametrize("entry", entries("nec", lambda entry: not has_rows(entry)))
def test_file_without_rows_asks_for_an_rp_card(entry):
    with pytest.raises(necpol.NoPatternError, match="RP card"):
        necpol.read(path_of(entry))


@with_rows
@pytest.mark.filterwarnings("ignore:.*the middle one")
def test_file_draws_its_cut_or_else_its_sweep(entry):
    path = path_of(entry)
    if max(table["rows"] for table in entry["tables"]) > 1:
        ax = necpol.plot(path, basis="circular", metrics=True)
    else:
        with pytest.raises(necpol.SelectionError, match="plot_sweep"):
            necpol.plot(path)
        ax = necpol.plot_sweep(path, basis="circular")
    assert np.isfinite(ax.lines[0].get_ydata()).any()
    assert_text_is_clear(ax.figure)


@with_rows
@pytest.mark.parametrize("convention", ["knorr-neta", "ieee"])
def test_converted_file_reads_as_the_original(entry, convention, tmp_path):
    necpol.convert(path_of(entry), tmp_path / "new.out", convention=convention)
    pairs = zip(
        necpol.read(tmp_path / "new.out"), necpol.read(path_of(entry)), strict=True
    )
    for restored, original in pairs:
        assert_same_components(restored, original)


@with_rows
def test_collapsed_blanks_change_nothing(entry, file_of):
    lines = path_of(entry).read_bytes().split(b"\n")
    collapsed = b"\n".join(b" ".join(line.split()) for line in lines)
    assert_same_tables(necpol.read(file_of(collapsed)), necpol.read(path_of(entry)))


@script_made
def test_file_from_the_papers_script_is_restored_with_a_warning(name):
    with pytest.warns(necpol.NecPolWarning, match="converted"):
        restored = necpol.read(shared("nec", "converted", name))
    for this, that in zip(
        restored, necpol.read(shared("nec", "files", name)), strict=True
    ):
        assert_same_components(this, that)


@script_made
def test_our_numbers_are_the_scripts(name, tmp_path):
    necpol.convert(shared("nec", "files", name), tmp_path / "new.out")
    rows = len(necpol.read(SHARED / "nec" / "files" / name)[0].theta)
    ours, scripts = (
        np.array(nec_text.printed_rows(path.read_bytes()))[:rows, 8:].astype(float)
        for path in (tmp_path / "new.out", shared("nec", "converted", name))
    )
    assert_allclose(ours[:, ::2], scripts[:, ::2], rtol=1.01e-5)
    lit = scripts[:, ::2] > 0
    assert_allclose(((ours - scripts)[:, 1::2][lit] + 180) % 360, 180, atol=0.0101)


def test_nec4_file_keeps_the_reader_contract():
    from mpl_necpol.formats import nec

    check_reader(nec, shared("nec", "files", "nec4.2/two-tables-near-field.out"))


@pytest.mark.parametrize(
    "name", ["helix", "turnstile-over-ground", "spiral-mode1", "spiral-mode2"]
)
def test_sample_is_what_nec2c_makes_of_its_deck(name, tmp_path):
    (tmp_path / "a.nec").write_bytes(
        (ROOT / "examples/decks" / f"{name}.nec").read_bytes()
    )
    subprocess.run([nec2c(), "-i", "a.nec", "-o", "a.out"], cwd=tmp_path, check=True)
    for made, packaged in zip(
        necpol.read(tmp_path / "a.out"), fields.sample(name), strict=True
    ):
        strong = packaged.gain("right") > -30
        assert_allclose(
            made.gain("right")[strong], packaged.gain("right")[strong], atol=0.02
        )
