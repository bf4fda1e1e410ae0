"""Any result as a document of counts. Reading it, and so its bit order, is left to the engine."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Callable

from .. import _files
from ..errors import InvalidInputError
from . import arrays, cirq, other_sdks, qiskit
from .shapes import has, is_array, is_whole

# A test of an object's shape, and what makes its document. The first that matches is used.
_ADAPTERS: list[tuple[Callable[[Any], bool], Callable[[Any], object]]] = [
    (_files.is_file, _files.text),
    (cirq.is_result, cirq.result),
    (qiskit.is_executor_result, qiskit.executor_result),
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
]

_SCALARS = (str, int, float)


def counts(value: Any, bit_order: str | None = None) -> object:
    """What a request's `counts` takes, once encoded. `bit_order` is the request's own.

    >>> counts({(1, 0): 5})
    {'(1, 0)': 5}
    """
    if qiskit.is_executor_item(value):
        return qiskit.executor_result([value])
    for matches, reshape in _ADAPTERS if type(value) is not dict else ():
        if matches(value):
            return reshape(value)
    if isinstance(value, Mapping):
        return _from_mapping(value, bit_order)
    if is_array(value):
        return {"measured": arrays.tensor(value, bit_order)} if value.ndim > 1 else counts(value.tolist(), bit_order)
    if isinstance(value, (list, tuple)):
        circuits = _without_batches(value)
        return [counts(each, bit_order) for each in circuits] if holds_circuits(circuits) else value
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


def is_cirq_batch(items: list[Any] | tuple[Any, ...]) -> bool:
    """Cirq's run_batch gives a list for each circuit, with a result for each of its parameter sets."""
    return bool(items) and isinstance(items[0], (list, tuple)) and bool(items[0]) and cirq.is_result(items[0][0])


def _without_batches(items: list[Any] | tuple[Any, ...]) -> list[Any] | tuple[Any, ...]:
    return [result for sweep in items for result in sweep] if is_cirq_batch(items) else items


def _from_mapping(mapping: Mapping[Any, Any], bit_order: str | None) -> object:
    is_plain = set(map(type, mapping)) <= {str} and set(map(type, mapping.values())) <= {int, float}
    if is_plain:
        return mapping
    if bit_order is None and _is_row_of_booleans(next(iter(mapping), None)):
        raise InvalidInputError(arrays.BOOLEANS_NEED_ORDER)
    document = {_key(key): _field(value, bit_order) for key, value in mapping.items()}
    if len(document) < len(mapping):
        raise InvalidInputError("Two keys name the same outcome; add their counts together.")
    return document


def _is_row_of_booleans(key: object) -> bool:
    """NumPy's type is named bool or bool_, by its version."""
    return isinstance(key, tuple) and len(key) > 1 and type(key[0]).__name__.startswith("bool")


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
