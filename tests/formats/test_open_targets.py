"""`export` and `convert` write to an open file as to any stream."""

import codecs
import gzip
import io
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import pytest
from support import nec_text

import mpl_necpol as necpol

pytestmark = [
    pytest.mark.filterwarnings("ignore::mpl_necpol.NecPolWarning"),
    pytest.mark.usefixtures("untouched_report"),
]
both = pytest.mark.parametrize("write", [necpol.convert, necpol.export])


def alone(write, source="a.out"):
    write(source, "alone")
    return Path("alone").read_bytes()


class Notebook(io.TextIOBase):
    """As a notebook's standard output: text only, with no buffer or descriptor."""

    text = ""

    def writable(self):
        return True

    def write(self, text):
        self.text += text


class Trickle(io.RawIOBase):
    data = b""

    def writable(self):
        return True

    def write(self, data):
        self.data += data[:100]
        return len(data[:100])


@both
@pytest.mark.parametrize(
    ("opener", "as_taken"),
    [
        (io.BytesIO, bytes),
        (io.StringIO, bytes.decode),
        (tempfile.TemporaryFile, bytes),
        (tempfile.NamedTemporaryFile, bytes),
        (partial(tempfile.NamedTemporaryFile, "w+"), bytes.decode),
        (tempfile.SpooledTemporaryFile, bytes),
        (partial(tempfile.SpooledTemporaryFile, mode="w+"), bytes.decode),
    ],
)
def test_stream_is_written_at_its_position_and_left_open(write, opener, as_taken):
    with opener() as stream:
        stream.write(as_taken(b"before\nstale"))
        stream.seek(7)
        write("a.out", stream)
        stream.write(as_taken(b"after\n"))
        stream.seek(0)
        assert stream.read() == as_taken(b"before\n%safter\n" % alone(write))


@both
@pytest.mark.parametrize("mode", ["at", "wt", "ab", "wb"])
@pytest.mark.parametrize("opener", [open, gzip.open])
def test_open_log_keeps_what_was_written_and_buffered(write, mode, opener):
    as_taken = bytes if "b" in mode else bytes.decode
    with opener("log.gz", "wb") as log:
        log.write(b"old\n")
    with opener("log.gz", mode) as log:
        log.write(as_taken(b"before\n"))
        write("a.out", log)
        log.write(as_taken(b"after\n"))
    with opener("log.gz", "rb") as log:
        old = b"old\n" if "a" in mode else b""
        assert log.read() == b"%sbefore\n%safter\n" % (old, alone(write))


@both
def test_zip_member_notebook_and_unbuffered_pipe(write):
    notebook, pipe, coded = Notebook(), Trickle(), io.BytesIO()
    with zipfile.ZipFile("a.zip", "w") as archive:
        with archive.open("member", "w") as member:
            for target in member, notebook, pipe, codecs.getwriter("utf-16")(coded):
                write("a.out", target)
        assert archive.read("member") == pipe.data == alone(write)
    assert notebook.text == coded.getvalue().decode("utf-16") == alone(write).decode()


@both
@pytest.mark.parametrize("capture", ["capsys", "capfd"])
def test_standard_output(write, capture, request):
    captured = request.getfixturevalue(capture)
    print("before")
    write("a.out", sys.stdout)
    assert captured.readouterr().out == "before\n" + alone(write).decode()


@pytest.mark.parametrize(
    "to", ["csv", "grasp", "hfss", "uan", "touchstone", "msi", "radio-mobile", "voacap"]
)
def test_every_writer_takes_text_and_binary_streams(to):
    run = necpol.load(necpol.sample("helix"))
    write = partial(necpol.export, to=to, frequency=run.frequency[0])
    write(run, text := io.StringIO())
    write(run, binary := io.BytesIO())
    assert text.getvalue().encode() == binary.getvalue() == alone(write, run)


def test_pair_of_files_is_refused():
    with pytest.raises(necpol.NecPolError, match=r"2 files .* antenna\.az"):
        necpol.export("a.out", io.BytesIO(), to="splat")


@both
@pytest.mark.parametrize("mode", ["r", "rb"])
def test_closed_or_read_only_file_is_refused(write, mode):
    Path("log").write_text("old")
    with (
        Path("log").open(mode) as log,
        pytest.raises(necpol.NecPolError, match="log is read-only"),
    ):
        write("a.out", log)
    with pytest.raises(necpol.NecPolError, match="log is closed"):
        write("a.out", log)
    assert Path("log").read_text() == "old"


@both
@pytest.mark.parametrize("mode", ["a", "ab", "r+b"])
def test_stream_that_is_the_source_is_refused(write, mode):
    memory = io.BytesIO(nec_text.report())
    with Path("a.out").open(mode) as file, Path("a.out").open() as reading:
        for source, target in ("a.out", file), (reading, file), (memory, memory):
            with pytest.raises(necpol.NecPolError, match="source itself"):
                write(source, target)


def test_refusal_writes_nothing():
    stream = io.BytesIO()
    with pytest.raises(necpol.ParseError):
        necpol.convert(io.BytesIO(nec_text.report()[:-70]), stream)
    with pytest.raises(necpol.SelectionError):
        necpol.export(necpol.Pattern([0, 90], 0, total_db=[0, 1]), stream, to="grasp")
    assert stream.getvalue() == b""


def test_text_stream_gets_characters_or_nothing():
    latin1 = nec_text.report().replace(b"A test", "Größe".encode("latin-1"))
    necpol.convert(io.BytesIO(latin1), text := io.StringIO())
    assert "Größe" in text.getvalue()
    with (
        Path("log").open("w", encoding="ascii") as log,
        pytest.raises(necpol.NecPolError, match=r"log cannot take 'ö'.*'wb'"),
    ):
        necpol.convert(io.BytesIO(latin1), log)
    assert Path("log").read_bytes() == b""


@pytest.mark.parametrize(
    "write", [necpol.convert, necpol.export, partial(necpol.export, to="splat")]
)
@pytest.mark.parametrize("target", [None, 1, b"b.csv", ["b.csv"], object()])
def test_other_target_is_refused_and_makes_no_file(write, target):
    with pytest.raises(TypeError, match="a path or an open file"):
        write("a.out", target)
    assert list(Path().iterdir()) == [Path("a.out")]
