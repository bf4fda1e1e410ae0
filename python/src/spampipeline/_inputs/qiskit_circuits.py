"""What a Qiskit circuit measures, and which qubits' starts can change that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InvalidInputError
from .shapes import has

# They span qubits without coupling them.
_INERT = ("barrier", "delay")


class Step(NamedTuple):
    """An operation, with the numbers that the whole circuit gives its qubits and bits."""

    operation: Any
    qubits: tuple[int, ...]
    bits: tuple[int, ...]

    @property
    def is_measurement(self) -> bool:
        """IBM names its further kinds of measurement measure_2 and so on."""
        return bool(self.operation.name.startswith("measure")) and len(self.qubits) == len(self.bits) == 1

    @property
    def blocks(self) -> list[list[Step]]:
        """The bodies of control flow. A body's wires stand for the operation's, in order."""
        return [list(_steps(body, self.qubits, self.bits)) for body in getattr(self.operation, "blocks", ())]

    @property
    def unboxed(self) -> list[Step]:
        if self.operation.name != "box":
            return [self]
        return [inner for step in self.blocks[0] for inner in step.unboxed]


def is_circuit(value: object) -> bool:
    return has(value, "find_bit", "num_clbits", "data")


def steps(circuit: Any) -> list[Step]:
    """A box always runs, so its body stands in its place."""
    return [inner for step in outer_steps(circuit) for inner in step.unboxed]


def outer_steps(circuit: Any) -> list[Step]:
    return list(_steps(circuit, range(circuit.num_qubits), range(circuit.num_clbits)))


def last_measurements(circuit: Any) -> dict[int, Step]:
    """Each bit's last measurement, sorted by bit."""
    last = {bit: step for step in steps(circuit) for bit in _bits_written(step)}
    uncertain = sorted(bit for bit, step in last.items() if not step.is_measurement)
    if uncertain:
        raise InvalidInputError(
            f"Bits {uncertain} are last written inside control flow or by an instruction other than a measurement, "
            "so their qubits are not certain. Give qubits as a list."
        )
    if not last:
        raise InvalidInputError("The circuit measures nothing. Give the transpiled circuit, with its measurements.")
    return dict(sorted(last.items()))


def measured_qubits(circuit: Any) -> dict[int, int]:
    """The qubit of each bit's last measurement, sorted by bit."""
    return {bit: step.qubits[0] for bit, step in last_measurements(circuit).items()}


def light_cone(circuit: Any) -> list[int]:
    """The qubits whose starts can reach a measurement. After routing, they need not be the measured ones."""
    reached: set[int] = set()
    for step in reversed(steps(circuit)):
        couples = step.operation.name not in _INERT and not reached.isdisjoint(step.qubits)
        if couples or _bits_written(step):
            reached.update(step.qubits)
    if not reached:
        raise InvalidInputError("The circuit measures nothing. Give the transpiled circuit, with its measurements.")
    return sorted(reached)


def register_bits(circuit: Any) -> dict[str, list[int]]:
    return {register.name: [circuit.find_bit(bit).index for bit in register] for register in circuit.cregs}


def _steps(circuit: Any, qubits: Sequence[int], bits: Sequence[int]) -> Iterator[Step]:
    qubit_of = dict(zip(circuit.qubits, qubits))
    bit_of = dict(zip(circuit.clbits, bits))
    for item in circuit.data:
        own_qubits = tuple(qubit_of[qubit] for qubit in item.qubits)
        yield Step(item.operation, own_qubits, tuple(bit_of[bit] for bit in item.clbits))


def _bits_written(step: Step) -> list[int]:
    """Control flow also lists the bits that it only reads."""
    if not hasattr(step.operation, "blocks"):
        return list(step.bits)
    return [bit for body in step.blocks for inner in body for bit in _bits_written(inner)]
