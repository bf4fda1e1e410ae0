"""A sweep's settings, counts and calibrations, as the engine and the service take them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Union

from . import _files, _inputs, _parts
from ._inputs import cirq, qiskit
from ._inputs.calibrations import file_of
from ._inputs.documents import is_cirq_batch
from ._json import fields
from .calibration import Calibration, Source
from .circuits import Circuit
from .errors import InvalidInputError
from .qiskit_runners import Submission

CalibrationSource = Union[Calibration, Mapping[str, Any], str, "os.PathLike[str]"]


def settings_of(
    protocols: object = None, qubits: object = None, *, device: object = None, **settings: object
) -> dict[str, object]:
    """
    >>> settings_of(protocols="readout", shots=64, seed=None)
    {'protocols': ['readout'], 'shots': 64}
    """
    numbering = _inputs.Numbering(device if cirq.is_device(device) else None)
    named = [protocols] if isinstance(protocols, str) else protocols
    return fields(protocols=named, qubits=_inputs.used_qubits(qubits, numbering), **settings)


def calibration_file(calibration: CalibrationSource) -> bytes:
    if isinstance(calibration, (str, bytes, os.PathLike)):
        return _files.read(calibration).content
    return file_of(calibration)


def earlier_file(earlier: CalibrationSource | None) -> bytes:
    """It is read as a `Mitigator` would read it. No calibration gives no bytes."""
    return b"" if earlier is None else calibration_file(Source.of(earlier).read())


def counts_fields(
    counts: Any,
    circuits: Callable[[], list[Circuit]],
    bit_order: str | None = None,
    radix: str | None = None,
    **more: Any,
) -> dict[str, Any]:
    """A request with each circuit's counts in `circuits`, or with one document of them all in `counts`."""
    counts = _in_order(_awaited(counts), circuits)
    request = fields(bit_order=bit_order, radix=_inputs.radix(counts, radix), **more)
    if not isinstance(counts, (list, tuple)):
        return {**request, "counts": _inputs.counts(counts, bit_order)}
    entries = [entry for each in counts for entry in _circuits_in(each)]
    return {**request, "circuits": [_document(entry, place, bit_order) for place, entry in enumerate(entries)]}


def _awaited(given: Any) -> Any:
    """Jobs give their results, and so does what a runner's `submit` returns."""
    if isinstance(given, Submission):
        return given.counts()
    return [_result(each) for each in given] if isinstance(given, (list, tuple, Iterator)) else _result(given)


def _result(job: Any) -> Any:
    return job.result() if callable(getattr(job, "result", None)) else job


def _in_order(counts: Any, circuits: Callable[[], list[Circuit]]) -> Any:
    """Results whose circuits are labelled may come in any order, as jobs do."""
    parts = [part for result in (counts if isinstance(counts, list) else [counts]) for part in _parts.labelled(result)]
    return _parts.assembled(circuits(), parts) if parts else counts


def _circuits_in(entry: Any) -> list[Any]:
    if qiskit.is_legacy_result(entry):
        return [entry.get_counts(index) for index in range(len(entry.results))]
    if is_cirq_batch([entry]):
        return list(entry)
    return _inputs.entries(entry) if qiskit.is_job(entry) or qiskit.is_executor_result(entry) else [entry]


def _document(counts: object, place: int, bit_order: str | None) -> object:
    try:
        return _inputs.counts(counts, bit_order)
    except InvalidInputError as error:
        raise InvalidInputError(f"Entry {place} of the counts: {error}") from None
