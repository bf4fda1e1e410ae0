"""The engine's operations for M3. Values come back in the order of the keys, so no key is ever made again."""

from __future__ import annotations

import json
import struct
from array import array
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from .. import _native
from .._json import encode
from .._warnings import emit
from ..errors import InvalidInputError
from .exceptions import M3Error

Terms = Mapping[str, float]

# So many outcomes take milliseconds, or a few seconds if every qubit is very poor, and Ctrl-C can wait that long.
_MOST_OUTCOMES_OF_SHORT_CALL = 8192
_BYTES_PER_NUMBER = 8


class Table(NamedTuple):
    """A dictionary's keys joined by commas, and its values as doubles."""

    keys: bytes
    values: bytes

    @classmethod
    def of(cls, data: Mapping[str, float]) -> Table:
        try:
            return cls(",".join(data).encode(), _packed(data.values()))
        except (TypeError, AttributeError, UnicodeError, struct.error) as error:
            raise M3Error(f"Give a dict from strings of 0 and 1 to numbers: {error}") from error

    @property
    def is_short(self) -> bool:
        return len(self.values) <= _MOST_OUTCOMES_OF_SHORT_CALL * _BYTES_PER_NUMBER


class Corrected(NamedTuple):
    """One correction's input and output, from which its unbiased estimates can be made later."""

    counts: Table
    model: bytes
    quasi: bytes
    overhead: float


class Estimates(NamedTuple):
    values: list[float]
    std_errors: list[float] | None


def model(matrices: Sequence[Any], qubits: Sequence[int], shots: int | None) -> bytes:
    """The measured qubits' matrices as they are now. The engine keeps what it works out from the same bytes."""
    numbers: list[float] = [shots or 0]
    try:
        for qubit in qubits:
            matrix = matrices[qubit]
            (right0, error1), (error0, right1) = matrix.tolist() if hasattr(matrix, "tolist") else matrix
            numbers += (qubit, right0, error1, error0, right1)
        return _packed(numbers)
    except (TypeError, ValueError, struct.error) as error:
        raise M3Error(f"Each qubit's calibration must be a 2 by 2 matrix, and cal_shots a number: {error}") from error


def correct(counts: Mapping[str, float], model: bytes) -> Corrected:
    table = Table.of(counts)
    warnings, quasi, overhead = _call("m3Correct", b"", *table, model, short=table.is_short)
    if warnings != b"[]":
        emit(json.loads(warnings))
    return Corrected(table, model, quasi, numbers(overhead)[0])


def estimate(corrected: Corrected, operators: Sequence[Terms], wants_errors: bool) -> Estimates:
    request = _request(operators, wants_errors)
    reply = json.loads(_call("m3Expect", request, *corrected.counts, corrected.model)[0])
    emit(reply["warnings"])
    return Estimates(reply["values"], reply.get("stdErrors"))


def weighted_sums(table: Table, operators: Sequence[Terms]) -> list[float]:
    return numbers(_call("m3Sum", _request(operators, wants_errors=False), *table)[1]).tolist()


def project(table: Table) -> tuple[list[float], float]:
    """The nearest probabilities, and the distance to them."""
    *probabilities, distance = numbers(_call("m3Project", b"", table.values, short=table.is_short)[1])
    return probabilities, distance


def reduced_matrix(table: Table, model: bytes, distance: int) -> array[float]:
    """Its entries, column after column."""
    return numbers(_call("m3Matrix", b"%d" % distance, *table, model)[1])


def column_norms(table: Table, model: bytes, distance: int) -> array[float]:
    return numbers(_call("m3ColumnNorms", b"%d" % distance, *table, model)[1])


def numbers(doubles: bytes) -> array[float]:
    return array("d", doubles)


def _packed(values: Collection[float]) -> bytes:
    return struct.pack(f"{len(values)}d", *values)


def _request(operators: Sequence[Terms], wants_errors: bool) -> bytes:
    try:
        return encode({"operators": operators, "wantsErrors": wants_errors})
    except InvalidInputError as error:
        raise M3Error(str(error)) from error


def _call(operation: str, request: bytes, *attachments: bytes, short: bool = False) -> list[bytes]:
    try:
        return _native.call(operation, request, *attachments, short=short)
    except InvalidInputError as error:
        raise M3Error(str(error)) from None
