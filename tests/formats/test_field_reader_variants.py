"""What FEKO, GRASP, CST and HFSS also write. Each file here is a 1.76 dBi antenna."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import DATA, shared

import mpl_necpol as necpol

FOLDER = DATA / "solvers"
DIPOLE_DBI = 10 * np.log10(1.5)
SPHERICAL, LUDWIG3 = (f"cst-copol-{a}-y-dipole.txt" for a in ("spherical", "ludwig3"))


def read(name, **options):
    (table,) = necpol.read(FOLDER / name, **options)
    return table


@pytest.fixture
def edited(file_of):
    def read_edited(name, old, new, **options):
        text = (FOLDER / name).read_text()
        assert old in text
        return necpol.read(file_of(text.replace(old, new)), **options)[0]

    return read_edited


def lines_of(name):
    return (FOLDER / name).read_text().splitlines(keepends=True)


@pytest.mark.parametrize(
    ("name", "gain_type"),
    [
        (SPHERICAL, "directivity"),
        ("cst-no-power.ffs", "directivity"),
        ("cst-radiated-only.ffs", "directivity"),
        ("cst-no-title.ffs", "gain"),
        ("cst-version-2.1.ffs", "gain"),
        ("feko-fields-only.ffe", "relative"),
        ("feko-gain-then-rcs.ffe", "gain"),
        ("feko-gains-without-fields.ffe", "gain"),
        ("feko-realised-gain.ffe", "realized"),
        ("grasp-from-cst.cut", "directivity"),
        ("grasp-icomp9.cut", "gain"),
        ("grasp-realised.cut", "realized"),
        ("grasp-six-number-header.cut", "gain"),
    ],
)
def test_peak_and_gain_type(name, gain_type):
    table = read(name)
    assert table.gain_type == gain_type
    # An integral over steps of 15° is less exact than a stated power.
    error = 0.02 if "no-power" in name else 2e-3
    assert table.peak().gain() == pytest.approx(DIPOLE_DBI, abs=error)


def test_copol_on_spherical_axes_is_told_from_the_pole():
    assert read(SPHERICAL).at(30, 90).gain("theta") == pytest.approx(0.51, abs=0.005)


def test_copol_on_ludwig3_axes_names_the_angle_that_draws_it():
    with pytest.warns(necpol.NecPolWarning, match="copol_angle=90.*axes='ludwig3'"):
        warned = read(LUDWIG3)
    copol = np.loadtxt(FOLDER / LUDWIG3, skiprows=2)[:, 5]
    for table in (warned, read(LUDWIG3, axes="ludwig3")):
        assert_allclose(10 ** (table.gain("co", copol_angle=90) / 10), copol, atol=2e-3)


def test_copol_without_a_pole_asks_for_its_axes(file_of):
    rows = [line for line in lines_of(SPHERICAL) if not line.startswith("   0.000")]
    path = file_of("".join(rows))
    with pytest.warns(necpol.NecPolWarning) as caught:
        necpol.read(path)
    assert "axes='<spherical or ludwig3>'" in str(caught[0].message)
    (table,) = necpol.read(path, axes="spherical")
    assert table.at(30, 90).gain("theta") == pytest.approx(0.51, abs=0.005)


@pytest.mark.parametrize("lost", [1, 5, 12])
def test_cst_text_cut_between_rows_is_ragged(lost, file_of):
    with pytest.warns(necpol.NecPolWarning, match=f"ragged, with {13 - lost} of 13"):
        necpol.read(file_of("".join(lines_of(SPHERICAL)[:-lost])))


def cst_cut(quantity, unit, rows):
    return (
        f"Theta [deg.] Phi [deg.] Abs({quantity})[{unit}] Abs(Theta)[{unit}] "
        f"Phase(Theta)[deg.] Abs(Phi)[{unit}] Phase(Phi)[deg.] Ax.Ratio[dB]\n---\n"
    ) + "".join(f"{t} {p} {a} {e} 0 {e} 90 0\n" for t, p, a, e in rows)


def test_polar_cut_that_does_not_close_is_ragged(file_of):
    angles = [(0, 90), (60, 90), (120, 90), (180, 90), (120, 270), (60, 270)]
    rows = [(*direction, 5, 1.99) for direction in angles]
    assert len(necpol.read(file_of(cst_cut("Dir.", "dBi", rows)))[0].theta) == 6
    with pytest.warns(necpol.NecPolWarning, match="5 of 6"):
        necpol.read(file_of(cst_cut("Dir.", "dBi", rows[:-1])))


@pytest.mark.parametrize(
    ("quantity", "unit", "total", "part", "gain_type"),
    [
        ("Dir.", "dB", -1, -4.01, "relative"),
        ("Gain", "dB", 3.01, 0, "relative"),
        ("Grlz", "dB", 0, -3.01, "relative"),
        ("Dir.", "", 1, 0.5, "relative"),
        ("Gain", "dB", 5, 1.99, "gain"),
        ("Grlz", "dBi", 0, -3.01, "realized"),
    ],
)
def test_normalized_cst_plot_is_not_dbi(
    quantity, unit, total, part, gain_type, file_of
):
    path = file_of(cst_cut(quantity, unit, [(0, 0, total, part)]))
    assert necpol.read(path)[0].gain_type == gain_type
    assert necpol.read(path, gain_type="gain")[0].gain_type == "gain"


def test_cst_total_that_contradicts_its_components_is_their_sum(file_of):
    with pytest.warns(necpol.NecPolWarning, match="not the sum"):
        (table,) = necpol.read(file_of(cst_cut("Grlz", "dBi", [(0, 0, -19, 1.53)])))
    assert table.gain()[0] == pytest.approx(4.54, abs=1e-3)


@pytest.mark.parametrize(
    ("powers", "gain_type", "lower"),
    [("0\n0\n0", "directivity", 0), ("-1\n-1\n2", "realized", 3.0103)],
)
def test_ffs_uses_whichever_power_it_has(powers, gain_type, lower, edited):
    table = edited("cst-no-power.ffs", "-1\n-1\n-1", powers)
    assert table.gain_type == gain_type
    assert table.peak().gain() == pytest.approx(DIPOLE_DBI - lower, abs=0.02)


def test_ffs_gives_realized_gain_on_request(file_of):
    text = "".join(lines_of("cst-no-power.ffs"))
    path = file_of(text.replace("-1\n-1\n-1", "0.2\n0.25\n0.5"))
    (gain,), (realized,) = necpol.read(path), necpol.read(path, realized=True)
    assert realized.gain_type == "realized"
    assert gain.peak().gain() - realized.peak().gain() == pytest.approx(3.0103)
    with pytest.raises(necpol.SelectionError, match="no stimulated power"):
        necpol.read(file_of(text), realized=True)


def test_ffs_without_power_or_a_whole_sphere_stays_relative(file_of):
    text = "".join(lines_of("cst-no-power.ffs")[: -12 * 13]).replace("25 13", "13 13")
    assert necpol.read(file_of(text))[0].gain_type == "relative"


def test_turned_axes_are_kept_and_warned_of(edited):
    with pytest.warns(necpol.NecPolWarning, match="turned axes"):
        table = read("feko-turned-workplane.ffe")
    frame = {"origin": (0, 0, 1), "u_vector": (0, 1, 0), "v_vector": (0, 0, 1)}
    assert table.metadata == frame
    with pytest.warns(necpol.NecPolWarning, match="turned axes"):
        edited("cst-no-title.ffs", "xAxis\n1 0 0", "xAxis\n0 1 0")
    turned = "(0, 1, 0)\n#V-Vector: (0, 0, 1)"
    moved = edited("feko-turned-workplane.ffe", turned, "(2,0,0)\n#V-Vector: (0,1,0)")
    assert moved.metadata["origin"] == (0, 0, 1)


def test_feko_without_fields_has_its_own_component_gains(edited):
    point = read("feko-gains-without-fields.ffe").at(60, 0)
    assert point.gain("theta") == pytest.approx(0.5115, abs=1e-4)
    assert point.gain("phi") == -np.inf
    blanked = edited("feko-gains-without-fields.ffe", "-1.00000000E+03 1.76", "0 1.76")
    assert blanked.gains == {}
    assert blanked.peak().gain() == pytest.approx(DIPOLE_DBI)


def test_feko_block_that_cannot_be_read_costs_only_itself(edited):
    assert read("feko-gain-then-rcs.ffe", frequency=1e9).frequency == 1e9
    sizes = "#No. of Theta Samples: 7\n#No. of Phi Samples: 13"
    rcs = f"Spherical\n{sizes}\n#Result Type: RCS"
    with pytest.warns(necpol.NecPolWarning, match="passed over.*Cartesian"):
        edited("feko-gain-then-rcs.ffe", rcs, "Cartesian\n#Result Type: Gain")


def test_ffd_is_in_dbi_only_with_a_power():
    plain = read("hfss-one-watt.ffd")
    assert plain.gain_type == "relative"
    assert plain.peak().gain() == pytest.approx(19.54, abs=0.005)
    for watts in (1, 0.25):
        table = read("hfss-one-watt.ffd", power=watts)
        assert table.gain_type == "realized"
        expected = DIPOLE_DBI - 10 * np.log10(watts)
        assert table.peak().gain() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("watts", [0, -1, np.nan, np.inf, "1 W", True])
def test_power_must_be_watts(watts):
    with pytest.raises(necpol.NecPolError, match="positive number of watts"):
        read("hfss-one-watt.ffd", power=watts)


def test_grasp_level_that_no_antenna_has_is_relative():
    with pytest.warns(necpol.NecPolWarning, match="gain_type='gain'"):
        assert read("grasp-in-volts.cut").gain_type == "relative"
    assert read("grasp-in-volts.cut", gain_type="gain").gain_type == "gain"


def test_grasp_fan_beam_may_be_strong_all_along_one_plane(file_of):
    cuts = (
        f"\n-90 30 7 {phi} 1 1 2\n" + f"{e} 0 0 0\n" * 7
        for phi, e in ((0, 10), (90, 1))
    )
    assert necpol.read(file_of("".join(cuts)))[0].gain_type == "gain"


@pytest.mark.parametrize("name", ["grasp-icomp9.cut", "grasp-six-number-header.cut"])
def test_grasp_spellings_of_one_field_agree(name):
    this, that = read(name), read("grasp-realised.cut")
    for component in ("theta", "phi", "left", "right", "co", "cross", "plus45"):
        powers = [10 ** (table.gain(component) / 10) for table in (this, that)]
        assert_allclose(*powers, atol=1e-8)


def test_left_and_right_of_one_plane_ask_for_their_axes():
    path = shared("formats-professional/files/cst_cut/polar-cut-left-right.txt")
    with pytest.warns(
        necpol.NecPolWarning, match="circular_axes='<spherical or ludwig3>'"
    ):
        necpol.read(path)
    (table,) = necpol.read(path, circular_axes="ludwig3")
    # Only on the right axes does the field pass smoothly through the pole.
    before, after = (table.at(theta, 90).field("co") for theta in (-1, 1))
    assert before == pytest.approx(after, rel=1e-3)


def test_grasp_icomp9_does_not_pretend_to_a_phase():
    with pytest.raises(necpol.SelectionError, match="ICOMP 9 holds no phase"):
        read("grasp-icomp9.cut").cut(phi=0).field("right")


SHORT = DATA / "tables" / "title-and-short-header.cut"


def test_grasp_header_of_five_numbers_is_refused_with_what_it_lacks(file_of):
    with pytest.raises(necpol.ParseError, match=r"line 3: .*five.*'<ICOMP> <ICUT> 2'"):
        necpol.read(SHORT)
    mended = SHORT.read_text().replace(" 1\n", " 1 1 2\n")
    (table,) = necpol.read(file_of(mended, "a.cut"))
    assert (table.peak().theta, table.peak().gain()) == (0, pytest.approx(8, abs=1e-4))
    assert table.metadata["comment"] == "1420.000 MHz; Range data"


@pytest.mark.parametrize("title", ["", "A\n", "Range 2\n\n1420\n3 May 2020\n"])
def test_grasp_cuts_may_have_a_title_above_them(title, file_of):
    text = title + "Realized gain\n0 10 2 0 1 1 2\n1 0 0 0\n0.1 0 0 0\n"
    (table,) = necpol.read(file_of(text, "a.cut"))
    assert (table.gain_type, list(table.gain())) == ("realized", [0, -20])


def test_grasp_row_beyond_its_count_is_not_taken_for_a_title(file_of):
    cut = "A cut\n0 10 1 {} 1 1 2\n1 0 0 0\n"
    with pytest.raises(necpol.ParseError, match="line 5: expected a cut's header"):
        necpol.read(file_of(cut.format(0) + "2 0 0 0\n" + cut.format(90), "a.cut"))
