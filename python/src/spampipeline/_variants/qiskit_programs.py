"""A Qiskit circuit as the steps of an outline. What cannot be corrected is refused here, before anything runs."""

from __future__ import annotations

from collections import Counter
from typing import Any

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError

from .._inputs import qiskit_circuits
from .._inputs.qiskit_circuits import INERT, Step
from ..errors import InvalidInputError

BRANCHES = ("if_else", "switch_case")

_MICROSECONDS_PER_SECOND = 1e6


class Program:
    """`circuit` has its boxes and for loops written out. `places` has the step of each read and reset in its data.

    Each row of `values` is one set of values for its parameters.
    """

    def __init__(self, circuit: Any, values: list[list[float]], target: Any) -> None:
        if not isinstance(circuit, QuantumCircuit):
            raise InvalidInputError(f"circuit is a {type(circuit).__name__}; give a transpiled QuantumCircuit.")
        if circuit.num_vars:
            raise _refusal("a classical variable")
        if circuit.num_parameters != len(values[0]):
            raise InvalidInputError("The circuit has parameters without values. Give its assign_parameters(values).")
        self.circuit = _written_out(circuit)
        self._sets = [dict(zip(circuit.parameters, row)) for row in values]
        self.places: dict[int, int] = {}
        self.reads: dict[str, Any] = {}
        self._steps: list[dict[str, Any]] = []
        self._loads: Counter[int] = Counter()
        self._target = target
        self._last_sites: dict[int, str] = {}
        self._held: set[int] = set()
        for position, step in enumerate(qiskit_circuits.outer_steps(self.circuit)):
            self._keep_early_reads(step)
            if step.is_measurement or step.operation.name == "reset":
                self._add_site(position, step)
            else:
                self._add_gates(step, conditions=[])

    @property
    def outline(self) -> dict[str, Any]:
        depth = max(self._loads.values(), default=0)
        return {"steps": self._steps, "bits": self.circuit.num_clbits, "depth": depth, "microseconds": self._duration()}

    def bound(self, parameter_set: int) -> Any:
        return self.circuit.assign_parameters(self._sets[parameter_set], strict=False)

    def _keep_early_reads(self, step: Step) -> None:
        """A last read is put off to the circuit's end, unless its qubit would have to wait there and could decay."""
        name = step.operation.name
        read = {qubit for qubit in step.qubits if self._last_sites.get(qubit) in self.reads}
        if name == "barrier":
            self._held |= read
            return
        for qubit in sorted(self._held | (read if name == "delay" else set())):
            del self._last_sites[qubit]
            self._steps.append({"qubits": [qubit]})
        self._held.clear()

    def _add_site(self, position: int, step: Step) -> None:
        name = step.operation.name
        self.places[position] = len(self._steps)
        self._loads.update(step.qubits)
        self._last_sites[step.qubits[0]] = name
        if name == "reset":
            self._steps.append({"kind": "reset", "qubits": step.qubits})
            return
        if "reset" in name:
            raise _refusal(name)
        self.reads[name] = step.operation
        self._steps.append({"kind": "measure", "qubits": step.qubits, "bit": step.bits[0], "instruction": name})

    def _add_gates(self, step: Step, conditions: list[int]) -> None:
        name = step.operation.name
        if name in BRANCHES or name in ("box", "for_loop"):
            for inner in (each for body in step.blocks for each in body):
                self._add_gates(inner, conditions + step.condition_bits)
            return
        if step.is_measurement or name == "reset":
            raise _refusal(f"a {name} within a branch")
        if step.bits or "reset" in name or name.endswith("_loop") or name == "store":
            raise _refusal(f"a {name}")
        if name in INERT or not step.qubits:
            return

        # A gate on one qubit, just after another gate, changes nothing in an outline.
        after_site = [self._last_sites.pop(qubit) for qubit in step.qubits if qubit in self._last_sites]
        is_needed = conditions or after_site or len(step.qubits) > 1 or step.qubits[0] not in self._loads
        self._loads.update(step.qubits)
        if is_needed:
            self._steps.append({"qubits": step.qubits, **({"conditions": conditions} if conditions else {})})

    def _duration(self) -> float | None:
        """Qiskit can tell it only for a circuit without branches, on a target with durations."""
        if self._target is None or not hasattr(self.circuit, "estimate_duration"):
            return None
        try:
            seconds = float(self.circuit.estimate_duration(self._target))
        except QiskitError:
            return None
        reads = self._target["measure"].values() if "measure" in self._target else ()
        longest_read = max((getattr(each, "duration", None) or 0 for each in reads), default=0)
        return (seconds + longest_read) * _MICROSECONDS_PER_SECOND


def _refusal(what: str) -> InvalidInputError:
    return InvalidInputError(
        f"The circuit has {what}, whose errors cannot be corrected. Nothing was run. "
        "It may measure, reset, and run gates within if_test or switch."
    )


def _written_out(circuit: Any) -> Any:
    if circuit.count_ops().keys().isdisjoint(("box", "for_loop")):
        return circuit
    flat = circuit.copy_empty_like()
    for item in circuit.data:
        if item.name == "box":
            flat.compose(_written_out(item.operation.blocks[0]), item.qubits, item.clbits, inplace=True)
        elif item.name == "for_loop":
            values, parameter, body = item.operation.params
            for value in values:
                turn = body.assign_parameters({parameter: value}) if parameter in body.parameters else body
                flat.compose(_written_out(turn), item.qubits, item.clbits, inplace=True)
        else:
            flat.append(item)
    return flat
