"""GRASP grids and Remcom's files, written here from closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.formats import uan
from mpl_necpol.formats.grasp import grd
from mpl_necpol.testing import check_reader


def field(theta, phi):
    lean = 0.5 + fields.unit_vector(theta, phi) @ [0.1, 0.2, 0.15]
    return np.array(fields.lopsided(theta, phi)) * lean


def direction(igrid, x, y):
    """Return θ in 0…180 and φ, as TICRA defines each grid."""
    a, e = np.radians([x, y])
    if igrid == 7:
        return (y, x) if y >= 0 else (-y, x + 180)
    if igrid == 5:
        return np.hypot(x, y), np.degrees(np.arctan2(y, 0.0 - x))
    u, v = {
        1: (x, y),
        4: (0.0 - np.sin(a) * np.cos(e), np.sin(e)),
        6: (0.0 - np.sin(a), np.cos(a) * np.sin(e)),
        9: (np.sin(a) * np.cos(e), np.sin(e)),
        10: (np.sin(a), np.cos(a) * np.sin(e)),
    }[igrid]
    return np.degrees([np.arcsin(min(np.hypot(u, v), 1)), np.arctan2(v, u)])


def row(icomp, theta, phi):
    first, second = field(theta, phi)
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    if icomp > 1:
        first, second = cos * first - sin * second, sin * first + cos * second
    if icomp == 2:
        first, second = (first + np.array([1j, -1j]) * second) / np.sqrt(2)
    return " ".join(
        f"{part:.9E}" for one in (first, second) for part in (one.real, one.imag)
    )


def grid(igrid=7, icomp=1, sets=1, band="FREQUENCIES [GHz]:\n 1.5", size=40):
    x, y = np.linspace(-size, size, 5), np.linspace(-size, size / 2, 4)
    rows = [row(icomp, *direction(igrid, a, b)) for b in y for a in x]
    one = [f"{x[0]} {y[0]} {x[-1]} {y[-1]}", "5 4 0", *rows]
    top = ["Field data in grid", band, "++++", "1", f"{sets} {icomp} 2 {igrid}"]
    return "\n".join(top + ["0 0"] * sets + one * sets) + "\n"


def assert_true_field(table, atol=1e-6):
    assert_allclose(
        [table.e_theta, table.e_phi], field(table.theta, table.phi), atol=atol
    )


@pytest.mark.parametrize("icomp", [1, 2, 3])
@pytest.mark.parametrize("igrid", [1, 4, 5, 6, 7, 9, 10])
def test_every_grid_and_basis_gives_the_true_field(igrid, icomp, file_of):
    (table,) = necpol.read(file_of(grid(igrid, icomp, size=0.5 if igrid == 1 else 40)))
    assert (len(table.theta), table.frequency, table.gain_type) == (20, 1.5e9, "gain")
    assert_true_field(table)


def test_corners_of_a_uv_grid_are_no_directions(file_of):
    (table,) = necpol.read(file_of(grid(1, size=1)))
    assert len(table.theta) == 12
    assert_true_field(table)


def test_pole_is_taken_from_phi_0(file_of):
    text = grid().replace(row(1, 0, 20), row(1, 0, 0))
    assert text != grid()
    assert_true_field(*necpol.read(file_of(text)))


def test_rows_of_a_limited_grid_say_where_they_start(file_of):
    rows = ["2 2", row(1, 10, 30), row(1, 10, 60), "0 0", "1 1", row(1, 30, 0)]
    text = "\n".join(["++++\n1\n1 1 2 7\n0 0\n0 10 60 30\n3 3 1", *rows, ""])
    (table,) = necpol.read(file_of(text))
    assert (list(table.theta), list(table.phi)) == ([10, 10, 30], [30, 60, 0])
    (moved,) = necpol.read(file_of(text.replace("7\n0 0", "7\n1 2")))
    assert (moved.theta[0], moved.phi[0]) == (30, 60)
    with pytest.raises(necpol.ParseError, match="line 7: IS and IN"):
        necpol.read(file_of(text.replace("\n2 2\n", "\n3 2\n")))


@pytest.mark.parametrize(
    ("band", "expected"),
    [
        ("FREQUENCIES [MHz]:\n 100 200\n 300", [(1e8, 0), (2e8, 0), (3e8, 0)]),
        ("FREQUENCY:  82.0 GHz,", [(82e9, 0), (82e9, 1), (82e9, 2)]),
        ("FREQUENCY_NAME: 5 GHz", [(None, 0)] * 3),
    ],
)
def test_sets_are_frequencies_or_beams(band, expected, file_of):
    path = file_of(grid(sets=3, band=band))
    assert [(table.frequency, table.case) for table in necpol.read(path)] == expected
    check_reader(grd, path)


def test_frequencies_that_do_not_match_the_sets_are_not_guessed(file_of):
    with pytest.warns(necpol.NecPolWarning, match="2 frequencies for 4 sets"):
        tables = necpol.read(file_of(grid(sets=4, band="FREQUENCIES [GHz]:\n1 2")))
    assert [table.frequency for table in tables] == [None] * 4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5 4 0", "9000000 9000000 0", "20 million"),
        ("5 4 0", "5 5 0", "ends after 20 of"),
        ("5 4 0", "5 3 0", "expected the end"),
        ("1 1 2 7", "9000000 1 2 7", "a set's centre"),
        ("1 1 2 7", "1 4 2 7", "ICOMP 4"),
        ("1 1 2 7", "1 1 2 3", "IGRID 3"),
        (" 1.5", " 1,5", "expected frequencies"),
    ],
)
def test_bad_grid_is_refused(old, new, cause, file_of):
    with pytest.raises(necpol.NecPolError, match=cause):
        necpol.read(file_of(grid().replace(old, new)))


def remcom(keywords="", level=lambda size: 20 * np.log10(size), angle=float):
    theta, phi = (one.ravel() for one in np.mgrid[30:91:30, 0:361:90])
    pair = field(theta, phi)
    turned = [np.vectorize(angle)(one) for one in (theta, phi, *np.angle(pair, True))]
    rows = np.c_[turned[0], turned[1], level(abs(pair)).T, turned[2], turned[3]]
    ranges = {"phi": (0, 360, 90), "theta": (30, 90, 30)}
    header = [
        f"{axis}_{end} {angle(value):.7f}"
        for axis, values in ranges.items()
        for end, value in zip(("min", "max", "inc"), values, strict=True)
    ]
    body = [" ".join(f"{number:.7f}" for number in one) for one in rows]
    lines = ["begin_<parameters>", *header, "mag_phase", keywords, "end_<parameters>"]
    return "\n".join(lines + body) + "\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (remcom("magnitude dB\nfrequencyHz 1e9"), {}),
        (remcom("phase radians\ndirection radians", angle=np.radians), {}),
        (remcom("magnitude linear", np.square), {"level": "power"}),
        (remcom("Magnitude\tLinear", np.abs), {"level": "field"}),
        (
            remcom("maximum_gain 9", lambda size: 20 * np.log10(size) - 9),
            {"add_maximum_gain": True},
        ),
        (remcom("maximum_gain 9"), {"add_maximum_gain": False}),
    ],
    ids=range(6),
)
def test_uan_follows_its_keywords(text, options, file_of):
    (table,) = necpol.read(path := file_of(text), **options)
    assert (len(table.theta), table.gain_type) == (15, "gain")
    assert_true_field(table, atol=1e-5)
    check_reader(uan, path, **options)


def test_uan_with_remarks_gives_its_rows():
    (table,) = necpol.read(DATA / "tables" / "commented-header.uan")
    assert_allclose([table.gain("theta"), table.gain("phi")], [[1, 1], [2, 2]])
    assert_allclose(np.angle(table.field("phi"), deg=True), 4)


@pytest.mark.parametrize("mark", ["//", " //", "\t#", " !", " %", " ;"])
def test_uan_may_have_a_remark_on_and_under_each_line_of_its_header(mark, file_of):
    text = remcom("phase radians\ndirection radians\nfrequencyHz 1e9", angle=np.radians)
    *header, rows = text.split("\n", 12)
    remark = f"{mark} magnitude linear, 5°\n"
    (table,) = necpol.read(file_of("".join(one + remark * 2 for one in header) + rows))
    assert table.frequency == 1e9
    assert_true_field(table, atol=1e-5)


def test_maximum_gain_is_doubted_unless_it_is_the_peak(file_of):
    peak = necpol.read(file_of(remcom()))[0].peak().gain()
    assert_true_field(*necpol.read(file_of(remcom(f"maximum_gain {peak:.2f}"))))
    with pytest.warns(necpol.NecPolWarning, match="add_maximum_gain=True"):
        assert_true_field(*necpol.read(file_of(remcom("maximum_gain 9"))))


def test_uan_without_phases_gives_gains(file_of):
    text = "begin_<parameters>\nend_<parameters>\n0 0 3 -7\n10 0 2 -8\n"
    (table,) = necpol.read(file_of(text))
    assert (table.e_theta, list(table.gain("phi"))) == (None, [-7, -8])


def test_uan_that_ends_between_two_rows_is_warned_of(file_of):
    with pytest.warns(necpol.NecPolWarning, match="10 rows, .* make 15"):
        necpol.read(file_of("".join(remcom().splitlines(True)[:-5])))


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ("magnitude linear", "level='power' if .* 10 log.*level='field' if"),
        ("real_imag", "'real_imag' is not supported"),
        ("polarization lhcp_rhcp", "lhcp_rhcp' is not supported"),
        ("phi_inc 1e-300", "20 million"),
        ("frequencyHz 3,5e8", "line 9: expected frequencyhz and a number"),
    ],
)
def test_bad_uan_is_refused(keywords, cause, file_of):
    with pytest.raises(necpol.NecPolError, match=cause):
        necpol.read(file_of(remcom(keywords)))
