"""The results of Braket, pytket and Mitiq as the documents that they save. The first bit is leftmost in all."""

from __future__ import annotations

from typing import Any

from ..errors import InvalidInputError
from .shapes import described, has


def is_braket(value: Any) -> bool:
    return has(value, "measurement_counts", "measured_qubits")


def braket(value: Any) -> object:
    """The metadata tells whether the measured qubits are physical."""
    if not value.measurement_counts:
        raise InvalidInputError("The task has no measurements. Run it with shots above 0.")
    task = described(getattr(value, "task_metadata", None)) or {}
    return {
        "measurementProbabilities": value.measurement_counts,
        "measuredQubits": [int(qubit) for qubit in value.measured_qubits],
        "taskMetadata": {**task, "shots": sum(value.measurement_counts.values())},
        "additionalMetadata": described(getattr(value, "additional_metadata", None)) or {},
    }


def is_pytket(value: Any) -> bool:
    return has(value, "c_bits", "get_counts", "to_dict")


def pytket(value: Any) -> object:
    if getattr(value, "_ppcirc", None) is not None:
        raise InvalidInputError(
            "The result has a postprocessing circuit, so its outcomes are not the bits that were read. "
            "Run the circuit with postprocess=False."
        )
    return value.to_dict()


def is_mitiq(value: Any) -> bool:
    return has(value, "qubit_indices", "nqubits", "get_counts")


def mitiq(value: Any) -> object:
    indices = range(value.nqubits) if value.qubit_indices is None else value.qubit_indices
    return {"nqubits": value.nqubits, "qubit_indices": list(indices), "counts": value.get_counts()}
