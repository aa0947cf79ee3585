"""Pictures of frames, differences, envelopes, masks and panels.

Their numbers are tested in test_frame_views.py and test_answer_views.py.
"""

import numpy as np
import pytest
from support import fields
from support.decks import tables
from support.marks import ieee, with_text

import mpl_necpol as necpol

MASK = necpol.Mask(
    [0, 20, 70, 180], lower=[9, 5, np.nan, np.nan], upper=[np.nan, np.nan, 3, 0]
)
PICTURES = {
    "planes": lambda: necpol.plot(
        tables("crossed-yagi-along-x")[4], boresight="+x", phi=[0, 90], basis="circular"
    ),
    "difference": lambda: necpol.plot_difference(
        fields.helix(), fields.helix().rotated(y=2), basis="right", phi=0
    )[0],
    "coverage": lambda: necpol.plot_coverage(tables("cubesat"), basis="circular"),
    "envelope": lambda: necpol.plot(fields.helix(), phi="all", mask=MASK),
    "failure": lambda: necpol.plot_cartesian(
        tables("cubesat"),
        basis="right",
        phi="all",
        mask=necpol.Mask([0, 60], lower=[2, -3]),
    ),
    "panels": lambda: necpol.plot_sweep(
        fields.sample("helix"), quantity=["gain", "front_to_back", "directivity"]
    )[0],
}


@with_text
@ieee
@pytest.mark.parametrize("name", PICTURES)
def test_whole_answer(name):
    return PICTURES[name]().figure
