"""Asks the engine for an analysis with one calibration."""

from __future__ import annotations

import functools
import json
from typing import Any, NamedTuple

from . import _distributions, _native, _requests
from ._handle import Handle
from ._json import encode, fields
from .errors import InvalidInputError
from .results import MitigationResult

# The engine's advice names the HTTP API's fields and the command line's flags.
_PYTHONS_WORDS = {
    "bitOrder": "bit_order",
    "maxSeconds": "max_seconds",
    "mitigate them as a batch": "give them to mitigate_batch",
    "put null in its place": "put None in its place",
    "--calibration-shots": "Mitigator's shots",
}

# A mitigation of so few bytes takes milliseconds, so Ctrl-C can wait for it.
_LARGEST_SHORT_CALL = 8192

_WITH_ERROR_BARS = ("observables", "marginals")
_NOT_FOR_DISTRIBUTION = (*_WITH_ERROR_BARS, "drift", "rawCounts")


class Analyst(NamedTuple):
    """A calibration in the engine, and what a Client knows of its device: the open alerts, and its definition."""

    handle: Handle | None
    alerts: list[dict[str, Any]] | None = None
    device: dict[str, Any] | None = None

    def ask(self, operation: str, body: object, at: object, progress: _native.Progress | None = None) -> dict[str, Any]:
        reply: dict[str, Any] = json.loads(self.call(operation, [encode(body)], at, progress=progress)[0])
        return _reworded(reply)

    def mitigate(self, operation: str, body: dict[str, object], at: object) -> list[MitigationResult]:
        """Beside observables or marginals the distribution is left for later, unless it was asked for."""
        attachments: list[bytes] = []
        body = _requests.with_counts_packed(body)
        is_deferred = "distribution" not in body and any(body.get(field) for field in _WITH_ERROR_BARS)
        if not is_deferred:
            request = encode(body, attachments)
            return [MitigationResult(each) for each in self.results(operation, [request, *attachments], at)]

        # Both requests end with the same bytes, so that later changes to the caller's counts reach neither.
        now = encode({"distribution": False, **{key: body[key] for key in _NOT_FOR_DISTRIBUTION if key in body}})
        shared = encode({key: body[key] for key in body if key not in _NOT_FOR_DISTRIBUTION}, attachments)
        later = _Later(self, operation, [shared, *attachments], at)
        results = self.results(operation, [_joined(now, shared), *attachments], at)
        return [MitigationResult(each, functools.partial(later.result, place)) for place, each in enumerate(results)]

    def results(self, operation: str, contents: list[bytes], at: object) -> list[dict[str, Any]]:
        short = sum(map(len, contents)) <= _LARGEST_SHORT_CALL and b"marginals" not in contents[0]
        return list(map(_reworded, _distributions.results(self.call(operation, contents, at, short))))

    def call(
        self,
        operation: str,
        contents: list[bytes],
        at: object,
        short: bool = False,
        progress: _native.Progress | None = None,
    ) -> list[bytes]:
        target = fields(handle=self.handle and self.handle.open(), at=at, alerts=self.alerts, device=self.device)
        try:
            return _native.call(operation, encode(target), *contents, short=short, progress=progress)
        except InvalidInputError as error:
            raise InvalidInputError(_in_pythons_words(str(error))) from None


class _Later:
    """The request for the distributions of one document's circuits. It is made when the first is read."""

    def __init__(self, analyst: Analyst, operation: str, contents: list[bytes], at: object) -> None:
        self._ask = functools.partial(analyst.results, operation, contents, at)
        self._results: list[dict[str, Any]] = []

    def result(self, place: int) -> dict[str, Any]:
        self._results = self._results or self._ask()
        return self._results[place]


def _joined(first: bytes, second: bytes) -> bytes:
    """Two JSON objects as one.

    >>> _joined(b'{"a":1}', b'{"b":2}'), _joined(b'{"a":1}', b"{}")
    (b'{"a":1,"b":2}', b'{"a":1}')
    """
    return first if second == b"{}" else first[:-1] + b"," + second[1:]


def _reworded(reply: dict[str, Any]) -> dict[str, Any]:
    for warning in reply["warnings"]:
        warning["message"] = _in_pythons_words(warning["message"])
    return reply


def _in_pythons_words(message: str) -> str:
    for theirs, ours in _PYTHONS_WORDS.items():
        message = message.replace(theirs, ours)
    return message
