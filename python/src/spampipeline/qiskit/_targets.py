"""Tells the transpiler what a calibration has found."""

from __future__ import annotations

import copy
from typing import Any

from qiskit.transpiler import InstructionProperties

from .._inputs.backends import is_backend, is_target
from ..calibration import Calibration, QubitCalibration
from ..errors import InvalidInputError


def calibrated_target(backend: Any, calibration: Any) -> Any:
    """A copy of a backend's `Target` whose measurement errors are the calibration's, for `transpile(target=...)`.

    A target has no place for δ_SP, so each qubit gets the mean of its combined errors, and a dead one gets 1. Qubits
    that the calibration lacks keep their own.
    """
    given = backend.target if is_backend(backend) else backend
    if not is_target(given) or None in given.get("measure", {None: None}):
        raise InvalidInputError("Give a Qiskit backend or a Target that lists the measurement of each qubit.")
    target = copy.deepcopy(given)
    for qubit in Calibration.load(calibration).qubits:
        if qubit.qubit >= target.num_qubits:
            raise InvalidInputError(f"The calibration has qubit {qubit.qubit}, which the target lacks.")
        if (qubit.qubit,) not in target["measure"] or (error := _error_of(qubit)) is None:
            continue
        duration = getattr(target["measure"][(qubit.qubit,)], "duration", None)
        target.update_instruction_properties("measure", (qubit.qubit,), InstructionProperties(duration, error))
    return target


def _error_of(qubit: QubitCalibration) -> float | None:
    if qubit.status == "dead":
        return 1.0
    return None if qubit.spam0 is None or qubit.spam1 is None else (qubit.spam0.value + qubit.spam1.value) / 2
