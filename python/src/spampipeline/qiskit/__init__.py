"""Runs Qiskit circuits, and removes their preparation and readout errors with no calibration step. It needs Qiskit."""

from ..experiments import Experiment
from ..sampling import plan_sample, sample
from ._copies import with_bases, with_flips
from ._estimator import Estimator, EstimatorJob, EstimatorOptions
from ._states import plan_tomography, tomography
from ._targets import calibrated_target

# The name by which IBM's is imported.
EstimatorV2 = Estimator

__all__ = [
    "Estimator",
    "EstimatorJob",
    "EstimatorOptions",
    "EstimatorV2",
    "Experiment",
    "calibrated_target",
    "plan_sample",
    "plan_tomography",
    "sample",
    "tomography",
    "with_bases",
    "with_flips",
]
