"""Running a proof on closed arguments, and comparing the two sides of a law."""

from __future__ import annotations

import logic
from logic.errors import LimitError
from logic.kernel.systems import MEASURE, System
from logic.kernel.terms import Prod, Term, Vector
from logic.scalars import Float, Scalar
from logic.steps.call_by_value import transitions
from logic.support.walks import fold
from logic.terms.equality import agree
from matrices.linearity import limits
from matrices.linearity.verdicts import Counterexample, Law
from matrices.matrix.entries import Matrix
from matrices.matrix.intake import as_column


class Branching(Exception):
    """Carries the counter-example: an argument, and two of its outcomes."""


class Runner:
    """A closed proof of a map. With an `origin`, the laws are those of f(x) - f(origin)."""

    def __init__(self, function: Term, system: System, origin: Term | None) -> None:
        self.function, self.system, self.origin = function, system, origin
        self.measures = bool(function.features & MEASURE)
        self.seen: set[Term] = set()

    def image(self, x: Term, observer: Term | None = None) -> Term:
        """The vector that it gives for `x`, or that the observer makes of its result."""
        self.seen.add(x)
        applied = self.function(x) if observer is None else observer(self.function(x))
        first, *others = self._outcomes(applied)
        if others:
            raise Branching(Counterexample("determinism", x, first, others[0]))
        return first

    def run(self, x: Term, observer: Term | None = None) -> None:
        """Only to see whether it branches."""
        self.image(x, observer)

    def _outcomes(self, start: Term) -> list[Term]:
        """The one value of a proof of a vector, or the first two that differ."""
        pending, values, steps = [start], list[Term](), 0
        while pending and len(values) < 2:
            if (steps := steps + 1) > limits.MEASURING_STEPS:
                raise LimitError(f"measuring takes more than the limit of {steps - 1:,} steps")
            if (term := pending.pop()).features & MEASURE:
                pending += [step.term for step in reversed(transitions(term))]
                continue
            value = self.normal(term)
            if not values or not _same(values[0], value):
                values.append(value)
        return values

    def normal(self, term: Term) -> Term:
        return logic.normalize(term, system=self.system.name)

    def broken_law(
        self, x: Term, y: Term | None, a: Scalar | None, observer: Term | None = None
    ) -> Counterexample | None:
        """Additivity if there is a `y`, and otherwise homogeneity."""
        offset = self._offset(observer)

        def value(argument: Term) -> Term:
            image = self.image(argument, observer)
            return image if offset is None else image - offset

        law: Law = "homogeneity" if y is None else "additivity"
        left = self.normal(value(Prod((x,), a) if y is None else x + y))
        right = self.normal(Prod((value(x),), a) if y is None else value(x) + value(y))
        if _same(left, right):
            return None
        return Counterexample(law, x, left, right, y, a, centred=offset is not None)

    def broken_zero(self, observer: Term | None = None) -> Counterexample | None:
        if (offset := self._offset(observer)) is None:
            return None
        return Counterexample("zero", self.origin, offset, self.normal(0 * offset))

    def _offset(self, observer: Term | None) -> Term | None:
        if self.origin is None:
            return None
        image = self.image(self.origin, observer)
        return None if _same(image, self.normal(0 * image)) else image


def _same(left: Term, right: Term) -> bool:
    if (answer := agree(left, right)) is None:
        raise LimitError(f"cannot decide whether {left} and {right} are equal")
    return answer


def in_decimals(root: Term) -> Term:
    """The proof with each float as the decimal that it prints as, so that nothing rounds."""

    def build(term: Term, parts: list[Term]) -> Term:
        if isinstance(label := term.label, Float):
            label = as_column([label], exact=True).entry(0)
        elif type(term) is Vector:
            shape, column = label
            label = shape, as_column(Matrix(column.length, 1, {0: column}), exact=True)
        return type(term)(tuple(parts), label, term.binders, term.span)

    return fold(root, build)
