"""An Estimator's pubs as what the engine is asked, and its reply as their results."""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from qiskit.primitives import DataBin, PrimitiveResult, PubResult

from .._inputs.shapes import described
from .._json import fields
from .._warnings import ResultWarning
from ..errors import InvalidInputError

# A projector is half the sum of the identity and this Pauli, with this sign.
_PROJECTORS = {"0": ("Z", 1), "1": ("Z", -1), "+": ("X", 1), "-": ("X", -1), "r": ("Y", 1), "l": ("Y", -1)}
_MOST_PROJECTORS = 12

_FIELDS = {"evs": "value", "stds": "stdError", "lower": "lower", "upper": "upper", "raw": "raw"}


class Broadcast:
    """One pub. Each set of parameters is run for just the observables that broadcasting pairs it with.

    `layout` gives each element of the result as a set, and a place among that set's observables.
    """

    def __init__(self, pub: Any) -> None:
        if pub.size == 0:
            raise InvalidInputError("A pub has no observables, or no values for its parameters.")
        self.pub = pub
        sets: list[dict[int, int]] = [{} for _ in range(pub.parameter_values.size)]
        places = []
        for values, observable in numpy.broadcast(_numbered(pub.parameter_values), _numbered(pub.observables)):
            places.append((int(values), sets[values].setdefault(int(observable), len(sets[values]))))
        observables = [_terms(each) for each in numpy.asarray(pub.observables).ravel()]
        self.goal = fields(observables=observables, sets=list(map(list, sets)), precision=pub.precision)
        metadata = described(pub.circuit.metadata)
        self.layout = {"shape": pub.shape, "places": places, "precision": pub.precision, "metadata": metadata}

    @property
    def values(self) -> list[list[float]]:
        given, parameters = self.pub.parameter_values, self.pub.circuit.parameters
        rows: list[list[float]] = given.as_array(parameters).reshape(given.size, len(parameters)).tolist()
        return rows


def result_of(layouts: Sequence[Mapping[str, Any]], results: Sequence[Mapping[str, Any]]) -> Any:
    by_pub = itertools.groupby(results, key=lambda each: each["circuit"])
    pubs = [_pub_result(layout, list(own)) for layout, (_, own) in zip(layouts, by_pub)]
    return PrimitiveResult(pubs, metadata={"version": 2})


def _pub_result(layout: Mapping[str, Any], sets: Sequence[Mapping[str, Any]]) -> Any:
    shape = tuple(layout["shape"])

    def array(records: list[Any], field: str) -> Any:
        return numpy.array([(each or {}).get(field, math.nan) for each in records], dtype=float).reshape(shape)

    expectations = [sets[number]["expectations"][place] for number, place in layout["places"]]
    data = {name: array(expectations, field) for name, field in _FIELDS.items()}
    if any("kept" in each for each in sets):
        data["kept"] = array([sets[number].get("kept") for number, _ in layout["places"]], "value")
    warnings = {warning["message"]: ResultWarning(warning) for each in sets for warning in each["warnings"]}
    metadata = {
        "target_precision": layout["precision"],
        "circuit_metadata": layout["metadata"],
        "shots": sum(each["shots"] for each in sets),
        "warnings": list(warnings.values()),
    }
    return PubResult(DataBin(**data, shape=shape), metadata)


def _numbered(array: Any) -> Any:
    return numpy.arange(array.size).reshape(array.shape)


def _terms(observable: Mapping[str, float]) -> dict[str, float]:
    """From Qiskit's labels to Paulis on numbered qubits.

    >>> _terms({"XIZ": 2, "II1": 1})
    {'Z[0] X[2]': 2.0, 'I': 0.5, 'Z[0]': -0.5}
    """
    terms: dict[str, float] = defaultdict(float)
    for label, weight in observable.items():
        if sum(map(label.count, _PROJECTORS)) > _MOST_PROJECTORS:
            raise InvalidInputError(f"A term has over {_MOST_PROJECTORS} projectors. Use sample for its probability.")
        choices = [_choices(letter[0], letter.start()) for letter in re.finditer("[^I]", label[::-1])]
        for factors in itertools.product(*choices):
            text = " ".join(pauli for pauli, _ in factors if pauli) or "I"
            terms[text] += float(weight) * math.prod(share for _, share in factors)
    return dict(terms)


def _choices(letter: str, qubit: int) -> list[tuple[str, float]]:
    if letter not in _PROJECTORS:
        return [(f"{letter}[{qubit}]", 1)]
    axis, sign = _PROJECTORS[letter]
    return [("", 1 / 2), (f"{axis}[{qubit}]", sign / 2)]
