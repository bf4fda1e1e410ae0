"""Cirq's qubits, circuits and results. The first qubit of a measurement is its lowest bit."""

from __future__ import annotations

import importlib
from collections.abc import Iterable
from typing import Any

from ..errors import InvalidInputError
from . import arrays
from .shapes import comes_from, has, is_a


class Numbering:
    """The physical numbers of Cirq's qubits. A LineQubit has its own, and others count in sorted order.

    `device` is a Cirq device, or all its qubits.
    """

    def __init__(self, device: Any = None) -> None:
        qubits = device.metadata.qubit_set if is_device(device) else device or ()
        if not isinstance(qubits, Iterable) or not all(map(is_qubit, qubits := list(qubits))):
            raise InvalidInputError(f"Give a Cirq device or a list of its qubits, not a {type(device).__name__}.")
        self.by_qubit = {qubit: qubit.x if _is_on_line(qubit) else place for place, qubit in enumerate(sorted(qubits))}

    def number(self, qubit: Any) -> int:
        if _is_on_line(qubit):
            return int(qubit.x)
        if qubit not in self.by_qubit:
            raise InvalidInputError(
                f"Cirq's {qubit!r} has no number. Give Mitigator(calibration, cirq_qubits=device), with the device "
                "that was calibrated or a list of all its qubits."
            )
        return int(self.by_qubit[qubit])


def is_qubit(value: object) -> bool:
    return is_a(value, "cirq", "Qid")


def is_device(value: Any) -> bool:
    return is_a(value, "cirq", "Device") and value.metadata is not None


def is_circuit(value: object) -> bool:
    return is_a(value, "cirq", "AbstractCircuit")


def is_result(value: object) -> bool:
    return is_a(value, "cirq", "Result")


def is_calibration(value: object) -> bool:
    return comes_from(value, "cirq") and (has(value, "zero_state_errors") or has(value, "confusion_matrices"))


def calibrated_qubits(calibration: Any) -> list[Any]:
    return list(calibration.zero_state_errors if has(calibration, "zero_state_errors") else calibration.qubits)


def to_json(value: object) -> str:
    return str(importlib.import_module("cirq").to_json(value))


def result(value: Any) -> object:
    records = {str(key): arrays.cirq_record(record) for key, record in value.records.items()}
    return {"cirq_type": "ResultDict", "records": records}


def qubits_by_key(circuit: Any) -> dict[str, list[Any]]:
    """The qubit behind each bit of each key. A key that is measured again has further bits."""
    cirq = importlib.import_module("cirq")
    by_key: dict[str, list[Any]] = {}
    for operation in filter(cirq.is_measurement, _operations(circuit)):
        if not isinstance(operation.gate, cirq.MeasurementGate) or any(operation.gate.invert_mask):
            raise InvalidInputError(
                f"The bits of {operation} are not those that were read. Use cirq.measure without an invert_mask."
            )
        by_key.setdefault(cirq.measurement_key_name(operation), []).extend(operation.qubits)
    if not by_key:
        raise InvalidInputError("The Cirq circuit measures nothing. Give the circuit that was run.")
    return by_key


def light_cone(circuit: Any) -> set[Any]:
    """The qubits whose starts can reach a measurement."""
    is_measurement = importlib.import_module("cirq").is_measurement
    reached: set[Any] = set()
    for operation in reversed(_operations(circuit)):
        if is_measurement(operation) or not reached.isdisjoint(operation.qubits):
            reached.update(operation.qubits)
    return reached


def _operations(circuit: Any) -> list[Any]:
    unrolled = importlib.import_module("cirq").unroll_circuit_op(circuit, deep=True, tags_to_check=None)
    return list(unrolled.all_operations())


def _is_on_line(qubit: object) -> bool:
    return is_a(qubit, "cirq", "LineQubit")
