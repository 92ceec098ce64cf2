"""Whole reductions by the kernel's one-step rules alone: slow, but with no fast path to trust.

No step is listed, so parts are reduced before the whole, and a shared part is reduced once.
"""

from __future__ import annotations

from itertools import product
from math import prod
from typing import TypeAlias

from logic.kernel.substitution import exposed
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Ann, Def, Term
from logic.scalars import ONE, Scalar, paid_by
from logic.steps.call_by_value import contractions, is_strict
from logic.steps.reducts import rewritten
from logic.support.budget import Budget
from logic.support.recursion import Recursion, run

_Runs: TypeAlias = list[tuple[Term, Scalar]]


def normal_form(term: Term, budget: Budget) -> Term:
    """Of a proof that does not measure."""
    with paid_by(budget.spend):
        return run(_Reducer(budget).normal(term))


def distribution(term: Term, budget: Budget) -> dict[Term, Scalar]:
    """The values that a closed proof reaches by value, with their probabilities."""
    totals: dict[Term, Scalar] = {}
    with paid_by(budget.spend):
        for value, chance in run(_Reducer(budget).values(term)):
            totals[value] = totals[value] + chance if value in totals else chance
    return totals


class _Reducer:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        # Terms are kept with their results, so that their ids are not reused.
        self._values: dict[int, tuple[_Runs, Term]] = {}
        self._normal: dict[int, tuple[Term, Term]] = {}

    def values(self, term: Term) -> Recursion[_Runs]:
        if not term.features & COMPUTES or not term.parts:
            return [(term, ONE)]
        if id(term) not in self._values:
            stands_for = type(term) is Ann or type(term) is Def
            runs = yield self.values(exposed(term)) if stands_for else self._by_rule(term)
            self._values[id(term)] = (runs, term)
        return self._values[id(term)][0]

    def _by_rule(self, term: Term) -> Recursion[_Runs]:
        choices: list[_Runs] = []
        for k, part in enumerate(term.parts):
            choices.append((yield self.values(part)) if is_strict(term, k) else [(part, ONE)])
        runs: _Runs = []
        for chosen in product(*choices):
            self.budget.spend()
            redex = _with_parts(term, [value for value, _ in chosen])
            chance = prod((p for _, p in chosen if p is not ONE), start=ONE)
            if not (steps := contractions(redex)):
                self._values[id(redex)] = ([(redex, ONE)], redex)
                runs.append((redex, chance))
            for _, reduct, odds in steps:
                self.budget.spend(rewritten(redex))
                ends, share = (yield self.values(reduct)), chance * odds
                self.budget.spend(len(ends))
                runs += ends if share == ONE else [(value, share * p) for value, p in ends]
        return runs

    def normal(self, term: Term) -> Recursion[Term]:
        """No rule applies at the top of a value, however its parts are then reduced."""
        if not term.features & COMPUTES or not term.parts:
            return term
        if id(term) not in self._normal:
            [(value, _)] = yield self.values(term)
            parts = []
            for part in value.parts:
                parts.append((yield self.normal(part)))
            self._normal[id(term)] = (_with_parts(value, parts), term)
        return self._normal[id(term)][0]


def _with_parts(term: Term, parts: list[Term]) -> Term:
    same = all(new is old for new, old in zip(parts, term.parts, strict=True))
    return term if same else term.with_parts(tuple(parts))
