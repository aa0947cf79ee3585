"""`plot_map`."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import colour_at, drawn_texts, saved

import mpl_necpol as necpol

WHITE = (255, 255, 255)
PLACES = {
    "rectangular": lambda theta, phi: (phi, theta),
    "mollweide": lambda theta, phi: np.radians([(phi + 180) % 360 - 180, 90 - theta]),
    "uv": lambda theta, phi: fields.unit_vector(theta, phi)[:2],
}
each_projection = pytest.mark.parametrize("projection", PLACES)
HUYGENS = fields.pattern(fields.huygens)
# Where (1 + cos θ) is 1.5.
AT_60 = 20 * np.log10(1.5)


def scattered(field, u, v):
    inside = np.hypot(u, v) <= 1
    u, v = u[inside], v[inside]
    theta, phi = np.degrees(np.arcsin(np.hypot(u, v))), np.degrees(np.arctan2(v, u))
    return necpol.Pattern(theta, phi, *field(theta, phi))


def uv_grid(field, reach=1, count=41):
    return scattered(field, *np.meshgrid(*[np.linspace(-reach, reach, count)] * 2))


def value_at(ax, x, y):
    """Return the value that the colour bar gives to the colour at a place."""
    mesh, shares = ax.collections[0], np.linspace(0, 1, 256)
    misses = mesh.cmap(shares, bytes=True)[:, :3] - np.array(colour_at(ax, x, y), int)
    return mesh.norm.inverse(shares[np.abs(misses).sum(axis=1).argmin()])


def numbers(ax):
    return {
        text: box for text, box in drawn_texts(ax.figure).items() if text in ax.texts
    }


@each_projection
@pytest.mark.parametrize("angles", fields.SPELLINGS.values(), ids=fields.SPELLINGS)
def test_beam_is_at_its_place(projection, angles):
    beam = fields.pattern(fields.beam(40, 250), *angles)
    ax = necpol.plot_map(beam, projection=projection)
    for theta in (40, 70):
        level = 20 * np.log10(np.e) * 8 * (np.cos(np.radians(theta - 40)) - 1)
        found = value_at(ax, *PLACES[projection](theta, 250))
        assert found == pytest.approx(level, abs=0.3)


def test_mollweide_names_theta_and_phi():
    ax = necpol.plot_map(HUYGENS, projection="mollweide")
    assert ax.yaxis.get_major_formatter()(np.radians(60)) == "30°"
    assert ax.xaxis.get_major_formatter()(np.radians(-60)) == "−60°"


@pytest.mark.parametrize(
    ("source", "x", "y"),
    [
        (HUYGENS, (0, 360), (180, 0)),
        (fields.pattern(fields.beam(90, 0)), (-180, 180), (180, 0)),
        (fields.pattern(fields.huygens, over_ground=True), (0, 360), (90, 0)),
        (
            fields.pattern(fields.huygens, range(60, 101, 5), range(-30, 41, 5)),
            (-30, 40),
            (100, 60),
        ),
        (
            fields.pattern(fields.huygens, range(8), range(150, 211, 5)),
            (150, 210),
            (7, 0),
        ),
    ],
)
def test_rectangle_holds_just_the_table_and_splits_no_beam(source, x, y):
    ax = necpol.plot_map(source, levels=2)
    assert_allclose([ax.get_xlim(), ax.get_ylim()], [x, y])
    assert not ax.collections[0].get_array()[:, 0].mask.all()
    inner = (x[0] + 0.01 * np.ptp(x), x[1] - 0.01 * np.ptp(x))
    assert WHITE not in [colour_at(ax, phi, np.mean(y) - 0.3) for phi in inner]


def test_uv_zooms_to_a_narrow_table():
    ax = necpol.plot_map(fields.pattern(fields.huygens, range(8)), projection="uv")
    reach = np.sin(np.radians(7))
    assert_allclose([ax.get_xlim(), ax.get_ylim()], [(-reach, reach)] * 2, rtol=2e-3)
    assert ax.get_aspect() == 1


def test_users_limits_and_labels_stay():
    ax = plt.subplot(xlim=(10, 50), ylabel="Down")
    necpol.plot_map(HUYGENS, ax=ax, levels=[0])
    assert (ax.get_xlim(), ax.get_ylim()) == ((10, 50), (180, 0))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("φ (°)", "Down")


def test_gap_stays_blank():
    holed = fields.pattern(fields.huygens, phi=[*range(0, 91, 5), *range(140, 271, 5)])
    assert colour_at(necpol.plot_map(holed), 115, 50) == WHITE


@each_projection
def test_contour_and_its_number_lie_at_the_closed_forms_angle(projection):
    ax = necpol.plot_map(HUYGENS, projection=projection, levels=[AT_60])
    shown, contours = numbers(ax), ax.collections[1]
    assert {text.get_text() for text in shown} == {"3.52183"}
    line = contours.get_transform().transform(contours.get_paths()[0].vertices)
    middles = [box.get_points().mean(axis=0) for box in shown.values()]
    x, y = ax.transData.inverted().transform(np.r_[line, middles]).T
    theta = {
        "rectangular": lambda: y,
        "mollweide": lambda: 90 - np.degrees(y),
        "uv": lambda: np.degrees(np.arcsin(np.hypot(x, y))),
    }[projection]()
    assert_allclose(theta, 60, atol=0.1)


def test_count_of_levels_gives_round_ones_and_each_a_number():
    ax = necpol.plot_map(fields.pattern(fields.beam(90, 180)), levels=3)
    assert list(ax.collections[1].levels) == [-30, -20, -10]
    assert {text.get_text() for text in numbers(ax)} == {"−30", "−20", "−10"}


@pytest.mark.parametrize("is_scattered", [False, True])
def test_no_contour_runs_along_a_wrap_of_phase(is_scattered):
    # The right hand's phase is −φ, so it wraps on the −u axis.
    source = (uv_grid if is_scattered else fields.pattern)(fields.crossed_dipoles)
    ax = necpol.plot_map(
        source, projection="uv", quantity="phase", basis="right", levels=[-90]
    )
    u, v = ax.collections[1].get_paths()[0].vertices.T
    assert np.abs(u).max() < 0.06
    assert v.max() > 0.9


@pytest.mark.parametrize("count", [15, 101])
def test_uv_grid_is_drawn_where_it_lies(count):
    ax = necpol.plot_map(uv_grid(fields.beam(25, 120), 0.6, count), projection="uv")
    assert_allclose([ax.get_xlim(), ax.get_ylim()], [(-0.6, 0.6)] * 2)
    peak = fields.unit_vector(25, 120)
    assert value_at(ax, *peak[:2]) == pytest.approx(0, abs=0.4)
    assert value_at(ax, 0, 0) == pytest.approx(69.49 * (peak[2] - 1), abs=0.4)


def test_scattered_directions_have_contours_and_keep_their_hole():
    u, v = np.random.default_rng(0).uniform(-1, 1, (2, 4000))
    around = np.hypot(u, v) > 0.3
    source = scattered(fields.huygens, u[around], v[around])
    ax = necpol.plot_map(source, projection="uv", levels=[AT_60])
    radius = np.hypot(*ax.collections[1].get_paths()[0].vertices.T)
    assert_allclose(radius, np.sin(np.radians(60)), atol=0.01)
    assert colour_at(ax, 0, 0) == WHITE
    assert colour_at(ax, 0.5, 0) != WHITE


@pytest.mark.parametrize("count", [15, 101])
def test_advice_on_scattered_directions_works(count):
    source = uv_grid(fields.huygens, 0.6, count)
    with pytest.raises(necpol.SelectionError, match=r"resampled\(theta, phi\).*'uv'"):
        necpol.plot_map(source)
    ax = necpol.plot_map(source.resampled(range(0, 31, 2), range(0, 360, 10)))
    level = 20 * np.log10(1 + np.cos(np.radians(20)))
    assert value_at(ax, 100, 20) == pytest.approx(level, abs=0.05)


def test_many_cuts_are_not_triangulated():
    angle = np.arange(0, 90, 0.5)
    theta = np.r_[angle, angle, angle, angle, 0 * angle + 30, 0 * angle + 60]
    phi = np.r_[np.repeat([0, 45, 90, 135], len(angle)), 4 * angle, 4 * angle]
    with pytest.raises(necpol.SelectionError, match="only a few cuts"):
        necpol.plot_map(necpol.Pattern(theta, phi, total_db=0), projection="uv")


@each_projection
def test_second_call_replaces_the_map_with_its_contours(projection):
    ax = necpol.plot_map(HUYGENS, projection=projection, levels=[0, 3])
    necpol.plot_map(fields.helix(), projection=projection, ax=ax)
    assert (len(ax.collections), len(ax.texts), len(ax.figure.axes)) == (1, 0, 2)
    assert ax.get_title() == "1296 MHz, helix.out"


@each_projection
@pytest.mark.parametrize("format", ["pdf", "svg"])
def test_map_is_pickled_and_saved(projection, format):
    figure = necpol.plot_map(HUYGENS, projection=projection, levels=[0]).figure
    assert len(saved(pickle.loads(pickle.dumps(figure)), format)) < 300_000


@pytest.mark.parametrize(
    ("keywords", "match"),
    [
        ({"projection": "polar"}, "mollweide"),
        ({"levels": -3}, r"\[-3\]"),
        ({"levels": "3"}, "a count"),
        ({"levels": [0, np.nan]}, "a count"),
    ],
)
def test_bad_keyword_is_refused(keywords, match):
    with pytest.raises(necpol.SelectionError, match=match):
        necpol.plot_map(HUYGENS, **keywords)


def test_axes_of_another_projection_is_refused():
    ax = necpol.plot_map(HUYGENS)
    with pytest.raises(necpol.SelectionError, match="shows the rectangular"):
        necpol.plot_map(HUYGENS, projection="uv", ax=ax)
    with pytest.raises(TypeError, match="projection='mollweide'"):
        necpol.plot_map(HUYGENS, projection="mollweide", ax=ax)


def test_pencil_beam_in_a_whole_hemisphere_fills_the_uv_map():
    theta, phi = np.meshgrid(np.arange(0, 90.1, 0.5), np.arange(0, 360, 10))
    dish = necpol.Pattern(theta, phi, total_db=40 - 3 * theta**2, gain_type="gain")
    assert 0.07 < necpol.plot_map(dish, projection="uv").get_xlim()[1] < 0.1


@pytest.mark.parametrize("levels", [5000, 10**12, np.linspace(-9, 3, 501), range(501)])
def test_too_many_levels_are_refused_before_anything_is_drawn(levels):
    with pytest.raises(necpol.SelectionError, match="the limit is 500"):
        necpol.plot_map(HUYGENS, levels=levels)
    assert plt.get_fignums() == []
    sky = plt.subplot(projection="necpol-sky")
    with pytest.raises(necpol.SelectionError, match="the limit is 500"):
        sky.contourf(HUYGENS, levels)
    with pytest.raises(necpol.SelectionError, match="the limit is 500"):
        sky.contour(HUYGENS, levels=levels)
    assert not sky.collections
