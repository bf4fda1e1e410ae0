from types import SimpleNamespace

import pytest
from fakes import qiskit_machine
from fakes.qiskit_machine import Backend, IBMBackend, SamplerV2
from machine import Machine, assert_planted_errors, line, parse

import spampipeline as spam


@pytest.fixture(autouse=True)
def qiskit(monkeypatch):
    qiskit_machine.install(monkeypatch)


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
def test_a_backend_gives_its_planted_errors_from_native_gates(gate):
    backend = Backend(Machine(), gate)
    assert_planted_errors(spam.calibrate(spam.backend_runner(backend), backend, shots=2_000_000))


@pytest.mark.parametrize("protocol", ["bounds", "repeat"])
def test_a_circuit_is_built_with_the_gates_of_its_qasm(protocol):
    circuit = spam.plan(line("ecr"), [protocol], seed=1).circuits[-1]
    built = spam.to_qiskit(dict(circuit), num_qubits=5)
    gates, measured = parse(circuit.qasm)
    assert built.gates == [(name, tuple(qubits), angle) for name, qubits, angle in gates]
    assert (built.measured, built.num_qubits, built.name) == (measured, 5, circuit.id)


@pytest.mark.parametrize("qasm", ["h $0;", "rz($", "x $99999999999;", "x $0;", "9 $0;"])
def test_a_circuit_that_is_not_ours_is_refused(qasm):
    with pytest.raises(ValueError, match="unchanged"):
        spam.to_qiskit({"id": "c", "shots": 1, "qubits": [0], "qasm": qasm})


def test_jobs_keep_to_the_limit_and_are_all_submitted_before_any_wait():
    backend = Backend(Machine(), max_circuits=5)
    plan = spam.plan(backend, ["bayes"], shots=800)
    counts = spam.backend_runner(backend, rep_delay=1e-4)(plan.circuits)
    assert [sum(each.values()) for each in counts] == [circuit.shots for circuit in plan.circuits]
    assert len({job.shots for job in backend.submissions}) == 2
    assert backend.events == ["submit"] * len(backend.submissions) + ["wait"] * len(backend.submissions)
    assert all(job.options == {"rep_delay": 1e-4} for job in backend.submissions)


def test_a_sampler_runs_untwirled_and_keeps_its_options():
    backend = IBMBackend(Machine())
    sampler = SamplerV2(mode=backend)
    assert_planted_errors(spam.calibrate(spam.sampler_runner(sampler), backend, shots=2_000_000))
    assert not any(job.options["enable_measure"] or job.options["enable_gates"] for job in backend.submissions)
    assert sampler.options.twirling.enable_measure


def test_an_ibm_backend_goes_through_a_sampler_within_its_limits_on_shots():
    backend = IBMBackend(Machine())
    circuits = spam.plan(backend, ["readout"], shots=8 * 2_500_000).circuits
    counts = spam.backend_runner(backend, rep_delay=1e-4)(circuits)
    assert [sum(each.values()) for each in counts] == [2_500_000] * 16
    assert {job.shots for job in backend.submissions} == {2_000_000, 500_000}
    assert max(job.shots * job.circuits for job in backend.submissions) == 10_000_000
    assert backend.submissions[0].options["rep_delay"] == 1e-4


def test_a_failed_submission_leaves_the_earlier_jobs_on_the_exception():
    backend = Backend(Machine(), max_circuits=10)
    submit = backend.run
    backend.run = lambda *arguments, **options: 1 / 0 if backend.events else submit(*arguments, **options)
    with pytest.raises(ZeroDivisionError) as caught:
        spam.calibrate(spam.backend_runner(backend), backend, ["readout"], shots=80)
    assert [sum(job.result().get_counts(9).values()) for job in caught.value.jobs] == [10]
    assert len(caught.value.plan.circuits) == 16


def test_a_target_gives_the_layout_errors_and_broken_parts():
    backend = IBMBackend(Machine(), "ecr")
    backend.target["ecr"][2, 1] = SimpleNamespace(error=1.0)
    del backend.target["sx"][2,]
    assert spam.device_of(backend) == {
        **line("ecr"),
        "name": "fake_line",
        "backend": "external",
        "brokenQubits": [2],
        "brokenCouplings": [[2, 1]],
        "readoutErrors": [0.01, 0.02, 0.03],
        "couplingErrors": [0.004, 1.0],
        "repetitionDelay": 500,
    }


def test_a_target_gives_the_durations_of_its_slowest_working_parts():
    backend = IBMBackend(Machine(), "ecr")
    backend.target["ecr"][2, 1] = SimpleNamespace(error=1.0, duration=9e-6)
    backend.target["measure"][0,] = SimpleNamespace(error=0.01, duration=1e-6)
    backend.target["measure"][1,] = SimpleNamespace(error=0.01, duration=1002e-6)
    assert spam.device_of(backend)["durations"] == {"measurement": pytest.approx(1002)}
    cost = spam.plan(backend, ["readout"], shots=8000).cost
    assert cost.seconds == pytest.approx(3.5 + 16_000 * (500 + 10 + 1002) / 1e6, abs=0.002)


@pytest.mark.parametrize("gate", ["x", "sx"])
def test_a_pulse_with_an_error_of_1_marks_its_qubit(gate):
    backend = Backend(Machine())
    backend.target[gate][1,] = SimpleNamespace(error=1)
    assert spam.device_of(backend)["uncalibratedQubits"] == [1]


def test_a_simulator_that_couples_every_pair_is_measured_along_a_line():
    backend = Backend(Machine())
    backend.target.update({name: {None: None} for name in backend.target})
    device = spam.device_of(backend)
    assert (device["couplings"], device["brokenQubits"]) == ([[0, 1], [1, 2]], [])


def test_a_backend_without_the_native_gates_is_refused():
    backend = Backend(Machine())
    del backend.target["sx"]
    with pytest.raises(ValueError, match="lacks sx"):
        spam.plan(backend)
