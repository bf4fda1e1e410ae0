"""NumPy arrays as the packed bytes that providers' documents hold. Whoever has an array has NumPy."""

from __future__ import annotations

import io
from typing import Any

from .._json import Packed
from ..errors import InvalidInputError

BOOLEANS_NEED_ORDER = (
    "Shots of booleans come with bit 0 last from Qiskit's to_bool_array(), and with bit 0 first from Stim and from "
    'IBM\'s executor. Give bit_order="right" for the former or "left" for the latter; or give the SDK\'s own result.'
)


def tensor(shots: Any, bit_order: str | None) -> dict[str, Any]:
    """Rows of bits, perhaps for each parameter set, as IBM's executor packs them."""
    bits = _bits(shots)
    if shots.dtype.kind == "b" and bits.shape[-1] > 1 and bit_order is None:
        raise InvalidInputError(BOOLEANS_NEED_ORDER)
    if bits.ndim > 2 and bits.shape[-2] == 1:
        raise InvalidInputError(
            f"The array's shape is {bits.shape}, which is one shot for each parameter set. "
            "If it is one of Cirq's records, give the whole result, or array[:, 0]."
        )
    return executor_tensor(bits[..., ::-1] if bit_order == "right" else bits)


def executor_tensor(from_bit_0: Any) -> dict[str, Any]:
    import numpy

    packed = numpy.packbits(_bits(from_bit_0), bitorder="little").tobytes()
    return {"dtype": "bool", "shape": from_bit_0.shape, "data": Packed(packed)}


def cirq_record(record: Any) -> dict[str, Any]:
    import numpy

    bits = _bits(record)
    return {"packed_digits": numpy.packbits(bits).tobytes().hex(), "shape": bits.shape}


def bit_array(register: Any) -> dict[str, Any]:
    """Qiskit's BitArray as its RuntimeEncoder writes it, with every parameter set."""
    import numpy

    file = io.BytesIO()
    numpy.save(file, numpy.ascontiguousarray(register.array), allow_pickle=False)
    return {"array": {"__value__": Packed(file.getvalue())}, "num_bits": register.num_bits}


def _bits(shots: Any) -> Any:
    import numpy

    if numpy.any(getattr(shots, "mask", False)):
        raise InvalidInputError("The array of shots has masked entries. Remove those shots.")
    array = numpy.asarray(shots)
    ones = array == 1
    if array.dtype.kind not in "biuf" or not (ones | (array == 0)).all():
        raise InvalidInputError(
            "An array of shots may hold only 0 and 1, with a row for each shot. Levels above 1 cannot be mitigated."
        )
    return ones
