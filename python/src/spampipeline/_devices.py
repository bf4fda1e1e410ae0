"""What users hold of a device, as the files that the engine reads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _files
from ._json import camel_case, encode
from ._record import Record
from .errors import InvalidInputError

_ONE_QUBIT_OPERATIONS = ("rz", "sx", "x", "measure")
_TWO_QUBIT_GATES = ("cz", "ecr", "cx")
_MICROSECONDS_PER_SECOND = 1e6


def files_of(device: object) -> list[bytes]:
    """A list stands for several files, such as IBM's configuration and properties."""
    parts = device if isinstance(device, (list, tuple)) else [device]
    return [file_of(part) for part in parts]


def file_of(device: Any) -> bytes:
    if _files.is_file(device):
        return _files.read(device).content
    if isinstance(device, Record):
        return encode(device.to_dict())
    if isinstance(device, Mapping):
        return encode(_with_own_names(device))
    if hasattr(device, "target"):
        return encode(device_of(device))
    raise InvalidInputError(
        f"device is a {type(device).__name__}; give a definition as a dict, a path, or a Qiskit backend."
    )


def device_of(backend: Any) -> dict[str, Any]:
    """A Qiskit backend's definition: its layout, gate, directions, errors and broken parts, from its target."""
    target = backend.target
    missing = [name for name in _ONE_QUBIT_OPERATIONS if name not in target.operation_names]
    if missing:
        raise InvalidInputError(f"The backend lacks {', '.join(missing)}, and a sweep's circuits are not transpiled.")

    qubits = range(backend.num_qubits)
    readout = target["measure"]
    definition = {
        "name": str(backend.name),
        "backend": "external",
        "qubitCount": len(qubits),
        "brokenQubits": [qubit for qubit in qubits if not _is_operable(target, qubit)],
        "readoutErrors": [_error(readout.get((qubit,))) for qubit in qubits],
        **_couplers(target, len(qubits)),
    }
    uncalibrated = [qubit for qubit in qubits if _has_failed_pulse(target, qubit)]
    if uncalibrated:
        definition["uncalibratedQubits"] = uncalibrated
    delay = getattr(backend, "default_rep_delay", None)
    if delay is not None:
        definition["repetitionDelay"] = delay * _MICROSECONDS_PER_SECOND
    durations = _durations(target, definition.get("twoQubitGate"))
    if durations:
        definition["durations"] = durations
    return definition


def _durations(target: Any, two_qubit_gate: object) -> dict[str, float]:
    """The microseconds of the slowest working instruction of each kind, where the target has them."""
    longest = {}
    for field, name in (("pulse", "sx"), ("twoQubitGate", two_qubit_gate), ("measurement", "measure")):
        working = [each for each in target[name].values() if _error(each) < 1] if name else []
        seconds = max((getattr(each, "duration", None) or 0 for each in working), default=0)
        if seconds > 0:
            longest[field] = seconds * _MICROSECONDS_PER_SECOND
    return longest


def _with_own_names(definition: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Our fields may be in snake case. IBM's files, which have no count of that name, keep their own."""
    if "qubit_count" not in definition and "qubitCount" not in definition:
        return definition
    return {camel_case(str(name)): value for name, value in definition.items()}


def _couplers(target: Any, qubit_count: int) -> dict[str, Any]:
    gate = next((name for name in _TWO_QUBIT_GATES if name in target.operation_names), None)
    if gate is None:
        return {}
    if _holds_everywhere(target[gate]):
        # Where any pair will do, a line gives each qubit an ancilla.
        errors = {(qubit, qubit + 1): 0.0 for qubit in range(qubit_count - 1)}
    else:
        errors = {pair: _error(properties) for pair, properties in sorted(target[gate].items())}
    return {
        "twoQubitGate": gate,
        "couplings": [list(pair) for pair in errors],
        "couplingErrors": list(errors.values()),
        "brokenCouplings": [list(pair) for pair, error in errors.items() if error >= 1],
    }


def _is_operable(target: Any, qubit: int) -> bool:
    """A target leaves out the operations of a faulty qubit."""
    return all(_holds_everywhere(target[name]) or (qubit,) in target[name] for name in _ONE_QUBIT_OPERATIONS)


def _has_failed_pulse(target: Any, qubit: int) -> bool:
    """IBM gives an error of 1 to a gate whose benchmark is stale or failed."""
    return any(_error(target[name].get((qubit,))) >= 1 for name in ("x", "sx"))


def _holds_everywhere(operation: Mapping[Any, Any]) -> bool:
    return None in operation


def _error(properties: object) -> float:
    """An error that is not reported counts as none."""
    error = getattr(properties, "error", None)
    return min(1.0, float(error)) if error is not None and error > 0 else 0.0
