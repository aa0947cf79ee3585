"""Assertions about patterns and figures."""

import io
import itertools
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

from mpl_necpol import NecPolWarning


@contextmanager
def one_warning(match):
    with pytest.warns(NecPolWarning, match=match) as caught:
        yield
    assert len(caught) == 1, [str(one.message) for one in caught]


def assert_same_tables(these, those, rtol=0.0):
    assert len(these) == len(those)
    for this, that in zip(these, those, strict=True):
        for name in ("frequency", "over_ground", "gain_type"):
            assert getattr(this, name) == getattr(that, name)
        for name in ("theta", "phi", "total_db", "e_theta", "e_phi"):
            if getattr(that, name) is None:
                assert getattr(this, name) is None
            else:
                np.testing.assert_allclose(
                    getattr(this, name), getattr(that, name), rtol
                )


def assert_same_components(this, that, decibels=0.03):
    """Compare every component that is within 20 dB of the total."""
    np.testing.assert_array_equal(this.gain(), that.gain())
    for name in ("theta", "phi", "left", "right", "co", "cross"):
        strong = that.gain(name) > np.maximum(that.gain() - 20, -150)
        np.testing.assert_allclose(
            this.gain(name)[strong], that.gain(name)[strong], atol=decibels
        )


def drawn_texts(figure):
    """Return each text that a draw puts on the page, with its box."""
    boxes, draw = {}, Text.draw

    def spy(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = text.get_window_extent(renderer).frozen()

    with mock.patch.object(Text, "draw", spy):
        figure.canvas.draw()
    return boxes


def assert_text_is_clear(figure):
    boxes = drawn_texts(figure)
    assert len(boxes) > 5
    page = figure.bbox.padded(0.5)
    for text, box in boxes.items():
        inside = page.contains(box.x0, box.y0) and page.contains(box.x1, box.y1)
        assert inside, f"{text.get_text()!r} leaves the figure"
    for (one, box), (other, beside) in itertools.combinations(boxes.items(), 2):
        assert not box.padded(-0.1).overlaps(beside), (
            f"{one.get_text()!r} overlaps {other.get_text()!r}"
        )


def on_disc(ax, degrees, level):
    """Return where a point is drawn, as a complex number with the frame at 1."""
    ax.figure.canvas.draw()
    points = [(0, ax.get_rmin()), (0, ax.get_rmax()), (np.radians(degrees), level)]
    centre, edge, point = (complex(*xy) for xy in ax.transData.transform(points))
    return (point - centre) / abs(edge - centre)


def assert_whole_when_tight(figure):
    """Check that ``bbox_inches="tight"`` keeps all the ink of the plain picture."""

    def ink(**keywords):
        figure.savefig(file := io.BytesIO(), dpi=100, **keywords)
        file.seek(0)
        return (1 - imread(file)[..., :3]).sum(axis=2)

    def extent(image):
        return [np.ptp(indices) for indices in np.nonzero(image > 0.2)]

    plain, tight = ink(), ink(bbox_inches="tight")
    assert extent(tight) == pytest.approx(extent(plain), abs=3)
    assert tight.sum() == pytest.approx(plain.sum(), rel=0.02)


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[::-1, :, :3]


def colour_at(ax, x, y):
    """Return the drawn colour, 0 to 255, at a point in data coordinates."""
    image = pixels(ax.figure)
    column, row = ax.transData.transform((x, y)).astype(int)
    return tuple(image[row, column])


def saved(figure, format):
    figure.savefig(file := io.BytesIO(), format=format)
    return file.getvalue()


def labels(artists):
    return [artist.get_label() for artist in artists]


def legend_texts(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def metric_rows(ax):
    """Return the table of metrics: for each row's name, its cells by heading."""
    (table,) = (text for text in ax.texts if len(getattr(text, "rows", ())) > 1)
    (_, *headings), *rows = table.rows
    return {name: dict(zip(headings, cells, strict=True)) for name, *cells in rows}
