"""Circuits that measure and then branch, on Aer with planted errors."""

import itertools

import pytest
from sdks import need

need("qiskit", "qiskit_aer")

import numpy as np  # noqa: E402
import spampipeline as spam  # noqa: E402
from fakes import ibm_runtime  # noqa: E402
from planted import ANGLE, DYNAMIC, Planted, on_line, teleportation  # noqa: E402
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister  # noqa: E402
from qiskit.circuit import SwitchCaseOp  # noqa: E402
from qiskit.circuit.classical import expr  # noqa: E402
from qiskit_aer import AerSimulator  # noqa: E402
from spampipeline._variants import qiskit_conditions  # noqa: E402
from spampipeline.qiskit import Estimator, plan_sample, sample  # noqa: E402


@pytest.mark.slow
@pytest.mark.parametrize("make", DYNAMIC)
def test_a_dynamic_circuit_gives_its_noiseless_values(make):
    circuit, observables, truth = make()
    backend = Planted(circuit.num_qubits, preparation=0.005, misreads=1 if circuit.num_qubits < 12 else 0.5)

    estimator = Estimator(backend, options={"default_shots": 16_000}, seed=1)
    data = estimator.run([(on_line(circuit, backend), observables)]).result()[0].data

    assert np.all(np.abs(data.evs - truth) <= 3 * data.stds), (data.evs, data.stds)
    assert np.all(np.abs(data.raw - truth) > 3 * data.stds), (data.raw, data.stds)


def _if_else(circuit, bits):
    with circuit.if_test((bits[0], True)) as otherwise:
        circuit.x(2)
    with otherwise:
        circuit.x(3)


def _register(circuit, bits):
    with circuit.if_test((bits, 2)):
        circuit.x(2)


def _expression(circuit, bits):
    with circuit.if_test(expr.logic_and(expr.greater(bits, 0), expr.logic_not(bits[1]))):
        circuit.x(2)


def _switch(circuit, bits):
    with circuit.switch(bits) as case:
        with case(0, 1):
            circuit.x(2)
        with case(case.DEFAULT):
            circuit.x(3)


def _nested(circuit, bits):
    with circuit.if_test((bits[1], False)):
        with circuit.if_test((bits, 1)):
            circuit.x(2)


def _in_a_loop(circuit, bits):
    with circuit.for_loop(range(3)):
        circuit.measure(0, bits[0])
        with circuit.if_test((bits[0], True)):
            circuit.x(2)


@pytest.mark.parametrize("branch", [_if_else, _register, _expression, _switch, _nested, _in_a_loop])
def test_twirling_leaves_every_kind_of_condition_as_it_was(branch):
    """Without errors, the variants must give what the circuit itself gives."""
    simulator = AerSimulator(seed_simulator=1)
    for inputs in itertools.product((0, 1), repeat=2):
        bits, last = ClassicalRegister(2, "bits"), ClassicalRegister(2, "reads")
        circuit = QuantumCircuit(QuantumRegister(4), bits, last)
        for qubit in np.flatnonzero(inputs):
            circuit.x(qubit)
        circuit.measure([0, 1], bits)
        branch(circuit, bits)
        circuit.measure([2, 3], last)
        [expected] = simulator.run(circuit, shots=1).result().get_counts()

        perfect = {"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0, "preparation": 0} for qubit in range(4)]}
        with pytest.warns(spam.SpamWarning):
            result = sample(simulator, circuit, 64, calibration=perfect, repeated_reads=False, seed=1)

        assert list(result.raw_counts) == [expected]
        assert result.probabilities[expected] == pytest.approx(1)


def test_an_expression_that_aer_cannot_run_is_inverted_too():
    bits = ClassicalRegister(3)
    switch = SwitchCaseOp(expr.index(bits, 1), [(True, QuantumCircuit(1))])

    inverted = qiskit_conditions.inverted(switch, [bits[1], bits[2]], dict(zip(bits, bits)))

    assert inverted.target == expr.index(expr.bit_xor(bits, 0b110), 1)


def _while(circuit):
    with circuit.while_loop((0, True)):
        circuit.measure(0, 0)


def _conditional_read(circuit):
    with circuit.if_test((0, True)):
        circuit.measure(1, 1)


def _conditional_reset(circuit):
    with circuit.if_test((0, True)):
        circuit.reset(1)


def _break(circuit):
    with circuit.for_loop(range(2)):
        with circuit.if_test((0, True)):
            circuit.break_loop()


@pytest.mark.parametrize("add, name", [
    (_while, "while_loop"),
    (_conditional_read, "measure within a branch"),
    (_conditional_reset, "reset within a branch"),
    (_break, "break_loop"),
    (lambda circuit: circuit.store(circuit.clbits[1], True), "store"),
    (lambda circuit: circuit.add_var("flag", True), "classical variable"),
])
def test_what_cannot_be_corrected_is_refused_by_name(add, name):
    backend = Planted(2)
    circuit = QuantumCircuit(2, 2)
    circuit.measure(0, 0)
    add(circuit)

    with pytest.raises(spam.InvalidInputError, match=name):
        Estimator(backend).run([(circuit, "ZZ")])
    assert not backend.submitted


@pytest.mark.parametrize("after", [
    lambda circuit: circuit.x(0),
    lambda circuit: circuit.delay(1000, 0),
    lambda circuit: (circuit.barrier(), circuit.delay(1000, 1)),
])
def test_a_read_stays_where_it_is_if_anything_must_follow_it(after):
    circuit = QuantumCircuit(2, 1)
    circuit.x(0)
    circuit.measure(0, 0)
    after(circuit)
    experiment = plan_sample(Planted(2), circuit, 2000, seed=1)

    assert experiment.run().probabilities["1"] == pytest.approx(1, abs=0.05)
    assert any(each.cregs[0].name == "c" for each in experiment.circuits)


def test_a_reset_is_a_site_of_preparation_error():
    backend = Planted(2, reset=0.1)
    circuit = QuantumCircuit(2)
    circuit.x(0)
    circuit.reset(0)
    circuit.cx(0, 1)

    data = Estimator(backend, seed=1).run([(circuit, "ZI")]).result()[0].data

    assert data.raw < 0.75
    assert data.evs == pytest.approx(1, abs=3 * data.stds) and data.stds < 0.05


def test_a_backends_own_mid_circuit_read_is_probed_apart():
    circuit = QuantumCircuit(2, 2)
    circuit.append(ibm_runtime.mid_circuit_measure(), [0], [0])
    with circuit.if_test((0, True)):
        circuit.x(0)
    circuit.measure(0, 1)

    tallies = [each.count_ops() for each in plan_sample(Planted(2), circuit).circuits]
    kinds = {(each.get("measure_2", 0), each.get("measure", 0)) for each in tallies}

    # The circuit itself, the two reads alone, and each of them repeated.
    assert kinds == {(1, 1), (1, 0), (0, 1), (4, 0), (0, 4)}


def test_counts_alone_keep_the_wrong_branches_and_say_so():
    circuit, _, _ = teleportation()
    circuit.add_register(last := ClassicalRegister(1, "last"))
    circuit.measure(2, last)
    backend = Planted(3, preparation=0)
    circuit = on_line(circuit, backend)
    counts = backend.run(circuit, shots=40_000).result().get_counts()
    mitigator = spam.Mitigator(backend.calibration)

    with pytest.warns(spam.SpamWarning, match="steeredCircuit.*Estimator"):
        result = mitigator.mitigate(counts, circuit, observables=["Z[1]", "Z[2]"], raw_counts=True)

    steering, teleported = result.expectations
    assert steering.value == pytest.approx(steering.raw)
    assert teleported.value < np.cos(ANGLE) - 5 * teleported.std_error
    assert teleported.lower < np.cos(ANGLE) < teleported.upper and teleported.dominant == "steering"
