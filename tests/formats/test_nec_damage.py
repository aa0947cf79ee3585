"""A damaged file gives its right numbers or an error, and never a wrong number."""

import gzip
import io
import pickle
import random
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import nec_text
from support.outside import ROOT

import mpl_necpol as necpol
from mpl_necpol.formats.nec.rows import (
    _parse_together,
    layout_for,
    parse_each,
    parse_fixed,
    parse_general,
)

layouts = pytest.mark.parametrize("layout", nec_text.LAYOUTS)


def read(data):
    return necpol.read(io.BytesIO(data))


@layouts
def test_cut_at_any_byte_of_a_row_keeps_the_whole_rows_and_warns_once(layout):
    rows = nec_text.rows(layout=layout)
    data = nec_text.report(rows)
    start, (whole,) = data.index(rows[9].encode()), read(data)
    for length in range(1, len(rows[9])):
        with pytest.warns(necpol.NecPolWarning, match="cut off") as caught:
            (table,) = read(data[: start + length])
        assert len(caught) == 1
        assert_array_equal(table.e_phi, whole.e_phi[:9])


DAMAGE = {
    "letter": lambda row: row[:40] + "x" + row[41:],
    "first-letter": lambda row: "x" + row[1:],
    "nul": lambda row: row[:100] + "\0" + row[101:],
    "lost-digit": lambda row: row[:-1],
    "short": lambda row: row[:60],
    "long": lambda row: row + "   12.00",
    "asterisks": lambda row: row[:38] + "*" * 8 + row[46:],
    "asterisks-first": lambda row: "*" * 8 + row[8:],
    "stray-line": lambda row: "Segmentation fault\n" + row,
    "blank-line": lambda row: "\n" + row,
}


@layouts
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("index", [0, 9, 20])
def test_damaged_row_is_refused_with_its_file_and_line(damage, layout, index, file_of):
    rows = nec_text.rows(layout=layout)
    line = nec_text.report(rows).decode().splitlines().index(rows[index]) + 1
    rows[index] = DAMAGE[damage](rows[index])
    path = file_of(nec_text.report(rows))
    with pytest.raises(necpol.ParseError, match=r"antenna\.out, line \d+: ") as caught:
        necpol.read(path)
    assert caught.value.path == str(path)
    # Under a header, the first line that is a row is the one out of place.
    assert caught.value.line in ((line, line + 1) if index == 0 else (line,))


@pytest.mark.parametrize(
    ("content", "error", "advice"),
    [
        (b"", necpol.UnknownFormatError, "empty"),
        (
            b"\x89PNG\r\n\x1a\n" + bytes(range(256)),
            necpol.UnknownFormatError,
            "no reader",
        ),
        (gzip.compress(nec_text.report())[:-30], necpol.ParseError, "gzip"),
        (b"\x1f\x8bnot gzip at all", necpol.ParseError, "gzip"),
        (
            (ROOT / "examples/decks/helix.nec").read_bytes(),
            necpol.UnknownFormatError,
            "Run the solver",
        ),
        (nec_text.report([]), necpol.NoPatternError, "RP card"),
        (
            nec_text.report().replace(b"4.3500E+02", b"4.35x0E+02"),
            necpol.ParseError,
            "frequency",
        ),
        (gzip.compress(b"x" * (8 << 20)), necpol.ParseError, "1 MiB"),
        (
            gzip.compress(nec_text.report() + b"x" * (8 << 20)),
            necpol.ParseError,
            "1 MiB",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_file_is_named_with_the_way_out(content, error, advice, file_of):
    with pytest.raises(error, match=rf"antenna\.out.*{advice}") as caught:
        necpol.read(file_of(content))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("count", [1, 21])
def test_row_joined_to_its_header_is_not_lost(count):
    data = nec_text.report(nec_text.rows()[:count], nec_text.rows())
    with pytest.raises(necpol.ParseError, match="line 21: a pattern row is joined"):
        read(data.replace(b"DEGREES\n", b"DEGREES", 1))


def test_damaged_title_does_not_lose_the_ground():
    data = nec_text.report(ground="PERFECT GROUND").replace(b"ENVIRON", b"ENV?RON")
    assert read(data)[0].over_ground


@pytest.mark.parametrize("frequency", [b" .3500E+02", b"4.300E+02"])
def test_frequency_that_lost_a_digit_is_refused(frequency):
    with pytest.raises(necpol.ParseError, match="frequency"):
        read(nec_text.report().replace(b"4.3500E+02", frequency))


def test_missing_file_is_called_missing(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.out"):
        necpol.read(tmp_path / "absent.out")


def test_table_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("mpl_necpol.formats.io.text.MOST_DIRECTIONS", 20)
    with pytest.raises(necpol.ParseError, match="20 million"):
        read(nec_text.report())


def test_fields_that_contradict_their_columns_are_warned_of():
    rows = [row[:72] + row[96:] + row[72:96] for row in nec_text.rows(phi=[20, 70])]
    with pytest.warns(necpol.NecPolWarning, match="contradict"):
        read(nec_text.report(rows))


# How many bytes are lost, and how many added.
EDITS = [(1, 1), (1, 1), (1, 1), (0, 1), (1, 0), (3, 0), (2, 3)]
NUMBER = re.compile(rb"-?\d*\.\d+(?:[Ee][-+]\d+|[-+]\d{3}(?![\d.]))?")


def printed_values(data):
    """Return θ, φ, the total gain and both fields of each line that is like a row."""
    rows = []
    for line in data.splitlines():
        # The line of sources has nine exponents, and a row two.
        if len(words := NUMBER.findall(line)) >= 10 and line.count(b"E") < 7:
            numbers = [float(re.sub(rb"(?<=\d)(?=[-+])", b"E", w)) for w in words]
            total = -np.inf if numbers[-7] == -999.99 else numbers[-7]
            size, phase = np.array(numbers[-4:]).reshape(2, 2).T
            rows.append([*numbers[:2], total, *size * np.exp(1j * np.radians(phase))])
    return np.array(rows)


@layouts
@pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning")
def test_random_damage_gives_the_printed_numbers_or_our_error(layout):
    clean = nec_text.report(nec_text.rows(layout=layout))
    original, chance = printed_values(clean), random.Random(0)
    outcomes = Counter()
    for _ in range(1000):
        data = bytearray(clean)
        for _ in range(chance.choice([1, 1, 2, 4])):
            new = chance.choice([*b" -,.+\nE0477", chance.randrange(256)])
            at, (lost, added) = chance.randrange(len(data)), chance.choice(EDITS)
            data[at : at + lost] = bytes([new]) * added
        try:
            (table,) = read(bytes(data))
        except necpol.NecPolError:
            outcomes["refused"] += 1
            continue
        printed = printed_values(bytes(data))
        assert printed.shape == (21, 5)
        ours = table.theta, table.phi, table.total_db, table.e_theta, table.e_phi
        assert_allclose(np.transpose(ours), printed, rtol=1e-11)
        outcomes["same" if np.array_equal(printed, original) else "changed"] += 1
    assert min(outcomes[kind] for kind in ("refused", "same", "changed")) >= 20


@pytest.mark.parametrize("ohms", [b"8.00000E+0", b"8.000x0E+01", b"********"])
def test_damaged_source_gives_no_impedance_anywhere(ohms):
    run = necpol.load(io.BytesIO(nec_text.report().replace(b"8.00000E+01", ohms)))
    assert "impedance" not in run.patterns[0].metadata
    with pytest.raises(necpol.SelectionError, match="input parameters is damaged"):
        run.swr()


def assert_paths_agree(data, layout):
    fast = parse_fixed(data, layout)
    if fast is not None:
        assert_array_equal(fast, parse_general(data, 1))
    return fast is not None


def block(layout, ending, count):
    rows = nec_text.rows(theta=range(-170, 170, 9), phi=[-100], layout=layout)[:count]
    return "".join(row + ending for row in rows).encode(), layout_for(
        len(rows[0]), ending.encode()
    )


@layouts
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_fast_path_takes_a_good_block(layout, ending):
    assert assert_paths_agree(*block(layout, ending, 38))


@layouts
def test_fast_path_accepts_no_byte_that_the_general_path_reads_otherwise(layout):
    data, columns = block(layout, "\n", 1)
    taken = sum(
        assert_paths_agree(data[:at] + bytes([byte]) + data[at + 1 :], columns)
        for at in range(len(data))
        for byte in (*range(32, 86), 0, 10, 101, 200)
    )
    assert 500 < taken < 1000


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(st.integers(0, 1 << 14), st.sampled_from(b" -+,.0189E/")), max_size=2
    ),
    st.sampled_from(nec_text.LAYOUTS),
    st.sampled_from(["\n", "\r\n"]),
)
def test_both_paths_agree_on_random_changes(changes, layout, ending):
    data, columns = block(layout, ending, 38)
    changed = bytearray(data)
    for position, byte in changes:
        changed[position % len(data)] = byte
    assert assert_paths_agree(bytes(changed), columns) or changed != data


def outcome(parse, data):
    try:
        return parse(data, 1).tolist()
    except necpol.ParseError as error:
        return str(error)


@layouts
def test_loose_rows_read_together_as_they_do_one_by_one(layout):
    rows = [
        b" ".join(row.split()) for row in map(str.encode, nec_text.rows(layout=layout))
    ]
    data = b"\n".join(rows) + b"\n"
    assert _parse_together(data).tolist() == outcome(parse_each, data)
    start = data.index(rows[8])
    for position in range(start, start + len(rows[8]) + 1):
        for new in (b"", b"7", b"77", b"-", b"+", b".", b" ", b",", b"e", b"E", b"\n"):
            changed = data[:position] + new + data[position + 1 :]
            expected = outcome(parse_each, changed)
            assert outcome(parse_general, changed) == expected


@pytest.mark.parametrize("usual", [b"\n", b"\r\n", b"\r\r\n", b"\r"])
@pytest.mark.parametrize("after_table", [b"\n", b"\r\n", b"\r\r\n", b"\r"])
def test_loose_rows_end_with_their_table_at_any_line_end(usual, after_table):
    rows = nec_text.rows()
    data = nec_text.report(rows, rows)
    last = f"{rows[-1]}\n\n".encode()
    parts = (part.replace(b"\n", usual) for part in data.split(last))
    loose = re.sub(rb" +", b" ", last.replace(b"\n", after_table).join(parts))
    for found, expected in zip(read(loose), read(data), strict=True):
        assert found.frequency == expected.frequency
        assert_array_equal(found.e_phi, expected.e_phi)
