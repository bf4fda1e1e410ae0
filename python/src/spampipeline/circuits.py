"""A sweep's circuits, as a `run` function is given them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Callable, NamedTuple

from . import _native

_KEYS = ("id", "shots", "qubits", "qasm")
_PLAIN_READ = "measure"


class Gate(NamedTuple):
    """An `rz`, `sx`, `x`, `cx`, `cz`, `ecr` or `barrier` on physical qubits. Only `rz` has an angle."""

    name: str
    qubits: tuple[int, ...]
    angle: float | None = None


class Circuit(Mapping[str, Any]):
    """Native gates, and then a measurement of the physical qubit `qubits[k]` into bit k.

    The repeat protocol lists a qubit several times. Measure it that often, the lowest bit first, with no reset between.
    Apply an `x` to it just before each measurement into one of `bits_after_flips`.
    `id`, `shots`, `qubits` and `qasm` are attributes, and keys too.
    """

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self.id: str = fields["id"]
        self.shots: int = fields["shots"]
        self.qubits: list[int] = list(fields["qubits"])
        self.qasm: str = fields["qasm"]

    @property
    def gates(self) -> list[Gate]:
        """All that comes before the measurements, in order. Each use of this makes the list anew."""
        instructions = _native.ask("circuitGates", self.qasm)["gates"]
        return [Gate(each["name"], tuple(each["qubits"]), each.get("angle")) for each in instructions]

    @property
    def bits_after_flips(self) -> set[int]:
        """The bits whose qubit gets an `x` between its last measurement and this one."""
        reads_again = len(set(self.qubits)) < len(self.qubits)
        return set(_native.ask("circuitGates", self.qasm)["bitsAfterFlips"]) if reads_again else set()

    @property
    def read_with(self) -> str:
        """The instruction that makes its reads: `measure`, or for the midcircuit protocol the device's own."""
        reads_again = len(set(self.qubits)) < len(self.qubits)
        return str(_native.ask("circuitGates", self.qasm).get("readWith", _PLAIN_READ)) if reads_again else _PLAIN_READ

    def __getitem__(self, key: str) -> Any:
        if key not in _KEYS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(_KEYS)

    def __len__(self) -> int:
        return len(_KEYS)

    def __repr__(self) -> str:
        return f"<Circuit {self.id}: {self.shots:,} shots on {len(self.qubits)} qubits>"


Run = Callable[[list[Circuit]], Any]
"""Runs circuits just as they are, and returns their counts in order."""
