"""Other people's decks and reports: the manifest's values, or its cause."""

import numpy as np
import pytest
from support.outside import entries, nec2c, shared

import mpl_necpol as necpol
from mpl_necpol.errors import held_warnings

# What some of these models truly have to be told.
FAIR_WARNINGS = (
    "touches a real ground",
    "no FR card",
    "surface patches",
    "MININEC ground; say dialect=",
    "not above a wire's own",
)


def run_of(entry):
    path = shared("real-decks", "files", entry["path"])
    if entry["kind"] != "deck":
        return necpol.load(path)
    return necpol.solve(path, sphere=15, solver=nec2c())


@pytest.mark.parametrize(
    "entry", entries("real-decks", lambda entry: entry["expect"] == "solved")
)
def test_real_model_has_its_values(entry):
    with held_warnings() as warnings:
        run = run_of(entry)
        ends = run.segments[~run.helpers]
    assert [w for w in warnings if not any(f in str(w) for f in FAIR_WARNINGS)] == []
    assert run.frequency[0] == pytest.approx(entry["frequency_hz"], rel=5e-5)
    ohms = complex(*entry["impedance"])
    assert abs(run.impedance[0, 0] - ohms) <= entry["tolerance"] * abs(ohms)
    if entry["segments"]:
        assert len(ends) == entry["segments"]
        size = np.ptp(ends, axis=(0, 1)).max()
        assert size == pytest.approx(entry["size_m"], rel=2e-3, abs=2e-4)
    if entry["peak_dbi"] is not None:
        peak = run.patterns[0].peak().gain()
        assert peak == pytest.approx(entry["peak_dbi"], abs=0.2)


@pytest.mark.parametrize(
    "entry", entries("real-decks", lambda entry: entry["expect"] == "refused")
)
def test_real_model_is_refused_with_its_cause_before_any_solver(entry):
    path = shared("real-decks", "files", entry["path"])
    with pytest.raises(necpol.SolverError, match=r", line \d+: ") as caught:
        necpol.solve(path, solver="no-such-solver")
    caught.value.args = (str(caught.value).removeprefix(str(path)),)
    caught.match(entry["names"])
