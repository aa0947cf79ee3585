"""A report without a true pattern says why."""

import io

import pytest
from support import nec_text
from support.decks import deck_text, solved
from support.outside import shared

import mpl_necpol as necpol
from mpl_necpol.formats.io.reading import survey

WIRE = "CM ERROR is only a word here\nCE\nGW 1 11 0 0 -.25 0 0 .25 .001\n"
FEED, RP = "EX 0 1 6 0 1 0\n", "RP 0 3 1 1000 30 0 30 0\n"
DIPOLE = f"{WIRE}GE 0\nFR 0 1 0 0 300 0\n"


@pytest.mark.parametrize(
    ("deck", "cause"),
    [
        ("ground-wave", r"ground wave \(RP 1\)"),
        ("average-only", "only the average gain.*1001"),
        ("impedance-only", "Add an RP card"),
        ("plane-wave", "cross-section"),
        ("4nec2-symbols", "'GEOMETRY DATA CARD ERROR' 'SY 15"),
        (f"{WIRE}GE 1\nGN 1\n{FEED}{RP}EN\n", "SEGMENT 1 EXTENDS BELOW GROUND"),
        (f"{DIPOLE}EX 0 7 1 0 1 0\n{RP}EN\n", "NO SEGMENT HAS AN ITAG OF 7"),
        (f"{DIPOLE}{FEED}LD 4 9 1 1 5 0\n{RP}EN\n", "LOADING DATA CARD ERROR"),
        (f"{DIPOLE}{FEED}ZZ 1\n{RP}EN\n", "ZZ.*FAULTY DATA CARD LABEL"),
    ],
    ids=lambda text: text[-20:],
)
def test_report_without_a_pattern_names_the_cause(deck, cause):
    with pytest.raises(necpol.NoPatternError, match=cause) as caught:
        necpol.read(solved(deck))
    assert ("Add an RP" in str(caught.value)) == (deck == "impedance-only")


def test_advice_on_the_average_gives_rows():
    (table,) = necpol.read(solved(deck_text("average-only").replace("1002", "1001")))
    assert len(table.theta) == 37 * 73


def test_error_after_the_first_table_is_quoted_in_a_warning():
    path = solved(f"{DIPOLE}{FEED}{RP}EX 0 7 1 0 1 0\n{RP}EN\n")
    with pytest.warns(necpol.NecPolWarning, match="NO SEGMENT HAS AN ITAG OF 7"):
        assert len(necpol.read(path)) == 1


def test_scattering_is_left_out_beside_a_true_pattern():
    path = solved(f"{DIPOLE}EX 1 1 1 0 90 0 0\n{RP}{FEED}{RP}EN\n")
    with pytest.warns(necpol.NecPolWarning, match="cross-section") as caught:
        (table,) = necpol.read(path)
    assert (len(caught), table.case, survey(path, None, {})) == (1, 0, [(300e6, 0)])
    assert table.peak().gain() == pytest.approx(2.15, abs=0.05)


@pytest.mark.parametrize("call", [necpol.read, necpol.info])
@pytest.mark.parametrize("more", ["", "EX 0 1 1 0 .001 0\n"])
def test_negative_resistance_blames_the_model(call, more):
    path = solved(f"{DIPOLE}LD 4 1 6 6 -200 0\n{FEED}{more}{RP}EN\n")
    with pytest.warns(necpol.NecPolWarning, match="at 300 MHz.*model is at fault"):
        call(path)


def test_one_negative_port_of_an_array_is_no_fault():
    second = "GW 2 11 .05 0 -.25 .05 0 .25 .001\nGE 0\n"
    (table,) = necpol.read(solved(f"{WIRE}{second}{FEED}EX 0 2 6 0 0 -.3\n{RP}EN\n"))
    assert min(ohms.real for ohms in table.metadata["impedance"]) < 0


def test_comment_like_a_heading_is_a_comment():
    data = solved("comment-like-a-heading").read_bytes()
    tables = necpol.read(io.BytesIO(data + b"\n" + data))
    assert [len(table.theta) for table in tables] == [19 * 13] * 2
    assert tables[1].metadata["comment"].endswith("RATIO DEGREES\n1. first")


def test_table_quoted_in_the_comments_is_no_table():
    quote = "\n".join(nec_text.table(nec_text.rows()[:2]))
    (table,) = necpol.read(io.BytesIO(nec_text.report(comment=quote)))
    assert len(table.theta) == 21


def test_excerpt_that_kept_its_banner_is_no_comment():
    whole = nec_text.report()
    excerpt = whole.replace(b"- - - STRUCTURE SPECIFICATION - - -", b"")
    assert len(necpol.read(io.BytesIO(excerpt + whole))) == 2


def test_fekos_report_points_to_the_ffe():
    folder = shared("formats-professional", "files", "feko_out")
    with pytest.raises(necpol.UnknownFormatError, match=r"FEKO.*\.ffe"):
        necpol.read(folder / "strip-dipole-directivity.out")


def test_directive_gain_over_real_ground_is_no_directivity():
    sky, cut = necpol.read(solved("directive-over-ground"))
    assert sky.as_directivity().peak().gain() == pytest.approx(5.10, abs=0.005)
    with pytest.warns(necpol.NecPolWarning, match="keeps the ground's loss"):
        cut.as_directivity()
    perfect = deck_text("directive-over-ground").replace("GN 0", "GN 1")
    sky, cut = necpol.read(solved(perfect))
    assert cut.as_directivity().peak().gain() == pytest.approx(sky.directivity(), 0.01)
    cliff = perfect.replace("RP 0", "RP 3").replace("FR", "GD 0 0 0 0 13 .005\nFR")
    with pytest.warns(necpol.NecPolWarning, match="keeps the ground's loss"):
        necpol.read(solved(cliff))[1].as_directivity()
