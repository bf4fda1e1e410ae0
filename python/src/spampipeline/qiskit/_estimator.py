"""Qiskit's Estimator, free of preparation and readout errors."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable, Mapping
from typing import Any

from qiskit.primitives import BaseEstimatorV2, BasePrimitiveJob
from qiskit.primitives.containers.estimator_pub import EstimatorPub
from qiskit.providers import JobStatus, JobTimeoutError

from .._json import fields
from .._variants.qiskit_work import runner_of, work_of
from ..errors import InvalidInputError
from ..experiments import Experiment, handle_of, planned, status_of
from ..sampling import conditions
from ._pubs import Broadcast

# A job is as far on as the least advanced of its parts.
_BY_PROGRESS = ("ERROR", "CANCELLED", "INITIALIZING", "VALIDATING", "QUEUED", "RUNNING", "DONE")
_OPTIONS = ("default_shots", "default_precision", "max_execution_time", "seed_estimator")
_SECONDS_BETWEEN_POLLS = 0.2


class EstimatorOptions:
    """`default_shots` is for each basis, and `default_precision` is a standard error to aim for in its place.

    `max_execution_time` and `seed_estimator` are IBM's names for the Estimator's `max_seconds` and `seed`.
    """

    default_shots: int | None = None
    default_precision: float | None = None
    max_execution_time: float | None = None
    seed_estimator: int | None = None

    def update(self, **options: object) -> None:
        for name, value in options.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: object) -> None:
        # IBM's level 1 is readout mitigation, which is always on here.
        if name not in _OPTIONS and (name, value) != ("resilience_level", 1):
            raise InvalidInputError(_no_such_option(name))
        super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(_no_such_option(name))


class Estimator(BaseEstimatorV2):  # type: ignore[misc]
    """Estimates observables as a perfect detector would see them on perfectly prepared qubits. Gate errors stay.

    Args:
        backend: A Qiskit backend or any SamplerV2. Circuits are transpiled for it, and observables laid out.
        calibration: Anything that `Mitigator` takes. Only its δ_SP is used. Without one, δ_SP is measured in the
            first job, and later calls share that for an hour.
        mode: An IBM Session or Batch to run in.
        options: The fields of `EstimatorOptions`.
        max_seconds: A call that would take more machine time is refused. On a real machine the default is 600.
        postselect: From classical bits that the circuits measure to the true values that they must have.
        conserve: Each entry has the `ones` that there must truly be among some physical `qubits` or classical `bits`.
        repeated_reads: Whether a qubit can be read several times in a shot. By default it can if the backend's
            target has `reset` or `if_else`.
        seed: Gives the same circuits again.
    """

    def __init__(
        self,
        backend: Any = None,
        calibration: Any = None,
        *,
        mode: Any = None,
        options: Mapping[str, Any] | None = None,
        max_seconds: float | None = None,
        postselect: Mapping[int, int] | None = None,
        conserve: Iterable[Mapping[str, Any]] | None = None,
        repeated_reads: bool | None = None,
        seed: int | None = None,
    ) -> None:
        self.options = EstimatorOptions()
        self.options.update(**{"max_execution_time": max_seconds, "seed_estimator": seed, **(options or {})})
        self._runner = runner_of(backend, mode)
        self._calibration = handle_of(calibration)
        self._conditions = conditions(postselect, conserve)
        self._repeated_reads = repeated_reads
        self._plans = 0
        self._measured: dict[int, Any] = {}

    def backend(self) -> Any:
        return self._runner.backend

    def run(self, pubs: Iterable[Any], *, precision: float | None = None) -> EstimatorJob:
        """Submits the pubs, and returns without waiting. `precision` is the standard error to aim for."""
        experiment = self.plan(pubs, precision=precision)
        experiment.submit()
        return EstimatorJob(experiment)

    def plan(self, pubs: Iterable[Any], *, precision: float | None = None) -> Experiment:
        """What `run` would submit, with its `cost`. Nothing runs."""
        default = self.options.default_precision if precision is None else precision
        asked = [Broadcast(EstimatorPub.coerce(pub, default)) for pub in pubs]
        if not asked:
            raise InvalidInputError("Give at least one pub, such as (circuit, observable).")
        work = work_of(self._runner, [(each.pub.circuit, each.values) for each in asked], self._repeated_reads)
        for outline, each in zip(work.outlines, asked):
            shots = self.options.default_shots if each.pub.precision is None else None
            outline.update(each.goal, **fields(shots=shots, **self._conditions))

        self._plans += 1
        seed = self.options.seed_estimator
        experiment = planned(
            work,
            self._calibration,
            max_seconds=self.options.max_execution_time,
            seed=None if seed is None else hash((seed, self._plans)),
            earlier={"qubits": list(self._measured.values())} if self._measured else None,
            pubs=[each.layout for each in asked],
        )
        experiment._on_measured = self._remember
        return experiment

    def _remember(self, calibration: Mapping[str, Any]) -> None:
        self._measured.update((qubit["qubit"], qubit) for qubit in calibration["qubits"])


class _Status(str):
    """IBM's jobs give a string, and Qiskit's a `JobStatus`. This equals both."""

    @property
    def name(self) -> str:
        return str(self)

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other.name if isinstance(other, JobStatus) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


class EstimatorJob(BasePrimitiveJob):  # type: ignore[misc]
    """One call's jobs on the backend. Its `experiment` has them, with their cost, and can be saved."""

    def __init__(self, experiment: Experiment) -> None:
        super().__init__(",".join(experiment.job_ids))
        self.experiment = experiment
        self._result: Any = None
        self._finishing = threading.Lock()

    def result(self, timeout: float | None = None) -> Any:
        """A `PrimitiveResult`. Each pub's data has `evs` and `stds`, the 95% `lower` and `upper`, and `raw`."""
        deadline = None if timeout is None else time.monotonic() + timeout
        while deadline is not None and not self.in_final_state():
            if time.monotonic() > deadline:
                raise JobTimeoutError(f"The job has not ended within {timeout} s. It goes on, so ask again later.")
            time.sleep(_SECONDS_BETWEEN_POLLS)
        with self._finishing:
            if self._result is None:
                self._result = self.experiment.finish()
            return self._result

    def status(self) -> Any:
        names = {status_of(job) for job in self.experiment.jobs} or {"DONE"}
        return _Status(next((name for name in _BY_PROGRESS if name in names), "RUNNING"))

    def done(self) -> bool:
        return bool(self.status() == JobStatus.DONE)

    def running(self) -> bool:
        return bool(self.status() == JobStatus.RUNNING)

    def cancelled(self) -> bool:
        return bool(self.status() == JobStatus.CANCELLED)

    def in_final_state(self) -> bool:
        return self.status() in (JobStatus.DONE, JobStatus.CANCELLED, JobStatus.ERROR)

    def cancel(self) -> None:
        for job in self.experiment.jobs:
            if status_of(job) not in ("DONE", "CANCELLED", "ERROR"):
                job.cancel()


def _no_such_option(name: str) -> str:
    return (
        f"{name} is no option here; there are {', '.join(_OPTIONS)}. Gate errors are not mitigated. "
        "For a sampler's options, such as dynamical decoupling, give a SamplerV2 with them in place of the backend."
    )
