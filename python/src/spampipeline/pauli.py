"""Pauli noise, fitted to decays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from . import _display, _files, _native, _plots, _requests, _warnings
from ._display import Report, Table
from ._json import fields
from .calibration import Estimate
from .results import BitOrder, InputSummary, Radix

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PauliPrediction(Report):
    """The outcomes expected at a depth. `divergence` says how far the counts, if any were given, lie from them."""

    depth: int
    probabilities: dict[str, float]
    divergence: float | None
    input: InputSummary | None

    def plot(self, ax: Axes | None = None) -> Axes:
        """The likeliest outcomes."""
        keys = sorted(_display.largest(self.probabilities, _plots.MOST_BARS))
        series = {"predicted": [self.probabilities[key] for key in keys]}
        return _plots.bars(ax, keys, series, xlabel="outcome", ylabel="probability")

    def _title(self) -> str:
        divergence = "" if self.divergence is None else f", divergence {self.divergence:.3g}"
        return f"PauliPrediction: depth {self.depth}{divergence}"

    def _tables(self) -> list[Table]:
        return [_display.distribution("outcome", self.probabilities)]


class PauliFit(Report):
    """One layer's errors, free of SPAM. `error_rates` is by pattern, and the lists and matrices by bit."""

    error_rates: dict[str, float]
    correlations: list[list[float]]
    correlations_lower: list[list[float]] | None
    correlations_upper: list[list[float]] | None
    qubit_error_rates: list[Estimate]
    qubit_spam_factors: list[Estimate]
    fit_probability: float | None
    cliques: list[list[int]] | None
    predictions: list[PauliPrediction]
    input: InputSummary | None

    def plot(self, ax: Axes | None = None) -> Axes:
        """The correlation of each two bits' errors. The diagonal is left at 0, so that it does not set the scale."""
        bits = range(len(self.correlations))
        between = [[0 if row == column else self.correlations[row][column] for column in bits] for row in bits]
        return _plots.matrices(ax, [str(bit) for bit in bits], {"correlation of the bits' errors": between})

    def _tables(self) -> list[Table]:
        rows = list(zip(range(len(self.correlations)), self.qubit_error_rates, self.qubit_spam_factors))
        return [Table(["bit", "error rate", "SPAM factor"], rows), _display.distribution("pattern", self.error_rates)]


def fit_pauli(
    decays: Any,
    *,
    depths: Iterable[int] | None = None,
    width: int | None = None,
    couplings: Iterable[Sequence[int]] | None = None,
    bootstrap: int | None = None,
    seed: int | None = None,
    predict: Iterable[int] | Mapping[int, Any] | Iterable[Mapping[str, Any]] | None = None,
    shots: int | None = None,
    bit_order: BitOrder | None = None,
    radix: Radix | None = None,
    registers: Sequence[str] | None = None,
    widths: Sequence[int] | None = None,
    circuit: int | None = None,
) -> PauliFit:
    """Fits Pauli noise to the counts of error patterns at several depths. It needs no calibration.

    `decays` maps each depth to its counts, or is the HTTP API's list, or the path or text of a table or a request.
    `predict` lists depths to predict, or maps them to counts to compare with.

    >>> fit = fit_pauli({1: {"0": 9000, "1": 1000}, 2: {"0": 8200, "1": 1800}, 3: {"0": 7560, "1": 2440}})
    >>> round(fit.error_rates["1"], 3)
    0.1
    """
    listed = [] if _files.is_file(decays) else _requests.rows(decays, "depth")
    body = _body_in(decays) if _files.is_file(decays) else {"decays": _requests.with_documents(listed, bit_order)}
    options = fields(
        depths=depths,
        width=width,
        couplings=couplings,
        bootstrap=bootstrap,
        seed=seed,
        predict=None if predict is None else _requests.with_documents(_depths(predict), bit_order),
        shots=shots,
        bit_order=bit_order,
        radix=_requests.radix_of(listed, radix),
        registers=[registers] if isinstance(registers, str) else registers,
        widths=widths,
        circuit=circuit,
    )
    reply = _native.ask("fitPauli", {**body, **options})
    _warnings.emit(reply["warnings"])
    return PauliFit(reply)


def _body_in(file: Any) -> dict[str, Any]:
    """A file holds a table, a request, or a request's list of decays."""
    text = _files.text(file)
    if not text.lstrip().startswith(("{", "[")):
        return {"decays": text}
    parsed = _native.ask("parseFile", {}, text.encode())
    return parsed if isinstance(parsed, dict) else {"decays": parsed}


def _depths(predict: Any) -> list[dict[str, Any]]:
    if isinstance(predict, Iterable) and not isinstance(predict, Mapping):
        predict = [each if isinstance(each, Mapping) else {"depth": each} for each in predict]
    return _requests.rows(predict, "depth")
