"""Measures and mitigates a quantum computer's state-preparation and measurement errors."""

from ._record import Record
from ._warnings import ResultWarning, SpamWarning
from .calibration import Calibration, Estimate, QubitCalibration
from .errors import EngineError, InvalidInputError, SpamError
from .mitigator import Mitigator
from .pauli import PauliFit, PauliPrediction, fit_pauli
from .results import Corrections, Expectation, FlipPlan, Marginal, MitigationResult
from .tomography import BasisRotation, TomographyResult, tomography_bases

__all__ = [
    "BasisRotation",
    "Calibration",
    "Corrections",
    "EngineError",
    "Estimate",
    "Expectation",
    "FlipPlan",
    "InvalidInputError",
    "Marginal",
    "MitigationResult",
    "Mitigator",
    "PauliFit",
    "PauliPrediction",
    "QubitCalibration",
    "Record",
    "ResultWarning",
    "SpamError",
    "SpamWarning",
    "TomographyResult",
    "fit_pauli",
    "tomography_bases",
]
