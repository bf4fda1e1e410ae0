"""Measures and mitigates a quantum computer's state-preparation and measurement errors."""

from ._devices import device_of
from ._record import Record
from ._warnings import ResultWarning, SpamWarning
from .calibration import Calibration, Estimate, QubitCalibration
from .circuits import Circuit, Gate
from .cirq_runners import cirq_runner, to_cirq
from .client import Client
from .errors import EngineError, InvalidInputError, SpamError
from .experiments import Experiment
from .mitigator import Mitigator
from .pauli import PauliFit, PauliPrediction, fit_pauli
from .plans import Cost, Forecast, Plan, calibrate, plan, simulator_runner
from .qiskit_runners import backend_runner, sampler_runner, to_qiskit
from .results import Corrections, Expectation, FlipPlan, Marginal, MitigationResult
from .sampling import plan_sample, sample
from .service_errors import RequestError, ServiceError, SweepError, UnreachableError, WaitTimeoutError
from .sweeps import Alert, Quote, Sweep
from .tomography import BasisRotation, TomographyResult, tomography_bases
from .twirling import masks, with_masks

__all__ = [
    "Alert",
    "BasisRotation",
    "Calibration",
    "Circuit",
    "Client",
    "Corrections",
    "Cost",
    "EngineError",
    "Estimate",
    "Expectation",
    "Experiment",
    "FlipPlan",
    "Forecast",
    "Gate",
    "InvalidInputError",
    "Marginal",
    "MitigationResult",
    "Mitigator",
    "PauliFit",
    "PauliPrediction",
    "Plan",
    "QubitCalibration",
    "Quote",
    "Record",
    "RequestError",
    "ResultWarning",
    "ServiceError",
    "SpamError",
    "SpamWarning",
    "Sweep",
    "SweepError",
    "TomographyResult",
    "UnreachableError",
    "WaitTimeoutError",
    "backend_runner",
    "calibrate",
    "cirq_runner",
    "device_of",
    "fit_pauli",
    "masks",
    "plan",
    "plan_sample",
    "sample",
    "sampler_runner",
    "simulator_runner",
    "to_cirq",
    "to_qiskit",
    "tomography_bases",
    "with_masks",
]
