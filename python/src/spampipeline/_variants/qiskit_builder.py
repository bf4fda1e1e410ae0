"""Builds a plan's variants as Qiskit circuits. Most differ only by X gates, which go into the gaps of one template."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Optional

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Barrier, CircuitInstruction, Measure, Reset
from qiskit.circuit.library import RZGate, SXGate, XGate

from .._inputs.backends import runs_any_gate
from ..errors import InvalidInputError
from . import qiskit_conditions
from .labels import label_of
from .qiskit_programs import BRANCHES, Program

_GATES = {"x": XGate(), "sx": SXGate(), "rz": RZGate(math.pi / 2)}

# Places among the plan's layers, with None for a layer of X gates.
_Layers = tuple[Optional[int], ...]


class _Gap(NamedTuple):
    """Where variants differ. It takes a layer of X gates, a branch's `item`, or a read's or reset's with its `step`."""

    position: int
    item: Any = None
    step: int | None = None


@dataclasses.dataclass
class _Template:
    circuit: Any
    gaps: list[_Gap]

    @functools.cached_property
    def _pieces(self) -> list[Any]:
        """The instructions before each gap, and after the last."""
        edges = [0, *(gap.position for gap in self.gaps), len(self.circuit)]
        pieces = [self.circuit.copy_empty_like()._data for _ in edges[1:]]
        for piece, start, end in zip(pieces, edges, edges[1:]):
            piece.extend(self.circuit.data[start:end])
        return pieces

    def filled(self, name: str, fillings: list[list[Any]]) -> Any:
        """It writes to Qiskit's own list, since the public view checks each instruction again, many times slower."""
        circuit = self.circuit.copy_empty_like(name)
        data = circuit._data
        data.reserve(len(self.circuit) + sum(map(len, fillings)))
        # Qiskit 2.1 has no method of its own for this.
        add_piece = getattr(data, "native_extend", data.extend)
        for piece, items in zip(self._pieces, [*fillings, []]):
            add_piece(piece)
            data.extend(items)
        return circuit


class Builder:
    def __init__(self, plan: Mapping[str, Any], programs: Sequence[Program], backend: Any) -> None:
        self._plan = plan
        self._layers = plan["layers"]
        self._programs = programs
        self._backend = backend
        highest = max((max(layer["qubits"]) for layer in self._layers), default=0)
        width = max(highest + 1, *(program.circuit.num_qubits for program in programs))
        self._register = QuantumRegister(width, "q")
        self._qubits = list(self._register)
        reads = {name: read for program in programs for name, read in program.reads.items()}
        self._reads = {"measure": Measure(), **reads}
        self._gates = functools.cache(self._make_gates)
        self._template = functools.cache(self._make_template)
        self._branches: dict[object, Any] = {}

    def circuits(self) -> list[Any]:
        return [self._variant(index, variant) for index, variant in enumerate(self._plan["variants"])]

    def _variant(self, index: int, variant: Mapping[str, Any]) -> Any:
        before, after = variant["before"], variant["after"]
        template = self._template(variant.get("basis"), self._without_flips(before), self._without_flips(after))
        circuit = template.filled(f"variant{index}", list(self._fillings(template, variant)))
        circuit.metadata = label_of(self._plan["id"], index)
        return circuit

    def _without_flips(self, places: list[int]) -> _Layers:
        return tuple(None if self._layers[place]["name"] == "x" else place for place in places)

    def _fillings(self, template: _Template, variant: Mapping[str, Any]) -> Iterator[list[Any]]:
        """What goes into each gap, in order."""
        layers = (self._layers[place] for place in (*variant["before"], *variant["after"]))
        flipped = (layer["qubits"] for layer in layers if layer["name"] == "x")
        inverted: frozenset[Any] = frozenset()
        for gap in template.gaps:
            if gap.item is None:
                yield [item for qubit in next(flipped) for item in self._gates("x", qubit)]
            elif gap.step is None:
                yield [self._branch(template, gap, inverted)]
            else:
                flip = self._gates("x", template.circuit.find_bit(gap.item.qubits[0]).index)
                before, after = (flip if gap.step in variant.get(side, ()) else [] for side in ("xBefore", "xAfter"))
                yield [*before, gap.item, *after]
                written = frozenset(gap.item.clbits)
                inverted = inverted | written if gap.step in variant.get("inverted", ()) else inverted - written

    def _branch(self, template: _Template, gap: _Gap, inverted: frozenset[Any]) -> Any:
        key = (id(gap), inverted)
        if key not in self._branches:
            self._branches[key] = _with_inverted(gap.item, inverted, {bit: bit for bit in template.circuit.clbits})
        return self._branches[key]

    def _make_template(self, basis: int | None, before: _Layers, after: _Layers) -> _Template:
        """The circuit's own bits come first, if it keeps them."""
        template = _Template(QuantumCircuit(self._register), gaps=[])
        self._add_layers(template, before, bits=iter(()))
        if basis is not None:
            self._add_body(template, self._plan["bases"][basis]["circuit"], self._plan["bases"][basis]["set"])
        layers = [self._layers[place] for place in after if place is not None]
        count = sum(len(layer["qubits"]) for layer in layers if layer["name"] in self._reads)
        reads = ClassicalRegister(count, _free_name("reads", template.circuit))
        template.circuit.add_register(reads)
        self._add_layers(template, after, iter(reads))
        return template

    def _add_body(self, template: _Template, number: int, parameter_set: int) -> None:
        """The circuit without its last measurements."""
        program, planned = self._programs[number], self._plan["circuits"][number]
        if planned["ownBits"] > 0:
            _add_bits_of(program.circuit, template.circuit)
        bound = program.bound(parameter_set)
        for stretch in bound.iter_stretches():
            template.circuit.add_stretch(stretch)
        own = None if bound.qubits == self._qubits[:bound.num_qubits] else dict(zip(bound.qubits, self._qubits))
        dropped = set(planned["dropped"])
        for position, item in enumerate(bound.data):
            step = program.places.get(position)
            placed = item if own is None else item.replace(qubits=[own[qubit] for qubit in item.qubits])
            if step is None and item.name not in BRANCHES:
                template.circuit._append(placed)
            elif step not in dropped:
                template.gaps.append(_Gap(len(template.circuit), placed, step))

    def _add_layers(self, template: _Template, places: _Layers, bits: Iterator[Any]) -> None:
        for place in places:
            if place is None:
                template.gaps.append(_Gap(len(template.circuit)))
                continue
            for item in self._instructions(self._layers[place]["name"], self._layers[place]["qubits"], bits):
                template.circuit._append(item)

    def _instructions(self, name: str, qubits: list[int], bits: Iterator[Any]) -> list[Any]:
        if name == "barrier":
            return [CircuitInstruction(Barrier(len(qubits)), [self._qubits[qubit] for qubit in qubits])]
        if name in self._reads:
            return [CircuitInstruction(self._reads[name], [self._qubits[qubit]], [next(bits)]) for qubit in qubits]
        return [item for qubit in qubits for item in self._gates(name, qubit)]

    def _make_gates(self, name: str, qubit: int) -> list[Any]:
        operations = [Reset()] if name == "reset" else _native(name, self._backend)
        return [CircuitInstruction(operation, [self._qubits[qubit]]) for operation in operations]


def _native(name: str, backend: Any) -> list[Any]:
    """An x, an sx or an rz by π/2, in the backend's own gates."""
    if runs_any_gate(backend) or name in backend.target:
        return [_GATES[name]]
    names = backend.target.operation_names
    return _translated(name, tuple(own for own in names if _is_on_one_qubit(backend.target, own)))


def _is_on_one_qubit(target: Any, name: str) -> bool:
    operation = target.operation_from_name(name)
    return not isinstance(operation, type) and operation.num_qubits == 1 and operation.num_clbits == 0


@functools.cache
def _translated(name: str, basis: tuple[str, ...]) -> list[Any]:
    circuit = QuantumCircuit(1)
    circuit.append(_GATES[name], [0])
    return [item.operation for item in transpile(circuit, basis_gates=list(basis), optimization_level=1).data]


def _with_inverted(item: Any, bits: frozenset[Any], outer: dict[Any, Any]) -> Any:
    """A branch, and those within it, with some of the circuit's bits taken as opposite."""
    if not hasattr(item.operation, "blocks"):
        return item
    operation = qiskit_conditions.inverted(item.operation, bits, outer) if item.name in BRANCHES else item.operation
    blocks = []
    for block in operation.blocks:
        within = {own: outer[bit] for own, bit in zip(block.clbits, item.clbits)}
        blocks.append(block.copy_empty_like())
        for inner in block.data:
            blocks[-1]._append(_with_inverted(inner, bits, within))
    return item.replace(operation=operation.replace_blocks(blocks))


def _add_bits_of(source: Any, circuit: Any) -> None:
    """A sampler gives back registers alone, so bits that have none get one."""
    registered = [bit for register in source.cregs for bit in register]
    if registered != source.clbits[:len(registered)]:
        raise InvalidInputError("The circuit's registers must hold its bits once each and in order. Nothing was run.")
    circuit.add_bits(source.clbits)
    circuit.add_register(*source.cregs)
    if loose := source.clbits[len(registered):]:
        circuit.add_register(ClassicalRegister(name=_free_name("bits", circuit), bits=loose))


def _free_name(name: str, circuit: Any) -> str:
    return _free_name(f"{name}_", circuit) if any(each.name == name for each in circuit.cregs) else name
