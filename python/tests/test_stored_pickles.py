"""What ad0b305 pickled still opens. Its qubit 0 has errors of 0.2 and 0.03, so an even state reads 1 in 58.5%."""

import pickle
from pathlib import Path

import pytest

import spampipeline as spam

SAVED = Path(__file__).parents[2] / "tests" / "Fixtures" / "pickle-1"


def load(name):
    return pickle.loads((SAVED / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")
def test_a_mitigator_keeps_its_calibration_and_its_alerts():
    mitigator = load("mitigator")
    result = mitigator.mitigate({"0": 415, "1": 585}, [0])
    assert result.probabilities["1"] == pytest.approx(0.5)
    assert "openAlert" in [warning.code for warning in result.warnings]
    assert mitigator.calibration.qubit(1).spam1.value == pytest.approx(0.03)


def test_a_result_keeps_its_distribution():
    result = load("result")
    assert result.probabilities == pytest.approx({"0": 0.5, "1": 0.5})
    assert result.to_dict()["expectations"][0]["value"] == pytest.approx(0, abs=1e-9)


def test_a_calibration_keeps_the_parts_that_had_been_read():
    calibration = load("calibration")
    assert calibration == spam.Calibration(calibration.to_dict())
    assert calibration.qubit(0).repeat.preparation.value == pytest.approx(0.0058125, abs=1e-7)
