"""Whether two normal forms agree, when their scalars may be floats or undecided."""

from __future__ import annotations

from itertools import combinations

from logic.lineal import limits
from logic.lineal.limits import Budget
from logic.lineal.nodes import INEXACT, SCALED, count_nodes, walk
from logic.lineal.terms import Null, Scaled, Sum, Term, coefficients
from logic.scalars import ONE, ZERO, Scalar, Tolerance, UndecidedError
from logic.scalars.symbolic import Symbolic
from logic.support.recursion import Recursion, run

UNDECIDED = "is undecided: its scalars are neither proved equal nor different"
_COMBINATIONS = (Sum, Scaled, Null)
_STEPS_PER_DECISION = 20


def agree(left: Term, right: Term) -> bool | None:
    """Floats are compared within the tolerance. None means undecided."""
    if left == right or not (left.features | right.features) & INEXACT:
        return left == right
    comparison = _Comparison(left, right)
    if run(comparison.terms(left, right)):
        return None if comparison.doubted else True
    return None if comparison.hides_a_coincidence(left, right) else False


class _Comparison:
    """Takes scalars that cannot be told apart as equal, and records that it has."""

    def __init__(self, *roots: Term) -> None:
        self.doubted = False
        self.budget = Budget(
            limits.EVALUATION_STEPS,
            "comparing the normal forms takes more than the limit of {} steps",
            nodes=lambda: count_nodes(*roots),
        )

    def terms(self, left: Term, right: Term) -> Recursion[bool]:
        self.budget.spend(2)
        if left == right or not (left.features | right.features) & INEXACT:
            return left == right
        if type(left) in _COMBINATIONS or type(right) in _COMBINATIONS:
            return (yield self._combinations(left, right))  # type: ignore[no-any-return]
        if type(left) is not type(right):
            return False
        for ours, theirs in zip(left.parts, right.parts, strict=True):
            if not (yield self.terms(ours, theirs)):
                return False
        return True

    def _combinations(self, left: Term, right: Term) -> Recursion[bool]:
        ours, theirs = coefficients(left), dict(enumerate(coefficients(right)))
        tolerance = Tolerance.of_sum(a for a, _ in [*ours, *theirs.values()])
        places = {term: k for k, (_, term) in theirs.items()}
        for a, term in ours:
            twin = places.get(term, -1)
            for k in [twin] if twin in theirs and term.closed else [*theirs]:
                b, other = theirs[k]
                if (yield self.terms(term, other)) and self._scalars(a, b, tolerance):
                    del theirs[k]
                    break
            else:
                if not self._scalars(a, ZERO, tolerance):
                    return False
        return all(self._scalars(b, ZERO, tolerance) for b, _ in theirs.values())

    def _scalars(self, a: Scalar, b: Scalar, tolerance: Tolerance) -> bool:
        decided = tolerance.equal(a, b)
        self.doubted |= decided is None
        return decided is not False

    def hides_a_coincidence(self, *roots: Term) -> bool:
        """Whether inner scalars might be equal, or 0 or 1, so that more rules would apply."""
        inner = walk((term for root in roots for _, term in coefficients(root)), SCALED)
        scalars = {ZERO, ONE, *(term.label for term in inner if type(term) is Scaled)}
        if not any(isinstance(scalar, Symbolic) for scalar in scalars):
            return False
        for a, b in combinations(scalars, 2):
            self.budget.spend(_STEPS_PER_DECISION)
            is_symbolic = isinstance(a, Symbolic) or isinstance(b, Symbolic)
            if is_symbolic and Tolerance.of_sum((a, b)).equal(a, b) is not False:
                return True
        return False


def decide(left: Term, right: Term) -> bool:
    if (verdict := agree(left, right)) is None:
        raise UndecidedError(f"the equation {UNDECIDED}")
    return verdict
