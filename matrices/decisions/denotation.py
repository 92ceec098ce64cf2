"""The coordinates of a closed linear proof, in the space that its proposition denotes.

⊤ denotes the scalars, ⊥ and ⟨⟩ the zero space, ⇒ the linear maps, ⊗ the tensor product, and ∧, ⊙
and ∨ the direct sum. The proof is given a generic argument wherever it takes one, so all its
coordinates come at once.

The leaves of the proposition are numbered from the left. A coordinate is the set of leaves that
one path through the proof meets: a ⊤ by itself, and an atom with the occurrence that supplied it.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeAlias

from logic.evaluation.values import EMPTY, Environment, extend, look_up
from logic.kernel.props import BOT, IMPLIES, TENSOR, TOP, TRUTH, Prop
from logic.kernel.terms import (
    Term,
    Var,
)
from logic.scalars import ONE, Scalar, UndecidedError, paid_by
from logic.scalars.columns import Column
from logic.support.budget import Budget, too_long
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from logic.terms.equality import bare
from logic.terms.sizes import earned_steps
from matrices import limits
from matrices.decisions.answers import undecided

Coordinate: TypeAlias = frozenset[tuple[int, int | None]]
# The value of a proof of ⊤ or of an atom: for the leaf that supplied the atom, if there is one,
# and the leaves met so far, a coefficient.
Combination: TypeAlias = dict[tuple[int | None, Coordinate], Scalar]
# None is the zero of every space. Else a combination, a pair of values, a function, or for ⊗
# a list of pairs, which stands for the sum of their products.
Value: TypeAlias = Any

_NOWHERE: Coordinate = frozenset()


def leaf_counter() -> Callable[[Prop], int]:
    """Tells how many leaves a proposition has as a tree, and remembers its answers."""
    return cache(partial(fold, build=lambda _, parts: sum(parts) or 1, done={}))


def coordinates(term: Term, prop: Prop) -> dict[Coordinate, Scalar]:
    """The coordinates that are not zero, of a checked proof that does not measure."""
    evaluator = _Evaluator(term)
    with paid_by(evaluator.spend):
        found = run(evaluator.observe(run(evaluator.evaluate(term, EMPTY)), prop, 0))
    return {coordinate: value for (_, coordinate), value in (found or {}).items()}


def _constant(scalar: Scalar) -> Combination | None:
    return {(None, _NOWHERE): scalar} if scalar else None


def _pair(left: Value, right: Value) -> Value:
    return None if left is None is right else (left, right)


def _product(left: Value, right: Value) -> Value:
    return None if left is None or right is None else [(left, right)]


def _no_coordinates(term: Term) -> UndecidedError:
    return undecided(f"a proof by the rule {term.rule} has no coordinates").at(term.span)


class _Evaluator:
    """Every hypothesis is used linearly, so whatever is given a zero is zero, unevaluated."""

    def __init__(self, root: Term) -> None:
        self.leaves = leaf_counter()
        complaint = too_long("comparing the proofs")
        budget = Budget(limits.DENOTATION_STEPS, complaint, earned=lambda: earned_steps(root))
        self.spend = budget.spend
        self.closed: dict[int, Value] = {}

    def evaluate(self, term: Term, env: Environment) -> Recursion[Value]:
        term = bare(term)
        if type(term) is Var:
            return look_up(env, term.label)
        if term.reach:
            return (yield self.by_rule(term, env))
        if id(term) not in self.closed:
            self.closed[id(term)] = yield self.by_rule(term, EMPTY)
        return self.closed[id(term)]

    def by_rule(self, term: Term, env: Environment) -> Recursion[Value]:
        self.spend(2)
        parts = term.parts
        if term.rule == "⇒-i":
            return lambda argument: self.evaluate(parts[0], extend(env, argument))
        if term.rule in ("⊥-e", "⟨⟩-i"):
            return None
        if term.rule in ("!-i", "∀-i"):
            raise _no_coordinates(term)
        first = (yield self.evaluate(parts[0], env)) if parts else None
        match term.rule:
            case "⊤-i":
                return _constant(term.label)
            case "vector":
                return (yield self.unpacked(*term.label))
            case "sum":
                return (yield self.add(first, (yield self.evaluate(parts[1], env))))
            case "∧-i" | "⊙-i":
                return _pair(first, (yield self.evaluate(parts[1], env)))
            case _ if first is None:  # every other rule is linear in its first premise
                return None
            case "∨-i1" | "∨-i2" as rule:
                return (first, None) if rule == "∨-i1" else (None, first)
            case "prod":
                return (yield self.scale(_constant(term.label), first))
            case "⊤-e":
                return (yield self.scale(first, (yield self.evaluate(parts[1], env))))
            case "⇒-e":
                return (yield self.apply(first, (yield self.evaluate(parts[1], env))))
            case "∨-e":
                left = yield self.branch(parts[1], env, first[0])
                return (yield self.add(left, (yield self.branch(parts[2], env, first[1]))))
            case "∧-e1" | "∧-e2" | "⊙-e1" | "⊙-e2" as rule:
                return (yield self.branch(parts[1], env, first[rule[-1] == "2"]))
            case "⊗-i":
                return _product(first, (yield self.evaluate(parts[1], env)))
            case "⊗-e":
                total = None
                for left, right in first:
                    summand = yield self.branch(parts[1], extend(env, left), right)
                    total = yield self.add(total, summand)
                return total
            case _:
                raise _no_coordinates(term)

    def branch(self, body: Term, env: Environment, value: Value) -> Recursion[Value]:
        return None if value is None else (yield self.evaluate(body, extend(env, value)))

    def apply(self, function: Value, argument: Value) -> Recursion[Value]:
        self.spend(1)
        return None if function is None or argument is None else (yield function(argument))

    def unpacked(self, shape: Prop, column: Column) -> Recursion[Value]:
        self.spend(2)
        if column.is_blank or not shape.parts:
            return _constant(column.entry(0))
        middle = shape.parts[0].dimension
        left = yield self.unpacked(shape.parts[0], column.part(0, middle))
        return _pair(
            left, (yield self.unpacked(shape.parts[1], column.part(middle, column.length)))
        )

    def add(self, left: Value, right: Value) -> Recursion[Value]:
        if left is None or right is None:
            return right if left is None else left
        self.spend(1)
        if type(left) is tuple:
            return _pair((yield self.add(left[0], right[0])), (yield self.add(left[1], right[1])))
        if type(left) is list:
            self.spend((len(left) + len(right)) // 64)
            return left + right
        if type(left) is not dict:

            def added(argument: Value) -> Recursion[Value]:
                first = yield self.apply(left, argument)
                return (yield self.add(first, (yield self.apply(right, argument))))

            return added
        small, large = (left, right) if len(left) < len(right) else (right, left)
        self.spend(len(small) // 4 + len(large) // 64)
        total = dict(large)
        for key, value in small.items():
            self.include(total, key, value)
        return total or None

    def include(
        self, total: Combination, key: tuple[int | None, Coordinate], value: Scalar
    ) -> None:
        if key in total:
            self.spend(1 + value.cost)
            value += total.pop(key)
        if value:
            total[key] = value

    def scale(self, factor: Combination | None, value: Value) -> Recursion[Value]:
        if factor is None or value is None:
            return None
        self.spend(1)
        if type(value) is tuple:
            return _pair((yield self.scale(factor, value[0])), (yield self.scale(factor, value[1])))
        if type(value) is list:
            products: list[Value] = []
            for left, right in value:
                products += _product((yield self.scale(factor, left)), right) or ()
            return products or None
        if type(value) is not dict:

            def scaled(argument: Value) -> Recursion[Value]:
                return (yield self.scale(factor, (yield self.apply(value, argument))))

            return scaled
        total: Combination = {}
        for (_, met), a in factor.items():
            for (source, also), b in value.items():
                self.spend((1 + a.cost) * (1 + b.cost) + (len(met) + len(also)) // 32)
                self.include(total, (source, met | also), a * b)
        return total or None

    def generic(self, prop: Prop, leaf: int) -> Recursion[Value]:
        """The sum of all the basis vectors, each marked with its leaves; `leaf` is the first."""
        self.spend(2)
        if prop is BOT or prop is TRUTH:
            return None
        if not prop.parts:
            return {(None, frozenset({(leaf, None)})) if prop is TOP else (leaf, _NOWHERE): ONE}
        left, right = prop.parts
        second = yield self.generic(right, leaf + self.leaves(left))
        if prop.head != IMPLIES:
            join = _product if prop.head == TENSOR else _pair
            return join((yield self.generic(left, leaf)), second)

        def function(argument: Value) -> Recursion[Value]:
            return (yield self.scale((yield self.observe(argument, left, leaf)), second))

        return None if second is None else function

    def observe(self, value: Value, prop: Prop, leaf: int) -> Recursion[Value]:
        """The sum of all the value's coordinates, each marked with its leaves."""
        if value is None:
            return None
        self.spend(1)
        if not prop.parts:
            self.spend(sum(1 + len(met) // 32 for _, met in value))
            return {(None, met | {(leaf, source)}): x for (source, met), x in value.items()}
        left, right = prop.parts
        middle = leaf + self.leaves(left)
        if prop.head == IMPLIES:
            result = yield self.apply(value, (yield self.generic(left, leaf)))
            return (yield self.observe(result, right, middle))
        if prop.head == TENSOR:
            total = None
            for one, other in value:
                factor = yield self.observe(one, left, leaf)
                product = yield self.scale(factor, (yield self.observe(other, right, middle)))
                total = yield self.add(total, product)
            return total
        first = yield self.observe(value[0], left, leaf)
        return (yield self.add(first, (yield self.observe(value[1], right, middle))))
