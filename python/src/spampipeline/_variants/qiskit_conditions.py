"""The classical bits that a Qiskit condition reads, and the same condition with some of those taken as opposite."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qiskit.circuit import CASE_DEFAULT, Clbit, IfElseOp, SwitchCaseOp
from qiskit.circuit.classical import expr

from ..errors import InvalidInputError


def inverted(operation: Any, bits: Collection[Any], outer: dict[Any, Any]) -> Any:
    """An `if` or a `switch` that runs as if each of `bits` had read the other way. It uses no further instruction.

    `outer` gives the whole circuit's bit for each bit of the circuit or block that holds the operation.
    """
    flipped = {own for own, bit in outer.items() if bit in bits}
    if isinstance(operation, IfElseOp):
        return IfElseOp(_condition(operation.condition, flipped), *operation.blocks, label=operation.label)

    target = operation.target
    plain = target.var if isinstance(target, expr.Var) else target
    is_expression = isinstance(plain, expr.Expr)
    mask = 0 if is_expression else _mask(plain, flipped)
    cases = [
        ([value if value is CASE_DEFAULT else value ^ mask for value in values], body)
        for values, body in operation.cases_specifier()
    ]
    return SwitchCaseOp(_expression(target, flipped) if is_expression else target, cases, label=operation.label)


def _mask(target: Any, flipped: Collection[Any]) -> int:
    bits = [target] if isinstance(target, Clbit) else target
    return sum(1 << place for place, bit in enumerate(bits) if bit in flipped)


def _condition(condition: Any, flipped: Collection[Any]) -> Any:
    if isinstance(condition, expr.Expr):
        return _expression(condition, flipped)
    target, value = condition
    return target, int(value) ^ _mask(target, flipped)


def _expression(node: Any, flipped: Collection[Any]) -> Any:
    def inner(operand: Any) -> Any:
        return _expression(operand, flipped)

    if isinstance(node, expr.Value):
        return node
    if isinstance(node, expr.Var):
        mask = _mask(node.var, flipped)
        if mask == 0:
            return node
        return expr.logic_not(node) if isinstance(node.var, Clbit) else expr.bit_xor(node, mask)
    if isinstance(node, expr.Unary):
        return expr.Unary(node.op, inner(node.operand), node.type)
    if isinstance(node, expr.Binary):
        return expr.Binary(node.op, inner(node.left), inner(node.right), node.type)
    if isinstance(node, expr.Cast):
        return expr.Cast(inner(node.operand), node.type, implicit=node.implicit)
    if isinstance(node, expr.Index):
        return expr.Index(inner(node.target), inner(node.index), node.type)
    raise InvalidInputError(f"A condition holds a {type(node).__name__}, which cannot be corrected. Nothing was run.")
