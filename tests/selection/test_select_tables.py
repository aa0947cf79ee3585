"""Which tables and cuts a call means, and `info`."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import fields, nec_text
from support.checks import assert_same_tables, labels
from support.flat import flat

import mpl_necpol as necpol

HELIX = necpol.sample("helix")


@pytest.mark.parametrize("source", [HELIX, fields.sample("helix")])
@pytest.mark.parametrize("surveyed_from", [0, 1 << 40])
def test_middle_frequency_is_drawn_with_one_warning(
    source, surveyed_from, ax, monkeypatch
):
    monkeypatch.setattr("mpl_necpol.selection.tables._SURVEY_BYTES", surveyed_from)
    with pytest.warns(
        necpol.NecPolWarning, match="drawing 1296 MHz.*1196.*1396"
    ) as caught:
        (line,) = ax.plot(source)
    assert [warning.filename for warning in caught] == [__file__]
    assert_array_equal(line.get_ydata(), fields.helix().cut().gain())


def test_lists_overlay_and_labels_say_what_differs(ax):
    lines = ax.plot(
        HELIX, basis="circular", frequency=[1196e6, "1396 MHz"], phi=[0, 90]
    )
    assert len(lines) == 8
    assert labels(lines)[::7] == ["LHCP, 1196 MHz, φ = 0°", "RHCP, 1396 MHz, φ = 90°"]
    assert len(ax.plot(HELIX, frequency="all")) == 5


def test_table_indexes_the_whole_list(ax):
    (line,) = ax.plot(HELIX, table=4)
    assert line.get_ydata().max() == 11.8
    with pytest.raises(necpol.SelectionError, match="tables 0 to 4"):
        ax.plot(HELIX, table=5)


def test_fullest_table_supplies_the_cut_without_a_warning(ax):
    spiral = necpol.sample("spiral-mode1")
    assert [len(line.get_xdata()) for line in ax.plot(spiral, phi=[0, 90])] == [361, 73]


def test_equally_full_tables_are_warned_of_only_if_they_differ(ax):
    ax.plot([flat(1, 1000), flat(1, 1000)])
    with pytest.warns(necpol.NecPolWarning, match="table="):
        ax.plot([flat(1, 1000), flat(2, 1000)])


def test_tables_without_a_frequency_are_separate_choices(ax):
    with pytest.warns(necpol.NecPolWarning, match="table 1"):
        (line,) = ax.plot([flat(1), flat(2), flat(3)])
    assert line.get_ydata()[0] == 2


@pytest.mark.parametrize("keywords", [{}, {"phi": "peak"}])
def test_overlay_shows_the_plane_of_its_first_source(keywords, ax):
    first, second = (fields.pattern(fields.beam(40, phi)) for phi in (60, 150))
    with pytest.warns(necpol.NecPolWarning, match="phi='each'"):
        lines = ax.plot([first, second], **keywords)
    assert_array_equal(lines[1].get_ydata(), second.cut(phi=60).gain())
    assert labels(lines) == ["pattern 1", "pattern 2"]


def test_single_direction_points_to_the_sweep(ax):
    with pytest.raises(necpol.SelectionError, match=r"plot_sweep.*info"):
        ax.plot(flat(1, theta=[0]))


def test_peak_is_taken_from_a_table_that_has_such_a_cut(ax):
    # The finer table peaks at θ = 44°, but is a plane; only the 5° grid has cones.
    (line,) = ax.plot(necpol.sample("turnstile-over-ground"), theta="peak")
    assert len(line.get_xdata()) == 37


def test_cut_that_misses_the_peak_is_warned_of(ax):
    cone = necpol.Pattern(80, [0, 10, 20], total_db=1, frequency=1e9, name="a.out")
    with pytest.warns(necpol.NecPolWarning, match="theta=80, 4.0 dB lower"):
        ax.plot([flat([0, 5, 0], 1000), cone], theta="peak")


@pytest.mark.parametrize(
    ("cut", "asked"), [({"phi": [0, 180]}, {"theta": 30}), ({"theta": 60}, {"phi": 0})]
)
def test_two_points_of_the_other_kind_of_cut_are_no_curve(cut, asked, ax):
    with pytest.raises(necpol.SelectionError, match="two opposite directions"):
        ax.plot(fields.pattern(fields.huygens, **cut), **asked)


def test_info_is_flat_and_has_what_a_newcomer_asks(file_of):
    (row,) = necpol.info(file_of(nec_text.report(nec_text.rows(fields.beam(30, 90)))))
    expected = {
        "frequency_hz": 435e6,
        "theta_max_deg": 180,
        "peak_db": 0,
        "peak_theta_deg": 30,
        "peak_phi_deg": 90,
        "hand": "right",
        "axial_ratio_db": pytest.approx(1.25, abs=0.01),
        "impedance": 80 - 40j,
    }
    assert {key: row[key] for key in expected} == expected
    assert all(map(np.isscalar, row.values()))


def test_read_and_info_work_in_a_process_pool(file_of):
    bad = file_of(nec_text.report().replace(b"LEFT", b"LEF?"))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert_same_tables(
            pool.submit(necpol.read, HELIX).result(), fields.sample("helix")
        )
        assert pool.submit(necpol.info, HELIX).result() == necpol.info(HELIX)
        error = pool.submit(necpol.read, bad).exception()
    assert (type(error), error.path, error.line > 0) == (
        necpol.ParseError,
        str(bad),
        True,
    )


def test_cut_that_is_printed_with_and_without_phases_gives_the_fields(ax):
    fields = necpol.Pattern([0, 30, 60], 0, 1, -1j, frequency=1e9, name="a.out")
    gains = flat(fields.gain(), 1000, gains={"theta": 0, "phi": 0})
    (line,) = ax.plot([gains, fields], basis="right")
    assert line.get_ydata() == pytest.approx(3.01, abs=0.001)
