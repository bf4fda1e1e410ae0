"""The repeat protocol, against shots that are drawn one by one."""

import json
from collections import Counter

import numpy as np
import pytest
from machine import parse

import spampipeline as spam

DEVICE = {"qubitCount": 3}
PREPARATION = [0.0002, 0.002, 0.02]
MISREAD = np.array([0.006, 0.008])
FLIP = np.array([0.0003, 0.018])


def run(circuits):
    random = np.random.default_rng(1)
    return [sample(*parse(circuit.qasm), circuit.shots, random) for circuit in circuits]


def sample(gates, measured, shots, random):
    states = [(random.random(shots) < error).astype(int) for error in PREPARATION]
    for name, (qubit,), _ in gates:
        assert name in ("x", "barrier")
        states[qubit] ^= name == "x"
    outcomes = np.zeros(shots, int)
    for bit, qubit in enumerate(measured):
        outcomes |= (states[qubit] ^ (random.random(shots) < MISREAD[states[qubit]])) << bit
        states[qubit] ^= random.random(shots) < FLIP[states[qubit]]
    return {f"{outcome:0{len(measured)}b}": count for outcome, count in Counter(outcomes.tolist()).items()}


def test_uncoupled_qubits_get_their_preparation_errors():
    calibration = spam.calibrate(run, DEVICE, ["repeat"])
    for qubit, planted in zip(calibration.qubits, PREPARATION):
        assert qubit.preparation.lower <= planted <= qubit.preparation.upper
        assert qubit.repeat.fits
        assert qubit.repeat.relaxation.value == pytest.approx(FLIP[1], abs=0.003)


def test_reversed_bits_are_refused():
    with pytest.raises(ValueError, match="first read looks like its last"):
        spam.calibrate(run, DEVICE, ["repeat"], bit_order="left")


def test_a_saved_plan_keeps_its_reads_and_a_changed_one_is_refused(tmp_path):
    path = tmp_path / "plan.json"
    spam.plan(DEVICE, ["repeat"], shots=2048).save(path)
    assert spam.Plan.load(path).run(run).qubits[0].repeat.reads == 4

    saved = json.loads(path.read_text())
    saved["circuits"][0]["parts"][0]["reads"] = 2_000_000_000
    path.write_text(json.dumps(saved))
    with pytest.raises(ValueError, match="damaged"):
        spam.Plan.load(path)


def test_the_simulators_leakage_is_warned_of():
    noise = {"preparation": 0.001, "readout0": 0.006, "readout1": 0.008, "readLeakage": 0.02}
    runner = spam.simulator_runner({**DEVICE, "simulator": {"qubits": [noise]}}, seed=1)
    with pytest.warns(UserWarning, match="may leak"):
        assert not spam.calibrate(runner, DEVICE, ["repeat"]).qubits[0].repeat.fits


def test_both_methods_show_with_the_one_that_is_used():
    device = {
        "qubitCount": 2,
        "couplings": [[0, 1]],
        "twoQubitGate": "cz",
        "simulator": {
            "qubits": [{"preparation": 0.002, "readout0": 0.02, "readout1": 0.03}],
            "couplers": [{"depolarizing": 0.01}],
        },
    }
    qubit = spam.calibrate(spam.simulator_runner(device, seed=1), device, ["separate", "repeat"]).qubits[0]
    assert (qubit.preparation_source.method, qubit.cross_check.agreement) == ("repeat", "agree")
    assert qubit.preparation.value == qubit.cross_check.repeat.value
    assert qubit.preparation.upper < qubit.cross_check.separate.upper
