"""What the releases promised. Never regenerate the files that these tests read."""

import argparse
import inspect
import json
import pickle
import pkgutil

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.cli.arguments import parser

SIGNATURES = [
    pytest.param(name, released, id=f"{path.stem}-{name}")
    for path in sorted(DATA.glob("signatures-*.json"))
    for name, released in json.loads(path.read_text()).items()
]


@pytest.mark.parametrize(("name", "released"), SIGNATURES)
def test_released_signature_still_holds(name, released):
    now = inspect.signature(pkgutil.resolve_name(name)).parameters
    for position, (parameter, kind, *default) in enumerate(released):
        own = now[parameter]
        assert own.kind.name == kind
        assert [repr(own.default)] == default or not default
        assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[position] == parameter
    added = now.keys() - {one[0] for one in released}
    named = [now[one] for one in added if now[one].kind.name != "VAR_KEYWORD"]
    assert all(one.default is not inspect.Parameter.empty for one in named)


def test_released_flags_still_hold():
    (commands,) = (
        action.choices
        for action in parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    flags = json.loads((DATA / "flags-0.2.json").read_text())
    for words, (nargs, *choices) in flags.items():
        command, flag = words.split()
        action = commands[command]._option_string_actions[flag]
        assert action.nargs == nargs, words
        assert action.choices is None or set(choices) <= set(action.choices), words


@pytest.fixture
def old():
    """Return what release 0.1 pickled of crossed dipoles."""
    return pickle.loads((DATA / "objects-0.1.pickle").read_bytes())


def test_old_pickles_give_their_numbers(old):
    for name in ("pattern", "cut", "point", "sweep"):
        expected = (1 + np.cos(np.radians(old[name].theta))) ** 2 / 2
        assert_allclose(10 ** (old[name].gain("right") / 10), expected, atol=1e-9)
        assert old[name].case == 0
    assert old["cut"].metrics("right").beamwidth == old["metrics"].beamwidth
    assert old["pattern"].metadata == {"impedance": (50,)}


def test_old_pickles_work_with_what_is_new(old, tmp_path):
    pattern = old["pattern"]
    ax = necpol.plot([pattern, pattern.replace(total_db=0), old["cut"]], phi=90)
    assert len(ax.lines) == 3
    necpol.plot_sweep(old["sweep"])
    necpol.export(pattern, tmp_path / "a.csv")
    assert_allclose(necpol.read(tmp_path / "a.csv")[0].gain(), pattern.gain())


@pytest.fixture
def second():
    """Return what release 0.2 pickled of a dipole's run and of crossed dipoles."""
    return pickle.loads((DATA / "objects-0.2.pickle").read_bytes())


def test_pickled_run_has_what_the_solver_printed(second):
    run = second["run"]
    assert_allclose(run.impedance, [[74.012 + 9.4934j]])
    assert_allclose(run.currents[0, run.feeds[0]], 0.013293 - 0.001705j, rtol=1e-4)
    assert_allclose(run.segments[[0, -1], [0, 1], 0], [-0.24, 0.24], atol=1e-3)
    assert_allclose(run.radii, 0.001, atol=1e-4)
    assert run.patterns[0].peak().gain() == pytest.approx(2.13)
    reflected = abs((24.012 + 9.4934j) / (124.012 + 9.4934j))
    line = necpol.plot_sweep(run, quantity="swr").lines[0]
    assert_allclose(line.get_ydata(), (1 + reflected) / (1 - reflected))
    assert necpol.plot_wires(run).collections


def test_pickled_turned_pattern_keeps_its_turn(second):
    for name in ("turned", "cut", "point"):
        theta, phi = np.radians(second[name].theta), np.radians(second[name].phi)
        expected = 0.375 * (1 + np.sin(theta) * np.cos(phi)) ** 2
        assert_allclose(10 ** (second[name].gain("right") / 10), expected, atol=5e-3)
    back = second["turned"].rotated(y=-90)
    assert back.at(0, 0).gain("right") == pytest.approx(1.761, abs=0.01)
    ax = necpol.plot([second["turned"], back], phi=0)
    assert "rotated y=90°" in ax.lines[0].get_label()


def test_pickled_mask_and_polarization_still_apply(second):
    mask, wave = second["mask"], second["polarization"]
    cut = second["turned"].cut(theta=90)
    assert cut.margin(mask, "right").db == pytest.approx(1.761, abs=0.01)
    assert wave == necpol.Polarization(3, "left", 20)
    ratio = 10 ** (3 / 20)
    share = (ratio - 1) ** 2 / (2 * (ratio**2 + 1))
    received = second["point"].gain(wave) - second["point"].gain()
    assert received == pytest.approx(10 * np.log10(share), abs=0.01)
    assert necpol.plot(cut, basis=wave, mask=mask).lines


def test_pickled_answers_keep_their_numbers(second):
    assert second["metrics"].peak == pytest.approx(10 * np.log10(1.5))
    assert second["metrics"].front_to_rear == 0
    assert "peak=1.76" in repr(second["metrics"])
    assert second["margin"].passed
    assert second["envelope"].max[0] == pytest.approx(10 * np.log10(1.5))
    assert_allclose(second["phase_center"].position, [0, 0, 0.1], atol=1e-9)
    assert second["comparison"].rms == pytest.approx(1)
