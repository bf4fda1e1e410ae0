"""Reasons to doubt that a calibration describes a Qiskit circuit's measurements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._inputs import qiskit_circuits


def of(circuit: Any, device_width: int) -> Iterator[dict[str, str]]:
    if not circuit.layout and circuit.num_qubits < device_width:
        message = (
            "The circuit has no layout, and fewer qubits than the device, so its qubits' numbers may not be physical. "
            "Give the transpiled circuit that was run, or qubits as a list."
        )
        yield {"code": "untranspiledCircuit", "message": message}

    kinds = {step.operation.name for step in qiskit_circuits.steps(circuit) if step.is_measurement}
    for kind in sorted(kinds - {"measure"}):
        message = f"The circuit reads with {kind}, whose errors differ from those of measure, which were corrected."
        yield {"code": "otherMeasurement", "message": message}
