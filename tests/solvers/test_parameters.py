"""`solve(parameters=)`, and the labels that follow from it."""

import pickle

import numpy as np
import pytest
from support.checks import one_warning
from support.outside import nec2c

import mpl_necpol as necpol

DECK = """CM Dipole
CE
SY H = 33 ft, Half=5.13, top=h+1, f=14.2
SY half=half*1
GW 1 11 0 -half h 0 half top .001
GE 0
GN 1
EX 0 1 6 0 1
FR 0 1 0 0 f
"""


def solve(**parameters):
    return necpol.solve(DECK, solver=nec2c(), sphere=15, parameters=parameters)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_value_replaces_a_definition_and_others_follow():
    run = solve(h="90 ft", HALF=np.float32(5))
    ends = run.segments[[0, -1], [0, 1]]
    assert ends == pytest.approx(np.array([[0, -5, 27.432], [0, 5, 28.432]]), abs=2e-4)
    for one in (run, pickle.loads(pickle.dumps(run)), run.patterns[0].cut(phi=0)):
        assert one.parameters == pytest.approx({"h": 27.432, "HALF": 5})
    with pytest.raises(TypeError):
        run.parameters["h"] = 1
    assert solve().parameters == {}


@pytest.mark.parametrize("value", [12, "12"])
def test_bare_number_for_a_length_with_a_unit_is_warned_of(value):
    with one_warning("line 3.*gives h a unit"):
        assert solve(h=value).segments[0, 0, 2] == pytest.approx(12, abs=2e-4)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"height": 1}, "no symbol 'height'; it has H, half, top, f"),
        ({"f": [7, 14]}, "one number"),
        ({"f": np.nan}, "one number"),
        ({"f": "7 furlongs"}, "the value for f"),
        ({"f": 7, "F": 14}, "given twice"),
    ],
)
def test_bad_parameter_is_refused(parameters, words):
    with pytest.raises(necpol.NecPolError, match=words):
        solve(**parameters)


def test_runs_are_labelled_by_what_differs():
    runs = [solve(half=5, top=top) for top in (11, 12.5)]
    for source in (runs, [run.patterns[0] for run in runs]):
        ax = necpol.plot(source, phi=0)
        assert legend(ax) == ["top = 11", "top = 12.5"]
        assert "half = 5" in ax.get_title()
    for quantity in ("gain", "swr"):
        ax = necpol.plot_sweep(runs, quantity=quantity)
        assert [line.get_label().split(", ")[-1] for line in ax.lines[:2]] == [
            "top = 11",
            "top = 12.5",
        ]
    assert legend(necpol.plot([solve(), solve(top=12)])) == ["original top", "top = 12"]
    assert "top = 11" in necpol.plot_wires(runs[0]).get_title()
    assert "top = 11" in " ".join(
        necpol.datasheet(runs[0]).texts[-1].get_text().split()
    )
    assert [row["parameter_top"] for row in necpol.info(runs)] == [11, 12.5]


@pytest.mark.parametrize("quantity", ["gain", "swr"])
def test_runs_at_several_frequencies_are_one_sweep_that_names_none(quantity):
    ax = necpol.plot_sweep([solve(f=f, half=5) for f in (14, 14.2)], quantity=quantity)
    assert ax.lines[0].get_xdata().tolist() == [14, 14.2]
    assert "half = 5" in ax.get_title()
    assert "f = 14" not in ax.get_title()
