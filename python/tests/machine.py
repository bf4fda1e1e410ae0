"""A small noisy machine that shares no code with the engine: state vectors, from gates or from OpenQASM text."""

import re

import numpy as np

X = np.array([[0, 1], [1, 0]])
Y = np.array([[0, -1j], [1j, 0]])
IDENTITY = np.eye(2)

# A two-qubit gate's first operand is the left factor.
MATRICES = {
    "x": X,
    "sx": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "cx": np.kron(np.diag([1, 0]), IDENTITY) + np.kron(np.diag([0, 1]), X),
    "cz": np.diag([1, 1, 1, -1]),
    "ecr": (np.kron(X, IDENTITY) - np.kron(Y, X)) / np.sqrt(2),
}

PREPARATION = [0.010, 0.030, 0.020]
READOUT0 = [0.020, 0.005, 0.012]
READOUT1 = [0.050, 0.080, 0.030]


def line(gate="cz", **more):
    """The second coupling points backwards, so that both directions of a CNOT must be compiled."""
    return {"qubitCount": 3, "couplings": [[0, 1], [2, 1]], "twoQubitGate": gate, **more}


class Machine:
    """Three qubits with perfect gates, and the errors above. Calling it runs circuits from their `qasm`."""

    def __init__(self, dead=()):
        self.dead = dead
        self.random = np.random.default_rng(1)
        self.calls = 0

    def __call__(self, circuits):
        self.calls += 1
        return [self.sample(*parse(circuit.qasm), circuit["shots"]) for circuit in circuits]

    def sample(self, gates, measured, shots):
        # The last axis holds each basis state that preparation can leave.
        state = np.eye(8, dtype=complex).reshape(2, 2, 2, 8)
        for name, qubits, angle in gates:
            if name != "barrier":
                state = apply(np.diag([1, np.exp(1j * angle)]) if name == "rz" else MATRICES[name], state, qubits)
        weights = np.einsum("i,j,k->ijk", *([1 - error, error] for error in PREPARATION))
        probabilities = abs(state) ** 2 @ weights.ravel()
        for qubit in range(3):
            error0, error1 = (0.5, 0.5) if qubit in self.dead else (READOUT0[qubit], READOUT1[qubit])
            probabilities = apply(np.array([[1 - error0, error1], [error0, 1 - error1]]), probabilities, [qubit])
        drawn = self.random.multinomial(shots, np.einsum(probabilities, [0, 1, 2], measured[::-1]).ravel())
        return {f"{outcome:0{len(measured)}b}": int(count) for outcome, count in enumerate(drawn) if count}


def apply(matrix, state, qubits):
    front = np.moveaxis(state, qubits, range(len(qubits)))
    changed = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
    return np.moveaxis(changed, range(len(qubits)), qubits)


def parse(qasm):
    gates = [
        (name, [int(qubit) for qubit in re.findall(r"\d+", operands)], float(angle) if angle else None)
        for name, angle, operands in re.findall(r"^(\w+)(?:\((.*)\))? (\$.*);$", qasm, re.MULTILINE)
    ]
    return gates, [int(qubit) for qubit in re.findall(r"measure \$(\d+)", qasm)]


def combined_errors(qubit):
    wrong, error0, error1 = PREPARATION[qubit], READOUT0[qubit], READOUT1[qubit]
    return (1 - wrong) * error0 + wrong * (1 - error1), (1 - wrong) * error1 + wrong * (1 - error0)


def assert_planted_errors(calibration):
    assert [qubit.qubit for qubit in calibration.qubits] == [0, 1, 2]
    for qubit, *planted in zip(calibration.qubits, PREPARATION, READOUT0, READOUT1):
        for estimate, value in zip((qubit.preparation, qubit.readout0, qubit.readout1), planted):
            assert estimate.std_error < 0.001
            assert abs(estimate.value - value) < 4 * estimate.std_error
