"""A sweep's settings, counts and calibrations, as the engine and the service take them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Union

from . import _files, _inputs
from ._inputs.qiskit import is_job
from ._json import encode, fields
from .calibration import Calibration, Source
from .errors import InvalidInputError

CalibrationSource = Union[Calibration, Mapping[str, Any], str, "os.PathLike[str]"]


def settings_of(protocols: object = None, **settings: object) -> dict[str, object]:
    """
    >>> settings_of(protocols="readout", shots=64, seed=None)
    {'protocols': ['readout'], 'shots': 64}
    """
    return fields(protocols=[protocols] if isinstance(protocols, str) else protocols, **settings)


def calibration_file(calibration: CalibrationSource) -> bytes:
    if isinstance(calibration, (str, bytes, os.PathLike)):
        return _files.read(calibration).content
    return encode(calibration.to_dict() if isinstance(calibration, Calibration) else calibration)


def earlier_file(earlier: CalibrationSource | None) -> bytes:
    """It is read as a `Mitigator` would read it. No calibration gives no bytes."""
    return b"" if earlier is None else calibration_file(Source.of(earlier).read())


def counts_fields(counts: Any, bit_order: str | None = None, radix: str | None = None, **more: Any) -> dict[str, Any]:
    """A request with each circuit's counts in `circuits`, or with one document of them all in `counts`."""
    request = fields(bit_order=bit_order, radix=_inputs.radix(counts, radix), **more)
    if not isinstance(counts, (list, tuple)):
        return {**request, "counts": _inputs.counts(counts, bit_order)}
    entries = [entry for each in counts for entry in (_inputs.entries(each) if is_job(each) else [each])]
    return {**request, "circuits": [_document(entry, place, bit_order) for place, entry in enumerate(entries)]}


def _document(counts: object, place: int, bit_order: str | None) -> object:
    try:
        return _inputs.counts(counts, bit_order)
    except InvalidInputError as error:
        raise InvalidInputError(f"Entry {place} of the counts: {error}") from None
