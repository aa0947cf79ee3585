"""NEC files as people bring them: all of these give the clean result."""

import gzip
import io
import os
import re
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import fields, nec_text
from support.checks import assert_same_tables

import mpl_necpol as necpol
from mpl_necpol.formats.io import text


def two_tables(layout="fortran"):
    first = nec_text.rows(layout=layout)
    return nec_text.report(first, nec_text.rows(fields.z_dipole, layout=layout))


def read(data, **keywords):
    return necpol.read(io.BytesIO(data), **keywords)


HABITS = {
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "cr": lambda data: data.replace(b"\n", b"\r"),
    "cr-cr-lf": lambda data: data.replace(b"\n", b"\r\r\n"),
    "utf8-mark": lambda data: b"\xef\xbb\xbf" + data,
    "utf16": lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"),
    "utf16-be-unmarked": lambda data: data.decode().encode("utf-16-be"),
    "latin1": lambda data: data.replace(b"A test", "Größe 5 µm".encode("latin-1")),
    "gzip": gzip.compress,
    "collapsed": lambda data: re.sub(rb" +", b" ", data),
    "tabs": lambda data: re.sub(rb" +", b"\t", data),
    "trailing-blanks": lambda data: data.replace(b"\n", b"   \n"),
    "stripped": lambda data: re.sub(rb" +\n", b"\n", data),
    "no-leading-zero": lambda data: data.replace(b" 0.", b"  .").replace(
        b" -0.", b"  -."
    ),
    "ends-with-its-last-row": lambda data: data.rpartition(b"\n\n")[0],
    "quoted-title": lambda data: data.replace(
        b"A test", b"- - - RADIATION PATTERNS - - -"
    ),
    "quoted-frequency": lambda data: data.replace(
        b"A test antenna", b"FREQUENCY= 1.0000E+00 MHZ"
    ),
}


@pytest.mark.parametrize("layout", nec_text.LAYOUTS)
@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("chunk", [text.CHUNK_BYTES, 333])
def test_ordinary_habit_gives_the_clean_result(
    habit, layout, chunk, file_of, monkeypatch
):
    clean = read(two_tables(layout))
    monkeypatch.setattr(text, "CHUNK_BYTES", chunk)
    assert_same_tables(necpol.read(file_of(HABITS[habit](two_tables(layout)))), clean)


def test_nec4_layout_gives_the_closed_form_and_its_conditions(file_of):
    path = file_of(nec_text.report(ground="PERFECT GROUND"))
    (table,) = necpol.read(path)
    assert_allclose(
        [table.e_theta, table.e_phi], fields.lopsided(table.theta, table.phi), atol=2e-4
    )
    assert (table.frequency, table.over_ground, table.gain_type) == (
        435e6,
        True,
        "gain",
    )
    assert table.name == str(path)
    assert table.metadata == {
        "engine": "NEC-4.2",
        "comment": "A test antenna",
        "impedance": (80 - 40j,),
        "voltage": (1,),
        "efficiency": 0.975,
    }


def test_directive_gains_are_directivity():
    (table,) = read(nec_text.report().replace(b"POWER", b"DIRECTIVE"))
    assert table.gain_type == "directivity"


def test_second_run_in_a_file_has_its_own_conditions():
    joined = nec_text.report(ground="PERFECT GROUND") + nec_text.report(comment="Two")
    found = [(table.over_ground, table.metadata["comment"]) for table in read(joined)]
    assert found == [(True, "A test antenna"), (False, "Two")]


def test_pasted_table_has_no_frequency():
    (table,) = read("\n".join(nec_text.table(nec_text.rows())).encode())
    assert (table.frequency, len(table.theta)) == (None, 21)


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_open_file_is_read_and_left_open(mode, file_of):
    with file_of(two_tables()).open(mode) as file:
        assert_same_tables(necpol.read(file), read(two_tables()))
        assert not file.closed


def test_text_in_memory_is_read():
    assert_same_tables(
        necpol.read(io.StringIO(two_tables().decode())), read(two_tables())
    )


def test_pipe_is_read_however_it_trickles():
    reading, writing = os.pipe()

    def trickle():
        with os.fdopen(writing, "wb", buffering=0) as pipe:
            for byte in gzip.compress(two_tables()):
                pipe.write(bytes([byte]))

    threading.Thread(target=trickle).start()
    with os.fdopen(reading, "rb", buffering=0) as pipe:
        assert_same_tables(necpol.read(pipe), read(two_tables()))


def test_home_folder_is_expanded(file_of, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(file_of(two_tables()).parent))
    assert len(necpol.read("~/antenna.out")) == 2


@pytest.mark.parametrize("frequency", [436e6, 436.01e6, "436 MHz", "0.436ghz", [436e6]])
def test_frequency_takes_only_its_table(frequency):
    assert [t.frequency for t in read(two_tables(), frequency=frequency)] == [436e6]


def test_unwanted_table_is_not_parsed():
    damaged = two_tables().replace(b"RIGHT", b"RIGHX", 1)
    assert len(read(damaged, frequency=436e6)) == 1


def test_missing_frequency_lists_the_others_and_spots_megahertz():
    with pytest.raises(necpol.SelectionError, match=r"435 MHz, 436 MHz.*'436 MHz'\?"):
        read(two_tables(), frequency=436)


def test_many_small_tables_and_a_large_one_keep_their_own_rows():
    large = nec_text.rows(theta=range(181), phi=range(0, 360, 4))
    small = [nec_text.rows(theta=[index, index + 0.5], phi=[7]) for index in range(150)]
    tables = read(nec_text.report(*small[:75], large, *small[75:]))
    assert len(tables.pop(75).theta) == 181 * 90
    assert [list(table.theta) for table in tables] == [[i, i + 0.5] for i in range(150)]


amplitudes = st.just(0j) | st.complex_numbers(min_magnitude=1e-9, max_magnitude=1e9)
samples = st.tuples(
    st.integers(-360, 360), st.integers(-360, 450), amplitudes, amplitudes
)


@given(st.lists(samples, min_size=1, max_size=40), st.sampled_from(nec_text.LAYOUTS))
def test_random_fields_read_back(rows, layout):
    (table,) = read(nec_text.report([nec_text.row(*row, layout) for row in rows]))
    theta, phi, e_theta, e_phi = np.array(rows).T
    assert_allclose([table.theta, table.phi], [theta.real, phi.real])
    assert_allclose([table.e_theta, table.e_phi], [e_theta, e_phi], rtol=1.5e-4)


@pytest.mark.parametrize(
    ("printed", "ohms"),
    [("8.00000E+01", 80), ("8.00000E+001", 80), ("8.00000-101", 8e-101)],
)
def test_impedance_is_read_with_any_length_of_exponent(printed, ohms):
    data = nec_text.report().replace(b"8.00000E+01", printed.encode())
    assert necpol.read(io.BytesIO(data))[0].metadata["impedance"] == (ohms - 40j,)


def test_excerpt_after_a_run_without_a_table_takes_nothing_from_it():
    lines = [*nec_text.opening(), *nec_text.conditions(), " RUN TIME = 0.010"]
    data = "\n".join([*lines, *nec_text.table(nec_text.rows())]).encode()
    (table,) = necpol.read(io.BytesIO(data))
    assert (table.frequency, table.metadata) == (None, {})


@pytest.mark.parametrize("is_converted", [False, True])
def test_tables_are_read_only_and_share_no_metadata(is_converted, file_of, tmp_path):
    path = file_of(nec_text.report(nec_text.rows(), nec_text.rows()))
    if is_converted:
        necpol.convert(path, path := tmp_path / "converted.out")
    first, second = necpol.read(path)
    for name in ("theta", "phi", "total_db", "e_theta", "e_phi"):
        assert not getattr(first, name).flags.writeable
    first.metadata.clear()
    assert second.metadata["engine"] == "NEC-4.2"
