"""Whichever function complains, it takes the keyword that it advises."""

import ast
import inspect
import io
import re

import pytest
from support.csv_tables import TABLES
from support.outside import DATA

import mpl_necpol as necpol
from mpl_necpol.errors import held_warnings

HELIX = necpol.read(necpol.sample("helix"))
MIDDLE = HELIX[2]
FUNCTIONS = """plot plot_cartesian plot_sweep plot_sky plot_3d plot_coverage sweep
plot_difference compare export"""
SITUATIONS = {
    "several frequencies": (HELIX, {}),
    "a near frequency": (HELIX, {"frequency": "1300 MHz"}),
    "a cut between samples": (MIDDLE, {"phi": 7}),
    "two cases": ([MIDDLE, MIDDLE.replace(case=1)], {}),
    "a beam off the axis": (MIDDLE.rotated(y=90), {"basis": "co"}),
    "dBic without a hand": (TABLES / "gain-and-axial-ratio.csv", {"basis": "circular"}),
    "an axial ratio alone": (necpol.Pattern([0, 9], 0, axial_ratio_db=1), {}),
    "no pattern": (DATA / "dipole.s1p", {}),
    "one cut": (MIDDLE.at([0, 5, 10], 0), {}),
}


def complaints(name, source, keywords):
    more = {"plot_difference": [source], "compare": [source], "export": [io.StringIO()]}
    with held_warnings() as found:
        try:
            getattr(necpol, name)(source, *more.get(name, ()), **keywords)
        except necpol.NecPolError as error:
            found.append(error)
    return list(map(str, found))


@pytest.mark.parametrize("situation", SITUATIONS)
def test_advised_keyword_is_taken_and_ends_the_complaint(situation):
    source, given = SITUATIONS[situation]
    said = []
    for name in FUNCTIONS.split():
        known = inspect.signature(getattr(necpol, name)).parameters
        for message in (
            complaints(name, source, given) if given.keys() <= known.keys() else ()
        ):
            said.append(message)
            outside_calls = re.sub(r"\w+\([^()]*\)", "", message)
            advice = r" (\w+)=('[^']*'|[\d.]*\d|True|\(.*?\))?"
            for keyword, value in re.findall(advice, outside_calls):
                assert keyword in known, (name, message)
                if value:
                    keywords = given | {keyword: ast.literal_eval(value)}
                    assert message not in complaints(name, source, keywords)
    assert said
