"""HFSS's reports as CSV."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.formats.hfss import report
from mpl_necpol.testing import check_reader

FIELDS = DATA / "solvers" / "hfss-fields.csv"
THETA, PHI = (a.ravel() for a in np.meshgrid([0.0, 40, 80, 120], [0.0, 70, 200]))
_T, _P = np.radians(THETA), np.radians(PHI)
# Two crossed short dipoles, the one along y weaker and lagging: right-hand upwards.
_X, _Y = 8, -5j * np.exp(0.3j)
E = {
    "Theta": (_X * np.cos(_P) + _Y * np.sin(_P)) * np.cos(_T),
    "Phi": _Y * np.cos(_P) - _X * np.sin(_P),
}
E |= {
    "RHCP": (E["Theta"] + 1j * E["Phi"]) / 2**0.5,
    "LHCP": (E["Theta"] - 1j * E["Phi"]) / 2**0.5,
    "L3X": E["Theta"] * np.cos(_P) - E["Phi"] * np.sin(_P),
    "L3Y": E["Theta"] * np.sin(_P) + E["Phi"] * np.cos(_P),
    "X": E["Theta"] * np.cos(_T) * np.cos(_P) - E["Phi"] * np.sin(_P),
    "Y": E["Theta"] * np.cos(_T) * np.sin(_P) + E["Phi"] * np.cos(_P),
    "Z": -E["Theta"] * np.sin(_T) + 1e-30,
}
POWER = abs(E["Theta"]) ** 2 + abs(E["Phi"]) ** 2
TOTAL = 10 * np.log10(POWER)
ANGLES = {"Phi [deg]": PHI, "Theta [deg]": THETA}


def text_of(columns, separator=","):
    rows = np.column_stack(np.broadcast_arrays(*columns.values()))
    lines = [
        [f'"{name}"' for name in columns],
        *([f"{v:.12g}" for v in r] for r in rows),
    ]
    return "".join(separator.join(line) + "\n" for line in lines)


@pytest.fixture
def read(file_of):
    def read_table(table, **options):
        text = table if isinstance(table, str) else text_of(table)
        return necpol.read(file_of(text), **options)

    return read_table


def test_fields_in_millivolts_are_right_hand():
    (table,) = necpol.read(FIELDS)
    assert_allclose(table.e_theta, [2, 1, 0.5])
    assert_allclose(table.axial_ratio(), 0, atol=1e-9)
    assert list(table.handedness()) == [1, 1, 1]
    check_reader(report, FIELDS)


@pytest.mark.parametrize(
    ("heading", "values", "gain_type"),
    [
        ("dB(GainTotal) []", TOTAL, "gain"),
        ("dB(RealizedGainTotal)_1 []", TOTAL, "realized"),
        ("dB10(DirTotal)", TOTAL, "directivity"),
        ("dB20(GainTotal) []", 2 * TOTAL, "gain"),
        ("10*log10(GainTotal) []", TOTAL, "gain"),
        ("GainTotal []", POWER, "gain"),
        ("abs(GainTotal)", POWER, "gain"),
        ("mag(DirTotal) []", POWER, "directivity"),
        ("dB(rETotal) []", TOTAL, "relative"),
        ("dB10(mag(rETotal)) []", TOTAL / 2, "relative"),
        ("rETotal [mV]", 1000 * POWER**0.5, "relative"),
        ("dB10normalize(GainTotal) []", TOTAL, "relative"),
        ("GainTotal [dB]", TOTAL, "relative"),
    ],
)
def test_level_is_what_the_heading_means(heading, values, gain_type, read):
    (table,) = read(ANGLES | {heading: values})
    assert table.gain_type == gain_type
    assert_allclose([table.theta, table.phi, table.gain()], [THETA, PHI, TOTAL])


FORMS = {
    "parts": {"re(rE{}) [V]": np.real, "im(rE{}) [mV]": lambda e: 1000 * e.imag},
    "degrees": {"mag(rE{}) [V]": abs, "ang_deg(rE{}) [deg]": lambda e: np.angle(e, 1)},
    "bare degrees": {"rE{} [V]": abs, "ang_deg(rE{}) []": lambda e: np.angle(e, 1)},
    "radians called degrees": {"mag(rE{}) [V]": abs, "ang_deg(rE{}) []": np.angle},
    "unwrapped radians": {
        "mag(rE{}) [V]": abs,
        "cang_deg(rE{}) []": lambda e: np.unwrap(np.angle(e)),
    },
    "gain and phase": {
        "dB(Gain{}) []": lambda e: 20 * np.log10(abs(e)),
        "cang_deg_val(rE{}) []": lambda e: np.angle(e, 1) + 720,
    },
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("names", ["Phi Theta", "RHCP LHCP", "L3X L3Y", "X Y Z"])
def test_every_basis_and_form_gives_the_same_field(names, form, read):
    traces = {
        heading.format(name): part(E[name])
        for name in names.split()
        for heading, part in FORMS[form].items()
    }
    (table,) = read(ANGLES | traces)
    assert_allclose([table.e_theta, table.e_phi], [E["Theta"], E["Phi"]], atol=1e-8)
    assert_allclose(table.gain(), TOTAL)


def fields_of(*names, rows=slice(None)):
    parts = FORMS["parts"].items()
    traces = {h.format(name): part(E[name]) for name in names for h, part in parts}
    return {heading: values[rows] for heading, values in (ANGLES | traces).items()}


def test_hands_without_a_pole_ask_for_their_axes(read):
    table = fields_of("RHCP", "LHCP", rows=THETA > 0)
    with pytest.warns(necpol.NecPolWarning, match=" axes='<spherical or ludwig3>'"):
        read(table)
    assert_allclose(read(table, axes="spherical")[0].e_phi, E["Phi"][THETA > 0])


def test_gain_takes_its_polarization_from_the_field(read):
    (table,) = read(fields_of("Theta", "Phi") | {"dB(GainTotal) []": TOTAL - 17})
    assert table.gain_type == "gain"
    assert_allclose(table.gain("right"), 20 * np.log10(abs(E["RHCP"])) - 17)


def test_one_empty_cell_is_a_gap_and_keeps_the_phases(read):
    columns = fields_of("Theta", "Phi")
    columns["re(rEPhi) [V]"] = np.where(np.arange(12) == 5, np.nan, E["Phi"].real)
    (table,) = read(text_of(columns).replace("nan", ""))
    assert list(np.flatnonzero(np.isnan(table.gain("right")))) == [5]


def test_power_turns_the_field_into_realized_gain(read):
    levels = {f"mag(rE{name}) [V]": abs(E[name]) for name in ("RHCP", "LHCP")}
    for columns in (fields_of("Theta", "Phi"), ANGLES | levels):
        (table,) = read(columns, power=2)
        assert table.gain_type == "realized"
        for name, power in (("total", POWER), ("left", abs(E["LHCP"]) ** 2)):
            assert_allclose(10 ** (table.gain(name) / 10), power / 120, rtol=1e-3)
    assert_allclose(read(ANGLES | {"dB(GainTotal)": TOTAL}, power=2)[0].gain(), TOTAL)


def test_export_fields_has_radians_and_variations(read):
    text = "Variation, Phi(rad), Theta(rad), rEphi(mag ang),rEtheta(mag ang)\n"
    for size in (1, 2):
        for row in range(len(THETA)):
            cells = (E[name][row] * size for name in ("Phi", "Theta"))
            text += f"\"Freq='0.433GHz', h='{size}mm' $w='3'\",{_P[row]},{_T[row]},"
            text += ",".join(f"{abs(e)} {np.angle(e)}" for e in cells) + "\n"
    _, table = read(text)
    assert (table.frequency, table.case) == (433e6, 1)
    assert table.metadata == {"variables": {"h": "2mm", "$w": "3"}}
    assert (list(table.theta), list(table.phi)) == (list(THETA), list(PHI))
    assert_allclose(table.e_phi, 2 * E["Phi"])


def test_designs_and_gain_types_are_cases_across_frequencies(read):
    hertz, tilt, theta = (a.ravel() for a in np.meshgrid([1, 2], [10, 5], [0, 30, 60]))
    level = hertz + tilt / 100 - theta
    tables = read(
        {"t1 [deg]": tilt, "Freq [GHz]": hertz, "Phi [deg]": 90, "Theta [deg]": theta}
        | {"dB(GainTotal) []": level, "dB(RealizedGainTotal) []": level - 1}
    )
    assert [
        (t.case, t.metadata["variables"]["t1"], t.frequency, t.gain_type, t.gain()[0])
        for t in tables
    ] == [
        (2 * design + realized, f"{t1}deg", f * 1e9, kind, pytest.approx(expected))
        for design, t1 in enumerate([10, 5])
        for f in (1, 2)
        for realized, kind in enumerate(["gain", "realized"])
        for expected in [f + t1 / 100 - realized]
    ]


WIDE = """\
Theta [deg],dB(GainTotal) [] - Freq='1GHz' L='2mm' Phi='0deg',\
dB(GainTotal) [] - L='2mm' Phi='90.0000000000002deg' Freq='1000MHz',\
dB(GainTotal) - Freq=1GHz L=3mm Phi=0deg
-30,1.5,4.5,7.5
0,2.5,2.5,
30,3.5,6.5,9.5
"""


@pytest.mark.parametrize(
    "respell",
    [
        str,
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "My patch\n\n" + text.replace("\n", ",\r\n") + ",,,,\n",
        str.rstrip,
        lambda text: text.replace(" ", "\xa0").replace("(", "（").replace("-3", "−3"),
        lambda text: text.replace("\n", ",Remarks\n"),
    ],
)
def test_wide_report_joins_planes_and_parts_designs(respell, read):
    first, second = read(respell(WIDE))
    assert list(first.cut(phi=90).gain()) == [4.5, 2.5, 6.5]
    assert list(first.phi) == [0, 0, 0, 90, 90, 90]
    assert (first.case, first.frequency) == (0, 1e9)
    assert (second.case, second.metadata) == (1, {"variables": {"L": "3mm"}})
    assert (list(second.theta), list(second.gain())) == ([-30, 30], [7.5, 9.5])


def test_each_trace_has_the_sweep_before_it(read):
    first, second = read(
        "Phi [deg],Theta [deg],dB(GainTotal) [],Theta [deg],dB(DirTotal) []\n"
        "0,0,5,10,6\n0,20,4,30,3\n0,40,1,,\n"
    )
    assert (list(first.theta), list(second.theta)) == ([0, 20, 40], [10, 30])


def test_trace_that_comes_again_is_a_case_only_if_it_differs(read):
    gains = {"dB(GainTotal) []": TOTAL, "GainTotal []": POWER}
    tables = read(ANGLES | gains | {"dB(GainTotal)_1 []": TOTAL - 1})
    assert_allclose([table.gain() for table in tables], [TOTAL, TOTAL - 1])


def test_normalized_components_are_not_added(read):
    levels = {f"normalize(Gain{name}) []": abs(E[name]) for name in ("Theta", "Phi")}
    assert [table.total_db for table in read(ANGLES | levels)] == [None, None]


def test_output_variables_and_row_numbers_are_no_designs(read):
    others = {"mine []": THETA * 2, "dB(AxialRatioValue) []": 3}
    columns = {"index": range(12)} | ANGLES | {"dB(GainTotal) []": TOTAL} | others
    assert_allclose(read(columns)[0].gain(), TOTAL)


CUT = "Theta [deg],Phi [deg],dB(GainTotal) []\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Phi [deg],max(dB(GainTotal)) []\n0,2\n", "no pattern.*max"),
        ("Azimuth [deg],Elevation [deg],dB(GainTotal) []\n0,0,1\n", "Theta-Phi"),
        ("Theta [deg],Phi [deg],ang_deg(rEPhi) [deg]\n0,0,5\n", "no level"),
        ("Theta [deg],Phi [deg],re(rEPhi) [V]\n0,0,5\n", "no level"),
        ("Theta [deg],Phi [deg],dB(GainX) []\n0,0,5\n", "no level"),
        ("Theta [deg],dB(rETotal) [] - IWavePhi='0deg' Phi='0deg'\n0,1\n", "radar"),
        ("IWaveTheta [deg],dB(MonostaticRCSTotal) []\n0,1\n", "radar"),
        (CUT, "no rows"),
    ],
)
def test_report_without_a_pattern_says_so(text, cause, read):
    with pytest.raises(necpol.NoPatternError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CUT + "0,0,1\n5,0,2\n0,0,3\n", "line 4: .*comes again"),
        (CUT + "0,0,1\n5,0\n9,0,1\n", "line 3: expected a row of 3"),
        (CUT + "0,0,1\n\n5,0,x\n", "line 4: 'x'"),
        (CUT + "0,0,1\n,0,2\n", "line 3: .*no number"),
        (CUT + '0,0,"1,234"\n', "line 2: '1,234'"),
        (CUT.replace(",", ";") + "0;0;1.5\n5;0;1,234\n", "line 3: '1,234'"),
        (CUT.replace("dB", "mag") + "0,0,1\n5,0,-2\n", "line 3: .*negative"),
        (CUT.replace(" [deg]", "") + "0,0,1\n0.52,0,2\n", "unit of 'Theta'"),
        ("Theta [deg],rETotal [MV/m] - Phi='0deg'\n0,1\n", "unknown unit"),
        ("Theta [deg],dB(GainTotal) - Freq='2' Phi='0deg'\n0,1\n", "frequency '2'"),
    ],
)
def test_doubtful_report_is_refused_at_its_line(text, cause, read):
    with pytest.raises(necpol.ParseError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("lost", "cause"), [(9, "cut off"), (16, "cut off"), (0, "ragged")]
)
def test_cut_off_report_keeps_its_whole_rows(lost, cause, read):
    text = text_of(ANGLES | {"dB(GainTotal) []": TOTAL})
    with pytest.warns(necpol.NecPolWarning) as caught:
        (table,) = read(text[:-lost] if lost else text[: text.rindex("\n", 0, -1) + 1])
    assert cause in str(caught[0].message)
    assert_allclose(table.gain(), TOTAL[:-1])


def test_one_direction_against_frequency_is_only_a_sweep(read):
    tables = read("Freq [GHz]," + CUT + "1,0,0,5\n2,0,0,6\n")
    assert list(necpol.sweep(tables).gain()) == [5, 6]


def test_advice_for_a_missing_plane(read):
    text = "Theta [deg],dB(GainTotal) []\n0,1\n5,2\n"
    with pytest.warns(necpol.NecPolWarning, match="phi="):
        read(text)
    assert read(text, phi=90)[0].at(5, 90).gain() == 2


def test_advice_for_a_frequency_without_a_unit(read):
    text = "Freq," + CUT + "2.4,0,0,5\n"
    with pytest.raises(
        necpol.ParseError, match="frequency_unit='<Hz, kHz, MHz or GHz>'"
    ):
        read(text)
    assert read(text, frequency_unit="GHz")[0].frequency == 2.4e9


def test_advice_for_a_renamed_trace(read):
    text = "Theta [deg],Mine [] - Freq='1GHz' Phi='90deg'\n0,1\n5,2\n"
    with pytest.raises(necpol.NoPatternError, match="gain_column="):
        read(text)
    (table,) = read(text, gain_column="Mine", gain_type="gain")
    assert (table.at(5, 90).gain(), table.frequency, table.gain_type) == (
        2,
        1e9,
        "gain",
    )


def test_advice_for_an_expression(read):
    columns = ANGLES | {"dB(GainTotal) []": TOTAL, "dB(GainPhi)-3 []": 0}
    with pytest.warns(necpol.NecPolWarning, match=r"ignore=\['dB\(GainPhi\)-3'\]"):
        read(columns)
    assert_allclose(read(columns, ignore=["dB(GainPhi)-3"])[0].gain(), TOTAL)


@pytest.mark.parametrize(
    "header",
    [
        "Theta [deg],Phi [deg],Gain (dBi)",
        "Theta [deg],ReTheta,ImTheta,RePhi,ImPhi",
        "Theta,Phi,re(Etheta),im(Etheta),re(Ephi),im(Ephi)",
        "mhz,phi,theta,gain_total,gain_horiz",
        "Theta,GainTotal",
        "Angle [deg],dB(GainTotal) []",
        "Angle (deg),Gain (Total),Gain (Theta)",
    ],
)
def test_other_tables_are_left_alone(header):
    assert not report.can_read("x.csv", header.encode() + b"\n0,0,0\n")
