"""Observables as the engine takes them. Text, weights and pairs pass as they are; a SparsePauliOp is put by bit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..errors import InvalidInputError
from .qubits import is_circuit, is_per_circuit, qubits
from .shapes import has, is_whole

# An imaginary part below this share of the largest weight is rounding, as products of operators leave it.
_ROUNDING = 1e-12

_BY_BIT = "If its labels are meant as classical bits, give operator.to_list()."


def observables(value: Any, measurement: Any, registers: Sequence[str] | None = None) -> list[object] | None:
    """What a request's `observables` takes. `measurement` is the caller's `qubits`, in any form.

    >>> observables("ZZ", [3, 5])
    ['ZZ']
    """
    if value is None:
        return None
    return [_observable(each, measurement, registers) for each in ([value] if _is_one(value) else value)]


def _is_one(value: object) -> bool:
    is_observable = isinstance(value, (str, Mapping)) or _is_operator(value) or _is_terms(value)
    return is_observable or not isinstance(value, Iterable)


def _is_operator(value: object) -> bool:
    return has(value, "to_list", "num_qubits")


def _observable(value: Any, measurement: Any, registers: Sequence[str] | None) -> object:
    if _is_operator(value):
        if not is_per_circuit(measurement):
            return _by_bit(value, measurement, registers)
        first, *others = (_by_bit(value, each, registers) for each in measurement)
        if any(other != first for other in others):
            raise InvalidInputError(
                "The operator falls on other bits in each circuit. Give counts as a list, with one for each circuit."
            )
        return first
    if isinstance(value, Mapping):
        return _with_real_weights(value.items())
    return _with_real_weights(value) if _is_terms(value) else value


def _is_terms(value: object) -> bool:
    """Whether it is a list of pairs of a label and a weight, as `to_list` gives."""
    return isinstance(value, (list, tuple)) and bool(value) and all(map(_is_term, value))


def _is_term(term: object) -> bool:
    return isinstance(term, (list, tuple)) and len(term) == 2 and isinstance(term[0], str)


def _with_real_weights(terms: Iterable[Any]) -> list[tuple[str, float]]:
    try:
        weighted = [(label, complex(weight)) for label, weight in terms]
    except (TypeError, ValueError) as error:
        raise InvalidInputError("An observable's weights must be numbers. Assign any parameters first.") from error
    largest = max((abs(weight) for _, weight in weighted), default=0)
    for label, weight in weighted:
        if not abs(weight.imag) <= _ROUNDING * largest:
            raise InvalidInputError(f"The weight of {label} is {weight}. An observable's weights must be real.")
    return [(label, weight.real) for label, weight in weighted]


def _by_bit(operator: Any, measurement: Any, registers: Sequence[str] | None) -> list[tuple[str, float]]:
    """A label's last letter is for physical qubit 0."""
    by_bit = _qubit_by_bit(qubits(measurement, registers))
    if is_circuit(measurement):
        _check_laid_out(operator.num_qubits, measurement.num_qubits)
    else:
        _check_unambiguous(operator.num_qubits, by_bit)
    bits_of: dict[int, list[int]] = {}
    for bit, qubit in by_bit.items():
        bits_of.setdefault(qubit, []).append(bit)
    return [(_term(label, bits_of), weight) for label, weight in _with_real_weights(operator.to_list())]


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


def _term(label: str, bits_of: dict[int, list[int]]) -> str:
    if label.strip("IZ"):
        raise InvalidInputError(
            f"The operator's term {label} is not made of I and Z. "
            "For X or Y, rotate the qubit before measuring and write Z."
        )
    acted_on = (qubit for qubit, letter in enumerate(reversed(label)) if letter == "Z")
    return " ".join(f"Z[{_only_bit(qubit, bits_of)}]" for qubit in acted_on) or "I[0]"


def _only_bit(qubit: int, bits_of: dict[int, list[int]]) -> int:
    bits = bits_of.get(qubit, [])
    if not bits:
        raise InvalidInputError(
            f"The operator has a Z on qubit {qubit}, which is not measured. The measured qubits are {list(bits_of)}."
        )
    if len(bits) > 1:
        raise InvalidInputError(
            f"The operator has a Z on qubit {qubit}, which is measured into bits {bits}. Name one, as 'Z[{bits[0]}]'."
        )
    return bits[0]
