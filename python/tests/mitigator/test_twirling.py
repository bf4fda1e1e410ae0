from types import SimpleNamespace

import pytest

import spampipeline as spam

# A qubit in 0, with errors of 0.02 and 0.10; and one with <Z> = 0.5.
EMPTY = [{"mask": "0", "counts": {"0": 980, "1": 20}}, {"mask": "1", "counts": {"0": 100, "1": 900}}]
HALF = [{"mask": "0", "counts": {"0": 760, "1": 240}}, {"mask": "1", "counts": {"0": 320, "1": 680}}]
PREPARATION = {"value": 0.01, "stdError": 0.001}
LAB = {"qubits": [{"qubit": 4, "spam0": 0.02, "spam1": 0.10, "preparation": PREPARATION}]}


class Circuit:
    """The parts of Qiskit's QuantumCircuit that copy one, with a register of two bits."""

    num_qubits, num_clbits, cregs = 3, 2, []

    def __init__(self):
        self.data = []

    def copy_empty_like(self):
        return Circuit()

    def find_bit(self, bit):
        return SimpleNamespace(index=int(bit[1:]))

    def append(self, item):
        self.data.append(item)

    def add(self, name, qubits, bits=()):
        wires = dict(qubits=[f"q{qubit}" for qubit in qubits], clbits=[f"c{bit}" for bit in bits])
        self.append(SimpleNamespace(operation=SimpleNamespace(name=name), **wires))

    def x(self, qubit):
        self.add("x", [qubit])

    def barrier(self, *qubits):
        self.add("barrier", qubits)

    def measure(self, qubit, bit):
        self.add("measure", [qubit], [bit])

    def __str__(self):
        return "; ".join(" ".join([item.operation.name, *item.qubits, *item.clbits]) for item in self.data)


@pytest.fixture
def circuit():
    made = Circuit()
    made.add("sx", [2])
    made.measure(2, 0)
    made.measure(0, 1)
    return made


def value(result):
    return result.expectations[0].value


def test_twirls_are_corrected_by_a_calibration_or_a_reference():
    calibrated = spam.Mitigator(LAB, shots=10_000)
    assert value(calibrated.mitigate(twirls=HALF, qubits=[4], observables="Z")) == pytest.approx(0.5)
    assert value(calibrated.mitigate({"0": 1440, "1": 560}, [4], twirled=True, observables="Z")) == pytest.approx(0.5)
    assert value(spam.Mitigator().mitigate(twirls=HALF, reference=EMPTY, observables="Z")) == pytest.approx(0.5)
    readout = calibrated.mitigate(twirls=HALF, qubits=[4], reference=EMPTY, method="readout", observables="Z")
    assert value(readout) == pytest.approx(0.5 * 0.98)


def test_a_batch_shares_its_reference():
    circuits = [{"twirls": HALF}, {"twirls": EMPTY}]
    results = spam.Mitigator().mitigate_batch(circuits=circuits, reference=EMPTY, observables="Z")
    assert [value(result) for result in results] == pytest.approx([0.5, 1])


def test_without_a_calibration_a_reference_is_needed():
    with pytest.raises(ValueError, match="reference"):
        spam.Mitigator().mitigate(twirls=HALF)


def test_a_mask_flips_the_qubit_that_is_measured_into_its_bit(circuit):
    ending = "barrier q2 q0; measure q2 c0; measure q0 c1"
    assert list(map(str, spam.with_masks(circuit, ["01", "10"]))) == [f"sx q2; x q{q}; {ending}" for q in (2, 0)]
    assert str(spam.with_masks(circuit, ["01"], reference=True)[0]) == f"x q2; {ending}"


def test_masks_are_refused_where_they_would_change_the_circuit(circuit):
    with pytest.raises(ValueError, match="each of the 2 bits"):
        spam.with_masks(circuit, ["011"])
    circuit.x(2)
    with pytest.raises(ValueError, match="after a measurement"):
        spam.with_masks(circuit, ["01"])
