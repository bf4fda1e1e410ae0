"""A device's errors at one time."""

from __future__ import annotations

from ._record import Record


class Calibration(Record):
    """What `calibrate` measures, and what a `Mitigator` corrects."""
