"""The SDKs' operators as weighted products of letters on physical qubits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from ..errors import InvalidInputError
from .cirq import Numbering
from .shapes import is_a

# An imaginary part below this share of the largest weight is rounding, as products of operators leave it.
_ROUNDING = 1e-12

_QISKITS = ("Pauli", "SparsePauliOp", "SparseObservable")
_CIRQS = ("PauliSum", "PauliString")


class Operator(NamedTuple):
    """Each term has a letter for each qubit that it acts on. Cirq's operators name their qubits, and have no width."""

    terms: list[tuple[dict[int, str], float]]
    width: int | None


def is_operator(value: object) -> bool:
    return is_a(value, "qiskit", *_QISKITS) or is_a(value, "cirq", *_CIRQS)


def read(operator: Any, numbering: Numbering) -> Operator:
    if is_a(operator, "cirq", *_CIRQS):
        strings = operator if is_a(operator, "cirq", "PauliSum") else [operator]
        named = [({numbering.number(q): str(pauli) for q, pauli in each.items()}, each.coefficient) for each in strings]
        return Operator(with_real_weights(named), width=None)
    if is_a(operator, "qiskit", "Pauli"):
        letters = operator.to_label().lstrip("-i")[::-1]
        listed = [(letters, range(len(letters)), (-1j) ** int(operator.phase))]
    else:
        listed = operator.to_sparse_list()
    terms = [(_letters(word, qubits), weight) for word, qubits, weight in listed]
    return Operator(with_real_weights(terms), operator.num_qubits)


def with_real_weights(terms: Iterable[Any]) -> list[tuple[Any, float]]:
    try:
        weighted = [(label, complex(weight)) for label, weight in terms]
    except (TypeError, ValueError) as error:
        raise InvalidInputError("An observable's weights must be numbers. Assign any parameters first.") from error
    largest = max((abs(weight) for _, weight in weighted), default=0)
    for label, weight in weighted:
        if not abs(weight.imag) <= _ROUNDING * largest:
            raise InvalidInputError(f"The weight of {label} is {weight}. An observable's weights must be real.")
    return [(label, weight.real) for label, weight in weighted]


def _letters(word: str, qubits: Iterable[int]) -> dict[int, str]:
    return {qubit: letter for qubit, letter in zip(qubits, word) if letter != "I"}
