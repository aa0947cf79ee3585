"""One test for each reliance on matplotlib's internals."""

import ast
from pathlib import Path

import numpy as np
import pytest
from support.checks import assert_text_is_clear, drawn_texts, on_disc

import mpl_necpol as necpol


def test_change_of_scale_puts_our_transform_back(ax):
    ax.set_rlim(-40, 0)
    ax.set_yscale("symlog")
    ax.set_yscale("linear")
    assert on_disc(ax, 30, -np.inf) == 0


def test_half_disc_reaches_the_corners_of_its_box(ax):
    ax.set_thetalim(0, np.pi)
    ax.figure.canvas.draw()
    edge = ax.transData.transform((0, ax.get_rmax()))
    assert edge == pytest.approx((ax.bbox.x1, ax.bbox.y0), abs=0.01)
    assert ax.bbox.width == pytest.approx(2 * ax.bbox.height)


def test_frame_is_up_to_date_without_a_draw(ax):
    ax.set_thetalim(0, np.pi / 2)
    ax.get_tightbbox()
    assert (ax.patch.theta1, ax.patch.theta2) == pytest.approx((0, 90))


def test_users_ring_at_the_floor_stays(ax):
    ax.set_rlim(-30, 0)
    ax.set_rticks([-30, -10, 0])
    assert list(ax.get_yticks()) == [-30, -10, 0]


def test_ticks_keep_our_alignment_through_a_draw(ax):
    ax.set_thetalim(0, np.pi)
    ax.set_rlabel_position(90)
    ax.figure.canvas.draw()
    assert ax.get_yticklabels()[0].get_horizontalalignment() == "center"
    assert ax.get_xticklabels()[0].get_horizontalalignment() == "left"


def test_axis_with_a_label_still_draws_it(ax):
    ax.set(xlabel="Angle", ylabel="Level")
    assert {ax.xaxis.label, ax.yaxis.label} < drawn_texts(ax.figure).keys()
    assert_text_is_clear(ax.figure)


def test_title_clears_the_labels_unless_it_was_placed(ax):
    ax.set_title("Lifted", loc="left")
    assert_text_is_clear(ax.figure)
    ax.set_title("Placed", y=0.5)
    ax.figure.canvas.draw()
    assert ax.title.get_position()[1] == 0.5


def test_internals_are_named_nowhere_else():
    internals = {
        "_update_transScale",
        "axesLim",
        "base",
        "_update_ticks",
        "_autotitlepos",
    }
    users = {
        path.name
        for path in Path(necpol.__file__).parent.joinpath("plotting").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if {getattr(node, key, None) for key in ("attr", "name")} & internals
    }
    assert users == {"compat.py"}
