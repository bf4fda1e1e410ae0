"""Reasons to doubt a result, as records and as Python's warnings."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from types import FrameType

from ._record import Record

_PACKAGE = os.path.dirname(__file__) + os.sep


class SpamWarning(UserWarning):
    """A reason to doubt a result. Its text starts with its `code`, so that a filter can choose it.

    >>> str(SpamWarning("Calibrate again.", "stale"))
    'stale: Calibrate again.'
    """

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message, code)
        self.message = message
        self.code = code

    def __str__(self) -> str:
        return f"{self.code}: {self.message}" if self.code else self.message


class ResultWarning(Record):
    """An entry of a result's `warnings`: a stable name for programs, and the cause with its remedy."""

    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def emit(entries: Iterable[Mapping[str, str]] | None) -> None:
    """Issues each distinct warning of a reply's JSON, at the line that called the package."""
    for code, message in dict.fromkeys((entry["code"], entry["message"]) for entry in entries or ()):
        warnings.warn(SpamWarning(message, code), stacklevel=_callers_level())


def _callers_level() -> int:
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    return level
