"""Theorem 4.1 with the columns abstracted: one proof for all the matrices of a size.

Applied to the columns, end to end in one vector, a multiplier reduces to the theorem's proof.
Equal parts of the domain share their proof, so `Vec n` has about log n nodes to check.
"""

from logic.kernel.props import AND, IMPLIES, Prop
from logic.kernel.terms import Ann, App, Binder, Fst, Lam, Scale, Snd, Sum, Sup1, Sup2, Term, Var
from logic.support.memo import Memo
from logic.support.recursion import Recursion, run
from logic.terms.equality import bare, equal

_M, _X, _Y, _Z = ((Binder(name),) for name in "mxyz")
_INNER, _OUTER = Var((), 0), Var((), 1)
_recognised: Memo[tuple[Prop, bool]] = Memo()


def multiplier(domain: Prop, codomain: Prop) -> tuple[Term, Prop]:
    """A proof of `M -> domain -> codomain`, and M: the domain with the codomain for each ⊤."""
    done: dict[Prop, tuple[Term, Prop]] = {}

    def visit(shape: Prop) -> Recursion[tuple[Term, Prop]]:
        if shape not in done:
            halves, blocks = [], []
            takes = (Fst, Snd) if shape.head == AND else (Sup1, Sup2)
            for half, take, name in zip(shape.parts, takes, (_Y, _Z), strict=False):
                inner, block = yield visit(half)
                applied = App((App((inner, _OUTER)), _INNER))
                halves.append(take((_OUTER, take((_OUTER, applied), None, name)), None, _M))
                blocks.append(block)
            body = Sum(tuple(halves)) if halves else Scale((_INNER, _OUTER))
            columns = Prop(shape.head, *blocks) if blocks else codomain
            # Without the ascription, the checker would build the proposition as a tree.
            prop = Prop(IMPLIES, columns, Prop(IMPLIES, shape, codomain))
            done[shape] = Ann((Lam((Lam((body,), None, _X),), None, _M),), prop), columns
        return done[shape]

    return run(visit(domain))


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
