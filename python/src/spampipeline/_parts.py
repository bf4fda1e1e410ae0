"""A sweep's circuit may run in parts. Each carries a label, by which the counts are put together again."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ._inputs import qiskit
from .circuits import Circuit
from .errors import InvalidInputError

# The engine reads the id under this key too, in results that were saved.
METADATA_KEY = "spampipeline"


class Label(NamedTuple):
    """Which circuit a part belongs to.

    `digest` tells it from another plan's circuit of that id. `turn` counts the runs that share its shots, and `bits`
    are those of the whole circuit that this part measures.
    """

    id: str
    digest: int
    turn: int
    bits: Sequence[int]

    @classmethod
    def of(cls, circuit: Circuit, turn: int = 0, bits: Sequence[int] | None = None) -> Label:
        return cls(circuit.id, _digest(circuit), turn, list(bits or range(len(circuit.qubits))))

    def as_metadata(self) -> dict[str, Any]:
        return {METADATA_KEY: self._asdict()}


class Part(NamedTuple):
    """`document` is the same counts with all that the SDK says of them, such as that they were twirled."""

    label: Label
    counts: Mapping[str, int]
    document: object


def labelled(result: Any) -> Iterator[Part]:
    """The parts in a sampler's or a backend's result. A job may also hold circuits that are not ours."""
    if qiskit.is_job(result):
        yield from _of_pubs(result, qiskit.jobs_of_one_pub(result))
    elif qiskit.is_pub(result):
        yield from _of_pubs([result], [result])
    elif qiskit.is_legacy_result(result):
        for index, experiment in enumerate(result.results):
            header = experiment.header
            metadata = header.get("metadata") if isinstance(header, Mapping) else getattr(header, "metadata", None)
            if (label := _label_in(metadata)) is not None:
                counts = result.get_counts(index)
                yield Part(label, counts, counts)


def assembled(circuits: Sequence[Circuit], parts: Iterable[Part]) -> list[Any]:
    """Each circuit's counts, in order. A part that is given twice counts once."""
    digests = {circuit.id: _digest(circuit) for circuit in circuits}
    by_id: dict[str, dict[object, Part]] = {circuit.id: {} for circuit in circuits}
    for part in parts:
        label = part.label
        if digests.get(label.id) != label.digest:
            raise InvalidInputError(
                f"The results hold circuit {label.id} of another plan. Fit them with the plan that was run."
            )
        if by_id[label.id].setdefault((label.turn, *label.bits), part).counts != part.counts:
            raise InvalidInputError(f"The results hold two runs of circuit {label.id}. Give the jobs of one run.")
    return [whole(circuit, list(by_id[circuit.id].values())) for circuit in circuits]


def _digest(circuit: Circuit) -> int:
    return zlib.crc32(circuit.qasm.encode())


def _label_in(metadata: Any) -> Label | None:
    return Label(**metadata[METADATA_KEY]) if metadata and METADATA_KEY in metadata else None


def _of_pubs(pubs: Iterable[Any], documents: Iterable[object]) -> Iterator[Part]:
    for pub, document in zip(pubs, documents):
        if (label := _label_in(pub.metadata.get("circuit_metadata"))) is not None:
            yield Part(label, pub.join_data().get_counts(), document)


def whole(circuit: Circuit, parts: list[Part]) -> Any:
    """One circuit's counts, from all its parts."""
    turns = [[part for part in parts if part.label.turn == turn] for turn in {part.label.turn for part in parts}]
    every_bit = list(range(len(circuit.qubits)))
    if not turns or any(sorted(bit for part in turn for bit in part.label.bits) != every_bit for turn in turns):
        raise InvalidInputError(f"The results lack circuit {circuit.id}, or a part of it. Give all the sweep's jobs.")
    if len(parts) == 1:
        return parts[0].document
    total: Counter[str] = Counter()
    for turn in turns:
        total.update(_side_by_side(turn))
    return qiskit.OrderedCounts(total)


def _side_by_side(parts: list[Part]) -> Mapping[str, int]:
    """The parts were simulated independently, so their shots are paired at random."""
    if len(parts) == 1:
        return parts[0].counts
    import numpy

    pairing = numpy.random.default_rng(parts[0].label.digest)
    width = sum(len(part.label.bits) for part in parts)
    digits = numpy.empty((sum(parts[0].counts.values()), width), dtype="S1")
    for part in parts:
        outcomes = numpy.array([list(key) for key in part.counts], dtype="S1")
        shots = numpy.repeat(outcomes, list(part.counts.values()), axis=0)
        digits[:, [-1 - bit for bit in reversed(part.label.bits)]] = shots[pairing.permutation(len(shots))]
    return Counter(key.decode() for key in digits.view(f"S{width}").ravel())
