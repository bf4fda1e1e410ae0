import pickle

import lab
import numpy as np
import pytest
from lab import EACH_Z, ERRORS, QUBITS, ROWS, SETS, assert_read_rightly, codes, values, z
from sdks import need

import spampipeline as spam

need("cirq")

import cirq  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning", "error:bitOrderUnchecked")

MITIGATOR = lab.mitigator()
ARRAY = np.array(ROWS, dtype=np.int8)
LINE = cirq.LineQubit.range(8)
GRID = cirq.GridQubit.rect(2, 4)


def result_of(**rows_by_key):
    return cirq.ResultDict(measurements={key: np.array(rows, dtype=np.int8) for key, rows in rows_by_key.items()})


def two_keys(qubits):
    return cirq.Circuit(cirq.measure(qubits[5], key="b"), cirq.measure(qubits[2], qubits[7], key="a"))


TWO_KEYS = result_of(a=ARRAY[:, 1:], b=ARRAY[:, :1])


@pytest.mark.parametrize("bit_order", [None, "left", "right"])
def test_a_result_fixes_its_own_bit_order(bit_order):
    result = MITIGATOR.mitigate(result_of(m=ROWS), QUBITS, observables=EACH_Z, bit_order=bit_order)
    assert_read_rightly(result)
    assert not {"unusedInput", "ambiguousInput"} & set(codes(result))


def test_a_histogram_has_its_first_bit_highest():
    histogram = result_of(m=ROWS).histogram(key="m")
    assert_read_rightly(MITIGATOR.mitigate(histogram, QUBITS, observables=EACH_Z, bit_order="left"))


def test_shots_wider_than_a_word_keep_their_order():
    wide = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(70)]})
    row = [int(bit in (0, 9, 66)) for bit in range(70)]
    assert wide.mitigate(result_of(m=[row] * 3), range(70)).probabilities == {f"{1 + 2**9 + 2**66:070b}": 1}


def test_several_keys_need_their_order_from_registers_or_the_circuit():
    with pytest.raises(spam.InvalidInputError, match="registers"):
        MITIGATOR.mitigate(TWO_KEYS, QUBITS)
    assert_read_rightly(MITIGATOR.mitigate(TWO_KEYS, QUBITS, registers=["b", "a"], observables=EACH_Z))
    assert_read_rightly(MITIGATOR.mitigate(TWO_KEYS, two_keys(LINE), observables=EACH_Z))


def test_a_repeated_key_gives_further_bits():
    first, second = LINE[5], LINE[2]
    circuit = cirq.Circuit(cirq.X(first), cirq.measure(first, second, key="m"))
    circuit += cirq.Circuit(cirq.X(first), cirq.X(second), cirq.measure(first, second, key="m"))
    result = MITIGATOR.mitigate(cirq.Simulator().run(circuit, repetitions=10), circuit, raw_counts=True)
    assert result.raw_counts == {"1001": 10}
    assert result.input.qubits == [5, 2, 5, 2]


def test_a_sweep_is_never_pooled():
    results = [result_of(m=shots[:, np.newaxis]) for shots in SETS]
    lab.assert_is_never_pooled(results)
    lab.assert_is_never_pooled([results[:3], results[3:]])


def test_a_batch_pairs_each_circuit_with_its_results():
    circuits = [cirq.Circuit(cirq.X(LINE[4]), cirq.measure(LINE[4])), cirq.Circuit(cirq.measure(LINE[1], key="m"))]
    batch = cirq.Simulator().run_batch(circuits, repetitions=100)
    results = MITIGATOR.mitigate_batch(batch, circuits, observables="Z")
    assert [values(result)[0] for result in results] == pytest.approx([z(4, 1), z(1, 0)])


@pytest.mark.parametrize("qubits", [LINE, GRID])
def test_qubits_and_pauli_sums_are_followed_to_their_bits(qubits):
    mitigator = pickle.loads(pickle.dumps(spam.Mitigator(lab.CALIBRATION, cirq_qubits=qubits[::-1])))
    observables = [0.5 * cirq.Z(qubits[5]) - 2 * cirq.Z(qubits[7]) + 3, cirq.Z(qubits[2])]
    expected = pytest.approx([0.5 * z(5, 0.8) - 2 * z(7, 0.1) + 3, z(2, 0.3)])
    assert values(mitigator.mitigate(TWO_KEYS, two_keys(qubits), observables=observables)) == expected
    listed = [qubits[number] for number in QUBITS]
    assert values(mitigator.mitigate(result_of(m=ROWS), listed, observables=observables)) == expected


@pytest.mark.parametrize(
    "qubits, observable, advice",
    [
        (two_keys(GRID), None, r"GridQubit\(1, 1\) has no number.*cirq_qubits"),
        (two_keys(LINE), cirq.X(LINE[5]), "X on qubit 5"),
        (cirq.Circuit(cirq.measure(*LINE[:3], invert_mask=(True,))), None, "invert_mask"),
    ],
)
def test_doubtful_input_is_refused_with_advice(qubits, observable, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        MITIGATOR.mitigate(TWO_KEYS, qubits, observables=observable)


class Misreading(cirq.Sampler):
    """Cirq's simulator, with the lab's readout errors on the qubits in their sorted order."""

    def __init__(self, qubits):
        self._errors = dict(zip(sorted(qubits), ERRORS.values()))
        self._random = np.random.default_rng(1)
        self._simulator = cirq.Simulator(seed=1)

    def run_sweep(self, program, params, repetitions=1):
        reads = {cirq.measurement_key_name(op): op.qubits for op in program.all_operations() if cirq.is_measurement(op)}
        return [self._misread(result, reads) for result in self._simulator.run_sweep(program, params, repetitions)]

    def _misread(self, result, reads):
        measurements = {}
        for key, bits in result.measurements.items():
            error0, error1 = np.transpose([self._errors[qubit] for qubit in reads[key]])
            measurements[key] = bits ^ (self._random.random(bits.shape) < np.where(bits, error1, error0))
        return cirq.ResultDict(params=result.params, measurements=measurements)


class Grid(cirq.Device):
    metadata = cirq.GridDeviceMetadata([(GRID[0], GRID[1]), (GRID[1], GRID[5])], cirq.Gateset(cirq.CZ))


def assert_planted(calibration, count):
    assert len(calibration.qubits) == count
    for qubit, planted in zip(calibration.qubits, ERRORS.values()):
        assert (qubit.spam0.value, qubit.spam1.value) == pytest.approx(planted, abs=0.003)


@pytest.mark.slow
def test_a_sampler_calibrates_a_device():
    device = Grid()
    assert spam.device_of(device)["couplings"] == [[0, 1], [1, 2]]
    run = spam.cirq_runner(Misreading(device.metadata.qubit_set), device)
    calibration = spam.calibrate(run, device, shots=80_000)
    assert_planted(calibration, 3)
    assert all(qubit.preparation.lower < 0.001 and qubit.preparation.upper < 0.01 for qubit in calibration.qubits)


def test_repeated_reads_run_on_line_qubits_by_default():
    calibration = spam.calibrate(spam.cirq_runner(Misreading(LINE)), {"qubitCount": 1}, ["readout"], shots=80_000)
    assert_planted(calibration, 1)
    circuit = spam.to_cirq(spam.plan({"qubitCount": 1}, ["repeat"]).circuits[-1])
    assert len(circuit.all_measurement_key_names()) >= 3 and circuit.all_qubits() == {LINE[0]}


@pytest.mark.slow
@pytest.mark.parametrize("qubits", [LINE[:3], GRID[:3]])
def test_cirqs_own_calibrations_are_taken(qubits):
    sampler = Misreading(qubits)
    single = cirq.estimate_single_qubit_readout_errors(sampler, qubits=qubits[::-1], repetitions=80_000)
    tensored = cirq.measure_confusion_matrix(sampler, [[qubits[2], qubits[0]], [qubits[1]]], repetitions=80_000)
    circuit = cirq.Circuit(cirq.X(qubits[2]), cirq.measure(qubits[2], qubits[0], key="m"))
    for calibration in (single, tensored):
        mitigator = spam.Mitigator(calibration)
        assert_planted(mitigator.calibration, 3)
        result = mitigator.mitigate(sampler.run(circuit, repetitions=80_000), circuit, observables=cirq.Z(qubits[2]))
        assert values(result) == pytest.approx([-1], abs=0.007)
