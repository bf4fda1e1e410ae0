"""A state in one call from a circuit."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .. import _requests
from .._json import fields
from ..experiments import Experiment, handle_of, planned
from ..sampling import qiskit_work_of
from ..tomography import Estimator, TomographyResult


def tomography(backend: Any, circuit: Any, qubits: Iterable[int] | None = None, **options: Any) -> TomographyResult:
    """Reconstructs the state that a circuit would make from perfectly prepared qubits.

    It takes what `plan_tomography` takes, and gives what `Mitigator.tomography` gives.
    """
    result: TomographyResult = plan_tomography(backend, circuit, qubits, **options).run()
    return result


def plan_tomography(
    backend: Any,
    circuit: Any,
    qubits: Iterable[int] | None = None,
    *,
    target: Any = None,
    shots: int | None = None,
    estimator: Estimator | None = None,
    calibration: Any = None,
    mode: Any = None,
    max_seconds: float | None = None,
    repeated_reads: bool | None = None,
    seed: int | None = None,
) -> Experiment:
    """Plans what `tomography` would run, and runs nothing.

    `qubits` are physical, the first being the lowest bit of an index. By default they are where the original
    circuit's qubits end. `shots` is for each basis, 1,024 by default. The other options are those of
    `Mitigator.tomography` and of `Estimator`.
    """
    work = qiskit_work_of(backend, circuit, mode, repeated_reads)
    goal = fields(qubits=final_qubits(circuit, qubits), target=_requests.target(target), estimator=estimator)
    work.outlines[0].update(fields(state=goal, shots=shots))
    return planned(work, handle_of(calibration), max_seconds=max_seconds, seed=seed)


def final_qubits(circuit: Any, given: Iterable[int] | None) -> list[int]:
    if given is not None:
        return list(given)
    return list(range(circuit.num_qubits) if circuit.layout is None else circuit.layout.final_index_layout())
