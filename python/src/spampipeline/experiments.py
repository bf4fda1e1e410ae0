"""Circuits run as weighted variants, among probes of the very errors that those undo."""

from __future__ import annotations

import functools
import importlib
import itertools
import json
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from . import _files, _inputs, _native, _warnings
from ._analysis import Analyst
from ._handle import Handle
from ._json import encode, fields
from ._paid import kept_on_error
from ._variants.labels import counts_in
from ._variants.machines import Work
from .calibration import Source
from .errors import InvalidInputError
from .plans import Cost
from .results import MitigationResult
from .tomography import TomographyResult

_FORMAT_VERSION = 1

# The whole of a month of IBM's free plan. A simulator has no limit.
_USUAL_MAX_SECONDS = 600

_FAILED = ("ERROR", "CANCELLED")


class Experiment:
    """The circuits that one call plans, with their `cost`, and the counts that have come in so far.

    `Estimator.plan`, `plan_sample` and `plan_tomography` make one, and run nothing. Any exception after the first
    submission carries it as `experiment`, so that nothing that was paid for is lost.
    """

    def __init__(self, saved: dict[str, Any], work: Work | None = None) -> None:
        self._saved = saved
        self._plan: dict[str, Any] = saved["plan"]
        self._work = work
        self._has_unseen_jobs = bool(saved["jobIds"])
        self._jobs: dict[int, Any] = {}
        self.cost = Cost(self._plan["cost"])
        self.shots: int = self._plan["shots"]
        self._on_measured: Callable[[Mapping[str, Any]], None] | None = None

    @functools.cached_property
    def circuits(self) -> list[Any]:
        """To submit yourself, with `shots` each, in this order and as they are."""
        return self._own_work().build(self._plan)

    @property
    def jobs(self) -> list[Any]:
        return list(self._jobs.values())

    @property
    def job_ids(self) -> list[str]:
        """Those of every job that was submitted. They are saved too."""
        return list(self._saved["jobIds"])

    @classmethod
    def load(cls, path: str | os.PathLike[str], backend: Any = None, *, mode: Any = None) -> Experiment:
        """With a Qiskit backend or sampler, the circuits that have no counts can be run again."""
        saved = _native.ask("parseFile", {}, _files.read(path).content)
        if not isinstance(saved, dict) or not {"formatVersion", "plan", "counts", "jobIds"} <= saved.keys():
            raise InvalidInputError("The file is not a saved experiment.")
        if saved["formatVersion"] != _FORMAT_VERSION:
            raise InvalidInputError(f"The experiment has format version {saved['formatVersion']}. Upgrade the package.")
        if backend is None and mode is None:
            return cls(saved)
        if saved.get("circuits") is None:
            raise InvalidInputError("The experiment was saved without its circuits, so load it without a backend.")
        qiskit_work = importlib.import_module("spampipeline._variants.qiskit_work")
        return cls(saved, qiskit_work.loaded_work(saved["circuits"], backend, mode))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes all that `finish` needs in another process, with the counts so far."""
        content = encode(self._saved if self._work is None else {**self._saved, "circuits": self._work.saved()})
        with open(os.path.expanduser(path), "wb") as file:
            file.write(content)

    def run(self, results: Any = None) -> Any:
        """Submits what is still to be run, waits for it, and gives the result.

        A loaded experiment takes its earlier jobs as `results`, so that they are not paid for again.
        """
        with kept_on_error(experiment=self):
            if results is not None:
                self._add_given(results)
        self.submit()
        return self.finish()

    def submit(self) -> None:
        """Submits each job that has not been submitted, or that failed. It does not wait."""
        circuits, machine = self.circuits, self._own_work().machine
        with kept_on_error(experiment=self):
            for number, variants in enumerate(self._batches()):
                if self._has(variants) or self._is_alive(number):
                    continue
                if self._has_unseen_jobs:
                    raise InvalidInputError("Give run the jobs that job_ids names, or an empty list to pay again.")
                job = self._jobs[number] = machine.send([circuits[index] for index in variants], self.shots)
                self._saved["jobIds"] += [job.job_id()] if callable(getattr(job, "job_id", None)) else []

    def finish(self, results: Any = None) -> Any:
        """Waits for the jobs, and gives what the call would have given. It can be called again after a failure.

        `results` are jobs or their results, in any order, if this process did not submit them. They may also be a
        list of plain counts, in the order of `circuits`.
        """
        with kept_on_error(experiment=self):
            if results is not None:
                self._add_given(results)
            self._collect()
            return self._result(self._combined())

    def __repr__(self) -> str:
        cost = self.cost
        return f"<Experiment: {cost.circuits:,} circuits, {cost.executions:,} shots, about {cost.seconds:.0f} s>"

    def _own_work(self) -> Work:
        if self._work is None:
            raise InvalidInputError("This experiment has no circuits. Load it with a backend to run any.")
        return self._work

    def _batches(self) -> Iterator[range]:
        ends = list(itertools.accumulate(self._plan["jobs"]))
        return map(range, [0, *ends], ends)

    def _has(self, variants: range) -> bool:
        return all(str(index) in self._saved["counts"] for index in variants)

    def _is_alive(self, number: int) -> bool:
        return number in self._jobs and status_of(self._jobs[number]) not in _FAILED

    def _collect(self) -> None:
        """The other jobs' counts are kept even if one fails."""
        failures = []
        for number, variants in enumerate(self._batches()):
            if number not in self._jobs or self._has(variants):
                continue
            try:
                for index, (_, counts) in zip(variants, counts_in(self._jobs[number].result())):
                    self._saved["counts"][str(index)] = counts
            except Exception as failure:
                failures.append(failure)
        if failures:
            raise failures[0]

    def _add_given(self, results: Any) -> None:
        listed = list(results) if isinstance(results, (list, tuple)) else [results]
        listed = [each for each in listed if not hasattr(each, "result") or status_of(each) not in _FAILED]
        found: list[tuple[Any, object]]
        if listed and all(isinstance(each, Mapping) for each in listed):
            found = [(None, _inputs.counts(each)) for each in listed]
        else:
            found = [pair for each in listed for pair in counts_in(each.result() if hasattr(each, "result") else each)]
        if not any(label for label, _ in found) and len(found) == len(self._plan["variants"]):
            found = [((self._plan["id"], index), counts) for index, (_, counts) in enumerate(found)]
        own = {str(label[1]): counts for label, counts in found if label and label[0] == self._plan["id"]}
        if found and not own:
            raise InvalidInputError(
                "The results hold none of this experiment's circuits. Give its jobs, or their results, "
                f"or the counts of all its {len(self._plan['variants'])} circuits in order."
            )
        self._saved["counts"].update(own)
        self._has_unseen_jobs = False

    def _combined(self) -> dict[str, Any]:
        counts = [self._saved["counts"].get(str(index)) for index in range(len(self._plan["variants"]))]
        if lacking := sum(each is None for each in counts):
            raise InvalidInputError(
                f"{lacking} of the experiment's {len(counts)} circuits have no counts yet. "
                "Give their jobs to finish, or call run to submit them again."
            )
        attachments: list[bytes] = []
        body = encode({"plan": self._plan, "counts": counts, "simulated": self._saved["simulated"]}, attachments)
        reply: dict[str, Any] = json.loads(Analyst(None).call("combineExperiment", [body, *attachments], None)[0])
        return reply

    def _result(self, reply: dict[str, Any]) -> Any:
        if self._on_measured is not None and "measured" in reply:
            self._on_measured(reply["measured"])
        _warnings.emit(warning for each in reply["results"] for warning in each["warnings"])
        first = reply["results"][0]
        if "distribution" in first:
            return MitigationResult(first["distribution"])
        if "state" in first:
            return TomographyResult(first["state"])
        return importlib.import_module("spampipeline.qiskit._pubs").result_of(self._saved["pubs"], reply["results"])


def status_of(job: Any) -> str:
    """Qiskit's jobs give an enumeration, IBM's a string, and a result that is already there has none."""
    status = job.status() if hasattr(job, "status") else "DONE"
    return str(getattr(status, "name", status))


def handle_of(calibration: Any) -> Handle | None:
    handle = None if calibration is None else Handle(Source.of(calibration))
    if handle is not None:
        handle.open()  # A bad calibration is refused now.
    return handle


def planned(
    work: Work,
    calibration: Handle | None,
    *,
    max_seconds: float | None,
    seed: int | None,
    earlier: object = None,
    pubs: object = None,
) -> Experiment:
    machine = work.machine
    if max_seconds is None and not machine.is_simulator:
        max_seconds = _USUAL_MAX_SECONDS
    body = fields(
        circuits=work.outlines,
        machine=machine.description,
        earlier=earlier,
        max_seconds=None if max_seconds == float("inf") else max_seconds,
        seed=seed,
    )
    plan = json.loads(Analyst(calibration).call("planExperiment", [encode(body)], None)[0])
    saved = fields(format_version=_FORMAT_VERSION, plan=plan, pubs=pubs, simulated=machine.is_simulator)
    return Experiment({**saved, "jobIds": [], "counts": {}}, work)
