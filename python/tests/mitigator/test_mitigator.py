import copy
import datetime
import gc
import json
import math
import pickle
import warnings

import lab
import numpy as np
import pytest
from lab import COUNTS, EACH_Z, QUBITS, assert_read_rightly, codes, values, z

import spampipeline as spam
from spampipeline import _native

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

UTC = datetime.timezone.utc
IBM_CSV = "Qubit,Readout assignment error,Prob meas0 prep1,Prob meas1 prep0\n0,0.02,0.03,0.01\n1,0.04,0.06,0.02\n"

# δ_SP is 0.05, and δ_M is 0.02 for either state.
SPAM = 0.05 * 0.98 + 0.95 * 0.02
SEPARATED = {"qubits": [{"qubit": 0, "spam0": SPAM, "spam1": SPAM, "preparation": 0.05}]}


def bit(ones, shots=100_000):
    return {"0": round(shots * (1 - ones)), "1": round(shots * ones)}


def test_the_distribution_is_the_inverse_of_the_tensor_product():
    matrix = np.eye(1)
    for e0, e1 in (lab.ERRORS[qubit] for qubit in QUBITS):
        matrix = np.kron([[1 - e0, e1], [e0, 1 - e1]], matrix)
    keys = [format(index, "03b") for index in range(8)]
    expected = np.linalg.solve(matrix, [COUNTS.get(key, 0) / 1000 for key in keys])

    result = lab.mitigator().mitigate(COUNTS, QUBITS, marginals=[[1]], raw_counts=True)

    assert result.quasi_probabilities == pytest.approx(dict(zip(keys, expected)))
    assert type(result.probabilities) is dict and sum(result.probabilities.values()) == pytest.approx(1)
    assert result.marginals[0].quasi_probabilities["1"] == pytest.approx((1 - z(2, 0.3)) / 2)
    assert result.raw_counts == COUNTS
    assert (result.method, result.input.qubits, result.calibration.id) == ("combined", QUBITS, None)


def test_the_error_bar_holds_the_shots_of_the_counts_and_of_the_calibration():
    mitigator = spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0.05, "spam1": 0.05}]}, shots=10_000)
    expectation = mitigator.mitigate(bit(0.5, 10_000), [0], observables="Z").expectations[0]
    assert expectation.shot_error == pytest.approx(0.01 / 0.9, rel=1e-2)
    assert expectation.calibration_error == pytest.approx(math.sqrt(2 * 0.05 * 0.95 / 10_000) / 0.9, rel=1e-2)
    assert expectation.std_error == pytest.approx(math.hypot(expectation.shot_error, expectation.calibration_error))


def test_flipped_counts_remove_the_preparation_error():
    mitigator = spam.Mitigator(SEPARATED)
    idle, flipped = bit(SPAM), bit(1 - SPAM)
    assert values(mitigator.mitigate(idle, [0], observables="Z", method="readout")) == pytest.approx([0.9])
    for given in ({0: flipped}, {(0,): flipped}, [{"qubits": [0], "counts": flipped}]):
        result = mitigator.mitigate(idle, [0], observables="Z", flipped=given)
        assert (result.method, values(result)) == ("separate", pytest.approx([1]))

    circuits = [{"counts": idle, "flipped": {0: flipped}}, {"counts": idle, "method": "readout", "observables": "0"}]
    results = mitigator.mitigate_batch(circuits=circuits, qubits=[0], observables="Z")
    assert [values(result)[0] for result in results] == pytest.approx([1, 0.95])


def test_a_fault_in_a_batch_names_its_entry():
    with pytest.raises(spam.InvalidInputError, match="Entry 1 .*negative"):
        lab.mitigator().mitigate_batch([COUNTS, {"001": -1}], QUBITS)


def test_a_plan_shares_its_budget():
    plan = spam.Mitigator(SEPARATED).plan([0], shots=50_000)
    assert [flip.qubits for flip in plan.flipped] == [[0]]
    assert 0 < plan.flipped[0].shots < plan.raw_shots
    assert plan.raw_shots + plan.flipped[0].shots == 50_000


def test_tomography_finds_a_complex_state():
    """The Bloch vector (0, 0.6, 0) has fidelity 0.8 with +Y, and purity 0.68."""
    e0, e1 = lab.ERRORS[3]
    ones = {"X": 0.5, "Y": 0.2, "Z": 0.5}
    settings = {each.basis: bit(e0 + (1 - e0 - e1) * ones[each.basis]) for each in spam.tomography_bases([3])}

    state = lab.mitigator().tomography(settings, [3], target=np.array([1, 1j]) / math.sqrt(2))

    assert np.asarray(state.density_matrix) == pytest.approx(np.array([[0.5, -0.3j], [0.3j, 0.5]]), abs=1e-3)
    assert (state.fidelity, state.purity) == pytest.approx((0.8, 0.68), abs=1e-3)
    assert state.fidelity_lower < 0.8 < state.fidelity_upper
    assert 0 < state.fidelity_std_error < state.fidelity_upper - state.fidelity


def test_tomography_allows_for_drift_unless_it_is_told_of_none():
    def fit(**options):
        settings = {"X": bit(0.5), "Y": bit(0.5), "Z": bit(0.2)}
        return lab.mitigator().tomography(settings, [3], target=[1, 0], **options)

    usual, steady = fit(), fit(drift=0)

    assert usual.drift_error > steady.drift_error == 0
    assert usual.fidelity_lower < steady.fidelity_lower < steady.fidelity == usual.fidelity
    with pytest.raises(ValueError, match="drift is -1"):
        fit(drift=-1)


def test_tomography_reports_progress_and_stops_when_the_callback_raises():
    settings = {each.basis: {"00": 5, "01": 4, "10": 6, "11": 5} for each in spam.tomography_bases([0, 3])}
    fractions = []

    lab.mitigator().tomography(settings, [0, 3], estimator="bme", progress=fractions.append)

    assert fractions == sorted(fractions) and fractions[0] >= 0 and fractions[-1] == 1
    with pytest.raises(ZeroDivisionError):
        lab.mitigator().tomography(settings, [0, 3], estimator="bme", progress=lambda _: 1 / 0)


def decay(depth):
    """A bit that flips in 5% of layers, with a SPAM factor of 0.9."""
    return bit((1 - 0.9 * 0.9**depth) / 2, shots=10**8)


def test_a_pauli_fit_is_free_of_spam():
    decays = {depth: decay(depth) for depth in (1, 2, 4, 8)}
    rows = "".join(f"{depth},{key},{n}\n" for depth, counts in decays.items() for key, n in counts.items())
    listed = [{"depth": depth, "counts": counts} for depth, counts in decays.items()]
    for given in (decays, listed, json.dumps(listed), json.dumps({"decays": listed}), "depth,outcome,count\n" + rows):
        fit = spam.fit_pauli(given, predict=[16])
        assert fit.error_rates["1"] == pytest.approx(0.05, abs=1e-6)
        assert fit.qubit_spam_factors[0].value == pytest.approx(0.9, abs=1e-6)
        assert fit.predictions[0].probabilities["1"] == pytest.approx((1 - 0.9**17) / 2, abs=1e-6)


def test_a_calibrations_pauli_noise_predicts_and_mitigates():
    noise = {
        "qubits": [0],
        "errorRates": {"0": 0.95, "1": 0.05},
        "correlations": [[1]],
        "qubitErrorRates": [0.05],
        "qubitSpamFactors": [0.9],
        "decays": {"spamFactors": [1, 0.9], "eigenvalues": [1, 0.9]},
    }
    # The readout is symmetric, but preparing 1 takes a pulse, which 20 of the 24 Cliffords of a layer have.
    spam1 = (1 - 0.9 * 0.9 ** (24 / 20)) / 2
    mitigator = spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0.05, "spam1": spam1}], "pauli": [noise]})
    prediction = mitigator.predict([0], 3, counts=decay(3))
    assert prediction.probabilities["1"] == pytest.approx((1 - 0.9**4) / 2)
    assert prediction.divergence == pytest.approx(0, abs=1e-9)
    assert values(mitigator.mitigate(decay(3), [0], observables="Z", method="pauli", depth=3)) == pytest.approx([1])


def test_corrections_turn_the_bloch_vector_to_z():
    bayes = {"x0": 0.03, "y0": 0.04, "z0": 0.98, "pi0": 0.51, "piZ": 0.47}
    mitigator = spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0.03, "spam1": 0.05, "bayes": bayes}]})
    correction = mitigator.corrections().qubits[0]
    assert (correction.rz, correction.ry) == pytest.approx((-math.atan2(0.04, 0.03), -math.atan2(0.05, 0.98)))
    assert correction.rotate and not mitigator.corrections([0], threshold=0.06).qubits[0].rotate
    assert mitigator.calibration.qubits[0].bayes.pi_z.value == 0.47


def test_ibms_csv_takes_its_time_from_its_name(tmp_path):
    path = tmp_path / "ibm_lab_calibrations_2026-01-05T06_30_00Z.csv"
    path.write_text(IBM_CSV)
    measured = datetime.datetime(2026, 1, 5, 6, 30, tzinfo=UTC)
    for mitigator in (spam.Mitigator(path), spam.Mitigator(spam.Calibration.load(str(path)))):
        fresh = mitigator.mitigate(bit(0.5), [1], at=measured)
        late = mitigator.mitigate(bit(0.5), [1], at=measured + datetime.timedelta(days=60))
        assert fresh.calibration.measured_at == measured
        assert len(late.warnings) == len(fresh.warnings) + 1


@pytest.mark.parametrize(
    "name, format, dialect", [("a.json", None, "spamPipeline"), ("a.csv", None, "table"), ("m3.json", "m3", "m3")]
)
def test_a_saved_calibration_gives_the_same_results(tmp_path, name, format, dialect):
    spam.Calibration.load(lab.CALIBRATION).save(tmp_path / name, format)
    mitigator = spam.Mitigator(tmp_path / name)
    assert_read_rightly(mitigator.mitigate(COUNTS, QUBITS, observables=EACH_Z))
    assert mitigator.calibration.input.dialect == dialect


def test_advice_names_pythons_arguments(tmp_path):
    mitigator = spam.Mitigator(IBM_CSV)
    result = mitigator.mitigate(bit(0.5), [0], observables="Z")
    messages = {warning.code: warning.message for warning in result.warnings}
    assert "Mitigator's shots" in messages["calibrationErrorUnknown"]
    with pytest.raises(spam.InvalidInputError, match="json, csv, m3"):
        mitigator.calibration.save(tmp_path / "a.xml", "xml")


def test_a_calibration_has_typed_fields_and_none_for_what_was_not_measured():
    calibration = spam.Calibration.load(SEPARATED)
    qubit = calibration.qubits[0]
    assert (qubit.preparation.value, qubit.readout0.value) == pytest.approx((0.05, 0.02))
    assert (qubit.bayes, qubit.preparation.std_error, calibration.measured_at) == (None, None, None)
    assert calibration.couplers == []
    calibration.to_dict()["qubits"].clear()
    assert spam.Calibration.load(calibration.to_dict()).qubit(0) == qubit
    with pytest.raises(AttributeError):
        qubit.preperation


def test_fields_of_a_newer_service_are_reachable():
    result = spam.MitigationResult({"newPart": {"byKey": {"01": 1}}, "calibration": {"newId": 7}})
    assert (result.new_part.by_key, result.calibration.new_id) == ({"01": 1}, 7)
    assert {"new_part", "probabilities"} <= set(dir(result))


def test_times_with_seven_decimals_are_read():
    time = spam.Calibration({"measuredAt": "2026-01-05T06:00:00.1234567Z"}).measured_at
    assert time == datetime.datetime(2026, 1, 5, 6, 0, 0, 123456, UTC)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_outlives_its_original_whose_handle_is_closed(duplicate):
    original = lab.mitigator()
    expected = original.mitigate(COUNTS, QUBITS, observables=EACH_Z)
    handle, twin = original._analyst.handle.open(), duplicate(original)
    copied = duplicate(expected)
    assert copied == expected
    del original
    gc.collect()
    assert twin.mitigate(COUNTS, QUBITS, observables=EACH_Z) == expected
    assert json.loads(json.dumps(expected.to_dict()))["shots"] == 1000
    del twin
    gc.collect()
    assert _native.ask("closeMitigator", handle) is False


def test_warnings_point_at_the_callers_line_and_stay_in_the_result():
    poor = spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0.2, "spam1": 0.2}]}, shots=1000)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        results = poor.mitigate_batch([bit(0.5), bit(0.4)], [0])
    assert [(each.category, each.message.code, each.filename) for each in caught] == [
        (spam.SpamWarning, "poorQubit", __file__)
    ]
    assert [codes(result) for result in results] == [["poorQubit"]] * 2
    assert pickle.loads(pickle.dumps(caught[0].message)).code == "poorQubit"
    with warnings.catch_warnings(), pytest.raises(spam.SpamWarning):
        warnings.filterwarnings("error", "poorQubit")
        poor.mitigate(bit(0.5), [0])
