"""Makes a `run` function from a Qiskit sampler or backend. Circuits are built gate by gate, and never transpiled."""

from __future__ import annotations

import contextlib
import importlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ._paid import kept_on_error
from .circuits import Circuit
from .errors import InvalidInputError

# IBM's limit on the shots of one job, over all its circuits.
_MOST_EXECUTIONS = 10_000_000
_IBM_PACKAGE = "qiskit_ibm_runtime"
_TWIRLING_OPTIONS = ("enable_gates", "enable_measure")


def to_qiskit(circuit: Mapping[str, Any], num_qubits: int | None = None) -> Any:
    """A `QuantumCircuit` on physical qubits, named by the circuit's id. Its one register is `c`.

    Submit it as it is: a transpiler may move its qubits and cancel its gates.
    """
    own = Circuit(circuit)
    needed = max(own.qubits) + 1
    if num_qubits is not None and num_qubits < needed:
        raise InvalidInputError(f"Circuit {own.id} uses qubit {needed - 1}, but the backend has {num_qubits} qubits.")
    built = importlib.import_module("qiskit").QuantumCircuit(num_qubits or needed, len(own.qubits), name=own.id)
    for gate in own.gates:
        angles = () if gate.angle is None else (gate.angle,)
        getattr(built, gate.name)(*angles, *gate.qubits)
    for bit, qubit in enumerate(own.qubits):
        built.measure(qubit, bit)
    return built


def sampler_runner(sampler: Any) -> QiskitRunner:
    """A `run` function for a SamplerV2. Its twirling is off while the jobs are submitted; its other options hold."""

    def submit(circuits: list[Any], shots: int) -> Any:
        with _without_twirling(sampler):
            return sampler.run(circuits, shots=shots)

    def read(result: Any, index: int) -> Any:
        return result[index].data.c.get_counts()

    return QiskitRunner(_backend_of(sampler), submit, read)


def backend_runner(backend: Any, *, rep_delay: float | None = None, mode: Any = None) -> QiskitRunner:
    """A `run` function for a backend. IBM's are reached through a SamplerV2, and others through `backend.run`.

    `rep_delay` is the seconds between shots, and `mode` is an IBM Batch or Session to run in.
    """
    if mode is not None or _is_ibm(backend):
        sampler = _ibm_sampler_class()(mode=backend if mode is None else mode)
        if rep_delay is not None:
            sampler.options.execution.rep_delay = rep_delay
        return sampler_runner(sampler)

    options = {} if rep_delay is None else {"rep_delay": rep_delay}

    def submit(circuits: list[Any], shots: int) -> Any:
        return backend.run(circuits, shots=shots, **options)

    def read(result: Any, index: int) -> Any:
        return result.get_counts(index)

    return QiskitRunner(backend, submit, read)


class _Batch(NamedTuple):
    """One job's shots, and its circuits by their places in the whole list."""

    shots: int
    places: list[int]


class QiskitRunner:
    """A `run` function that submits all its jobs before it waits for any. An exception from it carries the `jobs`."""

    def __init__(self, backend: Any, submit: Callable[[list[Any], int], Any], read: Callable[[Any, int], Any]) -> None:
        self._backend = backend
        self._submit = submit
        self._read = read

    def __call__(self, circuits: Iterable[Mapping[str, Any]]) -> list[dict[str, int]]:
        return self.submit(circuits).counts()

    def submit(self, circuits: Iterable[Mapping[str, Any]]) -> Submission:
        """Submits the circuits, and returns without waiting."""
        circuits = list(circuits)
        built = [to_qiskit(circuit, getattr(self._backend, "num_qubits", None)) for circuit in circuits]
        batches = list(self._batches([circuit["shots"] for circuit in circuits]))
        jobs: list[Any] = []
        with kept_on_error(jobs=jobs):
            for batch in batches:
                jobs.append(self._submit([built[place] for place in batch.places], batch.shots))
        return Submission(jobs, batches, self._read)

    def _batches(self, shots: list[int]) -> Iterator[_Batch]:
        most_shots = min(_limit(self._backend, "max_shots"), _MOST_EXECUTIONS)
        most_circuits = min(_limit(self._backend, "max_circuits"), _limit(self._backend, "max_experiments"))
        places_by_shots: dict[int, list[int]] = {}
        for place, total in enumerate(shots):
            for done in range(0, total, most_shots):
                places_by_shots.setdefault(min(most_shots, total - done), []).append(place)

        for each, places in places_by_shots.items():
            size = min(most_circuits, _MOST_EXECUTIONS // each)
            for start in range(0, len(places), size):
                yield _Batch(each, places[start:start + size])


class Submission:
    """Circuits that have been submitted as `jobs`."""

    def __init__(self, jobs: list[Any], batches: list[_Batch], read: Callable[[Any, int], Any]) -> None:
        self.jobs = jobs
        self._batches = batches
        self._read = read

    def counts(self) -> list[dict[str, int]]:
        """Waits for the jobs, and gives each circuit's counts in order. It can be called again after a failure."""
        totals: dict[int, Counter[str]] = {}
        with kept_on_error(jobs=self.jobs, submission=self):
            for job, batch in zip(self.jobs, self._batches):
                result = job.result()
                for index, place in enumerate(batch.places):
                    totals.setdefault(place, Counter()).update(self._read(result, index))
        return [dict(totals[place]) for place in sorted(totals)]


def _limit(backend: Any, name: str) -> int:
    """A limit from the backend or its configuration. One that is not stated never binds."""
    configuration = backend.configuration() if hasattr(backend, "configuration") else None
    return int(getattr(backend, name, None) or getattr(configuration, name, None) or _MOST_EXECUTIONS)


def _backend_of(sampler: Any) -> Any:
    """It is a method of IBM's sampler, a property of Qiskit's, and absent from a simulator's."""
    backend = getattr(sampler, "backend", None)
    return backend() if callable(backend) else backend


def _is_ibm(backend: Any) -> bool:
    return any(kind.__module__.split(".")[0] == _IBM_PACKAGE for kind in type(backend).__mro__)


def _ibm_sampler_class() -> Any:
    try:
        return importlib.import_module(f"{_IBM_PACKAGE}.executor_sampler").SamplerV2
    except (ImportError, AttributeError):
        return importlib.import_module(_IBM_PACKAGE).SamplerV2


@contextlib.contextmanager
def _without_twirling(sampler: Any) -> Iterator[None]:
    """Twirled measurements would make the two readout errors look equal."""
    twirling = getattr(getattr(sampler, "options", None), "twirling", None)
    before = {name: getattr(twirling, name) for name in _TWIRLING_OPTIONS if hasattr(twirling, name)}
    try:
        for name in before:
            setattr(twirling, name, False)
        yield
    finally:
        for name, value in before.items():
            setattr(twirling, name, value)
