"""Small proofs built from closed ones, in which the only variable is the innermost."""

from collections.abc import Sequence
from functools import reduce

from logic.kernel.props import AND, SUP
from logic.kernel.terms import App, Binder, Fst, Lam, Pair, Snd, Sup, Sup1, Sup2, Term, Var

IT: Term = Var((), 0)
PAIRS = {AND: Pair, SUP: Sup}
PROJECTIONS = {AND: (Fst, Snd), SUP: (Sup1, Sup2)}
SIDES = (Binder("y"), Binder("z"))


def function(body: Term, name: str = "x") -> Term:
    return Lam((body,), None, (Binder(name),))


def projection(subject: Term, connective: str, side: int, body: Term) -> Term:
    return PROJECTIONS[connective][side]((subject, body), None, (SIDES[side],))


def composed(functions: Sequence[Term], name: str = "x") -> Term:
    """The function that applies these, the first one first."""
    return function(reduce(lambda argument, f: App((f, argument)), functions, IT), name)


def side_by_side(
    left: Term | None, right: Term, domain: str, codomain: str, name: str = "x"
) -> Term:
    """`\\x. <fst(x, y. left y), snd(x, z. right z)>`, by these connectives. None keeps y."""
    bodies = IT if left is None else App((left, IT)), App((right, IT))
    halves = (projection(IT, domain, side, body) for side, body in enumerate(bodies))
    return function(PAIRS[codomain](tuple(halves)), name)
