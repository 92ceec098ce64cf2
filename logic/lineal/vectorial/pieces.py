"""The summands of a term during elaboration, and how the rules ∀E and ∀I change their types."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from logic.lineal.terms import Term
from logic.lineal.types import (
    Atom,
    Superposition,
    Type,
    instantiate,
    quantifiers,
    quantify,
    substitute_under,
    units,
)
from logic.lineal.vectorial.derivations import Evidence, Linear, Quantification
from logic.lineal.vectorial.unification import Solver, Unknown, Variable
from logic.scalars import Scalar
from logic.support.recursion import Recursion


@dataclass
class Piece:
    """A summand. An abstraction or `0` has no `type` while it waits to be told one.

    ∀E and ∀I treat all the unit types of a piece alike, but each piece in its own way.
    The unknowns born at `since` or later are its own.
    """

    weight: Scalar
    term: Term
    since: int
    type: Type | None = None
    evidence: Evidence | None = None
    variables: Sequence[Type] = field(default_factory=list)  # for a last ∀I, which `fit` chooses
    whole: bool = True  # whether it stands alone, outside any sum or multiple
    before: Type | None = None  # its type before any ∀E, for messages

    def conclude(self) -> Evidence | None:
        if self.evidence is None or not self.variables:
            return self.evidence
        return Quantification(self.evidence, (), self.variables)


# A weight, its piece, and which of the piece's unit types it has, if that is known.
Slot = tuple[Scalar, Piece, int, Type | None]


def combined(pieces: Sequence[Piece]) -> Evidence:
    premises = [piece.conclude() for piece in pieces]
    return premises[0] if pieces[0].whole and premises[0] is not None else Linear(premises)


def instantiate_piece(piece: Piece, solver: Solver) -> None:
    """∀E with new unknowns, as often as all the unit types allow."""
    if piece.type is None or piece.evidence is None:
        return
    whole = solver.head(piece.type)
    if type(whole) is Superposition:
        whole = solver.solved(whole)
    count = min(len(quantifiers(unit)) for unit in units(whole))
    values = [solver.unknown() for _ in range(count)]
    piece.before, piece.type = piece.before or whole, whole
    if values:
        piece.type = instantiate(whole, values, solver.budget)
        piece.evidence = Quantification(piece.evidence, values, ())


def generalise_piece(piece: Piece, solver: Solver) -> None:
    """∀I for each of its own unknowns, if the piece has one unit type."""
    if piece.type is None or piece.evidence is None or len(units(piece.type)) > 1:
        return
    if variables := solver.generalise(piece.type, piece.since):
        piece.type = quantify(solver.solved(piece.type), variables, solver.budget)
        piece.evidence = Quantification(piece.evidence, (), variables)


def fresh_variables(goal: Type, names: Sequence[str], since: int, solver: Solver) -> list[Type]:
    """Variables for ∀I, which the unknowns of the goal will not be able to mention."""
    if names:
        solver.age(goal, since - 1)
    return [Atom((), Variable(name, since)) for name in names]


def fit(piece: Piece, unit: Type, goal: Type, solver: Solver, *, first: bool) -> Recursion[bool]:
    """Make a unit type of the piece the goal. The `first` decides how often ∀I is used."""
    unit, goal = solver.head(unit), solver.head(goal)
    if unit is goal and (first or not piece.variables):
        piece.variables = []
        return True
    names = quantifiers(goal)
    if first:
        count = 0 if type(unit) is Unknown else max(0, len(names) - len(quantifiers(unit)))
        piece.variables = fresh_variables(goal, names[:count], piece.since, solver)
    elif len(names) < len(piece.variables):
        return False
    elif piece.variables:
        solver.age(goal, piece.since - 1)
    opened = substitute_under(goal, piece.variables, solver.budget)
    return (yield solver.unify(unit, opened))  # type: ignore[no-any-return]
