"""A chamber's table, as people save it."""

import pytest
from support.checks import assert_same_tables

import mpl_necpol as necpol

PLAIN = """Theta [deg],PHI,Gain (dBi),Freq (GHz)
0,0,8.5,1.5
10,0,7.25,1.5
-10,0,-1.5,1.5
"""


HABITS = {
    "plain": PLAIN,
    "semicolons": PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t"),
    "blanks": PLAIN.replace(",", "  "),
    "excel": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "utf16": PLAIN.replace(",", "\t").encode("utf-16"),
    "titles": "Chamber 2, patch antenna\nMeasured 2024-05-01,,,\n\n" + PLAIN,
    "empty-rows": PLAIN.replace("\n", "\n,,,\n\n"),
    "quoted": "\n".join(
        '"' + line.replace(",", '","') + '"' for line in PLAIN.splitlines()
    ),
    "reordered": "\n".join(
        ",".join(line.split(",")[::-1]) for line in PLAIN.lower().splitlines()
    ),
    "units-row": PLAIN.replace(
        PLAIN.split("\n")[0], "Theta,Phi,Gain,Freq\ndeg,deg,dBi,GHz"
    ),
}


@pytest.mark.parametrize("habit", HABITS)
def test_chamber_table_is_read_as_people_save_it(habit, file_of):
    expected = necpol.Pattern(
        [0, 10, -10], 0, total_db=[8.5, 7.25, -1.5], frequency=1.5e9, gain_type="gain"
    )
    assert_same_tables(necpol.read(file_of(HABITS[habit], "x.dat")), [expected])


@pytest.mark.parametrize(
    ("header", "names"),
    [("Co (dB),Cross (dB)", ("co", "cross")), ("RHCP,LHCP", ("right", "left"))],
)
def test_pair_of_component_gains_gives_the_total(header, names, file_of):
    (table,) = necpol.read(file_of(f"Theta,{header}\n0,0,0\n5,-1,-21\n"))
    assert [table.gain(name)[1] for name in names] == [-1, -21]
    assert (table.gain()[0], table.gain_type) == (pytest.approx(3.0103), "relative")


@pytest.mark.parametrize(
    "text",
    [
        "theta,phi,re(Etheta),im(Etheta),re(Ephi),im(Ephi)\n0,0,1,0,0,-1\n",
        "theta,phi,Etheta mag,Etheta phase,Ephi mag,Ephi phase\n0,0,1,0,1,-90\n",
    ],
)
def test_fields_come_in_either_form(text, file_of):
    assert necpol.read(file_of(text))[0].at(0, 0).field("right") == pytest.approx(
        2**0.5
    )


@pytest.mark.parametrize(
    ("heading", "kind", "angles"),
    [
        ("Theta", "plane", [0, 30]),
        ("Azimuth", "cone", [0, 30]),
        ("Elevation", "plane", [60, 90]),
    ],
)
def test_single_angle_column_is_a_cut(heading, kind, angles, file_of):
    cut = necpol.read(file_of(f"{heading},Gain (dB)\n0,1\n30,2\n"))[0].cut()
    assert (cut.kind, list(cut.angle)) == (kind, angles)


def test_dbd_becomes_dbi(file_of):
    assert necpol.read(file_of("Theta,Gain (dBd)\n0,1\n"))[0].gain() == [3.15]


def test_db_beside_dbi_is_absolute_only_where_the_levels_agree(file_of):
    header = "Theta,Gain (dBi),Co (dB),Cross (dB)\n"
    assert necpol.read(file_of(header + "0,8,7.9,-12\n"))[0].gain_type == "gain"
    with pytest.raises(necpol.ParseError, match=r"Co \(dB\).*gain_type="):
        necpol.read(file_of(header + "0,8,0,-20\n"))


@pytest.mark.parametrize(
    ("text", "named", "options", "expected"),
    [
        (
            "Theta,Gain,Freq\n0,1,435\n",
            "'Freq'.*frequency_unit",
            {"frequency_unit": "MHz"},
            (435e6, 1),
        ),
        (
            "Theta,Gain A,Gain B\n0,1,2\n",
            "'Gain B'.*gain_column",
            {"gain_column": "gain b"},
            (None, 2),
        ),
    ],
)
def test_ambiguity_names_the_column_and_the_option(
    text, named, options, expected, file_of
):
    with pytest.raises(necpol.ParseError, match=named):
        necpol.read(file_of(text))
    (table,) = necpol.read(file_of(text), **options)
    assert (table.frequency, table.gain()[0]) == expected


@pytest.mark.parametrize(
    "row",
    [
        "10,0,7.2x,1.5",
        "10,0,7.25",
        "10,0,7,25,1.5",
        ",0,7.25,1.5",
        "10,0,1_0,1.5",
        "10,0,7.25,",
    ],
)
def test_bad_row_names_its_line(row, file_of):
    with pytest.raises(necpol.ParseError, match="line 3"):
        necpol.read(file_of(PLAIN.replace("10,0,7.25,1.5", row)))


@pytest.mark.parametrize(
    ("heading", "options", "theta"),
    [("Turntable (deg)", {}, 90), ("Angle", {"theta": 80}, 80)],
)
def test_lone_angle_is_the_azimuth_where_that_is_said(heading, options, theta, file_of):
    path = file_of(f"{heading},V-pol (dBm)\n0,-40\n30,-43\n60,-50\n", "a.csv")
    (table,) = necpol.read(path, **options)
    assert table.at(theta, 30).gain("vertical") == -43
