"""The analyses' request bodies, from Python's arguments."""

from __future__ import annotations

import numbers
from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from . import _files, _inputs
from ._json import Packed, fields
from .errors import InvalidInputError


def circuit(options: Mapping[str, Any], numbering: _inputs.Numbering) -> dict[str, object]:
    """One circuit, or a document of several, from its options in snake case."""
    counts, bit_order = options.get("counts"), options.get("bit_order")
    sample = _first_twirl(options.get("twirls")) if counts is None else counts
    wiring = _inputs.Wiring.of(options.get("qubits"), options.get("registers"), sample, numbering)
    reshaped = {
        "counts": None if counts is None else _inputs.counts(counts, bit_order),
        "twirls": _twirls_or_counts(options.get("twirls"), bit_order),
        "reference": _twirls_or_counts(options.get("reference"), bit_order),
        "radix": _inputs.radix(counts, options.get("radix")),
        "registers": wiring.registers,
        "qubits": wiring.qubits,
        "steering": wiring.steering,
        "postselect": postselected(options.get("postselect")),
        "observables": _inputs.observables(options.get("observables"), wiring),
        "flipped": _flipped(options.get("flipped"), bit_order, numbering),
    }
    return fields(**{**options, **reshaped})


def postselected(values: Any) -> object:
    """JSON takes neither NumPy's integers as keys nor booleans as numbers.

    >>> postselected({0: True})
    {'0': 1}
    """
    if not isinstance(values, Mapping):
        return values
    return {str(bit): int(value) if isinstance(value, bool) else value for bit, value in values.items()}


def with_counts_packed(body: dict[str, object]) -> dict[str, object]:
    """Plain counts go to the engine as two blocks of bytes, which is several times faster than their JSON."""
    counts = body.get("counts")
    if type(counts) is not dict or not next(iter(counts), "").startswith(("0", "1")):
        return body
    try:
        keys, values = "\n".join(counts).encode(), array("d", counts.values()).tobytes()
    except (TypeError, OverflowError, UnicodeError):
        return body  # They are not plain, and the engine says what they are.
    return {**body, "counts": {"attachedKeys": Packed(keys), "attachedCounts": Packed(values)}}


def batch(counts: Any, circuits: Any, qubits: Any, is_whole: bool) -> list[dict[str, Any]]:
    """Each entry's own options. Where there is one document, the engine pairs its circuits with the qubits.

    With `is_whole` the counts are not split, since the engine pairs them with their flipped circuits or masks.
    """
    if circuits is None:
        entries = [{"counts": entry} for entry in ([counts] if is_whole else _inputs.entries(counts))]
    else:
        entries = list(circuits) if isinstance(circuits, Iterable) else []
        if not entries or not all(isinstance(entry, Mapping) and _has_counts(entry) for entry in entries):
            raise InvalidInputError("circuits must list a dict for each circuit, with its counts and its own options.")
    is_one_document = circuits is None and entries[0]["counts"] is counts
    if is_one_document or not _inputs.is_per_circuit(qubits):
        return [{"qubits": qubits, **entry} for entry in entries]
    if len(qubits) != len(entries):
        raise InvalidInputError(
            f"qubits lists the qubits of {len(qubits)} circuits, but there are {len(entries)}. "
            "Give one entry for each, or a plain list for all."
        )
    return [{"qubits": own, **entry} for own, entry in zip(qubits, entries)]


def rows(given: Any, label: str) -> list[dict[str, Any]]:
    """Counts by a label such as their basis, or the HTTP API's list of objects, as that list."""
    if isinstance(given, Mapping):
        return [{label: key, "counts": counts} for key, counts in given.items()]
    listed = list(given) if isinstance(given, Iterable) and not _files.is_file(given) else [given]
    if not all(isinstance(row, Mapping) and label in row for row in listed):
        raise InvalidInputError(f"Give a dict from {label} to counts, or a list of dicts with {label} and counts.")
    return [dict(row) for row in listed]


def with_documents(listed: list[dict[str, Any]], bit_order: str | None) -> list[dict[str, Any]]:
    return [{**row, "counts": _inputs.counts(row["counts"], bit_order)} if "counts" in row else row for row in listed]


def radix_of(listed: list[dict[str, Any]], given: str | None) -> str | None:
    return _inputs.radix([row.get("counts") for row in listed], given)


def target(state: Any) -> object:
    """A state vector or a density matrix of complex numbers, as its real and imaginary parts."""
    if state is None or isinstance(state, Mapping):
        return state
    # Qiskit's Statevector and DensityMatrix hold their array in data.
    entries = state.data if hasattr(state, "dims") and hasattr(state, "data") else state
    return {"real": _part(entries, "real"), "imag": _part(entries, "imag")}


def _part(entries: Any, part: str) -> object:
    if hasattr(entries, "tolist"):
        entries = entries.tolist()
    if isinstance(entries, numbers.Complex):
        return getattr(complex(entries), part)
    if not isinstance(entries, (list, tuple)):
        raise InvalidInputError("target must be a state vector or a density matrix of numbers.")
    return [_part(entry, part) for entry in entries]


def _has_counts(entry: Mapping[str, Any]) -> bool:
    return "counts" in entry or "twirls" in entry


def _first_twirl(twirls: Any) -> Any:
    first = twirls[0] if isinstance(twirls, (list, tuple)) and twirls else None
    return first.get("counts") if isinstance(first, Mapping) and "mask" in first else twirls


def _twirls_or_counts(given: Any, bit_order: str | None) -> object:
    if given is None:
        return None
    first = given[0] if isinstance(given, (list, tuple)) and given else None
    if isinstance(first, Mapping) and "mask" in first:
        return with_documents(rows(given, "mask"), bit_order)
    return _inputs.counts(given, bit_order)


def _flipped(given: Any, bit_order: str | None, numbering: _inputs.Numbering) -> object:
    if given is None:
        return None
    listed = with_documents(rows(given, "qubits"), bit_order)
    return [{**row, "qubits": _inputs.used_qubits(_as_list(row["qubits"]), numbering)} for row in listed]


def _as_list(qubits: Any) -> list[Any]:
    return list(qubits) if isinstance(qubits, Iterable) else [qubits]
