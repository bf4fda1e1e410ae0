import math

import pytest
from machine import Machine, assert_planted_errors, combined_errors, line, parse
from sdks import need

import spampipeline as spam

need("qiskit", "qiskit_aer")

from backends import ExactBackend, gates_of, readout_noise  # noqa: E402
from fakes import ibm_runtime  # noqa: E402
from fakes.ibm_runtime import FakeBackend, IBMBackend, SamplerV2  # noqa: E402
from qiskit import QuantumCircuit  # noqa: E402
from qiskit.circuit.library import iSwapGate  # noqa: E402
from qiskit.primitives import BackendSamplerV2, StatevectorSampler  # noqa: E402
from qiskit.providers.basic_provider import BasicSimulator  # noqa: E402
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit.transpiler import InstructionProperties  # noqa: E402
from qiskit_aer import AerSimulator, primitives  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error:bitOrderUnchecked", "error:noErrorsSeen")


@pytest.fixture(autouse=True)
def runtime(monkeypatch):
    ibm_runtime.install(monkeypatch)


@pytest.mark.parametrize("gate", ["cx", "cz", "ecr"])
def test_a_backend_gives_its_planted_errors_from_native_gates(gate):
    backend = ExactBackend(Machine(), gate)
    assert_planted_errors(spam.calibrate(spam.backend_runner(backend), backend, shots=2_000_000))


@pytest.mark.parametrize("protocol", ["bounds", "repeat"])
def test_a_circuit_is_built_with_the_gates_of_its_qasm(protocol):
    circuit = spam.plan(line("ecr"), [protocol], seed=1).circuits[-1]
    built = spam.to_qiskit(dict(circuit), num_qubits=5)
    gates, measured = parse(circuit.qasm)
    assert gates_of(built) == ([(name, tuple(qubits), angle) for name, qubits, angle in gates], measured)
    assert (built.num_qubits, built.name) == (5, circuit.id)


@pytest.mark.parametrize("qasm", ["h $0;", "rz($", "x $99999999999;", "x $0;", "9 $0;"])
def test_a_circuit_that_is_not_ours_is_refused(qasm):
    with pytest.raises(ValueError, match="unchanged"):
        spam.to_qiskit({"id": "c", "shots": 1, "qubits": [0], "qasm": qasm})


def test_jobs_keep_to_the_limit_and_are_all_submitted_before_any_wait():
    backend = ExactBackend(Machine(), max_circuits=5)
    plan = spam.plan(backend, ["bayes"], shots=800)
    counts = spam.backend_runner(backend, rep_delay=1e-4)(plan.circuits)
    assert [sum(each.values()) for each in counts] == [circuit.shots for circuit in plan.circuits]
    assert len({job.shots for job in backend.submissions}) == 2
    assert backend.events == ["submit"] * len(backend.submissions) + ["wait"] * len(backend.submissions)
    assert all(job.options == {"rep_delay": 1e-4} for job in backend.submissions)


def test_a_sampler_runs_untwirled_and_keeps_its_options():
    backend = IBMBackend(Machine())
    sampler = SamplerV2(mode=backend)
    calibration = spam.calibrate(spam.sampler_runner(sampler), backend, ["readout"], shots=8192)
    assert_readout(calibration, [combined_errors(qubit) for qubit in range(3)])
    assert not any(job.options["enable_measure"] or job.options["enable_gates"] for job in backend.submissions)
    assert sampler.options.twirling.enable_measure


def test_an_ibm_backend_goes_through_a_sampler_within_its_limits_on_shots():
    backend = IBMBackend(Machine())
    circuits = spam.plan(backend, ["readout"], shots=8 * 2_500_000).circuits
    spam.backend_runner(backend, rep_delay=1e-4).submit(circuits)
    assert sum(job.shots * job.circuits for job in backend.submissions) == 2_500_000 * 16
    assert {job.shots for job in backend.submissions} == {2_000_000, 500_000}
    assert max(job.shots * job.circuits for job in backend.submissions) == 10_000_000
    assert backend.submissions[0].options["rep_delay"] == 1e-4


def test_a_failed_submission_leaves_the_earlier_jobs_on_the_exception():
    backend = ExactBackend(Machine(), max_circuits=10)
    submit = backend.run
    backend.run = lambda *arguments, **options: 1 / 0 if backend.events else submit(*arguments, **options)
    with pytest.raises(ZeroDivisionError) as caught:
        spam.calibrate(spam.backend_runner(backend), backend, ["readout"], shots=80)
    assert [sum(job.result().get_counts(9).values()) for job in caught.value.jobs] == [10]
    assert len(caught.value.plan.circuits) == 16


def test_shots_beyond_the_limit_are_run_in_turns_and_added_up():
    backend = IBMBackend(Machine())
    backend.max_shots = 300
    plan = spam.plan(backend, ["readout"], shots=8 * 700)
    submission = spam.backend_runner(backend).submit(plan.circuits)
    assert [sum(each.values()) for each in submission.counts()] == [700] * 16
    assert plan.fit(submission.jobs).qubit(0).spam0.std_error == pytest.approx((0.03 * 0.97 / 5600) ** 0.5, rel=0.2)


def test_ibms_fake_backends_run_by_themselves_since_a_sampler_may_drop_their_noise():
    backend = FakeBackend(Machine())
    assert_planted_errors(spam.calibrate(spam.backend_runner(backend, mode=object()), backend, shots=2_000_000))


def test_no_errors_on_a_backend_that_reports_some_is_warned_of():
    backend = ExactBackend(Machine())
    with pytest.warns(spam.SpamWarning, match="noErrorsSeen.*without its noise"):
        spam.calibrate(spam.sampler_runner(StatevectorSampler()), backend, ["readout"], shots=800)
    perfect = AerSimulator()
    assert not spam.calibrate(spam.backend_runner(perfect), perfect, ["readout"], shots=800, qubits=[0, 1]).warnings


def assert_readout(calibration, errors):
    assert [qubit.qubit for qubit in calibration.qubits] == list(range(len(errors)))
    for qubit, planted in zip(calibration.qubits, errors):
        for estimate, value in zip((qubit.spam0, qubit.spam1), planted):
            assert abs(estimate.value - value) < 4.5 * estimate.std_error < 0.03


ERRORS = [(0.01 + 0.004 * qubit, 0.14 - 0.005 * qubit) for qubit in range(20)]


@pytest.mark.parametrize("protocol", ["readout", "separate"])
def test_aer_with_readout_errors_alone_is_calibrated(protocol):
    backend = AerSimulator(noise_model=readout_noise(ERRORS[:3]), seed_simulator=1)
    calibration = spam.calibrate(spam.backend_runner(backend), backend, [protocol], shots=4096, qubits=[0, 1, 2])
    assert_readout(calibration, ERRORS[:3])


@pytest.mark.parametrize("through_sampler", [False, True])
def test_a_wide_simulator_runs_its_groups_apart_and_each_qubit_keeps_its_own_errors(through_sampler):
    backend = AerSimulator(noise_model=readout_noise(ERRORS), seed_simulator=1)
    sampler = primitives.SamplerV2.from_backend(backend, seed=1)
    run = spam.sampler_runner(sampler) if through_sampler else spam.backend_runner(backend)
    plan = spam.plan(backend, ["readout"], shots=4096, qubits=range(20), seed=1)
    submission = run.submit(plan.circuits)
    calibration = plan.fit(submission)
    assert_readout(calibration, ERRORS)
    assert not calibration.warnings
    assert plan.fit(submission.jobs).qubit(17).spam1.value == calibration.qubit(17).spam1.value


def test_repeated_reads_do_not_spoil_the_other_circuits_of_a_simulators_job():
    """Aer samples the second circuit wrongly if a job starts with the first."""
    header = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nbit[2] c;\n'
    again = {"id": "a", "qubits": [0, 0], "qasm": header + "c[0] = measure $0;\nc[1] = measure $0;\n"}
    gates = "sx $0;\nrz(1) $0;\nsx $0;\ncx $0, $1;\n"
    turned = {"id": "b", "qubits": [0, 1], "qasm": header + gates + "c[0] = measure $0;\nc[1] = measure $1;\n"}

    _, counts = spam.backend_runner(GenericBackendV2(2, seed=1))([{**each, "shots": 2000} for each in (again, turned)])

    assert counts["11"] / 2000 == pytest.approx(math.cos(0.5) ** 2, abs=0.04)


@pytest.mark.slow
def test_a_noisy_simulator_of_twenty_qubits_finishes_the_default_sweep():
    backend = GenericBackendV2(20, coupling_map=[[qubit, qubit + 1] for qubit in range(19)], seed=1)
    backend.set_options(seed_simulator=1)
    calibration = spam.calibrate(spam.backend_runner(backend), backend, seed=1)
    for qubit in calibration.qubits:
        reported = backend.target["measure"][qubit.qubit,].error
        assert abs(qubit.spam0.value - reported) < 0.003
        assert qubit.preparation.lower < 0.001


@pytest.mark.parametrize("through_sampler", [False, True])
def test_a_saved_plan_takes_its_jobs_and_results_in_any_order(through_sampler, tmp_path):
    backend = ExactBackend(Machine(), max_circuits=40)
    run = spam.sampler_runner(BackendSamplerV2(backend=backend)) if through_sampler else spam.backend_runner(backend)
    spam.plan(backend, ["separate", "cooling"], shots=4096, seed=1).save(tmp_path / "plan.json")
    plan = spam.Plan.load(tmp_path / "plan.json")
    submission = run.submit(plan.circuits)
    results = [job.result() for job in submission.jobs]
    expected = plan.fit(submission.counts())
    assert expected.qubit(0).spam0.value == pytest.approx(0.99 * 0.02 + 0.01 * 0.95, abs=0.01)
    for given in (submission.jobs, results, results[::-1], iter(results), results + results[:1]):
        assert [qubit.spam0.value for qubit in plan.fit(given).qubits] == [q.spam0.value for q in expected.qubits]
    with pytest.raises(spam.InvalidInputError, match="lack circuit c0.*all the sweep's jobs"):
        plan.fit(results[1:])
    with pytest.raises(spam.InvalidInputError, match="another plan"):
        spam.plan(line("cx"), ["separate", "cooling"], shots=4096, seed=1).fit(results)
    with pytest.raises(spam.InvalidInputError, match="two runs"):
        plan.fit(results + run.submit(plan.circuits).jobs)


def test_plain_counts_in_the_order_of_the_jobs_are_refused():
    backend = ExactBackend(Machine())
    plan = spam.plan(backend, ["separate", "cooling"], shots=4096, seed=1)
    jobs = spam.backend_runner(backend).submit(plan.circuits).jobs
    with pytest.raises(spam.InvalidInputError, match="order of the jobs"):
        plan.fit([dict(counts) for job in jobs for counts in job.result().get_counts()])


def test_a_circuit_or_a_mapping_chooses_the_qubits_to_calibrate():
    circuit = QuantumCircuit(3, 1)
    circuit.swap(1, 2)
    circuit.measure(1, 0)
    for qubits, expected in [(circuit, [1, 2]), ({0: 2}, [2]), ([{0: 2}, {0: 0, 1: 2}], [0, 2]), ([circuit], [1, 2])]:
        calibration = spam.calibrate(spam.simulator_runner(line()), line(), ["readout"], shots=800, qubits=qubits)
        assert [qubit.qubit for qubit in calibration.qubits] == expected


def test_a_target_gives_the_layout_errors_and_broken_parts():
    ecr = {(0, 1): InstructionProperties(error=0.004), (2, 1): InstructionProperties(error=1.0)}
    backend = IBMBackend(Machine(), "ecr", ecr=ecr, sx={(0,): None, (1,): None})
    assert spam.device_of(backend) == {
        **line("ecr"),
        "name": "line",
        "backend": "external",
        "brokenQubits": [2],
        "brokenCouplings": [[2, 1]],
        "readoutErrors": [0.01, 0.02, 0.03],
        "couplingErrors": [0.004, 1.0],
        "repetitionDelay": 500,
    }


def test_a_device_that_mixes_gates_keeps_all_its_couplers():
    backend = ExactBackend(Machine(), "cx", cx={(0, 1): None}, ecr={(2, 1): None})
    device = spam.device_of(backend)
    assert (device["couplings"], device["couplingGates"]) == ([[0, 1], [2, 1]], ["cx", "ecr"])
    assert_planted_errors(spam.calibrate(spam.backend_runner(backend), backend, shots=2_000_000))


def test_a_coupler_with_none_of_our_gates_is_named():
    backend = ExactBackend(Machine(), cz={(0, 1): None})
    backend.target.add_instruction(iSwapGate(), {(2, 1): None})
    with pytest.warns(spam.SpamWarning, match=r"unusableCouplers.*\[\[1, 2\]\]"):
        assert spam.device_of(backend)["couplings"] == [[0, 1]]


def test_a_target_gives_the_durations_of_its_slowest_working_parts():
    ecr = {(0, 1): None, (2, 1): InstructionProperties(error=1.0, duration=9e-6)}
    measure = {(qubit,): InstructionProperties(time * 1e-6, 0.01) for qubit, time in enumerate([1, 1002, 1])}
    backend = IBMBackend(Machine(), "ecr", ecr=ecr, measure=measure)
    assert spam.device_of(backend)["durations"] == {"measurement": pytest.approx(1002)}
    cost = spam.plan(backend, ["readout"], shots=8000).cost
    assert cost.seconds == pytest.approx(3.5 + 16_000 * (500 + 10 + 1002) / 1e6, abs=0.002)


@pytest.mark.parametrize("gate", ["x", "sx"])
def test_a_pulse_with_an_error_of_1_marks_its_qubit(gate):
    backend = ExactBackend(Machine(), **{gate: {(0,): None, (1,): InstructionProperties(error=1), (2,): None}})
    assert spam.device_of(backend)["uncalibratedQubits"] == [1]


def test_a_simulator_that_couples_every_pair_is_measured_along_a_line():
    device = spam.device_of(AerSimulator())
    assert (device["couplings"][:2], device["brokenQubits"]) == ([[0, 1], [1, 2]], [])


@pytest.mark.parametrize(
    "call, advice",
    [
        (lambda: spam.plan(ExactBackend(Machine(), sx=None)), "line lacks sx.*Give a definition"),
        (lambda: spam.plan(BasicSimulator()), "BasicSimulator does not say which qubits"),
        (lambda: spam.backend_runner(StatevectorSampler()), "StatevectorSampler.*use sampler_runner"),
        (lambda: spam.sampler_runner(AerSimulator()), "AerSimulator.*use backend_runner"),
        (lambda: spam.calibrate(AerSimulator(), line()), r"AerSimulator.*backend_runner\(backend\)"),
    ],
)
def test_the_wrong_object_is_named_with_what_to_pass(call, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        call()


def test_a_devices_own_read_becomes_an_instruction_of_that_name():
    pytest.importorskip("qiskit")
    plan = spam.plan({"qubitCount": 1, "midCircuitMeasure": "measure_2"}, protocols="midcircuit")
    reads = {name for circuit in plan.circuits for name in spam.to_qiskit(circuit).count_ops() if "measure" in name}
    assert reads == {"measure", "measure_2"}
