import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.decks import deck_text, solved, tables

import mpl_necpol as necpol

TWO_PORTS = """CE
GW 1 11 0 0 -.24 0 0 .24 .001
GW 2 11 .2 0 -.2 .2 0 .2 .001
GE 0
LD 4 1 3 3 200 0
EX 0 1 6 0 1 0
EX 0 2 6 0 0.6 -2
FR 0 1 0 0 300 0
RP 0 37 73 1000 0 0 5 5
EN
"""


def antenna(gain_type="gain", **metadata):
    return necpol.Pattern(
        0, 0, gains={"left": 0}, gain_type=gain_type, metadata=metadata
    )


@pytest.mark.parametrize("z0", [50, 75])
def test_one_port_loses_what_it_reflects(z0):
    realized = antenna(impedance=(73 + 42j,)).as_realized(z0)
    reflection = abs((73 + 42j - z0) / (73 + 42j + z0))
    assert realized.gain_type == "realized"
    assert_allclose(realized.gain("left"), 10 * np.log10(1 - reflection**2))
    assert realized.as_realized(300) is realized


def test_ports_count_by_their_printed_voltages_and_currents():
    text = solved(TWO_PORTS).read_text()
    rows = text.split("(WATTS)")[1].splitlines()[1:3]
    numbers = np.array([row.split()[2:] for row in rows], float)
    voltage, current = (numbers[:, i] + 1j * numbers[:, i + 1] for i in (0, 2))
    share = numbers[:, -1].sum() / np.sum(abs(voltage + 50 * current) ** 2 / 400)
    pattern = tables(TWO_PORTS)[0]
    assert pattern.metadata["voltage"] == (1, 0.6 - 2j)
    assert_allclose(
        pattern.as_realized().gain(), pattern.gain() + 10 * np.log10(share), atol=0.001
    )


def test_solvers_directivity_leads_to_the_same_realized_gain():
    gain, directive = (
        tables(TWO_PORTS.replace(" 1000 ", f" {digits} "))[0] for digits in (1000, 1010)
    )
    assert directive.gain_type == "directivity"
    assert directive.peak().gain() > gain.peak().gain() + 0.2
    assert directive.as_realized().peak().gain() == pytest.approx(
        gain.as_realized().peak().gain(), abs=0.011
    )


@pytest.mark.parametrize("digits", ["1000", "1010"])
def test_ground_loss_survives_a_detour_through_directivity(digits):
    flag = tables(re.sub(" 1001 ", f" {digits} ", deck_text("flag")))[0]
    assert_allclose(
        flag.as_directivity().as_realized().gain(), flag.as_realized().gain()
    )


@pytest.mark.parametrize(
    ("pattern", "z0", "message"),
    [
        (antenna(), 50, "no port impedance"),
        (antenna("relative", impedance=50), 50, "relative levels"),
        (antenna("directivity", impedance=50), 50, "no efficiency"),
        (antenna(impedance=(50, 60)), 50, "2 ports"),
        (antenna(impedance=-3 + 20j), 50, "accepts no power"),
        (antenna(impedance=0), 50, "accepts no power"),
        (antenna(impedance="high"), 50, "complex number"),
        (antenna(impedance=50), 0, "positive number of ohms"),
        (antenna(impedance=50), 50 + 5j, "positive number of ohms"),
    ],
)
def test_what_has_no_realized_gain_is_refused(pattern, z0, message):
    with pytest.raises(necpol.SelectionError, match=message):
        pattern.as_realized(z0)
