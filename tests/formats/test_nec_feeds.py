"""Current sources and helper wires in a report, against twins with a plain feed."""

import io
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.decks import solved
from support.outside import DATA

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


@pytest.mark.parametrize(("name", "count"), [("phantom", 3), ("far-stub-wire", 1)])
def test_helper_wires_keep_their_rows_and_are_not_drawn(name, count):
    run = pickle.loads(pickle.dumps(necpol.load(solved(name))))
    assert run.helpers.tolist() == [False] * 21 + [True] * count
    assert not run.helpers.flags.writeable
    assert (len(run.segments), run.currents.shape) == (21 + count, (1, 21 + count))
    assert "21 segments" in repr(run)
    ax = necpol.plot_wires(run)
    assert ax.get_title().startswith("10.3 m,")
    assert_allclose(ax.collections[0].get_array(), abs(run.currents[0, :21]))
    assert_allclose(ax.lines[0].get_data_3d(), 0, atol=1e-4)
    wires = necpol.plot_3d(run, wires=True).lines[0]
    assert_allclose(wires.get_data_3d(), 0, atol=1e-4)
    texts = [text.get_text() for ax in necpol.datasheet(run).axes for text in ax.texts]
    assert "0 × 10.3 × 0 m" in texts


@pytest.mark.parametrize(
    ("wires", "is_helper"),
    [
        (DIPOLE + FAR, True),
        (DIPOLE.replace("5.13", "0.5") + FAR, True),
        (DIPOLE.replace("GW 1", "GW 0") + FAR.replace("GW 2", "GW 0"), True),
        (DIPOLE + "GW 9901 1 0 0 30 .02 0 30 .001\n", True),
        (DIPOLE + "GW 2 1 0 0 30 .02 0 30 .001\n", False),
        (DIPOLE + "GW 2 11 2111 -5 0 2111 5 0 .001\n", False),
    ],
    ids=["far", "small antenna", "no tags", "4nec2's tag", "near", "an antenna"],
)
def test_helper_is_short_and_remote(wires, is_helper):
    run = run_of(wires, "EX 0 0 11 0 1\nTL 0 11 0 22 50 3\n")
    assert not run.helpers[:21].any()
    assert set(run.helpers[21:]) == {is_helper}


def test_remote_wire_without_a_network_is_no_helper():
    assert not run_of(DIPOLE + FAR, "EX 0 1 11 0 1\n").helpers.any()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("   0.000009901.00000", "   0.00000**********"),
        ("12   0.00000   0.000009901", "129901.00000   0.000009901"),
        ("12 9901   0.0000   0.0000*********", "1229901   0.0000   0.00004822.0000"),
        ("\n", "\r\n"),
    ],
    ids=["as printed", "far", "touching", "wide tag", "dos"],
)
def test_fortrans_full_columns_lose_nothing_of_the_antenna(old, new):
    report = (DATA / "solvers" / "gyrator-1280mhz.out").read_text()
    assert old in report
    run = necpol.load(io.BytesIO(report.replace(old, new).encode()))
    assert run.currents[0, [0, 5]].tolist() == [0.19432 - 0.025795j, 1]
    assert run.currents[0, 11] == -5.9947e-06 + 1.4410e-14j
    assert_allclose(run.impedance, [[71.8803 + 0.693341j]], rtol=1e-5)
    assert np.ptp(run.segments[~run.helpers]) == pytest.approx(0.11, abs=1e-4)


def test_antenna_that_overflows_its_columns_is_refused():
    report = (DATA / "solvers" / "gyrator-1280mhz.out").read_text()
    run = necpol.load(io.StringIO(report.replace("  -0.05000", "*" * 10)))
    with pytest.raises(necpol.SelectionError, match="overflow"):
        necpol.plot_wires(run)
