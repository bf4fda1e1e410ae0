"""NumPy arrays where M3 returns them, or lists if NumPy is not installed."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Sequence
from typing import Any


def array(values: Sequence[Any], dtype: str = "float64") -> Any:
    numpy = _numpy()
    return list(values) if numpy is None else numpy.array(values, dtype=dtype)


def square(columns: Sequence[float], size: int) -> Any:
    """A matrix from its entries, given column after column."""
    numpy = _numpy()
    if numpy is None:
        return [list(columns[row::size]) for row in range(size)]
    return numpy.asarray(columns).reshape((size, size), order="F")


def is_list(value: object) -> bool:
    """Whether it is a list, a tuple or an array, as opposed to one item."""
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


@functools.lru_cache(maxsize=None)
def _numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError:
        return None
