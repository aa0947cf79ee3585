"""The viewer's sources: reading or solving them again, and noticing that it is due."""

from collections.abc import Generator
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import CutOffWarning, NecPolError, NecPolWarning, held_warnings
from ...formats.io.opening import is_path, name_of
from ...selection.keywords import Request
from ...selection.runs import read_once
from ...selection.sources import Source, group_sources
from ...solvers.decks import is_deck
from ...solvers.running import Solving, solve_in_steps


class Reading(NamedTuple):
    """The sources in memory, and the warnings that they gave."""

    sources: list[Any]
    warnings: list[NecPolWarning]

    @property
    def cut_off(self) -> str | None:
        """The warning of a reader that has found only the start of a file."""
        found = (str(w) for w in self.warnings if isinstance(w, CutOffWarning))
        return next(found, None)


class Watcher:
    """Files are read afresh each time. Patterns and streams stay as they are."""

    def __init__(self, source: Source, request: Request, how: Solving) -> None:
        self._request, self._how = request, how
        # Absolute, since the working folder may change while the window is open.
        self._items = [
            Path(name_of(item)).expanduser().absolute() if is_path(item) else item
            for item in group_sources(source, pool_unnamed=True)
        ]
        # Settled once, since a half-written deck looks like none.
        self._are_decks = [not request.format and is_deck(item) for item in self._items]
        usual = Solving._field_defaults
        given = [name for name, value in how._asdict().items() if value != usual[name]]
        if given and not any(self._are_decks):
            for path in self.paths:
                path.stat()  # a missing file is called missing
            raise NecPolError(
                f"{given[0]} is for a NEC deck, and this is none; leave it out"
            )
        self._job: Generator[None, None, list[Any]] | None = None
        self._warnings: list[NecPolWarning] = []
        self._last_stamps = self._read_stamps = self._stamps()

    @property
    def paths(self) -> list[Path]:
        return list(filter(_can_reread, self._items))

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def read(self) -> Reading:
        """Return the sources as they are now, however long that takes."""
        self._start()
        try:
            while not (reading := self._step()):
                pass
        finally:
            self.stop()
        return reading

    def poll(self) -> Reading | None:
        """Return the sources once they have changed and been read. It never waits."""
        if (stamps := self._stamps()) != self._last_stamps:
            # The writer may not have finished, so the file must rest until next time.
            self._last_stamps, self._read_stamps = stamps, []
            self.stop()
        elif stamps != self._read_stamps:
            self._start()
        return self._step() if self._job else None

    def stop(self) -> None:
        """Give up a reading that is under way, with its solver."""
        job, self._job = self._job, None
        if job:
            job.close()

    def _stamps(self) -> list[object]:
        return list(map(_stamp, self.paths))

    def _start(self) -> None:
        self.stop()
        self._last_stamps = self._read_stamps = self._stamps()
        self._job, self._warnings = self._reading(), []

    def _step(self) -> Reading | None:
        job, self._job = self._job, None
        with held_warnings() as warnings:
            try:
                next(job)  # type: ignore[arg-type]
            except StopIteration as end:
                return Reading(end.value, self._warnings + warnings)
        self._job, self._warnings = job, self._warnings + warnings
        return None

    def _reading(self) -> Generator[None, None, list[Any]]:
        sources = []
        for index, item in enumerate(self._items):
            can_reread = _can_reread(item)
            if self._are_decks[index]:
                item = yield from solve_in_steps(item, self._how)
            sources += read_once([item], self._request)
            if not can_reread:
                self._items[index], self._are_decks[index] = sources[-1], False
        return sources


def _can_reread(item: object) -> bool:
    """Return whether a source can be read again, as a pipe cannot."""
    return isinstance(item, Path) and (item.is_file() or not item.exists())


def _stamp(path: Path) -> object:
    """Return what changes when a file is saved, in place or by renaming another."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
