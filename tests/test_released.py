"""What the first release promised. Never regenerate the files that these tests read."""

import inspect
import json
import pickle
import pkgutil

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.outside import ROOT

import mpl_necpol as necpol

DATA = ROOT / "tests" / "data"
SIGNATURES = json.loads((DATA / "signatures-0.1.json").read_text())


@pytest.mark.parametrize("name", SIGNATURES)
def test_released_signature_still_holds(name):
    now = inspect.signature(pkgutil.resolve_name(name)).parameters
    for position, (parameter, kind, *default) in enumerate(SIGNATURES[name]):
        own = now[parameter]
        assert own.kind.name == kind
        assert [repr(own.default)] == default or not default
        assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[position] == parameter
    added = now.keys() - {one[0] for one in SIGNATURES[name]}
    named = [now[one] for one in added if now[one].kind.name != "VAR_KEYWORD"]
    assert all(one.default is not inspect.Parameter.empty for one in named)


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
