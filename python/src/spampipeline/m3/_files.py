"""M3's calibration file, which holds an `M3Mitigation`'s attributes as they are."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple, Union

from .._json import encode
from ._arrays import array
from .exceptions import M3Error

FilePath = Union[str, os.PathLike[str]]


class CalsFile(NamedTuple):
    timestamp: str | None
    backend: str | None
    shots: int | None
    cals: Sequence[Any]


def read(path: FilePath) -> CalsFile:
    with open(path, "rb") as file:
        content = file.read()
    try:
        fields = json.loads(content)
        if isinstance(fields, list):
            warnings.warn("Loading from old M3 file format. Save again to update.", stacklevel=3)
            fields = {"cals": fields}
        cals = [array(matrix) if matrix else None for matrix in fields["cals"]]
    except (ValueError, TypeError, KeyError) as error:
        raise M3Error(f"{path} is not one of M3's calibration files: {error!r}") from error
    return CalsFile(fields.get("timestamp"), fields.get("backend"), fields.get("shots"), cals)


def write(path: FilePath, fields: CalsFile) -> None:
    content = encode(fields._asdict())
    with open(path, "wb") as file:
        file.write(content)
