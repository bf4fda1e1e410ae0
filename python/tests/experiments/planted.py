"""Backends on Aer whose only errors are in preparation and readout, and circuits with known values."""

import math

import numpy as np
from backends import readout_noise
from qiskit import ClassicalRegister, QuantumCircuit, transpile
from qiskit.circuit import IfElseOp, Instruction, SwitchCaseOp
from qiskit.circuit.classical import expr
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import pauli_error

ANGLE = 0.9


def flip(chance):
    return pauli_error([("X", chance), ("I", 1 - chance)])


class Planted(GenericBackendV2):
    """A line that refuses what its target does not list. `submitted` has each job's circuits and shots."""

    def __init__(self, width, seed=1, preparation=0.02, reset=0.02, misreads=1.0, **options):
        line = [[qubit, qubit + 1] for qubit in range(width - 1)]
        super().__init__(width, coupling_map=line + [pair[::-1] for pair in line], seed=1, **options)
        self.target.add_instruction(IfElseOp, name="if_else")
        self.target.add_instruction(SwitchCaseOp, name="switch_case")
        self.preparation = [preparation * (0.75 + 0.25 * (qubit % 3)) for qubit in range(width)]
        self.reset = reset
        self.misreads = misreads
        self.seeds = np.random.default_rng(seed)
        self.submitted = []

    @property
    def readout(self):
        errors = ((0.02 + 0.005 * (qubit % 2), 0.04 + 0.01 * (qubit % 3)) for qubit in range(self.num_qubits))
        return [(self.misreads * error0, self.misreads * error1) for error0, error1 in errors]

    @property
    def calibration(self):
        """The truth, by Yu and Wei's Eq. 3."""
        def entry(qubit, wrong, errors):
            spam0, spam1 = (error + (1 - sum(errors)) * wrong for error in errors)
            exact = {"spam0": spam0, "spam1": spam1, "preparation": wrong}
            return {"qubit": qubit, **{name: {"value": value, "stdError": 0} for name, value in exact.items()}}

        qubits = [entry(*each) for each in zip(range(self.num_qubits), self.preparation, self.readout)]
        return {"measuredAt": np.datetime_as_string(np.datetime64("now")) + "Z", "qubits": qubits}

    @property
    def shots_spent(self):
        return sum(len(circuits) * shots for circuits, shots in self.submitted)

    def run(self, run_input, shots=1024, memory=False, **options):
        circuits = run_input if isinstance(run_input, list) else [run_input]
        assert all(circuit.count_ops().keys() <= {"barrier", *self.target.operation_names} for circuit in circuits)
        self.submitted.append((circuits, shots))
        noise = readout_noise(self.readout)
        noise.add_all_qubit_quantum_error(flip(self.reset), "reset")
        for qubit, wrong in enumerate(self.preparation):
            noise.add_quantum_error(flip(wrong), "start", [qubit])
        started = [self._started(circuit) for circuit in circuits]
        simulator = AerSimulator(noise_model=noise, max_parallel_threads=1)
        return simulator.run(started, shots=shots, memory=memory, seed_simulator=int(self.seeds.integers(2**31)))

    def _started(self, circuit):
        started = circuit.copy_empty_like()
        for qubit in {qubit for item in circuit.data if item.name not in ("barrier", "delay") for qubit in item.qubits}:
            started.append(Instruction("id", 1, 0, [], label="start"), [qubit], copy=False)
        return started.compose(circuit, copy=False)


def on_line(circuit, backend, **options):
    options.setdefault("initial_layout", range(circuit.num_qubits))
    return transpile(circuit, backend, optimization_level=1, seed_transpiler=1, **options)


def pauli(label, qubits, width):
    return SparsePauliOp.from_sparse_list([(label, qubits, 1)], width)


def heisenberg(width):
    bonds = [(axis * 2, [qubit, qubit + 1], 1) for axis in "XYZ" for qubit in range(width - 1)]
    return SparsePauliOp.from_sparse_list([*bonds, ("Z", [0], 0.5), ("", [], 2)], width)


def teleportation():
    """Qubit 2 ends with <Z> = cos(ANGLE) and <X> = sin(ANGLE)."""
    circuit = QuantumCircuit(3, 2)
    circuit.ry(ANGLE, 0)
    circuit.h(1)
    circuit.cx([1, 0], [2, 1])
    circuit.h(0)
    circuit.measure([0, 1], [0, 1])
    with circuit.if_test((1, True)):
        circuit.x(2)
    with circuit.if_test((0, True)):
        circuit.z(2)
    return circuit, [pauli("Z", [2], 3), pauli("X", [2], 3)], [math.cos(ANGLE), math.sin(ANGLE)]


def long_range_cnot():
    """From qubit 0 to qubit 5, through the four between (Bäumer et al.)."""
    circuit = QuantumCircuit(6, 4)
    circuit.h([0, 1, 3])
    circuit.cx([1, 3, 0, 2, 4], [2, 4, 1, 3, 5])
    circuit.h([2, 4])
    circuit.measure(range(1, 5), range(4))
    bits = circuit.clbits
    with circuit.if_test(expr.bit_xor(bits[0], bits[2])):
        circuit.x(5)
    with circuit.if_test(expr.bit_xor(bits[1], bits[3])):
        circuit.z(0)
    return circuit, [pauli("ZZ", [0, 5], 6), pauli("XX", [0, 5], 6)], [1, 1]


def constant_depth_ghz(size=12):
    width = 2 * size - 1
    data, checks = range(0, width, 2), range(1, width, 2)
    circuit = QuantumCircuit(width, size - 1)
    circuit.h(data)
    circuit.cx(data[:-1], checks)
    circuit.cx(data[1:], checks)
    circuit.measure(checks, circuit.clbits)
    parity = None
    for bit, qubit in zip(circuit.clbits, data[1:]):
        parity = expr.lift(bit) if parity is None else expr.bit_xor(parity, bit)
        with circuit.if_test(parity):
            circuit.x(qubit)
    return circuit, [pauli("ZZ", [0, width - 1], width), pauli("X" * size, data, width)], [1, 1]


def repetition_code():
    """Two rounds keep 111 on qubits 0, 2 and 4, with a flip planted before each. Both write one register."""
    syndrome = ClassicalRegister(2, "syndrome")
    circuit = QuantumCircuit(5)
    circuit.add_register(syndrome)
    circuit.x([0, 2, 4])
    for struck in (2, 4):
        circuit.x(struck)
        circuit.cx([0, 2, 2, 4], [1, 1, 3, 3])
        circuit.measure([1, 3], syndrome)
        circuit.reset([1, 3])
        with circuit.switch(syndrome) as case:
            for value, qubit in ((1, 0), (3, 2), (2, 4)):
                with case(value):
                    circuit.x(qubit)
    return circuit, [pauli("Z", [4], 5), pauli("ZZZ", [0, 2, 4], 5)], [-1, -1]


DYNAMIC = [teleportation, long_range_cnot, constant_depth_ghz, repetition_code]
