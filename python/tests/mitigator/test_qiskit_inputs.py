import datetime
from collections import Counter

import lab
import numpy as np
import pytest
from lab import COUNTS, EACH_Z, NUMBERS, ONES, QUBITS, ROWS, SETS, SHARES, assert_read_rightly, codes, values, z
from sdks import need

import spampipeline as spam

need("qiskit", "qiskit_aer")

from backends import readout_noise  # noqa: E402
from fakes import ibm_runtime  # noqa: E402
from machine import Machine  # noqa: E402
from qiskit import QuantumCircuit  # noqa: E402
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult, StatevectorEstimator  # noqa: E402
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit.quantum_info import SparsePauliOp  # noqa: E402
from qiskit.result import Counts, Result  # noqa: E402
from qiskit_aer import AerSimulator  # noqa: E402
from qiskit_aer.noise import NoiseModel  # noqa: E402
from qiskit_lab import BITS, PUB, TWO_REGISTERS, measuring, transpiled  # noqa: E402

from spampipeline.m3.utils import final_measurement_mapping  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

MITIGATOR = lab.mitigator()
BOOLEANS = np.array(ROWS) == 1


def legacy_result(shots_of_each, sizes):
    header = {"creg_sizes": sizes, "memory_slots": sum(size for _, size in sizes), "name": "circuit"}
    experiments = [
        {"shots": len(shots), "success": True, "header": header, "data": {"counts": Counter(map(hex, shots))}}
        for shots in shots_of_each
    ]
    job = {"backend_name": "lab", "backend_version": "1", "job_id": "a", "success": True}
    return Result.from_dict({**job, "results": experiments})


RESULT = legacy_result([NUMBERS], [["z", 1], ["a", 2]])
FIXED_ORDER = {
    "Counts": Counts(COUNTS),
    "Counts of registers": RESULT.get_counts(),
    "BitArray": BITS,
    "DataBin": TWO_REGISTERS,
    "SamplerPubResult": PUB,
    "PrimitiveResult": PrimitiveResult([PUB], {"version": 2}),
    "Result": RESULT,
    "the executor's result": ibm_runtime.QuantumProgramResult([{"c": BOOLEANS}]),
    "an item of that": ibm_runtime.QuantumProgramItemResult(c=BOOLEANS),
}


@pytest.mark.parametrize("bit_order", [None, "left", "right"])
@pytest.mark.parametrize("name", FIXED_ORDER)
def test_an_sdks_result_fixes_its_own_bit_order(name, bit_order):
    result = MITIGATOR.mitigate(FIXED_ORDER[name], QUBITS, observables=EACH_Z, bit_order=bit_order)
    assert_read_rightly(result)
    assert not {"unusedInput", "ambiguousInput"} & set(codes(result))


def test_an_array_of_booleans_needs_its_order():
    with pytest.raises(spam.InvalidInputError, match='bit_order="right"'):
        MITIGATOR.mitigate(BITS.to_bool_array(), QUBITS)
    assert_read_rightly(MITIGATOR.mitigate(BITS.to_bool_array(), QUBITS, observables=EACH_Z, bit_order="right"))


def test_the_executors_flips_are_undone_and_its_registers_follow_the_circuit():
    masks = np.array([[[True, False, True]], [[False, True, False]]])
    read = BOOLEANS ^ masks
    item = {"a": read[..., 1:], "z": read[..., :1]}
    item.update({"measurement_flips.a": masks[..., 1:], "measurement_flips.z": masks[..., :1]})
    perfect = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(8)]})
    result = ibm_runtime.QuantumProgramResult([item, item])
    for each in [perfect.mitigate(item, transpiled(), observables=EACH_Z)] + perfect.mitigate_batch(
        result, transpiled(), observables=EACH_Z
    ):
        assert values(each) == pytest.approx([1 - 2 * ones for ones in ONES])


def test_shots_wider_than_a_word_keep_their_order():
    wide = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(70)]})
    number = 1 + 2**9 + 2**66
    assert wide.mitigate(BitArray.from_samples([number] * 3, 70), range(70)).probabilities == {f"{number:070b}": 1}


def test_an_estimators_result_is_refused():
    with pytest.raises(spam.InvalidInputError, match="no measured bits"):
        MITIGATOR.mitigate(StatevectorEstimator().run([(QuantumCircuit(1), "Z")]).result(), [0])


SWEEP = BitArray(SETS.astype(np.uint8).reshape(2, 2, -1, 1), 1)
SWEPT_PUB = SamplerPubResult(DataBin(c=SWEEP, shape=SWEEP.shape))


@pytest.mark.parametrize(
    "sweep", [SWEEP, SWEPT_PUB.data, SWEPT_PUB, PrimitiveResult([SWEPT_PUB]), legacy_result(SETS, [["c", 1]])]
)
def test_a_sweep_is_never_pooled(sweep):
    lab.assert_is_never_pooled(sweep)


def test_each_pub_has_its_own_circuit_for_all_its_parameter_sets():
    job = PrimitiveResult([SWEPT_PUB, PUB])
    circuits = [measuring(8, {"c": 1}, [(2, 0)]), transpiled()]
    results = MITIGATOR.mitigate_batch(job, circuits, observables=SparsePauliOp("IIIIIZII"))
    assert [values(result)[0] for result in results] == pytest.approx([z(2, ones) for ones in [*SHARES, ONES[1]]])
    with pytest.raises(spam.InvalidInputError, match="3 circuits, but there are 2"):
        MITIGATOR.mitigate_batch(job, [[1], [2], [3]])


def spans(span):
    return {"execution": {"execution_spans": ibm_runtime.ExecutionSpans(span)}}


@pytest.mark.parametrize(
    "of_job, of_pub, is_unclear",
    [
        (spans("DoubleSliceSpan"), {}, False),
        (spans("TwirledSliceSpanV2"), {}, True),
        ({"options": {"twirling": {"enable_measure": np.True_}}}, {"num_randomizations": 32}, False),
        ({}, {"num_randomizations": np.int64(32)}, True),
    ],
)
def test_unclear_twirling_in_the_metadata_warns(of_job, of_pub, is_unclear):
    job = PrimitiveResult([SamplerPubResult(TWO_REGISTERS, of_pub)], of_job)
    for result in (MITIGATOR.mitigate(job, QUBITS), *MITIGATOR.mitigate_batch(job, QUBITS)):
        assert ("twirledCounts" in codes(result)) == is_unclear


def test_a_circuit_gives_each_bits_last_measurement():
    assert_read_rightly(MITIGATOR.mitigate(PUB, transpiled(), observables=EACH_Z))


@pytest.mark.parametrize(
    "counts, registers", [(PUB, "a"), (PUB.data.a, "a"), (PUB.data.a, None), (PUB.data.a.get_counts(), None)]
)
def test_one_register_takes_its_own_bits_of_the_circuit(counts, registers):
    result = MITIGATOR.mitigate(counts, transpiled(), registers=registers, observables=["Z[0]", "Z[1]"])
    assert values(result) == pytest.approx([z(2, 0.3), z(7, 0.1)])


def test_a_register_is_known_by_its_width_only_where_that_is_certain():
    unused_first = measuring(8, {"c": 3, "meas": 3}, [(5, 3), (2, 4), (7, 5)])
    assert_read_rightly(MITIGATOR.mitigate(BITS, unused_first, observables=EACH_Z))
    unused_first.measure(0, 0)
    with pytest.raises(spam.InvalidInputError, match="registers c and meas.*registers='c'"):
        MITIGATOR.mitigate(BITS, unused_first)
    assert_read_rightly(MITIGATOR.mitigate(BITS, unused_first, registers="meas", observables=EACH_Z))


def test_a_bit_that_is_never_measured_is_summed_over():
    circuit = measuring(8, {"c": 3}, [(5, 0), (7, 2)])
    assert values(MITIGATOR.mitigate(COUNTS, circuit, observables="Z[2]")) == pytest.approx([z(7, 0.1)])


def test_measurements_in_a_box_and_of_another_kind_are_found():
    circuit = measuring(8, {"c": 3}, [])
    with circuit.box():
        circuit.measure(7, 2)
        with circuit.box():
            circuit.measure(5, 0)
    circuit.append(ibm_runtime.mid_circuit_measure(), [2], [1])
    result = MITIGATOR.mitigate(BITS, circuit, observables=EACH_Z)
    assert_read_rightly(result)
    assert "otherMeasurement" in codes(result)
    assert final_measurement_mapping(circuit) == dict(enumerate(QUBITS))


def test_control_flow_may_read_a_bit_but_not_be_the_last_to_write_it():
    circuit = transpiled()
    with circuit.if_test((1, True)):
        circuit.x(3)
    with pytest.warns(spam.SpamWarning, match="steeredCircuit"):
        steered = MITIGATOR.mitigate(COUNTS, circuit, observables=EACH_Z, raw_counts=True).expectations
    plain = MITIGATOR.mitigate(COUNTS, transpiled(), observables=EACH_Z).expectations
    assert [each.value for each in steered] == pytest.approx([plain[0].value, steered[1].raw, plain[2].value])
    with circuit.if_test((0, True)):
        circuit.measure(3, 1)
    with pytest.raises(spam.InvalidInputError, match=r"Bits \[1\].*control flow"):
        MITIGATOR.mitigate(COUNTS, circuit)


def test_only_a_narrow_circuit_without_a_layout_is_doubted():
    narrow = measuring(3, {"c": 3}, [(0, 0), (1, 1), (2, 2)])
    assert "untranspiledCircuit" in codes(MITIGATOR.mitigate(COUNTS, narrow))
    assert "untranspiledCircuit" not in codes(MITIGATOR.mitigate(COUNTS, transpiled()))


def errors_of(calibration):
    return [(qubit.spam0.value, qubit.spam1.value) for qubit in calibration.qubits]


def test_a_simulator_as_the_calibration_gives_the_errors_that_it_simulates():
    planted = list(lab.ERRORS.values())
    noise = readout_noise(planted)
    assert errors_of(spam.Calibration.load(noise)) == planted
    assert_read_rightly(spam.Mitigator(AerSimulator(noise_model=noise)).mitigate(BITS, QUBITS, observables=EACH_Z))
    backend = GenericBackendV2(3, seed=1)
    reported = [(backend.target["measure"][qubit,].error,) * 2 for qubit in range(3)]
    for given in (backend, backend.target, AerSimulator.from_backend(backend)):
        assert errors_of(spam.Mitigator(given).calibration) == reported


def test_a_machine_as_the_calibration_gives_its_properties():
    class Properties:
        def to_dict(self):
            time = datetime.datetime(2026, 1, 5, tzinfo=datetime.timezone.utc)
            rates = {"prob_meas1_prep0": 0.01, "prob_meas0_prep1": 0.04}
            return {"last_update_date": time, "qubits": [[{"name": n, "value": v} for n, v in rates.items()]]}

    backend = ibm_runtime.IBMBackend(Machine())
    backend.properties = Properties
    assert errors_of(spam.Calibration.load(backend)) == [(0.01, 0.04)]


@pytest.mark.parametrize("given, name", [(AerSimulator(), "aer_simulator"), (NoiseModel(), "NoiseModel")])
def test_what_reports_no_errors_is_no_calibration(given, name):
    with pytest.raises(spam.InvalidInputError, match=f"{name} reports no readout errors.*calibrate"):
        spam.Mitigator(given)
