"""Finding the evidence for a judgement, by checking and inferring in turn.

Nothing here is trusted: `derivations` verifies what is found.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

from logic.lineal.nodes import ANNOTATED
from logic.lineal.terms import RELEASE, Ann, App, Def, Lam, Null, Scaled, Sum, Term, Var
from logic.lineal.types import (
    IDENTITY,
    Arrow,
    Atom,
    Type,
    atoms,
    components,
    quantifiers,
    replace_atoms,
    substitute_under,
    superpose,
    units,
)
from logic.lineal.vectorial import diagnostics
from logic.lineal.vectorial.applications import Spine
from logic.lineal.vectorial.derivations import (
    Abstraction,
    Axiom,
    Evidence,
    Lemma,
    Linear,
    Quantification,
    Zero,
    pieces,
)
from logic.lineal.vectorial.guessing import Guess, Mismatch
from logic.lineal.vectorial.inhabitants import Search
from logic.lineal.vectorial.pieces import (
    Piece,
    Slot,
    combined,
    fit,
    fresh_variables,
    generalise_piece,
    instantiate_piece,
)
from logic.lineal.vectorial.unification import Matching, Solver, Unknown
from logic.scalars import ONE, ZERO
from logic.support.recursion import Recursion

Typed = tuple[Type, Evidence]


class Elaborator:
    """An annotation's atom means the enclosing quantifier of its name, unless it is `fixed`."""

    def __init__(self, hypotheses: Mapping[str, Type], fixed: Container[Atom], solver: Solver):
        self.hypotheses, self.fixed, self.solver = hypotheses, fixed, solver
        self.budget, self.guesses = solver.budget, solver.guesses
        self.bound: list[Type] = []
        self._scoped: Mapping[Atom, Type] = {}

    def infer(self, term: Term, *, general: bool = False) -> Recursion[Typed]:
        """With `general`, or in a linear combination, each summand is made polymorphic."""
        found = yield self.split(term)
        yield self.settle(found, general=general or type(term) in (Sum, Scaled))
        whole = superpose(((p.weight, p.type) for p in found if p.type), self.budget)
        return whole, combined(found)

    def split(self, term: Term) -> Recursion[list[Piece]]:
        """The summands, with the types of those that need not be told one."""
        found = []
        for weight, part in pieces(term, self.budget):
            whole, part = part is term, self.unfolded(part)
            found.append(piece := Piece(weight, part, self.solver.tick(), whole=whole))
            if type(part) is Var:
                piece.type, piece.evidence = self.bound[-1 - part.label], Axiom()
            elif type(part) not in (Lam, Null):
                piece.type, piece.evidence = yield self._infer_piece(part)
        return found

    def settle(
        self, found: Sequence[Piece], *, general: bool, hints: Sequence[Type | None] = ()
    ) -> Recursion[None]:
        """Infer the types that pieces wait for. `hints` are for the binders, the first last."""
        for piece in found:
            if type(piece.term) is Lam and piece.type is None:
                piece.since = self.solver.tick()
                piece.type, piece.evidence = yield self._infer_abstraction(piece.term, [*hints])
            if general and self.keeps_polymorphic(piece):
                generalise_piece(piece, self.solver)
            elif general:
                instantiate_piece(piece, self.solver)
        if all(type(piece.term) is Null for piece in found):
            witness = Zero(RELEASE, (yield self.check(RELEASE, IDENTITY)))
            found[0].type, found[0].evidence = superpose([(ZERO, IDENTITY)]), witness

    def keeps_polymorphic(self, piece: Piece) -> bool:
        if piece.type is None or not self.solver.head(piece.type).parts:
            return True
        return not self.guesses.says(Guess.INSTANTIATE, id(piece.term))

    def unfolded(self, term: Term) -> Term:
        """The body of a definition that is to be checked anew; else the term."""
        while type(term) is Def:
            declared = type(term.parts[0]) is Ann
            if term.label.proved and (declared or not self.guesses.says(Guess.UNFOLD, id(term))):
                break
            term = term.parts[0]
        return term

    def _infer_piece(self, term: Term) -> Recursion[Typed]:
        self.budget.spend(2)
        if type(term) is App:
            return (yield Spine(self, term).infer())  # type: ignore[no-any-return]
        if type(term) is Def:
            return self._lemma(term)
        if type(term) is Ann:
            stated = replace_atoms(term.label, self._scoped, self.budget)
            return stated, (yield self.check(term.parts[0], stated))
        if type(term) in (Sum, Scaled):
            return (yield self.infer(term))  # type: ignore[no-any-return]
        return self.hypotheses[term.label], Axiom()

    def _lemma(self, term: Term) -> Typed:
        values = {atom: self.solver.unknown() for atom in atoms(term.label.proved)}
        return replace_atoms(term.label.proved, values, self.budget), Lemma(values, term.label)

    def _infer_abstraction(self, term: Term, hints: list[Type | None]) -> Recursion[Typed]:
        self.budget.spend(2)
        hint = hints.pop() if hints else None
        domain = self._stated_domain(term) or hint or self.solver.unknown()
        self.bound.append(domain)
        if type(term.parts[0]) is Lam and term.label.name:
            whole, body = yield self._infer_abstraction(term.parts[0], hints)
        else:
            # The branches of a test then have the same quantifiers, whatever they hold.
            whole, body = yield self.infer(term.parts[0], general=not term.label.name)
        return Arrow((self.bound.pop(), whole)), Abstraction(domain, body)

    def _stated_domain(self, term: Term) -> Type | None:
        stated: Type | None = term.label.type
        return stated and replace_atoms(stated, self._scoped, self.budget)

    def check(self, term: Term, goal: Type) -> Recursion[Evidence]:
        term = self.unfolded(term)
        if type(term) is Lam and units(goal)[0] is goal:
            return (yield self._check_abstraction(term, goal))  # type: ignore[no-any-return]
        if type(term) is App and self.guesses.says(Guess.FROM_RESULT, id(term)):
            since = self.solver.tick()
            opened, variables = self.opened(goal, since)
            whole, evidence = yield Spine(self, term).infer(opened)
            found = [Piece(ONE, term, since, whole, evidence)]
            return Quantification((yield self._match(term, found, opened)), (), variables)
        return (yield self._match(term, (yield self.split(term)), goal))  # type: ignore[no-any-return]

    def opened(self, goal: Type, since: int) -> tuple[Type, list[Type]]:
        goal = self.solver.head(goal)
        variables = fresh_variables(goal, quantifiers(goal), since, self.solver)
        return substitute_under(goal, variables, self.budget), variables

    def _check_abstraction(self, term: Term, goal: Type) -> Recursion[Evidence]:
        solver, outer = self.solver, self._scoped
        self.budget.spend(2)
        arrow, variables = self.opened(goal, solver.tick())
        if type(arrow := solver.head(arrow)) is Unknown:
            found = [Piece(ONE, term, solver.tick())]
            yield self.settle(found, general=True)
            return Quantification((yield self._match(term, found, arrow)), (), variables)
        if type(arrow) is not Arrow:
            raise Mismatch(term.span, "an abstraction cannot have type {}", solver.solved(goal))
        if variables and term.features & ANNOTATED:
            named = {Atom((), str(variable.label)): variable for variable in variables}
            self._scoped = {**outer, **{x: v for x, v in named.items() if x not in self.fixed}}
            self.budget.spend(len(self._scoped))
        domain, codomain = arrow.parts
        if (stated := self._stated_domain(term)) and not (yield solver.unify(stated, domain)):
            message = "the variable is given type {}, but {} is expected"
            raise Mismatch(term.span, message, stated, solver.solved(domain))
        self.bound.append(domain)
        evidence = Abstraction(domain, (yield self.check(term.parts[0], codomain)))
        self.bound.pop()
        self._scoped = outer
        return Quantification(evidence, (), variables) if variables else evidence

    def slots(self, found: Sequence[Piece], goals: Sequence[Type]) -> list[Slot]:
        """Use ∀E on each piece, unless its type can be among the goals as it is."""
        solver = self.solver
        unconstrained = any(type(solver.head(goal)) is Unknown for goal in goals)
        listed: list[Slot] = []
        exact = set(goals) if any(piece.type for piece in found) else set()
        for piece in found:
            if piece.type is None:
                listed += [(piece.weight, piece, 0, None)] * (type(piece.term) is Lam)
                continue
            ready = unconstrained or all(unit in exact for unit in units(piece.type))
            if not ready or not self.keeps_polymorphic(piece):
                instantiate_piece(piece, solver)
            elif unconstrained:
                generalise_piece(piece, solver)
            for k, (a, unit) in enumerate(components(piece.type)):
                listed.append((piece.weight if a is ONE else piece.weight * a, piece, k, unit))
        return listed

    def fill(self, slot: Slot, goal: Type) -> Recursion[bool]:
        """Give the slot a unit type. An abstraction that cannot have it raises a Mismatch."""
        _, piece, k, unit = slot
        if unit is None:
            piece.evidence = yield self._check_abstraction(piece.term, goal)
            return True
        return (yield fit(piece, unit, goal, self.solver, first=not k))  # type: ignore[no-any-return]

    def _match(self, term: Term, found: Sequence[Piece], goal: Type) -> Recursion[Evidence]:
        solver = self.solver
        goal = solver.solved(goal) if units(goal)[1:] else goal
        slots, goals = self.slots(found, units(goal)), units(goal)
        zeros = [piece for piece in found if type(piece.term) is Null and not piece.type]
        depth, scoped = len(self.bound), self._scoped

        def fits(j: int, k: int) -> Recursion[bool]:
            try:
                return (yield self.fill(slots[j], goals[k]))  # type: ignore[no-any-return]
            except Mismatch:
                if len(goals) == 1:
                    raise
                del self.bound[depth:]
                self._scoped = scoped
                return False

        matching = Matching(solver, [(a, unit) for a, _, _, unit in slots], goal, onto=not zeros)
        if not (yield matching.search(fits)):
            raise diagnostics.unmatched(term, slots, matching, solver)
        if missing := [unit for unit, uses in zip(goals, matching.uses, strict=True) if not uses]:
            yield self.inhabit(zeros[0], missing)
        return combined(found)

    def inhabit(self, zero: Piece, wanted: Sequence[Type]) -> Recursion[None]:
        """Give `0` these unit types."""
        witnesses, premises = [], []
        for unit in wanted:
            if (witness := (yield Search(self).witness(unit))) is None:
                raise diagnostics.uninhabited(zero.term, self.solver.solved(unit))
            premises.append((yield self.check(witness, unit)))
            witnesses.append(Ann((witness,), unit))
        zero.evidence = Zero(Sum(tuple(witnesses)), Linear(premises))
