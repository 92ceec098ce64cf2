"""The limits of Lineal and the vectorial calculus, and the budget that enforces them."""

from collections.abc import Callable
from typing import Any

from logic.errors import Error, LimitError
from logic.scalars import Rational, Scalar
from logic.scalars.ledgers import LONG_SUM
from logic.support import budget

# Work is allowed in proportion to the size of the input, above a fixed allowance.
EVALUATION_STEPS = 500_000
CHECK_STEPS = 500_000
STEPS_PER_NODE = 100
TRACE_WORK = 500_000
TRACE_CHARACTERS = 1_000_000
PRINTED_NODES = 1_000_000
SUMMANDS = 1_000_000
DIMENSION = 512

# What the type checker may spend on other guesses, once its first has failed.
ATTEMPTS = 200
RETRY_STEPS = 200_000
BACKTRACKING_STEPS = 30_000
INHABITANT_STEPS = 30_000
INHABITANT_DEPTH = 6

MAY_DIVERGE = "the term may have no normal form; --max-steps (max_steps in Python) sets the limit"


class OutOfSteps(LimitError):
    """A budget is spent."""

    def as_json(self) -> dict[str, Any]:
        return {**super().as_json(), "class": LimitError.__name__}


class Budget(budget.Budget):
    """`nodes` counts the input, if the allowance runs out."""

    error = OutOfSteps

    def __init__(
        self, allowance: int, complaint: str, *notes: str, nodes: Callable[[], int] | None = None
    ) -> None:
        if not isinstance(allowance, int) or allowance < 0:
            raise Error(f"a limit on steps is a whole number, not {allowance!r}")
        earned = (lambda: STEPS_PER_NODE * nodes()) if nodes else None
        super().__init__(allowance, complaint, *notes, earned=earned)

    def pay_for(self, scalar: Scalar) -> Scalar:
        """Charge for having computed a scalar."""
        if type(scalar) is Rational:
            self.spend(1 + (scalar.value.height_bits() >> 9))
        else:
            self.spend(3 + 2 * min(scalar.cost, LONG_SUM))  # a longer one charges for itself
        return scalar
