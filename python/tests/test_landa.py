import pytest

import spampipeline as spam

DEVICE = {
    "qubitCount": 2,
    "couplings": [[0, 1]],
    "twoQubitGate": "cz",
    "simulator": {
        "qubits": [{"readout0": 0.01, "readout1": 0.03, "overRotation": 0.01}],
        "disturbances": [{"qubit": 1, "source": 0, "readout": 0.02}],
    },
}


def test_a_planted_disturbance_and_over_rotation_come_back_typed():
    run = spam.simulator_runner(DEVICE, seed=1)
    with pytest.warns(Warning, match="driven or measured with it"):
        calibration = spam.calibrate(run, DEVICE, ["parallel", "pingpong"], seed=1, pingpong={"repetitions": 30})
    qubit = calibration.qubit(1)
    assert qubit.parallel.together.spam0.value == pytest.approx(0.0296, abs=0.005)
    assert qubit.parallel.alone.spam0.value == pytest.approx(0.01, abs=0.003)
    assert qubit.parallel.alone.tilt_x.value == pytest.approx(0, abs=0.03)
    assert qubit.pingpong.theta.value == pytest.approx(0.01, abs=0.0005)
