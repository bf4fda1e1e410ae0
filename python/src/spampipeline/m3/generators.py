"""The states of M3's balanced calibration."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._arrays import array
from .exceptions import M3Error


class HadamardGenerator:
    """Rows of bits in which each two qubits take their four pairs of values equally often (Bravyi et al.).

    >>> ["".join(map(str, row)) for row in HadamardGenerator(3)]
    ['000', '101', '011', '110']
    """

    name = "hadamard"

    def __init__(self, num_qubits: int) -> None:
        if num_qubits < 1:
            raise M3Error(f"num_qubits is {num_qubits}; it must be at least 1.")
        self.num_qubits = int(num_qubits)
        self.length = 1 << self.num_qubits.bit_length()
        self._rows = iter(range(self.length))

    def __iter__(self) -> Iterator[Any]:
        self._rows = iter(range(self.length))
        return self

    def __next__(self) -> Any:
        row = next(self._rows)
        return array([bin(row & column).count("1") % 2 for column in range(1, self.num_qubits + 1)], "uint8")
