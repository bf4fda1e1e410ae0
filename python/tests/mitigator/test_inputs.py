import json
from collections import Counter
from types import SimpleNamespace

import lab
import numpy as np
import pytest
from fakes import other_results as others
from lab import COUNTS, EACH_Z, NUMBERS, QUBITS, ROWS, SETS, assert_read_rightly, codes, mitigator

import spampipeline as spam

pytestmark = pytest.mark.filterwarnings("ignore::spampipeline.SpamWarning")

MITIGATOR = mitigator()
ARRAY = np.array(ROWS)
PYTKET = others.PytketResult(ARRAY[:, [2, 0, 1]], [("d", 0), ("c", 0), ("c", 1)])

FIXED_ORDER = {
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
    "tuples of booleans": (Counter(map(tuple, ARRAY == 1)), {"bit_order": "left"}),
    "pytket's counts": (PYTKET.get_counts(), {}),
    "integers": (Counter(NUMBERS), {"bit_order": "right"}),
    "NumPy integers": (dict(zip(*np.unique(NUMBERS, return_counts=True))), {"bit_order": "right"}),
    "rows": (ROWS, {}),
    "rows that are arrays": (list(ARRAY), {}),
    "array": (ARRAY, {}),
    "booleans": (ARRAY == 1, {"bit_order": "left"}),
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
    assert wide.mitigate(np.array([row] * 3), range(70)).probabilities == {format(number, "070b"): 1}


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
        (SimpleNamespace(result=lambda: COUNTS), r"Give its result\(\)"),
        (SimpleNamespace(quasi_dists=[{1: 1.0}], metadata=[{}]), "SamplerV1"),
        (ARRAY == 1, "to_bool_array.*Stim.*bit_order"),
        ({"c": ARRAY == 1}, "to_bool_array"),
        (Counter(map(tuple, ARRAY == 1)), "to_bool_array"),
        (others.PytketResult(ROWS, [("c", 0), ("c", 1), ("c", 2)], ppcirc=object()), "postprocess"),
        (7, "no counts"),
    ],
)
def test_doubtful_input_is_refused_with_advice(counts, advice):
    with pytest.raises(spam.InvalidInputError, match=advice):
        MITIGATOR.mitigate(counts, QUBITS)


@pytest.mark.parametrize("sweep", [SETS[..., np.newaxis], [Counter(map(str, shots)) for shots in SETS]])
def test_a_sweep_is_never_pooled(sweep):
    lab.assert_is_never_pooled(sweep)


@pytest.mark.parametrize("qubits", [{2: 7, 0: 5, np.int64(1): np.int64(2)}, (5, 2, 7), "5,2,7"])
def test_qubits_has_several_forms(qubits):
    assert_read_rightly(MITIGATOR.mitigate(COUNTS, qubits, observables=EACH_Z))


def test_an_unknown_kind_of_observable_or_calibration_is_named():
    with pytest.raises(spam.InvalidInputError, match="is a object.*SparsePauliOp"):
        MITIGATOR.mitigate(COUNTS, QUBITS, observables=object())
    with pytest.raises(spam.InvalidInputError, match="SimpleNamespace holds no calibration.*Qiskit backend"):
        spam.Mitigator(SimpleNamespace())
