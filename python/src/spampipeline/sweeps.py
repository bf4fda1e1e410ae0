"""What the service says of sweeps and alerts. Their other fields are attributes too."""

from __future__ import annotations

import datetime

from ._record import Record
from .plans import Cost, Forecast


class Sweep(Record):
    """A sweep on the service. Once it is `completed` or `partial`, `calibration_id` names its calibration."""

    id: str
    device: str
    status: str
    protocols: list[str]
    shots: int
    cost: Cost
    calibration_id: str | None
    error: str | None
    forecast: Forecast | None


class Quote(Record):
    """What a sweep would cost, and how that stands against the device's `budget`."""

    device: str
    protocols: list[str]
    shots: int
    cost: Cost
    budget: Record | None
    priced_from_jobs: int | None
    forecast: Forecast | None


class Alert(Record):
    """Something that drifted."""

    id: str
    status: str
    severity: str
    kind: str
    qubits: list[int]
    parameter: str
    before: float | None
    after: float | None
    message: str
    calibration_id: str
    acknowledged_at: datetime.datetime | None
