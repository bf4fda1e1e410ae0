"""The physical qubit behind each classical bit, from a list, M3's mapping or a transpiled circuit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..errors import InvalidInputError
from .shapes import has, is_array, is_whole


def is_circuit(value: object) -> bool:
    return has(value, "data", "find_bit", "num_clbits")


def is_per_circuit(value: Any) -> bool:
    """Whether it is a list with the qubits of each circuit."""
    if is_array(value):
        return bool(value.ndim > 1)
    if not isinstance(value, (list, tuple)) or not value:
        return False
    first = value[0].tolist() if is_array(value[0]) else value[0]
    return is_circuit(first) or isinstance(first, (Mapping, list, tuple, range))


def qubits(value: Any, registers: Sequence[str] | None = None) -> Any:
    """What a request's `qubits` takes. `registers` is the request's own.

    >>> qubits({1: 5, 0: 3}), qubits(range(2))
    ({1: 5, 0: 3}, [0, 1])
    """
    if value is None or isinstance(value, str):
        return value
    if is_circuit(value):
        measured = measured_qubits(value)
        return [measured.get(bit) for bit in _bits_read(value, registers)]
    if isinstance(value, Mapping):
        return {_number(bit): _number(qubit) for bit, qubit in value.items()}
    if is_per_circuit(value):
        return [qubits(each, registers) for each in value]
    if isinstance(value, Iterable) and not isinstance(value, (set, frozenset)):
        return [_number(qubit) for qubit in value]
    raise InvalidInputError(
        f"qubits has the type {type(value).__name__}. List the physical qubit of each classical bit, from bit 0; "
        "or give a mapping from bits to qubits; or the transpiled Qiskit circuit."
    )


def measured_qubits(circuit: Any) -> dict[int, int]:
    """The qubit of each bit's last measurement, sorted by bit."""
    last: dict[int, int | None] = {}
    for item in circuit.data:
        if item.operation.name == "measure":
            last[circuit.find_bit(item.clbits[0]).index] = circuit.find_bit(item.qubits[0]).index
        else:
            last.update((circuit.find_bit(bit).index, None) for bit in _bits_written(item))
    measured = {bit: qubit for bit, qubit in sorted(last.items()) if qubit is not None}
    if len(measured) < len(last):
        raise InvalidInputError(
            f"Bits {sorted(last.keys() - measured.keys())} are last written inside control flow or by an instruction "
            "other than measure, so their qubits are not certain. Give qubits as a list."
        )
    if not measured:
        raise InvalidInputError("The circuit measures nothing. Give the transpiled circuit, with its measurements.")
    return measured


def _bits_written(item: Any) -> list[Any]:
    """Control flow also lists the bits that it only reads. A block's bits stand for the instruction's, in order."""
    blocks = getattr(item.operation, "blocks", None)
    if blocks is None:
        return list(item.clbits)
    places = (block.find_bit(bit).index for block in blocks for inner in block.data for bit in _bits_written(inner))
    return [item.clbits[place] for place in places]


def _bits_read(circuit: Any, registers: Sequence[str] | None) -> list[int]:
    by_name = {register.name: [circuit.find_bit(bit).index for bit in register] for register in circuit.cregs}
    if registers is not None:
        if not by_name.keys() >= set(registers):
            raise InvalidInputError(f"registers must name some of the circuit's. It has: {', '.join(by_name)}.")
        return [bit for name in registers for bit in by_name[name]]
    every_bit = list(range(circuit.num_clbits))
    if by_name and [bit for bits in by_name.values() for bit in bits] != every_bit:
        raise InvalidInputError(
            "The circuit's registers do not hold each of its bits once and in order, so its results may have either "
            "order. Give registers, or qubits as a list."
        )
    return every_bit


def _number(value: Any) -> Any:
    return int(value) if is_whole(value) and not isinstance(value, bool) else value
