"""Telling a source from the data that matplotlib's own methods take."""

from collections.abc import Callable, Iterator
from typing import Any

from ...selection.sources import as_list, is_source


def split_source(args: tuple[Any, ...], data: Any) -> tuple[Any, tuple[Any, ...]]:
    """Return the source that a method's arguments start with, or None, and the rest."""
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


def refuse_without_source(method: Callable[..., Any], given: dict[str, Any]) -> None:
    """Raise if keywords that only a source can use came with plain data."""
    for name, default in (method.__kwdefaults__ or {}).items():
        value = given.get(name, default)
        if name not in ("scalex", "scaley", "data") and repr(value) != repr(default):
            raise TypeError(
                f"{name}= needs a file, Pattern or Cut as the first argument; "
                "plain arrays are drawn as they are"
            )
