"""The repeat protocol, against shots that are drawn one by one."""

import json
import re
from collections import Counter

import numpy as np
import pytest
from sdks import need

import spampipeline as spam

DEVICE = {"qubitCount": 3}
PREPARATION = [0.0002, 0.002, 0.02]
LEAKED = [0.003, 0, 0.001]
MISREAD = np.array([0.006, 0.008])
FLIP = np.array([0.0003, 0.018])


def run(circuits):
    random = np.random.default_rng(1)
    return [sample(circuit.qasm, circuit.shots, random) for circuit in circuits]


def sample(qasm, shots, random):
    states = [(random.random(shots) < error).astype(int) for error in PREPARATION]
    leaked = [random.random(shots) < share for share in LEAKED]
    reads = []
    for name, number in re.findall(r"(\w+) \$(\d+);", qasm):
        assert name in ("x", "barrier", "measure")
        qubit = int(number)
        states[qubit] ^= name == "x"
        if name == "measure":
            reads.append((states[qubit] ^ (random.random(shots) < MISREAD[states[qubit]])) | leaked[qubit])
            states[qubit] ^= random.random(shots) < FLIP[states[qubit]]
    outcomes = sum(read << bit for bit, read in enumerate(reads))
    return {f"{outcome:0{len(reads)}b}": count for outcome, count in Counter(outcomes.tolist()).items()}


def test_uncoupled_qubits_get_their_preparation_errors_and_leaked_shares():
    calibration = spam.calibrate(run, DEVICE, ["repeat"])
    for qubit, planted, leaked in zip(calibration.qubits, PREPARATION, LEAKED):
        assert qubit.preparation.lower <= planted <= qubit.preparation.upper
        assert qubit.leaked.lower <= leaked <= qubit.leaked.upper
        assert qubit.repeat.leaked.value == qubit.leaked.value
        assert qubit.repeat.fits
        assert qubit.repeat.relaxation.value == pytest.approx(FLIP[1], abs=0.003)


def test_a_runner_that_leaves_out_the_middle_x_gets_an_interval_that_allows_for_leaked_starts():
    def run_gates_then_reads(circuits):
        random = np.random.default_rng(1)
        return [sample(without_flips(circuit), circuit.shots, random) for circuit in circuits]

    def without_flips(circuit):
        gates = [f"{gate.name} ${gate.qubits[0]};" for gate in circuit.gates]
        return " ".join(gates + [f"measure ${qubit};" for qubit in circuit.qubits])

    qubit = spam.calibrate(run_gates_then_reads, DEVICE, ["repeat"], shots=4096).qubits[0]
    assert qubit.leaked is None
    assert qubit.preparation.lower <= PREPARATION[0] <= qubit.preparation.upper


def test_qiskit_and_cirq_circuits_have_the_middle_x():
    need("qiskit", "cirq")
    import cirq

    circuit = spam.plan({"qubitCount": 1}, ["repeat"]).circuits[0]

    steps = [step.operation.name for step in spam.to_qiskit(circuit).data]
    assert steps[-5:] == ["measure", "measure", "x", "measure", "measure"]
    reads = cirq.Simulator().run(spam.to_cirq(circuit)).measurements
    assert [reads[f"c{bit}"].item() for bit in range(4)] == [0, 0, 1, 1]


def test_reversed_bits_are_refused():
    with pytest.raises(ValueError, match="wrong bit order"):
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


def test_the_midcircuit_protocol_reads_with_the_devices_own_instruction():
    device = {"qubitCount": 1, "midCircuitMeasure": "measure_2"}
    plan = spam.plan(device, protocols="midcircuit", shots=4096, seed=1)
    assert {circuit.read_with for circuit in plan.circuits} == {"measure", "measure_2"}

    calibration = plan.fit(spam.simulator_runner(device, seed=1)(plan.circuits))

    read = calibration.qubit(0).mid_circuit
    assert read.relaxation.value == pytest.approx(0.018, abs=4 * read.relaxation.std_error)
    table = calibration.tables()[-1]
    assert (table.protocol, table.rows[0][:2], table.units[2]) == ("midcircuit", [0, "measure_2"], "fraction")
