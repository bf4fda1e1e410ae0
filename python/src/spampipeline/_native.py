"""The boundary to the engine. Everything crosses it as byte strings."""

from __future__ import annotations

import ctypes
import functools
import json
from pathlib import Path
from typing import Any

from ._json import encode
from .errors import EngineError, InvalidInputError

# The engine's statuses.
_SUCCEEDED, _INVALID_INPUT, _CANCELLED, _OUT_OF_MEMORY = range(4)


class _Buffers(ctypes.Structure):
    _fields_ = [
        ("starts", ctypes.POINTER(ctypes.c_void_p)),
        ("lengths", ctypes.POINTER(ctypes.c_ssize_t)),
        ("count", ctypes.c_ssize_t),
    ]


def ask(operation: str, request: object, *attachments: bytes) -> Any:
    """Runs one of the engine's operations, and returns its reply as parsed JSON."""
    return json.loads(call(operation, encode(request), *attachments)[0])


def call(operation: str, request: bytes, *attachments: bytes) -> list[bytes]:
    """Runs one of the engine's operations, and returns its reply's JSON and attachments."""
    library = _library()
    contents = (operation.encode(), request, *attachments)
    count = len(contents)
    starts = ctypes.cast((ctypes.c_char_p * count)(*contents), ctypes.POINTER(ctypes.c_void_p))
    inputs = _Buffers(starts, (ctypes.c_ssize_t * count)(*map(len, contents)), count)
    outputs = _Buffers()
    try:
        status = library.spam_call(inputs, outputs)
        reply = [ctypes.string_at(outputs.starts[index], outputs.lengths[index]) for index in range(outputs.count)]
    finally:
        library.spam_free(outputs)
    if status != _SUCCEEDED:
        raise _error(status, b"".join(reply).decode())
    return reply


def _error(status: int, message: str) -> BaseException:
    if status == _INVALID_INPUT:
        return InvalidInputError(message)
    if status == _CANCELLED:
        return KeyboardInterrupt()
    if status == _OUT_OF_MEMORY:
        return MemoryError("The engine ran out of memory.")
    return EngineError(f"The engine failed, through no fault of the input: {message}")


@functools.lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    path = next((Path(__file__).parent / "_engine").glob("engine.*"), None)
    if path is None:
        raise EngineError("The engine is not built. Install the package with pip, or run build_engine.py.")
    library = ctypes.CDLL(str(path))
    library.spam_call.argtypes = [ctypes.POINTER(_Buffers), ctypes.POINTER(_Buffers)]
    library.spam_call.restype = ctypes.c_int
    library.spam_free.argtypes = [ctypes.POINTER(_Buffers)]
    library.spam_free.restype = None
    return library
