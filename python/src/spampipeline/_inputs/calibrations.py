"""An SDK's object that holds readout errors, as a calibration file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._json import encode
from ..errors import InvalidInputError
from . import cirq
from .backends import is_backend, is_local, is_target, reported_error
from .shapes import has, is_a, is_array


def file_of(calibration: Any) -> bytes:
    if cirq.is_calibration(calibration):
        return cirq.to_json(calibration).encode()
    if has(calibration, "to_csv"):
        return str(calibration.to_csv()).encode()
    return encode(_document(calibration))


def simulated_or_reported(backend: Any) -> dict[int, tuple[float, float]]:
    """Each qubit's two readout errors, from a simulator's noise model or else from the target."""
    noise = _noise_of(backend)
    return _reported_errors(backend.target) if noise is None else _planted_errors(noise, backend.num_qubits)


def _noise_of(backend: Any) -> Any:
    return getattr(backend.options, "noise_model", None)


def _document(calibration: Any) -> object:
    if is_backend(calibration):
        return _of_backend(calibration)
    if is_target(calibration):
        return _of_target(calibration, "The Target")
    if is_a(calibration, "qiskit_aer", "NoiseModel"):
        return _checked(_planted_errors(calibration, qubit_count=0), "The NoiseModel")
    if has(calibration, "cals_to_matrices"):
        return {"shots": calibration.cal_shots, "cals": calibration.cals_to_matrices()}
    if has(calibration, "to_dict"):
        return calibration.to_dict()
    if isinstance(calibration, (Mapping, list, tuple)) or is_array(calibration):
        return calibration
    raise InvalidInputError(
        f"The type {type(calibration).__name__} holds no calibration. "
        "Give a Calibration, a file's path, a Qiskit backend, or the result of one of Cirq's readout calibrations."
    )


def _of_backend(backend: Any) -> object:
    """A fake backend's properties are those of a real machine, but it simulates only the mean of a qubit's errors."""
    noise = _noise_of(backend)
    if noise is not None:
        return _checked(_planted_errors(noise, backend.num_qubits), f"The noise model of {backend.name}")
    properties = backend.properties() if has(backend, "properties") and not is_local(backend) else None
    return _of_target(backend.target, f"The backend {backend.name}") if properties is None else properties.to_dict()


def _of_target(target: Any, name: str) -> object:
    return _checked(_reported_errors(target), name)


def _reported_errors(target: Any) -> dict[int, tuple[float, float]]:
    """A target has one error for a measurement, which stands for both."""
    measurements = target["measure"] if "measure" in target else {}
    errors = {qubits[0]: reported_error(each) for qubits, each in measurements.items() if qubits and each is not None}
    return {qubit: (error, error) for qubit, error in errors.items()}


def _planted_errors(noise: Any, qubit_count: int) -> dict[int, tuple[float, float]]:
    """Aer's probabilities are indexed [true][read]. An error that names no qubits holds for all the others."""
    everywhere = (0.0, 0.0)
    by_qubit = {}
    for error in noise.to_dict()["errors"]:
        if error["type"] != "roerror" or len(error["probabilities"]) != 2:
            continue
        (_, error0), (error1, _) = error["probabilities"]
        if "gate_qubits" in error:
            by_qubit.update({qubits[0]: (error0, error1) for qubits in error["gate_qubits"]})
        else:
            everywhere = (error0, error1)
    if any(everywhere) and qubit_count == 0:
        raise InvalidInputError("The NoiseModel does not say how many qubits there are. Give its AerSimulator.")
    return {**dict.fromkeys(range(qubit_count), everywhere), **by_qubit}


def _checked(errors: Mapping[int, tuple[float, float]], name: str) -> object:
    if not any(map(any, errors.values())):
        raise InvalidInputError(
            f"{name} reports no readout errors. "
            "Measure them with spam.calibrate(spam.backend_runner(backend), backend)."
        )
    return {"qubits": [{"qubit": qubit, "spam0": pair[0], "spam1": pair[1]} for qubit, pair in sorted(errors.items())]}
