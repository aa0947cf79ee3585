"""Writing to a path or an open file, whole or not at all, and never over a source."""

import codecs
import errno
import gzip
import io
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from ...errors import NecPolError
from .opening import File, extension, is_path, name_of
from .text import CHUNK_BYTES, decoded

_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def one_line(text: object, longest: int = 80) -> str:
    """Return a name or a comment as one printable line, of so many bytes at most."""
    printable = "".join(char if char.isprintable() else " " for char in str(text))
    line = " ".join(printable.split()).encode()
    return line[:longest].decode(errors="ignore").rstrip()


def with_suffixes(target: File, suffixes: Sequence[str]) -> list[str]:
    """Return the names of a format's several files. `target` is one, or their stem."""
    name = name_of(target)
    if not is_path(target):
        _check_stream(target)
    if _is_open(target) or Path(name).is_dir() or name.endswith(("/", os.sep)):
        raise NecPolError(
            f"this format is {len(suffixes)} files ({', '.join(suffixes)}), which "
            f"{name} cannot take; name one of them, such as antenna{suffixes[0]}"
        )
    packed = name[-3:] if name.lower().endswith(".gz") else ""
    stem = name.removesuffix(packed)
    if extension(name) in suffixes:
        stem = stem.removesuffix(Path(stem).suffix)
    return [stem + suffix + packed for suffix in suffixes]


def check_target(target: File, sources: Iterable[Any]) -> None:
    """Refuse a target that is a source under any name, or cannot be written."""
    name = name_of(target)
    if is_path(target):
        status = _path_status(name)
    else:
        _check_stream(target)
        status = _stream_status(target)
    for source in sources:
        is_same_file = (
            status is not None
            and stat.S_ISREG(status.st_mode)
            and any(os.path.samestat(status, other) for other in _statuses(source))
        )
        if is_same_file or (source is target and not is_path(target)):
            raise NecPolError(
                f"{name} is the source itself ({name_of(source)}), which is never "
                "overwritten; choose another target"
            )


def _check_stream(stream: Any) -> None:
    name = name_of(stream)
    if not callable(getattr(stream, "write", None)):
        raise TypeError(
            f"a target is a path or an open file, not {type(stream).__name__}"
        )
    if getattr(stream, "closed", False):
        raise NecPolError(f"{name} is closed; give a path, or a file that is open")
    if hasattr(stream, "writable") and not stream.writable():
        raise NecPolError(f"{name} is read-only; open it with mode 'w' or 'a'")


def _stream_status(stream: Any) -> os.stat_result | None:
    """Return the status of an open file, if it has a descriptor."""
    with suppress(OSError, ValueError, AttributeError):
        return os.fstat(stream.fileno())
    return None


def _path_status(name: str) -> os.stat_result | None:
    """Return the status of the very file that `replacing` would write to, if any."""
    if descriptor := _descriptor(name):
        if not Path(descriptor[0]).exists():
            raise NecPolError(f"{name} is closed; name a file to write")
        return Path(descriptor[0]).stat()
    path = Path(os.path.realpath(name))
    if path.exists() and not path.is_file():
        raise NecPolError(
            f"{name or path} is a folder or a device; name a file to write"
        )
    return path.stat() if path.exists() else None


def _statuses(source: Any) -> Iterator[os.stat_result]:
    with suppress(OSError, ValueError):
        yield Path(name_of(source)).stat()
    if status := _stream_status(source):
        yield status


def _descriptor(name: str) -> re.Match[str] | None:
    """Return the open descriptor that a name leads to, as /dev/stdout does."""
    path = Path(name)
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if (found := _DESCRIPTOR.fullmatch(str(path))) or not path.is_symlink():
            return found
        path = path.parent / path.readlink()
    return None


def _is_open(target: File) -> bool:
    return not is_path(target) or bool(_descriptor(name_of(target)))


@contextmanager
def replacing(target: File) -> Iterator[IO[bytes]]:
    """Yield a file that becomes `target` if the block succeeds. ``.gz`` gzips it.

    An open file, or a name such as ``/dev/stdout``, gets it at its position instead.
    """
    with replacing_all([target]) as (file,):
        yield file


@contextmanager
def replacing_all(targets: Sequence[File]) -> Iterator[list[IO[bytes]]]:
    """Yield a file for each target, as `replacing` does. All appear, or none."""
    names = list(map(name_of, targets))
    try:
        with ExitStack() as stack:
            if len(targets) == 1 and _is_open(targets[0]):
                files = [stack.enter_context(_copied_to_stream(targets[0]))]
            else:
                files = stack.enter_context(_renamed_into_place(names))
            for index, name in enumerate(names):
                if is_path(targets[index]) and name.lower().endswith(".gz"):
                    packed = gzip.GzipFile("", "wb", 6, files[index], mtime=0)
                    files[index] = cast(IO[bytes], stack.enter_context(packed))
            yield files
    except OSError as error:
        if error.errno and (not error.filename or ".necpol-" in str(error.filename)):
            raise type(error)(error.errno, error.strerror, names[0]) from error
        raise


@contextmanager
def _renamed_into_place(names: Sequence[str]) -> Iterator[list[IO[bytes]]]:
    paths = [Path(os.path.realpath(name)) for name in names]  # links stay links
    for name, path in zip(names, paths, strict=True):
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)
    new, old = (
        {path: path.with_name(f".necpol-{os.urandom(6).hex()}.tmp") for path in paths}
        for _ in range(2)
    )
    *others, last = paths
    displaced: list[Path] = []
    try:
        with ExitStack() as stack:
            yield [stack.enter_context(new[path].open("xb")) for path in paths]
        for path in paths:
            if path.exists():
                shutil.copymode(path, new[path])
        for path in others:
            if path.exists():
                shutil.copy2(path, old[path])
            displaced.append(path)
            new[path].replace(path)
        new[last].replace(last)
    finally:
        # The last file's arrival settles it. Until then, the others are put back.
        for path in displaced if new[last].exists() else ():
            with suppress(OSError):
                old[path].replace(path) if old[path].exists() else path.unlink()
        for temporary in (*new.values(), *old.values()):
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def _copied_to_stream(target: Any) -> Iterator[IO[bytes]]:
    """Yield a file that goes, once whole, to an open file or a descriptor's name."""
    with tempfile.TemporaryFile() as file, ExitStack() as stack:
        yield file
        for stream in (sys.stdout, sys.stderr):  # what was printed before comes first
            with suppress(AttributeError, ValueError, OSError):
                stream.flush()
        if is_path(target) and (descriptor := _descriptor(name_of(target))):
            target = stack.enter_context(_open_descriptor(descriptor))
        file.seek(0)
        if _takes_text(target):
            _write_text(target, file.read())
        else:
            while data := file.read(CHUNK_BYTES):
                _write_bytes(target, data)
        if hasattr(target, "flush"):
            target.flush()


def _open_descriptor(descriptor: re.Match[str]) -> IO[bytes]:
    if descriptor[1] in (None, str(os.getpid())):
        # Opened anew, it would have a position of its own, and be written over.
        return open(int(descriptor[2]), "wb", closefd=False)
    return Path(descriptor[0]).open("ab")


def _takes_text(stream: Any) -> bool:
    if isinstance(stream, io.RawIOBase | io.BufferedIOBase):
        return False
    try:
        stream.write("")  # wrappers, such as tempfile's, show it in no other way
    except TypeError:
        return False
    return True


def _write_text(stream: IO[str], data: bytes) -> None:
    """Write in one call, so that a character that is refused leaves no half."""
    way_out = "give a path, or a file opened with mode 'wb'"
    if b"\0" in data:
        raise NecPolError(f"{name_of(stream)} takes text, and this is none; {way_out}")
    try:
        stream.write(decoded(data.removeprefix(codecs.BOM_UTF8)))
    except UnicodeEncodeError as error:
        raise NecPolError(
            f"{name_of(stream)} cannot take {error.object[error.start]!r} in its "
            f"encoding; {way_out} or encoding='utf-8'"
        ) from None


def _write_bytes(stream: Any, data: bytes) -> None:
    count = stream.write(data)
    # Without a buffer, a pipe or a socket may take only a part.
    while isinstance(stream, io.RawIOBase) and (data := data[count or 0 :]):
        count = stream.write(data)
