"""`load` and `Run`: impedances, wires and currents, from every engine."""

import dataclasses
import io
import pickle
import re

import numpy as np
import pytest
from support.decks import deck_text, solved
from support.outside import entries, shared

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats.io import text
from mpl_necpol.selection.keywords import Request
from mpl_necpol.selection.runs import read_once, select_runs

WIRE = "CE\nGW 1 9 0 0 -0.5 0 0 0.5 0.001\n"
FEED = "EX 0 1 5 0 1 0\n"
CUT = "RP 0 19 1 1000 0 0 10 0\n"


def dipole(cards, geometry=""):
    return solved(f"{WIRE}{geometry}GE 0\n{cards}EN\n")


def at(megahertz, count=1):
    return f"FR 0 {count} 0 0 {megahertz} 2\n"


def impedance(run):
    return run.impedance


def printed_impedances(content):
    """Return those of the last table of sources after each frequency or card."""
    found = []
    for part in re.split(r"FREQUENCY ?[=:] +\d|DATA CARD|INPUT LINE", content):
        if "(WATTS)" in part:
            rows = re.match(r" *((?:\n +\d.*)+)", part.rpartition("(WATTS)")[2])[1]
            numbers = np.array(re.findall(r"-?\d\.\d+E[-+]\d\d", rows), float)
            found += list(numbers[4::9] + 1j * numbers[5::9])
    return found


@pytest.mark.filterwarnings("ignore:.*surface patches")
@pytest.mark.parametrize("entry", entries("nec"))
def test_real_file_gives_its_printed_impedances_wires_and_currents(entry):
    path = shared("nec", "files", entry["path"])
    content = path.read_text("latin-1")
    runs = select_runs(path, Request(case="all"), impedance)
    found = np.concatenate([run.impedance.ravel() for run in runs])
    assert set(found) == set(printed_impedances(content))
    tables = [table for table in entry["tables"] if table["rows"]]
    assert sum(len(run.patterns) for run in runs) == len(tables)
    count = int(re.search(r"(?:SEGMENTS USED|wire elements )[=:] *(\d+)", content)[1])
    for run in runs:
        assert run.segments.shape == (count, 2, 3)
        assert run.currents.shape == (len(run.frequency), count)
        assert run.over_ground == bool(re.search("(PERFECT|FINITE) GROUND", content))
        has_currents = re.search(r"(?i)\(AMPS\) -", content)
        assert np.isfinite(run.currents[:, run.feeds]).all() == bool(has_currents)


@pytest.mark.parametrize(
    "name",
    [
        "nec2c/nec2pp-comma-separated.out",
        "nec2d/yagi-sweep-no-banner.out",
        "nec4.1/lwa-dipole-sweep-no-pattern.out",
        "nec4.2/directive-gains.out",
    ],
)
def test_current_times_impedance_is_the_feeds_one_volt(name):
    run = necpol.load(shared("nec", "files", name))
    assert run.currents[:, run.feeds] * run.impedance == pytest.approx(1, abs=2e-4)


def test_nec5_wires_come_from_its_gw_cards_unless_others_change_them():
    content = shared("nec", "files", "nec5/inverted-v-major-minor.out").read_text()
    run = necpol.load(io.StringIO(content))
    assert run.feeds == (40,)
    assert run.segments[40] == pytest.approx(np.array([[0, -0.05, 7], [0, 0, 7]]))
    scaled = necpol.load(io.StringIO(content.replace(" GE ", " GS 0 0 .3048\n GE ")))
    assert scaled.impedance == run.impedance
    with pytest.raises(necpol.SelectionError, match="there is also GS"):
        _ = scaled.segments


def test_patches_are_left_out_with_a_warning():
    run = necpol.load(shared("nec", "files", "nec2d/cylinder-with-wires.out"), case=0)
    with pytest.warns(necpol.NecPolWarning, match="56 surface patches"):
        assert len(run.segments) == 9


def test_run_without_a_pattern_has_its_swr():
    run = necpol.load(solved("impedance-only"))
    assert run.frequency == pytest.approx(14e6 + 5e4 * np.arange(8))
    assert run.swr()[[0, 3, 7], 0] == pytest.approx([1.958, 1.859, 2.231], abs=5e-4)
    assert run.return_loss()[0] == pytest.approx(20 * np.log10(2.958 / 0.958), abs=0.01)
    assert (run.patterns, run.feeds, run.over_ground) == ([], (31,), True)
    assert run.currents[:, 31] * run.impedance[:, 0] == pytest.approx(1, abs=2e-4)
    with pytest.raises(necpol.NoPatternError, match=r"only\.out: .*Add an RP card"):
        necpol.plot(run)


def test_ends_are_the_decks_after_gm_and_gs():
    geometry = "GM 0 0 0 90 30 1 2 3 0\nGS 0 0 0.3048\n"
    run = necpol.load(dipole(FEED + at(470) + "XQ\n", geometry))
    nodes = np.outer(np.linspace(-0.5, 0.5, 10), [0.75**0.5, 0.5, 0])
    nodes = (nodes + np.arange(1, 4)) * 0.3048
    assert run.segments == pytest.approx(np.stack([nodes[:-1], nodes[1:]], 1), abs=2e-4)
    assert run.radii == pytest.approx(0.0003)


def test_frequencies_ascend_and_currents_are_matched_by_number():
    run = necpol.load(
        dipole(f"{FEED}PT 0 1 4 6\n{at(150)}XQ\nPT -1\n{at(140)}{CUT}{at(150)}XQ\n")
    )
    assert list(run.frequency) == [140e6, 150e6]
    assert np.argwhere(np.isfinite(run.currents)).tolist() == [[1, 3], [1, 4], [1, 5]]
    assert run.impedance[0] == run.patterns[0].metadata["impedance"]


def test_ports_keep_their_columns_and_a_network_is_none():
    one, two = "EX 0 1 2 0 1 0\n", "EX 0 1 5 0 1 0\n"
    line = "TL 1 7 1 9 50 1\n"
    run = necpol.load(dipole(f"{line}{one}{two}{at(140)}XQ\n{two}{one}{at(141)}XQ\n"))
    assert run.feeds == (1, 4)
    assert run.currents[:, run.feeds] * run.impedance == pytest.approx(1, abs=2e-4)


def test_cases_are_never_mixed():
    path = solved("two-antennas")
    with pytest.warns(necpol.NecPolWarning, match="taking case 0.*case=") as caught:
        first = necpol.load(path)
    second = necpol.load(path, case=1)
    assert (len(caught), first.case, second.case) == (1, 0, 1)
    assert not np.array_equal(first.segments, second.segments)
    for run in (first, second):
        own = [t.metadata["impedance"] for t in necpol.read(path) if t.case == run.case]
        assert run.impedance.tolist() == list(map(list, own))
    assert len(necpol.plot_sweep([first, second]).lines) == 2
    with pytest.raises(necpol.SelectionError, match="no case 2; it has cases 0 to 1"):
        necpol.load(path, case=2)
    with pytest.raises(necpol.SelectionError, match="one case"):
        necpol.load(path, case="all")


def test_case_that_prints_no_new_frequency_has_its_own_impedance():
    path = dipole(f"{FEED}{at(140)}XQ\nLD 4 1 5 5 25 0\n{CUT}")
    bare, loaded = (necpol.load(path, case=case) for case in (0, 1))
    assert loaded.impedance - bare.impedance == pytest.approx(25, abs=0.01)
    assert (len(bare.patterns), len(loaded.patterns)) == (0, 1)


def test_small_chunks_and_other_line_ends_change_nothing(monkeypatch):
    path = solved("impedance-only")
    run = necpol.load(path)
    monkeypatch.setattr(text, "CHUNK_BYTES", 700)
    for ending in (b"\n", b"\r\n", b"\r", b"\r\r\n"):
        content = re.sub(rb" +", b" ", path.read_bytes()).replace(b"\n", ending)
        other = necpol.load(io.BytesIO(content))
        for part in ("frequency", "impedance", "segments", "currents"):
            assert np.array_equal(getattr(run, part), getattr(other, part))


@pytest.mark.parametrize(
    ("old", "part"),
    [("2.9033E+01", "impedance"), ("-4.5429", "segments"), ("3.0371E-02", "currents")],
)
def test_damaged_table_is_refused_when_it_is_asked_for(old, part):
    content = solved("impedance-only").read_text()
    assert old in content
    run = necpol.load(io.StringIO(content.replace(old, "", 1)))
    with pytest.raises(necpol.SelectionError, match="damaged"):
        getattr(run, part)


def test_sweep_that_is_cut_off_is_warned_of():
    content = solved("impedance-only").read_text()
    with pytest.warns(necpol.NecPolWarning, match=r"no impedance at 14\.35 MHz"):
        run = necpol.load(io.StringIO(content[: content.rindex("(WATTS)") + 70]))
    assert np.isnan(run.swr()[-1, 0])
    with pytest.warns(necpol.NecPolWarning, match="cut off before the last frequency"):
        run = necpol.load(
            io.StringIO(content[: content.rindex("POWER BUDGET", 0, -9000)])
        )
    assert np.isfinite(run.swr()).all()


def test_negative_resistance_is_warned_of_and_has_no_swr():
    with pytest.warns(necpol.NecPolWarning, match="negative input resistance"):
        run = necpol.load(dipole(f"LD 4 1 5 5 -200 0\n{FEED}{at(140)}XQ\n"))
    assert (run.swr()[0, 0], run.swr_band()) == (np.inf, None)


def test_plane_wave_gives_currents_and_no_impedance():
    run = necpol.load(solved("plane-wave"))
    assert np.isfinite(run.currents).all()
    with pytest.raises(necpol.SelectionError, match="plane wave"):
        run.swr()
    with pytest.raises(necpol.NoPatternError, match="cross-section"):
        necpol.plot(run)


def test_run_is_frozen_and_picklable():
    run = pickle.loads(pickle.dumps(necpol.load(necpol.sample("helix"))))
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.case = 1
    arrays = (run.frequency, run.impedance, run.segments, run.radii, run.currents)
    assert not any(array.flags.writeable for array in arrays)
    run.patterns.clear()
    assert len(run.patterns) == len(necpol.read(necpol.sample("helix")))


def test_other_format_holds_its_patterns_alone():
    run = necpol.load(io.StringIO("Theta,Phi,Gain (dBi)\n0,0,3\n10,0,2\n"))
    assert list(run.patterns[0].total_db) == [3, 2]
    for part in ("impedance", "segments", "currents"):
        with pytest.raises(necpol.SelectionError, match="patterns alone"):
            getattr(run, part)


def with_swr(*ratios):
    (run,) = select_runs(
        [
            necpol.Pattern(
                0, 0, total_db=0, frequency=n, metadata={"impedance": 50 * r}
            )
            for n, r in enumerate(ratios, 1)
        ],
        Request(),
        impedance,
    )
    return run


def test_swr_band_of_a_coarse_sweep_is_that_of_a_fine_one():
    def band(card):
        wire = "CE\nGW 1 11 0 0 -0.24 0 0 0.24 0.001\nGE 0\nEX 0 1 6 0 1 0"
        return necpol.load(solved(f"CM\n{wire}\n{card}\nXQ\nEN\n")).swr_band()

    assert band("FR 0 5 0 0 250 25") == pytest.approx(
        band("FR 0 61 0 0 270 1"), abs=4e5
    )


def test_swr_band_is_the_widest_and_ends_with_the_data():
    assert with_swr(1, 3, 1.5, 1, 5).swr_band() == pytest.approx((2 + 2 / 3, 4.25))
    assert with_swr(1.5, 1, np.nan, 1).swr_band() == (1, 2)
    assert with_swr(1, 0).swr_band() == pytest.approx((1, 1.5))
    assert with_swr(3, 4).swr_band() is None
    assert with_swr(3, 4).swr_band(z0=150) == (1, 2)


@pytest.mark.parametrize(
    "keywords", [{"z0": 0}, {"z0": 50j}, {"port": 1}, {"limit": 0}]
)
def test_absurd_match_is_refused(keywords):
    with pytest.raises(necpol.SelectionError, match=next(iter(keywords))):
        with_swr(1, 2).swr_band(**keywords)


def test_run_is_a_source(tmp_path):
    path = necpol.sample("helix")
    run = necpol.load(path)
    assert np.array_equal(necpol.sweep(run).gain(), necpol.sweep(path).gain())
    for view in (necpol.plot, necpol.plot_cartesian):
        ours, files = (view(one, frequency="1296 MHz").lines[0] for one in (run, path))
        assert np.array_equal(ours.get_ydata(), files.get_ydata())
    assert necpol.plot_sky(run, frequency="1296 MHz").collections
    necpol.export(run, tmp_path / "a.csv", table=0)
    assert necpol.read(tmp_path / "a.csv")[0].frequency == run.frequency[0]


def test_files_of_one_frequency_each_make_one_run():
    files = [dipole(f"{FEED}{at(megahertz)}XQ\n") for megahertz in (142, 140, 144)]
    (run,) = select_runs(files, Request(), impedance)
    whole = necpol.load(dipole(f"{FEED}{at(140, 3)}XQ\n"))
    for part in ("frequency", "impedance", "segments", "currents"):
        assert np.array_equal(getattr(run, part), getattr(whole, part))


def test_first_case_with_the_frequency_is_taken_without_a_warning():
    path = dipole(f"{FEED}{at(140)}XQ\nEX 0 1 3 0 1 0\n{at(150, 3)}XQ\n")
    (run,) = select_runs(path, Request("152 MHz"), impedance)
    assert (run.case, list(run.frequency), run.currents.shape) == (1, [152e6], (1, 9))
    with pytest.raises(necpol.SelectionError, match="not solved at 7 MHz"):
        select_runs(path, Request("7 MHz"), impedance)


def test_stream_that_is_read_once_serves_every_view_with_all_its_cases():
    path = solved("two-antennas")
    source = read_once(io.BytesIO(path.read_bytes()), Request())
    assert [run.case for run in select_runs(source, Request(case="all"), id)] == [0, 1]
    ours, files = (necpol.sweep(one, case=1).gain() for one in (source, path))
    assert np.array_equal(ours, files)


def test_report_in_which_nothing_was_solved_is_refused():
    with pytest.raises(necpol.NoPatternError, match="Add an RP card"):
        necpol.load(solved(deck_text("impedance-only").replace("XQ", "PQ")))


def test_info_gives_the_swr_of_a_run_without_a_pattern(capsys):
    path = solved("impedance-only")
    rows = necpol.info(path)
    assert [(row["table"], row["rows"]) for row in rows] == [(None, 0)] * 8
    assert rows[0]["swr"] == pytest.approx(1.958, abs=5e-4)
    assert necpol.info(necpol.load(path), z0=25)[0]["swr"] == pytest.approx(
        1.8, abs=0.01
    )
    assert main(["info", str(path)]) == 0
    title, headings, first, *_ = capsys.readouterr().out.splitlines()
    assert title.endswith("over ground, no pattern")
    assert headings.split() == ["MHz", "impedance/Ω", "SWR"]
    assert first.split() == ["14", "29.03-15.53j", "1.96"]


def test_info_lists_every_case_with_or_without_a_pattern(capsys):
    path = dipole(f"{FEED}{at(140)}XQ\nLD 4 1 5 5 25 0\n{CUT}")
    assert len(necpol.info(path)) == 1
    table, solution = necpol.info(path, all_cases=True)
    assert (table["table"], table["case"], solution["case"]) == (0, 1, 0)
    assert list(solution)[:18] == list(table)[:18]
    assert table["swr"] == necpol.load(path, case=1).swr()[0, 0]
    assert main(["info", str(path)]) == 0
    starts = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[1:]]
    assert starts == [["table", "case"], ["0", "1"], ["-", "0"]]


def test_ground_is_the_one_that_is_printed():
    report = dipole(FEED + at(145) + "XQ\n").read_text()
    assert not necpol.load(io.StringIO(report)).over_ground
    # As after a GF card, or NEC-5's GD: no GN card is echoed.
    report = report.replace("FREE SPACE", "PERFECT GROUND")
    assert necpol.load(io.StringIO(report)).over_ground
