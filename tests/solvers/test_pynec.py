"""`from_pynec`, against the real PyNEC and nec2c."""

import gc

import numpy as np
import pytest
from support.decks import tables
from support.outside import missing

import mpl_necpol as necpol

WIRES = [(-0.5, 0, 1, 0.5, 0, 1.2), (0, -0.5, 1.5, 0.1, 0.5, 1.5)]
GROUNDS = {"free": None, "perfect": (1, 0, 0, 0), "finite": (0, 0, 13, 0.005)}


def context(ground=None, wires=WIRES, count=2):
    try:
        import PyNEC
    except ImportError:
        missing("needs PyNEC")
    made = PyNEC.nec_context()
    for tag, ends in enumerate(wires, 1):
        made.get_geometry().wire(tag, 11, *ends, 0.001, 1, 1)
    made.geometry_complete(int(bool(ground)))
    if ground:
        made.gn_card(*ground, 0, 0, 0, 0)
    made.fr_card(0, count, 140, 4)
    return made


def feed(made, *volts):
    for tag, one in enumerate(map(complex, volts), 1):
        made.ex_card(0, tag, 6, 0, one.real, one.imag, 0, 0, 0, 0)
    return made


def radiate(made, thetas=13, phis=8, *, mode=0, directive=0, average=0, metres=0):
    made.rp_card(mode, thetas, phis, 0, 0, directive, average, 0, 0, 15, 45, metres, 0)
    return made


def by_nec2c(ground):
    cards = [f"GW {n} 11 {' '.join(map(str, w))} 0.001" for n, w in enumerate(WIRES, 1)]
    cards += ["GE 1", "GN {} {} 0 0 {} {}".format(*ground)] if ground else ["GE 0"]
    cards += ["EX 0 1 6 0 1 0", "EX 0 2 6 0 0 1", "FR 0 2 0 0 140 4"]
    return tables("\n".join(["CE", *cards, "RP 0 13 8 1000 0 0 15 45", "EN", ""]))


@pytest.mark.parametrize("metres", [0, 100])
@pytest.mark.parametrize("ground", GROUNDS.values(), ids=GROUNDS)
def test_hands_are_nec2cs_and_outlive_the_context(ground, metres):
    radiate(feed(context(), 1, 1j))  # leaves a whole sphere in memory
    found = necpol.from_pynec(radiate(feed(context(ground), 1, 1j), metres=metres))
    gc.collect()
    for ours, theirs in zip(found, by_nec2c(ground), strict=True):
        for name in ("frequency", "over_ground", "gain_type", "case", "theta", "phi"):
            assert np.array_equal(getattr(ours, name), getattr(theirs, name))
        for hand in ("left", "right"):
            lit = theirs.gain(hand) > -25
            assert ours.gain(hand)[lit] == pytest.approx(
                theirs.gain(hand)[lit], abs=0.03
            )
        ohms = theirs.metadata["impedance"]
        assert ours.metadata["impedance"] == pytest.approx(ohms, rel=5e-3)


@pytest.mark.parametrize("ground", GROUNDS.values(), ids=GROUNDS)
def test_horizon_settles_the_ground_of_a_hemisphere(ground):
    found = necpol.from_pynec(radiate(feed(context(ground), 1), thetas=7))
    assert found[0].over_ground == bool(ground)


def test_ground_that_nothing_settles_is_warned_of():
    vertical = context(wires=[(0, 0, 1, 0, 0, 2)])
    radiate(feed(vertical, 1), thetas=7)
    with pytest.warns(necpol.NecPolWarning, match="over_ground=") as caught:
        necpol.from_pynec(vertical)
    assert len(caught) == 1
    for given in (False, True):
        assert necpol.from_pynec(vertical, over_ground=given)[0].over_ground is given


def test_memory_under_the_ground_is_never_a_gain():
    made = radiate(feed(context(GROUNDS["perfect"]), 1))
    with pytest.raises(necpol.NecPolError, match="it has a ground"):
        necpol.from_pynec(made, over_ground=False)


def test_nulls_are_no_gains_and_show_no_ground():
    made = radiate(feed(context(wires=[(0, 0, 1, 0, 0, 2)]), 1), directive=1)
    table = necpol.from_pynec(made)[0]
    assert (table.gain_type, table.over_ground) == ("directivity", False)
    assert table.at(180, 0).gain() == -np.inf


def test_each_excitation_is_a_case_with_its_own_impedance():
    made = radiate(feed(context(count=1), 1, 1j))
    radiate(radiate(feed(made, 1, -1j), phis=1), phis=2)
    found = necpol.from_pynec(made)
    assert [table.case for table in found] == [0, 1, 1]
    assert [table.metadata["voltage"][1] for table in found] == [1j, -1j, -1j]


def test_what_is_no_pattern_is_refused():
    lit = context()
    lit.ex_card(1, 1, 1, 0, 90, 0, 0, 0, 0, 0)
    for made, words in [
        (context(), "rp_card first"),
        (radiate(feed(context(), 1), average=2), "average gain"),
        (
            radiate(feed(context(GROUNDS["finite"]), 1), mode=1, metres=99),
            "ground wave",
        ),
        (radiate(lit), "scattering"),
    ]:
        with pytest.raises(necpol.NoPatternError, match=words):
            necpol.from_pynec(made)
    with pytest.raises(TypeError, match="nec_context"):
        necpol.from_pynec("helix.out")
