"""Typed views of the engine's and the service's JSON."""

from __future__ import annotations

import datetime
import functools
import re
import sys
from typing import Any, Callable

from ._json import camel_case

_Viewer = Callable[[Any], Any]

_MOST_ITEMS_SHOWN = 6


class Record:
    """A JSON object whose fields are attributes in snake case.

    A subclass declares its fields' types, and they decide how each is viewed: as another record, a time or a plain
    dict. A declared field that the JSON lacks is None, or empty if it is a list that cannot be None. Fields that are
    not declared, as a newer service may send, are attributes too.

    >>> Record({"stdError": 0.1}).std_error
    0.1
    """

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        key = camel_case(name)
        declared = _declared(type(self).__mro__).get(name)
        if declared is None and key not in self._fields:
            raise AttributeError(f"{type(self).__name__} has no {name}")
        value = (declared or _undeclared)(self._fields.get(key))
        self.__dict__[name] = value
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_declared(type(self).__mro__), *map(_snake_case, self._fields)})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        shown = (f"{_snake_case(key)}={_brief(value)}" for key, value in self._fields.items())
        return f"{type(self).__name__}({', '.join(shown)})"

    def to_dict(self) -> dict[str, Any]:
        """Its JSON, as the HTTP API gives it."""
        return self._fields


@functools.lru_cache(maxsize=None)
def _declared(classes: tuple[type, ...]) -> dict[str, _Viewer]:
    """Annotations are read as text, since Python 3.9 cannot evaluate `X | None`."""
    return {
        name: _viewer(str(annotation), vars(sys.modules[owner.__module__]))
        for owner in reversed(classes)
        for name, annotation in vars(owner).get("__annotations__", {}).items()
    }


def _viewer(annotation: str, names: dict[str, Any]) -> _Viewer:
    required = annotation.removesuffix(" | None")
    view = _viewer_of_required(required, names)
    is_required_list = annotation == required and required.startswith("list[")
    return lambda value: view(value) if value is not None else ([] if is_required_list else None)


def _viewer_of_required(annotation: str, names: dict[str, Any]) -> _Viewer:
    if annotation.startswith("list["):
        view_item = _viewer(annotation[len("list["):-1], names)
        return lambda items: [view_item(item) for item in items]
    if annotation.startswith("dict["):
        return lambda mapping: mapping
    if annotation.endswith("datetime"):
        return _time
    named = names.get(annotation)
    if isinstance(named, type) and issubclass(named, Record):
        return named
    return _undeclared


def _undeclared(value: Any) -> Any:
    if isinstance(value, list):
        return [_undeclared(item) for item in value]
    has_fields = isinstance(value, dict) and value and all(key.isidentifier() for key in value)
    return Record(value) if has_fields else value


def _time(text: str) -> datetime.datetime:
    """Before Python 3.11, `fromisoformat` takes no Z, and only 3 or 6 decimals."""
    in_microseconds = re.sub(r"\.\d+", lambda decimals: decimals[0].ljust(7, "0")[:7], text)
    return datetime.datetime.fromisoformat(in_microseconds.replace("Z", "+00:00"))


def _snake_case(key: str) -> str:
    return re.sub("[A-Z]", lambda capital: f"_{capital[0].lower()}", key)


def _brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, (list, dict)) and len(value) > _MOST_ITEMS_SHOWN:
        return f"<{len(value)} items>"
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_brief(item)}" for key, item in value.items()) + "}"
    return repr(value)
