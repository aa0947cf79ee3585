"""`Pattern.replace`, and that patterns share nothing that can change."""

import copy

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import fields, nec_text

import mpl_necpol as necpol


def test_copy_has_the_change_and_all_the_rest():
    helix = fields.helix()
    other = helix.replace(name="Mine", case=2)
    assert (other.name, other.case, helix.case) == ("Mine", 2, 0)
    assert (other.frequency, other.metadata) == (helix.frequency, helix.metadata)
    assert_array_equal(other.gain("right"), helix.gain("right"))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"theta": [1, 2]}, "differ in shape"),
        ({"frequency": -1}, "positive"),
        ({"gain_type": "loud"}, "realized"),
        ({"case": -1}, "whole number"),
        ({"e_phi": None}, "both"),
    ],
)
def test_copy_is_checked(changes, cause):
    with pytest.raises(necpol.NecPolError, match=cause):
        fields.helix().replace(**changes)


def test_unknown_argument_lists_the_known():
    with pytest.raises(TypeError, match=r"'gain'.*total_db"):
        fields.helix().replace(gain=1)


def test_total_follows_the_parts():
    helix = fields.helix()
    assert_allclose(helix.replace(e_phi=0).gain(), helix.gain("theta"))
    pair = necpol.Pattern([0, 5], 0, gains={"co": 0, "cross": 0})
    assert_allclose(pair.replace(gains={"co": 1, "cross": -np.inf}).gain(), 1)


@pytest.mark.parametrize(
    "derive",
    [
        lambda p: p.cut(),
        lambda p: p.peak(),
        lambda p: p.at(0, 0),
        lambda p: p.replace(),
        copy.copy,
    ],
)
def test_metadata_is_not_shared(derive):
    given = {"engine": "mine", "notes": ["first"]}
    pattern = fields.pattern(fields.huygens, metadata=given)
    given["notes"].append("of the caller")
    other = derive(pattern)
    other.metadata["engine"] = "x"
    other.metadata["notes"].append("second")
    other.gains["co"] = 0
    assert (pattern.metadata, pattern.gains) == (
        {"engine": "mine", "notes": ["first"]},
        {},
    )


@pytest.mark.parametrize("change", [{}, {"name": "other"}, {"gain_type": "relative"}])
def test_export_knows_its_source_in_another_folder(change, tmp_path, monkeypatch):
    (tmp_path / "run").mkdir()
    (source := tmp_path / "run" / "b.out").write_bytes(nec_text.report())
    monkeypatch.chdir(tmp_path)
    tables = [table.replace(**change) for table in necpol.read("run/b.out")]
    monkeypatch.chdir("run")
    with pytest.raises(necpol.NecPolError, match="source itself"):
        necpol.export(tables, "b.out")
    assert source.read_bytes() == nec_text.report()
