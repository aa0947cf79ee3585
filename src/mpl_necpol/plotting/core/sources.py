"""Telling a source from the data that matplotlib's own methods take."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...selection.keywords import DEFAULTS, Request, Selection, Where
from ...selection.sources import as_list, is_source

TABLE_KEYWORDS = Request._fields
MAP_KEYWORDS = tuple(
    name
    for name in DEFAULTS
    if name not in (*Where._fields, "interpolate", "mask", "port")
)
CUT_KEYWORDS = tuple(name for name in DEFAULTS if name not in ("quantity", "port"))


def take_source(
    args: tuple[Any, ...], kwargs: dict[str, Any], names: Iterable[str]
) -> tuple[Any, tuple[Any, ...], Selection]:
    """Return a method's source or None, the other `args`, and what `names` select.

    Those names are taken out of `kwargs`.
    """
    given = {name: kwargs.pop(name) for name in names if name in kwargs}
    source, args = _split(args, kwargs.get("data"))
    if source is not None:
        kwargs.pop("data", None)
    for name, value in given.items():
        if source is None and repr(value) != repr(DEFAULTS[name]):
            raise TypeError(
                f"{name}= needs a file, Pattern or Cut as the first argument; "
                "plain arrays are drawn as they are"
            )
    return source, args, Selection.of(given)


def _split(args: tuple[Any, ...], data: Any) -> tuple[Any, tuple[Any, ...]]:
    if not args:
        return None, args
    first, *rest = args
    if isinstance(first, Iterator) and not hasattr(first, "read"):
        first = list(first)  # such as a folder's glob
    if is_source(first):
        only_text = all(isinstance(item, str) for item in as_list(first))
        are_keys = only_text and data is not None
        are_categories = (
            only_text
            and rest
            and not isinstance(first, str)
            and not isinstance(rest[0], str)
        )
        if not (are_keys or are_categories):
            return first, tuple(rest)
    return None, (first, *rest)
