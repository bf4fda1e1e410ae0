"""Python's values and names, as the engine and the service take them."""

from __future__ import annotations

import base64
import datetime
import functools
import json
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

from .errors import InvalidInputError


class Packed:
    """Bytes in a document. The engine can take them as they are, and anywhere else they are zlib in base64."""

    def __init__(self, content: bytes) -> None:
        self.content = content


def encode(value: object, attachments: list[bytes] | None = None) -> bytes:
    """Packed bytes are added to `attachments`, if that is given, and the JSON has their numbers.

    >>> attached = []
    >>> encode({"data": Packed(b"shots")}, attached), attached
    (b'{"data":0}', [b'shots'])
    """

    def plain(part: object) -> object:
        if not isinstance(part, Packed):
            return _plain(part)
        if attachments is None:
            return base64.b64encode(zlib.compress(part.content, level=0)).decode()
        attachments.append(part.content)
        return len(attachments) - 1

    try:
        return json.dumps(value, separators=(",", ":"), allow_nan=False, default=plain).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidInputError(f"The input cannot be used: {error}") from error


@functools.lru_cache(maxsize=1024)
def camel_case(name: str) -> str:
    """
    >>> camel_case("bit_order")
    'bitOrder'
    """
    first, *rest = name.split("_")
    return first + "".join(word[:1].upper() + word[1:] for word in rest)


def fields(**options: object) -> dict[str, object]:
    """Options in snake case as a request's fields, without those that are None."""
    return {camel_case(name): value for name, value in options.items() if value is not None}


def _plain(value: Any) -> object:
    if isinstance(value, datetime.datetime):
        # A time without a zone is local, as everywhere in Python.
        return value.astimezone(datetime.timezone.utc).isoformat()
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return list(value)
    raise TypeError(f"a {type(value).__name__} has no meaning here.")
