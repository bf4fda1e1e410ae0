"""Measures and mitigates a quantum computer's state-preparation and measurement errors.

The engine is a native library that needs only the system's C library. It starts at the first call.

- Calls release the interpreter's lock, and threads may share a `Mitigator`.
- Ctrl-C cancels a call, and so does any signal whose handler raises. The .NET runtime handles `SIGSEGV`, `SIGFPE` and
  `SIGRTMIN` (`SIGUSR1` on macOS), and passes on those that are not its own.
- `multiprocessing` works with every start method. A process that is forked after the first call loads its own engine.
- Under `ulimit -v`, the engine reserves a third of the free address space. With under 384 MB free, or a full heap, a
  call raises `MemoryError`. `DOTNET_GCRegionRange` sets the reservation in hexadecimal bytes, and the process ends if
  that much is not free.
- An x64 wheel uses AVX2 where it can. Set `SPAM_ENGINE_BASELINE=1` before the first call to prevent that.
"""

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
