"""What the engine holds on Python's behalf."""

from __future__ import annotations

import ctypes
import weakref

from . import _library, _native
from .calibration import Source


class Handle:
    """A calibration that the engine reads at its first use in each process, and holds until this is collected.

    Making one cannot fail. A pool's worker that fails while it unpickles a task is lost, and its caller waits for ever.
    """

    _number: int

    def __init__(self, source: Source) -> None:
        self._source = source
        self._engine: ctypes.CDLL | None = None

    def __reduce__(self) -> tuple[type[Handle], tuple[Source]]:
        """Its number means nothing elsewhere, so a copy reads the calibration again."""
        return Handle, (self._source,)

    def open(self) -> int:
        """Gives the number by which this process's engine knows the calibration."""
        if not _library.is_current(self._engine):
            self._number = _native.ask("openMitigator", self._source.request, self._source.content)
            self._engine = _library.get()
            closer = weakref.finalize(self, _close, self._engine, self._number)
            closer.atexit = False  # type: ignore[misc]
        return self._number


def _close(engine: ctypes.CDLL, number: int) -> None:
    if _library.is_current(engine):
        _native.call("closeMitigator", b"%d" % number, short=True)
