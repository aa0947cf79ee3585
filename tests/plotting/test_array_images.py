"""Pictures of feeds and arrays, each beside a test of its numbers."""

import functools
import runpy
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.marks import ieee, with_text
from support.outside import ROOT, nec2c

import mpl_necpol as necpol

DIPOLE = fields.pattern(fields.z_dipole, phi=range(0, 360, 2), frequency=299_792_458)


def gallery(script):
    nec2c()
    with mock.patch.object(plt, "show"):
        return runpy.run_path(ROOT / "examples" / f"{script}.py")


@functools.cache
def spiral():
    nec2c()
    return necpol.Multiport.solve(ROOT / "examples" / "decks" / "spiral-mode1.nec")


def modes():
    arms = np.arange(8)
    runs = [spiral().drive(1j ** (-m * arms / 2), name=f"Mode {m}") for m in (1, 2)]
    return necpol.plot(runs, basis="right", phi=0)


def cardioid():
    array = necpol.combine(DIPOLE, [1, -1j], positions=[[0, 0, 0], [0.25, 0, 0]])
    return necpol.plot(array, theta=90, range_db=30)


@with_text
@ieee
@pytest.mark.parametrize("draw", [modes, cardioid], ids=["modes", "cardioid"])
def test_whole_array(draw):
    return draw().figure


def test_modes_are_the_samples():
    for line, name in zip(modes().lines, ("spiral-mode1", "spiral-mode2"), strict=True):
        right = fields.sample(name)[0].cut(phi=0).gain("right")
        strong = right > -25
        assert_allclose(line.get_ydata()[strong], right[strong], atol=0.03)


def test_cardioid_is_its_closed_form():
    phi, level = cardioid().lines[0].get_data()
    right = 3 * np.cos(np.pi / 4 * (np.cos(phi) - 1)) ** 2
    assert_allclose(10 ** (level / 10), right, atol=0.004)


def test_gallerys_spiral_winds_its_phase_once_for_each_mode():
    first, *others = (
        run.patterns[0] for run in gallery("arrays/plot_spiral_modes")["modes"]
    )
    assert first.at(0, 0).gain("right") > first.at(0, 0).gain("left") + 40
    assert first.at(180, 0).handedness() == -1
    for table in others:
        assert table.at(0, 0).gain() < -50
        assert table.at(40, 0).gain("right") > table.at(40, 0).gain("left") + 10


def test_gallerys_hybrid_error_gives_the_closed_forms_axial_ratio():
    errors, ratios = gallery("arrays/plot_hybrid_error")["ax"].lines[0].get_data()
    # The second dipole lies 0.6 mm higher, which is 0.31° of phase.
    right = 20 * np.log10(np.tan(np.radians(45 + abs(errors + 0.313) / 2)))
    assert_allclose(ratios, right, atol=0.005)


def test_gallerys_rotation_cancels_the_wrong_hand_on_the_axis():
    made = gallery("arrays/plot_sequential_rotation")
    assert made["plain"].at(0, 0).axial_ratio() > 4
    assert made["rotated"].at(0, 0).axial_ratio() < 0.001
    assert made["rotated"].at(0, 0).handedness() == 1
