"""What users hold of a device, as the files that the engine reads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from . import _files, _warnings
from ._inputs import Numbering, cirq
from ._inputs.backends import is_backend, is_ibms_machine, reported_error, runs_any_gate
from ._json import camel_case, encode
from ._record import Record
from .errors import InvalidInputError

_ONE_QUBIT_OPERATIONS = ("rz", "sx", "x", "measure")
_TWO_QUBIT_GATES = ("cz", "ecr", "cx")
_MID_CIRCUIT_MEASURE = "measure_2"
_MICROSECONDS_PER_SECOND = 1e6

# How a target lists an operation that any qubits can run, with no error.
_EVERYWHERE = {None: None}


class _Coupler(NamedTuple):
    gate: str
    error: float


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
    if is_backend(device) or cirq.is_device(device):
        return encode(device_of(device))
    if hasattr(device, "to_dict"):
        return encode(device.to_dict())
    raise InvalidInputError(
        f"device is a {type(device).__name__}; give a definition as a dict, a path, a Qiskit backend or a Cirq device."
    )


def device_of(backend: Any) -> dict[str, Any]:
    """A Qiskit backend's definition: its layout, gates, directions, errors and broken parts, from its target.

    Of a Cirq device it gives the layout. A LineQubit keeps its number, and other qubits count in sorted order.
    """
    if cirq.is_device(backend):
        return _of_cirq(backend)
    if not is_backend(backend) or not backend.num_qubits:
        raise InvalidInputError(
            f"The {type(backend).__name__} does not say which qubits it has. "
            'Give a Qiskit backend that does, or a definition such as {"qubitCount": 2}.'
        )
    target = backend.target
    missing = [name for name in _ONE_QUBIT_OPERATIONS if name not in target]
    if missing and not runs_any_gate(backend):
        raise InvalidInputError(
            f"The backend {backend.name} lacks {', '.join(missing)}, and a sweep's circuits are not transpiled. "
            "Give a definition as a dict, and a run function that translates each circuit's gates."
        )

    qubits = range(backend.num_qubits)
    readout = _instructions(target, "measure")
    definition = {
        "name": str(backend.name),
        "backend": "external",
        "qubitCount": len(qubits),
        "brokenQubits": [qubit for qubit in qubits if not _is_operable(target, qubit)],
        "readoutErrors": [reported_error(readout.get((qubit,))) for qubit in qubits],
        **_couplers(backend),
    }
    uncalibrated = [qubit for qubit in qubits if _has_failed_pulse(target, qubit)]
    if uncalibrated:
        definition["uncalibratedQubits"] = uncalibrated
    if _MID_CIRCUIT_MEASURE in target:
        definition["midCircuitMeasure"] = _MID_CIRCUIT_MEASURE
    # IBM offers branches on a read only where reads in mid-circuit are good.
    if is_ibms_machine(backend) and "if_else" in target:
        definition["readsMidCircuit"] = True
    delay = getattr(backend, "default_rep_delay", None)
    if delay is not None:
        definition["repetitionDelay"] = delay * _MICROSECONDS_PER_SECOND
    durations = _durations(target)
    if durations:
        definition["durations"] = durations
    return definition


def _of_cirq(device: Any) -> dict[str, Any]:
    numbers = Numbering(device).by_qubit
    qubit_count = 1 + max(numbers.values())
    pairs = sorted(sorted((numbers[first], numbers[second])) for first, second in device.metadata.nx_graph.edges)
    return {
        "backend": "external",
        "qubitCount": qubit_count,
        "brokenQubits": sorted(set(range(qubit_count)) - set(numbers.values())),
        "twoQubitGate": "cz",
        "couplings": pairs,
    }


def _durations(target: Any) -> dict[str, float]:
    """The microseconds of the slowest working instruction of each kind, where the target has them."""
    longest = {}
    for field, names in (("pulse", ["sx"]), ("twoQubitGate", _TWO_QUBIT_GATES), ("measurement", ["measure"])):
        working = [each for name in names for each in _instructions(target, name).values() if reported_error(each) < 1]
        seconds = max((getattr(each, "duration", None) or 0 for each in working), default=0)
        if seconds > 0:
            longest[field] = seconds * _MICROSECONDS_PER_SECOND
    return longest


def _with_own_names(definition: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Our fields may be in snake case. IBM's files, which have no count of that name, keep their own."""
    if "qubit_count" not in definition and "qubitCount" not in definition:
        return definition
    return {camel_case(str(name)): value for name, value in definition.items()}


def _couplers(backend: Any) -> dict[str, Any]:
    couplers = _usable_couplers(backend)
    _warn_of_unusable(backend.target, couplers)
    if not couplers:
        return {}
    gates = [coupler.gate for coupler in couplers.values()]
    return {
        "twoQubitGate": max(_TWO_QUBIT_GATES, key=gates.count),
        **({"couplingGates": gates} if len(set(gates)) > 1 else {}),
        "couplings": [list(pair) for pair in couplers],
        "couplingErrors": [coupler.error for coupler in couplers.values()],
        "brokenCouplings": [list(pair) for pair, coupler in couplers.items() if coupler.error >= 1],
    }


def _usable_couplers(backend: Any) -> dict[tuple[int, ...], _Coupler]:
    """Each direction's gate. Of several, it is the first that works."""
    # Where any pair will do, a line gives each qubit an ancilla.
    line = {(qubit, qubit + 1): None for qubit in range(backend.num_qubits - 1)}
    couplers: dict[tuple[int, ...], _Coupler] = {}
    for gate in (name for name in _TWO_QUBIT_GATES if name in backend.target):
        instructions = backend.target[gate]
        for pair, properties in (line if _holds_everywhere(instructions) else instructions).items():
            if pair not in couplers or couplers[pair].error >= 1:
                couplers[pair] = _Coupler(gate, reported_error(properties))
    if not couplers and runs_any_gate(backend) and backend.coupling_map is None:
        return dict.fromkeys(line, _Coupler("cx", 0.0))
    return dict(sorted(couplers.items()))


def _warn_of_unusable(target: Any, couplers: Mapping[tuple[int, ...], _Coupler]) -> None:
    coupled = {frozenset(qubits) for qubits in target.qargs or () if qubits is not None and len(qubits) == 2}
    unusable = sorted(map(sorted, coupled - set(map(frozenset, couplers))))
    if unusable:
        message = f"The couplers {unusable} have none of {', '.join(_TWO_QUBIT_GATES)}, so a sweep cannot use them."
        _warnings.emit([{"code": "unusableCouplers", "message": message}])


def _is_operable(target: Any, qubit: int) -> bool:
    """A target leaves out the operations of a faulty qubit."""
    listed = (_instructions(target, name) for name in _ONE_QUBIT_OPERATIONS)
    return all(_holds_everywhere(instructions) or (qubit,) in instructions for instructions in listed)


def _has_failed_pulse(target: Any, qubit: int) -> bool:
    """IBM gives an error of 1 to a gate whose benchmark is stale or failed."""
    return any(reported_error(_instructions(target, name).get((qubit,))) >= 1 for name in ("x", "sx"))


def _instructions(target: Any, name: str) -> Any:
    return target[name] if name in target else _EVERYWHERE


def _holds_everywhere(instructions: Mapping[Any, Any]) -> bool:
    return None in instructions
