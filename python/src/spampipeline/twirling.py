"""Masks for twirled readout, and Qiskit circuits that apply them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _native
from ._inputs.qubits import measured_qubits
from ._json import fields
from .errors import InvalidInputError


def masks(width: int, count: int | None = None, *, seed: int | None = None) -> list[str]:
    """Balanced masks, 32 by default. They are written as keys are, and a 1 asks for an X before that bit is measured.

    >>> sorted(masks(2, 4))
    ['00', '01', '10', '11']
    """
    chosen: list[str] = _native.ask("masks", fields(width=width, count=count, seed=seed))["masks"]
    return chosen


def with_masks(circuit: Any, masks: Iterable[str], *, reference: bool = False) -> list[Any]:
    """A copy of a transpiled Qiskit circuit for each mask, with an X before the measurements that it flips.

    A mask has a digit for each classical bit, with bit 0 at the right. With `reference`, the copies hold nothing but
    the flips and the measurements. Do not transpile them again, and run them with the sampler's own twirling off.
    """
    if isinstance(masks, str):
        raise InvalidInputError("masks must be a list of masks.")
    measured = measured_qubits(circuit)
    body = _before_measurements(circuit)
    return [_masked(circuit, [] if reference else body, measured, mask) for mask in masks]


def _before_measurements(circuit: Any) -> list[Any]:
    """A flip would change whatever follows a measurement on its qubit or its bit, so nothing but a barrier may."""
    body = []
    finished: set[Any] = set()
    for item in circuit.data:
        wires = {*item.qubits, *item.clbits}
        if wires & finished and item.operation.name != "barrier":
            raise InvalidInputError(
                f"The circuit has {item.operation.name!r} after a measurement of the same qubit or bit. "
                "Masks can be added only where each measurement is the last."
            )
        if item.operation.name == "measure":
            finished |= wires
        else:
            body.append(item)
    return body


def _masked(circuit: Any, body: list[Any], measured: dict[int, int], mask: str) -> Any:
    digits = mask.replace(" ", "")[::-1] if isinstance(mask, str) else ""
    if len(digits) != circuit.num_clbits or not set(digits) <= {"0", "1"}:
        raise InvalidInputError(f"The mask {mask!r} must have a 0 or 1 for each of the {circuit.num_clbits} bits.")
    copy = circuit.copy_empty_like()
    for item in body:
        copy.append(item)
    for bit, qubit in measured.items():
        if digits[bit] == "1":
            copy.x(qubit)

    # All are measured at once under every mask, so that the reference sees the same crosstalk.
    copy.barrier(*measured.values())
    for bit, qubit in measured.items():
        copy.measure(qubit, bit)
    return copy
