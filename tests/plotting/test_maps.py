"""The sky view, and what all views of a whole table share."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgba
from numpy.testing import assert_allclose
from support import fields
from support.checks import colour_at, legend_texts, on_disc, one_warning, pixels, saved
from support.outside import DATA

import mpl_necpol as necpol

WHITE = (255, 255, 255)
spelt = pytest.mark.parametrize(
    "angles", fields.SPELLINGS.values(), ids=fields.SPELLINGS
)
each_view = pytest.mark.parametrize(
    "view", [necpol.plot_sky, necpol.plot_3d, necpol.plot_map]
)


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
    assert [text.get_text() for text in ax.get_yticklabels()] == [
        "180°",
        "150°",
        "120°",
        "θ = 90°",
    ]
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


@pytest.mark.parametrize(
    "keywords", [{}, {"normalize": True}, {"range_db": 20}, {"quantity": "axial_ratio"}]
)
def test_hemispheres_of_one_table_share_their_colours(keywords):
    front, back = (
        necpol.plot_sky(fields.helix(), hemisphere=side, **keywords).collections[0]
        for side in ("upper", "lower")
    )
    assert front.get_clim() == back.get_clim()
    if "quantity" not in keywords:
        gain, theta = fields.helix().gain(), fields.helix().theta
        ahead = gain.max() - gain[theta >= 90].max()
        assert front.get_array().max() - back.get_array().max() == pytest.approx(ahead)


def reflector(reach=7, peak=40, phi=range(0, 360, 10)):
    theta, phi = np.meshgrid(np.linspace(0, reach, 36), phi)
    return necpol.Pattern(
        theta,
        phi,
        *fields.crossed_dipoles(theta, phi),
        total_db=peak - 3 * theta**2,
        gain_type="gain",
    )


@pytest.mark.parametrize("view", [necpol.plot_sky, necpol.plot_map])
@pytest.mark.parametrize(
    ("peak", "range_db", "limits"),
    [(40, None, (-10, 40)), (-30, None, (-70, -30)), (41, 3, (38, 41))],
)
def test_colour_range_follows_the_level(view, peak, range_db, limits):
    ax = view(reflector(peak=peak), range_db=range_db)
    assert ax.collections[0].get_clim() == limits


def test_narrow_table_fills_the_disc_with_its_ellipses():
    ax = necpol.plot_sky(reflector(), ellipses=True)
    assert ax.get_ylim() == (0, 7)
    shapes = outlines(ax.collections[1])
    assert len(shapes) > 60
    assert 6 < np.abs(shapes).max() <= 7


def test_zoom_holds_every_table_and_yields_to_the_user(sky):
    sky.contour(reflector(20), levels=[0])
    sky.contour(reflector(7), levels=[0])
    assert sky.get_ylim() == (0, 20)
    sky.contour(reflector(80), levels=[0])
    assert sky.get_ylim() == (0, 90)
    sky.set_ylim(0, 45)
    sky.contour(reflector(7), levels=[0])
    assert sky.get_ylim() == (0, 45)


def test_every_ellipse_key_shows_on_a_dark_page():
    with plt.style.context("dark_background"):
        mixed = fields.pattern(fields.from_vector((1, 0, 1j)))
        ax = necpol.plot_sky(mixed, ellipses=True)
        image = pixels(ax.figure)
    assert legend_texts(ax) == ["Right-hand", "Left-hand", "Linear"]
    for key in ax.get_legend().legend_handles:
        x0, y0, x1, y1 = key.get_window_extent().padded(3).extents.astype(int)
        assert (image[y0:y1, x0:x1].min(axis=-1) > 150).sum() > x1 - x0


def cross():
    """Return a plane and a cone in one table."""
    angle = np.arange(0, 360, 5)
    theta, phi = np.r_[angle, 0 * angle + 90], np.r_[0 * angle, angle]
    return necpol.Pattern(theta, phi, *fields.huygens(theta, phi))


FEW_CUTS = {
    "3 planes": fields.pattern(fields.huygens, np.linspace(-7, 7, 161), [0, 45, 90]),
    "2 planes": fields.pattern(fields.huygens, phi=[0, 90, 180, 270]),
    "3 cones": fields.pattern(fields.huygens, [0, 3.5, 7], range(0, 360, 2)),
    "2 cuts": cross(),
}


@pytest.mark.parametrize("cuts", FEW_CUTS)
def test_few_cuts_are_refused_by_a_map_and_warned_of_by_the_older_views(cuts):
    for projection in ("rectangular", "mollweide", "uv"):
        with pytest.raises(necpol.SelectionError, match=f"only {cuts}"):
            necpol.plot_map(FEW_CUTS[cuts], projection=projection)
    assert not plt.get_fignums()
    for view in (necpol.plot_sky, necpol.plot_3d):
        with one_warning(f"only {cuts}"):
            view(FEW_CUTS[cuts])


@pytest.mark.parametrize(
    ("theta", "phi"),
    [
        (range(0, 181, 45), range(0, 360, 45)),
        (range(181), range(0, 360, 45)),
        (range(0, 181, 5), [-5, 0, 5]),
        ([80, 85, 90], range(0, 360, 5)),
    ],
)
def test_coarse_grid_or_strip_is_no_few_cuts(theta, phi):
    mesh = necpol.plot_map(fields.pattern(fields.huygens, theta, phi)).collections[0]
    assert mesh.get_array().count() >= len(theta) * len(phi)


def on_sky_axes(method):
    def view(source, **keywords):
        ax = plt.figure().add_subplot(projection="necpol-sky")
        getattr(ax, method)(source, **keywords)
        return ax

    return view


@pytest.mark.parametrize(
    "view",
    [necpol.plot_sky, necpol.plot_3d, necpol.plot_map, on_sky_axes("pcolormesh")],
)
def test_boresight_and_type_are_applied_first(view):
    # This beam's directivity is 4π / ∮exp(16 (cos γ − 1)) dΩ = 32.
    beam = fields.pattern(fields.beam(90, 0))
    drawn = view(beam, boresight="+x", as_type="directivity").collections[0]
    values = drawn.get_array()
    assert values.max() == pytest.approx(10 * np.log10(32), abs=0.02)
    assert values.flat[0] == pytest.approx(values.max())  # the first is on +z

    helix = fields.helix()
    (impedance,) = np.ravel(helix.metadata["impedance"])
    accepted = 1 - abs((impedance - 25) / (impedance + 25)) ** 2
    realized = view(helix, as_type="realized", z0=25).collections[0].get_array()
    assert realized.max() == pytest.approx(
        helix.gain().max() + 10 * np.log10(accepted), abs=0.01
    )


def test_contours_and_ellipses_take_a_boresight(sky):
    along_x = fields.pattern(fields.from_vector((0, 1, -1j)))
    assert {
        tuple(colour)
        for colour in sky.ellipses(along_x, boresight="+x").get_facecolors()
    } == {to_rgba("white")}
    lines = sky.contour(along_x, boresight="+x", levels=[10 * np.log10(1.25)])
    assert_allclose(lines.get_paths()[0].vertices[:, 1], 60, atol=0.05)


def test_few_planes_are_still_refused_when_turned():
    with pytest.raises(necpol.SelectionError, match="holds only"):
        necpol.plot_map(FEW_CUTS["2 planes"], boresight=(30, 40))


@each_view
def test_fine_sphere_makes_a_small_pdf_with_real_text(view):
    pdf = saved(
        view(fields.pattern(fields.lopsided, range(181), range(361))).figure, "pdf"
    )
    assert len(pdf) < 500_000
    assert b"/Font" in pdf


@each_view
def test_single_cut_is_refused_with_the_card_for_a_grid(view):
    with pytest.raises(necpol.SelectionError, match="RP 0 37 73"):
        view(fields.sample("spiral-mode1")[0])
    with pytest.raises(necpol.SelectionError, match=r"single cut.*Give a Pattern"):
        view(fields.helix().cut(phi=0))


@each_view
def test_two_cuts_of_a_vendor_are_counted_and_get_no_advice_on_nec(view):
    with pytest.raises(necpol.SelectionError, match="holds two cuts") as refusal:
        view(DATA / "tables" / "two-cuts.msi")
    assert str(refusal.value).endswith("θ and φ. Solve or measure those directions")


@each_view
def test_pair_is_refused_with_its_components(view):
    with pytest.raises(necpol.SelectionError, match="'left' or 'right'"):
        view(fields.helix(), basis="circular")
