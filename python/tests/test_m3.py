"""M3's interface. Expected values come from dense algebra in NumPy, or from the state that was sampled."""

import collections
import copy
import functools
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sdks import need

import spampipeline.m3 as mthree
from spampipeline import SpamWarning
from spampipeline.m3.classes import ProbCollection, ProbDistribution, QuasiCollection, QuasiDistribution
from spampipeline.m3.exceptions import M3Error
from spampipeline.m3.utils import final_measurement_mapping, marginal_distribution

COUNTS = {"11": 4100, "00": 4500, "10": 800, "01": 600}


def matrix(error0, error1):
    return np.array([[1 - error0, error1], [error0, 1 - error1]])


def mitigation_of(matrices):
    mitigation = mthree.M3Mitigation()
    mitigation.cals_from_matrices(matrices)
    mitigation.cal_shots = 10**9
    return mitigation


@pytest.fixture
def mitigation():
    return mitigation_of([matrix(0.02, 0.05), None, matrix(0.01, 0.08), matrix(0.03, 0.04)])


def joint(mitigation, qubits):
    return functools.reduce(np.kron, [mitigation.single_qubit_cals[qubit] for qubit in reversed(qubits)])


def solved(mitigation, counts, qubits):
    keys = [f"{outcome:0{len(qubits)}b}" for outcome in range(2 ** len(qubits))]
    frequencies = np.array([counts.get(key, 0) for key in keys]) / sum(counts.values())
    return dict(zip(keys, np.linalg.solve(joint(mitigation, qubits), frequencies)))


def ghz(width, shots, seed=1):
    random = np.random.default_rng(seed)
    errors = np.array([random.uniform(0.005, 0.02, width), random.uniform(0.02, 0.04, width)])
    values = random.integers(2, size=shots)
    read = values[:, None] ^ (random.random((shots, width)) < errors[values])
    keys = ((row[::-1] + ord("0")).astype("u1").tobytes().decode() for row in read)
    return mitigation_of([matrix(*pair) for pair in errors.T]), dict(collections.Counter(keys)), values.mean()


@pytest.mark.parametrize("qubits", [[3, 0], (2, 2), np.array([0, 2]), {0: 2, 1: 3}])
def test_counts_of_every_outcome_get_the_exact_inverse_in_their_own_order(mitigation, qubits):
    quasi = mitigation.apply_correction(COUNTS, qubits)
    listed = list(qubits.values() if isinstance(qubits, dict) else qubits)
    assert quasi == pytest.approx(solved(mitigation, COUNTS, listed))
    assert (list(quasi), quasi.shots, quasi.mitigation_overhead) == (list(COUNTS), 10_000, None)


def test_probabilities_and_zeros_are_taken_as_counts(mitigation):
    counts = {"00": 0.5, "01": 0.0, "10": 0.125, "11": 0.375}
    quasi = mitigation.apply_correction(counts, [0, 2])
    expected = solved(mitigation, counts, [0, 2])
    assert quasi == pytest.approx(expected)
    assert quasi.expval("01") == pytest.approx(expected["01"])
    with pytest.raises(M3Error, match="overhead"):
        quasi.expval_and_stddev()


@pytest.mark.parametrize("width", [13, 42, 64, 65, 100])
def test_a_wide_state_sums_to_one_and_keeps_its_population_and_marginals(width):
    mitigation, counts, share_of_ones = ghz(width, 6000)
    quasi = mitigation.apply_correction(counts, range(width))
    assert sum(quasi.values()) == pytest.approx(1)
    for distribution in (quasi, quasi.nearest_probability_distribution()):
        assert distribution["0" * width] + distribution["1" * width] == pytest.approx(1, abs=0.06)
    assert marginal_distribution(quasi, [5])["1"] == pytest.approx(share_of_ones, abs=0.08)
    value, error = quasi.expval_and_stddev("Z" + "I" * (width - 2) + "Z")
    assert abs(value - 1) < 4 * error < 0.04


def test_the_standard_error_is_the_spread_of_repeated_runs_and_within_the_bound(mitigation):
    random = np.random.default_rng(1)
    drawn = random.multinomial(2000, joint(mitigation, [0, 2]) @ [0.45, 0.05, 0.05, 0.45], size=400)
    runs = [dict(zip(["00", "01", "10", "11"], row)) for row in drawn]
    quasis = mitigation.apply_correction(runs, [0, 2], return_mitigation_overhead=True)
    values, errors = np.transpose(quasis.expval_and_stddev("ZZ"))
    assert values.mean() == pytest.approx(0.8, abs=4 * errors.mean() / 20)
    assert values.std() == pytest.approx(errors.mean(), rel=0.12)
    assert np.all(errors < quasis.stddev())
    assert quasis.mitigation_overhead == pytest.approx(np.linalg.norm(np.linalg.inv(joint(mitigation, [0, 2])), 1) ** 2)


def test_the_calibrations_own_noise_is_counted_or_warned_of(mitigation):
    _, exact = mitigation.apply_correction(COUNTS, [0, 2]).expval_and_stddev()
    mitigation.cal_shots = 500
    assert mitigation.apply_correction(COUNTS, [0, 2]).expval_and_stddev()[1] > 1.5 * exact
    mitigation.cal_shots = None
    with pytest.warns(SpamWarning, match="cal_shots"):
        mitigation.apply_correction(COUNTS, [0, 2]).expval_and_stddev()


def test_expval_counts_unseen_outcomes_until_the_items_change(mitigation):
    counts = {"00": 50, "01": 30, "11": 20}
    exact = solved(mitigation, counts, [0, 2])
    quasi = mitigation.apply_correction(counts, [0, 2])
    counts["00"] = 1
    for same in (quasi, copy.deepcopy(quasi), pickle.loads(pickle.dumps(quasi))):
        assert same.expval(["10", {"10": 2, "11": -1}]) == pytest.approx([exact["10"], 2 * exact["10"] - exact["11"]])
    quasi["00"] = 0.25
    assert quasi.expval(["10", "00", "iz"]) == pytest.approx([0, 0.25, 0.25 - quasi["01"] - quasi["11"]])


def test_changed_and_assigned_matrices_are_noticed(mitigation):
    mitigation.apply_correction(COUNTS, [0, 2])
    mitigation.single_qubit_cals[0][:, 0] = [0.95, 0.05]
    assert mitigation.apply_correction(COUNTS, [0, 2]) == pytest.approx(solved(mitigation, COUNTS, [0, 2]))
    mitigation.single_qubit_cals = [np.eye(2, dtype=np.float32)] * 3
    assert mitigation.apply_correction(COUNTS, [0, 2])["11"] == pytest.approx(0.41)


def test_lists_give_collections_with_paired_operators(mitigation):
    one = {"0": 90, "1": 10}
    quasis, details = mitigation.apply_correction([COUNTS, one], [{0: 0, 1: 2}, [3]], method="iterative", details=True)
    first, second = quasis.expval([["II", "11"], "1"])
    assert first == pytest.approx([1, solved(mitigation, COUNTS, [0, 2])["11"]])
    assert second == pytest.approx(solved(mitigation, one, [3])["1"])
    assert quasis.shots.tolist() == [10_000, 100]
    assert [(info["dimension"], info["iterations"]) for info in details] == [(4, 0), (2, 0)]
    assert isinstance(quasis.nearest_probability_distribution(), ProbCollection)
    with pytest.raises(TypeError):
        QuasiCollection([COUNTS])


def test_the_reduced_matrix_is_cut_by_distance_and_has_unit_columns(mitigation):
    counts = {"11": 5, "00": 7, "01": 1}
    expected = joint(mitigation, [0, 2])[np.ix_([0, 1, 3], [0, 1, 3])]
    reduced, ordered = mitigation.reduced_cal_matrix(counts, [0, 2])
    assert list(ordered.items()) == sorted(counts.items())
    assert reduced == pytest.approx(expected / expected.sum(axis=0))
    expected[0, 2] = expected[2, 0] = 0
    _, info = mitigation.apply_correction(counts, [0, 2], distance=1, details=True)
    assert info["col_norms"] == pytest.approx(expected.sum(axis=0))


def test_the_projection_gives_the_example_of_smolin_gambetta_and_smith():
    quasi = QuasiDistribution({"000": 3 / 5, "001": 1 / 2, "010": 7 / 20, "011": 1 / 10, "100": -11 / 20})
    nearest, distance = quasi.nearest_probability_distribution(return_distance=True)
    assert nearest == pytest.approx({"000": 9 / 20, "001": 7 / 20, "010": 1 / 5})
    assert distance == pytest.approx(0.38**0.5)


def test_a_file_has_m3s_fields_and_loads_in_both_forms(mitigation, tmp_path):
    path = tmp_path / "cals.json"
    mitigation.cals_to_file(path)
    fields = json.loads(path.read_text())
    assert list(fields) == ["timestamp", "backend", "shots", "cals"]
    loaded = mthree.M3Mitigation()
    loaded.cals_from_file(path)
    assert loaded.readout_fidelity() == pytest.approx([0.965, None, 0.955, 0.965])
    assert loaded.cal_shots == 10**9
    path.write_text(json.dumps(fields["cals"]))
    with pytest.warns(UserWarning, match="old M3 file"):
        loaded.cals_from_file(path)
    assert loaded.cals_to_matrices()[2] == pytest.approx(matrix(0.01, 0.08))


def test_a_faulty_qubit_is_warned_of_and_left_uncorrected():
    mitigation = mitigation_of([matrix(0.02, 0.05), matrix(0.6, 0.5)])
    with pytest.warns(UserWarning) as caught:
        quasi = mitigation.apply_correction(COUNTS, [0, 1])
    assert str(caught[0].message) == "Using faulty qubits: {1}"
    assert "left uncorrected" in str(caught[1].message) and caught[1].filename == __file__
    assert quasi.expval("1I") == pytest.approx(0.49)


def test_correcting_too_much_is_warned_of(mitigation):
    with pytest.warns(SpamWarning, match="outOfRange"):
        mitigation.apply_correction({"00": 5000, "11": 5000, "01": 1}, [0, 2])


@pytest.mark.parametrize(
    "counts, qubits",
    [
        ({}, [0]),
        ([{}], [0]),
        ({"0": 1}, [0, 2]),
        ({"0 1": 1}, [0, 2]),
        ({"0,1": 1, "10": 2}, [0]),
        ({"00": 1, "1": 1, "011": 1}, [0, 2]),
        ({"é": 1}, [0, 2]),
        ({0: 1}, [0]),
        ({"0": -1, "1": 3}, [0]),
        ({"0": float("nan")}, [0]),
        ({"0": "1"}, [0]),
        ({"0": 0}, [0]),
        ({"0": 1}, [1]),
        ({"0": 1}, [9]),
        ({"0": 1}, [-1]),
        ([{"0": 1}] * 3, [[0], [2]]),
    ],
)
def test_bad_input_is_an_m3_error(mitigation, counts, qubits):
    with pytest.raises(M3Error):
        mitigation.apply_correction(counts, qubits)


@pytest.mark.parametrize("operator", ["Z", "XZ", 3, {"00": None}])
def test_a_bad_operator_is_an_m3_error(mitigation, operator):
    for distribution in (mitigation.apply_correction(COUNTS, [0, 2]), ProbDistribution(COUNTS)):
        with pytest.raises(M3Error):
            distribution.expval(operator)


def test_utils_take_counts_and_lists():
    assert mthree.utils.expval([COUNTS, COUNTS], ["ZZ", "I1"]) == pytest.approx([0.72, 0.47])
    assert mthree.utils.expval_and_stddev(COUNTS) == pytest.approx((0.72, 0.01))
    assert mthree.utils.stddev(COUNTS) == pytest.approx(0.01)
    vector = mthree.utils.counts_to_vector(COUNTS)
    assert mthree.utils.vector_to_quasiprobs(vector, COUNTS)["10"] == pytest.approx(0.08)
    assert marginal_distribution({"0 01": 2}, [2, 0], {0: 5, 1: 6, 2: 7}) == ({"10": 2}, {0: 7, 1: 5})


def test_a_mapping_has_each_bits_last_measurement():
    need("qiskit")
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(5, 2)
    circuit.measure([4, 2, 3], [1, 0, 1])
    circuit.barrier()
    assert [list(mapping.items()) for mapping in final_measurement_mapping([circuit])] == [[(0, 2), (1, 3)]]


def test_without_numpy_arrays_are_lists():
    program = """
import sys
sys.modules["numpy"] = None
import spampipeline.m3 as mthree
mitigation = mthree.M3Mitigation()
mitigation.cals_from_matrices([[[0.75, 0.5], [0.25, 0.5]]])
assert mitigation.reduced_cal_matrix({"0": 1, "1": 1}, [0])[0] == [[0.75, 0.5], [0.25, 0.5]]
assert mitigation.apply_correction([{"0": 3, "1": 1}], [0]).expval() == [1]
"""
    subprocess.run([sys.executable, "-c", program], cwd=Path(mthree.__file__).parents[2], check=True)


def test_a_distance_of_0_corrects_nothing():
    mitigation = mthree.M3Mitigation()
    mitigation.cals_from_matrices([[[0.9, 0.05], [0.1, 0.95]]])
    quasi = mitigation.apply_correction({"0": 560, "1": 440}, [0], distance=0, return_mitigation_overhead=True)
    assert (quasi["0"], quasi.expval(), quasi.mitigation_overhead) == pytest.approx((0.56, 0.12, 1))
