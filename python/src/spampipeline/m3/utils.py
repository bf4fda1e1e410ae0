"""M3's functions for circuits, counts and distributions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from .._inputs.qiskit_circuits import steps
from ._arrays import array, is_list
from .classes import Operators, ProbDistribution, QuasiDistribution, _Collection, _Distribution
from .exceptions import M3Error

__all__ = [
    "counts_to_vector",
    "expval",
    "expval_and_stddev",
    "final_measurement_mapping",
    "marginal_distribution",
    "stddev",
    "vector_to_quasiprobs",
]


def final_measurement_mapping(circuit: Any) -> Any:
    """The qubit that was last measured into each classical bit, as `{bit: qubit}` in order. A list gives a list."""
    if is_list(circuit):
        return [final_measurement_mapping(item) for item in circuit]
    return dict(sorted({step.bits[0]: step.qubits[0] for step in steps(circuit) if step.is_measurement}.items()))


def marginal_distribution(
    dist: Mapping[str, float], indices: Sequence[int] | str, mapping: Mapping[int, int] | Sequence[int] | None = None
) -> Any:
    """Sums over all but some bits, of which the first becomes the rightmost. An operator keeps those that are not I.

    With `mapping`, it returns that for the bits that are kept too.

    >>> marginal_distribution({"011": 5, "110": 3, "111": 1}, "ZIZ", mapping=[7, 8, 9])
    ({'01': 5, '10': 3, '11': 1}, [7, 9])
    """
    keys = [key.replace(" ", "") for key in dist]
    widths = set(map(len, keys))
    if len(widths) != 1:
        raise M3Error("The distribution must have at least one key, and all must be of one length.")
    bits = _kept_bits(indices, widths.pop())
    places = [-1 - bit for bit in reversed(bits)]
    marginal: dict[str, float] = {}
    for key, value in zip(keys, dist.values()):
        kept = "".join([key[place] for place in places])
        marginal[kept] = marginal.get(kept, 0) + value
    if mapping is None or len(mapping) == 0:
        return marginal
    qubits = [mapping[bit] for bit in bits]
    return marginal, dict(enumerate(qubits)) if isinstance(mapping, Mapping) else qubits


def expval(items: Any, exp_ops: Operators = "") -> Any:
    """The expectation value of counts or a distribution, or an array of them for a list.

    >>> expval({"00": 75, "01": 25})
    0.5
    """
    values = _collection(items).expval(exp_ops)
    return values if is_list(items) else _only(values)


def stddev(items: Any) -> Any:
    """The bound on the shot noise of counts or a distribution, or an array of them for a list."""
    values = _collection(items).stddev()
    return values if is_list(items) else _only(values)


def expval_and_stddev(items: Any, exp_ops: Operators = "") -> Any:
    """Both as a tuple, or a list of tuples for a list."""
    pairs = _collection(items).expval_and_stddev(exp_ops)
    return pairs if is_list(items) else pairs[0]


def counts_to_vector(counts: Mapping[str, float]) -> Any:
    """The frequencies, in the order of the keys."""
    return array(list(ProbDistribution(counts).values()))


def vector_to_quasiprobs(vec: Sequence[float], counts: Mapping[str, float]) -> QuasiDistribution:
    """Gives a vector the keys of some counts, in their order."""
    if len(vec) != len(counts):
        raise M3Error(f"The vector has {len(vec)} entries, but the counts have {len(counts)} keys.")
    return QuasiDistribution(zip(counts, map(float, vec)))


def _kept_bits(indices: Sequence[int] | str, width: int) -> list[int]:
    if isinstance(indices, str):
        if len(indices) != width:
            raise M3Error(f"The operator has {len(indices)} letters, but the keys have {width} bits.")
        return [bit for bit, letter in enumerate(reversed(indices.upper())) if letter != "I"]
    if not all(0 <= bit < width for bit in indices):
        raise M3Error(f"The indices must lie from 0 to {width - 1}, since the keys have {width} bits.")
    return list(indices)


def _collection(items: Any) -> _Collection[_Distribution]:
    listed = items if is_list(items) else [items]
    distributions = (item if isinstance(item, _Distribution) else ProbDistribution(item) for item in listed)
    return _Collection(distributions, _Distribution)


def _only(values: Sequence[Any]) -> Any:
    return values[0] if is_list(values[0]) else float(values[0])
