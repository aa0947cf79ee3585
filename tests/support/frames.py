"""nec2c's runs of one antenna in other steps and places, and how to judge by them."""

import re

import numpy as np
from numpy.testing import assert_allclose

import mpl_necpol as necpol

from .decks import deck_text, tables

COMPONENTS = ("total", "left", "right", "theta", "co")


def _run(deck, theta_step, phi_step, last_theta):
    counts = f"{last_theta // theta_step + 1} {360 // phi_step + 1}"
    card = f"RP 0 {counts} 1000 0 0 {theta_step} {phi_step}"
    return tables(re.sub("RP .*", card, deck))[0]


def helix(theta_step=5, phi_step=5, turn=(0, 0, 0), move=(0, 0, 0)):
    card = "GM 0 0 {} {} {} {} {} {} 0".format(*turn, *move)
    deck = re.sub("GM 0 0 0 40 .*", card, deck_text("helix-tilted"))
    return _run(deck, theta_step, phi_step, 180)


def yagi(theta_step=2, phi_step=5):
    return _run(deck_text("yagi-15m"), theta_step, phi_step, 90)


def on_rows(field, theta, phi, **keywords):
    return necpol.Pattern(theta, phi, *field(theta, phi), **keywords)


def without_phase(pattern):
    gains = {name: pattern.gain(name) for name in COMPONENTS}
    return pattern.replace(
        e_theta=None, e_phi=None, total_db=gains.pop("total"), gains=gains
    )


def _strong(truth, name):
    return truth.gain(name) > np.nanmax(truth.gain()) - 20


def assert_gains(found, truth, db, components=COMPONENTS):
    for name in components:
        strong = _strong(truth, name)
        assert_allclose(found.gain(name)[strong], truth.gain(name)[strong], 0, db)


def assert_phases(found, truth, degrees):
    for name in COMPONENTS[1:]:
        strong = _strong(truth, name)
        ratio = found.field(name)[strong] / truth.field(name)[strong]
        assert_allclose(np.angle(ratio, deg=True), 0, atol=degrees)
        assert_allclose(np.abs(ratio), 1, atol=0.02)
