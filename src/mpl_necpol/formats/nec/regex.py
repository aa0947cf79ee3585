"""Regular expressions that are compiled at their first use.

It is for long ones that most readings never use, and would slow every script's start.
"""

import re
from typing import Any, cast


class _Deferred:
    def __init__(self, pattern: bytes) -> None:
        self._pattern = pattern

    def __getattr__(self, name: str) -> Any:
        # Once it is an attribute, Python finds it without coming here.
        setattr(self, name, found := getattr(re.compile(self._pattern), name))
        return found


def regex(pattern: bytes) -> re.Pattern[bytes]:
    """Return what has the methods of a compiled pattern."""
    return cast("re.Pattern[bytes]", _Deferred(pattern))
