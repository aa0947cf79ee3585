"""EZNEC's tables, Satimo's exports and CST's 1-D results."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.formats import eznec, satimo
from mpl_necpol.formats.cst import curves
from mpl_necpol.testing import check_reader

VERTICAL = (DATA / "solvers" / "eznec-elevation.txt").read_text()


@pytest.fixture
def read(file_of):
    return lambda text, **options: necpol.read(file_of(text), **options)


def azimuth_slice(elevation, rows=3):
    return (
        f"\nAzimuth Pattern   Elevation angle = {elevation} deg.\n"
        " Deg  V dB  H dB  Tot dB  V Pha  H Pha\n"
    ) + "".join(
        f"{120 * i} {i}.00 {i}.00 {i + 3}.01 10.00 -80.00\n" for i in range(rows)
    )


def crossed_dipoles(theta, phi):
    """Right-hand upwards, and stronger along x."""
    along_x, along_y = (
        np.cos(phi) - 0.5j * np.sin(phi),
        -np.sin(phi) - 0.5j * np.cos(phi),
    )
    return along_x * np.cos(theta) * (1 + np.sin(theta) * np.sin(phi) / 4), along_y


def satimo_text(
    fault=lambda phi, e_theta, e_phi: (phi, e_theta, e_phi), megahertz=2600
):
    text = (
        f"2\nFrequency={megahertz}(MHz)\n\nPhi\tTheta\tE(Phi). Real part\tE(Phi). "
        "Imaginary part\tE(Theta). Real part\tE(Theta). Imaginary part\tGain . dB\n"
    )
    for phi in np.radians([0, 45, 90, 135]):
        for theta in np.radians(np.arange(-180, 181, 60)):
            fields = crossed_dipoles(abs(theta), phi + np.pi * (theta <= 0))
            written, e_theta, e_phi = fault(phi, *fields)
            gain = 10 * np.log10(abs(e_theta) ** 2 + abs(e_phi) ** 2)
            row = (written, theta, e_phi.real, e_phi.imag, e_theta.real, e_theta.imag)
            text += "\t".join(f"{value:.10f}" for value in (*row, gain)) + "\n"
    return text


def curve(name, values=(-3.5, 5.5, -4.5), abscissa="Theta / deg", parameters="a=1"):
    rows = zip((-30, 0, 30), values, strict=True)
    return (
        f'#Parameters = {{{parameters}}}\n#"{abscissa}"\t"{name}"\n#--------\n'
        + "".join(f"{angle:.3f}\t{value:.3f}\n" for angle, value in rows)
    )


SAMPLES = {eznec: VERTICAL, satimo: satimo_text(), curves: curve("Gain,Phi=90.0 []")}
each_reader = pytest.mark.parametrize("reader", SAMPLES, ids=lambda one: one.__name__)


@each_reader
def test_reader_keeps_the_contract(reader, file_of):
    check_reader(reader, file_of(SAMPLES[reader]))


@each_reader
def test_no_break_spaces_do_not_make_it_a_plain_table(reader, read):
    (this,), (that,) = read(SAMPLES[reader].replace(" ", "\xa0")), read(SAMPLES[reader])
    assert (this.frequency, list(this.theta)) == (that.frequency, list(that.theta))


@each_reader
@pytest.mark.parametrize("row", [-1, -2, -3])
@pytest.mark.parametrize("damage", ["x", "1 2 ", "overflow "])
def test_damaged_row_is_never_passed_over(reader, row, damage, read):
    lines = SAMPLES[reader].splitlines(keepends=True)
    lines[row] = damage + lines[row].lstrip()
    with pytest.raises(necpol.ParseError, match="line "):
        read("".join(lines))


@each_reader
@pytest.mark.parametrize("lost", [2, 8])
def test_file_cut_inside_a_row_keeps_the_others(reader, lost, read):
    (whole,) = read(SAMPLES[reader].rstrip())
    with pytest.warns(necpol.NecPolWarning, match="cut off"):
        (table,) = read(SAMPLES[reader][:-lost])
    assert list(table.gain()) == list(whole.gain()[:-1])


@pytest.mark.parametrize("respell", [str, lambda text: text.replace(".", ",")])
def test_eznec_elevation_is_from_the_horizon(respell, read):
    (table,) = read(respell(VERTICAL))
    peak = table.peak()
    assert (peak.gain(), peak.theta, peak.phi) == (2.10, 90, 45)
    assert (table.frequency, table.gain_type) == (50.1e6, "gain")
    assert table.at(0, 0).gain() == peak.gain("phi") == -np.inf


def test_eznec_slices_make_one_table_with_a_hand(read):
    (table,) = read("Frequency = 7 MHz\n" + azimuth_slice(-10) + azimuth_slice(20.5))
    assert list(table.theta) == [100] * 3 + [69.5] * 3
    assert table.at(69.5, 240).gain("right") == pytest.approx(5.01)


def test_eznec_tables_part_by_frequency_and_case(read):
    tables = read(VERTICAL + VERTICAL.replace("50.1", "51") + VERTICAL)
    assert [(t.frequency, t.case) for t in tables] == [
        (50.1e6, 0),
        (51e6, 0),
        (50.1e6, 1),
    ]


def test_eznec_without_phases_has_gains(read):
    text = (
        "Azimuth Pattern Elevation angle = 5 deg.\nDeg V dB H dB Tot dB\n0 1 2 4.54\n"
    )
    assert read(text)[0].gains == {"theta": 1, "phi": 2}


def test_eznec_warns_of_a_reference_and_of_a_short_slice(read):
    with pytest.warns(necpol.NecPolWarning, match="reference level of 2.15"):
        (table,) = read(VERTICAL.replace("= 0 dBi", "= 2.15 dBi"))
    assert table.peak().gain() == pytest.approx(4.25)
    with pytest.warns(necpol.NecPolWarning, match="ragged"):
        read(azimuth_slice(0) + azimuth_slice(5, rows=2))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Azimuth angle", "Bearing"),
        (" Deg ", " Bear "),
        ("V dB", "V Fld"),
        ("V dB", "Left Circ dB"),
        ("50.1 MHz", "50.1"),
        ("0 dBi", "0 dBd"),
        ("     H Pha", ""),
    ],
)
def test_eznec_variant_that_is_not_known_is_refused(old, new, read):
    with pytest.raises(necpol.ParseError, match="line 8"):
        read(VERTICAL.replace(old, new))


def assert_is_crossed_dipoles(table):
    expected = crossed_dipoles(np.radians(table.theta), np.radians(table.phi))
    assert_allclose([table.e_theta, table.e_phi], expected, atol=1e-9)


def test_satimo_has_radians_and_folded_fields(read):
    tables = read(satimo_text() + satimo_text(megahertz=2700))
    assert [(t.frequency, t.gain_type) for t in tables] == [
        (26e8, "gain"),
        (27e8, "gain"),
    ]
    assert list(tables[0].theta[:7]) == list(range(-180, 181, 60))
    assert_is_crossed_dipoles(tables[0])


FAULTS = {
    "phi-clockwise": lambda phi, e_theta, e_phi: (-phi, e_theta, e_phi),
    "e-phi-negated": lambda phi, e_theta, e_phi: (phi, e_theta, -e_phi),
    "exchanged": lambda phi, e_theta, e_phi: (phi, e_phi, e_theta),
}


@pytest.mark.parametrize("axes", FAULTS)
def test_satimo_with_mirrored_axes_names_the_option(axes, read):
    with pytest.warns(necpol.NecPolWarning, match=f"may be swapped.*axes='<.*{axes}"):
        read(satimo_text(FAULTS[axes]))
    assert_is_crossed_dipoles(read(satimo_text(FAULTS[axes]), axes=axes)[0])


def test_satimo_in_degrees_with_a_frequency_column(read):
    text = (
        "Frequency\tPhi\tTheta\tGain . dB\n1e9\t0\t0\t1\n1e9\t0\t30\t2\n2e9\t0\t45\t3\n"
    )
    assert [(t.frequency, t.peak().theta) for t in read(text)] == [(1e9, 30), (2e9, 45)]


def test_satimo_spreadsheet_is_refused(read):
    with pytest.raises(necpol.NoPatternError, match="one row for each"):
        read("Phi\tE Total. dB=-3.14\t0\t3.14\n0\t1\t2\t3\n")


@pytest.mark.parametrize(
    ("name", "component", "phi", "hertz", "gain_type"),
    [
        ("Gain,Phi=90.0 (Mode 1) []", "total", 90, None, "relative"),
        ("LHCP (mode 1, phi=45) []", "left", 45, None, "relative"),
        ("Phi=0.0 Abs (Port1, 4.8 GHz) []", "total", 0, 4.8e9, "relative"),
        ("Realized Gain (Phi),Phi=-10 [dBi]", "phi", -10, None, "realized"),
        ("Directivity_Theta_phi90_435MHz [dBi]", "theta", 90, 435e6, "directivity"),
    ],
)
def test_curve_name_says_what_it_is(name, component, phi, hertz, gain_type, read):
    (table,) = read(curve(name))
    assert (table.frequency, table.gain_type) == (hertz, gain_type)
    assert table.at(30, phi).gain(component) == -4.5
    assert (table.total_db is None) == (component != "total")
    assert table.metadata == {"curve": name, "variables": {"a": "1"}}


def test_curves_join_by_plane_and_component_and_part_by_the_rest(read):
    names = [
        f"{hand} (port 1, phi={phi})" for hand in ("LHCP", "RHCP") for phi in (0, 90)
    ]
    tables = read(
        "".join(map(curve, [*names, "Gain (port 2, phi=0)", "Axial Ratio (phi=0)"]))
        + curve(names[0], parameters="a=2")
    )
    assert [(t.case, len(t.theta)) for t in tables] == [(0, 6), (1, 3), (2, 3)]
    assert tables[0].at(30, 90).gain() == pytest.approx(-4.5 + 3.0103)


def test_curve_against_phi_is_a_cone(read):
    (table,) = read(curve("Gain,Theta=60", abscissa="Phi / deg"))
    assert table.at(60, 330).gain() == -3.5


@pytest.mark.parametrize(
    ("name", "advice", "options", "component", "expected"),
    [
        ("Gain (port 1) [dB]", "phi=", {"phi": 90}, "total", 100),
        (
            "Gain,Phi=90 []",
            "level='<db, power or field>'",
            {"level": "db"},
            "total",
            100,
        ),
        ("Gain,Phi=90 []", "power or field", {"level": "power"}, "total", 20),
        ("Gain,Phi=90 []", "power or field", {"level": "field"}, "total", 40),
        ("Horizontal,Phi=90 [dB]", "component=", {"component": "co"}, "co", 100),
    ],
)
def test_advice_for_a_curve(name, advice, options, component, expected, read):
    with pytest.warns(necpol.NecPolWarning, match=advice):
        read(curve(name, (1, 2, 100)))
    (table,) = read(curve(name, (1, 2, 100)), **options)
    assert table.at(30, 90).gain(component) == expected


@pytest.mark.parametrize(
    "text",
    [
        curve("Tot. Efficiency", abscissa="Frequency / GHz"),
        curve("Phase(Theta),Phi=0"),
        "   Frequency / GHz      S1,1/abs,dB\n-------------\n  1.0   -3.5\n",
    ],
)
def test_result_without_a_pattern_says_so(text, read):
    with pytest.raises(necpol.NoPatternError, match="holds no pattern"):
        read(text)
