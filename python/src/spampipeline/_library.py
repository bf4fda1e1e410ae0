"""Loads the engine's library, once for each process."""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from typing import BinaryIO

from . import _address_space
from .errors import EngineError

BASELINE_VARIABLE = "SPAM_ENGINE_BASELINE"

_FOLDER = os.path.join(os.path.dirname(__file__), "_engine")
_SUFFIX = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
_MFD_CLOEXEC = 1
_SIGPIPE = 13
_ROOM_FOR_SIGACTION = 512

# Linux's names for the instructions of x86-64-v3. "pni" is SSE3, and "abm" is LZCNT.
_X86_64_V3_FLAGS = frozenset("abm avx avx2 bmi1 bmi2 cx16 f16c fma movbe pni popcnt sse4_1 sse4_2 ssse3 xsave".split())

_lock = threading.Lock()
_loaded: ctypes.CDLL | None = None
# A fork inherits this, with the libraries themselves.
_started_paths: set[str] = set()


def get() -> ctypes.CDLL:
    return _loaded or _load()


def is_current(library: ctypes.CDLL | None) -> bool:
    """Whether it is this process's engine, and not one that was inherited through a fork."""
    return library is not None and library is _loaded


def _load() -> ctypes.CDLL:
    global _loaded
    with _lock:
        if _loaded is None:
            _loaded = _start(_choose())
        return _loaded


def _choose() -> str:
    """The library for newer processors would end the process on an older one."""
    baseline, faster = _path("engine"), _path("engine-x86-64-v3")
    if not os.path.exists(baseline):
        raise EngineError("The engine is not built. Install the package with pip, or run build_engine.py.")
    is_baseline_forced = os.environ.get(BASELINE_VARIABLE, "") not in ("", "0")
    if is_baseline_forced or not os.path.exists(faster) or not _supports_x86_64_v3():
        return baseline
    return faster


def _supports_x86_64_v3() -> bool:
    if sys.platform == "linux":
        return _X86_64_V3_FLAGS <= _linux_flags()
    # Other systems list too few of the flags. The baseline cannot be unloaded after this, but its one thread sleeps.
    return bool(_start(_path("engine")).spam_supports_x86_64_v3())


def _linux_flags() -> set[str]:
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        return set(next((line for line in lines if line.startswith("flags")), "").split())
    return set()


def _path(name: str) -> str:
    return os.path.join(_FOLDER, name + _SUFFIX)


def _start(path: str) -> ctypes.CDLL:
    """A library's runtime starts only once, and a fork leaves it without its threads. A copy has one of its own."""
    with _address_space.fitted(), _sigpipe_kept():
        try:
            library = _open_copy(path) if path in _started_paths else ctypes.CDLL(path)
        except OSError as error:
            raise EngineError(f"The engine cannot be loaded: {error}. Build the package on this machine.") from error
        _started_paths.add(path)
        library.spam_start()
    library.spam_progress.restype = ctypes.c_double
    return library


def _open_copy(path: str) -> ctypes.CDLL:
    """The loader takes a name that it has seen for the same library, so each copy needs a new one."""
    import shutil
    import tempfile

    if sys.platform != "linux":
        with tempfile.TemporaryDirectory() as folder:
            return ctypes.CDLL(shutil.copy(path, folder))
    # A cluster's temporary folder is often mounted so that nothing in it may run.
    with _memory_file(os.path.basename(path)) as copy, open(path, "rb") as original:
        shutil.copyfileobj(original, copy)
        copy.flush()
        return ctypes.CDLL(os.path.join(os.path.realpath("/proc/self"), "fd", str(copy.fileno())))


def _memory_file(name: str) -> BinaryIO:
    """Conda's builds of Python lack `os.memfd_create`."""
    descriptor = ctypes.CDLL(None, use_errno=True).memfd_create(name.encode(), _MFD_CLOEXEC)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return open(descriptor, "wb")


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
    global _lock, _loaded
    _lock = threading.Lock()
    _loaded = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
