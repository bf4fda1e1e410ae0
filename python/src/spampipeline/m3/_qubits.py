"""The forms in which M3 takes qubits."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import Any

from ._arrays import is_list
from .exceptions import M3Error


def of_one(qubits: Any) -> list[int]:
    """One circuit's qubits from bit 0, given as a sequence or as a mapping from bits in that order."""
    try:
        listed = list(map(operator.index, qubits.values() if isinstance(qubits, Mapping) else qubits))
    except TypeError as error:
        raise M3Error(f"qubits must be a sequence of whole numbers, or a mapping to them: {error}") from error
    if not listed or min(listed) < 0:
        raise M3Error("qubits must list at least one qubit, and none below 0.")
    return listed


def of_each(qubits: Any, circuits: int) -> list[list[int]]:
    if not _is_nested(qubits):
        return [of_one(qubits)] * circuits
    if len(qubits) != circuits:
        raise M3Error(f"Length of counts ({circuits}) does not match length of qubits ({len(qubits)}).")
    return [of_one(item) for item in qubits]


def distinct(qubits: Any) -> list[int]:
    lists: Iterable[Any] = qubits if _is_nested(qubits) else [qubits]
    return sorted({qubit for item in lists for qubit in of_one(item)})


def _is_nested(qubits: Any) -> bool:
    return is_list(qubits) and len(qubits) > 0 and (is_list(qubits[0]) or isinstance(qubits[0], Mapping))
