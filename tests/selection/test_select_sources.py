"""Which patterns are one source, and that no figure mixes cases."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import fields, nec_text
from support.checks import labels, one_warning
from support.decks import solved, tables
from support.flat import flat

import mpl_necpol as necpol

FIRST_ANTENNA = [2.01, 2.39, 3.02, 3.97, 4.93]


def peaks(lines):
    return [np.nanmax(line.get_ydata()) for line in lines]


def test_sweep_of_two_antennas_is_that_of_the_first():
    with one_warning("2 cases.*case="):
        swept = necpol.sweep(solved("two-antennas"))
    assert_allclose(swept.gain(), FIRST_ANTENNA)


def test_cases_are_overlaid_when_asked_and_never_merged():
    source = solved("two-antennas")
    ax = necpol.plot_sweep(source, case="all")
    assert labels(ax.lines) == ["case 0", "case 1"]
    assert_allclose(ax.lines[0].get_ydata(), FIRST_ANTENNA)
    second = [table.gain().max() for table in tables("two-antennas")[5:]]
    assert_allclose(ax.lines[1].get_ydata(), second)
    assert_allclose(necpol.sweep(source, case=1).gain(), second)
    with pytest.raises(necpol.SelectionError, match="one case"):
        necpol.sweep(source, case="all")
    with pytest.raises(necpol.SelectionError, match="no case 2; it has cases 0 to 1"):
        necpol.plot(source, case=2)


def test_finer_table_of_another_excitation_does_not_win():
    with one_warning("case="):
        ax = necpol.plot(solved("two-excitations"), basis="right")
    x, y = ax.lines[0].get_data()
    assert y[x == 0] == pytest.approx(2.83, abs=0.01)
    assert "case 0" in ax.get_title()


@pytest.mark.parametrize("view", [necpol.plot_sky, necpol.plot_3d])
def test_map_takes_the_first_case_and_not_the_finest(view):
    coarse = fields.pattern(fields.huygens, range(0, 181, 30), name="a", frequency=1e9)
    fine = fields.pattern(fields.z_dipole, name="a", frequency=1e9, case=1)
    with one_warning("case="):
        assert "case 0" in view([coarse, fine]).get_title()
    assert "case 1" in view([coarse, fine], case=1).get_title()
    assert "case 1" in view([flat(0, 1000, name="a"), fine]).get_title()


@pytest.mark.parametrize("surveyed_from", [0, 1 << 40])
def test_case_and_frequency_are_chosen_with_one_warning(surveyed_from, monkeypatch, ax):
    monkeypatch.setattr("mpl_necpol.selection.tables._SURVEY_BYTES", surveyed_from)
    with one_warning("case=.*400 MHz"):
        assert peaks(ax.plot(solved("two-antennas"))) == [3.02]


def test_only_case_with_what_is_needed_is_taken_in_silence(ax):
    cone = necpol.Pattern(90, [0, 10, 20], total_db=3, frequency=1e6, name="a.out")
    source = [flat(1, 1), flat(2, 2, case=1), flat(4, 3, case=1), cone.replace(case=2)]
    assert peaks(ax.plot(source, frequency=2e6)) == [2]
    assert peaks(ax.plot(source, table=2)) == [4]
    assert peaks(necpol.plot(source, theta=90).lines) == [3]
    assert list(necpol.sweep(source).gain()) == [2, 4]


def test_table_of_another_case_is_refused(ax):
    with pytest.raises(necpol.SelectionError, match="is in case 0"):
        ax.plot(solved("two-antennas"), table=1, case=1)


def test_info_and_export_know_the_cases(tmp_path):
    source = solved("two-antennas")
    assert [row["case"] for row in necpol.info(source)] == [0] * 5 + [1] * 5
    necpol.export(source, tmp_path / "a.csv", case=0)
    assert_allclose(necpol.sweep(tmp_path / "a.csv").gain(), FIRST_ANTENNA)


def test_two_readings_of_a_changed_file_are_two_curves(file_of, ax):
    before = necpol.read(file_of(nec_text.report(nec_text.rows(fields.z_dipole))))
    again = necpol.read(file_of(nec_text.report(nec_text.rows(fields.z_dipole))))
    after = necpol.read(file_of(nec_text.report(nec_text.rows(fields.huygens))))
    lines = ax.plot([before, again, after])
    assert peaks(lines) == [0, 6.02]
    assert labels(lines) == ["version 1", "version 2"]


def test_readings_of_different_frequencies_are_one_source():
    helix = necpol.sample("helix")
    parts = [necpol.read(helix, frequency=f) for f in (1196e6, [1196e6, 1296e6])]
    assert len(necpol.plot_sweep(parts).lines) == 1


def test_derived_patterns_are_sources_of_their_own():
    helix = fields.sample("helix")
    less = [[t.replace(total_db=t.total_db - loss) for t in helix] for loss in (1, 2)]
    lines = necpol.plot_sweep([helix, *less]).lines
    assert_allclose(peaks(lines), [11.8, 10.8, 9.8])
    assert labels(lines)[:2] == ["original", "total_db replaced, version 1"]
    assert "replaced" not in necpol.plot(less[0][0]).get_title()


@pytest.mark.parametrize("view", [necpol.plot, necpol.plot_sweep, necpol.plot_sky])
@pytest.mark.parametrize("data", [pd.Series([0]), np.zeros((3, 2)), {"theta": [0]}])
def test_table_of_numbers_is_told_how_to_become_a_source(view, data):
    with pytest.raises(TypeError, match=r"no source.*Pattern\("):
        view(data)


@pytest.mark.parametrize(
    "call",
    [necpol.plot, necpol.sweep, lambda s: necpol.plot_sweep(s, quantity="beamwidth")],
)
def test_sweep_object_is_refused_where_a_cut_is_needed(call):
    with pytest.raises(necpol.SelectionError, match=r"a Sweep.*give the file"):
        call(necpol.sweep(fields.sample("helix")))


def test_stream_stays_a_source_for_its_line(ax):
    stream = io.BytesIO(necpol.sample("helix").read_bytes())
    (line,) = ax.plot(stream, frequency=1196e6)
    line.set_source(frequency=1396e6)
    assert peaks([line]) == [11.8]
