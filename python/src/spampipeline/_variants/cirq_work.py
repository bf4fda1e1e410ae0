"""A Cirq circuit for a sampler, as an experiment's work. Its measurements must be its last operations."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._inputs import Numbering
from .._inputs.cirq import qubits_by_key
from ..cirq_runners import CirqRunner, bit_key, cirq_runner
from ..errors import InvalidInputError
from .machines import Machine, Work


class _Finished(NamedTuple):
    """Cirq's samplers give their results at once, and no job."""

    counts: list[Any]

    def result(self) -> list[Any]:
        return self.counts


def work_of(sampler: Any, circuit: Any, repeated_reads: bool | None) -> tuple[Work, Numbering]:
    cirq = importlib.import_module("cirq")
    runner = sampler if isinstance(sampler, CirqRunner) else cirq_runner(sampler)
    circuit = cirq.unroll_circuit_op(circuit, deep=True, tags_to_check=None)
    _check(cirq, circuit)
    numbering = Numbering(circuit.all_qubits() if runner.qubits is None else runner.qubits)
    numbers = {qubit: numbering.number(qubit) for qubit in circuit.all_qubits()}
    moments = (cirq.Moment(each for each in moment if not cirq.is_measurement(each)) for moment in circuit)
    body = [moment for moment, whole in zip(moments, circuit) if moment or not whole]

    by_key = qubits_by_key(circuit).values()
    measured = [numbers[qubit] for qubits in by_key for qubit in qubits]
    steps = [
        *({"qubits": [numbers[qubit] for qubit in each.qubits]} for moment in body for each in moment if each.qubits),
        *({"kind": "measure", "qubits": [qubit], "bit": bit} for bit, qubit in enumerate(measured)),
    ]
    machine = Machine(
        {"repeatedReads": bool(repeated_reads)},
        is_simulator=isinstance(runner.sampler, cirq.SimulatesSamples),
        send=lambda circuits, shots: _Finished(runner.counts(circuits, [shots] * len(circuits))),
    )
    named = {number: qubit for qubit, number in numbers.items()}

    def build(plan: Mapping[str, Any]) -> list[Any]:
        return [_variant(cirq, plan, variant, body, named) for variant in plan["variants"]]

    return Work(machine, [{"steps": steps, "bits": len(measured), "depth": len(body)}], build), numbering


def _check(cirq: Any, circuit: Any) -> None:
    def is_dynamic(operation: Any) -> bool:
        return isinstance(operation.gate, cirq.ResetChannel) or bool(operation.classical_controls)

    if not circuit.are_all_measurements_terminal() or any(map(is_dynamic, circuit.all_operations())):
        raise InvalidInputError(
            "The Cirq circuit has a reset, a classical control, or a measurement before its end. Nothing was run. "
            "Dynamic circuits are corrected in Qiskit alone."
        )
    if cirq.is_parameterized(circuit):
        raise InvalidInputError("The circuit has parameters without values. Give cirq.resolve_parameters' result.")


def _variant(
    cirq: Any, plan: Mapping[str, Any], variant: Mapping[str, Any], body: list[Any], named: Mapping[int, Any]
) -> Any:
    moments, bits = [], 0
    for place in [*variant["before"], None, *variant["after"]]:
        if place is None:
            moments += body if "basis" in variant else []
            continue
        layer = plan["layers"][place]
        qubits = [named[qubit] for qubit in layer["qubits"]]
        if layer["name"] == "x":
            moments.append(cirq.Moment(cirq.X.on_each(qubits)))
        elif layer["name"] == "measure":
            moments.append(cirq.Moment(cirq.measure(each, key=bit_key(bit)) for bit, each in enumerate(qubits, bits)))
            bits += len(qubits)
    return cirq.Circuit.from_moments(*moments)
