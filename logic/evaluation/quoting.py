"""Reading a value back as a term, and normalising."""

from __future__ import annotations

from collections.abc import Callable

from logic import limits
from logic.errors import Error
from logic.evaluation.evaluator import Evaluator
from logic.evaluation.values import (
    FUNCTIONS,
    UNIT,
    Added,
    Closure,
    Couple,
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
from logic.kernel.reduction import contract
from logic.kernel.substitution import without_atoms
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Binder, Free, Lam, Prod, Star, Sum, Term, Var, vector
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.support.budget import Budget, too_long
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes
from logic.terms.sizes import earned_steps

# A state of this many qubits is better normalised by `quantum`, which keeps it in an array.
WIDE_QUBITS = 8


def normal_form(theorem: Theorem, max_steps: int | None = None) -> Term:
    return normalised(theorem.term, budget_for(theorem.term, max_steps))


def normalised(term: Term, budget: Budget) -> Term:
    """The normal form of a term that is known to be a proof."""
    refuse_measuring(term)
    evaluator = Evaluator(budget)

    def evaluated_and_quoted() -> Recursion[Term]:
        [(value, _)] = yield evaluator.evaluate(term)
        return _leaf(value, 0) or (yield _Quoter(budget, evaluator).quote(value, 0))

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
        place = next(node for node in nodes(term) if node.feature & MEASURE)
        raise Error(
            "a proof that measures has outcomes, not one normal form",
            (place.span, "it measures here"),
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
    return Star() if value is UNIT else None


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
        label = None
        binders: tuple[Binder, ...] = ()
        if kind is Couple:
            form, inner = value.form, [value.left, value.right]
        elif kind is Injection:
            form, inner = value.form, [value.inner]
        elif evaluator and kind in FUNCTIONS:
            [(body, _)] = yield evaluator.apply(value, Variable(depth))
            form, inner, binders = Lam, [body], _first_closure(value).term.binders
        elif isinstance(value, Added):
            form, inner = Sum, [value.left, value.right]
        elif isinstance(value, Scaled):
            form, inner, label = Prod, [value.inner], None if value.factor is UNIT else value.factor
        elif evaluator and kind is Stuck:
            form, inner, binders = type(value.term), [value.subject], value.term.binders
            for part, binds in zip(value.term.parts[1:], form.binds[1:], strict=True):
                other = value.other
                if binds:
                    [(other, _)] = yield evaluator.evaluate(part, extend(other, Variable(depth)))
                inner.append(other)
        elif kind is Closure:
            filled = yield self._filled(value.term, value.env, 0, {})
            return self.done.setdefault(key, (without_atoms(filled), value))[0]
        else:
            packed = value.packed()
            return self.done.setdefault(key, (vector(packed.shape, packed.column), value))[0]
        parts = []
        for part, binds in zip(inner, form.binds, strict=True):
            parts.append(_leaf(part, depth + binds) or (yield self.quote(part, depth + binds)))
        term: Term = form(tuple(parts), label, binders)
        if not evaluator and kind in FUNCTIONS:
            [(_, term)] = contract(term)
        self.done[key] = (term, value)
        return term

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
            copies[key] = term.with_parts(tuple(parts))
        return copies[key]


def _first_closure(function: Value) -> Closure:
    while type(function) is not Closure:
        function = function.left if isinstance(function, Added) else function.inner
    return function
