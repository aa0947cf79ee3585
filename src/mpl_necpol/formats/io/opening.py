"""From a path or an open file to plain bytes: unzipped, and never UTF-16."""

import codecs
import gzip
import io
import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, BinaryIO, NamedTuple

from ...errors import NecPolError, ParseError
from .progress import Advance, tracked

File = str | os.PathLike[str] | IO[str] | IO[bytes]
_Pull = Callable[[int], bytes]

HEAD_BYTES = 1 << 16


class Opened(NamedTuple):
    """A source at its first byte, after any byte-order mark."""

    stream: BinaryIO
    name: str
    head: bytes
    utf8_mark: bytes


@dataclass
class _FilePull:
    """Takes bytes from a file of our own opening, which can spare them a copy."""

    file: io.FileIO
    advance: Advance

    def __call__(self, count: int) -> bytes:
        data = self.file.read(count)
        self.advance(len(data))
        return data

    def into(self, buffer: Any) -> int:
        self.advance(count := self.file.readinto(buffer) or 0)
        return count


class _Stream(io.RawIOBase):
    """The bytes already looked at, then the rest. Closing it closes nothing else."""

    def __init__(self, name: str, head: bytes, pull: _Pull) -> None:
        self.name, self._waiting, self._pull = name, head, pull
        self._fill = pull.into if isinstance(pull, _FilePull) else None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._fill and not self._waiting:
            return self._fill(buffer)
        data = self._waiting or self._pull(len(buffer))
        data, self._waiting = data[: len(buffer)], data[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def is_path(source: object) -> bool:
    """Return whether a source is a file's name, and not an open file."""
    return isinstance(source, str | os.PathLike)


def name_of(source: File) -> str:
    """Return the path of a source, as messages and `Pattern.name` give it."""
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
            yield _unpacked(name, _puller(source, name, stack), stack)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        broken = ParseError(
            f"the gzip stream is broken ({error}); copy or compress the file again"
        )
        broken.path = name
        raise broken from error
    except ParseError as error:
        error.path = name
        raise
    except NecPolError as error:
        error.args = (f"{name}: {error}",)
        raise


def _puller(source: Any, name: str, stack: ExitStack) -> _Pull:
    if is_path(source):
        file = stack.enter_context(io.FileIO(name))
        size = os.fstat(file.fileno()).st_size or None
        return _FilePull(file, stack.enter_context(tracked(base_name(name), size, "B")))
    if not hasattr(source, "read"):
        raise TypeError(
            f"a source is a path or an open file, not {type(source).__name__}"
        )
    if _is_unread_text(source):
        source = source.buffer
    advance = stack.enter_context(tracked(base_name(name), None, "B"))

    def pull(count: int) -> bytes:
        try:
            data = source.read(count)
        except UnicodeError as error:
            raise ParseError(
                f"the open file cannot be decoded ({error}); open it with mode 'rb'"
            ) from error
        advance(len(data))
        return data.encode(errors="replace") if isinstance(data, str) else bytes(data)

    return pull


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


def _head(pull: _Pull, head: bytes = b"") -> bytes:
    wanted = HEAD_BYTES + len(codecs.BOM_UTF8)
    while len(head) < wanted and (more := pull(wanted - len(head))):
        head += more
    return head


def _unpacked(name: str, pull: _Pull, stack: ExitStack) -> Opened:
    head = _head(pull)
    if head.startswith(b"\x1f\x8b"):
        packed = io.BufferedReader(_Stream(name, head, pull))
        pull = stack.enter_context(gzip.GzipFile(fileobj=packed)).read
        head = _head(pull)
    if encoding := _utf16_encoding(head):
        pull = _recoded(_Stream(name, head, pull), encoding)
        head = _head(pull)
    mark = codecs.BOM_UTF8 if head.startswith(codecs.BOM_UTF8) else b""
    head = head[len(mark) :]
    stream = stack.enter_context(io.BufferedReader(_Stream(name, head, pull)))
    return Opened(stream, name, head[:HEAD_BYTES], mark)


def _utf16_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, every second byte of the mostly ASCII text is zero.
    even, odd = head[0:256:2], head[1:256:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if 0 not in low and high.count(0) > 0.75 * len(high):
            return encoding
    return None


def _recoded(raw: _Stream, encoding: str) -> _Pull:
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")

    def pull(count: int) -> bytes:
        # Half a character at the very end is dropped, as in a file cut a byte sooner.
        while data := raw.read(2 * count):
            if text := decoder.decode(data):
                return text.encode()
        return b""

    return pull
