import pytest

import spampipeline as spam

# A qubit in 0, with errors of 0.02 and 0.10; and one with <Z> = 0.5.
EMPTY = [{"mask": "0", "counts": {"0": 980, "1": 20}}, {"mask": "1", "counts": {"0": 100, "1": 900}}]
HALF = [{"mask": "0", "counts": {"0": 760, "1": 240}}, {"mask": "1", "counts": {"0": 320, "1": 680}}]
PREPARATION = {"value": 0.01, "stdError": 0.001}
LAB = {"qubits": [{"qubit": 4, "spam0": 0.02, "spam1": 0.10, "preparation": PREPARATION}]}


def value(result):
    return result.expectations[0].value


def test_twirls_are_corrected_by_a_calibration_or_a_reference():
    calibrated = spam.Mitigator(LAB, shots=10_000)
    assert value(calibrated.mitigate(twirls=HALF, qubits=[4], observables="Z")) == pytest.approx(0.5 * 0.98)
    assert value(calibrated.mitigate({"0": 1440, "1": 560}, [4], twirled=True, observables="Z")) == pytest.approx(0.49)
    assert value(spam.Mitigator().mitigate(twirls=HALF, reference=EMPTY, observables="Z")) == pytest.approx(0.5)
    combined = calibrated.mitigate(twirls=HALF, qubits=[4], reference=EMPTY, method="combined", observables="Z")
    assert value(combined) == pytest.approx(0.5)


def test_a_batch_shares_its_reference():
    circuits = [{"twirls": HALF}, {"twirls": EMPTY}]
    results = spam.Mitigator().mitigate_batch(circuits=circuits, reference=EMPTY, observables="Z")
    assert [value(result) for result in results] == pytest.approx([0.5, 1])


def test_without_a_calibration_a_reference_is_needed():
    with pytest.raises(ValueError, match="reference"):
        spam.Mitigator().mitigate(twirls=HALF)
