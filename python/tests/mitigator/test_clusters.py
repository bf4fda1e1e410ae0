import pytest

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

# Two qubits that flip together in a tenth of the shots, and never alone.
MATRIX = [[0.9, 0, 0, 0.1], [0, 0.9, 0.1, 0], [0, 0.1, 0.9, 0], [0.1, 0, 0, 0.9]]
PAIR = {
    "qubits": [{"qubit": qubit, "spam0": 0.1, "spam1": 0.1} for qubit in (0, 1)],
    "clusters": [{"qubits": [0, 1], "matrix": MATRIX}],
}
COUNTS = {"00": 900, "11": 100}


def test_clusters_are_used_unless_correlations_is_false():
    mitigator = spam.Mitigator(PAIR)

    jointly = mitigator.mitigate(COUNTS, [0, 1], observables="ZZ")
    alone = mitigator.mitigate(COUNTS, [0, 1], observables="ZZ", correlations=False)
    (in_batch,) = mitigator.mitigate_batch([COUNTS], [0, 1], observables="ZZ", correlations=False)

    assert jointly.expectations[0].value == pytest.approx(1)
    assert jointly.clusters == [[0, 1]]
    assert alone.expectations[0].value == in_batch.expectations[0].value == pytest.approx(1 / 0.64)
    assert alone.clusters is None
