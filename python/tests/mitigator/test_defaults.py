"""What a call with no options gets."""

import collections
import datetime
import pickle
import random
import warnings

import pytest

import spampipeline as spam

NOON = datetime.datetime(2026, 1, 5, 12, tzinfo=datetime.timezone.utc)


def mitigator(width, **more):
    qubits = [{"qubit": qubit, "spam0": 0.02, "spam1": 0.02, **more} for qubit in range(width)]
    return spam.Mitigator({"measuredAt": NOON, "qubits": qubits}, shots=100_000)


def uniform(width, shots):
    source = random.Random(1)
    return dict(collections.Counter(f"{source.getrandbits(width):0{width}b}" for _ in range(shots)))


def test_a_known_preparation_error_stays_in_the_result():
    counts = {"0": 98_000, "1": 2000}
    known = mitigator(1, preparation={"value": 0.01, "stdError": 0}).mitigate(counts, [0], observables="Z", at=NOON)
    unknown = mitigator(1).mitigate(counts, [0], observables="Z", at=NOON)
    assert (known.method, known.expectations[0].value) == ("readout", pytest.approx(0.98))
    assert (unknown.method, unknown.expectations[0].value) == ("combined", pytest.approx(1))
    assert unknown.expectations[0].lower < 0.96
    assert unknown.expectations[0].dominant == "preparation"


def test_a_stated_drift_reaches_observables_and_marginals():
    result = mitigator(1).mitigate({"0": 980, "1": 20}, [0], observables="Z", marginals=[[0]], drift=0.1, at=NOON)
    z = result.expectations[0]
    assert 0.1 * 0.04 / 0.96 < z.drift_error < 0.1 * 0.06 / 0.96
    assert result.marginals[0].drift_errors["1"] == pytest.approx(z.drift_error / 2)
    assert result.probabilities and not result.warnings


def test_a_distribution_beside_an_observable_is_found_when_it_is_read_with_its_warnings():
    counts = uniform(30, 500)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = mitigator(30).mitigate(counts, range(30), observables="Z[0]", at=NOON)
        assert result.warnings == []
    with pytest.warns(spam.SpamWarning, match="tooFewShots"):
        at_once = mitigator(30).mitigate(counts, range(30), observables="Z[0]", distribution=True, at=NOON)
    copy = pickle.loads(pickle.dumps(result))
    counts.clear()

    for lazy in (result, copy):
        with pytest.warns(spam.SpamWarning, match="tooFewShots"):
            assert sum(lazy.probabilities.values()) == pytest.approx(1)
        assert [warning.code for warning in lazy.warnings] == ["tooFewShots"]
        assert lazy.to_dict() == at_once.to_dict()


def test_each_result_of_a_batch_gets_its_own_distribution():
    document = {"first": {"0": 980, "1": 20}, "second": {"0": 20, "1": 980}}
    results = mitigator(1).mitigate_batch(document, [0], observables="Z", at=NOON)
    assert [max(each.probabilities, key=each.probabilities.get) for each in reversed(results)] == ["1", "0"]


def test_many_keys_come_back_whole():
    counts = uniform(40, 20_000)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        perfect = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(40)]})
        found = perfect.mitigate(counts, range(40), estimator="inverse").probabilities
    assert found == pytest.approx({key: count / 20_000 for key, count in counts.items()})
