"""What a Qiskit circuit measures, and which qubits' starts can change that."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..errors import InvalidInputError
from .shapes import has

# They span qubits without coupling them.
INERT = ("barrier", "delay")

_CONDITIONAL = ("if_else", "switch_case", "while_loop")


class Step(NamedTuple):
    """An operation, with the numbers that the whole circuit gives its qubits and bits."""

    operation: Any
    qubits: tuple[int, ...]
    bits: tuple[int, ...]
    condition_bits: list[int]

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
        couples = step.operation.name not in INERT and not reached.isdisjoint(step.qubits)
        if couples or _bits_written(step):
            reached.update(step.qubits)
    if not reached:
        raise InvalidInputError("The circuit measures nothing. Give the transpiled circuit, with its measurements.")
    return sorted(reached)


def steering_reads(circuit: Any) -> list[tuple[int, int | None]]:
    """The qubit of each read that a condition asks for, with its bit unless that is written again."""
    reads: list[tuple[int, int | None]] = []
    asked: set[int] = set()
    written: set[int] = set()
    for step in reversed(steps(circuit)):
        if step.is_measurement and step.bits[0] in asked:
            asked.remove(step.bits[0])
            reads.append((step.qubits[0], None if step.bits[0] in written else step.bits[0]))
        asked.update(_bits_asked(step))
        written.update(_bits_written(step))
    return reads[::-1]


def register_bits(circuit: Any) -> dict[str, list[int]]:
    return {register.name: [circuit.find_bit(bit).index for bit in register] for register in circuit.cregs}


def _steps(circuit: Any, qubits: Sequence[int], bits: Sequence[int]) -> Iterator[Step]:
    qubit_of = dict(zip(circuit.qubits, qubits))
    bit_of = dict(zip(circuit.clbits, bits))
    for item in circuit.data:
        own_qubits = tuple(qubit_of[qubit] for qubit in item.qubits)
        asked = [bit_of[bit] for bit in _condition_bits(item.operation)] if item.name in _CONDITIONAL else []
        yield Step(item.operation, own_qubits, tuple(bit_of[bit] for bit in item.clbits), asked)


def _condition_bits(operation: Any) -> list[Any]:
    """A condition is on a bit, a register, or an expression of those."""
    asked = operation.target if operation.name == "switch_case" else operation.condition
    if has(asked, "accept"):
        variables = importlib.import_module("qiskit.circuit.classical.expr").iter_vars(asked)
        targets = [variable.var for variable in variables if not variable.standalone]
    else:
        targets = [asked[0] if isinstance(asked, tuple) else asked]
    return [bit for target in targets for bit in (target if has(target, "size") else [target])]


def _bits_asked(step: Step) -> list[int]:
    return step.condition_bits + [bit for body in step.blocks for inner in body for bit in _bits_asked(inner)]


def _bits_written(step: Step) -> list[int]:
    """Control flow also lists the bits that it only reads."""
    if not hasattr(step.operation, "blocks"):
        return list(step.bits)
    return [bit for body in step.blocks for inner in body for bit in _bits_written(inner)]
