"""The tensor product of section 7, and the notation `t ⊗ u` for it.

The product is bilinear, so its proof is curried, and there is one for each shape of `t`.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from logic.diagnostics.wording import worded
from logic.elaboration.elaborator import Elaborator
from logic.elaboration.unification import Meta, Type, copied, find, replaced
from logic.errors import TypingError
from logic.kernel.faults import Refusal, Unbound
from logic.kernel.props import AND, IMPLIES, SUP, TOP, Prop
from logic.kernel.systems import FREE, HOLES
from logic.kernel.terms import App, Def, Free, Term
from logic.support.rewriting import transform
from logic.support.walks import fold, nodes
from logic.syntax.linear_maps import require_vector
from logic.syntax.parser import TENSOR, template
from logic.syntax.prop_printer import sketch_prop

_VECTORS = "vector propositions are built from Top with & and @"
_USE_KRON = "⊗ is for states; for gates side by side, write kron(f, g) after `import gates`"
_HALVES = {
    AND: "t u. <fst(t, y. {} y u), snd(t, z. {} z u)>",
    SUP: "t u. [sup1(t, y. {} y u), sup2(t, z. {} z u)]",
}


def tensor(shape: Prop) -> Term:
    """The proof of `shape -> A -> shape[A/Top]` that puts a multiple of u at each entry of t."""
    require_vector(shape)

    def build(part: Prop, halves: list[Term]) -> Term:
        if not halves:
            return template("\\t u. scale(t, u)")
        if halves[0] is halves[1]:
            # Passing the half as an argument keeps even the printed proof short.
            return App((_doubling(part.head), halves[0]))
        return template("\\" + _HALVES[part.head].format("f", "g"), f=halves[0], g=halves[1])

    return Def((fold(shape, build),), f"tensor({sketch_prop(shape)})")


@cache
def _doubling(connective: str) -> Term:
    return Def((template("\\f " + _HALVES[connective].format("f", "f")),), "doubling")


def elaborate_tensors(term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
    """The term with each `⊗` replaced by the product for the shape of its left side."""
    try:
        chosen = _products(term, prop, context)
    except Refusal as refusal:
        raise worded(refusal.fault) from None
    return transform(term, lambda part: part.features & HOLES, lambda p: chosen.get(id(p), p))


def _products(term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> dict[int, Term]:
    """Infer all that can be while the products are holes, then settle one after another."""
    named = nodes(term, lambda part: part.parts[::-1] if part.features & FREE else ())
    undefined = [part for part in named if type(part) is Free and part.label not in context]
    guesses: dict[str, Type] = {name.label: Meta() for name in undefined}
    elaborator = Elaborator(term, Meta() if prop is None else prop, {**context, **guesses})
    elaborator.solve()
    elaborator.refuse_circular()
    chosen: dict[int, Term] = {}
    proofs = cache(tensor)
    waiting = [hole for hole in reversed(elaborator.holes) if hole.term.label == TENSOR]
    while waiting:
        for hole in waiting:
            elaborator.refuse_circular()
            left, rest = find(hole.prop).parts
            right, result = find(rest).parts
            if (shape := _shape(hole.term, left, right, result)) is not None:
                chosen[id(hole.term)] = Def(
                    (proofs(shape),), proofs(shape).label, (), hole.term.span
                )
                elaborator.equate(hole, left, shape)
                elaborator.equate(hole, result, replaced(shape, TOP, right))
        unsettled = [hole for hole in waiting if id(hole.term) not in chosen]
        if len(unsettled) == len(waiting):
            if undefined:
                raise Refusal(Unbound(undefined[0], context))
            is_function = find(find(waiting[0].prop).parts[0]).head == IMPLIES
            raise TypingError(
                "the shape of the left side of this tensor product is not known",
                (waiting[0].term.span, ""),
                notes=[_USE_KRON if is_function else "give it, as in (t : Q 2) ⊗ u"],
            )
        waiting = unsettled
    return chosen


def _shape(place: Term, *types: Type) -> Prop | None:
    """The shape of the left side, from itself or else from the right side and the result."""
    left, right, result = map(copied, types)
    if not isinstance(left, Prop):
        if not isinstance(right, Prop) or not isinstance(result, Prop):
            return None
        found = replaced(result, right, TOP)
        return found if isinstance(found, Prop) and found.dimension else None
    if not left.dimension:
        raise TypingError(
            "the left side of a tensor product must be a vector",
            (place.span, f"its left side proves {sketch_prop(left)}"),
            notes=[_USE_KRON if left.head == IMPLIES else _VECTORS],
        )
    return left
