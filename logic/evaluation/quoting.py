"""Reading a value back as a term, and normalising."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from logic import limits
from logic.errors import Error
from logic.evaluation.evaluator import Evaluator
from logic.evaluation.instances import as_label, instance, unknown
from logic.evaluation.values import (
    FUNCTIONS,
    UNIT,
    Added,
    Both,
    Boxed,
    Closure,
    Constant,
    Couple,
    Delayed,
    Environment,
    Injection,
    Packed,
    Scaled,
    Stuck,
    Value,
    Variable,
    extend,
    look_up,
)
from logic.kernel.props import Prop
from logic.kernel.reduction import contract
from logic.kernel.substitution import without_atoms
from logic.kernel.systems import MEASURE, QUANTIFIED, SCHEMATIC
from logic.kernel.terms import Binder, Free, Lam, Prod, Star, Sum, Term, TypeApp, Var, vector
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar, paid_by
from logic.support.budget import Budget, too_long
from logic.support.recursion import Recursion, run
from logic.terms.places import measuring_place
from logic.terms.sizes import earned_steps

# A state of this many qubits is better normalised by `quantum`, which keeps it in an array.
WIDE_QUBITS = 8

# The outermost former of a value's term, its label and binders, and the values of its parts.
_Layer: TypeAlias = tuple[type[Term], Any, tuple[Binder, ...], list[Value]]


def normal_form(theorem: Theorem, max_steps: int | None = None) -> Term:
    return normalised(theorem.term, budget_for(theorem.term, max_steps))


def normalised(term: Term, budget: Budget) -> Term:
    """The normal form of a term that is known to be a proof."""
    refuse_measuring(term)
    evaluator = Evaluator(budget)

    def evaluated_and_quoted() -> Recursion[Term]:
        [(value, _)] = yield evaluator.evaluate(term)
        return _leaf(value, 0) or (yield _Quoter(budget, evaluator).quote(value, 0))

    with paid_by(budget.spend):
        return run(evaluated_and_quoted())


def read_back(value: Value, budget: Budget) -> Term:
    """The term that call by value would have reached: nothing is reduced under a binder."""
    return _leaf(value, 0) or run(_Quoter(budget, None).quote(value, 0))


def budget_for(
    term: Term, max_steps: int | None, task: str = "normalising", more: Callable[[], int] = int
) -> Budget:
    """Exactly `max_steps`; or else what the size of the term earns, and `more`."""
    if max_steps is not None:
        return Budget(max_steps, too_long(task))
    note = "--max-steps, or max_steps in Python, raises this limit"
    return Budget(
        limits.EVALUATION_STEPS, too_long(task), note, earned=lambda: earned_steps(term) + more()
    )


def refuse_measuring(term: Term) -> None:
    if term.features & MEASURE:
        raise Error(
            "a proof that measures has outcomes, not one normal form",
            (measuring_place(term), "it measures here"),
            notes=["quantum.distribution and `eval` give the outcomes with their probabilities"],
        )


def _leaf(value: Value, depth: int) -> Term | None:
    if isinstance(value, Scalar):
        return Star((), value)
    if type(value) is Variable:
        name = value.name
        return Free((), name) if isinstance(name, str) else Var((), depth - 1 - name)
    if type(value) is Packed:
        return vector(value.shape, value.column)
    return value.form() if type(value) is Constant else None


class _Quoter:
    """With an evaluator it goes under binders; with none it substitutes into them."""

    def __init__(self, budget: Budget, evaluator: Evaluator | None) -> None:
        self.budget, self.evaluator = budget, evaluator
        # Values are kept with their terms, so that their ids are not reused.
        self.done: dict[tuple[int, int], tuple[Term, Value]] = {}

    def quote(self, value: Value, depth: int) -> Recursion[Term]:
        """Of a value that is no leaf, under `depth` binders."""
        if (key := (id(value), depth)) in self.done:
            return self.done[key][0]
        kind, evaluator = type(value), self.evaluator
        self.budget.spend(8 if evaluator else 1)
        if evaluator and kind in FUNCTIONS:
            form, label, binders, inner = yield _opened(evaluator, value, depth)
        elif layer := _layer(value):
            form, label, binders, inner = layer
        elif evaluator and kind is Stuck:
            form, label, binders, inner = yield _branches(evaluator, value, depth)
        else:
            return self.done.setdefault(key, ((yield self._whole(value, depth)), value))[0]
        parts = []
        for part, binds in zip(inner, form.binds, strict=True):
            parts.append(_leaf(part, depth + binds) or (yield self.quote(part, depth + binds)))
        term: Term = form(tuple(parts), label, binders)
        if not evaluator and kind in FUNCTIONS:
            [(_, term)] = contract(term)
        self.done[key] = (term, value)
        return term

    def _whole(self, value: Value, depth: int) -> Recursion[Term]:
        """Of a value that holds a term, or of a vector of another evaluator's kind."""
        if type(value) is not Closure and type(value) is not Delayed:
            value = value.packed()
        elif self.evaluator:
            [(value, _)] = yield self.evaluator.evaluate(value.term, value.env)
        else:
            # The evaluator has seen to the atoms of a definition with a ∀, whose instances matter.
            term = value.term if value.term.features & QUANTIFIED else without_atoms(value.term)
            return without_atoms((yield self._filled(term, value.env, 0, {})), SCHEMATIC)
        return _leaf(value, depth) or (yield self.quote(value, depth))

    def _filled(
        self, term: Term, env: Environment, depth: int, copies: dict[tuple[int, int], Term]
    ) -> Recursion[Term]:
        if term.reach <= depth:
            return term
        if type(term) is Var:
            value = look_up(env, term.label - depth)
            return _leaf(value, 0) or (yield self.quote(value, 0))
        if (key := (id(term), depth)) not in copies:
            self.budget.spend()
            parts = []
            for part, binds in zip(term.parts, term.binds, strict=True):
                parts.append((yield self._filled(part, env, depth + binds, copies)))
            label = instance(term.label, env, depth) if type(term.label) is Prop else term.label
            copies[key] = type(term)(tuple(parts), label, term.binders, term.span)
        return copies[key]


def _layer(value: Value) -> _Layer | None:
    """Of a value that is made of other values."""
    kind = type(value)
    if kind is Couple or kind is Both:
        return value.form, None, (), [value.left, value.right]
    if kind is Injection or kind is Boxed:
        return value.form, None, (), [value.inner]
    if isinstance(value, Added):
        return Sum, None, (), [value.left, value.right]
    if isinstance(value, Scaled):
        return Prod, None if value.factor is UNIT else value.factor, (), [value.inner]
    return None


def _opened(evaluator: Evaluator, function: Value, depth: int) -> Recursion[_Layer]:
    """Of a λ or a Λ. An annotation stays only if it may be needed, as one with a ∀ may."""
    first = _first_closure(function)
    form, label = type(first.term), first.term.label
    if label is not None:
        needed = label.features & QUANTIFIED
        label = as_label(instance(label, first.env), depth) if needed else None
    [(body, _)] = yield evaluator.apply(
        function, Variable(depth) if form is Lam else unknown(depth)
    )
    return form, label, first.term.binders, [body]


def _branches(evaluator: Evaluator, value: Stuck, depth: int) -> Recursion[_Layer]:
    term, inner = value.term, [value.subject]
    for part, binds in zip(term.parts[1:], term.binds[1:], strict=True):
        other = value.other
        if binds:
            env = reduce(extend, map(Variable, range(depth, depth + binds)), other)
            [(other, _)] = yield evaluator.evaluate(part, env)
        inner.append(other)
    label = as_label(value.other, depth) if type(term) is TypeApp else None
    return type(term), label, term.binders, inner


def _first_closure(function: Value) -> Closure:
    while type(function) is not Closure:
        function = function.left if isinstance(function, Added) else function.inner
    return function
