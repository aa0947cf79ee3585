"""Names for the array types, and a cache for functions of small arrays."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


_Function = TypeVar("_Function", bound=Callable[..., Any])

# A larger table takes longer to read than to search, and is not worth its memory.
_MAX_ROWS = 5000
_MAX_KEPT = 32


def cached_by_content(function: _Function) -> _Function:
    """Keep the latest results of a pure function of 1-D arrays, by their content.

    A result is shared, so it must not be changed.
    """

    @functools.lru_cache(_MAX_KEPT)
    def by_content(*contents: tuple[bytes, Any]) -> Any:
        return function(*(np.frombuffer(*content) for content in contents))

    @functools.wraps(function)
    def call(*arrays: Any) -> Any:
        if len(arrays[0]) > _MAX_ROWS:
            return function(*arrays)
        return by_content(*[(array.tobytes(), array.dtype) for array in arrays])

    return cast(_Function, call)
