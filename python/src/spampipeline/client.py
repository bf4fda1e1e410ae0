"""The service, from Python."""

from __future__ import annotations

import contextlib
import datetime
import time
from collections.abc import Iterable
from typing import Any

from . import _warnings
from ._devices import file_of
from ._http import Connection, path
from ._json import fields
from ._paid import check_callable, counts_of, kept_on_error
from ._progress import ProgressBar
from ._record import Record
from ._sweep_inputs import CalibrationSource, calibration_file, counts_fields, settings_of
from .calibration import Calibration
from .circuits import Circuit, Run
from .errors import InvalidInputError
from .mitigator import Mitigator
from .service_errors import SweepError, WaitTimeoutError
from .sweeps import Alert, Quote, Sweep

_PUBLISHED = ("completed", "partial")
_ABANDONED = ("failed", "cancelled")

# The pause between polls grows, since a sweep takes a second on the simulator and hours in a queue.
_FIRST_PAUSE_SECONDS = 0.05
_LONGEST_PAUSE_SECONDS = 5.0
_PAUSE_GROWTH = 1.3


class Client:
    """A SpamPipeline service. `timeout` is the longest silence of one request, in seconds.
    A busy service (429) is asked again when it says, for as long.

    A sweep is given as a `Sweep` or by its id. Lists are newest first, and whole unless they are given a `limit`.

    >>> Client("http://127.0.0.1:5080", key="not to be shown")
    Client('http://127.0.0.1:5080')
    """

    def __init__(self, url: str, key: str | None = None, *, timeout: float = 60) -> None:
        self._http = Connection(url, key, timeout)

    def __repr__(self) -> str:
        return f"Client({self._http.url!r})"

    def devices(self) -> list[Record]:
        return [Record(device) for device in self._http.items("devices", "devices", None)]

    def device(self, name: str) -> Record:
        return Record(self._http.get(path("devices", name)))

    def put_device(self, name: str, definition: object) -> Record:
        """Adds a device or replaces its definition: a dict, its file, or a Qiskit backend, which becomes external."""
        reply = self._http.send("PUT", path("devices", name), file_of(definition))
        _warnings.emit(reply.get("warnings"))
        return Record(reply)

    def delete_device(self, name: str) -> Record:
        """Deletes a device with its calibrations, sweeps and alerts, for good. No sweep may be unfinished."""
        return Record(self._http.send("DELETE", path("devices", name), None))

    def price(self, device: str, protocols: Iterable[str] | None = None, **settings: object) -> Quote:
        """What `start_sweep` would cost. Nothing starts."""
        request = settings_of(protocols, dry_run=True, **settings)
        return Quote(self._http.post(path("devices", device, "sweeps"), request))

    def start_sweep(self, device: str, protocols: Iterable[str] | None = None, **settings: object) -> Sweep:
        """Starts a sweep, and returns at once. The settings are those of `plan`."""
        return Sweep(self._http.post(path("devices", device, "sweeps"), settings_of(protocols, **settings)))

    def sweep(self, sweep: Sweep | str) -> Sweep:
        """A sweep as it is now, with its `progress`."""
        return Sweep(self._http.get(_sweep_path(sweep)))

    def sweeps(self, device: str, limit: int | None = None) -> list[Sweep]:
        return [Sweep(sweep) for sweep in self._http.items(path("devices", device, "sweeps"), "sweeps", limit)]

    def wait(self, sweep: Sweep | str, *, timeout: float | None = None, progress: bool = True) -> Sweep:
        """Returns when a sweep has published its calibration, or waits for an external device's counts.

        Raises `SweepError` if it fails or is cancelled. Neither the `timeout`, in seconds, nor Ctrl-C cancels it.
        """
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        pause = _FIRST_PAUSE_SECONDS
        current = self.sweep(sweep)
        is_external = self._is_external(current.device)
        with contextlib.closing(ProgressBar(progress)) as bar:
            while True:
                bar.show(current.to_dict())
                _check_not_abandoned(current)
                if current.status in _PUBLISHED or (is_external and _lacks_counts(current)):
                    return current
                remaining = deadline - time.monotonic()
                if remaining <= 0:
                    raise WaitTimeoutError(f"The sweep {current.id} is still {current.status}, and goes on.")
                time.sleep(min(pause, remaining))
                pause = min(pause * _PAUSE_GROWTH, _LONGEST_PAUSE_SECONDS)
                current = self.sweep(sweep)

    def cancel(self, sweep: Sweep | str) -> Sweep:
        return Sweep(self._http.post(_sweep_path(sweep, "cancel"), {}))

    def resume(self, sweep: Sweep | str) -> Sweep:
        """Continues an unfinished or failed sweep. No job is submitted twice."""
        return Sweep(self._http.post(_sweep_path(sweep, "resume"), {}))

    def refit(self, sweep: Sweep | str, *, estimator: str | None = None, priors: object = None) -> Sweep:
        """Starts fitting the stored counts again. `wait` gives the new calibration's id."""
        return Sweep(self._http.post(_sweep_path(sweep, "refit"), fields(estimator=estimator, priors=priors)))

    def circuits(self, sweep: Sweep | str) -> list[Circuit]:
        """A sweep's circuits, once it is waiting."""
        return [Circuit(circuit) for circuit in self._http.get(_sweep_path(sweep, "circuits"))["circuits"]]

    def send_counts(self, sweep: Sweep | str, counts: Any, **options: Any) -> Record:
        """Gives an external sweep the counts of all its circuits, in order. Sending them twice is harmless.

        The options are `measured_at`, and those of the counts' format, such as `bit_order`.
        """
        with kept_on_error(sweep=sweep, counts=counts):
            request = counts_fields(counts, lambda: self.circuits(sweep), **options)
            if "circuits" in request:
                request["results"] = _with_ids(self.circuits(sweep), request.pop("circuits"))
            reply = self._http.post(_sweep_path(sweep, "results"), request)
            _warnings.emit(reply["warnings"])
            return Record(reply)

    def run_sweep(self, sweep: Sweep | str, run: Run, *, progress: bool = True, **options: object) -> Calibration:
        """Runs an external device's sweep through `run`, sends the counts, and waits for the calibration.

        Once there are counts, an exception carries `sweep` and `counts`, which `send_counts` takes.
        """
        check_callable(run)
        current = self.sweep(sweep)
        self._check_external(current.device)
        current = self.wait(current, progress=False)
        if current.progress.circuits_done > 0:
            raise InvalidInputError(f"The sweep {current.id} already has counts, so nothing was run. Start another.")
        counts = counts_of(run, self.circuits(current))
        with kept_on_error(sweep=current, counts=counts):
            self.send_counts(current, counts, **options)
            return self._published(current, progress)

    def calibrate(
        self,
        device: str,
        protocols: Iterable[str] | None = None,
        *,
        run: Run | None = None,
        progress: bool = True,
        bit_order: str | None = None,
        **settings: object,
    ) -> Calibration:
        """Starts a sweep and waits for its calibration. An external device needs `run`, and no other takes it."""
        if run is not None:
            check_callable(run)
            self._check_external(device)
            sweep = self.start_sweep(device, protocols, **settings)
            return self.run_sweep(sweep, run, progress=progress, bit_order=bit_order)
        if self._is_external(device):
            raise InvalidInputError(f"The device {device} is external; give run, a function that runs its circuits.")
        return self._published(self.start_sweep(device, protocols, **settings), progress)

    def calibration(
        self, device: str, calibration_id: str | None = None, *, at: datetime.datetime | str | None = None
    ) -> Calibration:
        """The latest calibration, the one with an id, or the last that was measured by a time."""
        return self._calibration(device, calibration_id, at)

    def calibrations(self, device: str, limit: int | None = None) -> list[Record]:
        """A summary of each calibration, with the `id` that `calibration` takes."""
        route = path("devices", device, "calibrations")
        return [Record(entry) for entry in self._http.items(route, "calibrations", limit)]

    def import_calibration(
        self,
        device: str,
        calibration: CalibrationSource,
        *,
        shots: int | None = None,
        measured_at: datetime.datetime | str | None = None,
        bit_order: str | None = None,
    ) -> Calibration:
        """Publishes a calibration, its JSON as a dict, or any calibration file. A joint matrix needs `bit_order`."""
        route = path("devices", device, "calibrations")
        file = calibration_file(calibration)
        reply = self._http.send("POST", route, file, shots=shots, measured_at=measured_at, bit_order=bit_order)
        _warnings.emit(reply.get("warnings"))
        return Calibration(reply)

    def withdraw_calibration(self, device: str, calibration_id: Calibration | str) -> Record:
        """Takes a calibration's values out of use, and resolves its alerts. It stays readable by its id."""
        named = calibration_id.id if isinstance(calibration_id, Calibration) else calibration_id
        if named is None:
            raise InvalidInputError("That calibration has no id, since no service published it.")
        return Record(self._http.post(path("devices", device, "calibrations", named, "withdraw"), {}))

    def history(self, device: str, qubit: int, limit: int | None = None) -> list[Record]:
        """One qubit in each calibration that measured it."""
        route = path("devices", device, "qubits", qubit, "history")
        return [Record(entry) for entry in self._http.items(route, "history", limit)]

    def alerts(self, device: str, status: str | None = None, limit: int | None = None) -> list[Alert]:
        """A device's drift alerts: all, or those that are `open` or `resolved`."""
        route = path("devices", device, "alerts")
        return [Alert(alert) for alert in self._http.items(route, "alerts", limit, status=status)]

    def acknowledge(self, device: str, alert: Alert | str) -> Alert:
        """Notes that an alert has been seen. It stays open, and results still warn of it, until it resolves."""
        alert_id = alert if isinstance(alert, str) else alert.id
        return Alert(self._http.post(path("devices", device, "alerts", alert_id, "acknowledge"), {}))

    def mitigator(
        self, device: str, calibration_id: str | None = None, *, at: datetime.datetime | str | None = None
    ) -> Mitigator:
        """A mitigator in this process, from what `calibration` gives. Its results warn of the alerts that are open now.

        It does not ask the service again, so make another to follow the device.
        """
        mitigator = Mitigator(self._calibration(device, calibration_id, at, wander="true"))
        if calibration_id is not None:
            _warnings.emit(_withdrawal_warnings(self.calibrations(device), calibration_id))
        defined = self.device(device)
        mitigator._analyst = mitigator._analyst._replace(
            alerts=[_notice(alert) for alert in self.alerts(device, "open")],
            device={"qubitCount": defined.qubit_count, "isSimulator": defined.backend == "simulator"},
        )
        return mitigator

    def _calibration(self, device: str, calibration_id: str | None, at: object, **query: object) -> Calibration:
        if calibration_id is not None and at is not None:
            raise InvalidInputError("Give calibration_id or at, but not both. The counts' time is mitigate's own at.")
        route = path("devices", device, "calibrations", calibration_id or "latest")
        return Calibration(self._http.get(route, at=at, **query))

    def _published(self, sweep: Sweep, progress: bool) -> Calibration:
        finished = self.wait(sweep, progress=progress)
        if finished.status not in _PUBLISHED:
            raise InvalidInputError(f"The sweep {finished.id} still lacks the counts of some circuits.")
        calibration = self.calibration(finished.device, finished.calibration_id)
        if finished.status == "partial":
            _warnings.emit([{"code": "partialSweep", "message": str(finished.error)}])
        _warnings.emit(calibration.to_dict().get("warnings"))
        return calibration

    def _is_external(self, device: str) -> bool:
        return bool(self.device(device).backend == "external")

    def _check_external(self, device: str) -> None:
        if not self._is_external(device):
            raise InvalidInputError(f"The service runs the circuits of {device} itself; run is for external devices.")


def _sweep_path(sweep: Sweep | str, *rest: str) -> str:
    return path("sweeps", sweep.id if isinstance(sweep, Sweep) else sweep, *rest)


def _with_ids(circuits: list[Circuit], counts: list[object]) -> list[dict[str, object]]:
    if len(counts) != len(circuits):
        raise InvalidInputError(
            f"The sweep has {len(circuits)} circuits, {circuits[0].id} to {circuits[-1].id}, "
            f"but the counts are of {len(counts)}. Give each circuit's counts, in order."
        )
    return [{"id": circuit.id, "counts": own} for circuit, own in zip(circuits, counts)]


def _notice(alert: Alert) -> dict[str, Any]:
    """The service does not say which of an alert's qubits form couplers, so each counts alone."""
    parts = [[qubit] for qubit in alert.qubits]
    return {"id": alert.id, "message": alert.message, "measuredAt": alert.to_dict()["measuredAt"], "parts": parts}


def _withdrawal_warnings(entries: list[Record], calibration_id: str) -> list[dict[str, str]]:
    # A revision's id is its calibration's, and then a version.
    listed_id = calibration_id.partition("-v")[0]
    for entry in (record.to_dict() for record in entries):
        is_withdrawn = "withdrawnAt" in entry and listed_id == entry["id"]
        carries_withdrawn = "revisedWithout" in entry and calibration_id == entry["id"]
        if is_withdrawn or carries_withdrawn:
            message = f"The calibration {calibration_id} may hold withdrawn values. Leave out its id to use the latest."
            return [{"code": "withdrawnCalibration", "message": message}]
    return []


def _lacks_counts(sweep: Sweep) -> bool:
    return bool(sweep.status == "waiting" and sweep.progress.circuits_done < sweep.progress.circuits)


def _check_not_abandoned(sweep: Sweep) -> None:
    if sweep.status in _ABANDONED:
        cause = sweep.error or "It published no calibration."
        raise SweepError(f"The sweep {sweep.id} ended as {sweep.status}. {cause}")
