"""What mitigation gives."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING, Any, Callable, Literal

from . import _display, _plots, _warnings
from ._display import Report, Table
from ._distributions import PackedDistribution
from ._json import camel_case
from ._record import Record
from .errors import InvalidInputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BitOrder = Literal["right", "left"]
Method = Literal["combined", "readout", "separate", "pauli"]
DistributionEstimator = Literal["inverse", "mixture", "auto"]
Radix = Literal["binary", "decimal", "hex", "eigenvalue"]
PauliSpam = Literal["averaged", "input"]
ErrorSource = Literal[
    "shots", "masks", "calibration", "drift", "preparation", "flips", "cluster", "variants", "disturbance", "steering"
]

_OF_DISTRIBUTION = ("probabilities", "quasi_probabilities", "estimator", "estimator_reason")


class CalibrationReference(Record):
    """Names the calibration that was used."""

    id: str | None
    measured_at: datetime.datetime | None


class InputSummary(Record):
    """How the counts were read."""

    dialect: str
    bit_order: BitOrder | None
    shots: int
    qubits: list[int | None] | None
    name: str | None
    circuits: int | None


class Expectation(Record):
    """An unbiased estimate, which noise can take outside the observable's range.

    `std_error` holds `shot_error` and `calibration_error`. `lower` and `upper` are a 95% interval that also holds
    `drift_error` and what is not known of δ_SP: publish those. `dominant` names the interval's largest part, and
    `advice` says what would narrow it. With `raw_counts=True`, `raw` is the value without mitigation.
    """

    observable: str
    value: float
    std_error: float
    shot_error: float
    calibration_error: float
    drift_error: float
    lower: float
    upper: float
    dominant: ErrorSource
    advice: str
    raw: float | None

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return _display.with_error(self.value, self.std_error)

    def __repr__(self) -> str:
        return f"Expectation({self.observable}: {self}, 95% interval {_display.interval(self.lower, self.upper)})"


class Marginal(Record):
    """The distribution of a few bits. The first of them takes bit 0's place in the keys."""

    bits: list[int]
    qubits: list[int]
    probabilities: dict[str, float]
    quasi_probabilities: dict[str, float]
    std_errors: dict[str, float]
    drift_errors: dict[str, float]
    lower: dict[str, float]
    upper: dict[str, float]


class KeptShare(Record):
    """The share of shots that truly met `postselect` and `conserve`, with its 95% interval."""

    value: float
    std_error: float
    lower: float
    upper: float


class MitigationResult(Report):
    """Mitigated counts.

    `probabilities` is a true distribution, without its zeros. It is biased, so take expectation values from
    `expectations`. `estimator` says whether the inverse or the mixture found it, and `estimator_reason` why.
    `quasi_probabilities` is the exact inverse either way, and can be negative.
    `clusters` lists the groups of physical qubits that were corrected together, if there were any.

    Beside observables or marginals, the distribution is found when it is first read, and its warnings come then.
    """

    calibration: CalibrationReference
    method: Method
    shots: int
    input: InputSummary | None
    raw_counts: dict[str, float] | None
    probabilities: dict[str, float]
    quasi_probabilities: dict[str, float]
    expectations: list[Expectation]
    marginals: list[Marginal]
    kept: KeptShare | None
    clusters: list[list[int]] | None
    estimator: DistributionEstimator | None
    estimator_reason: str | None

    # Finds the distribution, while that is left for later. A result that ad0b305 pickled has none.
    _distribution: Callable[[], dict[str, Any]] | None = None

    def __init__(self, fields: dict[str, Any], distribution: Callable[[], dict[str, Any]] | None = None) -> None:
        super().__init__(fields)
        self._distribution = distribution

    def __getattr__(self, name: str) -> Any:
        if name in _OF_DISTRIBUTION:
            self._find_distribution()
            packed = self._fields.get(camel_case(name))
            if isinstance(packed, PackedDistribution):
                self._fields[camel_case(name)] = packed.to_dict()
        return super().__getattr__(name)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON, as the HTTP API gives it."""
        for name in _OF_DISTRIBUTION:
            getattr(self, name)
        return super().to_dict()

    def _find_distribution(self) -> None:
        if (find := self._distribution) is None:
            return
        found = find()
        further = [warning for warning in found["warnings"] if warning not in self._fields["warnings"]]
        self._fields.update((key, found[key]) for key in map(camel_case, _OF_DISTRIBUTION) if key in found)
        self._fields["warnings"] = self._fields["warnings"] + further
        self.__dict__.pop("warnings", None)
        self._distribution = None
        _warnings.emit(further)

    def plot(self, ax: Axes | None = None, *, what: Literal["probabilities", "expectations"] | None = None) -> Axes:
        """The likeliest outcomes, beside any `raw_counts`; or the expectations with their standard errors."""
        what = what or ("probabilities" if self.probabilities else "expectations")
        if what not in ("probabilities", "expectations") or not getattr(self, what):
            raise InvalidInputError(f"The result has no {what} to plot.")
        if what == "probabilities":
            return self._plot_probabilities(ax)
        estimates = [(each.value, each.std_error) for each in self.expectations]
        labels = [each.observable for each in self.expectations]
        return _plots.points(ax, labels, {"mitigated": estimates}, xlabel="observable", ylabel="expectation value")

    def _plot_probabilities(self, ax: Axes | None) -> Axes:
        total = sum((self.raw_counts or {}).values())
        raw = {key: count / total for key, count in (self.raw_counts or {}).items()}
        heights = {key: max(raw.get(key, 0), self.probabilities.get(key, 0)) for key in {**raw, **self.probabilities}}
        keys = sorted(_display.largest(heights, _plots.MOST_BARS))
        shown = {"as read": raw, "mitigated": self.probabilities}
        series = {name: [weights.get(key, 0) for key in keys] for name, weights in shown.items() if weights}
        axis = "outcome" if len(keys) == len(heights) else f"the {len(keys)} likeliest of {len(heights)} outcomes"
        return _plots.bars(ax, keys, series, xlabel=axis, ylabel="probability")

    def _title(self) -> str:
        by_mixture = ", by the mixture" if self.estimator == "mixture" else ""
        kept = f" of which {self.kept.value:.1%} are kept" if self.kept else ""
        return f"MitigationResult: {self.shots} shots{kept}, method {self.method}{by_mixture}"

    def _tables(self) -> list[Table]:
        rows = [
            (each.observable, each, _display.interval(each.lower, each.upper), each.dominant)
            for each in self.expectations
        ]
        return [
            Table(["observable", "value", "95% interval", "its largest part"], rows),
            _display.distribution("outcome", self.probabilities),
            *(_display.distribution(f"bits {each.bits}", each.probabilities) for each in self.marginals),
        ]


class PlannedFlip(Record):
    """A circuit with an X first on `qubits`. Its `shots` is 0 if it would add more noise than it removes bias."""

    qubits: list[int]
    bias: float
    shots: int


class FlipPlan(Report):
    """Which flipped circuits are worth running, and how to share a budget of shots among them."""

    calibration: CalibrationReference
    raw_shots: int
    flipped: list[PlannedFlip]
    remaining_bias: float
    std_error: float

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each circuit's share of the shots."""
        labels = ["none", *(",".join(map(str, flip.qubits)) for flip in self.flipped)]
        shots = [self.raw_shots, *(flip.shots for flip in self.flipped)]
        return _plots.bars(ax, labels, {"shots": shots}, xlabel="flipped qubits", ylabel="shots")

    def _title(self) -> str:
        return (
            f"FlipPlan: {self.raw_shots} shots of the circuit itself, "
            f"remaining bias {self.remaining_bias:.2g}, standard error {self.std_error:.2g}"
        )

    def _tables(self) -> list[Table]:
        rows = [(flip.qubits, flip.shots, f"{flip.bias:.2g}") for flip in self.flipped]
        return [Table(["flipped qubits", "shots", "bias removed"], rows)]


class QubitCorrection(Record):
    """A qubit's pre-rotation, and the factor for its pulses' amplitude."""

    qubit: int
    transverse: float
    rz: float
    ry: float
    rotate: bool
    amplitude_factor: float | None
    direct_povm: Record | None
    measured_at: datetime.datetime | None


class Corrections(Report):
    """What follows from the bayes protocol. `qasm` goes before a circuit's gates."""

    calibration: CalibrationReference
    qubits: list[QubitCorrection]
    qasm: str

    def _tables(self) -> list[Table]:
        def row(each: QubitCorrection) -> list[object]:
            factor = _display.ABSENT if each.amplitude_factor is None else f"{each.amplitude_factor:.5g}"
            return [each.qubit, f"{each.transverse:.3g}", f"{each.rz:.4g}", f"{each.ry:.4g}", each.rotate, factor]

        return [Table(["qubit", "transverse", "rz", "ry", "rotate", "amplitude factor"], list(map(row, self.qubits)))]
