"""Tables with an axial ratio, and tables against frequency."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.checks import one_warning
from support.outside import entries, shared

import mpl_necpol as necpol
from mpl_necpol import NecPolError, ParseError, SelectionError

GAIN_AND_RATIO = (
    "Theta (deg),Gain (dBic),Axial ratio (dB)\n-30,4,2.5\n0,6,1.5\n30,4,2.6\n"
)
AGAINST_FREQUENCY = """Frequency (MHz),RHCP gain (dBic),Axial ratio (dB)
1560,4.1,3.9
1570,4.8,1.7
1580,4.9,1.2
1590,4.4,3.6
"""
RISING = "\n2.40,-8.5\n2.45,-21.5\n2.50,-9.5\n"
CST = "   {}      {}\n----------\n   1   {}\n   2   {}\n"


def read(text, **options):
    return necpol.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("heading", "cells", "db"),
    [
        ("Axial ratio (dB)", (2.5, "inf"), [2.5, np.inf]),
        ("AR [dB]", (-2.5, 1.5), [2.5, 1.5]),
        ("axial_ratio_db", (2.5, ""), [2.5, np.nan]),
        ("Measured AxialRatio (linear)", (2, 0.5), [6.0206, 6.0206]),
        ("RHCP axial ratio (dB)", (1, 2), [1, 2]),
        ("A.R. (dB)", (1, 2), [1, 2]),
        ("AR", (0.5, 4), [0.5, 4]),
        ("AR", (1.5, 4), None),
        ("AR (dB)", (1.5, "linear"), None),
        ("AR (dB) phi=90", (1.5, 4), None),
        ("AR beamwidth (deg)", (0.5, 40), None),
    ],
)
def test_column_beside_a_gain_is_read_where_it_is_clear(heading, cells, db):
    (table,) = read(f"Theta,Gain (dBi),{heading}\n0,6,{cells[0]}\n30,4,{cells[1]}\n")
    assert table.gain().tolist() == [6, 4]
    if db is None:
        with pytest.raises(SelectionError, match="if it is headed dB"):
            table.axial_ratio()
    else:
        assert_allclose(table.axial_ratio(), db, atol=1e-4)


def test_column_alone_needs_its_unit_and_takes_it_as_advised():
    with pytest.raises(ParseError, match=r"'axial ratio \(<dB or linear>\)'"):
        read(text := "Theta,AR\n0,2\n30,4\n")
    (table,) = read(text, columns={"AR": "axial ratio (linear)"})
    assert (table.total_db, table.at(0, 0).axial_ratio()) == (
        None,
        pytest.approx(6.0206),
    )


def test_planes_and_labelled_rows_keep_their_ratios():
    (table,) = read("Theta,AR (dB) phi=0,AR (dB) phi=90\n0,1,1\n30,2,3\n")
    assert table.at(30, 90).axial_ratio() == 3
    rows = "0,RHCP,6,1\n0,LHCP,-19,1\n30,RHCP,4,2\n30,LHCP,-15,2\n"
    (table,) = read("Theta,Pol,Gain (dBic),AR (dB)\n" + rows)
    assert (table.axial_ratio().tolist(), table.handedness().tolist()) == (
        [1, 2],
        [1, 1],
    )


def test_gain_in_dbic_stays_so_and_lies_over_either_hand_but_not_both():
    (table,) = read(GAIN_AND_RATIO)
    assert table.at(0, 0).axial_ratio() == 1.5
    assert necpol.plot_cartesian(table).get_ylabel() == "Gain (dBic)"
    for hand in ("right", "left"):
        sources = [necpol.sample("spiral-mode1"), table]
        ax = necpol.plot_cartesian(sources, basis=hand, phi=0)
        assert ax.lines[1].get_ydata().tolist() == [4, 6, 4]
    assert table.cut().metrics("right").xpd is None
    assert table.to_dataframe().right_db.isna().all()
    with pytest.raises(SelectionError, match="doesn't say of which hand"):
        necpol.plot(table, basis="circular")
    with pytest.raises(SelectionError, match="no gain of Polarization"):
        table.gain(necpol.Polarization(3, "right", "worst"))
    with pytest.raises(SelectionError, match="no right gain"):
        read(GAIN_AND_RATIO.replace("dBic", "dBi"))[0].gain("right")


def test_hfss_report_gives_a_ratio_with_a_gain_or_without():
    (table,) = necpol.read(shared("faults", "tables", "axial-ratio-report.csv"))
    assert (table.at(0, 0).axial_ratio(), table.frequency) == (0.8, 2.2e9)
    header = "Phi [deg],Theta [deg],AxialRatioValue [],dB(GainRHCP) []\n"
    (table,) = read(header + "0,0,1,6\n0,30,2,4\n")
    assert_allclose(
        [table.axial_ratio(), table.gain("right")], [[0, 6.0206], [6, 4]], atol=1e-4
    )


def test_cst_curve_gives_a_ratio_after_its_gains():
    ratio = CST.format("Theta / deg", "Axial Ratio,Phi=0 [dB]", 2, 3)
    gain, other = read(ratio + CST.format("Theta / deg", "Gain,Phi=0 [dBi]", 6, 5))
    assert (gain.case, gain.gain()[0], other.axial_ratio()[0]) == (0, 6, 2)
    with pytest.raises(
        necpol.NoPatternError, match=r"without a unit.*level='<db or field>'"
    ):
        read(ratio.replace(" [dB]", ""))
    assert read(ratio.replace(" [dB]", ""), level="db")[0].axial_ratio()[1] == 3


def test_table_against_frequency_is_the_axis_with_a_warning():
    with one_warning("θ = 0° is assumed.*theta=<degrees> and phi=<degrees>"):
        swept = necpol.sweep(io.StringIO(AGAINST_FREQUENCY))
    assert swept.axial_ratio().tolist() == [3.9, 1.7, 1.2, 3.6]
    (band,) = swept.axial_ratio_bands()
    assert (band.high, band.hand) == (pytest.approx(1587.5e6), None)
    tables = read(AGAINST_FREQUENCY, theta=0, phi=0)
    ax = necpol.plot_sweep(tables, quantity=["gain", "axial_ratio"], basis="right")[1]
    assert len(ax.patches) == 1
    with pytest.raises(SelectionError, match=r"one direction.*plot_sweep"):
        necpol.plot(tables[0], basis="right")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Freq (GHz),Gain (dBi)\n1,5\n2,6\n", {"theta": 30, "phi": 90}),
        ("Freq (GHz),Gain (dBi) theta=30 phi=90\n1,5\n2,6\n", {}),
        ("Theta = 30\nGHz;Gain (dBi);VSWR\n1;5,0;1,2\n2;6,0;1,4\n", {"phi": 90}),
        (
            "1,5\n2,6\n",
            {"columns": ["frequency (GHz)", "gain (dBi)"], "theta": 30, "phi": 90},
        ),
        (
            "Freq (GHz)\\Theta,0,30\n1,9,5\n2,9,6\n".replace("Freq", "dBi Freq"),
            {"phi": 90},
        ),
        ("Freq [GHz],dB(GainTotal) [] - Phi='90deg' Theta='30deg'\n1,5\n2,6\n", {}),
        ("Freq [GHz],dB(GainTotal) [] - Phi='90deg'\n1,5\n2,6\n", {"theta": 30}),
        (CST.format("Frequency / GHz", "Gain [dBi],Theta=30,Phi=90", 5, 6), {}),
    ],
)
def test_direction_is_that_of_the_heading_or_the_options(text, options):
    swept = necpol.sweep(read(text, **options), theta=30, phi=90)
    assert (swept.frequency.tolist(), swept.gain().tolist()) == ([1e9, 2e9], [5, 6])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Frequency (GHz),S11 (dB)" + RISING, "table of S11 against"),
        (
            "Freq [GHz],dB(S(1,1)) []".replace(",dB(S(1,1)) []", ',"dB(S(1,1)) []"')
            + RISING,
            "of S11",
        ),
        ("Frequenz,Return loss" + RISING, "table of return loss against"),
        ("f (GHz),VSWR" + RISING, "table of SWR against"),
        (
            "MHz,R (ohm),X (ohm)\n144,40,-9\n145,50,0\n146,60,9\n",
            "of impedance against",
        ),
        ("Freq (GHz),S11 (dB),Phi (deg)\n1,-8,170\n2,-20,60\n3,-9,-40\n", "of S11"),
        ("Freq (GHz),Magnitude (dB)" + RISING, "runs along the frequency"),
        (
            "Freq (GHz),S21 (dB),Angle (deg)\n1,-8,170\n2,-20,60\n3,-9,-40\n",
            "runs along",
        ),
        ("Stimulus,Trace 1" + RISING, "'Stimulus' may be a frequency"),
        ("# S11 vs frequency\n0,-3\n90,-9\n180,-3\n", "table of S11 against"),
        ("1,6\n2,8\n3,9\n", "column 1 may be a frequency"),
        (RISING, "column 1 may be a frequency"),
        ("144e6 .1 .2\n145e6 .1 .3\n146e6 .2 .3\n", "column 1 may be a frequency"),
    ],
)
def test_no_other_sweep_is_read_as_a_pattern_or_advised_to_be(text, cause):
    with pytest.raises(ParseError, match=f"{cause}.*Touchstone") as refusal:
        read(text)
    assert "columns=" not in str(refusal.value)


def test_two_bare_columns_about_an_axis_are_still_angles():
    for angles in (range(60, 121, 10), range(5, 361, 5)):
        with one_warning("taken as azimuth"):
            (table,) = read("".join(f"{angle},-1\n" for angle in angles))
        assert table.phi.tolist() == list(angles)


@pytest.mark.parametrize(
    "entry", entries("formats-ports", lambda entry: entry["kind"] == "frequency-table")
)
def test_real_table_gives_its_extreme_or_is_refused_by_name(entry):
    path = shared("formats-ports", "files", entry["path"])
    if entry["quantity"] not in ("axial ratio", "realized gain"):
        name = "efficiency" if entry["quantity"] == "efficiency" else "S1,?1"
        with pytest.raises(
            NecPolError, match=f"{name}.* against .requency.*Touchstone"
        ):
            necpol.read(path)
        return
    is_gain = entry["extreme"] == "max"
    swept = necpol.sweep(necpol.read(path, **{"theta": 0} if is_gain else {}))
    values = swept.gain() if is_gain else swept.axial_ratio()
    best = values.argmax() if is_gain else values.argmin()
    assert len(values) == entry["points"]
    assert values[best] == pytest.approx(entry["min_db"], abs=1e-4)
    assert swept.frequency[best] == pytest.approx(entry["min_hz"])


def test_hfss_variables_are_numbers_in_the_unit_that_they_first_have():
    def report(*settings):
        traces = [
            f"dB(GainTotal) [] - Freq='1GHz' Phi='0deg' {one}" for one in settings
        ]
        return read(f"Theta [deg],{','.join(traces)}\n0,1,2\n30,1,2\n")

    tables = report("gap='900um' n='4' stuff='FR4'", "gap='1.1mm' n='5' stuff='FR4'")
    assert [t.parameters for t in tables] == [
        {"gap": 900, "n": 4},
        {"gap": 1100, "n": 5},
    ]
    with one_warning("gives C in several units"):
        assert [t.parameters for t in report("C='900fF'", "C='1pF'")] == [{}, {}]
    header = "L [mm],dB(GainTotal) [] - Freq='1GHz' Phi='0deg' Theta='0deg'\n"
    ax = necpol.plot_sweep(io.StringIO(header + "29,5\n30,6\n"), x="L")
    assert ax.lines[0].get_xydata().tolist() == [[29, 5], [30, 6]]


@pytest.mark.parametrize(
    "text",
    [
        "Polarization: LHCP\nTheta,Gain (dBic)\n0,5\n30,2\n60,0\n",
        "Left-hand gain, 1575 MHz\nTheta,Gain (dBic)\n0,5\n30,2\n60,0\n",
        "Theta,Gain (dBic),Polarization\n0,5,LHCP\n30,2,LHCP\n60,0,LHCP\n",
    ],
)
def test_gain_in_dbic_keeps_a_hand_that_the_file_names(text):
    (table,) = read(text)
    assert table.gain("left").tolist() == [5, 2, 0]
    assert necpol.plot_cartesian(table).get_ylabel() == "Gain (dBic)"
    with pytest.raises(SelectionError, match="no right gain"):
        necpol.plot(table, basis="right")


def test_empty_cell_against_frequency_is_a_gap():
    text = "MHz,Gain (dBic),AR (dB)\n1200,5,1\n1250,5,\n1300,,2\n1350,,\n1400,2,5\n"
    rows = necpol.tabulate(read(text, theta=0), ["gain", "axial_ratio"])
    assert_allclose([row["gain"] for row in rows], [5, 5, np.nan, np.nan, 2])
    assert_allclose([row["axial_ratio"] for row in rows], [1, np.nan, 2, np.nan, 5])


@pytest.mark.parametrize(
    "text",
    ["Freq (MHz),1200,1300,1400\nGain (dBi),3,4,5\n", "Channel,Gain\n1,3\n6,4\n11,5\n"],
)
def test_table_on_its_side_or_by_channel_gets_no_guess(text):
    with pytest.raises(ParseError, match=r"on its side|'Channel' may be a frequency"):
        read(text)


def test_empty_cell_of_an_hfss_sweep_is_a_gap():
    axis = "[] - Phi='0deg' Theta='0deg'"
    text = f"Freq [GHz],dB(AxialRatioValue) {axis},dB(GainTotal) {axis}\n"
    text += "2.4,1.5,5\n2.5,,6\n2.6,3.5,\n2.7,0.5,4\n"
    rows = necpol.tabulate(io.StringIO(text), ["gain", "axial_ratio"])
    assert_allclose([row["gain"] for row in rows], [5, 6, np.nan, 4])
    assert_allclose([row["axial_ratio"] for row in rows], [1.5, np.nan, 3.5, 0.5])


def test_two_bare_columns_are_angles_if_an_option_names_their_cut():
    text = "10,-1\n20,-2\n30,-4\n"
    with one_warning("taken as theta"):
        assert read(text, phi=0)[0].theta.tolist() == [10, 20, 30]
    with one_warning("taken as azimuth"):
        assert read(text, theta=90)[0].phi.tolist() == [10, 20, 30]
    for direction in ({"theta": 0}, {"theta": 30, "phi": 0}):
        with pytest.raises(ParseError, match="may be a frequency"):
            read(text, **direction)
