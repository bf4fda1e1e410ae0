"""A mitigated distribution in one call from a circuit, in Qiskit or in Cirq."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _inputs, _requests
from ._inputs import cirq, qiskit_circuits
from ._json import fields
from ._variants import cirq_work
from ._variants.machines import Work
from .errors import InvalidInputError
from .experiments import Experiment, handle_of, planned
from .results import DistributionEstimator, MitigationResult


def sample(backend: Any, circuit: Any, shots: int | None = None, **options: Any) -> MitigationResult:
    """Runs a circuit, and removes its readout errors, preparation errors and wrong branches.

    It takes what `plan_sample` takes, and gives what `Mitigator.mitigate` gives.
    """
    result: MitigationResult = plan_sample(backend, circuit, shots, **options).run()
    return result


def plan_sample(
    backend: Any,
    circuit: Any,
    shots: int | None = None,
    *,
    calibration: Any = None,
    observables: Any = None,
    marginals: Iterable[Sequence[int]] | None = None,
    postselect: Mapping[int, int] | None = None,
    conserve: Iterable[Mapping[str, Any]] | None = None,
    estimator: DistributionEstimator | None = None,
    mode: Any = None,
    max_seconds: float | None = None,
    repeated_reads: bool | None = None,
    seed: int | None = None,
) -> Experiment:
    """Plans what `sample` would run, and runs nothing.

    `backend` is a Qiskit backend or SamplerV2, or a Cirq sampler or its `cirq_runner`. The circuit is transpiled, and
    has its measurements. `shots` is about how many the circuit and its variants get together, 4,096 by default. The
    probes come on top. The other options are those of `Mitigator.mitigate` and of `Estimator`.
    """
    numbering, registers = None, None
    if cirq.is_circuit(circuit):
        if mode is not None:
            raise InvalidInputError("mode is for IBM's sessions. Leave it out with Cirq.")
        work, numbering = cirq_work.work_of(backend, circuit, repeated_reads)
    else:
        work, registers = qiskit_work_of(backend, circuit, mode, repeated_reads), _register_sizes(circuit)
    if observables is not None:
        observables = _inputs.observables(observables, _inputs.Wiring.of(circuit, numbering=numbering))
    goal = fields(registers=registers, observables=observables, marginals=marginals, estimator=estimator)
    work.outlines[0].update(fields(distribution=goal, shots=shots, **conditions(postselect, conserve)))
    return planned(work, handle_of(calibration), max_seconds=max_seconds, seed=seed)


def qiskit_work_of(backend: Any, circuit: Any, mode: Any, repeated_reads: bool | None) -> Work:
    if not qiskit_circuits.is_circuit(circuit):
        raise InvalidInputError(f"circuit is a {type(circuit).__name__}; give one transpiled circuit.")
    module = importlib.import_module("spampipeline._variants.qiskit_work")
    work: Work = module.work_of(module.runner_of(backend, mode), [(circuit, [[]])], repeated_reads)
    return work


def conditions(postselect: Any, conserve: Any) -> dict[str, Any]:
    listed = [conserve] if isinstance(conserve, Mapping) else conserve
    return {"postselect": _requests.postselected(postselect), "conserve": None if listed is None else list(listed)}


def _register_sizes(circuit: Any) -> list[int] | None:
    """Keys have a space between registers, as Qiskit's counts do, if those hold the bits in order."""
    is_in_order = [bit for register in circuit.cregs for bit in register] == circuit.clbits
    return [register.size for register in circuit.cregs] if is_in_order else None
