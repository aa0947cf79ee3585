"""Rings are named where no curve can be, and nothing hides a curve."""

from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from support import fields
from support.checks import assert_text_is_clear, colour_at, drawn_texts, pixels
from support.decks import solved

import mpl_necpol as necpol

TURNSTILE = necpol.sample("turnstile-over-ground")
ARRL = {"scale": "arrl", "normalize": True}
RED = (255, 0, 0)
CUTS = {
    "helix": lambda **k: necpol.plot(fields.helix(), basis="circular", **k),
    "spiral": lambda **k: necpol.plot(
        necpol.sample("spiral-mode1"), basis="linear", **k
    ),
    "yagi": lambda **k: necpol.plot(solved("yagi-10m"), theta="peak", **ARRL, **k),
    "yagi-half": lambda **k: necpol.plot(solved("yagi-10m"), phi=0, **ARRL, **k),
}


def ring_labels(ax):
    boxes = drawn_texts(ax.figure)
    ticks = (tick for tick in ax.yaxis.get_major_ticks() if tick.label1 in boxes)
    return {tick.get_loc(): boxes[tick.label1] for tick in ticks}


def middle(box):
    return box.get_points().mean(axis=0)


@pytest.mark.parametrize("angle", [None, 20, 160])
@pytest.mark.parametrize("name", CUTS)
def test_text_takes_no_pixel_of_a_curve(name, angle):
    ax = CUTS[name](color="r", linewidth=3)
    if angle:
        ax.set_rlabel_position(angle)
    with_text = pixels(ax.figure).astype(int)
    with mock.patch.object(Text, "draw"):
        without = (pixels(ax.figure) == RED).all(axis=-1)
    assert without.sum() > 1000
    assert np.abs(with_text[without] - RED).max() <= 2  # the rounding of smoothed edges


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
@pytest.mark.parametrize("name", ["helix", "yagi-half", "sky"])
def test_no_stroke_crosses_a_label_to_change_its_sign(name, style):
    with plt.style.context(style):
        ax = CUTS.get(name, lambda: necpol.plot_sky(TURNSTILE, ellipses=True))()
        boxes = ring_labels(ax)
        with mock.patch.object(Text, "draw"):
            image = pixels(ax.figure)
    assert len(boxes) >= 2
    for box in boxes.values():
        x0, y0, x1, y1 = box.padded(-1.5).extents.round().astype(int)
        assert (image[y0:y1, x0:x1] == 255).all()


@pytest.mark.parametrize("scale", ["db", "arrl", "power"])
def test_ruler_has_a_tick_and_a_label_level_with_each_ring(scale):
    ax = CUTS["helix"](scale=scale)
    boxes, image = ring_labels(ax), pixels(ax.figure)
    *inner, outermost = sorted(boxes)
    for level in inner:
        height = ax.transData.transform((0, level))[1]
        assert middle(boxes[level])[1] == pytest.approx(height, abs=2.5)
        row, column = round(height), round(boxes[level].x1) + 6
        assert image[row - 1 : row + 2, column].min() < 100
    assert boxes[outermost].y0 == pytest.approx(ax.bbox.y1, abs=1)


def test_panels_place_their_labels_alike():
    axes = plt.figure(figsize=(9, 4)).subplots(
        1, 2, subplot_kw={"projection": "necpol"}
    )
    for ax, name in zip(axes, ("helix", "spiral"), strict=True):
        CUTS[name](ax=ax).set_rlim(-25, 15)
    left, right = (
        [middle(box) - ax.bbox.p0 for box in ring_labels(ax).values()] for ax in axes
    )
    np.testing.assert_allclose(left, right, atol=0.5)


def test_ruler_goes_with_the_labels(ax):
    ax.set_yticklabels([])
    image = pixels(ax.figure)
    assert (image[round(ax.bbox.y1) - 10, : round(ax.bbox.x0)] == 255).all()


@pytest.mark.parametrize("inches", [3.5, 6.4])
@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
def test_half_disc_has_the_familiar_arrl_rings(style, inches):
    with plt.style.context([style, {"figure.figsize": (inches, inches)}]):
        ax = necpol.plot(TURNSTILE, **ARRL)
        assert sorted(ring_labels(ax))[-4:] == [-10, -6, -3, 0]
        assert_text_is_clear(ax.figure)


def test_rlabel_position_moves_the_labels_of_a_half_disc():
    ax = necpol.plot(TURNSTILE)
    level = min(ring_labels(ax))
    ax.set_rlabel_position(30)
    place = middle(ring_labels(ax)[level])
    assert place == pytest.approx(ax.transData.transform((np.pi / 6, level)), abs=3)
    ax.set_rlabel_position(90)
    box = ring_labels(ax)[level]
    x, y = ax.transData.transform((np.pi / 2, level))
    assert box.x0 < x < box.x1
    assert box.y1 < y


@pytest.mark.parametrize("scale", ["db", "arrl"])
def test_omnidirectional_cut_is_whole_and_apart_from_the_frame(scale):
    omni = necpol.Pattern(90, np.arange(0, 360, 2), total_db=2.15)
    ax = necpol.plot(omni, scale=scale, normalize=True, color="r", linewidth=2.5)
    for degrees in range(0, 360, 40):
        assert colour_at(ax, np.radians(degrees), 0) == RED
    x, y = ax.transData.transform((np.pi / 2, 0)).round().astype(int)
    outwards = pixels(ax.figure)[y - 4 : y + 10, x + 3]
    assert (outwards == RED).all(axis=1).sum() >= 2
    assert (outwards[7:9] == 255).all()
    assert outwards[9:].min() < 200


@pytest.mark.parametrize("style", ["default", "mpl_necpol.ieee"])
@pytest.mark.parametrize("angle", [0, 45, 90, 135, 200, 270])
@pytest.mark.parametrize("name", ["helix", "yagi", "yagi-half"])
def test_moving_the_labels_keeps_every_ring_and_its_label(name, angle, style):
    with plt.style.context(style):
        ax = CUTS[name]()
        rings = sorted(ring_labels(ax))
        ax.set_rlabel_position(angle)
        assert sorted(ring_labels(ax)) == rings
        assert_text_is_clear(ax.figure)
