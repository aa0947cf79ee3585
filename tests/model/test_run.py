"""A `Run` that is built by hand, and its bands."""

import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.decks import solved
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol import Band, NecPolError, Run, SelectionError

ENDS = [[[0, 0, -1], [0, 0, 0]], [[0, 0, 0], [0, 0, 1]]]


def whole(**changes):
    arguments = {
        "frequency": [2e8, 1e8],
        "patterns": [fields.pattern(fields.z_dipole, frequency=1e8)],
        "impedance": [100, 25],
        "segments": ENDS,
        "radii": 0.001,
        "currents": [[2, 2j], [1, 1j]],
        "feeds": [1],
        "efficiency": [0.9, 0.5],
        "reference": 75,
        "name": "a/b",
        "case": 2,
        "parameters": {"h": 12},
    }
    return Run(**arguments | changes)


def test_rows_follow_their_frequencies_and_patterns_their_run():
    run = pickle.loads(pickle.dumps(whole()))
    assert run.frequency.tolist() == [1e8, 2e8]
    assert run.impedance.tolist() == [[25], [100]]
    assert run.currents[0].tolist() == [1, 1j]
    assert run.efficiency.tolist() == [0.5, 0.9]
    assert run.reference.tolist() == [[75], [75]]
    assert (run.feeds, run.radii.tolist()) == ((1,), [0.001, 0.001])
    (table,) = necpol.read(run)
    assert (table.name, table.case, table.parameters) == ("a/b", 2, {"h": 12})
    assert repr(run) == (
        "<Run 'a/b', case 2: 100 MHz to 200 MHz, 1 pattern, 1 port, 2 segments, h = 12>"
    )
    assert necpol.plot_wires(run, frequency=1e8).collections


def test_it_is_frozen_and_shares_no_array_with_the_caller():
    ohms = np.array([[100 + 0j], [25]])
    run = whole(impedance=ohms)
    ohms[:] = 0
    assert run.impedance.all()
    assert not run.impedance.flags.writeable
    with pytest.raises(FrozenInstanceError):
        run.name = "b"


def test_replace_changes_the_patterns_too():
    run = whole().replace(name="b", parameters={"w": 1})
    (table,) = run.patterns
    assert (
        (run.name, run.parameters) == (table.name, table.parameters) == ("b", {"w": 1})
    )
    assert table.replace(parameters={"w": 2}).replace(name="c").parameters == {"w": 2}
    with pytest.raises(TypeError, match="name or parameters"):
        run.replace(case=1)


@pytest.mark.parametrize("part", ["impedance", "segments", "currents", "efficiency"])
def test_part_that_is_left_out_says_why(part):
    with pytest.raises(SelectionError, match=r"the run has no .*only a"):
        getattr(Run([1e8]), part)
    with pytest.raises(SelectionError, match="ask for it"):
        getattr(Run([1e8], missing={part: "ask for it"}), part)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"frequency": [1e8, 1e8]}, "100 MHz twice"),
        ({"frequency": [1e8, np.nan]}, "finite"),
        ({"frequency": ["1 GHz", "2 GHz"]}, "must be float"),
        ({"frequency": [200, 100]}, "a pattern is at 100 MHz"),
        ({"impedance": [1, 2, 3]}, "a row for each of the 2 frequencies"),
        ({"currents": [[1], [2]]}, "and 2 columns"),
        ({"segments": [[0, 0, 0]]}, r"\(m, 2, 3\)"),
        ({"radii": [1, 2, 3]}, "each of the 2 segments"),
        ({"feeds": [2]}, "index of a segment"),
        ({"feeds": [0, 1]}, "each port"),
        ({"reference": -50}, "above 0"),
        ({"parameters": {"h": "12 m"}}, "a name and a finite number"),
        ({"missing": {"wire": "no"}}, "no part 'wire'"),
    ],
)
def test_bad_argument_is_refused(changes, cause):
    with pytest.raises(NecPolError, match=cause):
        whole(**changes)


def test_read_of_a_run_takes_a_frequency():
    run = necpol.load(necpol.sample("helix"))
    assert necpol.read(run) == run.patterns
    assert necpol.read(run, frequency="1296 MHz") == [run.patterns[2]]
    with pytest.raises(SelectionError, match="no pattern at 1000 MHz"):
        necpol.read(run, frequency=1e9)


def test_efficiency_is_printed_without_a_pattern_too():
    wire = "CE\nGW 1 11 0 0 -.24 0 0 .24 .002\nGE 0\nLD 4 1 6 6 25 0\n"
    run = necpol.load(solved(wire + "EX 0 1 6 0 1 0\nFR 0 3 0 0 280 20\nXQ\nEN\n"))
    assert_allclose(run.efficiency, 1 - 25 / run.impedance[:, 0].real, atol=1e-4)
    old = pickle.loads((DATA / "objects-0.2.pickle").read_bytes())["run"]
    with pytest.raises(SelectionError, match="older release"):
        _ = old.efficiency


def test_swr_bands_are_all_found_with_their_open_edges():
    # 50 + jX has an SWR of 2 at X = ±25√2.
    hertz = np.linspace(1e8, 2e8, 101)
    reactance = np.interp(hertz, [1e8, 1.4e8, 1.8e8, 2e8], [0, 200, -200, -300])
    run, edge = Run(hertz, impedance=50 + 1j * reactance), 25 * 2**0.5
    first, second = run.swr_bands()
    assert first == Band(1e8, pytest.approx(1e8 + 2e5 * edge), open_low=True)
    assert second == Band(*(pytest.approx(1.6e8 + 1e5 * x) for x in (-edge, edge)))
    assert run.swr_bands(100) == [Band(1e8, 2e8, True, True)]
    assert Run(hertz, impedance=500 + 0 * hertz).swr_bands() == []


def test_patterns_take_the_runs_impedance():
    run = necpol.Run(1296e6, patterns=[fields.helix()], impedance=[150])
    assert necpol.info(run)[0]["swr"] == pytest.approx(3)
    lost = run.patterns[0].gain() - run.patterns[0].as_realized().gain()
    assert_allclose(lost, -10 * np.log10(0.75))


def test_efficiency_in_percent_is_warned_of():
    with pytest.warns(necpol.NecPolWarning, match="8800%; divide"):
        whole(efficiency=[91, 88])
