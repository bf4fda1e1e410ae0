"""Splits a batch as its owner counts it."""

from __future__ import annotations

from typing import Any

from . import qiskit
from .documents import holds_circuits, is_cirq_batch
from .shapes import is_array


def entries(batch: Any) -> list[Any]:
    """One for each entry of a list or pub of a job; otherwise one document. Each may hold several parameter sets."""
    if is_array(batch) and batch.dtype.kind == "O":
        batch = batch.tolist()
    if isinstance(batch, (list, tuple)):
        holds_paths = bool(batch) and isinstance(batch[0], str) and "." in batch[0]
        return list(batch) if holds_circuits(batch) or is_cirq_batch(batch) or holds_paths else [batch]
    if qiskit.is_executor_result(batch):
        return list(batch)
    return qiskit.jobs_of_one_pub(batch) if qiskit.is_job(batch) else [batch]
