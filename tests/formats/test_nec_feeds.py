"""Current sources and helper wires in a report, against twins with a plain feed."""

import pytest
from numpy.testing import assert_allclose
from support.decks import solved

import mpl_necpol as necpol

DIPOLE = "GW 1 21 0 -5.13 0 0 5.13 0 0.001\n"
FAR = "GW 2 1 2111 2111 2111 2111.02 2111 2111 .001\n"


def run_of(wires, cards, ending="FR 0 1 0 0 14.2\nXQ\n", **keywords):
    return necpol.load(solved(f"CE\n{wires}GE 0\n{cards}{ending}EN\n"), **keywords)


def test_current_source_has_the_impedance_of_its_true_feed():
    run, twin = (necpol.load(solved(name)) for name in ("phantom", "dipole.plain"))
    assert_allclose(run.impedance, [[72.4 + 2.0j]], atol=0.05)
    assert run.swr()[0, 0] == pytest.approx(1.45, abs=0.005)
    assert run.feeds == twin.feeds == (10,)
    (table,) = necpol.read(solved("phantom"))
    assert_allclose(table.metadata["voltage"], twin.impedance[0] * 2**0.5, rtol=1e-4)
    realized = table.as_realized().peak().gain()
    assert realized == pytest.approx(twin.patterns[0].as_realized().peak().gain(), 1e-4)


@pytest.mark.parametrize("network", ["2 1 1 11 0 0 0 0.5", "1 11 2 1 0 0 0 -0.02"])
def test_network_may_have_any_size_and_either_way_round(network):
    run = run_of(
        DIPOLE + FAR, f"EX 0 2 1 0 1 2\nNT {network}\n", "FR 0 2 0 0 14 1\nXQ\n"
    )
    twin = run_of(DIPOLE, "EX 0 1 11 0 1\n", "FR 0 2 0 0 14 1\nXQ\n")
    assert_allclose(run.impedance, twin.impedance, rtol=5e-3)


def test_voltage_of_a_current_source_drives_the_printed_current():
    (table,) = (run := necpol.load(solved("phantom"))).patterns
    amperes = table.metadata["voltage"][0] / run.impedance[0, 0]
    assert amperes == pytest.approx(run.currents[0, 10], rel=1e-4)


@pytest.mark.parametrize(
    ("wire", "cards"),
    [
        # A quarter-wave line between two elements, written as a network.
        ("GW 2 1 3 -5 0 3 5 0 .001\n", "NT 2 1 1 11 0 0 0 .02\n"),
        (FAR, "NT 2 1 1 11 0 .01 0 .02\n"),
        (FAR, "TL 2 1 1 11 50 3\n"),
        (FAR, "NT 2 1 1 11 0 0 0 .02\nTL 2 1 1 5 50 3\n"),
    ],
)
def test_source_of_a_feed_system_is_true_as_printed(wire, cards):
    assert run_of(DIPOLE + wire, f"EX 0 2 1 0 1\n{cards}").feeds == (21,)


def test_cancelled_network_is_forgotten():
    ending = "FR 0 1 0 0 14.2\nXQ\nNT 0 -1\nXQ\n"
    cards = "EX 0 2 1 0 1\nNT 2 1 1 11 0 0 0 1\n"
    feeds = [run_of(DIPOLE + FAR, cards, ending, case=case).feeds for case in (0, 1)]
    assert feeds == [(10,), (21,)]
