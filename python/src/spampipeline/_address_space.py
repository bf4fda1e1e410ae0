"""Fits the engine into a limit on the process's address space, such as `ulimit -v` sets.

The .NET runtime reserves room for its whole heap as it starts, and ends the process if it cannot.
"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator

_MB = 1 << 20

# The heap gets one of this many parts of the free space, and the threads half as much. The rest is the user's.
_PARTS = 3
# The other parts then just hold the library, its first threads and the collector's tables.
_LEAST_HEAP = 128 * _MB
# Each has up to two threads, and each of those a stack and an arena of glibc's malloc.
_ROOM_FOR_PROCESSOR = 2 * (8 + 64) * _MB
# Without this, a full heap crashes .NET 10's collector. It overrides a setting that was meant for another program.
_NEEDED_SETTINGS = {"DOTNET_gcConcurrent": "1"}


@contextlib.contextmanager
def fitted() -> Iterator[None]:
    """A runtime that starts inside this stays within the limit. Sizes that the user gave it are kept."""
    sizes = {name: value for name, value in _sizes().items() if name not in os.environ}
    settings = {**sizes, **_NEEDED_SETTINGS}
    replaced = {name: os.environ[name] for name in settings if name in os.environ}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in settings:
            del os.environ[name]
        os.environ.update(replaced)


def _sizes() -> dict[str, str]:
    free = _free_bytes()
    if free is None:
        return {}
    share = free // _PARTS // _MB * _MB
    if share < _LEAST_HEAP:
        raise MemoryError(
            f"The engine needs {_PARTS * _LEAST_HEAP // _MB} MB of address space to start, and this process's limit "
            f"leaves {free // _MB} MB. Raise the limit: `ulimit -v`, or the job's virtual memory."
        )
    heap_without_limit = 2 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    settings = {"DOTNET_GCRegionRange": f"{min(share, heap_without_limit):x}"}
    processors = max(1, share // 2 // _ROOM_FOR_PROCESSOR)
    if processors < len(os.sched_getaffinity(0)):
        settings["DOTNET_PROCESSOR_COUNT"] = str(processors)
    return settings


def _free_bytes() -> int | None:
    """None if there is no limit. Only Linux enforces one."""
    if sys.platform != "linux":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return None
    with open("/proc/self/statm", "rb") as sizes:
        pages_in_use = int(sizes.read().split()[0])
    return max(0, limit - pages_in_use * resource.getpagesize())
