"""The writers for propagation programs, checked at the positions that those read."""

import gzip
import re
import subprocess

import numpy as np
import pytest
from support.decks import deck_text, solved
from support.outside import DATA, splat

import mpl_necpol as necpol
from mpl_necpol.formats import msi, radio_mobile, voacap
from mpl_necpol.formats import splat as splat_format
from mpl_necpol.testing import check_reader, check_writer

WRITERS = {
    "msi": (msi, "beam.msi"),
    "radio-mobile": (radio_mobile, "beam.ant"),
    "splat": (splat_format, "beam.az"),
    "voacap": (voacap, "beam.13"),
}
CUTS = ["msi", "radio-mobile", "splat"]
every_writer = pytest.mark.parametrize("to", WRITERS)


def dbi(bearing, down):
    """A beam that is stronger to the east (-y) than the west, and below than above."""
    bearing, down = np.radians(bearing), np.radians(down)
    north, east = np.cos(down) * np.cos(bearing), np.cos(down) * np.sin(bearing)
    return 9 * north + 4 * east + 3 * np.sin(down)


def beam(theta=None, phi=None, shape=dbi, **more):
    theta = np.arange(0, 181, 2) if theta is None else theta
    theta, phi = np.meshgrid(theta, np.arange(0, 360, 2) if phi is None else phi)
    given = {"frequency": 435e6, "gain_type": "gain", "name": "beam"} | more
    return necpol.Pattern(theta, phi, total_db=shape(-phi, theta - 90), **given)


PEAK = beam().total_db.max()


@pytest.fixture
def written(tmp_path):
    def written(source, to, **options):
        path = tmp_path / WRITERS[to][1]
        necpol.export(source, path, to=to, writer_options=options)
        return path

    return written


def lines_of(path):
    return path.read_text().splitlines()


def close(value, within=0.011):
    return pytest.approx(value, abs=within)


def test_msi_runs_clockwise_and_downwards(written):
    lines = lines_of(written(beam(), "msi", elevation=0))
    assert lines[:4] == [
        "NAME beam",
        "FREQUENCY 435",
        f"GAIN {PEAK:.2f} dBi",
        "HORIZONTAL 360",
    ]
    assert (lines[364], len(lines)) == ("VERTICAL 360", 725)
    angle, loss = np.loadtxt(lines[4:364]).T
    assert (angle == np.arange(360)).all()
    assert PEAK - loss == close(dbi(angle, 0))
    angle, loss = np.loadtxt(lines[365:]).T
    assert PEAK - loss == close(dbi(0, angle))
    other_way = lines_of(written(beam(), "msi", clockwise=False, elevation=0))
    assert other_way[4 + 90] == f"90 {PEAK + 4:.2f}"


def test_msi_takes_the_cone_through_a_tilted_beam(written):
    (nec,) = necpol.read(solved("tilted-panel"))
    lines = lines_of(written(nec, "msi"))
    across, down = (np.loadtxt(rows)[:, 1] for rows in (lines[4:364], lines[365:]))
    peak = nec.peak()
    assert (across[0], down[0], down[round(peak.theta) - 90]) == (0, close(2.29), 0)
    for bearing in range(0, 360, 15):
        true = nec.at(peak.theta, -bearing).gain()
        assert peak.gain() - across[bearing] == close(true)
    assert lines_of(written(nec, "msi", elevation=0))[4] == "0 2.29"
    level = np.loadtxt(written(nec, "radio-mobile"))
    assert level[0] == level[450] == close(-2.29)


def test_msi_stays_on_the_horizon_where_that_has_the_peak_too(written):
    def ring(bearing, down):
        """A level dipole, which ripple makes strongest 30° down."""
        along = np.cos(np.radians(down)) * np.sin(np.radians(bearing))
        return -20 * along**2 + 0.03 * np.sin(np.radians(3 * down))

    assert lines_of(written(beam(shape=ring), "msi"))[4 + 90] == "90 20.03"


def test_advised_elevation_keeps_the_msi_file_as_it_is(written):
    with pytest.warns(necpol.NecPolWarning, match="elevation=-8 keeps"):
        warned = lines_of(written(beam(shape=panel).rotated(z=-40), "msi"))
    assert warned == lines_of(
        written(beam(shape=panel).rotated(z=-40), "msi", elevation=-8)
    )


def test_two_cuts_that_miss_the_beam_are_not_told_to_find_a_third(written):
    def steep(bearing, down):
        return panel(bearing + 50, down - 22)

    cuts = [beam([90], shape=steep), beam(phi=[0, 180], shape=steep)]
    with pytest.warns(necpol.NecPolWarning, match="solve or measure the whole sphere"):
        assert lines_of(written(cuts, "msi"))[4] == "0 5.00"


def test_radio_mobile_runs_clockwise_then_down_from_the_zenith(written):
    line = dict(enumerate(np.loadtxt(written(beam(), "radio-mobile")) + PEAK, 1))
    assert len(line) == 720
    expected = {1: 9, 91: 4, 181: -9, 271: -4, 361: -3, 451: 9, 541: 3, 631: -9}
    assert {number: line[number] for number in expected} == close(expected)
    assert (line[1], line[181]) == (line[451], line[631])


def test_voacap_has_fixed_columns_that_run_clockwise_and_upwards(written):
    lines = lines_of(written(beam(), "voacap"))
    assert [float(line.split()[0]) for line in lines[1:6]] == [4, 0, 13, 0, 435]
    assert len(lines) == 3606
    for bearing, up in [(0, 0), (90, 0), (37, 15), (271, 49), (359, 90)]:
        assert int(lines[6 + 10 * bearing][:9]) == bearing
        field = lines[6 + 10 * bearing + up // 10][9 + 7 * (up % 10) :][:7]
        assert float(field) == close(dbi(bearing, -up))


def efficiency_db(path):
    return float(lines_of(path)[4].split()[0])


def lossy_dipole(ohms):
    return solved(deck_text("dipole.plain").replace("EX", f"LD 4 1 11 11 {ohms} 0\nEX"))


def test_voacap_gets_the_efficiency_that_its_gains_hold(written, tmp_path):
    # The dipole's own resistance is 72.4 Ω, so a quarter of the power is radiated.
    (lossy,) = necpol.read(lossy_dipole(3 * 72.4))
    path = written(lossy, "voacap").rename(tmp_path / "source.13")
    assert efficiency_db(path) == efficiency_db(written(path, "voacap")) == -6
    assert necpol.read(path)[0].metadata["efficiency"] == close(0.25)
    assert efficiency_db(written(lossy, "voacap", efficiency=0.5)) == -3
    assert efficiency_db(written(lossy.as_directivity(), "voacap")) == 0


@pytest.mark.parametrize("ohms", [3e5, 1e7])
def test_efficiency_that_nec_rounds_away_is_asked_for(written, ohms):
    (lossy,) = necpol.read(lossy_dipole(ohms))
    with pytest.warns(necpol.NecPolWarning, match=r"efficiency=<ratio>.*average_gain"):
        written(lossy, "voacap")
    path = written(lossy, "voacap", efficiency=lossy.average_gain())
    assert efficiency_db(path) == close(10 * np.log10(72.4 / ohms), 0.1)


@pytest.mark.parametrize("wrong", [0, -3, 50, "half", np.nan])
def test_efficiency_must_be_a_ratio(written, wrong):
    with pytest.raises(necpol.NecPolError, match="must be a ratio"):
        written(beam(), "voacap", efficiency=wrong)


def panel(bearing, down):
    """A product of two cuts, as SPLAT! supposes: at a bearing of 50°, 8° down."""
    across = 6 * (np.cos(np.radians(bearing - 50)) - 1)
    return 12 + across - 20 * np.sin(np.radians(down - 8)) ** 2


@pytest.mark.parametrize(
    ("north", "west", "height"),
    [(0.01, -0.01, 10), (0.01, 0.01, 10), (-0.003, -0.006, 10), (-0.02, 0.01, 600)],
)
def test_splat_itself_finds_the_gain_towards_a_receiver(written, north, west, height):
    folder = written(beam(shape=panel), "splat").parent
    (folder / "beam.qth").write_text("TX\n40.5\n75.5\n300 m\n")
    (folder / "rx.qth").write_text(f"RX\n{40.5 + north}\n{75.5 + west}\n{height} m\n")
    (folder / "beam.lrp").write_text("15\n0.005\n301\n435\n5\n0\n0.5\n0.5\n")
    command = [splat(), "-t", "beam", "-r", "rx", "-metric"]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)
    report = (folder / "TX-to-RX.txt").read_text("latin-1")
    bearing, up, used = (
        float(re.search(rf"{label}([-+.\d]+)", report)[1])
        for label in ("Azimuth to RX: ", "angle to RX: ", r"towards RX: \S+ \(")
    )
    assert (up > 0) == (height > 300)
    assert used == close(panel(bearing, -up) - 12, 0.1)


def test_splat_files_cover_their_ranges_and_each_peaks_at_one(written):
    path = written(beam(shape=panel), "splat")
    for file, first, ends, top in [
        (path, "0", [0, 360], 50),
        (path.with_suffix(".el"), "0 0", [-10, 90], 8),
    ]:
        angle, ratio = np.loadtxt(file, skiprows=1).T
        assert file.read_text().endswith("\n")
        assert (lines_of(file)[0], list(angle[[0, -1]])) == (first, ends)
        assert (ratio.max(), angle[ratio.argmax()]) == (1, top)


@every_writer
def test_writer_keeps_the_contract_and_matches_its_fixture(written, to):
    check_writer(WRITERS[to][0])
    options = {"elevation": 0} if to == "msi" else {}
    for path in written(beam(), to, **options).parent.iterdir():
        fixture = DATA / f"{path.name}.gz"
        assert (
            lines_of(path)
            == gzip.decompress(fixture.read_bytes()).decode().splitlines()
        )
        check_reader(WRITERS[to][0], fixture)
        for table in necpol.read(fixture):
            if path.suffix != ".el":
                offset = table.total_db - dbi(-table.phi, table.theta - 90)
                assert np.ptp(offset) < 0.02


@pytest.mark.parametrize("to", CUTS)
def test_two_cuts_go_from_one_format_to_another(written, tmp_path, to):
    source = written(beam(), "msi", elevation=0).rename(tmp_path / "source.msi")
    horizontal = necpol.read(written(source, to))[0]
    assert horizontal.at(90, 270).gain() - horizontal.at(90, 90).gain() == close(8)


def test_yagi_over_ground_goes_to_voacap_with_nec_gains(written):
    (yagi,) = necpol.read(solved("yagi-10m"))
    (back,) = necpol.read(written(yagi, "voacap"))
    peak = yagi.peak()
    assert back.at(peak.theta, peak.phi).gain() == close(peak.gain())
    assert back.at(90, 0).gain() == -np.inf


@pytest.mark.parametrize("to", CUTS)
def test_yagi_over_ground_is_cut_at_its_take_off_angle_with_a_warning(written, to):
    (yagi,) = necpol.read(solved("yagi-10m"))
    with pytest.warns(necpol.NecPolWarning) as caught:
        cut = necpol.read(written(yagi, to))[0]
    assert "free space" in str(caught[0].message)
    front, back = (yagi.at(yagi.peak().theta, phi).gain() for phi in (0, 180))
    assert cut.at(90, 0).gain() - cut.at(90, 180).gain() == close(front - back, 0.02)


@pytest.mark.parametrize("to", CUTS)
def test_ground_is_warned_of_even_with_field_on_the_horizon(written, to):
    source = beam(np.arange(0, 91, 2), shape=panel, over_ground=True)
    with pytest.warns(necpol.NecPolWarning, match="free space.*elevation=0"):
        written(source.rotated(z=50), to)
    written(source, to, elevation=0)


def upwards(bearing, down):
    return -8 * np.sin(np.radians(down))


@pytest.mark.parametrize("to", CUTS)
def test_beam_at_the_zenith_is_warned_of(written, to):
    with pytest.warns(necpol.NecPolWarning, match="rotated") as caught:
        written(beam(shape=upwards), to)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "shape", [upwards, lambda bearing, down: dbi(bearing - 90, down)]
)
def test_advised_turn_brings_the_beam_to_the_front(written, shape):
    source = beam(np.arange(0, 181, 6), np.arange(0, 360, 6), shape)
    with pytest.warns(necpol.NecPolWarning) as caught:
        written(source, "msi")
    axis, angle = re.search(r"rotated\((.)=(.*?)\)", str(caught[0].message)).groups()
    lines = lines_of(written(source.rotated(**{axis: float(angle)}), "msi"))
    assert float(lines[4].split()[1]) < 0.5
    written(source, "msi", elevation=0)  # and this is not warned of


def test_elevation_names_the_horizontal_cut(written):
    level = np.loadtxt(written(beam(), "radio-mobile", elevation=-20)) + PEAK
    assert level[90] == close(dbi(90, 20))


@every_writer
@pytest.mark.parametrize(
    ("other", "way_out"),
    [
        ({"frequency": 440e6}, "frequency="),
        ({"case": 1}, "case="),
        ({"total_db": beam().total_db[::-1]}, "table="),
    ],
)
def test_several_antennas_are_refused(written, tmp_path, to, other, way_out):
    with pytest.raises(necpol.SelectionError, match=way_out):
        written([beam(), beam().replace(**other)], to)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("to", ["msi", "voacap"])
def test_gain_and_frequency_are_asked_for_where_the_source_lacks_them(written, to):
    bare = beam(gain_type="relative", frequency=None)
    with pytest.raises(necpol.SelectionError, match="gain=<dBi>"):
        written(bare, to)
    with pytest.raises(necpol.SelectionError, match="mhz=<MHz>"):
        written(bare, to, gain=20)
    with pytest.raises(necpol.NecPolError, match="positive"):
        written(bare, to, gain=20, mhz=0)
    table = necpol.read(written(bare, to, gain=20, mhz=14.2))[-1]
    assert (table.frequency, table.at(90, 0).gain()) == (14.2e6, close(29 - PEAK))


@every_writer
@pytest.mark.parametrize(
    "part", [{"theta": [90]}, {"phi": [0, 180]}, {"phi": np.arange(0, 91, 2)}]
)
def test_missing_directions_are_refused(written, tmp_path, to, part):
    with pytest.raises(necpol.SelectionError, match=r"lacks some.*Solve or measure"):
        written(beam(**part), to)
    assert not list(tmp_path.iterdir())


@every_writer
def test_card_that_is_advised_for_nec_gives_the_directions(written, to):
    def with_card(card):
        return solved(re.sub("RP .*", card, deck_text("dipole.plain")))

    with pytest.raises(necpol.SelectionError) as refusal:
        written(with_card("RP 0 1 1 1000 90 0 0 0"), to)
    card = re.search("'(RP .*)'", str(refusal.value))[1]
    assert necpol.read(written(with_card(card), to))[0].at(90, 0).gain() > -0.02


def test_lone_azimuth_cut_is_written_on_request(written):
    assert len(lines_of(written(beam([90]), "radio-mobile", vertical=False))) == 360
    path = written(beam([90]), "splat", vertical=False).with_suffix(".el")
    assert (np.loadtxt(path, skiprows=1)[:, 1] == 1).all()


def test_one_component_can_be_written(written):
    total = beam().total_db
    source = beam().replace(gains={"theta": total - 1, "phi": total - 6.87})
    assert lines_of(written(source, "msi", component="theta"))[2] == (
        f"GAIN {PEAK - 1:.2f} dBi"
    )


@pytest.mark.parametrize("to", ["msi", "voacap"])
def test_name_stays_one_line(written, to):
    path = written(beam(), to, name="a\nGAIN 99\r" + "x" * 200)
    assert lines_of(path)[0].removeprefix("NAME ") == "a GAIN 99 " + "x" * 60
    assert necpol.read(path)[-1].at(90, 0).gain() == close(9)
