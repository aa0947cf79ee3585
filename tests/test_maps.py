"""The sky view, and what all views of a whole table share."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgba
from numpy.testing import assert_allclose
from support import fields
from support.checks import colour_at, legend_texts, on_disc, pixels, saved

import mpl_necpol as necpol

WHITE = (255, 255, 255)
spelt = pytest.mark.parametrize(
    "angles", fields.SPELLINGS.values(), ids=fields.SPELLINGS
)
both_views = pytest.mark.parametrize("view", [necpol.plot_sky, necpol.plot_3d])


@pytest.fixture
def sky():
    ax = plt.subplot(projection="necpol-sky")
    ax.set(xticks=[], yticks=[])
    return ax


def brightest(mesh):
    row, column = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    phi, radius = mesh.get_coordinates()[row : row + 2, column : column + 2].mean(
        axis=(0, 1)
    )
    return radius, np.degrees(phi)


@spelt
def test_beam_is_at_its_place_in_the_sky(angles):
    ax = necpol.plot_sky(fields.pattern(fields.beam(40, 60), *angles))
    assert brightest(ax.collections[0]) == pytest.approx((40, 60))
    assert on_disc(ax, 60, 40) == pytest.approx(40 / 90 * np.exp(1j * np.radians(60)))


def test_lower_hemisphere_has_its_own_pole_at_the_centre():
    ax = necpol.plot_sky(fields.pattern(fields.beam(150, 60)), hemisphere="lower")
    assert brightest(ax.collections[0]) == pytest.approx((30, 60))
    assert [text.get_text() for text in ax.get_yticklabels()] == ["150°", "120°"]
    assert ax.format_coord(np.radians(60), 30) == "θ = 150.0°, φ = 60.0°"
    with pytest.raises(necpol.SelectionError, match="shows the lower"):
        ax.contour(fields.helix(), hemisphere="upper")


@pytest.mark.parametrize("method", ["pcolormesh", "contourf"])
@pytest.mark.parametrize("step", [5, 30])
def test_map_has_no_seam_and_no_hole(method, step, sky):
    theta, phi = (
        one.ravel()
        for one in np.meshgrid(np.arange(10, 91, 10), np.arange(0, 360, step))
    )
    getattr(sky, method)(necpol.Pattern(np.r_[0, theta], np.r_[0, phi], total_db=2.2))
    image = pixels(sky.figure)
    (x, y), (edge, _) = sky.transData.transform([(0, 0), (0, 90)])
    rows, columns = np.indices(image.shape[:2])
    inside = np.hypot(columns - x, rows - y) < edge - x - 3
    assert len(np.unique(image[inside], axis=0)) == 1
    assert tuple(image[inside][0]) != WHITE


@pytest.mark.parametrize("method", ["pcolormesh", "contourf"])
def test_partial_grid_leaves_the_rest_blank(method, sky):
    getattr(sky, method)(
        fields.pattern(fields.huygens, range(0, 61, 10), range(-40, 41, 10))
    )
    places = {
        (0, 30): False,
        (-35, 55): False,
        (43, 50): True,
        (180, 30): True,
        (0, 63): True,
    }
    assert {
        (p, t): colour_at(sky, np.radians(p), t) == WHITE for p, t in places
    } == places


def test_contour_lies_at_the_closed_forms_angle(sky):
    contours = sky.contour(fields.pattern(fields.huygens), levels=[20 * np.log10(1.5)])
    assert_allclose(contours.get_paths()[0].vertices[:, 1], 60, atol=1e-6)


@pytest.mark.parametrize("null", [-np.inf, -999.99])
def test_null_is_coloured_but_does_not_set_the_range(null, sky):
    theta, phi = np.meshgrid(range(0, 91, 10), range(0, 360, 10))
    mesh = sky.pcolormesh(
        necpol.Pattern(theta, phi, total_db=np.where(theta, -theta, null))
    )
    assert mesh.get_clim() == (-50, -10)
    assert colour_at(sky, 1, 2) == tuple(mesh.cmap(0.0, bytes=True)[:3])


@pytest.mark.parametrize(("quantity", "limit"), [("phase", 180), ("tilt", 90)])
def test_angles_get_a_cyclic_map(quantity, limit, sky):
    mesh = sky.pcolormesh(fields.helix(), quantity=quantity, basis="right")
    assert mesh.get_clim() == (-limit, limit)
    assert_allclose(mesh.cmap(0.0), mesh.cmap(1.0), atol=0.02)


def test_plain_arrays_go_to_matplotlib(sky):
    assert sky.pcolormesh([0, 1, 2], [0, 45], [[3, 4]]).get_clim() == (3, 4)


def outlines(collection):
    phi, radius = np.array([path.vertices[:36] for path in collection.get_paths()]).T
    return (radius * np.exp(1j * phi)).T


@pytest.mark.parametrize("hemisphere", ["upper", "lower"])
@pytest.mark.parametrize("towards", [0, 30])
def test_dipoles_ellipses_lie_along_it_near_the_pole(hemisphere, towards, sky):
    along = np.exp(1j * np.radians(towards))
    dipole = fields.pattern(fields.from_vector((along.real, along.imag, 0)))
    shapes = outlines(sky.ellipses(dipole, hemisphere=hemisphere))
    centres = shapes.mean(axis=1, keepdims=True)
    near = (shapes - centres)[np.abs(centres[:, 0]) < 20] / along
    assert len(near) == 7
    assert np.abs(near.imag).max() < 0.03 * np.abs(near.real).max()


def test_ellipses_are_spread_evenly_with_their_true_shape(sky):
    shapes = outlines(sky.ellipses(fields.pattern(fields.crossed_dipoles)))
    centres = shapes.mean(axis=1)
    apart = np.abs(centres[:, None] - centres) + 999 * np.eye(len(centres))
    assert 10 < apart.min() <= apart.min(axis=1).max() < 20
    lengths = np.abs(shapes - centres[:, None])
    assert_allclose(
        lengths.min(axis=1) / lengths.max(axis=1), np.cos(np.radians(abs(centres)))
    )


@pytest.mark.parametrize(
    ("hemisphere", "fill"), [("upper", "white"), ("lower", "black")]
)
def test_hands_differ_in_grey_and_have_a_key(hemisphere, fill):
    ax = necpol.plot_sky(
        fields.pattern(fields.crossed_dipoles), hemisphere=hemisphere, ellipses=True
    )
    assert {tuple(colour) for colour in ax.collections[1].get_facecolors()} == {
        to_rgba(fill)
    }
    key = dict(zip(legend_texts(ax), ax.get_legend().legend_handles, strict=True))
    assert key[
        "Right-hand" if fill == "white" else "Left-hand"
    ].get_facecolor() == to_rgba(fill)


@both_views
def test_fine_sphere_makes_a_small_pdf_with_real_text(view):
    pdf = saved(
        view(fields.pattern(fields.lopsided, range(181), range(361))).figure, "pdf"
    )
    assert len(pdf) < 500_000
    assert b"/Font" in pdf


@both_views
def test_single_cut_is_refused_with_the_card_for_a_grid(view):
    with pytest.raises(necpol.SelectionError, match="RP 0 37 73"):
        view(fields.sample("spiral-mode1")[0])


@both_views
def test_pair_is_refused_with_its_components(view):
    with pytest.raises(necpol.SelectionError, match="'left' or 'right'"):
        view(fields.helix(), basis="circular")
