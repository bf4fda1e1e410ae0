"""Loads the engine's library, once for the process."""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Iterator

from .errors import EngineError

BASELINE_VARIABLE = "SPAM_ENGINE_BASELINE"

_FOLDER = os.path.join(os.path.dirname(__file__), "_engine")
_SUFFIX = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
_SIGPIPE = 13
_ROOM_FOR_SIGACTION = 512

_lock = threading.Lock()
_loaded: ctypes.CDLL | None = None
_has_started = False
_is_lost_to_fork = False


def get() -> ctypes.CDLL:
    return _loaded or _load()


def is_lost_to_fork() -> bool:
    """Whether this process is a fork of one that had started the engine, whose threads a fork does not copy."""
    return _is_lost_to_fork


def _load() -> ctypes.CDLL:
    global _loaded
    if _is_lost_to_fork:
        raise EngineError(
            "The engine cannot run in a process that was forked after it had started. "
            'Use the "spawn" start method, as in multiprocessing.get_context("spawn").Pool(), or use threads.'
        )
    with _lock:
        if _loaded is None:
            _loaded = _choose()
        return _loaded


def _choose() -> ctypes.CDLL:
    """The library for newer processors would end the process on an older one, so the baseline is asked first."""
    if not os.path.exists(_path("engine")):
        raise EngineError("The engine is not built. Install the package with pip, or run build_engine.py.")
    baseline = _open(_path("engine"))
    faster = _path("engine-x86-64-v3")
    is_baseline_forced = os.environ.get(BASELINE_VARIABLE, "") not in ("", "0")
    if is_baseline_forced or not os.path.exists(faster) or not baseline.spam_supports_x86_64_v3():
        return baseline
    # A .NET library cannot be unloaded. The baseline is never called again, and its one thread sleeps.
    return _open(faster)


def _path(name: str) -> str:
    return os.path.join(_FOLDER, name + _SUFFIX)


def _open(path: str) -> ctypes.CDLL:
    global _has_started
    _has_started = True
    try:
        with _sigpipe_kept():
            library = ctypes.CDLL(path)
            library.spam_start()
        library.spam_progress.restype = ctypes.c_double
        return library
    except OSError as error:
        raise EngineError(f"The engine cannot be loaded: {error}. Build the package on this machine.") from error


@contextlib.contextmanager
def _sigpipe_kept() -> Iterator[None]:
    """The runtime sets SIGPIPE to be ignored as it starts. Only the main thread could undo that in Python."""
    if sys.platform == "win32":
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    action = ctypes.create_string_buffer(_ROOM_FOR_SIGACTION)
    sigaction(_SIGPIPE, None, action)
    try:
        yield
    finally:
        sigaction(_SIGPIPE, action, None)


def _after_fork() -> None:
    global _lock, _loaded, _is_lost_to_fork
    _lock = threading.Lock()
    _loaded = None
    _is_lost_to_fork = _has_started


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
