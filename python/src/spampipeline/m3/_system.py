"""Calibrates a Qiskit backend with the `readout` protocol, as M3 does with its own circuits."""

from __future__ import annotations

import datetime
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from ..errors import InvalidInputError
from ..plans import plan
from ..qiskit_runners import backend_runner
from ._arrays import array
from .exceptions import M3Error

_SHOTS_IF_UNLIMITED = 1_000_000


def info(backend: Any) -> dict[str, Any]:
    """M3's `system_info`. The backend's configuration and properties are used if it has them."""
    configuration = backend.configuration() if hasattr(backend, "configuration") else None
    properties = backend.properties() if hasattr(backend, "properties") else None

    def stated(name: str) -> Any:
        return getattr(configuration, name, None) or getattr(backend, name, None)

    if not stated("num_qubits"):
        raise M3Error(f"system is a {type(backend).__name__}; give a Qiskit backend.")
    name = str(backend.name)
    return {
        "name": name,
        "num_qubits": stated("num_qubits"),
        "max_shots": stated("max_shots") or _SHOTS_IF_UNLIMITED,
        "max_circuits": stated("max_experiments") or stated("max_circuits"),
        "simulator": bool(stated("simulator")) or "fake" in name,
        "inoperable_qubits": list(getattr(properties, "faulty_qubits", list)()),
    }


class Measured(NamedTuple):
    matrices: dict[int, Any]
    timestamp: str


Store = Callable[[Measured], None]


class PendingCalibration:
    """Circuits that have been submitted, and whose counts are fitted once."""

    def __init__(self, backend: Any, qubits: list[int], shots: int, rep_delay: float | None, mode: Any) -> None:
        try:
            self._plan = plan(backend, ["readout"], shots, qubits=qubits)
        except InvalidInputError as error:
            raise M3Error(str(error)) from error
        self._submission = backend_runner(backend, rep_delay=rep_delay, mode=mode).submit(self._plan.circuits)
        self.jobs = self._submission.jobs
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None
        self._is_stored = False

    @property
    def is_running(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, store: Store) -> None:
        """Waits on another thread, so that a script that only saves the calibration still gets its file."""
        self._thread = threading.Thread(target=self._collect, args=(store,), name="spampipeline.m3")
        self._thread.start()

    def wait(self) -> None:
        if self._thread is not None:
            self._thread.join()

    def finish(self, store: Store) -> None:
        """Waits until the calibration is stored, and raises whatever prevented that."""
        self.wait()
        if not self._is_stored and self._error is None:
            self._collect(store)
        if self._error is not None:
            raise self._error

    def _collect(self, store: Store) -> None:
        try:
            store(self._measured())
            self._is_stored = True
        except Exception as error:
            self._error = error

    def _measured(self) -> Measured:
        calibration = self._plan.fit(self._submission.counts())
        matrices = {}
        for qubit in calibration.qubits:
            if qubit.spam0 is not None and qubit.spam1 is not None:
                error0, error1 = qubit.spam0.value, qubit.spam1.value
                matrices[qubit.qubit] = array([[1 - error0, error1], [error0, 1 - error1]])
        return Measured(matrices, datetime.datetime.now(datetime.timezone.utc).isoformat())
