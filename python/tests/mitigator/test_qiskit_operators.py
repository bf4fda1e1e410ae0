import numpy as np
import pytest
from lab import COUNTS, QUBITS, ROWS, mitigator, values, z
from sdks import need

import spampipeline as spam

need("qiskit")

from qiskit.circuit import Parameter  # noqa: E402
from qiskit.primitives.containers import ObservablesArray  # noqa: E402
from qiskit.quantum_info import Pauli, PauliList, SparseObservable, SparsePauliOp  # noqa: E402
from qiskit_lab import BITS, transpiled  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

MITIGATOR = mitigator()
OPERATOR = SparsePauliOp.from_list([("IIZ", 0.5), ("ZII", -2 + 1e-17j), ("III", 3)])
OPERATORS_VALUE = 0.5 * z(5, 0.8) - 2 * z(7, 0.1) + 3


@pytest.mark.parametrize("bit_order", ["left", "right"])
@pytest.mark.parametrize("qubits", [transpiled(), QUBITS, {2: 7, 0: 5, 1: 2}])
def test_a_laid_out_operator_is_mapped_through_the_measurement(qubits, bit_order):
    result = MITIGATOR.mitigate(BITS, qubits, observables=OPERATOR.apply_layout(QUBITS, 8), bit_order=bit_order)
    assert values(result) == pytest.approx([OPERATORS_VALUE])


def test_a_product_of_two_qubits_has_the_product_of_their_corrections():
    def weight(qubit, bit):
        return z(qubit, ones=bit)

    operator = SparsePauliOp.from_list([("IZZ", 1)]).apply_layout(QUBITS, 8)
    expected = np.mean([weight(5, row[0]) * weight(2, row[1]) for row in ROWS])
    assert values(MITIGATOR.mitigate(BITS, transpiled(), observables=[operator])) == pytest.approx([expected])


def test_an_operators_list_is_by_classical_bit():
    for observables in (OPERATOR.to_list(), [OPERATOR.to_list()], dict(OPERATOR.to_list())):
        assert values(MITIGATOR.mitigate(COUNTS, QUBITS, observables=observables)) == pytest.approx([OPERATORS_VALUE])


@pytest.mark.parametrize(
    "label, weight, qubits, advice",
    [
        ("IIZIIXII", 1, QUBITS, "X or Y"),
        ("YIIIIIII", 1, QUBITS, "X or Y"),
        ("IIIIIIIZ", 1, QUBITS, "qubit 0, which is not measured"),
        ("ZIIIIIII", 1j, QUBITS, "must be real"),
        ("IIZ", 1, QUBITS, "apply_layout"),
        ("IIZ", 1, transpiled(), "apply_layout"),
        ("IIZ", 1, [2, 0, 1], "physical qubits or classical bits"),
        ("IIZIIIII", 1, [5, 5, 7], r"measured into bits \[0, 1\]"),
        ("IIZ", 1, None, "give qubits"),
    ],
)
def test_a_doubtful_operator_is_refused(label, weight, qubits, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        MITIGATOR.mitigate(COUNTS, qubits, observables=[SparsePauliOp.from_list([(label, weight)])])


ON_5, ON_2 = "IIZIIIII", "IIIIIZII"


@pytest.mark.parametrize(
    "observables, expected",
    [
        (Pauli(ON_5), [z(5, 0.8)]),
        (Pauli(f"-{ON_5}"), [-z(5, 0.8)]),
        (PauliList([ON_5, f"-{ON_2}"]), [z(5, 0.8), -z(2, 0.3)]),
        (ObservablesArray([ON_5, {ON_2: 2}]), [z(5, 0.8), 2 * z(2, 0.3)]),
        (SparseObservable.from_sparse_list([("Z", [7], 2), ("1", [5], 1)], 8), [2 * z(7, 0.1) + (1 - z(5, 0.8)) / 2]),
        (SparseObservable.zero(8), [0]),
    ],
)
def test_each_of_qiskits_operators_is_taken(observables, expected):
    assert values(MITIGATOR.mitigate(BITS, transpiled(), observables=observables)) == pytest.approx(expected)


@pytest.mark.parametrize(
    "operator, advice",
    [
        (Pauli(f"i{ON_5}"), "must be real"),
        (SparseObservable.from_sparse_list([("+", [5], 1)], 8), r"has \+ on qubit 5"),
        (SparsePauliOp([ON_5], np.array([Parameter("a")], dtype=object)), "Assign any parameters"),
    ],
)
def test_an_operator_that_counts_cannot_give_is_refused(operator, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        MITIGATOR.mitigate(BITS, transpiled(), observables=operator)
