"""A device's errors at one time."""

from __future__ import annotations

import copy
import datetime
import json
import os
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _display, _files, _native, _plots, _warnings
from ._display import Report, Table
from ._inputs.calibrations import file_of
from ._json import encode, fields
from ._record import Record
from .errors import InvalidInputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .results import BitOrder

_ERRORS = ("spam0", "spam1", "preparation", "readout0", "readout1")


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
        measured = (f", {name}={getattr(self, name)}" for name in _ERRORS if getattr(self, name))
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


class ResultTable(NamedTuple):
    """One protocol's results. A cell is None, a text, a number or an `Estimate`, and a rate's unit is "fraction"."""

    protocol: str
    title: str
    columns: list[str]
    units: list[str | None]
    rows: list[list[Estimate | float | str | None]]

    @classmethod
    def _of(cls, table: dict[str, Any]) -> ResultTable:
        columns = table["columns"]
        rows = [[Estimate(cell) if isinstance(cell, dict) else cell for cell in row] for row in table["rows"]]
        names, units = [each["name"] for each in columns], [each.get("unit") for each in columns]
        return cls(table["protocol"], table["title"], names, units, rows)

    def _shown(self) -> Table:
        return Table(self.columns, [[_display.cell(cell) for cell in row] for row in self.rows], title=self.title)


class Source(NamedTuple):
    """A calibration's file, and the engine's request for reading it."""

    request: dict[str, object]
    content: bytes

    @classmethod
    def of(
        cls,
        calibration: Any,
        shots: int | None = None,
        at: datetime.datetime | str | None = None,
        bit_order: BitOrder | None = None,
    ) -> Source:
        options = fields(shots=shots, at=at, bit_order=bit_order)
        if isinstance(calibration, Calibration) and calibration._source is not None:
            request, content = calibration._source
            return cls({**request, **options}, content)
        file = _files.read(calibration) if _files.is_file(calibration) else _files.File(file_of(calibration))
        return cls({**options, **fields(name=file.name)}, file.content)

    def read(self) -> Calibration:
        calibration = Calibration(_native.ask("readCalibration", self.request, self.content))
        calibration._source = self
        return calibration


class Calibration(Report):
    """What `calibrate` measures, and what a `Mitigator` corrects.

    >>> calibration = Calibration.load({"qubits": [{"qubit": 3, "spam0": 0.01, "spam1": 0.03}]})
    >>> calibration.qubit(3).spam1.value, calibration.qubit(3).preparation
    (0.03, None)
    """

    format_version: int
    id: str | None
    device: str | None
    measured_at: datetime.datetime | None
    sweep_id: str | None
    source: Literal["simulator", "external", "ibm", "import", "reported"] | None
    qubits: list[QubitCalibration]
    couplers: list[CouplerCalibration]
    detectors: list[Record]
    pauli: list[Record]
    joint: list[JointPreparation]
    clusters: list[ReadoutCluster]
    cluster_searches: list[ClusterSearch]
    input: CalibrationInput | None

    # The file knows more than the JSON does, such as whether its bit order was assumed.
    _source: Source | None = None

    @staticmethod
    def load(
        source: Any,
        *,
        shots: int | None = None,
        at: datetime.datetime | str | None = None,
        bit_order: BitOrder | None = None,
    ) -> Calibration:
        """Reads any calibration file, from its path, its text or its JSON as a dict; or what a backend reports.

        `shots` is the number behind each error, and gives standard errors to a file without them.
        Of a table with several dates, each qubit's newest row up to `at` is used.
        A joint matrix needs `bit_order`: "right" if qubit 0 is the lowest bit of an index, as in Qiskit, and "left"
        if it is the highest, as in Cirq and Qibo.
        """
        calibration = Source.of(source, shots, at, bit_order).read()
        _warnings.emit(calibration._fields.get("warnings"))
        return calibration

    def save(
        self,
        path: str | os.PathLike[str],
        format: Literal["json", "csv", "m3"] | None = None,
        *,
        qubit_count: int | None = None,
    ) -> None:
        """Writes a file: by default CSV if the name ends in .csv, and otherwise JSON, which alone holds everything.

        M3 wants an entry for every qubit of the device, so give `qubit_count` if the last ones were not measured.
        """
        by_name = "csv" if os.fspath(path).lower().endswith(".csv") else "json"
        request = encode(fields(format=format or by_name, qubit_count=qubit_count))
        content, losses = _native.call("writeCalibration", request, encode(self.to_dict()))
        with open(os.path.expanduser(path), "wb") as file:
            file.write(content)
        _warnings.emit(json.loads(losses))

    def to_dict(self) -> dict[str, Any]:
        """A copy of its JSON, as it is stored."""
        return {key: copy.deepcopy(value) for key, value in self._fields.items() if key != "input"}

    def qubit(self, number: int) -> QubitCalibration:
        """A physical qubit's errors. Its place in `qubits` differs if some qubits were left out."""
        for qubit in self.qubits:
            if qubit.qubit == number:
                return qubit
        raise InvalidInputError(f"The calibration has no qubit {number}.")

    def tables(self) -> list[ResultTable]:
        """Each protocol's results, as the command line and the dashboard show them."""
        return [ResultTable._of(table) for table in _native.ask("calibrationTables", self.to_dict())]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each living qubit's errors with their standard errors: δ_SP and δ_M where known, and otherwise combined."""
        living = [qubit for qubit in self.qubits if qubit.status != "dead"]
        series = {}
        for name in _ERRORS:
            is_combined = name.startswith("spam")
            estimates = [None if is_combined and qubit.readout0 else getattr(qubit, name) for qubit in living]
            if any(estimates):
                series[name] = [(each.value, each.std_error) if each else (None, None) for each in estimates]
        return _plots.points(ax, [str(qubit.qubit) for qubit in living], series, xlabel="qubit", ylabel="error")

    def _title(self) -> str:
        device = f" of {self.device}" if self.device else ""
        time = f", measured {_display.time(self.measured_at)}" if self.measured_at else ""
        return f"Calibration{device}: {len(self.qubits)} qubit{'' if len(self.qubits) == 1 else 's'}{time}"

    def _tables(self) -> list[Table]:
        return [table._shown() for table in self.tables()]
