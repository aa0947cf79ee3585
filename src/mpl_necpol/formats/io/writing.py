"""Writing a file whole or not at all, and never over its source."""

import errno
import gzip
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from ...errors import NecPolError
from .opening import is_path, name_of
from .signals import before_ending

Target = str | os.PathLike[str]


class _StandardOutput(str):
    """Told by its type, so that no file's name can be taken for it."""


STANDARD_OUTPUT = _StandardOutput("standard output")
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def check_target(target: Target, sources: Iterable[Any]) -> None:
    """Refuse a target that is a source under any name, or cannot take a file."""
    name = name_of(target)
    status = _status(target, name)
    if status is None or not stat.S_ISREG(status.st_mode):
        return
    for source in sources:
        if any(os.path.samestat(status, one) for one in _statuses(source)):
            raise NecPolError(
                f"{name} is the source itself ({name_of(source)}), which is never "
                "overwritten; choose another target"
            )


def _status(target: Target, name: str) -> os.stat_result | None:
    """Return the status of the very file that `replacing` would write to, if any."""
    closed = NecPolError(f"{name} is closed; name a file to write")
    if target is STANDARD_OUTPUT:
        if sys.stdout is None or sys.stdout.closed:
            raise closed
        return next(_statuses(sys.stdout.buffer, by_name=False), None)
    if descriptor := _descriptor(name):
        if not Path(descriptor[0]).exists():
            raise closed
        return Path(descriptor[0]).stat()
    path = Path(os.path.realpath(name))
    if path.exists() and not path.is_file():
        raise NecPolError(
            f"{name or path} is a folder or a device; name a file to write"
        )
    return path.stat() if path.exists() else None


def _statuses(source: Any, by_name: bool = True) -> Iterator[os.stat_result]:
    if by_name:
        with suppress(OSError, ValueError):
            yield Path(name_of(source)).stat()
    if not is_path(source):
        with suppress(OSError, ValueError, AttributeError):
            yield os.fstat(source.fileno())


def _descriptor(name: str) -> re.Match[str] | None:
    """Return the open descriptor that a name leads to, as /dev/stdout does."""
    path = Path(name)
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if (found := _DESCRIPTOR.fullmatch(str(path))) or not path.is_symlink():
            return found
        path = path.parent / path.readlink()
    return None


@contextmanager
def replacing(target: Target) -> Iterator[IO[bytes]]:
    """Yield a file that becomes `target` if the block succeeds. ``.gz`` gzips it.

    Standard output and other open descriptors are added to instead.
    """
    name = name_of(target)
    descriptor = _descriptor(name)
    is_open = target is STANDARD_OUTPUT or descriptor
    try:
        with ExitStack() as stack:
            file = stack.enter_context(_added(descriptor) if is_open else _moved(name))
            if name.lower().endswith(".gz"):
                packed = stack.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
                file = cast(IO[bytes], packed)
            yield file
    except OSError as error:
        if error.errno and (not error.filename or ".necpol-" in str(error.filename)):
            raise type(error)(error.errno, error.strerror, name) from error
        raise


@contextmanager
def _moved(name: str) -> Iterator[IO[bytes]]:
    path = Path(os.path.realpath(name))  # a symbolic link stays one
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)
    temporary = path.with_name(f".necpol-{os.urandom(6).hex()}.tmp")

    def remove(*_: object) -> None:
        with suppress(OSError):
            temporary.unlink()

    with before_ending(remove):
        try:
            with temporary.open("xb") as file:
                yield file
            if path.exists():
                shutil.copymode(path, temporary)
            temporary.replace(path)
        finally:
            remove()


@contextmanager
def _added(descriptor: re.Match[str] | None) -> Iterator[IO[bytes]]:
    """Yield a file that goes, once whole, to a descriptor or else standard output."""
    with tempfile.TemporaryFile() as file, ExitStack() as stack:
        yield file
        for stream in (sys.stdout, sys.stderr):  # what was printed before comes first
            with suppress(AttributeError, ValueError, OSError):
                stream.flush()
        out: IO[bytes]
        if descriptor is None:
            out = sys.stdout.buffer
        elif descriptor[1] in (None, str(os.getpid())):
            # Opened anew, it would have a position of its own, and be written over.
            out = stack.enter_context(open(int(descriptor[2]), "wb", closefd=False))
        else:
            out = stack.enter_context(Path(descriptor[0]).open("ab"))
        file.seek(0)
        shutil.copyfileobj(file, out)
        out.flush()
