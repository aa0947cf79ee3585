"""`check_reader` holds a reader to known gains, and doubts the implausible."""

import types

import numpy as np
import pytest
from support.outside import shared

import mpl_necpol as necpol
from mpl_necpol.formats.io.plausibility import doubts
from mpl_necpol.testing import check_reader

THETA, PHI = (axis.ravel() for axis in np.mgrid[-90:91:5, 0:180:45])


def beam(offset=0.0, **changes):
    """Return a right-hand beam of 6 dBi in planes of signed θ, wavelengths off axis."""
    theta, phi = np.radians([THETA, PHI])
    phase = 2 * np.pi * offset * np.sin(theta) * np.cos(phi) - phi
    field = 10**0.3 / 2**0.5 * np.cos(theta) * np.exp(1j * phase)
    usual = {"theta": THETA, "phi": PHI, "e_theta": field, "e_phi": -1j * field}
    return necpol.Pattern(**usual | {"frequency": 1e9, "gain_type": "gain"} | changes)


@pytest.fixture
def check(file_of):
    def check(table, survey=None, **keywords):
        reader = types.SimpleNamespace(
            can_read=lambda name, head: head.startswith(b"TOY"),
            read=lambda stream: [table],
            **({"survey": survey} if survey else {}),
        )
        check_reader(reader, file_of("TOY\n"), **keywords)

    return check


def test_expected_gains_hold_within_a_twentieth_of_a_db(check):
    check(beam(), expect=[(0, 0, "right", 6.05), (60, 225, "theta", -3.03)])
    for wrong, said in (
        (
            (0, 0, "right", 6.06),
            "right at θ = 0°, φ = 0° is to be 6.06 dB, but it is 6",
        ),
        ((0, 0, "left", 6), "left"),
        ((1, 0, "total", 6), "θ = 1°"),
    ):
        with pytest.raises(AssertionError, match=said):
            check(beam(), expect=[wrong])


def test_failed_expectation_comes_with_the_likely_cause(check):
    table = beam(theta=np.radians(THETA), phi=np.radians(PHI))
    with pytest.raises(AssertionError, match="radians"):
        check(table, expect=[(60, 45, "right", -0.02)])


SIGN = np.where(THETA < 0, -1, 1)
FLAT = np.cos(np.radians(THETA))
IMPLAUSIBLE = [
    ({"theta": np.radians(THETA), "phi": np.radians(PHI)}, "radians"),
    ({"theta": np.radians(THETA).round(2)}, "radians"),
    ({"frequency": 435}, "under 1 kHz"),
    ({"total_db": np.nan}, "no finite level"),
    ({"total_db": -np.inf}, "no finite level"),
    ({"total_db": 101 * FLAT}, "over 100 dBi"),
    ({"e_theta": SIGN * beam(3).e_theta, "e_phi": SIGN * beam(3).e_phi}, "flips"),
    ({"e_theta": SIGN * beam().e_theta}, "flips"),
    ({"e_theta": FLAT, "e_phi": 0 * FLAT}, "flips"),  # Ludwig-3, taken for Eθ and Eφ
]


@pytest.mark.parametrize(("changes", "doubt"), IMPLAUSIBLE)
def test_implausible_table_is_warned_of(changes, doubt, check):
    with pytest.warns(necpol.NecPolWarning, match=doubt) as caught:
        check(beam(**changes))
    assert len(caught) == 1


@pytest.mark.parametrize(
    "table",
    [
        beam(offset=5),
        beam(total_db=120, gain_type="relative"),
        beam(e_theta=np.sin(np.radians(THETA)), e_phi=0),  # a dipole's null
        beam(theta=THETA / 40),
        necpol.Pattern(0.5, 0.5, total_db=np.nan, frequency=50),
    ],
)
def test_plausible_table_is_not(table, check):
    assert check(table) is None


@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
@pytest.mark.parametrize(
    "path",
    [
        "formats/files/grasp_cut/*-polar-*",
        "formats/files/cst_ffs/*",
        "formats/files/hfss_ffd/*",
        "formats-professional/files/remcom_uan/xfdtd-350mhz.uan",
    ],
)
def test_real_files_are_plausible(path):
    tables = [table for file in shared().glob(path) for table in necpol.read(file)]
    assert tables
    assert [doubt for table in tables for doubt in doubts(table)] == []


def test_survey_must_agree_with_the_tables(check):
    check(beam(), survey=lambda stream: [(1e9, 0)])
    with pytest.raises(AssertionError, match="survey must list"):
        check(beam(), survey=lambda stream: [(1000, 0)])


def test_reader_that_would_take_necs_files_is_warned_of(file_of):
    reader = types.SimpleNamespace(
        can_read=lambda name, head: name.endswith(".out"), read=lambda stream: beam()
    )
    with pytest.warns(necpol.NecPolWarning, match="claims NEC"):
        check_reader(reader, file_of("TOY\n"))
