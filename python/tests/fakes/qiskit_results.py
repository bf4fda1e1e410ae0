"""Stand-ins for Qiskit 2's results, operators and measured circuits, with the shapes that its source gives them."""

import datetime
import enum
from collections import Counter, namedtuple
from types import SimpleNamespace

import numpy as np


class Counts(dict):
    def __init__(self, data, creg_sizes=None, memory_slots=None):
        super().__init__(data)
        self.creg_sizes = creg_sizes
        self.memory_slots = memory_slots


class BitArray:
    """Each shot is an integer, held as big-endian bytes. Leading axes are parameter sets."""

    def __init__(self, shots, num_bits):
        numbers = np.array(shots, dtype=object)
        length = (num_bits + 7) // 8
        rows = [list(number.to_bytes(length, "big")) for number in numbers.ravel()]
        self.array = np.array(rows, dtype=np.uint8).reshape(*numbers.shape, length)
        self.num_bits = num_bits
        self.num_shots = numbers.shape[-1]
        self.shape = numbers.shape[:-1]

    def get_counts(self, loc=None):
        """Pools a sweep, as Qiskit's does."""
        rows = (self.array if loc is None else self.array[loc]).reshape(-1, self.array.shape[-1])
        return dict(Counter(format(int.from_bytes(row.tobytes(), "big"), f"0{self.num_bits}b") for row in rows))


class DataBin:
    """It is no Mapping."""

    def __init__(self, **fields):
        self._data = fields
        self.shape = next(iter(fields.values())).shape
        vars(self).update(fields)

    def __getitem__(self, name):
        return self._data[name]

    def __iter__(self):
        return iter(self._data)

    def __len__(self):
        return len(self._data)

    def keys(self):
        return self._data.keys()

    def items(self):
        return self._data.items()


class SamplerPubResult:
    def __init__(self, data, metadata=None):
        self.data = data
        self.metadata = metadata or {}


class PrimitiveResult:
    def __init__(self, pub_results, metadata=None):
        self._pubs = pub_results
        self.metadata = metadata or {}

    def __getitem__(self, index):
        return self._pubs[index]

    def __iter__(self):
        return iter(self._pubs)

    def __len__(self):
        return len(self._pubs)


class DoubleSliceSpan:
    pass


class TwirledSliceSpanV2:
    pass


class ExecutionSpans:
    def __init__(self, spans):
        self._spans = spans

    def __iter__(self):
        return iter(self._spans)


class MeasLevel(enum.IntEnum):
    CLASSIFIED = 2


class Result:
    """The legacy result, whose keys are hexadecimal."""

    def __init__(self, experiments, creg_sizes):
        header = {"creg_sizes": creg_sizes, "memory_slots": sum(size for _, size in creg_sizes), "name": "circuit"}
        common = {"success": True, "meas_level": MeasLevel.CLASSIFIED, "header": header}
        self.results = [{**common, "shots": sum(counts.values()), "data": {"counts": counts}} for counts in experiments]

    def get_counts(self, experiment=None):
        raise NotImplementedError

    def to_dict(self):
        job = {"backend_name": "fake", "backend_version": "1", "job_id": "a", "success": True, "status": None}
        return {**job, "date": datetime.datetime(2026, 1, 5), "header": None, "results": self.results}


class SparsePauliOp:
    """A label's last letter is for qubit 0. Iterating gives its terms as operators."""

    def __init__(self, terms):
        self._terms = [(label, np.complex128(weight)) for label, weight in terms]
        self.num_qubits = len(terms[0][0])

    def __iter__(self):
        return (SparsePauliOp([term]) for term in self._terms)

    def to_list(self):
        return list(self._terms)

    def apply_layout(self, layout, num_qubits):
        def moved(label):
            letters = dict(zip(layout, reversed(label)))
            return "".join(letters.get(qubit, "I") for qubit in reversed(range(num_qubits)))

        return SparsePauliOp([(moved(label), weight) for label, weight in self._terms])


class Register(list):
    def __init__(self, name, size):
        super().__init__(object() for _ in range(size))
        self.name = name


Instruction = namedtuple("Instruction", "operation qubits clbits")


class MeasuredCircuit:
    """A QuantumCircuit as far as its measurements go. Bits are opaque, so only find_bit gives their numbers."""

    def __init__(self, num_qubits, registers, measurements=(), layout="transpiled"):
        self.qubits = Register("q", num_qubits)
        self.cregs = [Register(name, size) for name, size in registers.items()]
        self.clbits = [bit for register in self.cregs for bit in register]
        self.num_qubits = num_qubits
        self.num_clbits = len(self.clbits)
        self.layout = layout
        self.data = []
        self.append("barrier", range(num_qubits), [])
        for qubit, bit in measurements:
            self.append("measure", [qubit], [bit])

    def append(self, name, qubits, bits, **attributes):
        operation = SimpleNamespace(name=name, **attributes)
        self.data.append(Instruction(operation, [self.qubits[q] for q in qubits], [self.clbits[bit] for bit in bits]))

    def find_bit(self, bit):
        return SimpleNamespace(index=(self.qubits if bit in self.qubits else self.clbits).index(bit))
