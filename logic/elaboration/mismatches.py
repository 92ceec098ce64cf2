"""Restating a mismatch inside a written vector as a mismatch of the whole vector."""

from collections.abc import Mapping

from logic.errors import TypingError
from logic.evaluation.packing import literal_vector
from logic.kernel.inference import Inference, Premise
from logic.kernel.props import TOP, Prop
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Term
from logic.kernel.unification import Type, Unknown

_HEAVIEST = 2**16


class _ByVectors(Inference):
    def premises(self, term: Term, goal: Type, guess: Type = TOP) -> tuple[Premise, ...]:
        if term.features & COMPUTES or term.weight > _HEAVIEST:
            return super().premises(term, goal, guess)
        self.require(term, goal, literal_vector(term)[0])
        return ()


def restated(
    error: TypingError, term: Term, prop: Prop | None, context: Mapping[str, Prop]
) -> TypingError:
    """`expected Vec 2, found Vec 3` says more than the first pair of leaves that differ."""
    if error.message.startswith("expected"):
        try:
            _ByVectors(context).solve(term, Unknown() if prop is None else prop)
        except TypingError as whole:
            return whole
    return error
