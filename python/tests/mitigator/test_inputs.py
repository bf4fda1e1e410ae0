import json
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from fakes import other_results as others
from fakes import qiskit_results as qiskit
from lab import COUNTS, EACH_Z, NUMBERS, ONES, QUBITS, ROWS, assert_read_rightly, codes, mitigator, values, z

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

MITIGATOR = mitigator()
ARRAY = np.array(ROWS)
BITS = qiskit.BitArray(NUMBERS, 3)
TWO_REGISTERS = qiskit.DataBin(
    z=qiskit.BitArray([number & 1 for number in NUMBERS], 1), a=qiskit.BitArray([number >> 1 for number in NUMBERS], 2)
)
PUB = qiskit.SamplerPubResult(TWO_REGISTERS, {"shots": 1000, "circuit_metadata": {"angle": np.float32("nan")}})
HEX = {hex(number): count for number, count in Counter(NUMBERS).items()}
PYTKET = others.PytketResult(ARRAY[:, [2, 0, 1]], [("d", 0), ("c", 0), ("c", 1)])

FIXED_ORDER = {
    "Counts": qiskit.Counts(COUNTS),
    "Counts of registers": qiskit.Counts({f"{k[:2]} {k[2]}": n for k, n in COUNTS.items()}, [["z", 1], ["a", 2]], 3),
    "BitArray": BITS,
    "DataBin": TWO_REGISTERS,
    "SamplerPubResult": PUB,
    "PrimitiveResult": qiskit.PrimitiveResult([PUB], {"version": 2}),
    "Result": qiskit.Result([HEX], [["z", 1], ["a", 2]]),
    "Cirq": others.CirqResult(m=ROWS),
    "Braket": others.BraketResult(ROWS, [0, 1, 2]),
    "pytket": PYTKET,
    "Mitiq": others.MitiqResult(ROWS),
}

PLAIN = {
    "dict": (COUNTS, {}),
    "NumPy keys and values": ({np.str_(key): np.int64(count) for key, count in COUNTS.items()}, {}),
    "PennyLane": ({key[::-1]: np.array(count) for key, count in COUNTS.items()}, {"bit_order": "left"}),
    "probabilities": ({key: count / 1000 for key, count in COUNTS.items()}, {"shots": 1000}),
    "tuples": (Counter(ROWS), {}),
    "tuples of booleans": (Counter(map(tuple, ARRAY == 1)), {}),
    "pytket's counts": (PYTKET.get_counts(), {}),
    "integers": (Counter(NUMBERS), {"bit_order": "right"}),
    "NumPy integers": (dict(zip(*np.unique(NUMBERS, return_counts=True))), {"bit_order": "right"}),
    "Cirq's histogram": (others.CirqResult(m=ROWS).histogram(key="m"), {"bit_order": "left"}),
    "Cirq's keys": (others.CirqResult(b=ARRAY[:, 1:], a=ARRAY[:, :1]), {"registers": ["a", "b"]}),
    "rows": (ROWS, {}),
    "rows that are arrays": (list(ARRAY), {}),
    "array": (ARRAY, {}),
    "booleans": (ARRAY == 1, {}),
    "floats in Fortran order": (np.asfortranarray(ARRAY, dtype=float), {}),
    "array with bit 0 last": (ARRAY[:, ::-1], {"bit_order": "right"}),
    "rows with bit 0 last": (ARRAY[:, ::-1].tolist(), {"bit_order": "right"}),
    "pyQuil's registers": ({"ro": ARRAY}, {}),
    "memory": (np.array([format(number, "03b") for number in NUMBERS]), {}),
    "text": (json.dumps(COUNTS), {}),
    "table": ("".join(f"{key},{count}\n" for key, count in COUNTS.items()), {}),
}


@pytest.mark.parametrize("bit_order", [None, "left", "right"])
@pytest.mark.parametrize("name", FIXED_ORDER)
def test_an_sdks_result_fixes_its_own_bit_order(name, bit_order):
    result = MITIGATOR.mitigate(FIXED_ORDER[name], QUBITS, observables=EACH_Z, bit_order=bit_order)
    assert_read_rightly(result)
    assert not {"unusedInput", "ambiguousInput"} & set(codes(result))


@pytest.mark.parametrize("name", PLAIN)
def test_plain_values_are_read(name):
    counts, options = PLAIN[name]
    assert_read_rightly(MITIGATOR.mitigate(counts, np.array(QUBITS), observables=EACH_Z, **options))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_by_its_path(tmp_path, encoding):
    path = tmp_path / "counts.json"
    path.write_text(json.dumps(COUNTS), encoding=encoding)
    for given in (path, str(path)):
        assert_read_rightly(MITIGATOR.mitigate(given, QUBITS, observables=EACH_Z))


def test_shots_wider_than_a_word_keep_their_order():
    wide = spam.Mitigator({"qubits": [{"qubit": qubit, "spam0": 0, "spam1": 0} for qubit in range(70)]})
    row = [int(bit in (0, 9, 66)) for bit in range(70)]
    number = 1 + 2**9 + 2**66
    for shots in (np.array([row] * 3), qiskit.BitArray([number] * 3, 70), others.CirqResult(m=[row] * 3)):
        assert wide.mitigate(shots, range(70)).probabilities == {format(number, "070b"): 1}


def test_braket_gives_its_qubits_and_warns_if_they_may_have_moved():
    fixed = MITIGATOR.mitigate(others.BraketResult(ROWS, QUBITS, is_rewiring_off=True), observables=EACH_Z)
    assert_read_rightly(fixed)
    assert "ambiguousInput" not in codes(fixed)
    assert "ambiguousInput" in codes(MITIGATOR.mitigate(others.BraketResult(ROWS, QUBITS)))


@pytest.mark.parametrize(
    "counts, advice",
    [
        (Counter(NUMBERS), "need bit_order"),
        (ARRAY * 2, "only 0 and 1"),
        (ARRAY[:, np.newaxis], "Cirq's records"),
        (np.ma.masked_equal(ARRAY, 0), "masked"),
        ({1: 5, "1": 5}, "same outcome"),
        ("missing/counts.json", "cannot be read"),
        (SimpleNamespace(result=lambda: PUB), r"Give its result\(\)"),
        (SimpleNamespace(quasi_dists=[{1: 1.0}], metadata=[{}]), "SamplerV1"),
        (qiskit.SamplerPubResult(qiskit.DataBin(evs=np.zeros(2))), "no measured bits"),
        (others.CirqResult(b=ARRAY[:, 1:], a=ARRAY[:, :1]), "registers"),
        (others.PytketResult(ROWS, [("c", 0), ("c", 1), ("c", 2)], ppcirc=object()), "postprocess"),
        (7, "no counts"),
    ],
)
def test_doubtful_input_is_refused_with_advice(counts, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        MITIGATOR.mitigate(counts, QUBITS)


SHARES = [0.1, 0.2, 0.4, 0.7]
SETS = np.array([[1] * round(100 * share) + [0] * round(100 * (1 - share)) for share in SHARES])
SWEEP = qiskit.BitArray(SETS.reshape(2, 2, -1).tolist(), 1)
SWEPT_PUB = qiskit.SamplerPubResult(qiskit.DataBin(c=SWEEP))
SWEEPS = {
    "BitArray": SWEEP,
    "DataBin": SWEPT_PUB.data,
    "SamplerPubResult": SWEPT_PUB,
    "PrimitiveResult": qiskit.PrimitiveResult([SWEPT_PUB]),
    "Result": qiskit.Result([Counter(map(hex, shots)) for shots in SETS], [["c", 1]]),
    "array": SETS[..., np.newaxis],
    "Cirq": [others.CirqResult(m=shots[:, np.newaxis]) for shots in SETS],
    "dicts": [Counter(map(str, shots)) for shots in SETS],
}


@pytest.mark.parametrize("name", SWEEPS)
def test_a_sweep_is_never_pooled(name):
    results = MITIGATOR.mitigate_batch(SWEEPS[name], [4], observables=iter(["Z"]))
    assert [values(result)[0] for result in results] == pytest.approx([z(4, share) for share in SHARES])
    with pytest.raises(spam.InvalidInputError, match="4 circuits.*mitigate_batch"):
        MITIGATOR.mitigate(SWEEPS[name], [4])
    assert values(MITIGATOR.mitigate(SWEEPS[name], [4], observables="Z", circuit=2)) == pytest.approx([z(4, 0.4)])


def test_each_pub_has_its_own_circuit_for_all_its_parameter_sets():
    job = qiskit.PrimitiveResult([SWEPT_PUB, PUB])
    circuits = [qiskit.MeasuredCircuit(8, {"c": 1}, [(2, 0)]), transpiled()]
    results = MITIGATOR.mitigate_batch(job, circuits, observables=qiskit.SparsePauliOp([("IIIIIZII", 1)]))
    assert [values(result)[0] for result in results] == pytest.approx([z(2, ones) for ones in [*SHARES, ONES[1]]])
    with pytest.raises(spam.InvalidInputError, match="3 circuits, but there are 2"):
        MITIGATOR.mitigate_batch(job, [[1], [2], [3]])


def spans(span):
    return {"execution": {"execution_spans": qiskit.ExecutionSpans([span])}}


@pytest.mark.parametrize(
    "of_job, of_pub, is_unclear",
    [
        (spans(qiskit.DoubleSliceSpan()), {}, False),
        (spans(qiskit.TwirledSliceSpanV2()), {}, True),
        ({"options": {"twirling": {"enable_measure": np.True_}}}, {"num_randomizations": 32}, False),
        ({}, {"num_randomizations": np.int64(32)}, True),
    ],
)
def test_unclear_twirling_in_the_metadata_warns(of_job, of_pub, is_unclear):
    job = qiskit.PrimitiveResult([qiskit.SamplerPubResult(TWO_REGISTERS, of_pub)], of_job)
    for result in (MITIGATOR.mitigate(job, QUBITS), *MITIGATOR.mitigate_batch(job, QUBITS)):
        assert ("twirledCounts" in codes(result)) == is_unclear


def transpiled(**options):
    """Bit 0 is measured twice, and its last measurement counts."""
    return qiskit.MeasuredCircuit(8, {"z": 1, "a": 2}, [(1, 0), (7, 2), (5, 0), (2, 1)], **options)


@pytest.mark.parametrize("qubits", [transpiled(), {2: 7, 0: 5, np.int64(1): np.int64(2)}, (5, 2, 7), "5,2,7"])
def test_qubits_has_several_forms(qubits):
    assert_read_rightly(MITIGATOR.mitigate(PUB, qubits, observables=EACH_Z))


def test_chosen_registers_choose_the_circuits_bits_too():
    result = MITIGATOR.mitigate(PUB, transpiled(), registers="a", observables=["Z[0]", "Z[1]"])
    assert values(result) == pytest.approx([z(2, 0.3), z(7, 0.1)])


def test_a_bit_that_is_never_measured_is_summed_over():
    circuit = qiskit.MeasuredCircuit(8, {"c": 3}, [(5, 0), (7, 2)])
    assert values(MITIGATOR.mitigate(COUNTS, circuit, observables="Z[2]")) == pytest.approx([z(7, 0.1)])


def test_control_flow_may_read_a_bit_but_not_be_the_last_to_write_it():
    circuit = transpiled()
    circuit.append("if_else", [3], [1], blocks=[qiskit.MeasuredCircuit(1, {"c": 1})])
    assert_read_rightly(MITIGATOR.mitigate(COUNTS, circuit, observables=EACH_Z))
    circuit.append("if_else", [3], [1], blocks=[qiskit.MeasuredCircuit(1, {"c": 1}, [(0, 0)])])
    with pytest.raises(spam.InvalidInputError, match=r"Bits \[1\].*control flow"):
        MITIGATOR.mitigate(COUNTS, circuit)


def test_only_a_narrow_circuit_without_a_layout_is_doubted():
    narrow = qiskit.MeasuredCircuit(3, {"c": 3}, [(0, 0), (1, 1), (2, 2)], layout=None)
    assert "untranspiledCircuit" in codes(MITIGATOR.mitigate(COUNTS, narrow))
    assert "untranspiledCircuit" not in codes(MITIGATOR.mitigate(COUNTS, transpiled(layout=None)))


OPERATOR = qiskit.SparsePauliOp([("IIZ", 0.5), ("ZII", -2 + 1e-17j), ("III", 3)])
OPERATORS_VALUE = 0.5 * z(5, 0.8) - 2 * z(7, 0.1) + 3


@pytest.mark.parametrize("bit_order", ["left", "right"])
@pytest.mark.parametrize("qubits", [transpiled(), QUBITS, {2: 7, 0: 5, 1: 2}])
def test_a_laid_out_operator_is_mapped_through_the_measurement(qubits, bit_order):
    result = MITIGATOR.mitigate(BITS, qubits, observables=OPERATOR.apply_layout(QUBITS, 8), bit_order=bit_order)
    assert values(result) == pytest.approx([OPERATORS_VALUE])


def test_a_product_of_two_qubits_has_the_product_of_their_corrections():
    def weight(qubit, bit):
        return z(qubit, ones=bit)

    operator = qiskit.SparsePauliOp([("IZZ", 1)]).apply_layout(QUBITS, 8)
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
        MITIGATOR.mitigate(COUNTS, qubits, observables=[qiskit.SparsePauliOp([(label, weight)])])
