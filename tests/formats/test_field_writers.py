"""The GRASP, HFSS, UAN and Touchstone writers, against what is not our own reader."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.decks import deck_text, solved, tables
from support.outside import DATA, missing

import mpl_necpol as necpol
from mpl_necpol.formats.io.discovery import find_writer
from mpl_necpol.testing import check_writer

EXTENSIONS = {"grasp": ".cut", "hfss": ".ffd", "uan": ".uan"}
each_format = pytest.mark.parametrize("to", EXTENSIONS)


def skewed(theta, phi):
    """A field in units of √gain, with no mirror symmetry in level or in phase."""
    ahead = fields.unit_vector(theta, phi) @ [0.2, 0.4, 0.3]
    factor = 0.8 * (1 + ahead) * np.exp(1j * ahead)
    return tuple(factor * one for one in fields.lopsided(theta, phi))


def source(theta=None, phi=None, **labels):
    """Return that field in volts of no particular power, as a solver prints it."""
    labels = {"gain_type": "gain", "frequency": 435e6, "name": "a/skew.out"} | labels
    unit = fields.pattern(skewed, theta, phi, **labels)
    return unit.replace(
        e_theta=7 * unit.e_theta, e_phi=7 * unit.e_phi, total_db=unit.total_db
    )


def consumer(module):
    try:
        return __import__(module, fromlist=["_"])
    except ImportError:
        return missing(f"needs {module}")


@pytest.fixture
def written(tmp_path):
    def write(source, to, frequency=None, table=None, case=None, **options):
        path = tmp_path / ("antenna" + EXTENSIONS.get(to, ".s1p"))
        chosen = {"frequency": frequency, "table": table, "case": case}
        necpol.export(source, path, to=to, writer_options=options, **chosen)
        return path

    return write


def read_back(path):
    return necpol.read(path, **({"power": 1} if path.suffix == ".ffd" else {}))


def assert_is_skewed(table, atol=1e-5):
    expected = skewed(table.theta, table.phi)
    scale = 10 ** (table.total_db / 20) / np.hypot(abs(table.e_theta), abs(table.e_phi))
    assert_allclose([scale * table.e_theta, scale * table.e_phi], expected, atol=atol)


@pytest.mark.parametrize("comment", [None, "", "1 2 3", "a\n0 5 37 0 1 1 2"])
def test_graspfile_reads_each_frequency_and_direction(comment, written):
    band = [source(frequency=2e9), source(frequency=1e9, name="a/skew.out")]
    band[0] = band[0].replace(total_db=band[0].total_db - 20)
    read = consumer("graspfile.cut").GraspCut()
    with written(band, "grasp", comment=comment).open() as file:
        read.read(file)
    for cuts, scale in zip(read.cut_sets, (1, 0.1), strict=True):
        assert [cut.constant for cut in cuts.cuts] == list(range(0, 360, 5))
        for cut in cuts.cuts:
            assert (cut.icut, cut.polarization, cut.v_num) == (1, 1, 37)
            expected = scale * np.transpose(skewed(cut.positions, cut.constant))
            assert_allclose(cut.data, expected, atol=1e-8)


def test_ffd_has_phi_fastest_and_volts_for_one_watt(written):
    lines = written(source(), "hfss").read_text().splitlines()
    assert lines[:4] == ["0 180 37", "0 360 73", "Frequencies 1", "Frequency 435000000"]
    row = np.array(lines[4 + 6 * 73 + 14].split(), float).view(complex)
    assert_allclose(row, np.sqrt(59.9585) * np.array(skewed(30, 70)), rtol=1e-6)
    assert len(lines) == 4 + 37 * 73


def test_uan_has_both_gains_and_then_both_phases(written):
    header, rows = written(source(), "uan").read_text().split("end_<parameters>\n")
    assert "magnitude dB\nmaximum_gain 0\nphase degrees\n" in header
    pair = np.array(skewed(30, 70))
    expected = [30, 70, *20 * np.log10(abs(pair)), *np.angle(pair, deg=True)]
    row = rows.splitlines()[6 * 73 + 14]
    assert_allclose(np.array(row.split(), float), expected, atol=1e-5)


@each_format
def test_tilted_left_hand_helix_comes_back(to, written):
    deck = deck_text("helix-tilted").replace("0.053 0.424", "0.053 -0.424")
    deck = deck.replace("0 0 0.012 0.0368 0 0.014", "0 0 0.012 0 0.0368 0.014")
    (helix,) = tables(
        deck.replace("RP 0 91 73 1001 0 0 2 5", "RP 0 37 73 1001 0 0 5 5")
    )
    assert helix.peak().handedness() == -1
    assert 30 <= helix.peak().theta <= 50
    (back,) = read_back(written(helix, to))
    back = back.resampled(like=helix)
    for component in ("total", "left", "right", "theta", "phi"):
        assert_allclose(back.gain(component), helix.gain(component), atol=1e-3)
    assert (back.handedness() == helix.handedness()).all()
    assert_allclose(np.exp(2j * np.radians(back.tilt() - helix.tilt())), 1, atol=1e-3)
    assert_allclose(np.angle(back.field("left") / helix.field("left")), 0, atol=1e-4)


@pytest.mark.parametrize(
    ("to", "counts"), [*((to, "13 25") for to in EXTENSIONS), ("grasp", "13 1")]
)
def test_phase_of_a_range_is_taken_out(to, counts, written):
    deck = (
        deck_text("dipole.plain").replace("37 73", counts).replace(" 5 5", " 15 15{}")
    )
    (plain,), (ranged,) = tables(deck.format("")), tables(deck.format(" 1000"))
    (back,) = read_back(written(ranged, to))
    true = plain.at(45, 0).field("phi")
    assert abs(np.angle(ranged.at(45, 0).field("phi") / true)) > 1
    assert abs(np.angle(back.at(45, 0).field("phi") / true, deg=True)) < 0.03


@each_format
@pytest.mark.parametrize("spelling", fields.SPELLINGS)
def test_any_spelling_of_a_sphere_keeps_its_own_samples(to, spelling, written):
    (back,) = read_back(written(source(*fields.SPELLINGS[spelling]), to))
    assert len(np.unique(back.theta)) == 37
    assert_is_skewed(back)


@each_format
def test_uneven_steps_are_resampled_and_a_step_may_be_chosen(to, written):
    uneven = source(np.r_[0:30:3, 30:181:5], np.arange(2, 360, 10))
    (back,) = read_back(written(uneven, to))
    assert np.diff(np.unique(back.theta)).max() <= 5
    assert_is_skewed(back, atol=1e-3)
    (back,) = read_back(written(uneven, to, step=12))
    assert list(np.unique(back.theta)) == list(range(0, 181, 12))
    with pytest.raises(necpol.SelectionError, match="20 million"):
        written(uneven, to, step=1e-3)
    with pytest.raises(necpol.SelectionError, match="step must be"):
        written(uneven, to, step=0)


@each_format
def test_interpolation_that_changes_the_gains_is_warned_of_once(to, written):
    deck = deck_text("helix-tilted").replace(
        "91 73 1001 0 0 2 5", "19 37 1001 0 {} 10 10"
    )
    (truth,), (askew,) = tables(deck.format(0)), tables(deck.format(4))
    with pytest.warns(necpol.NecPolWarning, match=r"interpolated.*step=10,") as caught:
        written([askew, askew.replace(frequency=2e9)][: 1 if to == "uan" else 2], to)
    assert len(caught) == 1
    stated = float(re.search(r"about (\S+) dB", str(caught[0].message))[1])
    (back,) = read_back(written(askew, to, step=10))
    assert abs(necpol.compare(truth, back).worst) < 2 * stated
    assert abs(necpol.compare(truth, *read_back(written(truth, to))).worst) < 1e-3


@each_format
@pytest.mark.parametrize("reach", [90, 180])
def test_there_is_no_field_under_the_ground(to, reach, written):
    sky = source(np.arange(0, reach + 1, 5), over_ground=True)
    (back,) = read_back(written(sky, to))
    assert back.gain()[back.theta > 90].max() < -290
    assert back.at(90, 40).gain() == pytest.approx(sky.at(90, 40).gain(), abs=1e-5)
    (back,) = read_back(written(sky.aligned("+x"), to))
    assert back.at(30, 0).gain() < -290
    assert back.at(30, 180).gain() == pytest.approx(sky.at(60, 0).gain(), abs=1e-3)


@pytest.mark.parametrize(
    ("theta", "phi"),
    [
        (np.arange(-90, 91, 5), [0, 90]),
        (np.arange(0, 41, 2), np.arange(0, 360, 10)),
        (np.arange(0, 181, 5), np.arange(0, 91, 5)),
        ([70], np.arange(0, 360, 10)),
    ],
    ids=["planes", "cap", "quarter", "cone"],
)
def test_only_grasp_takes_less_than_a_sphere(theta, phi, written):
    part = source(theta, phi)
    (back,) = read_back(written(part, "grasp"))
    assert len(back.theta) == len(part.theta)
    assert_is_skewed(back)
    for to in ("hfss", "uan"):
        with pytest.raises(necpol.SelectionError, match=r"needs a sphere.*Solve or"):
            written(part, to)


@each_format
def test_what_the_source_lacks_is_refused_and_nothing_is_written(to, written, tmp_path):
    whole, (unphased,) = source(), necpol.read(_icomp9(tmp_path))
    holed = np.where((whole.theta == 40) & (whole.phi == 50), np.nan, whole.total_db)
    for table, cause in [
        (whole.replace(e_theta=None, e_phi=None), "needs phases"),
        (unphased, "holds no phase"),
        (whole.replace(gain_type="relative"), r"as_directivity\(\)"),
        (whole.replace(total_db=holed), "without gaps"),
        ([whole, whole.replace(case=1)], "case=0"),
        ([whole, whole.rotated(z=90)], "table="),
    ]:
        with pytest.raises(necpol.SelectionError, match=cause):
            written(table, to)
    assert [path.name for path in tmp_path.iterdir()] == ["nine.cut"]


def _icomp9(folder):
    (path := folder / "nine.cut").write_text("a\n0 10 2 0 9 1 2\n1 0 2 1\n1 0 2 1\n")
    return path


def test_csv_gives_no_phases_that_are_not_true(tmp_path):
    (unphased,) = necpol.read(_icomp9(tmp_path))
    necpol.export(unphased, tmp_path / "a.csv", basis="ludwig3", phases=True)
    (back,) = necpol.read(tmp_path / "a.csv")
    assert back.e_theta is None
    for name in ("total", "theta", "phi", "left", "right", "co", "cross"):
        assert_allclose(back.gain(name), unphased.gain(name), atol=1e-9)
    assert_allclose(back.axial_ratio(), unphased.axial_ratio())


def test_csv_gives_no_rows_from_under_a_turned_ground(tmp_path):
    turned = source(over_ground=True).aligned("+x")
    ones = np.ones_like(turned.theta)
    for table in (turned, turned.replace(e_theta=ones, e_phi=ones, total_db=ones)):
        necpol.export(table, tmp_path / "a.csv", phases=True)
        (back,) = necpol.read(tmp_path / "a.csv")
        buried = fields.unit_vector(back.theta, back.phi)[:, 0] > 1e-6
        assert (np.isnan(back.gain()) == buried).all()
        assert (np.isnan(back.field("theta")) == buried).all()


@each_format
def test_a_files_cuts_give_way_to_its_sphere(to, written):
    (back,) = read_back(written([source(phi=[0]), source()], to))
    assert len(back.theta) > 2000


def test_only_uan_needs_a_frequency_chosen(written):
    band = [source(frequency=2e9), source(np.arange(0, 181, 10), frequency=1e9)]
    back = read_back(written(band, "hfss"))
    assert [table.frequency for table in back] == [1e9, 2e9]
    assert_is_skewed(back[0], atol=1e-3)
    with pytest.raises(necpol.SelectionError, match="frequency='1000 MHz'"):
        written(band, "uan")
    assert read_back(written(band, "uan", frequency="2 GHz"))[0].frequency == 2e9


@pytest.mark.parametrize("gain_type", ["gain", "directivity", "realized"])
def test_grasp_keeps_the_kind_of_gain_whatever_the_name(gain_type, written):
    table = source(gain_type=gain_type, name="realized directivity.out")
    assert read_back(written(table, "grasp"))[0].gain_type == gain_type


@each_format
def test_writer_keeps_the_contract_and_the_fixtures_bytes(to, written):
    check_writer(find_writer(to)[1])
    fixture = DATA / f"skew{EXTENSIONS[to]}"
    assert_is_skewed(*read_back(fixture))
    assert_same_words(written(source(), to, step=45), fixture)


def assert_same_words(path, fixture):
    pairs = zip(*(one.read_text().split() for one in (path, fixture)), strict=True)
    for word, expected in pairs:
        assert word == expected or float(word) == pytest.approx(
            float(expected), abs=2e-5
        )


DIPOLE = (
    "CE\nGW 1 11 0 0 -.5 0 0 .5 .001\nGE 0\nEX 0 1 6 0 1 0\nFR 0 3 0 0 140 5\nXQ\nEN\n"
)


def printed_impedances(path):
    lines = path.read_text().splitlines()
    rows = [lines[i + 3].split() for i, one in enumerate(lines) if "INPUT PARAM" in one]
    return [complex(float(row[6]), float(row[7])) for row in rows]


@pytest.mark.parametrize("z0", [50, 75.5])
def test_scikit_rf_reads_the_impedances_of_a_run_without_a_pattern(z0, written):
    path = written(solved(DIPOLE), "touchstone", z0=z0, comment="é\n# GHz Z MA R 1")
    network = consumer("skrf").Network(str(path))
    assert list(network.f) == [140e6, 145e6, 150e6]
    assert (network.z0 == z0).all()
    assert_allclose(network.z[:, 0, 0], printed_impedances(solved(DIPOLE)), rtol=1e-7)


def test_touchstone_keeps_the_contract_and_the_fixtures_bytes(written):
    check_writer(find_writer("touchstone")[1], solved(DIPOLE))
    path = written(necpol.load(solved(DIPOLE)), "touchstone")
    assert_same_words(path, DATA / "dipole.s1p")
    one = written(solved(DIPOLE), "touchstone", frequency="145 MHz")
    assert np.loadtxt(one, comments=["!", "#"])[0] == 145e6


def test_touchstone_needs_one_port_of_one_case(written):
    two = solved(DIPOLE.replace("FR", "EX 0 1 3 0 0 1\nFR"))
    with pytest.raises(necpol.SelectionError, match=r"has 2; .*port=0"):
        written(two, "touchstone")
    _, real, imaginary = np.loadtxt(
        written(two, "touchstone", port=1), comments=["!", "#"]
    ).T
    s11 = real + 1j * imaginary
    assert_allclose(50 * (1 + s11) / (1 - s11), necpol.load(two).impedance[:, 1], 1e-7)
    with pytest.raises(necpol.SelectionError, match="one run"):
        written(solved("two-antennas"), "touchstone", case="all")
    with pytest.raises(necpol.SelectionError, match="no impedance"):
        written(source(), "touchstone")
    with pytest.raises(necpol.SelectionError, match="z0 must be"):
        written(solved(DIPOLE), "touchstone", z0=-1)
