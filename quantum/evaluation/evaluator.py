"""Call by value with closures, following every branch that a `Follower` asks for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from logic.evaluation.arithmetic import Arithmetic
from logic.evaluation.packing import packed_literal
from logic.evaluation.values import (
    EMPTY,
    UNIT,
    Added,
    Closure,
    Couple,
    Environment,
    Injection,
    Packed,
    Scaled,
    Value,
    extend,
    look_up,
)
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import (
    Ann,
    App,
    Case,
    Def,
    Fst,
    Inl,
    Inr,
    Lam,
    Measure,
    Prod,
    Scale,
    Snd,
    Star,
    Sum,
    Sup1,
    Sup2,
    Term,
    Var,
    Vector,
)
from logic.recursion import Recursion

# Each value that was reached, with its weight: a probability, a count of runs, or a tree's node.
Branches: TypeAlias = list[tuple[Value, Any]]

_PROJECTIONS = {Fst: False, Sup1: False, Snd: True, Sup2: True}


class Evaluator(Arithmetic):
    """Every method that can measure takes the weight of its branch and returns `Branches`.

    Subclasses say what a measurement does, and may bring kinds of value of their own.
    """

    def __init__(self, allowed: int, exhausted: Callable[[int], int]) -> None:
        super().__init__(allowed, exhausted)
        self.measurements = 0
        # Closed terms that gave one value without measuring. None: met once, and not kept yet.
        self._closed: dict[int, tuple[Term, Value]] = {}

    def sides(self, value: Value, weight: Any) -> list[tuple[int, Value, Any]]:
        """The sides of a measured value that are to be followed: 0 or 1, half, and weight."""
        raise NotImplementedError

    def merged(self, branches: Branches) -> Branches:
        return branches

    def half(self, value: Value, second: bool) -> Value:
        if type(value) is Couple:
            return value.right if second else value.left
        return value.half(second)

    def evaluate(self, term: Term, env: Environment, weight: Any) -> Recursion[Branches]:
        while type(term) is Ann or type(term) is Def:
            term = term.parts[0]
        if (value := self._immediate(term, env)) is not None:
            return [(value, weight)]
        self.spend(2)
        measurements = self.measurements
        branches: Branches = []
        first = self._immediate(term.parts[0], env)
        firsts = (yield self.evaluate(term.parts[0], env, weight)) if first is None else None
        for value, share in [(first, weight)] if firsts is None else firsts:
            form = type(term)
            if form is Inl or form is Inr:
                branches.append((Injection(form, value), share))
            elif form is Prod:
                factor = UNIT if term.label is None else term.label
                branches.append((self.scale(factor, value), share))
            else:
                branches += yield self._rest(term, env, value, share)
        if not term.reach and measurements == self.measurements:
            value = branches[0][0]
            keep = id(term) in self._closed or type(value) is Closure
            self._closed[id(term)] = (term, value if keep else None)
        return self.merged(branches) if firsts and len(firsts) > 1 else branches

    def _immediate(self, term: Term, env: Environment) -> Value:
        """The value of a term that needs no work, or None."""
        form = type(term)
        if form is Var:
            return look_up(env, term.label)
        if form is Star:
            return UNIT if term.label is None else term.label
        if form is Vector:
            return Packed(*term.label)
        if term.reach:
            return Closure(term, env) if form is Lam else None
        if (known := self._closed.get(id(term))) is not None:
            return known[1]
        if form is Lam:
            self._closed[id(term)] = known = (term, Closure(term, EMPTY))
            return known[1]
        return None if term.features & COMPUTES else packed_literal(term)

    def _rest(self, term: Term, env: Environment, first: Value, weight: Any) -> Recursion[Branches]:
        """What is left to do once the first part has a value."""
        form = type(term)
        if form in _PROJECTIONS:
            chosen = self.half(first, _PROJECTIONS[form])
            return self.evaluate(term.parts[1], extend(env, chosen), weight)
        if form is Measure:
            return self._measure(term, env, first, weight)
        if form is Case:
            return self._case(term, env, first, weight)
        return self._binary(term, env, first, weight)

    def _binary(
        self, term: Term, env: Environment, first: Value, weight: Any
    ) -> Recursion[Branches]:
        form = type(term)
        second = self._immediate(term.parts[1], env)
        seconds = [(second, weight)]
        if second is None:
            seconds = yield self.evaluate(term.parts[1], env, weight)
        if form is Sum:
            return [(self.add(first, value), share) for value, share in seconds]
        if form is Scale:
            return [(self.scale(first, value), share) for value, share in seconds]
        if form is not App:
            return [(Couple(form, first, value), share) for value, share in seconds]
        branches: Branches = []
        for value, share in seconds:
            branches += yield self.apply(first, value, share)
        return self.merged(branches) if len(seconds) > 1 else branches

    def _measure(
        self, term: Term, env: Environment, subject: Value, weight: Any
    ) -> Recursion[Branches]:
        self.measurements += 1
        branches: Branches = []
        sides = self.sides(subject, weight)
        for side, half, share in sides:
            branches += yield self.evaluate(term.parts[1 + side], extend(env, half), share)
        return self.merged(branches) if len(sides) > 1 else branches

    def _case(
        self, term: Term, env: Environment, subject: Value, weight: Any
    ) -> Recursion[Branches]:
        if type(subject) is Injection:
            body = term.parts[1 if subject.form is Inl else 2]
            return self.evaluate(body, extend(env, subject.inner), weight)
        return self._distribute(lambda v, w: self._case(term, env, v, w), subject, weight)

    def apply(self, function: Value, argument: Value, weight: Any) -> Recursion[Branches]:
        if type(function) is Closure:
            return self.evaluate(function.term.parts[0], extend(function.env, argument), weight)
        return self._distribute(lambda f, w: self.apply(f, argument, w), function, weight)

    def _distribute(
        self,
        eliminate: Callable[[Value, Any], Recursion[Branches]],
        value: Added | Scaled,
        weight: Any,
    ) -> Recursion[Branches]:
        """An elimination of a sum or a product of functions, or of injections."""
        self.spend(2)
        if isinstance(value, Scaled):
            results = yield eliminate(value.inner, weight)
            return [(self.scale(value.factor, result), share) for result, share in results]
        branches: Branches = []
        lefts = yield eliminate(value.left, weight)
        for left, share in lefts:
            rights = yield eliminate(value.right, share)
            branches += [(self.add(left, right), last) for right, last in rights]
        return self.merged(branches) if len(lefts) > 1 else branches
