"""The parts of Qiskit 2 that build and run circuits, after the interfaces in its source. Qiskit itself is not run."""

import sys
from types import ModuleType, SimpleNamespace


class QuantumCircuit:
    def __init__(self, num_qubits, num_clbits, name=None):
        self.num_qubits = num_qubits
        self.name = name
        self.gates = []
        self.measured = [None] * num_clbits

    def rz(self, phi, qubit):
        self._append("rz", qubit, angle=phi)

    def sx(self, qubit):
        self._append("sx", qubit)

    def x(self, qubit):
        self._append("x", qubit)

    def cx(self, control_qubit, target_qubit):
        self._append("cx", control_qubit, target_qubit)

    def cz(self, control_qubit, target_qubit):
        self._append("cz", control_qubit, target_qubit)

    def ecr(self, qubit1, qubit2):
        self._append("ecr", qubit1, qubit2)

    def barrier(self, *qargs):
        self._append("barrier", *qargs)

    def measure(self, qubit, cbit):
        self.measured[cbit] = qubit

    def _append(self, name, *qubits, angle=None):
        assert all(0 <= qubit < self.num_qubits for qubit in qubits)
        self.gates.append((name, qubits, angle))


class Target(dict):
    @property
    def operation_names(self):
        return self.keys()


class Job:
    def __init__(self, backend, result):
        self._backend = backend
        self._result = result

    def result(self):
        self._backend.events.append("wait")
        return self._result


class Backend:
    """A BackendV2. It refuses what its target does not list, and what is beyond its limits."""

    name = "fake_line"
    num_qubits = 3

    def __init__(self, machine, gate="cz", max_circuits=None):
        self.machine = machine
        self.max_circuits = max_circuits
        self.events = []
        self.submissions = []
        self.target = Target({name: {(qubit,): None for qubit in range(3)} for name in ("rz", "sx", "x")})
        self.target["measure"] = {(qubit,): SimpleNamespace(error=0.01 * (qubit + 1)) for qubit in range(3)}
        self.target[gate] = {(0, 1): SimpleNamespace(error=0.004), (2, 1): SimpleNamespace(error=None)}

    def run(self, circuits, shots, **options):
        counts = self.execute(circuits, shots, options)
        return Job(self, SimpleNamespace(get_counts=counts.__getitem__))

    def execute(self, circuits, shots, options):
        assert len(circuits) <= (self.max_circuits or len(circuits))
        for name, qubits, _ in (gate for circuit in circuits for gate in circuit.gates):
            assert name == "barrier" or qubits in self.target[name]
        self.events.append("submit")
        self.submissions.append(SimpleNamespace(circuits=len(circuits), shots=shots, options=options))
        return [self.machine.sample(circuit.gates, circuit.measured, shots) for circuit in circuits]


class IBMBackend(Backend):
    __module__ = "qiskit_ibm_runtime.ibm_backend"
    default_rep_delay = 0.0005

    def configuration(self):
        return SimpleNamespace(max_shots=2_000_000, max_experiments=300)

    def run(self, *arguments, **options):
        raise RuntimeError("Support for backend.run() has been removed.")


class SamplerV2:
    def __init__(self, mode):
        self._backend = mode
        self.options = SimpleNamespace(
            twirling=SimpleNamespace(enable_gates=True, enable_measure=True),
            execution=SimpleNamespace(rep_delay=None),
        )

    def backend(self):
        return self._backend

    def run(self, pubs, *, shots=None):
        options = {**vars(self.options.twirling), **vars(self.options.execution)}
        registers = [SimpleNamespace(get_counts=counts.copy) for counts in self._backend.execute(pubs, shots, options)]
        return Job(self._backend, [SimpleNamespace(data=SimpleNamespace(c=register)) for register in registers])


def install(monkeypatch):
    for name, member in (("qiskit", QuantumCircuit), ("qiskit_ibm_runtime", SamplerV2)):
        module = ModuleType(name)
        setattr(module, member.__name__, member)
        monkeypatch.setitem(sys.modules, name, module)
