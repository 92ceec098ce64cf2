"""A reduction as the list of its printed terms. Every format draws what is recorded here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from linlam.render.subjects import proof_in
from linlam.statements.dialects.base import Dialect, TraceLine
from linlam.statements.dialects.proofs import ProofDialect
from logic import limits
from logic.errors import Error, LimitError
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, Scalar
from logic.steps import reducts as steps
from logic.steps.reducts import Step
from logic.support.collector import without_collection
from logic.support.walks import nodes
from logic.syntax.abridging import abridge_term
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer, least_length
from logic.syntax.tokens import Tokens

# A trace may print this much for each step that it is allowed.
_CHARACTERS_PER_STEP = 100
_CHARACTERS_PER_NODE = 3
# No term may take so much of the room that fewer than this many would fit.
_LEAST_TERMS = 10

# The steps that may be taken from a term: none, one, or the sides of a measurement.
_Strategy: TypeAlias = Callable[[Term], Sequence[tuple[Step, Scalar | None]]]


@dataclass
class Reduction:
    """The states in reading order: each branch to its end, then the next.

    `error` is what stopped it short. `typeset` says that its texts are in the notation asked for.
    """

    states: list[TraceLine] = field(default_factory=list)
    error: Error | None = None
    typeset: bool = True

    @without_collection
    def record(self, states: Iterable[TraceLine]) -> Reduction:
        try:
            for state in states:
                if state.rule:
                    source = self.states[state.source]
                    source.next.append(len(self.states))
                    state.chance = source.chance
                    if state.probability is not None:
                        state.chance = (source.chance or ONE) * state.probability
                self.states.append(state)
        except LimitError as error:
            if not self.states:
                raise
            self.error, self.states[-1].cut = error, True
        return self

    def as_json(self) -> dict[str, Any]:
        def described(state: TraceLine) -> dict[str, Any]:
            before, redex, _ = self.states[state.source].parts
            return {
                "rule": state.rule,
                "position": list(state.position),
                "term": state.text,
                "from": state.source,
                "redex": [len(before), len(before + redex)] if redex else None,
                "probability": None if state.probability is None else str(state.probability),
            }

        return {"term": self.states[0].text, "steps": [*map(described, self.states[1:])]}


def reducer(dialect: Dialect, tokens: Tokens) -> Callable[[Notation, int | None], Reduction]:
    """What gives the reduction of the term that the tokens spell, in a notation and a width.

    A proof reduces leftmost-outermost, or by value if it measures, and its terms are abridged
    to the width. Another calculus chooses and prints its own steps.
    """
    max_steps = dialect.settings.max_steps or limits.TRACE_STEPS
    if not isinstance(dialect, ProofDialect):
        recorded = Reduction(typeset=False).record(_supplied(dialect.trace(tokens), max_steps))
        return lambda notation, width: recorded
    theorem = proof_in(dialect, tokens, "traces")
    return lambda notation, width: Reduction().record(
        _states(theorem.term, _strategy(theorem, max_steps), notation, max_steps, width)
    )


def _supplied(lines: Iterable[TraceLine], max_steps: int) -> Iterator[TraceLine]:
    allowed, used = _characters_allowed(max_steps), 0
    for line in lines:
        if used > allowed:
            raise _too_long("the trace", allowed)
        used += len(line.text)
        yield line


def _strategy(theorem: Theorem, max_steps: int) -> _Strategy:
    if theorem.term.features & MEASURE:
        from logic.steps.call_by_value import transitions

        return lambda term: [
            (Step(rule, position, reduct), probability if rule.startswith("measure") else None)
            for rule, position, reduct, probability in transitions(term)
        ]
    path = steps.trace(theorem.term, max_steps)
    return lambda _: [(step, None)] if (step := next(path, None)) else []


def _states(
    start: Term, strategy: _Strategy, notation: Notation, max_steps: int, width: int | None
) -> Iterator[TraceLine]:
    def printed(term: Term, position: tuple[int, ...] | None) -> tuple[str, str, str]:
        if width is not None:
            term = abridge_term(term, width, position=position or ())
        printer = Printer(notation, keep_definitions=True)
        return (printer.show(term), "", "") if position is None else printer.around(term, position)

    allowed = _characters_allowed(max_steps)
    # Each term, with the rule, position, source and probability of the step to it.
    pending: list[tuple[Term, tuple[Any, ...]]] = [(start, ())]
    at = used = 0
    while pending:
        term, arrival = pending.pop()
        # Known before the term is searched or printed. Abridging does not make its step cheaper.
        least = (
            least_length(term, keep_definitions=True)
            if width is None
            else _CHARACTERS_PER_NODE * sum(1 for _ in nodes(term))
        )
        if least > allowed // _LEAST_TERMS:
            raise _too_long("a term of the trace", allowed // _LEAST_TERMS)
        if used + least > allowed:
            raise _too_long("the trace", allowed)
        try:
            moves = strategy(term)
            if moves and at >= max_steps:
                raise LimitError(f"the reduction is longer than the limit of {max_steps:,} steps")
        except LimitError:
            yield TraceLine(printed(term, None), *arrival)
            raise
        line = TraceLine(printed(term, moves[0][0].position if moves else None), *arrival)
        used += max(least, len(line.text))
        yield line
        for step, probability in reversed(moves):
            pending.append((step.term, (step.rule, step.position, at, probability)))
        at += 1


def _characters_allowed(max_steps: int) -> int:
    return min(_CHARACTERS_PER_STEP * max(max_steps, limits.TRACE_STEPS), limits.PRINTED_CHARACTERS)


def _too_long(what: str, allowed: int) -> LimitError:
    return LimitError(
        f"{what} is longer than the limit of {allowed:,} characters",
        notes=["`eval` gives its end; a larger --max-steps allows a longer trace"],
    )
