"""Each variant carries a label, by which its counts are known in any job's result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from .._inputs import qiskit
from ..errors import SpamError

_KEY = "spampipelineVariant"


def label_of(plan: str, variant: int) -> dict[str, Any]:
    return {_KEY: [plan, variant]}


def counts_in(result: Any) -> Iterator[tuple[Any, object]]:
    """Each circuit's label, or None if it has lost that, with a document of its counts."""
    if qiskit.is_legacy_result(result):
        if not result.success:
            raise SpamError(f"The backend could not run the circuits: {result.status}")
        for experiment in result.results:
            header = experiment.header
            metadata = header.get("metadata") if isinstance(header, Mapping) else getattr(header, "metadata", None)
            yield (metadata or {}).get(_KEY), dict(experiment.data.counts)
        return
    for each in [result] if qiskit.is_pub(result) else result:
        if not qiskit.is_pub(each):
            yield None, each
            continue
        registers = list(each.data.values())
        bits = registers[0] if len(registers) == 1 else each.join_data()
        yield each.metadata.get("circuit_metadata", {}).get(_KEY), qiskit.bit_array(bits)
