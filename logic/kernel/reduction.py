"""The 14 reduction rules of Figure 3 and the 6 of Figure 5."""

from collections.abc import Iterator

from logic.kernel.substitution import exposed, substitute
from logic.kernel.terms import (
    App,
    Case,
    Fst,
    Inl,
    Inr,
    Lam,
    Measure,
    Pair,
    Prod,
    Scale,
    Snd,
    Star,
    Sum,
    Sup,
    Sup1,
    Sup2,
    Term,
)

RULES = (
    *("scale-star", "beta", "fst-pair", "snd-pair", "case-inl", "case-inr"),
    *("sum-star", "sum-lambda", "sum-pair", "case-sum"),
    *("prod-star", "prod-lambda", "prod-pair", "case-prod"),
    *("sup1-sup", "sup2-sup", "measure-left", "measure-right", "sum-sup", "prod-sup"),
)


def contract(term: Term) -> Iterator[tuple[str, Term]]:
    """Each rule whose left side is the term itself, with its right side."""
    if not term.parts:
        return
    first = exposed(term.parts[0])
    if type(term) is Sum:
        yield from _contract_sum(first, exposed(term.parts[1]))
        return
    match term, first:
        case Scale((_, t)), Star(label=a):
            yield "scale-star", Prod((t,), a)
        case App((_, u)), Lam((t,)):
            yield "beta", substitute(t, u)
        case Fst((_, v)), Pair((t, _)):
            yield "fst-pair", substitute(v, t)
        case Snd((_, v)), Pair((_, u)):
            yield "snd-pair", substitute(v, u)
        case Case((_, v, _)), Inl((t,)):
            yield "case-inl", substitute(v, t)
        case Case((_, _, w)), Inr((u,)):
            yield "case-inr", substitute(w, u)
        case Case((_, v, w)), Sum((t, u)):
            yield "case-sum", Sum((term.with_parts((t, v, w)), term.with_parts((u, v, w))))
        case Case((_, v, w)), Prod((t,), label=a):
            yield "case-prod", Prod((term.with_parts((t, v, w)),), a)
        case Prod(label=a), Star(label=b) if (a is None) == (b is None):
            yield "prod-star", Star((), None if a is None or b is None else a * b)
        case Prod(label=a), Lam((t,)):
            yield "prod-lambda", first.with_parts((Prod((t,), a),))
        case Prod(label=a), Pair((t, u)):
            yield "prod-pair", Pair((Prod((t,), a), Prod((u,), a)))
        case Prod(label=a), Sup((t, u)):
            yield "prod-sup", Sup((Prod((t,), a), Prod((u,), a)))
        case Sup1((_, v)), Sup((t, _)):
            yield "sup1-sup", substitute(v, t)
        case Sup2((_, v)), Sup((_, u)):
            yield "sup2-sup", substitute(v, u)
        case Measure((_, v, w)), Sup((t, u)):
            yield "measure-left", substitute(v, t)
            yield "measure-right", substitute(w, u)


def _contract_sum(left: Term, right: Term) -> Iterator[tuple[str, Term]]:
    match left, right:
        case Star(label=a), Star(label=b) if (a is None) == (b is None):
            yield "sum-star", Star((), None if a is None else a + b)
        case Lam((t,)), Lam((u,)):
            yield "sum-lambda", left.with_parts((Sum((t, u)),))
        case Pair((t, u)), Pair((v, w)):
            yield "sum-pair", Pair((Sum((t, v)), Sum((u, w))))
        case Sup((t, u)), Sup((v, w)):
            yield "sum-sup", Sup((Sum((t, v)), Sum((u, w))))
