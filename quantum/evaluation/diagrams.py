"""Gates on a vector that is too long to list, but is a small graph once equal parts are shared."""

from __future__ import annotations

from typing import Any

from logic.evaluation.evaluator import Branches, Evaluator
from logic.evaluation.values import FUNCTIONS, Couple, Packed, Value, couple_parts
from logic.kernel.terms import Term
from logic.scalars import Scalar
from logic.support.budget import Budget
from logic.support.recursion import Recursion, run
from logic.support.walks import fold

# A depth from which sums and products look for shared parts.
DEEP = 2**30
# A packed part with more entries than this is better left as it is.
_LARGEST_PACKED = 2**14
_MOST_KEPT = 2**16


class Diagrams(Evaluator):
    """Keeps one copy of each vector, and applies each function to it once. It does not measure."""

    watched = frozenset({Couple, Packed, *FUNCTIONS})
    keeps_all = True

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._by_content: dict[tuple[object, ...], Value] = {}
        # Values are kept with what is known of them, so that their ids are not reused.
        self._copies: dict[int, tuple[Value, Value]] = {}
        self._results: dict[tuple[Value, int], tuple[Value, Value]] = {}

    def of(self, value: Value) -> Value:
        """The one copy of a vector. None for another value, or if a part is kept in an array."""
        if len(self._copies) > _MOST_KEPT:
            self._by_content, self._copies, self._results = {}, {}, {}
        return run(self._one_copy(value))

    def shortcut(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        if (vector := (yield self._one_copy(argument))) is not None:
            argument = vector
        if (key := (function, id(argument))) not in self._results:
            [(result, _)] = yield self.enter(function, argument, weight, place)
            self._results[key] = (argument, result)
        return [(self._results[key][1], weight)]

    def add(self, left: Value, right: Value, depth: int = 0) -> Value:
        return super().add(left, right, DEEP)

    def scale(self, factor: Value, value: Value, depth: int = 0) -> Value:
        return super().scale(factor, value, DEEP)

    def _one_copy(self, value: Value) -> Recursion[Value]:
        if isinstance(value, Scalar):
            return self._by_content.setdefault((value.kind, value), value)
        if id(value) not in self._copies:
            self._copies[id(value)] = (value, (yield self._rebuilt(value)))
        return self._copies[id(value)][1]

    def _rebuilt(self, value: Value) -> Recursion[Value]:
        self.budget.spend(1)
        if type(value) is Packed and value.column.stored <= _LARGEST_PACKED:
            if not value.column.stored:
                blank = (value.shape, value.column.blank.kind)
                if blank not in self._by_content:
                    self._by_content[blank] = yield self._rebuilt(value.halves())
                return self._by_content[blank]
            value = value.halves()
        if type(value) is not Couple:
            return None
        left, right = (yield self._one_copy(value.left)), (yield self._one_copy(value.right))
        return None if left is None or right is None else self._node(value.form, left, right)

    def _node(self, form: type[Term], left: Value, right: Value) -> Value:
        if (key := (form, id(left), id(right))) not in self._by_content:
            self._by_content[key] = node = Couple(form, left, right)
            self._copies[id(node)] = (node, node)
        return self._by_content[key]


def tree_size(root: Value) -> int:
    """The pairs and stored entries of a vector, with shared parts counted each time."""

    def size(value: Value, halves: list[int]) -> int:
        return 1 + (value.column.stored if type(value) is Packed else sum(halves))

    return fold(root, size, couple_parts)
