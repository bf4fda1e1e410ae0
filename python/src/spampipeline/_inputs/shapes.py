"""Tests of an object's shape, and its plain description."""

from __future__ import annotations

import enum
import math
import numbers
from collections.abc import Mapping
from typing import Any

_DEEPEST = 12


def has(value: object, *names: str) -> bool:
    return all(hasattr(value, name) for name in names)


def comes_from(value: object, *modules: str) -> bool:
    """Whether its type, or one that it extends, is defined in one of these modules or below it."""
    prefixes = tuple(f"{module}." for module in modules)
    return any(f"{kind.__module__}.".startswith(prefixes) for kind in type(value).__mro__)


def is_a(value: object, package: str, *names: str) -> bool:
    """Tests an SDK's type without importing the SDK."""
    return any(kind.__name__ in names and kind.__module__.split(".")[0] == package for kind in type(value).__mro__)


def is_array(value: object) -> bool:
    return has(value, "ndim", "dtype", "tolist")


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral)


def described(value: Any, depth: int = 0) -> Any:
    """Metadata as JSON. Of an object that has no such form, only its type's name is kept.

    >>> described({"spans": (range(3),), 1: float("nan")})
    {'spans': [{'__type__': 'range'}], '1': 'nan'}
    """
    if isinstance(value, enum.Enum):
        value = value.value
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    plain = _as_plain(value) if depth < _DEEPEST else None
    if isinstance(plain, Mapping):
        return {str(key): described(item, depth + 1) for key, item in plain.items()}
    if isinstance(plain, (list, tuple)):
        return [described(item, depth + 1) for item in plain]
    return {"__type__": type(value).__name__} if plain is None else described(plain, depth + 1)


def _as_plain(value: Any) -> Any:
    if isinstance(value, (Mapping, list, tuple)):
        return value
    if type(value).__name__ == "ExecutionSpans":
        return {"spans": list(value)}
    for method in ("tolist", "model_dump", "dict"):
        if callable(getattr(value, method, None)):
            return getattr(value, method)()
    return None
