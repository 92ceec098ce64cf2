"""Call by value with closures, following every branch that a `Follower` asks for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from logic.evaluation.arithmetic import Arithmetic
from logic.evaluation.packing import packed_literal
from logic.evaluation.values import (
    EMPTY,
    UNIT,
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
    Pair,
    Prod,
    Scale,
    Snd,
    Star,
    Sum,
    Sup,
    Sup1,
    Sup2,
    Term,
    Var,
    Vector,
)
from logic.support.recursion import Recursion

# Each value that was reached, with its weight: a probability, a count of runs, or a tree's node.
Branches: TypeAlias = list[tuple[Value, Any]]

# What is still to be done with a value: anything; only what is linear in it, if the logic is
# linear; or nothing but to put it in injections.
ANYWHERE, LINEAR, LAST = range(3)

_SHARING = (Sum, Pair, Sup)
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

    def sides(self, value: Value, weight: Any, place: int) -> list[tuple[int, Value, Any]]:
        """The sides of a measured value that are to be followed: 0 or 1, half, and weight."""
        raise NotImplementedError

    def merged(self, branches: Branches, place: int) -> Branches:
        return branches

    def admit(self, branches: Branches, done: int, total: int) -> None:
        """Is told of the branches that have come of the first `done` of `total` earlier ones."""

    def half(self, value: Value, second: bool) -> Value:
        if type(value) is Couple:
            return value.right if second else value.left
        return value.half(second)

    def couple(self, form: type[Term], left: Value, right: Value) -> Value:
        return Couple(form, left, right)

    def evaluate(
        self, term: Term, env: Environment, weight: Any, place: int
    ) -> Recursion[Branches]:
        while type(term) is Ann or type(term) is Def:
            term = term.parts[0]
        if (value := self.immediate(term, env)) is not None:
            return [(value, weight)]
        self.spend(2)
        form, measurements = type(term), self.measurements
        injects = form is Inl or form is Inr
        inner = place if injects else ANYWHERE if form in _SHARING else min(place, LINEAR)
        if (value := self.immediate(term.parts[0], env)) is not None:
            branches = [(value, weight)]
        else:
            branches = yield self.evaluate(term.parts[0], env, weight, inner)
        if injects:
            branches = [(Injection(form, value), share) for value, share in branches]
        elif form is Prod:
            factor = UNIT if term.label is None else term.label
            branches = [(self.scale(factor, value), share) for value, share in branches]
        elif len(branches) == 1:
            branches = yield self._rest(term, env, *branches.pop(), place)
        else:
            branches = yield self._each(branches, partial(self._rest, term, env), place)
        if not term.reach and measurements == self.measurements:
            value = branches[0][0]
            keep = id(term) in self._closed or type(value) is Closure
            self._closed[id(term)] = (term, value if keep else None)
        return branches

    def _each(
        self, earlier: Branches, step: Callable[[Value, Any, int], Recursion[Branches]], place: int
    ) -> Recursion[Branches]:
        """The step on each branch. The list is used up, so that its states are freed."""
        branches: Branches = []
        total = len(earlier)
        earlier.reverse()
        while earlier:
            branches += yield step(*earlier.pop(), place)
            self.admit(branches, total - len(earlier), total)
        return self.merged(branches, place) if total > 1 else branches

    def immediate(self, term: Term, env: Environment) -> Value:
        """The value of a term that needs no work, or None."""
        while (form := type(term)) is Ann or form is Def:
            term = term.parts[0]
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

    def _rest(
        self, term: Term, env: Environment, first: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        """What is left to do once the first part has a value."""
        form = type(term)
        if form in _PROJECTIONS:
            chosen = self.half(first, _PROJECTIONS[form])
            return self.evaluate(term.parts[1], extend(env, chosen), weight, place)
        if form is Measure:
            return self._measure(term, env, first, weight, place)
        if form is Case:
            return self._case(term, env, first, weight, place)
        return self._binary(term, env, first, weight, place)

    def _binary(
        self, term: Term, env: Environment, first: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        form = type(term)
        seconds = [(self.immediate(term.parts[1], env), weight)]
        if seconds[0][0] is None:
            inner = ANYWHERE if form in _SHARING else min(place, LINEAR)
            seconds = yield self.evaluate(term.parts[1], env, weight, inner)
        if form is Sum:
            return [(self.add(first, value), share) for value, share in seconds]
        if form is Scale:
            return [(self.scale(first, value), share) for value, share in seconds]
        if form is not App:
            return [(self.couple(form, first, value), share) for value, share in seconds]
        if len(seconds) == 1:
            branches: Branches = yield self.apply(first, *seconds.pop(), place)
        else:
            branches = yield self._each(seconds, partial(self.apply, first), place)
        return branches

    def _measure(
        self, term: Term, env: Environment, subject: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        self.measurements += 1
        branches: Branches = []
        sides = self.sides(subject, weight, place)
        for done, (side, half, share) in enumerate(sides, 1):
            branches += yield self.evaluate(term.parts[1 + side], extend(env, half), share, place)
            self.admit(branches, done, len(sides))
        return self.merged(branches, place) if len(sides) > 1 else branches

    def _case(
        self, term: Term, env: Environment, subject: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        if type(subject) is Injection:
            body = term.parts[1 if subject.form is Inl else 2]
            return self.evaluate(body, extend(env, subject.inner), weight, place)
        return self.distribute(lambda v, w: self._case(term, env, v, w, ANYWHERE), subject, weight)

    def apply(
        self, function: Value, argument: Value, weight: Any, place: int
    ) -> Recursion[Branches]:
        if type(function) is Closure:
            body = function.term.parts[0]
            return self.evaluate(body, extend(function.env, argument), weight, place)
        return self.distribute(lambda f, w: self.apply(f, argument, w, ANYWHERE), function, weight)

    def distribute(
        self, eliminate: Callable[[Value, Any], Recursion[Branches]], value: Value, weight: Any
    ) -> Recursion[Branches]:
        """An elimination of a sum or a product of functions, or of injections."""
        self.spend(2)
        if isinstance(value, Scaled):
            results = yield eliminate(value.inner, weight)
            return [(self.scale(value.factor, result), share) for result, share in results]

        def with_right(left: Value, share: Any, place: int) -> Recursion[Branches]:
            rights = yield eliminate(value.right, share)
            return [(self.add(left, right), last) for right, last in rights]

        lefts = yield eliminate(value.left, weight)
        branches: Branches = yield self._each(lefts, with_right, ANYWHERE)
        return branches
