"""Corrects counts with a calibration."""

from __future__ import annotations

import datetime
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from . import _circuit_doubts, _inputs, _native, _requests, _warnings
from ._analysis import Analyst
from ._handle import Handle
from ._inputs import cirq
from ._json import fields
from .calibration import Calibration, Source
from .errors import InvalidInputError
from .pauli import PauliPrediction
from .results import BitOrder, Corrections, DistributionEstimator, FlipPlan, Method, MitigationResult, PauliSpam, Radix
from .tomography import Detector, Estimator, TomographyResult

# Some of the HTTP API's bodies must name a device. Here the handle stands for it.
_NO_DEVICE = {"device": ""}


class Mitigator:
    """Corrects counts with one calibration. Threads can share it, and it can be pickled.

    `calibration` is a `Calibration`, its JSON as a dict, or the path or text of any calibration file. It may also be
    a Qiskit backend, whose reported errors are then used, or the result of one of Cirq's readout calibrations.
    `shots` is the number behind each of its errors, and gives standard errors to a file without them.
    Of a table with several dates, each qubit's newest row up to `at` is used.
    A joint matrix needs `bit_order`, which describes the calibration's file alone: "right" if qubit 0 is the lowest
    bit of an index, as in Qiskit, and "left" if it is the highest, as in Cirq and Qibo.
    `cirq_qubits` is the Cirq device that was calibrated, or all its qubits, unless those are LineQubits.
    Without a calibration, it corrects only twirled counts that come with a `reference`.

    >>> mitigator = Mitigator({"qubits": [{"qubit": 3, "spam0": 0.02, "spam1": 0.06}]}, shots=10_000)
    >>> result = mitigator.mitigate({"0": 5200, "1": 4800}, [3])
    >>> round(result.probabilities["1"], 6)
    0.5
    """

    def __init__(
        self,
        calibration: Any = None,
        *,
        shots: int | None = None,
        at: datetime.datetime | str | None = None,
        bit_order: BitOrder | None = None,
        cirq_qubits: Any = None,
    ) -> None:
        if cirq_qubits is None and cirq.is_calibration(calibration):
            cirq_qubits = cirq.calibrated_qubits(calibration)
        self._numbering = _inputs.Numbering(cirq_qubits)
        self._source = None if calibration is None else Source.of(calibration, shots, at, bit_order)
        self._analyst = Analyst(None if self._source is None else Handle(self._source))
        if self._analyst.handle:
            self._analyst.handle.open()  # A bad calibration is refused now.

    @functools.cached_property
    def calibration(self) -> Calibration:
        """The calibration, as it was read."""
        if self._source is None:
            raise InvalidInputError("This mitigator was made without a calibration.")
        return self._source.read()

    def mitigate(
        self,
        counts: Any = None,
        qubits: Any = None,
        *,
        observables: Any = None,
        marginals: Iterable[Sequence[int]] | None = None,
        postselect: Mapping[int, int] | None = None,
        conserve: Iterable[Mapping[str, Any]] | None = None,
        flipped: Mapping[Any, Any] | Iterable[Mapping[str, Any]] | None = None,
        twirls: Any = None,
        twirled: bool | None = None,
        reference: Any = None,
        method: Method | None = None,
        estimator: DistributionEstimator | None = None,
        drift: float | None = None,
        depth: int | None = None,
        spam: PauliSpam | None = None,
        distribution: bool | None = None,
        correlations: bool | None = None,
        raw_counts: bool | None = None,
        shots: int | None = None,
        bit_order: BitOrder | None = None,
        radix: Radix | None = None,
        registers: Sequence[str] | None = None,
        widths: Sequence[int] | None = None,
        circuit: int | None = None,
        at: datetime.datetime | str | None = None,
    ) -> MitigationResult:
        """Mitigates one circuit. A parameter sweep is refused, unless `circuit` chooses one of its sets.

        Args:
            counts: A dict, an array of shots, an SDK's result, or a file's path or text. An array's further leading
                axes are parameter sets. A pytket result with a postprocessing circuit is refused.
            qubits: The physical qubit of each classical bit, from bit 0, with None for a bit to sum over; or M3's
                mapping from bits to qubits; or the circuit that was run, from Qiskit or Cirq. In a circuit, each bit's
                last measurement counts, and one inside control flow is refused.
            observables: Each is text such as "ZZ" or "0.5*Z[0] Z[5]", a dict of weights, or an operator of Qiskit's
                or Cirq's that is diagonal, on physical qubits. An operator is refused if it acts on a qubit that is
                not measured exactly once, or if its labels could equally be bits. For bits, give its `to_list()`.
            marginals: Lists of classical bits, whose distributions are wanted with standard errors.
            postselect: From classical bits to the true values that they must have, such as {0: 1}.
            conserve: The true numbers of ones that groups of bits must have, such as [{"bits": [0, 1], "ones": 1}].
            flipped: From a physical qubit, or a tuple of them, to the counts of the circuit with an X first on those.
            twirls: In place of `counts`, a list of dicts with each `mask` and its `counts` as they were read.
            twirled: True if the measurements were twirled and the flips are undone. By default an SDK's result says.
            reference: The empty circuit's counts or twirls, to divide by. A known δ_SP is taken out of them.
            method: By default "readout" for each qubit whose δ_SP is known and "combined" for the rest, or "separate"
                with `flipped`. "pauli" takes `depth` and `spam`.
            estimator: How the probabilities are found: "inverse", "mixture", or by default "auto" for whichever suits.
            drift: The share of themselves by which the errors may have moved since they were measured, such as 0.1.
                By default it follows from their age and the device's history.
            distribution: False leaves out the probabilities, and True finds them at once. By default, beside
                observables or marginals, they are found when they are first read.
            correlations: False ignores the calibration's clusters, and corrects each qubit alone.
            raw_counts: True adds the counts as they were read.
            shots: Needed if `counts` holds probabilities.
            bit_order: Which end of a key holds bit 0. An SDK's result fixes its own, and this sets only the reply's.
            radix: For keys that are numbers written as text.
            registers: The classical registers to read, the one with bit 0 first.
            widths: The bits of each number in Cirq's tuple keys.
            circuit: Which of several circuits or parameter sets to read, from 0.
            at: When the counts were taken, to judge the calibration's age by. The default is now, and a time
                without a zone is local.
        """
        options = dict(
            counts=counts,
            qubits=qubits,
            observables=observables,
            marginals=marginals,
            postselect=postselect,
            conserve=conserve,
            flipped=flipped,
            twirls=twirls,
            twirled=twirled,
            reference=reference,
            method=method,
            estimator=estimator,
            drift=drift,
            depth=depth,
            spam=spam,
            distribution=distribution,
            correlations=correlations,
            raw_counts=raw_counts,
            shots=shots,
            bit_order=bit_order,
            radix=radix,
            registers=registers,
            widths=widths,
            circuit=circuit,
        )
        [result] = self._mitigate("mitigate", _requests.circuit(options, self._numbering), at, qubits)
        _warnings.emit(result._fields["warnings"])
        return result

    def mitigate_batch(
        self,
        counts: Any = None,
        qubits: Any = None,
        *,
        circuits: Iterable[Mapping[str, Any]] | None = None,
        observables: Any = None,
        marginals: Sequence[Sequence[int]] | None = None,
        postselect: Mapping[int, int] | None = None,
        conserve: Iterable[Mapping[str, Any]] | None = None,
        flipped: Mapping[Any, Any] | Iterable[Mapping[str, Any]] | None = None,
        twirls: Any = None,
        twirled: bool | None = None,
        reference: Any = None,
        method: Method | None = None,
        estimator: DistributionEstimator | None = None,
        drift: float | None = None,
        depth: int | None = None,
        spam: PauliSpam | None = None,
        distribution: bool | None = None,
        correlations: bool | None = None,
        raw_counts: bool | None = None,
        shots: int | None = None,
        bit_order: BitOrder | None = None,
        radix: Radix | None = None,
        registers: Sequence[str] | None = None,
        widths: Sequence[int] | None = None,
        at: datetime.datetime | str | None = None,
    ) -> list[MitigationResult]:
        """Gives a result for each circuit and each parameter set, in order; a sweep's last axis runs fastest.

        `counts` is a list of what `mitigate` takes, or a result that holds several circuits. `qubits` is shared, or is
        a list with an entry for each of those. In place of `counts`, `circuits` lists dicts of `mitigate`'s arguments,
        for circuits that have their own options. `flipped` and `twirls` hold results with the same parameter sets.

        >>> mitigator = Mitigator({"qubits": [{"qubit": 0, "spam0": 0.02, "spam1": 0.02}]}, shots=10_000)
        >>> results = mitigator.mitigate_batch([{"0": 740, "1": 260}, {"0": 260, "1": 740}], [0], observables="Z")
        >>> [round(result.expectations[0].value, 6) for result in results]
        [0.5, -0.5]
        """
        if sum(given is not None for given in (counts, twirls, circuits)) != 1:
            raise InvalidInputError("Give either counts or circuits or twirls.")
        if flipped is not None and circuits is not None:
            raise InvalidInputError("flipped belongs to each entry of circuits, not to the batch.")
        shared = dict(
            observables=observables,
            marginals=marginals,
            postselect=postselect,
            conserve=conserve,
            flipped=flipped,
            twirls=twirls,
            twirled=twirled,
            reference=reference,
            method=method,
            estimator=estimator,
            drift=drift,
            depth=depth,
            spam=spam,
            distribution=distribution,
            correlations=correlations,
            raw_counts=raw_counts,
            shots=shots,
            bit_order=bit_order,
            radix=radix,
            registers=registers,
            widths=widths,
        )
        # A generator would be used up by the first entry.
        shared = {name: list(value) if isinstance(value, Iterator) else value for name, value in shared.items()}
        entries = _requests.batch(counts, circuits, qubits, is_whole=flipped is not None or twirls is not None)
        results = []
        for index, entry in enumerate(entries):
            try:
                results += self._mitigate_entry({**shared, "at": at, **entry})
            except InvalidInputError as error:
                if len(entries) == 1:
                    raise
                raise InvalidInputError(f"Entry {index} of the batch: {error}") from None
        _warnings.emit(warning for result in results for warning in result._fields["warnings"])
        return results

    def plan(
        self,
        qubits: Any,
        *,
        shots: int | None = None,
        order: int | None = None,
        max_circuits: int | None = None,
        at: datetime.datetime | str | None = None,
    ) -> FlipPlan:
        """Says which `flipped` circuits are worth running for these physical qubits, within a budget of shots.

        `order` is the most qubits flipped at once. Of a circuit, every qubit whose start can reach a measurement is
        planned for. After routing, those need not be the measured ones.
        """
        started = _inputs.used_qubits(qubits, self._numbering)
        body = fields(qubits=started, shots=shots, order=order, max_circuits=max_circuits)
        return FlipPlan(self._analyse("planFlips", {**body, **_NO_DEVICE}, at, qubits))

    def tomography(
        self,
        settings: Mapping[str, Any] | Iterable[Mapping[str, Any]],
        qubits: Any = None,
        *,
        estimator: Estimator | None = None,
        detector: Detector | None = None,
        target: Any = None,
        drift: float | None = None,
        shots: int | None = None,
        bit_order: BitOrder | None = None,
        radix: Radix | None = None,
        registers: Sequence[str] | None = None,
        widths: Sequence[int] | None = None,
        at: datetime.datetime | str | None = None,
        progress: _native.Progress | None = None,
    ) -> TomographyResult:
        """Reconstructs a state. `settings` maps each basis, written in the keys' order, to its counts.

        `target` is a state vector or a density matrix, with bit 0 least significant in its index.
        `drift` is the share of themselves by which the errors may have moved. By default their age and history tell.
        `progress` is called with the fraction done. Ctrl-C, or an exception from `progress`, stops the work.
        """
        listed = _requests.rows(settings, "basis")
        wiring = _inputs.Wiring.of(qubits, registers, listed[0].get("counts") if listed else None, self._numbering)
        body = fields(
            settings=_requests.with_documents(listed, bit_order),
            qubits=wiring.qubits,
            estimator=estimator,
            detector=detector,
            target=_requests.target(target),
            drift=drift,
            shots=shots,
            bit_order=bit_order,
            radix=_requests.radix_of(listed, radix),
            registers=wiring.registers,
            widths=widths,
        )
        return TomographyResult(self._analyse("tomography", body, at, qubits, progress))

    def predict(
        self,
        qubits: Any,
        depth: int,
        *,
        input: str | None = None,
        spam: PauliSpam | None = None,
        counts: Any = None,
        shots: int | None = None,
        bit_order: BitOrder | None = None,
        radix: Radix | None = None,
        registers: Sequence[str] | None = None,
        widths: Sequence[int] | None = None,
        circuit: int | None = None,
        at: datetime.datetime | str | None = None,
    ) -> PauliPrediction:
        """Predicts the outcomes after `depth` layers, from the pauli protocol's results.

        `input` is the ideal outcome, all zeros by default. `counts` are compared with the prediction.
        """
        wiring = _inputs.Wiring.of(qubits, registers, counts, self._numbering)
        options = dict(
            counts=counts,
            qubits=wiring.measured,
            depth=depth,
            input=input,
            spam=spam,
            shots=shots,
            bit_order=bit_order,
            radix=radix,
            registers=wiring.registers,
            widths=widths,
            circuit=circuit,
        )
        body = {**_requests.circuit(options, self._numbering), **_NO_DEVICE}
        return PauliPrediction(self._analyse("predictPauli", body, at, qubits))

    def corrections(
        self,
        qubits: Iterable[int] | None = None,
        *,
        threshold: float | None = None,
        at: datetime.datetime | str | None = None,
    ) -> Corrections:
        """The pre-rotations and pulse amplitudes that follow from the bayes protocol, by default for every qubit.

        `threshold` is the least transverse error that is rotated away.
        """
        return Corrections(self._analyse("corrections", fields(qubits=qubits, threshold=threshold), at))

    def __repr__(self) -> str:
        return f"Mitigator({self.calibration._title() if self._source else ''})"

    def __setstate__(self, state: dict[str, Any] | tuple[Any, ...]) -> None:
        vars(self).update(state if isinstance(state, dict) else _migrated(state))

    def _mitigate_entry(self, options: dict[str, Any]) -> list[MitigationResult]:
        at = options.pop("at")
        return self._mitigate("mitigateBatch", _requests.circuit(options, self._numbering), at, options["qubits"])

    def _mitigate(self, operation: str, body: dict[str, object], at: object, qubits: object) -> list[MitigationResult]:
        results = self._analyst.mitigate(operation, body, at)
        doubts = self._doubts(qubits)
        for result in results:
            result._fields["warnings"] += doubts
        return results

    def _analyse(
        self, operation: str, body: object, at: object, qubits: object = None, progress: _native.Progress | None = None
    ) -> dict[str, Any]:
        reply = self._analyst.ask(operation, body, at, progress)
        reply["warnings"] += self._doubts(qubits)
        _warnings.emit(reply["warnings"])
        return reply

    def _doubts(self, qubits: Any) -> list[dict[str, str]]:
        """What only the circuits can show, since the engine never sees them."""
        circuits = list(filter(_inputs.is_circuit, qubits if _inputs.is_per_circuit(qubits) else [qubits]))
        if not circuits or self._source is None:
            return []
        device_width = 1 + max(qubit.qubit for qubit in self.calibration.qubits)
        return [doubt for circuit in circuits for doubt in _circuit_doubts.of(circuit, device_width)]


def _migrated(pickled: tuple[Any, ...]) -> dict[str, Any]:
    """Up to ad0b305 a pickle listed the source, the alerts, the device and a default estimator, or the first few."""
    source, *of_device = pickled[:3]
    handle = None if source is None else Handle(source)
    return {"_numbering": _inputs.Numbering(), "_source": source, "_analyst": Analyst(handle, *of_device)}
