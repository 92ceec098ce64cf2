"""The sum and product rules, on values."""

from __future__ import annotations

from typing import Final

from logic.evaluation.values import (
    FUNCTIONS,
    Added,
    AddedFunctions,
    Constant,
    Couple,
    Packed,
    Scaled,
    ScaledFunction,
    Value,
    couple_parts,
)
from logic.scalars import Rational, Scalar
from logic.scalars.columns import Sparse
from logic.support.budget import Budget
from logic.support.compiling import mypyc_attr
from logic.support.recursion import Recursion, run
from logic.support.walks import fold

# Nested pairs are followed on Python's own stack to this depth, which is quicker.
_SHALLOW: Final = 6
# Most arithmetic is on rationals, and these spare it the search for the operator.
_RATIONAL: Final = Rational
_rational_sum: Final = Rational.__add__
_rational_product: Final = Rational.__mul__


@mypyc_attr(allow_interpreted_subclasses=True)
class Arithmetic:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def add(self, left: Value, right: Value, depth: int = 0) -> Value:
        kind, other = type(left), type(right)
        if kind is _RATIONAL and other is _RATIONAL:
            return _rational_sum(left, right)
        if kind is Couple or kind is Packed:
            if kind is Packed and other is Packed:
                self.budget.spend(_cost(left) + _cost(right))
                return Packed(left.shape, left.column.plus(right.column))
            if other is not Couple and other is not Packed:
                return Added(left, right)
            if depth > _SHALLOW:
                return run(self._add_deep(left, right, {}))
            left = left.halves() if kind is Packed else left
            right = right.halves() if other is Packed else right
            self.budget.spent += 2
            return Couple(
                left.form,
                self.add(left.left, right.left, depth + 1),
                self.add(left.right, right.right, depth + 1),
            )
        if isinstance(left, Scalar) and isinstance(right, Scalar):
            self.budget.spent += 2 * min(left.cost, right.cost)  # the sum charges for the rest
            return left + right
        if kind in FUNCTIONS and other in FUNCTIONS:
            return AddedFunctions(left, right)
        return left if kind is Constant and left is right else Added(left, right)

    def _add_deep(
        self, left: Value, right: Value, done: dict[tuple[int, int], tuple[Value, ...]]
    ) -> Recursion[Value]:
        """As `add`, at any depth, and once for parts that are shared."""
        if {type(left), type(right)} not in ({Couple}, {Couple, Packed}):
            return self.add(left, right)
        if (key := (id(left), id(right))) not in done:
            self.budget.spend(4)
            one, other = (v.halves() if type(v) is Packed else v for v in (left, right))
            first = yield self._add_deep(one.left, other.left, done)
            second = yield self._add_deep(one.right, other.right, done)
            done[key] = (Couple(one.form, first, second), left, right)
        return done[key][0]

    def scale(self, factor: Value, value: Value, depth: int = 0) -> Value:
        kind = type(value)
        if kind is _RATIONAL and type(factor) is _RATIONAL:
            return _rational_product(factor, value)
        if type(value) is Couple:
            if depth > _SHALLOW:
                return self._scale_deep(factor, value)
            self.budget.spent += 2
            return Couple(
                value.form,
                self.scale(factor, value.left, depth + 1),
                self.scale(factor, value.right, depth + 1),
            )
        if kind is Packed:
            self.budget.spend(_cost(value) * (1 + factor.cost))
            return Packed(value.shape, value.column.times(factor))
        if isinstance(value, Scalar):
            self.budget.spent += (1 + factor.cost) * (1 + value.cost) - 1
            return factor * value
        if kind in FUNCTIONS:
            return ScaledFunction(factor, value)
        return value if kind is Constant else Scaled(factor, value)

    def _scale_deep(self, factor: Value, root: Couple) -> Value:
        def scaled(value: Value, halves: list[Value]) -> Value:
            self.budget.spend(2 * len(halves))
            return Couple(value.form, *halves) if halves else self.scale(factor, value)

        return fold(root, scaled, couple_parts)


def _cost(vector: Packed) -> int:
    column = vector.column
    return 2 + (column.stored if type(column) is Sparse else column.length // 1024)
