"""Theorem 4.1 with the columns abstracted: one proof for all the matrices of a size.

Applied to the columns, end to end in one vector, a multiplier reduces to the theorem's proof.
Equal parts of the domain share their proof, so `Vec n` has about log n nodes to check.
"""

from functools import lru_cache

from logic.kernel.props import IMPLIES, Prop
from logic.kernel.terms import Ann, App, Binder, Scale, Sum, Term, Var
from logic.support.memo import Memo
from logic.support.walks import fold
from logic.terms.combinators import IT, PROJECTIONS, function, projection
from logic.terms.equality import bare, equal

_OUTER = Var((), 1)
_recognised: Memo[tuple[Prop, bool]] = Memo()


@lru_cache(maxsize=16)
def multiplier(domain: Prop, codomain: Prop) -> tuple[Term, Prop]:
    """A proof of `M -> domain -> codomain`, and M: the domain with the codomain for each ⊤."""

    def build(shape: Prop, parts: list[tuple[Term, Prop]]) -> tuple[Term, Prop]:
        halves = []
        for side, (inner, _) in enumerate(parts):
            body = projection(_OUTER, shape.head, side, App((App((inner, _OUTER)), IT)))
            halves.append(PROJECTIONS[shape.head][side]((_OUTER, body), None, (Binder("m"),)))
        body = Sum(tuple(halves)) if halves else Scale((IT, _OUTER))
        columns = Prop(shape.head, *(block for _, block in parts)) if parts else codomain
        # Without the ascription, the checker would build the proposition as a tree.
        prop = Prop(IMPLIES, columns, Prop(IMPLIES, shape, codomain))
        return Ann((function(function(body), "m"),), prop), columns

    return fold(domain, build)


def codomain_of(function: Term, columns: Prop, domain: Prop) -> Prop | None:
    """The codomain, unless it is ⊤, if this well-typed λ is the inner one of a multiplier.

    `columns` is what the outer variable proves.
    """
    if function.reach != 1 or columns.dimension <= domain.dimension:
        return None
    codomain, shape = columns, domain
    while shape.parts and codomain.parts:
        codomain, shape = codomain.parts[0], shape.parts[0]
    known, matches = _recognised.get(function) or (None, False)
    if known is not domain:
        matches = equal(function, bare(multiplier(domain, codomain)[0]).parts[0])
        _recognised.put(function, (domain, matches))
    return codomain if matches else None
