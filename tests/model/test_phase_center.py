import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.decks import deck_text, tables

import mpl_necpol as necpol

HERTZ = 1575.42e6
WAVELENGTH = 299_792_458 / HERTZ
NEAR = (0.013, -0.027, 0.047)


def placed(field, position, *angles, noise=0):
    def moved(theta, phi):
        path = fields.unit_vector(theta, phi) @ position / WAVELENGTH
        path += np.random.default_rng(1).normal(0, noise / 360, path.shape)
        return [part * np.exp(2j * np.pi * path) for part in field(theta, phi)]

    return fields.pattern(moved, *angles, frequency=HERTZ)


@pytest.mark.parametrize("spelling", fields.SPELLINGS.values(), ids=fields.SPELLINGS)
@pytest.mark.parametrize("position", [NEAR, (1.5, -2, 3)], ids=["near", "far"])
@pytest.mark.parametrize(
    ("field", "component"),
    [
        (fields.crossed_dipoles, "right"),
        (fields.crossed_dipoles, necpol.Polarization(0)),
        (fields.from_vector((1, 1j, 0)), "left"),
        (fields.x_dipole, "co"),
        (fields.z_dipole, "theta"),
    ],
)
def test_moved_antenna_gives_back_its_place(field, component, position, spelling):
    center = placed(field, position, *spelling).phase_center(component)
    assert_allclose(center.position, position, atol=1e-9)
    assert center.rms < 1e-6


def test_noise_is_what_is_left_over():
    center = placed(fields.crossed_dipoles, (1, 1, 2), noise=5).phase_center("right")
    assert_allclose(center.position, (1, 1, 2), atol=0.002)
    assert center.rms == pytest.approx(5, rel=0.1)


def test_solver_moves_the_centre_with_the_antenna():
    deck = deck_text("gnss").replace("GE 0", "GM 0 0 0 0 0 .31 -.12 .5 0\nGE 0")
    before, after = (tables(name)[0].phase_center("right") for name in ("gnss", deck))
    assert_allclose(after.position - before.position, (0.31, -0.12, 0.5), atol=2e-4)
    assert np.hypot(*before.position[:2]) < 2e-4


def test_phase_that_winds_has_no_centre_and_says_so():
    with pytest.warns(necpol.NecPolWarning, match="no real centre"):
        placed(fields.crossed_dipoles, NEAR).phase_center("theta")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.phase_center("total"), "no single field"),
        (lambda p: p.phase_center("phi"), "has no Eφ field"),
        (lambda p: p.phase_center("theta", within=4), "too few directions"),
        (lambda p: p.phase_center("theta", within=80), "within 80° of .z. Solve"),
        (lambda p: p.replace(frequency=None).phase_center("theta"), "no frequency"),
        (
            lambda p: p.replace(e_theta=None, e_phi=None).phase_center("theta"),
            "without phases",
        ),
    ],
)
def test_what_fixes_no_centre_is_refused(call, message):
    with pytest.raises(necpol.SelectionError, match=message):
        call(placed(fields.z_dipole, NEAR, np.r_[0:61:5]))
