import errno
import io
import re
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import fields, nec_text
from support.checks import assert_same_components
from support.outside import DATA

import mpl_necpol as necpol

CONVENTIONS = ("knorr-neta", "ieee")


def converted(data, convention="knorr-neta"):
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "new.out")
        necpol.convert(io.BytesIO(data), target, convention=convention)
        return target.read_bytes()


def read(data):
    return necpol.read(io.BytesIO(data))


@pytest.mark.parametrize(
    ("convention", "gains", "right"),
    [
        ("knorr-neta", ["0.00", "0.00"], "1.00000E+00"),
        ("ieee", ["-999.99", "3.01"], "1.41421E+00"),
    ],
)
def test_right_hand_wave_goes_into_the_phi_columns(convention, gains, right):
    data = converted(nec_text.report([nec_text.row(0, 0, 1 + 0j, -1j)]), convention)
    (words,) = nec_text.printed_rows(data)
    assert words[2:5] == [*gains, "3.01"]
    assert words[8:] == ["0.00000E+00", "0.00", right, "0.00"]


@pytest.mark.parametrize(("layout", "kept"), [("fortran", 72), ("c", 75)])
@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
def test_only_the_field_columns_change_and_one_line_is_added(layout, kept, ending):
    rows = nec_text.rows(layout=layout)
    data = nec_text.report(rows, rows, comment="caf\xe9").replace(b"\n", ending)
    *lines, mark = converted(data).splitlines(keepends=True)
    assert b"knorr-neta" in mark
    assert mark.endswith(ending)
    changed = 0
    for new, old in zip(lines, data.splitlines(keepends=True), strict=True):
        assert (new[:kept], len(new), new[-len(ending) :]) == (
            old[:kept],
            len(old),
            ending,
        )
        changed += new != old
    assert changed == 2 * len(rows)


@pytest.mark.parametrize("separator", [b" ", b"\t"])
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_other_spacing_gives_the_same_numbers(separator, convention):
    data = nec_text.report()
    loose = converted(re.sub(rb" +", separator, data), convention)
    assert nec_text.printed_rows(loose) == nec_text.printed_rows(
        converted(data, convention)
    )


amplitudes = st.just(0j) | st.complex_numbers(min_magnitude=1e-6, max_magnitude=1e6)


@given(
    st.lists(st.tuples(amplitudes, amplitudes), min_size=1, max_size=20),
    st.sampled_from(nec_text.LAYOUTS),
    st.sampled_from(CONVENTIONS),
)
def test_random_fields_survive_convert_and_read(pairs, layout, convention):
    data = nec_text.report(
        [nec_text.row(i, 30, *pair, layout) for i, pair in enumerate(pairs)]
    )
    assert_same_components(read(converted(data, convention))[0], read(data)[0])


@pytest.mark.parametrize("field", [fields.lopsided, fields.z_dipole])
def test_unmarked_table_is_restored_and_its_neighbour_left_alone(field):
    rows = nec_text.rows(field)
    changed = converted(nec_text.report(rows)).decode().splitlines()[-24:-3]
    with pytest.warns(necpol.NecPolWarning, match="converted"):
        tables = read(nec_text.report(changed, rows, changed))
    for table in tables:
        assert_same_components(table, read(nec_text.report(rows))[0])


@pytest.mark.parametrize("marked", [True, False])
def test_converted_file_is_refused_as_a_source(marked):
    data = converted(nec_text.report())
    with pytest.raises(necpol.NecPolError, match="already converted"):
        converted(data if marked else data.partition(b" CONVERTED")[0])


def test_plot_antenna_reads_our_left_and_right_as_its_v_and_h(tmp_path):
    from plot_antenna import plot_antenna

    necpol.convert(necpol.sample("helix"), tmp_path / "new.out", convention="ieee")
    options = plot_antenna.options_general()
    plot_antenna.options_gain(options)
    options.add_argument("filename")
    arguments = plot_antenna.process_args(options, [str(tmp_path / "new.out")])
    theirs = plot_antenna.Gain_Plot.from_file(arguments).gdata
    helix = fields.helix()
    for their_name, hand in (("V", "left"), ("H", "right")):
        gains = theirs[1296.0, their_name].pattern
        found = [gains[angles] for angles in zip(helix.theta, helix.phi, strict=True)]
        assert_allclose(found, helix.gain(hand), atol=0.0051)


@pytest.mark.parametrize("write", [necpol.convert, necpol.export])
@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_source_is_refused_as_the_target_by_any_name(write, link, file_of):
    source = target = file_of(nec_text.report())
    if link:
        getattr(target := source.with_name("other.out"), link)(source)
    with pytest.raises(necpol.NecPolError, match="source itself"):
        write(source, target)
    assert source.read_bytes() == nec_text.report()


@pytest.mark.parametrize(
    "fault",
    [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device"), None],
)
def test_failure_leaves_the_old_target_and_no_other_file(fault, file_of, monkeypatch):
    rows = nec_text.rows()
    source = file_of(nec_text.report(rows, rows if fault else [rows[0][:50], *rows]))
    target = file_of(b"old", "new.out")
    if fault:

        def fail(*_):
            raise fault

        monkeypatch.setattr("mpl_necpol.formats.nec.convert.circular", fail)
    with pytest.raises(type(fault) if fault else necpol.ParseError):
        necpol.convert(source, target)
    assert target.read_bytes() == b"old"
    assert sorted(source.parent.iterdir()) == [source, target]


def test_memory_does_not_grow_with_the_file(file_of):
    def peak_bytes(copies):
        source = file_of(nec_text.report(nec_text.rows() * copies))
        tracemalloc.start()
        necpol.convert(source, source.with_name("new.out"))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(10_000) < 1.2 * peak_bytes(2000)


def test_unknown_convention_lists_the_two():
    with pytest.raises(necpol.SelectionError, match="knorr-neta, ieee"):
        converted(nec_text.report(), "itu")


@pytest.mark.parametrize("name", ["knorr-neta.out", "ieee.out", "export.csv"])
def test_file_that_a_release_wrote_still_opens(name):
    (table,) = necpol.read(DATA / name)
    expected = fields.lopsided(table.theta, table.phi)
    assert_allclose([table.e_theta, table.e_phi], expected, atol=3e-4)
    assert_allclose(
        table.gain(), 20 * np.log10(np.hypot(*np.abs(expected))), atol=0.0051
    )
    assert (len(table.theta), table.frequency, table.gain_type) == (21, 435e6, "gain")
