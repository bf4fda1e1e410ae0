"""What an experiment needs of an SDK."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class Machine(NamedTuple):
    """`description` is for the engine's plan. `send` submits circuits with some shots each, and gives a job."""

    description: dict[str, Any]
    is_simulator: bool
    send: Callable[[list[Any], int], Any]


class Work(NamedTuple):
    """Circuits for one machine. `build` makes the circuits of a plan's variants.

    `saved` gives JSON from which they can be built in another process, or None if there is no such form.
    """

    machine: Machine
    outlines: list[dict[str, Any]]
    build: Callable[[Mapping[str, Any]], list[Any]]
    saved: Callable[[], object] = lambda: None
