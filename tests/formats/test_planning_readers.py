"""The readers of amateurs' and planners' formats, on what the real files don't show."""

import gzip
import io

import numpy as np
import pytest
from support.outside import DATA, entries, shared

import mpl_necpol as necpol

PANEL = """NAME A panel
FREQUENCY 900
GAIN 10
HORIZONTAL 4
0 1
90 0
180 20
270 9
VERTICAL 4
0 1
10 0
180 20
350 9
"""
MMANA = "ZENITH(DEG),AZIMUTH(DEG),VERT(dBi),HORI(dBi),TOTAL(dBi)\n"
# pymininec's report of two dipoles, along x and y, a quarter wave apart in z.
MININEC = (DATA / "mininec-crossed-dipoles.txt").read_text()
VOACAP = gzip.decompress((DATA / "beam.13.gz").read_bytes()).decode()
Warned = necpol.NecPolWarning


@pytest.fixture
def read(tmp_path):
    def read(text, name="file.txt", **options):
        (tmp_path / name).write_bytes(text.encode())
        return necpol.read(tmp_path / name, **options)

    return read


def close(value):
    return pytest.approx(value, abs=0.011)


def test_msi_is_dbd_clockwise_and_downwards(read):
    horizontal, vertical = (table.peak() for table in read(PANEL))
    assert (horizontal.gain(), horizontal.frequency) == (12.15, 900e6)
    assert (horizontal.phi, vertical.theta) == (270, 100)


def test_msi_options_take_the_other_conventions(read):
    options = {"clockwise": False, "gain_unit": "dBi", "vertical_from": "zenith"}
    horizontal, vertical = (table.peak() for table in read(PANEL, **options))
    assert (horizontal.gain(), horizontal.phi, vertical.theta) == (10, 90, 10)
    with pytest.raises(necpol.NecPolError, match="True or False"):
        read(PANEL, clockwise="no")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("NAME A panel", "742 215"),
        ("NAME A panel", "NAME A\nPOLARIZATION Vertical\nHORIZONTAL_BW 65"),
        ("NAME A panel", "NAME A\nHorizontal beamwidth 65"),
        ("GAIN 10", "Gain (dBi) 12,15"),
        ("GAIN 10", "GAIN\t10dBd"),
        ("FREQUENCY 900", "Frequency 0.9 GHz"),
        ("HORIZONTAL 4", "Horizontal"),
        ("270 9", "270,0 9,0\n360 1"),
        (" ", ";"),
        (" ", ","),
        ("\n", "\r"),
    ],
)
def test_msi_as_others_write_it(read, old, new):
    horizontal, vertical = read(PANEL.replace(old, new))
    assert (horizontal.at(90, 90).gain(), vertical.frequency) == (close(3.15), 900e6)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("HORIZONTAL 4", "HORIZONTAL 999999999999", "limit"),
        ("HORIZONTAL 4", "HORIZONTAL 3", "announces 3"),
        ("350 9\n", "", "announces 4"),
        ("90 0", "90 nan", "line 6"),
        ("90 0", "x 0", "announces 4"),
        ("VERTICAL 4", "VERTICL 4", "line 10"),
        ("GAIN 10", "GAIN 10 to 12", "line 3"),
    ],
)
def test_damaged_msi_is_refused(read, old, new, cause):
    with pytest.raises(necpol.ParseError, match=cause):
        read(PANEL.replace(old, new))


def test_msi_says_what_its_header_leaves_open(read):
    assert read(PANEL.replace("GAIN 10\n", ""))[0].gain_type == "relative"
    for band in ("806-960", "2,400"):
        with pytest.warns(Warned, match="frequency"):
            assert read(PANEL.replace("900", band))[0].frequency is None
    levels = PANEL.replace("0 1\n90 0\n180 20\n270 9", "0 -1\n90 0\n180 -20\n270 -9")
    with pytest.warns(Warned, match="negative"):
        assert read(levels)[0].at(90, 90).gain() == close(3.15)


def test_second_antenna_in_an_msi_file_is_another_case(read):
    assert [one.case for one in read(PANEL * 2)] == [0, 0, 1, 1]


@pytest.mark.parametrize("entry", entries("formats", lambda e: e["format"] == "msi"))
def test_real_msi_files_reach_their_gain(entry):
    tables = necpol.read(shared("formats", "files", entry["path"]))
    (facts,) = entry["tables"]
    assert sum(len(table.theta) for table in tables) == facts["rows"]
    peak = max(table.peak().gain() for table in tables)
    # One file's attenuation stops at 0.05.
    assert round(facts["peak_total_db"] - peak, 2) in (0, 0.05)


@pytest.mark.parametrize("count", [360, 540, 541, 720])
def test_radio_mobile_has_its_angles_from_the_order_of_lines(read, count):
    text = "\n".join(f"-{line / 100:.2f}".replace(".", ",") for line in range(count))
    horizontal, *vertical = read(text, "a.ant")
    assert horizontal.at(90, 270).gain() == -0.9
    assert horizontal.metadata["principal_cut"] == "horizontal"
    assert [one.at(100, 0).gain() for one in vertical] == [-4.6] * (count > 360)


@pytest.mark.parametrize(
    ("cut", "lowest"), [({"theta": 90}, -(97**0.5)), ({"phi": 0}, -(90**0.5))]
)
def test_radio_mobile_plots_either_cut_without_a_table(cut, lowest):
    (line,) = necpol.plot(DATA / "beam.ant.gz", **cut).lines
    assert line.get_ydata().min() == close(lowest - 106**0.5)


def test_radio_mobile_with_a_lost_line_is_refused(read):
    with pytest.raises(necpol.ParseError, match="719 levels"):
        read("-1\n" * 719, "a.ant")


def test_splat_is_turned_and_tilted_by_its_first_line(read):
    (azimuth,) = read("; mast\n30 ; turn\n0 0.5\n90 1 ; beam\n180 0\n270 0.1\n", "a.az")
    assert (azimuth.peak().phi, azimuth.at(90, -30).gain()) == (240, close(-6.02))
    (elevation,) = read("2 90\n-10 0.1\n5 1\n90 0\n", "a.el")
    assert (elevation.peak().theta, elevation.peak().phi) == (97, 270)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("0 0.5\n90 1\n180 0.5\n", "a.az", "rotation"),
        ("0\n0 0\n180 -20\n", "a.az", "field ratios"),
        ("0\n0 1\n180 0.5\n", "a.el", r"\.az"),
        ("0\n0 1\nx 1\n180 0.5\n", "a.az", "line 3"),
    ],
)
def test_what_splat_would_misread_is_refused(read, text, name, cause):
    with pytest.raises(necpol.ParseError, match=cause):
        read(text, name)


def test_splat_file_that_stops_early_is_warned_of(read):
    with pytest.warns(Warned, match="stops at 20°"):
        read("0\n0 1\n10 1\n20 1\n", "a.az")


def test_voacap_max_gain_is_added_unless_it_repeats_the_peak(read):
    def peak(stated, **options):
        text = VOACAP.replace("  0.00  [ 1]", f"{stated} [ 1]")
        return read(text, **options)[0].peak().gain()

    assert peak(9.85) == close(9.85)
    assert peak(9.85, add_max_gain=True) == close(19.7)
    assert peak(13, add_max_gain=False) == close(9.85)
    with pytest.warns(Warned, match="add_max_gain="):
        assert peak(13) == close(22.85)


def test_voacap_is_read_without_a_title_or_labels_and_either_way_round(read):
    bare = "\n4\n0\n13\n0\n7.1\n" + VOACAP.split("Frequency")[1]
    (table,) = read(bare, "a.13", clockwise=False)
    assert (table.frequency, table.at(90, 90).gain()) == (7.1e6, 4)


def test_damaged_voacap_is_refused_or_warned_of(read):
    lines = VOACAP.splitlines(keepends=True)
    with pytest.raises(necpol.ParseError, match="azimuth 1 does not have 91"):
        read("".join(lines[:20] + lines[21:]))
    with pytest.raises(necpol.ParseError, match="gains at azimuth 1"):
        read("".join(lines[:16] + lines[26:]))
    with pytest.raises(necpol.ParseError, match="type 11"):
        read(VOACAP.replace("13    [ 2]", "11    [ 2]"))
    with pytest.warns(Warned, match="cut off"):
        assert len(read("".join(lines[:40]))[0].theta) == 3 * 91


def mmana(gains, phi=(0, 90)):
    rows = (f"{t},{p},-999,{g},{g}\n" for p in phi for t, g in gains.items())
    return MMANA + "".join(rows)


OVER_GROUND = {0: -5, 60: 4, 90: -160, 120: 15, 180: 0}


@pytest.mark.parametrize(
    "respell",
    [
        str,
        lambda text: text.replace(",", ", "),
        lambda text: "\n".join(";".join(x.split(",")[3::-1]) for x in text.split()),
    ],
)
def test_mmana_rows_under_the_ground_are_not_the_peak(read, respell):
    (table,) = read(respell(mmana(OVER_GROUND)))
    assert (table.peak().gain(), table.at(60, 0).gain("theta")) == (close(4), -np.inf)


def test_mmana_ground_is_said_or_warned_of_where_the_gains_leave_it_open(read):
    assert read(mmana(OVER_GROUND), over_ground=False)[0].peak().gain() == 15
    assert not read(mmana({0: -5, 90: 2, 120: 3}))[0].over_ground
    with pytest.warns(Warned, match="ground is assumed.*over_ground="):
        assert read(mmana(OVER_GROUND, [0]))[0].over_ground
    with pytest.warns(Warned, match="peaks below.*over_ground="):
        read(mmana({0: -5, 60: 4, 120: 15}))


def test_mmana_monopole_shows_its_perfect_ground_by_twice_the_power(read):
    theta = np.arange(5, 180, 5)
    gains = dict(
        zip(theta, 4.77 + 20 * np.log10(np.sin(np.radians(theta))), strict=True)
    )
    assert read(mmana(gains, range(0, 360, 45)))[0].over_ground


def test_mininec_fields_have_the_gains_and_the_hand_that_nec_gives(read):
    in_db, in_volts = read(MININEC)
    assert in_volts.total_db == close(in_db.total_db)
    assert (in_volts.case, in_volts.frequency, in_volts.over_ground) == (0, 3e8, False)
    # nec2c: 2.13 dBi and left-hand, up and down.
    assert in_volts.at(0, 0).gain("left") == pytest.approx(2.13, abs=0.03)
    assert in_volts.at(180, 0).gain("left") == pytest.approx(2.13, abs=0.03)


def test_mininec_prints_r_times_e_at_no_distance(read):
    text = MININEC.replace("DISTANCE =  1000", "DISTANCE =  0")
    assert read(text)[1].at(0, 0).gain() == close(2.11 - 60)


def test_mininec_case_changes_with_the_antenna_but_not_the_frequency(read):
    higher = MININEC.replace("(MHZ): 300", "(MHZ): 310")
    grounded = MININEC.replace("PLANE): +1", "PLANE): -1")
    tables = read(MININEC + higher + grounded)[::2]
    assert [(one.case, one.over_ground) for one in tables] == [(0, 0), (0, 0), (1, 1)]


def test_damaged_mininec_is_refused_or_warned_of(read):
    row = " 60            0            -8.360405     -.898548      -.181949 \n"
    for new, cause in [("", "after 13 rows"), ("x" + row, "after 2 rows")]:
        with pytest.raises(necpol.ParseError, match=cause):
            read(MININEC.replace(row, new))
    with pytest.raises(necpol.ParseError, match="limit"):
        read(MININEC.replace("0 , 30 , 7", "0 , 30 , 1e15"))
    with pytest.raises(necpol.ParseError, match="FREQUENCY"):
        read(MININEC.replace("(MHZ): 300", "(MHZ): -300"))
    with pytest.warns(Warned, match="cut off"):
        assert len(read(MININEC[: MININEC.index(row) + 20])[0].theta) == 2
    with pytest.raises(necpol.NoPatternError):
        read(MININEC[: MININEC.index("FAR FIELD")])


@pytest.mark.parametrize("name", ["a.csv", "a.az", "a.el", "a.ant", "a.13", "a.msi"])
@pytest.mark.parametrize("title", ["", "MININEC\n", "# Horizontal 360\n"])
def test_ordinary_table_is_left_to_its_own_reader(read, name, title):
    rows = "".join(f"{theta} 0 {-theta}\n" for theta in range(11, 16))
    (table,) = read(f"{title}Theta Phi Gain(dBi)\n{rows}", name)
    assert table.at(13, 0).gain() == -13


def test_stream_without_a_name_is_read_once_its_format_is_named():
    (table,) = necpol.read(io.BytesIO(b"0 0\n-10 0.1\n90 1\n"), format="splat")
    assert table.peak().theta == 180
