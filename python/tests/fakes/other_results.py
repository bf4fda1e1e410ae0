"""Stand-ins for the results of Braket, pytket and Mitiq. Each is made from rows with the first bit leftmost."""

from collections import Counter

import numpy as np


def _strings(rows):
    return Counter("".join(map(str, row)) for row in rows)


class Model:
    """A model of pydantic 1, as Braket's schemas are."""

    def __init__(self, **fields):
        self._fields = fields

    def dict(self):
        return self._fields


class BraketResult:
    def __init__(self, rows, measured_qubits, is_rewiring_off=False):
        self.measurements = np.array(rows)
        self.measurement_counts = _strings(rows)
        self.measured_qubits = measured_qubits
        parameters = {"paradigmParameters": {"disableQubitRewiring": is_rewiring_off}}
        self.task_metadata = Model(shots=len(rows), deviceId="qpu", deviceParameters=parameters)
        self.additional_metadata = Model(action={"source": "OPENQASM 3.0;"})


class PytketResult:
    """`bits` names the columns, as (register, index)."""

    def __init__(self, rows, bits, ppcirc=None):
        self._rows = np.array(rows, dtype=np.uint8)
        self._ppcirc = ppcirc
        self.c_bits = {bit: column for column, bit in enumerate(bits)}

    def get_counts(self):
        columns = [self.c_bits[bit] for bit in sorted(self.c_bits)]
        return Counter(tuple(row) for row in self._rows[:, columns])

    def to_dict(self):
        shots = {"width": len(self.c_bits), "array": np.packbits(self._rows, axis=-1).tolist()}
        return {"qubits": [], "bits": [[name, [index]] for name, index in self.c_bits], "shots": shots}


class MitiqResult:
    def __init__(self, rows, qubit_indices=None):
        self.result = rows
        self.nqubits = len(rows[0])
        self.qubit_indices = tuple(qubit_indices or range(self.nqubits))

    def get_counts(self):
        return dict(_strings(self.result))
