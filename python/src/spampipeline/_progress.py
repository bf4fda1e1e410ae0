"""A sweep's progress, as one line on standard error."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

_WIDTH = 30

# Each stage's share of the bar. The rest is for publishing.
_PREPARING_SHARE = 0.2
_RUNNING_SHARE = 0.35
_FITTING_SHARE = 0.4


class ProgressBar:
    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._line = ""

    def show(self, sweep: Mapping[str, Any]) -> None:
        done = _fraction_done(sweep)
        line = f"[{'#' * round(done * _WIDTH):.<{_WIDTH}}] {done:4.0%} {sweep['status']:<9}"
        if self._shown and line != self._line:
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            self._line = line

    def close(self) -> None:
        if self._line:
            print(file=sys.stderr, flush=True)


def _fraction_done(sweep: Mapping[str, Any]) -> float:
    if sweep["status"] in ("completed", "partial"):
        return 1
    progress = sweep["progress"]
    prepared = progress["groupsReady"] / progress["groups"]
    run = progress["circuitsDone"] / progress["circuits"]
    fitted = progress["groupsFitted"] / progress["groups"]
    return float(_PREPARING_SHARE * prepared + _RUNNING_SHARE * run + _FITTING_SHARE * fitted)
