"""Substitution (u/x)t, and seeing through the forms that only stand for another term."""

from __future__ import annotations

from collections.abc import Callable

from logic.kernel.systems import ATOMS
from logic.kernel.terms import Ann, Def, Lam, Term, Var, Vector
from logic.support.recursion import Recursion, run


def substitute(body: Term, argument: Term) -> Term:
    """(argument/x)body, where x is the innermost variable bound in the body."""

    def replace(variable: Term, depth: int) -> Term:
        if variable.label == depth:
            return shift(argument, depth)
        return Var((), variable.label - 1, (), variable.span)

    return _map_outer_variables(body, replace)


def shift(term: Term, by: int) -> Term:
    """The term as it is written under `by` more binders."""
    if not by:
        return term
    return _map_outer_variables(term, lambda v, _: Var((), v.label + by, (), v.span))


def _map_outer_variables(root: Term, replace: Callable[[Term, int], Term]) -> Term:
    done: dict[tuple[int, int], Term] = {}

    def visit(term: Term, depth: int) -> Recursion[Term]:
        if term.reach <= depth:
            return term
        if (key := (id(term), depth)) not in done:
            parts = []
            for part, bound in zip(term.parts, term.binds, strict=True):
                parts.append((yield visit(part, depth + bound)))
            done[key] = term.with_parts(tuple(parts)) if parts else replace(term, depth)
        return done[key]

    return run(visit(root, 0))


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
    done: dict[int, Term] = {}

    def visit(term: Term) -> Recursion[Term]:
        if not term.features & ATOMS:
            return term
        if id(term) not in done:
            parts = []
            for part in term.parts:
                parts.append((yield visit(part)))
            if type(term) is Ann and term.label.features & ATOMS:
                done[id(term)] = parts[0]
            elif type(term) is Lam:
                done[id(term)] = Lam(tuple(parts), None, term.binders, term.span)
            else:
                done[id(term)] = term.with_parts(tuple(parts))
        return done[id(term)]

    return run(visit(root))
