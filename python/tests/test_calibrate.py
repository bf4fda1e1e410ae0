import datetime
import json
import pickle
import statistics
from pathlib import Path

import numpy as np
import pytest
from machine import PREPARATION, READOUT0, Machine, assert_planted_errors, line

import spampipeline as spam

ROOT = Path(__file__).parents[2]
SAVED = ROOT / "tests" / "Fixtures" / "plan-1"
SHOTS = 2_000_000


@pytest.fixture(scope="module")
def plan():
    return spam.plan(line(), shots=SHOTS)


@pytest.fixture(scope="module")
def counts(plan):
    return Machine()(plan.circuits)


def reversed_keys(counts):
    return [{key[::-1]: count for key, count in each.items()} for each in counts]


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
def test_planted_errors_come_back(gate):
    assert_planted_errors(spam.calibrate(Machine(), line(gate), protocols=["separate"], shots=SHOTS))


def test_every_protocol_runs_with_its_options():
    calibration = spam.calibrate(
        Machine(),
        line(),
        ["bounds", "bayes", "detector", "pauli", "probe"],
        shots=100_000,
        qubits=range(2),
        groups=[[1, 0]],
        seed=1,
        estimator="symmetric",
        bayes={"parameters": 5, "priors": {"z0": [0.8, 1]}},
        bounds={"depths": [2, 4], "randomizations": 4},
        pauli={"depths": [1, 2, 4], "randomizations": 8},
    ).to_dict()
    qubit = calibration["qubits"][1]
    assert qubit["preparation"]["lower"] < PREPARATION[1] < qubit["preparation"]["upper"]
    assert qubit["bayes"]["z0"]["value"] > 0.8
    assert {"bounds", "detector", "probe"} <= set(qubit)
    assert [group["qubits"] for group in calibration["detectors"]] == [[1, 0]]
    assert sorted(calibration["pauli"][0]["qubits"]) == [0, 1]


def test_cooling_and_joint_find_the_planted_preparation_errors():
    calibration = spam.calibrate(Machine(), line(), ["cooling", "joint"], shots=SHOTS, groups=[[0, 1, 2]], seed=1)
    cooling = calibration.qubit(1).cooling
    assert cooling.preparation.value == pytest.approx(PREPARATION[1], abs=0.001)
    assert cooling.cooled.upper < cooling.preparation.lower
    (joint,) = calibration.joint
    assert (joint.qubits, joint.ancilla) == ([0, 2], 1)
    assert joint.probabilities[0b10].value == pytest.approx((1 - PREPARATION[0]) * PREPARATION[2], abs=0.001)
    assert abs(joint.covariances[0][1].value) < 4 * joint.covariances[0][1].std_error
    assert spam.Calibration.load(calibration.to_dict()).joint == calibration.joint


def test_the_cost_is_that_of_the_circuits():
    plan = spam.plan(line(usd_per_second=2), shots=4096)
    executions = sum(circuit.shots for circuit in plan.circuits)
    assert (plan.cost.circuits, plan.cost.executions) == (len(plan.circuits), executions)
    # The delay, 10 microseconds, a measurement of 2, and less than 1 of gates.
    assert 262e-6 < (plan.cost.seconds - 3.5 * plan.cost.jobs) / executions < 263e-6
    assert plan.cost.usd == pytest.approx(2 * plan.cost.seconds, abs=0.01)


def test_nothing_runs_above_max_seconds():
    machine = Machine()
    with pytest.raises(ValueError, match="max_seconds is 3"):
        spam.calibrate(machine, line(), max_seconds=3)
    assert machine.calls == 0


def test_a_saved_plan_fits_later_at_the_time_given(plan, counts, tmp_path):
    plan.save(tmp_path / "plan.json")
    time = datetime.datetime(2026, 1, 5, 6, tzinfo=datetime.timezone.utc)
    calibration = spam.Plan.load(tmp_path / "plan.json").fit(counts, measured_at=time)
    assert_planted_errors(calibration)
    assert calibration.to_dict()["measuredAt"] == "2026-01-05T06:00:00Z"


def test_a_plan_of_the_first_format_still_fits():
    assert_planted_errors(spam.Plan.load(SAVED / "plan.json").fit(json.loads((SAVED / "counts.json").read_text())))


@pytest.mark.parametrize(
    "damage, message",
    [
        (lambda plan: plan.update(formatVersion=99), "Upgrade"),
        (lambda plan: plan.pop("circuits"), "not a saved plan"),
        (lambda plan: plan["circuits"].pop(0), "lacks circuits"),
        (lambda plan: plan["circuits"][0]["qubits"].reverse(), "c0000"),
        (lambda plan: plan["circuits"][0]["parts"][0].update(group=9), "unknown group"),
    ],
)
def test_a_damaged_plan_is_refused(damage, message, tmp_path):
    saved = json.loads((SAVED / "plan.json").read_text())
    damage(saved)
    (tmp_path / "plan.json").write_text(json.dumps(saved))
    with pytest.raises(ValueError, match=message):
        spam.Plan.load(tmp_path / "plan.json")


def test_a_readout_sweep_is_laid_over_an_earlier_calibration(plan, counts):
    earlier = plan.fit(counts, measured_at="2026-01-05T06:00:00Z")
    later = spam.calibrate(Machine(), line(), "readout", SHOTS, qubits=[0], earlier=earlier)
    assert_planted_errors(later)
    assert later.qubits[0].preparation.value == earlier.qubits[0].preparation.value
    assert later.qubits[0].spam0.value != earlier.qubits[0].spam0.value


def test_precision_is_reached_from_an_earlier_calibration(plan, counts):
    with pytest.raises(ValueError, match="earlier calibration"):
        spam.plan(line(), precision=0.001)
    calibration = spam.calibrate(Machine(), line(), precision=0.001, earlier=plan.fit(counts))
    errors = [qubit.preparation.std_error for qubit in calibration.qubits]
    assert statistics.median(errors) == pytest.approx(0.001, rel=0.2)


def test_seconds_buy_the_forecast_precision_from_a_saved_plan(plan, counts, tmp_path):
    spam.plan(line(), seconds=60, earlier=plan.fit(counts)).save(tmp_path / "plan.json")
    saved = spam.Plan.load(tmp_path / "plan.json")
    assert 59 < saved.cost.seconds <= 60
    errors = [qubit.preparation.std_error for qubit in saved.run(Machine()).qubits]
    assert statistics.median(errors) == pytest.approx(saved.forecast.precision.separate.median, rel=0.2)


def test_too_few_counts_are_refused_by_the_circuit(plan, counts):
    with pytest.raises(ValueError, match=f"circuit {plan.circuits[-1].id} is the first without"):
        plan.fit(counts[:-1])


def test_counts_of_the_wrong_width_are_refused_by_the_circuit(plan, counts):
    with pytest.raises(ValueError, match="Circuit c0003.*5 bits"):
        plan.fit([*counts[:3], {"01010": 7}, *counts[4:]])


def test_reversed_bits_are_refused_and_the_paid_counts_are_kept():
    with pytest.raises(ValueError, match="at the left they fit") as caught:
        spam.calibrate(lambda circuits: iter(reversed_keys(Machine()(circuits))), line(), shots=SHOTS)
    error = pickle.loads(pickle.dumps(caught.value))
    assert_planted_errors(error.plan.fit(error.counts, bit_order="left"))


def test_a_bit_order_that_the_circuits_cannot_show_warns(plan, counts):
    with pytest.warns(spam.SpamWarning, match="bitOrderUnchecked"):
        spam.calibrate(lambda circuits: reversed_keys(Machine()(circuits)), line(), ["readout"], shots=1024)
    assert "bitOrderUnchecked" not in str(plan.fit(counts).to_dict())


def test_a_wrongly_stated_bit_order_is_refused(plan, counts):
    with pytest.raises(ValueError, match="at the right they fit"):
        plan.fit(counts, bit_order="left")


@pytest.mark.parametrize("dead", [[0], [0, 2], [0, 1, 2]])
def test_dead_qubits_are_marked_and_not_taken_for_a_bit_order(dead):
    calibration = spam.calibrate(Machine(dead), line(), shots=4096)
    assert [qubit.qubit for qubit in calibration.qubits if qubit.status == "dead"] == dead


def test_counts_that_came_before_a_run_failed_are_kept():
    def run(circuits):
        yield from Machine()(circuits[:3])
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        spam.calibrate(run, line())
    assert len(caught.value.counts) == 3
    assert caught.value.plan.protocols == ["readout", "separate"]


def test_a_device_file_serves_the_service_and_python_alike():
    calibration = spam.calibrate(Machine(), ROOT / "examples" / "lab.json", ["readout"], SHOTS)
    spam0 = (1 - PREPARATION[0]) * READOUT0[0] + PREPARATION[0] * 0.95
    assert calibration.qubits[0].spam0.value == pytest.approx(spam0, abs=5e-4)


def test_ibm_files_give_a_device_and_its_twin(tmp_path):
    qubit = [{"name": "prob_meas1_prep0", "value": 0.02}, {"name": "prob_meas0_prep1", "value": 0.06}]
    gate = {"gate": "ecr", "qubits": [1, 0], "parameters": [{"name": "gate_error", "value": 0.01}]}
    files = [tmp_path / "configuration.json", tmp_path / "properties.json"]
    files[0].write_text(json.dumps({"n_qubits": 2, "basis_gates": ["ecr"], "coupling_map": [[1, 0]]}))
    properties = {"last_update_date": "2026-01-05T06:00:00Z", "qubits": [qubit] * 2, "gates": [gate]}
    files[1].write_text(json.dumps(properties))
    calibration = spam.calibrate(spam.simulator_runner(files, seed=1), files, shots=SHOTS)
    assert calibration.qubits[1].spam1.value == pytest.approx(0.06, abs=1e-3)


@pytest.mark.parametrize(
    "device, settings, message",
    [
        (line(), {"protocols": ["seperate"]}, "no protocol"),
        (line(), {"shot": 100}, "shot"),
        (line(), {"qubits": [3]}, "no qubit 3"),
        ({"qubitCount": 2, "couplings": [[0, 1]]}, {}, "twoQubitGate"),
        ("no-such-file.json", {}, "no-such-file"),
        (7, {}, "device is a"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(device, settings, message):
    machine = Machine()
    with pytest.raises(spam.InvalidInputError, match=message):
        spam.calibrate(machine, device, **settings)
    assert machine.calls == 0


@pytest.mark.parametrize(
    "reshape, bit_order",
    [
        (lambda each: {int(key, 2): count for key, count in each.items()}, "right"),
        (lambda each: {tuple(map(int, key[::-1])): count for key, count in each.items()}, None),
        (lambda each: [key for key, count in each.items() for _ in range(count)], None),
        (lambda each: np.repeat([list(map(int, key[::-1])) for key in each], list(each.values()), axis=0), None),
    ],
    ids=["integers", "tuples", "memory", "array"],
)
def test_counts_in_any_form_give_the_same_calibration(reshape, bit_order):
    plan = spam.plan(line(), shots=1024)
    counts = Machine()(plan.circuits)
    time = "2026-01-05T06:00:00Z"
    expected = plan.fit(counts, measured_at=time).qubits
    reshaped = list(map(reshape, counts))
    assert plan.fit(reshaped, measured_at=time, bit_order=bit_order).qubits == expected


def test_counts_may_come_by_id_or_in_a_file(plan, counts, tmp_path):
    assert_planted_errors(plan.fit({circuit.id: each for circuit, each in zip(plan.circuits[::-1], counts[::-1])}))
    (tmp_path / "counts.json").write_text(json.dumps(counts))
    assert_planted_errors(plan.fit(tmp_path / "counts.json"))


def test_a_plan_takes_every_field_of_the_services_definition():
    device = {"preset": "yu-wei-7", "brokenQubits": [3], "retention": {"countsDays": 30}, "readsMidCircuit": True}
    plan = spam.plan(device, shots=64)
    assert plan.protocols == ["readout", "repeat"]
    assert set(plan.circuits[0].qubits) == {0, 1, 2, 4, 5, 6}


def test_a_plan_is_priced_for_the_jobs_that_a_runner_submits():
    assert spam.plan({"qubitCount": 1}, protocols="readout", shots=8_000_000).cost.jobs == 2
