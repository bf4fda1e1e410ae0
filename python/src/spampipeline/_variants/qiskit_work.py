"""Qiskit circuits for a backend or a sampler, as an experiment's work."""

from __future__ import annotations

import base64
import importlib
import io
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import qpy
from qiskit.exceptions import QiskitError

from .._inputs.backends import is_backend, is_ibms_machine, is_local
from .._inputs.calibrations import simulated_or_reported
from .._inputs.shapes import comes_from
from .._json import fields
from ..errors import InvalidInputError
from ..qiskit_runners import MOST_SIMULATED_WHOLE, QUBITS_PER_PIECE, QiskitRunner, backend_runner, sampler_runner
from .machines import Machine, Work
from .qiskit_builder import Builder
from .qiskit_programs import Program

# A row for each set of a circuit's parameters.
Values = list[list[float]]

_MICROSECONDS_PER_SECOND = 1e6

# Only a stabilizer simulator runs more, and it reads them all again at little cost.
_MOST_IN_STATE_VECTOR = 30


def runner_of(backend: Any, mode: Any = None) -> QiskitRunner:
    """As with IBM's primitives, `mode` or an open `with` block may stand for the backend."""
    if backend is None and is_backend(mode):
        backend, mode = mode, None
    if is_backend(backend):
        return backend_runner(backend, mode=mode)
    if backend is None or type(backend).__name__ in ("Session", "Batch"):
        return _in_session(mode if backend is None else backend)
    if mode is not None:
        raise InvalidInputError("A sampler has its own mode. Leave mode out, or give the backend.")
    if isinstance(backend, QiskitRunner):
        return backend
    if not hasattr(backend, "run") or comes_from(backend, "cirq"):
        raise InvalidInputError(f"backend is a {type(backend).__name__}; give a Qiskit backend or a SamplerV2.")
    return sampler_runner(backend)


def work_of(runner: QiskitRunner, circuits: Sequence[tuple[Any, Values]], repeated_reads: bool | None) -> Work:
    # The caller may change a circuit before its variants are built.
    circuits = [(circuit.copy(), values) for circuit, values in circuits]
    target = getattr(runner.backend, "target", None)
    programs = [Program(circuit, values, target) for circuit, values in circuits]
    outlines = [program.outline for program in programs]
    widest = max(len({qubit for step in outline["steps"] for qubit in step["qubits"]}) for outline in outlines)
    is_slow_whole = runner.is_simulator and MOST_SIMULATED_WHOLE < widest <= _MOST_IN_STATE_VECTOR
    delay = getattr(runner.backend, "default_rep_delay", None)
    description = fields(
        readout_errors=_readout_errors(runner.backend),
        repeated_reads=_reads_again(runner) if repeated_reads is None else repeated_reads,
        most_repeated_together=QUBITS_PER_PIECE if is_slow_whole else None,
        max_shots=runner.most_shots,
        max_circuits=None if is_ibms_machine(runner.backend) else runner.most_circuits,
        repetition_delay=None if delay is None else delay * _MICROSECONDS_PER_SECOND,
    )
    machine = Machine(description, runner.is_simulator, runner.send)

    def build(plan: Mapping[str, Any]) -> list[Any]:
        return Builder(plan, programs, runner.backend).circuits()

    return Work(machine, outlines, build, lambda: _saved(circuits))


def loaded_work(saved: Mapping[str, Any], backend: Any, mode: Any) -> Work:
    circuits = qpy.load(io.BytesIO(base64.b64decode(saved["qpy"])))
    return work_of(runner_of(backend, mode), list(zip(circuits, saved["values"])), repeated_reads=None)


def _saved(circuits: Sequence[tuple[Any, Values]]) -> object:
    """Paid counts must be saved even if the circuits cannot be, as with a simulator's own instructions."""
    file = io.BytesIO()
    try:
        qpy.dump([circuit for circuit, _ in circuits], file)
    except (QiskitError, TypeError):
        return None
    return {"qpy": base64.b64encode(file.getvalue()).decode(), "values": [values for _, values in circuits]}


def _in_session(mode: Any) -> QiskitRunner:
    try:
        runtime = importlib.import_module("qiskit_ibm_runtime")
    except ImportError:
        raise InvalidInputError("Give a Qiskit backend or a SamplerV2.") from None
    runner = sampler_runner(runtime.SamplerV2(mode=mode))
    return backend_runner(runner.backend) if is_local(runner.backend) else runner


def _readout_errors(backend: Any) -> list[float] | None:
    """They only share out the shots, so a backend that reports none will do."""
    errors = simulated_or_reported(backend) if is_backend(backend) and backend.num_qubits else {}
    return [sum(errors.get(qubit, ())) / 2 for qubit in range(max(errors) + 1)] if errors else None


def _reads_again(runner: QiskitRunner) -> bool:
    """A machine that can reset or branch can go on after a read."""
    if not is_backend(runner.backend) or comes_from(runner.backend, "qiskit_aer"):
        return runner.is_simulator
    return "reset" in runner.backend.target or "if_else" in runner.backend.target
