"""Files as NumPy, pandas, Cirq and Qiskit save them, through the native engine."""

import gzip
import io
import json
import zipfile

import pytest

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

# Qubit 0 was prepared in 1 and the others in 0. The counts are exactly what these errors then give.
ERRORS = {"qubit": [0, 1], "spam0": [0.1, 0.25], "spam1": [0.2, 0.05]}
TABLE = "qubit,spam0,spam1\n0,0.1,0.2\n1,0.25,0.05\n"
COUNTS = {"01": 12, "11": 4, "00": 3, "10": 1}
ROWS = [[int(bit) for bit in reversed(key)] for key, count in COUNTS.items() for _ in range(count)]
MATRICES = [[[0.9, 0.2], [0.1, 0.8]], [[0.75, 0.05], [0.25, 0.95]]]
ORIENTS = ["columns", "records", "index", "split", "table"]


@pytest.fixture(scope="module")
def numpy():
    return pytest.importorskip("numpy")


@pytest.fixture(scope="module")
def pandas():
    return pytest.importorskip("pandas")


@pytest.fixture(scope="module")
def cirq():
    return pytest.importorskip("cirq")


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def assert_right(counts, mitigator=None, qubits=(0, 1), **options):
    mitigator = mitigator or spam.Mitigator(TABLE)
    result = mitigator.mitigate(counts, qubits, observables=["Z[0]", "Z[1]"], **options)
    assert [each.value for each in result.expectations] == pytest.approx([-1, 1], abs=1e-6)


@pytest.mark.parametrize("dtype", ["u1", "i1", ">i2", "u4", "i8", "f2", "f4", ">f8", "c8"])
@pytest.mark.parametrize("order", "CF")
def test_saved_shots_are_read_in_any_type_and_order(numpy, dtype, order):
    assert_right(saved(numpy.save, numpy.array(ROWS, dtype=dtype, order=order)))


def test_archives_are_read_by_path_and_by_bytes(numpy, tmp_path):
    numpy.savez_compressed(tmp_path / "shots.npz", shots=ROWS)
    numpy.savez(tmp_path / "columns.npz", bitstrings=list(COUNTS), counts=list(COUNTS.values()))
    (tmp_path / "counts.json.gz").write_bytes(gzip.compress(json.dumps(COUNTS).encode()))
    with zipfile.ZipFile(tmp_path / "job.zip", "w", zipfile.ZIP_DEFLATED) as job:
        job.writestr("job-d1-info.json", '{"id": "d1"}')
        job.writestr("job-d1-result.json", json.dumps(COUNTS))
    for path in tmp_path.iterdir():
        for source in (path, str(path), path.read_bytes()):
            assert_right(source)


def test_a_saved_dictionary_is_never_unpickled(numpy):
    with pytest.raises(spam.InvalidInputError, match="holds objects"):
        assert_right(saved(numpy.save, COUNTS))


def test_qiskits_boolean_array_needs_its_order(numpy):
    bits = pytest.importorskip("qiskit.primitives").BitArray.from_counts(COUNTS)
    file = saved(numpy.save, bits.to_bool_array())
    with pytest.raises(spam.InvalidInputError, match="Give bit_order"):
        assert_right(file)
    assert_right(file, bit_order="right")
    assert_right(saved(numpy.save, bits.to_bool_array(order="little")), bit_order="left")


def test_a_joint_matrix_needs_its_order(numpy):
    first, second = MATRICES
    file = saved(numpy.save, numpy.kron(first, second))
    with pytest.raises(spam.InvalidInputError, match="give bit_order to Mitigator"):
        spam.Mitigator(file)
    assert_right(COUNTS, spam.Mitigator(file, bit_order="left"))
    assert_right(COUNTS, spam.Mitigator(spam.Calibration.load(numpy.kron(second, first), bit_order="right")))


def test_saved_matrices_of_each_qubit_are_read(numpy):
    assert_right(COUNTS, spam.Mitigator(saved(numpy.save, numpy.array(MATRICES, dtype="f4"))))
    assert_right(COUNTS, spam.Mitigator(saved(numpy.savez, **ERRORS)))


@pytest.mark.parametrize("orient", ORIENTS)
def test_a_data_frame_is_read_in_each_orient(pandas, orient):
    counts = pandas.DataFrame({"bitstring": list(COUNTS), "counts": list(COUNTS.values())})
    shots = pandas.DataFrame(ROWS, columns=["q0", "q1"])
    for frame in (counts, counts.sort_values("counts"), shots):
        assert_right(frame.to_json(orient=orient))
    if orient != "records":
        assert_right(counts.set_index("bitstring").to_json(orient=orient))
    if orient not in ("records", "columns"):
        assert_right(pandas.Series(COUNTS).to_json(orient=orient))

    errors = pandas.DataFrame({**ERRORS, "date": pandas.Timestamp("2026-01-05T06:00:00Z")})
    mitigator = spam.Mitigator(errors.to_json(orient=orient))
    assert_right(COUNTS, mitigator)
    assert mitigator.calibration.measured_at.isoformat() == "2026-01-05T06:00:00+00:00"


def test_records_on_lines_and_bare_values_are_read(pandas):
    counts = pandas.DataFrame({"outcome": list(COUNTS), "count": list(COUNTS.values())})
    assert_right(counts.to_json(orient="records", lines=True))
    assert_right(counts.to_json(orient="values"))
    assert_right(COUNTS, spam.Mitigator(pandas.DataFrame(ERRORS).to_json(orient="records", lines=True)))


@pytest.mark.parametrize("groups", [[[5], [3]], [[5, 3]], [[3, 5]]])
def test_a_confusion_matrix_that_cirq_measured_keeps_each_qubits_errors(cirq, groups):
    decay = {5: 0.3, 3: 0.05}

    class Decay(cirq.NoiseModel):
        def noisy_operation(self, operation):
            if not cirq.is_measurement(operation):
                return operation
            return [*(cirq.amplitude_damp(decay[qubit.x]).on(qubit) for qubit in operation.qubits), operation]

    qubits = [[cirq.LineQubit(number) for number in group] for group in groups]
    measured = cirq.measure_confusion_matrix(cirq.DensityMatrixSimulator(noise=Decay(), seed=1), qubits, 4000)
    calibration = spam.Calibration.load(cirq.to_json(measured))
    for number, error in decay.items():
        qubit = calibration.qubit(number)
        assert qubit.spam0.value == 0
        assert qubit.spam1.value == pytest.approx(error, abs=4 * qubit.spam1.std_error)


def test_cirqs_grid_qubits_count_in_its_own_order(cirq):
    qubits = [cirq.GridQubit(10, 1), cirq.GridQubit(9, 4)]
    errors = [dict(zip(sorted(qubits), ERRORS[name])) for name in ("spam0", "spam1")]
    result = cirq.experiments.SingleQubitReadoutCalibrationResult(*errors, repetitions=1000, timestamp=0)
    assert_right(COUNTS, spam.Mitigator(cirq.to_json(result)))
