"""Distributions as the engine packs them. Writing their keys can take longer than finding them, so that waits."""

from __future__ import annotations

import json
from array import array
from typing import Any, NamedTuple

from . import _native

_FIELDS = ("probabilities", "quasiProbabilities")

# The text of so many keys is small beside the dict, and is written in milliseconds.
_KEYS_AT_ONCE = 16_384


class PackedDistribution(NamedTuple):
    form: bytes
    outcomes: bytes
    values: bytes

    def to_dict(self) -> dict[str, float]:
        values = array("d", self.values)
        by_key: dict[str, float] = {}
        for first in range(0, len(values), _KEYS_AT_ONCE):
            size = len(self.outcomes) // len(values)
            part = self.outcomes[first * size:(first + _KEYS_AT_ONCE) * size]
            keys = _native.call("writeKeys", self.form, part, short=True)[0].decode().splitlines()
            by_key.update(zip(keys, values[first:first + _KEYS_AT_ONCE]))
        return by_key


def results(reply: list[bytes]) -> list[dict[str, Any]]:
    """Each result's JSON, with its distributions still packed."""
    parsed: list[dict[str, Any]] = json.loads(reply[0])
    attachments = iter(reply[1:])
    for result in parsed:
        for field in _FIELDS:
            result[field] = PackedDistribution(next(attachments), next(attachments), next(attachments))
    return parsed
