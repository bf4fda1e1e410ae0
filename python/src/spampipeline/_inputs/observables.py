"""Observables as the engine takes them. Text, weights and pairs pass as they are; an SDK's operator is put by bit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InvalidInputError
from . import operators
from .shapes import has, is_whole
from .wiring import Wiring

_BY_BIT = "If its labels are meant as classical bits, give them as text, such as operator.to_list()."
_DIAGONAL = "Z01"


def observables(value: Any, wiring: Wiring) -> list[object] | None:
    """What a request's `observables` takes.

    >>> observables("ZZ", Wiring.of([3, 5]))
    ['ZZ']
    """
    if value is None:
        return None
    if has(value, "sparse_observables_array"):
        value = value.sparse_observables_array().ravel()
    return [_observable(each, wiring) for each in ([value] if _is_one(value) else value)]


def _is_one(value: object) -> bool:
    is_observable = isinstance(value, (str, Mapping)) or operators.is_operator(value) or _is_terms(value)
    return is_observable or not (isinstance(value, Iterable) or has(value, "to_labels"))


def _observable(value: Any, wiring: Wiring) -> object:
    if operators.is_operator(value):
        operator = operators.read(value, wiring.numbering)
        first, *others = (_by_bit(operator, each) for each in wiring.of_each_circuit or [wiring])
        if any(other != first for other in others):
            raise InvalidInputError(
                "The operator falls on other bits in each circuit. Give counts as a list, with one for each circuit."
            )
        return first
    if isinstance(value, Mapping):
        return operators.with_real_weights(value.items())
    if _is_terms(value):
        return operators.with_real_weights(value)
    if not isinstance(value, (str, list, tuple)):
        raise InvalidInputError(
            f"An observable is a {type(value).__name__}. Give text such as 'ZZ', a dict of weights, Qiskit's Pauli, "
            "PauliList, SparsePauliOp or SparseObservable, or Cirq's PauliString or PauliSum."
        )
    return value


def _is_terms(value: object) -> bool:
    """Whether it is a list of pairs of a label and a weight, as `to_list` gives."""
    return isinstance(value, (list, tuple)) and bool(value) and all(map(_is_term, value))


def _is_term(term: object) -> bool:
    return isinstance(term, (list, tuple)) and len(term) == 2 and isinstance(term[0], str)


def _by_bit(operator: operators.Operator, wiring: Wiring) -> list[tuple[str, float]]:
    by_bit = _qubit_by_bit(wiring.qubits)
    if operator.width is not None and wiring.circuit_width is not None:
        _check_laid_out(operator.width, wiring.circuit_width)
    elif operator.width is not None:
        _check_unambiguous(operator.width, by_bit)
    bits_of: dict[int, list[int]] = {}
    for bit, qubit in by_bit.items():
        bits_of.setdefault(qubit, []).append(bit)
    return [(_term(letters, bits_of), weight) for letters, weight in operator.terms] or [("I[0]", 0.0)]


def _qubit_by_bit(listed: Any) -> dict[int, int]:
    pairs = listed.items() if isinstance(listed, dict) else enumerate(listed or ())
    measured = [(bit, qubit) for bit, qubit in pairs if qubit is not None]
    if not measured or not all(str(bit).isdecimal() and is_whole(qubit) for bit, qubit in measured):
        raise InvalidInputError(
            "An operator's labels index qubits, so give qubits: the transpiled circuit, or a list of whole numbers."
        )
    return dict(sorted((int(bit), qubit) for bit, qubit in measured))


def _check_laid_out(width: int, circuit_width: int) -> None:
    if width != circuit_width:
        raise InvalidInputError(
            f"The operator has {width} qubits, but the circuit has {circuit_width}. "
            f"Give operator.apply_layout(circuit.layout). {_BY_BIT}"
        )


def _check_unambiguous(width: int, by_bit: dict[int, int]) -> None:
    measured = list(by_bit.values())
    if width <= max(measured):
        raise InvalidInputError(
            f"The operator has {width} qubits, but qubit {max(measured)} is measured. Its labels index physical "
            f"qubits, so give operator.apply_layout(circuit.layout). {_BY_BIT}"
        )
    could_be_kept_bits = width == len(measured) and measured != list(range(width))
    could_be_all_bits = width == max(by_bit) + 1 and measured != list(by_bit)
    if could_be_kept_bits or could_be_all_bits:
        raise InvalidInputError(
            "The operator's labels could be physical qubits or classical bits, and here those differ. "
            f"If they are qubits, give the transpiled circuit as qubits. {_BY_BIT}"
        )


def _term(letters: dict[int, str], bits_of: dict[int, list[int]]) -> str:
    for qubit, letter in letters.items():
        if letter not in _DIAGONAL:
            raise InvalidInputError(
                f"The operator has {letter} on qubit {qubit}, and counts hold only Z. "
                "For X or Y, rotate the qubit before measuring and write Z."
            )
    return " ".join(f"{letter}[{_only_bit(qubit, bits_of)}]" for qubit, letter in sorted(letters.items())) or "I[0]"


def _only_bit(qubit: int, bits_of: dict[int, list[int]]) -> int:
    bits = bits_of.get(qubit, [])
    if not bits:
        raise InvalidInputError(
            f"The operator acts on qubit {qubit}, which is not measured. The measured qubits are {list(bits_of)}."
        )
    if len(bits) > 1:
        raise InvalidInputError(
            f"The operator acts on qubit {qubit}, which is measured into bits {bits}. Name one, as 'Z[{bits[0]}]'."
        )
    return bits[0]
