"""Every sign that a file ends too soon is a `CutOffWarning`."""

import io

import pytest
from support import nec_text

import mpl_necpol as necpol
from mpl_necpol.errors import CutOffWarning, held_warnings, warn

MMANA = "ZENITH(DEG),AZIMUTH(DEG),VERT(dBi),HORI(dBi)\n"
UAN = (
    "begin_<parameters>\nphi_min 0\nphi_max 0\nphi_inc 1\n"
    "theta_min 0\ntheta_max 20\ntheta_inc 10\nend_<parameters>\n"
)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("nec", nec_text.report().decode()[:-70]),
        ("csv", "theta,phi,gain (dBi)\n0,0,-1\n10,0,-2\n20,"),
        ("mmana", MMANA + "0,0,1,1\n10,0,1,1\n20,0,1,1\n0,5,1,1\n10,5,1,1\n"),
        ("mmana", MMANA + "0,0,1,1.25\n10,0,1,1.25\n20,0,1,1.2"),
        ("splat", "0\n0 1\n10 1\n20 1\n"),
        ("uan", UAN + "0 0 1 1 0 0\n10 0 1 1 0 0\n"),
    ],
    ids=["nec", "csv", "ragged", "last-number", "splat", "uan"],
)
def test_file_that_ends_too_soon(format, text):
    with pytest.warns(CutOffWarning, match="cut off"):
        necpol.read(io.StringIO(text), format=format)


def test_held_warning_is_kept_once_and_with_its_class():
    with held_warnings() as held:
        for warning in (CutOffWarning("short"), "a cut off the axis", "short"):
            warn(warning)
    assert list(map(type, held)) == [CutOffWarning, necpol.NecPolWarning]
    with pytest.warns(CutOffWarning, match="short"):
        warn(held[0])
