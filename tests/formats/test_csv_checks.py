"""What the CSV reader refuses or warns of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.csv_tables import LINEAR, ROWS, TWO, only_table, read

import mpl_necpol as necpol


def test_error_names_the_column_that_tells_repeats_apart_and_not_the_time():
    text = "Time,Theta,Port,Gain\n1,0,a,-1\n2,10,a,-2\n3,0,b,-3\n4,10,b,-4\n"
    with pytest.raises(necpol.ParseError, match=r"line 4.*columns=\{'Port': '<case"):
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
        ("Angle,Gain" + ROWS + "H-plane" + ROWS, {}, "line 5: another table.*Phi = 90"),
        ("stacked-matrices.csv", {}, "line 12: another table"),
        ("Az\\El,0,9" + TWO + "Az\\Elevation,5,20" + TWO, {}, "line 5: another table"),
        ("row-and-column-numbers.csv", {}, "line 2: .*only numbers the columns"),
        ("Theta,0,30,60\nGain,1,2,3\nPhase,4,5,6\n", {}, "lies on its side"),
        ("longer-last-column.csv", {}, "line 15: .*differ in length"),
        ("headings-with-blanks.txt", {}, "does not part into 5 headings"),
        ("cartesian-fields.csv", {}, "along x, y and z"),
        ("Theta,Re(Ex),Im(Ex),Re(Ey),Im(Ey)\n0,1,0,0,1\n", {}, "along x, y and z"),
        ("Theta,Ex (dB),Ey (dB)" + TWO, {}, "along x, y and z"),
        ("Theta,Gain (dBi)\n0,\n10,\n20,\n", {}, "'Gain .dBi.' is empty"),
        ("Theta,V (dB),H (dB),Note\n0,,-,a\n10,,nan,b\n", {}, "is empty"),
        ("Theta,Gain" + ROWS + "Phi,Gain" + ROWS, {}, "line 5: another table"),
        ("Theta/Phi,,45,90\n0,-1,-2,-3\n", {}, "column 2 of the matrix"),
        ("Azimuth,Gain" + ROWS, {"theta": "up"}, "number of degrees"),
        ("Theta,Gain X,Gain Y" + TWO, {}, "could each be"),
        ("u,v,Gain" + TWO, {}, "known as an angle"),
        ("Freq (MHz),Level,VSWR" + TWO, {}, "SWR against frequency"),
        ("Theta,Gain,Theta,Phase\n0,1,5,0\n", {}, "comes twice, with different angles"),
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
