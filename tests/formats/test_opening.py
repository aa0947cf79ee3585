"""A file gives the same bytes to its reader, however it is encoded, zipped or held."""

import bz2
import gzip
import io
import lzma
import random
import subprocess

import pytest

import mpl_necpol as necpol
from mpl_necpol.formats.io.opening import HEAD_BYTES, open_source

TEXT = "# Größe 5 µm\r\ntheta,phi,gain (dBi)\r\n" + "".join(
    f"{row / 100},0,{row % 7}\r\n" for row in range(18_000)
)


def content(source):
    with open_source(source) as opened:
        data = opened.stream.read()
        assert opened.head == data[:HEAD_BYTES]
    return data


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_text_arrives_as_utf8(encoding, mark, pack, file_of, monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    data = pack((mark + TEXT).encode(encoding))
    assert content(file_of(data)) == content(io.BytesIO(data)) == TEXT.encode()


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("row", [".1 .2 .3\n", "+1.0\t+2.5\r\n", "0. 1.\n", "0\n"])
@pytest.mark.parametrize("title", ["", "θ (°)\t|Eθ|²\n", "#*" * 30 + "\n"])
def test_table_full_of_punctuation_is_still_text(title, row, encoding):
    text = title + row * 120
    assert content(io.BytesIO(text.encode(encoding))) == text.encode()


def test_half_a_character_at_the_end_is_dropped():
    assert content(io.BytesIO("theta,gain\n0,12".encode("utf-16")[:-1])).endswith(b",1")


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("latin-1"),
        b"\x89HDF\r\n\x1a\n\0\0" + random.Random(0).randbytes(5000),
        b"theta,gain\n0,1\n" + bytes(5000),
    ],
    ids=["latin-1", "binary", "padded"],
)
def test_other_bytes_arrive_as_they_are(data):
    assert content(io.BytesIO(data)) == data


def test_latin1_is_understood_long_after_the_head():
    cut = "0 1 3000 {} 1 1 2\n" + "0.100000 0.000000 0.000000 0.000000\n" * 3000
    text = f"first\n{cut.format(0)}Größe\n{cut.format(0)}".replace("0 1 3", "0 .01 3")
    assert text.index("ö") > HEAD_BYTES
    tables = necpol.read(io.BytesIO(text.encode("latin-1")))
    assert [table.metadata["comment"] for table in tables] == ["first", "Größe"]


def test_content_and_not_the_name_says_what_is_zipped(file_of):
    assert content(file_of(TEXT, "unzipped.csv.gz")) == TEXT.encode()


def test_joined_and_padded_gzip_files_are_one():
    data = gzip.compress(b"first\n") + gzip.compress(b"second\n") + bytes(512)
    assert content(io.BytesIO(data)) == b"first\nsecond\n"


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("damage", [b"", b"\xff" * 30])
def test_broken_archive_is_refused(pack, damage, file_of):
    path = file_of(pack(TEXT.encode())[:-30] + damage)
    with pytest.raises(necpol.ParseError, match=r"antenna\.out: .* stream is broken"):
        necpol.read(path)
