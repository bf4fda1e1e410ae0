"""Distributions, which are dicts, and collections of them, which are lists."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeVar, Union, overload

from . import _engine
from ._arrays import array, is_list
from .exceptions import M3Error

__all__ = ["ProbCollection", "ProbDistribution", "QuasiCollection", "QuasiDistribution"]

# A string of I, Z, 0 and 1; a weight for each of some outcomes; or a list of those.
Operators = Union[str, Mapping[str, float], Sequence[Any]]


class _Distribution(dict[str, float]):
    def __init__(
        self,
        data: Mapping[str, float] | Iterable[tuple[str, float]],
        shots: float | None = None,
        mitigation_overhead: float | None = None,
    ) -> None:
        super().__init__(data)
        self.shots = shots
        self.mitigation_overhead = mitigation_overhead

    def expval(self, exp_ops: Operators = "") -> Any:
        """The expectation value of an operator, by default Z on every bit. A list of them gives an array."""
        estimates = self._estimate(list(_each_operator(exp_ops)), wants_errors=False)
        return _shaped_like(exp_ops, iter(estimates.values))

    def stddev(self) -> float:
        """A bound on the shot noise of any operator whose values lie within ±1."""
        if not self.shots:
            raise M3Error("The distribution is missing its shots.")
        if self.mitigation_overhead is None:
            raise M3Error("The distribution is missing its mitigation overhead. Set return_mitigation_overhead=True.")
        return math.sqrt(self.mitigation_overhead / self.shots)

    def expval_and_stddev(self, exp_ops: Operators = "") -> tuple[Any, float]:
        """The expectation value with its standard error if that is known, and otherwise with `stddev`.

        A list of operators gives an array of values and the largest of their errors.
        """
        values, std_errors = self._estimate(list(_each_operator(exp_ops)), wants_errors=True)
        return _shaped_like(exp_ops, iter(values)), max(std_errors) if std_errors else self.stddev()

    def _estimate(self, operators: Sequence[_engine.Terms], wants_errors: bool) -> _engine.Estimates:
        return _engine.Estimates(_engine.weighted_sums(_engine.Table.of(self), operators), std_errors=None)


class ProbDistribution(_Distribution):
    """Probabilities by outcome. Without `shots`, the data are taken as counts.

    >>> ProbDistribution({"00": 75, "01": 25}).expval_and_stddev("IZ")
    (0.5, 0.1)
    """

    def __init__(
        self, data: Mapping[str, float], shots: float | None = None, mitigation_overhead: float | None = None
    ) -> None:
        is_qiskit_counts = hasattr(data, "int_outcomes")
        if shots is not None and not is_qiskit_counts:
            super().__init__(data, shots, mitigation_overhead)
            return
        total = sum(data.values())
        if not total > 0:
            raise M3Error("The counts are empty; give at least one outcome with a count above zero.")
        super().__init__({key: count / total for key, count in data.items()}, total, mitigation_overhead=1)


class QuasiDistribution(_Distribution):
    """Quasi-probabilities by outcome.

    One that `apply_correction` made takes its expectation values from the raw counts, without bias, for as long as
    its items are unchanged. Any other sums over its items.
    """

    _corrected: _engine.Corrected | None = None

    @overload
    def nearest_probability_distribution(self, return_distance: Literal[False] = False) -> ProbDistribution: ...

    @overload
    def nearest_probability_distribution(self, return_distance: Literal[True]) -> tuple[ProbDistribution, float]: ...

    def nearest_probability_distribution(self, return_distance: bool = False) -> Any:
        """The nearest true distribution in Euclidean distance, without its zeros.

        >>> QuasiDistribution({"0": 1.25, "1": -0.25}).nearest_probability_distribution()
        {'0': 1.0}
        """
        probabilities, distance = _engine.project(_engine.Table.of(self))
        nearest = ProbDistribution({key: value for key, value in zip(self, probabilities) if value > 0}, shots=0)
        nearest.shots = self.shots
        nearest.mitigation_overhead = self.mitigation_overhead
        return (nearest, distance) if return_distance else nearest

    def _estimate(self, operators: Sequence[_engine.Terms], wants_errors: bool) -> _engine.Estimates:
        corrected = self._corrected
        if corrected is not None and _engine.Table.of(self) == (corrected.counts.keys, corrected.quasi):
            return _engine.estimate(corrected, operators, wants_errors)
        return super()._estimate(operators, wants_errors)


_Item = TypeVar("_Item", bound=_Distribution)


class _Collection(list[_Item]):
    def __init__(self, data: Iterable[_Item], item_type: type[_Item]) -> None:
        super().__init__(data)
        if not all(isinstance(item, item_type) for item in self):
            raise TypeError(f"{type(self).__name__} requires {item_type.__name__} instances.")

    @property
    def shots(self) -> Any:
        shots = [item.shots for item in self]
        return array(shots, "int64" if None not in shots else "float64")

    @property
    def mitigation_overhead(self) -> Any:
        return array([item.mitigation_overhead for item in self])

    def expval(self, exp_ops: Operators = "") -> Any:
        """An array with each distribution's value. A list of operators pairs with the distributions.

        If that list holds lists, the result is a list too, with an array for each of those.
        """
        paired = self._paired(exp_ops)
        values = [item.expval(operators) for item, operators in paired]
        return values if any(is_list(operators) for _, operators in paired) else array(values)

    def stddev(self) -> Any:
        return array([item.stddev() for item in self])

    def expval_and_stddev(self, exp_ops: Operators = "") -> list[tuple[Any, float]]:
        return [item.expval_and_stddev(operators) for item, operators in self._paired(exp_ops)]

    def _paired(self, exp_ops: Operators) -> list[tuple[_Item, Operators]]:
        if not is_list(exp_ops):
            return [(item, exp_ops) for item in self]
        if len(exp_ops) != len(self):
            raise M3Error(f"exp_ops has {len(exp_ops)} entries, but there are {len(self)} distributions.")
        return list(zip(self, exp_ops))


class ProbCollection(_Collection[ProbDistribution]):
    """A list of `ProbDistribution`."""

    def __init__(self, data: Iterable[ProbDistribution]) -> None:
        super().__init__(data, ProbDistribution)


class QuasiCollection(_Collection[QuasiDistribution]):
    """A list of `QuasiDistribution`."""

    def __init__(self, data: Iterable[QuasiDistribution]) -> None:
        super().__init__(data, QuasiDistribution)

    def nearest_probability_distribution(self) -> ProbCollection:
        return ProbCollection(item.nearest_probability_distribution() for item in self)


def _each_operator(exp_ops: Operators) -> Iterator[_engine.Terms]:
    if isinstance(exp_ops, str):
        yield {exp_ops: 1}
    elif isinstance(exp_ops, Mapping):
        yield exp_ops
    elif is_list(exp_ops):
        for item in exp_ops:
            yield from _each_operator(item)
    else:
        raise M3Error(f"exp_ops is a {type(exp_ops).__name__}; give a string, a dict or a list of those.")


def _shaped_like(exp_ops: Operators, values: Iterator[float]) -> Any:
    if not is_list(exp_ops):
        return next(values)
    items = [_shaped_like(item, values) for item in exp_ops]
    return items if any(map(is_list, exp_ops)) else array(items)
