"""Finding the evidence for a function with its arguments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from logic.lineal.terms import App, Lam, Null, Term
from logic.lineal.types import (
    Arrow,
    Superposition,
    Type,
    atoms,
    components,
    replace_atoms,
    superpose,
    units,
)
from logic.lineal.vectorial import diagnostics
from logic.lineal.vectorial.antiunification import common_shape
from logic.lineal.vectorial.derivations import Application, Evidence, pieces
from logic.lineal.vectorial.guessing import Guess
from logic.lineal.vectorial.pieces import Piece, combined, instantiate_piece
from logic.lineal.vectorial.unification import Unknown
from logic.scalars import ONE, ZERO, Scalar
from logic.support.recursion import Recursion

if TYPE_CHECKING:
    from logic.lineal.vectorial.elaboration import Elaborator, Typed


class Spine:
    def __init__(self, elaborator: Elaborator, term: Term) -> None:
        self.elaborator = elaborator
        self.solver, self.budget = elaborator.solver, elaborator.budget
        self.since = self.solver.tick()
        self.calls: list[Term] = []  # the innermost first
        while type(term) is App:
            self.calls.append(term)
            term = elaborator.unfolded(term.parts[0])
        self.calls.reverse()
        self.head = term

    def infer(self, goal: Type | None = None) -> Recursion[Typed]:
        """The `goal` only guides the choice of a type for the function."""
        elaborator = self.elaborator
        arguments: list[list[Piece]] = []
        for call in self.calls:
            arguments.append((yield elaborator.split(call.parts[1])))
        hints = yield self._hints(arguments)
        yield self._hint_shapes(arguments, hints)
        if goal is None or any(_width(argument) > 1 for argument in arguments):
            function = yield elaborator.split(self.head)
            yield elaborator.settle(function, general=False, hints=hints[::-1])
        else:
            wanted = self._wanted(goal, arguments, hints)
            evidence = yield elaborator.check(self.head, wanted)
            function = [Piece(ONE, self.head, self.since, wanted, evidence)]
        for call, argument in zip(self.calls, arguments, strict=True):
            whole, evidence = yield self._apply(call, function, argument)
            function = [Piece(ONE, call, self.since, whole, evidence)]
        return whole, evidence

    def _hints(self, arguments: Sequence[list[Piece]]) -> Recursion[list[Type | None]]:
        """In a redex, a variable takes the type of its argument, if that has one unit type."""
        hints: list[Type | None] = [None] * len(arguments)
        binder = self.head
        if type(binder) is Lam and self.solver.guesses.says(Guess.FUNCTION_FIRST, id(binder)):
            return hints
        for k, argument in enumerate(arguments):
            if type(binder) is not Lam:
                break
            if binder.label.type is None and _width(argument) == 1:
                yield self.elaborator.settle(argument, general=True)
                hints[k] = hint = next(units(piece.type)[0] for piece in argument if piece.type)
                self.solver.age(hint, self.since - 1)
            binder = binder.parts[0]
        return hints

    def _hint_shapes(
        self, arguments: Sequence[list[Piece]], hints: list[Type | None]
    ) -> Recursion[None]:
        """A domain of which each unit type of the argument is an instance, as in Example 3.3."""
        solver = self.solver
        heads = (self.elaborator.unfolded(term) for _, term in pieces(self.head, self.budget))
        if all(type(head) is not Lam for head in heads):
            return
        for k, argument in enumerate(arguments):
            wanted = not hints[k] and _width(argument)
            if wanted and solver.guesses.says(Guess.COMMON_SHAPE, id(self.calls[k])):
                yield self.elaborator.settle(argument, general=True)
                found = [solver.solved(piece.type) for piece in argument if piece.type]
                for whole in found:
                    solver.age(whole, self.since - 1)
                hints[k] = common_shape([u for whole in found for u in units(whole)], solver)

    def _wanted(
        self, goal: Type, arguments: Sequence[list[Piece]], hints: Sequence[Type | None]
    ) -> Type:
        """A type for the function that would give the goal."""
        own = _weight([Piece(a, term, 0) for a, term in pieces(self.head, self.budget)])
        factor = own
        for argument in arguments:
            factor *= _weight(argument)
        wanted = superpose((a / factor if factor else ONE, unit) for a, unit in components(goal))
        for hint in reversed(hints):
            wanted = Arrow((hint or self.solver.unknown(), wanted))
        return superpose([(own, wanted)])

    def _apply(
        self, call: Term, function: Sequence[Piece], argument: Sequence[Piece]
    ) -> Recursion[Typed]:
        """→E."""
        elaborator, solver, budget = self.elaborator, self.solver, self.budget
        domain, codomain = yield self._arrow(call, function)
        variables = []
        if _width(argument) > 1:
            variables = solver.generalise(Arrow((domain, codomain)), self.since)
        if variables:
            domain, codomain = solver.solved(domain), solver.solved(codomain)
        slots = elaborator.slots(argument, [solver.unknown() if domain in variables else domain])
        instances: list[list[Type]] = []
        results: list[tuple[Scalar, Type]] = []
        # Equal unit types of the argument are one summand, so they must share their instance.
        loose = variables and set(variables).difference(atoms(domain))
        chosen: dict[Type, list[Type]] = {}
        for slot in slots:
            instances.append([solver.unknown() for _ in variables])
            values = dict(zip(variables, instances[-1], strict=True))
            goal, snapshot = replace_atoms(domain, values, budget), solver.snapshot()
            if not (yield elaborator.fill(slot, goal)):
                solver.restore(snapshot)
                raise diagnostics.wrong_argument(slot, goal, solver)
            if loose:
                earlier = chosen.setdefault(solver.solved(goal), instances[-1])
                for pair in zip(earlier, instances[-1], strict=True):
                    yield solver.unify(*pair)
            results.append((slot[0], replace_atoms(codomain, values, budget)))
        if not slots:
            yield elaborator.inhabit(argument[0], [domain])
            instances, results = [[*variables]], [(ZERO, codomain)]
        evidence: Evidence = Application(
            combined(function), combined(argument), variables, instances
        )
        whole = superpose(results, budget)
        return solver.solved(whole) if type(whole) is Superposition else whole, evidence

    def _arrow(self, call: Term, function: Sequence[Piece]) -> Recursion[tuple[Type, Type]]:
        """The common domain of the function's unit types, and the sum of their codomains."""
        solver = self.solver
        arrows: list[tuple[Scalar, Type]] = []
        for piece in function:
            instantiate_piece(piece, solver)
            for a, unit in components(piece.type) if piece.type else ():
                if type(unit := solver.head(unit)) is Unknown:
                    birth = unit.label.birth
                    solver.assign(unit, Arrow((solver.unknown(birth), solver.unknown(birth))))
                if type(unit := solver.head(unit)) is not Arrow:
                    raise diagnostics.not_a_function(piece, solver)
                arrows.append((piece.weight if a is ONE else piece.weight * a, unit))
        domain = arrows[0][1].parts[0]
        for _, arrow in arrows[1:]:
            snapshot = solver.snapshot()
            if not (yield solver.unify(domain, arrow.parts[0])):
                solver.restore(snapshot)
                raise diagnostics.no_common_domain(call.parts[0], domain, arrow.parts[0], solver)
        return domain, superpose(((a, arrow.parts[1]) for a, arrow in arrows), self.budget)


def _width(found: Sequence[Piece]) -> int:
    """How many unit types the pieces have between them."""
    return sum(len(units(p.type)) if p.type else type(p.term) is not Null for p in found)


def _weight(found: Sequence[Piece]) -> Scalar:
    """The sum of the coefficients."""
    weight: Scalar = ZERO
    for piece in found:
        if piece.type:
            weight += piece.weight * sum((a for a, _ in components(piece.type)), ZERO)
        elif type(piece.term) is not Null:
            weight += piece.weight
    return weight
