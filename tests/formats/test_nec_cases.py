"""A case is one structure, ground, load and excitation, across its frequencies."""

import io
import re

import pytest
from support import nec_text
from support.decks import solved
from support.outside import entries, has_rows, shared

import mpl_necpol as necpol
from mpl_necpol.formats import nec
from mpl_necpol.formats.io import text
from mpl_necpol.formats.io.reading import survey

FEED, RP = "EX 0 1 3 0 1 0", "RP 0 3 1 1000 30 0 30 0"


def antenna(half=0.25):
    wires = [f"GW {n} 5 {n / 5} 0 {1 - half} {n / 5} 0 {1 + half} .001" for n in (1, 2)]
    return "\n".join(["CM Two wires", "CE", *wires, "GE 0", FEED])


def at(megahertz, count=1):
    return f"FR 0 {count} 0 0 {megahertz} 10\n{RP}"


def load(ohms, segment=2):
    return f"LD 4 1 {segment} {segment} 0 {ohms}"


def line(metres):
    return f"TL 1 3 2 3 50 {metres}"


def output(*cards):
    return solved("\n".join([antenna(), *cards, "EN\n"])).read_bytes()


def cases(data, **options):
    return [table.case for table in necpol.read(io.BytesIO(data), **options)]


DECKS = {
    "repeated-cards": ([at(300, 2), RP, at(300), FEED, at(400)], "00000"),
    "load": ([load(9), at(300, 2), load(90), at(300, 2)], "0011"),
    "load-without-fr": ([load(9), at(300), load(90), RP], "01"),
    "load-comes-back": ([at(300), load(9), at(300), "LD -1", at(300)], "010"),
    "load-follows-frequency": ([load(1), at(300), load(2), at(310)], "00"),
    "load-elsewhere": ([load(1), at(300), load(1, 4), at(310)], "01"),
    "bands-overlap-late": ([load(1), at(300, 2), load(2), at(280, 3)], "00111"),
    "band-for-each-load": (
        [f"{load(n)}\n{at(f)}" for n, f in enumerate([300, 310, 300, 310, 320], 1)],
        "00111",
    ),
    "loads-at-each-frequency": (
        [f"{load(n)}\n{at(f)}" for n, f in enumerate([300, 300, 310, 310], 1)],
        "0101",
    ),
    "loads-in-another-order": (
        [load(1), load(2, 4), at(300), load(2, 4), load(1), at(300)],
        "00",
    ),
    "ground": ([at(300), "GN 1", at(300), "GN -1", at(300)], "010"),
    "soil": (["GN 0 0 0 0 13 .005", at(300), "GN 0 0 0 0 5 .001", at(310)], "01"),
    "line": ([line(1), at(300), line(2), RP, line(1), RP], "010"),
    "line-removed": ([at(300), line(1), RP, "NT 0 -1", RP], "010"),
    "feed": ([at(300), "EX 0 2 3 0 1 0", at(310), FEED, RP], "010"),
    "voltage-follows-frequency": ([at(300), "EX 0 1 3 0 7 0", at(310)], "00"),
    "structure": ([at(300), "NX", antenna(0.3), at(310), "NX", antenna(), RP], "010"),
    "first-has-no-pattern": (["FR 0 2 0 0 300 10", "XQ", load(9), at(300)], "1"),
    "second-has-no-pattern": ([at(300), load(1), "XQ", load(2), RP], "02"),
}


@pytest.mark.parametrize("name", DECKS)
def test_cases_of_a_deck_in_any_spacing_and_at_any_frequency(name, monkeypatch):
    cards, digits = DECKS[name]
    data, expected = output(*cards), list(map(int, digits))
    listed = nec.survey(io.BytesIO(data))
    assert cases(data) == [case for _, case in listed] == expected
    for hertz, _ in listed:
        assert cases(data, frequency=hertz) == [c for f, c in listed if f == hertz]
    monkeypatch.setattr(text, "CHUNK_BYTES", 700)
    assert cases(re.sub(rb" +", b"\t", data)) == expected


def test_joined_runs_are_one_case_if_they_are_one_antenna():
    other = solved(f"{antenna(0.3)}\n{at(300)}\nEN\n").read_bytes()
    later = re.sub(rb" +", b" ", output(at(310))).replace(b"Two wires", b"Again")
    assert cases(b"\n".join([output(at(300)), other, later])) == [0, 1, 0]


def test_two_antennas_and_two_excitations():
    assert [case for _, case in survey(solved("two-antennas"), None, {})] == [
        *[0] * 5,
        *[1] * 5,
    ]
    first, second = necpol.read(solved("two-excitations"))
    assert (first.case, second.case) == (0, 1)
    assert first.at(0, 0).gain("right") == pytest.approx(2.83, abs=0.01)


def test_excerpts_without_cards_are_told_apart_by_their_ground():
    free, grounded = nec_text.report(), nec_text.report(ground="PERFECT GROUND")
    assert cases(free + grounded + free) == [0, 1, 0]


@pytest.mark.parametrize("entry", entries("nec", has_rows))
def test_real_file_is_one_case_and_another_with_another_feed(entry):
    data = shared("nec", "files", entry["path"]).read_bytes()
    changed, count = re.subn(rb"(\d +EX +\d +)\d+", rb"\g<1>77", data)
    assert count
    joined = b"\n".join([data, changed, re.sub(rb" +", b" ", data)])
    found = [case for _, case in nec.survey(io.BytesIO(joined))]
    third = len(found) // 3
    assert found[:third] == found[-third:] == [0] * third
    assert len(set(found[third:-third]) - {0}) == 1


def frequencies(data, **options):
    return [one.frequency / 1e6 for one in necpol.read(io.BytesIO(data), **options)]


@pytest.mark.parametrize(
    ("card", "megahertz"),
    [
        ("FR 0 9 0 0 435 .005", [435 + n * 0.005 for n in range(9)]),
        ("FR 0 4 0 0 435 -.001", [435, 434.999, 434.998, 434.997]),
        ("FR 1 4 0 0 435 1.00001", [435 * 1.00001**n for n in range(4)]),
        ("FR 1 9 0 0 300 1.01", [300 * 1.01**n for n in range(9)]),
        ("FR 0 1 0 0 299.792 0", [299.792]),
        ("FR 0 4 0 0 300 3.3333333", [300, 303.33333, 306.66666, 310]),
    ],
)
def test_frequencies_have_the_fr_cards_digits(card, megahertz):
    data = output(card, RP)
    assert frequencies(data) == pytest.approx(megahertz, rel=1e-12)
    for one in megahertz:
        assert frequencies(data, frequency=f"{one:.9g} MHz") == pytest.approx([one])


def test_printed_frequency_wins_over_a_card_that_disagrees():
    data = output(at(300, 2)).replace(b"1.00000E+01", b"2.00000E+01")
    assert frequencies(data) == [300, 310]


def test_steps_of_5_khz_are_nine_points():
    found = necpol.sweep(solved("steps-of-5-khz")).frequency
    assert list(found) == [435e6 + 5e3 * step for step in range(9)]


@pytest.mark.parametrize(("last_wire", "cases"), [("1.0", [0, 0]), ("2.0", [0, 1])])
def test_long_structures_are_compared_to_their_ends(last_wire, cases):
    def run(megahertz, last):
        wires = ["     1    0.00000    0.00000    0.25000    0.00100"] * 60_000
        conditions = nec_text.conditions(megahertz)
        table = nec_text.table(nec_text.rows())
        return [*nec_text.opening(), *wires, f"     2    {last}", *conditions, *table]

    data = "\n".join(run(435, "1.0") + run(436, last_wire)).encode()
    assert [table.case for table in necpol.read(io.BytesIO(data))] == cases


def test_loads_that_stand_apart_do_not_add_up():
    first, second = "LD 4 1 5 5 30\n", "LD 4 1 4 4 10\n"
    feed, cut = "EX 0 1 5 0 1\n", "RP 0 19 1 1000 0 0 10\n"
    stages = [first + feed + second, second, first + "PT -1\n" + second, first + second]
    cards = "".join(stage + cut for stage in stages)
    deck = f"CE\nGW 1 9 0 0 0 0 0 1 .001\nGE\nFR 0 1 0 0 145\n{cards}EN\n"
    tables = necpol.read(solved(deck))
    ohms = [table.metadata["impedance"] for table in tables]
    assert ohms[0] == ohms[1] != ohms[2] == ohms[3]
    assert [table.case for table in tables] == [0, 0, 1, 1]
