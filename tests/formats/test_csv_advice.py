"""The CSV reader's advice is certain or a blank, and followed it gives the truth."""

import re

import numpy as np
import pytest
from support.advice import complaint, filled, flags_in, keywords_in
from support.csv_tables import LINEAR, ROWS, TABLES, TWO, read

import mpl_necpol as necpol
from mpl_necpol.cli import main

AGAIN = "Theta,{},Gain\n0,{},-1\n10,{},-2\n0,{},-3\n10,{},-4\n"
PHASES = "Theta,V (dB),V phase,H (dB),H phase\n0,0,0,0,-1.570796\n"
PLANES = ["gain phi=0", "gain phi=90"]
PAIRS = "Angle,Gain (dBi),Angle,Gain (dBi)\n"
GRID = ["theta", "phi"]
# The source, and what goes into its blanks; then the last table's θ, φ, gain and
# component.
REFUSED = [
    ("level-first.csv", ["gain", "phi", "theta"], 90, 60, -38),
    ("one-angle-several-levels.txt", ["phi", "V", "H", "gain"], 90, 30, 6.04),
    ("pan-and-tilt.csv", ["elevation", "phi", "gain"], 80, 40, 28),
    ("headings-with-blanks.txt", [*GRID, "RHCP", "LHCP", None], 0, 0, 7, "right"),
    ("probe-angle.txt", ["V", "H"], 0, 0, 7.0103),
    ("two-cuts-side-by-side.csv", [], 80, 0, 7.6667),
    ("phase-called-angle.csv", ["phase"], 30, 0, 4.25),
    ("no-header-grid.txt", [*GRID, "gain"], 90, 45, -6),
    ("unknown-level.csv", ["gain"], 30, 0, 4),
    ("unknown-angle.csv", ["theta", "gain"], 30, 0, -44),
    ("Winkel (rad);Pegel (mW)\n0;1\n1,5707963268;100\n", ["theta"], 90, 0, 20),
    ('Winkel,"it\'s $1 ""b"""' + ROWS, ["theta", "gain"], 30, 0, 4),
    ("My log\n0,-1\n10,-2\n20,-3\n", ["phi", "gain"], 90, 10, -2),
    ("Angle,V,H" + TWO, ["V", "H"], 30, 0, -2, "horizontal"),
    ("Angle,E-plane (dB),H-plane (dB)" + TWO, PLANES, 30, 90, -2),
    ("Angle,Gain E,Gain H" + TWO, PLANES, 30, 90, -2),
    ("Angle,E,H" + TWO, PLANES, 30, 90, -2),
    ("Theta,Power (dBm),Gain (dBi)" + TWO, [None, "gain"], 30, 0, -2),
    ("Theta,S21 (dB),Probe gain (dB)" + TWO, ["gain", None], 30, 0, 4),
    ("Theta,Gain,Gain" + TWO, [None, "gain"], 30, 0, -2),
    ("Theta,Gain (dBi),Co (dB)" + TWO, [], 30, 0, 4),
    ("Theta,Gain (dBi),V (dBi),H (dBi)\n0,-20,0,-10\n", [], 0, 0, 0.4139),
    ("Theta,Gain phi-90" + ROWS, ["gain phi=90"], 30, 90, 4),
    ("Theta (gr.),Gain" + ROWS, ["deg"], 30, 0, 4),
    ("Theta,Gain theta=90" + ROWS, ["angle"], 90, 30, 4),
    ("Roll,Theta,Gain\n90,0,-1\n90,10,-2\n", ["phi"], 10, 90, -2),
    (",0,90" + TWO, ["phi/theta"], 90, 30, -2),
    ("Theta,Gain\n0,-1\n0.523599,-2\n1.047198,-3\n", ["rad"], 30, 0, -2),
    ("Theta,Level (linear)" + LINEAR, ["field"], 0, 0, 20),
    ("Units: linear\nTheta,Gain" + LINEAR, ["power"], 60, 0, -10),
    ("Theta,Gain,Freq\n0,1,435\n", ["MHz"], 0, 0, 1),
    ("Theta,Gain\nf = 1\n0,-1\nf = 2\n0,-2\n", ["GHz"], 0, 0, -2),
    (PHASES, ["rad", "rad"], 0, 0, 3.0103, "right"),
    (AGAIN.format("Port", 1, 1, 2, 2), ["case"], 10, 0, -4),
    (AGAIN.format("Probe", *"HHVV"), ["polarization"], 10, 0, -4, "vertical"),
    (AGAIN.format("Pol", *"AABB"), ["LHCP", "RHCP"], 10, 0, -4, "right"),
    ("Elevation plot, azimuth = 45\nDeg,Gain" + ROWS, ["elevation"], 60, 45, 4),
    ("Theta,Gain 2 450 MHz" + ROWS, ["gain 2450 MHz"], 30, 0, 4),
    ("RHCP,Az,LHCP,El\n-1,0,-2,-9\n3,10,4,0\n5,25,6,9\n", [], 90, 0, 4, "left"),
    ("Az,El,V (dB),H (dB)\n0,-9,1,2\n10,0,3,4\n20,9,5,6\n", [], 90, 0, 3),
    (PAIRS + "0,8,-10,5\n90,-2,0,8\n180,-9,10,4\n", [], 10, 0, 4),
    ("Az,Gain,El,Gain\n0,1,-9,2\n10,3,0,4\n20,5,9,6\n30,7,,\n", [], 90, 0, 4),
]
WARNED = [
    ("Horizontal,,Vertical,\n" + PAIRS + "0,8,0,8\n90,-2,90,-9\n", [], 0, 0, 11.0103),
    ("Vertical pattern\nAngle,Gain" + ROWS, ["elevation"], 60, 0, 4),
    ("Angle,H loss (dB),V loss (dB)\n0,0,0\n10,3,9\n", [], 10, 0, -9, "vertical"),
    ("Angle,H 1 GHz,V 1 GHz,H 2 GHz,V 2 GHz\n0,-1,-1,-2,-2\n", [], 0, 0, 1.0103),
    ("Angle,Hor mag (V),Ver mag (V)\n0,1,1\n10,.5,.1\n", [], 0, 0, 3.0103),
    (AGAIN.format("Tilt", 1, 1, 2, 2), ["case"], 10, 0, -4),
    ("no-header.csv", ["phi"], 90, 90, -35),
    ("Theta,Gain" + LINEAR, ["power"], 60, 0, -10),
    ("Theta,Kanal (dB)" + ROWS, ["attenuation (dB)"], 30, 0, -4),
    ("Theta,Attenuation (dB)\n0,0\n30,-4\n", ["gain (dB)"], 30, 0, -4),
    ("Elevation cut\nAngle,Gain" + ROWS, ["elevation"], 60, 0, 4),
    ("two-planes-or-two-polarizations.csv", [], 0, 0, 18.0103),
]


@pytest.mark.parametrize("case", REFUSED + WARNED, ids=lambda case: case[0][:40])
def test_advice_gives_the_right_numbers(case, file_of, tmp_path, capsys):
    source, answers, theta, phi, expected, *component = case
    path = file_of(source, "a.csv") if "\n" in source else TABLES / source
    problem = complaint(necpol.read, path)
    assert isinstance(problem, necpol.ParseError) == (case in REFUSED)
    assert path.name in str(problem)
    assert len(str(problem).replace(str(path), "")) < 850

    command = ["export", str(path), "-o", str(tmp_path / "b.csv")]
    main(command)
    assert main(command + flags_in(capsys.readouterr().err.strip(), answers)) == 0
    assert not capsys.readouterr().err
    options = keywords_in(str(problem), answers)
    for tables in (necpol.read(path, **options), necpol.read(tmp_path / "b.csv")):
        gain = tables[-1].at(theta, phi).gain(*component)
        assert gain == pytest.approx(expected, abs=1e-3)
    if answers:  # a blank that is left as it is reads nothing
        name, _, value = str(problem).split("reader option ")[-1].partition("=")
        assert complaint(necpol.read, path, **{name: eval(value)})


@pytest.mark.parametrize(
    ("name", "cuts", "peak"),
    [
        ("two-cuts-side-by-side.csv", 1, 9),
        ("two-planes-or-two-polarizations.csv", 2, 15),
    ],
)
def test_other_reading_has_its_own_advice(name, cuts, peak):
    options = keywords_in(str(complaint(read, name)), which=0)
    (table,) = read(name, **options)
    assert (table.peak().gain(), table.gains) == (peak, {})
    assert len(table.theta) == cuts * ((TABLES / name).read_text().count("\n") - 1)


def test_error_lists_each_column_with_its_whole_range():
    rows = "".join(f"{-i % 41},{i // 360},{i % 360}\n" for i in range(181 * 360))
    assert (
        "'A' has 41 values, 0 to 40; 'B' has 181 values, 0 to 180; "
        "'C' has 360 values, 0 to 359."
    ) in str(complaint(read, "A,B,C\n" + rows))


@pytest.mark.parametrize("name", ["bare-matrix.csv", "narrow-bare-matrix.csv"])
def test_bare_matrix_gets_the_lines_that_read_it(name):
    message = str(complaint(read, name))
    lines = re.search(r"in Python: (.*); (Pattern.*?total_db=level\))", message)
    exec(lines[1], namespace := {"np": np, "Pattern": necpol.Pattern})
    theta, phi = (list(range(size)) for size in namespace["level"].shape)
    peak = eval(filled(lines[2], [theta, phi]), namespace).peak()
    assert peak.gain() == 10 == namespace["level"][int(peak.theta), int(peak.phi)]
    assert "'theta', 'phi'," not in message


def test_error_says_where_an_option_goes():
    with pytest.raises(necpol.ParseError, match="reader_options=dict"):
        necpol.plot(TABLES / "level-first.csv")
    with pytest.raises(TypeError, match="goes in reader_options"):
        necpol.plot(TABLES / "level-first.csv", columns=["gain", "phi", "theta"])
