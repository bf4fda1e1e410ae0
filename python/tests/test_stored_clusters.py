import pytest

import spampipeline as spam

FILE = {
    "qubits": [{"qubit": 0, "spam0": 0.05, "spam1": 0}, {"qubit": 4, "spam0": 0, "spam1": 0}],
    "clusters": [{"qubits": [0, 4], "matrix": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0.9, 0], [0, 0, 0.1, 1]]}],
}


def test_clusters_are_typed_and_shown():
    calibration = spam.Calibration.load(FILE)
    assert calibration.clusters[0].strength.value == pytest.approx(0.05)
    assert "Cluster 0,4" in str(calibration)


@pytest.mark.filterwarnings("error")
def test_only_json_keeps_clusters_and_the_other_formats_say_so(tmp_path):
    calibration = spam.Calibration.load(FILE)
    calibration.save(tmp_path / "kept.json")
    assert spam.Calibration.load(tmp_path / "kept.json").clusters == calibration.clusters
    for format in ("csv", "m3"):
        with pytest.warns(spam.SpamWarning, match="clustersLeftOut"):
            calibration.save(tmp_path / "lost", format)
