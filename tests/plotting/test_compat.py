"""One test for each reliance on matplotlib's internals."""

import ast
import importlib
import pkgutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.artist import Artist
from support.checks import assert_text_is_clear, drawn_texts, on_disc

import mpl_necpol as necpol
from mpl_necpol.plotting import compat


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


def test_disc_stands_back_for_a_title_of_several_lines(ax):
    ax.set_title("One\nTwo\nThree\nFour\nFive")
    assert_text_is_clear(ax.figure)


@pytest.mark.parametrize(
    ("args", "kwargs", "ends"),
    [
        ((0, 1), {}, (True, True)),
        (([0, 1],), {}, (True, True)),
        ((0,), {}, (True, False)),
        (((None, 1),), {}, (False, True)),
        ((), {"top": 1}, (False, True)),
        ((), {"ymin": 0}, (True, False)),
    ],
)
def test_callback_learns_which_ends_are_being_set(args, kwargs, ends):
    ax, seen = plt.subplot(), []
    ax.callbacks.connect(
        "ylim_changed", lambda _: seen.append(compat.ends_being_set("y"))
    )
    ax.set_ylim(*args, **kwargs)
    assert seen == [ends]


@pytest.mark.parametrize("size", [8, 14])
def test_estimate_of_the_angle_labels_holds_them_closely(size):
    ax = plt.subplot(projection="necpol-sky")
    ax.tick_params(labelsize=size)
    ax.figure.canvas.draw()
    estimate, true = (ax.xaxis.get_tightbbox(for_layout_only=b) for b in (True, False))
    spare = (estimate.get_points() - true.get_points()) * [[-1], [1]]
    assert (spare > -1).all()
    # It is the same on both sides, though "0°" is two digits shorter than "180°".
    assert (spare < 2 * size * ax.figure.dpi / 72).all()


def private_names(*objects):
    names = (name for thing in objects for name in dir(thing))
    return {name for name in names if name[0] == "_" and name[1] != "_"}


def private_names_in_matplotlib():
    """Return those of every kind of artist that a drawn figure holds."""
    figure = plt.figure(layout="constrained")
    for place, projection in enumerate([None, "polar", "3d", "mollweide"], 1):
        ax = figure.add_subplot(2, 2, place, projection=projection)
        ax.legend(ax.plot([0, 1], [0, 1]), ["a"])
    figure.canvas.draw()
    return private_names(figure.canvas, *figure.findobj())


def names_used(tree, module):
    """Yield the attributes of other objects, and all those of an artist's own class."""
    for node in tree.body:
        owner = getattr(module, getattr(node, "name", ""), None)
        is_artist = isinstance(owner, type) and issubclass(owner, Artist)
        for part in ast.walk(node):
            if isinstance(part, ast.FunctionDef) and is_artist:
                yield part.name
            elif isinstance(part, ast.Attribute) and (
                is_artist or ast.unparse(part.value) != "self"
            ):
                yield part.attr


def test_internals_are_named_nowhere_else():
    internals, used = private_names_in_matplotlib() | {"axesLim", "base"}, {}
    for found in pkgutil.walk_packages(necpol.__path__, "mpl_necpol."):
        if {"plotting", "datasheet", "viewer", "cli"} & set(found.name.split(".")):
            module = importlib.import_module(found.name)
            tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
            if names := internals.intersection(names_used(tree, module)):
                used[found.name] = names
    assert "_update_ticks" in used.pop(compat.__name__)
    assert used == {}
