"""One example of one theorem: what it draws, what it counts, and what it shows if it fails."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any, TypeVar

from hypothesis import strategies as st

import logic
from logic import strategies
from logic.elaboration import derivations
from logic.evaluation.packing import literal_vector
from logic.kernel.props import Prop
from logic.kernel.reduction import contract
from logic.kernel.substitution import exposed
from logic.kernel.systems import COMPUTES, System
from logic.kernel.terms import Ann, Term, TypeApp, Var
from logic.scalars import Scalar
from logic.steps.reducts import Step
from logic.strategies import Judgement, numbers
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes

T = TypeVar("T")

# Far more than any generated proof needs.
REDUCTION_STEPS = 10_000
_SIZE = 10


class Refuted(Exception):
    """The theorem fails on this example."""


@dataclass
class Tally:
    examples: int = 0
    proofs: int = 0
    typing: Counter[str] = field(default_factory=Counter)
    reduction: Counter[str] = field(default_factory=Counter)

    def add_example(self, example: Tally) -> None:
        self.examples += 1
        self.proofs += example.proofs
        self.typing.update(example.typing)
        self.reduction.update(example.reduction)


class Trial:
    def __init__(self, data: st.DataObject, system: System) -> None:
        self.data, self.system, self.tally = data, system, Tally()
        self.shown: dict[str, object] = {}
        # Terms are kept with their normal forms, so that their ids are not reused.
        self._normal: dict[int, tuple[Term, Term]] = {}

    def draw(self, strategy: st.SearchStrategy[T]) -> T:
        return self.data.draw(strategy)

    def show(self, name: str, value: T) -> T:
        """Make the value part of the counter-example."""
        self.shown[name] = value
        return value

    def scalar(self, name: str) -> Scalar:
        return self.show(name, self.draw(numbers.FOR_PROOFS))

    def shape(self, max_depth: int = 2) -> Prop:
        return self.draw(
            strategies.props(system=self.system.name, vector=True, max_depth=max_depth)
        )

    def judgement(self, name: str, prop: Prop | None = None, **options: Any) -> Judgement:
        """A generated proof; the options are those of `strategies.judgements`."""
        options = {"system": self.system.name, "max_size": _SIZE, **options}
        drawn = self.show(name, self.draw(strategies.judgements(prop, **options)))
        self.tally.proofs += 1
        self.tally.typing.update(
            "ax" if type(node) is Var else derivations.RULES[type(node)]
            for node in nodes(drawn.term)
            if type(node) is Var or type(node) in derivations.RULES
        )
        return drawn

    def any_judgement(self, name: str, *, may_measure: bool, **options: Any) -> Judgement:
        """A proof of anything, sometimes with the forms that stand for terms of the paper."""
        measure = may_measure and self.system.sup and self.draw(st.booleans())
        abbreviations = self.draw(st.integers(0, 3)) == 3
        return self.judgement(name, measure=measure, abbreviations=abbreviations, **options)

    def proof(self, name: str, prop: Prop, **options: Any) -> Term:
        """A small closed proof."""
        term = self.judgement(name, prop, **{"max_size": _SIZE // 2, **options}).term
        self.show(name, Ann((term,), prop))
        return term

    def require(self, condition: object, complaint: str) -> None:
        if not condition:
            raise Refuted(complaint)

    def require_proof(self, name: str, context: Mapping[str, Prop], term: Term, prop: Prop) -> None:
        try:
            logic.check(term, prop, context=context, system=self.system.name)
        except (logic.TypingError, logic.LinearityError) as error:
            self.show(name, Judgement(context, term, prop))
            raise Refuted(f"the checker refuses {name}: {error.message}") from None

    def require_convertible(self, sides: Mapping[str, Term]) -> None:
        """The terms, each under its description, must have one normal form."""
        forms = {description: self.normal(term) for description, term in sides.items()}
        first, *others = forms.values()
        if any(other != first for other in others):
            for description, form in forms.items():
                self.show(description, form)
            raise Refuted(f"{' and '.join(forms)} have different normal forms")

    def normal(self, root: Term) -> Term:
        """The normal form by the kernel's one-step rules, innermost first."""
        known, fired = self._normal, self.tally.reduction
        most = fired.total() + 10 * REDUCTION_STEPS

        def visit(original: Term) -> Recursion[Term]:
            if not original.features & COMPUTES:
                return original
            if id(original) not in known:
                term, parts = exposed(original), []
                for part in term.parts:
                    parts.append((yield visit(part)))
                if type(term) is TypeApp and type(ascribed := term.parts[0]) is Ann:
                    parts = [ascribed.with_parts((parts[0],))]  # the checker may need it
                term = term.with_parts(tuple(parts))
                if (contraction := next(contract(term), None)) is not None:
                    fired[contraction[0]] += 1
                    self.require(fired.total() < most, "the reduction does not end")
                    term = yield visit(contraction[1])
                known[id(original)], known[id(term)] = (original, term), (term, term)
            return known[id(original)][1]

        return run(visit(root))

    def entries(self, term: Term) -> list[Scalar]:
        """The vector of Definition 3.6."""
        normal = self.normal(term)
        self.require(not normal.features & COMPUTES, f"the normal form {normal} is not a vector")
        return literal_vector(normal)[1].entries()

    def reduction(self, term: Term) -> Iterator[tuple[Term, Step]]:
        """Each term of a reduction in a random order, with the step that leaves it."""
        # Hypothesis mixes constants of loaded modules into ranges wider than this one, which
        # would keep a seed from repeating a run.
        order, taken = Random(self.draw(st.integers(0, 99))), 0
        while steps := logic.reducts(term):
            taken += 1
            self.require(taken <= REDUCTION_STEPS, f"no end after {REDUCTION_STEPS:,} steps")
            step = order.choice(steps)
            self.tally.reduction[step.rule] += 1
            yield term, step
            term = step.term

    def reduced(self, term: Term) -> Term:
        """Where a reduction in a random order ends."""
        for _, step in self.reduction(term):
            term = step.term
        return term
