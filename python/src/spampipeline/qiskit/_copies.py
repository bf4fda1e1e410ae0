"""Copies of a circuit, for those who submit their own jobs and give the counts to a `Mitigator`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from qiskit import ClassicalRegister

from .._inputs import qiskit_circuits
from ..errors import InvalidInputError
from ..results import FlipPlan
from ..tomography import tomography_bases
from ._states import final_qubits


def with_flips(circuit: Any, flips: FlipPlan | Iterable[Any] | None = None) -> dict[tuple[int, ...], Any]:
    """Copies with an X first on some physical qubits, under the keys that `flipped` takes.

    `flips` lists qubits or tuples of them, or is `Mitigator.plan`'s result. By default each qubit whose start can
    reach a measurement is flipped alone. Do not transpile the copies again.
    """
    if isinstance(flips, FlipPlan):
        return with_flips(circuit, [flip.qubits for flip in flips.flipped if flip.shots > 0])
    listed: Any = qiskit_circuits.light_cone(circuit) if flips is None else flips
    copies = {}
    for qubits in (tuple(each) if isinstance(each, Iterable) else (each,) for each in listed):
        _check_qubits(qubits, circuit)
        copy = copies[qubits] = circuit.copy_empty_like()
        copy.x(qubits)
        copy.barrier(qubits)
        copy.compose(circuit, inplace=True)
    return copies


def with_bases(circuit: Any, qubits: Iterable[int] | None = None) -> dict[str, Any]:
    """A measured copy for each basis of some physical qubits, under the keys that `Mitigator.tomography` takes.

    By default the qubits are where the original circuit's end. Do not transpile the copies again.
    """
    measured = final_qubits(circuit, qubits)
    _check_qubits(measured, circuit)
    if circuit.num_clbits:
        raise InvalidInputError("The circuit has classical bits. Give it without measurements, or use tomography.")
    return {rotation.basis: _measured(circuit, measured, rotation.basis) for rotation in tomography_bases(measured)}


def _check_qubits(qubits: Iterable[int], circuit: Any) -> None:
    listed = list(qubits)
    if not listed or len(set(listed)) < len(listed) or not set(listed) <= set(range(circuit.num_qubits)):
        raise InvalidInputError(f"{listed} must list some of the circuit's {circuit.num_qubits} qubits, each once.")


def _measured(circuit: Any, qubits: list[int], basis: str) -> Any:
    copy = circuit.copy()
    copy.add_register(ClassicalRegister(len(qubits), "c"))
    copy.barrier(qubits)
    for qubit, axis in zip(qubits, reversed(basis)):
        if axis == "X":
            copy.rz(math.pi / 2, qubit)
        if axis != "Z":
            copy.sx(qubit)
    copy.barrier(qubits)
    copy.measure(qubits, range(len(qubits)))
    return copy
