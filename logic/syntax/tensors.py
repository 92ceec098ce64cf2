"""The tensor product of section 7, and the notation `t ⊗ u` for it.

The product is bilinear, so its proof is curried, and there is one for each shape of `t`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from logic.diagnostics import wording as complaints
from logic.errors import TypingError
from logic.kernel.inference import Inference, Premise
from logic.kernel.props import AND, IMPLIES, SUP, TOP, Prop
from logic.kernel.systems import FREE
from logic.kernel.terms import App, Def, Free, Term
from logic.kernel.theorems import name_unknowns
from logic.kernel.unification import Type, Unknown, rebuild
from logic.support.recursion import Recursion, run
from logic.syntax.parser import TENSOR, template
from logic.syntax.prop_printer import sketch_prop
from logic.terms.shapes import replaced, require_vector

_HALVES = {
    AND: "t u. <fst(t, y. {} y u), snd(t, z. {} z u)>",
    SUP: "t u. [sup1(t, y. {} y u), sup2(t, z. {} z u)]",
}


def tensor(shape: Prop) -> Term:
    """The proof of `shape -> A -> shape[A/Top]` that puts a multiple of u at each entry of t."""
    require_vector(shape)
    done: dict[Prop, Term] = {TOP: template("\\t u. scale(t, u)")}

    def build(part: Prop) -> Recursion[Term]:
        if part not in done:
            left, right = (yield build(part.parts[0])), (yield build(part.parts[1]))
            if left is right:
                # Passing the half as an argument keeps even the printed proof short.
                done[part] = App((_doubling(part.head), left))
            else:
                done[part] = template("\\" + _HALVES[part.head].format("f", "g"), f=left, g=right)
        return done[part]

    return Def((run(build(shape)),), f"tensor({sketch_prop(shape)})")


@cache
def _doubling(connective: str) -> Term:
    return Def((template("\\f " + _HALVES[connective].format("f", "f")),), "doubling")


class _Survey(Inference):
    """Infers all that it can while the products are unknown, and notes what each must prove."""

    def __init__(self, context: Mapping[str, Prop]) -> None:
        super().__init__(context)
        self.products: list[tuple[Term, tuple[Type, Type, Type]]] = []
        self.undefined: list[Term] = []
        self._guesses: defaultdict[str, Type] = defaultdict(Unknown)

    def premises(self, term: Term, goal: Type, guess: Type = TOP) -> tuple[Premise, ...]:
        if type(term) is not Free or term.label in self.context:
            return super().premises(term, goal, guess)
        if term.label == TENSOR:
            left, rest = self.split(term, goal, IMPLIES)
            right, result = self.split(term, rest, IMPLIES)
            self.products.append((term, (left, right, result)))
        else:
            self.undefined.append(term)
            self.require(term, goal, self._guesses[term.label])
        return ()


def elaborate_tensors(term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
    """The term with each `⊗` replaced by the product for the shape of its left side."""
    survey = _Survey(context)
    survey.solve(term, Unknown() if prop is None else prop)
    chosen: dict[int, Term] = {}
    proofs = cache(tensor)
    waiting = survey.products[::-1]
    while waiting:
        for place, (left, right, result) in waiting:
            survey.refuse_circular()
            if (shape := _shape(place, left, right, result)) is not None:
                chosen[id(place)] = Def((proofs(shape),), proofs(shape).label, (), place.span)
                survey.require(place, left, shape)
                survey.require(place, result, replaced(shape, TOP, right))
        unsettled = [product for product in waiting if id(product[0]) not in chosen]
        if len(unsettled) == len(waiting):
            if survey.undefined:
                raise complaints.unbound(survey.undefined[0], context)
            raise TypingError(
                "the shape of the left side of this tensor product is not known",
                (waiting[0][0].span, ""),
                notes=["give it, as in (t : Q 2) ⊗ u"],
            )
        waiting = unsettled
    return _with_products(term, chosen)


def _shape(place: Term, *types: Type) -> Prop | None:
    """The shape of the left side, from itself or else from the right side and the result."""
    left, right, result = rebuild(types, lambda unknown: unknown)
    if not isinstance(left, Prop):
        if not isinstance(right, Prop) or not isinstance(result, Prop):
            return None
        found = replaced(result, right, TOP)
        return found if isinstance(found, Prop) and found.dimension else None
    if not left.dimension:
        raise TypingError(
            "the left side of a tensor product must be a vector",
            (place.span, f"its left side proves {sketch_prop(name_unknowns([left])[0])}"),
            notes=["vector propositions are built from Top with & and @"],
        )
    return left


def _with_products(root: Term, done: dict[int, Term]) -> Term:
    def visit(term: Term) -> Recursion[Term]:
        if id(term) not in done and term.features & FREE and term.parts:
            parts = []
            for part in term.parts:
                parts.append((yield visit(part)))
            done[id(term)] = term.with_parts(tuple(parts))
        return done.get(id(term), term)

    return run(visit(root))
