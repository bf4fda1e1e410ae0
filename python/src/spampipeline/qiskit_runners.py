"""Makes a `run` function from a Qiskit sampler or backend. Circuits are built gate by gate, and never transpiled."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from . import _native, _parts
from ._inputs.backends import is_backend, is_ibms_machine, is_local
from ._inputs.qiskit import OrderedCounts
from ._inputs.shapes import is_a
from ._paid import kept_on_error
from ._parts import Label, Part
from .circuits import Circuit, Gate
from .errors import InvalidInputError

# IBM's limit on the shots of one job, over all its circuits.
_MOST_EXECUTIONS = 10_000_000
_TWIRLING_OPTIONS = ("enable_gates", "enable_measure")

# A noisy simulation grows fourfold with each qubit, so a wider circuit is run in pieces of a few qubits each.
MOST_SIMULATED_WHOLE = 8
QUBITS_PER_PIECE = 5


def to_qiskit(circuit: Mapping[str, Any], num_qubits: int | None = None) -> Any:
    """A `QuantumCircuit` on physical qubits, with the circuit's id as its name and in its metadata.

    Its one register is `c`. Submit it as it is: a transpiler may move its qubits and cancel its gates.
    """
    own = Circuit(circuit)
    return _built(own, own.gates, Label.of(own), num_qubits)


def sampler_runner(sampler: Any) -> QiskitRunner:
    """A `run` function for a SamplerV2. Its twirling is off while the jobs are submitted; its other options hold."""
    if is_backend(sampler) or not hasattr(sampler, "run"):
        raise InvalidInputError(
            f"sampler is a {type(sampler).__name__}; give a SamplerV2. For a backend, use backend_runner."
        )
    if is_a(sampler, "qiskit", "StatevectorSampler"):
        # With a number for its seed, it gives every circuit the same random numbers.
        random = importlib.import_module("numpy.random").default_rng(sampler.seed)
        sampler = type(sampler)(default_shots=sampler.default_shots, seed=random)

    def submit(circuits: list[Any], shots: int) -> Any:
        with _without_twirling(sampler):
            return sampler.run(circuits, shots=shots)

    def read(result: Any, index: int) -> Any:
        return result[index].data.c.get_counts()

    backend = _backend_of(sampler)
    return QiskitRunner(backend, submit, read, is_simulator=is_local(sampler) or is_local(backend))


def backend_runner(backend: Any, *, rep_delay: float | None = None, mode: Any = None) -> QiskitRunner:
    """A `run` function for a backend. IBM's machines are reached through a SamplerV2, and others through `backend.run`.

    `rep_delay` is the seconds between shots, and `mode` is an IBM Batch or Session to run in. All the jobs are
    submitted before any is awaited. If one fails, the exception has the `jobs`, and once all were submitted also a
    `submission`, whose `counts()` waits again.

    A noisy local simulator cannot hold a whole device. There, a circuit on more than eight qubits runs in pieces that
    no gate joins, so a simulated correlation between two pieces is not seen.
    """
    if not is_backend(backend):
        raise InvalidInputError(
            f"backend is a {type(backend).__name__}; give a Qiskit backend. "
            "For a SamplerV2, use sampler_runner, and for Cirq, cirq_runner."
        )
    # A fake backend keeps its noise in its own run. The runtime's newer sampler would drop it.
    if is_ibms_machine(backend) or (mode is not None and not is_local(backend)):
        sampler = importlib.import_module("qiskit_ibm_runtime").SamplerV2(mode=backend if mode is None else mode)
        if rep_delay is not None:
            sampler.options.execution.rep_delay = rep_delay
        return sampler_runner(sampler)

    options = {} if rep_delay is None else {"rep_delay": rep_delay}

    def submit(circuits: list[Any], shots: int) -> Any:
        return backend.run(circuits, shots=shots, **options)

    def read(result: Any, index: int) -> Any:
        return result.get_counts(index)

    return QiskitRunner(backend, submit, read, is_simulator=is_local(backend))


class _Run(NamedTuple):
    """A circuit, or a part of one, as it is submitted. `place` is the circuit's in the whole list."""

    place: int
    label: Label
    built: Any
    shots: int


class QiskitRunner:
    """A `run` function that submits all its jobs before it waits for any. An exception from it carries the `jobs`."""

    def __init__(
        self,
        backend: Any,
        submit: Callable[[list[Any], int], Any],
        read: Callable[[Any, int], Any],
        is_simulator: bool,
    ) -> None:
        self.backend = backend
        self.send = submit
        self.is_simulator = is_simulator
        self.most_shots = min(_limit(backend, "max_shots"), _MOST_EXECUTIONS)
        self.most_circuits = min(_limit(backend, "max_circuits"), _limit(backend, "max_experiments"))
        self._read = read

    def __call__(self, circuits: Iterable[Mapping[str, Any]]) -> list[dict[str, int]]:
        return self.submit(circuits).counts()

    def submit(self, circuits: Iterable[Mapping[str, Any]]) -> Submission:
        """Submits the circuits, and returns without waiting."""
        own = [Circuit(circuit) for circuit in circuits]
        batches = list(self._batches([run for entry in enumerate(own) for run in self._runs(*entry)]))
        jobs: list[Any] = []
        with kept_on_error(jobs=jobs):
            for batch in batches:
                jobs.append(self.send([run.built for run in batch], batch[0].shots))
        return Submission(jobs, own, batches, self._read)

    def _runs(self, place: int, circuit: Circuit) -> Iterator[_Run]:
        gates = circuit.gates
        is_too_wide = self.is_simulator and len(set(circuit.qubits)) > MOST_SIMULATED_WHOLE
        for piece in _pieces(circuit, gates) if is_too_wide else [set(circuit.qubits)]:
            bits = [bit for bit, qubit in enumerate(circuit.qubits) if qubit in piece]
            own_gates = [gate for gate in gates if gate.qubits[0] in piece] if is_too_wide else gates
            for turn, done in enumerate(range(0, circuit.shots, self.most_shots)):
                label = Label.of(circuit, turn, bits)
                built = _built(circuit, own_gates, label, getattr(self.backend, "num_qubits", None))
                yield _Run(place, label, built, min(self.most_shots, circuit.shots - done))

    def _batches(self, runs: list[_Run]) -> Iterator[list[_Run]]:
        request = {"shots": [run.shots for run in runs], "mostCircuits": self.most_circuits}
        for places in _native.ask("packJobs", request):
            batch = [runs[place] for place in places]
            yield _with_plainest_first(batch) if self.is_simulator else batch


class Submission:
    """Circuits that have been submitted as `jobs`."""

    def __init__(
        self, jobs: list[Any], circuits: list[Circuit], batches: list[list[_Run]], read: Callable[[Any, int], Any]
    ) -> None:
        self.jobs = jobs
        self._circuits = circuits
        self._batches = batches
        self._read = read

    def counts(self) -> list[dict[str, int]]:
        """Waits for the jobs, and gives each circuit's counts in order. It can be called again after a failure."""
        parts: list[list[Part]] = [[] for _ in self._circuits]
        with kept_on_error(jobs=self.jobs, submission=self):
            for job, batch in zip(self.jobs, self._batches):
                result = job.result()
                for index, run in enumerate(batch):
                    counts = OrderedCounts(self._read(result, index))
                    parts[run.place].append(Part(run.label, counts, counts))
            return list(map(_parts.whole, self._circuits, parts))


def _with_plainest_first(batch: list[_Run]) -> list[_Run]:
    """Under relaxation, Aer 0.17 samples density matrices wrongly in a job that starts with a state vector."""

    def hardness(run: _Run) -> tuple[bool, int]:
        measured = {item.qubits for item in run.built.data if item.name == "measure"}
        return len(measured) < len(run.label.bits), len(measured)

    plainest = min(batch, key=hardness)
    return [plainest, *(run for run in batch if run is not plainest)]


def _built(circuit: Circuit, gates: Sequence[Gate], label: Label, num_qubits: int | None) -> Any:
    needed = max(circuit.qubits) + 1
    if num_qubits is not None and num_qubits < needed:
        raise InvalidInputError(f"Circuit {circuit.id} uses qubit {needed - 1}, but the backend has only {num_qubits}.")
    make = importlib.import_module("qiskit").QuantumCircuit
    built = make(num_qubits or needed, len(label.bits), name=circuit.id, metadata=label.as_metadata())
    for gate in gates:
        angles = () if gate.angle is None else (gate.angle,)
        getattr(built, gate.name)(*angles, *gate.qubits)
    after_flips = circuit.bits_after_flips
    read = _read(circuit.read_with)
    for own_bit, bit in enumerate(label.bits):
        if bit in after_flips:
            built.x(circuit.qubits[bit])
        built.append(read, [circuit.qubits[bit]], [own_bit])
    return built


def _read(name: str) -> Any:
    """A target knows its own instructions by their names."""
    kinds = importlib.import_module("qiskit.circuit")
    return kinds.Measure() if name == "measure" else kinds.Instruction(name, 1, 1, [])


def _pieces(circuit: Circuit, gates: Sequence[Gate]) -> list[set[int]]:
    """Sets of a few qubits, with no gate between two sets. Qubits of neighbouring bits stay together where they can."""
    group_of = {qubit: frozenset([qubit]) for qubit in circuit.qubits}
    for gate in gates:
        joined = frozenset[int]().union(*(group_of.get(qubit, [qubit]) for qubit in gate.qubits))
        group_of.update(dict.fromkeys(joined, joined))

    pieces: list[set[int]] = []
    for group in dict.fromkeys(group_of[qubit] for qubit in circuit.qubits):
        if not pieces or len(pieces[-1]) + len(group) > QUBITS_PER_PIECE:
            pieces.append(set())
        pieces[-1] |= group
    return pieces


def _limit(backend: Any, name: str) -> int:
    """A limit from the backend or its configuration. One that is not stated never binds."""
    configuration = backend.configuration() if hasattr(backend, "configuration") else None
    return int(getattr(backend, name, None) or getattr(configuration, name, None) or _MOST_EXECUTIONS)


def _backend_of(sampler: Any) -> Any:
    """It is a method of IBM's sampler, a property of Qiskit's, and absent from a simulator's."""
    backend = getattr(sampler, "backend", None)
    return backend() if callable(backend) else backend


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
