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
    """Circuits for one machine. `build` makes the circuits of a plan's variants."""

    machine: Machine
    outlines: list[dict[str, Any]]
    build: Callable[[Mapping[str, Any]], list[Any]]
