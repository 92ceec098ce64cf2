"""Type checking: elaborate, verify, and on failure try other guesses."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from logic.errors import TypingError
from logic.lineal import limits
from logic.lineal.limits import Budget, OutOfSteps
from logic.lineal.nodes import ANNOTATED, DEFINED, count_nodes, walk
from logic.lineal.terms import Ann, Def, Term, require_defined
from logic.lineal.types import Atom, Type, atoms
from logic.lineal.vectorial.derivations import Invalid, Theorem, record, verify
from logic.lineal.vectorial.diagnostics import explained
from logic.lineal.vectorial.elaboration import Elaborator
from logic.lineal.vectorial.guessing import Departures, Guess, Guesses, Mismatch
from logic.lineal.vectorial.unification import Solver, variable_names
from logic.scalars import UndecidedError, paid_by
from logic.support.collector import without_collection
from logic.support.recursion import run
from logic.support.rewriting import flatten

_TOO_LONG = "type checking takes more than the limit of {} steps"
Show = Callable[[Type], str]


@without_collection
def prove(
    term: Term, stated: Type | None, context: Mapping[str, Type], show: Show = str
) -> Theorem:
    """Raises TypingError if no derivation is found. Its message prints types with `show`."""
    require_defined(term, context)
    for definition in _unproved(term):
        try:
            record(definition, _Judgement(definition.parts[0], None, {}).prove(show))
        except (TypingError, UndecidedError):
            # With no declared type, it may yet have one where it is used.
            if type(definition.parts[0]) is Ann:
                raise
    return _Judgement(term, stated, context).prove(show)


def prove_definition(definition: Term, show: Show) -> Theorem:
    body = definition.parts[0]
    theorem = prove(body, body.label if type(body) is Ann else None, {}, show)
    record(definition, theorem)
    return theorem


def _unproved(root: Term) -> Iterator[Term]:
    """The definitions that are used and not yet checked, each after those that it uses."""

    def parts(term: Term) -> list[Term]:
        proved = type(term) is Def and term.label.proved
        return [] if proved else [part for part in term.parts[::-1] if part.features & DEFINED]

    used = flatten(root, lambda term, _: term, parts=parts)
    return (term for term in used if type(term) is Def and term.closed and not term.label.proved)


@dataclass
class _Judgement:
    term: Term
    stated: Type | None
    context: Mapping[str, Type]
    doubted: bool = False

    def prove(self, show: Show) -> Theorem:
        """If every attempt fails, the first one's failure is reported."""
        budget, guesses = Budget(limits.CHECK_STEPS, _TOO_LONG, nodes=self._size), Guesses()
        try:
            with paid_by(budget.spend):
                return self._attempt(guesses, budget)
        except (Mismatch, Invalid) as failure:
            if theorem := self._retry(guesses, budget.spent):
                return theorem
            error = explained(failure, show) if isinstance(failure, Mismatch) else failure
            if guesses.doubted or self.doubted:
                message = "the type is undecided: scalars are neither proved equal nor different"
                raise UndecidedError(message, *error.labels, notes=[error.message]).at(
                    self.term.span
                ) from None
            raise TypingError(error.message, *error.labels, notes=error.notes).at(
                self.term.span
            ) from None

    def _size(self) -> int:
        stated = [self.stated, *self.context.values()]
        stated += [node.label for node in walk([self.term], ANNOTATED) if type(node) is Ann]
        stated += [node.label.proved for node in walk([self.term], DEFINED) if type(node) is Def]
        return count_nodes(self.term, *filter(None, stated))

    def _retry(self, first: Guesses, cost: int) -> Theorem | None:
        """Breadth first through the sets of departures; those made everywhere come first."""
        left = limits.RETRY_STEPS + 2 * cost
        queue, tried = deque([_next_departures(first)]), {first.departures}
        while queue and left > cost and len(tried) <= limits.ATTEMPTS:
            if (departures := next(queue[0], None)) is None:
                queue.popleft()
            elif departures not in tried:
                tried.add(departures)
                guesses = Guesses(departures)
                budget = Budget(min(left, limits.RETRY_STEPS // 4 + 2 * cost), _TOO_LONG)
                with suppress(Mismatch, Invalid, OutOfSteps), paid_by(budget.spend):
                    return self._attempt(guesses, budget)
                left -= budget.spent
                self.doubted |= guesses.doubted
                queue.append(_next_departures(guesses))
        return None

    def _attempt(self, guesses: Guesses, budget: Budget) -> Theorem:
        solver = Solver(budget, guesses)
        declared = [self.stated or (self.term.label if type(self.term) is Ann else None)]
        fixed = set(atoms(*self.context.values(), *filter(None, declared)))
        elaborator = Elaborator(self.context, fixed, solver)
        if self.stated is None:
            found, evidence = run(elaborator.infer(self.term, general=True), (Mismatch,))
        else:
            found, evidence = (
                self.stated,
                run(elaborator.check(self.term, self.stated), (Mismatch,)),
            )
        # What is still unknown may be any type; it becomes an atom that is not in use.
        taken = {atom.name for atom in (*fixed, *atoms(solver.solved(found)))}
        names = (name for name in variable_names() if name not in taken)
        for unknown in list(solver.leaves(found)):
            solver.assign(unknown, Atom((), next(names)))
        anything = Atom((), next(names))
        solved = partial(solver.solved, default=lambda _: anything, known={})
        return verify(self.context, self.term, self.stated, evidence, solved, budget)


def _next_departures(guesses: Guesses) -> Iterator[Departures]:
    kinds = {guess for guess, _ in guesses.met} - {Guess.REMATCH}
    yield from (guesses.departures | {guess} for guess in Guess if guess in kinds)
    yield from (guesses.departures | {place} for place in reversed(guesses.met))
