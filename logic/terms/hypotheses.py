"""Turning hypotheses of the context into bound variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from logic.kernel.props import Prop
from logic.kernel.systems import FREE
from logic.kernel.terms import Binder, Free, Lam, Term, Var
from logic.support.rewriting import rewrite


def as_body(root: Term, names: Sequence[str]) -> Term:
    """The term as it is written under a binder for each name, the first outermost."""
    distances = {name: k for k, name in enumerate(reversed(names))}

    def change(term: Term, depth: int) -> Term:
        bound = type(term) is Free and term.label in distances
        return Var((), depth + distances[term.label], (), term.span) if bound else term

    return rewrite(root, lambda term, _: term.features & FREE, change)


def abstracted(term: Term, context: Mapping[str, Prop]) -> Term:
    """The term as a function of its hypotheses."""
    function = as_body(term, list(context))
    for name, prop in reversed(list(context.items())):
        function = Lam((function,), prop, (Binder(name),), term.span)
    return function
