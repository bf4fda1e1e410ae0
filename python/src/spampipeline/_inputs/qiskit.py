"""Qiskit's results as the documents that it saves. Bit 0 is rightmost, in the first register."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..errors import InvalidInputError
from . import arrays
from .shapes import described, has, is_a, is_array

_FLIPS = "measurement_flips."


class OrderedCounts(dict[str, int]):
    """Counts from our own runners. Like Qiskit's Counts, and unlike a plain dict, they vouch for their bit order."""

    creg_sizes = None
    memory_slots = None


def is_counts(value: Any) -> bool:
    return isinstance(value, Mapping) and has(value, "creg_sizes", "memory_slots")


def counts(value: Any) -> object:
    """As an experiment, which unlike a plain dict fixes its bit order."""
    registers = reversed(next(iter(value), "").split())
    sizes = value.creg_sizes or [[f"c{index}", len(bits)] for index, bits in enumerate(registers)]
    header = {"creg_sizes": sizes, "memory_slots": value.memory_slots or sum(size for _, size in sizes)}
    return {"header": header, "data": {"counts": value}}


def is_bit_array(value: Any) -> bool:
    return has(value, "array", "num_bits", "num_shots")


def bit_array(value: Any) -> object:
    return data_bin({"c": value})


def is_data_bin(value: Any) -> bool:
    return has(value, "keys", "items", "shape") and not has(value, "to_csv")


def data_bin(value: Any) -> object:
    for name, field in value.items():
        if not is_bit_array(field):
            raise InvalidInputError(
                f"The result's field {name!r} holds no measured bits. Give a sampler's result, or one of its BitArrays."
            )
    fields = {name: arrays.bit_array(register) for name, register in value.items()}
    return {"field_names": list(fields), "fields": fields}


def is_pub(value: Any) -> bool:
    return has(value, "metadata", "data") and is_data_bin(value.data)


def pub(value: Any) -> object:
    return {"data": data_bin(value.data), "metadata": described(value.metadata)}


def is_job(value: Any) -> bool:
    return has(value, "metadata", "__len__", "__getitem__") and len(value) > 0 and is_pub(next(iter(value)))


def job(value: Any) -> object:
    return {"pub_results": [pub(each) for each in value], "metadata": described(value.metadata)}


def jobs_of_one_pub(value: Any) -> list[object]:
    """Each keeps the job's metadata, which may show twirling."""
    metadata = described(value.metadata)
    return [{"pub_results": [pub(each)], "metadata": metadata} for each in value]


def is_executor_result(value: Any) -> bool:
    return is_a(value, "qiskit_ibm_runtime", "QuantumProgramResult")


def is_executor_item(value: Any) -> bool:
    """A plain dict of arrays is known for one only by its flips."""
    if is_a(value, "qiskit_ibm_runtime", "QuantumProgramItemResult"):
        return True
    holds_arrays = isinstance(value, Mapping) and is_array(next(iter(value.values()), None))
    return holds_arrays and any(str(name).startswith(_FLIPS) for name in value)


def is_from_executor(value: Any) -> bool:
    return is_executor_result(value) or is_executor_item(value)


def executor_result(items: Any) -> object:
    """Its arrays have bit 0 first."""
    data = [{"results": {name: arrays.executor_tensor(bits) for name, bits in item.items()}} for item in items]
    return {"schema_version": "v2.0", "data": data}


def is_legacy_result(value: Any) -> bool:
    return has(value, "results", "get_counts", "to_dict")


def legacy_result(value: Any) -> object:
    return described(value.to_dict())


def is_sampler_v1(value: Any) -> bool:
    return has(value, "quasi_dists", "metadata")


def sampler_v1(value: Any) -> object:
    """The engine refuses it, and says what to do."""
    return described({"quasi_dists": value.quasi_dists, "metadata": value.metadata})
