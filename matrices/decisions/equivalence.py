"""Observational equivalence (Remark 5.13). docs/equivalence.md has the argument."""

from __future__ import annotations

from collections.abc import Iterator

import logic
from logic.elaboration.checking import check_linear_proof
from logic.elaboration.coercion import as_prop
from logic.errors import TypingError
from logic.kernel.props import BANG, FORALL, IMPLIES, Prop
from logic.kernel.terms import App, Bang, LetBang, Sum, Term, TypeApp, TypeLam
from logic.kernel.theorems import Theorem
from logic.limits import FLOAT_TOLERANCE
from logic.scalars import ZERO, Scalar, Tolerance, UndecidedError
from logic.scalars.printing import sketch
from logic.support.walks import nodes
from logic.syntax.printer import sketch_term
from logic.syntax.prop_printer import sketch_prop
from matrices.decisions.answers import (
    Decision,
    Suspect,
    decided,
    differences,
    tolerance_among,
    undecided,
    valid_tolerance,
)
from matrices.decisions.denotation import Coordinate, coordinates
from matrices.decisions.observers import observer
from matrices.proofs.extraction import Proof, checked, entries_of, instance, linear, matrix_of

# A proposition, the places where two proofs of it may differ, and the tolerance for floats.
_Comparison = tuple[Prop, Iterator[Suspect[Coordinate]], Tolerance]
_WITHOUT_COORDINATES = (Bang, LetBang, TypeLam, TypeApp)


def equivalent(
    left: Proof, right: Proof, prop: Prop | str | None = None, *, tolerance: float = FLOAT_TOLERANCE
) -> Decision:
    """Whether no linear observer that does not measure tells two closed proofs apart.

    The witness is such an observer: a proof of `A -> Top` that reduces them to different scalars.
    Yes holds for every proposition in place of an atom, and every value of a parameter. Floats
    may differ by `tolerance` times the largest coordinate.
    """
    tolerance = valid_tolerance(tolerance)
    theorems = checked(left, prop), checked(right, prop)
    common = common_prop(*theorems) if prop is None else as_prop(prop)
    first, second = (theorem.term for theorem in theorems)
    if first == second:
        return Decision(common)
    has_basis = not any(part.head in (BANG, FORALL) for part in nodes(common))
    forms = (type(node) for term in (first, second) for node in nodes(term))
    if not has_basis or any(form in _WITHOUT_COORDINATES for form in forms):
        # A normal form has ! and ∀ only where its proposition has them, or after an `absurd`.
        first, second = (logic.normalize(theorem) for theorem in theorems)
        if first == second:
            return Decision(common)
    if not has_basis:
        raise undecided(
            "the proofs have different normal forms",
            f"{sketch_prop(common)} has ! or forall in it, so it has no finite basis",
        )
    smallest = instance(common)
    sides = smallest.parts if smallest.head == IMPLIES else (smallest,)
    compare = _by_matrices if all(side.dimension for side in sides) else _by_coordinates
    compared, suspects, allowed = compare(first, second, common, tolerance)

    def observe(coordinate: Coordinate) -> Decision | UndecidedError | tuple[Scalar, Scalar]:
        if (built := observer(compared, coordinate)) is None:
            return undecided(
                "the proofs denote different vectors, but no observer is found that shows it",
                f"the decision is complete only without Bot and <>, unlike {sketch_prop(common)}",
            )
        witness, observed = logic.normalize(check_linear_proof(built[0])), built[1]
        a, b = (entries_of(App((witness, theorem.term))).entry(0) for theorem in theorems)
        if allowed.times(0.5).equal(a, b) is not False:
            return a, b
        reason = (
            f"the observer {sketch_term(witness)} gives {sketch(a)} "
            f"for the first proof and {sketch(b)} for the second"
        )
        if (a.names or b.names) and (names := (a - b).names):
            reason += f", which differ for some values of {', '.join(sorted(names))}"
        return Decision(observed, witness, reason)

    return decided(common, suspects, allowed, observe)


def common_prop(left: Theorem, right: Theorem) -> Prop:
    """The most general proposition that both prove, which is what their sum proves."""
    try:
        return check_linear_proof(Sum((left.term, right.term))).prop
    except TypingError:
        raise TypingError(
            f"only proofs of one proposition are compared, but these prove "
            f"{sketch_prop(left.prop)} and {sketch_prop(right.prop)}",
            (left.term.span, ""),
            (right.term.span, ""),
        ) from None


def _by_matrices(first: Term, second: Term, prop: Prop, tolerance: float) -> _Comparison:
    """A map between vectors treats each entry of an atom alike, so ⊤ stands for any atom."""
    prop = instance(prop)
    left, right = (matrix_of(linear(term, prop)) for term in (first, second))
    allowed = tolerance_among(tolerance, left, right)
    is_map = prop.head == IMPLIES
    places = (
        (frozenset((leaf, None) for leaf in ((j, left.width + i) if is_map else (i,))), a, b)
        for (i, j), a, b in differences(left, right, allowed)
    )
    return prop, places, allowed


def _by_coordinates(first: Term, second: Term, prop: Prop, tolerance: float) -> _Comparison:
    left, right = coordinates(first, prop), coordinates(second, prop)
    allowed = Tolerance.among([*left.values(), *right.values()], tolerance)
    pairs = ((place, left.get(place, ZERO), right.get(place, ZERO)) for place in left | right)
    return prop, ((place, a, b) for place, a, b in pairs if not allowed.equal(a, b)), allowed
