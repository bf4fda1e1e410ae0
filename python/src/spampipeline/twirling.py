"""Masks for twirled readout, and Qiskit circuits that apply them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _native
from ._inputs.qiskit_circuits import Step, last_measurements, outer_steps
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
    measured = last_measurements(circuit)
    body = _before_measurements(circuit)
    return [_masked(circuit, [] if reference else body, measured, mask) for mask in masks]


def _before_measurements(circuit: Any) -> list[Step]:
    """A flip would change whatever follows a measurement on its qubit or its bit, so only waiting may."""
    body = []
    read_qubits: set[int] = set()
    read_bits: set[int] = set()
    for step in _with_reads_unboxed(circuit):
        follows_read = not (read_qubits.isdisjoint(step.qubits) and read_bits.isdisjoint(step.bits))
        if follows_read and step.operation.name not in ("barrier", "delay"):
            raise InvalidInputError(
                f"The circuit has {step.operation.name!r} after a measurement of the same qubit or bit. "
                "Masks can be added only where each measurement is the last."
            )
        if step.is_measurement:
            read_qubits.update(step.qubits)
            read_bits.update(step.bits)
        elif not follows_read or step.operation.name == "barrier":
            body.append(step)
    return body


def _with_reads_unboxed(circuit: Any) -> list[Step]:
    """A box of gates alone stays as it is."""
    return [inner for step in outer_steps(circuit) for inner in (step.unboxed if step.bits else [step])]


def _masked(circuit: Any, body: list[Step], measured: dict[int, Step], mask: str) -> Any:
    digits = mask.replace(" ", "")[::-1] if isinstance(mask, str) else ""
    if len(digits) != circuit.num_clbits or not set(digits) <= {"0", "1"}:
        raise InvalidInputError(f"The mask {mask!r} must have a 0 or 1 for each of the {circuit.num_clbits} bits.")
    copy = circuit.copy_empty_like()
    if not body:
        # A parameter that is left only in the phase would still need a value.
        copy.global_phase = 0
    for step in body:
        copy.append(step.operation, step.qubits, step.bits)
    for bit, step in measured.items():
        if digits[bit] == "1":
            copy.x(*step.qubits)

    # All are measured at once under every mask, so that the reference sees the same crosstalk.
    copy.barrier(*(step.qubits[0] for step in measured.values()))
    for step in measured.values():
        copy.append(step.operation, step.qubits, step.bits)
    return copy
