"""Reading a value back as a term, with nothing reduced under a binder."""

from __future__ import annotations

from collections.abc import Callable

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
    Value,
    look_up,
)
from logic.kernel.substitution import without_atoms
from logic.kernel.terms import Prod, Star, Sum, Term, Var, vector
from logic.scalars import Scalar
from logic.support.recursion import Recursion, run


def read_back(root: Value, spend: Callable[[int], None]) -> Term:
    """The term that the one-step rules would have reached. `spend` is told of the work."""
    done: dict[int, Term] = {}

    def visit(value: Value) -> Recursion[Term]:
        if isinstance(value, Scalar) or value is UNIT:
            return Star((), None if value is UNIT else value)
        if id(value) not in done:
            spend(1)
            done[id(value)] = yield layer(value)
        return done[id(value)]

    def layer(value: Value) -> Recursion[Term]:
        kind = type(value)
        if kind is Closure:
            return without_atoms((yield filled(value.term, value.env, 0, {})))
        if kind is Injection:
            return value.form(((yield visit(value.inner)),))  # type: ignore[no-any-return]
        if isinstance(value, Scaled):
            inner: Term = yield visit(value.inner)
            factor = None if value.factor is UNIT else value.factor
            if kind is ScaledFunction:
                return inner.with_parts((Prod(inner.parts, factor),))
            return Prod((inner,), factor)
        if isinstance(value, Couple | Added):
            left: Term = yield visit(value.left)
            right: Term = yield visit(value.right)
            if kind is AddedFunctions:
                return left.with_parts((Sum(left.parts + right.parts),))
            return (value.form if isinstance(value, Couple) else Sum)((left, right))
        packed = value if kind is Packed else value.packed()
        return vector(packed.shape, packed.column)

    def filled(
        term: Term, env: Environment, depth: int, copies: dict[tuple[int, int], Term]
    ) -> Recursion[Term]:
        if term.reach <= depth:
            return term
        if type(term) is Var:
            return (yield visit(look_up(env, term.label - depth)))  # type: ignore[no-any-return]
        if (key := (id(term), depth)) not in copies:
            spend(1)
            parts = []
            for part, binds in zip(term.parts, term.binds, strict=True):
                parts.append((yield filled(part, env, depth + binds, copies)))
            copies[key] = term.with_parts(tuple(parts))
        return copies[key]

    return run(visit(root))
