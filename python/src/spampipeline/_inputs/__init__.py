"""What users hold, reshaped into what the engine and the service read. No SDK is imported."""

from .batches import entries
from .documents import counts, radix
from .observables import observables
from .qubits import is_circuit, is_per_circuit, measured_qubits, qubits

__all__ = ["counts", "entries", "is_circuit", "is_per_circuit", "measured_qubits", "observables", "qubits", "radix"]
