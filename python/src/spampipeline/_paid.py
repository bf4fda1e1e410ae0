"""Keeps what machine time has bought within reach, whatever fails afterwards."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

from .circuits import Circuit, Run
from .errors import InvalidInputError, SpamError


@contextlib.contextmanager
def kept_on_error(**values: object) -> Iterator[None]:
    """Sets attributes on any exception that passes, Ctrl-C included. The package's own also say so."""
    try:
        yield
    except BaseException as error:
        added = {name: value for name, value in values.items() if name not in vars(error)}
        vars(error).update(added)
        if isinstance(error, SpamError) and "counts" in added:
            error.args = (f"{error} Nothing is lost: this exception has the attributes {' and '.join(values)}.",)
        raise


def check_callable(run: object) -> None:
    if not callable(run):
        raise InvalidInputError(
            f"run must be a function of a list of circuits, but it is a {type(run).__name__}. "
            "For Qiskit, give sampler_runner(sampler) or backend_runner(backend), and for Cirq, cirq_runner(sampler)."
        )


def counts_of(run: Run, circuits: list[Circuit]) -> Any:
    """What `run` gives, in a form that can be read more than once."""
    counts = run(list(circuits))
    if not isinstance(counts, Iterator):
        return counts
    received: list[object] = []
    with kept_on_error(counts=received):
        for each in counts:
            received.append(each)
    return received
