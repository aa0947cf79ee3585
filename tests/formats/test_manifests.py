"""Other people's files: each is read to its manifest, or refused with a way out."""

import re
import warnings

import importlib_metadata
import numpy as np
import pytest
from support.outside import entries, shared

import mpl_necpol as necpol
from mpl_necpol.formats.io.opening import HEAD_BYTES
from mpl_necpol.testing import check_reader

# The folders whose files must be read, and by which reader.
READERS = {
    "hfss_long": "hfss-csv",
    "hfss_wide": "hfss-csv",
    "cst_cut/1d": "cst-1d",
    "cst_cut/": "cst-txt",
    "satimo": "satimo",
    "grasp_grd": "grasp-grd",
    "remcom_uan": "uan",
    "eznec_fftab": "eznec",
    "mininec": "mininec",
    "mmana_csv": "mmana",
    "msi": "msi",
    "radiomobile_ant": "radio-mobile",
    "splat": "splat",
    "voacap_type13": "voacap",
    "xnec2c_csv": "csv",
    "turntable/headerless": "csv",
}
# The files that leave a choice open. No other may warn, if it must be read.
WARNINGS = {
    "cst_cut/1d-result-two-curves.txt": "phi=",
    "cst_cut/polar-cut-left-right.txt": "circular_axes=",
    "cst_cut/realized-gain-total-column-wrong.txt": "not the sum",
    "msi/omni-791mhz-vertical-from-axis.msi": "vertical_from=",
    "satimo/ifa-2600mhz-radians.txt": "left and right may be swapped",
    "turntable/headerless-angle-level.csv": "columns",
    "turntable/headerless-tabs-half-circle.txt": "columns",
}
WAY_OUT = re.compile(r"\w=|\b(?:export|install|plot|use|run|compute|mend)\b", re.I)
FILES = [
    pytest.param(folder, *entry.values, id=entry.id)
    for folder in ("formats-professional", "formats-amateur")
    for entry in entries(folder)
]


def reader_of(entry):
    return next((v for k, v in READERS.items() if entry["path"].startswith(k)), None)


def peak_of(facts):
    if "peak_above_ground" in facts:
        return facts["peak_above_ground"]
    keys = ("theta", "phi", "total_db")
    return facts["peak"] if "peak" in facts else {k: facts[f"peak_{k}"] for k in keys}


def check_unit(table, unit):
    kinds = [kind for kind in ("realized", "directivity", "gain") if kind in unit]
    if not unit.startswith("dBi"):
        assert table.gain_type == "relative"
    else:
        assert table.gain_type == (kinds or ["gain"])[0]


def check_direction(table, facts):
    point = table.at(facts["theta"], facts["phi"])
    if table.over_ground and facts["theta"] > 90:
        assert np.isnan(point.gain())
        return
    for name in ("total", "theta", "phi", "left", "right"):
        if f"{name}_db" in facts:
            level = facts[f"{name}_db"]
            expected = -np.inf if level is None else pytest.approx(level, abs=0.011)
            assert point.gain(name) == expected
    for name in ("theta", "phi"):
        field = facts.get(f"e_{name}", {})
        if "mag" in field:
            assert abs(point.field(name)) == pytest.approx(field["mag"], 2e-3, 1e-6)
        if (phase := field.get("phase_deg", facts.get(f"{name}_phase"))) is not None:
            turned = point.field(name) * np.exp(-1j * np.radians(phase))
            assert np.angle(turned, deg=True) == pytest.approx(0, abs=0.1)
    if "right_share" in facts:
        share = 10 ** ((point.gain("right") - point.gain()) / 10)
        assert share == pytest.approx(facts["right_share"], abs=1e-3)


@pytest.mark.parametrize(("folder", "entry"), FILES)
def test_file_is_read_to_its_manifest_or_refused(folder, entry):
    path = shared(folder, "files", entry["path"])
    has_pattern = any(map(peak_of, entry["tables"]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", necpol.NecPolWarning)
        try:
            tables, refusal = necpol.read(path), None
        except necpol.NecPolError as error:
            tables, refusal = [], error
    if refusal:
        message = str(refusal).replace(str(path), "")
        assert WAY_OUT.search(message)
        assert len(message) < 600
        if reader_of(entry):
            assert not has_pattern
            assert re.search("no pattern|no level", message)
        return

    if reader_of(entry):
        assert len(caught) == (entry["path"] in WARNINGS)
        assert all(WARNINGS[entry["path"]] in str(one.message) for one in caught)
    assert has_pattern
    for table, facts in zip(tables, entry["tables"], strict=True):
        hertz, peak = facts["frequency_hz"], peak_of(facts)
        assert table.frequency == (hertz and pytest.approx(hertz))
        assert len(table.theta) == facts.get("rows", facts.get("directions"))
        check_unit(table, facts["unit"])
        assert table.peak().gain() == pytest.approx(peak["total_db"], abs=0.011)
        for direction in (peak, *facts["spots"]):
            check_direction(table, direction)


@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
@pytest.mark.parametrize(
    ("folder", "entry"), [one for one in FILES if reader_of(one.values[1]) != "csv"]
)
def test_only_its_own_reader_claims_a_file_and_keeps_the_contract(folder, entry):
    path = shared(folder, "files", entry["path"])
    head = path.read_bytes()[:HEAD_BYTES]
    points = importlib_metadata.entry_points(group="mpl_necpol.readers")
    # These formats are bare numbers, which only their extension tells from a table.
    name = path.name if reader_of(entry) in ("radio-mobile", "splat") else "x.dat"
    claims = {p.name: p.load() for p in points if p.load().can_read(name, head)}
    claims.pop("csv", None)  # it is asked last
    assert list(claims) == [name for name in [reader_of(entry)] if name]
    if claims and len(head) < HEAD_BYTES and any(map(peak_of, entry["tables"])):
        check_reader(*claims.values(), path)
