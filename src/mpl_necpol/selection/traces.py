"""A cut, sweep or grid, with all that a label may say of where it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..model.farfield import provenance
from ..model.geometry.paths import Cone, EveryPlane, Path
from ..model.sweep import shared
from .choices import Choice, Origin


@dataclass(frozen=True, eq=False)
class Trace:
    """What does not hold for all of `data` is None. A sweep of cuts has no `data`."""

    data: Any
    origins: tuple[Origin, ...]
    name: str | None
    steps: tuple[str, ...] = ()
    case: int | None = None
    table: int | None = None
    frequency: float | None = None
    gain_type: str = "relative"
    path: Path | None = None
    place: str = ""
    # The keywords that name this cut, direction or port alone.
    angles: dict[str, Any] = field(default_factory=dict)


def traced(
    data: Any,
    choices: Sequence[Choice],
    path: Path | None = None,
    place: str = "",
    on: Iterable[Path | None] = (),
) -> Trace:
    """Return the trace of a cut along `path`, a sweep at `place`, or else a grid.

    `on` has the paths that a sweep was asked to keep to.
    """
    tables = [one.tables[0] for one in choices]
    return Trace(
        data,
        tuple(dict.fromkeys(one.origin for one in choices)),
        shared(tables, "name", None),
        shared(list(map(provenance, tables)), "steps", ()),
        shared(choices, "case", None),
        shared(choices, "table", None),
        None if data is None or place else choices[0].frequency,
        data.gain_type if data else shared(tables, "gain_type", "relative"),
        path,
        path.label if path else place,
        dict(map(_keyword, filter(None, (path, *on)))),
    )


def _keyword(path: Path) -> tuple[str, Any]:
    if isinstance(path, EveryPlane):
        return "phi", "all"
    if isinstance(path, Cone) and path.as_elevation:
        return "elevation", 90 - path.fixed
    return path.keyword, path.fixed
