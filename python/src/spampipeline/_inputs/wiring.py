"""The physical qubit behind each classical bit, from a list, M3's mapping, or the circuit that was run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InvalidInputError
from . import cirq, qiskit, qiskit_circuits
from .cirq import Numbering
from .shapes import is_array, is_whole


class Wiring(NamedTuple):
    """A request's `qubits` and `registers`.

    >>> Wiring.of({1: 5, 0: 3}).qubits, Wiring.of(range(2)).qubits
    ({1: 5, 0: 3}, [0, 1])
    """

    qubits: Any
    registers: list[str] | None
    numbering: Numbering
    circuit_width: int | None = None
    of_each_circuit: Sequence[Wiring] = ()
    steering: list[dict[str, int | None]] | None = None

    @classmethod
    def of(cls, given: Any, registers: Any = None, counts: Any = None, numbering: Numbering | None = None) -> Wiring:
        """`given` is the caller's `qubits`. The `counts` show which of a circuit's registers they hold."""
        chosen = [registers] if isinstance(registers, str) else registers
        numbering = numbering or Numbering()
        if is_per_circuit(given):
            each = [cls.of(own, chosen, counts, numbering) for own in given]
            if any(own.steering != each[0].steering for own in each):
                raise InvalidInputError("Other reads steer each circuit. Give counts as a list, with one for each.")
            return each[0]._replace(qubits=[own.qubits for own in each], circuit_width=None, of_each_circuit=each)
        if qiskit_circuits.is_circuit(given):
            return _of_qiskit(given, chosen, counts, numbering)
        if cirq.is_circuit(given):
            return cls(*_of_cirq(given, chosen, counts, numbering), numbering)
        is_one_register = chosen is not None and len(chosen) == 1 and qiskit.is_bit_array(counts)
        return cls(_listed(given, numbering), None if is_one_register else chosen, numbering)

    @property
    def measured(self) -> Any:
        """The measured qubits in the order of their bits, for requests that take only a plain list."""
        if isinstance(self.qubits, dict):
            if not all(str(bit).isdecimal() for bit in self.qubits):
                raise InvalidInputError("qubits must map the numbers of classical bits to physical qubits.")
            return [self.qubits[bit] for bit in sorted(self.qubits, key=int)]
        return self.qubits if self.circuit_width is None else [qubit for qubit in self.qubits if qubit is not None]


def is_per_circuit(value: Any) -> bool:
    """Whether it is a list with the qubits of each circuit."""
    if is_array(value):
        return bool(value.ndim > 1)
    if not isinstance(value, (list, tuple)) or not value:
        return False
    first = value[0].tolist() if is_array(value[0]) else value[0]
    is_circuit = qiskit_circuits.is_circuit(first) or cirq.is_circuit(first)
    return is_circuit or isinstance(first, (Mapping, list, tuple, range))


def used_qubits(given: Any, numbering: Numbering | None = None) -> Any:
    """The physical qubits whose errors matter: of a circuit, all that are measured or can reach a measurement."""
    numbering = numbering or Numbering()
    if is_per_circuit(given):
        return list(dict.fromkeys(qubit for own in given for qubit in used_qubits(own, numbering)))
    if qiskit_circuits.is_circuit(given):
        return qiskit_circuits.light_cone(given)
    if cirq.is_circuit(given):
        return sorted(map(numbering.number, cirq.light_cone(given)))
    if isinstance(given, Mapping):
        return list(dict.fromkeys(Wiring.of(given, numbering=numbering).measured))
    return _listed(sorted(given) if isinstance(given, (set, frozenset)) else given, numbering)


def _listed(given: Any, numbering: Numbering) -> Any:
    def number(qubit: Any) -> Any:
        if type(qubit) is int or qubit is None:
            return qubit
        if cirq.is_qubit(qubit):
            return numbering.number(qubit)
        return int(qubit) if is_whole(qubit) and not isinstance(qubit, bool) else qubit

    if given is None or isinstance(given, str):
        return given
    if isinstance(given, Mapping):
        return {number(bit): number(qubit) for bit, qubit in given.items()}
    if isinstance(given, Iterable) and not isinstance(given, (set, frozenset)):
        return [number(qubit) for qubit in given]
    raise InvalidInputError(
        f"qubits has the type {type(given).__name__}. List the physical qubit of each classical bit, from bit 0; "
        "or give a mapping from bits to qubits; or the circuit that was run."
    )


def _of_qiskit(circuit: Any, chosen: list[str] | None, counts: Any, numbering: Numbering) -> Wiring:
    measured = qiskit_circuits.measured_qubits(circuit)
    by_name = qiskit_circuits.register_bits(circuit)
    _check_named(chosen, by_name)
    width = _unnamed_width(counts)
    if chosen is None and width not in (None, circuit.num_clbits):
        chosen = _register_of_width(width, by_name, measured)
    if chosen is None and qiskit.is_from_executor(counts):
        chosen = [name for name, bits in by_name.items() if not measured.keys().isdisjoint(bits)]

    bits = _every_bit(circuit, by_name) if chosen is None else [bit for name in chosen for bit in by_name[name]]
    registers = None if width == len(bits) else chosen
    places: dict[int | None, int] = {bit: place for place, bit in enumerate(bits)}
    steering = [{"qubit": qubit, "bit": places.get(bit)} for qubit, bit in qiskit_circuits.steering_reads(circuit)]
    qubits = [measured.get(bit) for bit in bits]
    return Wiring(qubits, registers, numbering, circuit.num_qubits, steering=steering or None)


def _of_cirq(circuit: Any, chosen: list[str] | None, counts: Any, numbering: Numbering) -> tuple[list[int], Any]:
    by_key = cirq.qubits_by_key(circuit)
    _check_named(chosen, by_key)
    keys = chosen or list(by_key)
    qubits = [numbering.number(qubit) for key in keys for qubit in by_key[key]]
    first = counts[0] if isinstance(counts, (list, tuple)) and counts else counts
    return qubits, keys if cirq.is_result(first) else chosen


def _check_named(chosen: list[str] | None, by_name: Mapping[str, object]) -> None:
    if chosen is not None and not by_name.keys() >= set(chosen):
        raise InvalidInputError(f"registers must name some of the circuit's. It has: {', '.join(by_name)}.")


def _unnamed_width(counts: Any) -> int | None:
    """The bits of counts that do not name their register: a BitArray, or the dict that it gives."""
    if qiskit.is_bit_array(counts):
        return int(counts.num_bits)
    key = next(iter(counts), None) if type(counts) is dict else None
    return len(key) if isinstance(key, str) and key and not key.strip("01") else None


def _register_of_width(width: int | None, by_name: dict[str, list[int]], measured: dict[int, int]) -> list[str] | None:
    fitting = [name for name, bits in by_name.items() if len(bits) == width and not measured.keys().isdisjoint(bits)]
    if len(fitting) > 1:
        raise InvalidInputError(
            f"The counts have {width} bits, as the circuit's registers {' and '.join(fitting)} do. "
            f"Say which they are, as registers={fitting[0]!r}, or give the whole result."
        )
    return fitting or None


def _every_bit(circuit: Any, by_name: dict[str, list[int]]) -> list[int]:
    every_bit = list(range(circuit.num_clbits))
    if by_name and [bit for bits in by_name.values() for bit in bits] != every_bit:
        raise InvalidInputError(
            "The circuit's registers do not hold each of its bits once and in order, so its results may have either "
            "order. Give registers, or qubits as a list."
        )
    return every_bit
