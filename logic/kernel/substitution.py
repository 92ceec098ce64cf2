"""Substitutions (u/x)t and (A/X)t, and seeing through the forms that stand for another term."""

from __future__ import annotations

from logic.kernel.props import Prop, bound, shifted, with_indices
from logic.kernel.systems import ATOMS, SCHEMATIC
from logic.kernel.terms import Ann, Def, Term, Var, Vector
from logic.support.rewriting import rewrite, transform


def substitute(body: Term, argument: Term) -> Term:
    """(argument/x)body, where x is the innermost variable bound in the body."""

    def change(term: Term, depth: int) -> Term:
        if type(term) is Var and term.label == depth:
            return shift(argument, depth)
        return _moved(term, depth, -1)

    return rewrite(body, _reaches_out, change)


def substitute_prop(body: Term, instance: Prop | None) -> Term:
    """(instance/X)body. If the instance is not given, the annotations that need it are dropped."""
    value = Prop("?") if instance is None else instance
    result = rewrite(body, _reaches_out, lambda term, depth: _moved(term, depth, -1, value))
    return without_atoms(result, SCHEMATIC) if instance is None else result


def shift(term: Term, by: int) -> Term:
    """The term as it is written under `by` more binders."""
    return rewrite(term, _reaches_out, lambda part, depth: _moved(part, depth, by)) if by else term


def _reaches_out(term: Term, depth: int) -> bool:
    return term.reach > depth


def _moved(term: Term, depth: int, by: int, instance: Prop | None = None) -> Term:
    """The node with its own indices from `depth` up moved, and the first perhaps instantiated."""

    def value(index: int) -> Prop:
        if index == depth and instance is not None:
            return shifted(instance, depth)
        return bound(index if index < depth else index + by)

    if type(term) is Var:
        return Var((), term.label + by, (), term.span)
    if isinstance(term.label, Prop) and term.label.reach > depth:
        return type(term)(term.parts, with_indices(term.label, value), term.binders, term.span)
    return term


def exposed(term: Term) -> Term:
    """The term with a form of the paper outermost."""
    while True:
        if type(term) is Ann:
            term = term.parts[0]
        elif type(term) is Def:
            term = without_atoms(term.parts[0])
        else:
            return term.unfolded() if type(term) is Vector else term


def without_atoms(root: Term, feature: int = ATOMS) -> Term:
    """Drop the annotations that mention atoms: outside their definition they would be rigid."""

    def change(term: Term) -> Term:
        if not isinstance(term.label, Prop) or not term.label.features & feature:
            return term
        if type(term) is Ann:
            return term.parts[0]
        return type(term)(term.parts, None, term.binders, term.span)

    if not root.features & feature:
        return root
    return transform(root, lambda term: term.features & feature, change)
