"""Why elaboration is stuck, in the user's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from logic.errors import TypingError
from logic.lineal.nodes import UNKNOWN
from logic.lineal.terms import Term
from logic.lineal.types import Atom, Forall, Type, atoms, components, superpose, units
from logic.lineal.vectorial.guessing import Mismatch
from logic.lineal.vectorial.pieces import Piece, Slot
from logic.lineal.vectorial.unification import Matching, Solver, Unknown, Variable, variable_names
from logic.scalars import ZERO
from logic.support.rewriting import rewrite
from logic.terms.atoms import primed

_ANNOTATE = "if a type must be polymorphic or a sum here, state it: (t : T), or \\(x : U). t"


def not_a_function(piece: Piece, solver: Solver) -> Mismatch:
    whole = solver.solved(piece.before or Atom())
    uneven = any(type(unit) is Forall for unit in units(piece.type or whole))
    notes = ["∀E applies to every summand of a type at once, so they need as many quantifiers"]
    message = "this is applied to an argument, but it has type {}"
    return Mismatch(piece.term.span, message, whole, notes=notes * uneven)


def no_common_domain(term: Term, first: Type, second: Type, solver: Solver) -> Mismatch:
    return Mismatch(
        term.span,
        "a sum of functions needs one common domain, but these take {} and {}",
        solver.solved(first),
        solver.solved(second),
    )


def wrong_argument(slot: Slot, goal: Type, solver: Solver) -> Mismatch:
    piece = slot[1]
    found = solver.solved(piece.before or piece.type or goal)
    message = "this argument has type {}, but the function takes {}"
    return Mismatch(piece.term.span, message, found, solver.solved(goal))


def uninhabited(zero: Term, unit: Type) -> Mismatch:
    return Mismatch(
        zero.span,
        "0 has type 0 * U only if some term has type U, and none was found for {}",
        unit,
        notes=["if t is such a term, write 0 * t"],
    )


def unmatched(term: Term, slots: Sequence[Slot], matching: Matching, solver: Solver) -> Mismatch:
    goal, chosen = solver.solved(matching.goal), matching.longest
    message = "this has type {}, but {} is expected"
    if len(chosen) == len(slots):
        listed = [(slot[0], units(matching.goal)[k]) for slot, k in zip(slots, chosen, strict=True)]
        if not listed:
            return Mismatch(term.span, "0 cannot have type {}: a coefficient is not 0", goal)
        found = solver.solved(superpose(listed))
    else:
        pieces = list({id(piece): piece for _, piece, _, _ in slots}.values())
        known = [(p.weight, whole) for p in pieces if (whole := p.before or p.type)]
        if len(known) < len(pieces):
            culprit = slots[len(chosen)][1].term
            return Mismatch(culprit.span, "this has none of the unit types in {}", goal)
        found = solver.solved(superpose(known))
    differences = components(superpose([(ZERO + 1, found), (ZERO - 1, goal)]))
    notes = ["0 * T is not neutral: a type keeps each summand, even with coefficient 0"]
    zeros_only = not any(a for a, _ in differences) and found != goal
    return Mismatch(term.span, message, found, goal, notes=notes * zeros_only)


def explained(mismatch: Mismatch, show: Callable[[Type], str]) -> TypingError:
    """Unknowns are shown as ?X, and variables that share a name are told apart by primes."""
    taken = {atom.name for atom in atoms(*mismatch.types) if type(atom.label) is not Variable}
    fresh = variable_names()
    names: dict[Variable, Type] = {}

    def named(node: Type, _: int) -> Type:
        if type(node.label) is not Variable:
            return node
        if node.label not in names:
            name = f"?{next(fresh)}" if type(node) is Unknown else node.label.name
            taken.add(name := primed(name, taken))
            names[node.label] = Atom((), name)
        return names[node.label]

    shown = [show(rewrite(t, lambda node, _: node.features, named)) for t in mismatch.types]
    notes = [*mismatch.notes, *[_ANNOTATE] * any(t.features & UNKNOWN for t in mismatch.types)]
    return TypingError(mismatch.message.format(*shown), (mismatch.span, ""), notes=notes)
