"""What users hold, reshaped into what the engine and the service read. No SDK is imported before its object is met."""

from .batches import entries
from .cirq import Numbering
from .documents import counts, radix
from .observables import observables
from .qiskit_circuits import is_circuit
from .wiring import Wiring, is_per_circuit, used_qubits

__all__ = [
    "Numbering",
    "Wiring",
    "counts",
    "entries",
    "is_circuit",
    "is_per_circuit",
    "observables",
    "radix",
    "used_qubits",
]
