"""What a call asks for, gathered from its keywords."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..model.answers.masks import Mask
from ..model.frequency import FrequencyLike
from ..model.polarization.components import BasisLike

AngleLike = float | str | Iterable[float | str] | None
TableLike = int | Iterable[int] | None
BoresightLike = str | tuple[float, float] | None
CaseLike = int | str | Iterable[int] | None
Normalize = bool | float | str
Options = Mapping[str, Any] | None


class Request(NamedTuple):
    """How to read the sources, and which of their tables to take."""

    frequency: FrequencyLike = None
    table: TableLike = None
    format: str | None = None
    reader_options: Options = None
    case: CaseLike = None


class Shown(NamedTuple):
    """What to show of the field."""

    basis: BasisLike = "total"
    copol_angle: float = 0
    normalize: Normalize = False
    range_db: float | None = None
    quantity: str = "gain"
    mask: Mask | None = None
    port: int | Iterable[int] = 0


class Where(NamedTuple):
    """The cuts, or the directions."""

    phi: AngleLike = None
    theta: AngleLike = None
    elevation: AngleLike = None


class Changes(NamedTuple):
    """The methods of `Pattern` that are applied first, and whether to interpolate."""

    boresight: BoresightLike = None
    as_type: str | None = None
    z0: float = 50
    interpolate: bool = False


class Selection(NamedTuple):
    """All that decides which numbers are drawn."""

    request: Request = Request()
    shown: Shown = Shown()
    where: Where = Where()
    changes: Changes = Changes()

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Selection":
        """Return what some keywords select; a public function gives its `locals()`."""
        return cls().changed(keywords)

    @property
    def keywords(self) -> dict[str, Any]:
        return {k: v for group in self for k, v in group._asdict().items()}

    def changed(self, keywords: Mapping[str, Any]) -> "Selection":
        """Return it with some keywords changed."""
        groups: tuple[Any, ...] = self
        return Selection._make(
            group._make(keywords.get(*item) for item in group._asdict().items())
            for group in groups
        )


DEFAULTS = Selection().keywords


def displaced_by(named: Iterable[str], is_cut: bool = True) -> set[str]:
    """Return the keywords that give way when others are named, those included.

    A cut has one angle, while a direction keeps its φ beside θ or the elevation.
    """
    angles = set(Where._fields) if is_cut else {"theta", "elevation"}
    rivals, named = ({"frequency", "table"}, {"case", "table"}, angles), set(named)
    return {key for group in rivals if group & named for key in group}
