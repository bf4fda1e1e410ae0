"""Makes a `run` function from a Cirq sampler. Circuits are built gate by gate, and never compiled."""

from __future__ import annotations

import importlib
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ._inputs import Numbering
from ._inputs.qiskit import OrderedCounts
from ._inputs.shapes import is_a
from .circuits import Circuit, Gate
from .errors import InvalidInputError


def to_cirq(circuit: Mapping[str, Any], qubits: Any = None) -> Any:
    """A `cirq.Circuit` that measures bit k under the key `ck`.

    `qubits` is the Cirq device, or all its qubits. By default, physical qubit n is `LineQubit(n)`.
    """
    cirq = importlib.import_module("cirq")
    own = Circuit(circuit)
    by_number = {number: qubit for qubit, number in Numbering(qubits).by_qubit.items()}

    def named(number: int) -> Any:
        if qubits is not None and number not in by_number:
            raise InvalidInputError(f"Circuit {own.id} uses qubit {number}, but {len(by_number)} qubits were given.")
        return cirq.LineQubit(number) if qubits is None else by_number[number]

    gates = (_gate(cirq, gate).on(*map(named, gate.qubits)) for gate in own.gates if gate.name != "barrier")
    if own.read_with != "measure":
        raise InvalidInputError(f"Circuit {own.id} reads with {own.read_with}, which Cirq lacks. Leave out midcircuit.")
    after_flips = own.bits_after_flips
    reads = []
    for bit, number in enumerate(own.qubits):
        if bit in after_flips:
            reads.append(cirq.X(named(number)))
        reads.append(cirq.measure(named(number), key=bit_key(bit)))
    return cirq.Circuit(gates) + cirq.Circuit(reads)


def cirq_runner(sampler: Any, qubits: Any = None) -> CirqRunner:
    """A `run` function for a `cirq.Sampler`, such as a simulator or a processor's. `qubits` is as in `to_cirq`."""
    if not is_a(sampler, "cirq", "Sampler"):
        raise InvalidInputError(f"sampler is a {type(sampler).__name__}; give a cirq.Sampler, such as a simulator.")
    return CirqRunner(sampler, qubits)


class CirqRunner(NamedTuple):
    sampler: Any
    qubits: Any

    def __call__(self, circuits: Iterable[Mapping[str, Any]]) -> list[OrderedCounts]:
        own = [Circuit(circuit) for circuit in circuits]
        return self.counts([to_cirq(circuit, self.qubits) for circuit in own], [circuit.shots for circuit in own])

    def counts(self, built: list[Any], shots: list[int]) -> list[OrderedCounts]:
        """Runs Cirq circuits that measure each bit under its `bit_key`."""
        return [_counts(result) for (result,) in self.sampler.run_batch(built, repetitions=shots)]


def bit_key(bit: int) -> str:
    return f"c{bit}"


def _gate(cirq: Any, gate: Gate) -> Any:
    if gate.name == "rz":
        return cirq.rz(gate.angle)
    fixed = {"sx": cirq.X**0.5, "x": cirq.X, "cx": cirq.CNOT, "cz": cirq.CZ}
    if gate.name not in fixed:
        raise InvalidInputError(f"Cirq has no {gate.name} gate. Give the device's twoQubitGate as cz or cx.")
    return fixed[gate.name]


def _counts(result: Any) -> OrderedCounts:
    import numpy

    width = len(result.measurements)
    shots = numpy.hstack([result.measurements[bit_key(bit)] for bit in reversed(range(width))])
    digits = numpy.ascontiguousarray(shots, dtype=numpy.uint8) + ord("0")
    return OrderedCounts(Counter(key.decode() for key in digits.view(f"S{width}").ravel()))
