"""M3's mitigator."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _engine, _files, _qubits, _system
from ._arrays import array, is_list, square
from ._files import FilePath
from .classes import QuasiCollection, QuasiDistribution
from .exceptions import M3Error

_CALIBRATION_METHODS = ("balanced", "independent", "marginal")
_SOLVERS = ("auto", "direct", "iterative")
_DEFAULT_SHOTS = 10_000
_DEFAULT_DISTANCE = 3
_IDENTITY = ((1.0, 0.0), (0.0, 1.0))

# With so many shots behind it, a matrix adds nothing to an error bar.
_EXACT_SHOTS = 10**12


class M3Mitigation:
    """Holds a matrix for each qubit, and corrects counts with them. `system` is a Qiskit backend, if it calibrates."""

    def __init__(self, system: Any = None, iter_threshold: int = 4096) -> None:
        self.system = system
        self.system_info: dict[str, Any] = {} if system is None else _system.info(system)
        self.num_qubits: int | None = self.system_info.get("num_qubits")
        self.iter_threshold = iter_threshold
        self.cal_shots: int | None = None
        self.cal_method = "balanced"
        self.cal_timestamp: str | None = None
        self.rep_delay: float | None = None
        self.cals_file: FilePath | None = None
        self.faulty_qubits: list[int] = []
        self._cals: list[Any] | None = None
        self._pending: _system.PendingCalibration | None = None
        self._runtime_mode: Any = None

    @property
    def single_qubit_cals(self) -> list[Any] | None:
        """Each physical qubit's matrix by `[read][prepared]`, or None. Reading it waits for a calibration."""
        self._finish_calibration()
        return self._cals

    @single_qubit_cals.setter
    def single_qubit_cals(self, matrices: list[Any] | None) -> None:
        self._settle_calibration()
        self._cals = matrices

    def cals_from_system(
        self,
        qubits: Any = None,
        shots: int | None = None,
        method: str | None = None,
        initial_reset: bool = False,
        rep_delay: float | None = None,
        cals_file: FilePath | None = None,
        async_cal: bool = True,
        runtime_mode: Any = None,
    ) -> list[Any]:
        """Submits the `readout` protocol's circuits, whichever `method` is named, and returns their jobs."""
        self._check_not_calibrating()
        self._check_system()
        if method is None:
            method = "independent" if self.system_info["simulator"] else "balanced"
        if method not in _CALIBRATION_METHODS:
            raise M3Error(f"Invalid calibration method {method}. Give one of {', '.join(_CALIBRATION_METHODS)}.")
        if initial_reset:
            warnings.warn("initial_reset is ignored: the circuits rely on the backend's own reset.", stacklevel=2)
        chosen = self._operable_qubits() if qubits is None else _qubits.distinct(qubits)
        self.cal_method = method
        self.rep_delay = rep_delay
        self.cals_file = cals_file
        self._runtime_mode = runtime_mode
        jobs = self._submit(chosen, shots)
        self.cal_timestamp = None
        if async_cal:
            self._collect_in_background()
        else:
            self._finish_calibration()
        return jobs

    def cals_from_file(self, cals_file: FilePath) -> None:
        """Loads one of M3's calibration files."""
        self._check_not_calibrating()
        file = _files.read(cals_file)
        self._set_matrices(list(file.cals))
        self.cal_timestamp = file.timestamp
        self.cal_shots = file.shots

    def cals_to_file(self, cals_file: FilePath | None = None) -> None:
        """Saves the calibration as a file that M3 reads too."""
        if not cals_file:
            raise M3Error("cals_file must be explicitly set.")
        self._write(cals_file, self._calibrated())

    def cals_from_matrices(self, matrices: Iterable[Any]) -> None:
        """Takes a matrix for each physical qubit, or None where there is none."""
        listed = list(matrices)
        if self.num_qubits and len(listed) != self.num_qubits:
            raise M3Error(f"There are {len(listed)} matrices, but the system has {self.num_qubits} qubits.")
        self._set_matrices(listed)

    def cals_to_matrices(self) -> list[Any]:
        return list(self._calibrated())

    def tensored_cals_from_system(
        self,
        qubits: Any = None,
        shots: int | None = None,
        method: str = "balanced",
        rep_delay: float | None = None,
        cals_file: FilePath | None = None,
    ) -> None:
        warnings.warn("This method is deprecated, use 'cals_from_system' instead.", stacklevel=2)
        self.cals_from_system(qubits, shots, method, rep_delay=rep_delay, cals_file=cals_file)

    def tensored_cals_from_file(self, cals_file: FilePath) -> None:
        warnings.warn("This method is deprecated, use 'cals_from_file' instead.", stacklevel=2)
        self.cals_from_file(cals_file)

    def apply_correction(
        self,
        counts: Any,
        qubits: Any,
        distance: int | None = None,
        method: str = "auto",
        max_iter: int = 25,
        tol: float = 1e-4,
        return_mitigation_overhead: bool = False,
        details: bool = False,
    ) -> Any:
        """Gives a `QuasiDistribution` for a dict of counts, and a `QuasiCollection` for a list of them.

        `qubits[i]` was measured into bit i, and bit 0 is the rightmost. With `details`, a dict of them, or a list of
        those, comes second. There is no solver, so `method`, `max_iter` and `tol` change no value. Nor does
        `distance`, except that 0 corrects nothing, as in M3.
        """
        if len(counts) == 0:
            raise M3Error("The counts are empty.")
        if method not in _SOLVERS:
            raise M3Error(f"Invalid method: {method}. Give one of {', '.join(_SOLVERS)}.")
        is_many = is_list(counts)
        circuits = counts if is_many else [counts]
        qubits_of_each = _qubits.of_each(qubits, len(circuits))
        self._prepare(set().union(*qubits_of_each))

        results = []
        infos = []
        for circuit, measured in zip(circuits, qubits_of_each):
            start = time.perf_counter()
            model = _perfect_model(measured) if distance == 0 else self._model(measured)
            results.append(self._correct(circuit, model, return_mitigation_overhead))
            if details:
                infos.append(self._details(circuit, measured, distance, method, time.perf_counter() - start))
        if is_many:
            return (QuasiCollection(results), infos) if details else QuasiCollection(results)
        return (results[0], infos[0]) if details else results[0]

    def reduced_cal_matrix(
        self, counts: Mapping[str, float], qubits: Any, distance: int | None = None
    ) -> tuple[Any, dict[str, float]]:
        """M3's matrix among the counts' outcomes, and the counts sorted as its rows and columns are."""
        measured = _qubits.of_one(qubits)
        self._prepare(set(measured))
        ordered = dict(sorted(counts.items()))
        reach = _distance(distance, len(measured), default=len(measured))
        entries = _engine.reduced_matrix(_engine.Table.of(ordered), self._model(measured), reach)
        return square(entries, len(ordered)), ordered

    def readout_fidelity(self, qubits: Iterable[int] | None = None) -> list[float | None]:
        """The mean of each qubit's diagonal, or None where it is not calibrated."""
        matrices = self._calibrated()
        chosen = range(len(matrices)) if qubits is None else _qubits.of_one(qubits)
        outside = [qubit for qubit in chosen if qubit >= len(matrices)]
        if outside:
            raise M3Error(f"One or more qubit indices out of range: {outside}")
        return [None if matrices[qubit] is None else _mean_diagonal(matrices[qubit]) for qubit in chosen]

    def _correct(self, counts: Mapping[str, float], model: bytes, wants_overhead: bool) -> QuasiDistribution:
        corrected = _engine.correct(counts, model)
        overhead = corrected.overhead if wants_overhead else None
        quasi = QuasiDistribution(zip(counts, _engine.numbers(corrected.quasi)), sum(counts.values()), overhead)
        quasi._corrected = corrected
        return quasi

    def _details(
        self, counts: Mapping[str, float], qubits: list[int], distance: int | None, method: str, seconds: float
    ) -> dict[str, Any]:
        if method == "auto":
            method = "direct" if len(counts) <= self.iter_threshold else "iterative"
        ordered = _engine.Table.of(dict(sorted(counts.items())))
        reach = _distance(distance, len(qubits), default=_DEFAULT_DISTANCE)
        norms = _engine.column_norms(ordered, self._model(qubits), reach)
        info = {"method": method, "time": seconds, "dimension": len(counts), "col_norms": array(norms)}
        return {**info, "iterations": 0} if method == "iterative" else info

    def _model(self, qubits: Sequence[int]) -> bytes:
        return _engine.model(self._calibrated(), qubits, self.cal_shots)

    def _prepare(self, qubits: set[int]) -> None:
        """Calibrates those that lack a matrix, and warns of those that are faulty."""
        matrices = self.single_qubit_cals
        known = 0 if matrices is None else len(matrices)
        missing = sorted(qubit for qubit in qubits if matrices is None or qubit >= known or matrices[qubit] is None)
        if missing:
            if self.system is None:
                raise M3Error(f"Qubits {missing} are not calibrated, and the system is not set. Use 'cals_from_file'.")
            warnings.warn(f"Computing missing calibrations for qubits: {missing}", stacklevel=3)
            self._submit(missing, self.cal_shots)
            self._finish_calibration()
        faulty = qubits.intersection(self.faulty_qubits)
        if faulty:
            warnings.warn(f"Using faulty qubits: {faulty}", stacklevel=3)

    def _calibrated(self) -> list[Any]:
        matrices = self.single_qubit_cals
        if matrices is None or len(matrices) == 0:
            raise M3Error("Mitigator is not calibrated.")
        return matrices

    def _set_matrices(self, matrices: list[Any]) -> None:
        faulty = _faulty(matrices)
        self.single_qubit_cals = matrices
        self.faulty_qubits = faulty

    def _write(self, path: FilePath, matrices: Sequence[Any]) -> None:
        _files.write(path, _files.CalsFile(self.cal_timestamp, self.system_info.get("name"), self.cal_shots, matrices))

    def _check_system(self) -> None:
        if self.system is None:
            raise M3Error("System is not set. Use 'cals_from_file'.")
        if not self.system_info:
            # A script may assign the system after making the mitigator.
            self.system_info = _system.info(self.system)
            self.num_qubits = self.system_info["num_qubits"]

    def _check_not_calibrating(self) -> None:
        if self._pending is not None and self._pending.is_running:
            raise M3Error("Calibration currently in progress.")
        self._settle_calibration()

    def _settle_calibration(self) -> None:
        """Lets an earlier calibration end, so that it cannot overwrite what follows. Its failure no longer matters."""
        pending, self._pending = self._pending, None
        if pending is not None:
            pending.wait()

    def _operable_qubits(self) -> list[int]:
        inoperable = self.system_info["inoperable_qubits"]
        if inoperable:
            message = f"Backend reporting inoperable qubits. Skipping calibrations for: {inoperable}"
            warnings.warn(message, stacklevel=3)
        return [qubit for qubit in range(self.system_info["num_qubits"]) if qubit not in inoperable]

    def _submit(self, qubits: list[int], shots: int | None) -> list[Any]:
        self._check_system()
        inoperable = [qubit for qubit in qubits if qubit in self.system_info["inoperable_qubits"]]
        if inoperable:
            raise M3Error(f"Attempting to calibrate inoperable qubits: {inoperable}")
        if shots is None:
            shots = min(self.system_info["max_shots"], _DEFAULT_SHOTS)
        self._pending = _system.PendingCalibration(self.system, qubits, shots, self.rep_delay, self._runtime_mode)
        self.cal_shots = shots
        return self._pending.jobs

    def _collect_in_background(self) -> None:
        if self._pending is not None:
            self._pending.start(self._store)

    def _finish_calibration(self) -> None:
        pending = self._pending
        if pending is not None:
            pending.finish(self._store)
            self._pending = None

    def _store(self, measured: _system.Measured) -> None:
        """Other qubits keep their matrices. This may run on the thread that waits for the jobs."""
        matrices = [] if self._cals is None else list(self._cals)
        matrices += [None] * (self.system_info["num_qubits"] - len(matrices))
        for qubit, matrix in measured.matrices.items():
            matrices[qubit] = matrix
        self._cals = matrices
        self.faulty_qubits = _faulty(matrices)
        self.cal_timestamp = measured.timestamp
        if self.cals_file:
            self._write(self.cals_file, matrices)


def _perfect_model(qubits: Sequence[int]) -> bytes:
    return _engine.model([_IDENTITY] * (max(qubits) + 1), qubits, shots=_EXACT_SHOTS)


def _distance(asked: int | None, width: int, default: int) -> int:
    if asked is None:
        return default
    return width if asked == -1 else int(asked)


def _mean_diagonal(matrix: Any) -> float:
    return (float(matrix[0][0]) + float(matrix[1][1])) / 2


def _faulty(matrices: Sequence[Any]) -> list[int]:
    """The qubits that read 0 at least as often from 1 as from 0."""
    try:
        return [qubit for qubit, matrix in enumerate(matrices) if matrix is not None and matrix[0][1] >= matrix[0][0]]
    except (TypeError, IndexError, KeyError, ValueError) as error:
        raise M3Error(f"Each qubit's calibration must be a 2 by 2 matrix or None: {error}") from error
