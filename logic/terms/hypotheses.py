"""Turning hypotheses of the context into bound variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from logic.kernel.props import Prop
from logic.kernel.systems import FREE
from logic.kernel.terms import Binder, Free, Lam, Term, Var
from logic.support.recursion import Recursion, run


def as_body(root: Term, names: Sequence[str]) -> Term:
    """The term as it is written under a binder for each name, the first outermost."""
    distances = {name: k for k, name in enumerate(reversed(names))}
    done: dict[tuple[int, int], Term] = {}

    def visit(term: Term, depth: int) -> Recursion[Term]:
        if type(term) is Free and term.label in distances:
            return Var((), depth + distances[term.label], (), term.span)
        if not term.features & FREE:
            return term
        if (key := (id(term), depth)) not in done:
            parts = []
            for part, binds in zip(term.parts, term.binds, strict=True):
                parts.append((yield visit(part, depth + binds)))
            done[key] = term.with_parts(tuple(parts))
        return done[key]

    return run(visit(root, 0))


def abstracted(term: Term, context: Mapping[str, Prop]) -> Term:
    """The term as a function of its hypotheses."""
    function = as_body(term, list(context))
    for name, prop in reversed(list(context.items())):
        function = Lam((function,), prop, (Binder(name),), term.span)
    return function
