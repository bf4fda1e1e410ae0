"""A sweep's settings, counts and calibrations, as the engine and the service take them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Union

from ._devices import read_file
from ._json import encode, fields
from .calibration import Calibration

CalibrationSource = Union[Calibration, Mapping[str, Any], str, "os.PathLike[str]"]


def settings_of(protocols: object = None, **settings: object) -> dict[str, object]:
    """
    >>> settings_of(protocols="readout", shots=64, seed=None)
    {'protocols': ['readout'], 'shots': 64}
    """
    return fields(protocols=[protocols] if isinstance(protocols, str) else protocols, **settings)


def calibration_file(calibration: CalibrationSource | None) -> bytes:
    """No calibration gives no bytes."""
    if calibration is None:
        return b""
    if isinstance(calibration, (str, os.PathLike)):
        return read_file(calibration)
    return encode(calibration.to_dict() if isinstance(calibration, Calibration) else calibration)
