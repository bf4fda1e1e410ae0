"""Qiskit backends with planted errors."""

from types import SimpleNamespace

import numpy as np
from qiskit.circuit import Measure, Parameter
from qiskit.circuit.library import CXGate, CZGate, ECRGate, RZGate, SXGate, XGate
from qiskit.providers import BackendV2, Options
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.result import Result
from qiskit.transpiler import InstructionProperties, Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, pauli_error

GATES = {"cx": CXGate(), "cz": CZGate(), "ecr": ECRGate()}


def line_target(gate="cz", **changes):
    """Three qubits, coupled as `machine.line` has them. Each change gives an operation's properties by qubits."""
    everywhere = {(qubit,): None for qubit in range(3)}
    listed = {
        **dict.fromkeys(("rz", "sx", "x"), everywhere),
        "measure": {(qubit,): InstructionProperties(error=0.01 * (qubit + 1)) for qubit in range(3)},
        gate: {(0, 1): InstructionProperties(error=0.004), (2, 1): InstructionProperties()},
        **changes,
    }
    operations = {"rz": RZGate(Parameter("angle")), "sx": SXGate(), "x": XGate(), "measure": Measure(), **GATES}
    target = Target(num_qubits=3)
    for name, properties in listed.items():
        if properties is not None:
            target.add_instruction(operations[name], dict(properties))
    return target


class ExactBackend(BackendV2):
    """Runs a `Machine`, which takes no longer for millions of shots. It refuses what its target does not list."""

    def __init__(self, machine, gate="cz", max_circuits=None, **changes):
        super().__init__(name="line")
        self.machine = machine
        self.gate = gate
        self.events = []
        self.submissions = []
        self._target = line_target(gate, **changes)
        self._max_circuits = max_circuits

    target = property(lambda self: self._target)
    max_circuits = property(lambda self: self._max_circuits)

    @classmethod
    def _default_options(cls):
        return Options()

    def run(self, circuits, shots, memory=False, **options):
        assert len(circuits) <= (self.max_circuits or len(circuits))
        self.events.append("submit")
        self.submissions.append(SimpleNamespace(circuits=len(circuits), shots=shots, options=options))
        experiments = [self._experiment(circuit, shots, memory) for circuit in circuits]
        job = {"backend_name": self.name, "backend_version": "1", "job_id": "1", "success": True}
        return Job(self, Result.from_dict({**job, "results": experiments}))

    def _experiment(self, circuit, shots, memory):
        gates, measured = gates_of(circuit)
        assert all(name == "barrier" or self.target.instruction_supported(name, qubits) for name, qubits, _ in gates)
        counts = {hex(int(key, 2)): count for key, count in self.machine.sample(gates, measured, shots).items()}
        shot_list = {"memory": np.repeat(list(counts), list(counts.values())).tolist()} if memory else {}
        sizes = {"creg_sizes": [["c", len(measured)]], "memory_slots": len(measured)}
        header = {"name": circuit.name, "metadata": circuit.metadata, **sizes}
        return {"shots": shots, "success": True, "header": header, "data": {"counts": counts, **shot_list}}


class Job:
    def __init__(self, backend, result):
        self._backend = backend
        self._result = result

    def result(self):
        self._backend.events.append("wait")
        return self._result


def gates_of(circuit):
    """Its gates as `Machine` takes them, and the qubit of each bit."""
    gates, measured = [], [None] * circuit.num_clbits
    for item in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in item.qubits)
        if item.name == "measure":
            measured[circuit.find_bit(item.clbits[0]).index] = qubits[0]
        else:
            gates.append((item.name, qubits, next(iter(item.params), None)))
    return gates, measured


def readout_noise(errors):
    """`errors` lists each qubit's P(1|0) and P(0|1)."""
    noise = NoiseModel()
    for qubit, (error0, error1) in enumerate(errors):
        noise.add_readout_error(ReadoutError([[1 - error0, error0], [error1, 1 - error1]]), [qubit])
    return noise


class PlantedAer(GenericBackendV2):
    """A line on Aer, with perfect gates. Each qubit has a preparation error and its two readout errors."""

    def __init__(self, preparation, readout, seed=1, **options):
        line = [[qubit, qubit + 1] for qubit in range(len(readout) - 1)]
        super().__init__(len(readout), coupling_map=line + [pair[::-1] for pair in line], seed=1, **options)
        self.preparation = preparation
        self.simulator = AerSimulator(noise_model=readout_noise(readout))
        self.seeds = np.random.default_rng(seed)

    def run(self, run_input, shots=1024, memory=False, **options):
        circuits = run_input if isinstance(run_input, list) else [run_input]
        started = [self._with_wrong_starts(circuit) for circuit in circuits]
        return self.simulator.run(started, shots=shots, memory=memory, seed_simulator=int(self.seeds.integers(2**31)))

    def _with_wrong_starts(self, circuit):
        started = circuit.copy_empty_like()
        for qubit in {qubit for item in circuit.data if item.name != "barrier" for qubit in item.qubits}:
            wrong = self.preparation[circuit.find_bit(qubit).index]
            started.append(pauli_error([("X", wrong), ("I", 1 - wrong)]), [qubit])
        return started.compose(circuit)
