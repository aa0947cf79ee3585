"""Writing a file whole or not at all, and never over its source."""

import errno
import gzip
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
from .opening import is_path, name_of

Target = str | os.PathLike[str]


class _StandardOutput(str):
    """Told by its type, so that no file's name can be taken for it."""


STANDARD_OUTPUT = _StandardOutput("standard output")
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40


def one_line(text: object, longest: int = 80) -> str:
    """Return a name or a comment as one printable line, of so many bytes at most."""
    printable = "".join(one if one.isprintable() else " " for one in str(text))
    line = " ".join(printable.split()).encode()
    return line[:longest].decode(errors="ignore").rstrip()


def split_name(name: str) -> tuple[str, str, str]:
    """Return a file's name in three: its stem, its extension, and any ``.gz``."""
    packed = name[-3:] if name.lower().endswith(".gz") else ""
    name = name.removesuffix(packed)
    extension = Path(name).suffix
    return name.removesuffix(extension), extension, packed


def with_suffixes(target: Target, suffixes: Sequence[str]) -> list[str]:
    """Return the names of a format's several files. `target` is one, or their stem."""
    name = name_of(target)
    if _is_open(target) or Path(name).is_dir() or name.endswith(("/", os.sep)):
        raise NecPolError(
            f"this format is {len(suffixes)} files ({', '.join(suffixes)}), which "
            f"{name} cannot take; name one of them, such as antenna{suffixes[0]}"
        )
    stem, extension, packed = split_name(name)
    if extension.lower() not in suffixes:
        stem += extension
    return [stem + suffix + packed for suffix in suffixes]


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


def _is_open(target: Target) -> bool:
    return target is STANDARD_OUTPUT or bool(_descriptor(name_of(target)))


@contextmanager
def replacing(target: Target) -> Iterator[IO[bytes]]:
    """Yield a file that becomes `target` if the block succeeds. ``.gz`` gzips it.

    Standard output and other open descriptors are added to instead.
    """
    with replacing_all([target]) as (file,):
        yield file


@contextmanager
def replacing_all(targets: Sequence[Target]) -> Iterator[list[IO[bytes]]]:
    """Yield a file for each target, as `replacing` does. All appear, or none."""
    names = list(map(name_of, targets))
    try:
        with ExitStack() as stack:
            if len(targets) == 1 and _is_open(targets[0]):
                files = [stack.enter_context(_added(_descriptor(names[0])))]
            else:
                files = stack.enter_context(_moved(names))
            for index, name in enumerate(names):
                if name.lower().endswith(".gz"):
                    packed = gzip.GzipFile("", "wb", 6, files[index], mtime=0)
                    files[index] = cast(IO[bytes], stack.enter_context(packed))
            yield files
    except OSError as error:
        if error.errno and (not error.filename or ".necpol-" in str(error.filename)):
            raise type(error)(error.errno, error.strerror, names[0]) from error
        raise


@contextmanager
def _moved(names: Sequence[str]) -> Iterator[list[IO[bytes]]]:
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
