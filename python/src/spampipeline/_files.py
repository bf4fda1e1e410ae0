"""Files, given by their path or their content."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from . import _native
from .errors import InvalidInputError

# No counts or calibration look like this: one line with no bracket at its start, that has a suffix or a folder.
_PATH = re.compile(r"(?![\s{\[(])(?:.*\.[A-Za-z]\w*|[^,;\n]*[/\\][^,;\n]*)")
_LONGEST_PATH = 4096


class File(NamedTuple):
    content: bytes
    name: str | None = None


def is_file(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def read(source: str | bytes | os.PathLike[str]) -> File:
    """A string is a path if it names a file or looks like one, and otherwise a file's text."""
    if isinstance(source, bytes):
        return File(source)
    if isinstance(source, str) and not _is_path(source):
        return File(source.encode(errors="replace"))
    try:
        with open(os.path.expanduser(source), "rb") as file:
            return File(file.read(), os.path.basename(os.fsdecode(source)))
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"The file cannot be read: {error}") from error


def text(source: str | bytes | os.PathLike[str]) -> str:
    """A file's text. For an archive or a saved array, it is the text that the engine reads in its place."""
    return _native.call("decodeFile", b"{}", read(source).content)[0].decode()


def _is_path(source: str) -> bool:
    return len(source) <= _LONGEST_PATH and (os.path.exists(source) or _PATH.fullmatch(source) is not None)
