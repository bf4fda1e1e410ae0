"""Distributions and states in one call, and the copies for those who submit their own jobs."""

import pytest
from sdks import need

need("qiskit", "qiskit_aer", "cirq")

import cirq  # noqa: E402
import numpy as np  # noqa: E402
import spampipeline as spam  # noqa: E402
from planted import Planted, on_line  # noqa: E402
from qiskit import QuantumCircuit, transpile  # noqa: E402
from qiskit.primitives import StatevectorSampler  # noqa: E402
from qiskit.quantum_info import Statevector  # noqa: E402
from spampipeline.qiskit import calibrated_target, sample, tomography, with_bases, with_flips  # noqa: E402


def uneven():
    circuit = QuantumCircuit(3)
    circuit.ry(1.1, 0)
    circuit.cx(0, 2)
    circuit.x(1)
    circuit.rx(0.5, 1)
    return circuit


def measured(backend):
    return on_line(uneven().measure_all(inplace=False), backend, initial_layout=[3, 2, 0])


def distance(probabilities):
    truth = Statevector(uneven()).probabilities_dict()
    return 1 - sum(min(share, probabilities.get(key, 0)) for key, share in truth.items())


def test_sample_gives_the_distribution_of_perfect_qubits():
    backend = Planted(4)

    result = sample(backend, measured(backend), 30_000, observables="ZIZ", marginals=[[1]], seed=1)

    total = sum(result.raw_counts.values())
    assert distance(result.probabilities) < 0.02
    assert distance({key: count / total for key, count in result.raw_counts.items()}) > 0.1
    assert result.expectations[0].value == pytest.approx(1, abs=3 * result.expectations[0].std_error)
    assert result.marginals[0].probabilities["1"] == pytest.approx(np.cos(0.25) ** 2, abs=0.015)


def test_sample_postselects_on_true_values():
    backend = Planted(4)

    result = sample(backend, measured(backend), 30_000, postselect={0: 1}, seed=1)

    assert result.kept.value == pytest.approx(np.sin(0.55) ** 2, abs=3 * result.kept.std_error)
    assert result.probabilities["111"] == pytest.approx(np.cos(0.25) ** 2, abs=0.03)
    assert all(key.endswith("1") for key in result.probabilities)


@pytest.mark.slow
def test_a_wide_sample_conserves_its_ones():
    width = 32
    backend = Planted(width, preparation=0.003, misreads=0.3)
    circuit = QuantumCircuit(width)
    circuit.x([1, 5])
    circuit.h(0)
    circuit.cx(0, 1)
    circuit = on_line(circuit.measure_all(inplace=False), backend)

    with pytest.warns(spam.SpamWarning, match="independentBits"):
        conserve = [{"bits": range(width), "ones": 2}]
        result = sample(backend, circuit, 2000, calibration=backend.calibration, conserve=conserve, seed=1)

    assert result.kept.value == pytest.approx(1, abs=3 * result.kept.std_error)
    for state in (0b100010, 0b100001):
        assert result.probabilities[f"{state:032b}"] == pytest.approx(0.5, abs=0.06)


def test_a_reference_too_weak_for_the_whole_parity_still_gives_a_distribution():
    circuit = QuantumCircuit(12)
    circuit.x(0)
    backend = Planted(12, preparation=0, misreads=4)

    with pytest.warns(spam.SpamWarning, match="independentBits"):
        result = sample(backend, circuit.measure_all(inplace=False), 1000, calibration=backend.calibration, seed=1)

    assert result.probabilities[f"{1:012b}"] > 0.7


@pytest.mark.parametrize("options, cause", [
    ({"observables": "ZZ"}, "ZZ"),
    ({"marginals": [[7]]}, "marginal"),
    ({"postselect": {5: 1}}, "bit 5"),
    ({"shots": 0}, "shots"),
])
def test_a_bad_option_is_refused_before_anything_runs(options, cause):
    backend = Planted(4)

    with pytest.raises(spam.InvalidInputError, match=cause):
        sample(backend, measured(backend), **options)
    assert not backend.submitted


def test_a_sampler_that_reads_only_once_works():
    with pytest.warns(spam.SpamWarning, match="preparationUnknown"):
        result = sample(StatevectorSampler(seed=1), uneven().measure_all(inplace=False), seed=1)

    assert distance(result.probabilities) < 0.03


class Misreading(cirq.NoiseModel):
    def noisy_moment(self, moment, system_qubits):
        read = [qubit for operation in moment if cirq.is_measurement(operation) for qubit in operation.qubits]
        return [cirq.Moment(cirq.amplitude_damp(0.15).on_each(read)), moment]


def test_cirqs_sampler_gives_a_distribution():
    qubits = cirq.GridQubit.rect(1, 3)
    circuit = cirq.Circuit(cirq.ry(1.1)(qubits[0]), cirq.CNOT(qubits[0], qubits[2]), cirq.X(qubits[1]))
    circuit.append([cirq.rx(0.5)(qubits[1]), cirq.measure(*qubits, key="m")])
    runner = spam.cirq_runner(cirq.DensityMatrixSimulator(noise=Misreading(), seed=1), qubits)

    with pytest.warns(spam.SpamWarning, match="preparationUnknown"):
        result = spam.sample(runner, circuit, 30_000, observables=cirq.Z(qubits[1]), seed=1)

    assert distance(result.probabilities) < 0.02
    assert result.expectations[0].value == pytest.approx(-np.cos(0.5), abs=3 * result.expectations[0].std_error)
    with pytest.raises(spam.InvalidInputError, match="before its end"):
        spam.sample(runner, circuit + cirq.X(qubits[0]))


def test_tomography_gives_the_state_that_perfect_qubits_would_have():
    backend = Planted(3, preparation=0.04)
    circuit = QuantumCircuit(2)
    circuit.ry(1.1, 0)
    circuit.cx(0, 1)
    circuit.rx(0.7, 1)
    target = Statevector(circuit)

    state = tomography(backend, on_line(circuit, backend, initial_layout=[2, 0]), target=target, shots=4000, seed=1)

    assert state.fidelity == pytest.approx(1, abs=0.03) and state.fidelity_lower > 0.93
    assert np.abs(np.asarray(state.density_matrix) - target.to_operator().data).max() < 0.04


def test_flipped_copies_go_to_the_mitigator():
    backend = Planted(4)
    circuit, mitigator = measured(backend), spam.Mitigator(backend.calibration)

    def run(each):
        return backend.run(each, shots=40_000).result().get_counts()

    copies = with_flips(circuit, mitigator.plan(circuit, shots=200_000))
    result = mitigator.mitigate(run(circuit), circuit, flipped={qubits: run(copy) for qubits, copy in copies.items()})

    assert copies.keys() == with_flips(circuit).keys()
    assert distance(result.probabilities) < 0.015


def test_copies_in_each_basis_go_to_the_mitigator():
    backend = Planted(3, preparation=0)
    circuit = on_line(uneven(), backend, initial_layout=[2, 1, 0])
    qubits = circuit.layout.final_index_layout()

    copies = with_bases(circuit)
    settings = {basis: backend.run(copy, shots=2000).result().get_counts() for basis, copy in copies.items()}

    state = spam.Mitigator(backend.calibration).tomography(settings, qubits, target=Statevector(uneven()))
    assert state.fidelity == pytest.approx(1, abs=0.02)


def test_the_transpiler_avoids_a_qubit_that_has_drifted():
    backend = Planted(6)
    bell = QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    bell.measure_all()

    def chosen(target):
        return transpile(bell, target=target, optimization_level=3, seed_transpiler=1).layout.final_index_layout()

    drifted = chosen(backend.target)[0]
    before = backend.target["measure"][(drifted,)].error
    target = calibrated_target(backend, {"qubits": [{"qubit": drifted, "spam0": 0.2, "spam1": 0.3}]})

    assert drifted not in chosen(target)
    assert target["measure"][(drifted,)].error == pytest.approx(0.25)
    assert backend.target["measure"][(drifted,)].error == before
