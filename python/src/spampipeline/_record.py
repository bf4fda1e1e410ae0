"""Typed views of the engine's and the service's JSON."""

from __future__ import annotations

from typing import Any

from ._json import camel_case


class Record:
    """A JSON object whose fields are attributes in snake case. A subclass declares their types.

    >>> Record({"stdError": 0.1}).std_error
    0.1
    """

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getattr__(self, name: str) -> Any:
        key = camel_case(name)
        if name.startswith("_") or key not in self._fields:
            raise AttributeError(f"{type(self).__name__} has no {name}")
        return _viewed(self._fields[key])

    def to_dict(self) -> dict[str, Any]:
        """Its JSON, as the HTTP API gives it."""
        return self._fields


def _viewed(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_viewed(item) for item in value] if isinstance(value, list) else value
