"""The boundary to the engine. Everything crosses it as byte strings."""

from __future__ import annotations

import ctypes
import functools
import json
import struct
from typing import Any, Callable

from . import _library
from ._json import encode
from .errors import EngineError, InvalidInputError

# The engine's statuses.
_SUCCEEDED, _INVALID_INPUT, _RUNNING, _OUT_OF_MEMORY = range(4)

Progress = Callable[[float], object]


class _Outputs(ctypes.Structure):
    _fields_ = [
        ("starts", ctypes.POINTER(ctypes.POINTER(ctypes.c_char))),
        ("lengths", ctypes.POINTER(ctypes.c_ssize_t)),
        ("count", ctypes.c_ssize_t),
        ("running_call", ctypes.c_void_p),
    ]


def ask(
    operation: str, request: object, *attachments: bytes, short: bool = False, progress: Progress | None = None
) -> Any:
    """Runs one of the engine's operations, and returns its reply as parsed JSON."""
    return json.loads(call(operation, encode(request), *attachments, short=short, progress=progress)[0])


def call(
    operation: str, request: bytes, *attachments: bytes, short: bool = False, progress: Progress | None = None
) -> list[bytes]:
    """Runs one of the engine's operations, and returns its reply's JSON and attachments.

    Other Python threads run meanwhile. The work goes to a thread of the engine's, so that Ctrl-C, or any other signal
    whose handler raises, ends the wait and cancels the work. A call that is `short` saves that hand-off, and cannot be
    interrupted. `progress` hears the fraction done between waits, and 1 at the end.
    """
    library = _library.get()
    contents = (operation.encode(), request, *attachments)
    count = len(contents)
    array_of_starts, pack_lengths = _layout(count)
    outputs = _Outputs()
    address = ctypes.byref(outputs)
    try:
        status = library.spam_call(array_of_starts(*contents), pack_lengths(*map(len, contents)), count, short, address)
        while status == _RUNNING:
            if progress is not None:
                progress(library.spam_progress(address))
            # Python runs its signal handlers between these waits.
            status = library.spam_wait(address)
        starts, lengths = outputs.starts, outputs.lengths
        reply = [starts[index][:lengths[index]] for index in range(outputs.count)]
    finally:
        library.spam_free(address)
    if status != _SUCCEEDED:
        raise _error(status, b"".join(reply).decode())
    if progress is not None:
        progress(1.0)
    return reply


@functools.lru_cache(maxsize=32)
def _layout(count: int) -> tuple[type[ctypes.Array[ctypes.c_char_p]], Callable[..., bytes]]:
    return ctypes.c_char_p * count, struct.Struct(f"{count}n").pack


def _error(status: int, message: str) -> Exception:
    if status == _INVALID_INPUT:
        return InvalidInputError(message)
    if status == _OUT_OF_MEMORY:
        return MemoryError("The engine ran out of memory.")
    return EngineError(f"The engine failed, through no fault of the input: {message}")
