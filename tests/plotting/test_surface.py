"""The 3-D view."""

import pickle
import subprocess
import sys
import tracemalloc

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import Normalize
from mpl_toolkits.mplot3d import proj3d
from numpy.testing import assert_allclose
from support import fields
from support.checks import drawn_texts, pixels, saved

import mpl_necpol as necpol

TURNSTILE = necpol.read(necpol.sample("turnstile-over-ground"))[-1]


def levels(of, theta=range(0, 181, 5), phi=range(0, 360, 5), **keywords):
    theta, phi = np.meshgrid(theta, phi)
    return necpol.Pattern(
        theta, phi, total_db=of(theta, phi), gain_type="gain", **keywords
    )


REFLECTOR = levels(lambda t, p: 40 - 3 * t**2, np.arange(0, 7.01, 0.1))
FLAG = levels(
    lambda t, p: -30 - 20 * np.sin(np.radians(p / 2)) ** 2 * np.sin(np.radians(t)),
    range(0, 91, 5),
    over_ground=True,
)


def nodes(ax):
    return ax.collections[0].shape.points


def radii(ax):
    return np.linalg.norm(nodes(ax), axis=1)


def pixel_of(ax, point):
    return ax.transData.transform(proj3d.proj_transform(*point, ax.get_proj())[:2])


def coloured(ax):
    """Return which pixels of the axes the surface takes: all else is grey."""
    image = pixels(ax.figure).astype(int)
    x0, y0, x1, y1 = ax.bbox.extents.astype(int)
    return np.ptp(image[y0:y1, x0:x1], axis=-1) > 10


def grounds(ax):
    return [one for one in ax.artists if one.get_label() == "ground"]


@pytest.mark.parametrize("angles", fields.SPELLINGS.values(), ids=fields.SPELLINGS)
def test_beam_is_at_its_place(angles):
    ax = necpol.plot_3d(fields.pattern(fields.beam(40, 60), *angles))
    assert_allclose(nodes(ax)[radii(ax).argmax()], fields.unit_vector(40, 60))
    sides = [np.ptp(limits) for limits in (ax.get_xlim(), ax.get_ylim(), ax.get_zlim())]
    assert_allclose(sides, sides[0])
    assert_allclose(ax.get_box_aspect(), ax.get_box_aspect()[0])


@pytest.mark.parametrize(
    ("peak", "range_db", "shown"), [(0, None, 40), (45, None, 55), (0, 20, 20)]
)
def test_radius_is_linear_over_the_range(peak, range_db, shown):
    ax = necpol.plot_3d(levels(lambda t, p: peak - t / 3), range_db=range_db)
    some = radii(ax) > 0.1
    theta = np.degrees(np.arccos(nodes(ax)[some, 2] / radii(ax)[some]))
    assert_allclose(radii(ax)[some], 1 - theta / 3 / shown, atol=1e-6)
    assert_allclose(ax.collections[0].get_array(), peak - shown * (1 - radii(ax)))
    if range_db:
        assert ax.collections[0].get_clim() == (peak - range_db, peak)


def test_surface_covers_only_what_the_grid_has_above_the_ground():
    part = fields.pattern(fields.huygens, phi=range(0, 91, 10), over_ground=True)
    assert nodes(necpol.plot_3d(part)).min() > -1e-9


def test_handedness_is_right_above_crossed_dipoles_and_left_below():
    ax = necpol.plot_3d(fields.pattern(fields.crossed_dipoles), color_by="handedness")
    assert_allclose(
        ax.collections[0].get_array(), nodes(ax)[:, 2] / radii(ax), atol=0.002
    )
    names = [text.get_text() for text in ax.figure.axes[1].get_yticklabels()]
    assert names == ["Left", "Linear", "Right"]


@pytest.mark.parametrize("source", [fields.helix(), TURNSTILE, REFLECTOR, FLAG])
def test_surface_fills_its_axes_and_stays_inside_when_turned(source):
    ax = necpol.plot_3d(source)
    taken = coloured(ax)
    assert max(taken.any(axis=0).mean(), taken.any(axis=1).mean()) > 0.7
    for view in [(0, 0), (90, -90), (-40, 200)]:
        ax.view_init(*view)
        assert all(ax.bbox.contains(*pixel_of(ax, one)) for one in nodes(ax)[::97])


def test_colours_span_what_is_seen_of_a_broad_beam():
    surface = necpol.plot_3d(TURNSTILE).collections[0]
    low, high = surface.get_clim()
    assert high == np.nanmax(TURNSTILE.gain())
    assert 8 < high - low < 16
    assert surface.colorbar.extend == "min"


def test_coarse_table_has_no_facets():
    ball = levels(lambda t, p: -t / 20, range(0, 181, 15), range(0, 360, 15))
    ax = necpol.plot_3d(ball)
    ax.artists[0].set_visible(False)
    image = pixels(ax.figure).astype(int)
    x, y = pixel_of(ax, (0, 0, 0)).astype(int)
    middle = image[y - 80 : y + 80, x - 80 : x + 80]
    assert max(np.abs(np.diff(middle, axis=axis)).max() for axis in (0, 1)) <= 4
    assert np.ptp(middle, axis=(0, 1)).max() > 50


@pytest.mark.parametrize("look", [{}, {"alpha": 0.99}, {"ec": "none", "lw": 1}])
@pytest.mark.parametrize("elevation", [80, -80])
def test_near_side_is_the_one_that_is_seen(elevation, look):
    ax = necpol.plot_3d(levels(lambda t, p: -t / 18), cmap="bwr", **look)
    ax.view_init(elevation, 0)
    image = pixels(ax.figure)
    x, y = pixel_of(ax, (0, -0.1, 0)).astype(int)
    red, _, blue = image[y, x].astype(int)
    assert (red - blue) * np.sign(elevation) > 100


def test_alpha_lets_the_page_through_evenly():
    images = []
    for alpha in (1, 0.5):
        ax = necpol.plot_3d(fields.helix(), alpha=alpha)
        ax.artists[0].set_visible(False)
        images.append(pixels(ax.figure)[150:300, 250:330].astype(int))
    assert_allclose(images[1], (images[0] + 255) / 2, atol=3)


@pytest.mark.parametrize(
    "given",
    [{"vmin": -7, "vmax": 3}, {"norm": Normalize(-7, 3)}],
    ids=lambda given: " ".join(given),
)
def test_users_colour_range_is_kept(given):
    assert necpol.plot_3d(FLAG, **given).collections[0].get_clim() == (-7, 3)


@pytest.mark.parametrize("view", [(22, 52), (30, -60), (-20, 170)])
def test_each_name_lies_along_its_axis_and_off_the_surface(view):
    ax = plt.figure().add_subplot(projection="3d", elev=view[0], azim=view[1])
    necpol.plot_3d(fields.helix(), ax=ax)
    assert (ax.elev, ax.azim) == view
    boxes = {text.get_text(): box for text, box in drawn_texts(ax.figure).items()}
    taken, origin = coloured(ax), pixel_of(ax, (0, 0, 0))
    for name, way in zip("xyz", np.eye(3), strict=True):
        middle = boxes[name].get_points().mean(axis=0)
        ratio = complex(*middle - origin) / complex(*pixel_of(ax, way) - origin)
        assert abs(np.angle(ratio, deg=True)) < 2
        column, row = (middle - ax.bbox.p0).astype(int)
        assert not taken[row, column]
    assert ax.xaxis.get_ticklabels()[0] not in drawn_texts(ax.figure)


def test_arrows_take_the_axes_labels():
    ax = necpol.plot_3d(FLAG)
    ax.set_xlabel("N")
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.texts] == ["N", "y", "z"]


def test_shape_hides_what_is_inside_or_behind_it():
    shape = necpol.plot_3d(levels(lambda t, p: 0 * t)).collections[0].shape
    points = np.array([(0, 0, 0.5), (0, 0, -1.5), (0, 0, 1.1), (1.1, 0, -1)])
    assert list(shape.hides(points, np.array([0, 0, 1]))) == [True, True, False, False]


@pytest.mark.parametrize(("boresight", "up"), [("+z", 2), ("+x", 0)])
def test_ground_lies_across_the_zenith(boresight, up):
    ax = necpol.plot_3d(TURNSTILE.aligned(boresight))
    (ground,) = grounds(ax)
    assert_allclose(ground.rim[:, up], 0, atol=1e-9)
    assert np.ptp(ground.rim[:, 1]) > np.ptp(nodes(ax)[:, 1])


def test_second_call_replaces_the_frame():
    ax = necpol.plot_3d(fields.helix(), ax=necpol.plot_3d(TURNSTILE))
    assert (len(ax.texts), len(ax.collections), grounds(ax)) == (3, 1, [])


def test_fine_table_is_thinned_but_keeps_every_narrow_beam():
    theta, phi = np.meshgrid(np.linspace(0, 180, 401), np.linspace(0, 360, 811))
    gain = np.random.default_rng(0).normal(-25, 0.5, theta.shape)
    beams = {(403, 101): 10.0, (77, 302): 4.0, (640, 200): -2.0}
    for place, level in beams.items():
        gain[place] = level
    fine = necpol.Pattern(theta, phi, total_db=gain)
    tracemalloc.start()
    ax = necpol.plot_3d(fine)
    saved(ax.figure, "png")
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 80e6
    for place, level in beams.items():
        tip = fields.unit_vector(theta[place], phi[place]) * (level + 30) / 40
        assert np.linalg.norm(nodes(ax) - tip, axis=1).min() < 1e-6


@pytest.mark.parametrize("level", [-np.inf, np.nan])
def test_table_without_a_field_draws_only_the_frame(level):
    ax = necpol.plot_3d(levels(lambda t, p: np.where(t, level, -np.inf)))
    assert not coloured(ax).any()


def test_figure_can_be_pickled():
    figure = necpol.plot_3d(FLAG).figure
    assert (pixels(pickle.loads(pickle.dumps(figure))) == pixels(figure)).mean() > 0.97


def test_plain_calls_leave_scipy_alone():
    script = """
import io, sys, matplotlib, mpl_necpol as necpol
matplotlib.use("agg")
helix = necpol.read(necpol.sample("helix"))[2]
for view in (necpol.plot_3d, necpol.plot_sky, necpol.plot_map):
    view(helix).figure.savefig(io.BytesIO())
assert "scipy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
