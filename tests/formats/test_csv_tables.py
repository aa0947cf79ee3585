"""Other people's tables: what their headings, titles and repeated rows mean."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.csv_tables import LINEAR, ROWS, TABLES, TWO, only_table, read

import mpl_necpol as necpol
from mpl_necpol.formats import csv as csv_reader
from mpl_necpol.testing import check_reader


def test_linear_gain_becomes_dbi():
    table = only_table("linear-gain.csv")
    assert_allclose(table.gain()[2:], [10, 6.99, -10], atol=0.001)
    assert table.gain_type == "gain"


def test_heading_states_plane_and_frequency():
    table = only_table("plane-in-heading.csv")
    assert (table.frequency, table.gain_type) == (5.8e9, "gain")
    assert (set(table.phi), table.at(0, 90).gain()) == ({90}, 7)


def test_each_column_is_a_plane():
    table = only_table("planes-as-columns.csv")
    assert [list(table.cut(phi=p).gain()) for p in (0, 90)] == [[3, 7, 4], [1, 7, 2]]
    table = only_table("planes-as-columns-2.csv")
    assert list(table.cut(phi=0).gain()) == [3, 7, 3]
    assert (list(table.cut(phi=90).gain("right")), table.gain_type) == (
        [1, 6, 1],
        "gain",
    )


def test_gain_column_keeps_the_plane_of_its_heading():
    table = only_table("Theta,Gain phi=0,Gain phi=90" + TWO, gain_column="Gain phi=90")
    assert (set(table.phi), list(table.gain())) == ({90}, [1, -2, -9])


@pytest.mark.parametrize(
    "source",
    [
        "amplitude-and-phase.csv",
        "Theta,RHCP (dB),RHCP phase,LHCP (dB),LHCP phase\n0,3.0103,40,-200,0\n",
        "Theta,Phi,Co (dB),Co (deg),Cross (dB),Cross (deg)\n9,70,0,10,0,-80\n",
        "Theta,Pol,Mag (dB),Phase (rad)\n0,H,0,-1.570796\n0,V,0,0\n",
        "Theta,Etheta (V/m),Etheta phase,Ephi (mV/m),Ephi phase\n0,1,0,1000,-90\n",
    ],
)
def test_phases_give_the_hand(source):
    table = only_table(source)
    assert (table.handedness()[0], table.axial_ratio()[0] < 1e-3) == (1, True)
    assert table.gain("right")[0] == pytest.approx(3.0103, abs=1e-4)


def test_co_and_cross_with_phases_lie_along_x_and_y():
    table = only_table(
        "Theta,Phi,Co (dB),Co phase,Cross (dB),Cross phase\n30,90,0,0,-20,0\n"
    )
    assert_allclose([table.e_theta[0], table.e_phi[0]], [0.1, -1], atol=1e-12)


def test_phases_that_contradict_the_hands_are_dropped():
    header = "Theta,V (dB),V phase,H (dB),H phase,RHCP (dB),LHCP (dB)\n"
    with pytest.warns(necpol.NecPolWarning, match="other hand"):
        table = only_table(header + "0,0,0,0,90,3,-30\n")
    assert table.gain("right") == [3]


def test_polarization_column_gives_components():
    table = only_table("polarization-column.csv")
    assert (len(table.theta), table.gain_type) == (181, "gain")
    assert [table.at(0, 0).gain(name) for name in ("vertical", "phi")] == [8, -12]


def test_sense_beside_each_direction_is_no_component():
    table = only_table(
        "Theta,Polarization,Gain\n0,LEFT,-1\n10,RIGHT,-2\n20,LINEAR,-3\n"
    )
    assert (list(table.gain()), table.gains) == ([-1, -2, -3], {})


def test_blocks_are_frequencies_planes_or_polarizations():
    found = [(t.frequency, t.gain()[0]) for t in read("frequency-blocks.csv")]
    assert found == [(900e6, -12.5), (1800e6, 7.25)]
    blocks = "{}\nTheta,Gain (dBi)\n10,-1\n20,-2\n{}\n10,-3\n20,-4\n"
    assert only_table(blocks.format("Phi = 0", "Phi = 90")).at(20, 90).gain() == -4
    table = only_table(blocks.format("# Polarization: H", "# Polarization: V"))
    assert list(table.gain("vertical")) == [-3, -4]


def test_frequency_in_free_text_counts_only_where_it_tells_blocks_apart():
    text = "# Run 900 MHz\nTheta,Gain\n0,-1\n# Second run 1.8 GHz\n{}{},-2\n"
    found = [table.frequency for table in read(text.format("THETA,GAIN\n", 0))]
    assert found == [900e6, 1800e6]
    assert only_table(text.format("", 10)).frequency is None


def test_directions_given_again_are_cases_unless_they_agree():
    tables = read("Theta,Gain\n0,-1\n10,-2\n0,-3\n10,-2\n")
    assert [(t.case, list(t.gain())) for t in tables] == [(0, [-1, -2]), (1, [-3, -2])]
    assert len(only_table("Theta,Gain\n0,-1\n10,-2\n0,-1\n10,-2\n").theta) == 4


@pytest.mark.parametrize("last", [0, 360])
def test_log_that_ends_where_it_began_is_one_table(last):
    rows = "".join(f"{angle},-{angle / 10}\n" for angle in range(0, 360, 30))
    assert only_table(f"Azimuth,Gain\n{rows}{last},-0.2\n").at(90, 0).gain() == 0


def test_second_turn_is_a_case():
    rows = "".join(f"{angle},-{angle / 10}\n" for angle in range(0, 720, 90))
    assert [t.at(90, 90).gain() for t in read(f"Azimuth,Gain\n{rows}")] == [-9, -45]


@pytest.mark.parametrize(
    ("source", "expected", "gain_type"),
    [
        ("amplifier-gain.csv", [7.25, 4.25, 1.25, -1.75], "gain"),
        ("attenuation.csv", [-5.3088, -2.6607, -1.3335, -0.6683], "relative"),
        ("spreadsheet-error.csv", [3, 2.5, np.nan, 1, 0], "gain"),
        ("Theta,Gain (linear)" + LINEAR, [10, 0, -10], "relative"),
        ("Theta,Power (mW)" + LINEAR, [10, 0, -10], "relative"),
        ("Theta,Amplitude (V)" + LINEAR, [20, 0, -20], "relative"),
        ("Theta,Real,Imag\n0,6,8\n", [20], "relative"),
        ("Theta,Normalized gain (dBi)" + ROWS, [7, 4, -1], "relative"),
        ("Theta,dB(RealizedGainTotal) []" + ROWS, [7, 4, -1], "realized"),
        ("Units: dBi\nTheta,Gain" + ROWS, [7, 4, -1], "gain"),
        ("Theta,RSSI" + ROWS, [7, 4, -1], "relative"),
        ("Theta,Gain at 10° tilt (dBi)" + ROWS, [7, 4, -1], "gain"),
        *(
            (f"Theta,Gain (dBi),{other}{TWO}", [7, 4, -1], "gain")
            for other in ("S11 (dB)", "RSSI (dBm)", "Cable loss (dB)", "Time", "Phase")
        ),
    ],
)
def test_level_is_read_as_its_heading_means(source, expected, gain_type):
    table = only_table(source)
    assert_allclose(table.gain(), expected, atol=1e-9)
    assert table.gain_type == gain_type


@pytest.mark.parametrize(
    ("source", "rows", "last"),
    [
        ("whole-last-row.csv", 13, -6),
        ("short-last-number.csv", 4, -2),
        ("no-last-newline.csv", 13, -12.5),
        ("Theta,Gain\n0,1.125\n10,2.25\n20,3.5", 3, 3.5),
    ],
)
def test_last_number_with_the_fewest_decimals_is_kept_and_doubted(source, rows, last):
    with pytest.warns(necpol.NecPolWarning, match=f"inside its last number, {last}"):
        table = only_table(source)
    assert (len(table.theta), table.gain()[-1]) == (rows, last)


@pytest.mark.parametrize("end", ["0,1.5\n10,2.25\n20,3.5", "0,1.25\n10,2.25\n20,3.5\n"])
def test_last_number_is_otherwise_beyond_doubt(end):
    assert only_table("Theta,Gain\n" + end).gain()[-1] == 3.5


@pytest.mark.parametrize(
    "notes",
    [
        ['"wet,\nwindy"', "", '"a ""dry""\n\nday"'],
        ['"from\n10,20"', '"1 2\n3 4"', ""],
        ['6" mast', "", '9" mast'],
        ['"wet', '"', '"'],
    ],
)
def test_notes_are_passed_over_whatever_they_hold(notes, file_of):
    rows = "".join(f"{10 * i},-{i},{note}\n" for i, note in enumerate(notes))
    text = 'Theta,"Gain\n(dBi)",Note\n' + rows + "30,-3\n"
    (table,) = necpol.read(file_of(text))
    assert (list(table.gain()), table.gain_type) == ([0, -1, -2, -3], "gain")
    with pytest.raises(necpol.ParseError, match=f"line {text.count(chr(10)) + 1}: 'x'"):
        necpol.read(file_of(text + "40,x,\n"))


def test_empty_column_of_one_frequency_is_passed_over():
    with pytest.warns(necpol.NecPolWarning, match="'2 GHz' is empty"):
        assert only_table("Theta,1 GHz,2 GHz\n0,-1,\n10,-2,\n").frequency == 1e9


def test_frequency_is_known_by_its_size_or_its_other_name():
    assert [t.frequency for t in read("hertz-without-unit.csv")] == [5725e6, 5850e6]
    for format in (None, "csv"):
        (table,) = necpol.read(TABLES / "frequency-named-F.csv", format=format)
        assert (table.frequency, table.parameters) == (2200e6, {})
    header = "Theta,2 450 MHz,S21 5\u202f800 MHz,Port 1 900 MHz"
    tables = read(header + "\n0,-1,-2,-3\n10,-4,-5,-6\n")
    assert [table.frequency for table in tables] == [2450e6, 5800e6, 900e6]


@pytest.mark.parametrize(
    "title", ["Yagi 5 el 70cm", "5 el 144", "9 el: 432 MHz", "5 el,70cm", "Dish el 10"]
)
def test_title_that_only_looks_like_an_angle(title):
    assert set(only_table(f"{title}\nAzimuth,Gain{ROWS}").theta) == {90}
    assert set(only_table("title-like-an-angle.csv").theta) == {90}


@pytest.mark.parametrize(
    "header", ["V-pol (dBi),H-pol (dBi)", "Etheta (dB),Ephi (dB)", "V phi=0,H phi=0"]
)
def test_pair_that_is_surely_polarizations_may_peak_alike(header):
    table = only_table(f"Angle,{header}\n0,0,0\n10,-3,-9\n")
    assert table.gain()[0] == pytest.approx(3.0103)


def test_grid_with_a_level_between_its_angles_is_no_pair_of_cuts():
    rows = "".join(f"{t},-1,{p},-9\n" for t in (0, 10) for p in (0, 90))
    assert len(only_table("Theta,RHCP,Phi,LHCP\n" + rows).theta) == 4


def test_summary_under_the_table_is_passed_over_unless_rows_follow():
    text = f"Theta,Gain{ROWS}\nPeak,7\nBeamwidth: 60\n"
    with pytest.warns(necpol.NecPolWarning, match="from line 6 on"):
        assert list(only_table(text).gain()) == [7, 4, -1]
    with pytest.raises(necpol.ParseError, match="line 6"):
        read(text + "90,-5\n")


def test_co_and_cross_in_brackets():
    point = only_table("co-and-cross.csv").at(0, 0)
    assert (point.gain("co"), point.gain("cross")) == (7.25, -12.5)


def test_two_sweeps_with_jitter_are_two_whole_cases():
    jitter = np.random.default_rng(0).integers(-2, 3, (2, 20)) / 100
    rows = [f"{5 * i + jitter[k, i]},-{k + 1}" for k in (0, 1) for i in range(20)]
    tables = read("\n".join(["Theta,Gain", *rows, ""]))
    assert [list(table.gain()) for table in tables] == [[-1] * 20, [-2] * 20]
    assert_allclose(tables[1].theta, range(0, 100, 5))


def test_level_that_names_the_azimuth_says_what_the_angle_is():
    assert only_table("Angle,Azimuth gain (dBi)" + ROWS).at(90, 30).gain() == 4


def test_jitter_leaves_one_whole_cut():
    assert len(only_table("jitter.csv").cut(phi=90).angle) == 181


@pytest.mark.parametrize("theta", [[0, 0.05, 0.1, 10, 20], np.arange(9) * 0.015])
@pytest.mark.parametrize("planes", [[0], [0, 90]])
def test_fine_steps_are_not_jitter(theta, planes):
    rows = [f"{t},{p},{-t}" for p in planes for t in theta]
    table = only_table("\n".join(["Theta,Phi,Gain", *rows, "30,45,-30\n"]))
    assert_allclose(table.theta, -table.gain())


@pytest.mark.parametrize(
    ("source", "direction", "expected"),
    [
        ("matrix.csv", (45, 90), -9),
        ("Theta\\Phi,0,90" + TWO, (60, 90), -9),
        ("Phi/Theta,10,20" + TWO, (20, 60), -9),
        ("Az\\El,0,10" + TWO, (80, 60), -9),
        ("Theta,0°,90°" + TWO, (60, 90), -9),
        ("Angle,Phi=0,Phi=90" + TWO, (60, 90), -9),
        ("Angle,Gain XZ,Gain XY" + TWO, (90, 60), -9),
    ],
)
def test_matrix_has_each_of_its_directions(source, direction, expected):
    table = only_table(source)
    assert (len(table.theta), table.at(*direction).gain()) == (6, expected)


@pytest.mark.parametrize(
    ("title", "frequency", "direction"),
    [
        ("Frequency: 2.4 GHz", 2.4e9, (30, 0)),
        ("Freq (MHz),900", 900e6, (30, 0)),
        ("# Frequency = 1,800 MHz, Phi = 90", 1800e6, (30, 90)),
        ("Frequency: 2 450 MHz", 2450e6, (30, 0)),
        ("Freq (MHz),2\xa0450", 2450e6, (30, 0)),
        ("Frequency: 2.4 GHz,2026-05-01", 2.4e9, (30, 0)),
        ("Frequency: 2450000000", 2450e6, (30, 0)),
        ("Peak gain 8 dBi at theta = 30, phi = 45", None, (30, 0)),
        ("Cut phi 90", None, (30, 90)),
        ("Patch,Phi,90", None, (30, 90)),
        ("Patch at phi 90°", None, (30, 90)),
        ("Dish, phi 60 cm", None, (30, 0)),
        ("Azimuth pattern", None, (90, 30)),
        ("Elevation = 10 deg", None, (80, 30)),
        ("2.4 GHz patch, site elevation 250 m", None, (30, 0)),
        ("Start frequency 1 GHz; peak at phi = 30; Phi: 0 to 360", None, (30, 0)),
    ],
)
def test_title_is_followed_where_it_states_something(title, frequency, direction):
    table = only_table(f"{title}\nAngle,Gain (dBi){ROWS}")
    assert (table.frequency, table.at(*direction).gain()) == (frequency, 4)


@pytest.mark.parametrize("name", ["matrix", "frequency-blocks", "polarization-column"])
def test_reader_keeps_the_contract(name):
    check_reader(csv_reader, TABLES / f"{name}.csv")
