"""Substitution (u/x)t, and seeing through the forms that only stand for another term."""

from __future__ import annotations

from logic.kernel.systems import ATOMS
from logic.kernel.terms import Ann, Def, Lam, Term, Var, Vector
from logic.support.rewriting import rewrite
from logic.support.walks import fold


def substitute(body: Term, argument: Term) -> Term:
    """(argument/x)body, where x is the innermost variable bound in the body."""

    def change(term: Term, depth: int) -> Term:
        if type(term) is Var and term.label == depth:
            return shift(argument, depth)
        return _moved(term, -1)

    return rewrite(body, _reaches_out, change)


def shift(term: Term, by: int) -> Term:
    """The term as it is written under `by` more binders."""
    return rewrite(term, _reaches_out, lambda part, _: _moved(part, by)) if by else term


def _reaches_out(term: Term, depth: int) -> bool:
    return term.reach > depth


def _moved(term: Term, by: int) -> Term:
    return Var((), term.label + by, (), term.span) if type(term) is Var else term


def exposed(term: Term) -> Term:
    """The term with a form of the paper outermost."""
    while True:
        if type(term) is Ann:
            term = term.parts[0]
        elif type(term) is Def:
            term = without_atoms(term.parts[0])
        else:
            return term.unfolded() if type(term) is Vector else term


def without_atoms(root: Term) -> Term:
    """Drop the annotations that mention atoms: outside their definition they would be rigid."""

    def build(term: Term, parts: list[Term]) -> Term:
        if type(term) in (Ann, Lam) and term.label is not None and term.label.features & ATOMS:
            return (
                parts[0] if type(term) is Ann else Lam((parts[0],), None, term.binders, term.span)
            )
        return term.with_parts(tuple(parts)) if parts else term

    if not root.features & ATOMS:
        return root
    return fold(root, build, lambda term: term.parts if term.features & ATOMS else ())
