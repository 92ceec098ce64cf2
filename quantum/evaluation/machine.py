"""The evaluator that measures."""

from __future__ import annotations

from typing import Any

from logic import limits as logic_limits
from logic.born import odds
from logic.errors import LimitError
from logic.evaluation.values import EMPTY, Value
from logic.kernel.terms import Term
from logic.measures import more_steps
from logic.recursion import run
from quantum.evaluation.evaluator import Branches, Evaluator
from quantum.evaluation.followers import Follower
from quantum.evaluation.readback import read_back


class Machine(Evaluator):
    def __init__(self, term: Term, follower: Follower, max_steps: int | None) -> None:
        def exhausted(used: int) -> int:
            if max_steps is not None:
                raise LimitError(f"running takes more than the limit of {max_steps:,} steps")
            return more_steps(term, used, logic_limits.EVALUATION_STEPS, "running")

        super().__init__(max_steps or logic_limits.EVALUATION_STEPS, exhausted)
        self.follower = follower

    def term(self, value: Value) -> Term:
        return read_back(value, self.spend)

    def sides(self, value: Value, weight: Any) -> list[tuple[int, Value, Any]]:
        halves = self.half(value, False), self.half(value, True)
        shares = self.follower.split(weight, *odds(*map(self.term, halves)))
        return [(side, halves[side], share) for side, share in shares]

    def merged(self, branches: Branches) -> Branches:
        if not self.follower.merges:
            return branches
        found: dict[Term, tuple[Value, Any]] = {}
        for value, weight in branches:
            key = self.term(value)
            found[key] = (value, found[key][1] + weight if key in found else weight)
        return list(found.values())


def follow(term: Term, follower: Follower, max_steps: int | None) -> list[tuple[Term, Any]]:
    machine = Machine(term, follower, max_steps)
    branches = machine.merged(run(machine.evaluate(term, EMPTY, follower.start)))
    return [(machine.term(value), weight) for value, weight in branches]
