"""The lab's counts and circuit as Qiskit's objects."""

from lab import NUMBERS
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.primitives import BitArray, DataBin, SamplerPubResult

BITS = BitArray.from_samples(NUMBERS, 3)
TWO_REGISTERS = DataBin(z=BITS.slice_bits([0]), a=BITS.slice_bits([1, 2]))
PUB = SamplerPubResult(TWO_REGISTERS, {"shots": 1000, "circuit_metadata": {"angle": float("nan")}})


def measuring(num_qubits, registers, measurements):
    classical = (ClassicalRegister(size, name) for name, size in registers.items())
    circuit = QuantumCircuit(QuantumRegister(num_qubits), *classical)
    circuit.barrier()
    for qubit, bit in measurements:
        circuit.measure(qubit, bit)
    return circuit


def transpiled():
    """Bit 0 is measured twice, and its last measurement counts."""
    return measuring(8, {"z": 1, "a": 2}, [(1, 0), (7, 2), (5, 0), (2, 1)])
