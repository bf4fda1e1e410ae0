"""Calibrates a machine from the user's own process, with no service."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Iterable
from typing import Any

from . import _files, _native, _warnings
from ._devices import files_of
from ._inputs.qiskit import OrderedCounts
from ._json import encode
from ._paid import check_callable, counts_of, kept_on_error
from ._record import Record
from ._sweep_inputs import CalibrationSource, counts_fields, earlier_file, settings_of
from ._warnings import ResultWarning
from .calibration import Calibration
from .circuits import Circuit, Run
from .errors import InvalidInputError


class Cost(Record):
    """What a sweep asks of the machine. `seconds` is an estimate, and `usd` needs the device's `usdPerSecond`."""

    jobs: int
    circuits: int
    executions: int
    seconds: float
    usd: float | None


class Forecast(Record):
    """What a sweep's shots are expected to buy.

    `precision` has each protocol's `median` and `worst` standard error, as in `precision.separate.median`.
    `qubits_missing_precision` lists the qubits that will not reach a precision that was asked for.
    """

    precision: Record
    qubits_missing_precision: list[int] | None
    warnings: list[ResultWarning]


class Plan:
    """A sweep's `circuits` and `cost`, with all that is needed to fit their counts. `plan` and `Plan.load` make one.

    `shots` is for each setting, and `seed` gives the same circuits again. With `precision` or `seconds`, a setting
    may get a multiple of it. `forecast` is None if nothing is known of the device's errors.
    """

    def __init__(self, content: bytes) -> None:
        self._content = content
        described = json.loads(content)
        self.cost = Cost(described["cost"])
        self.circuits = [Circuit(circuit) for circuit in described["circuits"]]
        self.protocols: list[str] = described["settings"]["protocols"]
        self.shots: int = described["settings"]["shots"]
        self.seed: int = described["settings"]["seed"]
        self.forecast = Forecast(described["forecast"]) if "forecast" in described else None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Plan:
        """Reads a plan that this release or an earlier one saved."""
        return cls(_native.call("readPlan", _files.read(path).content)[0])

    def save(self, path: str | os.PathLike[str]) -> None:
        with open(os.path.expanduser(path), "wb") as file:
            file.write(self._content)

    def run(self, run: Run, *, earlier: CalibrationSource | None = None, **options: Any) -> Calibration:
        """Runs the circuits, and fits their counts with the options of `fit`. An exception carries the `plan`."""
        check_callable(run)
        with kept_on_error(plan=self):
            counts = counts_of(run, self.circuits)
        with kept_on_error(plan=self, counts=counts):
            return self.fit(counts, earlier=earlier, **options)

    def fit(
        self,
        counts: Any,
        *,
        earlier: CalibrationSource | None = None,
        measured_at: datetime.datetime | str | None = None,
        estimator: str | None = None,
        **options: Any,
    ) -> Calibration:
        """Fits the counts of all the circuits. An exception carries the `plan` and the `counts`.

        Qiskit's jobs, and their results, may come in any order. Plain counts are in the order of `circuits`.
        What this sweep did not measure is kept from `earlier`. `measured_at` is when the circuits ran, by default
        now. The other options are `priors`, and those of the counts' format, such as `bit_order`.
        """
        with kept_on_error(plan=self, counts=counts):
            options.update(measured_at=measured_at, estimator=estimator)
            request = counts_fields(counts, lambda: self.circuits, **options)
            try:
                fitted = _native.ask("fitSweep", request, earlier_file(earlier), self._content)
            except InvalidInputError as error:
                raise InvalidInputError(str(error).replace("bitOrder", "bit_order")) from None
            _warnings.emit(fitted.get("warnings"))
            return Calibration(fitted)

    def __repr__(self) -> str:
        cost = self.cost
        size = f"{cost.circuits:,} circuits, {cost.executions:,} executions"
        return f"<Plan of {', '.join(self.protocols)}: {size}, about {cost.seconds:.0f} s>"


def plan(
    device: object,
    protocols: Iterable[str] | None = None,
    shots: int | None = None,
    *,
    earlier: CalibrationSource | None = None,
    **settings: Any,
) -> Plan:
    """Plans a sweep, and runs nothing.

    `device` is a definition as a dict, a path or a list of paths (ours, or IBM's files), a Qiskit backend or a Cirq
    device. The settings are a sweep's over HTTP: `precision` or `seconds` in place of `shots`, `qubits`, `groups`,
    `seed`, `estimator`, `bayes`, `bounds`, `pauli` and `pingpong`. `qubits` may also be the circuits that will be run.
    An `earlier` calibration guides the choice of ancillas, and `precision` needs one.

    >>> plan({"qubitCount": 2}, ["readout"], shots=4096)
    <Plan of readout: 16 circuits, 8,192 executions, about 6 s>
    """
    request = encode(settings_of(protocols, device=device, shots=shots, **settings))
    planned = Plan(_native.call("planSweep", request, earlier_file(earlier), *files_of(device))[0])
    if planned.forecast is not None:
        _warnings.emit(planned.forecast.to_dict().get("warnings"))
    return planned


def calibrate(
    run: Run,
    device: object,
    protocols: Iterable[str] | None = None,
    shots: int | None = None,
    *,
    earlier: CalibrationSource | None = None,
    max_seconds: float | None = None,
    bit_order: str | None = None,
    **settings: object,
) -> Calibration:
    """Plans a sweep as `plan` does, runs it, and fits it. If the fit fails, the exception has `plan` and `counts`.

    `run` takes a list of circuits, each with `qasm`, `shots` and `qubits`, and returns their counts in order. Nothing
    runs if the estimated machine time is above `max_seconds`. If `run` fails, the exception has `plan`, and also the
    `counts` so far if `run` is a generator. A definition's `budget`, `schedules` and `drift` act only in the service.

    >>> device = {"qubitCount": 2, "couplings": [[0, 1]], "twoQubitGate": "cz"}
    >>> noise = {"qubits": [{"preparation": 0.02, "readout0": 0.01, "readout1": 0.05}]}
    >>> run = simulator_runner({**device, "simulator": noise}, seed=1)
    >>> calibration = calibrate(run, device, ["separate"], shots=1_000_000)
    >>> round(calibration.qubits[0].preparation.value, 2), round(calibration.qubits[0].readout1.value, 2)
    (0.02, 0.05)
    """
    check_callable(run)
    planned = plan(device, protocols, shots, earlier=earlier, **settings)
    if max_seconds is not None and not planned.cost.seconds <= max_seconds:
        raise InvalidInputError(
            f"The sweep would take about {planned.cost.seconds:g} s of machine time, and max_seconds is "
            f"{max_seconds:g}. Nothing was run. Ask for fewer shots or protocols."
        )
    return planned.run(run, earlier=earlier, bit_order=bit_order)


def simulator_runner(device: object, seed: int | None = None) -> Run:
    """A `run` function on the engine's simulator, under the noise in the device's `simulator` or in IBM's files.

    A device with neither gets typical noise. With a seed, the same circuits always give the same counts.
    """
    files = files_of(device)

    def run(circuits: list[Circuit]) -> Any:
        asked = [{"qasm": circuit["qasm"], "shots": circuit["shots"]} for circuit in circuits]
        drawn = int.from_bytes(os.urandom(4), "big") if seed is None else seed
        return list(map(OrderedCounts, _native.ask("simulate", {"circuits": asked, "seed": drawn}, *files)))

    return run
