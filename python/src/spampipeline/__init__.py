"""Measures and mitigates a quantum computer's state-preparation and measurement errors."""

from .calibration import Calibration
from .errors import EngineError, InvalidInputError, SpamError

__all__ = [
    "Calibration",
    "EngineError",
    "InvalidInputError",
    "SpamError",
]
