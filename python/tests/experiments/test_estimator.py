"""The Estimator on Aer with planted errors. True values are from Qiskit's state vectors."""

import subprocess
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import pytest
from sdks import need

need("qiskit", "qiskit_aer", "scipy")

import numpy as np  # noqa: E402
import spampipeline as spam  # noqa: E402
from backends import readout_noise  # noqa: E402
from fakes import ibm_runtime  # noqa: E402
from machine import Machine  # noqa: E402
from planted import Planted, heisenberg, on_line, pauli  # noqa: E402
from qiskit import QuantumCircuit  # noqa: E402
from qiskit.circuit.library import efficient_su2, real_amplitudes  # noqa: E402
from qiskit.primitives import BackendSamplerV2, BaseEstimatorV2, StatevectorEstimator, StatevectorSampler  # noqa: E402
from qiskit.providers import JobStatus  # noqa: E402
from qiskit.providers.fake_provider import GenericBackendV2  # noqa: E402
from qiskit.quantum_info import SparseObservable, SparsePauliOp, Statevector  # noqa: E402
from qiskit_aer import AerSimulator  # noqa: E402
from qiskit_aer.primitives import SamplerV2  # noqa: E402
from scipy.optimize import minimize  # noqa: E402
from spampipeline.qiskit import Estimator, Experiment  # noqa: E402

ANSATZ = efficient_su2(3, reps=1, entanglement="full")
ANGLES = np.random.default_rng(1).uniform(0, 1, ANSATZ.num_parameters)


def pub_on(backend, circuit=ANSATZ, observable=heisenberg(3), values=ANGLES, **options):
    native = on_line(circuit, backend, **options)
    return native, observable.apply_layout(native.layout), values


def exact(*pub):
    return StatevectorEstimator().run([pub]).result()[0].data.evs


TRUTH = exact(ANSATZ, heisenberg(3), ANGLES)


def assert_right(data, truth):
    assert np.all(np.abs(data.evs - truth) <= 3.5 * data.stds + 1e-12), (data.evs, data.stds, truth)


def test_the_plainest_call_is_right_on_a_routed_circuit():
    backend = Planted(5)
    estimator = Estimator(backend, seed=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error", spam.SpamWarning)
        job = estimator.run([pub_on(backend, initial_layout=[4, 0, 2])])
        [result] = job.result()

    assert isinstance(estimator, BaseEstimatorV2)
    assert job.status() == JobStatus.DONE and job.status() == "DONE" and job.done() and job.job_id()
    assert job.result(timeout=5)[0].metadata["circuit_metadata"] == {}
    assert_right(result.data, TRUTH)
    assert result.data.lower < result.data.evs < result.data.upper
    assert abs(result.data.raw - TRUTH) > 5 * result.data.stds
    assert job.experiment.cost.executions == backend.shots_spent


def test_pubs_broadcast_as_qiskits_own_do():
    backend = Planted(3)
    circuit = on_line(real_amplitudes(3, reps=1), backend)
    observables = [[SparsePauliOp("IZZ")], [SparsePauliOp(["XXI", "YIY"], [1, -0.5])], ["III"]]
    values = np.random.default_rng(2).uniform(0, 2, (2, circuit.num_parameters))
    bound = circuit.assign_parameters(values[0])
    pubs = [(circuit, observables, values), (circuit, ["ZII", "IIX"], values), (bound, "IZI")]

    results = Estimator(backend, backend.calibration, seed=1).run(pubs, precision=0.03).result()

    assert [result.data.evs.shape for result in results] == [(3, 2), (2,), ()]
    for result, pub in zip(results, pubs):
        assert_right(result.data, exact(*pub))
        assert np.all(result.data.stds < 0.036)


def test_a_projector_is_a_sum_of_paulis():
    backend = Planted(2)
    circuit = QuantumCircuit(2)
    circuit.ry(1, 0)
    circuit.rx(-0.7, 1)

    [result] = Estimator(backend, seed=1).run([(on_line(circuit, backend), SparseObservable("r1"))]).result()

    assert_right(result.data, np.sin(0.5) ** 2 * (1 + np.sin(0.7)) / 2)


@pytest.mark.slow
def test_standard_errors_cover_a_routed_circuit_while_readout_drifts_between_jobs():
    backend = Planted(4)
    pub = pub_on(backend, initial_layout=[3, 0, 2])
    observables = [pub[1], pauli("ZZ", [0, 2], 3).apply_layout(pub[0].layout)]
    truth = exact(ANSATZ, [heisenberg(3), pauli("ZZ", [0, 2], 3)], ANGLES)
    calibration, covered = backend.calibration, []
    for seed in range(75):
        backend.misreads = 0.5 + seed % 4 / 2
        estimator = Estimator(backend, calibration, options={"default_shots": 512}, seed=seed)
        data = estimator.run([(pub[0], observables, ANGLES)]).result()[0].data
        covered += list(np.abs(data.evs - truth) <= 1.96 * data.stds)

    assert np.mean(covered) >= 0.92


@pytest.mark.slow
def test_an_optimizer_reaches_the_ground_state_and_pays_for_the_preparation_error_once():
    backend = Planted(2)
    hamiltonian = SparsePauliOp(["ZZ", "XI", "IX"], [-1, -0.5, -0.5])
    circuit = on_line(real_amplitudes(2, reps=1), backend)
    estimator = Estimator(mode=backend, seed=1)
    estimator.options.default_shots = 2000

    def energy(values):
        return estimator.run([(circuit, [hamiltonian], [values])]).result()[0].data.evs[0]

    best = minimize(energy, [0.7, 0.3, 0.3, 0.3], method="cobyla", options={"maxiter": 30, "rhobeg": 0.4})

    assert best.fun == pytest.approx(-np.sqrt(2), abs=0.12)
    reads_again = [max(each.count_ops()["measure"] for each in circuits) > 2 for circuits, _ in backend.submitted]
    assert reads_again[0] and not any(reads_again[1:])


@pytest.mark.filterwarnings("ignore:Duration is rounded")
def test_a_scheduled_circuit_keeps_its_delays():
    backend = Planted(4, dt=1e-9)
    pub = pub_on(backend, scheduling_method="alap")

    [result] = Estimator(backend, seed=1).run([pub]).result()

    assert_right(result.data, TRUTH)
    assert max(each.count_ops().get("delay", 0) for each in backend.submitted[0][0]) == pub[0].count_ops()["delay"]


def test_a_backend_with_other_gates_gets_its_own():
    backend = Planted(3, basis_gates=["rx", "ry", "cz", "id"])

    assert_right(Estimator(backend, seed=1).run([pub_on(backend)]).result()[0].data, TRUTH)


@pytest.mark.parametrize("make", [
    lambda: BackendSamplerV2(backend=Planted(3)),
    lambda: AerSimulator(noise_model=readout_noise([(0.03, 0.08)] * 3), seed_simulator=1),
    lambda: SamplerV2(options={"backend_options": {"noise_model": readout_noise([(0.03, 0.08)] * 3)}}),
])
def test_any_sampler_or_simulator_works(make):
    assert_right(Estimator(make(), seed=1).run([pub_on(Planted(3))]).result()[0].data, TRUTH)


@pytest.mark.parametrize("seed", range(6))
def test_a_simulator_with_relaxation_is_right_whichever_circuit_is_drawn_first(seed):
    backend = GenericBackendV2(2, seed=1)
    circuit = QuantumCircuit(2)
    circuit.ry(1, 0)
    circuit.cx(0, 1)
    estimator = Estimator(backend, options={"default_shots": 1024}, seed=seed)

    assert_right(estimator.run([(on_line(circuit, backend), "IZ")]).result()[0].data, np.cos(1))


def test_a_seeded_sampler_gives_each_circuit_its_own_random_numbers():
    circuit = QuantumCircuit(1)
    circuit.h(0)
    runner = spam.sampler_runner(StatevectorSampler(seed=1))

    first, second = runner.send([circuit.measure_all(inplace=False)] * 2, 100).result()

    assert first.data.meas.get_bitstrings() != second.data.meas.get_bitstrings()


class Stuck(Planted):
    """Qubit 0 always reads 0."""

    readout = [(0, 1), (0.02, 0.04)]


def test_a_dead_qubit_costs_only_the_values_that_need_its_reads():
    plain, steered = QuantumCircuit(2), QuantumCircuit(2, 1)
    plain.cx(0, 1)
    steered.measure(0, 0)
    with steered.if_test((0, True)):
        steered.x(1)

    with pytest.warns(spam.SpamWarning):
        healthy, dead = Estimator(Stuck(2), seed=1).run([(plain, "ZI"), (steered, "ZI")]).result()

    assert healthy.data.lower <= 1 <= healthy.data.upper
    assert np.isnan(dead.data.evs) and dead.metadata["warnings"][0].code == "noValue"
    with pytest.raises(spam.InvalidInputError, match="Qubit 0 is dead"):
        Estimator(Stuck(2), {"qubits": [{"qubit": 0, "spam0": 0, "spam1": 1}]}).plan([(steered, "ZI")])


def test_ibms_machine_is_reached_through_its_sampler_without_twirling(monkeypatch):
    ibm_runtime.install(monkeypatch)
    backend = ibm_runtime.IBMBackend(Machine())
    circuit = QuantumCircuit(3)
    circuit.x(1)

    with pytest.warns(spam.SpamWarning, match="preparationUnknown"):
        [result] = Estimator(backend, seed=1).run([(circuit, "IZI")]).result()

    assert result.data.lower <= -1 <= result.data.upper
    assert not backend.submissions[0].options["enable_measure"]
    with pytest.raises(spam.InvalidInputError, match="max_seconds is 600"):
        Estimator(backend).run([(circuit, "IZI")], precision=3e-4)
    assert len(backend.submissions) == 1


def test_the_cost_is_known_and_bounded_before_anything_runs():
    backend = Planted(3)
    cost = Estimator(backend, seed=1).plan([pub_on(backend)]).cost

    with pytest.raises(spam.InvalidInputError, match="Nothing was run"):
        Estimator(backend, max_seconds=cost.seconds / 2, seed=1).run([pub_on(backend)])
    assert cost.executions > 3 * 4096 and not backend.submitted


@pytest.mark.parametrize("name, value", [("resilience_level", 2), ("twirling", {"enable_gates": True})])
def test_an_option_of_ibms_that_would_do_nothing_is_refused(name, value):
    with pytest.raises(spam.InvalidInputError, match=name):
        Estimator(Planted(2), options={name: value})


class Failing(Planted):
    """It takes few circuits in a job, and refuses its second job once."""

    max_circuits = 30
    refusals = 1

    def run(self, *arguments, **options):
        if len(self.submitted) == 1 and self.refusals:
            self.refusals -= 1
            raise ConnectionError("The service is away.")
        return super().run(*arguments, **options)


def test_after_a_failure_only_the_rest_is_paid_for():
    backend = Failing(3)
    with pytest.raises(ConnectionError) as failure:
        Estimator(backend, seed=1).run([pub_on(backend)])
    experiment = failure.value.experiment

    assert_right(experiment.run()[0].data, TRUTH)
    assert backend.shots_spent == experiment.cost.executions


def test_an_experiment_is_finished_from_its_jobs_in_any_order_and_in_another_process(tmp_path):
    backend = Failing(3)
    backend.refusals = 0
    job = Estimator(backend, seed=1).run([pub_on(backend)])
    job.experiment.save(tmp_path / "run.json")
    loaded = Experiment.load(tmp_path / "run.json")
    last, *others = reversed(job.experiment.jobs)

    with pytest.raises(spam.InvalidInputError, match="no counts yet"):
        loaded.finish(last)
    assert loaded.finish(others)[0].data.evs == job.result()[0].data.evs
    assert loaded.job_ids == [each.job_id() for each in job.experiment.jobs]

    loaded.save(tmp_path / "run.json")
    script = f"import sys; sys.path = {sys.path!r}; import spampipeline as spam; "
    script += "print(float(spam.Experiment.load('run.json').finish()[0].data.evs))"
    printed = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True).stdout
    assert float(printed) == job.result()[0].data.evs


def test_a_loaded_experiment_runs_only_its_failed_job_again(tmp_path):
    backend = Failing(3)
    backend.refusals = 0
    experiment = Estimator(backend, seed=1).run([pub_on(backend)]).experiment
    experiment.save(tmp_path / "run.json")
    jobs = [SimpleNamespace(status=lambda: "ERROR", result=None), *experiment.jobs[1:]]
    loaded = Experiment.load(tmp_path / "run.json", backend)

    with pytest.raises(spam.InvalidInputError, match="job_ids"):
        loaded.run()
    assert_right(loaded.run(jobs)[0].data, TRUTH)
    assert len(backend.submitted) == len(jobs) + 1


def test_an_experiment_of_format_version_1_still_finishes():
    """It teleports ry(0.9) on a planted backend. Never make this file again."""
    [result] = Experiment.load(Path(__file__).with_name("saved-v1.json")).finish()

    assert_right(result.data, [np.cos(0.9), np.sin(0.9)])
    assert np.all(result.data.stds < 0.05)


def test_its_circuits_can_be_submitted_by_hand():
    backend = Planted(3)
    experiment = Estimator(backend, seed=1).plan([pub_on(backend)])
    result = BackendSamplerV2(backend=backend).run(experiment.circuits, shots=experiment.shots).result()

    with pytest.raises(spam.InvalidInputError, match="none of this experiment's"):
        Estimator(backend, seed=2).plan([pub_on(backend)]).finish(result)
    assert_right(experiment.finish([each.data.reads.get_counts() for each in result])[0].data, TRUTH)


def test_conserving_gives_the_values_of_the_projected_state():
    backend = Planted(4, preparation=0.01)
    circuit = efficient_su2(4, reps=1).assign_parameters(np.random.default_rng(3).uniform(0, 3, 16))
    observables = [SparsePauliOp(terms) for terms in (["IIXX", "IIYY"], "ZIXY", "XXYY", ["IZIZ", "IIIX"])]
    amplitudes = Statevector(circuit).data * [bin(state).count("1") == 2 for state in range(16)]
    kept = np.linalg.norm(amplitudes) ** 2
    truth = [Statevector(amplitudes).expectation_value(each).real / kept for each in observables]

    estimator = Estimator(backend, backend.calibration, conserve=[{"qubits": range(4), "ones": 2}], seed=1)
    [result] = estimator.run([(on_line(circuit, backend), observables)]).result()

    assert_right(result.data, truth)
    assert np.all(result.data.stds < 0.07)
    assert result.data.kept == pytest.approx(kept, abs=0.03)
