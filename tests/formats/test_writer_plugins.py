"""The writers' mechanism: discovery, options, extensions and safe writing."""

import gzip
import os
import sys
from pathlib import Path

import pytest
from support import nec_text
from support.decks import solved
from test_reader_plugins import install, reader_from  # noqa: F401

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.formats.csv import writer as csv_writer
from mpl_necpol.formats.io.writing import one_line
from mpl_necpol.testing import check_writer

TOY = """
from mpl_necpol import SelectionError

extensions = (".toy",)

def write(stream, patterns, *, shift=0):
    for pattern in patterns:
        if pattern.frequency is None:
            raise SelectionError("it has no frequency")
        name = " ".join(str(pattern.name).split())
        stream.write(f"{name} {pattern.frequency / 1e6 + shift:g}".encode())
"""
PAIR = """
from mpl_necpol.errors import SelectionError, warn

extensions = suffixes = (".one", ".two")

def write(stream, patterns, *, suffix, fail=None, doubt=None):
    stream.write(suffix.encode())
    if doubt:
        warn(doubt)
    if suffix == fail:
        raise SelectionError("no good")
"""
PATTERN = necpol.Pattern([0, 90], 0, total_db=[3, 0], frequency=1e8, name="a")


@pytest.fixture
def folder(install, tmp_path, monkeypatch):  # noqa: F811
    install("toy", TOY, "writers")
    install("pair", PAIR, "writers")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return lambda: {path.name: path.read_bytes() for path in Path().iterdir()}


def test_plugin_writes_with_its_options(folder):
    necpol.export(PATTERN, "a.toy", to="toy", writer_options={"shift": 2})
    assert folder() == {"a.toy": b"a 102"}


def test_unknown_option_or_writer_lists_the_known(folder):
    with pytest.raises(TypeError, match="toy writer has no option 'shfit'; it has sh"):
        necpol.export(PATTERN, "a.toy", to="toy", writer_options={"shfit": 2})
    with pytest.raises(TypeError, match="no option 'suffix'; it has fail, doubt"):
        necpol.export(PATTERN, "a", to="pair", writer_options={"suffix": ".one"})
    with pytest.raises(TypeError, match="no option 'basis'"):
        necpol.export(PATTERN, "a.toy", to="toy", basis="linear")
    with pytest.raises(necpol.UnknownFormatError, match="'tyo'; choose from pair, toy"):
        necpol.export(PATTERN, "a.toy", to="tyo")
    assert folder() == {}


@pytest.mark.parametrize("name", ["a.toy", "a.TOY.gz"])
def test_another_formats_extension_gets_csv_and_a_warning(name, folder):
    with pytest.warns(necpol.NecPolWarning, match="gets CSV.*to='toy', or to='csv'"):
        necpol.export(PATTERN, name)
    necpol.export(PATTERN, "b.toy", to="csv")
    necpol.export(PATTERN, "c.dat")
    for one in folder():
        assert necpol.read(one, format="csv")[0].total_db[0] == 3


@pytest.mark.parametrize(
    ("target", "stem"), [("a", "a"), ("a.two", "a"), ("a.ONE", "a"), ("a.5", "a.5")]
)
def test_pair_is_named_by_its_stem_or_by_either_file(target, stem, folder):
    necpol.export(PATTERN, target, to="pair")
    assert folder() == {f"{stem}.one": b".one", f"{stem}.two": b".two"}


def test_pair_is_gzipped_and_warns_once(folder):
    with pytest.warns(necpol.NecPolWarning, match="hm") as caught:
        necpol.export(PATTERN, "a.one.gz", to="pair", writer_options={"doubt": "hm"})
    assert (len(caught), gzip.decompress(folder()["a.two.gz"])) == (1, b".two")


@pytest.mark.parametrize("before", [{}, {"a.one": b"1", "a.two": b"2"}])
@pytest.mark.parametrize("suffix", [".one", ".two"])
def test_pair_appears_whole_or_not_at_all(suffix, before, folder, monkeypatch):
    for name, content in before.items():
        Path(name).write_bytes(content)
    with pytest.raises(necpol.SelectionError):
        necpol.export(PATTERN, "a", to="pair", writer_options={"fail": suffix})
    assert folder() == before

    def replace(self, target):
        if target.suffix == suffix:
            raise OSError("the disk is gone")
        os.replace(self, target)  # noqa: PTH105

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(OSError, match="disk"):
        necpol.export(PATTERN, "a", to="pair")
    assert folder() == before


@pytest.mark.parametrize("opening", [str, necpol.read, necpol.load])
def test_pair_is_never_written_over_the_source(opening, folder):
    Path("a.two").write_bytes(nec_text.report())
    with pytest.raises(necpol.NecPolError, match=r"a\.two is the source itself"):
        necpol.export(opening("a.two"), "a.one", to="pair")
    assert list(folder()) == ["a.two"]


def test_standard_output_takes_one_file_and_no_pair(folder, capfd):
    necpol.export(PATTERN, sys.stdout, to="toy")
    with pytest.raises(necpol.NecPolError, match=r"2 files .* such as antenna\.one"):
        necpol.export(PATTERN, sys.stdout, to="pair")
    assert (capfd.readouterr().out, folder()) == ("a 100", {})


def test_text_for_a_header_is_one_line():
    assert one_line("a\r\nb\x00c\u2028d\x1b[0m\udcff  é") == "a b c d [0m é"
    assert one_line("ééé", 5) == "éé"


@pytest.mark.parametrize("writer", [reader_from(TOY), reader_from(PAIR), csv_writer])
def test_check_writer_passes_a_good_writer(writer):
    assert check_writer(writer) is None


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("def write", "def wrote", "no write"),
        ('(".toy",)', '".toy"', "must be a tuple"),
        (".encode()", "", "binary stream"),
        ("stream.write(", "stream.seek(0), (", "cannot seek"),
        ("stream.write(", "stream.close(), (", "closed"),
        ("stream.write(", "(", "wrote nothing"),
        ("+ shift", "+ __import__('random').random()", "second write"),
        ('" ".join(str(pattern.name).split())', "pattern.name", "line break"),
        ("is None", "== 0", "without a frequency"),
    ],
)
def test_check_writer_fails_a_bad_writer(old, new, fault):
    with pytest.raises(AssertionError, match=fault):
        check_writer(reader_from(TOY.replace(old, new)))


def test_options_may_be_keywords(folder):
    necpol.export(PATTERN, "a.toy", to="toy", shift=2)
    with pytest.raises(TypeError, match="no option 'frequncy'"):
        necpol.export(PATTERN, "b.toy", to="toy", frequncy=1e8)
    assert folder() == {"a.toy": b"a 102"}


def test_command_line_names_the_writer_and_its_options(folder, capfd):
    command = ["export", str(solved("impedance-only")), "--to", "touchstone", "-o", "-"]
    assert main([*command, "--writer-options", "z0=75"]) == 0
    assert "\n# Hz S RI R 75\n" in capfd.readouterr().out
    assert main([*command, "--writer-options", "zo=75"]) == 1
    assert "no option 'zo'; it has z0" in capfd.readouterr().err


def test_run_without_a_pattern_is_safe_from_another_folder(folder, monkeypatch):
    Path("a.out").write_bytes(solved("impedance-only").read_bytes())
    run = necpol.load("a.out")
    monkeypatch.chdir("..")
    with pytest.raises(necpol.NecPolError, match="is the source itself"):
        necpol.export(run, "work/a.out", to="touchstone")
