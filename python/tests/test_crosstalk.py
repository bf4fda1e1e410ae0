import pytest

import spampipeline as spam

DEVICE = {
    "qubitCount": 3,
    "couplings": [[0, 1], [1, 2]],
    "twoQubitGate": "cz",
    "simulator": {
        "qubits": [{"readout0": 0.01, "readout1": 0.03}],
        "crosstalk": [{"qubit": 2, "source": 0, "readout0": 0.03}],
    },
}


def test_calibrate_finds_crosstalk_between_uncoupled_qubits():
    calibration = spam.calibrate(spam.simulator_runner(DEVICE, seed=1), DEVICE, ["crosstalk"], seed=1)
    (cluster,) = calibration.to_dict()["clusters"]
    assert cluster["qubits"] == [0, 2]
    assert cluster["matrix"][0b11][0b01] == pytest.approx(0.04 * 0.97, abs=0.007)
    assert calibration.qubit(1).spam1.value == pytest.approx(0.03, abs=0.005)
