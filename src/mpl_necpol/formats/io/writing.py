"""Writing a file whole or not at all, and never over its source."""

import errno
import gzip
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, cast

from ...errors import NecPolError
from .opening import is_path, name_of

Target = str | os.PathLike[str]


def check_target(target: Target, sources: Iterable[Any]) -> None:
    """Refuse a target that is a source under any name, or is no plain file."""
    path = Path(name_of(os.fspath(target)))
    if not path.exists():
        return
    if not path.is_file():
        raise NecPolError(f"{path} is a folder or a device; name a file to write")
    for source in sources:
        if any(os.path.samestat(path.stat(), one) for one in _statuses(source)):
            raise NecPolError(
                f"{path} is the source itself ({name_of(source)}), which is never "
                "overwritten; choose another target"
            )


def _statuses(source: Any) -> Iterator[os.stat_result]:
    with suppress(OSError, ValueError):
        yield Path(name_of(source)).stat()
    if not is_path(source):
        with suppress(OSError, ValueError, AttributeError):
            yield os.fstat(source.fileno())


@contextmanager
def replacing(target: Target) -> Iterator[IO[bytes]]:
    """Yield a file that becomes `target` if the block succeeds. ``.gz`` gzips it."""
    name = name_of(os.fspath(target))
    path = Path(os.path.realpath(name))  # a symbolic link stays one
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), name)
    temporary = path.with_name(f".necpol-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            if name.lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    yield cast(IO[bytes], packed)
            else:
                yield file
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            raise type(error)(error.errno, error.strerror, name) from error
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()
