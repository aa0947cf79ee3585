"""From a path or an open file to plain bytes: unzipped, and never UTF-16."""

import codecs
import gzip
import io
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO, NamedTuple

from ...errors import NecPolError, ParseError
from .progress import tracked

File = str | os.PathLike[str] | IO[str] | IO[bytes]

HEAD_BYTES = 1 << 16
_BUFFER_BYTES = HEAD_BYTES + len(codecs.BOM_UTF8)
_SNIFFED_BYTES = 1 << 12
# Among all encodings, some Latin-1 would be taken for Japanese.
_ENCODINGS = ["ascii", "utf_8", "latin_1", "utf_16_le", "utf_16_be"]


class Opened(NamedTuple):
    """A source at its first byte, after any byte-order mark."""

    stream: BinaryIO
    name: str
    head: bytes
    utf8_mark: bytes


class _Blocks(io.RawIOBase):
    """Blocks of bytes as a stream. Closing it leaves their source open."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._rest = blocks, b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # It fills the buffer, so that one `peek` gives a trickling pipe's whole head.
        size = 0
        while size < len(buffer) and (data := self._rest or next(self._blocks, b"")):
            part, self._rest = data[: len(buffer) - size], data[len(buffer) - size :]
            buffer[size : size + len(part)] = part
            size += len(part)
        return size


class _Counted(io.RawIOBase):
    """A file on disk with a progress count. To copy its blocks would add a third."""

    def __init__(self, file: io.FileIO, advance: Callable[[int], object]) -> None:
        self._file, self._advance = file, advance

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._advance(size := self._file.readinto(buffer) or 0)
        return size


def is_path(source: object) -> bool:
    """Return whether a source is a file's name, and not an open file."""
    return isinstance(source, str | os.PathLike)


def is_frame(source: object) -> bool:
    """Return whether a source is a pandas DataFrame, without importing pandas."""
    return hasattr(type(source), "to_csv") and hasattr(type(source), "columns")


def is_open(source: object) -> bool:
    """Return whether a source is an open file, or a DataFrame, which is read as one."""
    return is_frame(source) or hasattr(source, "read")


def name_of(source: File) -> str:
    """Return the path of a source, as messages and `Pattern.name` give it."""
    if is_frame(source):
        return "<DataFrame>"
    name = source if is_path(source) else getattr(source, "name", None)
    if name and isinstance(name, str | bytes | os.PathLike):
        # Path.expanduser would respell the rest, and fail on a file named "~x".
        return os.path.expanduser(os.fsdecode(name))  # noqa: PTH111
    return "" if is_path(source) else "<stream>"


def base_name(name: str) -> str:
    """Return the last part of a path, without ``.gz``; nothing for a stream."""
    base = "" if name.startswith("<") and name.endswith(">") else Path(name).name
    return base[:-3] if base.lower().endswith(".gz") else base


def extension(name: str) -> str:
    """Return a file's extension in small letters, whether or not it is gzipped."""
    return Path(name.lower().removesuffix(".gz")).suffix


@contextmanager
def open_source(source: File) -> Iterator[Opened]:
    """Open a source, and put its name into any `NecPolError` raised meanwhile."""
    name = name_of(source)
    try:
        with ExitStack() as stack:
            yield _opened(source, name, stack)
    except ParseError as error:
        error.path = name
        raise
    except NecPolError as error:
        error.args = (f"{name}: {error}",)
        raise


def _opened(source: Any, name: str, stack: ExitStack) -> Opened:
    size = None
    if is_path(source):
        source = stack.enter_context(io.FileIO(name))
        size = os.fstat(source.fileno()).st_size or None
    elif is_frame(source):
        source = io.StringIO(source.to_csv(index=any(source.index.names)))
    elif not hasattr(source, "read"):
        raise TypeError(
            f"a source is a path or an open file, not {type(source).__name__}"
            + "; its drive() gives one" * hasattr(source, "drive")
        )
    elif _is_unread_text(source):
        source = source.buffer
    advance = stack.enter_context(tracked(base_name(name), size, "B"))
    # The stream has no name yet, so its content decides, and not an extension.
    raw = _Counted(source, advance) if size else _Blocks(_read_blocks(source, advance))
    stream: Any = io.BufferedReader(raw, _BUFFER_BYTES)
    if not stream.peek().isascii():
        from xopen import xopen  # which would add 2 % to a script that draws one cut

        if (unzipped := xopen(stream, "rb", threads=0)) is not stream:
            stream = stream_of(_unzipped_blocks(stack.enter_context(unzipped)))
    if encoding := _wide_encoding(stream.peek()[:_SNIFFED_BYTES]):
        stream = stream_of(_read_blocks(codecs.getreader(encoding)(stream, "replace")))
    mark = stream.read(3) if stream.peek().startswith(codecs.BOM_UTF8) else b""
    stream.raw.name = name
    return Opened(stack.enter_context(stream), name, stream.peek()[:HEAD_BYTES], mark)


def stream_of(blocks: Iterator[bytes]) -> Any:
    """Return a binary stream that cannot seek, and whose `peek` gives a whole head."""
    return io.BufferedReader(_Blocks(blocks), _BUFFER_BYTES)


def _read_blocks(file: Any, advance: Callable[[int], object] = int) -> Iterator[bytes]:
    """Yield the rest of an open file, with text as UTF-8."""
    try:
        while data := file.read(HEAD_BYTES):
            advance(len(data))
            yield data.encode(errors="replace") if isinstance(data, str) else data
    except UnicodeError as error:
        raise ParseError(
            f"the open file cannot be decoded ({error}); open it with mode 'rb'"
        ) from error


def _unzipped_blocks(file: IO[bytes]) -> Iterator[bytes]:
    try:
        yield from _read_blocks(file)
    except Exception as error:  # each of xopen's libraries has classes of its own
        if isinstance(error, NecPolError) or getattr(error, "errno", None):
            raise
        kind = "gzip" if isinstance(file, gzip.GzipFile) else "compressed"
        raise ParseError(
            f"the {kind} stream is broken ({error}); copy or compress the file again"
        ) from error


def _wide_encoding(head: bytes) -> str | None:
    """Return which UTF-16 a file is in, if any. Other files keep their bytes."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf_16"
    if b"\0" not in head:
        return None
    from charset_normalizer import from_bytes

    # At the default, 0.2, a table has too much punctuation to be text; at 1.6, some
    # binary files pass for it.
    head = head[: len(head) // 2 * 2]
    best = from_bytes(head, threshold=1.3, cp_isolation=_ENCODINGS).best()
    return best.encoding if best and best.encoding.startswith("utf_16") else None


def _is_unread_text(file: object) -> bool:
    """Return whether a text file's bytes can be read, whatever encoding it assumes."""
    if not isinstance(file, io.TextIOWrapper):
        return False
    try:
        # This changes nothing, but is refused once text has been buffered.
        file.reconfigure(encoding=file.encoding, errors=file.errors)
    except io.UnsupportedOperation:
        return False
    return True
