"""Limits on the address space, for the scripts that test them."""

import resource
from pathlib import Path

import spampipeline as spam

MB = 1 << 20


def in_use():
    return int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()


def set_to(megabytes):
    """As `ulimit -S -v` does."""
    resource.setrlimit(resource.RLIMIT_AS, (megabytes * MB, resource.getrlimit(resource.RLIMIT_AS)[1]))


def leave(megabytes):
    set_to(in_use() // MB + megabytes)


def free():
    return resource.getrlimit(resource.RLIMIT_AS)[0] - in_use()


def give_engine(megabytes):
    """The engine copies an input to its heap before it looks for the operation."""
    try:
        spam._native.call("none", b"{}", *[bytes(100 * MB)] * (megabytes // 100))
    except spam.InvalidInputError:
        return "held"


def outcome(work):
    try:
        return work()
    except MemoryError:
        return "MemoryError"
