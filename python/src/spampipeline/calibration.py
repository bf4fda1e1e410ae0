"""A device's errors at one time."""

from __future__ import annotations

import copy
import datetime
import json
import os
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from . import _display, _files, _native, _plots, _warnings
from ._calibration_records import (
    ERRORS,
    BayesEstimates,
    CalibrationInput,
    ClusterSearch,
    CoolingEstimates,
    CouplerCalibration,
    CrossCheck,
    Estimate,
    JointPreparation,
    MidCircuitRead,
    ModeEstimates,
    ParallelEstimates,
    PingPongEstimates,
    PreparationSource,
    QubitCalibration,
    ReadoutCluster,
    RepeatEstimates,
)
from ._display import Report, Table
from ._inputs.calibrations import file_of
from ._json import encode, fields
from ._record import Record
from .errors import InvalidInputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .results import BitOrder

# Stored pickles name the records by this module.
__all__ = [
    "BayesEstimates",
    "Calibration",
    "CalibrationInput",
    "ClusterSearch",
    "CoolingEstimates",
    "CouplerCalibration",
    "CrossCheck",
    "Estimate",
    "JointPreparation",
    "MidCircuitRead",
    "ModeEstimates",
    "ParallelEstimates",
    "PingPongEstimates",
    "PreparationSource",
    "QubitCalibration",
    "ReadoutCluster",
    "RepeatEstimates",
    "ResultTable",
    "Source",
]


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
        for name in ERRORS:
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
