"""A bounded search for a term of a given type, which the rule 0_I asks for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from logic.lineal import limits
from logic.lineal.terms import RELEASE, Binder, Free, Lam, Scaled, Term, Var, assemble
from logic.lineal.types import Arrow, Type, components, quantifiers, substitute_under
from logic.lineal.vectorial.unification import Unknown
from logic.scalars import ONE, Scalar
from logic.support.recursion import Recursion

if TYPE_CHECKING:
    from logic.lineal.vectorial.elaboration import Elaborator


class Search:
    def __init__(self, elaborator: Elaborator) -> None:
        self.solver, self.budget = elaborator.solver, elaborator.budget
        self.opened = elaborator.opened
        self.hypotheses, self.bound = elaborator.hypotheses, elaborator.bound
        self.give_up = self.budget.spent + limits.INHABITANT_STEPS

    def witness(self, goal: Type) -> Recursion[Term | None]:
        """A candidate, which has yet to be checked."""
        self.give_up += limits.STEPS_PER_NODE * min(goal.size, limits.INHABITANT_STEPS)
        for depth in range(1, limits.INHABITANT_DEPTH + 1):
            snapshot = self.solver.snapshot()
            found: Term | None = yield self._introduce(goal, depth)
            self.solver.restore(snapshot)
            if found:
                return found
        return None

    def _introduce(self, goal: Type, depth: int) -> Recursion[Term | None]:
        goal = self.solver.head(self.opened(goal, self.solver.tick())[0])
        found: Term | None = None
        if type(goal) is Arrow:
            self.bound.append(goal.parts[0])
            terms = []
            for a, unit in components(goal.parts[1]):
                terms.append((a, (yield self._introduce(unit, depth))))
            self.bound.pop()
            if all(term for _, term in terms):
                return Lam((assemble(terms),), Binder("x"))
        # An arrow is met again by each abstraction around it, so only atoms are pursued deeply.
        found = yield self._eliminate(goal, min(depth, 2) if type(goal) is Arrow else depth)
        return found or (RELEASE if type(goal) is Unknown else None)

    def _eliminate(self, goal: Type, depth: int) -> Recursion[Term | None]:
        """A variable, applied to as many arguments as it takes to give the goal."""
        self.budget.spend(len(self.bound) + len(self.hypotheses))
        heads: list[tuple[Term, Type]] = [(Free((), x), u) for x, u in self.hypotheses.items()]
        heads += [(Var((), k), unit) for k, unit in enumerate(reversed(self.bound))]
        for head, unit in heads:
            if self.budget.spent > self.give_up:
                break
            snapshot = self.solver.snapshot()
            if found := (yield self._applied(head, unit, goal, depth)):
                return found  # type: ignore[no-any-return]
            self.solver.restore(snapshot)
        return None

    def _applied(self, term: Term, unit: Type, goal: Type, depth: int) -> Recursion[Term | None]:
        solver = self.solver
        domains: list[Type] = []
        factor: Scalar = ONE
        while True:
            unit = solver.head(unit)
            values = [solver.unknown() for _ in quantifiers(unit)]
            unit = solver.head(substitute_under(unit, values, self.budget))
            snapshot = solver.snapshot()
            if (yield solver.unify(unit, goal)):
                break
            solver.restore(snapshot)
            if type(unit) is not Arrow or depth == 1:
                return None
            domains.append(unit.parts[0])
            (a, unit), *others = components(unit.parts[1])
            if others or not a:
                return None
            factor *= a
        for domain in domains:
            if (argument := (yield self._introduce(domain, depth - 1))) is None:
                return None
            term = term(argument)
        return term if factor == ONE else Scaled((term,), 1 / factor)
