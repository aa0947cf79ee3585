"""Other people's tables: what is read, what is refused, and that advice works."""

import ast
import io
import re
import shlex
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import DATA, entries, shared

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats import csv as csv_reader
from mpl_necpol.testing import check_reader

TABLES = DATA / "tables"
ROWS = "\n0,7\n30,4\n60,-1\n"
LINEAR = "\n0,10\n30,1\n60,0.1\n"
TWO = "\n0,7,1\n30,4,-2\n60,-1,-9\n"


def read(source, **options):
    """Return the tables of a file in tests/data/tables, or of some text."""
    source = io.StringIO(source) if "\n" in source else TABLES / source
    return necpol.read(source, format="csv", **options)


def one(source, **options):
    (table,) = read(source, **options)
    return table


def test_linear_gain_becomes_dbi():
    table = one("linear-gain.csv")
    assert_allclose(table.gain()[2:], [10, 6.99, -10], atol=0.001)
    assert table.gain_type == "gain"


def test_heading_states_plane_and_frequency():
    table = one("plane-in-heading.csv")
    assert (table.frequency, table.gain_type) == (5.8e9, "gain")
    assert (set(table.phi), table.at(0, 90).gain()) == ({90}, 7)


def test_each_column_is_a_plane():
    table = one("planes-as-columns.csv")
    assert [list(table.cut(phi=p).gain()) for p in (0, 90)] == [[3, 7, 4], [1, 7, 2]]
    table = one("planes-as-columns-2.csv")
    assert list(table.cut(phi=0).gain()) == [3, 7, 3]
    assert (list(table.cut(phi=90).gain("right")), table.gain_type) == (
        [1, 6, 1],
        "gain",
    )


def test_gain_column_keeps_the_plane_of_its_heading():
    table = one("Theta,Gain phi=0,Gain phi=90" + TWO, gain_column="Gain phi=90")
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
    table = one(source)
    assert (table.handedness()[0], table.axial_ratio()[0] < 1e-3) == (1, True)
    assert table.gain("right")[0] == pytest.approx(3.0103, abs=1e-4)


def test_co_and_cross_with_phases_lie_along_x_and_y():
    table = one("Theta,Phi,Co (dB),Co phase,Cross (dB),Cross phase\n30,90,0,0,-20,0\n")
    assert_allclose([table.e_theta[0], table.e_phi[0]], [0.1, -1], atol=1e-12)


def test_phases_that_contradict_the_hands_are_dropped():
    header = "Theta,V (dB),V phase,H (dB),H phase,RHCP (dB),LHCP (dB)\n"
    with pytest.warns(necpol.NecPolWarning, match="other hand"):
        table = one(header + "0,0,0,0,90,3,-30\n")
    assert table.gain("right") == [3]


def test_polarization_column_gives_components():
    table = one("polarization-column.csv")
    assert (len(table.theta), table.gain_type) == (181, "gain")
    assert [table.at(0, 0).gain(name) for name in ("vertical", "phi")] == [8, -12]


def test_sense_beside_each_direction_is_no_component():
    table = one("Theta,Polarization,Gain\n0,LEFT,-1\n10,RIGHT,-2\n20,LINEAR,-3\n")
    assert (list(table.gain()), table.gains) == ([-1, -2, -3], {})


def test_blocks_are_frequencies_planes_or_polarizations():
    found = [(t.frequency, t.gain()[0]) for t in read("frequency-blocks.csv")]
    assert found == [(900e6, -12.5), (1800e6, 7.25)]
    blocks = "{}\nTheta,Gain (dBi)\n10,-1\n20,-2\n{}\n10,-3\n20,-4\n"
    assert one(blocks.format("Phi = 0", "Phi = 90")).at(20, 90).gain() == -4
    table = one(blocks.format("# Polarization: H", "# Polarization: V"))
    assert list(table.gain("vertical")) == [-3, -4]


def test_frequency_in_free_text_counts_only_where_it_tells_blocks_apart():
    text = "# Run 900 MHz\nTheta,Gain\n0,-1\n# Second run 1.8 GHz\n{}{},-2\n"
    found = [table.frequency for table in read(text.format("THETA,GAIN\n", 0))]
    assert found == [900e6, 1800e6]
    assert one(text.format("", 10)).frequency is None


def test_directions_given_again_are_cases_unless_they_agree():
    tables = read("Theta,Gain\n0,-1\n10,-2\n0,-3\n10,-2\n")
    assert [(t.case, list(t.gain())) for t in tables] == [(0, [-1, -2]), (1, [-3, -2])]
    assert len(one("Theta,Gain\n0,-1\n10,-2\n0,-1\n10,-2\n").theta) == 4


@pytest.mark.parametrize("last", [0, 360])
def test_log_that_ends_where_it_began_is_one_table(last):
    rows = "".join(f"{angle},-{angle / 10}\n" for angle in range(0, 360, 30))
    assert one(f"Azimuth,Gain\n{rows}{last},-0.2\n").at(90, 0).gain() == 0


def test_second_turn_is_a_case():
    rows = "".join(f"{angle},-{angle / 10}\n" for angle in range(0, 720, 90))
    assert [t.at(90, 90).gain() for t in read(f"Azimuth,Gain\n{rows}")] == [-9, -45]


@pytest.mark.parametrize(
    ("source", "expected", "gain_type"),
    [
        ("amplifier-gain.csv", [7.25, 4.25, 1.25, -1.75], "gain"),
        ("attenuation.csv", [-5.3088, -2.6607, -1.3335, -0.6683], "relative"),
        ("spreadsheet-error.csv", [3, 2.5, np.nan, 1, 0], "gain"),
        ("no-last-newline.csv", [*(-0.15 - np.arange(12)), -12.5], "gain"),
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
    table = one(source)
    assert_allclose(table.gain(), expected, atol=1e-9)
    assert table.gain_type == gain_type


def test_last_number_that_lacks_its_padding_is_cut_off():
    rows = "".join(f"{angle},-{angle / 4:.2f}\n" for angle in range(50))
    with pytest.warns(necpol.NecPolWarning, match="cut off at line 51"):
        assert len(one(f"Theta,Gain\n{rows}"[:-5]).theta) == 49


def test_summary_under_the_table_is_passed_over_unless_rows_follow():
    text = f"Theta,Gain{ROWS}\nPeak,7\nBeamwidth: 60\n"
    with pytest.warns(necpol.NecPolWarning, match="from line 6 on"):
        assert list(one(text).gain()) == [7, 4, -1]
    with pytest.raises(necpol.ParseError, match="line 6"):
        read(text + "90,-5\n")


def test_co_and_cross_in_brackets():
    point = one("co-and-cross.csv").at(0, 0)
    assert (point.gain("co"), point.gain("cross")) == (7.25, -12.5)


def test_two_sweeps_with_jitter_are_two_whole_cases():
    jitter = np.random.default_rng(0).integers(-2, 3, (2, 20)) / 100
    rows = [f"{5 * i + jitter[k, i]},-{k + 1}" for k in (0, 1) for i in range(20)]
    tables = read("\n".join(["Theta,Gain", *rows, ""]))
    assert [list(table.gain()) for table in tables] == [[-1] * 20, [-2] * 20]
    assert_allclose(tables[1].theta, range(0, 100, 5))


def test_level_that_names_the_azimuth_says_what_the_angle_is():
    assert one("Angle,Azimuth gain (dBi)" + ROWS).at(90, 30).gain() == 4


def test_jitter_leaves_one_whole_cut():
    assert len(one("jitter.csv").cut(phi=90).angle) == 181


@pytest.mark.parametrize("theta", [[0, 0.05, 0.1, 10, 20], np.arange(9) * 0.015])
@pytest.mark.parametrize("planes", [[0], [0, 90]])
def test_fine_steps_are_not_jitter(theta, planes):
    rows = [f"{t},{p},{-t}" for p in planes for t in theta]
    table = one("\n".join(["Theta,Phi,Gain", *rows, "30,45,-30\n"]))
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
    table = one(source)
    assert (len(table.theta), table.at(*direction).gain()) == (6, expected)


@pytest.mark.parametrize(
    ("title", "frequency", "direction"),
    [
        ("Frequency: 2.4 GHz", 2.4e9, (30, 0)),
        ("Freq (MHz),900", 900e6, (30, 0)),
        ("# Frequency = 1,800 MHz, Phi = 90", 1800e6, (30, 90)),
        ("Azimuth pattern", None, (90, 30)),
        ("Elevation = 10 deg", None, (80, 30)),
        ("2.4 GHz patch, site elevation 250 m", None, (30, 0)),
        ("Start frequency 1 GHz; peak at phi = 30; Phi: 0 to 360", None, (30, 0)),
    ],
)
def test_title_is_followed_where_it_states_something(title, frequency, direction):
    table = one(f"{title}\nAngle,Gain (dBi){ROWS}")
    assert (table.frequency, table.at(*direction).gain()) == (frequency, 4)


def advised(message):
    """Return the first option of a message, in Python and as shell arguments."""
    found = re.search(
        r"the reader option (\w+)=(.*?) \(in a shell: (.*?)\)(?:;|$)", message
    )
    return {found[1]: ast.literal_eval(found[2])}, shlex.split(found[3])


def complaint(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises((necpol.ParseError, necpol.NecPolWarning)) as caught:
            necpol.read(path)
    return caught.value


AGAIN = "Theta,{},Gain\n0,{},-1\n10,{},-2\n0,{},-3\n10,{},-4\n"
PHASES = "Theta,V (dB),V phase,H (dB),H phase\n0,0,0,0,-1.570796\n"
# The source; then the last table's direction, component and gain, once it is read.
REFUSED = [
    ("phase-called-angle.csv", (30, 0), "total", 4.25),
    ("no-header-grid.txt", (90, 45), "total", -6),
    ("unknown-level.csv", (30, 0), "total", 4),
    ("unknown-angle.csv", (30, 0), "total", -44),
    ("Winkel (rad);Pegel (mW)\n0;1\n1,5707963268;100\n", (90, 0), "total", 20),
    ('Winkel,"it\'s $1 ""b"""' + ROWS, (30, 0), "total", 4),
    ("My log\n0,-1\n10,-2\n20,-3\n", (90, 10), "total", -2),
    ("0 10 -1\n270 10 -2\n0 20 -3\n270 20 -4\n", (20, 270), "total", -4),
    ("Angle,V,H" + TWO, (30, 0), "horizontal", -2),
    ("Angle,E-plane (dB),H-plane (dB)" + TWO, (30, 90), "total", -2),
    ("Angle,Gain E,Gain H" + TWO, (30, 90), "total", -2),
    ("Angle,E,H" + TWO, (30, 90), "total", -2),
    ("Theta,Power (dBm),Gain (dBi)" + TWO, (30, 0), "total", -2),
    ("Theta,S21 (dB),Probe gain (dB)" + TWO, (30, 0), "total", 4),
    ("Theta,Gain,Gain" + TWO, (30, 0), "total", 4),
    ("Theta,Gain (dBi),Co (dB)" + TWO, (30, 0), "total", 4),
    ("Theta,Gain (dBi),V (dBi),H (dBi)\n0,-20,0,0\n", (0, 0), "total", 3.0103),
    ("Theta,Gain phi-90" + ROWS, (30, 0), "total", 4),
    ("Theta (Grade),Gain" + ROWS, (30, 0), "total", 4),
    ("Theta,Gain theta=90" + ROWS, (90, 30), "total", 4),
    ("Roll,Theta,Gain\n90,0,-1\n90,10,-2\n", (10, 90), "total", -2),
    (",0,90" + TWO, (30, 90), "total", -2),
    ("Theta,Gain\n0,-1\n0.523599,-2\n1.047198,-3\n", (30, 0), "total", -2),
    ("Theta,Level (linear)" + LINEAR, (0, 0), "total", 10),
    ("Units: linear\nTheta,Gain" + LINEAR, (60, 0), "total", -10),
    ("Theta,Gain,Freq\n0,1,435\n", (0, 0), "total", 1),
    ("Theta,Gain\nf = 1\n0,-1\nf = 2\n0,-2\n", (0, 0), "total", -2),
    (PHASES, (0, 0), "right", 3.0103),
    (AGAIN.format("Port", 1, 1, 2, 2), (10, 0), "total", -4),
    (AGAIN.format("Probe", *"HHVV"), (10, 0), "vertical", -4),
    (AGAIN.format("Pol", 0, 0, 90, 90), (10, 0), "total", -4),
    ("Elevation plot, azimuth = 45\nDeg,Gain" + ROWS, (60, 45), "total", 4),
]
WARNED = [
    ("no-header.csv", (90, 90), "total", -35),
    ("Theta,Gain" + LINEAR, (60, 0), "total", -10),
    ("Theta,Kanal (dB)" + ROWS, (30, 0), "total", 4),
    ("Theta,Attenuation (dB)\n0,0\n30,-4\n", (30, 0), "total", -4),
    ("Elevation cut\nAngle,Gain" + ROWS, (60, 0), "total", 4),
]


@pytest.mark.parametrize("case", REFUSED + WARNED, ids=lambda case: case[0][:40])
def test_advice_gives_the_right_numbers(case, file_of, tmp_path):
    source, direction, component, expected = case
    path = file_of(source, "a.csv") if "\n" in source else TABLES / source
    problem = complaint(path)
    assert isinstance(problem, necpol.ParseError) == (case in REFUSED)
    assert path.name in str(problem)
    assert len(str(problem).replace(str(path), "")) < 420
    options, arguments = advised(str(problem))
    assert main(["export", str(path), "-o", str(tmp_path / "b.csv"), *arguments]) == 0
    for tables in (necpol.read(path, **options), necpol.read(tmp_path / "b.csv")):
        gain = tables[-1].at(*direction).gain(component)
        assert gain == pytest.approx(expected, abs=1e-3)


def test_error_names_the_column_that_tells_repeats_apart_and_not_the_time():
    text = "Time,Theta,Port,Gain\n1,0,a,-1\n2,10,a,-2\n3,0,b,-3\n4,10,b,-4\n"
    with pytest.raises(necpol.ParseError, match=r"line 4.*columns=\{'Port': 'case'\}"):
        read(text)
    assert [table.case for table in read(text, columns={"port": "case"})] == [0, 1]


def test_options_say_what_the_headings_do_not():
    text = "9,0.5,0,10\n9,0.5,1,0.1\n"
    columns = [None, "phi", "theta", "RHCP 2.4 GHz"]
    table = one(text, columns=columns, level="field", angle_unit="rad")
    assert_allclose([table.theta, table.phi], np.degrees([[0, 1], [0.5, 0.5]]))
    assert (list(table.gain("right")), table.frequency) == ([20, -20], 2.4e9)
    assert one("Theta,Gain" + LINEAR, level="db").gain()[0] == 10
    assert (
        one("Theta,Gain\n0,-1\n1.57,-1\n3.14,-2\n", angle_unit="deg").theta[2] == 3.14
    )
    tables = read("Theta,A,B" + TWO, columns={"A": "gain case=1", "B": "gain case=2"})
    assert [(table.case, table.gain()[0]) for table in tables] == [(0, 7), (1, 1)]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("thousands-comma.csv", {}, "line 2.*decimals or thousands"),
        ("Theta,Gain" + ROWS + "Phi,Gain" + ROWS, {}, "line 5: another table"),
        ("Theta/Phi,,45,90\n0,-1,-2,-3\n", {}, "column 2 of the matrix"),
        ("Azimuth,Gain" + ROWS, {"theta": "up"}, "number of degrees"),
        ("Theta,Gain X,Gain Y" + TWO, {}, "could each be"),
        ("u,v,Gain" + TWO, {}, "If its rows are angles"),
        ("Freq (MHz),Gain,VSWR" + TWO, {}, "If its rows are angles"),
        ("Theta,Gain,Theta,Phase\n0,1,5,0\n", {}, "different angles"),
        ("Theta,Gain\n" + "".join(f"0,-{i}\n" for i in range(150)), {}, "150 times"),
        ("Theta,Power (mW)" + ROWS, {}, "line 4.*magnitude"),
        ("Theta,Gain (dBi)" + ROWS, {"level": "power"}, "contradicts"),
        ("Theta (deg),Gain" + ROWS, {"angle_unit": "rad"}, "contradicts"),
        ("Theta,Gain" + ROWS, {"level": "linear"}, "db, power, field"),
        ("Theta,Gain" + ROWS, {"columns": ["theta"]}, "lists 1, but the table has 2"),
        ("Theta,Gain" + ROWS, {"columns": ["theta", "Pegl"]}, "'Pegl'.*no heading"),
        ("Theta,Gain" + ROWS, {"columns": {"Winkel": "theta"}}, "names no column"),
        ("Theta,Gain" + ROWS, {"columns": "theta,gain"}, "must be a list"),
    ],
)
def test_refusal_names_its_cause(source, options, cause):
    with pytest.raises(necpol.NecPolError, match=cause):
        read(source, **options)


@pytest.mark.parametrize("start", ["", "900,"])
def test_too_many_rows_are_refused_before_they_are_parsed(start, monkeypatch):
    monkeypatch.setattr("mpl_necpol.formats.io.text.MOST_DIRECTIONS", 1000)
    header = "Freq (MHz)," * bool(start) + "Theta,Gain\n"
    with pytest.raises(necpol.ParseError, match="past the limit"):
        read(header + f"{start}0,1\n" * 500 + f"{start}0,1.2.3\n" * 600)


def test_the_limit_is_for_each_table(monkeypatch):
    monkeypatch.setattr("mpl_necpol.formats.io.text.MOST_DIRECTIONS", 1000)
    assert len(read("Freq (MHz),Theta,Gain\n" + "1,0,-1\n2,0,-1\n" * 900)) == 2


@pytest.mark.parametrize("name", ["matrix", "frequency-blocks", "polarization-column"])
def test_reader_keeps_the_contract(name):
    check_reader(csv_reader, TABLES / f"{name}.csv")


def manifests():
    return [
        pytest.param(kind, *entry.values, id=entry.id)
        for kind in ("formats-professional", "formats-amateur")
        for entry in entries(kind)
    ]


@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
@pytest.mark.parametrize(("kind", "entry"), manifests())
def test_real_file_forced_on_the_reader_is_right_or_refused(kind, entry):
    try:
        tables = necpol.read(shared(kind, "files", entry["path"]), format="csv")
    except necpol.ParseError:
        assert not re.search("xnec2c|headerless", entry["path"])
        return
    assert len(tables) == len(entry["tables"])
    for table, known in zip(tables, entry["tables"], strict=True):
        assert table.frequency == known["frequency_hz"]
        if table.gain_type != "relative" or "xnec2c" in entry["path"]:
            assert (known["unit"][:3], table.gain_type != "relative") == ("dBi", True)
        for spot in known["spots"]:
            gain = table.at(spot["theta"], spot["phi"]).gain()
            assert gain == pytest.approx(spot["total_db"], abs=0.02)
