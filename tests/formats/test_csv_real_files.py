"""Real files of every format, forced on the CSV reader: right, or refused."""

import pytest
from support.outside import entries, shared

import mpl_necpol as necpol

NO_HEADER = "the table has no header|does not part into"
NO_TABLE = "no table of numbers is found"
# By the start of a path. Every other file must be read to its manifest's values.
REFUSALS = {
    "cst_cut/1d-result-two-curves": "line 78: another table begins here",
    "cst_cut/polar-cut-left-right": "format='cst-txt'",
    "cst_cut/realized-gain-total-column-wrong": "less than one of its parts",
    "dams/": NO_HEADER,
    "eznec_fftab/": "'Deg' may count from the zenith or from the horizon",
    "feko_out/": NO_HEADER,
    "fournec2_table/": NO_HEADER,
    "grasp_grd/": NO_HEADER,
    "hfss_long/export-fields": NO_TABLE,
    "hfss_long/gain-and-realized": "could each be the total gain",
    "hfss_long/parametric-max-gain": "is neither the total's pattern",
    "hfss_wide/phase-only": "is known as a level",
    "mininec/inverted-v": "is known as an angle or a level",
    "mininec/single-directions": "could each be the total gain",
    "mininec/t-antenna": "line 161: another table begins here",
    "mininec/vertical": "could each be the phi phase",
    "msi/": "none of 'HORIZONTAL', '360' is known as an angle",
    "nsi/": NO_HEADER,
    "nsma_adf/": NO_HEADER,
    "openems_h5/": NO_TABLE,
    "radiomobile_ant/": NO_TABLE,
    "remcom_uan/": NO_HEADER,
    "satimo/": "'Phi' has no unit, and looks like radians",
    "splat/tv-transmitter.az": NO_HEADER,
    "splat/tv-transmitter.el": "so it looks linear",
    "stk/": NO_HEADER,
    "turntable/lvdam": "none of 'Angle', 'E', 'H' is known as a level",
    "turntable/three-axes": "'Phase' is known as an angle",
    "turntable/utf16": NO_HEADER,
    "voacap_type13/": NO_HEADER,
}
FILES = [
    pytest.param(folder, *entry.values, id=entry.id)
    for folder in ("formats-professional", "formats-amateur")
    for entry in entries(folder)
]


def check_values(tables, entry):
    for table, known in zip(tables, entry["tables"], strict=True):
        assert table.frequency == known["frequency_hz"]
        assert len(table.theta) == known.get("rows", known.get("directions"))
        is_absolute = known["unit"].startswith("dBi")
        assert (table.gain_type != "relative") == is_absolute
        assert known["spots"]
        for spot in known["spots"]:
            gain = table.at(spot["theta"], spot["phi"]).gain()
            assert gain == pytest.approx(spot["total_db"], abs=0.02)


@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
@pytest.mark.parametrize(("folder", "entry"), FILES)
def test_real_file_forced_on_the_reader_is_right_or_refused(folder, entry):
    path = shared(folder, "files", entry["path"])
    starts = [start for start in REFUSALS if entry["path"].startswith(start)]
    if starts:
        with pytest.raises(necpol.ParseError, match=REFUSALS[starts[0]]):
            necpol.read(path, format="csv")
    else:
        check_values(necpol.read(path, format="csv"), entry)


GRID = {"Step Axis": "theta", "Scan Axis": "phi"}


@pytest.mark.parametrize(
    ("start", "options"),
    [
        ("fournec2_table/", {"columns": ["phi", "theta", "gain"]}),
        ("turntable/utf16", {"columns": ["case", None, "phi", "gain"]}),
        (
            "turntable/three-axes",
            {"columns": GRID, "polarizations": {"0,000": "V", "90,000": "H"}},
        ),
    ],
)
def test_real_file_is_read_once_its_blanks_are_filled(start, options):
    ((folder, entry),) = (f.values for f in FILES if f.id.startswith(start))
    check_values(necpol.read(shared(folder, "files", entry["path"]), **options), entry)
