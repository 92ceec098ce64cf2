"""Reading a value back as a normal form, and normalising."""

from __future__ import annotations

from logic import limits
from logic.errors import Error, LimitError
from logic.evaluation.machine import Machine
from logic.evaluation.values import (
    EMPTY,
    FUNCTIONS,
    UNIT,
    Added,
    Closure,
    Couple,
    Injection,
    Packed,
    Scaled,
    Stuck,
    Value,
    Variable,
    extend,
)
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Binder, Free, Lam, Prod, Star, Sum, Term, Var, Vector
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.support.recursion import Recursion, run, without_collection
from logic.support.walks import nodes
from logic.terms.sizes import more_steps


@without_collection
def normal_form(theorem: Theorem, max_steps: int | None = None) -> Term:
    machine = machine_for(theorem.term, max_steps)
    return quote(machine, machine.evaluate(theorem.term, EMPTY))


def machine_for(term: Term, max_steps: int | None = None) -> Machine:
    """A machine with the allowance of work that the term's size earns, or with `max_steps`."""
    refuse_measuring(term)

    def exhausted(used: int) -> int:
        if max_steps is not None:
            raise LimitError(f"normalising takes more than the limit of {max_steps:,} steps")
        try:
            return more_steps(term, used, limits.EVALUATION_STEPS, "normalising")
        except LimitError as error:
            error.notes.append("--max-steps, or max_steps in Python, raises this limit")
            raise

    return Machine(limits.EVALUATION_STEPS if max_steps is None else max_steps, exhausted)


def refuse_measuring(term: Term) -> None:
    if term.features & MEASURE:
        place = next(node for node in nodes(term) if node.feature & MEASURE)
        raise Error(
            "a proof that measures has outcomes, not one normal form",
            (place.span, "it measures here"),
            notes=["quantum.distribution and `eval` give the outcomes with their probabilities"],
        )


def quote(machine: Machine, root: Value) -> Term:
    # Values are kept with their terms, so that their ids are not reused.
    done: dict[tuple[int, int], tuple[Term, Value]] = {}

    def leaf(value: Value, depth: int) -> Term | None:
        if isinstance(value, Scalar):
            return Star((), value)
        if type(value) is Variable:
            name = value.name
            return Free((), name) if isinstance(name, str) else Var((), depth - 1 - name)
        if type(value) is Packed:
            return Vector((), (value.shape, value.column))
        return Star() if value is UNIT else None

    def visit(value: Value, depth: int) -> Recursion[Term]:
        if (key := (id(value), depth)) in done:
            return done[key][0]
        machine.spend(8)
        form, label, binders, inner = _layer(machine, value, depth)
        parts = []
        for part, binds in zip(inner, form.binds, strict=True):
            parts.append(leaf(part, depth + binds) or (yield visit(part, depth + binds)))
        term = form(tuple(parts), label, binders)
        done[key] = (term, value)
        return term

    return leaf(root, 0) or run(visit(root, 0))


def _layer(
    machine: Machine, value: Value, depth: int
) -> tuple[type[Term], Scalar | None, tuple[Binder, ...], list[Value]]:
    """The outermost form of a value's term: its scalar, its binders and its parts' values."""
    kind = type(value)
    if kind is Couple:
        return value.form, None, (), [value.left, value.right]
    if kind is Added:
        return Sum, None, (), [value.left, value.right]
    if kind is Scaled:
        return Prod, None if value.factor is UNIT else value.factor, (), [value.inner]
    if kind is Injection:
        return value.form, None, (), [value.inner]
    if kind is Stuck:
        term, parts = value.term, [value.subject]
        for part, binds in zip(term.parts[1:], term.binds[1:], strict=True):
            env = extend(value.other, Variable(depth)) if binds else None
            parts.append(value.other if env is None else machine.evaluate(part, env))
        return type(term), None, term.binders, parts
    if kind not in FUNCTIONS:
        raise TypeError(f"{kind.__name__} is not a value")
    first = value
    while type(first) is not Closure:
        first = first.left if isinstance(first, Added) else first.inner
    return Lam, None, first.term.binders, [machine.apply(value, Variable(depth))]
