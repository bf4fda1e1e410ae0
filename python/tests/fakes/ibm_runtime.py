"""A stand-in for what the package uses of qiskit-ibm-runtime, which the tests cannot install. The rest is Qiskit's."""

import sys
from types import ModuleType, SimpleNamespace

from backends import ExactBackend
from qiskit.circuit import Instruction
from qiskit.primitives import BackendSamplerV2


class IBMBackend(ExactBackend):
    __module__ = "qiskit_ibm_runtime.ibm_backend"
    default_rep_delay = 0.0005
    max_shots = 2_000_000

    def run(self, *arguments, **options):
        raise RuntimeError("Support for backend.run() has been removed.")


class FakeBackend(ExactBackend):
    __module__ = "qiskit_ibm_runtime.fake_provider.fake_backend"


class SamplerV2:
    """It notes each job's size and options in the backend's `submissions`."""

    def __init__(self, mode):
        self._backend = mode
        self.options = SimpleNamespace(
            twirling=SimpleNamespace(enable_gates=True, enable_measure=True),
            execution=SimpleNamespace(rep_delay=None),
        )

    def backend(self):
        return self._backend

    def run(self, pubs, *, shots):
        options = {**vars(self.options.twirling), **vars(self.options.execution)}
        self._backend.submissions.append(SimpleNamespace(circuits=len(pubs), shots=shots, options=options))
        sampler = BackendSamplerV2(backend=ExactBackend(self._backend.machine, self._backend.gate))
        return SimpleNamespace(result=lambda: sampler.run(pubs, shots=shots).result())


class QuantumProgramItemResult(dict):
    __module__ = "qiskit_ibm_runtime.results.quantum_program"


class QuantumProgramResult:
    __module__ = QuantumProgramItemResult.__module__

    def __init__(self, data):
        self._items = [QuantumProgramItemResult(item) for item in data]

    def __getitem__(self, index):
        return self._items[index]


class ExecutionSpans:
    """Only the names of its spans' types matter."""

    def __init__(self, kind):
        self._spans = [type(kind, (), {})()]

    def __iter__(self):
        return iter(self._spans)


def mid_circuit_measure():
    return Instruction("measure_2", 1, 1, [])


def install(monkeypatch):
    module = ModuleType("qiskit_ibm_runtime")
    module.SamplerV2 = SamplerV2
    monkeypatch.setitem(sys.modules, module.__name__, module)
