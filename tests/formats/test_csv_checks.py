"""What the CSV reader refuses or warns of, and that its advice works."""

import ast
import re
import shlex
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.csv_tables import LINEAR, ROWS, TABLES, TWO, only_table, read

import mpl_necpol as necpol
from mpl_necpol.cli import main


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
    table = only_table(text, columns=columns, level="field", angle_unit="rad")
    assert_allclose([table.theta, table.phi], np.degrees([[0, 1], [0.5, 0.5]]))
    assert (list(table.gain("right")), table.frequency) == ([20, -20], 2.4e9)
    assert only_table("Theta,Gain" + LINEAR, level="db").gain()[0] == 10
    assert (
        only_table("Theta,Gain\n0,-1\n1.57,-1\n3.14,-2\n", angle_unit="deg").theta[2]
        == 3.14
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
        ("Freq (MHz),Level,VSWR" + TWO, {}, "SWR against frequency"),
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
