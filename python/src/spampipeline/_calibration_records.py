"""The typed records that a calibration is made of."""

from __future__ import annotations

import datetime
from typing import Literal

from . import _display
from ._record import Record

ERRORS = ("spam0", "spam1", "preparation", "readout0", "readout1")


class Estimate(Record):
    """A measured value. `lower` and `upper` are a 95% interval, which covers gate noise too where that applies."""

    value: float
    std_error: float | None
    lower: float | None
    upper: float | None
    at_boundary: bool | None
    measured_at: datetime.datetime | None

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return _display.with_error(self.value, self.std_error)


class ModeEstimates(Record):
    """A qubit's combined errors in one mode of the parallel protocol. The tilts are x₀/z₀ and y₀/z₀."""

    spam0: Estimate
    spam1: Estimate
    tilt_x: Estimate | None
    tilt_y: Estimate | None


class ParallelEstimates(Record):
    """A qubit measured with all others, with those that are not its neighbours, and alone.

    A small `agreement_probability` says that the three differ, and a small `steady_probability` that it drifted.
    """

    together: ModeEstimates
    grouped: ModeEstimates
    alone: ModeEstimates
    agreement_probability: float
    steady_probability: float


class PingPongEstimates(Record):
    """Each quarter turn goes `theta` radians too far, and shrinks the Bloch vector by the fraction `epsilon`."""

    theta: Estimate
    epsilon: Estimate
    fit_probability: float | None


class BayesEstimates(Record):
    """The posterior of the bayes protocol."""

    x0: Estimate
    y0: Estimate
    z0: Estimate
    pi0: Estimate
    pi_z: Estimate
    epsilon: Estimate | None
    theta: Estimate | None
    status: str
    fit_probability: float | None


class RepeatEstimates(Record):
    """What reading a qubit several times found. `excitation` and `relaxation` are for each read.

    `leaked` is the share of shots that start in a third state, or None if no X acted between the reads.
    `fits` is False if the patterns contradict the model, as reads that leak or that remember do.
    """

    reads: int
    preparation: Estimate
    leaked: Estimate | None
    least: float
    most: float
    readout0: Estimate
    readout1: Estimate
    excitation: Estimate
    relaxation: Estimate
    fit_probability: float
    fits: bool
    covariance: list[list[float]] | None
    measured_at: datetime.datetime | None
    simulated: bool | None


class MidCircuitRead(Record):
    """A qubit's read by the device's own mid-circuit `instruction`. What was not measured is None.

    `reported_error` is the provider's mean of `spam0` and `spam1`. The rest is from the midcircuit protocol, which
    gives only those two if its model does not fit.
    """

    instruction: str
    reported_error: Estimate | None
    spam0: Estimate | None
    spam1: Estimate | None
    readout0: Estimate | None
    readout1: Estimate | None
    excitation: Estimate | None
    relaxation: Estimate | None
    fit_probability: float | None
    fits: bool | None
    measured_at: datetime.datetime | None
    simulated: bool | None


class PreparationSource(Record):
    """The method that gave a qubit's `preparation`, and the range that it leaves apart from shot noise."""

    method: Literal["separate", "repeat"]
    least: float
    most: float
    poor_fit: bool | None


class CrossCheck(Record):
    """δ_SP by each method alone, when the separate and repeat protocols were last run together."""

    separate: Estimate
    repeat: Estimate
    agreement: Literal["agree", "marginal", "disagree"]
    probability: float
    measured_at: datetime.datetime | None


class CoolingEstimates(Record):
    """What the cooling protocol found. `cooled` is the error left in the share of shots that was `kept`."""

    ancilla: int
    preparation: Estimate
    readout: Estimate
    cooled: Estimate
    kept: Estimate
    ideal_gate: Estimate
    fit_probability: float | None
    measured_at: datetime.datetime | None
    simulated: bool | None


class JointPreparation(Record):
    """A group's initial state, from the joint protocol. Bit k of an index is `qubits[k]`.

    `readout[read][true]` is free of preparation errors. If there is a `reason`, the estimates are empty.
    """

    qubits: list[int]
    ancilla: int
    reason: str | None
    polarizations: list[Estimate]
    probabilities: list[Estimate]
    covariances: list[list[Estimate]]
    readout: list[list[Estimate]]
    fit_probability: float | None
    measured_at: datetime.datetime | None
    simulated: bool | None


class ReadoutCluster(Record):
    """Two or three qubits whose readout is correlated. In `matrix[read][prepared]`, bit k is `qubits[k]`.

    `strength` is the largest total-variation distance of a column from that of independent qubits.
    """

    qubits: list[int]
    matrix: list[list[float]]
    shots: list[int] | None
    std_errors: list[list[float]] | None
    strength: Estimate
    measured_at: datetime.datetime | None
    fit_probability: float | None
    simulated: bool | None


class ClusterSearch(Record):
    """A search for clusters among all pairs of `qubits`.

    `detectable` is about the least change of an error with another qubit's state that it would have shown.
    """

    qubits: list[int]
    strings: int | None
    shots: int | None
    detectable: float | None
    untested_pairs: int | None
    left_out: list[int] | None
    unsteady: list[int] | None
    measured_at: datetime.datetime | None
    simulated: bool | None


class QubitCalibration(Record):
    """One qubit's errors. What was not measured is None.

    `spam0` is P(read 1 | asked for 0) and `spam1` the reverse.
    `preparation` is δ_SP, and `readout0` and `readout1` are δ_M.
    `leaked` is the share of shots that start in a third state, which is part of `spam0` and of none of those three.
    `preparation_reported` marks IBM's `init_error`, and `uncalibrated_gates` a stale or failed x or sx benchmark.
    `preparation_source` says which method gave δ_SP, once the repeat protocol has had a say.
    `wander` is how far its errors move between calibrations, and `undated` marks errors that came without a time.
    """

    qubit: int
    status: Literal["ok", "noAncilla", "dead"]
    reason: str | None
    measured_at: datetime.datetime | None
    spam0: Estimate | None
    spam1: Estimate | None
    preparation: Estimate | None
    readout0: Estimate | None
    readout1: Estimate | None
    leaked: Estimate | None
    covariance: list[list[float]] | None
    bayes: BayesEstimates | None
    bounds: Record | None
    cooling: CoolingEstimates | None
    detector: Record | None
    parallel: ParallelEstimates | None
    pingpong: PingPongEstimates | None
    probe: list[list[float]] | None
    repeat: RepeatEstimates | None
    mid_circuit: MidCircuitRead | None
    separate: Record | None
    readout_checks: Record | None
    simulated: bool | None
    preparation_simulated: bool | None
    preparation_reported: bool | None
    uncalibrated_gates: bool | None
    undated: bool | None
    wander: float | None
    preparation_source: PreparationSource | None
    cross_check: CrossCheck | None

    def __repr__(self) -> str:
        measured = (f", {name}={getattr(self, name)}" for name in ERRORS if getattr(self, name))
        return f"QubitCalibration(qubit={self.qubit}, status={self.status!r}{''.join(measured)})"


class CouplerCalibration(Record):
    """What is known of a two-qubit gate."""

    qubits: list[int]
    status: Literal["ok", "broken"]
    measured_at: datetime.datetime | None
    error: Estimate | None


class CalibrationInput(Record):
    """How a calibration's file was read."""

    dialect: str
    qubits: list[int]
    numbering: str | None
    calibrations: int
    bit_order: str | None
    shots: int | None
    unused: list[str] | None
