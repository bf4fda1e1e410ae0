"""A device whose qubits all differ, and counts for which a swap of any two bits changes the answer."""

import numpy as np
import pytest

import spampipeline as spam

# P(1|0) and P(0|1) of each physical qubit.
ERRORS = {qubit: (0.01 + 0.002 * qubit, 0.03 + 0.005 * qubit) for qubit in range(8)}
CALIBRATION = {"qubits": [{"qubit": qubit, "spam0": e0, "spam1": e1} for qubit, (e0, e1) in ERRORS.items()]}

QUBITS = [5, 2, 7]
# Bit 0 is first. It reads 1 in 80% of shots, bit 1 in 30% and bit 2 in 10%.
ROWS = [(1, 0, 0)] * 600 + [(1, 1, 0)] * 200 + [(0, 1, 1)] * 100 + [(0, 0, 0)] * 100
ONES = [0.8, 0.3, 0.1]
NUMBERS = [row[0] + 2 * row[1] + 4 * row[2] for row in ROWS]
COUNTS = {"001": 600, "011": 200, "110": 100, "000": 100}
EACH_Z = ["Z[0]", "Z[1]", "Z[2]"]

# One bit's shots under four parameter sets.
SHARES = [0.1, 0.2, 0.4, 0.7]
SETS = np.array([[1] * round(100 * share) + [0] * round(100 * (1 - share)) for share in SHARES])


def mitigator():
    return spam.Mitigator(CALIBRATION, shots=100_000)


def z(qubit, ones):
    """Inverts P(read 1) = e0 + (1 − e0 − e1)·P(1)."""
    e0, e1 = ERRORS[qubit]
    return 1 - 2 * (ones - e0) / (1 - e0 - e1)


def values(result):
    return [expectation.value for expectation in result.expectations]


def codes(result):
    return [warning.code for warning in result.warnings]


def assert_read_rightly(result):
    assert values(result) == pytest.approx([z(qubit, ones) for qubit, ones in zip(QUBITS, ONES)], abs=1e-12)
    assert result.shots == len(ROWS)


def assert_is_never_pooled(sweep):
    results = mitigator().mitigate_batch(sweep, [4], observables=iter(["Z"]))
    assert [values(result)[0] for result in results] == pytest.approx([z(4, share) for share in SHARES])
    with pytest.raises(spam.InvalidInputError, match="4 circuits.*mitigate_batch"):
        mitigator().mitigate(sweep, [4])
    assert values(mitigator().mitigate(sweep, [4], observables="Z", circuit=2)) == pytest.approx([z(4, 0.4)])
