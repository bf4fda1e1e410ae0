"""Flipped and masked copies of real circuits, run on Aer with planted errors."""

import numpy as np
import pytest
from sdks import need

import spampipeline as spam

need("qiskit", "qiskit_aer")

from backends import PlantedAer  # noqa: E402
from qiskit import QuantumCircuit, transpile  # noqa: E402
from qiskit.circuit import Parameter  # noqa: E402
from qiskit.primitives import BackendSamplerV2  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

PREPARATION = [0.01, 0.01, 0.02, 0.005, 0.04]
READOUT = [(0.01, 0.03), (0.02, 0.04), (0.01, 0.05), (0.03, 0.06), (0.02, 0.02)]
ANGLES = np.array([0.4, 1.2, 2.5])


def exact(value):
    return {"value": value, "stdError": 1e-6}


def planted_mitigator():
    qubits = []
    for qubit, (wrong, (error0, error1)) in enumerate(zip(PREPARATION, READOUT)):
        contrast = 1 - error0 - error1
        spam0, spam1 = exact(error0 + wrong * contrast), exact(error1 + wrong * contrast)
        qubits.append({"qubit": qubit, "spam0": spam0, "spam1": spam1, "preparation": exact(wrong)})
    return spam.Mitigator({"qubits": qubits})


def flipped_first(circuit, qubits):
    flips = circuit.copy_empty_like()
    flips.x(qubits)
    return flips.compose(circuit)


def assert_near(results, truths):
    for result, truth in zip(results, truths, strict=True):
        estimate = result.expectations[0]
        assert abs(estimate.value - truth) < 4 * estimate.std_error < 0.06


def test_the_flips_of_a_routed_circuit_are_planned_where_its_data_starts():
    backend = PlantedAer(PREPARATION, READOUT)
    circuit = QuantumCircuit(2, 2)
    circuit.ry(0.4, 0)
    circuit.cx(0, 1)
    circuit.measure([0, 1], [0, 1])
    routed = transpile(circuit, backend, initial_layout=[4, 2], optimization_level=0, seed_transpiler=1)
    assert routed.layout.final_index_layout() != [4, 2]

    mitigator = planted_mitigator()
    plan = mitigator.plan(routed, shots=200_000)
    assert sorted(flip.qubits for flip in plan.flipped) == [[2], [3], [4]]
    runs = {tuple(flip.qubits): flipped_first(routed, flip.qubits) for flip in plan.flipped}
    flipped = {qubits: backend.run(each, shots=10_000).result() for qubits, each in runs.items()}
    counts = backend.run(routed, shots=100_000).result()
    assert_near([mitigator.mitigate(counts, routed, flipped=flipped, observables="IZ")], [np.cos(0.4)])


def test_a_qubit_that_cannot_reach_a_measurement_is_not_flipped():
    circuit = QuantumCircuit(5, 1)
    circuit.cx(0, 1)
    circuit.barrier()
    circuit.measure(1, 0)
    circuit.cx(1, 2)
    assert sorted(flip.qubits for flip in planted_mitigator().plan(circuit).flipped) == [[0], [1]]


@pytest.fixture
def swept():
    circuit = QuantumCircuit(5, 1)
    circuit.ry(Parameter("angle"), 4)
    circuit.measure(4, 0)
    return transpile(circuit, basis_gates=["rz", "sx", "x"])


def run(circuits, shots=20_000):
    sampler = BackendSamplerV2(backend=PlantedAer(PREPARATION, READOUT))
    return sampler.run([(each, ANGLES) if each.parameters else each for each in circuits], shots=shots).result()


def test_each_parameter_set_takes_its_own_flipped_counts(swept):
    mitigator = planted_mitigator()
    plain, flipped = run([swept, flipped_first(swept, [4])])
    results = mitigator.mitigate_batch(plain, swept, flipped={4: flipped}, observables="Z")
    assert_near(results, np.cos(ANGLES))
    chosen = mitigator.mitigate(plain, swept, flipped={4: flipped}, observables="Z", circuit=2)
    entry = {"counts": plain, "flipped": {4: flipped}}
    listed = mitigator.mitigate_batch(circuits=[entry], qubits=[4], observables="Z")
    assert chosen.expectations[0].value == listed[2].expectations[0].value == results[2].expectations[0].value
    with pytest.raises(spam.InvalidInputError, match="holds 1 circuits, but the counts hold 3"):
        mitigator.mitigate_batch(plain, swept, flipped={4: flipped.data.c[0]})


def test_each_parameter_set_takes_its_own_twirls(swept):
    def twirls(**options):
        pubs = run(spam.with_masks(swept, ["0", "1"], **options))
        return [{"mask": mask, "counts": pub} for mask, pub in zip("01", pubs)]

    given = dict(twirls=twirls(), reference=twirls(reference=True), observables="Z")
    results = spam.Mitigator().mitigate_batch(**given)
    assert_near(results, np.cos(ANGLES))
    assert spam.Mitigator().mitigate(**given, circuit=1).expectations[0].value == results[1].expectations[0].value


def text(circuit):
    def wires(item):
        return [str(circuit.find_bit(wire).index) for wire in (*item.qubits, *item.clbits)]

    return "; ".join(" ".join([item.name, *wires(item)]) for item in circuit.data)


@pytest.fixture(params=["bare", "boxed"])
def circuit(request):
    made = QuantumCircuit(3, 2)
    made.sx(2)
    made.measure(2, 0)
    if request.param == "bare":
        made.measure(0, 1)
    else:
        with made.box():
            made.measure(0, 1)
    return made


def test_a_mask_flips_the_qubit_that_is_measured_into_its_bit(circuit):
    ending = "barrier 2 0; measure 2 0; measure 0 1"
    assert list(map(text, spam.with_masks(circuit, ["01", "10"]))) == [f"sx 2; x {q}; {ending}" for q in (2, 0)]
    assert text(spam.with_masks(circuit, ["01"], reference=True)[0]) == f"x 2; {ending}"


def test_masks_are_refused_where_they_would_change_the_circuit(circuit):
    with pytest.raises(ValueError, match="each of the 2 bits"):
        spam.with_masks(circuit, ["011"])
    circuit.x(2)
    with pytest.raises(ValueError, match="after a measurement"):
        spam.with_masks(circuit, ["01"])
