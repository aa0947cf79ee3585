"""Other people's files: each is read to its manifest, or refused with a way out."""

import warnings

import importlib_metadata
import numpy as np
import pytest
from support.outside import entries, shared

import mpl_necpol as necpol
from mpl_necpol import NoPatternError, ParseError, UnknownFormatError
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
# The files that leave a choice open. No other may warn.
WARNINGS = {
    "cst_cut/1d-result-two-curves.txt": "phi=",
    "cst_cut/polar-cut-left-right.txt": "circular_axes=",
    "cst_cut/realized-gain-total-column-wrong.txt": "not the sum",
    "msi/omni-791mhz-vertical-from-axis.msi": "vertical_from=",
    "satimo/ifa-2600mhz-radians.txt": "left and right may be swapped",
    "turntable/headerless-angle-level.csv": "columns",
    "turntable/headerless-tabs-half-circle.txt": "columns",
}
# The only files that are refused: the error, and the cause and way out that it names.
NOT_READ = ", which is not read. Export a table .* or install a reader"
REFUSALS = {
    "hfss_long/parametric-max": (
        NoPatternError,
        r"max\(dB.* is no level.*gain_column=",
    ),
    "hfss_wide/phase-only": (NoPatternError, "no level .* only 'cang_deg.* add dB"),
    "grasp_grd/planar-near": (NoPatternError, "a near field .* compute far-field"),
    "nsi/": (UnknownFormatError, "an NSI2000 listing" + NOT_READ),
    "dams/": (UnknownFormatError, "a DAMS export" + NOT_READ),
    "stk/": (UnknownFormatError, "an STK pattern" + NOT_READ),
    "nsma_adf/": (UnknownFormatError, "an NSMA .* file" + NOT_READ),
    "feko_out/": (UnknownFormatError, r"FEKO's \.out report.* Use the \.ffe file"),
    "openems_h5/": (UnknownFormatError, "no reader recognises .* install a reader"),
    "turntable/three-axes": (ParseError, "line 11: .*'Scan Axis'.* an angle.*columns="),
    "turntable/lvdam": (ParseError, "line 17: .*'E', 'H'.* a level.*columns="),
    "turntable/utf16-labelled": (ParseError, "line 1: .*no header.*columns="),
    "fournec2_table/": (ParseError, "line 1: .*no header.*columns="),
}
FILES = [
    pytest.param(folder, *entry.values, id=entry.id)
    for folder in ("formats-professional", "formats-amateur")
    for entry in entries(folder)
]


def lookup(table, entry):
    return next((v for k, v in table.items() if entry["path"].startswith(k)), None)


def reader_of(entry):
    return lookup(READERS, entry)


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


@pytest.mark.parametrize(
    ("folder", "entry"), [file for file in FILES if lookup(REFUSALS, file.values[1])]
)
def test_file_is_refused_with_its_cause_and_way_out(folder, entry):
    path = shared(folder, "files", entry["path"])
    error, message = lookup(REFUSALS, entry)
    with pytest.raises(error, match=message) as refusal:
        necpol.read(path)
    assert len(str(refusal.value).removeprefix(str(path))) < 600
    assert any(map(peak_of, entry["tables"])) == (error is not NoPatternError)


@pytest.mark.parametrize(
    ("folder", "entry"),
    [file for file in FILES if not lookup(REFUSALS, file.values[1])],
)
def test_file_is_read_to_its_manifest(folder, entry):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", necpol.NecPolWarning)
        tables = necpol.read(shared(folder, "files", entry["path"]))
    assert len(caught) == (entry["path"] in WARNINGS)
    assert all(WARNINGS[entry["path"]] in str(w.message) for w in caught)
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
