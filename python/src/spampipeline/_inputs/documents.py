"""Any result as a document of counts. Reading it, and so its bit order, is left to the engine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Callable

from .. import _files
from ..errors import InvalidInputError
from . import arrays, other_sdks, qiskit
from .shapes import has, is_array, is_whole

# A test of an object's shape, and what makes its document. The first that matches is used.
_ADAPTERS: list[tuple[Callable[[Any], bool], Callable[[Any], object]]] = [
    (_files.is_file, _files.text),
    (qiskit.is_counts, qiskit.counts),
    (qiskit.is_bit_array, qiskit.bit_array),
    (qiskit.is_data_bin, qiskit.data_bin),
    (qiskit.is_pub, qiskit.pub),
    (qiskit.is_job, qiskit.job),
    (qiskit.is_legacy_result, qiskit.legacy_result),
    (qiskit.is_sampler_v1, qiskit.sampler_v1),
    (other_sdks.is_braket, other_sdks.braket),
    (other_sdks.is_pytket, other_sdks.pytket),
    (other_sdks.is_mitiq, other_sdks.mitiq),
    (lambda value: has(value, "to_csv"), lambda table: table.to_csv()),
    (other_sdks.is_cirq, other_sdks.cirq),
]

_SCALARS = (str, int, float)


def counts(value: Any, bit_order: str | None = None) -> object:
    """What a request's `counts` takes, once encoded. `bit_order` is the request's own.

    >>> counts({(1, 0): 5})
    {'(1, 0)': 5}
    """
    for matches, reshape in _ADAPTERS if type(value) is not dict else ():
        if matches(value):
            return reshape(value)
    if isinstance(value, Mapping):
        return _from_mapping(value, bit_order)
    if is_array(value):
        return {"measured": arrays.tensor(value, bit_order)} if value.ndim > 1 else counts(value.tolist(), bit_order)
    if isinstance(value, (list, tuple)):
        return [counts(each, bit_order) for each in value] if holds_circuits(value) else value
    remedy = "Give its result()." if has(value, "result") else "Give a dict of counts, shots, or an SDK's result."
    raise InvalidInputError(f"The type {type(value).__name__} holds no counts in a known form. {remedy}")


def radix(value: Any, given: str | None = None) -> str | None:
    """The request's `radix`: decimal for keys that are Python's integers, whose digits are no bits.

    >>> radix({10: 5}), radix({"10": 5})
    ('decimal', None)
    """
    if isinstance(value, (list, tuple)) and value:
        value = value[0]
    if not isinstance(value, Mapping) or not is_whole(next(iter(value), None)):
        return given
    if given == "hex":
        raise InvalidInputError("The keys are integers, not hexadecimal text. Leave radix out.")
    return given or "decimal"


def holds_circuits(items: list[Any] | tuple[Any, ...]) -> bool:
    """Whether a list has an entry for each circuit, and not for each shot."""
    if not items or isinstance(items[0], (*_SCALARS, list, tuple)):
        return False
    return not is_array(items[0]) or items[0].ndim > 1


def _from_mapping(mapping: Mapping[Any, Any], bit_order: str | None) -> object:
    is_plain = set(map(type, mapping)) <= {str} and set(map(type, mapping.values())) <= {int, float}
    if is_plain:
        return mapping
    document = {_key(key): _field(value, bit_order) for key, value in mapping.items()}
    if len(document) < len(mapping):
        raise InvalidInputError("Two keys name the same outcome; add their counts together.")
    return document


def _key(key: Any) -> str:
    if isinstance(key, tuple):
        return f"({', '.join(map(_key, key))})"
    plain = key.tolist() if is_array(key) else key
    if isinstance(plain, bytes):
        return plain.decode(errors="replace")
    return str(int(plain)) if is_whole(plain) else str(plain)


def _field(value: Any, bit_order: str | None) -> object:
    """A count, a register's shots, or a part of a provider's document."""
    if is_array(value):
        holds_rows = value.ndim > 1 and value.dtype.kind in "biuf"
        return arrays.tensor(value, bit_order) if holds_rows else value.tolist()
    if qiskit.is_bit_array(value):
        return arrays.bit_array(value)
    return counts(value, bit_order) if isinstance(value, Mapping) else value
