import pickle
import random
from collections import Counter

import pytest

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

# All zeros is read right once in 200,000 shots.
WIDTH, ERROR = 400, 0.03
QUBITS = list(range(WIDTH))
CALIBRATION = {"qubits": [{"qubit": qubit, "spam0": ERROR, "spam1": ERROR} for qubit in QUBITS]}
ZEROS = "0" * WIDTH


@pytest.fixture(scope="module")
def counts():
    rng = random.Random(1)
    return dict(Counter("".join("01"[rng.random() < ERROR] for _ in QUBITS) for _ in range(200)))


def test_the_default_finds_an_outcome_that_was_never_read(counts):
    mitigator = pickle.loads(pickle.dumps(spam.Mitigator(CALIBRATION, shots=100_000)))

    for result in (mitigator.mitigate(counts, QUBITS), *mitigator.mitigate_batch([counts], QUBITS)):
        assert result.estimator == "mixture"
        assert result.estimator_reason
        assert result.probabilities[ZEROS] > 0.9


def test_the_inverse_can_be_asked_for(counts):
    result = spam.Mitigator(CALIBRATION, shots=100_000).mitigate(counts, QUBITS, estimator="inverse")

    assert result.estimator == "inverse"
    assert ZEROS not in result.probabilities


def test_an_unknown_estimator_is_refused(counts):
    with pytest.raises(spam.InvalidInputError, match="mixture"):
        spam.Mitigator(CALIBRATION).mitigate(counts, QUBITS, estimator="best")
