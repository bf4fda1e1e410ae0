"""State tomography's bases and results. `Mitigator.tomography` reconstructs a state."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _display, _native, _plots
from ._display import Report, Table
from ._json import fields
from ._record import Record
from .results import BitOrder, CalibrationReference, InputSummary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Estimator = Literal["mle", "bme"]
Detector = Literal["povm", "readout", "combined", "none"]

_MOST_COLUMNS_SHOWN = 8


class BasisRotation(Record):
    """A basis, and the OpenQASM that goes between a circuit's gates and its measurements."""

    basis: str
    qasm: str


class ComplexMatrix(Record):
    """Bit 0 is the least significant in an index. `numpy.asarray` takes it."""

    real: list[list[float]]
    imag: list[list[float]]

    def tolist(self) -> list[list[complex]]:
        return [list(map(complex, real, imag)) for real, imag in zip(self.real, self.imag)]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        return numpy.array(self.tolist(), dtype=dtype)


class DetectorUsed(Record):
    """What stood for the detector of some qubits."""

    qubits: list[int]
    source: Detector


class PreparationShift(Record):
    """The most that results move as each δ_SP ranges over its interval."""

    density_matrix: float
    purity: float
    fidelity: float | None


class TomographyResult(Report):
    """A reconstructed state. It is always physical. The fidelity needs a target, and its interval is 95%.

    For a pure target, `fidelity` is the unbiased linear estimate, which noise can take above 1.
    """

    calibration: CalibrationReference
    estimator: Estimator
    density_matrix: ComplexMatrix
    purity: float
    fidelity: float | None
    fidelity_lower: float | None
    fidelity_upper: float | None
    std_errors: ComplexMatrix | None
    purity_std_error: float | None
    fidelity_std_error: float | None
    drift_error: float | None
    preparation_shift: PreparationShift | None
    fit_probability: float | None
    detectors: list[DetectorUsed]
    input: InputSummary | None

    def plot(self, ax: Axes | None = None) -> Axes:
        """The density matrix's real and imaginary parts, with bit 0 rightmost in the labels."""
        parts = {"real": self.density_matrix.real, "imaginary": self.density_matrix.imag}
        return _plots.matrices(ax, self._states(), parts)

    def _states(self) -> list[str]:
        size = len(self.density_matrix.real)
        return [format(index, f"0{size.bit_length() - 1}b") for index in range(size)]

    def _title(self) -> str:
        title = f"TomographyResult ({self.estimator}): purity {_display.with_error(self.purity, self.purity_std_error)}"
        if self.fidelity is None:
            return title
        interval = _display.interval(self.fidelity_lower, self.fidelity_upper)
        return f"{title}, fidelity {self.fidelity:.4g} (95%: {interval})"

    def _tables(self) -> list[Table]:
        states = self._states()
        matrix = self.density_matrix.tolist()
        if len(states) > _MOST_COLUMNS_SHOWN:
            return [_display.distribution("state", {key: matrix[at][at].real for at, key in enumerate(states)})]
        return [Table(["", *states], [[key, *(f"{entry:.3f}" for entry in row)] for key, row in zip(states, matrix)])]


def tomography_bases(qubits: Iterable[int], *, bit_order: BitOrder | None = None) -> list[BasisRotation]:
    """Every basis to measure these physical qubits in.

    >>> sorted(rotation.basis for rotation in tomography_bases([4]))
    ['X', 'Y', 'Z']
    """
    bases = _native.ask("tomographyBases", fields(qubits=qubits, bit_order=bit_order))
    return [BasisRotation(basis) for basis in bases]
