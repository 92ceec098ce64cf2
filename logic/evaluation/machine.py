"""Evaluating a well-typed term that does not measure, with closures and no substitution."""

from __future__ import annotations

from typing import Any

from logic.evaluation.arithmetic import Arithmetic
from logic.evaluation.packing import packed_literal
from logic.evaluation.values import (
    UNIT,
    Added,
    AddedFunctions,
    Closure,
    Couple,
    Environment,
    Injection,
    Packed,
    Scaled,
    ScaledFunction,
    Stuck,
    Value,
    Variable,
    extend,
    look_up,
)
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import (
    Absurd,
    Ann,
    App,
    Case,
    Def,
    Fst,
    Inl,
    Inr,
    Lam,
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
from logic.scalars import Scalar
from logic.scalars.columns import Sparse

# What to do with the value in hand. A frame is (action, term, data).
FIRST, SECOND, APPLY, ELIMINATE_OTHER, ADD, SCALE, KEEP = range(7)

_BINARY = {App, Sum, Pair, Sup, Scale}
_COMPOUND = {*_BINARY, Prod, Fst, Snd, Sup1, Sup2, Inl, Inr, Case, Absurd}
_APPLICATION = App((Var((), 0), Var((), 0)))


class Machine(Arithmetic):
    """Values are strict: whatever is not under a binder is evaluated."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # A closed subterm that is met a second time has its value kept from then on.
        self._closed: dict[int, Value] = {}

    def evaluate(self, term: Term, env: Environment) -> Value:
        return self._run(term, env, None, [])

    def apply(self, function: Value, argument: Value) -> Value:
        return self._run(None, None, function, [(APPLY, _APPLICATION, argument)])

    def _run(self, term: Any, env: Any, value: Value, stack: list[tuple[int, Any, Any]]) -> Value:
        """One loop, for speed: descend into `term` if there is one, else hand `value` up."""
        closed, push, pop = self._closed, stack.append, stack.pop
        add, scale = self.add, self.scale
        while True:
            steps = 1
            while term is not None:
                form = type(term)
                if form is Var:
                    index = term.label
                    value = (
                        env[0] if not index else env[1][0] if index == 1 else look_up(env, index)
                    )
                elif form in _COMPOUND:
                    if term.reach or term.weight < 8 or (value := self._known(term, push)) is None:
                        push((FIRST, term, env))
                        term = term.parts[0]
                        steps += 1
                        continue
                elif form is Lam:
                    value = Closure(term, env)
                elif form is Star:
                    value = UNIT if term.label is None else term.label
                elif form is Def or form is Ann:
                    term = term.parts[0]
                    continue
                else:
                    value = Packed(*term.label) if form is Vector else Variable(term.label)
                break
            self.steps += steps
            if self.steps > self.allowed:
                self.spend(0)

            while True:
                if not stack:
                    return value
                action, node, data = pop()
                form = type(node)
                if action == FIRST:
                    if form in _BINARY:
                        push((SECOND, node, value))
                        term, env = node.parts[1], data
                        break
                    kind = type(value)
                    if form is Prod:
                        value = scale(UNIT if node.label is None else node.label, value)
                    elif form is Inl or form is Inr:
                        value = Injection(form, value)
                    elif kind is Couple or kind is Packed:
                        second = form is Snd or form is Sup2
                        if kind is Packed:
                            value = value.half(second)
                        else:
                            value = value.right if second else value.left
                        term, env = node.parts[1], extend(data, value)
                        break
                    elif kind is Injection:
                        term = node.parts[1 if value.form is Inl else 2]
                        env = extend(data, value.inner)
                        break
                    elif form is Case and (kind is Added or kind is Scaled):
                        value = self._distribute((FIRST, node, data), value, push)
                    else:
                        value = Stuck(node, value, data)
                elif action == SECOND:
                    if form is App:
                        if type(data) is Closure and type(value) is not Packed:
                            term, env = data.term.parts[0], extend(data.env, value)
                            break
                        push((APPLY, node, value))
                        value = data
                    elif form is Sum:
                        value = add(data, value)
                    elif form is not Scale:
                        value = Couple(form, data, value)
                    elif isinstance(data, Scalar) or data is UNIT:
                        value = scale(data, value)
                    else:
                        value = Stuck(node, data, value)
                elif action == APPLY:
                    kind = type(value)
                    if kind is AddedFunctions or kind is ScaledFunction:
                        value = self._distribute((APPLY, node, data), value, push)
                    elif kind is not Closure:
                        value = Stuck(node, value, data)
                    elif (result := self._as_matrix(value, data)) is not None:
                        value = result
                    else:
                        term, env = value.term.parts[0], extend(value.env, data)
                        break
                elif action == ELIMINATE_OTHER:
                    push((ADD, None, value))
                    push(node)
                    value = data
                elif action == ADD:
                    value = add(data, value)
                elif action == SCALE:
                    value = scale(data, value)
                else:
                    closed[id(node)] = value

    def _as_matrix(self, function: Closure, argument: Value) -> Packed | None:
        if type(argument) is not Packed or type(argument.column) is Sparse:
            return None
        from logic.evaluation.products import product

        result = product(function, argument)
        if result is not None:
            self.spend(10 + argument.column.length * result.column.length // 4096)
        return result

    def _distribute(self, elimination: tuple[int, Any, Any], value: Value, push: Any) -> Value:
        """Push an elimination into a sum or product; return the operand to do first."""
        self.spend(2)
        if isinstance(value, Added):
            push((ELIMINATE_OTHER, elimination, value.right))
            value = value.left
        else:
            push((SCALE, None, value.factor))
            value = value.inner
        push(elimination)
        return value

    def _known(self, term: Term, push: Any) -> Value:
        """The value of a term without bound variables, if it need not be evaluated."""
        if not term.features & COMPUTES and (packed := packed_literal(term)) is not None:
            return packed
        if id(term) not in self._closed:
            self._closed[id(term)] = None
            return None
        if (value := self._closed[id(term)]) is None:
            push((KEEP, term, None))
        return value
